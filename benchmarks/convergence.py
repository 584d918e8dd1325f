"""Cost against evaluations on `germany`: the default search, CMA-ES from nothing, and the swarm.

Runs that are already in the output folder are not made again.
"""

from pathlib import Path

from common import arguments

import remod
from remod.runs.continuing import optimize_once

CASES = {
    "default": {},
    "cold-cma": {"search.warm_start": False},
    "swarm": {"search.warm_start": False, "search.method": "pso"},
}
MARKS = (1_800, 4_500, 9_000, 18_000)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("cases", nargs="*", default=CASES)
    given = parser.parse_args()
    scenario = remod.load_scenario("germany-base", weather=given.weather)
    print("| After evaluations |", *(f"{mark:,} |" for mark in MARKS), "Feasible |")
    for name in given.cases:
        case = scenario.replace(CASES[name])
        run = optimize_once(case, given.out / name, max_evaluations=MARKS[-1])
        steps = run.convergence
        so_far = (steps["best_bn_eur"][steps["evaluations"] <= mark].min() for mark in MARKS)
        print(f"| {name} |", *(f"{cost:,.0f} |" for cost in so_far), f"{run.feasible} |")


if __name__ == "__main__":
    main()

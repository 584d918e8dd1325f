"""How the time of an evaluation grows with the regions: `germany-2045` on grids of 4 and 16.

Times are on one core, and the cases take turns. With --release, one node is also timed in another
environment.
"""

import sys
from contextlib import ExitStack
from pathlib import Path

from common import arguments
from evaluation import in_turns, of_release, scorer, serve

import remod
from remod.pathway.model import Model

# GW across the middle of the country.
POWER, HYDROGEN = 50, 30


def on_a_grid(scenario: remod.Scenario, side: int) -> remod.Scenario:
    """Square regions over Germany, with more wind to the north and more sun to the south."""
    regions, corridors = {}, {}
    for row in range(side):
        north = (row + 0.5) / side
        for column in range(side):
            regions[name := f"r{row}{column}"] = {
                "latitude": 47.5 + 7 * north,
                "longitude": 6 + 9 * (column + 0.5) / side,
                "yields": {"wind_onshore": 1700 + 1600 * north, "pv": 1170 - 200 * north},
            }
            for other in regions.keys() & {f"r{row - 1}{column}", f"r{row}{column - 1}"}:
                for kind, gw in ("line", POWER), ("pipe", HYDROGEN):
                    given = {"between": [other, name], "technology": kind, "existing_gw": gw / side}
                    corridors[f"{kind}-{other}-{name}"] = given | {"expandable": False}
    line = {"kind": "corridor", "loss_per_1000_km": 6}
    types = {"technologies.line": line, "technologies.pipe": line | {"carrier": "hydrogen"}}
    return scenario.replace(
        {"regions": regions, **({"corridors": corridors, **types} if corridors else {})}
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("plan", type=Path, help="the plan.csv of a run of germany-2045")
    parser.add_argument("--release", help="the Python of an environment with another remod")
    parser.add_argument("--serve", action="store_true", help="as the other side of --release")
    given = parser.parse_args()
    scenario = remod.load_scenario("germany-2045", weather=given.weather)
    with ExitStack() as stack:
        one_node = scorer(stack, Model(scenario), given.plan)
        if given.serve:
            serve(one_node)
            return
        if given.release:
            old, new = in_turns(of_release(stack, given.release, sys.argv), one_node, rounds=25)
            print(f"One node: {new:.2f} ms against the other's {old:.2f} ms: {new / old:.3f} x")
        sides = (1, 2, 4)
        jobs = [scorer(stack, Model(on_a_grid(scenario, side)), given.plan) for side in sides]
        base, *times = in_turns(one_node, *jobs, rounds=3)
        for side, ms in zip(sides, times, strict=True):
            print(f"{side**2} regions: {ms:.1f} ms, {ms / base:.1f} x one node's")


if __name__ == "__main__":
    main()

"""What CMA-ES gains on a finished run's plan, by step size, knot spacing and covariance."""

import argparse
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

import remod
from remod.optimizer.evolution import Evolution
from remod.pathway.model import Model
from remod.pathway.plan_table import read_start
from remod.problem.pathway import pathway_problem

POPULATION = 32
# Billion EUR per Mt: above any year's shadow price, so that overshooting never pays.
PRICE = 16.0
# Step size, years between knots, full covariance.
VARIANTS = [
    (0.01, 4, False),
    (0.003, 4, False),
    (0.001, 4, False),
    (0.003, 1, False),
    (0.003, 10, False),
    (0.003, 10, True),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path)
    parser.add_argument("--evaluations", type=int, default=1920)
    given = parser.parse_args()
    print("| Step size | Knot years | Covariance | Variables | Best | Last median | Own time |")
    for step_size, knot_years, is_full in VARIANTS:
        model = Model(remod.load_scenario(given.run, {"search.knot_years": knot_years}))
        with pathway_problem(model) as problem, threadpool_limits(1):
            scores, (start,) = problem.score(read_start(model, given.run / "plan.csv")[None])
            encoding, before = problem.encoding(start), scores.merit(PRICE)[0]
            strategy = Evolution(encoding, step_size, POPULATION, is_full, [1])
            best, simulating, started = float("inf"), 0.0, time.process_time()
            while problem.evaluations < given.evaluations:
                candidates, asked = encoding.decode(strategy.ask()), time.process_time()
                merit = problem.score(candidates)[0].merit(PRICE)
                simulating += time.process_time() - asked
                strategy.tell(merit)
                best = min(best, merit.min())
        own = 1 - simulating / (time.process_time() - started)
        print(
            f"| {step_size} | {knot_years} | {'full' if is_full else 'diagonal'} "
            f"| {len(encoding.start)} | {best - before:+.2f} "
            f"| {sorted(merit)[POPULATION // 2] - before:+.2f} | {own:.0%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()

"""Times the German kernel with a built-in rule, and with plug-in copies of it, as ratios.

    python benchmarks/plugin_rule.py [--repeats 30] [--last-year 2050]

This file is also the plug-in. The variants take turns, and each one's best time counts.
"""

import argparse
import time
from functools import partial

import numpy as np

import remod
from remod.pathway.model import Model
from remod.problem.evaluator import Evaluator
from remod.tracing.kernel import LANES


@remod.rule
def plain_copy(system):
    for store in system.all("storage"):
        if not store.serves:
            store.discharge(max(system.residual, 0))


@remod.rule
def copy_with_if(system):
    for store in system.all("storage"):
        if not store.serves and system.residual > 0:
            store.discharge(system.residual)


def simulation(rule, last_year):
    """A call that simulates one plan in every lane, and the program that it runs."""
    settings = {"plugins": [__file__], "rules.replace.discharge_storage": rule}
    settings |= {"years.last": last_year, "weather.synthetic_years": 1}
    model = Model(remod.load_scenario("germany-base", settings, allow_plugins=True))
    evaluator, plan = Evaluator(model), model.like_for_like()
    stock = model.inventory.fill(np.repeat(plan.additions[None], LANES, axis=0))
    inputs = evaluator.inputs(stock, np.repeat(plan.tuned[None], LANES, axis=0))
    weather = model.climate.rows(model.climate.sequence())
    call = partial(evaluator.operate, inputs, weather)
    return call, evaluator.simulator.kernel.program


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=30)
    parser.add_argument("--last-year", type=int, default=2050)
    arguments = parser.parse_args()
    rules = ("discharge_storage", "plain_copy", "copy_with_if")
    calls, programs = {}, {}
    for rule in rules:
        calls[rule], programs[rule] = simulation(rule, arguments.last_year)
    results = [call() for call in calls.values()]
    np.testing.assert_allclose(results[1:], [results[0]] * 2, rtol=1e-3, atol=0.1)

    best = dict.fromkeys(rules, np.inf)
    for _ in range(arguments.repeats):
        for rule, call in calls.items():
            started = time.perf_counter()
            call()
            best[rule] = min(best[rule], time.perf_counter() - started)
    for rule, seconds in best.items():
        ratio = seconds / best[rules[0]]
        same = ", the very same kernel" * (
            programs[rule] == programs[rules[0]] and rule != rules[0]
        )
        print(f"{rule:<18}{1000 * seconds / LANES:7.2f} ms a plan, ratio {ratio:.3f}{same}")


if __name__ == "__main__":
    main()

"""Sizes `power-only` with the simulator and with PyPSA and HiGHS, and compares cost and time.

    python benchmarks/lp_sizing.py [--weather FILE] [--weather-year 2013] [--step-hours 1]

Each runs on one core, after a small run that has compiled its kernels, loaded its libraries and
read the weather.
"""

import argparse
import time

import remod
import remod.lp


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weather", help="by default synthetic")
    parser.add_argument("--weather-year", type=int, default=2013)
    parser.add_argument("--step-hours", type=int, default=1, help="of the linear programme")
    parser.add_argument("--method", default="hipo", help="of HiGHS; `auto` tries this one first")
    arguments = parser.parse_args()
    settings = {"weather.sequence": arguments.weather_year, "lp.step_hours": arguments.step_hours}
    settings["lp.method"] = arguments.method
    scenario = remod.load_scenario("power-only", settings, weather=arguments.weather)

    remod.optimize(scenario, jobs=1, max_evaluations=100)
    remod.lp.solve(scenario.replace({"lp.hours": 48}))
    seconds, runs = [], []
    for size in (lambda: remod.optimize(scenario, jobs=1), lambda: remod.lp.solve(scenario)):
        started = time.perf_counter()
        runs.append(size())
        seconds.append(time.perf_counter() - started)

    for name, run, taken in zip(("remod.optimize", "PyPSA with HiGHS"), runs, seconds, strict=True):
        print(f"{name:<18}{run.total_cost_bn_eur:8.3f} bn EUR{taken:8.2f} s")
    twin = runs[1].summary["lp"]
    print(f"{'of which ' + twin['method']:<33}{twin['solve_seconds']:8.2f} s")
    print(f"the rules cost {runs[0].total_cost_bn_eur / runs[1].total_cost_bn_eur - 1:.2%} more")
    print(f"the simulator sizes {seconds[1] / seconds[0]:.1f} times as fast")


if __name__ == "__main__":
    main()

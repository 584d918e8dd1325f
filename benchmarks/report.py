"""The size of a run's report, and its time as a share of the optimisation's.

    python benchmarks/report.py [--scenario germany] [--weather FILE] [--out DIR]

The report's time includes reading the run folder and importing what the report needs.
"""

import argparse
import time
from tempfile import TemporaryDirectory

import remod


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", default="germany-base")
    parser.add_argument("--weather", help="by default synthetic")
    parser.add_argument("--max-evaluations", type=int, help="by default the scenario's")
    parser.add_argument("--out", help="a folder to keep the run in")
    arguments = parser.parse_args()
    scenario = remod.load_scenario(arguments.scenario, weather=arguments.weather)
    with TemporaryDirectory() as temporary:
        folder = arguments.out or temporary
        started = time.perf_counter()
        remod.optimize(scenario, out=folder, max_evaluations=arguments.max_evaluations)
        optimised = time.perf_counter()
        megabytes = remod.report(folder).stat().st_size / 1e6
        search, report = optimised - started, time.perf_counter() - optimised
    print(f"optimisation {search:.1f} s, report {report:.1f} s: {100 * report / search:.1f} %")
    print(f"report.html  {megabytes:.1f} MB")


if __name__ == "__main__":
    main()

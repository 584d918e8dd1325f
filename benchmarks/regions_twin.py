"""Dispatches a year of a plan with regions with perfect foresight: what its exchange rules cost.

python benchmarks/regions_twin.py RUN [--year 2045] [--step-hours 1] [--hours 8760] [--out DIR]

RUN is the folder of a run with regions. Only hourly steps give a true bound: longer ones hide peaks
and congestion from the twin, but not from the rules. Memory is the peak of the whole
process.
"""

import argparse
import resource
import time

import remod
import remod.lp


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run")
    parser.add_argument("--year", type=int, default=2045)
    parser.add_argument("--step-hours", type=int, default=1)
    parser.add_argument("--hours", type=int, help="only the year's first, scaled up to a year")
    parser.add_argument("--time-limit", type=float, default=3600, help="seconds")
    parser.add_argument("--out", help="a folder for the twin's results")
    arguments = parser.parse_args()
    settings = {
        "lp.step_hours": arguments.step_hours,
        "lp.hours": arguments.hours,
        "lp.time_limit_seconds": arguments.time_limit,
    }
    scenario, year = remod.load_scenario(arguments.run, settings), arguments.year

    started = time.process_time()
    run = remod.lp.solve(scenario, arguments.run, years=[year], out=arguments.out)
    seconds, details = time.process_time() - started, run.summary["lp"]
    steps = f"{details['steps']} steps of {details['step_hours']} h"
    print(f"{year}, {len(scenario.layout.regions)} regions, {steps}, {details['method']}")
    for name, pair in details["gap"][str(year)].items():
        rules, twin = pair["rules"], pair["twin"]
        above = f"   {100 * (rules / twin - 1):+.2f} %" if name.endswith("bn_eur") else ""
        print(f"  {name:<22}rules {rules:9.3f}   twin {twin:9.3f}{above}")
    print(f"  CPU time {seconds:.0f} s; solving took {details['solve_seconds']:.0f} s by the clock")
    print(f"  peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2:.2f} GB")


if __name__ == "__main__":
    main()

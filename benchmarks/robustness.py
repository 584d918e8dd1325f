"""A plan against many weather years, in float64 pathway simulations, and its memory.

    python benchmarks/robustness.py [--scenario germany] [--weather-years 40]

The target for 40 years is at most 60 simulations and 2 GB.
"""

import argparse
import resource
import sys
import tempfile
from pathlib import Path

from common import fastest

import remod
from remod.pathway.model import Model
from remod.pathway.plan_table import read_plan
from remod.profiles.generator import generate_weather
from remod.profiles.weather import read_weather, write_weather
from remod.studies.weather_years import Trial


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", default="germany-base")
    parser.add_argument("--weather-years", type=int, default=40)
    arguments = parser.parse_args()
    scenario = remod.load_scenario(arguments.scenario)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "weather.csv")
        write_weather(generate_weather(range(1971, 1971 + arguments.weather_years)), file)
        run = remod.simulate(scenario, out=Path(folder, "run"), hourly=())
        model = Model(scenario)
        plan, sequence = read_plan(model, run.plan), model.climate.sequence()
        trial = Trial(
            Model(scenario.replace({"weather.sequence": "fixed"}), read_weather(file)), run.plan
        )

        bare = fastest(lambda: model.simulate(plan, sequence), 10)
        whole = fastest(lambda: remod.simulate(run.folder, run), 2)
        rows = {
            "Computing, one core": (fastest(lambda: trial.in_all_weather(1), 1), bare),
            "Computing, all cores": (fastest(lambda: trial.in_all_weather(None), 1), bare),
            "Whole call, from the files": (fastest(lambda: remod.robustness(run, file), 1), whole),
        }
    print(f"{arguments.scenario} against {arguments.weather_years} synthetic weather years\n")
    print("| What | Robustness (s) | One simulation (s) | Ratio |\n| --- | ---: | ---: | ---: |")
    for what, (study, one) in rows.items():
        print(f"| {what} | {study:.2f} | {one:.3f} | {study / one:.1f} |")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"\nPeak memory: {peak / (1e9 if sys.platform == 'darwin' else 1e9 / 1024):.2f} GB")


if __name__ == "__main__":
    main()

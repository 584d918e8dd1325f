"""Run `germany` and the published cases on real weather, and write docs/validation.md.

If it is stopped, the same command goes on. A run is made again when its scenario or weather has
changed; after a change to the code, name a new folder.
"""

import argparse
import sys
from pathlib import Path

from joblib import cpu_count

import remod
from validation import cases, germany, ise_2020, outside, page, repricing, sensitivity
from validation.runner import Runner

FILES = (
    "germany_2011_2015.csv.gz",
    "germany_2010_2016_2017.csv.gz",
    "heat_demand_when2heat_2011_2014.csv.gz",
)
PAGE = Path(__file__).parents[1] / "docs" / "validation.md"


def main() -> None:
    parser = argparse.ArgumentParser("python -m validation", description=__doc__)
    parser.add_argument(
        "data",
        type=Path,
        help=f"a folder with the weather files {FILES[0]} and {FILES[1]}, and with {FILES[2]}, "
        "whose columns are time (UTC) and heat_demand",
    )
    parser.add_argument("out", type=Path, help="the folder for all runs")
    parser.add_argument("--jobs", type=int, default=cpu_count(), help="runs at a time")
    parser.add_argument("--page", type=Path, default=PAGE, help="where to write the page")
    given = parser.parse_args()
    weather, recent_weather, when2heat = paths = [given.data / name for name in FILES]
    if missing := [path.name for path in paths if not path.is_file()]:
        parser.error(f"{given.data} has no {', '.join(missing)}")
    if given.jobs < 1:
        parser.error(f"--jobs: found {given.jobs}; at least 1 would do")

    runner = Runner(weather, given.out, given.jobs)
    runner.make([*germany.CASES, *ise_2020.CASES, *cases.THESIS, *cases.AGAIN, *cases.TRACING])
    runner.make(
        [*repricing.cases(), *outside.history_cases(recent_weather), *sensitivity.screening()]
    )
    runner.make(sensitivity.searches(sensitivity.most_important(runner.runs)))
    given.page.write_text(page.render(runner.runs, weather, when2heat), encoding="utf-8")
    print(f"Wrote {given.page}")


if __name__ == "__main__":
    try:
        main()
    except remod.InputError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Stopped; the same command goes on.")

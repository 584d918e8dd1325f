"""Run `germany` and the published cases on real weather, and write docs/validation.md.

If it is stopped, the same command goes on. A run is made again when its scenario or weather has
changed; after a change to the code, name a new folder.
"""

import argparse
import sys
from pathlib import Path

from joblib import cpu_count

import remod
from validation import (
    cases,
    germany,
    hindcast,
    ise_2020,
    net_zero,
    outside,
    page,
    regions,
    repricing,
    sensitivity,
)
from validation.runner import Runner
from validation.wording import PAGE, filled, keep, kept

FILES = (
    "germany_2011_2015.csv.gz",
    "germany_2010_2016_2017.csv.gz",
    "heat_demand_when2heat_2011_2014.csv.gz",
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m validation", description=__doc__)
    parser.add_argument(
        "data",
        type=Path,
        help=f"a folder with the weather files {FILES[0]} and {FILES[1]}, and with {FILES[2]}, "
        "whose columns are time (UTC) and heat_demand. For past years, "
        f"{hindcast.OF_2024[0]} (SMARD) and {hindcast.EARLIER[0]} (ENTSO-E) with time, pv, "
        "wind_onshore, wind_offshore and in the first load, in MW; and "
        f"{hindcast.OF_2024[1]} and {hindcast.EARLIER[1]} (Open-Meteo) with time, and each site's "
        "temperature and radiation. They may lie in subfolders",
    )
    parser.add_argument("out", type=Path, help="the folder for all runs")
    parser.add_argument("--jobs", type=int, default=cpu_count(), help="runs at a time")
    parser.add_argument("--page", type=Path, default=PAGE, help="where to write the page")
    parser.add_argument("--regions-only", action="store_true", help="keep all other figures")
    given = parser.parse_args()
    wanted = (*FILES, *hindcast.OF_2024, *hindcast.EARLIER)
    files = {path.name: path for name in wanted for path in given.data.rglob(name)}
    if missing := [name for name in wanted if name not in files]:
        parser.error(f"{given.data} has no {', '.join(missing)}")
    weather, recent_weather, when2heat = (files[name] for name in FILES)
    if given.jobs < 1:
        parser.error(f"--jobs: found {given.jobs}; at least 1 would do")

    runner = Runner(weather, given.out, given.jobs)
    runner.make(regions.cases(given.jobs))
    if given.regions_only:
        figures = kept() | regions.placeholders(runner.runs)
    else:
        germanies = [*hindcast.cases(files, given.out), *net_zero.CASES, *germany.CASES]
        runner.make([*germanies, *ise_2020.CASES, *cases.THESIS, *cases.AGAIN, *cases.TRACING])
        history = outside.history_cases(recent_weather)
        runner.make([*repricing.cases(), *history, *sensitivity.screening()])
        runner.make(sensitivity.searches(sensitivity.most_important(runner.runs)))
        figures = page.placeholders(runner.runs, weather, when2heat)
    if given.page == PAGE:
        keep(figures)
    given.page.write_text(filled(figures), encoding="utf-8")
    print(f"Wrote {given.page}")


if __name__ == "__main__":
    try:
        main()
    except remod.InputError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Stopped; the same command goes on.")

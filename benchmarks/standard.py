"""What it takes to plan `germany` to a standard, and how such a plan fares in a year it never saw.

    python benchmarks/standard.py OUT [REAL_WEATHER_FILE ...]

First the whole command over 40 generated years, beside a plain run. Then, with real weather, one
search for each of its years, on all the others.
"""

import argparse
import sys
from pathlib import Path

from release import timed

import remod
from remod.profiles.weather import Weather, read_weather, write_weather

HOURS = 3


def forty_years(out: Path) -> None:
    standard = ["--set", "weather.synthetic_years=40", "--set", f"weather.hours_short={HOURS}"]
    plain = timed(sys.executable, ["germany"], out / "plain")
    forty = timed(sys.executable, ["germany", *standard], out / "forty")
    for name, (seconds, gb, summary) in {"plain": plain, "40 years": forty}.items():
        print(
            f"{name}: {seconds:.0f} s ({seconds / plain[0]:.1f} times), {gb:.2f} GB, "
            f"{summary['total_cost_bn_eur']:,.1f} bn EUR, feasible: {summary['feasible']}",
            flush=True,
        )


def leave_one_out(out: Path, files: list[Path]) -> None:
    years = {year: hours for file in files for year, hours in read_weather(file).years.items()}
    print("| Left out | bn EUR | Back-up, GW | Hours short, 2050 | Most | GWh, 2050 | CO2, 2050 |")
    for left_out in sorted(years):
        (folder := out / f"without_{left_out}").mkdir(parents=True)
        seen = {year: hours for year, hours in sorted(years.items()) if year != left_out}
        write_weather(Weather(seen, "real years"), folder / "seen.csv.gz")
        write_weather(Weather({left_out: years[left_out]}, "a real year"), folder / "unseen.csv.gz")
        settings = {"weather.hours_short": HOURS}
        scenario = remod.load_scenario("germany", settings, weather=folder / "seen.csv.gz")
        run = remod.optimize(scenario, out=folder / "run", hourly=())
        found = remod.robustness(run, folder / "unseen.csv.gz")
        last, hours = found.adequacy.iloc[-1], found.adequacy["hours_short"]
        backup = run.stock.query("technology == 'backup_turbine'")["stock"].iloc[-1]
        print(
            f"| {left_out} | {run.total_cost_bn_eur:,.0f}{' (not feasible)' * (not run.feasible)} "
            f"| {backup:.0f} | {hours.iloc[-1]:.0f} | {hours.max():.0f} "
            f"| {last['unserved_gwh']:.0f} | {found.table['co2_mt'].iloc[-1]:.0f} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="a new folder")
    parser.add_argument("weather", type=Path, nargs="*")
    given = parser.parse_args()
    forty_years(given.out)
    if given.weather:
        leave_one_out(given.out, given.weather)


if __name__ == "__main__":
    main()

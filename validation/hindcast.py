"""Years that have passed, on their measured wind and sun, beside the statistics."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

import remod
from validation import figures as f
from validation.markdown import number, signed, table
from validation.runner import Case, Runs

SOURCES = ("pv", "wind_onshore", "wind_offshore")
# PV that is used on site is in no hourly series. All of it, in TWh (AG Energiebilanzen).
ALL_PV_TWH = {2020: 49.5, 2021: 50.5, 2022: 61.2, 2024: 75.4}
# Of global irradiance, where the sites give no split.
DIFFUSE_SHARE = 0.5
OF_2024 = ("hourly_2024.csv.gz", "germany_sites_bestmatch_2024.csv.gz")
EARLIER = ("germany_generation_2020_2022.csv.gz", "germany_sites_bestmatch_2020_2022.csv.gz")
YEARS = (2024, 2022, 2021, 2020)
# The national inventory in Mt, its sectors with all gases of combustion; Ember's gross generation
# in TWh, with the split of coal recalled. For coal in 2024, SMARD's net generation.
REPORTED = {
    "Energy CO2, Mt": (533.3, 626.9, 632.4, 601.7),
    "Energy industries": (185.4, 253.0, 242.9, 215.2),
    "Industry, with processes": (140.1, 153.4, 168.2, 159.8),
    "Buildings and farms": (106.9, 118.0, 124.8, 128.5),
    "Transport": (144.9, 149.4, 147.7, 146.7),
    "Lignite power, TWh": (71.0, 116.2, 110.1, 91.7),
    "Hard coal power": (27.3, 63.7, 54.6, 42.8),
    "Gas power": (79.2, 79.1, 90.3, 95.0),
}
AIMS = (3, 10, 10, 10, 10, 15, 15, 15)
# Much of it comes from the coal of steel and the gas of ammonia, which the model counts as fuels.
PROCESS_MT = (38.2, 40.6, 45.0, 42.4)


def _year_of(path: Path, year: int) -> pd.DataFrame:
    hours = pd.date_range(f"{year}", f"{year + 1}", freq="h", tz="UTC", inclusive="left")
    table = pd.read_csv(path, index_col="time", parse_dates=True)
    return table.reindex(hours).interpolate(limit_direction="both")


def _weather_file(files: Mapping[str, Path], year: int, folder: Path) -> Path:
    """Years with no measured load take that of 2024, shifted to their own weekdays."""
    generation, sites = (_year_of(files[n], year) for n in (OF_2024 if year == 2024 else EARLIER))
    if "load" not in generation:
        days = (pd.Timestamp(f"{year}").weekday() - pd.Timestamp("2024").weekday()) % 7
        load = _year_of(files[OF_2024[0]], 2024)["load"].to_numpy()
        generation["load"] = load.take(range(24 * days, 24 * days + len(generation)), mode="wrap")
    generation["pv"] *= ALL_PV_TWH[year] * 1e6 / generation["pv"].sum()
    technologies = remod.load_scenario("germany-2024").settings.technologies
    weather = pd.DataFrame(
        {
            name: generation[name] / 1000 / technologies[name]["actual_stock"][year]
            for name in SOURCES
        }
    )
    weather["temperature"] = sites.filter(like="temperature").mean(axis=1)
    # Radiation is the mean of the hour before its stamp.
    weather["irradiance"] = sites.filter(like="radiation").mean(axis=1).shift(-1, fill_value=0)
    weather["diffuse_irradiance"] = DIFFUSE_SHARE * weather["irradiance"]
    weather["load"] = generation["load"]
    folder.mkdir(parents=True, exist_ok=True)
    weather.round(5).to_csv(path := folder / f"measured_{year}.csv", index_label="time")
    return path


def cases(files: Mapping[str, Path], folder: Path) -> list[Case]:
    return [
        Case(
            f"hindcast-{year}",
            "germany-2024",
            {"years.first": year, "years.last": year},
            is_searched=False,
            weather=_weather_file(files, year, folder),
        )
        for year in YEARS
    ]


def _simulated(run: remod.Run, year: int) -> list[float]:
    by_sector = run.summary["co2_by_sector_mt"]
    sectors = [by_sector[n][str(year)] for n in ("energy", "industry", "buildings", "transport")]
    power = f.flows(run, "electricity", year)
    plants = (["lignite_plant"], ["hard_coal_plant", "heat_grid_coal_chp"], f.GAS_FIRED)
    energy = sum(sectors) - PROCESS_MT[YEARS.index(year)]
    return [energy, *sectors, *(float(power.filter(names).sum()) for names in plants)]


def section(runs: Runs) -> str:
    ours = zip(*(_simulated(runs[f"hindcast-{year}"], year) for year in YEARS), strict=True)
    rows = []
    for (label, reported), found, aim in zip(REPORTED.items(), ours, AIMS, strict=True):
        changes = [100 * (x / y - 1) for x, y in zip(found, reported, strict=True)]
        cells = [(f"{signed(x, 1)} %", abs(x) > aim) for x in changes]
        marked = (f"**{text}**" if misses else text for text, misses in cells)
        rows.append([label, f"{aim} %", number(reported[0]), number(found[0]), *marked])
    return table(["Figure", "Aim:", "2024, reported:", "remod:", *(f"{y}:" for y in YEARS)], rows)

"""Weather files of years that have passed, from their measured wind, sun and load."""

from pathlib import Path

import pandas as pd

import remod

SOURCES = ("pv", "wind_onshore", "wind_offshore")
# PV that is used on site is in no hourly series. All of it, in TWh (AG Energiebilanzen).
ALL_PV_TWH = {2020: 49.5, 2021: 50.5, 2022: 61.2, 2024: 75.4}
# Of global irradiance, where the sites give no split.
DIFFUSE_SHARE = 0.5
FILES = {
    2024: ("present/hourly_2024.csv.gz", "reanalysis/germany_sites_bestmatch_2024.csv.gz"),
    **dict.fromkeys(
        (2020, 2021, 2022),
        (
            "reanalysis/germany_generation_2020_2022.csv.gz",
            "reanalysis/germany_sites_bestmatch_2020_2022.csv.gz",
        ),
    ),
}


def _year_of(path: Path, year: int) -> pd.DataFrame:
    hours = pd.date_range(f"{year}", f"{year + 1}", freq="h", tz="UTC", inclusive="left")
    table = pd.read_csv(path, index_col="time", parse_dates=True)
    return table.reindex(hours).interpolate(limit_direction="both")


def weather_file(data: Path, year: int, folder: Path) -> Path:
    """Years with no measured load take that of 2024, shifted to their own weekdays."""
    generation, sites = (_year_of(data / name, year) for name in FILES[year])
    if "load" not in generation:
        days = (pd.Timestamp(f"{year}").weekday() - pd.Timestamp("2024").weekday()) % 7
        load = _year_of(data / FILES[2024][0], 2024)["load"].to_numpy()
        generation["load"] = load.take(range(24 * days, 24 * days + len(generation)), mode="wrap")
    generation["pv"] *= ALL_PV_TWH[year] * 1e6 / generation["pv"].sum()
    technologies = remod.load_scenario("germany-2024").settings.technologies
    weather = pd.DataFrame(
        {name: generation[name] / 1000 / technologies[name]["actual_stock"][year] for name in SOURCES}
    )
    weather["temperature"] = sites.filter(like="temperature").mean(axis=1)
    # Radiation is the mean of the hour before its stamp.
    weather["irradiance"] = sites.filter(like="radiation").mean(axis=1).shift(-1, fill_value=0)
    weather["diffuse_irradiance"] = DIFFUSE_SHARE * weather["irradiance"]
    weather["load"] = generation["load"]
    folder.mkdir(parents=True, exist_ok=True)
    weather.round(5).to_csv(path := folder / f"measured_{year}.csv", index_label="time")
    return path

"""Fits the conversion of reanalysis weather to Germany's output, and scores it on other years.

    python benchmarks/era5.py DATA

DATA holds reanalysis/germany_sites_*.csv.gz (Open-Meteo, by place),
reanalysis/germany_generation_2020_2022.csv.gz (ENTSO-E) and present/hourly_2024.csv.gz (SMARD).
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from remod.profiles.sources.era5 import conversion
from remod.profiles.sources.units import Values, installed

# MW at the ends of 2019 to 2023 (ENTSO-E). That of 2024 adds the year's additions (BNetzA).
CAPACITY = {
    "pv": (47754, 50410, 57744, 63066, 76601, 94078),
    "wind_onshore": (53553, 54345, 55289, 57590, 59841, 62441),
    "wind_offshore": (7504, 7774, 7787, 8129, 8456, 9156),
}
COAST = ["sylt", "ruegen"]
INLAND = ["hamburg", "kassel", "leipzig", "cologne", "augsburg"]
CITIES = ["hamburg", "berlin", "cologne", "frankfurt", "munich"]
YEARS = (2020, 2021, 2022)


def read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col="time", parse_dates=True)


def measured(data: Path) -> pd.DataFrame:
    """Capacity factors of 2020 to 2022 and 2024."""
    files = ("reanalysis/germany_generation_2020_2022.csv.gz", "present/hourly_2024.csv.gz")
    output = pd.concat([read(data / file)[list(CAPACITY)] for file in files]).dropna()
    hours = pd.DatetimeIndex(output.index)
    for name, by_year in CAPACITY.items():
        output[name] /= installed(dict(enumerate(by_year, 2019)), hours)
    return output


def instants(weather: pd.DataFrame, variable: str, sites: list[str]) -> pd.DataFrame:
    values = weather[[f"{site}_{variable}" for site in sites]]
    return ((values + values.shift(-1, freq="h")) / 2).dropna()


def modules(data: Path, weather: pd.DataFrame) -> pd.DataFrame:
    places = pd.read_csv(data / "reanalysis/sites.csv").query("set == 'bestmatch'")
    air = instants(weather, "temperature_2m", CITIES)
    total = weather[[f"{city}_shortwave_radiation" for city in CITIES]].shift(-1, freq="h")
    light = conversion.sunshine(
        pd.DatetimeIndex(air.index),
        places.set_index("site").loc[CITIES],
        total.loc[air.index].to_numpy(float),
        air.to_numpy(),
    )
    return pd.DataFrame(light.output, air.index)


def fit_wind(speeds: Values, target: Values) -> Values:
    """Each place's weight; they add up to the fleet's ceiling."""
    count = speeds.shape[1]

    def misses(guess: Values) -> Values:
        return conversion.wind_output(guess[0] * speeds, 1) @ guess[1:] - target

    return least_squares(misses, [1, *[0.8 / count] * count], bounds=(0, 2)).x[1:]


def fitted(name: str, source: Values, target: Values) -> tuple[Callable[[Values], Values], str]:
    """The conversion that these hours give, and its coefficients in words."""
    weights = np.ones(source.shape[1]) if name == "pv" else fit_wind(source, target)

    def convert(values: Values, level: float) -> Values:
        if name == "pv":
            return conversion.capacity_factor(name, values, weights, level)
        return conversion.wind_output(level * values, 1) @ weights

    level = conversion.level_for(8760 * target.mean(), partial(convert, source))
    words = f"ceiling {weights.sum():.2f}, weights {np.round(100 * weights / weights.sum())}"
    return partial(convert, level=level), f"level {level:.2f}" + f", {words}" * (name != "pv")


def scores(data: Path) -> tuple[pd.DataFrame, list[str]]:
    """Each year under the fit to the others of 2020 to 2022, and the fits to all three."""
    truth = measured(data)
    era5 = read(data / "reanalysis/germany_sites_era5_2020_2022.csv.gz")
    cities = pd.concat(map(read, sorted(data.glob("reanalysis/germany_sites_bestmatch_*"))))
    sources = {
        ("wind_onshore", "ERA5, 7 places"): instants(era5, "wind_speed_100m", COAST + INLAND),
        ("wind_offshore", "ERA5, 2 places"): instants(era5, "wind_speed_100m", COAST),
        ("pv", "IFS, 5 cities"): modules(data, cities),
        ("wind_onshore", "IFS, 5 cities"): instants(cities, "wind_speed_100m", CITIES),
    }
    rows, coefficients = [], []
    for (name, weather), frame in sources.items():
        hours = pd.DatetimeIndex(frame.index.intersection(truth.index))
        source, target = frame.loc[hours].to_numpy(), truth.loc[hours, name].to_numpy()
        fitting = hours.year.isin(YEARS)
        coefficients.append(
            f"{name}, {weather}: {fitted(name, source[fitting], target[fitting])[1]}"
        )
        for year in sorted({*hours.year} & {*YEARS, 2024}):
            unseen = hours.year == year
            convert, _ = fitted(name, source[fitting & ~unseen], target[fitting & ~unseen])
            found, wanted = convert(source[unseen]), target[unseen]
            total = 100 * (found.sum() / wanted.sum() - 1)
            rows.append((name, weather, year, np.corrcoef(found, wanted)[0, 1], total))
    return pd.DataFrame(rows, columns=["series", "weather", "year", "r", "total_%"]), coefficients


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    table, coefficients = scores(parser.parse_args().data)
    print(table.round({"r": 3, "total_%": 1}).to_string(index=False), *coefficients, sep="\n")


if __name__ == "__main__":
    main()

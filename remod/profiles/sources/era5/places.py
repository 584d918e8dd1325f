"""The countries that are known, and the places at which a country's weather is taken."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from remod.errors import InputError, suggest
from remod.files.tables import Table, read_table

GENERATION = ("pv", "wind_onshore", "wind_offshore")
ON_LAND = ("pv", "wind_onshore", "population")
AT_SEA = ("wind_offshore",)
MOST_PLACES = 60  # a year of them stays below the calls that the archive allows in a minute
_NUMBER = re.compile(r"[-+\d.,% ]+")  # a column of them may be a misspelt weight
_DEGREES = {"latitude": 90, "longitude": 180}


@dataclass(frozen=True)
class Country:
    """`full_load_hours` has those of `GENERATION` that are published."""

    code: str
    name: str
    timezone: str
    full_load_hours: dict[str, float]


def find_country(code: str) -> Country:
    """By its two-letter code, in any case."""
    table = read_table(Path(__file__).with_name("countries.csv"), ["country"])
    codes, code = table.cells("country"), code.strip().upper()
    if code not in codes:
        raise InputError(f"country: found '{code}'; expected one of {', '.join(codes)}")
    row = codes.index(code)
    hours = {name: table.numbers(name, allow_empty=True)[row] for name in GENERATION}
    known = {name: float(value) for name, value in hours.items() if not np.isnan(value)}
    return Country(code, table.cells("name")[row], table.cells("timezone")[row], known)


def usual_places(country: Country) -> pd.DataFrame:
    """A row for each place: its degrees, and its weights in `ON_LAND` and `AT_SEA`."""
    table = read_table(Path(__file__).with_name("places.csv"), ["country"])
    return _places(table)[np.equal(table.cells("country"), country.code)]


def read_places(path: Path) -> pd.DataFrame:
    """A user's places, in the form of `usual_places`."""
    table = read_table(path, list(_DEGREES))
    if len(table.frame) > MOST_PLACES:
        raise InputError(f"{path}: has {len(table.frame)} places; at most {MOST_PLACES} would do")
    known = [*_DEGREES, *ON_LAND, *AT_SEA, "place", "name", "country", "note"]
    others = (name for name in table.frame.columns if name not in known)
    if unknown := [name for name in others if any(map(_NUMBER.fullmatch, table.cells(name)))]:
        raise InputError(*(f"{path}: unknown column '{n}'; {suggest(n, known)}" for n in unknown))
    places = _places(table)
    if idle := [name for name in ON_LAND if not places[name].any()]:
        raise InputError(f"{path}: no place has a weight above 0 in {', '.join(idle)}")
    return places


def weighted(places: pd.DataFrame, weights: tuple[str, ...]) -> pd.DataFrame:
    """The places that count in any of these weights."""
    return places[places[list(weights)].any(axis="columns")]


def centre_of(places: pd.DataFrame) -> tuple[float, float]:
    """Latitude and longitude of the population."""
    latitude, longitude = np.average(places[list(_DEGREES)], 0, places["population"]).round(1)
    return float(latitude), float(longitude)


def _places(table: Table) -> pd.DataFrame:
    columns = {}
    for name, most in _DEGREES.items():
        columns[name] = table.numbers(name)
        if len(wrong := np.flatnonzero(abs(columns[name]) > most)):
            raise table.error(name, wrong, f"expected -{most} to {most} degrees")
    for name in (*ON_LAND, *AT_SEA):
        if name in table.frame:
            columns[name] = np.nan_to_num(table.numbers(name, allow_empty=True, unit="%"))
            if len(wrong := np.flatnonzero(columns[name] < 0)):
                raise table.error(name, wrong, "expected a weight from 0")
    places = pd.DataFrame(columns)
    at_sea = places.get("wind_offshore", 0.0)
    evenly = {name: np.equal(at_sea, 0) * 1.0 for name in ON_LAND if name not in places}
    return places.assign(wind_offshore=at_sea, **evenly)

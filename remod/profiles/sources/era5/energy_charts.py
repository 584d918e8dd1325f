"""A country's measured load and generation, from Energy-Charts."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from remod.profiles.sources.era5.requests import Request
from remod.profiles.weather import all_hours

TERMS = "Load and generation: CC BY 4.0. Cite Energy-Charts.info"
FIRST_YEAR = 2015
_SITE = "https://api.energy-charts.info"
_CODES = {"GB": "uk"}
_SERIES = {
    "load": "load",
    "solar": "pv",
    "wind onshore": "wind_onshore",
    "wind offshore": "wind_offshore",
}


def year_request(country: str, year: int, mirror: str | None) -> Request[pd.DataFrame]:
    """Answered by hourly means in MW, under the names of a weather file; NaN where unknown."""
    query = {
        "country": _CODES.get(country, country.lower()),
        "start": f"{year}-01-01T00:00Z",
        "end": f"{year}-12-31T23:45Z",
    }
    return Request(f"{year} load", mirror or _SITE, "public_power", query, partial(_parse, year))


def _parse(year: int, reply: Any) -> pd.DataFrame:
    times = pd.to_datetime(np.array(reply["unix_seconds"], dtype=np.int64), unit="s", utc=True)
    found = {each["name"].lower(): each["data"] for each in reply["production_types"]}
    series = {ours: found[theirs] for theirs, ours in _SERIES.items() if theirs in found}
    steps = pd.DataFrame(series, index=times, columns=list(_SERIES.values()), dtype=np.float64)
    steps["load"] = steps["load"].where(steps["load"] > 0)
    return steps.groupby(times.floor("h")).mean().reindex(all_hours(year))

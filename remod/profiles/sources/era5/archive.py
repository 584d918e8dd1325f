"""Open-Meteo's archive of ERA5: what to ask, what that costs, and how to read the reply."""

import os
from datetime import date, timedelta
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from remod.files.times import hour_label
from remod.profiles.sources.era5.requests import Request
from remod.profiles.sources.network import BrokenReplyError
from remod.profiles.sources.units import Values
from remod.profiles.weather import all_hours

KEY_VARIABLE = "OPEN_METEO_API_KEY"
TERMS = (
    "Weather: ERA5 through Open-Meteo, CC BY 4.0. The free service is for non-commercial use only; "
    f"paying users set {KEY_VARIABLE}. Cite Open-Meteo.com (doi:10.5281/zenodo.7970649) and the "
    "Copernicus Climate Change Service (doi:10.24381/cds.adbb2d47)"
)
WIND, AIR, LIGHT = "wind_speed_100m", "temperature_2m", "shortwave_radiation"
_FREE_SITE = "https://archive-api.open-meteo.com"
_PAID_SITE = "https://customer-archive-api.open-meteo.com"
_RANGES = {WIND: (0, 100), AIR: (-90, 60), LIGHT: (-10, 1500)}
_QUOTAS = ((10_000, 86_400), (5_000, 3_600), (600, 60))  # free calls, and in how many seconds


class Observed(NamedTuple):
    """A year by variable, as the means of its hours: `[hour, place]`."""

    values: dict[str, Values]
    filled: int


def offered_years() -> range:
    """Whole ones. The archive is five days behind, and a year needs the next one's first hour."""
    return range(1940, (date.today() - timedelta(days=7)).year)


def api_key() -> str:
    """Empty for the free service."""
    return os.environ.get(KEY_VARIABLE, "").strip()


def quota_seconds(calls: float) -> float:
    """How long the free quotas hold these calls up."""
    seconds = 0.0
    for allowed, period in _QUOTAS:
        full, calls = divmod(calls, allowed)
        seconds += full * period
    return seconds


def year_request(
    places: pd.DataFrame, year: int, *, at_sea: bool, max_gap: int, mirror: str | None
) -> Request[Observed]:
    """For all places on land, or all at sea."""
    variables = (WIND,) if at_sea else (WIND, AIR, LIGHT)
    query = {
        **{name: ",".join(map(str, places[name])) for name in ("latitude", "longitude")},
        "start_date": f"{year}-01-01",
        "end_date": f"{year + 1}-01-01",
        "hourly": ",".join(variables),
        "models": "era5",
        "wind_speed_unit": "ms",
        "timeformat": "unixtime",
        "cell_selection": "sea" if at_sea else "land",
    }
    days = len(all_hours(year)) / 24 + 1
    return Request(
        f"{year} {'at sea' if at_sea else 'on land'}",
        mirror or (_PAID_SITE if api_key() else _FREE_SITE),
        "v1/archive",
        query,
        partial(_parse, places, year, variables, max_gap),
        calls=len(places) * len(variables) / 10 * days / 14,
        key=api_key(),
    )


def _parse(
    places: pd.DataFrame, year: int, variables: tuple[str, ...], max_gap: int, reply: Any
) -> Observed:
    replies = reply if isinstance(reply, list) else [reply]
    if len(replies) != len(places):
        raise BrokenReplyError(f"the reply has {len(replies)} places of {len(places)}")
    hours = all_hours(year)
    stamps = (int(hours[0].timestamp()) + 3600 * np.arange(len(hours) + 24)).tolist()
    if any(each["hourly"]["time"] != stamps for each in replies):
        raise BrokenReplyError("the reply has other hours than were asked for")
    if any(each["hourly_units"][WIND] != "m/s" for each in replies):
        raise BrokenReplyError("the reply's wind is not in m/s")
    means, filled = {}, 0
    for name in variables:
        stamped = np.array([each["hourly"][name] for each in replies], dtype=np.float64)
        stamped = stamped.reshape(len(places), len(stamps))[:, : len(hours) + 1]
        low, high = _RANGES[name]
        for values, place in zip(stamped, places.itertuples(), strict=True):
            known = np.flatnonzero((values >= low) & (values <= high))
            gaps = np.diff(known, prepend=-1, append=len(values)) - 1
            if gaps.max() > max_gap:
                first = hours[0] + pd.Timedelta(hours=np.append(-1, known)[gaps.argmax()] + 1)
                raise BrokenReplyError(
                    f"{name} at {place.latitude}, {place.longitude} lacks {gaps.max()} hours from "
                    f"{hour_label(first)}, and --max-gap is {max_gap}"
                )
            filled += gaps.sum()
            values[:] = np.interp(np.arange(len(values)), known, values[known])
        # Light is the mean of the hour before its stamp; the others hold at the stamp.
        before, after = stamped.T[:-1], stamped.T[1:]
        means[name] = np.maximum(after, 0) if name == LIGHT else (before + after) / 2
    return Observed(means, filled)

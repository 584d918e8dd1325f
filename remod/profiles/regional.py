"""The weather of each region: its own columns, or else its part of the national series."""

import logging
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from remod.errors import InputError, suggest
from remod.profiles import regional_column, split_column
from remod.profiles.anomalies import (
    EARTH_RADIUS_KM,
    FITTED,
    Array,
    Coefficients,
    Fleet,
    anomalies,
    directions,
    log_odds,
    sun_heights,
)
from remod.profiles.filters import Hourly
from remod.profiles.raking import raked

log = logging.getLogger(__name__)
WIND = ("wind_onshore", "wind_offshore")
MODELLED = ("pv", *WIND)
_CLEAR_DAYS = 31  # so many days hold one that is clear almost everywhere
_CLEAR_MARGIN = 1.08  # and a place under a clear sky makes this much more
_YIELD_TOLERANCE = 0.01


class Place(NamedTuple):
    """A region, as far as its weather goes. Both mappings are by column.

    Of `yields` only the ratios between places count, and a missing one is the fleet's average.
    `weights` are its shares of the fleets behind the national series.
    """

    latitude: float | None
    longitude: float | None
    yields: Mapping[str, float]
    weights: Mapping[str, float]


def distance_km(start: Sequence[float] | Array, end: Sequence[float] | Array) -> float:
    """Along the great circle between two pairs of latitude and longitude; NaN if one is."""
    first, second = directions([(start[0], start[1]), (end[0], end[1])])
    return float(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.linalg.norm(first - second) / 2, 1)))


def regional_frames(
    frame: pd.DataFrame, places: Mapping[str, Place], seed: Sequence[int]
) -> dict[str, pd.DataFrame]:
    """One weather year for each place, under the national names.

    A column `NAME@REGION` is that region's `NAME`. Otherwise wind and PV are those of
    `modelled_series`, and all other columns the national ones.
    """
    own = _own_columns(frame, places)
    national = frame[[column for column in frame.columns if not split_column(column)[1]]]
    lacking = [c for c in MODELLED if c in national and any(c not in own[name] for name in places)]
    modelled = modelled_series(national, places, seed, lacking)
    return {name: national.assign(**modelled[name] | own[name]) for name in places}


def modelled_series(
    frame: pd.DataFrame,
    places: Mapping[str, Place],
    seed: Sequence[int],
    columns: Sequence[str],
    coefficients: Coefficients = FITTED,
) -> dict[str, dict[str, Hourly]]:
    """Wind and PV by place and column. Their weighted sum is the national series in every hour."""
    names = sorted(places)
    ordered = [places[name] for name in names]
    national = {c: frame[c].to_numpy(np.float64) for c in MODELLED if c in frame}
    for column in columns:
        if not ((national[column] >= 0) & (national[column] <= 1)).all():
            raise InputError(
                f"weather: '{column}' runs from {national[column].min():g} to "
                f"{national[column].max():g}; to be shared among regions it must be a capacity "
                "factor from 0 to 1"
            )
    ceilings = {c: _clear_sky(x) if c == "pv" else np.ones(len(x)) for c, x in national.items()}
    levels = {c: x / np.where(ceilings[c] > 0, ceilings[c], np.nan) for c, x in national.items()}
    sites, is_at = _sites(ordered)
    weights = {c: shares([place.weights.get(c, 0) for place in ordered]) for c in national}
    added = {}
    if columns and len(sites):
        fleets = {c: Fleet(levels[c], shares(weights[c] @ is_at)) for c in national}
        by_site = _anomalies(pd.DatetimeIndex(frame.index), sites, fleets, seed, coefficients)
        added = {column: is_at @ values for column, values in by_site.items()}
    series: dict[str, dict[str, Hourly]] = {name: {} for name in names}
    for column in columns:
        total = national[column]
        ratios = yield_ratios([p.yields.get(column, np.nan) for p in ordered], weights[column])
        values = np.tile(total, (len(names), 1))
        if total.any() and (added or np.ptp(ratios) > 1e-12):
            odds = np.exp(log_odds(levels[column]) + added.get(column, np.zeros_like(values)))
            ceiling = np.minimum(np.outer(np.maximum(ratios, 1), ceilings[column]), 1)
            values = raked(odds, ceiling, weights[column], total, ratios * total.mean())
            _check_yields(column, names, values.mean(axis=1), ratios * total.mean())
        for name, row in zip(names, values, strict=True):
            series[name][column] = row
    return series


def _own_columns(frame: pd.DataFrame, places: Mapping[str, Place]) -> dict[str, dict[str, Hourly]]:
    given: dict[str, dict[str, Hourly]] = {}
    for column in frame.columns:
        name, region = split_column(column)
        if region:
            given.setdefault(region.lower(), {})[name] = frame[column].to_numpy(np.float64)
    known = tuple(sorted(name.lower() for name in places))
    for region in sorted(given.keys() - known):
        _warn_of_unknown(region, known)
    own = {name: given.get(name.lower(), {}) for name in places}
    faults = []
    for column in MODELLED:
        fleet = sorted(name for name, place in places.items() if place.weights.get(column, 0) > 0)
        lacking = [regional_column(column, name) for name in fleet if column not in own[name]]
        if 0 < len(lacking) < len(fleet):
            faults.append(
                f"weather: '{column}' is given for some regions, but there is no column "
                f"{', '.join(lacking)}; give it for every region with a share of it, or for none"
            )
    if faults:
        raise InputError(*faults)
    return own


@cache  # once, not for every weather year
def _warn_of_unknown(region: str, known: tuple[str, ...]) -> None:
    log.warning(
        "warning: the weather's columns for '%s' are not used, as no region has that name; %s",
        *(region, suggest(region, known)),
    )


def _sites(places: Sequence[Place]) -> tuple[Array, Array]:
    """The distinct locations, if there are several, and 1 where `[place, site]` go together."""
    spots = [(place.latitude, place.longitude) for place in places]
    distinct = sorted({(a, b) for a, b in spots if a is not None and b is not None})
    if len(distinct) < 2:
        return np.empty((0, 3)), np.empty((len(places), 0))
    return directions(distinct), np.array([[s == d for d in distinct] for s in spots], dtype=float)


def _anomalies(
    times: pd.DatetimeIndex,
    sites: Array,
    fleets: Mapping[str, Fleet],
    seed: Sequence[int],
    coefficients: Coefficients,
) -> dict[str, Array]:
    """In log odds, by column, site and hour."""
    found: dict[str, Array] = {}
    for number, (field, group) in enumerate(
        [(coefficients.wind, WIND), (coefficients.sun, ["pv"])]
    ):
        if columns := [column for column in group if column in fleets]:
            random = np.random.default_rng([*seed, number + 1])
            values = anomalies(field, sites, [fleets[column] for column in columns], random)
            found.update(zip(columns, values, strict=True))
    if "pv" in found:
        found["pv"] += coefficients.sun_height * sun_heights(times, sites, fleets["pv"].weights)
    return found


def _clear_sky(pv: Hourly) -> Hourly:
    """The most that PV could make: a little above the best of the days around, at that hour."""
    best = maximum_filter1d(pv.reshape(-1, 24), _CLEAR_DAYS, axis=0, mode="wrap")
    return np.asarray(np.minimum(_CLEAR_MARGIN * best.ravel(), 1))


def shares(weights: Sequence[float] | Array) -> Array:
    """Scaled to a sum of 1; equal where there is no fleet at all."""
    values = np.array(weights, dtype=float)
    return values / values.sum() if values.any() else np.full(len(values), 1 / len(values))


def yield_ratios(yields: Sequence[float], weights: Array) -> Array:
    """Each place's yield over the national one."""
    values = np.array(yields, dtype=float)
    if not (stated := np.isfinite(values)).any():
        return np.ones(len(values))
    return np.where(stated, values / (shares(weights[stated]) @ values[stated]), 1)


def _check_yields(column: str, names: Sequence[str], found: Array, wanted: Array) -> None:
    if (abs(found / wanted - 1) > _YIELD_TOLERANCE).any():
        best = int(wanted.argmax())
        raise InputError(
            f"regions.{names[best]}.yields.{column}: against the other regions' yields this asks "
            f"for a mean capacity factor of {wanted[best]:.2f}, which the national series does not "
            "allow; give yields that differ less, all in one unit"
        )

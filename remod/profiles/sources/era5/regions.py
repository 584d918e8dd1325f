"""The columns `NAME@REGION`: the weather at each region's centre, held to the national series."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.profiles import HOURS_PER_YEAR, regional_column
from remod.profiles.anomalies import log_odds
from remod.profiles.raking import raked
from remod.profiles.regional import Place, shares, yield_ratios
from remod.profiles.sources.era5 import conversion
from remod.profiles.sources.era5.archive import AIR, LIGHT, WIND, Observed
from remod.profiles.sources.era5.places import MOST_PLACES
from remod.profiles.sources.units import Values
from remod.profiles.weather import all_hours

Regions = Mapping[str, Place]


def land_and_sea(regions: Regions) -> tuple[dict[str, Place], dict[str, Place]]:
    """In the order of their names. A sea has a share of offshore wind and of nothing else.

    A centre on land says little of the wind off its coast, so there are seas only if they have all
    of that fleet.
    """
    if lost := [name for name, place in regions.items() if None in place[:2]]:
        raise InputError(f"--regions: {', '.join(lost)}: give a latitude and a longitude")
    if len(regions) > MOST_PLACES:
        raise InputError(f"--regions: found {len(regions)}; at most {MOST_PLACES} would do")
    fleets = {name: {c for c, share in p.weights.items() if share} for name, p in regions.items()}
    land = {name: regions[name] for name in sorted(regions) if fleets[name] != {"wind_offshore"}}
    if any("wind_offshore" in fleets[name] for name in land):
        return land, {}
    return land, {name: regions[name] for name in sorted(regions.keys() - land.keys())}


def centres(regions: Regions) -> pd.DataFrame:
    """As the archive is asked for them."""
    return pd.DataFrame([place[:2] for place in regions.values()], None, ["latitude", "longitude"])


def add_regions(
    frames: Mapping[int, pd.DataFrame],
    regions: Regions,
    observed: Mapping[int, Observed],
    level_years: Sequence[int],
    *,
    at_sea: bool,
) -> Iterator[str]:
    """Add their columns to the national years, and yield notes."""
    wind = {year: each.values[WIND] for year, each in observed.items()}
    sources = {"wind_offshore" if at_sea else "wind_onshore": wind}
    if not at_sea:
        sources["pv"] = {
            year: conversion.sunshine(all_hours(year), centres(regions), x[LIGHT], x[AIR]).output
            for year, (x, _) in observed.items()
        }
        weights = _weights(regions, "temperature")
        for year, (values, _) in observed.items():
            shift = frames[year]["temperature"].to_numpy() - values[AIR] @ weights
            _add(frames[year], "temperature", regions, values[AIR].T + shift)
    for name, by_year in sources.items():
        hours = HOURS_PER_YEAR * np.concatenate([frames[y][name] for y in level_years]).mean()
        if not hours:
            yield f"Warning: {name} is 0 for the country, and so for its regions; see --places"
            continue
        levels = _levels(name, regions, np.vstack([by_year[y] for y in level_years]), hours)
        if failed := [region for region, x in zip(regions, levels, strict=True) if x is None]:
            yield f"Warning: {name} cannot give the yield asked for in {', '.join(failed)}"
        factors = np.array([level or conversion.usual_level(name) for level in levels])
        for year, source in by_year.items():
            odds = np.exp(log_odds(conversion.at_places(name, source * factors).T))
            total = frames[year][name].to_numpy()
            held = raked(odds, np.ones_like(odds), _weights(regions, name), total)
            _add(frames[year], name, regions, held)


def _levels(name: str, regions: Regions, source: Values, hours: float) -> list[float | None]:
    """Those that give the stated yields; if none is stated, one level for the national hours."""
    weights, yields = (
        _weights(regions, name),
        [p.yields.get(name, np.nan) for p in regions.values()],
    )
    output = partial(conversion.capacity_factor, name)
    if np.isnan(yields).all():
        return [conversion.level_for(hours, partial(output, source, weights))] * len(regions)
    return [
        conversion.level_for(ratio * hours, partial(output, source[:, [i]], np.ones(1)))
        for i, ratio in enumerate(yield_ratios(yields, weights))
    ]


def _weights(regions: Regions, name: str) -> Values:
    return shares([place.weights.get(name, 0) for place in regions.values()])


def _add(frame: pd.DataFrame, name: str, regions: Regions, values: Values) -> None:
    frame[[regional_column(name, region) for region in regions]] = values.T

"""`fetch_era5`: asks the services for what the cache lacks, and makes a weather file of it."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.profiles import split_column
from remod.profiles.plausibility import implausible_values
from remod.profiles.sources.era5 import archive, conversion, energy_charts
from remod.profiles.sources.era5.archive import AIR, LIGHT, WIND, Observed
from remod.profiles.sources.era5.load import load_model
from remod.profiles.sources.era5.places import (
    AT_SEA,
    GENERATION,
    ON_LAND,
    Country,
    centre_of,
    find_country,
    read_places,
    usual_places,
    weighted,
)
from remod.profiles.sources.era5.regions import Regions, add_regions, centres, land_and_sea
from remod.profiles.sources.era5.requests import Request
from remod.profiles.sources.importing import (
    DEFAULT_MAX_GAP,
    AnyPath,
    ImportedWeather,
    max_gap_faults,
)
from remod.profiles.sources.joining import completed_load
from remod.profiles.sources.network import RefusedError, cache_folder, mirror_faults
from remod.profiles.sources.units import Values
from remod.profiles.weather import MODELLED_LOAD_MARKER, all_hours, span_of, write_hours

log = logging.getLogger(__name__)
LEVEL_YEARS = (2020, 2021, 2022)  # of the published full-load hours
LOAD_YEARS = (2021, 2022)  # on which the load is modelled; 2020 had its lockdown
_SECONDS_PER_REQUEST = 3  # a guess
_REGIONS = {False: "regions on land", True: "regions at sea"}
_DECIMALS = {"temperature": 2, "irradiance": 1, "diffuse_irradiance": 1, "load": 0}


def fetch_era5(
    country: str,
    out: AnyPath | None = None,
    *,
    years: Iterable[int],
    load: bool = True,
    places: AnyPath | None = None,
    regions: Regions | None = None,
    max_gap: int = DEFAULT_MAX_GAP,
    cache: AnyPath | None = None,
    mirror: str | None = None,
) -> ImportedWeather:
    """Build whole years for a country, and write the weather file `out` if it is given.

    Every reply is kept in `cache`, so a second call goes on where the first stopped. The terms,
    the expected time and the progress are logged.

    Args:
        country: A two-letter code, such as "FR".
        load: Whether to add the load: measured from 2015, and modelled before.
        places: A table of places and weights, instead of the country's usual ones.
        regions: A `remod.profiles.regional.Place` by name, for the columns `NAME@REGION`.
        max_gap: The longest gap that is filled, in hours.
        mirror: Replaces the scheme and host of both services.
    """
    wanted, mirror = sorted(set(years)), mirror and mirror.rstrip("/")
    _check_arguments(wanted, max_gap, mirror)
    nation = find_country(country)
    spots = read_places(Path(places)) if places else usual_places(nation)
    land, sea = weighted(spots, ON_LAND), weighted(spots, AT_SEA)
    needed = sorted({*wanted, *LEVEL_YEARS})
    ask = partial(archive.year_request, max_gap=max_gap, mirror=mirror)
    requests: dict[tuple[str, int], Request[Any]] = {}
    for year in sorted({*wanted, *LOAD_YEARS}):
        if load and year >= energy_charts.FIRST_YEAR:
            requests["load", year] = energy_charts.year_request(nation.code, year, mirror)
    requests |= {("land", year): ask(land, year, at_sea=False) for year in needed}
    requests |= {("sea", year): ask(sea, year, at_sea=True) for year in needed if len(sea)}
    groups = dict(zip((False, True), land_and_sea(regions or {}), strict=True))
    for at_sea, group in groups.items():
        for year in needed if group else ():
            request = ask(centres(group), year, at_sea=at_sea)
            requests[_REGIONS[at_sea], year] = replace(request, label=f"regions, {request.label}")

    log.info("\n  ".join(["Sources and terms:", archive.TERMS, *[energy_charts.TERMS] * load]))
    notes: list[str] = []
    answers = _answers(requests, cache_folder(cache, mirror), notes)
    frames = _weather(nation, land, sea, answers, notes)
    for at_sea, group in groups.items():
        if group:
            observed = answers[_REGIONS[at_sea]]
            notes += add_regions(frames, group, observed, LEVEL_YEARS, at_sea=at_sea)
        elif regions and at_sea and len(sea):
            notes.append("wind_offshore gets no regional columns, as regions on land have a share")
    if load:
        _add_load(nation, frames, answers["load"], wanted, max_gap, notes)
    hours = pd.concat([frames[year] for year in wanted])
    hours = hours.round({c: _DECIMALS.get(split_column(c)[0], 4) for c in hours.columns}) + 0
    latitude, longitude = centre_of(land)
    notes.append(
        "temperature and irradiance are means over the population; in the scenario, set "
        f"profiles: {{temperature_damping: 1, latitude: {latitude}, "
        f"longitude: {longitude}, timezone: {nation.timezone}}}"
    )
    notes += [f"Warning: {warning}" for warning in implausible_values(hours)]
    if out is not None:
        write_hours(hours, Path(out))
    return ImportedWeather(hours, tuple(notes))


def _check_arguments(years: Sequence[int], max_gap: int, mirror: str | None) -> None:
    faults = max_gap_faults(max_gap) + mirror_faults(mirror)
    offered = archive.offered_years()
    if (others := [year for year in years if year not in offered]) or not years:
        found = span_of(others) or "none"
        faults.append(f"--years: found {found}; the archive has {span_of(offered)} whole")
    if faults:
        raise InputError(*faults)


def _answers(
    requests: Mapping[tuple[str, int], Request[Any]], cache: Path, notes: list[str]
) -> dict[str, dict[int, Any]]:
    """By topic and year. A load that the service does not have is left out."""
    due = [request for request in requests.values() if not request.file(cache).exists()]
    calls = sum(request.calls for request in due)
    seconds = _SECONDS_PER_REQUEST * len(due) + archive.quota_seconds(calls) * (
        not archive.api_key()
    )
    log.info(
        "%d of %d replies are in %s. The others count as %.0f calls of the archive, which allows "
        "10,000 a day for free, and take about %s. If stopped, it goes on where it was.",
        *(len(requests) - len(due), len(requests), cache, calls, _duration(seconds)),
    )
    answers: dict[str, dict[int, Any]] = defaultdict(dict)
    for (topic, year), request in requests.items():
        if request in due:
            log.info("%d of %d: %s", due.index(request) + 1, len(due), request.label)
        try:
            answers[topic][year] = request.answer(cache)
        except RefusedError as refusal:
            if topic != "load":
                raise
            notes.append(f"Warning: {refusal}")
    return answers


def _duration(seconds: float) -> str:
    return f"{seconds / 3600:.0f} hours" if seconds > 5400 else f"{np.ceil(seconds / 60):.0f} min"


def _weather(
    country: Country,
    land: pd.DataFrame,
    sea: pd.DataFrame,
    answers: Mapping[str, Mapping[int, Observed]],
    notes: list[str],
) -> dict[int, pd.DataFrame]:
    """All columns but the load, by year."""
    topics = ("land", "sea", *_REGIONS.values())
    if filled := sum(each.filled for topic in topics for each in answers[topic].values()):
        notes.append(f"{filled} missing values of single places are filled by linear interpolation")
    frames, people = {}, land["population"].to_numpy() / land["population"].sum()
    sources: dict[str, dict[int, Values]] = {name: {} for name in GENERATION}
    for year, (values, _) in answers["land"].items():
        sun = conversion.sunshine(all_hours(year), land, values[LIGHT], values[AIR])
        sources["pv"][year], sources["wind_onshore"][year] = sun.output, values[WIND]
        means = {"temperature": values[AIR], "irradiance": values[LIGHT]}
        means["diffuse_irradiance"] = sun.diffuse
        columns = dict.fromkeys(GENERATION, 0.0) | {name: v @ people for name, v in means.items()}
        frames[year] = pd.DataFrame(columns, index=all_hours(year))
    sources["wind_offshore"] = {year: each.values[WIND] for year, each in answers["sea"].items()}
    for name, by_year in sources.items():
        if not by_year:
            notes.append(f"{name} is 0, as no place lies at sea")
            continue
        weights = (sea if name in AT_SEA else land)[name].to_numpy()
        level = _level(country, name, np.vstack([by_year[y] for y in LEVEL_YEARS]), weights, notes)
        for year, source in by_year.items():
            frames[year][name] = conversion.capacity_factor(name, source, weights, level)
    return frames


def _level(country: Country, name: str, source: Values, weights: Values, notes: list[str]) -> float:
    usual, published = conversion.usual_level(name), country.full_load_hours.get(name)
    if published is None:
        notes.append(f"{name}: the level is an estimate, with Germany's losses")
        return usual
    aim = f"{country.name}'s {published:.0f} full-load hours of {span_of(LEVEL_YEARS)}"
    level = conversion.level_for(
        published, partial(conversion.capacity_factor, name, source, weights)
    )
    if level is None:
        notes.append(f"Warning: {name} cannot give {aim} at these places; it has Germany's losses")
        return usual
    scaled = "output" if name == "pv" else "wind speed"
    notes.append(f"{name}: the {scaled} is multiplied by {level:.2f}, which gives {aim}")
    return level


def _add_load(
    country: Country,
    frames: dict[int, pd.DataFrame],
    charts: Mapping[int, pd.DataFrame],
    wanted: Sequence[int],
    max_gap: int,
    notes: list[str],
) -> None:
    measured = []
    for year, chart in charts.items():
        missing = chart["load"].isna()
        is_short = missing.groupby((~missing).cumsum()).transform("sum") <= max_gap
        load = chart["load"].interpolate(limit_direction="both").where(~missing | is_short)
        load = completed_load(load, [], notes if year in wanted else [])
        if load.notna().all():
            frames[year] = frames[year].assign(load=load, **{MODELLED_LOAD_MARKER: 0})
            measured.append(year)
    notes += _agreement(frames, charts)
    if not (lacking := [year for year in wanted if year not in measured]):
        return
    if not (basis := [year for year in LOAD_YEARS if year in measured] or measured):
        raise InputError(
            f"Energy-Charts has no whole year of load for {country.name} in {span_of(charts)}"
            if charts
            else f"Energy-Charts has no load for {country.name}",
            "fetch with --no-load, and add a load of your own with `remod weather import`",
        )
    modelled = load_model(country, [frames[year] for year in basis])
    misses = np.concatenate([modelled(frames[year]) / frames[year]["load"] - 1 for year in basis])
    for year in lacking:
        frames[year] = frames[year].assign(load=modelled(frames[year]), **{MODELLED_LOAD_MARKER: 1})
    notes.append(
        f"the load of {span_of(lacking)} is modelled from calendar and temperature, for the "
        f"consumers of {span_of(basis)}, whose hours it misses by {np.abs(misses).mean():.1%} on "
        f"average; the column {MODELLED_LOAD_MARKER} marks it"
    )


def _agreement(frames: Mapping[int, pd.DataFrame], charts: Mapping[int, pd.DataFrame]) -> list[str]:
    """How the capacity factors follow the measured generation, year by year as fleets grow."""
    notes = []
    for name in GENERATION:
        found = {
            year: frames[year][name].corr(chart[name])
            for year, chart in charts.items()
            if chart[name].count() > len(chart) / 2 and chart[name].std() * frames[year][name].std()
        }
        if found:
            notes.append(
                f"{name}: hourly correlation with the measured generation of {span_of(found)} is "
                f"{min(found.values()):.3f} to {max(found.values()):.3f}"
            )
    return notes

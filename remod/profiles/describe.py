"""What a weather file holds, year by year, and what looks wrong in it."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.files.tables import read_table
from remod.profiles import HOURS_PER_YEAR, split_column
from remod.profiles.plausibility import implausible_values
from remod.profiles.solar import sun_position
from remod.profiles.weather import (
    CAPACITY_FACTORS,
    MAX_WEATHER_BYTES,
    RANGES,
    SYNTHETIC_MARKER,
    Weather,
    hour_label,
    hours_of_year,
    is_leap_day,
    is_marked_synthetic,
    read_hours,
)

LULL_MIX = {"pv": 0.5, "wind_onshore": 0.35, "wind_offshore": 0.15}
"""Shares of installed capacity in the fleet whose lulls are measured."""
LULL_DAYS = (2, 7, 14)
HEATING_LIMIT = 15.0
GERMANY = (51.2, 10.4)
_NIGHT = np.sin(np.radians(-12))  # so low that the sun is down in all of a country, all hour
_NOON_TOLERANCE_HOURS = 0.6
_LOAD_STEP = 0.07


@dataclass(frozen=True, eq=False)
class WeatherDescription:
    """One row of figures per year, and warnings about the values."""

    years: pd.DataFrame
    warnings: tuple[str, ...]
    synthetic: bool


def describe_weather(
    weather: Weather | str | os.PathLike[str],
    *,
    latitude: float = GERMANY[0],
    longitude: float = GERMANY[1],
) -> WeatherDescription:
    """Describe weather years, or a file even if it is partial or would be refused for a run.

    The place, in degrees north and east, tells when the sun should shine.
    """
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(
            f"found latitude {latitude:g} and longitude {longitude:g}; expected degrees north "
            "from -90 to 90 and east from -180 to 180"
        )
    if isinstance(weather, Weather):
        hours, synthetic = pd.concat(weather.years.values()), weather.synthetic
        warnings: list[str] = []
    else:
        hours, synthetic, warnings = _read_leniently(Path(weather))
    by_year = dict(list(hours.groupby(pd.DatetimeIndex(hours.index).year)))
    figures = {year: _figures(rows, int(str(year))) for year, rows in by_year.items()}
    years = pd.DataFrame.from_dict(figures, orient="index").rename_axis("year")
    for name in hours.columns:
        warnings += _column_warnings(name, hours[name])
    for name in hours.columns.intersection(["pv", "irradiance"]):
        warnings += _sun_warnings(name, hours[name].dropna(), latitude, longitude)
    warnings += [*implausible_values(hours), *_year_warnings(years)]
    return WeatherDescription(years, tuple(warnings), synthetic)


def _read_leniently(path: Path) -> tuple[pd.DataFrame, bool, list[str]]:
    table = read_table(path, ["time"], max_bytes=MAX_WEATHER_BYTES)
    times = read_hours(table)
    columns, warnings = {}, []
    for name in table.frame.columns.drop(["time", SYNTHETIC_MARKER], errors="ignore"):
        series, _ = split_column(name)
        try:
            columns[name] = table.numbers(
                name, allow_empty=True, unit="-" if series in CAPACITY_FACTORS else None
            )
        except InputError as error:
            if series in RANGES:
                raise
            warnings.append(f"the column '{name}' is left out: {error.faults[0]}")
    repeated = times.duplicated()
    if repeated.any():
        warnings.append(
            f"{repeated.sum()} hours occur twice, the first at {hour_label(times[repeated][0])}: "
            "is this local time? `remod weather import --timezone` converts it"
        )
    hours = pd.DataFrame(columns, index=times)[~repeated & ~is_leap_day(times)].sort_index()
    if hours.empty:
        raise InputError(f"{path}: no numbers to describe; expected columns such as pv and load")
    return hours, is_marked_synthetic(table), warnings


def _figures(rows: pd.DataFrame, year: int) -> dict[str, object]:
    figures: dict[str, object] = {"hours": len(rows)}
    rows = rows.dropna(axis="columns", how="all").reindex(hours_of_year(year))
    for name in CAPACITY_FACTORS:
        if name in rows:
            figures[f"{name}_full_load_hours"] = rows[name].sum()
    if "irradiance" in rows:
        figures["irradiance_kwh_per_m2"] = rows["irradiance"].sum() / 1e3
    if "load" in rows:
        figures["load_twh"] = rows["load"].sum() / 1e6
        figures["peak_load_gw"] = rows["load"].max() / 1e3
    if "temperature" in rows:
        days = pd.Series(rows["temperature"].to_numpy().reshape(-1, 24).mean(axis=1))
        figures["mean_temperature_c"] = rows["temperature"].mean()
        figures["coldest_day_c"] = days.min()
        figures["heating_degree_days"] = (HEATING_LIMIT - days).clip(lower=0).sum()
    if shares := {name: share for name, share in LULL_MIX.items() if name in rows}:
        mix = rows[list(shares)].dot(pd.Series(shares)) / sum(shares.values())
        for length in LULL_DAYS:
            means = mix.rolling(24 * length).mean().shift(1 - 24 * length).dropna()
            with suppress(ValueError):  # the file is shorter than the lull
                figures[f"lull_{length}_days_start"] = f"{means.idxmin():%Y-%m-%d}"
                figures[f"lull_{length}_days_capacity_factor"] = means.min()
    return figures


def _column_warnings(name: str, series: "pd.Series[float]") -> Iterator[str]:
    if len(empty := series.index[series.isna()]):
        yield f"{name} is empty in {len(empty)} hours, the first at {hour_label(empty[0])}"
    if (limits := RANGES.get(split_column(name)[0])) is None:
        return
    low, high, expected = limits
    if len(outside := series[(series < low) | (series > high)]):
        yield (
            f"{name} is out of range in {len(outside)} hours, such as {outside.iloc[0]:g} at "
            f"{hour_label(outside.index[0])}; expected {expected}"
        )


def _sun_warnings(
    name: str, series: "pd.Series[float]", latitude: float, longitude: float
) -> Iterator[str]:
    if not series.sum() > 0:
        return
    times = pd.DatetimeIndex(series.index)
    height = sun_position(times, latitude, longitude).up
    place = f"at {latitude:g}° N, {longitude:g}° E"
    if len(lit := times[(height < _NIGHT) & (series > 0.02 * series.max())]):
        yield (
            f"{name} shows sun at night in {len(lit)} hours, the first at {hour_label(lit[0])} "
            f"({place}): check the time zone, or give --latitude and --longitude"
        )
    turn = np.exp(2j * np.pi * times.hour.to_numpy() / 24)
    summer = (times.month >= 4) & (times.month <= 9)
    lateness = {}
    for season, part in (("summer", summer), ("winter", ~summer)):
        found, due = series[part] @ turn[part], np.maximum(height[part], 0) @ turn[part]
        if part.sum() >= 7 * 24 and found and due:
            lateness[season] = np.angle(found / due) * 24 / (2 * np.pi)
    if any(abs(hours) > _NOON_TOLERANCE_HOURS for hours in lateness.values()):
        shifts = " and ".join(f"{hours:+.1f} h in {season}" for season, hours in lateness.items())
        yield (
            f"{name} is off the sun's noon {place} by {shifts}: times must be in UTC and mark "
            "the start of the hour"
        )


def _year_warnings(years: pd.DataFrame) -> Iterator[str]:
    for year, count in years["hours"][years["hours"] < HOURS_PER_YEAR].items():
        yield f"{year} has only {count} of {HOURS_PER_YEAR} hours; a run needs whole years"
    if "load_twh" in years:
        load = years["load_twh"][years["hours"] == HOURS_PER_YEAR]
        for before, after in zip(load.index, load.index[1:], strict=False):
            if abs(load[after] - load[before]) > _LOAD_STEP * load[before] > 0:
                change = load[after] / load[before] - 1
                yield f"load changes by {change:+.0%} from {before} to {after}: a new statistic?"

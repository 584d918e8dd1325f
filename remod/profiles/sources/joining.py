"""Series from several files as one table of hours: checked, and with short gaps filled."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.profiles.sources.reading import Download
from remod.profiles.weather import CAPACITY_FACTORS, RANGES, hour_label, hours_of_year, is_leap_day

_HOUR = pd.Timedelta(hours=1)
_NOISE = {
    **dict.fromkeys(CAPACITY_FACTORS, 0.02),
    "irradiance": 10.0,
    "diffuse_irradiance": 10.0,
}
"""How far a measurement may stray beyond its range and be set to the limit."""
_MOST_REPLACED_HOURS = 14 * 24  # of load in a year
_LARGEST_OFFSET = 14  # hours between any clock and UTC


def join(downloads: Sequence[Download], max_gap: int) -> tuple[pd.DataFrame, list[str]]:
    """All series side by side, NaN where one has no value, and notes."""
    found = dict.fromkeys(name for download in downloads for name in download.series)
    columns, notes, faults = {}, list[str](), list[str]()
    for name in [*(name for name in RANGES if name in found), *sorted(found.keys() - RANGES)]:
        holders = [download for download in downloads if name in download.series]
        try:
            series = _within_range(_merged(name, holders), name, holders, notes)
            columns[name] = _filled(series, name, max_gap, notes)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return pd.concat(columns, axis="columns", sort=True).rename_axis("time"), notes


def shortfalls(hours: pd.DataFrame, year: int) -> list[str]:
    """What keeps a year from being whole, for each column."""
    missing = hours.reindex(hours_of_year(year)).isna()
    return [
        f"{name} lacks {gaps.sum()} hours of {year}, the first at {hour_label(gaps.idxmax())}"  # type: ignore[arg-type]
        for name, gaps in missing.items()
        if gaps.any()
    ]


def only_years(hours: pd.DataFrame, years: Sequence[int]) -> pd.DataFrame:
    """Some whole years. A leap day stays if it is complete."""
    times = pd.DatetimeIndex(hours.index)
    keep = times.year.isin(years)
    leap = is_leap_day(times)
    for year in years:
        day = leap & (times.year == year)
        if len(hours[day].dropna()) < 24:
            keep &= ~day
    return hours[keep]


def without_overhang(hours: pd.DataFrame) -> pd.DataFrame:
    """Drop the few hours by which a year on the local clock reaches into another in UTC."""
    years = pd.DatetimeIndex(hours.index).year
    counts = years.value_counts()
    return hours[~years.isin(counts.index[counts <= _LARGEST_OFFSET])]


def completed_load(
    load: "pd.Series[float]", forecasts: list["pd.Series[float]"], notes: list[str]
) -> "pd.Series[float]":
    """Fill the gaps that are too long for a straight line, which would run through a night."""
    years = pd.DatetimeIndex(load.index).year
    may_fill = load.isna().groupby(years).transform("sum") <= _MOST_REPLACED_HOURS
    stand_ins = [("the day-ahead forecast", forecast) for forecast in forecasts]
    stand_ins.append(("the week before", load.shift(7, freq="D")))
    stand_ins.append(("the week after", load.shift(-7, freq="D")))
    for origin, series in stand_ins:
        values = series.reindex(load.index)
        if len(taken := values[load.isna() & may_fill & (values > 0)]):
            first = hour_label(taken.index[0])
            notes.append(f"load: {len(taken)} hours are taken from {origin}, the first at {first}")
            load = load.fillna(taken)
    return load


def _merged(name: str, holders: Sequence[Download]) -> "pd.Series[float]":
    merged = holders[0].series[name]
    for place, download in enumerate(holders[1:], start=1):
        series = download.series[name]
        shared = merged.index.intersection(series.index)
        if len(clash := shared[~np.isclose(merged[shared], series[shared], rtol=1e-4)]):
            other = next(d for d in holders[:place] if clash[0] in d.series[name].index)
            raise InputError(
                f"{other.path} and {download.path} disagree on {name} at {hour_label(clash[0])} "
                f"({merged[clash[0]]:g} and {series[clash[0]]:g}); choose one as in "
                f"--column {name.removesuffix('_mw')}={download.path.name}:HEADER"
            )
        merged = merged.combine_first(series)
    if merged.empty:
        raise InputError(f"{holders[0].path}: {name} has no hour that is at least half covered")
    return merged


def _within_range(
    series: "pd.Series[float]", name: str, holders: Sequence[Download], notes: list[str]
) -> "pd.Series[float]":
    if name not in RANGES:
        return series
    low, high, expected = RANGES[name]
    clipped = series.clip(low, high)
    excess = (series - clipped).abs()
    if len(wrong := series[excess > _NOISE.get(name, 0)]):
        hour = wrong.index[0]
        holder = next(d for d in holders if hour in d.series[name].index)
        capacity = f"its capacity as in --capacity {name}=40GW"
        cause = f"expected {expected}. Give its unit with --unit {name}=UNIT"
        cause += f", or {capacity}" * (name in CAPACITY_FACTORS)
        if name in holder.capacities and wrong.iloc[0] > high:
            cause = f"generation exceeds the {holder.capacities[name]}. Give {capacity}"
        raise InputError(
            f"{holder.path}: {name} is {wrong.iloc[0]:g} at {hour_label(hour)}, and out of range "
            f"in {len(wrong)} hours; {cause}"
        )
    if count := int((excess > 0).sum()):
        notes.append(f"{name}: {count} hours just outside {low:g} to {high:g} are set to the limit")
    return clipped


def _filled(
    series: "pd.Series[float]", name: str, max_gap: int, notes: list[str]
) -> "pd.Series[float]":
    """Interpolate gaps of up to `max_gap` hours; hold the last value to complete a year."""
    times = pd.DatetimeIndex(series.index)
    added = []
    gaps = (times[1:] - times[:-1]) // _HOUR - 1
    for at in np.flatnonzero((gaps > 0) & (gaps <= max_gap)).tolist():
        added += [times[at] + step * _HOUR for step in range(1, gaps[at] + 1)]
    if added:
        notes.append(
            f"{name}: {len(added)} hours in gaps of up to {max_gap} are filled by linear "
            f"interpolation, the first at {hour_label(added[0])}"
        )
        series = series.reindex(times.union(pd.DatetimeIndex(added))).interpolate()
    for year in times.year.unique():
        whole = hours_of_year(year)
        missing = whole[~whole.isin(series.index)]
        edges = whole[:max_gap].union(whole[len(whole) - max_gap :])
        if len(missing) and missing.isin(edges).all():
            series = series.reindex(series.index.union(missing), method="nearest")
            notes.append(
                f"{name}: {len(missing)} hours at the edge of {year} are filled with the nearest "
                f"value, the first at {hour_label(missing[0])}"
            )
    return series

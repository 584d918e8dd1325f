"""Values that are within their range, but hardly true."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from remod.files.times import hour_label
from remod.profiles import HOURS_PER_YEAR, split_column

_SOLAR = ("pv", "irradiance", "diffuse_irradiance")
# Per series: the least and the greatest mean of a year at any likely place, and the most by which
# one hour stands out from both its neighbours. The load's depend on the size of the country.
_USUAL = {
    "pv": (0.04, 0.36, 0.6),
    "wind_onshore": (0.05, 0.65, 0.55),
    "wind_offshore": (0.1, 0.72, 0.55),
    "neighbours": (0.03, 0.72, 0.5),
    "run_of_river": (0.1, 0.95, 0.3),
    "temperature": (-15.0, 32.0, 8.0),
    "irradiance": (50.0, 330.0, 650.0),
    "diffuse_irradiance": (15.0, 170.0, 550.0),
}
_STUCK_HOURS, _RESTING_HOURS, _DROPOUT_HOURS = 48, 72, 6
_LOAD_MW = (200, 2e6)  # the peak of a small country, and more than that of any
_LOAD_BAND = (0.35, 2.0)  # of the median of the week around
_LOAD_JUMP, _TEMPERATURE_JUMP = 1.5, 14.0  # from one hour to the next: a factor, and kelvin
_NOON_LAG_HOURS = 0.8
_PLACES_SHOWN = 5


def implausible_values(hours: pd.DataFrame) -> list[str]:
    """Warnings about sorted hours in UTC, wherever on earth they are from."""
    warnings: list[str] = []
    for name in hours.columns.intersection([*_USUAL, "load"]):
        if len(series := hours[name].dropna()):
            warnings += [*_level(name, series), *_stuck(name, series), *_leaps(name, series)]
    for column in hours.columns:
        warnings += _regional(column, hours)
    warnings += _daylight(hours)
    if {"irradiance", "diffuse_irradiance"} <= set(hours.columns):
        above = hours.index[hours["diffuse_irradiance"] > hours["irradiance"] + 10]
        if len(above):
            warnings.append(
                f"diffuse_irradiance exceeds irradiance in {len(above)} hours, the first at "
                f"{hour_label(above[0])}; irradiance is the sum of direct and diffuse"
            )
    return warnings


def _regional(column: str, hours: pd.DataFrame) -> Iterator[str]:
    """A region may be small or calm, and change faster than a country, so less is asked of it."""
    name, region = split_column(column)
    if not region or not len(series := hours[column].dropna()):
        return
    found = list[str]()
    if name in _USUAL and series.any():  # zeros stand for what a region does not have
        found += _level(name, series)
    if name in (*_USUAL, "load"):
        found += _stuck(name, series if name in ("temperature", "load") else series[series != 0])
    yield from (column + warning.removeprefix(name) for warning in found)
    if name in ("pv", "irradiance") and name in hours:
        turn = np.exp(2j * np.pi * pd.DatetimeIndex(hours.index).hour.to_numpy() / 24)
        own, national = (hours[c].fillna(0).to_numpy() @ turn for c in (column, name))
        if abs(lag := np.angle(own * np.conj(national)) * 12 / np.pi) > _NOON_LAG_HOURS:
            yield (
                f"the noon of {column} is {abs(lag):.1f} h {'after' if lag > 0 else 'before'} "
                f"that of {name}: unless it lies that far {'west' if lag > 0 else 'east'}, check "
                "that both are in UTC"
            )


def _level(name: str, series: "pd.Series[float]") -> Iterator[str]:
    peak = series.max()
    if name == "load" and peak < _LOAD_MW[0]:
        yield f"load peaks at only {peak:g} MW: is it in GW?"
    elif name == "load" and series.median() > _LOAD_MW[1]:
        yield f"load is about {series.median():.0f} MW, more than any country's: is it in kW?"
    elif name.endswith("irradiance") and 0 < peak < 2:
        yield f"{name} peaks at only {peak:g} W/m²: is it in kW/m²?"
    elif name == "temperature" and len(series) > 0.9 * HOURS_PER_YEAR and np.ptp(series) < 8:
        yield f"temperature spans only {series.min():g} to {peak:g} °C: check its unit"
    elif name in _USUAL and (peak or name != "wind_offshore"):  # some countries have no sea
        low, high, _ = _USUAL[name]
        years = series.groupby(pd.DatetimeIndex(series.index).year)
        means = years.mean()[years.size() > 0.9 * HOURS_PER_YEAR]
        if len(odd := means[~means.between(low, high)]):
            yield (
                f"{name} averages {odd.iloc[0]:.3g} in {', '.join(map(str, odd.index))}, where "
                f"{low:g} to {high:g} is usual: check its unit, and that it is the right column"
            )


def _run_lengths(series: "pd.Series[float]") -> "pd.Series[int]":
    return series.groupby((series != series.shift()).cumsum()).transform("size")


def _stuck(name: str, series: "pd.Series[float]") -> Iterator[str]:
    runs = _run_lengths(series)
    may_rest = (series == 0) & (name != "load") & ((runs < _RESTING_HOURS) | (series.max() == 0))
    if len(stuck := series[(runs >= _STUCK_HOURS) & ~may_rest]):
        yield (
            f"{name} stays at {stuck.iloc[0]:g} for {runs[stuck.index[0]]} hours from "
            f"{hour_label(stuck.index[0])}: is this a filled gap?"
        )


def _leaps(name: str, series: "pd.Series[float]") -> Iterator[str]:
    before, after = (series.shift(n, freq="h").reindex(series.index) for n in (1, -1))
    if name == "load":
        usual = series.rolling(169, center=True, min_periods=1).median()
        odd = ~(series / usual).between(*_LOAD_BAND) & (usual > 0)
        jumps = (series > _LOAD_JUMP * before) | (before > _LOAD_JUMP * series)
    else:
        rise, fall = series - before, series - after
        spike = _USUAL[name][2]
        odd = (rise * fall > 0) & (np.minimum(rise.abs(), fall.abs()) > spike)
        jumps = (rise.abs() > _TEMPERATURE_JUMP) & (name == "temperature")
        rest = series.where(series != 0)  # zeros between high values stand for a gap
        is_sudden = np.minimum(rest.ffill(), rest.bfill()) > 0.25 * max(series.max(), spike)
        is_night = (_run_lengths(series) > _DROPOUT_HOURS) & (name in _SOLAR)
        odd |= (series == 0) & is_sudden & ~is_night
    odd |= jumps & ~odd.shift(fill_value=False)
    if len(starts := series[odd & ~odd.shift(fill_value=False)]):
        shown = starts[:_PLACES_SHOWN]
        places = [f"{x:g} at {hour_label(at)}" for at, x in zip(shown.index, shown, strict=True)]
        yield (
            f"{name} leaps away from the hours around it in {odd.sum()} hours: "
            f"{', '.join(places)}{' and more' * (len(starts) > len(shown))}. If these are faults, "
            "empty their cells, and `remod weather import` fills them"
        )


def _daylight(hours: pd.DataFrame) -> Iterator[str]:
    """The place is not known, so each series is held against its own noon and the other's."""
    times = pd.DatetimeIndex(hours.index)
    turn = np.exp(2j * np.pi * times.hour.to_numpy() / 24)
    noons = {}
    for name in hours.columns.intersection(["pv", "irradiance"]):
        series = hours[name]
        if series.count() >= 7 * 24 and series.max() > 0:
            noons[name] = series.fillna(0).to_numpy() @ turn
            is_midnight = np.abs(np.angle(turn * np.conj(noons[name]))) > np.pi * 10 / 12
            if len(lit := times[is_midnight & (series > 0.1 * series.max())]):
                yield (
                    f"{name} shows sun around its own midnight in {len(lit)} hours, the first at "
                    f"{hour_label(lit[0])}: is it the right column, and on one clock throughout?"
                )
    if len(noons) == 2:
        lag = np.angle(noons["pv"] * np.conj(noons["irradiance"])) * 12 / np.pi
        if abs(lag) > _NOON_LAG_HOURS:
            yield (
                f"the noon of pv is {abs(lag):.1f} h {'after' if lag > 0 else 'before'} that of "
                "irradiance: both must be in UTC, and mark the start of the hour"
            )

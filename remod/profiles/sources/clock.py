"""From a file's clock and time step to hours in UTC."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remod.errors import InputError
from remod.profiles.sources.units import Values

_HOUR = 3600
_STEADY_ROWS = 24  # this many equal steps in a row are a resolution, and not gaps
_OFFSET = re.compile(r"(?:utc|gmt)?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?")


def parse_zone(name: str) -> tzinfo:
    """A zone such as Europe/Berlin or UTC, or a fixed offset such as UTC+1."""
    wanted = name.strip().lower()
    if offset := _OFFSET.fullmatch(wanted):
        shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(shift if offset[1] == "+" else -shift)
    for known in available_timezones():
        if known.lower() == wanted:
            return ZoneInfo(known)
    raise InputError(
        f"--timezone: unknown zone '{name}'; expected a name such as Europe/Berlin or UTC, "
        "or UTC+1 for a clock without summer time"
    )


def localise(
    clock: pd.DatetimeIndex, zone: tzinfo, mark_end: bool
) -> tuple[pd.DatetimeIndex, NDArray[np.bool_], list[str]]:
    """Clock times in UTC, the rows that the zone skips, and notes. NaT marks rows without a place.

    The hour that autumn repeats is told apart by the order of the rows.
    """
    step = np.median(np.diff(_seconds(clock)))
    # The end of the step before the clock changes is written by the old clock or by the new.
    lag = pd.Timedelta(seconds=abs(step))
    if not mark_end or _misfits(clock - lag, zone) >= _misfits(clock, zone):
        lag = pd.Timedelta(0)
    clock = clock - lag
    earlier = ~clock.duplicated(keep="last" if step < 0 else "first")
    times = clock.tz_localize(zone, ambiguous=earlier, nonexistent="NaT")
    twofold = clock.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
    lone = twofold & ~clock.duplicated(keep=False)
    notes = []
    if (twofold & ~lone).any():
        notes.append("the hour that autumn repeats is read as summer time, then as winter time")
    if lone.any():
        notes.append(
            f"{clock[lone][0]:%Y-%m-%d %H:%M} occurs once, but twice on the clock: "
            f"{lone.sum()} such rows are treated as gaps"
        )
    ordered = clock.sort_values()
    leaps = ordered[:-1][np.diff(_seconds(ordered)) == _HOUR + abs(step)]
    springs = leaps[(leaps.month == 3) & (leaps.day_of_week == 6) & (leaps.hour <= 2)]
    if len(springs) and zone.utcoffset(None) is not None:
        notes.append(
            f"Warning: the hour after {springs[0]:%Y-%m-%d %H:%M} is missing, as on a clock with "
            "summer time; if it has one, name its zone, as in --timezone Europe/Berlin"
        )
    return (
        pd.DatetimeIndex(times.where(~lone)).tz_convert("UTC") + lag,
        np.asarray(times.isna()),
        notes,
    )


def skipped_hour_advice(zone: tzinfo, year: int) -> str:
    """The two reasons for values at a time that does not exist, each with its way out."""
    winter = min(
        datetime(year, month, 1, tzinfo=zone).utcoffset() or timedelta() for month in (1, 7)
    )
    return (
        f"clocks in {zone} skip this time. If the file keeps summer time and only fills this hour, "
        f"give --drop-skipped-hour; if it keeps winter time all year, --timezone {timezone(winter)}"
    )


def _misfits(clock: pd.DatetimeIndex, zone: tzinfo) -> int:
    """The rows at a change of the clock, less those that occur twice as they should."""
    at_change = clock.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna()
    return int((at_change != clock.duplicated(keep=False)).sum())


def step_hours(times: pd.DatetimeIndex, where: str) -> Values:
    """How long each of the sorted rows lasts. The resolution may change within a file."""
    steps = np.diff(_seconds(times))
    lengths, counts = np.unique(steps, return_counts=True)
    usual = lengths[counts.argmax()]
    if usual > _HOUR:
        raise InputError(
            f"{where}: the rows are {usual / _HOUR:g} hours apart; expected an hour or less"
        )
    run_starts = np.flatnonzero(np.diff(steps, prepend=0))
    steady = steps[run_starts[np.diff(run_starts, append=len(steps)) >= _STEADY_ROWS]]
    resolutions = np.union1d(steady[steady <= _HOUR], [usual])
    room = np.minimum(np.append(steps, steps[-1]), np.insert(steps, 0, steps[0]))
    fitting = np.maximum(np.searchsorted(resolutions, room, side="right") - 1, 0)
    return np.asarray(resolutions[fitting] / _HOUR, dtype=np.float64)


def hourly_means(
    values: Values, starts: pd.DatetimeIndex, lengths: Values
) -> tuple["pd.Series[float]", int]:
    """Means over the hours that are at least half covered, and how many are not covered in full.

    A row that straddles two hours counts towards each by its overlap.
    """
    known = ~np.isnan(values)
    hour, into = np.divmod(_seconds(starts)[known], _HOUR)
    inside = np.minimum(lengths[known], 1 - into / _HOUR)
    weights = np.concatenate([inside, lengths[known] - inside])
    hours, slot = np.unique(np.concatenate([hour, hour + 1]), return_inverse=True)
    cover = np.bincount(slot, weights)
    total = np.bincount(slot, weights * np.tile(values[known], 2))
    enough = cover > 0.499
    index = pd.DatetimeIndex((hours[enough] * _HOUR).astype("datetime64[s]"), tz="UTC", name="time")
    return pd.Series(total[enough] / cover[enough], index), int((cover[enough] < 0.95).sum())


def _seconds(times: pd.DatetimeIndex) -> NDArray[np.int64]:
    return times.tz_localize(None).to_numpy("datetime64[s]").astype(np.int64)

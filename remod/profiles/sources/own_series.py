"""A series of the user's own, such as a tariff: its numbers as they are, by the hour."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from remod.errors import InputError, suggest
from remod.files.numbers import parse_number
from remod.files.tables import Table, column_name, read_series, read_table
from remod.profiles import HOURS_PER_YEAR
from remod.profiles.sources.choices import Choices
from remod.profiles.sources.clock import hourly_means, parse_zone
from remod.profiles.sources.importing import DEFAULT_MAX_GAP
from remod.profiles.sources.joining import join, shortfalls, without_overhang
from remod.profiles.sources.providers import UNKNOWN, Layout
from remod.profiles.sources.reading import Download
from remod.profiles.sources.stamps import time_columns
from remod.profiles.sources.timeline import read_timeline
from remod.profiles.sources.units import Values, split_unit
from remod.profiles.weather import MAX_WEATHER_BYTES, hours_of_year, is_leap_day, write_hours

_ANY_YEAR, _ANY_LEAP_YEAR = 2015, 2016


@dataclass(frozen=True, eq=False)
class OwnSeries:
    """8760 values in UTC for each year. A lone year stands for all."""

    years: dict[int, Values]
    notes: tuple[str, ...] = ()

    def of(self, year: int) -> Values | None:
        return next(iter(self.years.values())) if len(self.years) == 1 else self.years.get(year)

    @property
    def sha256(self) -> str:
        by_year = (np.append(values + 0.0, year) for year, values in self.years.items())
        return hashlib.sha256(np.concatenate([*by_year]).astype("<f8").tobytes()).hexdigest()

    def write(self, path: Path) -> None:
        """So that `read_own_series` reads it back exactly."""
        parts = (pd.Series(values, hours_of_year(year)) for year, values in self.years.items())
        write_hours(pd.concat(parts).to_frame("value"), path)


def read_own_series(name: str, path: Path, column: str | None, timezone: str | None) -> OwnSeries:
    """From rows with times, or from a row for each hour of one year."""
    timed, _ = read_series(path, max_bytes=MAX_WEATHER_BYTES, keep=lambda _: True)
    if len(timed) > 1:
        raise InputError(f"{path}: several sheets hold a series; name one, as in {timed[0].path}")
    table = timed[0] if timed else read_table(path, [column] if column else ())
    stamps = time_columns(table) if timed else ()
    values = table.numbers(_column(table, stamps, name, column), allow_empty=bool(timed))
    if timed:
        layout = Layout(UNKNOWN, table, presumed_zone="UTC")
        choices = Choices(zone=parse_zone(timezone) if timezone else None)
        timeline = read_timeline(layout, stamps, choices, pd.DataFrame({name: values}))
        starts = timeline.starts(stamps[0])
        series, _ = hourly_means(values[timeline.rows], starts, timeline.lengths)
        notes = [note for note in timeline.notes if note.startswith("Warning")]
    else:
        series = _by_position(table, values, timezone)
        untimed = "no column holds times, so the rows are taken as the hours from 1 January"
        notes = [untimed] * (len(table.frame.columns) > 1)
    hours, filling = join([Download(path, False, [], {name: series})], DEFAULT_MAX_GAP)
    kept = without_overhang(hours)
    years = sorted({*pd.DatetimeIndex((kept if len(kept) else hours).index).year})
    if faults := [f"{path}: {fault}" for year in years for fault in shortfalls(hours, year)]:
        raise InputError(*faults, f"{path}: whole years would do")
    by_year = {year: hours[name].loc[hours_of_year(year)].to_numpy() for year in years}
    notes += [note for note in filling if "gaps" in note]
    return OwnSeries(by_year, tuple(f"{path}: {note}" for note in notes))


def _column(table: Table, stamps: tuple[str, ...], name: str, column: str | None) -> str:
    headers = [header for header in table.frame.columns if header not in stamps]
    wanted = column_name(column or name)
    if named := [header for header in headers if wanted in (header, split_unit(header)[0])]:
        return named[0]
    if column:
        raise InputError(f"{table.path}: has no column '{column}'; {suggest(wanted, headers)}")
    if not np.isnan([parse_number(header, ".") for header in headers]).all():
        raise InputError(f"{table.path}: has no header; a first line that says {name} would do")
    if len(headers) != 1:
        raise InputError(
            f"{table.path}: has the columns {', '.join(headers[:20]) or 'of time alone'}; choose "
            f"one as in series.{name}: {{file: {table.path.name}, column: HEADER}}"
        )
    return headers[0]


def _by_position(table: Table, values: Values, timezone: str | None) -> "pd.Series[float]":
    """From midnight of 1 January, on that day's clock throughout."""
    if len(values) not in (HOURS_PER_YEAR, HOURS_PER_YEAR + 24):
        raise InputError(
            f"{table.path}: has {len(values)} values and no times; {HOURS_PER_YEAR} below a "
            "header would do, or a column of times"
        )
    if len(values) > HOURS_PER_YEAR:
        values = values[
            ~is_leap_day(pd.date_range(f"{_ANY_LEAP_YEAR}", periods=len(values), freq="h"))
        ]
    hours = hours_of_year(_ANY_YEAR)
    ahead = hours[0].tz_convert(parse_zone(timezone or "UTC")).utcoffset()
    return pd.Series(np.roll(values, -round(ahead.total_seconds() / 3600) if ahead else 0), hours)

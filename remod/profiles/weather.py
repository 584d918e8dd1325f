"""Weather years, and the file that holds them."""

import hashlib
import logging
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remod.errors import InputError
from remod.files.atomic import write_csv
from remod.files.tables import Table, column_name, read_table
from remod.files.times import hour_label as hour_label
from remod.files.times import read_times
from remod.profiles import HOURS_PER_YEAR, split_column
from remod.profiles.plausibility import implausible_values

log = logging.getLogger(__name__)
MAX_WEATHER_BYTES = 200_000_000
CAPACITY_FACTORS = ("pv", "wind_onshore", "wind_offshore", "neighbours", "run_of_river")
STANDARD_COLUMNS = (
    "pv",
    "wind_onshore",
    "wind_offshore",
    "temperature",
    "irradiance",
    "diffuse_irradiance",
    "load",
)
RANGES = {
    **dict.fromkeys(CAPACITY_FACTORS, (0.0, 1.0, "a capacity factor from 0 to 1, not percent")),
    "temperature": (-90.0, 60.0, "-90 to 60 °C, not kelvin or Fahrenheit"),
    "irradiance": (0.0, 1500.0, "0 to 1500 W/m²"),
    "diffuse_irradiance": (0.0, 1500.0, "0 to 1500 W/m²"),
    "load": (0.0, 1e7, "0 to 10 million MW"),
}
"""Per column: the least and the greatest possible value, and both in words."""
SYNTHETIC_MARKER = "synthetic"
MODELLED_LOAD_MARKER = "load_modelled"


@dataclass(frozen=True, eq=False)
class Weather:
    """Whole years of hourly inputs: per year, 8760 float64 rows on `hours_of_year`."""

    years: Mapping[int, pd.DataFrame]
    origin: str
    synthetic: bool = False
    notes: tuple[str, ...] = ()

    @property
    def sha256(self) -> str:
        """A hash of the years, column names and values, whatever file they came from."""
        digest = hashlib.sha256()
        for year, frame in sorted(self.years.items()):
            for column in sorted(frame.columns):
                digest.update(f"{year}:{column}\n".encode())
                digest.update((frame[column].to_numpy("<f8") + 0.0).tobytes())  # -0.0 is 0.0
        return digest.hexdigest()


def all_hours(year: int) -> pd.DatetimeIndex:
    """The starts of a year's hours in UTC, 29 February included."""
    return pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", tz="UTC", name="time")


def hours_of_year(year: int) -> pd.DatetimeIndex:
    """The starts of a year's 8760 hours in UTC: 29 February is left out."""
    hours = all_hours(year)
    return hours if len(hours) == HOURS_PER_YEAR else hours[~is_leap_day(hours)]


def span_of(years: Iterable[int]) -> str:
    """Sorted years as in "2010, 2016-2017"."""
    runs = [
        [year for _, year in run] for _, run in groupby(enumerate(years), lambda p: p[1] - p[0])
    ]
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def is_leap_day(hours: pd.DatetimeIndex) -> NDArray[np.bool_]:
    """Which hours lie on 29 February."""
    return np.asarray((hours.month == 2) & (hours.day == 29))


def read_weather(path: str | os.PathLike[str], columns: Iterable[str] = ()) -> Weather:
    """Read whole years from a weather file. `columns` names those that must be present."""
    path = Path(path)
    required = [column_name(column) for column in columns]
    table = read_table(path, ["time", *required], max_bytes=MAX_WEATHER_BYTES)
    hours = read_hours(table)
    leap = is_leap_day(hours)
    faults = _calendar_faults(table, hours)
    notes = []
    if leap.any():
        leap_years = ", ".join(map(str, sorted(set(hours[leap].year))))
        notes.append(f"29 February is left out ({leap_years}): every year has 8760 hours")
        table, hours = replace(table, frame=table.frame[~leap]), hours[~leap]
    series = {}
    for column in table.frame.columns.drop(["time", SYNTHETIC_MARKER], errors="ignore"):
        try:
            series[column] = _checked_values(table, column, hours)
        except InputError as error:
            name, region = split_column(column)
            is_used = name in RANGES or (region and name in required)
            if column in required or (is_used and any(table.cells(column))):
                faults += error.faults
            else:
                notes.append(f"the column '{column}' is left out: {error.faults[0]}")
    if not series and not faults:
        faults.append(f"{path}: no column of numbers; expected {', '.join(STANDARD_COLUMNS)}")
    if faults:
        raise InputError(*faults)
    frame = pd.DataFrame(series, index=hours).sort_index()
    if MODELLED_LOAD_MARKER in series and series[MODELLED_LOAD_MARKER].any():
        modelled = sorted({*hours[series[MODELLED_LOAD_MARKER] != 0].year})
        notes.append(f"the load of {span_of(modelled)} is modelled, not measured")
    for warning in implausible_values(frame):
        log.warning("warning: %s: %s", path, warning)
    years = {
        year: frame.iloc[i * HOURS_PER_YEAR : (i + 1) * HOURS_PER_YEAR].set_axis(
            hours_of_year(year)
        )
        for i, year in enumerate(sorted(hours.year.unique().tolist()))
    }
    return Weather(years, str(path), is_marked_synthetic(table), tuple(notes))


def is_marked_synthetic(table: Table) -> bool:
    """Whether a file says that any of its hours were generated."""
    marks = set(table.cells(SYNTHETIC_MARKER)) if SYNTHETIC_MARKER in table.frame else set()
    return any(mark.lower() not in ("", "0", "0.0", "0,0", "false", "no") for mark in marks)


def write_weather(weather: Weather, path: str | os.PathLike[str]) -> None:
    """Write a file that `read_weather` reads back exactly; gzipped if the name ends in .gz."""
    frame = pd.concat([weather.years[year] for year in sorted(weather.years)]).astype(np.float64)
    write_hours(frame, Path(path), synthetic=weather.synthetic)


def write_hours(frame: pd.DataFrame, path: Path, *, synthetic: bool = False) -> None:
    """Write any hours, indexed in UTC, in the form of a weather file."""
    if path.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(f"{path}: weather is written as CSV; end the name in .csv or .csv.gz")
    stamps = pd.DatetimeIndex(frame.index).tz_convert(None).to_numpy()
    table = frame.reset_index(drop=True)
    table.insert(0, "time", np.datetime_as_string(stamps, unit="s", timezone="UTC"))
    write_csv(table.assign(**{SYNTHETIC_MARKER: 1}) if synthetic else table, path)


def read_hours(table: Table) -> pd.DatetimeIndex:
    """The `time` column of a weather file, which is in UTC unless it states an offset."""
    if table.frame.empty:
        raise InputError(f"{table.path}: no rows below the header; expected a row for each hour")
    hours = read_times(table, "time")
    hours = hours if hours.tz else hours.tz_localize("UTC")
    if len(between := np.flatnonzero(hours != hours.floor("h"))):
        advice = "expected the start of an hour; `remod weather import` averages shorter steps"
        raise table.error("time", between[:1], advice)
    return hours


def _calendar_faults(table: Table, hours: pd.DatetimeIndex) -> list[str]:
    faults: list[str] = []
    if len(repeated := np.flatnonzero(hours.duplicated())):
        advice = "a duplicate hour; if this is local time, use `remod weather import --timezone`"
        faults += table.error("time", repeated, advice).faults
    years = hours.year
    for year in sorted(years.unique()):
        present = hours[years == year].unique()
        count = int((~is_leap_day(present)).sum())
        if count < HOURS_PER_YEAR:
            first = hours_of_year(year).difference(present)[0]
            faults.append(
                f"{table.path}, column 'time': {year} has {count} of {HOURS_PER_YEAR} hours; the "
                f"first missing is {hour_label(first)}. Give whole years in UTC; "
                "`remod weather import` fills short gaps and cuts off odd hours"
            )
    return faults


def _checked_values(table: Table, column: str, hours: pd.DatetimeIndex) -> NDArray[np.float64]:
    name, _ = split_column(column)
    try:
        values = table.numbers(column, unit="-" if name in CAPACITY_FACTORS else None)
    except InputError as error:
        raise _with_hours(error, table, hours) from None
    low, high, expected = RANGES.get(name, (-np.inf, np.inf, ""))
    if len(outside := np.flatnonzero((values < low) | (values > high))):
        raise _with_hours(table.error(column, outside, f"expected {expected}"), table, hours)
    return values


def _with_hours(error: InputError, table: Table, hours: pd.DatetimeIndex) -> InputError:
    """The same faults, each naming the hour beside its line."""
    prefix = f"{table.path}, line "
    faults = []
    for fault in error.faults:
        if fault.startswith(prefix):
            line, rest = fault.removeprefix(prefix).split(",", 1)
            hour = hours[int(table.frame.index.searchsorted(int(line)))]
            fault = f"{prefix}{line} ({hour_label(hour)}),{rest}"
        faults.append(fault)
    return InputError(*faults)

"""One downloaded file as hourly series in UTC and in the units of a weather file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.files.extent import TIME_HEADER
from remod.files.numbers import decimal_marks
from remod.files.tables import Table, column_name, read_series
from remod.profiles.sources.choices import Choices
from remod.profiles.sources.clock import hourly_means
from remod.profiles.sources.providers import UNKNOWN, Layout, Source, power_columns, recognise
from remod.profiles.sources.stamps import time_columns
from remod.profiles.sources.timeline import Timeline, read_timeline
from remod.profiles.sources.units import (
    Values,
    convert,
    installed,
    is_power,
    known_unit,
    printed,
    split_unit,
    unit_in_remarks,
)
from remod.profiles.weather import (
    CAPACITY_FACTORS,
    MAX_WEATHER_BYTES,
    RANGES,
    SYNTHETIC_MARKER,
    is_marked_synthetic,
)

_MISSING = re.compile(
    r"|[-\u2013\u2014.*?]+|#?n[/.]? ?[adev]\.?|k\. ?a\.|s/d|m|mq|nan|null|none|<na>|missing"
    r"|no ?data|-9{3,5}([.,](0+|9+))?",
    re.IGNORECASE,
)
_UNIT_HEADERS = ["unit", "units", "einheit"]
_OTHER_UNIT = re.compile(r"\[\S{3,}\]|\(\S+/(h|hr|\d*min|s|d|day|a|c?m[2²])\)")  # not [DE]
_NOT_HORIZONTAL = re.compile(r"tilt|inclin|normal|^(poa|gti|dni|g.?\(i\)|irradiance_direct)")


@dataclass(frozen=True)
class Download:
    """What one file or sheet holds. Generation whose capacity is unknown is named as in `pv_mw`."""

    path: Path
    synthetic: bool
    headers: list[str]
    series: dict[str, "pd.Series[float]"] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    applied: set[str] = field(default_factory=set)
    """The user's options that hold for this file, such as `--timezone` and `--unit load`."""
    capacities: dict[str, str] = field(default_factory=dict)
    """What each series of generation was divided by."""


def read_downloads(path: Path, choices: Choices) -> list[Download]:
    """Recognise and convert a file, or each sheet of it that holds a series."""
    tables, others = read_series(
        path, max_bytes=MAX_WEATHER_BYTES, keep=lambda column: _is_wanted(column, choices)
    )
    if not tables:
        raise InputError(
            f"{path}: found no column of dates such as 2015-01-31 13:00 in two or more rows; "
            "expected a time series, with a row for each step"
        )
    downloads = []
    for table in tables:
        try:
            downloads.append(_read(table, choices))
        except InputError as error:
            way_out = f"to import only some sheets, name each as in {path.name}#SHEET"
            raise InputError(*error.faults, *[way_out] * (len(tables) > 1)) from None
    others += [download.path for download in downloads if not download.series]
    if not (usable := [download for download in downloads if download.series]):
        headers = ", ".join(name[:60] for name in downloads[0].headers[:40])
        raise InputError(
            f"{path}: recognised no series with values; choose one as in --column load=HEADER. "
            f"The headers are: {headers}"
        )
    usable[-1].notes.extend(f"{sheet.name}: left out; recognised no series" for sheet in others)
    return usable


def _read(table: Table, choices: Choices) -> Download:
    if len(table.frame) < 2:
        raise InputError(f"{table.path}: fewer than two rows; expected a time series")
    named = "+".join(choices.columns.values()).lower()
    layout = recognise(replace(table, decimal=choices.decimal), choices.country, named)
    sources = _chosen_sources(layout, choices)
    if not sources and layout.provider != UNKNOWN:
        sources = power_columns(layout.table)
    table = _without_missing_marks(layout.table, sources, choices)
    empty = [name for name, s in sources.items() if not all(any(table.cells(c)) for c in s.columns)]
    sources = {n: _with_unit(table, n, s, choices) for n, s in sources.items() if n not in empty}
    download = Download(table.path, is_marked_synthetic(table), list(table.frame.columns))
    if not sources:
        return download
    raw = pd.DataFrame({name: _total(table, name, source) for name, source in sources.items()})
    stamps = _find_columns(table, choices.columns.get("time", "")) or time_columns(table)
    timeline = read_timeline(replace(layout, table=table), stamps, choices, raw)
    notes = [f"read as {layout.provider}", *table.notes, *timeline.notes, *layout.notes]
    notes += [f"{name} has no values and is left out" for name in empty]
    for name, source in sources.items():
        notes += _add_series(download, table, timeline, name, source, raw[name].to_numpy(), choices)
    used = {column for source in sources.values() for column in source.columns}
    unused = table.frame.columns.drop([*stamps, *used, SYNTHETIC_MARKER], errors="ignore")
    if layout.provider == UNKNOWN and len(unused):
        notes.append(f"not used, unless mapped with --column: {', '.join(unused[:20])}")
    download.notes.extend(f"{table.path.name}: {note}" for note in notes)
    download.applied.update(timeline.applied, _applied(layout.table, sources, choices))
    return download


def _add_series(
    download: Download,
    table: Table,
    timeline: Timeline,
    name: str,
    source: Source,
    numbers: Values,
    choices: Choices,
) -> list[str]:
    """Put one series into `download`, and return the notes on it."""
    starts, lengths, unit = timeline.starts(source.columns[0]), timeline.lengths, source.unit
    values = convert(numbers[timeline.rows], unit, lengths, name, str(table.path))
    note = " + ".join(f"'{column}'" for column in source.columns)
    note += f", in {printed(unit)}" if unit else ", unconverted"
    given = choices.capacities.get(name)
    if is_power(unit) and (capacity := given or source.capacity):
        if isinstance(capacity, str):
            megawatts = table.numbers(capacity, allow_empty=True)[timeline.rows]
        else:
            megawatts = installed(capacity, starts)
        values = values / np.where(megawatts > 0, megawatts, np.nan)
        download.capacities[name] = f"{_span(megawatts)} MW installed"
        download.capacities[name] += f" ('{capacity}')" * isinstance(capacity, str)
        note += f", divided by {download.capacities[name]}"
    elif given:
        note += ", not generation, so --capacity does not apply"
    elif is_power(unit) and name in CAPACITY_FACTORS:
        name += "_mw"
    means, incomplete = hourly_means(values, starts, lengths)
    download.series[name] = means.round(9)  # drops the conversions' rounding noise
    note += f"; {incomplete} hours are means of part of the hour" if incomplete else ""
    notes = [f"{name} is {note}"]
    if not unit and (bracket := re.search(r"\[.+\]| \(.+\)", source.columns[0])):
        notes.append(f"Warning: {bracket[0].strip()} is no known unit; give --unit {name}=UNIT")
    if name == "irradiance" and any(map(_NOT_HORIZONTAL.search, source.columns)):
        notes.append(
            "Warning: irradiance must be on the horizontal; this may be for a tilted plane"
        )
    return notes


def _with_unit(table: Table, name: str, source: Source, choices: Choices) -> Source:
    """The unit of the header, or else the user's, or else that of the text around the table."""
    if source.unit and known_unit(source.unit):
        return source
    unit = choices.units.get(name) or source.unit
    if not unit:
        headers = table.frame.columns
        listed = {f"unit: {u}" for c in headers.intersection(_UNIT_HEADERS) for u in table.cells(c)}
        remarks = "\n".join((table.preamble, table.footer, *listed))
        values = [c for c in headers if c not in _UNIT_HEADERS and not TIME_HEADER.search(c)]
        stated = {unit_in_remarks(remarks, c, set(values) - {c}, name) for c in source.columns}
        unit = " or ".join(sorted(filter(None, stated))) or None
    if not unit and (bracket := _OTHER_UNIT.search(source.columns[0])):
        unit = bracket[0][1:-1]
    if not unit and (name in choices.capacities or source.capacity):
        unit = "mw"
    # Only a series of the format has a unit to be converted to.
    return replace(source, unit=unit if name in RANGES or known_unit(unit or "") else None)


def _applied(table: Table, sources: Mapping[str, Source], choices: Choices) -> set[str]:
    applied = {f"--column {n}" for n, text in choices.columns.items() if _find_columns(table, text)}
    applied |= {f"--unit {n}" for n, s in sources.items() if s.unit == choices.units.get(n)}
    columns = [column for source in sources.values() for column in source.columns]
    if any(column.startswith(f"{choices.country}_".lower()) for column in columns):
        applied.add("--country")
    if choices.decimal or choices.missing:
        cells = {cell.lower() for column in columns for cell in table.cells(column)}
        applied |= {f"--missing {mark}" for mark in cells.intersection(choices.missing)}
        if {table.decimal, *decimal_marks(cells)} == {choices.decimal}:
            applied.add("--decimal")
    return applied


def _span(megawatts: Values) -> str:
    return " to ".join(dict.fromkeys(f"{f.reduce(megawatts):g}" for f in (np.fmin, np.fmax)))


def _is_wanted(column: str, choices: Choices) -> bool:
    """All but other countries' columns, of which Open Power System Data has hundreds."""
    if not choices.country or column.startswith(f"{choices.country.lower()}_"):
        return True
    foreign = re.match(r"[a-z]{2}_.*(load|solar|wind|price|pv_|radiation|temperature)", column)
    return not foreign or any(column in text.lower() for text in choices.columns.values())


def _chosen_sources(layout: Layout, choices: Choices) -> dict[str, Source]:
    """The user's mapping, and whatever was recognised beside it."""
    recognised = {source.columns: source for source in layout.sources.values()}
    chosen = {}
    for name, text in choices.columns.items():
        if name != "time" and (columns := _find_columns(layout.table, text)):
            units = {split_unit(column)[1] for column in columns}
            if len(units) > 1:
                raise InputError(f"{layout.table.path}: the columns in '{text}' differ in unit")
            chosen[name] = recognised.get(columns, Source(columns, units.pop()))
    taken = {source.columns for source in chosen.values()}
    return chosen | {
        name: source
        for name, source in layout.sources.items()
        if name not in choices.columns and source.columns not in taken
    }


def _find_columns(table: Table, text: str) -> tuple[str, ...]:
    """The headers that `[FILE:]HEADER[+HEADER]` means in this table; none if it is not there."""
    for file in (str(table.path), table.path.name):
        text = text.removeprefix(f"{file}:").removeprefix(f"{file.rpartition('#')[0]}:")
    wanted = column_name(text)
    if whole := _find_column(table, wanted):
        return (whole,)
    parts = [_find_column(table, part.strip()) for part in wanted.split("+")]
    return tuple(filter(None, parts)) if all(parts) else ()


def _find_column(table: Table, wanted: str) -> str | None:
    headers = list(table.frame.columns)
    found = (
        [header for header in headers if header == wanted]
        or [header for header in headers if split_unit(header)[0] == wanted]
        or [header for header in headers if header.startswith(f"{wanted} ")]
    )
    if len(found) > 1:
        raise InputError(f"{table.path}: '{wanted}' fits several columns: {', '.join(found)}")
    return found[0] if found else None


def _without_missing_marks(table: Table, sources: Mapping[str, Source], choices: Choices) -> Table:
    used = {c for source in sources.values() for c in (*source.columns, source.capacity)}
    cleaned = {}
    for column in used.intersection(table.frame.columns):
        cells = table.frame[str(column)]
        marks = [c for c in cells.unique() if _MISSING.fullmatch(c) or c.lower() in choices.missing]
        cleaned[str(column)] = cells.where(~cells.isin(marks), "")
    return replace(table, frame=table.frame.assign(**cleaned))


def _total(table: Table, name: str, source: Source) -> Values:
    unit = source.unit or ("-" if name in CAPACITY_FACTORS else None)
    try:
        columns = [table.numbers(column, allow_empty=True, unit=unit) for column in source.columns]
    except InputError as error:
        advice = {
            "ambiguous": "or give the mark: --decimal . or --decimal ,",
            "expected a number": "if that marks a missing value, say so with --missing MARK",
        }
        more = [way_out for cause, way_out in advice.items() if cause in str(error)]
        raise InputError(*error.faults, *more) from None
    return np.asarray(np.sum(columns, axis=0))

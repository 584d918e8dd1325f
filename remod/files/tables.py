"""The one table reader: CSV in any dialect, or xlsx."""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remod.errors import InputError, suggest
from remod.files import extent
from remod.files.numbers import AMBIGUOUS, decimal_marks, parse_number, parse_percentage
from remod.files.rows import INERT, Row, csv_rows, split_lines
from remod.files.rows import column_name as column_name
from remod.files.text import decode, read_bytes
from remod.files.workbooks import RECALCULATE, UNCALCULATED, read_sheets

log = logging.getLogger(__name__)
MAX_TABLE_BYTES = 20_000_000
_HEAD_ROWS = 100  # how far down the header is looked for
_FAULTS_SHOWN = 5
_WITHOUT_PLAIN = str.maketrans("", "", "0123456789.eE+-")
_PERCENT = re.compile("%|per ?cent|prozent", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Table:
    """Stripped text cells under lower-cased headers, indexed by their line in the file."""

    path: Path
    frame: pd.DataFrame
    separator: str | None = ","
    """None for a workbook."""
    preamble: str = ""
    """The title and comment lines above the header."""
    decimal: str | None = None
    """The decimal mark, for numbers that the file itself leaves ambiguous."""
    footer: str = ""
    """The text below the last row."""
    notes: tuple[str, ...] = ()
    """What a user may not expect of the reading."""

    def numbers(
        self, column: str, *, allow_empty: bool = False, unit: str | None = None
    ) -> NDArray[np.float64]:
        """A column as finite numbers, exactly as written; empty cells are NaN if allowed.

        A cell that shows 5% is 5 where the unit is %, and 0.05 where it is "-" or in a workbook.
        Unless it is given, the unit is what the header or the column `unit` says.
        """
        cells = self.cells(column)
        # Python's own syntax, in a file where a point cannot separate thousands.
        if not "".join(cells).translate(_WITHOUT_PLAIN) and self._point_is_decimal:
            with suppress(ValueError):
                values = np.fromiter(map(float, cells), np.float64, len(cells))
                if np.isfinite(values).all():
                    return values
        distinct = dict.fromkeys(cells)
        decimal = self._decimal_mark(column, distinct)
        parsed = {cell: parse_number(cell, decimal) for cell in distinct}
        values = np.array([parsed[cell] for cell in cells], dtype=np.float64)
        unread = np.flatnonzero(np.isnan(values)).tolist()
        units = self.cells("unit") if "unit" in self.frame and not unit else [unit] * len(cells)
        for row in (row for row in unread if cells[row].endswith("%")):
            in_percent = _PERCENT.search(units[row] or column)
            if in_percent or units[row] == "-" or self.separator is None:
                values[row] = parse_percentage(cells[row], as_fraction=not in_percent)
        if bad := [i for i in unread if np.isnan(values[i]) and (cells[i] or not allow_empty)]:
            raise self.error(column, bad, f"expected a number such as 12{decimal}5")
        return values

    def cells(self, column: str) -> list[str]:
        """A column as text."""
        if column not in self.frame:
            raise InputError(_missing_column(str(self.path), column, self.frame.columns))
        return self.frame[column].tolist()

    def error(self, column: str, rows: Sequence[int] | NDArray[np.intp], advice: str) -> InputError:
        """The refusal of some cells of a column, given by position."""
        faults = []
        for row in rows[:_FAULTS_SHOWN]:
            cell = self.frame[column].iloc[row]
            found = f"{cell[:60]!r}; {advice}" if cell else f"an empty cell; {advice}"
            if cell.startswith(UNCALCULATED):
                found = f"{cell}; {RECALCULATE}"
            faults.append(
                f"{self.path}, line {self.frame.index[row]}, column '{column}': found {found}"
            )
        if len(rows) > _FAULTS_SHOWN:
            faults.append(f"{self.path}, column '{column}': {len(rows) - _FAULTS_SHOWN} more such")
        return InputError(*faults)

    @cached_property
    def _point_is_decimal(self) -> bool:
        presumed = self.separator == "," and self.decimal != ","
        return presumed and "," not in decimal_marks(self._cells_with(","))

    @cached_property
    def _proven_marks(self) -> dict[str, str]:
        return decimal_marks(set(self.frame.to_numpy().ravel()))

    def _cells_with(self, mark: str) -> Iterable[str]:
        for column in self.frame.columns:
            if mark in "".join(cells := self.cells(column)):
                yield from cells

    def _decimal_mark(self, column: str, distinct: Iterable[str]) -> str:
        """The mark that the column proves, or else the rest of the file."""
        marks = decimal_marks(distinct)
        if len(marks) == 2:
            first, second = marks.values()
            advice = f"this column also holds '{first}': use one decimal mark throughout"
            raise self.error(column, [self.cells(column).index(second)], advice)
        doubtful = [cell for cell in distinct if AMBIGUOUS.fullmatch(cell)]
        if not doubtful:
            return next(iter(marks), ".")
        commas = [cell for cell in doubtful if "," in cell]
        if not marks and not commas and self._point_is_decimal:
            return "."
        marks = marks or self._proven_marks
        # The points in a workbook's true numbers say nothing about commas typed as text.
        if len(marks) == 1 and not (self.separator is None and commas and "." in marks):
            return next(iter(marks))
        if self.decimal:
            return self.decimal
        cell = (commas or doubtful)[0]
        advice = (
            "it is ambiguous whether the mark is a decimal or a thousands separator: "
            f"write {cell}0 or {re.sub('[.,]', '', cell)}"
        )
        raise self.error(column, [self.cells(column).index(cell)], advice)


@dataclass(frozen=True)
class _Rows:
    """A CSV file or one sheet, with its first rows read."""

    path: Path
    head: list[Row]
    rest: Iterable[Row]
    separator: str | None
    may_be_inert: bool = True
    notes: tuple[str, ...] = ()


def read_table(
    path: Path,
    required: Sequence[str] = (),
    *,
    max_bytes: int = MAX_TABLE_BYTES,
    keep: Callable[[str], bool] | None = None,
) -> Table:
    """Read a CSV file, plain or gzipped, or the sheet that fits; `book.xlsx#sheet` names one.

    `required` names the columns that must be present, and so helps to find the header.
    `keep` chooses columns by name, to save memory on very wide files.
    """
    required = [column_name(name) for name in required]
    sheets = _open(path, required, max_bytes)
    fits = {sheet.path: _fit(sheet.head, required) for sheet in sheets}
    fitting = [s.path.name for s in sheets if fits[s.path][0] == len(set(required)) > 0]
    if len(fitting) > 1:
        raise InputError(
            f"{path}: several sheets hold such a table; name one: {' or '.join(fitting)}"
            + ". `remod weather import` joins them" * ("time" in required)
        )
    rows = max(sheets, key=lambda sheet: fits[sheet.path])
    start = extent.header_position(rows.head, required)
    stamps = extent.find_stamps(rows.head[start + 1 :]) if "time" in required else None
    table = _table(rows, range(start, start + 1), rows.head[start][1], stamps, required, keep)
    for note in table.notes:
        log.warning("note: %s: %s", table.path, note)
    return table


def read_series(
    path: Path, *, max_bytes: int, keep: Callable[[str], bool]
) -> tuple[list[Table], list[Path]]:
    """The time series of a file under whatever header, and the sheets that hold none."""
    tables, others = [], []
    for rows in _open(path, (), max_bytes):
        if rows.head[0][1][0] == "LOCATION" and path.suffix.lower() == ".epw":
            raise InputError(
                f"{path}: EPW is not supported, as a typical year matches no year of wind and "
                "load; save its columns as CSV with a header, or take a real year"
            )
        stamps = extent.find_stamps(rows.head)
        if stamps and sum(stamps.is_data(cells) for _, cells in rows.head) > 1:
            header = extent.series_header(rows.head, stamps, str(rows.path))
            names = extent.joined_header(rows.head[header.start : header.stop])
            tables.append(_table(rows, header, names, stamps, (), keep))
        else:
            others.append(rows.path)
    return tables, others


def _open(path: Path, required: Sequence[str], max_bytes: int) -> list[_Rows]:
    """The CSV file, or the sheets that are not empty."""
    where, file, chosen = str(path), path, None
    if named := re.fullmatch(r"(.+\.xls[xm])#(.+)", path.name, re.IGNORECASE):
        file, chosen = path.with_name(named[1]), named[2]
    data = read_bytes(file, max_bytes=max_bytes)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{where}: an old or encrypted Excel file; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        sheets = [sheet for sheet in read_sheets(data, where, max_bytes, chosen) if sheet.rows]
        found = []
        for name, body, notes in sheets:
            place = Path(f"{path}#{name}") if len(sheets) > 1 else path
            found.append(_Rows(place, body[:_HEAD_ROWS], body[_HEAD_ROWS:], None, notes=notes))
    else:
        lines, separators = split_lines(decode(data, where), where)
        separator = max(separators, key=lambda s: _fit(_trial(lines, s), required))
        rows = csv_rows(lines, separator, where)
        found = [_Rows(path, list(islice(rows, _HEAD_ROWS)), rows, separator, b"'" in data)]
    if not found or not found[0].head:
        raise InputError(f"{where}: the file is empty; expected a table with a header")
    return found


def _table(
    rows: _Rows,
    header: range,
    names: list[str],
    stamps: extent.Stamps | None,
    required: Sequence[str],
    keep: Callable[[str], bool] | None,
) -> Table:
    where, separator = str(rows.path), rows.separator
    line, written = rows.head[header.start]
    if formula := next((cell for cell in written if cell.startswith(UNCALCULATED)), None):
        raise InputError(f"{where}, line {line}: found {formula}; {RECALCULATE}")
    _check_header(f"{where}, line {line}", list(map(column_name, names)), required)
    repeats = [cells for _, cells in rows.head[header.start : header.stop]]  # in joined files
    body = (row for row in chain(rows.head[header.stop :], rows.rest) if row[1] not in repeats)
    is_data = stamps.is_data if stamps else partial(extent.is_entry, required=required)
    footer: list[Row] = []
    frame = _frame(extent.until_footer(body, is_data, footer), names, separator, keep, where)
    if rows.may_be_inert:
        frame = frame.map(lambda cell: INERT.sub("", cell) if cell[:1] == "'" else cell)
    above, below = (extent.as_text(part, separator) for part in (rows.head[: header.start], footer))
    notes = rows.notes
    if not all(cells[0].startswith("#") for _, cells in footer):
        notes += (f"the text from line {footer[0][0]} on is left out: {below[:60]!r}",)
    table = Table(rows.path, frame, separator, above, footer=below, notes=notes)
    for column in frame.columns.intersection(list(required)) if separator is None else ():
        if len(formulas := np.flatnonzero(frame[column].str.startswith(UNCALCULATED))):
            raise table.error(column, formulas, RECALCULATE)
    return table


def _trial(lines: list[str], separator: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(InputError):  # reported by the real reading, if this separator wins
        rows.extend(islice(csv_rows(lines[: 10 * _HEAD_ROWS], separator, ""), _HEAD_ROWS))
    return rows


def _fit(head: list[Row], required: Sequence[str]) -> tuple[int, bool, bool, int]:
    """How much some rows look like the table that is wanted; greater is better."""
    if not head:
        return -1, False, False, 0
    if not required and (stamps := extent.find_stamps(head)):  # long texts must not outvote it
        dated = [row for row, (_, cells) in enumerate(head) if stamps.is_in(cells)]
        head = head[max(dated[0] - 1, 0) : dated[-1] + 1]
    start = extent.header_position(head, required)
    header = head[start][1]
    regular = sum(len(cells) == len(header) for _, cells in head[start:])
    return extent.matches(header, required), len(header) > 1, regular > len(head) / 2, regular


def _check_header(where: str, names: list[str], required: Sequence[str]) -> None:
    others = [name for name in names if name and name not in required]
    faults = [_missing_column(where, name, others) for name in required if name not in names]
    faults += [
        f"{where}: the column '{name}' occurs {names.count(name)} times; keep one"
        for name in dict.fromkeys(names)
        if name and names.count(name) > 1
    ]
    if faults:
        raise InputError(*faults)


def _missing_column(where: str, name: str, present: Iterable[str]) -> str:
    return f"{where}: no column '{name}'; {suggest(name, (other[:60] for other in present))}"


def _is_comment(cells: list[str], width: int) -> bool:
    return cells[0].startswith("#") and (len(cells) != width or not any(cells[1:]))


def _frame(
    rows: Iterable[Row],
    header: list[str],
    separator: str | None,
    keep: Callable[[str], bool] | None,
    where: str,
) -> pd.DataFrame:
    width = len(header)
    names = [column_name(cell) or f"column {i + 1}" for i, cell in enumerate(header)]
    kept = [i for i, name in enumerate(names) if keep is None or keep(name)]
    lines: list[int] = []
    body: list[str] = []
    for line, cells in rows:
        if "#" in cells[0] and _is_comment(cells, width):
            continue
        if len(cells) != width:
            if separator and any(cells[width:]):
                raise InputError(
                    f"{where}, line {line}: {len(cells)} cells under {width} headers; a number "
                    f"or text that contains {separator!r} needs quotation marks"
                )
            cells = (cells + [""] * width)[:width]
        lines.append(line)
        body.extend(cells if len(kept) == width else [cells[i] for i in kept])
    frame = pd.DataFrame(
        np.fromiter(body, object, len(body)).reshape(len(lines), len(kept)),
        index=pd.Index(lines, name="line", dtype=np.int64),
        columns=[names[i] for i in kept],
        dtype=object,
    )
    return frame.loc[:, [bool(header[i]) or any(frame.iloc[:, at]) for at, i in enumerate(kept)]]

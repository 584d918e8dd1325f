"""Rows of cells from an xlsx workbook, as its sheets show them."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from remod.errors import InputError, suggest
from remod.files.numbers import AMBIGUOUS
from remod.files.rows import MAX_CELLS, MAX_COLUMNS, MAX_LINES, Row, too_wide
from remod.files.text import too_large

UNCALCULATED = "a formula without a saved result in "
"""How the text of such a cell begins; its address follows."""
RECALCULATE = "open the workbook in a spreadsheet program, recalculate and save it"
_FORMULA = re.compile(rb"<c ([^>]*)>\s*<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v>([^<]*))?")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # in a number format


class Sheet(NamedTuple):
    name: str
    rows: list[Row]
    notes: tuple[str, ...] = ()


def read_sheets(data: bytes, where: str, max_bytes: int, chosen: str | None) -> list[Sheet]:
    """The chosen sheet, or else all that are visible. Formulas give their saved result."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > max_bytes:
                raise too_large(where, max_bytes, unpacked=True)
            by_script = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        with warnings.catch_warnings(action="ignore"):  # about styles that it does not know
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            if chosen is None:
                sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            elif not (sheets := [s for s in book.worksheets if s.title.lower() == chosen.lower()]):
                raise InputError(f"{where}: no such sheet; {suggest(chosen, book.sheetnames)}")
            return [_read_sheet(sheet, where, by_script) for sheet in sheets]
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"{where}: a zip archive, but no readable xlsx workbook; unpack it, or save the "
            "table as xlsx or CSV"
        ) from None


def _read_sheet(sheet: Any, where: str, by_script: bool) -> Sheet:
    from openpyxl.utils.cell import coordinate_to_tuple

    sheet.reset_dimensions()  # often stated wrongly
    rows = dict(_rows(sheet.iter_rows(), where))
    with sheet._get_source() as source:  # the streaming reader tells nothing of what follows
        xml = source.read()
    for attributes, result in _FORMULA.findall(xml):
        # Scripts cannot calculate: they save no result, or 0.
        lacks_result = result == b"0" and by_script if result else b't="str"' not in attributes
        if lacks_result and (address := re.search(r'\br="(\w+)"', attributes.decode())):
            line, column = coordinate_to_tuple(address[1])
            rows[line][column - 1] = UNCALCULATED + address[1]
    rows = {line: cells for line, cells in rows.items() if any(cells)}
    _fill_merged(rows, re.findall(rb'<mergeCell ref="(\w+:\w+)"', xml), where)
    hidden = re.findall(rb'<(row|col) [^>]*hidden="(?:1|true)"', xml)
    kinds = [name for tag, name in ((b"row", "rows"), (b"col", "columns")) if tag in hidden]
    notes = (f"hidden {' and '.join(kinds)} are read like the others",) if kinds else ()
    return Sheet(sheet.title, list(rows.items()), notes)


def _rows(rows: Iterable[tuple[Any, ...]], where: str) -> Iterator[Row]:
    size = 0
    for number, cells in enumerate(rows, start=1):
        size += len(cells)
        if len(cells) > MAX_COLUMNS:
            raise too_wide(where, number)
        if size > MAX_CELLS or number > MAX_LINES:
            raise _too_large(where)
        if cells:
            yield number, list(map(_cell_text, cells))


def _cell_text(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float) and "%" in _LITERAL.sub("", cell.number_format):
        return f"{Decimal(str(value)).scaleb(2):f}%"
    if value == datetime(1900, 1, 1):  # how the time of day 24:00 is stored
        return "24:00"
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    text = "" if value is None else str(value).strip()
    # A fourth decimal keeps the number 1.234 from being taken for a thousand.
    return text + "0" if isinstance(value, float) and AMBIGUOUS.fullmatch(text) else text


def _fill_merged(rows: dict[int, list[str]], ranges: list[bytes], where: str) -> None:
    """A merged cell holds for all its rows, and a number also for all its columns."""
    from openpyxl.worksheet.cell_range import CellRange

    lines, size = list(rows), 0
    for text in ranges:
        left, top, right, bottom = CellRange(text.decode()).bounds
        first = rows.get(top, [])
        value = "".join(first[left - 1 : left])
        if sum(map(bool, first)) < 2 or not re.fullmatch(r"[-\d.e%]+", value):
            right = left
        if right > MAX_COLUMNS:
            raise too_wide(where, top)
        for line in lines[bisect_left(lines, top) : bisect_right(lines, bottom)]:
            if (size := size + right) > MAX_CELLS:
                raise _too_large(where)
            rows[line] += [""] * (right - len(rows[line]))
            rows[line][left - 1 : right] = [value or rows[line][left - 1]] * (right - left + 1)


def _too_large(where: str) -> InputError:
    return InputError(
        f"{where}: too large; the limits are {MAX_LINES:,} lines and {MAX_CELLS:,} cells"
    )

"""Tables with the columns technology, parameter and unit, and a `value` or one per year."""

import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from remod.errors import InputError
from remod.files.tables import Table, read_table
from remod.scenario.values import Yearly

_LABELS = ("technology", "parameter", "unit")
_NAMED = ("value", "total", "year")
_YEAR = re.compile(r"(\d{4})([.,]0+)?")


class Entry(NamedTuple):
    place: str
    technology: str
    parameter: str
    unit: str | None
    value: Yearly
    is_estimate: bool = False


def read_entries(
    path: Path, faults: list[str], columns: tuple[str, str, str] = _LABELS
) -> Iterator[Entry]:
    """The sound rows, in lower case; the others are added to `faults`.

    Rows that each give one `year` of a path add up, so the last entry holds the whole path.
    """
    table = read_table(path, columns)
    if table.frame.empty:
        raise InputError(f"{path}: has no rows below its header")
    numbers = _numbers(table, faults)
    found: dict[tuple[str, str], Yearly] = {}
    labels = zip(table.frame.index, *map(table.cells, columns), strict=True)
    statuses = table.cells("status") if "status" in table.frame else [""] * len(table.frame)
    for row, (line, technology, parameter, unit) in enumerate(labels):
        place, key = f"{path}, line {line}", (technology.lower(), parameter.lower())
        given = {name: cells[row] for name, cells in numbers.items() if not math.isnan(cells[row])}
        total = given.pop("total", None)
        try:
            if not all(key):
                raise ValueError(f"a row needs a {columns[0]} and a {columns[1]}")
            if total is not None and key[1] != "max_deployment":
                raise ValueError("a `total` belongs in the row of max_deployment")
            found[key] = _joined(found.get(key), _value(given))
        except ValueError as error:
            faults.append(f"{place}: {'.'.join(filter(None, key))}: {error}")
            continue
        if total is not None:
            yield Entry(place, key[0], "total", None, total)
        yield Entry(place, *key, unit, found[key], statuses[row].lower().startswith("estimat"))


def _numbers(table: Table, faults: list[str]) -> dict[str, list[float]]:
    numbers, unread = {}, list[str]()
    for column in map(str, table.frame):
        year = _YEAR.fullmatch(column)
        if year or column in _NAMED:
            try:
                numbers[year[1] if year else column] = table.numbers(
                    column, allow_empty=True
                ).tolist()
            except InputError as error:
                unread += error.faults
        elif _is_misspelt(table, column):
            faults.append(
                f"{table.path}: the numbers in the column '{column}' would be ignored; head it "
                "value, total, year, or a year such as 2030"
            )
    if unread:
        raise InputError(*unread)
    return numbers


def _is_misspelt(table: Table, column: str) -> bool:
    is_near = sum(map(str.isdecimal, column)) > 2 or get_close_matches(column, _NAMED, cutoff=0.75)
    cells = [cell for cell in table.cells(column) if cell]
    return bool(is_near and cells) and all(re.fullmatch(r"[-+\d.,eE]+", cell) for cell in cells)


def _value(given: dict[str, float]) -> Yearly:
    year, value = given.pop("year", None), given.pop("value", None)
    if (value is None) == (not given) or (year is not None and value is None):
        raise ValueError("a row needs either a `value` or numbers in year columns")
    if value is None:
        return {int(column): number for column, number in given.items()}
    if year is not None and not (year % 1 == 0 and 1000 <= year <= 9999):
        raise ValueError(f"found the year {year:g}; one such as 2030 would do")
    return value if year is None else {int(year): value}


def _joined(before: Yearly | None, value: Yearly) -> Yearly:
    if before is None:
        return value
    if isinstance(before, dict) and isinstance(value, dict) and not before.keys() & value:
        return before | value
    raise ValueError("is given twice")

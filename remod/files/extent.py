"""Where a table begins and ends among the rows of a file."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import median_low
from typing import NamedTuple

from remod.errors import InputError
from remod.files.rows import Row, column_name
from remod.files.workbooks import UNCALCULATED

STAMP = re.compile(
    r"([^\W\d]{2,10}\.?,? )?(\d{1,4}[-./ ] ?(\d\d?|[^\W\d]{3,10}\.?)[-./ ] ?\d{2,4}"
    r"|[^\W\d]{3,10}\.? \d\d?,? \d{4})|(19|20)\d\d[01]\d[0-3]\d|\d{9,13}(\.0)?$"
    r"|\d{4}[-./]\d\d?[-./]\d"
)
"""How a cell begins that holds a date."""
TIME_HEADER = re.compile(r"time|dat[eau]|zeit|mtu|start|beginn|period|year|jahr|fecha|^von$|^from$")
_YEAR = re.compile(r"(19|20)\d\d(\.0)?$")
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_WORDS = re.compile(r"[a-z]{2} [A-Za-z]{2}")
_REMARK = re.compile(r"(sources?|quellen?|notes?|hinweis|stand) ?:|©|\*", re.IGNORECASE)
_SUM = re.compile(r"total|sum|summe|gesamt", re.IGNORECASE)


class Stamps(NamedTuple):
    """The column that dates the rows of a time series."""

    column: int
    pattern: re.Pattern[str]

    def is_in(self, cells: list[str]) -> bool:
        return len(cells) > self.column and bool(self.pattern.match(cells[self.column]))

    def is_data(self, cells: list[str]) -> bool:
        """Whether a row belongs to the series. One whose stamp is only faulty does."""
        cell = cells[self.column] if len(cells) > self.column else ""
        if self.pattern.match(cell):
            return " " not in cell or any(cells[self.column + 1 :]) or not _WORDS.search(cell)
        is_faulty = cell[:1].isdigit() and any(map(_NUMBER.fullmatch, cells[self.column + 1 :]))
        return is_faulty or cell.startswith(UNCALCULATED)


def find_stamps(head: list[Row]) -> Stamps | None:
    """The column with most dates, or with most years where the date is given in parts."""
    width = max((len(cells) for _, cells in head), default=0)
    counts = {
        stamps: sum(stamps.is_in(cells) for _, cells in head)
        for pattern in (STAMP, _YEAR)
        for stamps in (Stamps(column, pattern) for column in range(width))
    }
    most = max(counts.values(), default=0)
    return next((stamps for stamps, count in counts.items() if 2 * count > most), None)


def matches(cells: list[str], required: Sequence[str]) -> int:
    """How many of the required names a row holds."""
    return len(set(required).intersection(map(column_name, cells)))


def header_position(head: list[Row], required: Sequence[str]) -> int:
    """The row with most required names, or else the first that spans the table."""
    filled = [[i for i, cell in enumerate(cells) if cell] for _, cells in head]
    reach = median_low(places[-1] for places in filled)
    several = median_low(map(len, filled)) > 1

    def rank(row: int) -> tuple[int, bool, bool]:
        cells, places = head[row][1], filled[row]
        spans = places[-1] >= reach and (len(places) > 1 or not several or places == [1])
        # A block of settings may stand above the table, set off by an empty line.
        set_off = row > 0 and head[row][0] > head[row - 1][0] + 1 and len(places) == reach + 1
        set_off = set_off and all(cell[:1].isalpha() for cell in cells[: reach + 1])
        set_off = set_off and not required and head[-1][1][0][:1].isdigit()
        return matches(cells, required), spans and not cells[places[0]].startswith("#"), set_off

    return max(range(len(head)), key=rank)


def series_header(head: list[Row], stamps: Stamps, where: str) -> range:
    """The rows that head a time series: that of the names, and those below, as of units."""
    dated = [row for row, (_, cells) in enumerate(head) if stamps.is_in(cells)]
    first = next((r for r in dated if r + 1 in dated or sum(map(bool, head[r][1])) > 1), dated[0])
    start = header_position(head[: dated[-1] + 1], ())
    for row in reversed(range(first)):
        cells = head[row][1]
        if len(cells) == len(head[first][1]) or not cells[0].startswith("#"):
            name = "".join(cells[stamps.column : stamps.column + 1]).lower()
            names_time = TIME_HEADER.search(name) and not re.search("zone|: |:$", name)
            if sum(map(bool, cells)) > 1 and (names_time or start >= first):
                start = row
                break
        if row <= start < first:
            break
    if start >= first:
        raise InputError(
            f"{where}, line {head[first][0]}: found no header above this row of values; add a "
            "line that names the columns, as in time,load"
        )
    with_numbers = (r for r in range(start + 1, first) if any(map(_NUMBER.fullmatch, head[r][1])))
    return range(start, next(with_numbers, first))


def joined_header(rows: list[Row]) -> list[str]:
    """One name per column, such as 'Load [MW]', from the rows of a header."""
    names = [rows[0][1][0].lstrip("# "), *rows[0][1][1:]]
    for _, cells in rows[1:]:
        for i, cell in enumerate(cells[: len(names)] if not cells[0].startswith("#") else ()):
            if cell and cell != names[i] and not re.fullmatch("[-=]{2,}", cell):
                names[i] += f" {cell}" if cell[0] in "[(" else f" [{cell}]"
    plain = list(map(column_name, names))
    return [f"{n} #{i + 1}" if n and plain.count(n) > 1 else n for i, n in enumerate(plain)]


def is_entry(cells: list[str], required: Sequence[str]) -> bool:
    """Whether a row of a table without stamps is more than a remark or a sum."""
    first, *others = filter(None, cells)
    if _REMARK.match(first):
        return 1 + len(others) > len(required)
    is_sentence = not others and " " in first and not first.startswith(UNCALCULATED)
    return 1 + len(others) >= len(required) or not (is_sentence or _SUM.fullmatch(first))


def until_footer(
    rows: Iterable[Row], is_data: Callable[[list[str]], bool], footer: list[Row]
) -> Iterator[Row]:
    """The rows up to the last one of data. Those below it are left in `footer`."""
    for row in rows:
        footer.append(row)
        if is_data(row[1]):
            yield from footer
            footer.clear()


def as_text(rows: list[Row], separator: str | None) -> str:
    """Rows outside the table. A row of names above one of values becomes 'name: value' lines."""
    lines: list[str] = []
    above: list[str] = []
    for _, cells in rows:
        is_pair = min(sum(map(bool, above)), sum(map(bool, cells))) > 2
        if is_pair and any(map(_NUMBER.fullmatch, cells)) and not above[0].startswith("#"):
            lines[-1:] = [f"{name}: {cell}" for name, cell in zip(above, cells, strict=False)]
            above = []
        else:
            lines.append((separator or " ").join(filter(None, cells)))
            above = [] if any(map(_NUMBER.fullmatch, cells)) else cells
    return "\n".join(lines)

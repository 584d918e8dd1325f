"""Rows of cells from CSV text, before anything is known of a header."""

import csv
import re
from collections.abc import Iterator

from remod.errors import InputError

MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 1_000_000
MAX_CELLS = 40_000_000
MAX_COLUMNS = 2_000
SEPARATORS = ("\t", ";", ",", "|")  # on a tie the comma loses: it may be a decimal mark
INERT = re.compile(r"^'(?='*[-=+@])")
"""The apostrophe that keeps a spreadsheet from running a cell."""

Row = tuple[int, list[str]]
"""A line number and the stripped cells of that line."""


def split_lines(text: str, where: str) -> tuple[list[str], tuple[str, ...]]:
    """The lines of a CSV file and the separators that it may use."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{where}: too long; the limit is {MAX_LINES:,} lines")
    if max(map(text.count, SEPARATORS)) > MAX_CELLS:
        raise InputError(f"{where}: too large; the limit is {MAX_CELLS:,} cells")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > MAX_LINE_LENGTH:
        raise InputError(
            f"{where}, line {lines.index(longest) + 1}: too long; the limit is "
            f"{MAX_LINE_LENGTH:,} characters"
        )
    for number, line in enumerate(lines[:10], start=1):
        if max(map(line.count, SEPARATORS)) >= MAX_COLUMNS:
            raise too_wide(where, number)
    if declared := re.fullmatch(r'"?sep=([^"])"?[,;\s]*', lines[0], re.IGNORECASE):
        return ["", *lines[1:]], (declared[1],)
    return lines, SEPARATORS


def csv_rows(lines: list[str], separator: str, where: str) -> Iterator[Row]:
    """The rows that are not empty."""
    if '"' in "".join(lines):
        yield from _quoted_rows(lines, separator, where)
        return
    for number, line in enumerate(lines, start=1):  # twice as fast as the csv module
        cells = line.split(separator, MAX_COLUMNS)
        if len(cells) > MAX_COLUMNS:
            raise too_wide(where, number)
        if " " in line or not line.isprintable():
            cells = list(map(str.strip, cells))
        if any(cells):
            yield number, cells


def _quoted_rows(lines: list[str], separator: str, where: str) -> Iterator[Row]:
    end_mark = "\0"  # never in a text; lands inside a cell only if a quote stays open
    reader = csv.reader(
        (line + "\n" for line in [*lines, end_mark]), delimiter=separator, skipinitialspace=True
    )
    number = 1
    try:
        for cells in reader:
            if reader.line_num > len(lines):
                if number <= len(lines):
                    raise InputError(f"{where}, line {number}: a quotation mark is never closed")
                return
            if len(cells) > MAX_COLUMNS:
                raise too_wide(where, number)
            stripped = list(map(str.strip, cells))
            if any(stripped):
                yield number, stripped
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{where}, line {number}: a cell is longer than the limit of "
            f"{csv.field_size_limit():,} characters; is a quotation mark never closed?"
        ) from None


def column_name(header: str) -> str:
    """A header as `Table.frame` spells it."""
    return INERT.sub("", " ".join(header.lower().split()))


def too_wide(where: str, line: int) -> InputError:
    """The refusal of a row beyond the limit."""
    return InputError(f"{where}, line {line}: too wide; the limit is {MAX_COLUMNS:,} columns")

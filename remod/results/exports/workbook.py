"""A sheet for each of a run's tables."""

from contextlib import suppress
from importlib import import_module
from io import BytesIO
from typing import Any

import pandas as pd

from remod.results import views
from remod.results.exports.units import facts, region_table, yearly_table
from remod.results.run import TABLES, Run
from remod.results.scratch import needing_scratch

_WIDEST = 60


def _add_sheet(book: Any, name: str, table: pd.DataFrame) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(name)

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return None if pd.isna(value) else value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        text.data_type = "s"  # openpyxl takes what begins with = for a formula
        return text

    for number, column in enumerate(table.columns, 1):
        texts = [value for value in (column, *table[column].unique()) if isinstance(value, str)]
        width = min(max(12, *map(len, texts)) + 4, _WIDEST)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(table.shape[1])}{len(table) + 1}"
    header = [cell(column) for column in table.columns]
    for title in header:
        title.font = Font(bold=True)
    sheet.append(header)
    for row in table.itertuples(index=False):
        sheet.append([cell(value) for value in row])


def workbook_bytes(run: Run) -> bytes:
    from openpyxl import LXML, Workbook

    book, file = Workbook(write_only=True), BytesIO()
    sheets = {
        "summary": pd.DataFrame(list(facts(run).items()), columns=["key", "value"]),
        "yearly": yearly_table(run).reset_index(),
        **{name: getattr(run, name) for name in TABLES},
    }
    if views.regions(run):
        sheets |= {"regions": region_table(run).reset_index(), "flows": run.flows}
    sheets = {name: table for name, table in sheets.items() if table.shape[1]}
    errors = [import_module("lxml.etree").SerialisationError] if LXML else []
    with needing_scratch("results.xlsx", *errors):
        try:
            for name, table in sheets.items():
                _add_sheet(book, name, table)
            book.save(file)
        finally:
            for sheet in book:  # one that is left open fails again, aloud, when it is collected
                with suppress(Exception):
                    sheet.close()
    return file.getvalue()

import zipfile
from datetime import timedelta

import openpyxl
import pytest

from remod.errors import InputError
from remod.files.tables import read_table


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.title = "base"
    for row in (["name", "unit", 2020, 2050], ["pv", "EUR", 900, 450], ["wind", "%", 2, 1]):
        book.active.append(row)
    return book


@pytest.fixture
def read(tmp_path, book):
    def save_and_read(sheet="", replace=(b"", b"")):
        book.save(tmp_path / "saved.xlsx")
        with (
            zipfile.ZipFile(tmp_path / "saved.xlsx") as saved,
            zipfile.ZipFile(tmp_path / "t.xlsx", "w") as edited,
        ):
            for name in saved.namelist():
                edited.writestr(name, saved.read(name).replace(b" />", b"/>").replace(*replace))
        return read_table(tmp_path / f"t.xlsx{sheet}", ["name", "unit"])

    return save_and_read


def test_one_of_several_fitting_sheets_must_be_named(book, read):
    book.copy_worksheet(book.active).title = "dear"
    book["dear"]["C2"] = 1200
    with pytest.raises(InputError, match=r"t\.xlsx#base or t\.xlsx#dear"):
        read()
    assert read("#Dear").numbers("2020").tolist() == [1200, 2]
    with pytest.raises(InputError, match="did you mean 'dear'"):
        read("#deer")


@pytest.mark.parametrize(
    ("cell", "style", "expected"),
    [("C3", "0.0%", [900, 7]), ("C3", '0.00"%"', [900, 0.07]), ("C2", "0%", [0.07, 2])],
)
def test_percent_cells_follow_the_unit(book, read, cell, style, expected):
    book.active[cell] = 0.07
    book.active[cell].number_format = style
    assert read().numbers("2020").tolist() == expected


@pytest.mark.parametrize("cell", ["D1", "A2", "D2"])
@pytest.mark.parametrize("result", [b"<v/>", b"<v>0</v>"])
def test_a_formula_needs_its_result(book, read, cell, result):
    book.active[cell] = "=C2/2"
    with pytest.raises(InputError, match=f"without a saved result in {cell}; open the workbook"):
        read(replace=(b"<v/>", result)).numbers("2050", allow_empty=True)


def test_a_saved_result_counts_and_an_unused_formula_does_no_harm(book, read):
    book.active["D2"] = "=C2/2"
    assert read().numbers("2020").tolist() == [900, 2]
    assert read(replace=(b"</f>", b"</f><v>450</v>")).numbers("2050").tolist() == [450, 1]


def test_merged_cells_hold_for_all_that_they_cover(book, read):
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("C2:D2")
    table = read()
    assert (table.cells("name"), table.numbers("2050").tolist()) == (["pv", "pv"], [900, 1])


def test_hidden_rows_are_read_and_said_so(book, read, caplog):
    book.active.row_dimensions[3].hidden = True
    assert read().cells("name") == ["pv", "wind"]
    assert "hidden rows are read" in caplog.text


def test_the_end_of_a_day(book, read):
    book.active["C2"] = timedelta(hours=24)
    assert read().cells("2020")[0] == "24:00"

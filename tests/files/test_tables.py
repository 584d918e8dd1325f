import zipfile

import numpy as np
import openpyxl
import pytest

from remod.errors import InputError
from remod.files.tables import read_table
from remod.files.times import read_times


@pytest.fixture
def table(tmp_path):
    def read(text, *required):
        path = tmp_path / "t.csv"
        path.write_text(text, encoding="utf-8")
        return read_table(path, required)

    return read


@pytest.mark.parametrize("required", [(), ("name", "value")])
@pytest.mark.parametrize(
    "text",
    [
        "name,value\npv,1234.5\nwind,-0.25\n",
        "name;value\npv;1.234,5\nwind;-0,25",
        "name\tvalue\npv\t1 234,5\nwind\t\u22120,25\n",
        "name|value\npv|1'234.5\nwind|-2.5E-1\n",
        'name,value\npv,"1,234.5"\nwind,-.25\n',
        'name, value\n"pv", "1234,5"\n"wind", "-0,25"\n',
        "sep=:\nname:value\npv:1234.5\nwind:-0.25\n",
        "My plan\n\n NAME ; Value \npv ; 1234,5\n;\n\nwind;-0,25\n;\n",
        "My plan,,,\n,,,\n,name,value,\n,pv,1234.5,\n,wind,-0.25,\n",
        "# made today, by hand\nname,value\npv,1234.5\n# and, later, also\nwind,-0.25\n",
        "name,value\npv,1234.5\n\ufeffname,value\nwind,-0.25\n",
    ],
)
def test_dialects_read_like_the_clean_file(table, text, required):
    read = table(text, *required)
    assert list(read.frame.columns) == ["name", "value"]
    assert read.cells("name") == ["pv", "wind"]
    assert read.numbers("value").tolist() == [1234.5, -0.25]


def test_a_block_of_settings_above_a_time_series(table):
    read = table("latitude,longitude,height\n52,13,38\n\ntime,t\n2015,1\n2016,2\n2017,3\n")
    assert read.numbers("t").tolist() == [1, 2, 3]


def test_rows_are_indexed_by_their_line(table):
    read = table('title\n\na,b\n1,"two\nlines"\n\n3,x\n', "a")
    assert read.frame.index.tolist() == [4, 7]
    assert read.preamble == "title"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a,b\nx,1.234\n", 1.234),
        ("a;b\n0,5;1.234\n", 1234),
        ("a;b\n0.5;1.234\n", 1.234),
        ("a;b\nx;1,234\ny;0,5\n", 1.234),
        ('a,b\n0.5,"1,234"\n', 1234),
        ('a,b\n"0,5",1.234\n', 1234),
        ("a;b\nx;0.234\n", 0.234),
        ("b\n1,5\n2,5\n", 1.5),
    ],
)
def test_the_file_settles_what_a_mark_means(table, text, value):
    assert table(text, "b").numbers("b")[0] == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;b\nx;1.234\n", r"line 2, column 'b': found '1.234'; it is ambiguous.*1.2340 or 1234"),
        ('a,b\nx,"1,234"\n', "ambiguous"),
        ("a;b\nx;0,5\ny;0.5\n", "line 3.*one decimal mark"),
        ("a,b\nx,1\ny,\n", "line 3, column 'b': found an empty cell"),
        *((f"a,b\nx,{v}\n", f"found '{v}'") for v in ("nan", "inf", "1e999", "1_0", "5%", "1 2")),
        ("a,b\nx,0,5\n", "line 2: 3 cells under 2 headers"),
        ('a,b\nx,1\n"y,2\nz,3\n', "line 3: a quotation mark is never closed"),
        ("a,b,B\n1,2,3\n", "'b' occurs 2 times"),
        ("a,bb\n1,2\n", "no column 'b'; did you mean 'bb'"),
        ("\n\n", "empty"),
        pytest.param("a,b" + ",c" * 3000, "the limit is 2,000 columns", id="wide"),
        pytest.param("a,b" + "\n" * 2_000_001, "the limit is 2,000,000 lines", id="long"),
        pytest.param("a,b\n" + "0" * 1_000_001, "line 2: too long", id="endless line"),
    ],
)
def test_refusals_name_the_place_and_cause(table, text, message):
    with pytest.raises(InputError, match=message):
        table(text, "a", "b").numbers("b")


def test_empty_cells_are_nan_if_allowed(table):
    values = table("a,b\nx,\ny,2\nz\n").numbers("b", allow_empty=True)
    np.testing.assert_array_equal(values, [np.nan, 2, np.nan])


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ",")])
def test_any_float_is_read_exactly(table, separator, mark):
    values = np.frombuffer(np.random.default_rng(0).bytes(8 * 2000))
    values = values[np.isfinite(values)].tolist()
    rows = [f"x{separator}{repr(value).replace('.', mark)}" for value in values]
    assert table("\n".join([f"a{separator}b", *rows])).numbers("b").tolist() == values


def test_workbook_with_a_cover_sheet_and_a_title(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in (["Plan"], [], ["Name", "Value", "Typed"], ["pv", 1.234, "1,234"], ["wind", 7, 0.5]):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    read = read_table(tmp_path / "t.xlsx", ["name"])
    assert read.numbers("value").tolist() == [1.234, 7]
    with pytest.raises(InputError, match=r"line 4.*ambiguous"):
        read.numbers("typed")


def test_archives_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 1_000_000)
    with pytest.raises(InputError, match="too large when unpacked"):
        read_table(tmp_path / "t.xlsx", max_bytes=100_000)
    with pytest.raises(InputError, match="no readable xlsx"):
        read_table(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    "stamp",
    [
        "2015-01-31T13:00:00Z",
        "2015-01-31 14:00+01:00",
        "2015-01-31T07:30:00-0530",
        "2015/01/31 13:00",
        "31.01.2015 13:00",
        "31.1.15 13:00",
        "31/01/2015 13:00:00",
        "1/31/2015 1:00 PM",
        "31-Jan-2015 13:00",
        "Jan 31, 2015 1:00 PM",
        "2015013113",
        "2015-01-31 12:59:59.997",
    ],
)
def test_spellings_of_a_time(table, stamp):
    times = read_times(table(f"time;a\n{stamp};1\n", "time"), "time")
    assert f"{times[0]:%Y-%m-%d %H:%M:%S}" == "2015-01-31 13:00:00"


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        (["01/02/2015 00:00"], "whether the day or the month"),
        (["2015-02-29T00:00:00Z"], "that exist"),
        (["2015-01-01 25:00"], "that exist"),
        (["2015-01-01T00:00Z", "2015-01-01T01:00"], "line 3.*in all or in none"),
        (["42005.5"], "expected a date and time"),
    ],
)
def test_unclear_times_are_refused(table, stamps, message):
    with pytest.raises(InputError, match=message):
        read_times(table("time;a\n" + "".join(f"{s};1\n" for s in stamps), "time"), "time")


@pytest.mark.parametrize(
    "footer", ["All prices of 2020", "Source: a, b", "Total,,3", "* estimated"]
)
def test_text_below_a_table_is_left_out_and_said_so(table, caplog, footer):
    read = table(f"a,b,c\nx,y,1\nz,y,2\n\n{footer}\n", "a", "b", "c")
    assert read.numbers("c").tolist() == [1, 2]
    assert "the text from line 5 on is left out" in caplog.text


def test_a_name_alone_is_a_row_where_no_more_is_needed(table):
    assert table("name,x\nsouth,1\nNorth Sea,\n", "name").cells("name") == ["south", "North Sea"]


def test_percent_signs_follow_the_unit(table):
    assert table("unit;b\n%;2,5 %\n-;7%\n").numbers("b").tolist() == [2.5, 0.07]

"""Tables as researchers bring them, with invented values, against results worked out by hand."""

import shlex
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from remod.cli.weather import app
from remod.errors import InputError
from remod.profiles.sources import import_weather

SAMPLES = Path(__file__).parent / "samples"
RTE = "--column load=Consommation --timezone Europe/Paris"


@pytest.fixture
def imported(tmp_path):
    """Lines are separated by '|'."""

    def run(text, **options):
        (tmp_path / "a.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return import_weather(tmp_path / "a.csv", allow_partial=True, **options)

    return run


def warnings(result):
    return "\n".join(note for note in result.notes if "Warning" in note)


@pytest.mark.parametrize(
    ("line", "name", "hour", "value"),
    [
        ("ninja_national_offshore.csv", "wind_offshore", "2019-01-01T00", 0.61),
        (
            "ninja_site_irradiance_kw.csv --column irradiance=irradiance_direct+irradiance_diffuse",
            *("irradiance", "2019-06-20T09", 550),
        ),
        ("load_per_quarter_hour.csv", "load", "2019-06-20T09", 48600),
        ("eia_hour_ending.csv --column load=Demand --decimal .", "load", "2023-01-15T05", 21000),
        (
            "date_and_hour_1_to_24.csv --column load=Demand --timezone UTC --stamps-mark-end",
            *("load", "2023-01-15T00", 10100),
        ),
        (
            "dwd_ten_minutes.txt --column irradiance=GS_10 --unit irradiance=J/cm2 --timezone UTC "
            "--stamps-mark-end",
            *("irradiance", "2023-06-20T06", 350),
        ),
        ("open_meteo.csv --timezone Europe/Berlin", "temperature", "2023-03-25T22", 0),
        ("open_meteo.csv", "irradiance", "2023-03-26T05", 50),
        (f"rte_spring.xls {RTE}", "load", "2019-03-31T01", 51300),
        ("rte_footer.xls", "load", "2019-01-14T23", 50100),
        (f"missing_as_nd.csv {RTE}", "load", "2019-01-15T01", 52000),
        (
            "pvgis_hourly.csv --column pv=P --capacity pv=1kW --timezone UTC",
            *("pv", "2019-06-20T01", 0.01 * 50 / 60),
        ),
        ("month_name.csv", "load", "2023-03-20T00", 50000),
        (
            "settlement_periods.csv --column load=ND --timezone Europe/London",
            *("load", "2024-01-15T00", 25150),
        ),
        ("date_in_parts.csv --timezone UTC", "irradiance", "2023-06-20T08", 400),
        ("unix_seconds.csv", "load", "2023-03-20T00", 50000),
        ("entsoe_py_two_header_rows.csv", "pv_mw", "2023-06-20T08", 30150),
        ("cams_header_in_comment.csv", "irradiance", "2020-06-20T09", 540),
    ],
)
def test_samples(tmp_path, monkeypatch, line, name, hour, value):
    monkeypatch.chdir(SAMPLES)
    arguments = ["import", *shlex.split(line), "--allow-partial", "--out", str(tmp_path / "w.csv")]
    CliRunner().invoke(app, arguments, catch_exceptions=False)
    written = pd.read_csv(tmp_path / "w.csv", index_col="time")
    assert written[name][f"{hour}:00:00Z"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("opsd_stale_capacity.csv", r"exceeds.*de_wind_offshore_capacity'\)\. Give its capacity"),
        ("typical_year.epw", "EPW is not supported"),
    ],
)
def test_refused_samples(file, message):
    with pytest.raises(InputError, match=message):
        import_weather(SAMPLES / file, allow_partial=True)


@pytest.mark.parametrize(
    ("head", "name", "value"),
    [
        ("time,x [kWh/15 min]", "load", 0.008),
        ("time,x (MWh per quarter hour)", "load", 8),
        ("time,x [MWh/h]", "load", 2),
        ("time,x [TWh]", "load", 8e6),
        ("time,x [GW_el]", "load", 2000),
        ("time,x (1000 MW)", "load", 2000),
        ("time,x in Gigawatt", "load", 2000),
        ("time,x / kW", "load", 0.002),
        ("time,x_kw", "load", 0.002),
        ("time,x|UTC,GW", "load", 2000),
        ("time,x|,[GW]", "load", 2000),
        ("Load in GW|time,x", "load", 2000),
        ("Einheit: GW||time,x", "load", 2000),
        ("unit,GW|time,x", "load", 2000),
        ("# All values in kW|time,x", "load", 0.002),
        ("# Installed capacity in GW: 5|time,x", "load", 2),
        ("# x: demand of a grid with 80 GW|time,x", "load", 2),
        ("# x: demand (GW)|time,x", "load", 2000),
        ("time,x [0.1 °C]", "temperature", 0.2),
        ("# x : Temperature (in 0.1 degrees Celsius)|time,x", "temperature", 0.2),
        ("time,x (deg F)", "temperature", -50 / 3),
        ("time,x (kW m-2)", "irradiance", 1000),
        ("time,x [J m**-2]", "irradiance", 2 / 900),
        ("time,x [kJ/m²]", "irradiance", 2 / 0.9),
        ("time,x [W/qm]", "irradiance", 2),
        ("# Units: percent|time,x", "pv", 0.02),
    ],
)
def test_units_wherever_they_are_stated(imported, head, name, value):
    cell = 1 if "kW m-2" in head else 2
    rows = "|".join(f"2015-06-01T10:{minute:02}Z,{cell}" for minute in (0, 15, 30, 45))
    header = "x_kw" if "x_kw" in head else "x"
    result = imported(f"{head}|{rows}", columns={name: header})
    assert result.hours[name].tolist() == [pytest.approx(value, abs=1e-8)]


@pytest.mark.parametrize(
    "head",
    [
        "time,load [ktoe]",
        "time,load (100 MW)",
        "time,load [horsepower]",
        "Unit: hp|time,load",
        "time,load (Mio. kWh)",
        "time,load_MWh/day",
        "# Unit: MVA|time,load",
    ],
)
def test_an_unknown_unit_is_not_taken_for_none(imported, head):
    text = f"{head}|2015-06-01T10:00Z,2|2015-06-01T11:00Z,3"
    columns = {"load": head.split(",")[1]}
    with pytest.raises(InputError, match=r"is not known.*--unit load="):
        imported(text, columns=columns)
    result = imported(text, columns=columns, units={"load": "GW"})
    assert result.hours["load"].tolist() == [2000, 3000]


@pytest.mark.parametrize(
    "text",
    [
        "period_end,load|2015-06-01 11:00,700|2015-06-01 12:00,800",
        "Datum;Zeit bis;load|01.06.2015;11:00;700|01.06.2015;12:00;800",
        "Datum;bis;von;load|01.06.2015;11:00;10:00;700|01.06.2015;12:00;11:00;800",
        "Date,Hour Ending,load|2015-06-01,11,700|2015-06-01,12,800",
        "# Stamps mark the end of the hour|time,load|2015-06-01 11:00,700|2015-06-01 12:00,800",
        "Datum;Zeit;load|01.06.2015;10:00-11:00;700|01.06.2015;11:00-12:00;800",
        "Date;Hours;load|01.06.2015;10 - 11;700|01.06.2015;11 - 12;800",
        "t,load|2015-06-01 10:00 - 2015-06-01 11:00,700|2015-06-01 11:00 - 2015-06-01 12:00,800",
        "Jahr;Monat;Tag;Stunde;load|2015;6;1;10;700|2015;6;1;11;800",
        "Year,Month,Day,Hour,load|2015.0,6.0,1.0,10.0,700|2015.0,6.0,1.0,11.0,800",
        "Period end: 2015-06-30|time,load|2015-06-01 10:00,700|2015-06-01 11:00,800",
        "Date,Time,load|20150601,1000,700|20150601,1100,800",
        "t,load|1 June 2015 at 12:00 UTC+2,700|1 June 2015 at 13:00 UTC+2,800",
        "a|b|c|d|e|YEAR,MO,DY,HR,load|2015,6,1,10,700|2015,6,1,11,800",
        "load,day,month,year,hour|700,1,6,2015,10|800,1,6,2015,11",
        "# STN,YYYYMMDD,HH,load|#|260,20150601,10,700|260,20150601,11,800",
        "t,load|1433152800000,700|1433156400000,800",
        "t;load|1. Juni 2015 10:00 Uhr;700|1. Juni 2015 11:00 Uhr;800",
        "t;load|lun. 1 juin 2015 10h00;700|lun. 1 juin 2015 11h00;800",
        "t;load|Mon, 01 Jun 2015 10:00:00 GMT;700|Mon, 01 Jun 2015 11:00:00 GMT;800",
        "time,load|2015-06-01 10:00,700|2015-06-01 11:00,800|Total,1500|Source: a, b, c",
        "time,load|2015-06-01 10:00,700|2015-06-01 11:00,800||,1500|1) estimated",
        "time,load|2015-06-01 10:00,700|2015-06-01 11:00,800|02.06.2015 exported by me",
        "Made by A, B|Created,2015-07-01|time,load|2015-06-01 10:00,700|2015-06-01 11:00,800",
        "time,load,flag,flag|2015-06-01 10:00,700,a,b|2015-06-01 11:00,800,a,b",
    ],
)
def test_ways_to_write_two_hours(imported, text):
    load = imported(text, timezone="UTC").hours["load"]
    assert {f"{t:%F %H}": x for t, x in load.items()} == {
        "2015-06-01 10": 700,
        "2015-06-01 11": 800,
    }


@pytest.mark.parametrize(
    "head",
    [
        "Time zone: UTC+2|time,load",
        "# All times in Europe/Berlin|time,load",
        "Source,Latitude,Time Zone|made up,50,2|time,load",
        "time (Europe/Berlin),load",
    ],
)
def test_a_stated_zone_needs_no_option(imported, head):
    result = imported(f"{head}|2015-06-01 12:00,700|2015-06-01 13:00,800")
    assert result.hours.index.hour.tolist() == [10, 11]


@pytest.mark.parametrize("day", ["2023-03-25", "2023-10-28"])
@pytest.mark.parametrize("style", ["counted", "hour ending", "old clock", "new clock"])
def test_ends_and_periods_across_a_change_of_the_clock(imported, day, style):
    zone = "Europe/Berlin"
    starts = pd.date_range(day, pd.Timestamp(day) + pd.Timedelta(days=3), freq="h", tz=zone)[:-1]
    hour = pd.Timedelta(hours=1)
    header, stamp = {
        "counted": ("date,period", lambda t: f"{t:%F},{(t - t.normalize()) // hour + 1}"),
        "hour ending": ("date,hour", lambda t: f"{t:%F},{t.hour + 1}"),
        "old clock": ("date,time", lambda t: f"{t:%F},{t.hour + 1:02}:00"),
        "new clock": ("end", lambda t: f"{t + hour:%F %R}"),
    }[style]
    rows = (f"{stamp(start)},{1000 + i}" for i, start in enumerate(starts))
    load = imported("|".join([f"{header},load", *rows]), timezone=zone).hours["load"]
    assert load.index.tolist() == starts.tz_convert("UTC").tolist()
    assert load.tolist() == list(range(1000, 1000 + len(starts)))


def test_a_midnight_under_the_date_of_the_day_that_it_ends(imported):
    text = "Datum;Zeit;load|01.06.2015;23:00;700|01.06.2015;00:00;800|02.06.2015;01:00;900"
    load = imported(text, timezone="UTC").hours["load"]
    assert dict(zip(load.index.hour, load, strict=True)) == {22: 700, 23: 800, 0: 900}


@pytest.mark.parametrize("columns", [{}, {"time": "local_time"}])
def test_each_column_of_stamps_has_its_own_zone(imported, columns):
    result = imported(
        "# Renewables.ninja Wind|# Units: time in UTC; local_time in Europe/Berlin|"
        "local_time;time;national|2015-06-01 12:00;2015-06-01 10:00;0.5|"
        "2015-06-01 13:00;2015-06-01 11:00;0.5",
        columns=columns,
    )
    assert result.hours.index.hour.tolist() == [10, 11]


def test_a_unit_and_a_zone_in_every_row(imported):
    text = "time,load,unit|2015-06-01 12:00 CEST,50,GW|2015-06-01 13:00 CEST,60,GW"
    load = imported(text, timezone="Europe/Berlin").hours["load"]
    assert dict(zip(load.index.hour, load, strict=True)) == {10: 50_000, 11: 60_000}


def test_a_filled_hour_in_spring(imported):
    text = "time,load|" + "|".join(f"2023-03-12 0{h}:00,{700 + h}" for h in (1, 2, 3))
    with pytest.raises(InputError, match=r"--drop-skipped-hour.*--timezone UTC-05:00"):
        imported(text, timezone="America/New_York")
    result = imported(text, timezone="America/New_York", drop_skipped_hour=True)
    assert result.hours["load"].tolist() == [701, 703]


def test_doubts_about_the_clock(imported):
    day = pd.date_range("2023-03-26 01:00", periods=24, freq="h").delete(2)
    result = imported("time,load|" + "|".join(f"{t},700" for t in day), timezone="UTC+1")
    assert "give --stamps-mark-end" in warnings(result)
    assert "as on a clock with summer time" in warnings(result)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"timezone": "Europe/Berlin"}, "--timezone"),
        ({"units": {"load": "GW"}}, "--unit load"),
        ({"decimal": ","}, "--decimal"),
        ({"country": "DE"}, "--country"),
        ({"stamps_mark_end": True}, "--stamps-mark-end"),
        ({"drop_skipped_hour": True}, "--drop-skipped-hour"),
        ({"missing": ["x"]}, "--missing x"),
    ],
)
def test_an_option_without_effect_is_reported(imported, options, named):
    rows = (f"01.06.2015 {h}:00 - 01.06.2015 {h + 1}:00,700.5" for h in (10, 11))
    result = imported("|".join(["MTU (UTC),Actual Total Load [MW]", *rows]), **options)
    assert result.hours["load"].tolist() == [700.5, 700.5]
    assert warnings(result).startswith(f"Warning: {named} applies to no file")


def test_marks_of_missing_values(imported):
    text = "time,load|2015-06-01T10Z,700|2015-06-01T11Z,{}|2015-06-01T12Z,900"
    for mark in ("mq", "n.d.", "k.A.", "-999.9", "#NV", "*"):
        assert imported(text.format(mark)).hours["load"].tolist() == [700, 800, 900]
    with pytest.raises(InputError, match="--missing MARK"):
        imported(text.format("Ausfall"))
    assert imported(text.format("Ausfall"), missing=["Ausfall"]).hours["load"].iloc[1] == 800


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2015-06-01 10:00,1|2015-06-01 11:00,2", "found no header"),
        ("date,n,load|2015-06-01,1,5|2015-06-01,2,6", "lack a time of day"),
        ("date,period,load|2015-06-01,1,5|2015-06-01,2,6", "whole days of 24, 48"),
        ("time,load|2015-06-01 10:00,1|Total,1|2015-06-01 11:00,2", "line 3.*found 'Total'"),
        ("time,load|2015-06-01 10:00,1|2015-06-01 11:00,2|2015-06 12:00,3", "line 4"),
        ("time,load,load|2015-06-01 10:00,1,2|2015-06-01 11:00,2,3", "load #2, load #3"),
    ],
)
def test_what_stays_unclear_is_refused(imported, text, message):
    with pytest.raises(InputError, match=message):
        imported(text, timezone="UTC")


def test_older_years_of_the_dwd_may_be_in_mez(imported):
    text = "STATIONS_ID;MESS_DATUM;TT_TU|1;1990060110;20.0|1;1990060111;21.0"
    assert "--timezone UTC+1" in warnings(imported(text))
    assert imported(text).hours.index.hour.tolist() == [10, 11]
    assert imported(text, timezone="UTC+1").hours.index.hour.tolist() == [9, 10]


@pytest.mark.parametrize(("header", "units"), [("pv", {}), ("pv [%]", {}), ("pv", {"pv": "%"})])
def test_every_sheet_is_read_as_it_looks(tmp_path, header, units):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for year in (2019, 2020):
        sheet = book.create_sheet(str(year))
        sheet.append(["time (UTC)", header])
        for hour in (10, 11):
            sheet.append([datetime(year, 6, 1, hour), (year - 2000 + hour) / 100])
            sheet.cell(sheet.max_row, 2).number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    result = import_weather(tmp_path / "a.xlsx", allow_partial=True, units=units)
    assert result.hours["pv"].tolist() == [0.29, 0.3, 0.3, 0.31]
    assert "a.xlsx#Sheet: left out" in "\n".join(result.notes)
    chosen = import_weather(tmp_path / "a.xlsx#2020", allow_partial=True, units=units)
    assert chosen.hours["pv"].tolist() == [0.3, 0.31]

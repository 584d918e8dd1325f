"""Each provider's layouts, made up and real, against values worked out by hand."""

import pytest

from remod.errors import InputError
from remod.profiles.sources import import_weather


@pytest.fixture
def imported(tmp_path):
    def run(*lines, **options):
        (tmp_path / "download.csv").write_text("\n".join(lines), encoding="utf-8")
        return import_weather(tmp_path / "download.csv", allow_partial=True, **options)

    return run


def values(result, name):
    return {f"{hour:%m-%d %H}": value for hour, value in result.hours[name].items()}


def quarters(*hours):
    return [f"{hour:02}:{minute:02}" for hour in hours for minute in (0, 15, 30, 45)]


def test_smard_quarter_hours_in_autumn(imported):
    energy = ["1.000,25"] * 4 + ["1.000", "2.000", "3.000", "4.000"] + ["500"] * 4 + ["10"] * 4
    result = imported(
        "\ufeffDatum von;Datum bis;Wind Onshore [MWh] Originalauflösungen;Kernenergie [MWh]",
        *(f"27.10.2024 {t};x;{e};-" for t, e in zip(quarters(1, 2, 2, 3), energy, strict=True)),
        capacities={"wind_onshore": 20_000},
    )
    expected = {"10-26 23": 0.20005, "10-27 00": 0.5, "10-27 01": 0.1, "10-27 02": 0.002}
    assert values(result, "wind_onshore") == expected


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Datum;Uhrzeit;Gesamt (Netzlast)[MWh]", "31.03.2024;{h:02}:00;4{h}.001"),
        ("Datum;Anfang;Ende;Netzlast [MWh]", "31.03.2024;{h:02}:00;09:00;4{h}.001"),
        (
            "Start date;End date;grid load [MWh] Calculated resolutions",
            "Mar 31, 2024 {h}:00 AM;Mar 31, 2024 9:00 AM;4{h},001",
        ),
    ],
)
def test_other_smard_layouts_in_spring(imported, header, row):
    result = imported(header, *(row.format(h=h) for h in (1, 3, 4)), timezone="UTC")
    assert values(result, "load") == {"03-31 00": 41001, "03-31 01": 43001, "03-31 02": 44001}


def test_entsoe_lists_the_skipped_hour_as_empty(imported):
    result = imported(
        '"Time (CET/CEST)","Day-ahead Total Load Forecast [MW] - X","Actual Total Load [MW] - X"',
        '"26.03.2017 01:00 - 26.03.2017 02:00","1","100"',
        '"26.03.2017 02:00 - 26.03.2017 03:00","",""',
        '"26.03.2017 03:00 - 26.03.2017 04:00","1","200"',
        '"26.03.2017 04:00 - 26.03.2017 05:00","1","N/A"',
        '"26.03.2017 05:00 - 26.03.2017 06:00","1","500"',
    )
    assert values(result, "load") == {
        "03-26 00": 100,
        "03-26 01": 200,
        "03-26 02": 350,
        "03-26 03": 500,
    }


def test_entsoe_with_a_row_per_production_type_in_autumn(imported):
    stamps = ["01:00:00", "02:00:00 (CEST)", "02:00:00 (CET)", "03:00:00"]
    result = imported(
        '"MTU (CET/CEST)","Area","Production Type","Generation (MW)"',
        *(
            f'"26/10/2025 {stamp} - 26/10/2025 09:00:00","X","{kind}","{value}"'
            for i, stamp in enumerate(stamps)
            for kind, value in (("Solar", "n/e"), ("Wind Offshore", 10 * i))
        ),
        capacities={"wind_offshore": 100},
    )
    assert list(result.hours.columns) == ["wind_offshore"]
    assert values(result, "wind_offshore") == {
        "10-25 23": 0,
        "10-26 00": 0.1,
        "10-26 01": 0.2,
        "10-26 02": 0.3,
    }


def test_energy_charts_with_units_in_a_second_line(imported):
    result = imported(
        "Date (GMT+1),Load,Residual load,Solar",
        ",Power (GW),Power (GW),Power (GW)",
        *(f"2023-10-29T{t}+02:00,{40 + i},1,0" for i, t in enumerate(quarters(2))),
        *(f"2023-10-29T{t}+01:00,50,1,0.5" for t in quarters(2)),
    )
    assert values(result, "load") == {"10-29 00": 41_500, "10-29 01": 50_000}
    assert values(result, "pv_mw") == {"10-29 00": 0, "10-29 01": 500}
    assert any("--capacity pv=" in note for note in result.notes)


def test_opsd_with_capacities_and_two_countries(imported):
    lines = (
        "utc_timestamp,cet_cest_timestamp,DE_solar_capacity,DE_solar_generation_actual,"
        "DE_tennet_solar_generation_actual,FR_load_actual_entsoe_transparency",
        "2019-10-27T00:00:00Z,2019-10-27T02:00:00+0200,200,50,1,7",
        "2019-10-27T01:00:00Z,2019-10-27T02:00:00+0100,400,50,1,8",
    )
    assert values(imported(*lines, country="de"), "pv") == {"10-27 00": 0.25, "10-27 01": 0.125}
    assert values(imported(*lines, country="FR"), "load") == {"10-27 00": 7, "10-27 01": 8}
    with pytest.raises(InputError, match=r"several countries \(DE, FR\)"):
        imported(*lines)
    named = imported(*lines, columns={"demand": "FR_load_actual_entsoe_transparency"})
    assert values(named, "demand") == {"10-27 00": 7, "10-27 01": 8}
    assert "pv" not in named.hours


def test_dwd_temperature_is_in_utc_and_marks_gaps(imported):
    result = imported(
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor",
        *(f"  1;202203270{h};  3;  {t};  80.0;eor" for h, t in ((1, -1.0), (2, -999), (3, 2.0))),
        timezone="Europe/Berlin",
    )
    assert values(result, "temperature") == {"03-27 01": -1, "03-27 02": 0.5, "03-27 03": 2}


def test_dwd_radiation_sums_end_on_solar_hours(imported):
    result = imported(
        "STATIONS_ID;MESS_DATUM;QN_592;FD_LBERG;FG_LBERG;MESS_DATUM_WOZ;eor",
        "1;2022060110:15;1;18.0;36.0;2022060111:00;eor",  # 100 W/m² from 9:15 to 10:15
        "1;2022060111:15;1;18.0;180.0;2022060112:00;eor",  # 500 W/m²
    )
    assert values(result, "irradiance") == {"06-01 09": 100, "06-01 10": 400}
    assert values(result, "diffuse_irradiance")["06-01 10"] == 50


def test_ninja_site_is_divided_by_its_capacity(imported):
    result = imported(
        "# Renewables.ninja Solar PV (Point API) - 50, 10",
        '# {"units": {"time": "UTC"}, "params": {"lat": "50", "capacity": "250", "tilt": "35"}}',
        "time,local_time,electricity",
        "2014-03-30 00:00,2014-03-30 01:00,25",
        "2014-03-30 01:00,2014-03-30 03:00,100",
    )
    assert values(result, "pv") == {"03-30 00": 0.1, "03-30 01": 0.4}


def test_ninja_country_prefers_onshore_to_national(imported):
    result = imported(
        '"Renewables.ninja Wind (hourly data, 1980-2019) - Version: 1.1",,,',
        "time,national,offshore,onshore",
        "2014-03-30 01:00:00,0.3,0.5,0.2",
        "2014-03-30 02:00:00,0.3,0.6,4e-04",
    )
    assert result.hours.to_dict("list") == {
        "wind_onshore": [0.2, 0.0004],
        "wind_offshore": [0.5, 0.6],
    }


# The values are sums and means of the lines that the comments name.
REAL = [
    # 01:00 to 01:45 CET, then 03:00 to 03:45 CEST
    ("smard_consumption_15min_2024.csv", "load", "2024-03-31 00:00", [34967.25, 35233.0]),
    # the first and the second 02:00 to 02:45
    ("smard_generation_15min_2024.csv", "wind_offshore_mw", "2024-10-27 00:00", [2898.25, 2135.25]),
    (
        "entsoe_generation_CZ_hourly_cet_2017.csv",
        "wind_onshore_mw",
        "2017-10-28 23:00",
        [235, 237, 233, 226],
    ),
    ("entsoe_generation_DE_15min_utc_2021.csv", "wind_offshore_mw", "2021-03-28 01:00", [6472.25]),
    (
        "energy_charts_DE_15min_2023.csv",
        "erneuerbar_mw",
        "2023-10-29 00:00",
        [34388.3983, 34173.169],
    ),
    ("opsd_60min_singleindex_DE_2019.csv", "load", "2019-10-27 00:00", [37974, 37748, 37566]),
    ("dwd_produkt_tu_stunde_04177_2022.txt", "temperature", "2022-10-30 00:00", [12.2, 12.4, 12.1]),
    ("ninja_point_wind_berlin_2014.csv", "wind_onshore", "2014-03-30 00:00", [0.148, 0.118]),
    ("ninja_point_pv_berlin_2014.csv", "pv", "2014-03-30 07:00", [0.321]),
    ("ninja_country_wind_DE_nuts2.csv", "wind_onshore", "2012-01-01 10:00", [0.3784, 0.3774]),
]


@pytest.mark.parametrize(("file", "name", "start", "expected"), REAL)
def test_real_downloads(shared_data, file, name, start, expected):
    result = import_weather(shared_data / "formats" / file, allow_partial=True)
    hours = result.hours
    assert not [note for note in result.notes if "Warning" in note]
    assert hours[name][start:].iloc[: len(expected)].tolist() == pytest.approx(expected, rel=1e-7)
    assert hours.notna().all(axis=None)

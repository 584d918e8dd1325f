import shutil

import numpy as np
import pandas as pd
import pytest

import remod
from remod.pathway.model import Model
from remod.profiles.weather import hours_of_year

SCENARIO = """
years: {first: 2049, last: 2050}
weather: {synthetic_years: 2, sequence: {2049: 2011, 2050: 2012}}
series: {shift: shift.csv}
carriers: {methane: {price: 20}}
technologies:
  load: {kind: demand, demand: 8.76, profile: shift}
  backup: {kind: backup_plant, efficiency: 50}
"""
VALUES = np.arange(8760) % 24 / 8 + np.arange(8760) // 24 / 1024


def stamped(year, values=VALUES):
    return "".join(
        f"{t:%Y-%m-%d %H:%M},{x}\n" for t, x in zip(hours_of_year(year), values, strict=True)
    )


@pytest.fixture
def load(tmp_path):
    def with_file(text, overrides=None, encoding="utf-8"):
        (tmp_path / "case").mkdir(exist_ok=True)
        (tmp_path / "case/scenario.yaml").write_text(SCENARIO)
        (tmp_path / "case/shift.csv").write_text(text, encoding=encoding)
        return remod.load_scenario(tmp_path / "case", overrides)

    return with_file


def test_one_year_repeats_and_travels_with_the_run(load, tmp_path):
    run = remod.simulate(load("time,shift\n" + stamped(2023)), out=tmp_path / "run")
    shutil.rmtree(tmp_path / "case")
    moved = shutil.move(tmp_path / "run", tmp_path / "moved")
    again = remod.simulate(moved, moved / "plan.csv", hourly=[2049, 2050])
    for hours in again.hourly.values():
        np.testing.assert_allclose(-hours["electricity:load"], VALUES, atol=1e-6)
    assert again.summary["input_hashes"]["series"] == run.summary["input_hashes"]["series"]
    assert remod.robustness(moved).table["peak_load_gw"].tolist() == pytest.approx(
        [VALUES.max()] * 4
    )


def test_several_years_go_with_the_weather_years_of_their_numbers(load):
    scenario = load("time,shift\n" + stamped(2011) + stamped(2012, 2 * VALUES))
    used = remod.simulate(scenario).energy.query("technology == 'load'")["twh"].tolist()
    assert used == pytest.approx([-VALUES.sum() / 1000, -VALUES.sum() / 500])
    with pytest.raises(remod.InputError, match=r"series.shift: has 2011.2012.* also 2013"):
        Model(scenario.replace({"weather.synthetic_years": 3}))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("shift\n" + "".join(f"{x}\n" for x in VALUES), "utf-8"),
        ("time,price (EUR/MWh)\n" + stamped(2024), "utf-8-sig"),
        (
            "Schichtplan\n\nZeit;Shift\n" + stamped(2023).replace(",", ";").replace(".", ","),
            "utf-16",
        ),
        ("time,other,SHIFT\n" + stamped(2023).replace(",", ",7,"), "cp1252"),
    ],
    ids=["no times", "a leap year", "German", "two columns"],
)
def test_it_reads_as_people_save_it(load, text, encoding):
    np.testing.assert_array_equal(load(text, encoding=encoding).series["shift"].of(1990), VALUES)


def test_a_local_clock_becomes_utc(load):
    times = pd.date_range("2023", periods=8760, freq="h", tz="Europe/Paris")
    text = "time,x\n" + "".join(f"{t:%Y-%m-%d %H:%M},{t.hour}\n" for t in times)
    values = load(text, {"series.shift.timezone": "Europe/Paris"}).series["shift"].of(2011)
    assert (values[6], values[180 * 24 + 6]) == (7, 8)


@pytest.mark.parametrize(
    ("text", "overrides", "message"),
    [
        ("shift\n" + "1\n" * 24, {}, "has 24 values and no times"),
        ("1\n" * 8760, {}, "has no header"),
        ("time,shift\n" + stamped(2023)[:50_000].rpartition("\n")[0], {}, "whole years"),
        ("time,a,b\n" + stamped(2023).replace(",", ",7,"), {}, "has the columns a, b; choose"),
        ("time,shift\n" + stamped(2023), {"series.shift.column": "shfit"}, "no column 'shfit'"),
        ("", {"series.shift.file": "absent.csv"}, "absent.csv"),
        ("", {"series.base_load": "absent.csv"}, "is a built-in profile"),
    ],
    ids=range(7),
)
def test_faults_name_the_series_and_the_cause(load, text, overrides, message):
    with pytest.raises(remod.InputError, match=rf"series\.\w+: .*{message}"):
        load(text, overrides)

"""France against its statistics, and tables of other countries."""

import json

import numpy as np
import pandas as pd
import pytest

import remod
from remod.pathway.climate import load_weather
from remod.profiles.series import build_series
from remod.scenario.country.figures import FIGURES
from remod.scenario.layers import BUNDLED


@pytest.fixture(scope="module")
def base_year():
    settings = {"years.last": 2019, "economics.tail_years": 0, "co2.reduction": None}
    return remod.simulate(remod.load_scenario("france", settings), hourly=[2019])


@pytest.fixture
def changed(tmp_path):
    def load(**values):
        table = pd.read_csv(BUNDLED / "france.csv", dtype=str).set_index("figure")
        table["country"] = values.pop("country", "FR")
        for name, value in values.items():
            table.loc[name, table.columns.str.isdecimal()] = None
            table.loc[name, "value"] = str(value)
        table[table["value"] != "None"].to_csv(tmp_path / "country.csv")
        return remod.load_scenario("france", {"country": tmp_path / "country.csv"})

    return load


def test_the_base_year_is_close_to_the_statistics(base_year):
    """The national inventory's energy CO2, and Ember's generation."""
    power = base_year.energy.query("carrier == 'electricity'").set_index("technology")["twh"]
    assert base_year.summary["co2_mt"]["2019"] == pytest.approx(297.28, rel=0.05)
    assert power["nuclear_plant"] == pytest.approx(399.01, rel=0.1)
    assert power[["run_of_river", "reservoir"]].sum() == pytest.approx(56.91, rel=0.05)
    assert base_year.summary["weather"]["synthetic"]
    assert "of FR" in base_year.summary["weather"]["origin"]


def test_nuclear_plants_follow_the_load_and_lakes_the_deficits(base_year):
    hours = base_year.hourly[2019]
    nuclear, water = hours["electricity:nuclear_plant"], hours["electricity:reservoir"]
    possible = 63 * 0.74 * (1 + 0.17 * np.cos(2 * np.pi * (np.arange(8760) - 360) / 8760))
    assert (nuclear / possible).between(0.5 - 1e-6, 1 + 1e-6).all()
    is_turned_down = nuclear < possible - 1e-3
    assert is_turned_down.sum() > 500
    assert (hours["electricity:electricity_export"][is_turned_down] < -14.99).mean() > 0.9
    assert hours["electricity:curtailment"].sum() > -100
    assert water.max() == pytest.approx(9)
    assert hours["level:reservoir"].between(0, 3600 + 1e-6).all()


def test_no_german_amount_or_history_is_left():
    france, germany = (remod.load_scenario(name).settings for name in ("france", "germany"))
    amounts = ("demand", "count", "initial_stock", "installed_capacity", "total", "coal_demand")
    for name, german in germany.technologies.items():
        own = france.technologies[name]
        assert set((own.get("commissioned") or {}).values()) <= {1}
        assert not own.get("actual_stock")
        assert own.get("purchase_price") == german.get("purchase_price")
        same = [key for key in amounts if german.get(key) and own[key] == german[key]]
        assert same == ["total"] * (name == "iron_making"), name
    assert (france.profiles.timezone, france.profiles.latitude < 48) == ("Europe/Paris", True)


def test_synthetic_years_have_the_countrys_own_climate():
    scenario = remod.load_scenario("france", {"weather.synthetic_years": 30})
    years = load_weather(scenario).years
    hours = pd.concat(years.values())
    full_load = hours[["pv", "wind_onshore", "wind_offshore"]].mean() * 8760
    assert full_load.tolist() == pytest.approx([1170, 2110, 3500], rel=0.04)
    by_month = hours["temperature"].groupby(hours.index.month).mean()
    assert by_month.mean() == pytest.approx(12.6, abs=0.3)
    assert np.ptp(by_month) == pytest.approx(15.5, abs=1)
    # Solar noon at 2.6 degrees east is at 11:50 UTC.
    assert np.average(hours.index.hour + 0.5, weights=hours["pv"]) == pytest.approx(11.83, abs=0.15)
    heat = [
        build_series(year, ["space_heat_unrenovated"], scenario.settings.profiles).popitem()[1]
        for year in years.values()
    ]
    assert np.mean(heat) == pytest.approx(1, abs=0.04)
    noon = years[2014]["load"]  # 14 July was a Monday, and 3 October a Friday
    assert noon["2014-07-14 10:00Z"] < 0.85 * noon["2014-07-21 10:00Z"]
    assert noon["2014-10-03 10:00Z"] > 0.9 * noon["2014-10-02 10:00Z"]


def test_the_climate_is_like_a_real_french_year(shared_data):
    real = pd.read_csv(shared_data / "weather/ninja_de_fr_be_ch_2015.csv.gz", index_col=0)
    real.index = pd.to_datetime(real.index)
    made = pd.concat(load_weather(remod.load_scenario("france")).years.values())
    cells = [
        series.groupby([series.index.month, series.index.hour]).mean()
        for series in (made["pv"], real["FR_pv"])
    ]
    assert np.corrcoef(*cells)[0, 1] > 0.98
    assert made["wind_onshore"].std() == pytest.approx(real["FR_wind_onshore"].std(), rel=0.1)


def test_a_country_may_lack_a_coast_nuclear_power_lakes_and_industry(changed):
    absent = [n for n in FIGURES if n.startswith(("wind_offshore", "reservoir", "industry"))]
    absent += ["nuclear", "new_nuclear", "run_of_river", "heating_grid", "steel_coal", "biogas"]
    scenario = changed(country="at", **dict.fromkeys(absent, 0))
    run = remod.simulate(scenario.replace({"years.last": 2021}))
    assert scenario.settings.profiles.timezone == "Europe/Vienna"
    assert scenario.warnings == ()
    assert "nuclear_plant" not in set(run.energy.query("twh > 0")["technology"])
    assert np.isfinite(run.total_cost_bn_eur)


@pytest.mark.parametrize("seed", range(4))
def test_fuel_use_follows_any_table(changed, seed):
    """Outside buildings, where the weather has a say."""
    names = ["industry_gas", "industry_oil", "industry_coal", "car_fuel", "truck_fuel", "biofuel"]
    twh = dict(zip(names, np.random.default_rng(seed).uniform(1, 60, 6).round(2), strict=True))
    scenario = changed(biogas=0, **twh).replace({"years.last": 2020, "weather.synthetic_years": 1})
    energy = remod.simulate(scenario).energy.query("year == 2019")

    def used(carrier, technologies):
        rows = energy[energy["technology"].str.contains(technologies)]
        return -rows[rows["carrier"] == carrier]["twh"].sum()

    found = [used(c, "boiler_(?:lmt|ht)") for c in ("methane", "liquid_fuel", "hard_coal")]
    found += [used("liquid_fuel", name) for name in ("^car_", "^truck_")]
    assert [*found, -used("liquid_fuel", "biodiesel")] == pytest.approx([*twh.values()], rel=1e-3)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"population": 68e6}, r"line 3: population: found 68000000.0; a number from 0.1 to 500"),
        ({"biogas": None, "cars": None}, "has no row for cars, biogas"),
        ({"country": "XY"}, "found 'XY'; expected one of AT"),
        ({"pv": 500}, r"pv \(500 GW\) exceeds pv_potential"),
        ({"heating_electricity": 500}, "exceed electricity_use"),
        ({"oil_plants": 0}, "10.73 TWh are more than 0 GW of oil_plant can generate"),
        ({"reservoirs": 1}, "reservoir_inflow is more than"),
        ({"base_year": 2019.5}, "a whole number"),
    ],
)
def test_faults_name_the_table_and_the_figure(changed, values, message):
    with pytest.raises(remod.InputError, match=rf"country\.csv.*{message}"):
        changed(**values)


def test_technologies_that_it_cannot_scale_are_refused():
    with pytest.raises(remod.InputError, match="`extends: germany` would do"):
        remod.load_scenario("germany-2045", {"country": BUNDLED / "france.csv"})


def test_a_stored_run_needs_no_table(base_year, tmp_path):
    copy = remod.init(tmp_path / "copy", "france")
    settings = {"years.last": 2019, "economics.tail_years": 0, "co2.reduction": None}
    remod.simulate(remod.load_scenario(copy, settings), out=tmp_path / "run", hourly=())
    (tmp_path / "copy/france.csv").unlink()
    again = remod.simulate(tmp_path / "run", tmp_path / "run/plan.csv")
    assert json.dumps(again.summary["co2_mt"]) == json.dumps(base_year.summary["co2_mt"])

import numpy as np
import pytest

import remod
from remod.files.documents import dump_yaml
from remod.scenario.layers import bundled_files


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads `mine.yaml`, which extends three years of power-only, with other files beside it."""
    monkeypatch.chdir(tmp_path)

    def load(text="", overrides=None, **files):
        for name, content in files.items():
            (tmp_path / name.replace("_", ".")).write_text(content)
        (tmp_path / "mine.yaml").write_text("extends: power-only\nyears: {first: 2048}\n" + text)
        return remod.load_scenario("mine.yaml", overrides)

    return load


def faults(load, *arguments, **files):
    with pytest.raises(remod.InputError) as error:
        load(*arguments, **files)
    return error.value.faults


def price(scenario, name="pv"):
    return scenario.specs[name]["purchase_price"].tolist()


def test_sections_merge_and_values_replace(load):
    scenario = load("technologies: {pv: {purchase_price: {2046: 100, 2049: 400}}}")
    assert price(scenario) == [300, 400, 400]
    assert scenario.specs["pv"]["service_life"].tolist() == [28] * 3
    assert scenario.settings.name == "mine"


def test_paths_are_relative_to_the_file_that_names_them(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base/t.csv").write_text("technology,parameter,unit,value\npv,total,GW_el,7")
    (tmp_path / "base/a.yaml").write_text("extends: power-only\ntables: t.csv\nweather: {file: w}")
    (tmp_path / "scenario.yaml").write_text("extends: base/a.yaml")
    scenario = remod.load_scenario(tmp_path)
    assert scenario.specs["pv"]["total"].tolist() == [7]
    assert scenario.settings.weather.file == str(tmp_path / "base/w")
    assert scenario.settings.name == tmp_path.name


def test_tables_by_value_by_column_and_by_row(load):
    table = """Technology;Parameter;Unit;Value;2048;2050;Year;Total;Source
        PV;purchase_price;€/kW_el;;100,5;200,5;;;a guess
        pv;max_deployment;GW_el;5;;;;40
        ccgt;purchase_price;EUR/kW_el;10;;;2048
        ccgt;purchase_price;EUR/kW_el;30;;;2050
        Cable;purchase_price;EUR/kW;9
        battery;purchase_price;EUR/kWh_el;1"""
    text = "technologies: {Cable: {kind: grid, follows: {pv: 1}}, battery: {purchase_price: 2}}"
    scenario = load("tables: [t.csv]\n" + text, t_csv=table)
    assert price(scenario) == [100.5, 150.5, 200.5]
    assert scenario.specs["pv"]["total"].tolist() == [40] * 3
    assert price(scenario, "ccgt") == [10, 20, 30]
    assert price(scenario, "Cable") == [9] * 3
    assert price(scenario, "battery") == [2] * 3  # the file wins over its tables
    assert price(load(text, {"tables": "t.csv"}), "battery") == [1] * 3


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("", 7, [7, 7, 7]),
        ("", "7 EUR/kW_el", [7, 7, 7]),
        ("", np.float64(7), [7, 7, 7]),
        ("", {2049: 1, 2050: 3}, [1, 1, 3]),
        ("", {"times": 2}, [200, 400, 600]),
        ("", "7e0", [7, 7, 7]),
        (".2049", 50, [100, 50, 300]),
        (".2050", {"times": 2}, [100, 350, 600]),
        (".2050", None, [100, 100, 100]),
    ],
)
def test_overrides(load, key, value, expected):
    base = load("technologies: {pv: {purchase_price: {2048: 100, 2050: 300}}}")
    assert price(base.replace({"technologies.pv.purchase_price" + key: value})) == expected
    assert price(base.replace()) == [100, 200, 300]


def test_null_removes_or_restores_the_default(load):
    nulls = dict.fromkeys(["technologies.battery", "co2.reduction", "weather.sequence"])
    scenario = load("", nulls)
    assert "battery" not in scenario.specs
    assert scenario.settings.co2.reduction is None
    assert scenario.settings.weather.sequence == "fixed"


def test_one_groups_heat_strategy_keeps_the_others(load):
    overrides = {"operation.heat_strategy.chp": "heat", "operation.heat_strategy.1": "heat"}
    scenario = load("operation: {heat_strategy: power}", overrides)
    expected = {"default": "power", "chp": "heat", "heat_pump": "heat"}
    assert scenario.settings.operation.heat_strategy == expected


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("co2.reducton", None, "did you mean 'reduction'"),
        ("carriers.methane.prize", 1, "did you mean 'price'"),
        ("weather.events", [{"strat": 1}], "there is no such setting"),
        ("technologies.pv.purchase_prize", 1, "did you mean 'purchase_price'"),
        ("technologies.pvv.total", 1, "did you mean 'pv'"),
        ("technologies.pvv", None, "is not there to be removed"),
        ("technologies.pv.total", "5 MW", "found the unit 'MW'; it must be in GW_el"),
        ("technologies.pv.total", {"times": 2}, "no value to scale"),
        ("technologies.pv.purchase_price", None, "is empty; give a value"),
        ("technologies.pv.purchase_price", -1, "at least 0 (EUR/kW_el)"),
        ("technologies.pv.purchase_price", float("nan"), "found nan"),
        ("technologies.pv.purchase_price", "1,5", "write a decimal point"),
        ("technologies.pv.purchase_price.2050", 1, "give the whole path"),
        ("technologies.ccgt.efficiency", 0.6, "from 1.5 to 100 (%)"),
        ("technologies.ccgt.fuel", "metane", "did you mean 'methane'"),
        ("years.last", 2030, "first (2048) is after last (2030)"),
        ("co2..price", 1, "found the key"),
    ],
)
def test_a_bad_override_is_named(load, key, value, message):
    found = faults(load, "", {key: value})
    assert any(message in fault for fault in found), found
    assert all(fault.startswith("--set: ") for fault in found), found


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("technology,parameter,unit,value", "has no rows"),
        ("technology,parameter,value\npv,total,1", "line 1: no column 'unit'"),
        ("technology,parameter,unit,value\npv,total,MW,1", "line 2: pv.total is in 'MW'"),
        ("technology,parameter,unit,value\npv,total,GW_el,NaN", "line 2, column 'value'"),
        ("technology,parameter,unit,value\npv,total,GW_el,", "line 2: pv.total: a row needs"),
        ("technology,parameter,unit,2040,2O50\npv,total,GW_el,1,2", "'2o50' would be ignored"),
        ("technology,parameter,unit,value,total\npv,om_share,%,1,2", "row of max_deployment"),
        ("technology,parameter,unit,value,year\npv,om_share,%,1,20.5", "found the year 20.5"),
        ("technology,parameter,unit,value\npv,om_share,%,1\npv,om_share,%,1", "given twice"),
    ],
)
def test_a_bad_table_is_named(load, table, message):
    [fault] = faults(load, "tables: t.csv", t_csv=table)
    assert fault.startswith("t.csv")
    assert message in fault


def test_every_fault_is_reported_at_once(load):
    text = """tables: [t.csv, absent.csv]
co2: {reducton: 0.8}
carriers: {methane: {price: -3}}
technologies: {battery: {efficiency: .nan}, ccgt: {fuel: metane}}
weather: {file: w.csv}"""
    table = "technology,parameter,unit,value\npv,total,MW,1\npv,om_share,%,"
    weather = "time,pv\n2015-01-01T00:00Z,0"
    found = faults(load, text, {"years.lats": 1}, t_csv=table, w_csv=weather)
    expected = ["a row needs", "absent.csv", "years.lats", "co2.reducton", "methane.price"]
    expected += ["'MW'", "battery.efficiency", "'metane'", "has 1 of 8760 hours"]
    assert len(found) == len(expected)
    assert all(text in fault for text, fault in zip(expected, found, strict=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extends: mine.yaml", "goes in a circle"),
        ("extends: germny", "did you mean 'germany'"),
        ("extends: [a, b]", "one name or file would do"),
        ("extends: power-only\nco2:\n  # reduction: 0.5", "co2: is empty"),
        ("extends: power-only\nplugins: [a.py]", "--allow-plugins"),
        ("co2: {price: 1}", "`extends: germany` would supply it"),
        ("format_version: 2", "needs a newer remod"),
        ("", "holds no settings"),
    ],
)
def test_a_bad_file_is_named(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(remod.InputError, match=message):
        remod.load_scenario(tmp_path / "mine.yaml")


@pytest.mark.parametrize("name", bundled_files())
def test_a_copy_and_the_resolved_form_equal_the_bundled_scenario(name, tmp_path):
    bundled = remod.load_scenario(name).to_dict()
    copy = remod.load_scenario(remod.init(tmp_path, name))
    assert copy.to_dict() == bundled
    copied = [path for path in copy.files if path.is_relative_to(tmp_path)]
    assert len(copied) == (2 if name == "france" else len(copy.files))
    with pytest.raises(remod.InputError, match="--force"):
        remod.init(tmp_path, name)
    (tmp_path / "resolved.yaml").write_text(text := dump_yaml(bundled), encoding="utf-8")
    assert dump_yaml(remod.load_scenario(tmp_path / "resolved.yaml").to_dict()) == text


def test_a_folder_with_a_bundled_name_gets_a_note(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    remod.init("power-only", "power-only")
    remod.load_scenario("./power-only")
    assert not caplog.text
    remod.load_scenario("power-only")
    assert "the folder is ./power-only" in caplog.text


INHERITED = """
extends: power-only
co2: {price: 50}
rules: {remove: [export_surplus], insert: {run_reservoirs: {before: run_backup}}}
weather: {events: [{start: 01-01, end: 01-09, wind: 0}]}
lp: {zones: {north: {technologies: {pv: {total: 5}}}}}
"""


@pytest.mark.parametrize(
    "key",
    [
        *("technologies.pv", "technologies.wind_offshore.total", "technologies.pv.purchase_price"),
        *("technologies.pv.purchase_price.times", "carriers.methane", "co2.reduction", "co2.price"),
        *("carriers.methane.emission_factor", "rules.remove", "rules.insert.run_reservoirs"),
        *("weather.events", "weather.sequence", "lp.zones.north.technologies.battery"),
        *("description", "tables", "plugins"),
    ],
)
def test_a_blank_key_changes_nothing_and_is_named(tmp_path, key):
    lines = [f"{'  ' * depth}{name}:" for depth, name in enumerate(key.split("."))]
    (tmp_path / "base.yaml").write_text(INHERITED)
    (tmp_path / "mine.yaml").write_text("\n".join(["extends: base.yaml", *lines, "# gone: 1"]))
    base, mine = (remod.load_scenario(tmp_path / f"{name}.yaml") for name in ("base", "mine"))
    assert mine.to_dict() == base.to_dict() | {"name": "mine"}
    [warning] = mine.warnings
    assert f"line {len(lines) + 1}: {key} has no value" in warning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("technologies:\n  pv:\n    total:\n      2030:\n      2050: 1", "line 6: '2030' has no"),
        ("technologies: {new: {kind: grid, purchase_price: }}", "purchase_price: is empty"),
        ("carriers: {oil: {price: 1, emission_factor: }}", "oil.emission_factor: found None"),
    ],
)
def test_a_blank_with_nothing_to_keep_is_refused(load, text, message):
    [fault] = faults(load, text)
    assert message in fault


CCS = {"kind": "power_plant", "efficiency": 50}


@pytest.mark.parametrize(
    ("overrides", "warning"),
    [
        ({"technologies.pv.interest_rate": 0.05}, "0.05 is 0.05 %; for 5 % write 5"),
        ({"technologies.pv.om_share": "0.03"}, "for 3 % write 3"),
        ({"technologies.pv.om_share": {2030: 2, 2050: 0.02}}, "for 2 % write 2"),
        ({"technologies.pv.price_change_om": -0.02}, "for -2 % write -2"),
        ({"technologies.ccgt.must_run_share": 1}, "for 100 % write 100"),
        ({"technologies.new": CCS | {"availability": 0.85}}, "for 85 % write 85"),
        ({"technologies.battery.c_rate": 25}, "for 25 % write 0.25"),
        ({"technologies.new": {"kind": "baseload_plant", "full_load_hours": 0.9}}, "0.9 hours"),
        ({"technologies.pv.purchase_price": {"times": 80}}, "for 80 % write 0.8"),
        ({"economics.inflation": 0.5}, "for 0.5 % write 0.005"),
        ({"technologies.new": CCS | {"co2_captured": 0.9}}, "methane holds only 0.202"),
        ({"technologies.new": CCS | {"co2_captured": 0.1, "fuel": "hydrogen"}}, "holds only 0,"),
        ({"technologies.new": CCS | {"co2_captured": 0.9, "fuel": "wood"}}, "even wood holds"),
        ({"technologies.new": CCS | {"co2_captured": 0.35, "fuel": "wood"}}, None),
        ({"technologies.new": CCS | {"co2_captured": 0.202}}, None),
        ({"technologies.pv.interest_rate": "0.05 %", "technologies.pv.om_share": 0.5}, None),
        ({"technologies.battery.c_rate": "25 1/h"}, None),
    ],
)
def test_likely_mix_ups_are_warned_of_once(load, overrides, warning, caplog):
    scenario = load("carriers: {wood: {price: 30}}", overrides).replace({"search.seed": 2})
    assert [warning in found for found in scenario.warnings] == [True] * bool(warning)
    assert caplog.messages == [f"warning: {found}" for found in scenario.warnings]


@pytest.mark.parametrize(
    ("key", "value", "hint"),
    [
        ("economics.interest_rate", 5, "for 5 % write 0.05"),
        ("co2.reduction", "95%", "for 95 % write 0.95"),
        ("profiles.collectors.albedo", 20, "for 20 % write 0.2"),
        ("technologies.pv.full_load_hours_factor", 110, "for 110 % write 1.1"),
        ("technologies.ccgt.efficiency", 0.6, "for 60 % write 60"),
    ],
)
def test_a_refused_mix_up_says_what_to_write(load, key, value, hint):
    [fault] = faults(load, "", {key: value})
    assert fault.endswith(hint)


@pytest.mark.parametrize(
    ("name", "parameter", "same", "other"),
    [
        ("pv", "purchase_price", "EUR/kW;€/kW_e;Euro per kWp;EUR/kWel", "EUR/MW;USD/kW;EUR/kW_th"),
        ("pv", "service_life", "years;yr;Year", "h;-"),
        ("pv", "om_share", "%/year;% p.a.;percent;%/a", "p.u.;EUR/kW/a"),
        ("pv", "max_deployment", "GW;GW/yr", "MW"),
        ("pv", "full_load_hours_factor", "p.u.;per unit", "%"),
        ("ccgt", "efficiency", "per cent", "per unit;%/year"),
        ("ccgt", "variable_cost", "EUR/MWh_e", "EUR/MWh_th"),
        ("battery", "purchase_price", "EUR/kWh", "EUR/kW"),
        ("electrolysis", "purchase_price", "EUR/kW_e", "EUR/kW;EUR/kW_h2"),
        ("biogas_chp", "purchase_price", "EUR/kW (el)", "EUR/kW"),
        ("heat_grid_heat_pump", "purchase_price", "€/kWth", "EUR/kW;EUR/kW_e"),
        ("heat_grid_storage", "u_value", "W/(m² K);W/m^2/K", "W/K"),
        ("heat_grid_storage", "max_temperature", "°C", "K"),
        ("base_load", "demand", "TWh;TWh/year", "GWh/a"),
    ],
)
def test_units_are_read_however_they_are_spelt(tmp_path, name, parameter, same, other):
    table = tmp_path / "t.csv"
    germany = remod.load_scenario("germany")
    for unit in same.split(";"):
        table.write_text(f"technology,parameter,unit,value\n{name},{parameter},{unit},2.5", "utf-8")
        read = germany.replace({"tables": table}).specs[name][parameter]
        typed = germany.replace({f"technologies.{name}.{parameter}": f"2.5 {unit}"})
        assert read[0] == typed.specs[name][parameter][0]
        assert read[0] == (0.025 if parameter in ("om_share", "efficiency") else 2.5)
    for unit in other.split(";"):
        table.write_text(f"technology,parameter,unit,value\n{name},{parameter},{unit},2.5", "utf-8")
        with pytest.raises(remod.InputError, match="it must be in"):
            germany.replace({"tables": table})

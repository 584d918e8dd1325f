"""Capture, use and storage of CO2, and limits by sector. 8.76 TWh a year are 1 GW."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import remod
from tests.pathway.cases import power
from validation.net_zero import carbon_gap

EXAMPLE = Path(__file__).parents[2] / "examples" / "own_capture"
PLAIN = {
    "years": {"first": 2049, "last": 2050},
    "economics": {"interest_rate": 0, "inflation": 0},
    "weather": {"synthetic_years": 1},
    "search": {"tolerance": 1e-4},
    "co2": {"storage": {"price": 40}},
    "carriers": {
        "methane": {"price": 20, "emission_factor": 0.2, "bought_as": "gas"},
        "wood": {"price": 30, "biogenic_co2": 0.4, "bought_as": "logs"},
    },
    "technologies": {
        "homes": {"kind": "demand", "area": "homes", "carrier": "methane", "demand": 100},
        "kiln": {"kind": "process_emissions", "area": "works", "co2": 10},
        "sun": {"kind": "baseload_plant", "full_load_hours": 8760, "installed_capacity": 10},
    },
}
GASIFIER = {"kind": "fuel_plant", "fuel": "wood", "product": "methane", "efficiency": 50}
GASIFIER |= {"full_load_hours": 5000, "area": "works"}


@pytest.fixture
def plain(tmp_path):
    (tmp_path / "scenario.yaml").write_text(yaml.safe_dump(PLAIN))
    return remod.load_scenario(tmp_path)


def capture(source=None, **more):
    return {"kind": "co2_capture", "area": "works", "source": source, **more}


def balance(run):
    return {name: mt["2050"] for name, mt in run.summary["carbon_mt"].items()}


@pytest.mark.parametrize("compiled", [True, False])
def test_a_hand_worked_balance(plain, compiled):
    """20 TWh of wood hold 8 Mt, and their 10 TWh of methane 2; 90 % of the rest are 5.4. The
    8.76 TWh of synthetic methane take 1.752 Mt, and 81.24 TWh of gas are left to buy."""
    parts = {
        "gasifier": GASIFIER | {"installed_capacity": 2},
        "at_gasifier": capture("gasifier", installed_capacity=99),
        "at_kiln": capture("kiln", installed_capacity=4),
        "from_air": capture(installed_capacity=1, electricity_per_tonne=2),
        "synthesis": {"kind": "power_to_fuel", "product": "methane", "efficiency": 50}
        | {"installed_capacity": 2, "uses_captured_co2": True},
        "forests": {"kind": "given_emissions", "co2": -3},
    }
    scenario = plain.replace({"technologies": parts, "years.first": 2050})
    run = remod.simulate(scenario, compiled=compiled)
    expected = {"captured": 10.4, "used": 1.752, "stored": 8.648, "removed": 4.648, "given": -3}
    assert balance(run) == pytest.approx(expected | {"emitted": 16.248 + 6})
    assert run.summary["co2_mt"]["2050"] == pytest.approx(16.248 + 10 - 8.648 - 3)
    paid = run.costs.set_index("technology")["bn_eur"]
    assert paid["co2_storage"] == pytest.approx(8.648 * 0.04)
    assert run.energy.query("technology == 'from_air'")["twh"].item() == pytest.approx(-2)


def test_the_search_captures_at_the_cheaper_source_first_and_within_the_rate(plain):
    parts = {
        "at_kiln": capture("kiln", purchase_price=100, service_life=1, total=50),
        "from_air": capture(purchase_price=300, service_life=1, total=50),
    }
    scenario = plain.replace({"technologies": parts, "co2.limit_mt": {2049: 25, 2050: 15}})
    run = remod.optimize(scenario, jobs=1)
    assert run.feasible
    stock = run.stock.pivot(index="year", columns="technology", values="stock")
    assert stock[["at_kiln", "from_air"]].to_numpy() == pytest.approx(
        np.array([[5, 0], [9, 6]]), abs=0.11
    )
    assert run.summary["co2_shadow_price_eur_t"] == pytest.approx({"2049": 140, "2050": 340}, 0.02)
    for limits, shortfall in (
        ({"co2.storage.rate_mt": 12}, "CO2 storage exceeds its yearly rate in 2050 by"),
        ({"co2.storage.total_mt": 18}, "CO2 storage exceeds its total in 2050 by"),
        (
            {"co2.storage.total_mt": 70, "economics.tail_years": 4},
            "CO2 storage exceeds its total in the tail by",
        ),
    ):
        (found,) = remod.simulate(scenario.replace(limits), run).summary["shortfalls"]
        assert found.startswith(shortfall)
    assert float(found.split()[-2]) == pytest.approx(5 + 5 * 15 - 70, abs=0.6)


def test_fuel_cannot_be_made_of_co2_that_nobody_captured(plain):
    plant = {"kind": "power_to_fuel", "product": "methane", "efficiency": 50}
    plant |= {"installed_capacity": 2, "uses_captured_co2": True}
    run = remod.simulate(plain.replace({"technologies.synthesis": plant}))
    assert run.summary["shortfalls"][0].startswith("captured CO2 is short in 2049 by 1.752 Mt")
    assert run.summary["co2_mt"]["2050"] == pytest.approx(30)


def test_a_flue_gas_is_captured_only_once(plain):
    parts = {"first": capture("kiln"), "second": capture("kiln")}
    with pytest.raises(remod.InputError, match="first captures the CO2 of kiln already"):
        plain.replace({"technologies": parts})


def test_a_plug_in_removes_co2_and_pays_for_its_storage():
    scenario = remod.load_scenario(EXAMPLE, allow_plugins=True)
    run = remod.optimize(scenario, jobs=1)
    assert run.feasible
    assert run.summary["co2_mt"]["2050"] == pytest.approx(-5, abs=0.1)
    twh = 8.76 * run.stock.query("technology == 'lime_loop'")["stock"].item()
    assert balance(run)["stored"] == pytest.approx(0.6 * twh)
    assert balance(run)["removed"] == pytest.approx(0.55 * twh)
    assert carbon_gap(scenario, run, 0.05 * twh) < 1e-6


@pytest.mark.parametrize(
    ("line", "net", "stored"),
    [
        ('self.supply("co2", -1.0)', 30 - 8.76, 8.76),
        ('self.use("co2", -1.0)', 30 + 8.76, 0),
        ('self.supply("captured_co2", 1.0)', 30, 8.76),
        ('self.use("co2", 1.0); self.use("captured_co2", 1.0)', 30, 0),
    ],
)
def test_no_way_of_booking_stores_co2_for_free(plain, tmp_path, line, net, stored):
    """The kind has the name of a built-in one, as that of an older plug-in may."""
    source = "from remod.components import Component\nclass Own(Component):\n"
    source += f"    kind = 'co2_capture'\n    def begin_hour(self):\n        {line}\n"
    (tmp_path / "own.py").write_text(source)
    settings = {"plugins": [str(tmp_path / "own.py")], "technologies.own.kind": "co2_capture"}
    run = remod.simulate(remod.load_scenario(tmp_path, settings, allow_plugins=True))
    assert run.summary["co2_mt"]["2050"] == pytest.approx(net)
    paid = run.costs.query("technology == 'co2_storage' and year == 2050")["bn_eur"].sum()
    assert paid == pytest.approx(0.04 * stored)


def test_storage_with_no_price_draws_a_warning():
    plant = {"kind": "power_plant", "efficiency": 50, "co2_captured": 0.1, "installed_capacity": 5}
    run = remod.simulate(power(2050, 2050, technologies__ccs=plant))
    assert "stored for free" in run.summary["warnings"][0]


def test_a_sector_keeps_its_limit_with_its_share_of_a_cleaner_fuel(plain):
    """Homes use two thirds of the methane, so 18 Mt need 15 of the 150 TWh from wood: 3 GW."""
    parts = {
        "ovens": {"kind": "demand", "area": "works", "carrier": "methane", "demand": 50},
        "gasifier": GASIFIER | {"purchase_price": 100, "service_life": 1, "total": 20},
    }
    sectors = {"homes": {"limit_mt": {2049: 20, 2050: 18}}, "rest": {"covers": ["works"]}}
    scenario = plain.replace({"technologies": parts, "co2.sectors": sectors})
    (shortfall,) = remod.simulate(scenario).summary["shortfalls"]
    assert shortfall == "CO2 of homes exceeds its limit in 2050 by 2 Mt"
    run = remod.optimize(scenario, jobs=1)
    assert run.feasible
    built = run.stock.query("technology == 'gasifier'")["stock"]
    assert list(built) == pytest.approx([0, 3], abs=0.16)
    by_sector = {name: mt["2050"] for name, mt in run.summary["co2_by_sector_mt"].items()}
    assert by_sector == pytest.approx({"homes": 18, "rest": 19}, abs=0.11)


@pytest.mark.parametrize(
    ("sectors", "fault"),
    [
        ({"hmoes": {"limit_mt": 1}}, "no area or technology 'hmoes'; did you mean 'homes'"),
        ({"a": {"covers": ["kiln"]}, "b": {"covers": ["kiln"]}}, "a covers 'kiln' already"),
    ],
)
def test_a_sector_must_cover_what_exists_and_is_no_other_s(plain, sectors, fault):
    with pytest.raises(remod.InputError, match=fault):
        plain.replace({"co2.sectors": sectors})

"""Carriers and their balances, and a carrier that only a plug-in knows."""

import importlib
import runpy
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import remod

AMMONIA = Path(__file__).parents[2] / "examples/own_carrier/ammonia.py"
# The plant lasts a year, and 2050's costs ten times as much. 8.76 TWh a year are 1 GW.
TWO_YEARS = """
years: {first: 2049, last: 2050}
plugins: [ammonia.py]
economics: {discount_rate: 0, interest_rate: 0, inflation: 0}
weather: {synthetic_years: 1}
search: {tolerance: 0.0001}
carriers: {methane: {price: 20}}
technologies:
  gas: {kind: backup_plant, efficiency: 50}
  works: {kind: fertiliser_works, demand: 87.6}
  plant: {kind: ammonia_plant, efficiency: 50, must_run_share: 100, total: 100, service_life: 1,
          purchase_price: {2049: 100, 2050: 1000}}
  tank: {kind: ammonia_tank, installed_capacity: 50}
"""
LIME = """
from remod.components import Component, carrier, parameter

LIME = carrier("lime", "kt")


class Kiln(Component):
    kind = "kiln"
    output = parameter("kt/h", "Lime.", low=-10)

    def begin_hour(self):
        self.supply(LIME, self.output)
"""


def scenario_with(folder, plugin, text=TWO_YEARS):
    (folder / "ammonia.py").write_text(plugin)
    (folder / "scenario.yaml").write_text(text)
    return remod.load_scenario(folder, allow_plugins=True)


def test_the_warm_start_fills_a_plugins_seasonal_store_in_the_cheap_year(tmp_path):
    """The tank takes 50 TWh over New Year, and a GW of the plant makes 4.38 TWh."""
    run = remod.optimize(scenario_with(tmp_path, AMMONIA.read_text()), out=tmp_path / "run")
    assert run.feasible
    built = run.plan.query("technology == 'plant'")["addition"]
    assert_allclose(built, [(87.6 + 50) / 4.38, (87.6 - 50) / 4.38], rtol=2e-3)
    by_warm_start = run.convergence.query("stage == 'warm_start'")["cost_bn_eur"].iloc[-1]
    assert by_warm_start == pytest.approx(run.total_cost_bn_eur, rel=1e-3)
    flows = run.energy.query("carrier == 'ammonia'").groupby(["year", "technology"])["twh"].sum()
    assert_allclose(flows.xs("tank", level="technology"), [-50, 50], rtol=2e-3)
    assert_allclose(flows.groupby("year").sum(), 0, atol=1e-9)
    assert "Ammonia" in remod.report(tmp_path / "run").read_text(encoding="utf-8")


@pytest.mark.parametrize("compiled", [False, True])
def test_a_carriers_shortage_is_unserved_and_its_surplus_curtailed(compiled):
    own = runpy.run_path(str(AMMONIA))
    technologies = {
        "works": {"kind": own["FertiliserWorks"], "demand": 8.76},
        "ammonia_plant": {"kind": own["AmmoniaPlant"], "stock": 1.5, "efficiency": 50},
        "ammonia_tank": {"kind": own["AmmoniaTank"], "stock": 1e-3},
    }
    options = {"opening": {"ammonia_tank": 0.5}, "compiled": compiled}
    hours = remod.try_rules(own["make_ammonia"], [0, 0, -9], technologies, **options)
    assert_allclose(hours["ammonia:ammonia_plant"], [0.5, 0.75, 0.75])
    assert_allclose(hours["ammonia:unserved"], [0, 0.25, 0.25])
    technologies["ammonia_plant"] |= {"stock": 3, "must_run_share": 100}
    hours = remod.try_rules([], [0, 0], technologies, **options)
    assert_allclose(hours["ammonia:curtailment"], [0, -0.5])


def test_a_material_is_no_part_of_the_energy_and_its_shortage_is_in_megatonnes(tmp_path):
    text = TWO_YEARS.partition("  works")[0] + "  kiln: {kind: kiln, output: {2049: 2, 2050: -1}}"
    run = remod.simulate(scenario_with(tmp_path, LIME, text))
    assert "lime" not in set(run.energy["carrier"])
    assert run.summary["shortfalls"] == ["demand is unserved in 2050 by 8.76 Mt"]
    made = run.operation.query("technology == 'kiln' and year == 2049")
    assert made[["quantity", "value"]].to_numpy().tolist() == [["lime_kt", 2 * 8760]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("self.supply(AMMONIA, given)", "self.supply('amonia', given)", "mean 'ammonia'"),
        ('carrier("ammonia")', 'carrier("methane")', "'methane', which exists already"),
        ('carrier("ammonia")', 'carrier("ammonia", "MWh")', "GWh or kt would do"),
        ("seasonal=True", "seasonal=True, carried=False", "must be carried"),
    ],
)
def test_faults_of_a_carrier_are_named(tmp_path, old, new, message):
    with pytest.raises(remod.InputError, match=message):
        remod.simulate(scenario_with(tmp_path, AMMONIA.read_text().replace(old, new)))


def test_a_plugin_may_name_a_built_in_kinds_module_without_its_folder():
    flat = importlib.import_module("remod.components.storage")
    assert flat.Storage.__module__ == "remod.components.electricity.storage"

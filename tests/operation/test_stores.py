"""The rules for several stores, and the year that begins as it ends."""

import numpy as np
import pytest

import remod
from remod import try_rules
from tests.operation.hours import expect

STORES = {
    "short": {"kind": "storage", "stock": 4, "efficiency": 100, "c_rate": 1},
    "long": {"kind": "storage", "stock": 100, "efficiency": 100, "c_rate": 0.02},
}
PLANT = {"plant": {"kind": "thermal_plant", "stock": 10, "efficiency": 50}}
JUST_ENOUGH = {"rules.settings.shave_peaks": {"plant_share": 1, "keep": 0, "keep_long": 1}}
SEQUENCE = ["charge_by_duration", "shave_peaks", "run_power_plants"]


def test_the_store_of_hours_acts_first_whatever_the_order():
    system, opening = dict(reversed(STORES.items())), {"short": 4, "long": 50}
    table = try_rules(SEQUENCE, [3, -1, -3], system, opening=opening, settings=JUST_ENOUGH)
    expect(table, {"electricity:short": [3, -1, -2], "electricity:long": [0, 0, -1]})


def test_the_store_of_days_gives_early_where_a_lull_would_outlast_the_other():
    opening = {"short": 4, "long": 50}
    table = try_rules(SEQUENCE, [2, 2, 6], STORES, opening=opening, settings=JUST_ENOUGH)
    expect(table, {"electricity:long": [2, 2, 2], "electricity:short": [0, 0, 4]})


def test_load_waits_for_a_surplus_within_its_reach():
    shifting = {"load": {"kind": "load_shifting", "stock": 1, "duration_hours": 2}}
    rules = ["bring_load_forward", "put_load_off_for_surplus"]
    expect(try_rules(rules, [5, 5, 5, -5], shifting), {"electricity:load": [0, 1, 1, -1]})


def test_a_called_downward_reserve_can_be_stored():
    reserve = {"kind": "reserve", "direction": "down", "base": 2, "activation": 50}
    wind = {"kind": "baseload_plant", "stock": 5, "full_load_hours": 8760}
    system = {"short": STORES["short"], "wind": wind, "reserve": reserve}
    for is_first in (False, True):
        settings = {"rules.settings.provide_reserves.stores_first": is_first}
        table = try_rules("provide_reserves", [5], system, settings=settings)
        expect(table, {"electricity:short": [-is_first], "electricity:curtailment": [is_first - 1]})


@pytest.mark.parametrize("compiled", [False, True])
def test_plants_charge_just_what_a_peak_will_need(compiled):
    system = {"short": STORES["short"], **PLANT}
    table = try_rules(SEQUENCE, [8, 8, 8, 13], system, settings=JUST_ENOUGH, compiled=compiled)
    expect(table, {"electricity:short": [0, -1, -2, 3], "electricity:unserved": [0, 0, 0, 0]})


def test_a_cyclic_year_begins_with_what_it_leaves():
    settings = {
        "weather.synthetic_years": 1,
        "technologies.wind_onshore.installed_capacity": 600,
        "technologies.battery.installed_capacity": 30_000,
    }
    scenario = remod.load_scenario("power-only", settings)
    runs = [
        remod.simulate(scenario.replace({"operation.cyclic_year": is_cyclic}), hourly=[2050])
        for is_cyclic in (False, True)
    ]
    empty, cyclic = (run.hourly[2050] for run in runs)
    flow = cyclic["electricity:battery"][0]
    opening = cyclic["level:battery"][0] + np.where(flow > 0, flow, 0.9 * flow)
    assert opening == pytest.approx(empty["level:battery"].iloc[-1])
    assert cyclic["level:battery"].iloc[-1] >= opening - 1e-6 > 1000
    found = remod.optimize(scenario.replace({"operation.cyclic_year": True}), max_evaluations=100)
    searched = found.convergence["cost_bn_eur"].iloc[-1]
    assert searched == pytest.approx(found.total_cost_bn_eur, rel=1e-4)

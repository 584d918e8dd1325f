"""Conservation in the whole German system, and what its options do."""

from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import remod
from remod.components.electricity.plants import BiogasChp, ThermalPlant
from remod.components.electricity.storage import Storage
from remod.components.framework.books import Book, Key
from remod.components.fuels.converters import Converter
from remod.components.transport import ElectricVehicle
from remod.operation.uncompiled import run_uncompiled
from remod.pathway.model import Model
from remod.profiles.generator import generate_weather
from remod.tracing.kernel import LANES
from tests.operation.greedy import KINDS, actions

HOURLY_CARRIERS = ("electricity", "hydrogen", "heat", "process_heat_lmt", "process_heat_ht")
TANKS = ("thermal_storage_heat_pump", "thermal_storage_liquid_fuels", "thermal_storage_fuel_cell")
GREEDY = {
    "plugins": [str(Path(__file__).with_name("greedy.py"))],
    "rules.insert.greedy.after": "charge_vehicles",
}


@cache
def weather():
    return generate_weather([2001], 0)


@cache
def germany(ramping=1, controlled=0.6, heat="power", greedy=False):
    """Every option on. Each differs in the first years, so that all variants share a kernel."""
    overrides = {
        "operation.ramping": {2015: 0.5, 2016: ramping},
        "operation.controlled_charging_share": {2015: 0.3, 2016: controlled},
        "operation.heat_strategy": {2015: "power", 2016: "heat", 2017: heat},
        "operation.v2g_depth": 0.5,
        "technologies.electrolysis_high_temperature.waste_heat": 20,
        "technologies.electrolysis_high_temperature.waste_heat_ratio": 0.2,
    }
    scenario = remod.load_scenario(
        "germany", overrides | (GREEDY if greedy else {}), allow_plugins=True
    )
    return Model(scenario, weather())


def plan_of(model, weights):
    """Each technology at a share of its deployment limit."""
    wishes = weights * np.clip(model.inventory.limits.most, 0, 20)
    return model.plan(np.append(wishes, model.like_for_like().tuned))


def random_plan(model, seed):
    rng, shape = np.random.default_rng(seed), model.inventory.legacy.shape
    weights = rng.random((shape[0], 1)) * (rng.random((shape[0], 1)) > 0.15)
    return plan_of(model, 2 * weights * rng.random(shape))


def inputs(model, plan):
    stock = model.inventory.fill(plan.additions[None])
    return model.inputs(stock, plan.tuned)


class Case:
    def __init__(self, model, plan, hourly=()):
        self.specs, self.inputs = model.scenario.specs, inputs(model, plan)
        outcome = model.simulate(plan, model.climate.sequence(), hourly)
        self.totals, self.hourly = outcome.totals, outcome.hourly

    def of(self, kind):
        return [name for name, spec in self.specs.items() if issubclass(spec.kind, kind)]

    def tally(self, name, quantity):
        return self.totals.get(("indicator", f"{quantity}_gwh", name), 0)

    def value(self, name, parameter="stock"):
        key = ("stock", "", name) if parameter == "stock" else ("mean", parameter, name)
        return self.inputs[key] if key in self.inputs else self.specs[name][parameter]

    def gain(self, part, state="level"):
        return np.diff(self.totals["state", state, part], prepend=0)

    def fuel(self, name):
        return sum(
            self.tally(name, f"fuel_{state}") for state in ("design", "part_load", "heat_up")
        )


@pytest.fixture(scope="module", params=[(0, False), (1, False), (2, False), (3, True), (4, True)])
def case(request):
    seed, greedy = request.param
    model = germany(greedy=greedy)
    return Case(model, random_plan(model, seed), [2030, 2050])


def close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-5)


def at_most(found, limit):
    assert np.all(found <= limit + 1e-6 + 1e-9 * np.abs(limit))


def test_the_greedy_rule_reaches_every_action():
    kinds = {spec.kind for spec in germany().scenario.specs.values()}
    assert all({getattr(b, "kind", "") for b in k.__mro__} & {*KINDS} for k in kinds if actions(k))


def test_nothing_is_nan_and_every_carrier_closes_in_every_hour(case):
    assert all(np.isfinite(total).all() for total in case.totals.values())
    for hours in case.hourly.values():
        sums = defaultdict(float)
        for (book, carrier, _), flow in hours.items():
            assert np.isfinite(flow).all()
            sums[book, carrier] += flow
        for carrier in (*HOURLY_CARRIERS, "biogas", "waste_heat"):
            assert np.shape(sums["flow", carrier]) == (8760,)
            close(sums["flow", carrier], 0)


def test_stores_stay_within_their_size_and_power(case):
    for year, hours in case.hourly.items():
        now = year - 2015
        sizes = {name: case.value(name) for name in ("battery", "battery_power_to_gas")}
        for name, size in sizes.items():
            at_most(
                abs(hours["flow", "electricity", name]), (size * case.value(name, "c_rate"))[now]
            )
        sizes |= {
            name: case.value(name) * 1.163 * case.value(name, "temperature_spread")
            for name in TANKS
        }
        sizes["pumped_storage"] = case.value("pumped_storage", "storage_capacity")
        sizes["hydrogen_storage_energy"] = 1000 * case.value("hydrogen_storage_energy")
        sizes["heat_grid_storage"] = case.value("heat_grid_storage")
        for name, size in sizes.items():
            at_most(hours["hourly", "level", name], size[now])
            at_most(-hours["hourly", "level", name], 0)


def test_stores_hold_what_went_in_less_what_came_out_also_across_new_year(case):
    def balance(name, charging, discharging):
        at_most(-case.tally(name, "lost_at_new_year"), 0)
        lost = case.tally(name, "lost_at_new_year") + case.tally(name, "standing_loss")
        charged, given = case.tally(name, "charged"), case.tally(name, "discharged")
        return charged * charging - given / discharging - lost

    for name in case.of(Storage):
        efficiencies = case.value(name, "efficiency"), case.value(name, "efficiency_discharge")
        close(case.gain(name), balance(name, *efficiencies))
    name = "hydrogen_storage_energy"
    close(case.gain(name), balance(name, case.value("hydrogen_storage_power", "efficiency"), 1))
    for name in TANKS:
        circuits = [c for c, spec in case.specs.items() if spec.get("store") == name]
        gain = sum(case.gain(f"{circuit}.tank") for circuit in circuits)
        efficiencies = [case.value(name, f"efficiency_{kind}") for kind in ("panel", "radiator")]
        at_most(gain, balance(name, 1, np.maximum(*efficiencies)))
        at_most(balance(name, 1, np.minimum(*efficiencies)), gain)


def test_no_plant_beats_its_efficiency_or_its_capacity(case):
    for name in case.of(ThermalPlant):
        is_biogas = name in case.of(BiogasChp)
        efficiency = case.value(name, "efficiency_electric" if is_biogas else "efficiency")
        burnt = -case.totals["flow", "biogas" if is_biogas else case.specs[name]["fuel"], name]
        close(burnt, case.fuel(name))
        at_most(case.totals["flow", "electricity", name], burnt * efficiency)
        at_most(case.hourly[2050]["flow", "electricity", name], case.value(name)[-1])
    electrolysers = [name for name in case.of(Converter) if name.startswith("electrolysis")]
    drawn = -case.totals["flow", "electricity", "electrolysis"]
    close(drawn, sum(map(case.fuel, electrolysers)))
    drawn -= case.totals["flow", "waste_heat", "electrolysis"]
    made = case.totals["flow", "hydrogen", "electrolysis"]
    at_most(made, drawn * case.value("electrolysis", "efficiency"))


def test_no_generator_of_heat_runs_backwards(case):
    for (_, carrier, name), flow in case.hourly[2050].items():
        if carrier == "heat" and any(word in name for word in ("boiler", "_pump_", "ccgt", "rod")):
            at_most(-flow, 0)


def check_driving(case):
    for name in case.of(ElectricVehicle):
        sector = case.specs[name]["sector"]
        at_wheels = case.value(name) * case.value(sector, "traction_energy")
        driven = at_wheels * case.value(name, "battery_mileage_share")
        driven /= case.value(name, "efficiency_battery")
        charged = case.tally(name, "charged") * case.value("car_charger_slow", "efficiency")
        close(charged - case.tally(name, "discharged") + case.gain(name, "gap"), driven)
        # What is still owed at New Year fits into the batteries.
        batteries = case.value(name) * case.value(name, "battery_capacity")
        at_most(case.totals["state", "gap", name], 0.7 * batteries)


def test_vehicles_get_their_driving_energy(case):
    check_driving(case)


@cache
def renewable_2050(**options):
    """One plan under different options: much wind and sun, heat pumps with tanks, electric cars."""
    model, shares = germany(**options), {"pv": 1.5, "wind_": 1.5, "ccgt": 1, "gas_turbine": 1}
    shares |= {"air_heat_pump": 1, "thermal_storage": 0.5, "car_bev": 1, "electrolysis": 0.3}
    # With more electrolysis than hydrogen is needed for, saving hydrogen would add to curtailment.
    shares |= {"hydrogen_turbine": 0, "hydrogen_fuel_cell": 0}
    names = model.inventory.names
    weights = [next((s for start, s in shares.items() if n.startswith(start)), 0.1) for n in names]
    return Case(model, plan_of(model, np.array(weights)[:, None]))


@pytest.mark.parametrize("controlled", [0, 1])
def test_vehicles_get_their_driving_energy_under_every_strategy(controlled):
    check_driving(renewable_2050(controlled=controlled))


def test_ramping_raises_the_fuel_per_kwh_of_ccgt():
    instant, ramped = (
        (case.fuel("ccgt") / case.tally("ccgt", "output") * case.value("ccgt", "efficiency"))[-1]
        for case in (renewable_2050(ramping=0), renewable_2050())
    )
    assert instant == pytest.approx(1)
    assert ramped > instant + 0.001


@pytest.mark.parametrize("without", [{"controlled": 0}, {"heat": "heat"}])
def test_flexible_demand_lowers_curtailment_and_thermal_generation(without):
    def curtailed_and_thermal(case):
        flows = {k[2]: v[-1] for k, v in case.totals.items() if k[:2] == ("flow", "electricity")}
        thermal = sum(flows[name] for name in (*case.of(ThermalPlant), "unserved"))
        return np.array([-flows["curtailment"], thermal])

    rigid, flexible = map(curtailed_and_thermal, (renewable_2050(**without), renewable_2050()))
    assert (flexible < rigid).all()


@pytest.mark.parametrize("greedy", [False, True])
def test_compiled_equals_uncompiled(greedy):
    model = germany(greedy=greedy)
    values, names = inputs(model, random_plan(model, 5)), model.trace.series_names
    # Short years, of hours from all seasons and times of day.
    series = model.series[:1, 7::1759]
    compiled, _ = model._exact("yearly").run_one(values, series, np.zeros(len(model.years), int))
    plain, _ = run_uncompiled(
        model.scenario,
        model.rules,
        values,
        lambda _, name: series[0, :, names.index(name)],
        series.shape[1],
    )[""]
    for key, total in compiled.items():
        np.testing.assert_allclose(total, plain.get(key, 0), 1e-7, 1e-7, err_msg=str(key))


def test_under_the_greedy_rule_lanes_stay_finite_and_near_float64():
    model = germany(greedy=True)
    values = inputs(model, random_plan(model, 3))
    rows = model.climate.rows(model.climate.sequence())
    lanes, _ = model.trace.simulator(LANES, "search").run_one(values, model.series, rows)
    exact, _ = model._exact("yearly").run_one(values, model.series, rows)
    assert all(np.isfinite(total).all() for total in lanes.values())
    key = Key(Book.NET_USE, "methane")
    np.testing.assert_allclose(lanes[key], exact[key], rtol=1e-3)

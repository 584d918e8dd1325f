"""A start from today's stock: history, vintages, closures, conversions, and dispatch by cost."""

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

import remod
from remod.pathway.accounts import Assessment
from remod.pathway.emissions import by_sector
from remod.pathway.history import misfits
from remod.pathway.model import Model
from remod.results import views
from remod.results.collect import collect
from tests.pathway.cases import random_vectors, random_wishes
from validation.net_zero import carbon_gap

OLD = {"kind": "thermal_plant", "efficiency": 50, "purchase_price": 1000, "om_share": 5}
PLAIN = {
    "years": {"first": 2030, "last": 2033},
    "economics": {"interest_rate": 0, "inflation": 0},
    "weather": {"synthetic_years": 1},
    "search": {"tolerance": 1e-4},
    "carriers": {
        "methane": {"price": 30, "emission_factor": 0.2},
        "coal": {"price": 10, "emission_factor": 0.4},
    },
    "technologies": {"load": {"kind": "demand", "demand": 87.6}},  # 10 GW
}


@pytest.fixture
def plain(tmp_path):
    (tmp_path / "scenario.yaml").write_text(yaml.safe_dump(PLAIN))
    return remod.load_scenario(tmp_path)


def stocks(run):
    return run.stock.pivot(index="year", columns="technology", values="stock")


def gigawatts(run, name):
    flows = run.energy.query("carrier == 'electricity' and technology == @name")
    return flows["twh"].to_numpy() / 8.76


def test_a_plant_that_is_not_needed_closes_and_saves_its_upkeep(plain):
    parts = {
        "old": OLD | {"installed_capacity": {2030: 20, 2033: 14}},
        "closure": {"kind": "early_retirement", "takes_from": "old"},
    }
    run = remod.optimize(plain.replace({"technologies": parts}), jobs=1)
    assert run.feasible
    # What is closed stays closed, and 2033 needs 10 of its 14 GW.
    assert_allclose(stocks(run)["old"], np.array([20, 18, 16, 14]) * 10 / 14, rtol=5e-3)
    upkeep = run.costs.query("category == 'upkeep'").groupby("year")["bn_eur"].sum()
    assert_allclose(upkeep, stocks(run)["old"] * 0.05)


def test_gas_plants_are_converted_as_far_as_the_limit_needs(plain):
    """A GW on gas emits 3.504 Mt."""
    parts = {
        "old": OLD | {"initial_stock": 10, "commissioned": {2030: 1}, "max_deployment": 0},
        "converted": OLD | {"fuel": "hydrogen", "takes_from": "old", "purchase_price": 150},
        "ships": {"kind": "fuel_import", "product": "hydrogen", "installed_capacity": 200},
    }
    limit = {2030: 35.04, 2033: 14.016}
    run = remod.optimize(plain.replace({"technologies": parts, "co2.limit_mt": limit}), jobs=1)
    assert run.feasible
    assert_allclose(stocks(run)["old"] + stocks(run)["converted"], 10)
    assert_allclose(gigawatts(run, "converted"), stocks(run)["converted"], atol=1e-6)
    assert (stocks(run)["converted"] > np.array([0, 2, 4, 6]) - 0.03).all()


def test_successors_never_take_more_than_there_is():
    model = Model(remod.load_scenario("germany-2045"), compiled=False)
    inventory = model.inventory
    plans = inventory.fill(3 * random_wishes(model, 40, 1))
    taken = np.zeros_like(plans.stock)
    for successor, host in inventory.successions:
        taken[:, host] += plans.stock[:, successor]
    assert taken.max() > 5
    assert (taken <= plans.stock + 1e-9).all()
    assert_allclose(inventory.fill(plans.additions).additions, plans.additions, atol=1e-9)


def test_a_conversion_cannot_take_from_the_back_up(plain):
    parts = {
        "last": {"kind": "backup_plant", "efficiency": 40},
        "new": OLD | {"takes_from": "last"},
    }
    with pytest.raises(remod.InputError, match="cannot take from last"):
        plain.replace({"technologies": parts})


@pytest.mark.parametrize("compiled", [True, False])
def test_plants_run_by_their_cost_in_each_year(plain, compiled):
    """Gas costs 60 + 0.4 p and coal 20 + 0.8 p EUR/MWh, so they are level at 100 EUR/t."""
    parts = {name: OLD | {"fuel": name, "installed_capacity": 8} for name in PLAIN["carriers"]}
    price = {2030: 0, 2031: 100, 2032: 1000}
    scenario = plain.replace({"technologies": parts, "years.last": 2032})
    assert_allclose(gigawatts(remod.simulate(scenario), "coal"), 2)
    by_cost = scenario.replace({"operation.dispatch_co2_price": price})
    run = remod.simulate(by_cost, compiled=compiled)
    assert run.feasible
    assert_allclose(gigawatts(run, "coal"), [8, 5, 2])
    assert "co2" not in set(run.costs["category"])


def test_new_turbines_yield_more_by_vintage_and_never_above_their_capacity(plain):
    """The old half is gone by 2033, though eq. 5.1 would keep some of it in the mean."""
    wind = {"kind": "variable_renewable", "profile": "wind_onshore", "service_life": 4}
    wind |= {"installed_capacity": 8, "commissioned": {2028: 1, 2029: 1}}
    scenario = plain.replace({"technologies.wind": wind})

    def factors(settings):
        run = remod.simulate(
            scenario.replace({"technologies.wind": settings}), hourly=[2030, 2032, 2033]
        )
        return [hours["electricity:wind"].to_numpy() / 8 for hours in run.hourly.values()]

    old = factors({})[0]
    for found, new in zip(
        factors({"low_wind_gain": {2030: 0, 2031: 80}}), (0, 0.5, 1), strict=True
    ):
        assert_allclose(found, old + new * 0.8 * old * (1 - old), atol=1e-7)
    assert np.max(factors({"low_wind_gain": 100, "full_load_hours_factor": 2})) == pytest.approx(1)


def test_cars_and_heating_reach_their_actual_stock():
    scenario = remod.load_scenario("germany-2024", {"years.first": 2023})
    inventory = Model(scenario, compiled=False).inventory
    stock = dict(
        zip(inventory.names, inventory.fill(inventory.like_for_like()[None]).stock[0], strict=True)
    )
    assert_allclose(stock["car_bev"], [1.409, 1.652])
    assert_allclose(
        sum(x for name, x in stock.items() if scenario.specs[name].get("sector") == "cars"),
        [49.1, 49.34],
    )
    assert stock["oil_boiler_radiator"][-1] == pytest.approx(4.6)
    assert not list(misfits(scenario))


@pytest.mark.parametrize(
    ("settings", "phrases"),
    [
        ({"years": {"first": 2025, "planned_from": 2025}}, ["ends in 2022", "co2.start_mt"]),
        ({"years": {"stock": 2018, "first": 2018}}, ["years.stock must be the year"] * 3),
        ({"technologies.car_bev.actual_stock": {2016: 20}}, ["is 20 in 2016, but the stock comes"]),
        ({"technologies.pv.actual_stock": {2016: 10}}, ["is 10 in 2016, but the stock comes"]),
    ],
)
def test_a_start_that_does_not_fit_says_which_part(settings, phrases):
    found = list(misfits(remod.load_scenario("germany", settings)))
    assert len(found) == len(phrases)
    assert all(phrase in text for phrase, text in zip(phrases, found, strict=True))


@pytest.fixture(scope="module")
def germany():
    sectors = {name: {"limit_mt": 0} for name in ("energy", "industry", "buildings", "transport")}
    settings = {"co2.sectors": sectors, "economics.tail_years": 0, "weather.synthetic_years": 1}
    settings["technologies.heat_grid_ccgt.fuel"] = "hydrogen"
    model = Model(remod.load_scenario("germany-2045", settings))
    return model, [model.plan(vector) for vector in random_vectors(model, 3, 2)]


def test_energy_and_carbon_balance_under_any_plan_for_2045(germany):
    model, plans = germany
    assert not model.warnings
    for plan in plans:
        run = collect(model, model.simulate(plan, model.climate.sequence(), [2045]))
        assert run.energy.groupby(["year", "carrier"])["twh"].sum().abs().max() < 1e-6
        for carrier in ("heat", "hydrogen", "electricity"):
            assert run.hourly[2045].filter(regex=f"^{carrier}:").sum(axis=1).abs().max() < 1e-5
        carbon = views.carbon(run)
        short = max((carbon["used"] - carbon["captured"]).max(), 0)
        assert carbon_gap(model.scenario, run) == pytest.approx(short, abs=1e-6)
        sectors = sum(np.array([*mt.values()]) for mt in run.summary["co2_by_sector_mt"].values())
        assert_allclose(sectors, list(run.summary["co2_mt"].values()), atol=1e-6)


def test_the_limit_of_a_sector_counts_what_is_reported_for_it(germany):
    model, plans = germany
    found = Assessment(model.simulate(plans[0], model.climate.sequence()).totals, model.market)
    limits = {x.what.split()[2]: x for x in found.accounts.limits if x.what.startswith("CO2 of")}
    assert len(limits) == 4
    for name, limit in limits.items():
        assert_allclose(found.excess(limit), by_sector(found)[name], atol=1e-6)

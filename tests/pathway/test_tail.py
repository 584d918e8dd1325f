"""The years after the last one, and the CO2 limit on the running mean."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import remod
from remod.pathway.model import Model
from tests.pathway.cases import power

TAIL = {
    "economics.tail_years": 10,
    "economics.discount_rate": 0.03,
    "weather.synthetic_years": 3,
    "weather.sequence": 2012,
}
WEATHER = (2011, 2012, 2013)
AMMONIA = Path(__file__).parents[2] / "examples" / "own_carrier"


@pytest.fixture(scope="module")
def scenario():
    return power(2049, 2050).replace(TAIL)


@pytest.fixture(scope="module")
def best(scenario):
    return remod.optimize(scenario, jobs=1)


@pytest.fixture(scope="module")
def alone(scenario, best):
    """The same plan with no tail, in each weather year."""
    plain = scenario.replace({"economics.tail_years": 0})
    return [remod.simulate(plain.replace({"weather.sequence": w}), best) for w in WEATHER]


def test_the_tail_pays_the_last_year_in_the_mean_weather_and_is_no_part_of_the_total(best, alone):
    yearly = np.mean([run.costs.query("year == 2050")["bn_eur"].sum() for run in alone])
    assert best.tail_cost_bn_eur == pytest.approx(yearly * sum(1.03 ** -np.arange(2, 12)), 1e-4)
    assert best.total_cost_bn_eur == pytest.approx(alone[1].total_cost_bn_eur)


def test_its_limit_holds_in_the_mean_and_its_back_up_in_each_weather_year(best, alone):
    co2 = [run.summary["co2_mt"]["2050"] for run in alone]
    assert best.feasible
    assert np.mean(co2) == pytest.approx(20, abs=0.15)
    assert max(co2) > 20.5
    assert list(best.summary["tail_co2_mt"].values()) == pytest.approx(co2, abs=0.05)
    assert [run.summary["unserved_twh"]["2050"] for run in alone] == [0, 0, 0]


def test_a_plan_for_one_weather_year_fails_in_the_tail(scenario, best):
    richest = min(best.summary["tail_co2_mt"], key=best.summary["tail_co2_mt"].get)
    lucky = scenario.replace({"weather.sequence": int(richest)})
    plan = remod.optimize(lucky.replace({"economics.tail_years": 0}), jobs=1)
    assert plan.feasible
    shortfall = remod.simulate(lucky, plan).summary["shortfalls"][0]
    assert shortfall.startswith(
        "CO2 exceeds the limit in the mean of the weather years in the tail"
    )


def test_the_price_of_the_path_is_what_a_tighter_path_costs(scenario, best):
    runs = [
        remod.optimize(scenario.replace({"co2.reduction": 1 - mt / 400}), jobs=1, start_from=best)
        for mt in (18, 22)
    ]
    tight, loose = (run.total_cost_bn_eur + run.tail_cost_bn_eur for run in runs)
    tonnes = 4 * sum(1.03 ** -np.arange(1, 12))
    price = best.summary["co2_path_price_eur_t"]
    assert price == pytest.approx(1000 * (tight - loose) / tonnes, rel=0.15)


def test_a_budget_alone_draws_a_warning_as_it_does_not_reach_the_tail(scenario):
    assert not scenario.replace({"co2.budget_mt": 50}).warnings
    (warning,) = scenario.replace({"co2.budget_mt": 50, "co2.reduction": None}).warnings
    assert "the tail may emit any amount" in warning


def test_plain_python_runs_the_tail_as_the_kernel_does():
    scenario = power(2050, 2050).replace(TAIL | {"weather.synthetic_years": 2})
    plan = remod.simulate(scenario)
    plain = remod.simulate(scenario, plan, compiled=False)
    assert plain.tail_cost_bn_eur == pytest.approx(plan.tail_cost_bn_eur, rel=1e-9)


def test_the_tail_ends_in_the_weather_of_the_last_year(scenario):
    sequences = np.array([[2011, 2012], [2012, 2013]])
    tails = Model(scenario).climate.with_tail(sequences)[:, 2:]
    assert tails.tolist() == [[2013, 2011, 2012], [2011, 2012, 2013]]


def test_a_tail_may_not_live_on_what_was_stored_before_it():
    # 500 TWh of hydrogen come in 2049 and none after it, while 100 are used each year.
    parts = {
        "use": {"kind": "demand", "carrier": "hydrogen", "demand": 100},
        "ship": {"kind": "fuel_import", "product": "hydrogen"},
        "wells": {"kind": "hydrogen_storage_power", "efficiency": 100, "installed_capacity": 99},
        "cavern": {"kind": "hydrogen_storage", "power": "wells", "installed_capacity": 600},
    }
    parts["ship"]["installed_capacity"] = {2049: 600, 2050: 0}
    scenario = power(2049, 2050).replace(TAIL | {"co2.reduction": None, "technologies": parts})
    assert remod.simulate(scenario.replace({"economics.tail_years": 0})).feasible
    shortfalls = remod.simulate(scenario).summary["shortfalls"]
    assert shortfalls == ["cavern is run down in the tail by 100 TWh a year"]

    # The search keeps clear of the tolerance, or float64 could refuse the plan that it ends on.
    slightly = {"technologies.use.demand": 0.045, "technologies.ship.installed_capacity.2049": 1}
    steps = []
    run = remod.optimize(scenario.replace(slightly), max_evaluations=100, progress=steps.append)
    assert not any("cavern" in line for line in run.summary["shortfalls"])
    assert not steps[-1].feasible


def test_the_store_of_a_plug_in_ends_the_tail_as_it_began():
    settings = TAIL | {"years.first": 2049, "weather.synthetic_years": 2}
    run = remod.optimize(remod.load_scenario(AMMONIA, settings, allow_plugins=True), jobs=1)
    assert run.feasible
    assert run.stock.query("technology == 'ammonia_tank'")["stock"].max() > 0.1


@pytest.mark.parametrize(
    ("span", "shortfalls"),
    [
        (1, ["CO2 exceeds the limit in 2047 by 30 Mt, 2050 by 12 Mt"]),
        (2, ["CO2 exceeds the limit in the mean of the 2 years that end in 2048 by 5 Mt, "
             "2050 by 6 Mt"]),
        (3, ["CO2 exceeds the limit in the mean of the 3 years that end in 2049 by 3.333 Mt"]),
        (9, ["CO2 exceeds the limit in the mean of the 4 years that end in 2050 by 5.5 Mt"]),
    ],
)  # fmt: skip
def test_the_limit_holds_in_the_mean_of_each_run_of_years(span, shortfalls):
    burnt = {
        "kind": "demand",
        "carrier": "oil",
        "demand": {2047: 130, 2048: 70, 2049: 80, 2050: 82},
    }
    settings = {
        "technologies.load.demand": 0,
        "technologies.flights": burnt,
        "carriers.oil": {"price": 1, "emission_factor": 1},
        "co2": {"reduction": None, "limit_mt": {2047: 100, 2050: 70}, "mean_over_years": span},
    }
    assert remod.simulate(power(2047, 2050).replace(settings)).summary["shortfalls"] == shortfalls


@pytest.mark.parametrize("window", [None, 2])
def test_a_search_spends_the_mean_and_no_more(window):
    settings = {"co2": {"reduction": None, "limit_mt": 20, "mean_over_years": 3}}
    settings |= {"weather.sequence": "fixed", "search.window_years": window}
    run = remod.optimize(power(2046, 2050).replace(settings), jobs=1)
    co2 = pd.Series(run.summary["co2_mt"])
    assert run.feasible
    assert co2.rolling(3).mean().max() == pytest.approx(20, abs=0.11)
    assert co2.max() > 20.2

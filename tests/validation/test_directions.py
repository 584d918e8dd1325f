"""The thesis's main findings, coarsely: 2050 alone, built from nothing, on synthetic weather."""

from functools import cache

import numpy as np
import pytest

import remod
from validation import audit, figures
from validation.cases import TARGETS

ONE_YEAR = {
    "years": {"first": 2050, "last": 2050, "stock": None, "planned_from": None},
    "economics.replacements_within": 0,  # a single year has none
    "co2.start_year": None,
    "co2.start_mt": None,
    "search.tolerance": 1e-4,  # built from nothing, a search with 1e-3 can end 3 % too high
    "search.warm_start_steps": 80,
    "search.max_evaluations": 4500,
}


@cache
def best(name):
    """With no years before it, only a technology's `total` limits what is built."""
    scenario = remod.load_scenario(f"thesis-{name}")
    settings = dict(ONE_YEAR)
    for technology, given in scenario.to_dict()["technologies"].items():
        for parameter in {"initial_stock", "initial_share"} & set(given):
            settings[f"technologies.{technology}.{parameter}"] = 0
        if "max_deployment" in given and "sector" not in given:
            settings[f"technologies.{technology}.max_deployment"] = None
    return remod.optimize(scenario.replace(settings))


def cost(name):
    assert best(name).feasible
    return best(name).total_cost_bn_eur


def test_cost_rises_ever_faster_with_the_target():
    per_point = np.diff([cost(f"{target}") for target in TARGETS]) / np.diff(TARGETS)
    assert (per_point > 0).all()
    assert (np.diff(per_point) > 0).all()


def test_demand_side_management_saves_and_more_so_at_a_stricter_target():
    loose, strict = (cost(f"{target}") - cost(f"{target}-dsm") for target in (75, 95))
    assert 0 < loose < strict


def test_battery_cars_and_heat_pumps_dominate():
    assert figures.share(best("85"), "cars", ["car_bev"]) > 90
    assert figures.share(best("85"), "buildings", figures.HEAT_PUMPS) > 50


def test_dearer_battery_cars_give_way_to_fuel_cells():
    usual, dear = (
        figures.share(best(name), "cars", figures.FUEL_CELL_CARS) for name in ("90", "90-cars-30")
    )
    assert usual < 10 < dear


def test_the_weather_of_2013_is_dearest_and_that_of_2015_cheapest():
    assert cost("90-2015") < cost("90-dsm") < cost("90-2013")


def test_imports_cut_the_cost_of_the_last_step():
    assert cost("90") < cost("95-imports") < cost("95")


@pytest.mark.xfail(reason="in 2050 alone, with no limits to deployment, to 0.85 of it")
def test_imports_cut_it_as_sharply_as_on_the_pathway():
    assert cost("95-imports") - cost("90") < 0.7 * (cost("95") - cost("90"))


@pytest.mark.parametrize("check", audit.OF_ANY_YEAR, ids=lambda check: check.what)
def test_the_best_plan_passes_the_audit(check):
    found = check.measure(best("90-dsm"))
    assert len(found)
    assert found.between(check.low, check.high).all(), found

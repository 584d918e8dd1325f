import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import remod
from remod.pathway.inventory import build_inventory
from remod.pathway.vintages import remaining_share
from tests.pathway.cases import power, random_wishes


def filled(scenario, **additions):
    inventory = build_inventory(scenario)
    wishes = np.zeros((1, *inventory.legacy.shape))
    for name, by_year in additions.items():
        wishes[0, inventory.names.index(name), : len(by_year)] = by_year
    result = inventory.fill(wishes)
    added, stock = (dict(zip(inventory.names, x[0], strict=True)) for x in result[:2])
    return added, stock, dict(zip(inventory.mean_names, result.means[0], strict=True))


def test_a_fractional_life_retires_fractionally():
    _, stock, _ = filled(power(2020, 2025, technologies__pv__service_life=2.25), pv=[8, 0, 4])
    assert_allclose(stock["pv"], [8, 8, 2 + 4, 4, 1, 0])


def test_unknown_ages_retire_evenly_and_overage_units_within_ten_years():
    years = np.arange(2015, 2027)
    assert_allclose(remaining_share(years, 4, None)[:6], [1, 0.75, 0.5, 0.25, 0, 0])
    share = remaining_share(years, 20, {1980: 1, 2000: 1})
    assert_allclose(share[[0, 4, 5, 10]], [1, 0.3 + 0.5, 0.25, 0])


def test_the_deployment_limit_caps_net_growth_not_replacement():
    scenario = power(
        2020, 2024, technologies__pv__service_life=2, technologies__pv__max_deployment=3
    )
    added, stock, _ = filled(scenario, pv=[99] * 5)
    assert_allclose(added["pv"], [3, 3, 6, 6, 9])
    assert_allclose(stock["pv"], [3, 6, 9, 12, 15])


def test_a_falling_total_holds_back_what_would_outlive_it():
    _, stock, _ = filled(power(2020, 2022, technologies__pv__total={2020: 10, 2022: 4}), pv=[99])
    assert_allclose(stock["pv"], [4, 4, 4])


def test_a_least_stock_is_built_in_time_for_its_year():
    scenario = power(
        2020,
        2024,
        technologies__pv__max_deployment=3,
        technologies__pv__min_stock={2023: 0, 2024: 7},
    )
    assert_allclose(filled(scenario)[1]["pv"], [0, 0, 1, 4, 7])


def test_a_forbidden_technology_is_not_even_replaced():
    scenario = power(
        2020,
        2022,
        technologies__pv__allowed=False,
        technologies__pv__initial_stock=8,
        technologies__pv__service_life=4,
    )
    assert_allclose(filled(scenario, pv=[9, 9, 9])[1]["pv"], [8, 6, 4])


def test_the_mean_efficiency_follows_the_example_to_equation_5_1():
    scenario = power(
        2020,
        2021,
        technologies__ccgt__initial_stock=1.2,
        technologies__ccgt__service_life=6,
        technologies__ccgt__efficiency={2020: 60, 2021: 70},
    )
    _, stock, means = filled(scenario, ccgt=[0, 1])
    assert_allclose(stock["ccgt"], [1.2, 2])
    assert_allclose(means["efficiency", "ccgt"], [0.6, 0.65])


def test_a_grid_follows_its_stock_and_stays_for_its_own_life():
    grid = {"kind": "grid", "follows": {"pv": 0.5}, "service_life": 4}
    scenario = power(2020, 2025, technologies__pv__service_life=2, technologies__cable=grid)
    assert_allclose(filled(scenario, pv=[10, 0, 4])[1]["cable"], [5, 5, 5, 5, 0, 0])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"pv.min_stock": 900}, "pv: min_stock is out of reach"),
        ({"pv.min_deployment": 99}, "pv: min_deployment is above max_deployment in 2019"),
        ({"car_ice_liquid.initial_share": 50}, "cars: the initial shares add up to 50"),
        ({"truck_ice_liquid.min_deployment": 60, "truck_fcev.min_deployment": 60}, "no mix"),
    ],
)
def test_limits_that_contradict_each_other_are_named(overrides, message):
    scenario = remod.load_scenario(
        "germany", {f"technologies.{k}": v for k, v in overrides.items()}
    )
    with pytest.raises(remod.InputError, match=message):
        build_inventory(scenario)


def test_the_german_history_has_the_actual_wind_and_pv(germany):
    inventory = germany.inventory
    stock = inventory.fill(random_wishes(germany, 1, 0)).stock[0, :, :4]
    assert_allclose(stock[inventory.names.index("pv")], [39.2, 40.7, 42.3, 45.2])
    assert_allclose(stock[inventory.names.index("wind_onshore")], [41.3, 45.3, 50.2, 52.3])
    assert_allclose(stock[inventory.names.index("lignite_plant")], 21.1)


def test_a_later_first_year_inherits_the_history():
    whole = build_inventory(remod.load_scenario("germany", {"years.planned_from": 2025}))
    later = build_inventory(remod.load_scenario("germany", {"years.first": 2025}))
    expected, found = (i.fill(np.zeros((1, *i.legacy.shape))) for i in (whole, later))
    assert_allclose(found.stock, expected.stock[..., 10:], atol=1e-9)
    assert_allclose(found.means, expected.means[..., 10:], atol=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_any_wish_becomes_a_valid_plan_that_then_stays_as_it_is(germany, seed):
    inventory, specs = germany.inventory, germany.scenario.specs
    additions, stock, means = inventory.fill(random_wishes(germany, 8, seed))
    assert (additions >= 0).all()
    assert np.isfinite(means).all()
    assert_array_equal(inventory.fill(additions).additions, additions)

    years, planned = np.arange(36), germany.years >= 2019
    for k, name in enumerate(inventory.names):
        spec = specs[name]
        if inventory.given[k]:
            continue
        life = spec.values.get("service_life", np.ones(36))
        alive = [np.clip(life[b] - (years - b), 0, 1) * (years >= b) for b in years]
        assert_allclose(stock[:, k], inventory.legacy[k] + additions[:, k] @ alive, atol=1e-9)
        if spec.get("total") is not None:
            assert (stock[:, k] <= spec["total"] + 1e-9).all(), name
        if spec.get("max_deployment") is not None and not spec.get("sector"):
            growth = np.diff(stock[:, k], prepend=0)
            assert (growth <= spec["max_deployment"] + 1e-9)[:, planned].all(), name

    def total(*names):
        return sum(stock[:, inventory.names.index(name)] for name in names)

    def members(sector):
        return [name for name, spec in specs.items() if spec.get("sector") == sector]

    buildings = np.linspace(25, 27, 36)
    assert_allclose(total(*members("buildings")) / buildings, 1)
    assert_allclose(total(*members("cars")) / np.linspace(45.07, 50, 36), 1)
    assert_allclose(total(*members("process_heat_ht")), 198.25 / 8.76)
    assert (total("fully_refurbished", "highly_efficient") <= buildings + 1e-9).all()
    assert (total("truck_bev") <= 0.1 * np.linspace(1.2, 1.95, 36) + 1e-9).all()
    assert (total("high_voltage_grid") >= total("wind_offshore") - 1e-9).all()
    assert (np.diff(total("iron_making")) >= 0).all()


def test_like_for_like_replaces_what_retires_in_the_first_year():
    ccgt = {"initial_stock": 10, "service_life": 10}
    inventory = build_inventory(power(2025, 2027, years__stock=2020, technologies__ccgt=ccgt))
    stock = inventory.fill(inventory.like_for_like()[None]).stock[0]
    assert_allclose(stock[inventory.names.index("ccgt")], 10)


def test_like_for_like_does_not_depend_on_the_first_year():
    """Also in sectors, whose mix would otherwise be spread evenly in that year."""
    whole, late = (
        build_inventory(remod.load_scenario("germany", {"years.first": first, "years.last": 2027}))
        for first in (2015, 2025)
    )
    assert_allclose(late.like_for_like(), whole.like_for_like()[:, -3:], atol=1e-7)

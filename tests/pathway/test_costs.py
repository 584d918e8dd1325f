import numpy as np
import pytest
from numpy.testing import assert_allclose

import remod
from remod.components.framework.books import DIRECT_CO2, OPERATING_COST, Book, Key
from remod.pathway.accounts import Assessment, bought
from remod.pathway.costs import annuity_factor, build_fixed_costs
from remod.pathway.inventory import build_inventory
from remod.pathway.market import build_market, co2_limits
from tests.pathway.cases import power

REAL = 1.07 / 1.017


def annuity(life):
    return 1 / sum(REAL**-year for year in range(1, life + 1))


def yearly_costs(scenario, name, **additions):
    """Capital and upkeep of one technology by year, in million EUR."""
    inventory = build_inventory(scenario)
    wishes = np.where(inventory.in_sector[:, None], np.nan, 0 * inventory.legacy)
    for key, (year, amount) in additions.items():
        k = inventory.names.index(key)
        if inventory.in_sector[k]:
            wishes[inventory.groups == inventory.groups[k], year] = 0
        wishes[k, year] = amount
    added, stock, _ = (x[0] for x in inventory.fill(wishes[None]))
    costs = build_fixed_costs(scenario, inventory).by_year(inventory, added, stock)
    k = inventory.names.index(name)
    return costs[:, k], added[k]


def test_the_annuity_repays_the_price_also_without_interest():
    assert_allclose(
        annuity_factor(np.array([1.05, 1.0]), np.array([10, 10])), [0.129505, 0.1], 1e-5
    )


def test_a_vintage_pays_its_own_price_for_as_long_as_it_lives():
    scenario = power(
        2020,
        2025,
        technologies__pv__service_life=3,
        technologies__pv__purchase_price={2020: 1000, 2025: 500},
    )
    (capital, upkeep), _ = yearly_costs(scenario, "pv", pv=(1, 2))
    lives = np.array([0, 1, 1, 1, 0, 0])
    assert_allclose(capital, 2 * 900 * annuity(3) * lives)
    assert_allclose(upkeep, 2 * 900 * 0.02 * lives)


def test_upkeep_that_outgrows_inflation_is_levelled_over_the_life():
    scenario = power(2020, 2020, technologies__pv__price_change_om=5)
    (_, upkeep), _ = yearly_costs(scenario, "pv", pv=(0, 1))
    present = sum((1.05 / 1.017) ** (year - 1) / REAL**year for year in range(1, 29))
    assert_allclose(upkeep, 571 * 0.02 * present * annuity(28))


def test_the_initial_stock_costs_upkeep_but_no_capital():
    scenario = power(2020, 2021, technologies__ccgt__initial_stock=40)
    (capital, upkeep), _ = yearly_costs(scenario, "ccgt")
    assert not capital.any()
    assert_allclose(upkeep, np.array([40, 39]) * 700 * 0.03)


def test_cars_cost_what_they_cost_above_the_reference():
    scenario = remod.load_scenario("germany")
    (capital, _), added = yearly_costs(scenario, "car_fcev", car_fcev=(15, 99))
    assert_allclose(capital[15], added[15] * 1000 * (32 - 25) * annuity(15))
    assert not yearly_costs(scenario, "car_ice_liquid")[0].any()


@pytest.mark.parametrize(("on_extra", "upkeep"), [(False, 150 - 200), (True, 50)])
def test_upkeep_is_of_the_whole_price_or_of_the_extra_price(on_extra, upkeep):
    settings = {
        "technologies.car_ice_liquid": {"purchase_price": 10, "om_share": 2},
        "technologies.car_fcev": {"purchase_price": 15, "om_share": 1},
        "technologies.cars.upkeep_on_extra_price": on_extra,
    }
    scenario = remod.load_scenario("germany", settings)
    (_, found), added = yearly_costs(scenario, "car_fcev", car_fcev=(15, 99))
    assert_allclose(found[15], added[15] * upkeep)


def test_a_fuel_cell_priced_by_power_costs_more_by_its_power_per_heat():
    name = "methane_fuel_cell_panel"
    by_heat, by_power = (
        yearly_costs(
            remod.load_scenario("germany", {f"technologies.{name}.priced_by_power": flag}),
            name,
            **{name: (35, 99)},
        )[0][:, 35]
        for flag in (False, True)
    )
    assert_allclose(by_power, by_heat * 56 / 34)


@pytest.mark.parametrize(("within", "replaced_after"), [(10, ()), (11, (10,)), (35, (10, 20, 30))])
def test_replacements_join_the_price_but_not_the_upkeep(within, replaced_after):
    scenario = power(
        2020, 2020, technologies__pv__service_life=10, economics__replacements_within=within
    )
    (capital, upkeep), _ = yearly_costs(scenario, "pv", pv=(0, 1))
    assert_allclose(capital, 571 * (1 + sum(REAL**-year for year in replaced_after)) * annuity(10))
    assert_allclose(upkeep, 571 * 0.02)


def test_nominally_constant_energy_prices_fall_with_inflation_from_the_first_year():
    scenario = remod.load_scenario("thesis-90", {"years.first": 2020})
    assert_allclose(build_market(scenario).fuels["methane"].price[[0, 30]], [23, 23 / 1.017**30])
    assert_allclose(scenario.specs["interconnector"]["import_price"][-1], 107 / 1.017**30)
    assert_allclose(scenario.specs["hydrogen_import"]["purchase_price"][-1], 127.1)


def test_a_heating_system_is_sized_for_the_mean_building_of_its_year():
    scenario, name = remod.load_scenario("germany"), "gas_heat_pump_panel"
    (capital, _), added = yearly_costs(scenario, name, **{name: (5, 99)})
    refurbished, hot_water = 8.475 / (25 + 2 * 5 / 35), 4200 / 8760
    kilowatts = (16.7 - hot_water) * (1 - refurbished * (1 - 0.502)) + hot_water
    assert_allclose(capital[5], added[5] * kilowatts * (1755 - 97) * annuity(20))


def test_biomass_beyond_a_potential_is_taken_from_its_substitute_and_surplus_earns_nothing():
    market = build_market(remod.load_scenario("germany", {"years.last": 2015}))
    use = {"organic_waste_biomass": 50, "cultivated_biomass": 10, "methane": -5}
    totals = {
        Key(Book.NET_USE, fuel): np.array([1000.0 * use.get(fuel, 0)]) for fuel in market.fuels
    }
    totals |= dict.fromkeys([OPERATING_COST, DIRECT_CO2, Key(Book.BACKUP_NEED)], np.zeros(1))
    figures = Assessment(totals, market).figures
    found = {fuel: twh for fuel in market.fuels if (twh := figures[bought(fuel)][0])}
    assert found == {"organic_waste_biomass": 42, "cultivated_biomass": 18}


@pytest.mark.parametrize(("reduction", "last"), [(0.85, 148.5), (0.95, 49.5)])
def test_the_limit_falls_in_a_straight_line_from_2019(reduction, last):
    limits = co2_limits(remod.load_scenario("germany", {"co2.reduction": reduction}))
    assert np.isinf(limits[:4]).all()
    assert_allclose(limits[4:], np.linspace(732.6, last, 32))


@pytest.mark.parametrize(
    ("co2", "shortfall"),
    [
        ({"limit_mt": -30}, None),
        ({"limit_mt": -40}, "CO2 exceeds the limit in 2050 by 4.96 Mt"),
        ({"reduction": 1.1, "reference_mt": 400}, "CO2 exceeds the limit in 2050 by 4.96 Mt"),
        ({"budget_mt": -40}, "CO2 exceeds the budget in 2050 by 4.96 Mt"),
    ],
)
def test_limits_below_zero(tmp_path, co2, shortfall):
    """4 GW burn 87.6 TWh of wood all year, and store 35.04 Mt."""
    (tmp_path / "scenario.yaml").write_text("""
        years: {first: 2050, last: 2050}
        carriers: {wood: {price: 30}}
        technologies:
          load: {kind: demand, demand: 35.04}
          beccs: {kind: power_plant, fuel: wood, efficiency: 40, co2_captured: 0.4,
                  installed_capacity: 5}""")
    run = remod.simulate(remod.load_scenario(tmp_path, {"co2": co2}))
    assert run.summary["co2_mt"]["2050"] == pytest.approx(-35.04)
    assert run.summary["shortfalls"] == ([shortfall] if shortfall else [])

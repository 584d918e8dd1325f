"""Thesis sections 3.4 and 4.4, for a million buildings that need 10 GW at a design load of 20."""

import math

import pytest

from remod import try_rules
from tests.operation.hours import expect

# A billion litres hold 1.163 GWh per kelvin, and are empty at 50 degC.
PER_KELVIN, FULL = 1.163, 45 * 1.163
HOMES = {"kind": "buildings", "count": 1, "space_heat": 87.6, "hot_water": 0, "profile": "cold"}
HOMES |= {"design_heat_load": 20, "floor_area": 100}
TANKS = {"kind": "building_store", "stock": 1, "tank_volume": 3 * math.pi, "u_value": 0}
TANKS |= {"efficiency_panel": 100, "efficiency_radiator": 80}
CURVE = {"cop_a": 6, "cop_b": -0.08, "cop_c": 0}
PUMP = {"kind": "heat_pump", **CURVE}
BOILER = {"kind": "boiler", "fuel": "methane", "efficiency": 80}
CHP = {"kind": "building_chp", "efficiency_electric": 30, "efficiency_thermal": 60}
CHP |= {"efficiency_backup_boiler": 80}


def heat(residual, unit, group, strategy="heat", *, level=0, circuit=(), more=(), **options):
    technologies = {
        "homes": HOMES,
        "tanks": TANKS,
        "circuit": {"kind": "heating_circuit", "group": group, "transfer": "panel"}
        | {"supply_temperature": 45, "store": "tanks", "rod_efficiency": 100, **dict(circuit)},
        "unit": unit | {"stock": 1, "sector": "homes", "circuit": "circuit"},
        **dict(more),
    }
    return try_rules(
        None,
        residual,
        technologies,
        series={"cold": 1, "air_temperature": 5} | options.pop("series", {}),
        opening={"circuit": level},
        settings={"operation.heat_strategy": strategy},
        **options,
    )


def test_the_cop_follows_the_lift():
    table = heat([0] * 3, PUMP, "heat_pump", series={"air_temperature": [15, 5, -5]})
    expect(table, {"electricity:unit": [-10 / 3.6, -10 / 2.8, -10 / 2]})


def test_a_brine_pump_draws_on_the_ground():
    table = heat([0], PUMP | {"source_temperature": 10}, "heat_pump")
    expect(table, {"electricity:unit": [-10 / 3.2]})


@pytest.mark.parametrize(
    ("curve", "cop"),
    [
        ({"cop_a": 20}, 0.55 * 328.15 / 40),  # of Carnot, for hot water
        ({"cop_a": 2}, 1),
        ({"cop_a": 4, "cop_c": 0.002}, 3.2),  # the parabola's lowest point, at a lift of 20 K
    ],
)
def test_the_cop_stays_physical(curve, cop):
    expect(heat([0], PUMP | curve, "heat_pump"), {"electricity:unit": [-10 / cop]})


def test_heat_above_the_rating_comes_from_the_rod():
    table = heat([0], PUMP, "heat_pump", series={"cold": 2.5})
    expect(table, {"heat:unit": [25], "electricity:unit": [-20 / 2.8 - 5]})


def test_refurbishment_lowers_space_heat_but_not_hot_water():
    level = {"kind": "refurbishment", "stock": 0.5, "buildings": "homes", "profile": "cold"}
    more = {"homes": HOMES | {"hot_water": 8.76}, "level": level | {"remaining_heat_demand": 40}}
    expect(heat([0], BOILER, "fuel", more=more), {"heat:homes": [-8], "methane:unit": [-10]})


def test_a_tank_loses_heat_by_its_temperature():
    # Eq. 3.27: 3/8 m x 1163 Wh/m3K over this U-value is 100 h. At 95 degC it is 80 K too warm.
    more = {"tanks": TANKS | {"u_value": 4.36125}}
    table = heat([0, 0], BOILER, "fuel", level=FULL, more=more, series={"cold": 0})
    expect(table, {"level:tanks": [(45 - 0.8) * PER_KELVIN, (45 - 0.8 - 0.792) * PER_KELVIN]})


def test_a_heat_controlled_system_empties_its_tank_first_and_ignores_the_grid():
    table = heat([-50] * 3, BOILER, "fuel", level=20, circuit={"transfer": "radiator"})
    expect(table, {"heat:tanks": [10, 6, 0], "methane:unit": [0, -5, -12.5]})


def test_collectors_yield_less_as_the_tank_warms():
    # Eq. 3.24 for 100 km2: 0.8 x 500 W/m2, less 3 W/m2K times 45 K, then 45 K + 16.5 GWh.
    more = {"sun": {"kind": "solar_collector", "stock": 70}}
    options = {"circuit": {"collector": "sun"}, "series": {"collector_irradiance": [0.5, 0.5, 0]}}
    expect(
        heat([0] * 3, BOILER, "fuel", more=more, **options),
        {"heat:sun": [26.5, 26.5 - 0.3 * 16.5 / PER_KELVIN, 0], "methane:unit": [0, 0, 0]},
    )


def test_a_power_controlled_pump_charges_to_65_degrees_at_a_falling_cop():
    table = heat(
        [-50] * 3, PUMP, "heat_pump", {"heat_pump": "power"}, circuit={"max_charge_temperature": 65}
    )
    rest, warmer_cop = 15 * PER_KELVIN - 10, 6 - 0.08 * (45 + 10 / PER_KELVIN)
    expect(
        table,
        {
            "level:tanks": [10, 15 * PER_KELVIN, 15 * PER_KELVIN],
            "electricity:unit": [-10 / 2.8 - 10 / 2.4, -10 / 2.8 - rest / warmer_cop, -10 / 2.8],
            "electricity:heating_rod": [0, 0, 0],
        },
    )


def test_rods_go_on_to_95_degrees():
    table = heat([-50] * 3, PUMP, "heat_pump", "power", level=20, circuit={"rated_share": 50})
    expect(table, {"electricity:heating_rod": [-20, 40 - FULL, 0], "level:tanks": [40, FULL, FULL]})


def test_rods_that_are_a_technology_take_no_more_than_their_stock():
    more = {"rods": {"kind": "heating_rods", "stock": 3}}
    table = heat([-50, -2], BOILER, "fuel", "power", circuit={"rods": "rods"}, more=more)
    expect(table, {"electricity:heating_rod": [-3, -2]})


def test_a_power_controlled_pump_draws_on_its_tank_in_a_deficit():
    table = heat([9, 9], PUMP, "heat_pump", "power", level=13)
    expect(table, {"heat:tanks": [10, 3], "electricity:unit": [0, -2.5]})


@pytest.mark.parametrize(("year", "power"), [(2034, 0), (2035, -4)])
def test_each_groups_strategy_is_switched_by_year(year, power):
    strategy = {"fuel_rod": {2020: "heat", 2035: "power"}, "default": "power"}
    table = heat([-4], BOILER, "fuel", strategy, year=year)
    expect(table, {"electricity:heating_rod": [power]})


@pytest.mark.parametrize("strategy", ["heat", "power"])
def test_a_hybrid_switches_to_gas_as_far_as_there_is_a_deficit(strategy):
    hybrid = PUMP | {"efficiency_backup_boiler": 80}
    expect(
        heat([5, -1, -10 / 2.8], hybrid, "hybrid", strategy),
        {"electricity:unit": [0, -1, -10 / 2.8], "methane:unit": [-12.5, -7.2 / 0.8, 0]},
    )


def test_heat_led_chp_leaves_the_peak_to_its_boiler():
    table = heat([-9], CHP, "chp", circuit={"rated_share": 30})
    expect(table, {"electricity:unit": [3], "methane:unit": [-6 / 0.6 - 4 / 0.8]})


def test_power_controlled_chp_fills_the_tank_in_a_deficit_and_rests_on_it_in_a_surplus():
    expect(
        heat([7, 30, -9, -9], CHP, "chp", {"chp": "power"}),
        {"electricity:unit": [7, 10, 0, 3], "level:tanks": [4, 14, 4, 0]},
    )


def grid(residual, strategy="heat", level=0, cold=1, **more):
    technologies = {
        "homes": HOMES,
        "grid": {"kind": "heat_grid", "stock": 1, "sector": "homes", "rod_efficiency": 100}
        | {"distribution_efficiency": 80, "supply_temperature": 55}
        | {"chp": "chp", "pump": "pump", "boiler": "boiler", "store": "store"},
        "chp": {"kind": "heat_grid_chp", "stock": 16}
        | {"efficiency_electric": 60, "efficiency_thermal": 30},
        "pump": {"kind": "heat_grid_heat_pump", "stock": 3, **CURVE},  # COP 2
        "boiler": {"kind": "heat_grid_boiler", "stock": 20, "efficiency": 75},
        "store": {"kind": "heat_grid_store", "stock": 9, "efficiency": 100}
        | {"tank_volume": 1000, "u_value": 0},
    }
    for name, given in more.items():
        technologies[name] = technologies.get(name, {}) | given
    options = {"series": {"cold": cold, "air_temperature": 5}, "opening": {"grid": level}}
    settings = {"operation.heat_strategy": strategy}
    return try_rules(None, residual, technologies, settings=settings, **options)


def test_a_heat_grid_runs_chp_then_its_pump_then_its_boiler():
    expect(
        grid([50, 50, 50], cold=[0.4, 0.8, 1]),  # 5, 10 and 12.5 GW with the pipes' losses
        {
            "electricity:chp": [10, 16, 16],
            "methane:chp": [-5 / 0.3, -8 / 0.3, -8 / 0.3],
            "electricity:pump": [0, -1, -1.5],
            "methane:boiler": [0, 0, -2],
            "heat:grid": [-1, -2, -2.5],
        },
    )


def test_in_a_surplus_the_grids_chp_gives_way_to_the_pump_then_the_boiler():
    # Each GW of heat moved to the pump takes 2.5 GW off the surplus.
    expect(
        grid([5, -20], cold=0.4),
        {"heat:chp": [3, 0], "heat:pump": [2, 3], "heat:boiler": [0, 2]},
    )


def test_in_a_deficit_power_controlled_chp_fills_the_store_and_is_then_cooled():
    expect(
        grid([12, 50, 50], "power", level=4, cold=0.4),
        {
            "electricity:chp": [12, 16, 16],
            "level:store": [5, 8, 9],
            "heat:heat_grid_cooling": [0, 0, -2],
        },
    )


def test_the_grids_pump_charges_to_its_supply_temperature_and_the_rod_beyond():
    # 55 degC is a ninth of the store.
    expect(
        grid([-3.5, -50], "power", cold=0),
        {"heat:pump": [1, 0], "electricity:heating_rod": [-3, -5], "level:store": [4, 9]},
    )


def test_sources_run_first_and_what_is_left_over_fills_the_tank_then_the_pit():
    source = {"kind": "heat_grid_source", "grid": "grid"}
    works = source | {"stock": 8, "must_run_share": 100}
    engine = source | {"stock": 3, "fuel": "methane"}
    engine |= {"efficiency_thermal": 50, "efficiency_electric": 25}
    pit = {"kind": "heat_grid_store", "grid": "grid", "stock": 10, "efficiency": 50}
    pit |= {"tank_volume": 1e5, "u_value": 0}
    expect(
        grid([0] * 5, cold=[0, 0, 0, 0.8, 2], works=works, engine=engine, pit=pit),
        {
            "heat:engine": [0, 0, 0, 2, 3],
            "electricity:engine": [0, 0, 0, 1, 1.5],
            "heat:heat_grid_cooling": [0, 0, -5, 0, 0],
            "level:store": [8, 9, 9, 9, 0],
            "level:pit": [0, 7, 10, 10, 0],
            "heat:pit": [0, -7, -3, 0, 5],
        },
    )


def test_a_grids_chp_runs_beyond_its_heat_only_on_the_hydrogen_at_hand():
    ships = {"kind": "fuel_import", "product": "hydrogen", "stock": 20 * 8.76}
    fuels = {"chp": {"fuel": "hydrogen"}, "boiler": {"fuel": "electricity"}, "ships": ships}
    table = grid([50], "power", cold=0.4, **fuels)
    expect(table, {"hydrogen:chp": [-20], "electricity:chp": [12], "hydrogen:unserved": [0]})
    assert table["electricity:boiler"].item() == 0
    expect(grid([50], cold=1, boiler={"fuel": "electricity"}), {"electricity:boiler": [-2]})


def test_geothermal_heat_needs_only_its_pumps():
    well = {"kind": "geothermal_heating", "stock": 1, "sector": "homes", "cop": 25}
    technologies = {"homes": HOMES, "well": well | {"distribution_efficiency": 80}}
    table = try_rules(None, [0], technologies, series={"cold": 1})
    expect(table, {"heat:well": [10], "electricity:well": [-0.5]})

"""Hydrogen, synthetic fuels and process heat (thesis sections 3.2.3 and 4.6)."""

import pytest

from remod import InputError, try_rules
from tests.operation.hours import (
    BATTERY,
    ELECTROLYSIS,
    HYDROGEN_STORE,
    PLANT,
    RAMPING,
    demand,
    expect,
)

HYDROGEN = ELECTROLYSIS | HYDROGEN_STORE
INDUSTRY = {"lmt": {"kind": "process_heat", "demand": 87.6, "full_load_hours": 8760}}  # 10 GW
BOILER = {"kind": "process_boiler", "stock": 10, "sector": "lmt", "fuel": "methane"}
BOILER |= {"efficiency": 80, "initial_share": 100}


def test_surplus_fills_the_store_with_hydrogen():
    expect(
        try_rules(None, [-4, -30, -30, 5], HYDROGEN, opening={"cavern": 86.7}),
        {"electricity:electrolysis": [-4, -10, -5, 0], "level:cavern": [89.5, 96.5, 100, 100]},
    )


def test_demand_is_met_by_must_run_then_the_store_then_electrolysis_then_reforming():
    reformer = {"kind": "steam_reformer", "stock": 5, "efficiency": 80, "must_run_share": 25}
    technologies = HYDROGEN | {"use": demand(10, "hydrogen"), "reformer": reformer}
    # Eq. 4.49 gives 1 GW. Electrolysis runs although there is a deficit.
    expect(
        try_rules(None, [1, 1, 1], technologies, opening={"cavern": 14.5}),
        {
            "hydrogen:cavern": [9, 5.5, 0],
            "hydrogen:electrolysis": [0, 3.5, 7],
            "hydrogen:reformer": [1, 1, 3],
            "methane:reformer": [-1.25, -1.25, -3.75],
            "electricity:unserved": [1, 6, 11],
            "hydrogen:unserved": [0, 0, 0],
        },
    )


def test_only_the_power_that_no_surplus_gives_counts_as_drawn_in_a_deficit():
    parts = ELECTROLYSIS | {"use": demand(3.5, "hydrogen")}
    parts["electrolysis"] = parts["electrolysis"] | {"avoids_deficits": True}
    table = try_rules(None, [-9, -2, 4], parts, tallies=True)
    expect(table, {"hydrogen:electrolysis": [3.5] * 3, "in_deficits_gwh:electrolysis": [0, 3, 5]})


def with_reserve(gwh, residual, opening):
    cavern = HYDROGEN["cavern"] | {"reserve": gwh / 1000, "peak_from": 10}
    parts = HYDROGEN | {"use": demand(3.5, "hydrogen"), "cavern": cavern}
    return try_rules(["meet_hydrogen_demand"], residual, parts, opening={"cavern": opening})


@pytest.mark.parametrize(
    ("reserve", "made", "load"),
    [(0, [0, 0, 3.5, 3.5], [1, 8, 25, 6]), (20, [6.3, 1.4, 0, 6.3], [10, 10, 20, 10])],
)
def test_a_reserve_of_hydrogen_keeps_electrolysis_out_of_the_peak(reserve, made, load):
    table = with_reserve(reserve, [1, 8, 20, 1], opening=7)
    expect(table, {"hydrogen:electrolysis": made, "electricity:unserved": load})


@pytest.mark.parametrize(
    ("reserve", "opening", "levels"),
    [
        (20, 24, [20.5, 17, 16.5, 16.5]),
        (20, 0, [2.8, 5.6, 8.4, 11.2]),
        (500, 54, [50.5, 47, 46.5, 46.5]),  # half of the store's 100 GWh
    ],
)
def test_a_store_settles_an_hour_of_demand_below_its_reserve(reserve, opening, levels):
    expect(with_reserve(reserve, [1, 1, 1, 1], opening), {"level:cavern": levels})


def test_two_stores_keep_one_reserve_together():
    cavern = HYDROGEN["cavern"] | {"reserve": 0.01, "peak_from": 10}
    parts = HYDROGEN | {"cavern": cavern, "second": cavern}
    table = try_rules(["meet_hydrogen_demand"], [1, 1, 1], parts, opening={"cavern": 12})
    expect(table, {"hydrogen:electrolysis": [6.3, 1.7, 0], "level:cavern": [18.3, 20, 20]})


def test_a_reserve_of_hydrogen_needs_to_know_its_peaks():
    cavern = HYDROGEN["cavern"] | {"reserve": 0.02}
    with pytest.raises(InputError, match=r"cavern.*needs peak_from"):
        try_rules(None, [1], HYDROGEN | {"cavern": cavern})


def test_a_turbine_burns_only_the_hydrogen_that_demand_leaves():
    technologies = HYDROGEN_STORE | {
        "use": demand(2, "hydrogen"),
        "turbine": PLANT | {"fuel": "hydrogen"},
    }
    expect(
        try_rules(None, [4, 20, 20], technologies, opening={"cavern": 36}),
        {"electricity:turbine": [4, 9, 2], "level:cavern": [26, 6, 0]},
    )


@pytest.mark.parametrize(("year", "level"), [(2030, 40), (2050, 0)])
def test_hydrogen_carry_over_is_switched_by_year(year, level):
    settings = {"operation.hydrogen_carry_over": {2020: True, 2045: False}}
    table = try_rules([], [0], HYDROGEN, opening={"cavern": 40}, settings=settings, year=year)
    expect(table, {"level:cavern": [level]})


def test_what_the_store_cannot_hold_is_blended_into_gas():
    technologies = HYDROGEN | {"gas": demand(70, "methane")}
    settings = {"operation.hydrogen_blend_share": 0.03}
    table = try_rules(None, [-30], technologies, opening={"cavern": 100}, settings=settings)
    expect(table, {"methane:hydrogen_blending": [2.1], "electricity:electrolysis": [-3]})


def test_the_electrolysers_battery_takes_what_they_cannot_and_feeds_only_them():
    technologies = HYDROGEN | {"own": BATTERY | {"serves": "electrolysis"}}
    expect(
        try_rules(None, [-14, -15, -8, 3, 3], technologies),
        {
            "electricity:own": [-4, -5, 2, 5, 0.2],
            "electricity:electrolysis": [-10, -10, -10, -5, -0.2],
            "electricity:unserved": [0, 0, 0, 3, 3],
        },
    )


def test_waste_heat_raises_the_yield_of_electrolysis_as_far_as_there_is_any():
    hot = ELECTROLYSIS["pem"] | {"waste_heat": 8.76, "waste_heat_ratio": 0.2}
    expect(
        try_rules(None, [-2, -10], HYDROGEN | {"pem": hot}),
        {"hydrogen:electrolysis": [0.7 * 2.4, 0.7 * 11], "waste_heat:industry": [0.4, 1]},
    )


def test_an_electrolysers_start_takes_power_and_time():
    slow = ELECTROLYSIS["pem"] | {"cold_start_h": 0.5, "heat_up_energy": 0.1}
    expect(
        try_rules(None, [-30, -30], HYDROGEN | {"pem": slow}, settings=RAMPING),
        {"electricity:electrolysis": [-1 - 5, -10], "hydrogen:electrolysis": [3.5, 7]},
    )


def test_surplus_goes_to_hydrogen_then_methane_then_liquid_fuel():
    technologies = {
        **HYDROGEN,
        **INDUSTRY,
        "boiler": BOILER,
        "sabatier": {"kind": "methanation", "stock": 5, "heat_to": "lmt"}
        | {"efficiency_sabatier": 60, "efficiency_thermal": 20},
        "ptl": {"kind": "power_to_fuel", "stock": 4, "product": "diesel", "efficiency": 50},
    }
    expect(
        try_rules(None, [-8, -12, -17, -30, 0], technologies),
        {
            "methane:sabatier": [0, 1.2, 3, 3, 0],
            "diesel:ptl": [0, 0, 1, 2, 0],
            "electricity:curtailment": [0, 0, 0, -11, 0],
            "lmt:sabatier": [0, 0.4, 1, 1, 0],
            # The waste heat spares the boiler an hour later.
            "lmt:boiler": [10, 10, 9.6, 9, 9],
        },
    )


def test_process_heat_is_shared_by_stock():
    member = {"sector": "lmt", "stock": 2}
    technologies = INDUSTRY | {
        "boiler": BOILER | {"stock": 4},
        "pump": member | {"kind": "process_heat_pump", "cop": 4},
        "sun": member | {"kind": "process_solar"},
        "chp": member
        | {"kind": "process_chp", "efficiency_electric": 50, "efficiency_thermal": 40},
    }
    expect(
        try_rules(None, [0], technologies),
        {
            "methane:boiler": [-5],
            "electricity:pump": [-0.5],
            "lmt:sun": [2],
            "methane:chp": [-5],
            "electricity:chp": [2.5],
        },
    )


def test_steady_suppliers_and_iron_making():
    technologies = {
        "iron": {"kind": "iron_making", "stock": 25, "fuel": "coal"}
        | {"coal_demand": 87.6, "hydrogen_per_coal": 0.8, "electricity_per_coal": 0.4},
        "gasifier": {"kind": "fuel_plant", "stock": 3, "fuel": "wood", "product": "hydrogen"}
        | {"efficiency": 60, "full_load_hours": 4380},
        "ships": {"kind": "fuel_import", "stock": 4.38, "product": "hydrogen"},
    }
    expect(
        try_rules(None, [0], technologies),
        {
            "coal:iron": [-7.5],
            "hydrogen:iron": [-2],
            "electricity:iron": [-1],
            "wood:gasifier": [-2.5],
            "hydrogen:ships": [0.5],
            "hydrogen:unserved": [0],
        },
    )

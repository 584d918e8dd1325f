"""Feed-in, stores of electricity, thermal plants and trade, worked out from the thesis."""

import pytest

import remod
from remod import try_rules
from tests.operation.hours import BATTERY, PLANT, RAMPING, expect

STORAGE = ["charge_storage", "discharge_storage"]
LINK = {
    "kind": "interconnector",
    "stock": 20,
    "import_price": 50,
    "import_threshold_optional": 0.2,
    "import_threshold_mandatory": 0.6,
}
# Table A.2, 2050.
CCGT = PLANT | {
    "stock": 20,
    "efficiency": 63,
    "cold_start_h": 2.5,
    "hot_start_h": 0.73,
    "partial_load_time_h": 0.17,
    "min_load": 43.21,
    "partial_load_efficiency": 93,
    "heat_up_energy": 2.8,
    "min_operating_time": 4,
}
TURBINE = PLANT | {
    "stock": 20,
    "efficiency": 35,
    "cold_start_h": 0.13,
    "hot_start_h": 0.1,
    "partial_load_time_h": 0.08,
    "min_load": 33.93,
    "partial_load_efficiency": 83,
    "heat_up_energy": 0.1,
}


def test_central_feed_in_loses_its_share_in_the_grid():
    technologies = {
        "pv": {"kind": "variable_renewable", "stock": 100, "profile": "pv"}
        | {"full_load_hours_factor": 1.2},
        "river": {"kind": "baseload_plant", "stock": 4, "full_load_hours": 4380},
    }
    settings = {"operation.grid_efficiency": 0.9}
    expect(
        try_rules([], [10, 10], technologies, series={"pv": [0, 0.25]}, settings=settings),
        {
            "electricity:pv": [0, 30],
            "electricity:grid_losses": [-0.2, -3.2],
            "residual_load:electricity": [8.2, -18.8],
            "electricity:unserved": [8.2, 0],
            "electricity:curtailment": [0, -18.8],
        },
    )


def test_a_battery_is_bound_by_its_power_its_room_and_its_level():
    expect(
        try_rules(STORAGE, [-9, -5, -9, 9, 2, 9], {"battery": BATTERY}),
        {"electricity:battery": [-5, -5, -2.5, 5, 2, 3], "level:battery": [4, 8, 10, 5, 3, 0]},
    )


def test_stores_act_in_the_scenarios_order():
    pumped = {"kind": "pumped_storage", "charge_power": 2, "storage_capacity": 50}
    pumped |= {"efficiency": 90, "efficiency_discharge": 80}
    expect(
        try_rules(STORAGE, [-6, -9, 6], {"battery": BATTERY, "pumped": pumped}),
        {"electricity:pumped": [-1, -2, 1], "level:pumped": [0.9, 2.7, 1.45]},
    )


@pytest.mark.parametrize(("carry_over", "level"), [(True, 10), (False, 0)])
def test_a_store_opens_the_year_with_what_fits(carry_over, level):
    settings = {"operation.storage_carry_over": carry_over}
    table = try_rules([], [0], {"battery": BATTERY}, opening={"battery": 14}, settings=settings)
    expect(table, {"level:battery": [level]})


def test_plants_run_by_their_co2_and_coal_keeps_its_must_run():
    plants = {
        "backup": {"kind": "backup_plant", "stock": 3, "efficiency": 25},
        "coal": PLANT | {"fuel": "lignite", "efficiency": 40, "must_run_share": 20},
        "ccgt": PLANT,
    }
    co2 = {"carriers.lignite.emission_factor": 0.4, "carriers.methane.emission_factor": 0.2}
    expect(
        try_rules(None, [0, 7, 15, 25], plants, settings=co2),
        {
            "electricity:coal": [2, 2, 5, 10],
            "lignite:coal": [-5, -5, -12.5, -25],
            "electricity:ccgt": [0, 5, 10, 10],
            "methane:backup": [0, 0, 0, -12],
            "electricity:unserved": [0, 0, 0, 2],
        },
    )


def deficit_of(hours):
    residual = [0] * 6 + [10] * hours + [0] * 2
    plants = {"ccgt": CCGT, "turbine": TURBINE}
    settings = RAMPING | {"carriers.methane.emission_factor": 0.2}
    return residual, try_rules(None, residual, plants, settings=settings, tallies=True)


def test_a_deficit_of_three_hours_goes_to_turbines():
    residual, table = deficit_of(3)
    expect(table, {"electricity:turbine": residual, "methane:ccgt": [0] * 11})


def test_a_deficit_of_eight_hours_goes_to_ccgt_which_heats_up_in_time():
    residual, table = deficit_of(8)
    expect(table, {"electricity:ccgt": residual, "electricity:turbine": [0] * 16})
    # 2.8 kWh/kW x 10 GW over the 2.5 hours of heating up.
    expect(table[:8], {"methane:ccgt": [0, 0, 0, -11.2, -11.2, -5.6, -10 / 0.63, -10 / 0.63]})
    expect(table, {"methane:turbine": [0] * 16})


def test_optional_import_grows_with_the_neighbours_feed_in():
    # Figure 4.14: half the capacity at half the threshold, all of it from the threshold on.
    series = {"neighbours": [0, 0.1, 0.2, 0.5, 0.5]}
    table = try_rules("import_power", [30, 30, 30, 30, 4], {"link": LINK}, series=series)
    expect(table, {"electricity:electricity_import": [0, 10, 20, 20, 4]})


@pytest.mark.parametrize(
    ("after_plants", "imported", "generated"), [(False, [4, 20], [0, 5]), (True, [0, 15], [4, 10])]
)
def test_imports_come_before_or_after_the_plants(after_plants, imported, generated):
    parts = {"link": LINK | {"after_plants": after_plants}, "plant": PLANT}
    expect(
        try_rules(None, [4, 25], parts, series={"neighbours": 0.5}),
        {"electricity:electricity_import": imported, "electricity:plant": generated},
    )


def test_imports_emit_by_their_factor():
    link = {"kind": "interconnector", "installed_capacity": 200, "import_price": 50}
    link |= {"import_threshold_optional": 0, "import_emission_factor": 0.3}
    run = remod.simulate(remod.load_scenario("power-only", {"technologies.link": link}))
    imported = run.energy.query("technology == 'electricity_import'")["twh"].sum()
    assert imported > 500
    assert run.emissions.query("technology == 'link'")["co2_mt"].sum() == pytest.approx(
        0.3 * imported
    )


def test_mandatory_import_comes_even_in_a_surplus_and_bars_export():
    # Eq. 4.43: (0.8 - 0.6) / (1 - 0.6) of 20 GW.
    series = {"neighbours": [0.8, 0.8, 0.5, 0.5]}
    expect(
        try_rules(None, [-5, 30, -5, -30], {"link": LINK}, series=series),
        {
            "electricity:electricity_import": [10, 20, 0, 0],
            "electricity:electricity_export": [0, 0, -5, -20],
            "electricity:curtailment": [-15, 0, 0, -10],
        },
    )


def test_biogas_is_upgraded_first_and_the_rest_waits_for_a_deficit():
    technologies = {
        "digester": {"kind": "digester", "stock": 3, "fuel": "manure"}
        | {"full_load_hours": 8760, "gas_holder_hours": 2},
        "upgrading": {"kind": "biogas_upgrading", "stock": 8.76 * 0.9}
        | {"digester": "digester", "efficiency": 90},
        "chp": {"kind": "biogas_chp", "stock": 5, "digester": "digester"}
        | {"efficiency_electric": 40},
    }
    # 2 GWh an hour are left. The holder is full at 6, of which the upgrading takes 1.
    expect(
        try_rules("run_biogas", [0, 0, 0, 9, 9], technologies),
        {
            "methane:upgrading": [0.9] * 5,
            "electricity:chp": [0, 0, 0, 2, 0.8],
            "manure:digester": [-1, -1, -1, -6, -3],
        },
    )


def test_nuclear_plants_are_turned_down_as_far_as_their_least_load():
    """In January 10 GW can give 10 * 0.8 * 1.1."""
    plant = {"kind": "load_following_plant", "stock": 10, "full_load_hours": 7008}
    technologies = {"nuclear": plant | {"min_load": 50, "winter_gain": 10}}
    series = {"midwinter_cosine": [1, 1, 1, -1]}
    expect(
        try_rules(["follow_load"], [10, 6, 2, 10], technologies, series=series),
        {
            "electricity:nuclear": [8.8, 6, 4.4, 7.2],
            "electricity:unserved": [1.2, 0, 0, 2.8],
            "electricity:curtailment": [0, 0, -2.4, 0],
        },
    )


def test_a_lake_keeps_its_reserve_for_the_last_resort_and_spills_nothing():
    """1 GW flows into a lake of 20 GWh, which begins full."""
    lake = {"kind": "reservoir", "stock": 10, "full_load_hours": 876, "storage_hours": 2}
    technologies = {"lake": lake | {"initial_fill": 100}, "gas": PLANT | {"stock": 5}}
    rules = ["release_overflow", "release_spare_water", "run_power_plants", "run_reservoirs"]
    expect(
        try_rules(rules, [0, 12, 10, 10], technologies),
        {
            "electricity:lake": [1, 10, 6, 5],
            "electricity:gas": [0, 2, 4, 5],
            "level:lake": [20, 11, 6, 2],
        },
    )

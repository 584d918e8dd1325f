import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import remod
from remod.lp import solve
from tests.lp.cases import load, plant, power, priced, scenario, stock, wind

TECHNOLOGIES = {"load": load(), "gas": plant(10, 30)}
PROFILES = {"gw": [1, 1], "b_gw": [1, 5]}


def two_zones(**transfer):
    return {
        "zones": {"a": {}, "b": {"weather_prefix": "b_", "technologies": {"gas": plant(10, 70)}}},
        "transfers": {"link": {"between": ["a", "b"], "capacity_gw": 2, **transfer}},
    }


def test_a_congested_link_splits_the_price(tmp_path):
    run = solve(scenario(tmp_path, TECHNOLOGIES, PROFILES, lp=two_zones()), out=tmp_path / "run")
    assert run.flows["link"].tolist() == approx([1, 2])
    assert run.prices[["a", "b"]].to_numpy().ravel() == approx([30, 30, 30, 70])
    assert run.places["net_export_twh"].tolist() == approx([13.14, -13.14])
    assert run.lines["congested_hours"][0] == 4380
    assert run.lines["rent_bn_eur"][0] == approx(2 * 40 * 4380e-6)
    assert {"network_map", "flows"} <= set(remod.figures(tmp_path / "run"))
    stored = remod.load_run(tmp_path / "run").flows
    assert stored.to_dict("list") == {
        "time": ["2050-01-01T00:00:00Z", "2050-01-01T01:00:00Z"],
        "link": approx([1, 2]),
    }


def test_a_link_grows_until_its_rent_is_its_cost(tmp_path):
    run = solve(scenario(tmp_path, TECHNOLOGIES, PROFILES, lp=two_zones(expansion_cost=43.8)))
    assert run.lines["capacity_gw"][0] == approx(5)
    assert run.prices["b"].tolist() == approx([30, 40])
    assert run.total_cost_bn_eur == approx(3 * 0.0438 + 4 * 8760 * 30e-6)


def test_a_mid_term_run_closes_what_does_not_earn_its_upkeep(tmp_path):
    old = {"kind": "thermal_plant", "efficiency": 25, "initial_stock": 5, "allowed": False}
    new = {"kind": "thermal_plant", "efficiency": 100, "initial_stock": 0.5, **priced(400)}
    technologies = {"load": load(), "old": old | priced(100) | {"om_share": 10}, "new": new}
    run = solve(scenario(tmp_path, technologies, {"gw": [1, 2]}, lp={"term": "mid"}))
    # New plant saves 60 EUR/MWh, which repays it in 8760 hours but not in 4380.
    assert stock(run).to_dict() == approx({"old": 1, "new": 1})
    assert run.total_cost_bn_eur == approx(0.2 + 0.01 + 8760 * 20e-6 + 4380 * 80e-6)


def test_heat_services_premiums_and_reservoirs(tmp_path):
    lake = {"kind": "reservoir", "installed_capacity": 1, "storage_hours": 9}
    technologies = {
        "load": load(),
        "wind": wind(installed_capacity=10),
        "chp": plant(2, 90, "power_plant", chp_share=50, chp_full_load_hours=4380),
        "lake": lake | {"full_load_hours": 4380},
        "coal": plant(10, 40),
    }
    settings = {"must_run_peak_share": 0.1, "must_run_renewable_share": 0.15}
    settings |= {"run_through_premium": {"coal": 5}, "balancing_cost": {"wind": 4}}
    run = solve(scenario(tmp_path, technologies, {"gw": [5, 5], "breeze": [1, 0]}, lp=settings))
    assert power(run, "chp") == approx(0.5)
    assert (power(run, "coal") + power(run, "lake"))[0] == approx(1.5)
    assert power(run, "lake").sum() == approx(1)
    assert run.prices["system"].tolist() == approx([0.01, 35], abs=1e-4)
    upkeep = run.costs.query("category == 'upkeep'").set_index("technology")["bn_eur"]
    assert upkeep.to_dict() == approx({"coal": 10 * 5 * 8760e-6, "wind": 10 * 4 * 4380e-6})


def test_winds_value_falls_with_its_share_until_electrolysers_hold_it(tmp_path):
    technologies = {
        "load": load(),
        "wind": wind(installed_capacity=1),
        "gas": plant(1, 60),
        "electrolysis": {"kind": "electrolysis", "efficiency": 50, **priced(20)},
        "stack": {"kind": "electrolyser", "part_of": "electrolysis"},
    }
    breeze = np.linspace(0.03, 0.93, 12)
    case = scenario(tmp_path, technologies, {"gw": [1], "breeze": breeze})

    def value_factor(gw, hydrogen_price):
        changes = {"technologies.wind.installed_capacity": gw, "lp.hydrogen_price": hydrogen_price}
        earnings = solve(case.replace(changes)).earnings.set_index("technology")
        assert earnings.query("at_limit == ''")["profit_bn_eur"].to_numpy() == approx(0, abs=1e-6)
        return earnings["value_factor"]["wind"]

    # Gas sets the price while wind falls short, and otherwise there is none.
    for gw in (1.5, 6):
        expected = breeze[gw * breeze < 1].mean() / breeze.mean()
        assert value_factor(gw, None) == approx(expected, abs=0.002)
    assert value_factor(6, 60) > 4 * expected


def test_the_bundled_markets_earn_no_profit_in_the_long_term():
    settings = {"lp.typical_days": 3, "lp.step_hours": 6, "weather.synthetic_years": 1}
    free = solve(remod.load_scenario("markets", settings)).earnings.query("at_limit == ''")
    assert free["place"].nunique() == 3
    assert free["margin_bn_eur"].to_numpy() == approx(free["fixed_cost_bn_eur"], rel=0.005)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lp.transfers.link.between": ["a", "c"]}, "there is no zone 'c'"),
        ({"lp.zones.b.weather_prefix": "fr_"}, "zones.b: no column of the weather begins"),
        ({"lp.zones.b.technologies.gas.eficiency": 3}, "did you mean 'efficiency'"),
        ({"lp.zones.b.prefix": "b_"}, "did you mean 'weather_prefix'"),
        ({"lp.balancing_cost.gaz": 3}, "did you mean 'gas'"),
    ],
)
def test_refuses_bad_zones(tmp_path, changes, message):
    with pytest.raises(remod.InputError, match=message):
        solve(scenario(tmp_path, TECHNOLOGIES, PROFILES, lp=two_zones()).replace(changes))

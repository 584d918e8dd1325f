"""Regions and corridors, in cases worked by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

import remod
from remod.lp import solve
from tests.lp.cases import load, plant, priced, scenario, wind

# From GW all year to TWh, and from that at 1 EUR/MWh to billion EUR.
TWH, BN_EUR = 8.76, 8760e-6
FLAT = {"gw": [1, 1], "breeze": [1, 1]}
# It loses a tenth in 100 km, and so costs 100 EUR/kW a year for each EUR/kW/km.
LINE = {"kind": "corridor", "loss_per_1000_km": 100}


def corridors(technology="line", km=100, **capacities):
    return {
        name: {"between": [*name], "technology": technology, "length_km": km, "existing_gw": gw}
        for name, gw in capacities.items()
    }


def from_a_to_c(folder, links, profiles=FLAT, **changes):
    """Power costs 30 EUR/MWh in a and 100 in c, which uses 10 GW."""
    technologies = {"load": load(gw=10), "cheap": plant(50, 30), "dear": plant(50, 100)}
    regions = {"a": {"share": 0, "shares": {"cheap": 1}}, "b": {"share": 0}, "c": {"share": 1}}
    technologies |= {"line": LINE} | changes.pop("technologies", {})
    return scenario(folder, technologies, profiles, regions=regions, corridors=links, **changes)


def sent_gw(run):
    return {way["from"] + way["to"]: way["twh"] / TWH for way in run.flows.to_dict("records")}


def by_region(table, technology, column="stock"):
    return table[table["technology"] == technology].groupby("region")[column].sum().to_dict()


def test_a_line_is_as_wide_as_its_narrowest_corridor(tmp_path):
    case = from_a_to_c(tmp_path, corridors(ab=20, cb=4.5), lp={"term": "short"})
    run = solve(case, out=tmp_path / "run")
    assert sent_gw(run) == approx({"ab": 5, "ba": 0, "cb": 0, "bc": 4.5}, abs=1e-5)
    assert run.flows["lost_twh"].sum() == approx(0.95 * TWH)
    assert run.flows["congested_hours"].tolist() == [0, 0, 0, 8760]
    assert run.prices[["a", "b", "c"]].mean().tolist() == approx([30, 30 / 0.9, 100], abs=0.02)
    assert run.total_cost_bn_eur == approx((5 * 30 + 5.95 * 100) * BN_EUR)
    assert run.places["net_export_twh"].to_numpy() / TWH == approx([5, 0, -4.05], abs=1e-5)
    assert run.hourly[2050]["corridor:cb"].tolist() == approx([-4.5, -4.5])
    assert run.hourly[2050]["a/electricity:cheap"].tolist() == approx([5, 5])
    losses = by_region(run.energy, "corridor_losses", "twh")
    assert losses == approx({"a": -0.25 * TWH, "b": -0.475 * TWH, "c": -0.225 * TWH})
    assert by_region(run.energy, "natural_gas", "twh") == approx({"national": 10.95 * TWH})
    assert by_region(run.costs, "dear", "bn_eur") == approx({"c": 5.95 * 80 * BN_EUR})
    rent = run.earnings.set_index("place")["margin_bn_eur"]["cb"]
    assert rent == approx(4.5 * (0.9 * 100 - 30 / 0.9) * BN_EUR, rel=1e-3)

    stored, simulated = remod.load_run(tmp_path / "run"), remod.simulate(case, run.plan)
    pd.testing.assert_frame_equal(stored.flows, run.flows, check_dtype=False)
    for table in ("plan", "stock", "energy", "costs", "binding_limits", "flows"):
        assert list(getattr(stored, table)) == list(getattr(simulated, table))
    assert stored.summary["regions"] == simulated.summary["regions"]
    assert "prices" in remod.figures(tmp_path / "run")


def test_a_ring_takes_the_long_way_once_the_short_one_is_full(tmp_path):
    run = solve(from_a_to_c(tmp_path, corridors(ab=20, bc=20, ac=2), lp={"term": "short"}))
    used = {way: gw for way, gw in sent_gw(run).items() if gw > 1e-4}
    assert used == approx({"ac": 2, "bc": 8.2 / 0.9, "ab": 8.2 / 0.81}, abs=1e-4)
    assert run.prices["c"].tolist() == approx([30 / 0.81] * 2, abs=0.03)


def test_hydrogen_needs_a_pipe_of_its_own(tmp_path):
    reformer = {"kind": "steam_reformer", "efficiency": 100, "installed_capacity": 10}
    technologies = {"h2": load() | {"carrier": "hydrogen"}, "reformer": reformer}
    technologies |= {"pipe": LINE | {"carrier": "hydrogen"}}
    case = from_a_to_c(tmp_path, corridors(ab=9, bc=9), technologies=technologies)
    case = case.replace({"regions.a.shares.reformer": 1})
    with pytest.raises(remod.lp.SolveError, match="infeasible"):
        solve(case)
    run = solve(case.replace({"corridors": corridors("pipe", ac=0)}))
    assert sent_gw(run)["ac"] == approx(1 / 0.9)


@pytest.mark.parametrize(
    ("price", "limits", "added", "at_limit"),
    [
        (5, {}, 10 / 0.9 - 2, "existing"),
        (6, {}, 0, "least"),
        (5, {"technologies.line.total": 3}, 3, "most"),
        (6, {"corridors.ac.expandable": False}, 0, "given"),
    ],
)
def test_a_corridor_grows_while_it_pays(tmp_path, price, limits, added, at_limit):
    """A kW sent saves 0.9 * 100 - 30 EUR/MWh, which is 526 EUR a year."""
    technologies = {"line": LINE | priced(price)}
    run = solve(from_a_to_c(tmp_path, corridors(ac=2), technologies=technologies).replace(limits))
    assert by_region(run.stock, "line") == approx({"ac": added}, abs=1e-4)
    assert run.flows["capacity_gw"].tolist() == approx([2 + added] * 2, abs=1e-4)
    assert sum(by_region(run.costs, "line", "bn_eur").values()) == approx(
        added * price / 10, abs=1e-4
    )
    assert run.earnings.set_index("place")["at_limit"]["ac"] == at_limit


@pytest.mark.parametrize(
    ("changes", "north", "south"),
    [
        ({}, 4, 8),
        ({"regions.north.technologies.wind.total": 3}, 3, 8),
        ({"technologies.wind.max_deployment": 5}, 4, 1),
        ({"technologies.wind.purchase_price": 600, "technologies.wind.min_stock": 5}, 4, 1),
        ({"siting.wind": False, "technologies.wind.purchase_price": 300}, 4, 4),
    ],
)
def test_wind_is_sited_within_regional_and_national_limits(tmp_path, changes, north, south):
    """Each region uses 4 GW. A kW saves 876 EUR a year in the north, and half that in the south."""
    technologies = {"load": load(gw=8), "gas": plant(20, 100), "wind": wind(**priced(100))}
    profiles = {**FLAT, "breeze@south": [0.5, 0.5]}
    regions = {"north": {"share": 0.5}, "south": {"share": 0.5}}
    case = scenario(tmp_path, technologies, profiles, regions=regions).replace(changes)
    run = solve(case)
    assert by_region(run.stock, "wind") == approx({"north": north, "south": south}, abs=1e-4)
    simulated = remod.simulate(case, run.plan)
    assert simulated.total_cost_bn_eur == approx(run.total_cost_bn_eur, rel=1e-5)
    for technology in ("wind", "gas"):
        costs, expected = (by_region(r.costs, technology, "bn_eur") for r in (run, simulated))
        for region in regions:
            assert costs.get(region, 0) == approx(expected.get(region, 0), abs=1e-4)


def test_a_later_year_keeps_what_an_earlier_one_built(tmp_path):
    technologies = {"line": LINE | {"purchase_price": 1, "service_life": 10}}
    technologies |= {"load": load() | {"demand": {2049: 9 * TWH, 2050: 18 * TWH}}}
    technologies |= {"cheap": plant(None, 30, purchase_price=10, service_life=10)}
    sections = {"years": {"first": 2049, "last": 2050}, "lp": {"term": "mid"}}
    case = from_a_to_c(tmp_path, corridors(ac=2), technologies=technologies, **sections)
    added = solve(case, years=[2049, 2050]).plan.set_index(["technology", "region"])["addition"]
    assert added.sort_index()["line", "ac"].tolist() == approx([8, 10], abs=1e-4)
    assert added.sort_index()["cheap", "a"].tolist() == approx([10, 10], abs=1e-4)


def test_a_renewable_share_is_national(tmp_path):
    share = {"kind": "renewable_share", "min_share": 25, "renewables": {"wind": 1}}
    technologies = {"load": load(gw=8), "gas": plant(20, 30), "share": share}
    technologies["wind"] = wind(**priced(999))
    regions = {"north": {"share": 0.5}, "south": {"share": 0.5}}
    profiles = {**FLAT, "breeze@south": [0.5, 0.5]}
    run = solve(scenario(tmp_path, technologies, profiles, regions=regions))
    assert by_region(run.stock, "wind") == approx({"north": 2, "south": 0}, abs=1e-4)


def test_alike_regions_are_one_node():
    settings = {"lp.typical_days": 2, "lp.step_hours": 6, "weather.synthetic_years": 1}
    case = remod.load_scenario("power-only", settings)
    whole = solve(case)
    split = solve(case.replace({"regions": {"a": {"share": 0.3}, "b": {"share": 0.7}}}))
    assert split.total_cost_bn_eur == approx(whole.total_cost_bn_eur, rel=1e-5)
    assert np.allclose(split.prices["a"].mean(), whole.prices["system"].mean(), rtol=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lp.zones": {"x": {}}}, "remove either lp.zones, or regions"),
        ({"lp.grid": {"buses": "b.csv", "shares": "s.csv"}}, "remove either lp.grid, or regions"),
        ({"regions.time": {"share": 0}}, "the twin's prices need that name"),
        ({"lp.invest": ["lines"]}, "did you mean 'line'"),
    ],
)
def test_refuses(tmp_path, changes, message):
    with pytest.raises(remod.InputError, match=message):
        solve(from_a_to_c(tmp_path, corridors(ac=2)).replace(changes))

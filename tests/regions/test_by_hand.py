"""Three regions in a line and in a ring, worked by hand."""

import pytest

import remod
from tests.regions.cases import gw, lines, load, region, sent

LOSSY = {"technologies.line.loss_per_1000_km": 10}


def run(tmp_path, regions, corridors, overrides=None, **settings):
    settings |= {"regions": regions, "corridors": corridors}
    return remod.simulate(load(tmp_path, settings, overrides, allow_plugins=True))


def test_a_surplus_crosses_two_borders_before_any_fuel_is_burnt(tmp_path):
    regions = {"a": region(river=10), "b": region(load=2, ccgt=9), "c": region(load=5, ccgt=9)}
    found = run(tmp_path, regions, lines(ab=(20, 100), bc=(20, 100)))
    assert sent(found) == pytest.approx({"ab": 7, "bc": 5})
    assert gw(found, "curtailment") == pytest.approx({"a": -3})
    assert gw(found, "ccgt") == {}


def test_behind_a_bottleneck_the_nearer_region_is_served_first(tmp_path):
    regions = {"a": region(river=10), "b": region(load=2, ccgt=9), "c": region(load=5, ccgt=9)}
    found = run(tmp_path, regions, lines(ab=(4, 100), bc=(20, 100)))
    assert sent(found) == pytest.approx({"ab": 4, "bc": 2})
    assert gw(found, "ccgt") == pytest.approx({"c": 3})
    assert found.summary["co2_mt"]["2040"] == pytest.approx(3 * 8.76 / 0.5 * 0.2)
    row = found.flows.set_index(["from", "to"]).loc["a", "b"]
    assert row[["peak_gw", "capacity_gw", "congested_hours"]].tolist() == pytest.approx(
        [4, 4, 8760]
    )


def test_each_border_loses_its_share(tmp_path):
    regions = {"a": region(river=20), "b": region(), "c": region(load=7.2)}
    found = run(tmp_path, regions, lines(ab=(20, 1000), bc=(20, 2000)), LOSSY)
    assert sent(found) == pytest.approx({"ab": 10, "bc": 9})
    assert gw(found, "corridor_losses") == pytest.approx({"a": -0.5, "b": -0.5 - 0.9, "c": -0.9})
    assert sum(gw(found, "exchange").values()) == pytest.approx(0, abs=1e-9)


def test_a_ring_takes_the_long_way_once_the_short_one_is_full(tmp_path):
    regions = {"a": region(river=10), "b": region(), "c": region(load=8, ccgt=9)}
    found = run(tmp_path, regions, lines(ac=(3, 100), ab=(4, 100), bc=(9, 100)))
    assert sent(found) == pytest.approx({"ac": 3, "ab": 4, "bc": 4})
    assert gw(found, "ccgt") == pytest.approx({"c": 1})
    assert gw(found, "curtailment") == pytest.approx({"a": -3})


def test_a_neighbours_plant_serves_what_is_left_and_the_rest_is_unserved(tmp_path):
    regions = {"a": region(load=1, ccgt=10), "b": region(load=1), "c": region(load=5, ccgt=1)}
    found = run(tmp_path, regions, lines(ab=(9, 100), bc=(3, 100)))
    assert gw(found, "ccgt") == pytest.approx({"a": 5, "c": 1})
    assert gw(found, "unserved") == pytest.approx({"c": 1})
    assert not found.feasible


def test_sending_against_a_flow_lessens_it_and_its_losses(tmp_path):
    """b's surplus goes to a, which is nearer; then a's plant has to serve c, through b."""
    regions = {"a": region(load=9, ccgt=30), "b": region(river=10), "c": region(load=12.8)}
    found = run(tmp_path, regions, lines(ab=(11, 1000), bc=(20, 2000)), LOSSY)
    assert sent(found) == pytest.approx({"ab": 6 / 0.9, "bc": 16})
    assert gw(found, "ccgt") == pytest.approx({"a": 9 + 6 / 0.9})


def test_hydrogen_is_piped_from_where_the_surplus_is(tmp_path):
    technologies = {
        "pipe": {"kind": "corridor", "carrier": "hydrogen"},
        "steel": {"kind": "demand", "carrier": "hydrogen", "demand": 3 * 8.76},
        "electrolysis": {"kind": "electrolysis", "efficiency": 75, "installed_capacity": 6},
        "stack": {"kind": "electrolyser", "part_of": "electrolysis"},
    }
    a, c = {"shares": {"electrolysis": 1}}, {"shares": {"steel": 1}}
    regions = {"a": region(river=10) | a, "b": region(), "c": region() | c}
    pipes = lines("pipe", ab=(5, 100), bc=(5, 100))
    found = run(tmp_path, regions, pipes, {"technologies.line": None}, technologies=technologies)
    assert sent(found) == pytest.approx({"ab": 3, "bc": 3})
    assert gw(found, "electrolysis") == pytest.approx({"a": -4})
    assert found.feasible


OWN_RULES = """
import remod

@remod.rule
def count_hours(system, seen=remod.memory(hours=0)):
    if system.deficit > 0:
        seen.hours += 1
    if seen.hours > 4380:
        system["ccgt"].generate(system.deficit)

@remod.rule
def trade_by_day(system):
    if system.hour_of_day < 6:
        system.exchange("electricity")
"""


def test_own_rules_run_in_each_region_with_a_memory_of_its_own(tmp_path):
    (tmp_path / "own.py").write_text(OWN_RULES)
    regions = {"a": region(river=4), "b": region(load=4, ccgt=9), "c": region(load=2, ccgt=9)}
    rules = {"sequence": ["trade_by_day", "count_hours"]}
    found = run(tmp_path, regions, lines(ab=(9, 100)), plugins=["own.py"], rules=rules)
    assert sent(found) == pytest.approx({"ab": 1})
    assert gw(found, "ccgt") == pytest.approx({"b": 4 * (6570 - 4380) / 8760, "c": 1})


@pytest.mark.parametrize(("price_per_km", "built"), [(10, 6), (40, 0)])
def test_the_search_builds_a_line_if_it_costs_less_than_the_fuel(tmp_path, price_per_km, built):
    """A kW saves 8.76 MWh of 40 EUR a year, and 100 km of it cost ten times the price."""
    regions = {"a": region(river=10), "b": region(load=8, ccgt=9)}
    settings = {"regions": regions, "corridors": lines(ab=(2, 100))}
    found = remod.optimize(
        load(tmp_path, settings, {"technologies.line.purchase_price": price_per_km})
    )
    assert found.flows["capacity_gw"][0] == pytest.approx(2 + built, abs=0.02)
    millions = built * 10 * price_per_km + (6 - built) * 8.76 * 40
    assert found.total_cost_bn_eur == pytest.approx(millions / 1000, rel=5e-3)


def test_planned_lines_come_in_their_year_and_only_those_to_come_are_paid(tmp_path):
    corridors = lines(ab=(1, 100))
    corridors["ab"] |= {"planned_gw": {2030: 0.5, 2042: 2}}
    overrides = {"years.last": 2043, "technologies.line.purchase_price": 10}
    found = run(tmp_path, {"a": region(river=9), "b": region(load=9, ccgt=9)}, corridors, overrides)
    assert found.flows.query("to == 'b'")["peak_gw"].tolist() == pytest.approx([1.5, 1.5, 3.5, 3.5])
    paid = found.costs.query("technology == 'line'")
    assert (paid["region"].unique(), paid["bn_eur"].tolist()) == (
        ["ab"],
        pytest.approx([0, 0, 0.2, 0.2]),
    )


def test_the_search_sites_within_regional_potentials_and_the_national_limit(tmp_path):
    river = {"purchase_price": 100, "service_life": 10, "installed_capacity": None}
    river |= {"max_deployment": 5}
    good, poor = {"total": 3}, {"total": 9, "full_load_hours": 4380}
    regions = {"a": {"technologies": {"river": good}}, "b": {"technologies": {"river": poor}}}
    technologies = {"river": river, "load": {"demand": 87.6}, "ccgt": {"installed_capacity": 20}}
    settings = {"regions": regions, "corridors": lines(ab=(9, 100)), "technologies": technologies}
    found = remod.optimize(load(tmp_path, settings, {"years.last": 2041}))
    stock = found.stock.query("technology == 'river'")["stock"]
    assert stock.tolist() == pytest.approx([3, 2, 3, 7], abs=0.02)

"""A search of regions that starts from a plan of one node."""

import pandas as pd
import pytest

import remod
from remod.pathway.model import Model
from remod.pathway.plan_table import read_start
from tests.regions.cases import lines, load


@pytest.fixture
def settings():
    """Each region has a load of 5 GW. Rivers cost 10 EUR/kW a year, and save 350 of fuel."""
    river = {"purchase_price": 100, "service_life": 10, "installed_capacity": None}
    technologies = {"river": river, "load": {"demand": 87.6}, "ccgt": {"installed_capacity": 20}}
    technologies["line"] = {"purchase_price": 1}
    regions = {
        name: {"technologies": {"river": {"total": gw}}} for name, gw in (("a", 9), ("b", 3))
    }
    return {"regions": regions, "corridors": lines(ab=(1, 100)), "technologies": technologies}


def start(scenario, **added):
    model = Model(scenario)
    plan = pd.DataFrame({"year": 2040, "technology": [*added], "addition": [*added.values()]})
    additions = model.plan(read_start(model, plan)).additions[:, 0]
    return {name: gw for name, gw in zip(model.inventory.names, additions, strict=True) if gw}


def test_what_a_region_cannot_take_goes_to_another_and_the_line_is_half_used(tmp_path, settings):
    found = start(load(tmp_path, settings), river=10)
    assert found == pytest.approx({"river@a": 7, "river@b": 3, "line@ab": 2 * 2 - 1}, abs=1e-3)


def test_more_than_all_regions_can_take_fills_them(tmp_path, settings):
    found = start(load(tmp_path, settings), river=1000)
    assert (found["river@a"], found["river@b"]) == (9, 3)


def test_a_corridor_that_the_plan_names_stays_as_it_is(tmp_path, settings):
    assert start(load(tmp_path, settings), river=10, **{"line@ab": 0.5})["line@ab"] == 0.5


def test_prices_for_one_node_change_the_start_and_not_the_result(tmp_path, settings):
    settings["search"] = {"one_node": {"river": {"purchase_price": 200}}}
    settings["rules"] = {"remove": ["draw_on_imports"]}
    told = []
    found = remod.optimize(load(tmp_path, settings), progress=told.append)
    assert told[0].stage == "one node"
    on_one_node = [status.best_cost_bn_eur for status in told if status.stage == "one node"]
    assert on_one_node[-1] == pytest.approx(10 * 20 / 1000, rel=0.01)
    assert found.total_cost_bn_eur == pytest.approx((10 * 10 + 1 * 10) / 1000, rel=0.01)


def test_a_fault_for_one_node_names_its_setting(tmp_path, settings):
    scenario = load(tmp_path, settings, {"search.one_node.river.purchase_prize": 1})
    with pytest.raises(remod.InputError, match=r"search.one_node: .*river.purchase_prize"):
        remod.optimize(scenario)


def test_an_outline_keeps_the_national_limit_on_growth(tmp_path, settings):
    settings["years"] = {"first": 2030, "last": 2042}
    settings["technologies"]["river"] |= {"max_deployment": 1, "service_life": 40}
    settings["search"] = {"outline_years": 3}
    told = []
    found = remod.optimize(load(tmp_path, settings), progress=told.append)
    rivers = found.stock.query("technology == 'river'").groupby("year")["stock"].sum()
    assert rivers.tolist() == pytest.approx([*range(1, 11), 10, 10, 10], abs=0.02)
    in_outline = [status.best_cost_bn_eur for status in told if status.stage == "outline"]
    assert in_outline[-1] == pytest.approx(found.total_cost_bn_eur, rel=0.05)

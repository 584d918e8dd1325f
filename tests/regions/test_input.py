"""What a user may get wrong, and what a plan of another layout means."""

import pandas as pd
import pytest

import remod
from tests.regions.cases import lines, load

TWO = {"regions": {"a": {"share": 0.25}, "b": {}}, "corridors": lines(ab=(1, 100))}
OPEN = {"technologies.ccgt.installed_capacity": None}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"regions.b.share": 0.5}, "`share` add up to 0.75"),
        ({"regions.a.share": 25}, "for 25 % write 0.25"),
        ({"regions.a.shares.lod": 0.1}, "no such technology or area; did you mean 'load'"),
        ({"regions.a.shares.load": 0.7, "regions.b.shares.load": 0.7}, "of load add up to 1.4"),
        ({"regions.a.latitude": 50}, "latitude and longitude go together"),
        ({"regions.A": {}}, "the name is taken"),
        ({"regions.national": {}}, "the name is taken"),
        ({"regions.a/b": {}}, "letters, digits"),
        ({"regions.a.technologies.cgt.total": 1}, "did you mean 'ccgt'"),
        ({"regions.a.technologies.ccgt.totl": 1}, "regions.a.technologies.ccgt.totl: .* 'total'"),
        ({"regions.a.technologies.ccgt.total": "1 MW"}, "must be in GW_el"),
        ({"regions.a.technologies.ccgt.fuel": "hydrogen"}, "the same in all regions"),
        ({"regions.a.technologies.line.total": 1}, "the same for all corridors"),
        ({"siting.load": True}, "no stock to site"),
        ({"siting.ccgt": False, "regions.a.technologies.ccgt.total": 1}, "must be sited"),
        ({"corridors.ab.between": ["a", "c"]}, "no region 'c'"),
        ({"corridors.ab.between": ["a", "a"]}, "name two regions"),
        ({"corridors.ab.technology": "ccgt"}, "no technology of kind corridor"),
        ({"corridors.ab.length_km": None}, "needs a length_km"),
        ({"corridors.ab.existing_gw": -1}, "greater than or equal to 0"),
        ({"technologies.line.carrier": "methane"}, "methane is national"),
        ({"technologies.exchange": {"kind": "demand", "demand": 1}}, "the name is taken"),
        ({"regions": None}, "needs `regions`"),
        ({"regions": {f"r{n}": {} for n in range(41)}}, "at most 40"),
    ],
)
def test_a_fault_is_named(tmp_path, overrides, message):
    with pytest.raises(remod.InputError, match=message):
        load(tmp_path, TWO, overrides)


def test_a_national_floor_that_the_regions_cannot_reach_is_refused(tmp_path):
    limits = {f"regions.{r}.technologies.ccgt.total": 1 for r in "ab"}
    scenario = load(tmp_path, TWO, OPEN | limits | {"technologies.ccgt.min_stock": 3})
    with pytest.raises(remod.InputError, match="out of reach of the regions' limits"):
        remod.simulate(scenario)


def test_corridors_that_no_rule_uses_are_warned_of(tmp_path):
    run = remod.simulate(load(tmp_path, TWO | {"rules": {"sequence": ["run_power_plants"]}}))
    assert any("line: is paid for but never used" in line for line in run.summary["warnings"])


def test_a_plan_goes_from_one_node_to_regions_and_back(tmp_path):
    plan = pd.DataFrame({"year": [2040], "technology": "ccgt", "addition": 8})
    apart = remod.simulate(load(tmp_path, TWO, OPEN), plan).plan.query("technology == 'ccgt'")
    assert dict(zip(apart["region"], apart["addition"], strict=True)) == {"a": 2, "b": 6}
    whole = remod.simulate(load(tmp_path, {}, OPEN), apart).plan
    assert "region" not in whole
    assert whole.query("technology == 'ccgt'")["addition"].item() == 8
    with pytest.raises(remod.InputError, match="has no 'ccgt@c'"):
        remod.simulate(load(tmp_path, TWO, OPEN), apart.assign(region=["a", "c"]))

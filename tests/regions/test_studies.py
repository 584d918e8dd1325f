"""A saved run with regions, through the studies."""

import numpy as np
import pytest

import remod
from remod.pathway.cuts import cuts
from tests.regions.cases import lines, load, region


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Behind a line of at most 5 GW, b makes the last 3 GW at 40 EUR/MWh and 87.6 EUR/kW a year."""
    folder = tmp_path_factory.mktemp("regions")
    technologies = {
        "line": {"purchase_price": 10, "total": 3},
        "backup": {"kind": "backup_plant", "efficiency": 50, "purchase_price": 876},
    }
    technologies["backup"]["service_life"] = 10
    regions = {"a": region(river=10) | {"share": 0}, "b": region(load=8)}
    settings = {"regions": regions, "corridors": lines(ab=(2, 100)), "technologies": technologies}
    return remod.optimize(load(folder, settings), out=folder / "run", hourly=())


def test_it_opens_as_it_was_saved_and_runs_again(run):
    saved = remod.load_run(run.folder)
    assert saved.flows["twh"].tolist() == pytest.approx([5 * 8.76, 0], abs=1e-3)
    assert saved.stock.query("technology == 'backup'")["stock"].tolist() == pytest.approx(
        [0, 3], abs=1e-3
    )
    again = remod.simulate(run.folder, run.folder)
    assert again.total_cost_bn_eur == pytest.approx(run.total_cost_bn_eur)


def test_a_line_breaks_even_at_what_it_saves(run):
    found = remod.explain(run)
    assert found.marginal_costs["eur_mwh"].item() == pytest.approx(50, rel=5e-3)
    line = found.break_even.set_index("region").loc["ab"]
    assert (line["status"], line["limit"]) == ("held back", "total")
    assert line["break_even_price"] == pytest.approx(50 * 8.76 * 10 / 100, rel=5e-3)
    slopes = found.sensitivity.set_index("setting")["bn_eur_per_percent"]
    assert slopes["technologies.line.purchase_price"] == pytest.approx(0.3 / 100, rel=5e-3)


def test_in_other_conditions_the_shortage_is_that_behind_the_line(run):
    more = {"regions.b.technologies.load.demand": 9 * 8.76}
    row = remod.robustness(run, overrides=more).table.iloc[0]
    assert row[["unserved_twh", "unserved_hours", "peak_load_gw"]].tolist() == pytest.approx(
        [8.76, 8760, 9], rel=1e-3
    )


def test_a_standard_sizes_each_regions_own_backup(tmp_path):
    peaky = {"load": {"demand": 87.6, "profile": "load_shape"}}
    settings = {"technologies": peaky | {"backup": {"kind": "backup_plant", "efficiency": 50}}}
    settings |= {"regions": {"a": {"share": 0.2}, "b": {}}}
    found = remod.simulate(load(tmp_path, settings, {"weather.hours_short": 10}), hourly=[2040])
    sixth = np.sort(-found.hourly[2040]["electricity:load"])[-6]
    backups = found.stock.query("technology == 'backup'")["stock"]
    assert backups.tolist() == pytest.approx([0.2 * sixth, 0.8 * sixth])
    assert found.feasible


def test_cuts_are_the_connected_groups(tmp_path):
    regions = {name: {} for name in "abcd"}
    layout = load(tmp_path, {"regions": regions, "corridors": lines(ab=(1, 9), bc=(1, 9))}).layout
    found = {"".join(cut.regions): cut.corridors for cut in cuts(layout, "electricity")}
    ends = {"a": ("ab",), "c": ("bc",), "ab": ("bc",), "bc": ("ab",)}
    assert found == {**ends, "b": ("ab", "bc"), "d": (), "abc": ()}

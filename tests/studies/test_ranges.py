import json

import pandas as pd
import pytest

import remod
from remod.cli import main

WIND = "wind_onshore+wind_offshore"


@pytest.fixture(scope="module")
def study(optimum, tmp_path_factory):
    out = tmp_path_factory.mktemp("ranges")
    command = ["ranges", optimum.folder, "--technology", "PV", "battery", WIND, "--out", out]
    with pytest.raises(SystemExit, match="0"):
        main([*map(str, command)])
    return out, pd.read_csv(out / "ranges.csv", index_col="technology")


@pytest.mark.parametrize("end", ["low", "high"])
@pytest.mark.parametrize("technology", ["pv", "battery"])
def test_fixing_an_end_and_optimising_again_uses_up_the_slack(
    study, one_year, optimum, technology, end
):
    """If the range were too narrow, a cheaper plan would be found at its end."""
    stock = study[1][end][technology]
    fixed = {f"technologies.{technology}": {"min_stock": stock, "total": stock}}
    again = remod.optimize(one_year.replace(fixed))
    assert again.feasible
    assert again.total_cost_bn_eur / optimum.total_cost_bn_eur - 1 == pytest.approx(0.01, abs=1e-3)


@pytest.mark.parametrize("end", ["low", "high"])
def test_each_end_has_a_plan_that_holds(study, one_year, optimum, end):
    out, table = study
    for name, row in table.iterrows():
        run = remod.simulate(one_year, out / row[f"{end}_plan"])
        assert run.feasible
        assert run.total_cost_bn_eur == pytest.approx(row[f"{end}_cost_bn_eur"])
        assert run.total_cost_bn_eur <= 1.01 * optimum.total_cost_bn_eur
        stock = run.stock.set_index("technology")["stock"]
        assert stock[name.split("+")].sum() == pytest.approx(row[end])
        assert row["low"] < row["optimum"] < row["high"]
    assert json.loads((out / "study.json").read_text())["kind"] == "ranges"


def test_a_range_that_is_cut_short_says_so(optimum, caplog):
    assert remod.near_optimal(optimum, "battery", steps=120)["settled"].item()
    assert not remod.near_optimal(optimum, "battery", steps=3)["settled"].item()
    assert "battery had not settled after 3 steps" in caplog.text


def test_more_slack_widens_a_range_up_to_the_potential(study, optimum):
    wide = remod.near_optimal(optimum, ["pv", "wind_offshore"], slack=0.1).set_index("technology")
    assert wide["low"]["pv"] < study[1]["low"]["pv"] < study[1]["high"]["pv"] < wide["high"]["pv"]
    assert wide["high"]["wind_offshore"] == pytest.approx(85)


def test_a_range_in_an_earlier_year_of_a_pathway(one_year, tmp_path):
    scenario = one_year.replace({"years.first": 2049, "co2.limit_mt": {2049: 40, 2050: 20}})
    run = remod.optimize(scenario, out=tmp_path / "run", hourly=())
    row = remod.near_optimal(run, "pv", year=2049, out=tmp_path / "out").iloc[0]
    stock = remod.simulate(scenario, tmp_path / "out" / row["low_plan"]).stock
    assert stock.set_index(["year", "technology"])["stock"][2049, "pv"] == pytest.approx(row["low"])
    assert row["low"] < 0.9 * row["optimum"]
    assert row["low_cost_bn_eur"] == pytest.approx(1.01 * run.total_cost_bn_eur, rel=2e-4)


def test_all_faults_are_named_at_once(optimum):
    with pytest.raises(remod.InputError) as refused:
        remod.near_optimal(optimum, ["batery", "pv+battery", "backup_turbine"], year=2030, slack=1)
    expected = ["mean 'battery'", "one unit", "follows from", "such as 0.01", "2030"]
    assert all(text in fault for text, fault in zip(expected, refused.value.faults, strict=True))


def test_an_infeasible_run_has_no_ranges(one_year, tmp_path):
    with pytest.raises(remod.InputError, match="is not feasible"):
        remod.near_optimal(remod.simulate(one_year, out=tmp_path, hourly=()), "pv")

from dataclasses import replace
from math import isnan

import pytest

import remod
from remod.results.comparison import abatement_cost
from tests.results.made_up import made_up_run

YEARS = (2048, 2049, 2050)


def fleet(name, electric, co2, costs):
    """Ten million cars."""
    stock = [(y, "petrol", 10.0 - n, "1e6") for y, n in zip(YEARS, electric, strict=True)]
    stock += [(y, "bev", n, "1e6") for y, n in zip(YEARS, electric, strict=True) if any(electric)]
    return made_up_run(
        name,
        dict(zip(YEARS, co2, strict=True)),
        sum(costs),
        stock=stock,
        costs=[(y, "petrol", "fuel", cost) for y, cost in zip(YEARS, costs, strict=True)],
        technologies=[(t, "vehicle", "transport", "cars", "1e6") for t in ("petrol", "bev")],
    )


USUAL = fleet("usual", (0.0, 0.0, 0.0), (100.0, 100.0, 100.0), (10.0, 10.0, 10.0))
CLEAN = fleet("clean", (0.0, 1.0, 3.0), (100.0, 90.0, 60.0), (10.0, 11.0, 18.0))


def test_abatement_cost_is_extra_cost_over_avoided_co2():
    assert abatement_cost(CLEAN.summary, USUAL.summary) == pytest.approx(9e9 / 50e6)
    by_year = remod.compare(USUAL, CLEAN).abatement["abatement_eur_per_t"].tolist()
    assert by_year == pytest.approx([float("nan"), 100, 200], nan_ok=True)


def test_no_abatement_cost_without_abatement_or_over_other_years():
    almost = fleet("almost", (0.0, 0.0, 0.0), (100.0, 100.0, 99.99), (10.0, 10.0, 11.0))
    for run, reference in ((USUAL, CLEAN), (USUAL, USUAL), (almost, USUAL), (made_up_run(), USUAL)):
        assert isnan(abatement_cost(run.summary, reference.summary))


def test_indicators_by_hand():
    (row,) = remod.compare(USUAL, CLEAN).indicators.itertuples()
    assert (row.run, row.sector) == ("clean", "cars")
    assert row.last_year_percent == pytest.approx(100 * (3 + 3) / 10)
    assert row.path_percent == pytest.approx(100 * (0 + 2 + 6) / (10 * 2))


def test_a_technology_that_one_run_lacks_counts_as_zero():
    for runs, sign in (((USUAL, CLEAN), 1), ((CLEAN, USUAL), -1)):
        last = remod.compare(*runs).stock.query("year == 2050").set_index("technology")
        assert last["difference"].to_dict() == {"bev": 3 * sign, "petrol": -3 * sign}


def test_a_run_does_not_differ_from_itself(short_path):
    found = remod.compare(short_path, short_path.folder)
    assert list(found.overview["run"]) == ["germany (1)", "germany (2)"]
    assert len(found.indicators) == 6  # as in the thesis's table 6.1
    assert not found.indicators[["last_year_percent", "path_percent"]].to_numpy().any()
    assert not any(t["difference"].any() for t in (found.stock, found.energy, found.costs))


def test_runs_of_one_scenario_go_by_their_folders(tmp_path):
    runs = [replace(USUAL, folder=tmp_path / name) for name in ("cheap", "dear")]
    assert list(remod.compare(*runs).overview["run"]) == ["cheap", "dear"]


def test_all_missing_folders_are_named(tmp_path):
    with pytest.raises(remod.InputError) as refusal:
        remod.compare(tmp_path / "a", USUAL, tmp_path / "b")
    assert len(refusal.value.faults) == 2
    with pytest.raises(remod.InputError, match="two or more"):
        remod.compare(USUAL)

import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import remod
from remod.cli import main
from remod.pathway.model import Model
from remod.results.collect import input_hashes
from remod.runs import continuing
from remod.studies.grid import grid as grid_of
from remod.studies.grid import link

REDUCTION, PRICE = "co2.reduction", "carriers.methane.price"


@pytest.fixture
def starts(monkeypatch):
    """Each searched case's folder, and the folder that it started from."""
    found = {}

    def noting(scenario, *, out, start_from, **options):
        found[out.name.rsplit("_", 1)[0]] = (
            start_from.name.rsplit("_", 1)[0] if isinstance(start_from, Path) else None
        )
        return remod.optimize(scenario, out=out, start_from=start_from, **options | {"hourly": ()})

    monkeypatch.setattr(continuing, "optimize", noting)
    return found


def test_a_grid_runs_from_neighbours_and_may_grow(one_year, optimum, starts, tmp_path):
    grid = {PRICE: [23, 40], REDUCTION: [0.9, 0.95]}
    table = remod.sweep(one_year, grid, out=tmp_path)
    assert starts == {"23_0.9": None, "23_0.95": "23_0.9", "40_0.9": "23_0.9", "40_0.95": "23_0.9"}
    assert table["feasible"].all()
    assert table["co2_total_mt"].tolist() == pytest.approx([40, 20, 40, 20], abs=0.1)
    cost = table["total_cost_bn_eur"]
    assert cost[1] == pytest.approx(optimum.total_cost_bn_eur, rel=2e-3)
    # The CO2 limit fixes the gas that is burnt, so its price only adds to the cost.
    assert cost[3] - cost[1] == pytest.approx(0.017 * 20 / 0.202, rel=0.05)

    starts.clear()
    grid[REDUCTION].insert(0, 0.85)
    grid[PRICE].pop()
    grown = remod.sweep(one_year, grid, out=tmp_path, reference=tmp_path / table["folder"][0])
    assert starts == {"23_0.85": "23_0.9"}
    avoided = table["co2_total_mt"][0] - table["co2_total_mt"][1]
    assert grown["abatement_eur_per_t"][2] == pytest.approx(1000 * (cost[1] - cost[0]) / avoided)
    assert pd.read_csv(tmp_path / "sweep.csv")[REDUCTION].tolist() == [0.85, 0.9, 0.95]
    with pytest.raises(remod.InputError, match="holds a sweep of another scenario"):
        remod.sweep(one_year.replace({"co2.price": 5}), grid, out=tmp_path)


def test_a_stopped_sweep_goes_on_within_its_case(one_year, optimum, starts, tmp_path):
    def stop(status):
        if status.evaluations > 200:
            signal.raise_signal(signal.SIGTERM)

    grid = {REDUCTION: [0.95]}
    with pytest.raises(remod.Stopped, match=r"SIGTERM.*the same sweep goes on"):
        remod.sweep(one_year, grid, out=tmp_path, progress=stop)
    seen = []
    table = remod.sweep(one_year, grid, out=tmp_path, progress=seen.append)
    assert seen[0].evaluations > 200
    assert table["total_cost_bn_eur"][0] == optimum.total_cost_bn_eur


def test_one_at_a_time_from_a_given_run(one_year, optimum, tmp_path):
    vary = {PRICE: [23, 40], REDUCTION: [0.9, 0.95]}
    options = {"one_at_a_time": True, "start_from": optimum, "reference": optimum}
    table = remod.sweep(one_year, vary, out=tmp_path, **options).set_index("case")
    assert list(table.index) == ["base", *(f"{key}={v}" for key in vary for v in vary[key])]
    assert table["co2_total_mt"].tolist() == pytest.approx([20, 20, 20, 40, 20], abs=0.1)
    rise = table["total_cost_bn_eur"] - optimum.total_cost_bn_eur
    assert rise[f"{PRICE}=40"] == pytest.approx(0.017 * 20 / 0.202, rel=0.05)
    first = remod.load_run(tmp_path / table["folder"]["base"]).convergence["cost_bn_eur"][0]
    assert first == pytest.approx(optimum.total_cost_bn_eur, rel=1e-5)
    assert "against the base case" in remod.report(tmp_path).read_text("utf-8")


def test_cases_come_in_waves_that_spread_over_the_grid():
    cases, positions = grid_of({"a": range(13), "b": range(11)}, one_at_a_time=False)
    link(cases, positions, waves := {}, has_start=False)
    assert np.bincount(list(waves.values())).tolist() == [1, 64, 64, 14]
    assert [case.label for case in cases if not case.neighbours] == ["a=6, b=5"]
    for number in (number for number, wave in waves.items() if wave > 1):
        nearest = cases.index(cases[number].neighbours[0])
        assert np.abs(positions[number] - positions[nearest]).sum() == 1


def test_a_sweep_of_the_first_release_goes_on(tmp_path):
    """Its cases are named after a hash, which later settings must not change."""
    sample = Path(__file__).parents[1] / "formats/v1/run"
    stored = "ad46049019570645162621d7d4b8a96471f28dae25a8637e773c3be8842fa020"  # by 358b62d
    assert input_hashes(Model(remod.load_scenario(sample / "scenario.yaml")))["scenario"] == stored
    before, vary = remod.load_scenario("power-only", {"search.tolerance": None}), {PRICE: [30]}
    first = remod.sweep(before, vary, out=tmp_path, max_evaluations=30)
    again = remod.sweep("power-only", vary, out=tmp_path, max_evaluations=30)
    assert again["wall_seconds"][0] == first["wall_seconds"][0]


def command(out, *arguments):
    settings = ["--set", "weather.synthetic_years=1", "--max-evaluations", "300"]
    with pytest.raises(SystemExit) as ended:
        main(["sweep", "power-only", "--out", str(out), *settings, *arguments])
    return ended.value.code


def test_a_failure_ends_one_case_and_is_tried_again(starts, tmp_path, monkeypatch, capsys):
    working = continuing.optimize

    def failing(scenario, **options):
        if scenario.settings.co2.reduction is None:
            raise MemoryError("no room")
        return working(scenario, **options)

    monkeypatch.setattr(continuing, "optimize", failing)
    assert command(tmp_path, "--vary", "co2.reduction=null, 0.5") == 3
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert table["status"].tolist() == ["failed", "done"]
    assert "no room" in table["error"][0]
    assert "co2.reduction=null: MemoryError" in capsys.readouterr().err
    monkeypatch.setattr(continuing, "optimize", working)
    assert command(tmp_path, "--vary", "co2.reduction=null, 0.5") == 0
    assert starts == {"0.5": None, "null": None}


def test_a_signal_before_a_search_gives_its_exit_code(tmp_path, monkeypatch):
    def signalled(*arguments, **options):
        signal.raise_signal(signal.SIGTERM)
        return remod.optimize(*arguments, **options)

    monkeypatch.setattr(continuing, "optimize", signalled)
    assert command(tmp_path, "--vary", "co2.reduction=0.5,0.6") == 128 + signal.SIGTERM
    assert len(list(tmp_path.glob("cases/*/checkpoint"))) == 1


@pytest.mark.parametrize(
    ("varied", "messages"),
    [
        (["co2.reduction=0.5,85,-1"], ["case co2.reduction=85", "case co2.reduction=-1"]),
        (["co2.reducton=0.5,0.6"], ["did you mean 'reduction'"]),
        (["weather.sequence=2011,1999"], ["has no year 1999"]),
        (["co2.price=0,5,0,9"], ["has 0 twice"]),
        (["co2.price=0,5;0,9"], ["write KEY=A,B,C"]),
        (["co2.price"], ["write KEY=A,B,C"]),
        (["co2.price=1", "co2.price=2"], ["given twice"]),
        ([f"{key}={','.join(map(str, range(32)))}" for key in ("co2.price", PRICE)], ["1,000"]),
    ],
)
def test_all_cases_are_checked_before_the_first_runs(varied, messages, tmp_path, capsys):
    assert command(tmp_path / "out", *(f"--vary={text}" for text in varied)) == 2
    error = capsys.readouterr().err
    assert [message for message in messages if message not in error] == []
    assert not (tmp_path / "out").exists()


def test_a_dask_cluster_gives_the_local_result(one_year, starts, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, processes=False, **options) as cluster:
        address, grid = cluster.scheduler_address, {REDUCTION: [0.9, 0.95]}
        there = remod.sweep(
            one_year, grid, out=tmp_path / "a", max_evaluations=20, scheduler=address
        )
    here = remod.sweep(one_year, grid, out=tmp_path / "b", max_evaluations=20)
    assert there["status"].tolist() == ["done", "done"]
    assert there["total_cost_bn_eur"].tolist() == here["total_cost_bn_eur"].tolist()

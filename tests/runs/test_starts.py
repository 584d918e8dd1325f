"""Several searches at once: from different plans, in a sweep, and for ranges."""

import signal
from contextlib import ExitStack

import pandas as pd
import pytest

import remod
from remod.runs import cases
from tests.runs.cases import assert_same

IN_THE_DRIVER = cases.Searches._search_here


@pytest.fixture(scope="module")
def scenario():
    return remod.load_scenario("power-only", {"weather.synthetic_years": 1, "years.first": 2043})


@pytest.fixture(scope="module")
def in_turn(scenario, tmp_path_factory):
    return remod.optimize(scenario, starts=3, jobs=1, out=tmp_path_factory.mktemp("starts"))


@pytest.fixture(params=["processes", "dask"])
def workers(request, monkeypatch):
    """The options for two of them. No case may run in the driver but a sweep's first."""
    here, search = [], cases.Searches._search_here
    monkeypatch.setattr(cases.Searches, "_search_here", lambda *a: here.append(a) or search(*a))
    with ExitStack() as stack:
        if request.param == "dask":
            local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
            cluster = pytest.importorskip("distributed").LocalCluster(
                n_workers=1, threads_per_worker=2, processes=False, **local
            )
            yield {"scheduler": stack.enter_context(cluster).scheduler_address}
        else:
            yield {"jobs": 2}
    assert len(here) <= 1


def test_starts_differ_and_the_cheapest_is_kept(in_turn):
    table = pd.read_csv(in_turn.folder / "starts.csv")
    assert list(table.columns[:3]) == ["start", "total_cost_bn_eur", "feasible"]
    assert in_turn.total_cost_bn_eur == pytest.approx(table["total_cost_bn_eur"].min(), rel=1e-12)
    assert table["total_cost_bn_eur"].max() < 1.001 * in_turn.total_cost_bn_eur
    runs = [remod.load_run(in_turn.folder / f"starts/{n}") for n in (1, 2, 3)]
    firsts = sorted(run.convergence["cost_bn_eur"][0] for run in runs)
    assert firsts[0] < 0.98 * firsts[1] < 0.98**2 * firsts[2]
    pv = [run.stock.query("technology == 'pv'")["stock"].iloc[-1] for run in runs]
    assert table["stock:pv"].tolist() == pytest.approx(pv)
    assert "3 searches from different plans" in remod.report(in_turn).read_text("utf-8")


def test_the_first_start_is_the_plain_search(scenario, in_turn):
    assert_same(remod.optimize(scenario), remod.load_run(in_turn.folder / "starts/1"), ["plan"])


def test_stopped_and_resumed_side_by_side_equals_in_turn(scenario, in_turn, workers, tmp_path):
    with pytest.raises(remod.Stopped):
        remod.optimize(
            scenario,
            starts=3,
            out=tmp_path,
            progress=lambda _: signal.raise_signal(signal.SIGTERM),
            **workers,
        )
    assert list(tmp_path.glob("starts/*/checkpoint/*.npz"))
    with pytest.raises(remod.InputError, match="unfinished"):
        remod.load_run(tmp_path)
    run = remod.resume(tmp_path, **workers)
    assert_same(run, in_turn, ["plan", "starts", "convergence"])


def test_a_sweep_side_by_side_equals_one_in_turn(scenario, workers, tmp_path):
    vary = {"co2.reduction": [0.8, 0.9, 0.95]}
    together = remod.sweep(scenario, vary, out=tmp_path / "a", **workers)
    assert together["started_from"].tolist() == [together["folder"][1], "", together["folder"][1]]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cases.Searches, "_search_here", IN_THE_DRIVER)
        alone = remod.sweep(scenario, vary, out=tmp_path / "b", jobs=1)
    pd.testing.assert_frame_equal(
        *(t.drop(columns="wall_seconds") for t in (together, alone)), check_exact=True
    )


def test_ranges_side_by_side_equal_those_in_turn(in_turn, workers):
    tables = (
        remod.near_optimal(in_turn, ["pv", "battery"], steps=14, **w)
        for w in (workers, {"jobs": 1})
    )
    pd.testing.assert_frame_equal(*tables, check_exact=True)


def test_starts_need_no_folder_and_a_whole_number():
    small = remod.load_scenario("power-only", {"weather.synthetic_years": 1})
    run = remod.optimize(small, starts=2, hourly=[2050])
    assert (run.folder, len(run.starts), len(run.hourly[2050])) == (None, 2, 8760)
    with pytest.raises(remod.InputError, match="starts: found 0"):
        remod.optimize(small, starts=0)

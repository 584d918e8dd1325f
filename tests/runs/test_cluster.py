"""A real scheduler and two worker processes, all on loopback."""

import json
import operator
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from types import SimpleNamespace

import pytest

import remod
from remod.optimizer.parallel import workers
from tests.runs.cases import assert_same, long_overrides, small

pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PLUGIN = """
import remod

@remod.rule
def halve_deficit(system):
    system["battery"].discharge(0.5 * system.deficit)
"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The workers share an empty kernel cache. The tests below kill them one by one."""
    from distributed import Client

    folder = tmp_path_factory.mktemp("cluster")
    environment = os.environ | {"REMOD_CACHE_DIR": str(folder / "cache"), "TMPDIR": str(folder)}
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", "dask", program, *LOOPBACK, *arguments]
            command += ["--scheduler-file", "scheduler.json"]
            process = subprocess.Popen(command, cwd=folder, env=environment)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        hire = partial(start, "worker", "--no-nanny", "--nthreads", "1")
        started = [hire(), hire()]
        file = folder / "scheduler.json"
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(
            address=address, scheduler=scheduler, workers=started, folder=folder, hire=hire
        )


class LeavesATrace:
    """Makes a folder wherever it arrives, and arrives as that folder's name."""

    def __init__(self, folder):
        self.folder = str(folder)

    def __reduce__(self):
        return tempfile.mkdtemp, (None, None, self.folder)


def test_data_reaches_each_worker_once(cluster, tmp_path):
    with workers(LeavesATrace(tmp_path), scheduler=cluster.address) as run:
        for _ in range(3):
            results = run(operator.add, [(f"#{n}",) for n in range(10)])
            assert [result.rpartition("#")[2] for result in results] == list("0123456789")
        with pytest.raises(TypeError, match="concatenate"):
            run(operator.add, [(1,)])
    assert len(list(tmp_path.iterdir())) == 2


def test_the_local_result_with_a_plugin_also_when_a_worker_is_killed(cluster, tmp_path):
    (plugin := tmp_path / "mine.py").write_text(PLUGIN)
    settings = long_overrides() | {
        "search.population": 48,
        "plugins": [plugin],
        "rules.insert.halve_deficit": {"before": "run_power_plants"},
    }
    scenario = remod.load_scenario("power-only", settings, allow_plugins=True)
    plugin.unlink()  # as if there were no shared file system
    local = remod.optimize(scenario, max_evaluations=350)
    assert_same(remod.optimize(scenario, max_evaluations=350, scheduler=cluster.address), local)
    assert list(cluster.folder.glob("cache/*/checksum"))

    def kill(status):
        if status.evaluations > 100:
            cluster.workers[0].kill()

    run = remod.optimize(scenario, max_evaluations=350, scheduler=cluster.address, progress=kill)
    assert cluster.workers[0].poll() is not None
    assert_same(run, local)


@pytest.mark.parametrize("ending", ["signal", "time limit", "patience"])
def test_a_search_that_loses_its_last_worker_can_end_and_resume(
    ending, cluster, tmp_path, monkeypatch
):
    def desert(status):
        if status.evaluations > 50:
            for worker in cluster.workers:
                worker.kill()
                worker.wait()

    def when_deserted(*_):
        if ending == "signal":
            signal.raise_signal(signal.SIGTERM)
        elif ending == "time limit":
            monkeypatch.setattr("remod.runs.optimization._Job.seconds", 2000)
        else:
            monkeypatch.setattr("remod.optimizer.cluster.WORKER_WAIT_SECONDS", 0)

    def progress(status):
        monkeypatch.setattr("remod.optimizer.cluster.log.warning", when_deserted)
        desert(status)

    options = {"max_evaluations": 300, "time_limit": 1000, "scheduler": cluster.address}
    search = partial(remod.optimize, small(), out=tmp_path, progress=progress, **options)
    try:
        if ending == "time limit":
            assert search().summary["stopped_by"] == "time_limit"
        else:
            with pytest.raises(remod.Stopped if ending == "signal" else remod.InputError):
                search()
    finally:
        cluster.workers.append(cluster.hire())
    monkeypatch.undo()
    assert remod.resume(tmp_path, max_evaluations=1).summary["evaluations"] > 50
    unbroken = remod.optimize(small(), max_evaluations=300)
    assert_same(remod.resume(tmp_path, max_evaluations=300), unbroken)


def test_a_single_worker_is_used_and_a_lost_scheduler_is_named(cluster, tmp_path):
    cluster.workers[0].kill()
    with workers(LeavesATrace(tmp_path), scheduler=cluster.address) as run:
        assert run(operator.add, [("",)])[0].startswith(str(tmp_path))
        cluster.scheduler.kill()
        with pytest.raises(remod.InputError, match="the cluster failed"):
            run(operator.add, [("",)] * 3)


def test_a_scheduler_that_is_gone(cluster, monkeypatch):
    cluster.scheduler.kill()
    cluster.scheduler.wait()
    monkeypatch.setattr("remod.optimizer.cluster.CONNECT_SECONDS", 0.2)
    with pytest.raises(remod.InputError, match="no Dask scheduler answers"):
        remod.optimize("power-only", scheduler=cluster.address)

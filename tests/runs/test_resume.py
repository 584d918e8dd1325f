import json
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest

import remod
from remod.optimizer.checkpoint import load_checkpoint
from tests.runs.cases import assert_same, contents, long_overrides, small

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
COLD = {"search.warm_start": False}
# Settings, evaluations, and the stage and its step in which the run is killed.
KILLINGS = {
    "outline": ({"search.warm_start_steps": 12}, 260, "outline", 2),
    "warm start": ({"search.warm_start_steps": 12}, 260, "warm start", 4),
    "after the warm start": ({}, 260, "CMA-ES", 3),
    "diagonal": (COLD | {"search.covariance": "diagonal"}, 200, "CMA-ES", 7),
    "full": (COLD | {"search.covariance": "full"}, 400, "CMA-ES", 12),
    "swarm": (COLD | {"search.method": "pso"}, 160, "particle swarm", 5),
    "windows": ({"search.window_years": 15, "search.window_step": 10}, 480, "warm start", 9),
    "random weather": (
        COLD | {"weather.sequence": "random", "weather.synthetic_years": 2},
        540,
        "CMA-ES",
        14,
    ),
}
# One process that forks for each case saves starting Python again and again.
KILLED = """
import json, os, signal, sys
import cma, highspy, numba, remod.runs.optimization

for folder, (settings, evaluations, stage, step) in json.loads(sys.argv[1]).items():
    if child := os.fork():
        assert os.waitpid(child, 0)[1] == signal.SIGKILL, folder
        continue
    stages = []

    def progress(status):
        stages.append(status.stage)
        if stages.count(stage) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    scenario = remod.load_scenario("power-only", settings)
    remod.optimize(scenario, out=folder, max_evaluations=evaluations, hourly=[], progress=progress)
    os._exit(1)
"""


def settings_of(name):
    return long_overrides() | {"search.checkpoint_seconds": 0} | KILLINGS[name][0]


@pytest.fixture(scope="module")
def killed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("killed")
    cases = {str(folder / name): (settings_of(name), *case[1:]) for name, case in KILLINGS.items()}
    subprocess.run([sys.executable, "-c", KILLED, json.dumps(cases)], check=True)
    return folder


@posix_only
@pytest.mark.parametrize("name", KILLINGS)
def test_killed_moved_and_resumed_equals_unbroken(name, killed, tmp_path):
    folder = shutil.move(killed / name, tmp_path / "moved")
    assert (folder / "plan.csv").exists()
    with pytest.raises(remod.InputError, match="unfinished"):
        remod.load_run(folder)
    search = load_checkpoint(folder / "checkpoint")["search"]
    assert search["stage"] == KILLINGS[name][2]
    if name in ("diagonal", "full"):
        assert len(search["stage_state"]["mean"]) > 300
    scenario = remod.load_scenario("power-only", settings_of(name))
    unbroken = remod.optimize(scenario, max_evaluations=KILLINGS[name][1], jobs=1)
    assert_same(remod.resume(folder, jobs=3), unbroken)


def test_a_seed_gives_one_result_whatever_the_jobs():
    scenario = remod.load_scenario(
        "power-only", long_overrides() | COLD | {"search.population": 40}
    )
    one, two, other = (
        remod.optimize(scenario, max_evaluations=120, seed=seed, jobs=jobs)
        for seed, jobs in ((0, 1), (0, 3), (1, 2))
    )
    assert_same(one, two)
    assert other.total_cost_bn_eur != one.total_cost_bn_eur


def optimize(folder=None, evaluations=300, **options):
    scenario = small(COLD | {"search.checkpoint_seconds": 0})
    return remod.optimize(scenario, out=folder, max_evaluations=evaluations, hourly=[], **options)


@pytest.fixture(scope="module")
def unbroken():
    return optimize()


@pytest.fixture(scope="module")
def half(tmp_path_factory):
    return optimize(tmp_path_factory.mktemp("half"), 150).folder


@pytest.fixture
def folder(half, tmp_path):
    return shutil.copytree(half, tmp_path / "run")


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGUSR1"])
def test_a_signal_saves_and_stops(name, unbroken, tmp_path):
    number, steps = getattr(signal, name), []
    handler = signal.getsignal(number)

    def progress(status):
        steps.append(status.evaluations)
        if len(steps) == 5:
            signal.raise_signal(number)

    with pytest.raises(remod.Stopped, match=name) as stopped:
        remod.optimize(small(COLD), out=tmp_path, max_evaluations=300, hourly=[], progress=progress)
    assert stopped.value.signal_number == number
    assert signal.getsignal(number) is handler
    assert load_checkpoint(tmp_path / "checkpoint")["search"]["evaluations"] == steps[4]
    assert_same(remod.resume(tmp_path), unbroken)


def test_an_extended_run_equals_a_longer_one(folder, unbroken):
    before = remod.load_run(folder)
    assert_same(remod.resume(folder), before)
    assert_same(remod.resume(folder, max_evaluations=300), unbroken)
    assert_same(remod.load_run(folder), unbroken)
    assert remod.load_run(folder).summary["weather"] == before.summary["weather"]


def test_a_converged_run_goes_on_only_when_asked(tmp_path):
    run = remod.optimize(small({"search.restarts": 0}), out=tmp_path, hourly=[])
    assert run.summary["stopped_by"] == "convergence"
    done = run.summary["evaluations"]
    assert remod.resume(tmp_path).summary["evaluations"] == done
    assert remod.resume(tmp_path, max_evaluations=done + 50).summary["evaluations"] >= done + 50


def test_a_time_limit_leaves_a_run_to_resume(unbroken, tmp_path):
    assert optimize(tmp_path, time_limit=1e-3).summary["stopped_by"] == "time_limit"
    assert_same(remod.resume(tmp_path), unbroken)


def flipped(data):
    changed = bytearray(data)
    changed[len(data) // 3] ^= 1
    return bytes(changed)


@pytest.mark.parametrize("damage", [lambda data: data[:-40], flipped, lambda data: b""])
def test_a_damaged_checkpoint_falls_back(damage, folder, unbroken, caplog):
    newest = max(folder.glob("checkpoint/*.npz"))
    newest.write_bytes(damage(newest.read_bytes()))
    assert_same(remod.resume(folder, max_evaluations=300), unbroken)
    assert f"{newest} is damaged" in caplog.text


def test_with_no_whole_checkpoint_nothing_is_touched(folder):
    for path in folder.glob("checkpoint/*.npz"):
        path.write_bytes(b"no")
    before = contents(folder)
    with pytest.raises(remod.InputError, match=r"no whole checkpoint.*--start-from"):
        remod.resume(folder)
    assert contents(folder) == before


def test_a_checkpoint_is_plain_and_versioned(folder):
    newest = max(folder.glob("checkpoint/*.npz"))
    with np.load(newest, allow_pickle=False) as arrays:
        assert json.loads(dict(arrays)["json"].tobytes())["format_version"] == 3
    np.savez(newest, json=np.frombuffer(b'{"format_version": 4}', np.uint8))
    with pytest.raises(remod.InputError, match="format_version 4 needs a newer remod"):
        remod.resume(folder)


def test_changed_inputs_are_refused_but_comments_are_not(folder):
    path = folder / "scenario.yaml"
    path.write_text("# for the paper\n" + path.read_text())
    remod.resume(folder)
    path.write_text(path.read_text().replace("reduction: 0.95", "reduction: 0.9"))
    with pytest.raises(remod.InputError, match="its scenario changed"):
        remod.resume(folder)

"""What goes wrong around a search is said, and loses nothing."""

import os
import subprocess
import sys
from pathlib import Path

import highspy
import numpy as np
import pytest

import remod
from remod.optimizer import highs
from remod.optimizer.evolution import Evolution
from remod.optimizer.highs import silent_solver
from remod.optimizer.problem import Encoding
from tests.runs.cases import assert_same, small

JOB = [sys.executable, "-m", "remod", "optimize", "power-only", "--max-evaluations", "400"]
JOB += ["--set", "weather.synthetic_years=1", "--out"]
needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


def has_results(folder):
    return remod.load_run(folder).summary["evaluations"] and (folder / "report.html").exists()


def test_a_closed_pipe_ends_nothing(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    assert subprocess.run([*JOB, tmp_path], stdout=writing, stderr=writing).returncode == 0
    os.close(writing)
    assert has_results(tmp_path)


@needs_full_device
@pytest.mark.parametrize(("stream", "exit_code"), [("stderr", 0), ("stdout", 2)])
def test_a_full_log_ends_nothing(stream, exit_code, tmp_path):
    with Path("/dev/full").open("w") as full:
        assert subprocess.run([*JOB, tmp_path], **{stream: full}).returncode == exit_code
    assert has_results(tmp_path)


def test_a_failing_callback_loses_no_step(tmp_path):
    def progress(status):
        if status.evaluations > 50:
            raise BrokenPipeError(status.evaluations)

    with pytest.raises(BrokenPipeError) as raised:
        remod.optimize(small(), out=tmp_path, progress=progress)
    assert remod.resume(tmp_path, max_evaluations=1).summary["evaluations"] == raised.value.args[0]


def test_a_plan_held_open_elsewhere_does_not_end_the_search(tmp_path, monkeypatch, caplog):
    replace, steps = Path.replace, []

    def refuse(source, target):
        if Path(target).name == "plan.csv" and 1 < len(steps) < 4:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    scenario = small({"search.checkpoint_seconds": 0})
    run = remod.optimize(scenario, out=tmp_path, max_evaluations=200, progress=steps.append)
    assert "plan.csv: cannot be written (Access is denied)" in caplog.text
    assert_same(run, remod.optimize(scenario, max_evaluations=200))


def test_failed_programmes_are_counted_and_named(tmp_path, monkeypatch, caplog):
    def impatient():
        solver = silent_solver()
        solver.setOptionValue("presolve", "off")
        solver.setOptionValue("simplex_iteration_limit", 0)
        return solver

    monkeypatch.setattr(highs, "silent_solver", impatient)
    run = remod.optimize(small(), out=tmp_path, max_evaluations=30)
    steps = len(run.convergence) - 1  # one turns back to the best plan, and solves none
    assert run.summary["failed_linear_programmes"] == steps
    assert caplog.text.count("failed (Iteration limit reached)") == steps
    assert "linear programmes failed" in remod.report(run).read_text("utf-8")


def test_a_refused_programme_is_an_error(monkeypatch):
    monkeypatch.setattr(type(silent_solver()), "passModel", lambda *_: highspy.HighsStatus.kError)
    with pytest.raises(remod.InputError, match="HiGHS refuses"):
        remod.optimize(small())


@pytest.mark.parametrize("budget", [{"max_evaluations": 30}, {"time_limit": 1e-3}, {}])
def test_a_search_that_is_cut_short_says_so(budget, tmp_path, caplog):
    page = remod.report(remod.optimize(small(), out=tmp_path, **budget)).read_text("utf-8")
    said = ["before it had settled" in text for text in (caplog.text, page)]
    assert said == [bool(budget)] * 2


def test_cma_keeps_its_mean_among_its_candidates_when_ill_conditioned():
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    box = Encoding(np.full(4, -1.0), np.ones(4), np.full(4, 0.5), lambda x: x)
    evolution = Evolution(box, 0.2, 16, True, [1])
    for _ in range(250):
        candidates = evolution.ask()
        evolution.tell(np.square((candidates - 0.3) @ rotation) @ np.logspace(0, 14, 4))
    assert evolution.centre == pytest.approx(0.3, abs=1e-3)

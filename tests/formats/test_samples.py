"""Files that earlier releases wrote still open."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import remod

SAMPLES = sorted(Path(__file__).parent.glob("v*"))


@pytest.fixture(params=SAMPLES, ids=lambda path: path.name)
def sample(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "sample")


def test_the_run_opens(sample):
    run = remod.load_run(sample / "run")
    assert run.feasible
    assert run.costs["bn_eur"].sum() == pytest.approx(run.total_cost_bn_eur, rel=1e-6)


@pytest.mark.parametrize("scenario", ["scenario.yaml", "run/scenario.yaml"])
def test_scenario_and_plan_mean_what_they_meant(sample, scenario):
    stored = remod.load_run(sample / "run")
    run = remod.simulate(sample / scenario, sample / "run/plan.csv")
    np.testing.assert_allclose(run.stock["stock"], stored.stock["stock"], atol=1e-9)
    assert run.total_cost_bn_eur == pytest.approx(stored.total_cost_bn_eur, rel=1e-6)
    assert run.summary["co2_mt"] == pytest.approx(stored.summary["co2_mt"], rel=1e-6)


@pytest.mark.parametrize("name", ["run", "stopped_warm_start", "stopped_cma", "stopped_pso"])
def test_the_checkpoint_resumes(sample, name):
    stored = remod.load_run(sample / "run")
    run = remod.resume(sample / name, max_evaluations=400)
    assert run.summary["evaluations"] >= 400
    assert run.feasible
    assert run.total_cost_bn_eur <= 1.02 * stored.total_cost_bn_eur
    assert run.convergence["evaluations"][0] == stored.convergence["evaluations"][0]


@pytest.mark.parametrize("folder", sorted(Path(__file__).parent.glob("v*/stopped_starts")))
def test_several_starts_resume(folder, tmp_path):
    run = remod.resume(shutil.copytree(folder, tmp_path / "sample"))
    assert run.starts["feasible"].tolist() == [True, True]


@pytest.mark.parametrize("folder", sorted(Path(__file__).parent.glob("v*/regions")))
def test_a_run_with_regions_means_what_it_meant(folder):
    stored, run = remod.load_run(folder), remod.simulate(folder, folder)
    assert run.total_cost_bn_eur == pytest.approx(stored.total_cost_bn_eur, rel=1e-6)
    pd.testing.assert_frame_equal(run.flows, stored.flows, check_dtype=False)


def test_the_run_is_explained(sample):
    """A stored explanation is shown as it is; a run from before there were any can get one."""
    if not (sample / "run/explanation").exists():
        remod.explain(sample / "run")
    stored = pd.read_csv(sample / "run/explanation/marginal_costs.csv")
    drawn = remod.figures(sample / "run")["marginal_costs"].data[0]
    np.testing.assert_allclose(drawn.y, stored["eur_mwh"], rtol=1e-3)

"""Whole evaluations of random German plans."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import remod
from remod.pathway.accounts import Assessment
from remod.pathway.plan_table import plan_table
from remod.problem.evaluator import Evaluator
from remod.problem.pathway import pathway_problem
from remod.results.collect import collect
from remod.tracing.kernel import LANES
from tests.pathway.cases import random_vectors


@pytest.fixture(scope="module")
def scored(germany):
    evaluator, vectors = Evaluator(germany), random_vectors(germany, LANES, 1)
    weathers = germany.climate.rows(germany.climate.with_tail(germany.judging_sequences()))
    return evaluator, vectors, weathers, *score(germany, vectors)


def score(model, vectors):
    with pathway_problem(model, jobs=1) as problem:
        return problem.score(vectors)


@pytest.fixture(scope="module", params=range(4))
def exact(request, germany, scored):
    plan = germany.with_backup(germany.plan(scored[4][request.param]), germany.sizing_sequences())
    outcome = germany.simulate(plan, germany.climate.sequence())
    return request.param, outcome, collect(germany, outcome)


def test_lanes_agree_with_float64(germany, scored, exact):
    (evaluator, vectors, weathers, scores, _), (lane, _, run) = scored, exact
    assert scores.cost[lane] == pytest.approx(
        run.total_cost_bn_eur + run.tail_cost_bn_eur, rel=1e-4
    )
    wishes, tuned = germany.inventory.split(vectors)
    inputs = evaluator.inputs(germany.inventory.fill(wishes), tuned)
    outputs = evaluator.operate(inputs, weathers[0]).transpose(1, 2, 0).astype(float)
    co2 = Assessment(evaluator.totals(outputs), germany.periods.market).co2[:, :36]
    assert_allclose(co2[lane], list(run.summary["co2_mt"].values()), atol=0.05, rtol=0)


def test_no_lane_affects_another(germany, scored):
    _, vectors, _, scores, _ = scored
    others = random_vectors(germany, LANES, 2)
    others[3], others[7] = np.nan, 1e30
    others[[11, 0]] = vectors[[2, 5]]
    again, _ = score(germany, others)
    assert_array_equal(np.array(again)[:, [11, 0]], np.array(scores)[:, [2, 5]])
    assert np.isfinite(again.cost).all()


def test_every_carrier_closes_in_every_year_and_nothing_is_nan(exact):
    run = exact[2]
    assert run.energy.groupby(["year", "carrier"])["twh"].sum().abs().max() < 1e-6
    for table in (run.plan, run.stock, run.energy, run.costs, run.emissions, run.operation):
        assert np.isfinite(table.select_dtypes("number")).all(axis=None)


def test_the_tables_add_up_to_the_summary(exact):
    run = exact[2]
    costs = run.costs.groupby("year")["bn_eur"].sum()
    assert (costs / 1.02 ** (costs.index - 2015)).sum() == pytest.approx(run.total_cost_bn_eur)
    emitted = run.emissions.groupby("year")["co2_mt"].sum()
    assert_allclose(emitted, list(run.summary["co2_mt"].values()))


def test_the_backup_leaves_nothing_unserved_and_a_fifth_to_spare(exact):
    run = exact[2]
    assert run.energy.query("carrier == 'electricity' and technology == 'unserved'").empty
    kinds = ["thermal_plant", "biogas_chp", "backup_plant"]
    plants = run.technologies["technology"][run.technologies["kind"].isin(kinds)]
    firm = run.stock[run.stock["technology"].isin(plants)].groupby("year")["stock"].sum()
    peak = run.operation.query("quantity == 'thermal_peak_gw'")["value"]
    assert (firm.to_numpy() >= 1.2 * peak.to_numpy() - 1e-6).all()


def test_a_given_plan_is_never_resized(germany):
    table = plan_table(germany, germany.like_for_like())
    run = remod.simulate(germany.scenario, table.query("technology != 'ccgt' or year < 2019"))
    assert not run.stock.query("technology == 'backup_turbine'")["stock"].any()
    assert run.summary["unserved_twh"]["2050"] > 0
    assert not run.feasible

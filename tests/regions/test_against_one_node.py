"""Regions beside one node and beside separate runs, and the laws that hold in any."""

import numpy as np
import pandas as pd
import pytest

import remod
from remod.operation.uncompiled import joined, run_uncompiled
from remod.pathway.inventory import build_inventory
from remod.pathway.model import Model
from remod.problem.evaluator import Evaluator

LATE = {"years.first": 2044, "years.planned_from": 2025, "economics.tail_years": 0}
LATE |= {"weather.synthetic_years": 1}
TYPES = {"technologies.line": {"kind": "corridor"}}
TYPES |= {"technologies.pipe": {"kind": "corridor", "carrier": "hydrogen"}}
# So that every rule has something to do.
BUILT = {"pv": 300, "wind_onshore": 200, "battery": 100, "electrolysis": 40, "ccgt": 40}
BUILT |= {"hydrogen_storage_energy": 20, "hydrogen_storage_power": 30, "hydrogen_turbine": 20}
BUILT |= {"methanation": 5}


def busy(name, overrides=()):
    stocks = {f"technologies.{n}.installed_capacity": gw for n, gw in BUILT.items()}
    return remod.load_scenario(
        name, LATE | stocks | {"technologies.extra_hydrogen.demand": 90} | dict(overrides)
    )


def national(table, *keys):
    return table.groupby(["year", *keys])[table.select_dtypes(float).columns[0]].sum()


def assert_alike(first, second, atol):
    assert first.sub(second, fill_value=0).abs().max() < atol


def test_like_regions_with_free_corridors_are_one_node():
    ends = [(kind, pair) for kind in ("line", "pipe") for pair in ("ab", "bc")]
    free = {"length_km": 1, "existing_gw": 1e4}
    corridors = {k + p: {"between": [*p], "technology": k, **free} for k, p in ends}
    regions = {"a": {"share": 0.25}, "b": {"share": 0}, "c": {}}
    one = remod.simulate(busy("germany-2045"))
    many = remod.simulate(
        busy("germany-2045", TYPES | {"regions": regions, "corridors": corridors})
    )
    assert many.total_cost_bn_eur == pytest.approx(one.total_cost_bn_eur, rel=1e-5)
    assert many.summary["co2_mt"] == pytest.approx(one.summary["co2_mt"], rel=1e-4)
    # A plant counts as running from 1 MW on, however large its region.
    assert_alike(*(national(r.energy, "carrier", "technology") for r in (one, many)), 0.05)
    assert_alike(*(national(r.stock, "technology") for r in (one, many)), 0.01)


def test_regions_without_corridors_are_the_sum_of_their_own_runs():
    apart = {
        "a": {"load": 200, "pv": 300, "wind_onshore": 10, "battery": 500, "ccgt": 5},
        "b": {"load": 400, "pv": 20, "wind_onshore": 250, "battery": 30, "ccgt": 30},
    }
    own = {
        region: {n: {"demand" if n == "load" else "installed_capacity": x} for n, x in of.items()}
        for region, of in apart.items()
    }
    base = remod.load_scenario("power-only", {"co2.reduction": None, "operation.spare_margin": 0.1})
    runs = {r: remod.simulate(base.replace({"technologies": of})) for r, of in own.items()}
    both = remod.simulate(base.replace({"regions": {r: {"technologies": own[r]} for r in own}}))
    assert both.total_cost_bn_eur == pytest.approx(sum(r.total_cost_bn_eur for r in runs.values()))
    for region, run in runs.items():
        for table, query in ("energy", "carrier == 'electricity'"), ("stock", "year > 0"):
            here = getattr(both, table).query(f"region == '{region}' and {query}")
            alone = getattr(run, table).query(query)
            assert_alike(national(here, "technology"), national(alone, "technology"), 1e-8)


@pytest.fixture(scope="module")
def germany():
    scenario = busy("germany-2045-regions", {"technologies.hydrogen_pipeline.total": 0})
    pipes = {name: {"existing_gw": 3} for name in scenario.settings.corridors if "h2" in name}
    return scenario.replace({"corridors": pipes})


@pytest.fixture(scope="module")
def german_run(germany):
    return remod.simulate(germany, hourly=[2045])


def test_every_regions_balances_close_in_every_hour(germany, german_run):
    hours = german_run.hourly[2045]
    for carrier in ("electricity", "hydrogen"):
        for region in germany.settings.regions:
            assert hours.filter(regex=f"^{region}/{carrier}:").sum(axis=1).abs().max() < 1e-6
        assert hours.filter(like=f"/{carrier}:exchange").sum(axis=1).abs().max() < 1e-6
        assert hours[f"rhine_ruhr/{carrier}:exchange"].abs().max() > 1
    flows = german_run.flows
    assert (flows["peak_gw"] <= flows["capacity_gw"] + 1e-8).all()
    lost = german_run.energy.query("technology == 'corridor_losses'")["twh"].sum()
    assert -lost == pytest.approx(flows["lost_twh"].sum())


def test_the_order_of_regions_and_corridors_changes_nothing(germany, german_run):
    data = germany.to_dict()
    gone = germany.replace({"regions": None, "corridors": None})
    turned = {s: dict(reversed(data[s].items())) for s in ("regions", "corridors")}
    run = remod.simulate(gone.replace(turned))
    pd.testing.assert_frame_equal(run.energy, german_run.energy, check_exact=True)


def test_plain_python_and_the_search_agree_with_the_reported_figures(germany):
    model = Model(germany)
    plan, sequence = model.like_for_like(), model.climate.sequence()
    plan = model.backed_up(plan, np.full((10, 2), 100.0))
    stock, rows = model.inventory.fill(plan.additions[None]), model.climate.rows(sequence)
    outcome = model.simulate(plan, sequence, [2044])
    values = model.inputs(stock, plan.tuned)
    profile = lambda year, name: model.climate.profile(rows[year], name)  # noqa: E731
    plain = joined(run_uncompiled(germany, model.rules, values, profile, 12, [0]))[1][0]
    for key, by_hour in plain.items():
        assert by_hour == pytest.approx(outcome.hourly[2044][key][:12], abs=1e-7), key
    evaluator = Evaluator(model)
    outputs = evaluator.operate(evaluator.inputs(stock, plan.tuned[None]), rows)
    for key, total in evaluator.totals(outputs[..., 0].T).items():
        if key.book in ("net use", "sum", "back-up need"):
            assert total == pytest.approx(outcome.totals[key], rel=2e-3, abs=0.5), key


def test_any_wish_becomes_a_plan_within_the_national_limits_that_stays_as_it_is():
    inventory = build_inventory(remod.load_scenario("germany-2045-regions"))
    random = np.random.default_rng(0)
    wishes = random.random((40, *inventory.legacy.shape)) ** 4 * 10 ** random.uniform(
        -1, 1, (40, 1, 1)
    )
    plans = inventory.fill(wishes)
    np.testing.assert_allclose(
        inventory.fill(plans.additions).additions, plans.additions, atol=1e-7
    )
    for stock in plans.stock:
        held, limits = inventory.pooled(stock), inventory.pool_limits
        assert (held <= limits.ceiling + 1e-7).all()
        assert (np.diff(held) <= limits.most[:, 1:] + 1e-7).all()

"""What a search with perfect foresight would exploit, and the settings that keep it from that."""

import numpy as np
import pytest

import remod
from remod.pathway.model import Model
from remod.problem.pathway import pathway_problem
from tests.pathway.cases import power

# The limit falls in steps, as it does in effect when good and poor weather alternate.
STEPS = {2043: 120, 2044: 100, 2045: 100, 2046: 80, 2047: 80, 2048: 60, 2049: 60, 2050: 40}
HYDROGEN = {
    "user": {"kind": "demand", "carrier": "hydrogen", "demand": 10},
    "bought": {"kind": "fuel_import", "product": "hydrogen", "total": 50}
    | {"purchase_price": {2049: 50, 2050: 200}},
    "wells": {"kind": "hydrogen_storage_power", "efficiency": 100, "installed_capacity": 10},
    "cavern": {"kind": "hydrogen_storage", "power": "wells", "installed_capacity": 20},
}
FREE = {"purchase_price": 0, "service_life": 30, "om_share": 0}


def additions(run, name):
    return run.plan.query("technology == @name")["addition"].to_numpy()


def test_steadiness_evens_out_additions_at_little_cost():
    stepped = power(2043, 2050, co2__reduction=None, co2__limit_mt=STEPS)
    jagged, steady = (
        remod.optimize(stepped.replace({"search.steadiness": share}), max_evaluations=2500)
        for share in (0, 0.05)
    )
    before, after = (
        sum(np.abs(np.diff(additions(run, name)[1:])).sum() for name in ("pv", "wind_onshore"))
        for run in (jagged, steady)
    )
    assert jagged.feasible
    assert steady.feasible
    assert after < 0.3 * before
    assert steady.total_cost_bn_eur == pytest.approx(jagged.total_cost_bn_eur, rel=0.02)


def test_the_surcharge_is_a_share_of_the_investment_and_no_part_of_the_cost():
    scores = []
    for share in (0, 0.1):
        model = Model(power(2048, 2050, search__steadiness=share, economics__discount_rate=0))
        plan = np.zeros(model.inventory.legacy.shape)
        plan[model.inventory.names.index("pv")] = [10, 30, 25]
        with pathway_problem(model, jobs=1) as problem:
            scores.append(problem.score(plan.reshape(1, -1))[0])
    assert scores[1].surcharge == pytest.approx(0.1 * (20 + 5) * 0.571)
    assert scores[1].cost == scores[0].cost


@pytest.mark.parametrize(("is_allowed", "bought"), [(True, [20, 0]), (False, [10, 10])])
def test_the_last_year_lives_on_stored_hydrogen_only_if_allowed(is_allowed, bought):
    parts = HYDROGEN | {name: HYDROGEN[name] | FREE for name in ("wells", "cavern")}
    scenario = power(
        2049,
        2050,
        operation__hydrogen_final_draw_down=is_allowed,
        **{f"technologies__{name}": part for name, part in parts.items()},
    )
    run = remod.optimize(scenario, max_evaluations=3000)
    assert run.feasible
    assert additions(run, "bought") == pytest.approx(bought, abs=0.7)

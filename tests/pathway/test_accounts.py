"""The warm start's rows and the assessment follow from one statement of the accounts."""

from dataclasses import replace

import numpy as np
import pytest

import remod
from remod.optimizer.highs import solve
from remod.pathway.accounts import Assessment
from remod.pathway.model import Model
from remod.problem.pathway import pathway_problem
from tests.pathway.cases import power, random_vectors

WOOD = {
    "carriers.wood": {"price": 10, "potential": 200, "substitute": "methane"},
    "carriers.methane.potential": 300,
    "technologies.ccgt.fuel": "wood",
    "co2.price": 40,
}
BUDGET = {"co2.reduction": None, "co2.budget_mt": 100}
TAIL = {"economics.tail_years": 7, "economics.discount_rate": 0.05, "weather.synthetic_years": 2}


@pytest.mark.parametrize(
    "settings",
    [
        {},
        WOOD,
        BUDGET,
        BUDGET | {"search.window_years": 2},
        {"weather.robustness": "worst", "weather.synthetic_years": 2},
        TAIL,
        TAIL | BUDGET,
        TAIL | {"co2.limit_mt": 30, "co2.mean_over_years": 3, "weather.robustness": "worst"},
        TAIL | {"co2.limit_mt": 30, "co2.mean_over_years": 3, "search.window_years": 2},
        BUDGET | {"weather.robustness": "mean", "weather.synthetic_years": 2},
    ],
    ids=str,
)
@pytest.mark.parametrize("seed", [0, 1])
def test_with_the_plan_held_the_rows_find_the_assessed_violation(settings, seed):
    model = Model(power(2047, 2050).replace(settings))
    with pathway_problem(model, jobs=1) as problem:
        candidate = random_vectors(model, 1, seed)[0] / 20
        linear, scores, *_ = problem.linearise(candidate, 0.01, False, [])
    low, high = linear.low.copy(), linear.high.copy()
    low[linear.moving] = high[linear.moving] = linear.point[linear.moving]
    solution, _ = solve(replace(linear, low=low, high=high), 1e3, is_tight=True)
    assert scores.violation[0] > 1
    assert linear.violation @ solution == pytest.approx(scores.violation[0], rel=1e-5)


def test_a_total_that_is_missing_is_an_error_and_no_zero():
    model = Model(remod.load_scenario("power-only"))
    totals = model.simulate(model.like_for_like(), model.climate.sequence()).totals
    assert Assessment(totals, model.market).co2 == np.zeros(1)
    misspelt = {
        key._replace(item=key.item.replace("methane", "methan")): x for key, x in totals.items()
    }
    with pytest.raises(KeyError, match="methane"):
        Assessment(misspelt, model.market)

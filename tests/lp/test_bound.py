"""With the same stock, the twin is never dearer than the rules."""

import numpy as np
import pytest

import remod
from remod.lp import solve
from remod.pathway.model import Model
from remod.pathway.plan_table import plan_table

# The solver's tolerance and the tie-break between equally cheap optima.
ROUNDING_BN_EUR = 1e-4


def assert_bound(run):
    for gap in run.summary["lp"]["gap"].values():
        assert gap["cost_bn_eur"]["twin"] <= gap["cost_bn_eur"]["rules"] + ROUNDING_BN_EUR
    assert run.summary["lp"]["gap"]
    balances = run.energy.groupby(["year", "carrier"])["twh"].sum()
    assert balances.abs().max() < 1e-3


def random_plan(case, rng, scale):
    model = Model(case)
    wishes = rng.uniform(0, 1, model.inventory.legacy.shape) * scale(model.inventory.names)
    plan = model.plan(np.append(wishes, model.like_for_like().tuned))
    return plan_table(model, model.with_backup(plan, model.sizing_sequences()))


@pytest.mark.parametrize(
    ("name", "seed"), [("power-only", 0), ("greenfield-prosumers", 1), ("greenfield-prosumers", 2)]
)
def test_random_power_systems(name, seed):
    rng = np.random.default_rng(seed)
    settings = {"lp.hours": int(rng.integers(30, 60)), "weather.synthetic_years": 1}
    case = remod.load_scenario(name, {"weather.seed": seed, **settings})

    def scale(names):
        return np.array([[250 if n in ("pv", "wind_onshore", "battery") else 30] for n in names])

    assert_bound(solve(case, random_plan(case, rng, scale)))


@pytest.mark.parametrize(("name", "years"), [("germany", [2030, 2050]), ("germany-2045", [2040])])
def test_random_german_systems(name, years):
    settings = {"lp.hours": 48, "weather.synthetic_years": 1}
    case = remod.load_scenario(name, settings)
    plan = random_plan(case, np.random.default_rng(0), lambda names: 8)
    assert_bound(solve(case, plan, years=years))

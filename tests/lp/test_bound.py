"""With the same stock, the twin is never dearer than the rules."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import remod
from remod.lp import solve
from remod.pathway.model import Model
from remod.pathway.plan_table import plan_table

# The solver's tolerance and the tie-break between equally cheap optima.
ROUNDING_BN_EUR = 1e-4
OWN_CARRIER = Path(__file__).parents[2] / "examples" / "own_carrier"


def assert_bound(run):
    for gap in run.summary["lp"]["gap"].values():
        assert gap["cost_bn_eur"]["twin"] <= gap["cost_bn_eur"]["rules"] + ROUNDING_BN_EUR
    assert run.summary["lp"]["gap"]
    energy = run.energy
    if "region" in energy:
        is_local = energy["carrier"].isin(["electricity", "hydrogen", "ammonia"])
        energy = energy.assign(carrier=energy["carrier"] + energy["region"].where(is_local, ""))
    assert energy.groupby(["year", "carrier"])["twh"].sum().abs().max() < 1e-3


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


def in_random_regions(case, rng, carriers):
    """Three regions with weather of their own, in a ring of weak and lossy corridors."""
    regions = {
        name: {"share": share, "latitude": rng.uniform(48, 54), "longitude": rng.uniform(7, 14)}
        for name, share in zip("abc", rng.dirichlet([3] * 3).tolist(), strict=True)
    }
    types = {
        f"{carrier}_link": {"kind": "corridor", "carrier": carrier, "loss_per_1000_km": 20}
        for carrier in carriers
    }
    corridors = {
        f"{name}_{start}{end}": {
            "between": [start, end],
            "technology": name,
            "existing_gw": rng.uniform(0, 3),
        }
        for name in types
        for start, end in combinations(regions, 2)
    }
    return case.replace({"regions": regions, "technologies": types, "corridors": corridors})


@pytest.mark.parametrize(
    ("name", "seed", "carriers"),
    [
        ("power-only", 0, ["electricity"]),
        ("greenfield-prosumers", 1, ["electricity"]),
        (OWN_CARRIER, 0, ["electricity", "ammonia"]),
        ("germany-2045", 3, ["electricity", "hydrogen"]),
    ],
)
def test_random_regions(name, seed, carriers):
    rng = np.random.default_rng(seed)
    settings = {"lp.hours": 24, "weather.synthetic_years": 1, "weather.seed": seed}
    case = in_random_regions(remod.load_scenario(name, settings, allow_plugins=True), rng, carriers)

    def scale(names):
        return np.array([[90 if n.startswith(("pv@", "wind_onshore@")) else 5] for n in names])

    run = solve(case, random_plan(case, rng, scale))
    assert_bound(run)
    assert (run.flows["peak_gw"] <= run.flows["capacity_gw"] + 1e-6).all()
    lost = run.summary["lp"]["gap"].popitem()[1]["corridor_losses_twh"]
    assert lost["twin"] == pytest.approx(run.flows["lost_twh"].sum(), abs=1e-6)
    assert lost["twin"] > 0.01

"""Cheap scenarios, and what it means for two runs to be the same."""

import pandas as pd

import remod
from remod.results.run import TABLES

SMALL = {"weather.synthetic_years": 1, "search.population": 16, "search.warm_start_steps": 6}
# These searches are to use their budget, so that they can be stopped at any point.
SMALL["search.tolerance"] = None


def small(overrides=None):
    return remod.load_scenario("power-only", SMALL | (overrides or {}))


def long_overrides():
    """25 years of 13 technologies that the search decides: 325 variables."""
    sites = {
        f"technologies.site_{n}": {
            "kind": "variable_renewable",
            "profile": ("pv", "wind_onshore")[n % 2],
            "purchase_price": 450 + 90 * n,
            "service_life": 20,
            "total": 30,
        }
        for n in range(8)
    }
    return SMALL | sites | {"years.first": 2026, "search.knot_years": 1}


def assert_same(first, second, tables=TABLES):
    for name in tables:
        pd.testing.assert_frame_equal(
            getattr(first, name), getattr(second, name), check_exact=True, check_dtype=False
        )
    for key in ("total_cost_bn_eur", "co2_mt", "unserved_twh", "feasible"):
        assert first.summary[key] == second.summary[key]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}

"""The same plans under other readings of the thesis's cost equations."""

import numpy as np
import pandas as pd

import remod
from remod import Run
from remod.components.framework.technology import Technology
from remod.pathway.inventory import values_of
from validation import figures
from validation.cases import SCENARIOS, upkeep_on_extra_price
from validation.runner import Case, Runs

PLANS = ("bau", "65", "85", "90-dsm", "95", "95-imports")
OBSERVED_YEARS = 35


def cases(best: dict[str, str]) -> list[Case]:
    """`best` names the run that counts for each case."""
    upkeep = upkeep_on_extra_price()
    return [
        Case(f"{name}-upkeep", SCENARIOS[name], upkeep, best[name], is_searched=False)
        for name in PLANS
    ]


def replacement_factors() -> pd.Series:
    """Eq. 3.5 and 3.6 as printed: the present value of each replacement in 35 years is added."""
    scenario = remod.load_scenario("germany")
    economics = scenario.settings.economics
    interest = (1 + economics.interest_rate) / (1 + economics.inflation)
    lives = {
        name: values_of(spec, "service_life", scenario.years, np.inf)[-1]
        for name, spec in scenario.specs.items()
        if issubclass(spec.kind, Technology) and not spec.kind.is_levelised
    }
    return pd.Series(
        {
            name: (interest ** -np.arange(0, OBSERVED_YEARS, life)).sum()
            for name, life in lives.items()
        }
    )


def _yearly(run: Run, factors: pd.Series | None = None) -> pd.Series:
    costs = run.costs
    factor = 1 if factors is None else costs["technology"].map(factors).fillna(1)
    scaled = costs["bn_eur"] * np.where(costs["category"] == "capital", factor, 1)
    return scaled.groupby(costs["year"]).sum()


def readings(runs: Runs) -> pd.DataFrame:
    """Each reading adds to the one before it."""
    factors, rate = replacement_factors(), runs["bau"].summary["discount_rate"]
    steps = {
        "remod": ("", None, rate),
        "Not discounted": ("", None, 0),
        "And vehicles' upkeep on their extra price alone": ("-upkeep", None, 0),
        "And replacements added to each annuity": ("-upkeep", factors, 0),
        "The same, discounted": ("-upkeep", factors, rate),
    }
    rows = {}
    for reading, (suffix, scaling, discount) in steps.items():
        yearly = pd.DataFrame({name: _yearly(runs[name + suffix], scaling) for name in PLANS})
        total = yearly.mul((1.0 + discount) ** -(yearly.index - yearly.index[0]), axis=0).sum()
        extra, last = total - total["bau"], yearly.iloc[-1] - yearly["bau"].iloc[-1]
        rows[reading] = {
            "bau": total["bau"],
            **extra[["90-dsm", "95", "95-imports"]],
            **{
                f"abatement-{name}": 1000
                * last[name]
                / (figures.co2(runs["bau"]) - figures.co2(runs[name]))
                for name in ("65", "85", "95")
            },
        }
    return pd.DataFrame(rows).T

"""How a plan fares against its standard of adequacy, and what other standards would cost."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from remod.pathway.model import Outcome
from remod.pathway.standard import USUAL_STANDARDS, Standard


def adequacy_summary(standard: Standard, outcome: Outcome) -> dict[str, Any]:
    """Figures by year are over all weather years."""
    model, found = standard.model, standard.shortages(outcome.plan)
    figures = {
        "hours_short": found.hours.mean(0),
        "most_hours_short": found.hours.max(0),
        "unserved_gwh": np.round(found.gwh.mean(0), 6),
        "weather_years_short": np.count_nonzero(found.hours, axis=0),
    }
    years = model.years.astype(str).tolist()
    return {
        "standard_hours": standard.hours,
        "weather_years": len(found.hours),
        **{name: dict(zip(years, x.tolist(), strict=True)) for name, x in figures.items()},
        "by_standard": list(_by_standard(standard, outcome)),
    }


def missed_standard(adequacy: Mapping[str, Any]) -> Iterator[str]:
    """As a shortfall of the summary."""
    excess = {y: hours - adequacy["standard_hours"] for y, hours in adequacy["hours_short"].items()}
    if amounts := [f"{year} by {hours:.4g} h" for year, hours in excess.items() if hours > 1e-9]:
        yield f"the mean hours short exceed the standard in {', '.join(amounts)}"


def _by_standard(standard: Standard, outcome: Outcome) -> Iterator[dict[str, float]]:
    """The plan with its back-up resized, for each standard that this can meet.

    The fuel of the few hours that are served or not is left as it is.
    """
    model, plan = standard.model, outcome.plan
    if not len(backups := model.inventory.backups):
        return
    needs, rest = standard.needs(plan), model.cost(outcome) - model.discounted_fixed_cost(plan)
    for hours in sorted({*USUAL_STANDARDS, standard.hours}):
        if np.isfinite(need := needs.at(hours)).all():
            resized = model.backed_up(plan, need)
            cost, tail_cost = rest + model.discounted_fixed_cost(resized)
            stock = model.inventory.fill(resized.additions[None]).stock[0, backups].sum(0)
            yield {
                "standard_hours": hours,
                "total_cost_bn_eur": float(cost),
                "tail_cost_bn_eur": float(tail_cost),
                "backup_gw": float(stock[-1]),
            }

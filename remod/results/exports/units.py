"""Units as other tools spell them, and what all exports say about a run."""

import pandas as pd

from remod.results import headline, views
from remod.results.run import Run

YEARLY = {
    "co2_mt": "Mt",
    "co2_limit_mt": "Mt",
    "co2_shadow_price_eur_t": "EUR/t",
    "unserved_twh": "TWh",
}


def yearly_table(run: Run) -> pd.DataFrame:
    return pd.DataFrame({key: views.yearly(run, key) for key in YEARLY}).rename_axis("year")


def region_table(run: Run) -> pd.DataFrame:
    table = pd.DataFrame(list(run.summary["regions"].values()), views.regions(run))
    return table.reindex(columns=["latitude", "longitude"]).astype(float).rename_axis("region")


def bare(unit: str) -> str:
    """`GW_el` is GW, and `1e6 vehicles` a million."""
    if unit.startswith("%"):
        return "%"
    return "million" if unit.startswith("1e6 ") else unit.partition("_")[0]


def facts(run: Run) -> dict[str, str | float | bool]:
    summary = run.summary
    return {
        "scenario": summary["scenario"],
        "feasible": run.feasible,
        "shortfalls": "; ".join(summary["shortfalls"]),
        "total_cost_bn_eur": run.total_cost_bn_eur,
        "tail_cost_bn_eur": run.tail_cost_bn_eur,
        "discount_rate": summary["discount_rate"],
        "discounted_to": views.base_year(run),
        "price_year": summary.get("price_year") or "not stated",
        "cost_basis": headline.cost_basis(run),
        "co2_path_price_eur_t": summary.get("co2_path_price_eur_t") or "none",
        "weather": summary["weather"]["origin"],
        "synthetic_weather": summary["weather"]["synthetic"],
        "model": f"remod {summary['versions']['remod']}",
    }

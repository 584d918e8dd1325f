"""A run under the variable names that other models share, as the Ariadne project spells them.

Each row of common_definitions.csv sums a `source`, which is a stock in some units or a side of
some carriers' flows, over the technologies that fit its patterns and none of those after a `!`.
"""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd

from remod.components.framework.constants import GWH_PER_TWH
from remod.results import views
from remod.results.explanation import stored_explanation
from remod.results.run import Run

Variable = tuple[str, str, "pd.Series[float]"]
MT, GJ_PER_MWH = "Mt CO2/yr", 3.6
_SECTORS = {
    "buildings": "Energy|Demand|Residential and Commercial",
    "transport": "Energy|Demand|Transportation",
    "industry": "Industry + Processes",
}


def definitions() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("common_definitions.csv"), keep_default_na=False)


def currency(run: Run) -> str:
    return f"EUR{run.summary.get('price_year') or ''}"


def _fitting(values: "pd.Series[str]", patterns: list[str]) -> list[str]:
    return [value for value in values.unique() if any(fnmatchcase(value, p) for p in patterns)]


def _chosen(run: Run, names: "pd.Series[str]", patterns: str) -> set[str]:
    wanted, barred, area = set[str](), set[str](), views.area_of(run)
    for pattern in patterns.split():
        trait, _, value = pattern.lstrip("!").rpartition(":")
        found = views.named(run, **{trait: value}) if trait else _fitting(names, [value])
        if trait == "area":
            found += [name for name in names.unique() if area(name) == value]
        (barred if pattern[0] == "!" else wanted).update(found)
    return wanted - barred


def _sums(run: Run) -> Iterator[Variable]:
    for variable, unit, source, patterns, _ in definitions().itertuples(index=False):
        side, *among = source.split()
        if side == "stock":
            rows = run.stock[run.stock["unit"].isin(_fitting(run.stock["unit"], among))]
            values = rows["stock"] * (GWH_PER_TWH if among[0].startswith("TWh") else 1)
        else:
            rows = run.energy[run.energy["carrier"].isin(_fitting(run.energy["carrier"], among))]
            values = rows["twh"] if side == "supply" else -rows["twh"]
            values = values if side == "export" else values.clip(lower=0)
        if (own := rows["technology"].isin(_chosen(run, rows["technology"], patterns))).any():
            by_year = values[own].groupby(rows["year"]).sum()
            yield variable, unit, by_year.reindex(views.years(run), fill_value=0.0) + 0.0


def _carbon(run: Run) -> Iterator[Variable]:
    carbon = views.carbon(run)
    if views.named(run, kind="process_emissions"):  # or the name would promise too much
        yield "Emissions|CO2", MT, carbon["emitted"] - carbon["removed"]
    for sector, by_year in run.summary.get("co2_by_sector_mt", {}).items():
        if sector in _SECTORS:
            yield f"Emissions|CO2|{_SECTORS[sector]}", MT, pd.Series(by_year).rename(int)
    if carbon["removed"].any():
        yield "Carbon Sequestration", MT, carbon["removed"]


def common_amounts(part: Run, whole: Run) -> Iterator[Variable]:
    """Those that add up over the parts of a run."""
    yield from _sums(part)
    if names := views.named(whole, kind="electrolysis"):
        made, drawn = (
            views.flows(whole, carrier).filter(names).sum(axis=1).abs()
            for carrier in ("hydrogen", views.ELECTRICITY)
        )
        efficiency = (made / drawn.where(drawn > 1e-6)).bfill().ffill().fillna(0)
        capacity = views.stock(part, names).sum(axis=1) * efficiency
        yield "Capacity|Hydrogen|Electricity", "GW", capacity


def common_variables(run: Run) -> Iterator[Variable]:
    yield from _carbon(run)
    yield from common_amounts(run, run)
    if explanation := stored_explanation(run):
        prices = explanation.marginal_costs.pivot(index="year", columns="carrier", values="eur_mwh")
        for carrier in prices.columns.difference(["heat"]):
            name = f"Price|Secondary Energy|{carrier.title()}"
            yield name, f"{currency(run)}/GJ", prices[carrier] / GJ_PER_MWH

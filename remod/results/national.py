"""A run with its regions summed out, so that its readers meet one row per year and technology."""

from dataclasses import replace
from typing import Any

import pandas as pd

from remod.components.corridors import EXCHANGE, Corridor
from remod.components.framework.places import NATIONAL
from remod.results import views
from remod.results.run import Run

# The GW of corridors add up only along with their lengths.
GW_KM = "GW km"
_VALUES = {"plan": "addition", "stock": "stock", "energy": "twh", "costs": "bn_eur"}


def _summed(table: pd.DataFrame, value: str) -> pd.DataFrame:
    keys = list(table.columns.drop(value))
    sums = table.groupby(keys, sort=False, dropna=False)[value].sum()
    return sums.reset_index()[table.columns]


def by_region(run: Run) -> Run:
    """With what belongs to corridors under `national`, and their stock in GW km."""
    if not (regions := views.regions(run)):
        return run
    types, tables = views.named(run, kind=Corridor.kind), dict[str, Any]()
    km = views.corridors(run).groupby("corridor")["length_km"].first()
    for name, value in _VALUES.items():
        table = getattr(run, name)
        if "unit" in table:
            is_line = table["technology"].isin(types)
            length = table["region"].map(km).where(is_line, 1.0).astype(float)
            table = table.assign(**{value: table[value] * length})
            table["unit"] = table["unit"].mask(is_line, GW_KM)
        places = table["region"].where(table["region"].isin(regions), NATIONAL)
        tables[name] = _summed(table.assign(region=places), value)
    units = run.technologies["unit"].mask(run.technologies["technology"].isin(types), GW_KM)
    return replace(run, technologies=run.technologies.assign(unit=units), **tables)


def in_region(run: Run, region: str) -> Run:
    """With only its rows of the tables that add up."""
    tables: dict[str, Any] = {name: getattr(run, name) for name in _VALUES}
    return replace(run, **{name: t[t["region"] == region] for name, t in tables.items()})


def national(run: Run) -> Run:
    """As if on one node. A limit counts as binding if it binds anywhere.

    The hours stay as they are, as the nation has columns of its own in them.
    """
    if not views.regions(run):
        return run
    run = by_region(run)
    run = replace(run, energy=run.energy[run.energy["technology"] != EXCHANGE])
    tables: dict[str, Any] = {
        name: _summed(getattr(run, name).drop(columns="region"), value)
        for name, value in _VALUES.items()
    }
    limits = run.binding_limits.drop(columns="region", errors="ignore")
    summary = {key: value for key, value in run.summary.items() if key != "regions"}
    return replace(
        run, summary=summary, binding_limits=limits.drop_duplicates(ignore_index=True), **tables
    )

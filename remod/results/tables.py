"""An outcome as tidy tables."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from remod.components.electricity.adequacy import BACKUP_FOR_PEAK
from remod.components.electricity.plants import ThermalPlant
from remod.components.electricity.ramping import DESIGN, HEAT_UP, OUTPUT, PART_LOAD
from remod.components.framework.books import LEVEL, Book
from remod.components.framework.constants import (
    CO2_STORAGE,
    GWH_PER_TWH,
    MILLIONS_PER_BILLION,
    UNSERVED,
)
from remod.components.framework.places import NATIONAL
from remod.pathway.accounts import STORED_CO2, Assessment, bought, passed
from remod.pathway.emissions import by_technology
from remod.pathway.inventory import Stock
from remod.pathway.model import Model, Outcome
from remod.pathway.plan_table import located
from remod.pathway.vintages import Values
from remod.profiles.weather import hours_of_year
from remod.results.regional import parts_by_region

# Smaller yearly figures are rounding.
DUST = 1e-9
Series = Mapping[tuple[str, ...], Values]


def _tidy(model: Model, series: Series, *columns: str) -> pd.DataFrame:
    """One row per year and key, without the keys that are zero in all years."""
    kept = {key: v for key, v in series.items() if not (np.abs(v) <= DUST).all()}
    rows = [
        (year, *key, v[y]) for y, year in enumerate(model.years.tolist()) for key, v in kept.items()
    ]
    table = pd.DataFrame(rows, columns=["year", *columns]).astype({"year": int, columns[-1]: float})
    table[columns[-1]] = table[columns[-1]].mask(table[columns[-1]].abs() <= DUST, 0.0)
    return table.dropna().reset_index(drop=True)


def _book(outcome: Outcome, book: Book, per: float = 1.0) -> dict[tuple[str, ...], Values]:
    return {key[1:]: total / per for key, total in outcome.totals.items() if key.book == book}


def _by_region(outcome: Outcome, book: Book, per: float = 1.0) -> dict[tuple[str, ...], Values]:
    return {
        (region or NATIONAL, *key[1:]): total / per
        for region, (totals, _) in outcome.by_region.items()
        for key, total in totals.items()
        if key.book == book
    }


def technology_table(model: Model) -> pd.DataFrame:
    specs = model.scenario.specs.values()
    rows = [
        (s.name, s.kind.kind, s["area"], s.get("sector") or "", getattr(s.kind, "unit", ""))
        for s in specs
    ]
    return pd.DataFrame(rows, columns=["technology", "kind", "area", "sector", "unit"])


def stock_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    inventory, stock = model.inventory, model.inventory.in_service(outcome.stock.stock[0])
    parts = parts_by_region(model, outcome)
    rows = [
        (year, region, name, part[y] * stock[k, y], inventory.units[k])
        for y, year in enumerate(model.years.tolist())
        for k, name, region, part in parts
    ]
    return located(
        model, pd.DataFrame(rows, columns=["year", "region", "technology", "stock", "unit"])
    )


def _materials(model: Model) -> dict[str, str]:
    """The carriers that are no energy, with their units."""
    return {name: c.unit for name, c in model.scenario.carriers.items() if c.unit != "GWh"}


def energy_table(model: Model, outcome: Outcome, found: Assessment) -> pd.DataFrame:
    booked, materials = _by_region(outcome, Book.FLOW, GWH_PER_TWH), _materials(model)
    flows: dict[tuple[str, ...], Any] = defaultdict(float)
    flows |= {key: twh for key, twh in booked.items() if key[1] not in materials}
    for fuel, offer in model.market.fuels.items():
        available = np.minimum(found.figures[bought(fuel)], offer.potential)
        flows[NATIONAL, fuel, offer.bought_as] += available
        flows[NATIONAL, fuel, UNSERVED] += found.figures[bought(fuel)] - available
        if offer.substitute:
            flows[NATIONAL, fuel, offer.substitute] += found.figures[passed(fuel)]
            flows[NATIONAL, offer.substitute, fuel] -= found.figures[passed(fuel)]
    for fuel in model.market.fuels:
        flows[NATIONAL, fuel, "surplus"] = -sum(twh for key, twh in flows.items() if key[1] == fuel)
    by_carrier = dict(sorted(flows.items(), key=lambda flow: flow[0][1]))
    return located(model, _tidy(model, by_carrier, "region", "carrier", "technology", "twh"))


def cost_table(model: Model, outcome: Outcome, found: Assessment) -> pd.DataFrame:
    market, stock = model.market, outcome.stock
    fixed = model.costs.by_year(model.inventory, stock.additions[0], stock.stock[0])
    costs: dict[tuple[str, ...], Any] = defaultdict(float)
    for k, name, region, part in parts_by_region(model, outcome):
        is_levelised = getattr(model.scenario.specs[name].kind, "is_levelised", False)
        costs[region, name, "capital"] = part * fixed[0, k]
        costs[region, name, "fuel" if is_levelised else "upkeep"] = part * fixed[1, k]
    for (region, category, name), cost in _by_region(outcome, Book.COST).items():
        costs[region, name, category] += cost
    for fuel, offer in market.fuels.items():
        costs[NATIONAL, offer.bought_as, "fuel"] += found.figures[bought(fuel)] * offer.price
    costs[NATIONAL, "co2", "co2"] += found.co2 * market.co2_price
    stored = found.figures.get(STORED_CO2, 0)
    costs[NATIONAL, CO2_STORAGE, "operation"] += stored * market.storage_price
    billions = {key: millions / MILLIONS_PER_BILLION for key, millions in costs.items()}
    return located(model, _tidy(model, billions, "region", "technology", "category", "bn_eur"))


def emission_table(model: Model, found: Assessment) -> pd.DataFrame:
    emitted: Series = {(name,): co2 for name, co2 in by_technology(found).items()}
    return _tidy(model, emitted, "technology", "co2_mt")


def operation_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    """What components tally, and the efficiencies and full-load hours that follow."""
    values = {(name, quantity): v for (quantity, name), v in _book(outcome, Book.INDICATOR).items()}
    for carrier, unit in _materials(model).items():
        flows = _book(outcome, Book.FLOW).items()
        values |= {(name, f"{carrier}_{unit}"): v for (item, name), v in flows if item == carrier}
    layout, stock = model.scenario.layout, defaultdict[str, Any](float)
    for name, own in zip(
        model.inventory.names, model.inventory.in_service(outcome.stock.stock[0]), strict=True
    ):
        stock[layout.split(name)[0]] += own
    corridors = {link.name for link in layout.links}  # they have a table of their own
    values = {key: tallied for key, tallied in values.items() if key[0] not in corridors}
    for name, spec in model.scenario.specs.items():
        if (output := values.get((name, OUTPUT))) is None:
            continue
        used = sum(values.get((name, state), 0) for state in (DESIGN, PART_LOAD, HEAT_UP))
        capacity = (
            stock[spec["part_of"]] * spec["share"][-len(output) :]
            if spec.get("part_of")
            else stock.get(name, 0)
        )
        # Converters are rated by what they draw.
        rated = output if issubclass(spec.kind, ThermalPlant) else used
        values[name, "efficiency"] = output / np.where(output > 1e-3, used, np.nan)
        values[name, "full_load_hours"] = rated / np.where(capacity > 1e-6, capacity, np.nan)
    values["electricity", "backup_needed_gw"] = sum(
        (totals[BACKUP_FOR_PEAK] for totals, _ in outcome.by_region.values()), np.zeros(1)
    )
    return _tidy(model, dict(sorted(values.items())), "technology", "quantity", "value")


def reached_limits(model: Model, plan: Stock) -> dict[str, NDArray[np.bool_]]:
    """`[technology, year]`, for each limit on deployment."""
    inventory, limits = model.inventory, model.inventory.limits
    additions, stock = plan.additions[0], plan.stock[0]
    growth = np.diff(stock, prepend=inventory.legacy[:, :1])
    for group in np.flatnonzero(inventory.is_sector):
        members = inventory.groups == group
        growth[members] = additions[members] / np.maximum(additions[members].sum(0), DUST)
    has_limit = (limits.most > 0) & ~(inventory.in_sector[:, None] & (limits.most >= 1))
    pools = inventory.pool_limits
    all_grow_most = (pools.most > 0) & (inventory.pooled(growth) >= 0.99 * pools.most)
    all_are_full = (pools.ceiling > 0) & (inventory.pooled(stock) >= 0.999 * pools.ceiling)
    is_full = (limits.ceiling > 0) & (stock >= 0.999 * limits.ceiling)
    return {
        "max_deployment": has_limit & (growth >= 0.99 * limits.most)
        | inventory.of_pool(all_grow_most),
        "total": is_full | inventory.of_pool(all_are_full),
    }


def binding_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    inventory, reached = model.inventory, reached_limits(model, outcome.stock)
    rows = [
        (int(model.years[y]), *model.scenario.layout.split(inventory.names[k])[::-1], limit)
        for limit, is_reached in reached.items()
        for k, y in zip(*np.nonzero(is_reached & inventory.planned), strict=True)
    ]
    table = pd.DataFrame(sorted(rows), columns=["year", "region", "technology", "limit"])
    return located(model, table)


def hourly_table(model: Model, outcome: Outcome, year: int) -> pd.DataFrame:
    """Fuels whose balance closes only once a year are left out. After the nation's columns come
    those of each region's own balances and stores that are not zero, as `region/carrier:name`."""
    series = outcome.hourly[year]
    columns = {
        f"{item}:{name}": np.round(values, 8) + 0.0
        for (_, item, name), values in sorted(series.items())
        if item not in model.market.fuels
    }
    of_regions = {LEVEL, *(c.name for c in model.scenario.carriers.values() if c.period == "hour")}
    for region in model.scenario.layout.regions:
        for (_, item, name), values in sorted(outcome.by_region[region][1][year].items()):
            if item in of_regions and (rounded := np.round(values, 8) + 0.0).any():
                columns[f"{region}/{item}:{name}"] = rounded
    return pd.DataFrame({"time": hours_of_year(year), **columns})

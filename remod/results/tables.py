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
from remod.components.framework.books import Book, Key
from remod.components.framework.constants import (
    CO2_STORAGE,
    GWH_PER_TWH,
    MILLIONS_PER_BILLION,
    UNSERVED,
)
from remod.pathway.accounts import STORED_CO2, Assessment, bought, passed
from remod.pathway.emissions import by_technology
from remod.pathway.inventory import Stock
from remod.pathway.model import Model, Outcome
from remod.pathway.vintages import Values
from remod.profiles.weather import hours_of_year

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


def technology_table(model: Model) -> pd.DataFrame:
    specs = model.scenario.specs.values()
    rows = [
        (s.name, s.kind.kind, s["area"], s.get("sector") or "", getattr(s.kind, "unit", ""))
        for s in specs
    ]
    return pd.DataFrame(rows, columns=["technology", "kind", "area", "sector", "unit"])


def stock_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    inventory, stock = model.inventory, model.inventory.in_service(outcome.stock.stock[0])
    rows = [
        (year, name, stock[k, y], inventory.units[k])
        for y, year in enumerate(model.years.tolist())
        for k, name in enumerate(inventory.names)
    ]
    return pd.DataFrame(rows, columns=["year", "technology", "stock", "unit"])


def _materials(model: Model) -> dict[str, str]:
    """The carriers that are no energy, with their units."""
    return {name: c.unit for name, c in model.scenario.carriers.items() if c.unit != "GWh"}


def energy_table(model: Model, outcome: Outcome, found: Assessment) -> pd.DataFrame:
    booked, materials = _book(outcome, Book.FLOW, GWH_PER_TWH), _materials(model)
    flows: dict[tuple[str, ...], Any] = defaultdict(float)
    flows |= {key: twh for key, twh in booked.items() if key[0] not in materials}
    for fuel, offer in model.market.fuels.items():
        available = np.minimum(found.figures[bought(fuel)], offer.potential)
        flows[fuel, offer.bought_as] += available
        flows[fuel, UNSERVED] += found.figures[bought(fuel)] - available
        if offer.substitute:
            flows[fuel, offer.substitute] += found.figures[passed(fuel)]
            flows[offer.substitute, fuel] -= found.figures[passed(fuel)]
    for fuel in model.market.fuels:
        flows[fuel, "surplus"] = -sum(twh for key, twh in flows.items() if key[0] == fuel)
    by_carrier = dict(sorted(flows.items(), key=lambda flow: flow[0][0]))
    return _tidy(model, by_carrier, "carrier", "technology", "twh")


def cost_table(model: Model, outcome: Outcome, found: Assessment) -> pd.DataFrame:
    market, stock = model.market, outcome.stock
    fixed = model.costs.by_year(model.inventory, stock.additions[0], stock.stock[0])
    costs: dict[tuple[str, ...], Any] = defaultdict(float)
    for k, name in enumerate(model.inventory.names):
        is_levelised = getattr(model.scenario.specs[name].kind, "is_levelised", False)
        costs[name, "capital"] = fixed[0, k]
        costs[name, "fuel" if is_levelised else "upkeep"] = fixed[1, k]
    for (category, name), cost in _book(outcome, Book.COST).items():
        costs[name, category] += cost
    for fuel, offer in market.fuels.items():
        costs[offer.bought_as, "fuel"] += found.figures[bought(fuel)] * offer.price
    costs["co2", "co2"] += found.co2 * market.co2_price
    costs[CO2_STORAGE, "operation"] += found.figures.get(STORED_CO2, 0) * market.storage_price
    billions = {key: millions / MILLIONS_PER_BILLION for key, millions in costs.items()}
    return _tidy(model, billions, "technology", "category", "bn_eur")


def emission_table(model: Model, found: Assessment) -> pd.DataFrame:
    emitted: Series = {(name,): co2 for name, co2 in by_technology(found).items()}
    return _tidy(model, emitted, "technology", "co2_mt")


def operation_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    """What components tally, and the efficiencies and full-load hours that follow."""
    values = {(name, quantity): v for (quantity, name), v in _book(outcome, Book.INDICATOR).items()}
    for carrier, unit in _materials(model).items():
        flows = _book(outcome, Book.FLOW).items()
        values |= {(name, f"{carrier}_{unit}"): v for (item, name), v in flows if item == carrier}
    stock = dict(
        zip(model.inventory.names, model.inventory.in_service(outcome.stock.stock[0]), strict=True)
    )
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
    values["electricity", "backup_needed_gw"] = outcome.totals[BACKUP_FOR_PEAK]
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
    return {
        "max_deployment": has_limit & (growth >= 0.99 * limits.most),
        "total": (limits.ceiling > 0) & (stock >= 0.999 * limits.ceiling),
    }


def binding_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    inventory, reached = model.inventory, reached_limits(model, outcome.stock)
    rows = [
        (int(model.years[y]), inventory.names[k], limit)
        for limit, is_reached in reached.items()
        for k, y in zip(*np.nonzero(is_reached & inventory.planned), strict=True)
    ]
    return pd.DataFrame(sorted(rows), columns=["year", "technology", "limit"])


def hourly_table(model: Model, year: int, series: Mapping[Key, Values]) -> pd.DataFrame:
    """Fuels whose balance closes only once a year are left out."""
    columns = {
        f"{item}:{name}": np.round(values, 8) + 0.0
        for (_, item, name), values in sorted(series.items())
        if item not in model.market.fuels
    }
    return pd.DataFrame({"time": hours_of_year(year), **columns})

"""How large each technology can get, so that the search can treat them alike."""

import numpy as np

from remod.components.electricity.power import Demand
from remod.components.framework.constants import GW_PER_TWH
from remod.pathway.inventory import Inventory
from remod.pathway.plans import PlanSpace
from remod.pathway.vintages import Values
from remod.scenario.loading import Scenario

# For technologies with no limit: so many times the mean given demand, in GW or GWh.
UNLIMITED_OVER_DEMAND = 6.0


def stock_scales(scenario: Scenario, inventory: Inventory) -> Values:
    """By technology: the most stock that its limits allow, or a region's likely part of that."""
    limits, legacy = inventory.limits, inventory.legacy
    demand = sum(s["demand"].max() for s in scenario.specs.values() if issubclass(s.kind, Demand))
    growth = np.where(inventory.planned, np.maximum(limits.most, 0), 0).sum(1)
    reach = np.where(inventory.in_sector, np.inf, legacy.max(1) + growth)
    group_total = np.append(inventory.group_totals.max(1), np.inf)[inventory.groups]
    most = np.minimum.reduce([reach, limits.ceiling.max(1), group_total])
    unlimited = np.maximum(UNLIMITED_OVER_DEMAND * GW_PER_TWH * max(demand, 1), 2 * legacy.max(1))
    if (layout := scenario.layout).regions:
        pools, is_planned = inventory.pool_limits, inventory.pooled(inventory.planned) > 0
        reach = inventory.pooled(legacy).max(1) + np.where(is_planned, pools.most, 0).sum(1)
        national = inventory.of_pool(np.minimum(reach, pools.ceiling.max(1)), outside=np.inf)
        part = np.where(np.isfinite(national), national, unlimited) / len(layout.regions) ** 0.5
        most = np.where(
            inventory.pools < 0, most, np.minimum(most, np.maximum(part, legacy.max(1)))
        )
        is_corridor = np.isin(inventory.names, [link.stock for link in layout.links])
        unlimited[is_corridor] /= UNLIMITED_OVER_DEMAND
    scales: Values = np.maximum(np.where(np.isfinite(most), most, unlimited), 1e-6)
    return scales


def tuned_ranges(space: PlanSpace) -> Values:
    """Three rows: the tunable numbers' starts, lows and highs."""
    return np.reshape([(t.start, t.low, t.high) for t in space.tunables.values()], (-1, 3)).T


def addition_scales(scenario: Scenario, inventory: Inventory) -> Values:
    """`[technology, year]`: a large addition."""
    stock, life = stock_scales(scenario, inventory), inventory.alive[:, 0].sum(1).clip(min=1)
    replacement, most = (stock / life)[:, None], inventory.limits.most
    growth = np.where(np.isfinite(most), np.maximum(most, 0), 2 * replacement)
    scales: Values = np.where(
        inventory.in_sector[:, None], replacement, np.minimum(growth + replacement, stock[:, None])
    )
    return scales

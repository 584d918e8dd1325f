"""Why each technology is built or not, and at what price it would be."""

import numpy as np
import pandas as pd

from remod.components.framework.places import NATIONAL
from remod.pathway.inventory import values_of
from remod.problem.lagrangian import Lagrangian
from remod.problem.sizes import stock_scales
from remod.results.explanation import BUILT, FORCED, GIVEN, HELD_BACK, NOT_BUILT
from remod.results.tables import reached_limits
from remod.studies.explanation.worth import DUST, Worth, cost_per_price


def break_even(at: Lagrangian) -> pd.DataFrame:
    """A row for each technology and year."""
    model, inventory, limits = at.model, at.model.inventory, at.model.inventory.limits
    additions, stock = at.stock.additions[0], at.stock.stock[0]
    specs = [model.scenario.placed[name] for name in inventory.names]
    in_sector, is_decided = inventory.in_sector[:, None], inventory.planned.copy()
    is_decided[inventory.backups] = False
    is_built = additions > DUST * stock_scales(model.scenario, inventory)[:, None]
    reached, of_group = reached_limits(model, at.stock), np.ones_like(additions)
    is_full = reached["total"] | (limits.ceiling <= 0)
    for group, total in enumerate(inventory.group_totals):
        members = inventory.groups == group
        if inventory.is_sector[group]:
            of_group[members] = additions[members].sum(0)
        else:
            is_full[members] |= stock[members].sum(0) >= 0.999 * total
    # A unit also counts against the most stock of all later years that it lives to see.
    is_full = np.einsum("kby,ky->kb", inventory.alive > 0, is_full)
    has_floor = (limits.floor > 0) & (stock <= 1.001 * limits.floor)
    pools = inventory.pool_limits
    has_floor |= inventory.of_pool(
        (pools.floor > 0) & (inventory.pooled(stock) <= 1.001 * pools.floor)
    )
    adds_least = (limits.least > 0) & (additions <= 1.01 * limits.least * of_group)
    adds_least |= inventory.of_pool(
        (pools.least > 0) & (inventory.pooled(additions) <= 1.01 * pools.least)
    )
    grows_most = reached["max_deployment"] | ((limits.most == 0) & (in_sector | (stock == 0)))
    upper = {
        "allowed": np.array([[spec.get("allowed") is False] for spec in specs]),
        "max_deployment": grows_most,
        "max_share": is_full
        & np.array([[np.any(s.values.get("max_share", 1) < 1)] for s in specs]),
        "total": is_full,
    }
    lower = {
        "min_deployment": adds_least,
        "min_stock": np.einsum("kby,ky->kb", inventory.alive > 0, has_floor),
    }
    cap, least = (np.select([*each.values()], [*each], "") for each in (upper, lower))
    gain = Worth(at, cap != "", least != "", reached["max_deployment"]).gain
    per_price, years = cost_per_price(model, at.stock), model.scenario.stock_years
    prices = np.array([values_of(s, "purchase_price", years)[-len(model.years) :] for s in specs])
    is_held = is_decided & (cap != "") & (gain > 0)
    is_forced = is_decided & is_built & (least != "") & (gain < 0)
    layout = model.scenario.layout
    names = np.array([*map(layout.split, inventory.names)])
    columns = {
        "year": model.years,
        **(
            {"region": np.where(names[:, 1:] == "", NATIONAL, names[:, 1:])}
            if layout.regions
            else {}
        ),
        "technology": names[:, :1],
        "purchase_price": prices,
        "break_even_price": prices
        + gain / np.where(is_decided & (per_price > 0), per_price, np.nan),
        "unit": [[getattr(spec.kind, "price_unit", "")] for spec in specs],
        "status": np.select(
            [~is_decided, is_held, is_forced, is_built],
            [GIVEN, HELD_BACK, FORCED, BUILT],
            NOT_BUILT,
        ),
        "limit": np.select([is_held | (cap == "allowed"), is_forced], [cap, least], ""),
        "limit_cost_bn_eur": np.where(is_held | is_forced, np.abs(gain), np.nan),
        "addition": additions * is_built,
        "addition_unit": np.array(inventory.units)[:, None],
    }
    table = {name: np.broadcast_to(x, gain.shape).T.ravel() for name, x in columns.items()}
    return pd.DataFrame(table).round(6)

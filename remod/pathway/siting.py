"""A first guess at where a plan builds, and at its corridors, for a search to start from."""

import numpy as np

from remod.components.corridors import DIRECTIONS, SENT
from remod.components.framework.books import Book, Key
from remod.pathway.inventory import UNLIMITED_GW, Inventory
from remod.pathway.model import Model
from remod.pathway.vintages import Values
from remod.profiles import HOURS_PER_YEAR

# Each passes on a good part of what still does not fit.
ROUNDS = 20
# A first guess, of a corridor's mean flow over its capacity.
CORRIDOR_USE = 0.5


def within_potentials(inventory: Inventory, wishes: Values) -> Values:
    """Regions with room add what the others cannot, so that national sums stay as wished."""
    added = inventory.fill(wishes[None]).additions[0]
    national = inventory.pooled(np.where(np.isnan(wishes), added, wishes))
    for _ in range(ROUNDS):
        sums = inventory.pooled(added)
        factor = np.divide(national, sums, out=np.ones_like(sums), where=sums > 1e-9)
        wishes = wishes * inventory.of_pool(factor.clip(min=1), outside=1.0)
        added = inventory.fill(wishes[None]).additions[0]
    return wishes


def with_corridors(model: Model, wishes: Values, tuned: Values) -> Values:
    """Those that the plan leaves out are sized by what they would carry at their largest."""
    inventory, years = model.inventory, len(model.years)
    rows = {inventory.names.index(link.stock): link for link in model.scenario.layout.links}
    rows = {k: x for k, x in rows.items() if np.isnan(wishes[k]).all() and not inventory.given[k]}
    if not rows:
        return wishes
    wishes = wishes.copy()
    wishes[[*rows]] = UNLIMITED_GW
    totals = model.simulate(model.plan(np.append(wishes, tuned)), model.climate.sequence()).totals
    for k, link in rows.items():
        gwh = sum(totals[Key(Book.INDICATOR, SENT.format(way), link.name)] for way in DIRECTIONS)
        lacking = gwh / HOURS_PER_YEAR / CORRIDOR_USE - link.existing[-years:]
        wishes[k] = np.diff(np.maximum.accumulate(lacking.clip(min=0)), prepend=0)
    return wishes

"""What one more unit of a technology would save, by its year of building.

Arrays are discounted billion EUR per unit of stock. A `rent` is what a unit earns in one year.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from remod.components.framework.technology import Sector, Technology
from remod.pathway.costs import build_fixed_costs
from remod.pathway.inventory import Stock
from remod.pathway.model import Model
from remod.pathway.vintages import Values
from remod.problem.lagrangian import PROBE, Lagrangian, Mask
from remod.problem.sizes import stock_scales

# This share of a technology's scale counts as none.
DUST = 1e-5
# In its own unit, for one that its limits rule out, and that therefore has no scale.
_NOMINAL_SCALE = 50.0
# A store and its power, both absent, are tried in these proportions of their scales.
_POWER_PER_ENERGY = 3.0 ** np.arange(-6, 4)


def cost_per_price(model: Model, stock: Stock) -> Values:
    """`[technology, year]`: what a purchase price higher by 1 adds to the cost of a unit."""

    def at_price(price: float) -> Values:
        specs = dict(model.scenario.specs)
        for name, spec in specs.items():
            own: dict[str, Any] = {"reference": None} if issubclass(spec.kind, Sector) else {}
            own |= {"purchase_price": price} if issubclass(spec.kind, Technology) else {}
            specs[name] = replace(spec, values={**spec.values, **own})
        costs = build_fixed_costs(replace(model.scenario, specs=specs), model.inventory)
        present = costs.discounted(model.inventory, model.periods.yearly_discount)
        return present.per_addition(stock.stock[0])

    return at_price(1.0) - at_price(0.0)


def _rent(alive: Values, net: Values, weights: Callable[[int, Values], Values]) -> Values:
    """The rent by year at which the marginal technology just pays, from the last year back.

    `net[technology, year built]` is its gain without that rent. `weights` says for a year, given
    each one's gain with the later rents, how far each is marginal; if none is, the rent is zero.
    """
    rent = np.zeros(alive.shape[-1])
    for year in reversed(range(len(rent))):
        gain = net[:, year] + alive[:, year] @ rent
        if (weight := weights(year, gain)).any():
            rent[year] = -np.average(gain, weights=weight)
    return rent


class Worth:
    """`gain[technology, year]` is what one more unit saves beyond its cost."""

    def __init__(self, at: Lagrangian, is_capped: Mask, is_forced: Mask, grows_most: Mask) -> None:
        """The masks say where a plan's additions are at a limit, at their least, and at the limit
        of growth."""
        self._at, self._inventory = at, at.model.inventory
        inventory, self._additions, self._stock = self._inventory, *(x[0] for x in at.stock[:2])
        scales = stock_scales(at.model.scenario, inventory)
        self._scales = np.where(scales > DUST, scales, _NOMINAL_SCALE)
        costs = at.model.costs.discounted(inventory, at.model.periods.yearly_discount)
        self._cost = costs.per_addition(self._stock)
        rents, of_pairs = self._rents_of_operation()
        rents[costs.drivers] -= (costs.per_driver * self._additions).sum(1)
        self._charge_followers(rents)
        self.gain = np.einsum("kby,ky->kb", inventory.alive, rents) - self._cost
        for k, joint in of_pairs.items():
            choices = np.where(np.isnan(joint), rents[k], joint) @ inventory.alive[k].T
            self.gain[k] = np.maximum(self.gain[k], choices.max(0) - self._cost[k])
        for group in np.flatnonzero(inventory.is_sector):
            self._displace(inventory.groups == group, is_capped, is_forced)
        # What retires may be replaced beyond the limit on growth.
        retires = -np.diff(inventory.alive, axis=2, prepend=0).clip(max=0)
        for year in reversed(range(len(inventory.years))):
            room = np.where(grows_most & ~inventory.in_sector[:, None], self.gain.clip(min=0), 0)
            self.gain[:, year] += (retires[:, year] * room).sum(1)

    def _rents_of_operation(self) -> tuple[Values, dict[int, Values]]:
        """Of each technology; and of each part of a pair, `[proportion, year]` net of the other's
        cost, where both are absent."""
        at, names, probe = self._at, self._inventory.names, PROBE * self._scales
        # Less than a probe of one part would be too little for a probe of the other.
        is_absent, specs = self._stock < probe[:, None], at.model.scenario.placed
        stores = [(k, specs[name].get("power")) for k, name in enumerate(names)]
        pairs = [(k, names.index(power)) for k, power in stores if power in names]
        pairs = [pair for pair in pairs if is_absent[[*pair]].all(0).any()]
        lanes = [{k: size} for k, size in enumerate(probe)]
        for (store, power), ratio in product(pairs, _POWER_PER_ENERGY):
            lanes.append({store: probe[store] / min(ratio, 1), power: probe[power] * max(ratio, 1)})
        changes = np.zeros((*at.inputs.shape, len(lanes)), "f4")
        for lane, sizes in enumerate(lanes):
            for k, size in sizes.items():
                changes[:, at.evaluator.planned_rows[k], lane] = size
        saved = -at.by_year(at.rises(changes, are_new=True)[0])
        joint: dict[int, list[Values]] = {}
        for sizes, of_both in zip(lanes[len(names) :], saved[len(names) :], strict=True):
            for k, other in (list(sizes), list(sizes)[::-1]):
                rent = (of_both - sizes[other] * self._yearly_cost(other)) / sizes[k]
                joint.setdefault(k, []).append(np.where(is_absent[[*sizes]].all(0), rent, np.nan))
        return saved[: len(names)] / probe[:, None], {k: np.array(x) for k, x in joint.items()}

    def _yearly_cost(self, k: int, is_needed: Mask | None = None) -> Values:
        needed: Any = np.ones(self._cost.shape[1]) if is_needed is None else is_needed
        return _rent(self._inventory.alive[[k]], -self._cost[[k]], lambda y, _: needed[[y]])

    def _charge_followers(self, rents: Values) -> None:
        """A leader pays for grids and stations in the years in which none are to spare."""
        followers, leaders = self._inventory.followed.T
        for follower in np.unique(followers):
            own = followers == follower
            weights = self._inventory.follow_weights[own]
            spare = self._stock[follower] - (weights * self._stock[leaders[own]]).sum(0)
            is_needed = spare <= DUST * self._stock[follower].max(initial=1)
            cost = self._yearly_cost(follower, is_needed) - is_needed * rents[follower]
            rents[leaders[own]] -= weights * cost

    def _displace(self, members: Mask, is_capped: Mask, is_forced: Mask) -> None:
        """In a sector, one more of a technology is one less of those that no limit holds."""
        alive, additions = self._inventory.alive[members], self._additions[members]
        is_chosen = (additions > DUST * self._scales[members, None]) & ~is_forced[members]

        def marginal(year: int, gain: Values) -> Values:
            is_free = is_chosen[:, year] & ~is_capped[members, year]
            if is_free.any() or not is_chosen[:, year].any():
                return np.asarray(additions[:, year] * (is_free if is_free.any() else 1))
            return np.asarray(gain == gain[is_chosen[:, year]].min(), float)

        self.gain[members] += alive @ _rent(alive, self.gain[members], marginal)

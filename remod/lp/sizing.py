"""Which stocks the programme chooses, within which bounds, and at what yearly cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from remod.components.framework.places import NATIONAL, at
from remod.lp.parts import Size
from remod.lp.reference import Simulation
from remod.pathway.inventory import Bounds
from remod.pathway.vintages import Values
from remod.scenario.lp_settings import ONE_NODE

THOUSANDS_PER_MILLION = 1000.0


@dataclass(frozen=True, eq=False)
class Sizing:
    """Of one plan, whose stocks `chosen` names. `earlier` holds the solved sizes of the years
    before, whose additions are still there."""

    simulation: Simulation
    term: str
    chosen: set[str]
    earlier: Mapping[int, Sequence[Size]]
    zone: str
    # Those made so far, by the stock's position.
    sizes: dict[int, list[Size]] = field(default_factory=dict)

    @cached_property
    def planned_stock(self) -> Values:
        """By stock, what there is before the programme chooses."""
        stock = self.simulation.outcome.stock.stock[0, :, self.simulation.position]
        return self.simulation.model.inventory.in_service(stock) * self.kept

    @cached_property
    def planned_costs(self) -> Values:
        """`[capital or upkeep, technology]` of that."""
        model, stock = self.simulation.model, self.simulation.outcome.stock
        costs = model.costs.by_year(model.inventory, stock.additions[0], stock.stock[0])
        return costs[..., self.simulation.position] * self.kept * THOUSANDS_PER_MILLION

    @cached_property
    def kept(self) -> Values:
        """A long-term run drops what it sizes, with the infrastructure that follows it."""
        inventory, position = self.simulation.model.inventory, self.simulation.position
        kept = np.array(
            [self.term != "long" or n not in self.chosen for n in inventory.names], float
        )
        kept[inventory.successions[:, 0]] = kept[inventory.successions[:, 1]]
        needs = self.followers() * self.simulation.outcome.stock.stock[0, :, position]
        dropped = needs @ (1 - kept) / np.maximum(needs.sum(axis=1), 1e-12)
        share: Values = kept - dropped
        return share

    def followers(self) -> Values:
        """`[follower, leader]`: the stock that one unit of the leader needs."""
        inventory = self.simulation.model.inventory
        weights = np.zeros((len(inventory.names),) * 2)
        weights[tuple(inventory.followed.T)] = inventory.follow_weights[:, self.simulation.position]
        return weights

    def bounds(self, name: str) -> tuple[float, float]:
        """Of a stock, at all buses together."""
        inventory, position = self.simulation.model.inventory, self.simulation.position
        technology, place = self.simulation.model.scenario.layout.split(name)
        k, everywhere = inventory.names.index(name), None if self.zone == ONE_NODE else self.zone
        existing = self.planned_stock[k] + sum(
            stock for _, stock in self._carried(technology, place or everywhere, k, position)
        )
        return self._within(inventory.limits, k, inventory.legacy[k, 0], existing)

    def national_bounds(self, pool: int, sizes: Sequence[Size]) -> tuple[float, float]:
        """Of a sited technology, in all regions together."""
        inventory = self.simulation.model.inventory
        first, existing = inventory.pooled(inventory.legacy)[pool, 0], [s.existing for s in sizes]
        low, high = self._within(inventory.pool_limits, pool, first, sum(existing))
        return min(low, sum(s.high for s in sizes)), max(high, sum(s.low for s in sizes))

    def _within(self, limits: Bounds, k: int, first: float, existing: float) -> tuple[float, float]:
        """Deployment limits add up over the years."""
        position = self.simulation.position
        reach = first + np.maximum(limits.most[k, : position + 1], 0).sum()
        if limits.most[k, position] == -np.inf:
            reach = 0.0
        high = max(min(limits.ceiling[k, position], reach), existing)
        return min(limits.floor[k, position], high), high

    def _carried(self, name: str, place: str | None, k: int, now: int) -> list[tuple[Size, float]]:
        alive, year = self.simulation.model.inventory.alive[k], self.simulation.year
        return [
            (size, size.added * alive[now - (year - built), now])
            for built, sizes in self.earlier.items()
            for size in sizes
            if size.technology == name and place in (None, size.place)
        ]

    def size(self, technology: str, place: str, share: float, may_build: bool) -> Size:
        model, position = self.simulation.model, self.simulation.position
        is_sited = model.scenario.layout.regions and place != NATIONAL
        name = at(technology, place) if is_sited else technology
        k = model.inventory.names.index(name)
        existing, committed = self.planned_stock[k] * share, self.planned_costs[:, k] * share
        for built, stock in self._carried(technology, place, k, position):
            existing += stock
            committed += stock * np.array([built.capital + built.infrastructure, built.upkeep])
        size = Size(technology, place, existing, existing, existing, committed=tuple(committed))
        if self.term != "short" and name in self.chosen:
            drivers = self.simulation.outcome.stock.stock[0, model.costs.drivers, position]
            per_driver = np.einsum("cdk,d->ck", model.costs.per_driver[..., position], drivers)
            unit = (model.costs.base[..., position] + per_driver) * THOUSANDS_PER_MILLION
            size.capital, size.upkeep = unit[:, k]
            size.infrastructure = unit.sum(axis=0) @ self.followers()[:, k]
            low, high = self.bounds(name)
            size.high = high if may_build else existing
            size.low = min(low * share, size.high)
        size.stock = size.low
        self.sizes.setdefault(k, []).append(size)
        return size

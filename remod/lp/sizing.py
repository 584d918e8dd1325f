"""Which stocks the programme chooses, within which bounds, and at what yearly cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from remod.lp.parts import Size
from remod.lp.reference import Reference
from remod.pathway.vintages import Values
from remod.scenario.lp_settings import ONE_NODE

THOUSANDS_PER_MILLION = 1000.0


@dataclass(frozen=True)
class Sizing:
    """`earlier` holds the solved sizes of the years before, whose additions are still there."""

    reference: Reference
    term: str
    chosen: set[str]
    earlier: Mapping[int, Sequence[Size]]
    region: str

    def planned_stock(self) -> Values:
        """By technology, what there is before the programme chooses."""
        stock = self.reference.outcome.stock.stock[0, :, self.reference.position]
        return self.reference.model.inventory.in_service(stock) * self._kept()

    def planned_costs(self) -> Values:
        """`[capital or upkeep, technology]` of that."""
        model, stock = self.reference.model, self.reference.outcome.stock
        costs = model.costs.by_year(model.inventory, stock.additions[0], stock.stock[0])
        return costs[..., self.reference.position] * self._kept() * THOUSANDS_PER_MILLION

    def _kept(self) -> Values:
        """A long-term run drops what it sizes, with the infrastructure that follows it."""
        inventory, position = self.reference.model.inventory, self.reference.position
        kept = np.array(
            [self.term != "long" or n not in self.chosen for n in inventory.names], float
        )
        kept[inventory.successions[:, 0]] = kept[inventory.successions[:, 1]]
        needs = self.followers() * self.reference.outcome.stock.stock[0, :, position]
        dropped = needs @ (1 - kept) / np.maximum(needs.sum(axis=1), 1e-12)
        share: Values = kept - dropped
        return share

    def followers(self) -> Values:
        """`[follower, leader]`: the stock that one unit of the leader needs."""
        inventory = self.reference.model.inventory
        weights = np.zeros((len(inventory.names),) * 2)
        weights[tuple(inventory.followed.T)] = inventory.follow_weights[:, self.reference.position]
        return weights

    def bounds(self, name: str) -> tuple[float, float]:
        """Of the stock in all places together; deployment limits add up over the years."""
        inventory, position = self.reference.model.inventory, self.reference.position
        k, limits = inventory.names.index(name), inventory.limits
        reach = inventory.legacy[k, 0] + np.maximum(limits.most[k, : position + 1], 0).sum()
        if limits.most[k, position] == -np.inf:
            reach = 0.0
        everywhere = None if self.region == ONE_NODE else self.region
        existing = self.planned_stock()[k] + sum(
            stock for _, stock in self._carried(name, everywhere, k, position)
        )
        high = max(min(limits.ceiling[k, position], reach), existing)
        return min(limits.floor[k, position], high), high

    def _carried(self, name: str, place: str | None, k: int, now: int) -> list[tuple[Size, float]]:
        alive, year = self.reference.model.inventory.alive[k], self.reference.year
        return [
            (size, size.added * alive[now - (year - built), now])
            for built, sizes in self.earlier.items()
            for size in sizes
            if size.technology == name and place in (None, size.place)
        ]

    def size(self, name: str, place: str, share: float, may_build: bool) -> Size:
        model, position = self.reference.model, self.reference.position
        k = model.inventory.names.index(name)
        existing, committed = self.planned_stock()[k] * share, self.planned_costs()[:, k] * share
        for built, stock in self._carried(name, place, k, position):
            existing += stock
            committed += stock * np.array([built.capital + built.infrastructure, built.upkeep])
        size = Size(name, place, existing, existing, existing, committed=tuple(committed))
        if self.term != "short" and name in self.chosen:
            drivers = self.reference.outcome.stock.stock[0, model.costs.drivers, position]
            per_driver = np.einsum("cdk,d->ck", model.costs.per_driver[..., position], drivers)
            unit = (model.costs.base[..., position] + per_driver) * THOUSANDS_PER_MILLION
            size.capital, size.upkeep = unit[:, k]
            size.infrastructure = unit.sum(axis=0) @ self.followers()[:, k]
            low, high = self.bounds(name)
            size.high = high if may_build else existing
            size.low = min(low * share, size.high)
        size.stock = size.low
        return size

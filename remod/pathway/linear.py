"""The pathway as a linear programme near one plan.

Stock is linear in additions, and fuels, CO2 and the back-up are linear in a year's totals. Only
the totals are approximate: they follow their slopes with each technology's stock in that year.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from remod.operation.year import Key
from remod.optimizer.programme import Programme, Term
from remod.pathway.assessment import (
    POTENTIAL_MARGIN_TWH,
    Totals,
    assess,
    hourly_breaches,
    summary,
)
from remod.pathway.evaluator import Horizon
from remod.pathway.inventory import Indices, Inventory, Stock
from remod.pathway.vintages import Values


class PathwayProgramme(Programme):
    """Columns for additions and stock, with the rows that make them a valid plan."""

    def __init__(
        self, inventory: Inventory, plan: Stock, free: NDArray[np.bool_], horizon: Horizon
    ) -> None:
        super().__init__()
        self.inventory, self.horizon = inventory, horizon
        limits, in_sector = inventory.limits, inventory.in_sector[:, None]
        additions, stock = plan.additions[0], plan.stock[0].copy()
        topped_up = inventory.is_follower[:, None] & np.ones_like(free)
        if (backup := inventory.backup) is not None:
            topped_up[backup] = True
        is_built = ~inventory.given
        stock[is_built] = (inventory.legacy + np.einsum("kb,kby->ky", additions, inventory.alive))[
            is_built
        ]
        # Beyond the years seen, additions only keep the rows below satisfiable.
        is_open = topped_up | (inventory.planned & (horizon.discount == 0))
        least = np.minimum(np.where(in_sector, 0, limits.least), additions)
        self.additions = self.columns(
            additions,
            np.where(free, least, np.where(is_open, 0, additions)),
            np.where((free | is_open) & (topped_up | (limits.most > -np.inf)), np.inf, additions),
            cost=horizon.costs.per_addition(stock),
        )
        through_size = np.zeros_like(stock)
        through_size[horizon.costs.drivers] = (horizon.costs.per_driver * additions).sum(1)
        self.stock = self.columns(
            stock,
            np.minimum(np.where(free, limits.floor, 0), stock),
            np.maximum(np.where(free, limits.ceiling, np.inf), stock),
            cost=through_size,
        )
        self._link_stock()
        self._limit_growth(free, stock)
        self._fill_groups(free, additions, stock)
        self._prefer_steady(free, additions)
        for follower in np.unique(inventory.followed[:, 0]):
            pairs = inventory.followed[:, 0] == follower
            leaders = self.stock[inventory.followed[pairs, 1]]
            terms: list[Term] = [
                (self.stock[follower], 1),
                (leaders, -inventory.follow_weights[pairs]),
            ]
            self.rows(len(inventory.years), terms, low=0)

    def _link_stock(self) -> None:
        """As differences from year to year, which leaves few entries."""
        shape, alive = self.stock.shape, self.inventory.alive
        change = np.diff(alive, axis=2, prepend=0).transpose(1, 0, 2)
        before = np.roll(self.stock, 1, axis=1), -1.0 * (np.arange(shape[1]) > 0)
        terms = [(self.stock, 1), before, (self.additions.T[:, :, None], -change)]
        self.rows_as_now(shape, terms)

    def _limit_growth(self, free: NDArray[np.bool_], stock: Values) -> None:
        inventory = self.inventory
        most = inventory.limits.most
        k, y = np.nonzero(free & ~inventory.in_sector[:, None] & np.isfinite(most))
        before = np.where(y > 0, stock[k, y - 1], inventory.legacy[k, 0])
        room = np.maximum(most[k, y] - (stock[k, y] - before), 0)
        terms = [(self.stock[k, y], 1), (self.stock[k, y - 1], -1.0 * (y > 0))]
        self.rows_as_now(len(k), terms, below=np.inf, above=room)

    def _prefer_steady(self, free: NDArray[np.bool_], additions: Values) -> None:
        """Otherwise plans build just before each year of poor weather, and pause in between."""
        cost = self.horizon.cost_of_change
        k, y = np.nonzero((cost > 0) & (free | np.roll(free, 1, axis=1)))
        change = additions[k, y] - additions[k, y - 1]
        up, down = self.columns(np.maximum([change, -change], 0), 0, np.inf, cost=cost[k, y])
        terms = [(self.additions[k, y], 1), (self.additions[k, y - 1], -1), (up, -1), (down, 1)]
        self.rows(len(k), terms, low=0, high=0)

    def _fill_groups(self, free: NDArray[np.bool_], additions: Values, stock: Values) -> None:
        inventory, limits = self.inventory, self.inventory.limits
        for group, total in enumerate(inventory.group_totals):
            members = np.flatnonzero(inventory.groups == group)
            terms: list[Term] = [(self.stock[members], 1)]
            if not inventory.is_sector[group]:
                self.rows(len(total), terms, high=np.maximum(total, stock[members].sum(0)))
                continue
            self.rows_as_now(len(total), terms)
            for shares, sign in ((limits.most, 1), (limits.least, -1)):
                binds = (shares < 1) if sign > 0 else (shares > 0)
                m, y = np.nonzero((free & binds)[members])
                own, share = members[m], shares[members[m], y]
                now = sign * (additions[own, y] - share * additions[members][:, y].sum(0))
                terms = [
                    (self.additions[own, y], sign),
                    (self.additions[members][:, y], -sign * share),
                ]
                self.rows(len(y), terms, high=np.maximum(now, 0))

    def operation(
        self, moving: Indices, levels: list[Key], totals: Totals, slopes: Totals
    ) -> tuple[Indices, Indices]:
        """Add fuels, CO2, shortages and the back-up. Returns the rows of CO2 limit and budget.

        `moving[variable, year]` are columns, and `levels` the states that link the years. `totals`
        are `[weather, year]`, and `slopes` `[variable or level, weather, year]`.
        """
        market, discount = self.horizon.market, self.horizon.discount
        found, seen = assess(totals, market), discount > 0
        shape = found.co2.shape
        weight, is_later = discount / shape[0], np.arange(shape[1]) > 0
        # By how much each year opens higher than now, in TWh.
        reach = np.where(is_later, np.inf, 0)
        opening = self.columns(np.zeros((len(levels), *shape)), -reach, reach)
        columns = np.concatenate([np.repeat(moving[:, None], shape[0], axis=1), opening])
        per_column = np.append(np.ones(len(moving)), np.full(len(levels), 1000))[:, None, None]
        slopes = {key: slope * per_column for key, slope in slopes.items()}
        for key, own in zip(levels, opening, strict=True):
            closing = (columns[..., :-1], slopes[key][..., :-1] / 1000)
            self.rows_as_now((shape[0], shape[1] - 1), [closing, (own[:, 1:], -1)])

        def at_most(value: Values, slope: Values, terms: list[Any]) -> Indices:
            """value + slope x change + terms <= 0, in the years seen."""
            base = value - (slope * self.values(columns)).sum(0)
            return self.rows(shape, [(columns, slope), *terms], high=np.where(seen, -base, np.inf))

        def excess(price: float, size: tuple[int, ...] = shape[1:]) -> Indices:
            return self.columns(np.zeros(size), 0, np.inf, violation=price * discount)

        self.add_cost(columns, summary(slopes, "cost") / 1000 * weight)
        has_substitute = market.substitute[:, None] >= 0
        bought = self.columns(
            found.bought,
            0,
            np.where(has_substitute, market.potential, np.inf),
            cost=market.price * weight,
        )
        passed = self.columns(found.passed, 0, np.where(has_substitute, np.inf, 0))
        for f, fuel in enumerate(market.fuels):
            taken_over = passed[:, market.substitute == f].transpose(1, 0, 2)
            terms = [(bought[:, f], -1), (passed[:, f], -1), (taken_over, 1)]
            use, slope = (summary(x, "net_use", fuel) / 1000 for x in (totals, slopes))
            at_most(use, slope, terms)
            if market.substitute[f] < 0 and np.isfinite(market.potential[f]).any():
                limit = np.maximum(market.potential[f] - POTENTIAL_MARGIN_TWH, 0)
                self.rows(shape, [(bought[:, f], 1), (excess(1), -1)], high=limit)
        for breach, change in zip(hourly_breaches(totals), hourly_breaches(slopes), strict=True):
            at_most(breach.excess, change.excess, [(excess(breach.weight), -1)])
        if (backup := self.inventory.backup) is not None:
            for need in ("backup_for_margin", "backup_for_peak"):
                at_most(summary(totals, need), summary(slopes, need), [(self.stock[backup], -1)])

        co2 = self.columns(found.co2, -np.inf, np.inf, cost=market.co2_price * weight)
        burnt = (bought.transpose(1, 0, 2), market.emission_factor[:, None])
        direct, slope = (summary(x, "co2") / 1000 for x in (totals, slopes))
        at_most(direct, slope, [burnt, (co2, -1)])
        cases = 1 if self.horizon.co2_in_mean else shape[0]
        emitted, share = co2.reshape(-1, cases, shape[1]), cases / shape[0]
        limit = self.rows(
            (cases, shape[1]), [(emitted, share), (excess(1), -1)], high=market.co2_limit
        )
        over = self.columns(np.zeros(1), 0, np.inf, violation=discount[seen][-1])
        summed = (emitted.transpose(0, 2, 1), share)
        return limit, self.rows(cases, [summed, (over, -1)], high=market.co2_budget)

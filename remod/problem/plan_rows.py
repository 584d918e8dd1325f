"""A valid plan as a linear programme: stock is linear in additions."""

import numpy as np
from numpy.typing import NDArray

from remod.optimizer.programme import Programme, Term
from remod.pathway.inventory import Stock
from remod.pathway.vintages import Values
from remod.problem.horizon import Horizon


class PlanProgramme(Programme):
    """Columns for additions and stock, with the rows that make them a valid plan."""

    def __init__(self, horizon: Horizon, plan: Stock, free: NDArray[np.bool_]) -> None:
        super().__init__()
        self.horizon, self.inventory, inventory = horizon, horizon.inventory, horizon.inventory
        limits, in_sector = inventory.limits, inventory.in_sector[:, None]
        additions, stock = plan.additions[0], plan.stock[0].copy()
        topped_up = inventory.is_follower[:, None] & np.ones_like(free)
        topped_up[inventory.backups] = True
        is_built = ~inventory.given
        stock[is_built] = (inventory.legacy + np.einsum("kb,kby->ky", additions, inventory.alive))[
            is_built
        ]
        # Beyond the years seen, additions only keep the rows below satisfiable.
        is_open = topped_up | (inventory.planned & ~horizon.seen)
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
        self._limit_pools(free, additions, stock)
        self._prefer_steady(free, additions)
        for follower in np.unique(inventory.followed[:, 0]):
            pairs = inventory.followed[:, 0] == follower
            leaders = self.stock[inventory.followed[pairs, 1]]
            terms: list[Term] = [
                (self.stock[follower], 1),
                (leaders, -inventory.follow_weights[pairs]),
            ]
            self.rows(len(inventory.years), terms, low=0)
        successors, hosts = inventory.successions.T
        for host in np.unique(hosts):
            terms = [(self.stock[successors[hosts == host]], 1), (self.stock[host], -1)]
            self.rows(len(inventory.years), terms, high=0)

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

    def _limit_pools(self, free: NDArray[np.bool_], additions: Values, stock: Values) -> None:
        """A sited technology's national limits, as far as the plan keeps them now."""
        inventory, limits = self.inventory, self.inventory.pool_limits
        added, held = inventory.pooled(additions), inventory.pooled(stock)
        growth = np.diff(held, prepend=inventory.pooled(inventory.legacy)[:, :1])
        for pool, is_free in enumerate(inventory.pooled(free) > 0):
            own, ones = inventory.pools == pool, np.ones(len(is_free))
            before, inf = (
                (np.roll(self.stock[own], 1, axis=1), np.append(0, -ones[1:])),
                np.inf * ones,
            )
            over_floor = np.where(limits.floor[pool] > 0, held[pool] - limits.floor[pool], inf)
            over_least = np.where(limits.least[pool] > 0, added[pool] - limits.least[pool], inf)
            for terms, below, above in (
                ([(self.stock[own], ones)], over_floor, limits.ceiling[pool] - held[pool]),
                ([(self.stock[own], ones), before], inf, limits.most[pool] - growth[pool]),
                ([(self.additions[own], ones)], over_least, inf),
            ):
                y = np.flatnonzero(is_free & np.isfinite(np.minimum(below, above)))
                in_years = [(c[:, y], x[y]) for c, x in terms]
                self.rows_as_now(len(y), in_years, below[y].clip(min=0), above[y].clip(min=0))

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

"""The pathway as a linear programme near one plan.

Stock is linear in additions, and fuels, CO2 and the back-up are linear in a year's totals. Only
the totals are approximate: they follow their slopes with each technology's stock in that year.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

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

# An earlier tangent counts where it misses by this share of the change since, and beyond rounding.
LEAST_BEND, ROUNDING = 0.01, 1e-4


class Tangents(NamedTuple):
    """At the present plan, then at those before it.

    Variables are stocks, tunables, and the opening levels of seasonal stores in TWh.
    """

    point: Values  # [variable, plan, weather, year]
    totals: Totals  # [plan, weather, year]
    slopes: Totals  # [variable, plan, weather, year]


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
        self, moving: Indices, levels: list[Key], tangents: Tangents
    ) -> tuple[Indices, Indices]:
        """Add fuels, CO2, shortages and the back-up. Returns the rows of CO2 limit and budget.

        `moving[variable, year]` are columns, and `levels` the states that link the years.
        """
        market, discount = self.horizon.market, self.horizon.discount
        point, way = tangents.point[:, 0], tangents.point[:, :1] - tangents.point
        totals = {key: value[0] for key, value in tangents.totals.items()}
        slopes = {key: slope[:, 0] for key, slope in tangents.slopes.items()}
        found, seen = assess(totals, market), discount > 0
        shape = found.co2.shape
        weight, reach = discount / shape[0], np.where(np.arange(shape[1]) > 0, np.inf, 0)
        level = point[len(moving) :]
        opening = self.columns(level, level - reach, level + reach)
        columns = np.concatenate([np.repeat(moving[:, None], shape[0], axis=1), opening])
        for key, own in zip(levels, opening, strict=True):
            closing = (columns[..., :-1], slopes[key][..., :-1] / 1000)
            self.rows_as_now((shape[0], shape[1] - 1), [closing, (own[:, 1:], -1)])

        def at_most(of: Callable[[Totals], Values], terms: list[Term]) -> None:
            """of(totals) + slope x change + terms <= 0, in the years seen.

            An earlier tangent that passes below the present value shows a bend that the present
            one cannot, and keeps the steps from going to and fro across it.
            """
            value, slope = of(tangents.totals), of(tangents.slopes)
            gap = value[0] - value - (slope * way).sum(0)
            counts = gap > LEAST_BEND * np.abs(slope[:, :1] * way).sum(0) + ROUNDING
            counts[0] = True
            bound = (slope * point[:, None]).sum(0) - value[0] + gap
            self.rows_where(counts & seen, [(columns[:, None], slope), *terms], high=bound)

        def thousandths(name: str, item: str = "") -> Callable[[Totals], Values]:
            return lambda results: summary(results, name, item) / 1000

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
            taken_over = passed[:, market.substitute == f].transpose(1, 0, 2)[:, None]
            terms: list[Term] = [(bought[:, f], -1), (passed[:, f], -1), (taken_over, 1)]
            at_most(thousandths("net_use", fuel), terms)
            if market.substitute[f] < 0 and np.isfinite(market.potential[f]).any():
                limit = np.maximum(market.potential[f] - POTENTIAL_MARGIN_TWH, 0)
                self.rows(shape, [(bought[:, f], 1), (excess(1), -1)], high=limit)
        for number, breach in enumerate(hourly_breaches(totals)):
            at_most(partial(_excess, number), [(excess(breach.weight), -1)])
        if (backup := self.inventory.backup) is not None:
            for need in ("backup_for_margin", "backup_for_peak"):
                at_most(partial(summary, name=need), [(self.stock[backup], -1)])

        co2 = self.columns(found.co2, -np.inf, np.inf, cost=market.co2_price * weight)
        burnt = (bought.transpose(1, 0, 2)[:, None], market.emission_factor[:, None, None])
        at_most(thousandths("co2"), [burnt, (co2, -1)])
        cases = 1 if self.horizon.co2_in_mean else shape[0]
        emitted, share = co2.reshape(-1, cases, shape[1]), cases / shape[0]
        limit = self.rows(
            (cases, shape[1]), [(emitted, share), (excess(1), -1)], high=market.co2_limit
        )
        over = self.columns(np.zeros(1), 0, np.inf, violation=discount[seen][-1])
        summed = (emitted.transpose(0, 2, 1), share)
        return limit, self.rows(cases, [summed, (over, -1)], high=market.co2_budget)


def _excess(number: int, totals: Totals) -> Values:
    return hourly_breaches(totals)[number].excess

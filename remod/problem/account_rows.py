"""The yearly accounts as rows of a linear programme near one plan.

They are exact in a year's totals. Only the totals are approximate: they follow their slopes with
each technology's stock in that year. The periods of a tail count as years with the last stock.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.books import Book, Key
from remod.components.framework.constants import GWH_PER_TWH, MILLIONS_PER_BILLION
from remod.optimizer.programme import Term
from remod.pathway.accounts import (
    UNSERVED,
    Assessment,
    Limit,
    Terms,
    Totals,
    add_up,
    state_accounts,
)
from remod.pathway.inventory import Indices, Stock
from remod.pathway.vintages import Values
from remod.problem.horizon import Horizon
from remod.problem.plan_rows import PlanProgramme

# An earlier tangent counts where it misses by this share of the change since, and beyond rounding.
LEAST_BEND, ROUNDING = 0.01, 1e-4


class Tangents(NamedTuple):
    """At the present plan, then at those before it.

    Variables are stocks, tunables, and the opening levels of seasonal stores in TWh.
    """

    point: Values  # [variable, plan, weather, year]
    totals: Totals  # [plan, weather, year]
    slopes: Totals  # [variable, plan, weather, year]


class _Bound(NamedTuple):
    """Rows `[tangent, weather, year]` that hold a sum of figures down; -1 where there is none."""

    terms: Terms
    rows: Indices
    counts: Values | None = None  # as a limit's


class PathwayProgramme(PlanProgramme):
    """With a column for each line of the accounts, in each weather and year."""

    def __init__(self, horizon: Horizon, plan: Stock, free: NDArray[np.bool_]) -> None:
        super().__init__(horizon, plan, free)
        # For each set of weather, its shape and the rows that are no mere book-keeping.
        self._bounds: list[tuple[tuple[int, ...], list[_Bound]]] = []

    def figure_prices(self, duals: Values) -> list[Totals]:
        """For each set of weather, what one more of a figure `[tangent, weather, year]` costs
        through the limits, the back-up and the next year's levels, in discounted billion EUR."""
        found, duals = list[Totals](), np.append(duals, 0)
        for shape, bounds in self._bounds:
            prices: dict[Key, Values] = defaultdict(partial(np.zeros, shape))
            for terms, rows, counts in bounds:
                price = -duals[rows] if counts is None else -duals[rows] @ counts.T
                for key, factor in terms.items():
                    prices[key][: len(rows)] += factor * price
            found.append(dict(prices))
        return found

    def operation(
        self, moving: Indices, levels: Sequence[Key], tangents: Tangents
    ) -> Callable[[Values], Values]:
        """Add the yearly accounts. Returns what makes EUR per tonne of CO2 of the rows' duals.

        `moving[variable, year]` are columns, and `levels` the states that link the years.
        """
        periods, seen = self.horizon.periods, self.horizon.simulated
        found = Assessment({key: x[0] for key, x in tangents.totals.items()}, periods.market)
        discount = periods.discount
        accounts, (weathers, years) = found.accounts, found.co2.shape
        variables = self._follow(moving, levels, tangents)
        for key, line in accounts.lines.items():
            now = found.figures[key]
            column = self.columns(now, np.where(seen, line.floor, now), np.where(seen, np.inf, now))
            self._at_most(line.terms, column, line.allowance)
            self._lines[key] = column
        of_totals, of_lines = self._split(accounts.running_cost)
        for columns, cost in [(variables, add_up(of_totals, tangents.slopes)[:, 0]), *of_lines]:
            self.add_cost(columns, cost * discount / weathers)
        for backup, needs in zip(self.inventory.backups, accounts.backup_needs, strict=False):
            for need in needs:
                self._bind({need: 1}, self.stock[backup, periods.years], 0)
        co2_rows = []
        for limit in accounts.limits:
            excess = self.columns(np.zeros(years), 0, np.inf, violation=limit.weight * discount)
            if self._split(limit.terms)[0]:
                self._bind(limit.terms, excess, limit.most - limit.margin)
            else:
                counts = np.eye(years) if limit.counts is None else limit.counts
                rows = self._limit_lines(limit, counts, excess)
                self._bounds[-1][1].append(
                    _Bound(limit.terms, rows[None], counts * len(rows) / weathers)
                )
                co2_rows += [(counts, rows)] * limit.is_of_co2

        def co2_prices(duals: Values) -> Values:
            billions = sum(counts @ duals[rows].sum(0) for counts, rows in co2_rows)
            return np.asarray(-MILLIONS_PER_BILLION * billions / np.where(seen, discount, np.nan))

        return co2_prices

    def supply(self, moving: Indices, levels: Sequence[Key], tangents: Tangents) -> None:
        """Add weather in which only supply counts: the back-up's needs, and what is unserved."""
        years = self._follow(moving, levels, tangents).shape[-1]
        accounts = state_accounts(self.horizon.periods.market, tangents.totals)
        for backup, needs in zip(self.inventory.backups, accounts.backup_needs, strict=False):
            for need in needs:
                self._bind({need: 1}, self.stock[backup], 0)
        for limit in (limit for limit in accounts.limits if limit.what == UNSERVED):
            weight = limit.weight * self.horizon.periods.discount[:years]
            self._bind(limit.terms, self.columns(np.zeros(years), 0, np.inf, violation=weight), 0)

    def _follow(self, moving: Indices, levels: Sequence[Key], tangents: Tangents) -> Indices:
        """Turn to these tangents, and link their years. Returns `[variable, weather, year]`."""
        weathers, years = tangents.point.shape[2:]
        level, reach = tangents.point[len(moving) :, 0], np.where(np.arange(years) > 0, np.inf, 0)
        opening = self.columns(level, level - reach, level + reach)
        variables = np.concatenate([np.repeat(moving[:, None], weathers, axis=1), opening])
        self._bounds.append((tangents.point.shape[1:], bounds := list[_Bound]()))
        for key, own in zip(levels, opening, strict=True):
            closing = (variables[..., :-1], tangents.slopes[key][:, 0, :, :-1] / GWH_PER_TWH)
            rows = self.rows_as_now((weathers, years - 1), [closing, (own[:, 1:], -1)])
            rows = np.pad(rows[None], ((0, 0), (0, 0), (0, 1)), constant_values=-1)
            bounds.append(_Bound({key: 1 / GWH_PER_TWH}, rows))
        self._tangents, self._variables, self._lines = tangents, variables, dict[Key, Indices]()
        return variables

    def _split(self, terms: Terms) -> tuple[Terms, list[Term]]:
        """Those of simulated totals, and those of lines, which have columns."""
        of_lines = [(self._lines[key], x) for key, x in terms.items() if key in self._lines]
        return {key: x for key, x in terms.items() if key not in self._lines}, of_lines

    def _bind(self, terms: Terms, column: Indices, allowance: Any) -> None:
        self._bounds[-1][1].append(_Bound(terms, self._at_most(terms, column, allowance)))

    def _at_most(self, terms: Terms, column: Indices, allowance: Any) -> Indices:
        """terms <= column + allowance in the years seen, with totals following their tangents.

        An earlier tangent that passes below the present value shows a bend that the present one
        cannot, and keeps the steps from going to and fro across it.
        """
        (of_totals, of_lines), (point, totals, slopes) = self._split(terms), self._tangents
        value, slope = add_up(of_totals, totals), add_up(of_totals, slopes)
        way = point[:, :1] - point
        gap = value[0] - value - (slope * way).sum(0)
        # On a kink the earlier tangent meets the present value, and only the present one misses.
        bend = np.maximum(gap, value - value[0] + (slope[:, :1] * way).sum(0))
        counts = bend > LEAST_BEND * np.abs(slope[:, :1] * way).sum(0) + ROUNDING
        counts &= gap > -ROUNDING
        # Levels link the years by the present tangent alone. What is drawn from them must too, or
        # it would not add up to the change of level, and a bend in one year would hold the store.
        counts &= not any(key.book == Book.DRAWN_DOWN for key in of_totals)
        counts[0] = True
        bound = (slope * point[:, :1]).sum(0) - value[0] + gap + allowance
        row = [(self._variables[:, None], slope), *of_lines, (column, -1)]
        seen = self.horizon.simulated[: counts.shape[-1]]
        return self.rows_where(counts & seen & np.isfinite(bound), row, high=bound)

    def _limit_lines(self, limit: Limit, counts: Values, excess: Indices) -> Indices:
        """Rows `[weather, year]`, of one weather if the limit holds in the mean."""
        weathers, years = self._variables.shape[1:]
        cases, terms = 1 if limit.in_mean_weather else weathers, list[Term]()
        for columns, factor in self._split(limit.terms)[1]:
            for_all_rows = columns.T.reshape(years, -1, cases, 1)
            terms.append((for_all_rows, (counts.T * factor).T[:, None, None] * cases / weathers))
        return self.rows((cases, years), [*terms, (excess, -1)], high=limit.most - limit.margin)

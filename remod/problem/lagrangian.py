"""What a small change costs once the plan has adapted to it.

At the cheapest plan that is, to first order, the change in

    L = running cost + sum of (shadow price * figure)

with the plan held as it is (the envelope theorem). The figures are those that the limits, the
back-up and the next year's levels bear on, and their prices are duals of the warm start's
programme. A plan sits on kinks, such as a peak that is just met. So the programme also gets the
tangents of some plans nearby, and a figure counts at the plan whose tangent has the dual.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.books import Book, Key
from remod.optimizer.problem import Notes
from remod.optimizer.warm_start import PENALTY_FACTOR, solve_within
from remod.pathway.accounts import Assessment, Totals, add_up
from remod.pathway.inventory import Indices
from remod.pathway.plans import Plan
from remod.pathway.vintages import Values
from remod.problem.evaluator import Evaluator
from remod.problem.pathway import TANGENTS_KEPT, PathwayProblem
from remod.problem.slopes import EMPTY_GWH
from remod.tracing.kernel import Array

# Shares of a variable's scale: the width of its probe, and how far off the other plans are.
PROBE, MOVE = 0.002, 0.01
# Over so many periods the kinks even out, and one tangent does as well as several.
MANY_PERIODS = 24
# In discounted billion EUR. The interior-point method leaves as much on rows that do not bind.
_NO_PRICE = 1e-9
Mask = NDArray[np.bool_]


class _Tangent(NamedTuple):
    """Of one plan in one set of weather."""

    weathers: Indices  # [sequence, period]
    centres: Array  # [sequence, period, row]
    prices: dict[Key, Values]  # [sequence, period]
    is_costed: bool


class Lagrangian:
    """Of one plan. `inputs[period, row]` are its kernel's, and `accounts` those in its weather."""

    def __init__(self, problem: PathwayProblem, plan: Plan) -> None:
        self.problem, self.model, self.evaluator = problem, problem.model, problem.evaluator
        self.stock, self.tuned = self.model.inventory.fill(plan.additions[None]), plan.tuned[None]
        self.inputs = self.evaluator.inputs(self.stock, self.tuned)[:, :, 0]
        plans, duals = self._duals(plan)
        self._tangents: list[_Tangent] = []
        for weathers, prices in zip(problem.weathers, problem.figure_prices(duals), strict=True):
            for position, each in enumerate(plans):
                own = {k: x[position] for k, x in prices.items() if _is_priced(x[position]).any()}
                if (is_costed := not self._tangents) or own:
                    centres, outputs = self._centres(each, weathers)
                    self._tangents.append(_Tangent(weathers, centres, own, is_costed))
                if is_costed:
                    totals = self.evaluator.totals(outputs)
                    self.accounts = Assessment(totals, self.model.periods.market)
        for level in self.evaluator.simulator.seasonal:
            # The rows of a store that never holds anything are met whatever their duals.
            if self.accounts.figures[level].max() < EMPTY_GWH:
                self.set_price(level, 0.0)
                self.set_price(level._replace(book=Book.PURCHASE), 0.0)

    def _duals(self, plan: Plan) -> tuple[list[Plan], Values]:
        """With the plans of the tangents. Each of the others is a step away from this one."""
        model, problem, plans, notes = self.model, self.problem, list[Plan](), Notes()
        # Without a back-up, only a plan that leaves demand unserved shows what the peak costs.
        periods = len(model.periods.years) if len(model.inventory.backups) else 1
        while True:
            linear, _, _, own = problem.linearise(plan.vector(), PROBE, False, notes)
            penalty = PENALTY_FACTOR * model.penalty_price
            solution, duals = solve_within(linear, penalty, MOVE * linear.scale)
            if len(plans) == min(MANY_PERIODS // periods, TANGENTS_KEPT - 1):
                return [plan, *plans], duals
            nearby = problem.linearise(linear.candidate(solution), PROBE, False, own)
            plans, notes = [model.plan(nearby.candidate), *plans], [nearby.notes[0], *notes]

    def set_price(self, key: Key, price: Values | float, where: Mask | bool = True) -> None:
        """In place of a figure's duals; both may differ by period."""
        for weathers, _, prices, is_costed in self._tangents:
            own, chosen = (np.resize(x, len(weathers.T)) for x in (price, where))
            before = prices.get(key, np.zeros(weathers.shape))
            prices[key] = np.where(chosen, own * is_costed / len(weathers), before)
            if not prices[key].any():
                del prices[key]

    def is_priced_as_burden(self, key: Key) -> Mask:
        """By period: whether more of this figure raises the cost."""
        price = np.zeros(len(self.model.periods.years))
        for own in (each.prices[key] for each in self._tangents if key in each.prices):
            price[: own.shape[1]] += own.sum(0)
        return price > _NO_PRICE

    def _centres(self, plan: Plan, weathers: Indices) -> tuple[Array, Values]:
        stock = self.model.inventory.fill(plan.additions[None])
        inputs = self.evaluator.inputs(stock, plan.tuned[None])[: weathers.shape[1]]
        done = self.problem.run(Evaluator.operate, ((inputs, w) for w in weathers))
        outputs = np.array(done, float)[..., 0].transpose(2, 0, 1)
        return self.evaluator.with_openings(inputs[:, :, 0], outputs), outputs

    def row_of(self, setting: str) -> int | None:
        """Among the inputs, if the scenario varies it and it acts in the hour."""
        return self.evaluator.rows.get(Key(Book.SETTING, owner=setting))

    def rises(self, changes: Array, *, are_new: bool = False) -> tuple[Values, Totals]:
        """For `changes[period, row, lane]` of the inputs, each period alone: the rise of L in
        discounted billion EUR and that of each figure, both `[lane, period]`.

        If they `are_new` units, they also move their stock's mean efficiency.
        """
        periods, value = self.model.periods, np.zeros((changes.shape[2] + 1, len(changes)))
        for tangent in self._tangents:
            figures = self._figures(tangent, changes, are_new)
            if tangent.is_costed:
                found = Assessment(figures, periods.market)
                value += found.running_cost.mean(0) * periods.discount
                figures = found.figures
                rises = {key: (x[:, 1:] - x[:, :1]).mean(0) for key, x in figures.items()}
            if priced := {key: price[:, None] for key, price in tangent.prices.items()}:
                value[:, : tangent.weathers.shape[1]] += add_up(priced, figures).sum(0)
        return value[1:] - value[0], rises

    def _figures(self, tangent: _Tangent, changes: Array, are_new: bool) -> Totals:
        """`[weather, lane, period]`, after a first lane with no change; zero where none counts."""
        evaluator, width, lanes = self.evaluator, self.problem.lanes, changes.shape[2] + 1
        weathers, tasks, places = tangent.weathers, [], []
        counts = np.any([*map(_is_priced, tangent.prices.values())], axis=0) | tangent.is_costed
        for w, period in np.argwhere(np.broadcast_to(counts, weathers.shape)).tolist():
            inputs = tangent.centres[w, period, :, None] + np.pad(changes[period], ((0, 0), (1, 0)))
            if are_new:
                evaluator.renew_means(inputs, period)
            for first in range(0, lanes, width):
                part = slice(first, first + width)
                tasks.append((inputs[None, :, part], weathers[w, [period]], np.array([period])))
                places.append((slice(None), w, part, period))
        outputs = np.zeros(
            (len(evaluator.simulator.outputs), len(weathers), lanes, len(weathers.T))
        )
        for place, done in zip(places, self.problem.run(Evaluator.operate, tasks), strict=True):
            outputs[place] = done[0]
        return evaluator.totals(outputs)

    def by_year(self, by_period: Values) -> Values:
        """The last year's sum takes in the tail."""
        return np.add.reduceat(by_period, np.arange(len(self.model.years)), axis=-1)


def _is_priced(prices: Values) -> Array:
    return np.asarray(np.abs(prices) > _NO_PRICE)

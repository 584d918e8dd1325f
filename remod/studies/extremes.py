"""Turns the search for the cheapest plan into one for the least or most of some stock."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from remod.optimizer.problem import Encoding, Linearisation, Notes, Problem, Scores, Vector

# The objective is scaled so that, for a convex cost, a billion more would gain it less than 1.
OVERSPENDING_WEIGHT = 4.0
# Where the cost limit does not bind, this keeps the rest of the plan cheap.
COST_WEIGHT = 1e-4


@dataclass
class ExtremeProblem:
    """Minimises `weights @ candidate`; cost above `most_cost` is a violation like any other."""

    inner: Problem
    weights: Vector
    most_cost: float
    # The price at which it will be solved, which is meant for the inner problem's violations.
    penalty: float
    evaluations: int = 0
    is_noisy: bool = False
    is_rough: bool = False
    windows: int = 1

    def _scores(self, scores: Scores, candidates: Vector) -> Scores:
        self.evaluations = self.inner.evaluations
        overspent = np.maximum(scores.cost - self.most_cost, 0)
        return scores._replace(
            cost=candidates @ self.weights + COST_WEIGHT * scores.cost,
            violation=OVERSPENDING_WEIGHT * (scores.violation + overspent / self.penalty),
        )

    def score(self, candidates: Vector, draw: int | None = None) -> tuple[Scores, Vector]:
        scores, repaired = self.inner.score(candidates, draw)
        return self._scores(scores, repaired), repaired

    def encoding(self, around: Vector | None) -> Encoding:
        return self.inner.encoding(around)

    def focus(self, window: int, decided: Vector | None) -> None:
        self.inner.focus(window, decided)

    def linearise(
        self, candidate: Vector, probe: Vector | float, explore: bool, notes: Notes
    ) -> Linearisation:
        """The inner model with one more row, the cost, and one more column, what is overspent."""
        from scipy.sparse import block_array, csc_array

        model, scores, scored, notes = self.inner.linearise(candidate, probe, explore, notes)
        objective = COST_WEIGHT * model.cost
        columns = model.candidate(np.arange(len(model.cost), dtype=float)).astype(np.int64)
        objective[columns] += self.weights
        room = self.most_cost - scores.cost[0] + model.cost @ model.point
        blocks: Any = [[model.matrix, None], [model.cost[None], -np.ones((1, 1))]]
        extended = replace(
            model,
            cost=np.append(objective, 0),
            violation=OVERSPENDING_WEIGHT * np.append(model.violation, 1 / self.penalty),
            matrix=csc_array(block_array(blocks)),
            row_low=np.append(model.row_low, -np.inf),
            row_high=np.append(model.row_high, room),
            low=np.append(model.low, 0),
            high=np.append(model.high, np.inf),
            point=np.append(model.point, 0),
        )
        return Linearisation(extended, self._scores(scores, scored[None]), scored, notes)

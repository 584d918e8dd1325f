"""Linearised steps within move limits (successive linear programming).

Each step solves the problem's linear model near the current candidate. A variable's move limit
shrinks where it turns back and grows where it keeps pressing on. One limit that has shrunk holds
back all that is tied to it, so the steps come in cycles, each of which opens all limits again.
"""

import logging
from typing import Any

import numpy as np

from remod.errors import InputError
from remod.optimizer.problem import LinearModel, Problem, Scores, Vector
from remod.optimizer.programme import silent_solver

log = logging.getLogger(__name__)
# Moves and probes are shares of a variable's scale.
LARGEST_MOVE, REOPENED_MOVE = 0.2, 0.01
TURNED, PRESSING = 0.7, 1.3
CYCLE_STEPS = 20
# Progress is along narrow valleys, so a cycle begins this much further along the last one's way.
MOMENTUM = 1.0
# The least move at a cycle's beginning and end.
FLOORS = (3e-3, 3e-4)
# In a cycle's last steps all limits close in, down to this, and only mend what is broken.
CLOSING_SHARE, CLOSED_MOVE = 0.3, 3e-4
# Differences narrow from step to step, but always average over plants that start or do not.
WIDEST_PROBE, NARROWING, NARROWEST_PROBE = 0.02, 0.9, 2e-3
# What has not moved for some steps is left alone, and probed again only now and then.
IDLE_STEPS, WAKE_EVERY = 2, 6
# The programme itself keeps the limits wherever it can, so it can bear a far higher penalty.
PENALTY_FACTOR = 16
# A cycle that gains less than this share of the merit is the last.
WORTHWHILE_GAIN = 5e-5
PRICE_STEPS = 30


class WarmStart:
    """All attributes are plain data, for checkpoints."""

    name = "warm start"

    def __init__(self, start: Vector, move: float, steps: int) -> None:
        self.candidate, self.steps, self.taken = start, steps, 0
        self.cycle_steps = -(-steps // max(round(steps / CYCLE_STEPS), 1))
        self.move: Any = move
        self.direction: Any = 0.0
        self.idle: Any = 0
        self.recent_prices: list[Vector] = []
        self.last_cycle: tuple[float, Vector] | None = None
        self.is_done, self.failures = False, 0

    def step(self, problem: Problem, price: float) -> tuple[Scores, Vector]:
        position = self.taken % self.cycle_steps
        done = position / max(self.cycle_steps - 1, 1)
        closing = max((done - 1) / CLOSING_SHARE + 1, 0)
        probe: Any = np.minimum(self.move / 2, WIDEST_PROBE * NARROWING**self.taken)
        probe = np.maximum(probe, NARROWEST_PROBE)
        if position % WAKE_EVERY:
            probe = np.where(self.idle >= IDLE_STEPS, 0, probe)
        model, scores, scored = problem.linearise(self.candidate, probe, explore=not closing)
        floor = FLOORS[0] * (FLOORS[1] / FLOORS[0]) ** done
        largest = (
            REOPENED_MOVE * (CLOSED_MOVE / REOPENED_MOVE) ** closing if closing else LARGEST_MOVE
        )
        move = np.clip(self.move * np.ones(len(model.moving)), floor, largest)
        self.taken += 1
        if position + 1 == self.cycle_steps:
            self._end_cycle(float(scores.merit(price)[0]), bool(scores.feasible[0]), scored)
        elif solved := self._solve(model, PENALTY_FACTOR * price, move * model.scale):
            self._follow(model, solved[0], move)
            # Tight limits distort the duals, so only those from early in a cycle count.
            if done < 0.5:
                self.recent_prices = [*self.recent_prices, model.prices(solved[1])][-PRICE_STEPS:]
        else:
            self.move = move * TURNED
        self.is_done |= self.taken >= self.steps
        return scores, scored[None]

    @property
    def prices(self) -> Vector | None:
        """Shadow prices. A step that has to mend a breach has far higher ones, hence the median."""
        return np.median(self.recent_prices, axis=0) if self.recent_prices else None

    @property
    def has_ended_cycle(self) -> bool:
        return self.taken % self.cycle_steps == 0

    def _end_cycle(self, merit: float, is_feasible: bool, candidate: Vector) -> None:
        self.move, self.direction = REOPENED_MOVE, 0.0
        if self.last_cycle is not None:
            before, earlier = self.last_cycle
            self.is_done = is_feasible and abs(before - merit) < WORTHWHILE_GAIN * abs(merit)
            if merit < before:
                self.candidate = candidate + MOMENTUM * (candidate - earlier)
        self.last_cycle = (merit, candidate)

    def _follow(self, model: LinearModel, solution: Vector, move: Vector) -> None:
        change = (solution - model.point)[model.moving] / model.scale
        has_moved = np.abs(change) > 1e-7
        factor = np.where(np.abs(change) > 0.95 * move, PRESSING, 1.0)
        self.move = move * np.where(has_moved & (change * self.direction < 0), TURNED, factor)
        self.idle = np.where(has_moved, 0, self.idle + 1)
        self.direction = np.where(has_moved, change, self.direction)
        self.candidate = model.candidate(solution)

    def _solve(
        self, model: LinearModel, price: float, reach: Vector
    ) -> tuple[Vector, Vector] | None:
        import highspy

        low, high, centre = model.low.copy(), model.high.copy(), model.point[model.moving]
        low[model.moving] = np.maximum(low[model.moving], centre - reach)
        high[model.moving] = np.minimum(high[model.moving], centre + reach)
        lp, matrix = highspy.HighsLp(), model.matrix
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = model.cost + price * model.violation, low, high
        lp.row_lower_, lp.row_upper_ = model.row_low, model.row_high
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        # Presolve gains as much as the last step's basis would, and leaves nothing to save.
        solver = silent_solver()
        solver.setOptionValue("solver", "simplex")
        solver.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex
        if solver.passModel(lp) == highspy.HighsStatus.kError:
            raise InputError(
                "HiGHS refuses the warm start's linear programme. Look for extreme values in the "
                "scenario and for rules that give no number, or set search.warm_start=false"
            )
        has_run = solver.run() != highspy.HighsStatus.kError
        if not has_run or solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self.failures += 1
            status = solver.modelStatusToString(solver.getModelStatus())
            log.warning("The linear programme of step %d failed (%s)", self.taken, status)
            return None
        solution = solver.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

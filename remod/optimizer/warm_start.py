"""Linearised steps within move limits (successive linear programming).

Each step solves the problem's linear model near the current candidate. A variable's move limit
shrinks where it turns back and grows where it keeps pressing on. One limit that has shrunk holds
back all that is tied to it, so the steps come in cycles, each of which opens all limits again.
"""

import logging
from dataclasses import replace
from typing import Any

import numpy as np

from remod.optimizer.highs import NoOptimumError, solve
from remod.optimizer.problem import LinearModel, Notes, Problem, Scores, Vector

log = logging.getLogger(__name__)
# Moves and probes are shares of a variable's scale.
LARGEST_MOVE, REOPENED_MOVE = 0.2, 0.01
# Of the way to its lower bound. What is too large has no slope, and would be dropped in one step;
# all that needs it would follow, and the slopes at zero do not lead back.
LARGEST_FALL = 0.5
TURNED, PRESSING = 0.7, 1.3
# Closing in freezes a plan, so the first cycle lasts until that is near the best.
FIRST_CYCLE_STEPS, CYCLE_STEPS = 20, 14
# Progress is along narrow valleys, so a cycle begins this much further along the last one's way.
MOMENTUM = 1.0
# A cycle that loses more than so many times the tolerance has not settled either.
SETBACK = 3
# The least move at a cycle's beginning and end.
FLOORS = (4e-3, 1e-3)
# In a cycle's last steps all limits close in, down to this, and only mend what is broken.
CLOSING_STEPS, CLOSED_MOVE = 4, 3e-4
# They begin at the cycle's best candidate, but at none from this first share of it. Those are still
# near the last cycle's end, and to close there again would look like convergence.
OPENING = 0.25
# A cycle goes on for at most so many steps more while its candidate is not feasible.
MENDING_STEPS = 3
# Differences narrow from step to step. An upward one errs against building, by its width times the
# curvature, which stops the steps halfway along a valley; far narrower ones see only noise.
WIDEST_PROBE, NARROWING, NARROWEST_PROBE = 0.02, 0.8, 5e-4
# What has not moved for some steps is left alone, and probed again only twice in a cycle.
IDLE_STEPS = 2
# The programme itself keeps the limits wherever it can, so it can bear a far higher penalty.
PENALTY_FACTOR = 16
# A start that was made for a simpler problem breaks some limits. At the full penalty, all that
# helps a little would rush to mend them; so it begins at this factor, and doubles with each step.
GENTLE_FACTOR = 0.25
PRICE_STEPS = 14


def solve_within(
    model: LinearModel, penalty: float, reach: Vector, is_tight: bool = False
) -> tuple[Vector, Vector]:
    """The columns and the rows' duals, with each moving column within its reach."""
    low, high, centre = model.low.copy(), model.high.copy(), model.point[model.moving]
    fall = np.maximum(LARGEST_FALL * (centre - low[model.moving]), REOPENED_MOVE * model.scale)
    low[model.moving] = np.maximum(low[model.moving], centre - np.minimum(reach, fall))
    high[model.moving] = np.minimum(high[model.moving], centre + reach)
    return solve(replace(model, low=low, high=high), penalty, is_tight)


class WarmStart:
    """Ends with a feasible cycle that gains less than `tolerance`, a share of the merit.

    All attributes are plain data, for checkpoints.
    """

    name = "warm start"

    def __init__(
        self, start: Vector, move: float, steps: int, tolerance: float, taken: int = 0
    ) -> None:
        """Of its `steps`, some may have been `taken` on a simpler problem, to find this start."""
        self.penalty_factor = GENTLE_FACTOR if taken else PENALTY_FACTOR
        self.candidate, self.steps, self.taken, self.tolerance = start, steps, taken, tolerance
        self.position = self.cycle_steps = 0
        self.best: tuple[float, Vector] | None = None  # of this cycle after its opening, by merit
        self._begin_cycle()
        self.move: Any = move
        self.direction: Any = 0.0
        self.idle: Any = 0
        self.notes: Notes = []
        self.recent_prices: list[Vector] = []
        self.last_cycle: tuple[float, Vector] | None = None
        self.is_done, self.has_settled, self.failures = False, False, 0

    def step(self, problem: Problem, penalty: float) -> tuple[Scores, Vector]:
        done = min(self.position / max(self.cycle_steps - 1, 1), 1)
        closing = self._closing
        largest = (
            REOPENED_MOVE * (CLOSED_MOVE / REOPENED_MOVE) ** closing if closing else LARGEST_MOVE
        )
        probe: Any = np.minimum(self.move / 2, WIDEST_PROBE * NARROWING**self.taken)
        probe = np.clip(probe, NARROWEST_PROBE, largest)
        if closing or self.position not in (0, self.cycle_steps * 3 // 7):
            probe = np.where(self.idle >= IDLE_STEPS, 0, probe)
        model, scores, scored, self.notes = problem.linearise(
            self.candidate, probe, not closing, self.notes
        )
        floor = FLOORS[0] * (FLOORS[1] / FLOORS[0]) ** done
        move = np.clip(self.move * np.ones(len(model.moving)), floor, largest)
        self.taken, self.position = self.taken + 1, self.position + 1
        merit = float(scores.merit(penalty)[0])
        if done >= OPENING and (self.best is None or merit < self.best[0]):
            self.best = (merit, scored)
        if self.position >= self.cycle_steps + (0 if scores.feasible[0] else MENDING_STEPS):
            self._end_cycle(merit, bool(scores.feasible[0]), scored)
        elif self.best and self._closing and not closing:
            # Open steps scatter, and closing in would freeze whichever came last.
            self.candidate = self.best[1]
        elif solved := self._solve(model, penalty, move * model.scale, closing):
            self._follow(model, solved[0], move)
            # Tight limits distort the duals, so only those from early in a cycle count. A gentle
            # penalty caps them.
            if done < 0.5:
                earlier = self.recent_prices if self.penalty_factor == PENALTY_FACTOR else []
                self.recent_prices = [*earlier, model.shadow_prices(solved[1])][-PRICE_STEPS:]
        else:
            self.move = move * TURNED
        self.penalty_factor = min(2 * self.penalty_factor, PENALTY_FACTOR)
        self.is_done = self.has_settled or self.taken >= self.steps
        return scores, scored[None]

    @property
    def _closing(self) -> float:
        """From 0 while the limits are open to 1 when they have closed."""
        left = max(self.cycle_steps - 1 - self.position, 0)
        return max(1 - left / min(CLOSING_STEPS, self.cycle_steps / 3), 0)

    @property
    def shadow_prices(self) -> Vector | None:
        """Shadow prices. A step that has to mend a breach has far higher ones, hence the median."""
        return np.median(self.recent_prices, axis=0) if self.recent_prices else None

    @property
    def has_ended_cycle(self) -> bool:
        return not self.position

    def _begin_cycle(self) -> None:
        """Of such a length that the last one too has closed when the steps are used up."""
        left, usual = self.steps - self.taken, CYCLE_STEPS if self.taken else FIRST_CYCLE_STEPS
        self.position, self.best = 0, None
        self.cycle_steps = usual if left >= usual + CYCLE_STEPS // 2 else max(left, 1)

    def _end_cycle(self, merit: float, is_feasible: bool, candidate: Vector) -> None:
        self.move, self.direction = REOPENED_MOVE, 0.0
        self._begin_cycle()
        if self.last_cycle is not None:
            before, earlier = self.last_cycle
            little = self.tolerance * abs(merit)
            self.has_settled = is_feasible and -SETBACK * little < before - merit < little
            if merit < before:
                self.candidate = candidate + MOMENTUM * (candidate - earlier)
        self.last_cycle = (merit, candidate)

    def _follow(self, model: LinearModel, solution: Vector, move: Vector) -> None:
        change = (solution - model.point)[model.moving] / model.scale
        has_moved = np.abs(change) > 1e-5
        factor = np.where(np.abs(change) > 0.95 * move, PRESSING, 1.0)
        # A small turn only follows other variables, and is no sign of overshooting.
        has_turned = (change * self.direction < 0) & (np.abs(change) > move / 2)
        self.move = move * np.where(has_turned, TURNED, factor)
        self.idle = np.where(has_moved, 0, self.idle + 1)
        self.direction = np.where(has_moved, change, self.direction)
        self.candidate = model.candidate(solution)

    def _solve(
        self, model: LinearModel, penalty: float, reach: Vector, closing: float
    ) -> tuple[Vector, Vector] | None:
        try:
            return solve_within(model, self.penalty_factor * penalty, reach, is_tight=closing > 0)
        except NoOptimumError as error:
            self.failures += 1
            log.warning("The linear programme of step %d failed (%s)", self.taken, error)
            return None

"""What the search needs to know of a problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Vector = NDArray[np.float64]
# What a problem keeps from one linearisation for the next: plain data, at first empty.
Notes = list[list[NDArray[Any]]]


class Scores(NamedTuple):
    """One entry per candidate."""

    cost: Vector
    violation: Vector  # what is penalised
    excess: Vector  # the worst overshoot, for display
    feasible: NDArray[np.bool_]
    surcharge: Vector  # ranks candidates like cost, but is no part of it

    def merit(self, penalty: float) -> Vector:
        """Lower is better. A candidate that could not be scored is the worst."""
        merit = self.cost + self.surcharge + penalty * self.violation
        return np.nan_to_num(merit, nan=1e30, posinf=1e30, neginf=1e30)


@dataclass(frozen=True)
class Encoding:
    """A few variables, usually within `low` and `high`, that stand for whole candidates."""

    low: Vector
    high: Vector
    start: Vector
    decode: Callable[[Vector], Vector]


@dataclass(frozen=True)
class LinearModel:
    """A linear programme that matches the problem near one candidate."""

    cost: Vector
    violation: Vector
    matrix: "csc_array"
    row_low: Vector
    row_high: Vector
    low: Vector
    high: Vector
    # All columns at that candidate, those in which the model is only approximate, and their size.
    point: Vector
    moving: NDArray[np.int64]
    scale: Vector
    candidate: Callable[[Vector], Vector]
    # From the rows' duals to the shadow prices that are reported.
    shadow_prices: Callable[[Vector], Vector]


class Linearisation(NamedTuple):
    model: LinearModel
    scores: Scores
    candidate: Vector
    notes: Notes


class Problem(Protocol):
    """Candidates are vectors. Any vector is accepted, and repaired to a valid one."""

    evaluations: int
    is_noisy: bool
    # Whether it has noise, or variables whose slopes may mislead.
    is_rough: bool
    windows: int

    def score(self, candidates: Vector, draw: int | None = None) -> tuple[Scores, Vector]:
        """Scores and repaired candidates. A noisy problem is scored on the given draw of its
        noise, and with none on a fixed broad sample."""

    def encoding(self, around: Vector | None) -> Encoding:
        """Of all candidates, or of those near one."""

    def linearise(
        self, candidate: Vector, probe: Vector | float, explore: bool, notes: Notes
    ) -> Linearisation:
        """`probe` is the size of the differences, as a share of each moving column's scale.

        Columns with a probe of zero may keep their last slopes, or be held where they are. To
        `explore` is to prefer slopes that show what could be to those that are exact.
        """

    def focus(self, window: int, decided: Vector | None) -> None:
        """Turn to one of `windows` parts, keeping what the parts before it decided."""


class Simplified(NamedTuple):
    """A cheaper stand-in for a problem, with candidates of its own."""

    problem: Problem
    share: float  # of a whole evaluation, that one of its own takes
    refine: Callable[[Vector], Vector]  # to a candidate of the whole problem


class WiderProblem(Problem, Protocol):
    """One that is to hold in more cases than its scores take in at first."""

    @property
    def outline(self) -> Simplified | None:
        """Where a search with no start of its own may find one."""

    def failing_cases(self, candidate: Vector, cost: float) -> list[int]:
        """Of the cases that scores leave out, some in which a feasible candidate fails."""

    def add_cases(self, cases: Sequence[int]) -> None:
        """Take just these into all scores and linear models. Earlier notes no longer fit."""

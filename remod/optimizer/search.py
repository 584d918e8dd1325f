"""The whole search, as steps between which its state can be saved.

A round is a warm start followed by CMA-ES or the swarm. Rounds repeat from the best candidate
until they gain nothing, and all of this once for each window of the problem. Now and then the
best candidate is tried in the cases that its scores leave out, and those that it fails are added.
With no start, the warm start takes its first steps on the problem's outline, if there is one.
"""

from dataclasses import dataclass, field
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from remod.optimizer.evolution import Evolution
from remod.optimizer.problem import Encoding, Scores, Simplified, Vector, WiderProblem
from remod.optimizer.swarm import Swarm
from remod.optimizer.warm_start import REOPENED_MOVE, WarmStart

# A relative gain below this counts as none.
NEGLIGIBLE_GAIN = 2e-5
# Without a tolerance, a cycle of the warm start is the last if it gains less than this.
CYCLE_GAIN = 5e-5
# With one, CMA-ES ends after so many generations that gain under a tenth of it: where slopes see
# all there is, and where they do not.
PATIENCE, ROUGH_PATIENCE = 3, 20
FULL_COVARIANCE_UP_TO = 200
# First moves of the warm start: from nothing, and from a candidate that is already good.
FAR_MOVE, NEAR_MOVE = 0.15, 0.02
# Of the evaluations, the time and the warm start's steps, the most that an outline takes.
OUTLINE_SHARE = 0.3
OUTLINE = "outline"  # the name of that stage
COLD_STEP_SIZE, WARM_STEP_SIZE = 0.2, 0.001
# Generations between two looks at whether the penalty is high enough, and the most that it rises.
REVIEW_GENERATIONS, HIGHEST_PENALTY_FACTOR = 25, 64


@dataclass(frozen=True)
class Options:
    method: str
    warm_start: bool
    warm_start_steps: int
    seed: int
    max_evaluations: int
    population: int
    step_size: float | None
    covariance: str
    restarts: int
    tolerance: float | None
    penalty: float  # per unit of violation, at first


class Found(NamedTuple):
    cost: float
    violation: float
    excess: float
    feasible: bool
    candidate: Vector
    surcharge: float = 0.0  # a checkpoint may have none

    def merit(self, penalty: float) -> float:
        return self.cost + self.surcharge + penalty * self.violation


@dataclass
class Progress:
    """Where the search stands; with the stage's own state, all that a checkpoint needs."""

    penalty: float
    window: int = 0
    decided: Vector | None = None
    start: Vector | None = None
    rounds: int = 0
    fruitless_rounds: int = 0
    merit_before_round: float | None = None
    steps: int = 0
    violation_at_review: float | None = None
    # For noticing a stall: the best of this stage, and the generations since it last gained.
    stage_merit: float | None = None
    idle_generations: int = 0
    # The best by merit, and the best that is feasible.
    leader: Found | None = None
    feasible: Found | None = None
    shadow_prices: Vector | None = None
    is_converged: bool = False
    failed_programmes: int = 0
    # By CMA-ES or the swarm, from one feasible candidate to the next.
    population_gain: float = 0.0
    # The cases that were added to the problem, each with the step after which it was.
    added_cases: list[tuple[int, int]] = field(default_factory=list)
    history: list[list[float]] = field(default_factory=list)


def _usual_start(encoding: Encoding) -> Vector:
    return encoding.decode(encoding.start[None])[0, :]


class Search:
    stage: Any

    def __init__(
        self, problem: WiderProblem, options: Options, start: Vector | None = None
    ) -> None:
        self.problem, self.options = problem, options
        self.progress = Progress(options.penalty, start=start)
        problem.focus(0, None)
        self._begin_round()

    @property
    def outline(self) -> Simplified | None:
        """While the search is on it."""
        return self.problem.outline if self.stage.name == OUTLINE else None

    @property
    def best(self) -> Found:
        found = self.progress.feasible or self.progress.leader
        assert found is not None
        if outline := self.outline:
            return found._replace(candidate=outline.refine(found.candidate))
        return found

    @property
    def is_done(self) -> bool:
        """Every window has a result, and the last has converged or used up the evaluations."""
        is_spent = self.problem.evaluations >= self.options.max_evaluations
        return self.has_result and (self.progress.is_converged or is_spent)

    @property
    def has_result(self) -> bool:
        return self._is_last_window and self.progress.leader is not None and not self.outline

    @property
    def _is_last_window(self) -> bool:
        return self.progress.window == self.problem.windows - 1

    @property
    def _tolerance(self) -> float | None:
        """It is for a warm start that has found a feasible candidate."""
        applies = self.options.warm_start and self.progress.feasible is not None
        return self.options.tolerance if applies else None

    @property
    def _is_polishing(self) -> bool:
        """Whether slopes have seen all there is, so that little is left for CMA-ES."""
        return bool(self._tolerance) and not self.problem.is_rough

    def step(self, time_used: float = 0.0) -> None:
        """`time_used` is the share of a time limit that has passed, which windows divide."""
        progress, problem = self.progress, self.problem
        used = max(time_used, problem.evaluations / self.options.max_evaluations)
        if outline := self.outline:
            if progress.leader is None or not (self.stage.is_done or used >= OUTLINE_SHARE):
                self._step_on(outline)
                return
            self._leave_outline()
        is_over = progress.is_converged or used >= (progress.window + 1) / problem.windows
        if is_over and progress.leader is not None and not self._is_last_window:
            self._next_window()
        stage, progress = self.stage, self.progress
        if isinstance(stage, WarmStart):
            failures = stage.failures
            self._consider(*stage.step(problem, progress.penalty))
            progress.failed_programmes += stage.failures - failures
            if (prices := stage.shadow_prices) is not None:
                # A year that this window does not decide keeps its price.
                earlier = prices if progress.shadow_prices is None else progress.shadow_prices
                progress.shadow_prices = np.where(np.isnan(prices), earlier, prices)
            is_finished = stage.is_done
        else:
            before, is_finished = progress.feasible, self._generation(stage)
            if before is not None:
                progress.population_gain += before.merit(progress.penalty) - self.best.merit(
                    progress.penalty
                )
        progress.steps += 1
        best = self.best
        progress.history.append(
            [problem.evaluations, best.cost, self.options.penalty * best.violation, best.excess,
             best.feasible, isinstance(stage, WarmStart), progress.window]
        )  # fmt: skip
        is_review = (
            stage.has_ended_cycle
            if isinstance(stage, WarmStart)
            else stage.generation % REVIEW_GENERATIONS == 0
        )
        if is_review:
            self._review_penalty()
        if (is_review or is_finished) and self._has_added_cases():
            return
        if is_finished and isinstance(stage, WarmStart):
            progress.start = self.best.candidate
            if stage.has_settled and self._tolerance:
                progress.merit_before_round = self.best.merit(self.options.penalty)
            self._begin_population()
        elif is_finished:
            self._end_round()

    def extend(self) -> None:
        """Go on although it has converged."""
        self.progress.is_converged, self.progress.fruitless_rounds = False, 0

    def _step_on(self, outline: Simplified) -> None:
        before = outline.problem.evaluations
        self._consider(*self.stage.step(outline.problem, self.progress.penalty))
        self.problem.evaluations += ceil(outline.share * (outline.problem.evaluations - before))

    def _leave_outline(self) -> None:
        """Of all that it has found, only its best candidate is kept, to begin the next steps."""
        self.progress.feasible = None  # by merit, as its limits are only roughly the true ones
        stage, steps = self.stage, self.options.warm_start_steps
        move = FAR_MOVE if stage.last_cycle is None else REOPENED_MOVE
        self.stage = self._warm_start(self.best.candidate, move, steps, stage.taken)
        self.progress = Progress(self.options.penalty)

    def _consider(self, scores: Scores, candidates: Vector) -> None:
        progress, merit = self.progress, scores.merit(self.progress.penalty)

        def better(old: Found | None, merit: Vector) -> Found | None:
            i = int(merit.argmin())
            if merit[i] >= (np.inf if old is None else old.merit(progress.penalty)):
                return old
            cost, violation, excess, feasible, surcharge = (score[i].item() for score in scores)
            return Found(cost, violation, excess, feasible, candidates[i].copy(), surcharge)

        progress.leader = better(progress.leader, merit)
        progress.feasible = better(progress.feasible, np.where(scores.feasible, merit, np.inf))

    def _generation(self, stage: Evolution | Swarm) -> bool:
        problem, progress, encoding = self.problem, self.progress, stage.encoding
        if progress.leader is None or not len(encoding.start):
            self._consider(*problem.score(encoding.decode(encoding.start[None])))
            return not len(encoding.start)
        draw = progress.steps if problem.is_noisy else None
        scores, candidates = problem.score(encoding.decode(stage.ask()), draw)
        merit = scores.merit(progress.penalty)
        stage.tell(merit)
        if problem.is_noisy:
            # One draw may be a lucky one: only the broad sample can make a candidate the best.
            if stage.generation % 10:
                return False
            contenders = [*encoding.decode(stage.centre[None]), *candidates[merit.argsort()[:15]]]
            scores, candidates = problem.score(np.array(contenders))
            merit = scores.merit(progress.penalty)
        self._consider(scores, candidates)
        before, now = progress.stage_merit, float(merit.min())
        progress.idle_generations += 10 if problem.is_noisy else 1
        least_gain, patience = NEGLIGIBLE_GAIN, 10 + 8 * np.sqrt(len(encoding.start))
        if tolerance := self._tolerance:
            least_gain, patience = (
                tolerance / 10,
                PATIENCE if self._is_polishing else ROUGH_PATIENCE,
            )
        if before is None or now < before - least_gain * abs(before):
            progress.stage_merit, progress.idle_generations = now, 0
        is_stalled = progress.idle_generations > patience and isinstance(stage, Evolution)
        return is_stalled or stage.spread < 1e-6

    def _review_penalty(self) -> None:
        progress, leader = self.progress, self.progress.leader
        assert leader is not None
        before, progress.violation_at_review = progress.violation_at_review, leader.violation
        if not leader.feasible and before is not None and leader.violation > 0.7 * before:
            progress.penalty = min(
                2 * progress.penalty, HIGHEST_PENALTY_FACTOR * self.options.penalty
            )
            progress.stage_merit = None

    def _has_added_cases(self) -> bool:
        """With any in which the best candidate fails, the search goes on from that candidate."""
        progress, best = self.progress, self.progress.feasible
        if best is None or not (failing := self.problem.failing_cases(best.candidate, best.cost)):
            return False
        progress.added_cases += [(case, progress.steps) for case in failing]
        self.problem.add_cases([case for case, _ in progress.added_cases])
        progress.leader = progress.feasible = None
        progress.merit_before_round = progress.violation_at_review = None
        progress.start, progress.fruitless_rounds = best.candidate, 0
        self._consider(*self.problem.score(best.candidate[None]))
        self._begin_round()
        return True

    def _begin_round(self) -> None:
        progress, options = self.progress, self.options
        start = progress.start
        if not (options.warm_start and len((whole := self.problem.encoding(None)).start)):
            self._begin_population()
        elif start is None and (outline := self.problem.outline):
            first = _usual_start(outline.problem.encoding(None))
            steps = ceil(OUTLINE_SHARE * options.warm_start_steps)
            self.stage = self._warm_start(first, FAR_MOVE, steps)
            self.stage.name = OUTLINE
        else:
            first = _usual_start(whole) if start is None else start
            move = FAR_MOVE if start is None or progress.window else NEAR_MOVE
            self.stage = self._warm_start(first, move, options.warm_start_steps)

    def _warm_start(self, first: Vector, move: float, steps: int, taken: int = 0) -> WarmStart:
        return WarmStart(first, move, steps, self.options.tolerance or CYCLE_GAIN, taken)

    def _begin_population(self) -> None:
        progress, options = self.progress, self.options
        # On rough ground it spreads wider, and needs a while to come back to where it began.
        progress.stage_merit = self.best.merit(progress.penalty) if self._is_polishing else None
        progress.idle_generations = 0
        is_near = progress.start is not None and (options.warm_start or not progress.window)
        encoding = self.problem.encoding(progress.start if is_near else None)
        size = WARM_STEP_SIZE * (1 if options.warm_start else 30) if is_near else COLD_STEP_SIZE
        size, seed = options.step_size or size, [options.seed, progress.window, progress.rounds]
        if options.method == "pso":
            generations = options.max_evaluations // (options.population * self.problem.windows)
            self.stage = Swarm(encoding, 2.5 * size, options.population, generations, seed)
        else:
            is_small = len(encoding.start) <= FULL_COVARIANCE_UP_TO
            is_full = is_small if options.covariance == "auto" else options.covariance == "full"
            self.stage = Evolution(encoding, size, options.population, is_full, seed)

    def _end_round(self) -> None:
        progress = self.progress
        before, now = progress.merit_before_round, self.best.merit(self.options.penalty)
        least_gain = self._tolerance or 5 * NEGLIGIBLE_GAIN
        has_gained = before is None or now < before - least_gain * abs(before)
        progress.fruitless_rounds = 0 if has_gained else progress.fruitless_rounds + 1
        restarts = min(self.options.restarts, 1) if self._is_polishing else self.options.restarts
        progress.is_converged = progress.fruitless_rounds >= restarts
        progress.merit_before_round, progress.start = now, self.best.candidate
        progress.rounds += 1
        self._begin_round()

    def _next_window(self) -> None:
        old, decided = self.progress, self.best.candidate
        self.progress = Progress(
            self.options.penalty,
            window=old.window + 1,
            decided=decided,
            start=decided,
            steps=old.steps,
            shadow_prices=old.shadow_prices,
            failed_programmes=old.failed_programmes,
            population_gain=old.population_gain,
            added_cases=old.added_cases,
            history=old.history,
        )
        self.problem.focus(old.window + 1, decided)
        self._begin_round()

    def state(self) -> dict[str, Any]:
        stage = self.stage
        return {
            "progress": vars(self.progress) | {"history": np.array(self.progress.history)},
            "evaluations": self.problem.evaluations,
            "stage": stage.name,
            "stage_state": vars(stage) if isinstance(stage, WarmStart) else stage.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.progress = progress = Progress(**state["progress"])
        progress.history = np.array(progress.history).tolist()
        progress.leader, progress.feasible = (
            found and Found(*found) for found in (progress.leader, progress.feasible)
        )
        self.problem.evaluations = state["evaluations"]
        self.problem.focus(progress.window, progress.decided)
        self.problem.add_cases([case for case, _ in progress.added_cases])
        if state["stage"] in (WarmStart.name, OUTLINE):
            self.stage = WarmStart(np.empty(0), 0, 1, CYCLE_GAIN)
            vars(self.stage).update(state["stage_state"])
        else:
            stalling = progress.stage_merit, progress.idle_generations
            self._begin_population()
            progress.stage_merit, progress.idle_generations = stalling
            self.stage.restore(state["stage_state"])

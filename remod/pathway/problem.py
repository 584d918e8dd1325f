"""The pathway as the search sees it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from remod.components.hydrogen import HydrogenStorage
from remod.optimizer.parallel import Map, workers
from remod.optimizer.problem import Encoding, Linearisation, Scores
from remod.pathway.evaluator import Evaluator, Horizon
from remod.pathway.inventory import Indices
from remod.pathway.linear import PathwayProgramme
from remod.pathway.model import Model
from remod.pathway.sizes import addition_scales, stock_scales
from remod.pathway.slopes import (
    LEVEL_PROBE_GWH,
    LOWER_LEVEL_GWH,
    Nudges,
    operate_beside,
    probe_inputs,
)
from remod.pathway.vintages import Values
from remod.tracing.kernel import LANES, Array

# Below this many years times weather sequences, threads cost more than they gain.
SMALL_JOB = 3


@dataclass(frozen=True, eq=False)
class _Shared:
    evaluator: Evaluator
    horizons: list[Horizon]


def _score(shared: _Shared, plans: Values, weathers: Indices, window: int) -> tuple[Scores, Values]:
    return shared.evaluator.score(plans, weathers, shared.horizons[window])


def _probe(shared: _Shared, plan: Array, probes: Array, weather: Indices, window: int) -> Values:
    return operate_beside(shared.evaluator, plan, probes, weather, shared.horizons[window].length)


def _windows(model: Model) -> list[tuple[int, int]]:
    """The first year that each decides and the year after its last, as positions."""
    search, count = model.scenario.settings.search, len(model.years)
    first = max((model.scenario.settings.years.planned_from or 0) - int(model.years[0]), 0)
    length = search.window_years or count
    starts = range(min(first, count - 1), count, search.window_step or length)
    return [
        (s, min(s + length, count))
        for s in starts
        if s == starts[0] or s - starts.step + length < count
    ]


@contextmanager
def pathway_problem(
    model: Model,
    jobs: int | None = None,
    scheduler: str | None = None,
    while_waiting: Callable[[], None] = lambda: None,
) -> Iterator["PathwayProblem"]:
    shared = _Shared(model.evaluator(LANES), [model.horizon(end) for _, end in _windows(model)])
    is_small = len(model.years) * len(model.judging_sequences()) < SMALL_JOB
    with workers(shared, 1 if is_small else jobs, scheduler, while_waiting) as run:
        yield PathwayProblem(model, shared, run)


class PathwayProblem:
    """Work is cut into tasks of one kernel call each, so results do not depend on who does them."""

    def __init__(self, model: Model, shared: _Shared, run: Map) -> None:
        self.model, self.inventory, self._shared, self._run = model, model.inventory, shared, run
        self._spans = _windows(model)
        self.evaluations, self.windows = 0, len(self._spans)
        settings = model.scenario.settings
        self.is_noisy = model.climate.is_random and settings.weather.robustness == "none"
        self._weathers = model.climate.rows(model.judging_sequences())
        self._stock_scale = stock_scales(model.scenario, self.inventory)
        self._addition_scale = addition_scales(self.inventory, self._stock_scale)
        tunables = [(t.start, t.low, t.high) for t in model.tunables.values()]
        self._tuned_start, self._tuned_low, self._tuned_high = np.reshape(tunables, (-1, 3)).T
        # Only hydrogen stores hold enough for one year's stock to matter to the next.
        stores = (n for n, s in model.scenario.specs.items() if issubclass(s.kind, HydrogenStorage))
        self._seasonal = [("state", "level", name) for name in stores]
        self.focus(0, None)

    def focus(self, window: int, decided: Values | None) -> None:
        inventory, (first, end) = self.inventory, self._spans[window]
        self._window, self._horizon = window, self._shared.horizons[window]
        positions = np.arange(len(inventory.years))
        self._years = (positions >= first) & (positions < end)
        most = inventory.limits.most
        self._free = (
            inventory.planned
            & self._years
            & np.where(inventory.in_sector[:, None], most > 0, most >= 0)
        )
        if inventory.backup is not None:
            self._free[inventory.backup] = False
        self._fixed = np.full(inventory.legacy.shape, np.nan)
        if decided is not None:
            self._fixed[:, :first] = self.model.plan(decided).additions[:, :first]

    def _within_window(self, candidates: Values) -> Values:
        wishes, tuned = self._shared.evaluator.split(candidates)
        wishes = np.where(self._free, wishes, self._fixed).reshape(len(candidates), -1)
        return np.hstack([wishes, np.clip(tuned, self._tuned_low, self._tuned_high)])

    def score(self, candidates: Values, draw: int | None = None) -> tuple[Scores, Values]:
        climate, weathers = self.model.climate, self._weathers
        if draw is not None:
            weathers = climate.rows(
                climate.draw(1, self.model.scenario.settings.search.seed, 2, draw)
            )
        plans = self._within_window(candidates)
        tasks = (
            (plans[i : i + LANES], weathers, self._window) for i in range(0, len(plans), LANES)
        )
        scores, repaired = zip(*self._run(_score, tasks), strict=True)
        self.evaluations += len(plans) * len(weathers)
        return Scores(*map(np.concatenate, zip(*scores, strict=True))), np.concatenate(repaired)

    def encoding(self, around: Values | None) -> Encoding:
        """One variable per technology and knot year; additions between knots are interpolated."""
        from scipy.sparse import block_diag, csr_array

        spacing, scale = self.model.scenario.settings.search.knot_years, self._addition_scale
        base = np.append(np.zeros(scale.size), self._tuned_low) if around is None else around
        scale = scale * self._free
        if around is not None and self.model.scenario.settings.search.warm_start:
            # The warm start has ruled out what it left at zero; moving those would only add noise.
            built = around[: scale.size].reshape(scale.shape)
            scale = np.where(built > 1e-4 * scale, scale, 0)
        blocks, is_unlimited = [], []
        for k, row in enumerate(scale):
            years = np.flatnonzero(self._free[k])
            knots: Any = (
                np.linspace(years[0], years[-1], -(-(years[-1] - years[0]) // spacing) + 1)
                if len(years)
                else []
            )
            hats = [
                np.interp(np.arange(len(row)), knots, unit) * row for unit in np.eye(len(knots))
            ]
            hats = [hat for hat in hats if hat.any()]
            blocks.append(np.reshape(hats, (-1, len(row))).T)
            is_unlimited += [np.isinf(self.inventory.limits.most[k]).any()] * len(hats)
        blocks.append(np.diag(self._tuned_high - self._tuned_low))
        basis = block_diag([csr_array(block) for block in blocks], format="csr")
        count = len(is_unlimited) + len(self._tuned_low)

        def decode(variables: Values) -> Values:
            candidates: Values = base + (basis @ variables.T).T
            return candidates

        if around is not None:
            return Encoding(np.full(count, -1.0), np.full(count, 1.0), np.zeros(count), decode)
        tuned = (self._tuned_start - self._tuned_low) / (self._tuned_high - self._tuned_low)
        high = np.append(np.where(is_unlimited, 10.0, 1.0), np.ones(len(tuned)))
        return Encoding(
            np.zeros(count), high, np.append(np.full(len(is_unlimited), 0.3), tuned), decode
        )

    def linearise(
        self, candidate: Values, probe: Values | float, explore: bool = False
    ) -> Linearisation:
        """Nudging a stock in all years at once gives its slope in each of them."""
        evaluator, years = self._shared.evaluator, len(self.inventory.years)
        wishes, tuned = evaluator.split(self._within_window(candidate[None]))
        stock = self.inventory.fill(wishes)
        chosen = np.flatnonzero(self._free.any(1))
        span = self._tuned_high - self._tuned_low
        scale = np.append(np.repeat(self._stock_scale[chosen], years), span)
        by_year, by_tunable = np.split(probe * scale, [len(chosen) * years])
        sizes = [*by_year.reshape(-1, years)[:, self._years], *by_tunable[:, None]]
        half = np.array([np.median(size[size > 0]) if size.any() else 0.0 for size in sizes])

        plain = evaluator.inputs(stock, tuned)
        centre, nudges = self._nudges(plain, chosen, half, explore)
        outputs, slopes = self._slopes(plain, centre, nudges)
        scores = evaluator.judge(stock, evaluator.totals(outputs[:, :, None]), self._horizon)

        programme = PathwayProgramme(self.inventory, stock, self._free, self._horizon)
        tunables = programme.columns(tuned[0], self._tuned_low, self._tuned_high)
        moving = np.vstack([programme.stock[chosen], np.repeat(tunables[:, None], years, axis=1)])
        programme.hold(moving[half == 0])
        limit_rows, budget_rows = programme.operation(
            moving[half > 0], self._seasonal, evaluator.totals(outputs), evaluator.totals(slopes)
        )
        discount = np.where(self._years, self._horizon.discount, np.nan)
        model = programme.model(
            np.append(programme.stock[chosen], tunables),
            scale,
            lambda solution: solution[np.append(programme.additions, tunables)],
            lambda duals: -1000 * (duals[limit_rows].sum(0) + duals[budget_rows].sum()) / discount,
        )
        return Linearisation(model, scores, np.append(stock.additions, tuned))

    def _nudges(
        self, plain: Array, chosen: Indices, half: Values, explore: bool
    ) -> tuple[Array, Nudges]:
        """The inputs around which to probe, and the probes: stocks, tunables, opening levels."""
        evaluator, inventory = self._shared.evaluator, self.inventory
        keys = [("stock", "", inventory.names[k]) for k in chosen]
        keys += [("tunable", "", name) for name in evaluator.tunables]
        rows = np.array([evaluator.rows[key] for key in keys + self._seasonal], np.int64)
        now = plain[:, rows[: len(keys)], 0]
        low = np.maximum(now - half, np.append(0 * chosen, self._tuned_low))
        low = np.minimum(low, np.append(chosen + np.inf, self._tuned_high) - 2 * half)
        # Some technologies work only in pairs, so that neither has a slope while both are absent.
        # Exploring supposes a little of each; as that is not so, it must not be done every time.
        is_lifted = np.zeros(low.shape, bool)
        can_grow = self._free & (inventory.limits.most > 0) & ~inventory.in_sector[:, None]
        is_lifted[:, : len(chosen)] = can_grow[chosen].T & explore
        centre = plain.copy()
        centre[:, rows[: len(keys)], 0] = np.where(is_lifted, low + half, now)
        # A smaller store would spill its opening level, whose worth has a probe of its own.
        is_seasonal = [("state", "level", name) in self._seasonal for _, _, name in keys]
        low = np.where(is_seasonal, now, low)
        width = np.append(2 * half, np.full(len(self._seasonal), LEVEL_PROBE_GWH))
        low = np.pad(low, ((0, 0), (0, len(self._seasonal))), constant_values=LOWER_LEVEL_GWH)
        return centre, Nudges(rows[width > 0], low[:, width > 0], width[width > 0])

    def _slopes(self, plain: Array, centre: Array, nudges: Nudges) -> tuple[Values, Values]:
        """The plan's `[output, weather, year]`, and slopes `[output, variable, weather, year]`."""
        probes, weathers = probe_inputs(self._shared.evaluator, centre, nudges), self._weathers
        firsts = range(0, max(probes.shape[2], 1), LANES - 1)
        chunks = [np.ascontiguousarray(probes[:, :, i : i + LANES - 1]) for i in firsts]
        done = self._run(_probe, ((plain, c, w, self._window) for w in weathers for c in chunks))
        self.evaluations += (probes.shape[2] + len(chunks)) * len(weathers)
        outputs = np.stack([result[:, 0] for result in done[:: len(chunks)]], axis=1)
        probed = np.concatenate([result[:, 1:] for result in done], axis=1)
        pairs = probed.reshape(*outputs.shape[:2], len(nudges.rows), 2, outputs.shape[2])
        slopes = (pairs[:, :, :, 1] - pairs[:, :, :, 0]) / nudges.width[:, None]
        return outputs, slopes.transpose(0, 2, 1, 3)

"""The pathway as the search sees it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, islice, product, starmap

import numpy as np

from remod.components.framework.books import Book
from remod.components.framework.constants import GWH_PER_TWH
from remod.optimizer.parallel import Map, cores_for, workers
from remod.optimizer.problem import Encoding, Linearisation, Notes, Scores, Simplified
from remod.pathway.accounts import Totals
from remod.pathway.inventory import Indices, Stock
from remod.pathway.model import Model
from remod.pathway.outline import outline_of
from remod.pathway.plans import Plan, PlanSpace
from remod.pathway.vintages import Values
from remod.problem.account_rows import PathwayProgramme, Tangents
from remod.problem.encoding import encode
from remod.problem.evaluator import Evaluator
from remod.problem.horizon import Horizon
from remod.problem.sizes import stock_scales, tuned_ranges
from remod.problem.slopes import Nudges, Probes, Task
from remod.tracing.kernel import LANES, Array, fastest_lanes

# Below this many years times weather sequences, threads cost more than they gain.
SMALL_JOB = 3
FEW_CORES = 2
# Candidates whose results are in memory together.
BATCH = 1024
# Of earlier plans. With three, one search in three stalls 0.4 % too high.
TANGENTS_KEPT = 8
# A weather year is not added for a back-up that would cost less than this share of the whole.
MENDABLE = 1e-3
YEARS_ADDED_AT_ONCE = 2
_OF_SUPPLY = (Book.UNSERVED, Book.BACKUP_NEED)


def _windows(space: PlanSpace) -> list[tuple[int, int]]:
    """The first year that each decides and the year after its last, as positions."""
    search, count = space.scenario.settings.search, len(space.years)
    length = search.window_years or count
    starts = range(min(space.first_planned, count - 1), count, search.window_step or length)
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
    evaluator = Evaluator(model)
    is_small = len(model.periods.years) * len(model.judging_sequences()) < SMALL_JOB
    cores = 1 if is_small else cores_for(jobs)
    if model.standard:
        model.standard.threads = cores_for(jobs)
    with workers(evaluator, cores, scheduler, while_waiting) as run:
        # Narrower tasks take longer for each plan, but keep more cores busy.
        is_wide = cores <= FEW_CORES and scheduler is None and not model.scenario.layout.regions
        yield PathwayProblem(model, model, evaluator, run, fastest_lanes() if is_wide else LANES)


class PathwayProblem:
    """Work is cut into tasks of one kernel call each, so results do not depend on who does them."""

    # From the duals of the latest linear model.
    figure_prices: Callable[[Values], list[Totals]]

    def __init__(
        self, model: Model, space: PlanSpace, evaluator: Evaluator, run: Map, lanes: int
    ) -> None:
        """The `space` is the model itself, or its outline."""
        self.model, self._space, self.inventory = model, space, space.inventory
        self.evaluator, self.run, self.lanes = evaluator, run, lanes
        self._pasts: dict[bytes, Array] = {}
        self._spans = _windows(space)
        self.evaluations, self.windows = 0, len(self._spans)
        settings = model.scenario.settings
        self.is_noisy = model.climate.is_random and settings.weather.robustness == "none"
        self.is_rough = self.is_noisy or bool(model.tunables)
        self._weathers = self._rows(model.judging_sequences())
        self.add_cases(())
        self._stock_scale = stock_scales(model.scenario, self.inventory)
        _, self._tuned_low, self._tuned_high = tuned_ranges(model)
        self._seasonal = evaluator.simulator.seasonal
        outputs = evaluator.simulator.outputs
        left_out = evaluator.simulator.starts.keys() - self._seasonal
        self._modelled = [row for row, key in enumerate(outputs) if key not in left_out]
        self._of_supply = [row for row, key in enumerate(outputs) if key.book in _OF_SUPPLY]
        self.focus(0, None)

    def _rows(self, sequences: Indices) -> Indices:
        climate = self.model.climate
        return climate.rows(climate.with_tail(sequences))[:, self.evaluator.positions]

    @cached_property
    def outline(self) -> Simplified | None:
        if self.windows > 1 or (space := outline_of(self._space)) is None:
            return None
        evaluator = self.evaluator.for_outline(space)
        problem = PathwayProblem(self.model, space, evaluator, self.run, self.lanes)
        share = len(space.periods.years) / len(self._space.periods.years)
        return Simplified(problem, share, space.year_by_year)

    @property
    def weathers(self) -> list[Indices]:
        """`[sequence, period]`: those that are judged, and then any added weather years."""
        return [self._weathers, self._added][: 1 + bool(self._cases)]

    def failing_cases(self, candidate: Values, cost: float) -> list[int]:
        """Weather years, where there is a standard and the search sees only one sequence."""
        standard = self.model.standard
        if standard is None or len(self._weathers) > 1:
            return []
        plan = Plan(*(part[0] for part in self.inventory.split(candidate[None])))
        failing = standard.failing_years(plan, self._years, MENDABLE * abs(cost))
        return [year for year in failing if year not in self._cases][:YEARS_ADDED_AT_ONCE]

    def add_cases(self, cases: Sequence[int]) -> None:
        """Each is run throughout the pathway, with no tail."""
        self._cases, throughout = [*cases], np.ones(len(self._space.years), np.int64)
        self._added = self.model.climate.rows(np.outer(np.array(cases, np.int64), throughout))

    def focus(self, window: int, decided: Values | None) -> None:
        inventory, (first, end) = self.inventory, self._spans[window]
        self._window, self._horizon = window, Horizon(self._space, end)
        positions = np.arange(len(inventory.years))
        self._years = (positions >= first) & (positions < end)
        most = inventory.limits.most
        may_add = np.where(inventory.in_sector[:, None], most > 0, most >= 0)
        self._free = inventory.planned & self._years & may_add
        self._free[inventory.backups] = False
        self._fixed = np.full(inventory.legacy.shape, np.nan)
        if decided is not None:
            self._fixed[:, :first] = self._space.plan(decided).additions[:, :first]

    def _within_window(self, candidates: Values) -> Values:
        wishes, tuned = self.inventory.split(candidates)
        wishes = np.where(self._free, wishes, self._fixed).reshape(len(candidates), -1)
        return np.hstack([wishes, np.clip(tuned, self._tuned_low, self._tuned_high)])

    def score(self, candidates: Values, draw: int | None = None) -> tuple[Scores, Values]:
        weathers = self._weathers
        if draw is not None:
            seed = self.model.scenario.settings.search.seed
            weathers = self._rows(self.model.climate.draw(1, seed, 2, draw))
        plans = self._within_window(candidates)
        batches = (self._score(plans[i : i + BATCH], weathers) for i in range(0, len(plans), BATCH))
        scores, repaired = zip(*batches, strict=True)
        self.evaluations += len(plans) * len(weathers)
        return Scores(*map(np.concatenate, zip(*scores, strict=True))), np.concatenate(repaired)

    def _score(self, plans: Values, weathers: Indices) -> tuple[Scores, Values]:
        wishes, tuned = self.inventory.split(plans)
        stock = self.inventory.fill(wishes)
        scores, _ = self._judge(stock, self.evaluator.inputs(stock, tuned), weathers)
        return scores, np.hstack([stock.additions.reshape(len(plans), -1), tuned])

    def _judge(self, stock: Stock, inputs: Array, weathers: Indices) -> tuple[Scores, list[Values]]:
        """With the outputs under these sequences, and then under any added weather years."""
        outputs = [self._operate(inputs, weathers)]
        judged, years = outputs[0], len(self._space.years)
        if self._cases:
            outputs.append(self._operate(inputs[:years], self._added))
            judged, of_supply = judged.copy(), (self._of_supply, ..., slice(years))
            worst = outputs[1][self._of_supply].max(1, keepdims=True)
            judged[of_supply] = np.maximum(judged[of_supply], worst)
        return self._horizon.judge(stock, self.evaluator.totals(judged)), outputs

    def _operate(self, inputs: Array, weathers: Indices) -> Values:
        """From `[period, row, candidate]` to `[output, weather, candidate, period]`.

        Years that no candidate can change are simulated once; those beyond the window are zero.
        """
        (closing, opening), (years, _, count) = self.evaluator.carried.T, inputs.shape
        first = 0 if self.model.tunables else self._spans[self._window][0]
        end = int(self._horizon.simulated[:years].sum())
        outputs = np.zeros((len(weathers), years, len(self.evaluator.simulator.outputs), count))
        if first:
            outputs[:, :first] = self._past(inputs[:first, :, :1], weathers[:, :first])
        cuts = [slice(i, i + self.lanes) for i in range(0, count, self.lanes)]
        parts = list(product(range(len(weathers)), cuts))

        def task(w: int, lanes: slice) -> Task:
            own = inputs[first:end, :, lanes].copy()
            if first:
                own[0, opening] = outputs[w, first - 1, closing, :1]
            return own, weathers[w, first:end], self.evaluator.positions[first:end]

        results = self.run(Evaluator.operate, starmap(task, parts))
        for (w, lanes), done in zip(parts, results, strict=True):
            outputs[w, first:end, :, lanes] = done
        return outputs.transpose(2, 0, 3, 1)

    def _past(self, inputs: Array, weathers: Indices) -> Array:
        if (key := inputs.tobytes() + weathers.tobytes()) not in self._pasts:
            outputs = self.run(Evaluator.operate, ((inputs, w) for w in weathers))
            # The last two: those of the sequences, and of the added years.
            self._pasts = dict([*self._pasts.items()][-1:]) | {key: np.array(outputs)}
        return self._pasts[key]

    def encoding(self, around: Values | None) -> Encoding:
        return encode(self._space, self._free, around)

    def linearise(
        self, candidate: Values, probe: Values | float, explore: bool, notes: Notes
    ) -> Linearisation:
        """`notes` holds the last plans' tangents, as arrays in place of totals by key."""
        evaluator, years = self.evaluator, len(self.inventory.years)
        of_periods = self._space.periods.years
        wishes, tuned = self.inventory.split(self._within_window(candidate[None]))
        stock = self.inventory.fill(wishes)
        chosen = np.flatnonzero(self._free.any(1))
        span = self._tuned_high - self._tuned_low
        scale = np.append(np.repeat(self._stock_scale[chosen], years), span)
        plain = evaluator.inputs(stock, tuned)
        scores, outputs = self._judge(stock, plain, self._weathers)

        programme = PathwayProgramme(self._horizon, stock, self._free)
        tunables = programme.columns(tuned[0], self._tuned_low, self._tuned_high)
        moving = np.vstack([programme.stock[chosen], np.repeat(tunables[:, None], years, axis=1)])
        nudges = self._nudges(chosen, probe * scale, explore)
        programme.hold(moving[~nudges.width.any(0)])
        moving, note = moving[:, of_periods], list[Array]()
        for weathers, own in zip(self.weathers, outputs, strict=True):
            count, periods = weathers.shape
            levels, slopes = self._slopes(plain[:periods, :, 0], own[:, :, 0], nudges, weathers)
            now = np.repeat(programme.values(moving)[:, None, :periods], count, 1)
            slopes = np.where(np.isnan(slopes), notes[0][len(note) + 2] if notes else 0, slopes)
            note += [np.concatenate([now, levels]), own[self._modelled, :, 0], slopes.astype("f4")]
        # The programme would put a tunable that has no slope at either of its ends.
        programme.hold(tunables[~note[2][:, len(chosen) : len(moving)].any((0, 2, 3))])
        notes = [note, *notes]
        co2_prices = programme.operation(moving, self._seasonal, self._tangents(notes, 0))
        if self._cases:
            programme.supply(moving[:, :years], self._seasonal, self._tangents(notes, 3))
        model = programme.model(
            np.append(programme.stock[chosen], tunables),
            scale,
            lambda solution: solution[np.append(programme.additions, tunables)],
            lambda duals: np.where(self._years[of_periods], co2_prices(duals), np.nan),
        )
        self.figure_prices = programme.figure_prices
        return Linearisation(
            model, scores, np.append(stock.additions, tuned), notes[:TANGENTS_KEPT]
        )

    def _tangents(self, notes: Notes, first: int) -> Tangents:
        keys = [self.evaluator.simulator.outputs[row] for row in self._modelled]
        parts = zip(*(note[first : first + 3] for note in notes), strict=True)
        points, *by_output = (np.stack(each, -3, dtype=float) for each in parts)
        return Tangents(points, *(dict(zip(keys, x, strict=True)) for x in by_output))

    def _nudges(self, chosen: Indices, sizes: Values, explore: bool) -> Nudges:
        """A stock is probed from the year before the first that asks for it, all years alike."""
        evaluator, inventory, years = self.evaluator, self.inventory, len(self._years)
        rows = evaluator.planned_rows
        rows = np.append(rows[chosen], rows[len(rows) - len(self._tuned_high) :])
        of_stocks, of_tunables = np.split(sizes, [len(chosen) * years])
        of_stocks = of_stocks.reshape(-1, years) * self._years
        usual = np.array([np.median(size[size > 0]) if size.any() else 0.0 for size in of_stocks])
        first = (of_stocks > 0).argmax(1) - 1
        width = usual * ((np.arange(years)[:, None] >= first) & self._years[:, None])
        can_grow = self._free & (inventory.limits.most > 0) & ~inventory.in_sector[:, None]
        is_lifted = np.pad(can_grow[chosen].T & explore, ((0, 0), (0, len(of_tunables))))
        of_periods = self._space.periods.years
        return Nudges(
            rows=rows,
            width=np.hstack([width, of_tunables * self._horizon.seen[:, None]])[of_periods],
            ceiling=np.append(np.full(len(chosen), np.inf), self._tuned_high),
            is_lifted=is_lifted[of_periods],
            level_rows=np.array([evaluator.rows[key] for key in self._seasonal], np.int64),
            opens_freely=self._years[of_periods] & (np.arange(len(of_periods)) > 0),
        )

    def _slopes(
        self, plain: Array, outputs: Values, nudges: Nudges, weathers: Indices
    ) -> tuple[Values, Values]:
        """Opening levels `[store, weather, year]` in TWh, and the modelled outputs' slopes."""
        evaluator, nudges = self.evaluator, nudges.until(len(plain))
        centres = evaluator.with_openings(plain, outputs)
        probes = [Probes(evaluator, c, nudges, w) for c, w in zip(centres, weathers, strict=True)]
        tasks = [each.tasks(self.lanes) for each in probes]
        results = iter(self.run(Evaluator.operate, chain(*tasks)))
        lanes = sum(inputs.shape[2] for inputs, _, _ in chain(*tasks))
        if weathers is self._weathers:  # added years do not use up the search's budget
            self.evaluations += len(weathers) + -(-lanes // int(self._horizon.simulated.sum()))
        found = (
            p.slopes(list(islice(results, len(t)))) for p, t in zip(probes, tasks, strict=True)
        )
        slopes = np.stack([each[self._modelled] for each in found], axis=2)
        slopes[:, len(nudges.rows) :] *= GWH_PER_TWH
        return centres[:, :, nudges.level_rows].transpose(2, 0, 1) / GWH_PER_TWH, slopes

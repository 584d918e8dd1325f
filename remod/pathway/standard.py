"""A standard of adequacy: so many hours short a year, in the mean of all weather years.

Each weather year is run throughout the pathway. An hour is short if over 1 MW of electricity or of
another hourly carrier is unserved. The back-up acts last, so one pass in which it is unlimited
tells how large it must be for any standard.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.books import Book, Key
from remod.components.framework.constants import NEGLIGIBLE_GW
from remod.operation.compiled import Simulator
from remod.pathway.inventory import UNLIMITED_GW, Indices, Stock
from remod.pathway.vintages import Values

if TYPE_CHECKING:
    from remod.pathway.model import Model
    from remod.pathway.plans import Plan

# Hours a year, to which a plan's own standard is compared.
USUAL_STANDARDS = (0.0, 1.0, 3.0, 10.0, 24.0)


class Needs(NamedTuple):
    """The hours that need the most back-up, from the greatest: `[region, need, year, rank]`.

    An hour that is short whatever the back-up needs infinitely much.
    """

    gw: Values
    weather: Indices
    weather_years: int

    def at(self, hours: float) -> Values:
        """GW by region and year, with which no more hours than these are short in the mean.

        Regions may be short at different times, so each has an equal part of the hours.
        """
        return np.asarray(
            self.gw[..., int(hours * self.weather_years / len(self.gw) + 1e-9)].max(1)
        )

    def backup(self, hours: float) -> Values:
        """Where no back-up meets the standard, all that can help."""
        helpful: Values = np.where(np.isinf(self.gw), 0, self.gw).max((1, 3))
        return np.minimum(self.at(hours), helpful)


class Shortages(NamedTuple):
    """`[weather year, year]`."""

    hours: Indices
    gwh: Values


class Standard:
    def __init__(self, model: "Model", hours: float) -> None:
        self.model, self.hours, self.threads = model, hours, 1
        self._last: tuple[bytes, Needs] | None = None

    def shortages(self, plan: "Plan") -> Shortages:
        """Of the plan as it is."""
        stock = self.model.inventory.fill(plan.additions[None])
        by_weather = (
            ((unserved > NEGLIGIBLE_GW).sum(1), unserved.sum(1))
            for _, unserved, _ in self._in_each_weather(stock, plan.tuned)
        )
        return Shortages(*map(np.array, zip(*by_weather, strict=True)))

    def needs(self, plan: "Plan") -> Needs:
        stock = self.model.inventory.fill(plan.additions[None])
        stock.stock[0, self.model.inventory.backups] = UNLIMITED_GW
        key = stock.stock.tobytes() + stock.means.tobytes() + plan.tuned.tobytes()
        if self._last is None or self._last[0] != key:
            self._last = key, self._greatest_needs(stock, plan.tuned)
        return self._last[1]

    def failing_years(self, plan: "Plan", years: NDArray[np.bool_], mendable: float) -> list[int]:
        """The weather years by which the plan misses the standard in these years, the worst first.

        None, if more back-up would do that costs no more than `mendable` billion EUR.
        """
        model, needs = self.model, self.needs(plan)
        need = np.where(years, needs.at(self.hours), 0)
        if np.isinf(need).any():
            lacking = np.isinf(needs.gw) * np.isinf(need)[:, None, :, None]
        elif len(backups := model.inventory.backups):
            present = model.inventory.fill(plan.additions[None]).stock[0, backups]
            mended = model.backed_up(plan, np.maximum(need, present))
            more = model.discounted_fixed_cost(mended) - model.discounted_fixed_cost(plan)
            is_failing = (need > present) & (more.sum() > mendable)
            lacking = np.maximum(needs.gw - present[:, None, :, None], 0)
            lacking *= is_failing[:, None, :, None]
        else:
            return []
        totals = np.bincount(needs.weather.ravel(), lacking.ravel())
        return [int(year) for year in np.argsort(-totals, kind="stable") if totals[year] > 0]

    def _greatest_needs(self, stock: Stock, tuned: Values) -> Needs:
        count = len(self.model.climate.weather_years)
        kept = int(max(*USUAL_STANDARDS, self.hours) * count + 1e-9) + 1
        parts: list[tuple[Values, Indices]] = []
        for year, unserved, needs in self._in_each_weather(stock, tuned):
            gw = np.where(unserved > NEGLIGIBLE_GW, np.inf, needs or [[0 * unserved]])
            parts.append((gw, np.full(gw.shape, year)))
            gw, weather = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
            top = np.argpartition(-gw, min(kept, gw.shape[-1]) - 1)[..., :kept]
            parts = [(np.take_along_axis(gw, top, -1), np.take_along_axis(weather, top, -1))]
        gw, weather = parts[0]
        order = np.argsort(-gw, kind="stable")
        return Needs(np.take_along_axis(gw, order, 3), np.take_along_axis(weather, order, 3), count)

    @cached_property
    def _simulator(self) -> Simulator:
        simulator = self.model.simulator(1, "shortage")
        simulator.kernel.function  # noqa: B018 (compiled here, so that not every thread begins to)
        return simulator

    def _in_each_weather(
        self, stock: Stock, tuned: Values
    ) -> Iterator[tuple[int, Values, list[list[Values]]]]:
        """The weather year; and by year and hour, the GW unserved and each region's needs."""
        model, simulator, series = self.model, self._simulator, self.model.series
        values = model.inputs(stock, tuned)

        def run(year: int) -> dict[Key, Values]:
            sequence = np.full(len(model.years), year)
            rows, by_year = np.unique(model.climate.rows(sequence), return_inverse=True)
            return simulator.run_one(values, series[rows], by_year)[1]

        years = model.climate.weather_years.tolist()
        with ThreadPoolExecutor(self.threads) as pool:
            for year, hourly in zip(years, pool.map(run, years), strict=True):
                unserved = [gw for key, gw in hourly.items() if key[:2] == (Book.UNSERVED, "GWh")]
                needs: dict[str, list[Values]] = {}
                for key in (key for key in hourly if key.book == Book.BACKUP_NEED):
                    needs.setdefault(key.owner, []).append(hourly[key])
                yield year, np.sum(unserved, axis=0), [*needs.values()]

"""How each year's totals change with that year's stock and opening levels.

A year depends on the years before it only through its opening levels. With those known from the
plan's own run, every year is probed on its own, and a task is one kernel call for one year. The
periods of a tail count as years here.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from remod.pathway.inventory import Indices
from remod.pathway.vintages import Values
from remod.problem.evaluator import Evaluator
from remod.tracing.kernel import Array

# A store that never holds twice as much is probed by half of what it does hold.
LEVEL_PROBE_GWH, EMPTY_GWH = 300.0, 1.0
Task = tuple[Array, Indices, Indices]  # the arguments of `Evaluator.operate`


@dataclass(frozen=True)
class Nudges:
    """Stocks and tunables to probe. Arrays are `[year, variable]`, or broadcast to that."""

    rows: Indices  # of the kernel's inputs
    width: Values  # zero for no probe
    ceiling: Values
    # Some technologies work only in pairs, so that neither has a slope while both are absent.
    # Those that are lifted are supposed to have at least their probe's width.
    is_lifted: NDArray[np.bool_]
    level_rows: Indices  # of the seasonal stores, in GWh
    opens_freely: NDArray[np.bool_]  # by year

    def until(self, year: int) -> "Nudges":
        width, lifted, opens = self.width[:year], self.is_lifted[:year], self.opens_freely[:year]
        return replace(self, width=width, is_lifted=lifted, opens_freely=opens)


class Probes:
    """Of one sequence of weather. `centre[year, row]` has the plan's inputs and opening levels."""

    def __init__(
        self, evaluator: Evaluator, centre: Array, nudges: Nudges, weather: Indices
    ) -> None:
        self.evaluator, self.centre, self.weather = evaluator, centre.copy(), weather
        now, width = centre[:, nudges.rows], nudges.width
        self.centre[:, nudges.rows] = np.where(nudges.is_lifted, np.maximum(now, width), now)
        self.rows = np.append(nudges.rows, nudges.level_rows)
        # Of a lifted pair, more of either gives nothing; less of either loses what both give.
        is_downward = (nudges.is_lifted & (now < width)) | (now + width > nudges.ceiling)
        levels = centre[:, nudges.level_rows]
        size = np.where(levels.max(0) > EMPTY_GWH, levels.max(0) / 2, np.inf)
        # Upwards, as stocks are: where a store just runs empty, slopes from both sides do not fit.
        by_level = np.minimum(size, LEVEL_PROBE_GWH) * nudges.opens_freely[:, None]
        steps = np.hstack([np.where(is_downward, -width, width), by_level])
        self.values = (self.centre[:, self.rows] + steps).astype(centre.dtype)
        self.steps = self.values.astype(float) - self.centre[:, self.rows]
        self.years = np.flatnonzero(self.steps.any(1)).tolist()

    def tasks(self, lanes: int) -> list[Task]:
        """Each year's first lane is the centre."""
        tasks = []
        for year in self.years:
            probed = np.flatnonzero(self.steps[year])
            inputs = np.repeat(self.centre[year, :, None], len(probed) + 1, axis=1)
            inputs[self.rows[probed], 1 + np.arange(len(probed))] = self.values[year, probed]
            self.evaluator.renew_means(inputs, year)
            for first in range(0, inputs.shape[1], lanes):
                part = inputs[None, :, first : first + lanes]
                tasks.append((part, self.weather[[year]], self.evaluator.positions[[year]]))
        return tasks

    def slopes(self, results: list[Array]) -> Values:
        """`[output, variable, year]` from the tasks' results; NaN where there was no probe."""
        slopes = np.full((len(self.evaluator.simulator.outputs), *self.steps.shape[::-1]), np.nan)
        outputs, first = np.hstack([slopes[:, :0, 0], *(result[0] for result in results)]), 0
        for year in self.years:
            probed = np.flatnonzero(self.steps[year])
            rise = outputs[:, first + 1 : first + 1 + len(probed)] - outputs[:, first, None]
            slopes[:, probed, year] = rise / self.steps[year, probed]
            first += len(probed) + 1
        return slopes

"""A float64 simulator that watches a year's extremes, keeping only two figures of each hour."""

from collections.abc import Callable, Sequence
from typing import Any, cast

from remod.components.framework.books import LEVEL, Book, Key
from remod.components.framework.constants import CURTAILMENT, ELECTRICITY
from remod.operation.compiled import Trace
from remod.operation.sequence import Step
from remod.operation.year import RESIDUAL_LOAD, Year
from remod.scenario.loading import Scenario
from remod.tracing.functions import maximum, minimum

ALL_UNSERVED = Key(Book.HOURLY, "unserved")
PEAK_LOAD, CURTAILED = Key(Book.SUM, "peak load"), Key(Book.SUM, CURTAILMENT)
LOWEST_LEVEL = "lowest level"
BEYOND_ANY_LEVEL = 1e30


class ExtremesTrace(Trace):
    """Its `hourly` simulator gives RESIDUAL_LOAD and ALL_UNSERVED by hour, and by year also
    PEAK_LOAD, CURTAILED and each store's LOWEST_LEVEL, in GW and GWh."""

    def __init__(self, scenario: Scenario, steps: Sequence[Step]) -> None:
        super().__init__(scenario, steps)
        hour, results = self.hourly, self.results
        results[CURTAILED] = -results[Key(Book.FLOW, ELECTRICITY, CURTAILMENT)]
        results[PEAK_LOAD] = self._extreme(maximum, hour[RESIDUAL_LOAD] + self._feed_in, 0.0)
        for key, level in hour.items():
            if key[:2] == (Book.HOURLY, LEVEL):
                lowest = self._extreme(minimum, level, BEYOND_ANY_LEVEL)
                results[Key(Book.SUM, LOWEST_LEVEL, key.owner)] = lowest
        unserved = sum(x for key, x in hour.items() if key[:2] == (Book.UNSERVED, "GWh"))
        self.hourly = {RESIDUAL_LOAD: hour[RESIDUAL_LOAD], ALL_UNSERVED: unserved}

    def _trace_hour(self, year: Year) -> None:
        super()._trace_hour(year)
        # What no rule controls. Added to the residual load, it gives the load.
        self._feed_in = sum(self.call(c.expected_generation) for c in year.components)

    def _extreme(self, pick: Callable[..., Any], amount: float, start: float) -> float:
        so_far = self.graph.node("state", value=len(self.states))
        self.states[so_far] = (start, pick(so_far, amount))
        return cast(float, self.graph.node("final", so_far))

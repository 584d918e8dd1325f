"""A float64 simulator that watches a year's extremes, keeping only three figures of each hour."""

from collections.abc import Sequence
from typing import cast

from remod.components.framework.books import LEVEL, Book, Key
from remod.components.framework.constants import CURTAILMENT, ELECTRICITY
from remod.operation.compiled import Trace
from remod.operation.sequence import Step
from remod.operation.year import RESIDUAL_LOAD, Year
from remod.scenario.loading import Scenario
from remod.tracing.functions import minimum

ALL_UNSERVED = Key(Book.HOURLY, "unserved")
LOAD, CURTAILED = Key(Book.HOURLY, "load"), Key(Book.SUM, CURTAILMENT)
LOWEST_LEVEL = "lowest level"
BEYOND_ANY_LEVEL = 1e30


class ExtremesTrace(Trace):
    """Its `hourly` simulator gives LOAD, RESIDUAL_LOAD and ALL_UNSERVED by hour, and by year
    CURTAILED and each store's LOWEST_LEVEL, in GW and GWh. Each is a sum over any regions."""

    def __init__(self, scenario: Scenario, steps: Sequence[Step]) -> None:
        super().__init__(scenario, steps)
        hour, results = self.hourly, self.results
        results[CURTAILED] = -results[Key(Book.FLOW, ELECTRICITY, CURTAILMENT)]
        for key, level in hour.items():
            if key[:2] == (Book.HOURLY, LEVEL):
                lowest = self._lowest(level)
                results[Key(Book.SUM, LOWEST_LEVEL, key.owner)] = lowest
        unserved = sum(x for key, x in hour.items() if key[:2] == (Book.UNSERVED, "GWh"))
        self.hourly = {RESIDUAL_LOAD: hour[RESIDUAL_LOAD], ALL_UNSERVED: unserved}
        self.hourly[LOAD] = hour[RESIDUAL_LOAD] + self._feed_in

    def _trace_hour(self, year: Year) -> None:
        super()._trace_hour(year)
        # What no rule controls. Added to the residual load, it gives the load.
        self._feed_in = sum(self.call(c.expected_generation) for c in year.components)

    def _lowest(self, amount: float) -> float:
        so_far = self.graph.node("state", value=len(self.states))
        self.states[so_far] = (BEYOND_ANY_LEVEL, minimum(cast(float, so_far), amount))
        return cast(float, self.graph.node("final", so_far))

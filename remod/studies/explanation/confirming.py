"""Checks sensitivities by searching again."""

import logging

import numpy as np
import pandas as pd

from remod.errors import InputError
from remod.results.run import Run
from remod.runs.optimization import optimize
from remod.scenario.loading import Scenario

log = logging.getLogger(__name__)
PERCENT = 10
COLUMNS = {"searched_down": -PERCENT, "searched_up": PERCENT}


def confirmed(
    table: pd.DataFrame, count: int, run: Run, scenario: Scenario, jobs: int | None
) -> pd.DataFrame:
    """With what a search from the run finds for a tenth less and more, also per per cent.

    It is NaN where that value is not allowed, as an efficiency above 100 %, or no plan is feasible.
    """

    def searched(setting: str, percent: int) -> float:
        log.info("Searching again with %s %+d %%", setting, percent)
        try:
            changed = scenario.replace({setting: {"times": 1 + percent / 100}})
            found = optimize(changed, start_from=run, jobs=jobs)
        except InputError as error:
            log.warning("note: left out, as %s", error.faults[0].removeprefix("--set: "))
            return np.nan
        if not found.feasible:
            log.warning("note: left out, as %s", found.summary["shortfalls"][0])
            return np.nan
        before, after = (each.total_cost_bn_eur + each.tail_cost_bn_eur for each in (run, found))
        return round((after - before) / percent, 5)

    largest = table["setting"].head(count)
    rows = [[searched(setting, percent) for percent in COLUMNS.values()] for setting in largest]
    return table.join(pd.DataFrame(rows, largest.index, list(COLUMNS)))

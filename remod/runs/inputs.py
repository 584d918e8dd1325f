"""The forms in which jobs take their scenario and plan."""

from pathlib import Path

import pandas as pd

from remod.errors import InputError
from remod.results.run import Run
from remod.scenario.loading import Scenario, StrPath, load_scenario

PlanSource = StrPath | pd.DataFrame | Run


def check_positive(**options: float | None) -> None:
    for name, value in options.items():
        if value is not None and not value > 0:
            raise InputError(f"{name}: found {value}; a number above 0 would do")


def as_scenario(scenario: Scenario | StrPath) -> Scenario:
    return scenario if isinstance(scenario, Scenario) else load_scenario(scenario)


def as_plan_source(plan: PlanSource) -> Path | pd.DataFrame:
    if isinstance(plan, Run):
        return plan.plan
    if isinstance(plan, pd.DataFrame):
        return plan
    return Path(plan, "plan.csv") if Path(plan).is_dir() else Path(plan)


def files_read(scenario: Scenario, plan: PlanSource | None) -> list[Path]:
    """What a job must not overwrite."""
    source = None if plan is None else as_plan_source(plan)
    return [*scenario.files, *([source] if isinstance(source, Path) else [])]

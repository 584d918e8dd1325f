"""A search in a folder that may hold it already, finished or not."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from remod.results.run import SUMMARY, Run, load_run
from remod.runs.inputs import PlanSource
from remod.runs.optimization import optimize, resume
from remod.scenario.loading import Scenario


def optimize_once(
    scenario: Scenario,
    folder: Path,
    start_from: PlanSource | None = None,
    hourly: Collection[int] | None = None,
    max_evaluations: int | None = None,
    **options: Any,
) -> Run:
    """The caller sees to it that no other scenario uses `folder`. Options are those of `resume`."""
    if (folder / SUMMARY).exists():
        return load_run(folder)
    if any(folder.glob("checkpoint/[!.]*")):
        options["max_evaluations"] = max_evaluations
        return resume(folder, allow_plugins=bool(scenario.plugins), **options)
    if max_evaluations is not None:
        scenario = scenario.replace({"search.max_evaluations": max_evaluations})
    return optimize(
        scenario, out=folder, start_from=start_from, hourly=hourly, force=True, **options
    )

"""Solves a scenario's years, one after another."""

import logging
import time
from collections.abc import Collection
from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from remod.errors import InputError, suggest
from remod.lp.assembly import Twin, assemble, sizable
from remod.lp.grid_tables import read_grid
from remod.lp.markets import stand_ins, unknown_names, zone_models
from remod.lp.programme import solver_methods
from remod.lp.regions import refusals
from remod.lp.results import LP_FILES, LinearRun, collect_years, write_linear_run
from remod.pathway.climate import load_weather
from remod.pathway.model import Model
from remod.pathway.plan_table import read_plan
from remod.pathway.plans import Plan
from remod.profiles.weather import Weather
from remod.results.folder import claimed_for_run, staged, write_inputs
from remod.runs.inputs import PlanSource, as_plan_source, as_scenario, files_read
from remod.scenario.loading import Scenario, StrPath
from remod.scenario.lp_settings import ONE_NODE

log = logging.getLogger(__name__)
_LIKE_FOR_LIKE = (
    "With no plan, heating, process heat and vehicles keep their first mix, which may put the CO2 "
    "limit out of reach. To size the supply for a plan's mix: --plan RUN --set lp.term=long"
)


def solve(
    scenario: Scenario | StrPath = "germany",
    plan: PlanSource | None = None,
    *,
    years: Collection[int] | None = None,
    out: StrPath | None = None,
    force: bool = False,
) -> LinearRun:
    """Dispatch a plan's stock with perfect foresight or, with no plan, size the system too.

    `plan` is a table, a file, a run or a run folder. `years` are solved in turn, each keeping what
    the earlier ones built; by default only the last. `out` is a folder for the results, which
    `force` may overwrite. The scenario's section `lp` holds all other settings.

    Raises SolveError, and writes no results, unless every year is solved to its optimum.
    """
    started = time.monotonic()
    scenario = as_scenario(scenario)
    settings, inputs = scenario.settings.lp, files_read(scenario, plan)
    solver_methods(settings)
    if faults := list(refusals(scenario)):
        raise InputError(*faults)
    if settings.zones and plan is not None:
        raise InputError("a plan has no zones; give each zone's stock as its `initial_stock`")
    if grid := read_grid(scenario) if settings.grid else None:
        # So that the run folder stands alone.
        scenario = scenario.replace({"lp.grid": None}).replace({"lp.grid": asdict(grid)})
    models, weather = _models(scenario)
    first = next(iter(models.values()))
    first.check_years(years := sorted(set(years or [int(first.years[-1])])))
    term = settings.term or ("long" if plan is None else "short")
    plans = {place: (model, _plan(model, plan, term)) for place, model in models.items()}
    with nullcontext() if out is None else claimed_for_run(Path(out), force, inputs) as folder:
        twins: list[Twin] = []
        for year in years:
            earlier = {t.programme.year: list(t.programme.sizes.values()) for t in twins}
            twins.append(assemble(plans, grid, year, term, earlier))
            twins[-1].programme.solve(settings)
        run = collect_years(twins, term)
        run.summary["wall_seconds"] = round(time.monotonic() - started, 3)
        run.summary["input_hashes"]["weather"] = weather.sha256
        run.summary["weather"]["notes"] = list(weather.notes)
        if folder is not None:
            with staged(folder, is_new_run=True, also=LP_FILES) as staging:
                write_inputs(scenario, weather, staging)
                write_linear_run(run, staging)
    return replace(run, folder=folder)


def _models(scenario: Scenario) -> tuple[dict[str, Model], Weather]:
    """By zone, and the weather of all. Raises InputError."""
    settings = scenario.settings.lp
    if settings.zones:
        weather = load_weather(scenario)
        models = zone_models(scenario, weather)
        weather = replace(weather, notes=(*weather.notes, *stand_ins(scenario, weather, models)))
    else:
        models = {ONE_NODE: Model(scenario, by_rules=False)}
        weather = models[ONE_NODE].climate.weather
    faults = list(unknown_names(scenario, {n for m in models.values() for n in m.scenario.specs}))
    possible, place = {n for m in models.values() for n in sizable(m).values()}, ("lp", "invest")
    faults += (
        f"{scenario.layers.place(place)}: the twin cannot size '{name}'; {suggest(name, possible)}"
        for name in settings.invest or ()
        if name not in possible
    )
    if faults:
        raise InputError(*faults)
    return models, weather


def _plan(model: Model, plan: PlanSource | None, term: str) -> Plan:
    if plan is not None:
        return read_plan(model, as_plan_source(plan))
    if np.bincount(model.inventory.groups[model.inventory.in_sector], minlength=1).max() > 1:
        log.info(_LIKE_FOR_LIKE)
    if term == "short":
        return model.with_backup(model.like_for_like(), model.sizing_sequences())
    return model.like_for_like()

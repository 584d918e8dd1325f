"""Optimises a scenario for several values of some settings."""

import hashlib
import json
import math
import re
import signal
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from itertools import starmap
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from remod.errors import InputError
from remod.files.atomic import write_csv
from remod.optimizer.parallel import Pool
from remod.pathway.climate import load_weather
from remod.pathway.model import Model
from remod.pathway.plan_table import plan_table, read_start
from remod.results.collect import input_hashes
from remod.results.comparison import abatement_cost
from remod.results.cost_basis import cost_basis
from remod.results.folder import claimed, locked
from remod.results.run import SUMMARY, Run, load_run
from remod.runs.cases import Case, Searches, pool_for
from remod.runs.inputs import PlanSource, as_plan_source, as_scenario, check_positive
from remod.runs.optimization import Status
from remod.runs.signals import Stopped
from remod.scenario.loading import Scenario, StrPath
from remod.studies.folder import STUDY_FILES, check_is_no_run, read_study, write_study
from remod.studies.grid import as_text, grid, link

MAX_FAULTS = 20
RESULTS = (
    *("status", "error", "feasible", "total_cost_bn_eur", "co2_total_mt", "abatement_eur_per_t"),
    *("co2_last_year_mt", "unserved_twh", "evaluations", "wall_seconds", "stopped_by", "folder"),
    *("started_from", "tail_cost_bn_eur"),
)


class _SweepStopped(Stopped):
    def __str__(self) -> str:
        name = signal.Signals(self.signal_number).name
        return f"Stopped by {name}. What is done is in {self.folder}; the same sweep goes on."


def sweep(
    scenario: Scenario | StrPath,
    vary: Mapping[str, Iterable[Any]],
    *,
    out: StrPath,
    reference: Run | StrPath | None = None,
    start_from: PlanSource | None = None,
    one_at_a_time: bool = False,
    jobs: int | None = None,
    max_evaluations: int | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    force: bool = False,
    progress: Callable[[Status], None] | None = None,
) -> pd.DataFrame:
    """Optimise every combination of the values in `vary`, by dotted key. Returns a row per case.

    With `one_at_a_time`, the cases are the scenario as it is, and each value alone. The first
    cases start from `start_from`, the others from their nearest neighbour among earlier ones; one
    that fails does not end the rest. The same call goes on with a stopped sweep, tries failed
    cases again, and may add values; `force` begins anew. Abatement costs refer to the run
    `reference`. The remaining arguments are those of `optimize`, for each case.
    """
    base, out = as_scenario(scenario), Path(out)
    if max_evaluations is not None:
        base = base.replace({"search.max_evaluations": max_evaluations})
    check_positive(jobs=jobs, time_limit=time_limit)
    check_is_no_run(out)
    cases, positions = grid(vary, one_at_a_time)
    against = reference if reference is None or isinstance(reference, Run) else load_run(reference)
    study = {} if force else read_study(out)
    with ExitStack() as stack:
        pool = stack.enter_context(pool_for(base, len(cases), out, jobs, scheduler))
        weather = _check(base, cases, out, study.get("cases", []), pool)
        if start_from is not None:
            # Read now, as it may be among the cases that `force` clears.
            model = Model(base.replace(cases[0].settings))
            start = plan_table(model, model.plan(read_start(model, as_plan_source(start_from))))
            for case in cases:
                case.start = start
        names = [_name(case.folder) for case in cases]
        results = ("sweep.csv", "cases", *STUDY_FILES)
        stack.enter_context(
            locked(out) if _is_begun(out, study, names) else claimed(out, force, results)
        )
        known = {name: 0 for name in names if (out / name / SUMMARY).exists()} | study.get(
            "waves", {}
        )
        waves = {position: known[name] for position, name in enumerate(names) if name in known}
        link(cases, positions, waves, start_from is not None)
        write_study(
            out,
            "sweep",
            weather,
            scenario=base.settings.name,
            cost_basis=cost_basis(base),
            varied=list(vary),
            one_at_a_time=one_at_a_time,
            reference=None if against is None else str(against.folder or against),
            cases=names,
            waves={name: waves[position] for position, name in enumerate(names)},
        )
        options = {"jobs": jobs, "time_limit": time_limit, "scheduler": scheduler}
        searches = Searches(base, pool, out, progress=progress, **options)
        try:
            for _ in stack.enter_context(closing(searches.run(cases))):
                write_csv(_table(cases, list(vary), against), out / "sweep.csv")
        except Stopped as stopped:
            write_csv(_table(cases, list(vary), against), out / "sweep.csv")
            raise _SweepStopped(stopped.signal_number, out) from None
    return _table(cases, list(vary), against)


def _name(folder: Path) -> str:
    return f"cases/{folder.name}"


class _Inputs(NamedTuple):
    # Of all that decides the result; then without the tolerance, which older sweeps do not have.
    digests: list[str]
    weather_origin: str
    is_synthetic: bool
    warnings: list[str]


def _inputs(base: Scenario, settings: Mapping[str, Any]) -> _Inputs | InputError:
    try:
        model = Model(base.replace(settings))
        model.climate.check_has(model.trace.series_names)
    except InputError as error:
        return error
    hashes = [input_hashes(model, without) for without in ((), [("search", "tolerance")])]
    digests = [hashlib.sha256(json.dumps(each).encode()).hexdigest()[:10] for each in hashes]
    weather = model.climate.weather
    return _Inputs(digests, weather.origin, weather.synthetic, model.warnings)


def _check(
    base: Scenario, cases: list[Case], out: Path, begun: list[str], pool: Pool | None
) -> dict[str, Any]:
    """Build every case, and name its folder. Returns what weather they rest on.

    The name stands for all its inputs, so that results are never taken for those of another case.
    """
    faults: dict[str, str] = {}
    origins: dict[str, bool] = {}
    tasks = [(base, case.settings) for case in cases]
    for case, inputs in zip(cases, (pool.map if pool else starmap)(_inputs, tasks), strict=True):
        if isinstance(inputs, InputError):
            for fault in inputs.faults:
                faults.setdefault(fault, f"in the case {case.label}: {fault}")
            if len(faults) >= MAX_FAULTS:
                break
            continue
        base.layers.tell(inputs.warnings)
        if pool and inputs.weather_origin not in origins:
            load_weather(base.replace(case.settings))  # for its warnings, which workers keep back
        origins[inputs.weather_origin] = inputs.is_synthetic
        values = case.settings.values() or ["base"]
        words = (re.sub(r"[^A-Za-z0-9.]+", "-", as_text(v))[-20:].strip("-.") for v in values)
        stem = "_".join(words)[:60]
        name, older = (f"cases/{stem}_{digest}" for digest in inputs.digests)
        case.folder = out.absolute() / (older if older in begun else name)
    if faults:
        raise InputError(*faults.values())
    firsts: dict[Path, Case] = {}
    for case in cases:
        # One at a time, two settings may both be given the value that they have anyway.
        if firsts.setdefault(case.folder, case) is not case:
            case.folder = case.folder.with_name(f"{case.folder.name}_{cases.index(case)}")
    return {"origin": "; ".join(origins), "synthetic": any(origins.values())}


def _is_begun(out: Path, study: Mapping[str, Any], names: list[str]) -> bool:
    """Whether the folder holds this sweep, or one with a case in common."""
    if study.get("kind") != "sweep":
        return False
    if not any(name in study.get("cases", ()) for name in names):
        raise InputError(
            f"{out}: holds a sweep of another scenario, weather, budget or grid; name another "
            "folder, or --force overwrites it"
        )
    return True


def _figures(case: Case, reference: Run | None) -> dict[str, Any]:
    if (summary := case.summary) is None:
        return {"status": "failed", "error": case.error, "feasible": False}
    co2 = list(summary["co2_mt"].values())
    copied = ("feasible", "total_cost_bn_eur", "evaluations", "wall_seconds", "stopped_by")
    return {
        "status": "done",
        "error": "",
        "co2_total_mt": sum(co2),
        "abatement_eur_per_t": abatement_cost(summary, reference.summary)
        if reference
        else math.nan,
        "co2_last_year_mt": co2[-1],
        "tail_cost_bn_eur": summary.get("tail_cost_bn_eur", 0.0),
        "unserved_twh": sum(summary["unserved_twh"].values()),
        **{key: summary[key] for key in copied},
    }


def _table(cases: list[Case], keys: list[str], reference: Run | None) -> pd.DataFrame:
    rows = [
        {
            "case": case.label,
            **{
                k: v if isinstance(v, int | float) else as_text(v) for k, v in case.settings.items()
            },
            **_figures(case, reference),
            "folder": _name(case.folder),
            "started_from": _name(case.start)
            if case.is_ready() and isinstance(case.start, Path)
            else "",
        }
        for case in cases
        if case.has_ended
    ]
    return pd.DataFrame(rows, columns=["case", *keys, *RESULTS]).astype({"evaluations": "Int64"})

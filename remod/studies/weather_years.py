"""Finished plans, as they are, in every year of a weather file."""

import logging
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from remod.components.framework.constants import GWH_PER_TWH, NEGLIGIBLE_GW
from remod.errors import InputError
from remod.files.atomic import write_csv
from remod.operation.year import RESIDUAL_LOAD
from remod.optimizer.parallel import workers
from remod.pathway.accounts import CO2_TOLERANCE_MT, Assessment
from remod.pathway.model import Model
from remod.pathway.plan_table import read_plan
from remod.profiles.weather import Weather, hours_of_year, read_weather
from remod.results.cost_basis import cost_basis
from remod.results.folder import claimed
from remod.results.run import Run
from remod.runs.inputs import check_positive
from remod.scenario.loading import Scenario, StrPath, load_scenario
from remod.studies.deficits import WEEK_HOURS, spells, worst_week
from remod.studies.folder import STUDY_FILES, check_is_no_run, saved_run, write_study
from remod.studies.shortages import expected_shortage, short_spells, worst_spells
from remod.studies.watch import ALL_UNSERVED, CURTAILED, LOAD, LOWEST_LEVEL, ExtremesTrace

log = logging.getLogger(__name__)
# The plan's own choice of weather plays no part, and may name years that the file lacks.
_ANY_WEATHER = {"weather.sequence": "fixed", "weather.calibration_year": None}
_TABLES = ("robustness.csv", "cross_table.csv", "adequacy.csv", "spells.csv")


class _Pair(NamedTuple):
    table: pd.DataFrame
    cross_table: pd.DataFrame


class Robustness(_Pair):
    """`table` has a row per run, year and weather year, `cross_table` per run and weather year.

    It unpacks into those two. `adequacy` has a row per run and year, and `spells` the worst ones.
    """

    adequacy: pd.DataFrame
    spells: pd.DataFrame


def robustness(
    runs: Run | StrPath | Sequence[Run | StrPath],
    weather: StrPath | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    out: StrPath | None = None,
    jobs: int | None = None,
    allow_plugins: bool = False,
    force: bool = False,
) -> Robustness:
    """Run finished plans, not resized, with each weather year throughout their pathway.

    `runs` are runs with a folder, or their folders. `weather` is a weather file, by default each
    run's own. `overrides` change the runs' settings, to add stress events for instance. `out` is a
    folder for the results, which `force` may overwrite.
    """
    sources = [runs] if isinstance(runs, Run | str | os.PathLike) else list(runs)
    if not sources:
        raise InputError("runs: none given; name at least one run folder")
    check_positive(jobs=jobs)
    check_is_no_run(out)
    saved = [saved_run(source) for source in sources]
    names = _names([folder for _, folder in saved])
    given = None if weather is None else read_weather(weather)
    trials = [_prepare(*run, given, overrides or {}, allow_plugins) for run in saved]
    if len({trial.model.scenario.settings.weather.events for trial in trials}) > 1:
        log.warning("The runs differ in their stress events; --set weather.events=[] drops them.")
    results = (*_TABLES, *STUDY_FILES)
    with nullcontext() if out is None else claimed(Path(out), force, results) as folder:
        by_run = [trial.in_all_weather(jobs) for trial in trials]
        tables = [
            pd.concat(parts, keys=names, names=["run"]).reset_index("run").reset_index(drop=True)
            for parts in zip(*by_run, strict=True)
        ]
        result = Robustness(*tables[:2])
        result.adequacy, result.spells = tables[2:]
        if folder is not None:
            for table, file in zip(tables, _TABLES, strict=True):
                write_csv(table, folder / file)
            used = [trial.model.climate.weather for trial in trials]
            origin = "; ".join(dict.fromkeys(w.origin for w in used))
            write_study(
                folder,
                "robustness",
                {"origin": origin, "synthetic": any(w.synthetic for w in used)},
                cost_basis=" ".join(dict.fromkeys(cost_basis(t.model.scenario) for t in trials)),
                runs={name: str(path) for name, (_, path) in zip(names, saved, strict=True)},
            )
    return result


def _names(folders: Sequence[Path]) -> list[str]:
    """The shortest ends of their paths that tell the folders apart."""
    paths = [folder.resolve() for folder in folders]
    if twice := [path for path, count in Counter(paths).items() if count > 1]:
        raise InputError(f"{twice[0]}: is named twice; name each run once")
    depth = 1
    while len({path.parts[-depth:] for path in paths}) < len(paths):
        depth += 1
    return ["/".join(path.parts[-depth:]) for path in paths]


def _planned_on(run: Run, scenario: Scenario) -> str:
    settings = scenario.settings.weather
    if settings.hours_short is not None:
        text = f"all years ({settings.hours_short:g} h short)"
    elif settings.robustness != "none":
        text = f"all years ({settings.robustness})"
    elif settings.sequence == "random":
        text = "random sequences"
    elif isinstance(settings.sequence, int):
        text = str(settings.sequence)
    else:
        years = set(run.summary["weather"]["sequence"].values())
        text = str(*years) if len(years) == 1 else "fixed sequence"
    synthetic, events = bool(run.summary["weather"]["synthetic"]), settings.events
    return text + ", synthetic" * synthetic + ", stress events" * bool(events)


def _prepare(
    run: Run,
    folder: Path,
    weather: Weather | None,
    overrides: Mapping[str, Any],
    allow_plugins: bool,
) -> "Trial":
    planned = load_scenario(folder / "scenario.yaml", allow_plugins=allow_plugins)
    # Not `compiled`, as the trial traces the year in its own way.
    model = Model(planned.replace({**overrides, **_ANY_WEATHER}), weather, compiled=False)
    if weather is None and model.scenario.settings.weather.file == planned.settings.weather.file:
        origin = run.summary["weather"]["origin"]
        model.climate.weather = replace(model.climate.weather, origin=origin)
    return Trial(model, run.plan, _planned_on(run, planned))


@dataclass
class Trial:
    """One plan, ready to be run. Raises InputError if the plan or the weather does not fit."""

    model: Model
    plan: pd.DataFrame
    planned_on: str = ""

    def __post_init__(self) -> None:
        model, inventory = self.model, self.model.inventory
        trace, plan = ExtremesTrace(model.scenario, model.rules), read_plan(model, self.plan)
        self._series_names = trace.series_names
        model.climate.check_has(self._series_names)
        self._simulator = trace.simulator(1, "hourly", model.climate.regional(self._series_names))
        stock = inventory.fill(plan.additions[None])
        self._values = model.inputs(stock, plan.tuned)
        self._fixed_cost = model.fixed_cost(stock)

    def in_all_weather(self, jobs: int | None) -> tuple[pd.DataFrame, ...]:
        """Its rows of each of a study's tables."""
        weather_years = self.model.climate.weather_years.tolist()
        # Compiled here, so that the threads do not each begin to.
        _ = self._simulator.kernel.function
        with workers(self, jobs) as run:
            tables, totals, short = zip(*run(Trial._in_weather, zip(weather_years)), strict=True)
        table = pd.DataFrame({c: np.stack([t[c] for t in tables], 1).ravel() for c in tables[0]})
        cross = pd.DataFrame(totals)
        cross.insert(0, "planned_on", self.planned_on)
        return table, cross, expected_shortage(table), worst_spells(pd.concat(short))

    def _in_weather(self, weather_year: int) -> tuple[dict[str, Any], dict[str, Any], pd.DataFrame]:
        model, climate, market = self.model, self.model.climate, self.model.market
        sequence = np.full(len(model.years), weather_year)
        rows, by_year = np.unique(climate.rows(sequence), return_inverse=True)
        series = np.array([climate.series(row, self._series_names) for row in rows])
        totals, hourly = self._simulator.run_one(self._values, series, by_year)
        found = Assessment(totals, market)
        residual, unserved = hourly[RESIDUAL_LOAD], hourly[ALL_UNSERVED]
        cost, excess = self._fixed_cost + found.running_cost, found.co2 - market.co2_limit
        holds = np.all([found.excess(x) <= x.tolerance for x in found.accounts.limits], axis=0)
        first_hours, week_deficit = worst_week(residual)
        week = np.take_along_axis(unserved, first_hours[:, None] + np.arange(WEEK_HOURS), 1)
        times = hours_of_year(weather_year).tz_convert(None).to_numpy()
        table = {
            "year": model.years,
            "weather_year": sequence,
            "cost_bn_eur": cost,
            "co2_mt": found.co2,
            "co2_limit_mt": np.where(np.isfinite(market.co2_limit), market.co2_limit, np.nan),
            "co2_excess_mt": np.maximum(excess, 0),
            "unserved_twh": np.round(found.unserved(), 9),
            "unserved_hours": np.count_nonzero(unserved > NEGLIGIBLE_GW, axis=1),
            "peak_load_gw": hourly[LOAD].max(1).clip(min=0),
            "curtailment_twh": np.round(totals[CURTAILED] / GWH_PER_TWH, 9) + 0.0,
            "feasible": holds,
            "fuel_shortage_twh": np.round(found.fuel_shortage(), 9),
            "peak_residual_load_gw": residual.max(1),
            **spells(residual),
            "worst_week_start": np.datetime_as_string(times[first_hours], unit="s", timezone="UTC"),
            "worst_week_deficit_twh": week_deficit / GWH_PER_TWH,
            "worst_week_unserved_twh": np.round(week.sum(1) / GWH_PER_TWH, 9),
            **{
                f"lowest_{store}_gwh": np.round(level, 6) + 0.0
                for (_, quantity, store), level in totals.items()
                if quantity == LOWEST_LEVEL
            },
        }
        of_pathway = {
            "weather_year": weather_year,
            "feasible": holds.all(),
            "total_cost_bn_eur": cost @ model.discount,
            "co2_total_mt": found.co2.sum(),
            "co2_excess_mt": table["co2_excess_mt"].sum(),
            "years_over_limit": np.count_nonzero(excess > CO2_TOLERANCE_MT),
            "unserved_twh": table["unserved_twh"].sum(),
            "unserved_hours": table["unserved_hours"].sum(),
            "peak_load_gw": table["peak_load_gw"].max(),
        }
        return table, of_pathway, short_spells(unserved, model.years, weather_year)

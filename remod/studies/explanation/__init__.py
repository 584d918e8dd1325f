"""Why a finished plan is as it is: marginal costs, break-even prices and sensitivities."""

import copy
import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from remod.errors import InputError
from remod.optimizer.highs import NoOptimumError
from remod.optimizer.parallel import cores_for
from remod.pathway.model import Model
from remod.pathway.plan_table import read_plan
from remod.problem.lagrangian import Lagrangian
from remod.problem.pathway import pathway_problem
from remod.results import explanation as stored
from remod.results.explanation import Explanation
from remod.results.folder import claimed, locked
from remod.results.run import Run
from remod.runs.inputs import check_positive
from remod.runs.simulation import simulate
from remod.scenario.layers import locate
from remod.scenario.loading import Scenario, StrPath, from_layers, load_scenario
from remod.studies.explanation.break_even import break_even
from remod.studies.explanation.confirming import confirmed
from remod.studies.explanation.marginal_costs import (
    marginal_costs,
    over_the_path,
    with_extra_demands,
)
from remod.studies.explanation.sensitivity import hourly_settings, sensitivity
from remod.studies.folder import check_is_no_run, saved_run

log = logging.getLogger(__name__)
_WITH_FORESIGHT = {"search.window_years": None, "search.window_step": None}


def explain(
    run: Run | StrPath,
    *,
    out: StrPath | None = None,
    confirm: int = 0,
    jobs: int | None = None,
    allow_plugins: bool = False,
    force: bool = False,
) -> Explanation:
    """Marginal costs, break-even prices and sensitivities of a finished run, to first order.

    They are written to the folder `out`, or else into the run's, whose report then shows them.
    The `confirm` largest sensitivities are checked by searching again, twice each.
    """
    run, folder = saved_run(run)
    check_positive(jobs=jobs, confirm=confirm or None)
    check_is_no_run(out)
    if "lp" in run.summary:
        raise InputError(f"{folder}: is the linear twin's; see its prices.csv and earnings.csv")
    if not run.feasible:
        raise InputError(f"{folder}: is not feasible, so has no prices; `remod resume` goes on")
    scenario = load_scenario(folder / "scenario.yaml", allow_plugins=allow_plugins)
    with locked(folder) if out is None else claimed(Path(out), force):
        found = _explained(run, scenario, jobs)
        if confirm:
            table = confirmed(found.sensitivity, confirm, run, scenario, jobs)
            found = replace(found, sensitivity=table)
        stored.write_explanation(found, folder / stored.FOLDER if out is None else Path(out))
    for caution in found.summary["cautions"]:
        log.warning("warning: %s", caution)
    return found


def _explained(run: Run, scenario: Scenario, jobs: int | None) -> Explanation:
    is_myopic = scenario.settings.search.window_years is not None
    whole = scenario.replace(_WITH_FORESIGHT) if is_myopic else scenario
    model = Model(with_extra_demands(replace(whole, varied=hourly_settings(whole))), by_rules=False)
    with (
        threadpool_limits(1),
        pathway_problem(model, jobs) as problem,
        ThreadPoolExecutor(1) as spare,
    ):
        # Kernels compile one at a time, and all else waits for this one.
        problem.evaluator.simulator.kernel.function  # noqa: B018
        usual = spare.submit(_business_as_usual, scenario)
        if cores_for(jobs) == 1:
            usual.result()
        problem.add_cases(run.summary.get("added_weather_years", ()))
        try:
            at = Lagrangian(problem, read_plan(model, run.plan))
        except NoOptimumError as error:
            raise InputError(f"{run.folder}: its linear programme failed ({error})") from None
        prices = marginal_costs(at)
        tables = prices, break_even(at), sensitivity(at, scenario)
    caution = (
        "these figures hold for the cheapest plan, and this run is not that of a search over all "
        "years that has converged; `remod optimize --start-from` makes one"
    )
    summary = {
        "format_version": stored.FORMAT_VERSION,
        "run": stored.fingerprint(run),
        "cautions": [caution] * (is_myopic or run.summary.get("stopped_by") != "convergence"),
        "marginal_cost_of_path_eur_mwh": over_the_path(prices, model),
        "business_as_usual": usual.result(),
    }
    return Explanation(summary, *tables)


def _business_as_usual(scenario: Scenario) -> dict[str, Any] | None:
    """Its costs at the run's own prices, demands and weather, if the scenario names it."""
    if (name := scenario.settings.business_as_usual) is None:
        return None
    try:
        layers = copy.deepcopy(scenario.layers)
        layers.add_file(locate(name), alone=True)
        unplanned = {"years.planned_from": scenario.settings.years.last + 1}
        usual = simulate(from_layers(layers, unplanned, None, scenario.plugins, False))
    except InputError as error:
        log.warning("warning: business_as_usual does not fit this scenario: %s", error.faults[0])
        return None
    keys = ("scenario", "total_cost_bn_eur", "tail_cost_bn_eur")
    return {key: usual.summary[key] for key in keys}

"""How low and how high a technology can go in a plan that costs little more than the best."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from remod.errors import InputError, suggest
from remod.files.atomic import write_csv
from remod.optimizer.warm_start import WarmStart
from remod.pathway.inventory import Inventory
from remod.pathway.model import Model
from remod.pathway.plan_table import plan_table, read_plan
from remod.pathway.plans import Plan
from remod.problem.pathway import pathway_problem
from remod.problem.sizes import stock_scales
from remod.results.collect import collect
from remod.results.cost_basis import cost_basis
from remod.results.folder import claimed
from remod.results.run import Run
from remod.runs.cases import pool_for
from remod.runs.simulation import outcomes
from remod.scenario.loading import Scenario, StrPath, load_scenario
from remod.scenario.regions.layout import Layout
from remod.studies.extremes import ExtremeProblem
from remod.studies.folder import STUDY_FILES, check_is_no_run, saved_run, write_study

log = logging.getLogger(__name__)
FIRST_MOVE = 0.05
# The search aims this share of the slack below the limit, so that its last steps end within it.
MARGIN = 0.005
# An end has settled once a cycle of steps moves it by less than this share of its usual size.
SETTLED_MOVE = 0.005
_BY_COST_ALONE = {"search.window_years": None, "search.window_step": None, "search.steadiness": 0}


def near_optimal(
    run: Run | StrPath,
    technologies: str | Sequence[str],
    *,
    year: int | None = None,
    slack: float = 0.01,
    steps: int | None = None,
    out: StrPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    allow_plugins: bool = False,
    force: bool = False,
) -> pd.DataFrame:
    """The least and the most stock of each technology within `slack` of a finished run's cost.

    A technology may be a sum, such as `wind_onshore+wind_offshore`. `year` is by default the last.
    Each end comes from at most `steps` linearised steps and is checked in float64, so the true
    range is at least as wide. `out` is a folder for the table and each end's plan.
    """
    best, folder = saved_run(run)
    check_is_no_run(out)
    scenario = load_scenario(folder / "scenario.yaml", _BY_COST_ALONE, allow_plugins=allow_plugins)
    model = Model(scenario)
    year = int(model.years[-1]) if year is None else year
    names = list(dict.fromkeys([technologies] if isinstance(technologies, str) else technologies))
    faults = [] if names else ["--technology: none given; name at least one"]
    groups = [_members(model.inventory, scenario.layout, name, faults) for name in names]
    if not 0 < slack < 1:
        faults.append(f"--slack: found {slack}; a share such as 0.01, for 1 %, would do")
    for option, value in (("steps", steps), ("jobs", jobs)):
        if value is not None and value < 1:
            faults.append(f"--{option}: found {value}; at least 1 would do")
    if not best.feasible:
        faults.append(f"{folder}: is not feasible, so no plan is near it; `remod resume` goes on")
    try:
        model.check_years([year])
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(*faults)
    steps = steps or scenario.settings.search.warm_start_steps
    plan, rows = read_plan(model, best.plan), []
    search = _Search(model, plan, year - int(model.years[0]), slack, steps)
    with_tail = " These costs include the tail." * bool(model.climate.tail)
    tasks = [(members, sign) for _, members in groups for sign in (1, -1)]
    with ExitStack() as stack:
        pool = stack.enter_context(pool_for(scenario, len(tasks), None, jobs, scheduler))
        if out is not None:
            results = ("ranges.csv", "plans/*-low.csv", "plans/*-high.csv", *STUDY_FILES)
            out = stack.enter_context(claimed(Path(out), force, results))
        found_ends: Iterator[tuple[Plan, bool]]
        if pool is None:
            found_ends = (search.extreme(*task, jobs, scheduler) for task in tasks)
        else:
            each = scenario, plan, search.position, slack, steps, max(pool.cores // len(tasks), 1)
            found_ends = pool.map(_extreme_elsewhere, [(*each, *task) for task in tasks])
        for number, (named, members) in enumerate(groups, 1):
            name = "+".join(named)
            log.info("Range %d of %d: %s", number, len(groups), name)
            (low, low_settled), (high, high_settled) = islice(found_ends, 2)
            ends, is_settled = {"low": low, "high": high}, low_settled and high_settled
            if not is_settled:
                log.warning(
                    "warning: the range of %s had not settled after %d steps, so it may be much "
                    "wider; a higher --steps searches longer.",
                    *(name, steps),
                )
            row = {
                "technology": name,
                "year": year,
                "unit": model.inventory.units[members[0]],
                "low": search.stock(ends["low"], members),
                "optimum": search.stock(plan, members),
                "high": search.stock(ends["high"], members),
                **{f"{end}_cost_bn_eur": search.cost(found) for end, found in ends.items()},
            }
            rows.append(row)
            if out is not None:
                stem = re.sub(r"[^\w+]", "_", name)[:100]
                for end, found in ends.items():
                    row[f"{end}_plan"] = file = f"plans/{number}-{stem}-{end}.csv"
                    write_csv(plan_table(model, found), out / file)
            row["settled"] = is_settled
            if out is not None:
                write_csv(pd.DataFrame(rows), out / "ranges.csv")
                details = {"run": str(folder), "slack": slack, "cost_bn_eur": search.cost(plan)}
                details["cost_basis"] = cost_basis(scenario) + with_tail
                write_study(out, "ranges", best.summary["weather"], **details)
    return pd.DataFrame(rows)


def _members(
    inventory: Inventory, layout: Layout, text: str, faults: list[str]
) -> tuple[list[str], list[int]]:
    """Names and stocks. A sited technology stands for all its regions; `name@region` is one."""
    known: dict[str, tuple[str, list[int]]] = {}
    for k, stock in enumerate(inventory.names):
        for name in {stock, layout.split(stock)[0]}:
            known.setdefault(name.lower(), (name, []))[1].append(k)
    named, members = list[str](), list[int]()
    for name in dict.fromkeys(part.strip().lower() for part in text.split("+")):
        spelling, stocks = known.get(name, (name, []))
        if not stocks:
            faults.append(f"--technology: the run has no stock of '{name}'; {suggest(name, known)}")
        elif stocks[0] in inventory.backups or not inventory.planned[stocks].any():
            faults.append(
                f"--technology: the stock of '{name}' is given or follows from the rest of the "
                "plan; name one that the search decides"
            )
        else:
            named.append(spelling)
            members += [k for k in stocks if inventory.planned[k].any() and k not in members]
    if len(units := sorted({inventory.units[k] for k in members})) > 1:
        faults.append(f"--technology {text}: adds {' to '.join(units)}; a sum needs one unit")
    return named, members


@dataclass
class _Search:
    model: Model
    start: Plan
    position: int  # of the year
    slack: float
    steps: int

    def stock(self, plan: Plan, members: list[int]) -> float:
        stock = self.model.inventory.fill(plan.additions[None]).stock
        return float(stock[0, members, self.position].sum())

    def cost(self, plan: Plan) -> float:
        """In float64, and as the search counts it: with the tail, in the mean of the weather."""
        model = self.model
        cases = [model.simulate(plan, sequence) for sequence in model.judging_sequences()]
        return float(np.mean([sum(model.cost(case)) for case in cases]))

    def extreme(
        self, members: list[int], sign: int, jobs: int | None, scheduler: str | None = None
    ) -> tuple[Plan, bool]:
        """The checked plan with the least of `sign` times the stock, and whether it has settled."""
        from threadpoolctl import threadpool_limits

        model, inventory, start = self.model, self.model.inventory, self.start.vector()
        cost = self.cost(self.start)
        allowance = self.slack * abs(cost)
        scale = stock_scales(model.scenario, inventory)[members].sum()
        weights = np.zeros(inventory.legacy.shape)
        weights[members] = inventory.alive[members, :, self.position] * sign * allowance / scale
        penalty = model.penalty_price
        stage, found = WarmStart(start, FIRST_MOVE, self.steps, 0.0), []
        best, is_settled = np.inf, False
        with pathway_problem(model, jobs, scheduler) as inner, threadpool_limits(1):
            aim = inner.score(start[None])[0].cost[0] + (1 - MARGIN) * allowance
            problem = ExtremeProblem(inner, np.append(weights, 0 * self.start.tuned), aim, penalty)
            while not (stage.is_done or is_settled):
                scores, candidates = stage.step(problem, penalty)
                if scores.feasible[0]:
                    found.append((scores.merit(penalty)[0], candidates[0]))
                if stage.has_ended_cycle and scores.feasible[0]:
                    before, best = best, min(merit for merit, _ in found)
                    is_settled = bool(before - best < SETTLED_MOVE * allowance)
        for _, candidate in sorted(found, key=lambda pair: pair[0]):
            plan = model.with_backup(model.plan(candidate), model.sizing_sequences())
            if (
                sign * self.stock(plan, members) <= sign * self.stock(self.start, members)
                and self.cost(plan) <= cost + allowance
                and collect(model, *outcomes(model, plan, ())).feasible
            ):
                return plan, is_settled
        return self.start, is_settled


def _extreme_elsewhere(
    scenario: Scenario, start: Plan, position: int, slack: float, steps: int, jobs: int, *end: Any
) -> tuple[Plan, bool]:
    members, sign = end
    return _Search(Model(scenario), start, position, slack, steps).extreme(members, sign, jobs)

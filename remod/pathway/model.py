"""Everything that a scenario implies, built once and checked."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from remod.components.framework.books import LEFT_TO_STORE, Book, Key
from remod.components.framework.constants import MILLIONS_PER_BILLION
from remod.errors import InputError
from remod.operation.compiled import Detail, Simulator
from remod.operation.sequence import resolve_sequence
from remod.operation.uncompiled import Results, joined, run_uncompiled
from remod.operation.usage import WatchedTrace, unused
from remod.pathway.accounts import Assessment
from remod.pathway.climate import Climate, load_weather
from remod.pathway.costs import build_fixed_costs
from remod.pathway.history import misfits
from remod.pathway.inventory import UNLIMITED_GW, Indices, Stock, build_inventory
from remod.pathway.market import build_market
from remod.pathway.periods import build_periods
from remod.pathway.plans import Plan, PlanSpace
from remod.pathway.standard import Standard
from remod.pathway.vintages import Values
from remod.profiles import HOURS_PER_YEAR
from remod.profiles.weather import Weather
from remod.scenario.loading import Scenario

# Random sequences that join the single weather years in judging a plan made for random weather.
FRESH_DRAWS = 3


@dataclass(frozen=True)
class Outcome:
    """A plan simulated in float64: totals by year, and by hour for some years."""

    plan: Plan
    stock: Stock
    sequence: Indices
    totals: dict[Key, Values]
    hourly: dict[int, dict[Key, Values]]
    with_tail: dict[Key, Values]  # the totals by period
    by_region: dict[str, Results]  # its totals and hours; one node has no name


def input_rows(stock: Stock, tuned: Values) -> Values:
    """`[candidate, row, year]`."""
    by_year = np.repeat(tuned[:, :, None], stock.stock.shape[2], axis=2)
    return np.concatenate([stock.stock, stock.means, by_year], axis=1)


class Model(PlanSpace):
    """Raises InputError for whatever is wrong with the scenario's rules, limits or weather.

    It warns of what the rules can never use, unless something else is to dispatch it.
    """

    def __init__(
        self,
        scenario: Scenario,
        weather: Weather | None = None,
        *,
        compiled: bool = True,
        by_rules: bool = True,
    ) -> None:
        self.scenario, self.years, self.compiled = scenario, scenario.years, compiled
        self.rules = resolve_sequence(scenario)
        self.tunables = {n: t for step in self.rules for n, t in step.tunables().items()}
        self.inventory = build_inventory(scenario)
        self.costs = build_fixed_costs(scenario, self.inventory)
        self.market = build_market(scenario)
        names = self.trace.series_names if compiled else ()
        self.climate = Climate(scenario, weather or load_weather(scenario, names))
        self.climate.check_has(names)
        self.periods = build_periods(scenario, self.climate.tail)
        self.discount = self.periods.discount[: len(self.years)]
        self._exact: Callable[[Detail], Simulator] = cache(lambda detail: self.simulator(1, detail))
        hours = scenario.settings.weather.hours_short
        self.standard = None if hours is None else Standard(self, hours)
        self.warnings = [*scenario.warnings, *misfits(scenario)]
        if compiled and by_rules:
            for name, why in unused(scenario, self.trace, self.inventory.paid_for).items():
                self.warnings.append(f"{scenario.layers.place(('technologies', name))}: {why}")
            if LEFT_TO_STORE in self.trace.results and scenario.settings.co2.storage.price is None:
                self.warnings.append(
                    f"{scenario.layers.place(('co2',))}: what is captured is stored for free; give "
                    "co2.storage.price, or 0 if the plants' prices include it"
                )
        scenario.layers.tell(self.warnings)

    @cached_property
    def trace(self) -> WatchedTrace:
        return WatchedTrace(self.scenario, self.rules)

    @cached_property
    def series(self) -> Values:
        return self.climate.table(self.trace.series_names)

    def simulator(self, width: int, detail: Detail) -> Simulator:
        """One that can go on through the tail."""
        simulator = self.trace.simulator(
            width, detail, self.climate.regional(self.trace.series_names)
        )
        return replace(simulator, parameters=simulator.parameters[self.periods.years])

    def judging_sequences(self) -> Indices:
        """The sequences of weather by which the search judges a plan."""
        climate, settings = self.climate, self.scenario.settings
        if climate.is_random:
            fresh = climate.draw(FRESH_DRAWS, settings.search.seed, 1)
            return np.vstack([climate.each_year_throughout(), fresh])
        if settings.weather.robustness != "none":
            return climate.each_year_throughout()
        return climate.sequence()[None]

    def sizing_sequences(self) -> Indices:
        """Those for which the back-up must suffice: the same, and the one that is reported."""
        reported = self.climate.sequence(self.scenario.settings.search.seed)
        return np.unique(np.vstack([self.judging_sequences(), reported]), axis=0)

    def check_years(self, years: Collection[int]) -> None:
        if unknown := sorted(set(years) - set(self.years.tolist())):
            span = f"{self.years[0]} to {self.years[-1]}"
            raise InputError(
                f"the year {unknown[0]} is not in the scenario, which runs from {span}"
            )

    def like_for_like(self) -> Plan:
        starts = np.array([tunable.start for tunable in self.tunables.values()])
        return Plan(self.inventory.like_for_like(), starts)

    def with_backup(self, plan: Plan, sequences: Indices) -> Plan:
        """The plan with just the back-up that it needs: for the standard, if there is one, or
        else under all these sequences of weather."""
        if not len(backups := self.inventory.backups):
            return plan
        if self.standard:
            need = self.standard.needs(plan).backup(self.standard.hours)
        else:
            stock = self.inventory.fill(plan.additions[None])
            stock.stock[0, backups] = UNLIMITED_GW
            totals = (joined(self._operate(stock, plan.tuned, each, ()))[0] for each in sequences)
            needs = [Assessment(each, self.periods.market).backup_need for each in totals]
            need = self.periods.highest(np.max(needs, axis=0))
        return self.backed_up(plan, need)

    def backed_up(self, plan: Plan, need: Values) -> Plan:
        """The plan with back-ups of at least these GW by region and year, and no more."""
        additions, inventory = plan.additions.copy(), self.inventory
        # A little more, so that rounding leaves no watt unserved.
        additions[inventory.backups] = inventory.backup_additions(need * (1 + 1e-12))
        return Plan(additions, plan.tuned)

    def simulate(self, plan: Plan, sequence: Indices, hourly: Collection[int] = ()) -> Outcome:
        """Run a plan as it is. `hourly` names the years whose hours are kept."""
        stock = self.inventory.fill(plan.additions[None])
        positions = [year - int(self.years[0]) for year in sorted(set(hourly))]
        apart = self._operate(stock, plan.tuned, sequence, positions)

        def of_years(totals: dict[Key, Values], hours: dict[int, dict[Key, Values]]) -> Results:
            by_year = {int(self.years[position]): flows for position, flows in hours.items()}
            return {key: values[: len(self.years)] for key, values in totals.items()}, by_year

        whole, by_region = joined(apart), {r: of_years(*own) for r, own in apart.items()}
        return Outcome(plan, stock, sequence, *of_years(*whole), whole[0], by_region)

    def fixed_cost(self, stock: Stock) -> Values:
        """Capital and upkeep of one plan by year, in billion EUR."""
        millions = self.costs.by_year(self.inventory, stock.additions[0], stock.stock[0])
        billions: Values = millions.sum((0, 1)) / MILLIONS_PER_BILLION
        return billions

    def discounted_fixed_cost(self, plan: Plan) -> Values:
        """Billion EUR: from the first year to the last, and of the tail."""
        stock = self.inventory.fill(plan.additions[None])
        return np.array(self._discounted(self.fixed_cost(stock)[self.periods.years]))

    def cost(self, outcome: Outcome) -> tuple[float, float]:
        """Billion EUR, discounted: from the first year to the last, and of the tail."""
        periods = self.periods
        running = Assessment(outcome.with_tail, periods.market).running_cost
        return self._discounted(self.fixed_cost(outcome.stock)[periods.years] + running)

    def _discounted(self, by_period: Values) -> tuple[float, float]:
        paid = by_period * self.periods.discount
        return float(paid[: len(self.years)].sum()), float(paid[len(self.years) :].sum())

    @property
    def input_keys(self) -> list[Key]:
        """What a plan decides of a year, in the order of `input_rows`."""
        return [
            *(Key(Book.STOCK, owner=name) for name in self.inventory.names),
            *(Key(Book.MEAN, *names) for names in self.inventory.mean_names),
            *(Key(Book.TUNABLE, owner=name) for name in self.tunables),
        ]

    def inputs(self, stock: Stock, tuned: Values) -> dict[Key, Values]:
        """Of one plan, by year."""
        return dict(zip(self.input_keys, input_rows(stock, tuned[None])[0], strict=True))

    def _operate(
        self, stock: Stock, tuned: Values, sequence: Indices, hourly: Collection[int]
    ) -> dict[str, Results]:
        """By region. Totals are by period."""
        values = {key: x[self.periods.years] for key, x in self.inputs(stock, tuned).items()}
        rows = self.climate.rows(self.climate.with_tail(sequence))
        if not self.compiled:
            return run_uncompiled(
                self.scenario,
                self.rules,
                values,
                lambda position, name: self.climate.profile(rows[position], name),
                HOURS_PER_YEAR,
                hourly,
                tail=self.climate.tail,
            )
        yearly = self._exact("yearly").run_apart(values, self.series, rows)
        apart: dict[str, Results] = {region: (own, {}) for region, (own, _) in yearly.items()}
        totals = joined(apart)[0]
        for position in hourly:
            for key, start in self._exact("yearly").starts.items():
                values[key] = np.append(start, totals[key][:-1])
            series = self.series[rows[position : position + 1]]
            found = self._exact("hourly").run_apart(values, series, np.zeros(1, np.int64), position)
            for region, (_, flows) in found.items():
                apart[region][1][position] = {key: by_year[0] for key, by_year in flows.items()}
        return apart

    def compile_exact_kernels(self, hourly: bool) -> None:
        """Ahead of `simulate`, for a caller that has a core to spare."""
        for simulator in [self._exact("yearly"), *([self._exact("hourly")] if hourly else [])]:
            simulator.kernel.function  # noqa: B018

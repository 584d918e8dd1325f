"""Collects buses, flows and stores, hands them to PyPSA in bulk, and solves."""

import logging
import math
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np
import pandas as pd
import pypsa

from remod.components.framework.constants import ELECTRICITY
from remod.errors import InputError
from remod.lp.expressions import Linear
from remod.lp.parts import CO2, INTERNAL, Asset, Booking, Branch, Bus, Capacity, Size
from remod.lp.timeline import Timeline
from remod.optimizer.highs import silent_solver
from remod.pathway.vintages import Values
from remod.scenario.lp_settings import LpSettings

# A `Linear`, or a plain number where nothing in it is variable.
Expression = Any
UNITS = "GW, GWh, kt and thousand EUR; prices are EUR/MWh"
_VARIABLES = {"Store": "e", "Line": "s"}
_RESULTS = {"Store": "e", "Line": "p0", "Link": "p0"}
# These say nothing of the programme, so another method may still solve it.
_SOLVER_GAVE_UP = ("unknown", "internal_solver_error", "iteration_limit")


class SolveError(RuntimeError):
    """The solver ended without an optimum, so there is no result."""


class Programme:
    def __init__(self, timeline: Timeline, year: int) -> None:
        self.timeline, self.year = timeline, year
        self.snapshots = timeline.times(year).tz_localize(None).rename("snapshot")
        self.loads: dict[Bus, Values] = defaultdict(lambda: np.zeros(len(timeline)))
        self.assets: list[Asset] = []
        self.bookings: list[Booking] = []
        self.branches: list[Branch] = []
        self.sizes: dict[tuple[str, str], Size] = {}
        # Called once PyPSA has made its variables, to add what it lacks.
        self.constraints: list[Callable[[], None]] = []
        # Sums to which those add, and that may not be above zero.
        self.shortfalls: dict[str, Expression] = {}
        self.co2_limit = math.inf
        self.emission_factors: dict[str, float] = {}  # by PyPSA's carrier
        self.seconds: dict[str, float] = {}
        self.method = ""  # that solved it
        self._known_labels: dict[str, dict[str, Any]] = {}
        with quiet():
            self.network: Any = pypsa.Network(name=str(year))

    def add(self, asset: Asset, *buses: Bus) -> Asset:
        for bus in buses:
            self.loads[bus] += 0.0
        if asset.capacity.size:
            asset.capacity.size.assets.append(asset)
        self.assets.append(asset)
        return asset

    def limit_together(self, sizes: Sequence[Size], low: float, high: float) -> None:
        """One technology's least and most stock, for all these places together."""
        for size in sizes:
            size.together, size.rivals = (low, high), [s for s in sizes if s is not size]

        def constrain() -> None:
            total = sum(self.capacity(Capacity(1.0, size)) for size in sizes)
            if math.isfinite(high):
                self.at_most(f"{sizes[0].technology}:total", total, high)
            if low > 0:
                self.at_most(f"{sizes[0].technology}:least", low, total)

        self.constraints.append(constrain)

    # For constraints.

    def _labels(self, asset: Asset, attribute: str) -> Any:
        variable = f"{asset.component}-{attribute}"
        if variable not in self._known_labels:
            labels = self.network.model[variable].labels.transpose("name", ...)
            self._known_labels[variable] = dict(
                zip(labels.indexes["name"], labels.values, strict=True)
            )
        return self._known_labels[variable][asset.name]

    def flow(self, asset: Asset | None, steps_earlier: int = 0) -> Expression:
        """By step; a store's is its level."""
        if asset is None:
            return 0.0
        flow = Linear.of(self._labels(asset, _VARIABLES.get(asset.component, "p")))
        return (flow * (1 / asset.scale))[self.timeline.earlier(steps_earlier)]

    def yearly(self, by_step: Expression) -> Expression:
        return (by_step * self.timeline.weights).sum()

    def capacity(self, capacity: Capacity) -> Expression:
        if capacity.size and capacity.is_free and (assets := _extendable(capacity.size)):
            return self._stocks(assets[:1]) * capacity.factor
        return capacity.value

    def _stocks(self, assets: Sequence[Asset]) -> Linear:
        nominal = Linear.of([self._labels(asset, asset.nominal) for asset in assets])
        return nominal * np.array([1 / asset.per_stock for asset in assets])

    def total(self, carrier: str, name: str, places: list[str]) -> Expression:
        """GWh a year of one line of the results."""
        total, weights = 0.0, self.timeline.weights
        for bus, booked, asset, per_flow, per_capacity, _ in self.bookings:
            if (bus.carrier, booked) != (carrier, name) or bus.place not in places:
                continue
            if np.any(per_flow):
                total = self.yearly(self.flow(asset) * per_flow) + total
            if np.any(per_capacity):
                capacity = self.capacity(asset.capacity) if asset else 1.0
                total = capacity * float((weights * per_capacity).sum()) + total
        return total

    def at_most(self, name: str, amount: Expression, limit: Expression, start: int = 0) -> None:
        """A constraint, from the step `start` on."""
        if isinstance(excess := amount - limit, Linear):
            (excess[start:] if start else excess).add_to(self.network.model, name, "<=")

    # Solving.

    def solve(self, settings: LpSettings) -> None:
        """Raises SolveError."""
        started = time.perf_counter()
        self._check()
        with quiet():
            self._fill_network()
            self.network.optimize.create_model(
                include_objective_constant=False, consistency_check=False
            )
            self._tie_sizes()
            self._close_cycles()
            for add_constraint in self.constraints:
                add_constraint()
            for name, shortfall in self.shortfalls.items():
                self.at_most(name, shortfall, 0.0)
            self.seconds["build"] = time.perf_counter() - started
            condition = self._run_solver(settings)
        self.seconds["solve"] = time.perf_counter() - started - self.seconds["build"]
        # PyPSA's status is "ok" also when time ran out.
        if condition != "optimal":
            raise SolveError(_failure(condition, self.year, settings))
        for size in self.sizes.values():
            for lead in _extendable(size)[:1]:
                static = self.network.components[lead.component].static
                stock = static.at[lead.name, f"{lead.nominal}_opt"] / lead.per_stock
                size.stock = float(np.clip(stock, size.low, size.high))

    def _run_solver(self, settings: LpSettings) -> str:
        """An interior-point solver can stall just short of the optimum; the next one then tries."""
        deadline = time.perf_counter() + settings.time_limit_seconds
        for method in solver_methods(settings):
            options = {
                "output_flag": False,
                "time_limit": max(deadline - time.perf_counter(), 0.0),
                "solver": method,
                "run_crossover": "off",
            }
            _, condition = self.network.optimize.solve_model(
                solver_name="highs", solver_options=options, io_api="direct"
            )
            self.method = method
            if condition not in _SOLVER_GAVE_UP:
                break
        return str(condition)

    def _check(self) -> None:
        """For what PyPSA would refuse with an error that names no cause."""
        given = [asset.attributes for asset in self.assets]
        reached = {bus for row in given for key, bus in row.items() if key.startswith("bus")}
        for bus, load in self.loads.items():
            if load.any() and bus.name not in reached:
                raise SolveError(f"{self.year}: infeasible, as nothing can serve {bus.name}")
        if self.co2_limit < 0 and not any(bus.carrier == CO2 for bus in self.loads):
            raise SolveError(f"{self.year}: infeasible, as nothing removes CO2 for a limit below 0")
        has_fixed_cost = any(s.capital + s.upkeep for s in self.sizes.values() if _extendable(s))
        if not (has_fixed_cost or any(np.any(row.get("marginal_cost", 0)) for row in given)):
            raise InputError("nothing that the twin could choose has a cost; add a plant with one")

    def _fill_network(self) -> None:
        network, timeline = self.network, self.timeline
        network.set_snapshots(self.snapshots)
        network.snapshot_weightings = pd.DataFrame(
            {
                "objective": timeline.weights,
                "stores": timeline.step,
                "generators": timeline.weights,
            },
            self.snapshots,
            dtype=float,
        )
        network.meta = {"units": UNITS}
        rows: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
        for bus, load in self.loads.items():
            carrier = "AC" if bus.carrier == ELECTRICITY else bus.carrier
            rows["Bus"][bus.name] = {"carrier": carrier, "location": bus.place}
            if load.any():
                rows["Load"][bus.name] = {"bus": bus.name, "p_set": load}
        for asset in self.assets:
            rows[asset.component][asset.name] = asset.attributes | _nominal_attributes(asset)
        used = {row.get("carrier", INTERNAL) for table in rows.values() for row in table.values()}
        factors = [self.emission_factors.get(carrier, 0.0) for carrier in sorted(used)]
        network.add("Carrier", sorted(used), co2_emissions=factors)
        for component, table in rows.items():
            self._add_table(component, table)
        if math.isfinite(self.co2_limit):
            network.add("GlobalConstraint", "co2_limit", sense="<=", constant=self.co2_limit)

    def _add_table(self, component: str, rows: Mapping[str, Mapping[str, Any]]) -> None:
        static: dict[str, dict[str, Any]] = defaultdict(dict)
        varying: dict[str, dict[str, Values]] = defaultdict(dict)
        for name, row in rows.items():
            for attribute, value in row.items():
                if np.ndim(value) and np.ptp(value) > 0:
                    varying[attribute][name] = value
                static[attribute][name] = value[0] if np.ndim(value) else value
        defaults = self.network.components[component].defaults["default"]
        columns = {
            attribute: [
                given.get(name, defaults.get(attribute, "" if "bus" in attribute else 1.0))
                for name in rows
            ]
            for attribute, given in static.items()
        }
        self.network.add(component, list(rows), **columns)
        for attribute, series in varying.items():
            table = pd.DataFrame(series, self.network.snapshots).rename_axis(columns="name")
            self.network.components[component].dynamic[attribute] = table

    def _tie_sizes(self) -> None:
        """One stock rates all its assets, and what goes beyond the existing stock costs capital."""
        model = self.network.model
        rated = [(size, assets) for size in self.sizes.values() if (assets := _extendable(size))]
        if ties := [(assets[0], other) for _, assets in rated for other in assets[1:]]:
            leads, others = zip(*ties, strict=True)
            (self._stocks(leads) - self._stocks(others)).add_to(model, "same stock", "=")
        if growing := [(s, assets[0]) for s, assets in rated if s.high > s.existing > 0]:
            sizes, leads = zip(*growing, strict=True)
            names = pd.Index([asset.name for asset in leads], name="stock")
            added = model.add_variables(0, coords=[names], name="added")
            existing = np.array([size.existing for size in sizes])
            self.at_most("growth", self._stocks(leads) - Linear.of(added.labels.values), existing)
            price = pd.Series([size.capital + size.infrastructure for size in sizes], names)
            model.objective += (added * price).sum()

    def _close_cycles(self) -> None:
        """Typical days differ in weight, so no energy may pass from one to the next."""
        stores, cycle = [a for a in self.assets if a.component == "Store"], self.timeline.cycle
        if stores and not self.timeline.is_unbroken:
            ends = np.array([self._labels(store, "e")[cycle - 1 :: cycle] for store in stores])
            difference = Linear.of(ends[:, 1:]) - Linear.of(ends[:, :-1])
            difference.add_to(self.network.model, "daily cycle", "=")

    # The solution.

    def solved(self, asset: Asset) -> Values:
        series = self.network.components[asset.component].dynamic
        values: Values = series[_RESULTS.get(asset.component, "p")][asset.name].to_numpy()
        return values / asset.scale

    def booked(self, booking: Booking) -> Values:
        _, _, asset, per_flow, per_capacity, _ = booking
        flow = self.solved(asset) if asset else np.zeros(len(self.timeline))
        capacity = asset.capacity.value if asset and np.any(per_capacity) else 1.0
        return flow * per_flow + capacity * per_capacity

    def price(self, bus: Bus) -> Values:
        prices: Values = self.network.buses_t.marginal_price[bus.name].to_numpy()
        return prices


def solver_methods(settings: LpSettings) -> list[str]:
    """In the order in which they are tried."""
    has_hipo = silent_solver().setOptionValue("solver", "hipo") == highspy.HighsStatus.kOk
    if settings.method == "hipo" and not has_hipo:
        raise InputError("lp.method: hipo is not installed; pip install 'highspy[extras]' adds it")
    if settings.method != "auto":
        return [settings.method]
    return ["hipo", "ipx", "simplex"] if has_hipo else ["ipx", "simplex"]


def _extendable(size: Size) -> list[Asset]:
    return [asset for asset in size.assets if asset.capacity.is_free]


def _nominal_attributes(asset: Asset) -> dict[str, Any]:
    size, nominal = asset.capacity.size, asset.nominal
    if not (size and asset.capacity.is_free):
        return {nominal: asset.per_stock * (size.stock if size else 1.0)}
    attributes: dict[str, Any] = {f"{nominal}_extendable": True}
    if asset is _extendable(size)[0]:
        building = 0.0 if size.existing > 0 else size.capital + size.infrastructure
        attributes["capital_cost"] = (size.upkeep + building) / asset.per_stock
        attributes[f"{nominal}_min"] = size.low * asset.per_stock
        attributes[f"{nominal}_max"] = size.high * asset.per_stock
    return attributes


def _failure(condition: str, year: int, settings: LpSettings) -> str:
    if condition == "time_limit":
        return (
            f"{year}: the solver ran out of time after {settings.time_limit_seconds:g} s; raise "
            "--time-limit, or take longer steps, such as --set lp.step_hours=3"
        )
    if condition in ("infeasible", "unbounded", "infeasible_or_unbounded"):
        meaning = {
            "infeasible": "demand cannot be met within the limits on stock, fuels, lines and CO2",
            "unbounded": "something earns without limit; give it a `total`",
        }
        told = meaning.get(condition) or ", or ".join(meaning.values())
        return f"{year}: the programme is {condition.replace('_', ' ')}: {told}"
    tried = solver_methods(settings)
    untried = [f"--set lp.method={method}" for method in ("simplex", "ipx") if method not in tried]
    advice = [*untried, "longer steps (lp.step_hours), or prices and limits of less extreme size"]
    return f"{year}: {', '.join(tried)} found no optimum ({condition}); try {advice[0]}"


@contextmanager
def quiet() -> Iterator[None]:
    """Without PyPSA's notes on its progress, and those on coming versions of it and of pandas."""
    before = logging.root.manager.disable
    logging.disable(logging.WARNING)
    try:
        with pypsa.option_context("api.legacy_string_dtype", False), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            yield
    finally:
        logging.disable(before)

"""Traces a scenario's year once, and makes kernels of it."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.books import REPORTED, SUMMED, Book, Key
from remod.components.framework.world import World
from remod.errors import InputError
from remod.operation.regions import RegionalKernel, national, outer_rows, outside
from remod.operation.sequence import Step
from remod.operation.year import Year
from remod.scenario.loading import Scenario
from remod.tracing.branching import Brancher
from remod.tracing.functions import where
from remod.tracing.graph import Graph, Symbol, TraceError
from remod.tracing.kernel import Array, Kernel, register_lanes
from remod.tracing.merging import Snapshot
from remod.tracing.operations import Level
from remod.tracing.program import Program, build_program
from remod.tracing.routes import Network

log = logging.getLogger(__name__)
Detail = Literal["search", "yearly", "hourly", "tallies", "shortage"]
HOURLY_BOOKS: dict[Detail, tuple[Book, ...]] = {"hourly": (Book.FLOW, Book.HOURLY)}
HOURLY_BOOKS["tallies"] = (*HOURLY_BOOKS["hourly"], Book.INDICATOR)
HOURLY_BOOKS["shortage"] = (Book.UNSERVED, Book.BACKUP_NEED)
Results = tuple[dict[Key, Array], dict[Key, Array]]  # by year, and by year and hour


def _pairs(inputs: Sequence[Key], outputs: Sequence[Key], states: Collection[Key]) -> Array:
    pairs = [(outputs.index(key), inputs.index(key)) for key in states]
    return np.array(pairs, np.int64).reshape(-1, 2)


@dataclass(frozen=True)
class Simulator:
    """A kernel with the meaning of its rows. Plain data: it holds none of a plug-in's code."""

    kernel: Kernel | RegionalKernel
    inputs: tuple[Key, ...]
    outputs: tuple[Key, ...]
    hourly: tuple[Key, ...]
    parameters: NDArray[np.float64]
    starts: Mapping[Key, float]
    seasonal: tuple[Key, ...]
    # The regions, and the keys of each one's outputs and hourly results.
    apart: tuple[Sequence[str], Sequence[Key], Sequence[Key]]

    def carried(self) -> NDArray[np.int64]:
        return _pairs(self.inputs, self.outputs, self.starts)

    def run_one(
        self, values: Mapping[Key, Array], series: Array, weather: Array, first: int = 0
    ) -> Results:
        """One candidate, from the year at position `first`, for as many years as `weather` has.

        States begin at their value in `values`, if any.
        """
        apart = self.run_apart(values, series, weather, first)
        totals, hourly = (national({r: both[i] for r, both in apart.items()}) for i in (0, 1))
        return totals, hourly

    def run_apart(
        self, values: Mapping[Key, Array], series: Array, weather: Array, first: int = 0
    ) -> dict[str, Results]:
        """The same by region; one node has no name."""
        years = slice(first, first + len(weather))
        inputs = np.empty((len(weather), len(self.inputs), self.kernel.width))
        for row, key in enumerate(self.inputs):
            inputs[:, row] = values[key][years, None] if key in values else self.starts[key]
        parameters, prepared = self.parameters[years], self.kernel.prepare_series(series)
        if isinstance(self.kernel, RegionalKernel):
            apart = self.kernel.run_apart(inputs, parameters, prepared, weather)
            outputs, hourly = (each[..., 0] for each in apart)
        else:
            outputs, hourly = self.kernel.run(inputs, parameters, prepared, weather, self.carried())
        regions, yearly_keys, hourly_keys = self.apart
        return {
            region: (
                {key: outputs[:, row, r].astype(float) for row, key in enumerate(yearly_keys)},
                {key: hourly[:, :, row, r] for row, key in enumerate(hourly_keys)},
            )
            for r, region in enumerate(regions)
        }


def _numbers(snapshot: Snapshot) -> list[str | int]:
    values = (value for namespace in snapshot for value in namespace.values())
    return [
        v.index if type(v) is Symbol else repr(v) for v in values if isinstance(v, Symbol | Real)
    ]


class Trace:
    """The year as a graph. `series_names` are the profiles that it reads, in column order.

    With regions, it is the year of any one of them. `hourly` and `results` hold symbols by key,
    and `states` each state's first and next value.
    """

    hour = 0

    def __init__(self, scenario: Scenario, steps: Sequence[Step]) -> None:
        self.graph = graph = Graph()
        self._columns: dict[tuple[str, int], int] = {}
        self._is_cyclic = scenario.is_cyclic
        self.inputs: list[Key] = []
        self._layout, self._years = scenario.layout, len(scenario.years)
        self.parameters: list[tuple[float, ...]] = []  # by row and year
        self._rows: dict[tuple[float, ...], int] = {}
        self._networks: list[Network] = []
        self._brancher = Brancher(graph, [])
        year = Year(scenario, steps, self)
        self._world, self._brancher.namespaces = year.world, year.world.namespaces
        self.starts, parts, self.seasonal = year.starts(), year.states(), year.seasonal()
        year.begin(self.candidate)
        firsts, symbols = {}, {}
        for position, (key, part) in enumerate(parts.items()):
            firsts[key] = vars(part)[key.item]
            symbols[key] = vars(part)[key.item] = graph.node("state", value=position)
        self._trace_hour(year)
        self.hourly, self.states = dict(year.world.hourly), {}
        for key, part in parts.items():
            following = vars(part)[key.item]
            if key in self.seasonal and isinstance(following, Symbol):
                # A steady draw is rounded alike in every hour. The search must not live on that.
                shrunk = graph.node("shrink", following)
                following = where(following < symbols[key], shrunk, following)
            self.states[symbols[key]] = (firsts[key], following)
            vars(part)[key.item] = graph.node("final", symbols[key])
        totals = {
            key: cast(float, graph.node("total", graph.number(amount)))
            for key, amount in self.hourly.items()
            if key.book in SUMMED
        }
        self.results = year.end(totals)

    def _trace_hour(self, year: Year) -> None:
        brancher = self._brancher
        yearly = [
            (part, name, value, brancher.fingerprint([value]))
            for part in year.world.parts
            for name, value in vars(part).items()
            if name not in part.states
        ]
        year.before_rules()
        for step, arguments in year.steps:
            if step.origin == "built in":
                year.apply(step, arguments)
                year.exchange([year])
                continue
            before, branches = brancher.snapshot(), brancher.branches
            year.apply(step, arguments)
            once = brancher.snapshot()
            if brancher.branches > branches:
                log.info(
                    "The rule '%s' branches on simulated values, so all its branches are computed "
                    "every hour. To make it fast, write `x = remod.where(test, a, b)`, or use min "
                    "and max, and call each action once.",
                    step.rule.name,
                )
            # A kernel would repeat the first hour's random number or global counter for ever.
            brancher.restore(before)
            year.apply(step, arguments)
            if _numbers(once) != _numbers(brancher.snapshot()):
                raise InputError(
                    f"{step.origin}: the rule '{step.rule.name}' acts differently when repeated "
                    "on the same hour; keep state in remod.memory(), and draw no random numbers"
                )
            year.exchange([year])
        year.after_rules()
        for part, name, value, marks in yearly:
            if vars(part).get(name) is not value or brancher.fingerprint([value]) != marks:
                raise InputError(
                    f"{part.name}.{name} is set once a year and changed within the hour; "
                    "declare it with state(), or set it in begin_hour alone"
                )

    # The source of the year's numbers.

    def yearly(self, values: NDArray[np.float64]) -> float:
        if not values.any() or (values == 1).all():
            return float(values[0])
        return self._parameter("parameter", values[None])

    def regional(self, values: NDArray[np.float64]) -> float:
        by_year = np.broadcast_to(values.reshape(len(values), -1), (len(values), self._years))
        if (by_year == by_year[0]).all():
            return self.yearly(by_year[0])
        return self._parameter("own_parameter", by_year)

    def _parameter(self, op: str, rows: NDArray[np.float64]) -> float:
        first = self._rows.setdefault(tuple(rows.flat), len(self.parameters))
        self.parameters[first : first + len(rows)] = map(tuple, rows)
        return cast(float, self.graph.node(op, value=first))

    def pooled(self, of_region: Callable[[World], float]) -> float:
        return cast(float, self.graph.node("pooled", self.graph.number(of_region(self._world))))

    def carry(
        self, network: Network, offers: Sequence[float], capacities: Sequence[float], so_far: Any
    ) -> tuple[Sequence[Any], Any]:
        operands = map(self.graph.number, (*offers, 0.0 if so_far is None else so_far, *capacities))
        if so_far is None:
            self._networks.append(network)
        number = len(self._networks) - 1 if so_far is None else so_far.value
        received = self.graph.node("carry", *operands, value=number)
        return [received], received

    def flows(self, network: Network, so_far: Any) -> Sequence[Any]:
        edges = range(len(network.edges))
        return [0.0 if so_far is None else self.graph.node("flow", so_far, value=e) for e in edges]

    def candidate(self, key: Key) -> float:
        self.inputs.append(key)
        return cast(float, self.graph.node("input", value=len(self.inputs) - 1))

    def series(self, name: str, hours_ago: int = 0) -> float:
        column = self._columns.setdefault((name, hours_ago), len(self._columns))
        return cast(float, self.graph.node("series", value=column))

    @property
    def series_names(self) -> list[str]:
        return [name for name, _ in self._columns]

    def ahead(self, foreseen: Callable[[], float], hours: int) -> float:
        value: Any = foreseen()
        if not isinstance(value, Symbol) or value.level <= Level.YEARLY:
            return cast(float, value)
        if value.level > Level.FORESEEN:
            raise TraceError("an expected load or generation may not depend on any state")
        return cast(float, self.graph.node("shift", value, value=hours) if hours else value)

    def call(self, function: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
        return self._brancher.run(function, *args, **keywords)

    def simulator(self, width: int, detail: Detail, regional: Sequence[str] = ()) -> Simulator:
        """`search` gives only what the search needs, `yearly` every total, `hourly` every flow.

        `tallies` is `hourly` with each hour's part of the components' yearly sums, and
        `shortage` has what each hour lacks and needs of the back-up. For each of
        `series_names` that is `regional`, a column for each region follows those of all names.
        """
        books = [book for book in Book if book != Book.STATE] if detail == "yearly" else REPORTED
        results = {k: x for k, x in self.results.items() if k.book in books or k in self.starts}
        hourly = {k: x for k, x in self.hourly.items() if k.book in HOURLY_BOOKS.get(detail, ())}
        rows = [row for row, key in enumerate(self.inputs) if key.book == Book.STOCK]
        stocks = [self.graph.node("input", value=row) for row in rows]
        program = build_program(
            self.graph, self.states, [*results.values()], [*hourly.values()], stocks
        )
        parameters = np.array(self.parameters).reshape(-1, self._years).T
        keys = tuple(self.inputs), tuple(results), tuple(hourly)
        lags = tuple(hours_ago for _, hours_ago in self._columns)
        if not (regions := self._layout.regions):
            kernel = Kernel(program, width, lags, self._is_cyclic)
            return Simulator(
                kernel, *keys, parameters, self.starts, self.seasonal, ([""], *keys[1:])
            )
        program, lags = self._in_regions(program, lags, regional)
        # A plan's own run is a large part of a step, and half the lanes are nearly twice as fast.
        widths = [register_lanes() // 2, register_lanes()] if width > 1 else [1]
        outer, positions = zip(*(outer_rows(each, self._layout) for each in keys), strict=True)
        kernels = [Kernel(program, lanes * len(regions), lags, self._is_cyclic) for lanes in widths]
        return Simulator(
            RegionalKernel(kernels, positions, _pairs(*keys[:2], self.starts)),
            *(outer[0], outer[1], outer[2], parameters),
            {outside(key, r): start for key, start in self.starts.items() for r in regions},
            tuple(outside(key, region) for key in self.seasonal for region in regions),
            (regions, *keys[1:]),
        )

    def _in_regions(
        self, program: Program, lags: tuple[int, ...], regional: Sequence[str]
    ) -> tuple[Program, tuple[int, ...]]:
        count, first = len(self._layout.regions), {}
        for column, name in enumerate(self.series_names):
            if name in regional:
                first[column], lags = len(lags), lags + (lags[column],) * count
        nodes = tuple(
            node._replace(op="own_series", value=first[int(node.value)])
            if node.op == "series" and node.value in first
            else node
            for node in program.nodes
        )
        return program._replace(nodes=nodes, places=count, networks=tuple(self._networks)), lags

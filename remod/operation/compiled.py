"""Traces a scenario's year once, and makes kernels of it."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.books import REPORTED, SUMMED, Book, Key
from remod.errors import InputError
from remod.operation.sequence import Step
from remod.operation.year import Year
from remod.scenario.loading import Scenario
from remod.tracing.branching import Brancher
from remod.tracing.functions import where
from remod.tracing.graph import Graph, Symbol, TraceError
from remod.tracing.kernel import Array, Kernel
from remod.tracing.merging import Snapshot
from remod.tracing.operations import Level
from remod.tracing.program import build_program

log = logging.getLogger(__name__)
Detail = Literal["search", "yearly", "hourly", "tallies", "shortage"]
HOURLY_BOOKS: dict[Detail, tuple[Book, ...]] = {"hourly": (Book.FLOW, Book.HOURLY)}
HOURLY_BOOKS["tallies"] = (*HOURLY_BOOKS["hourly"], Book.INDICATOR)
HOURLY_BOOKS["shortage"] = (Book.UNSERVED, Book.BACKUP_NEED)


@dataclass(frozen=True)
class Simulator:
    """A kernel with the meaning of its rows. Plain data: it holds none of a plug-in's code."""

    kernel: Kernel
    inputs: tuple[Key, ...]
    outputs: tuple[Key, ...]
    hourly: tuple[Key, ...]
    parameters: NDArray[np.float64]
    starts: Mapping[Key, float]
    seasonal: tuple[Key, ...]

    def carried(self) -> NDArray[np.int64]:
        pairs = [(self.outputs.index(key), self.inputs.index(key)) for key in self.starts]
        return np.array(pairs, np.int64).reshape(-1, 2)

    def run_one(
        self, values: Mapping[Key, Array], series: Array, weather: Array, first: int = 0
    ) -> tuple[dict[Key, Array], dict[Key, Array]]:
        """One candidate, from the year at position `first`, for as many years as `weather` has.

        States begin at their value in `values`, if any. Returns results by year, and by year and
        hour.
        """
        years = slice(first, first + len(weather))
        inputs = np.empty((len(weather), len(self.inputs), self.kernel.width))
        for row, key in enumerate(self.inputs):
            inputs[:, row] = values[key][years, None] if key in values else self.starts[key]
        parameters, prepared = self.parameters[years], self.kernel.prepare_series(series)
        outputs, hourly = self.kernel.run(inputs, parameters, prepared, weather, self.carried())
        return (
            {key: outputs[:, row, 0].astype(float) for row, key in enumerate(self.outputs)},
            {key: hourly[:, :, row, 0] for row, key in enumerate(self.hourly)},
        )


def _numbers(snapshot: Snapshot) -> list[str | int]:
    values = (value for namespace in snapshot for value in namespace.values())
    return [
        v.index if type(v) is Symbol else repr(v) for v in values if isinstance(v, Symbol | Real)
    ]


class Trace:
    """The year as a graph. `series_names` are the profiles that it reads, in column order.

    `hourly` and `results` hold symbols by key, and `states` each state's first and next value.
    """

    hour = 0

    def __init__(self, scenario: Scenario, steps: Sequence[Step]) -> None:
        self.graph = graph = Graph()
        self._columns: dict[tuple[str, int], int] = {}
        self._is_cyclic = scenario.is_cyclic
        self.inputs: list[Key] = []
        self.parameters: dict[tuple[float, ...], int] = {}
        self._brancher = Brancher(graph, [])
        year = Year(scenario, steps, self)
        self._brancher.namespaces = year.world.namespaces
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
        self._years = len(scenario.years)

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
        row = self.parameters.setdefault(tuple(values), len(self.parameters))
        return cast(float, self.graph.node("parameter", value=row))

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

    def simulator(self, width: int, detail: Detail) -> Simulator:
        """`search` gives only what the search needs, `yearly` every total, `hourly` every flow.

        `tallies` is `hourly` with each hour's part of the components' yearly sums, and
        `shortage` has what each hour lacks and needs of the back-up.
        """
        books = [book for book in Book if book != Book.STATE] if detail == "yearly" else REPORTED
        results = {k: x for k, x in self.results.items() if k.book in books or k in self.starts}
        hourly = {k: x for k, x in self.hourly.items() if k.book in HOURLY_BOOKS.get(detail, ())}
        rows = [row for row, key in enumerate(self.inputs) if key.book == Book.STOCK]
        stocks = [self.graph.node("input", value=row) for row in rows]
        program = build_program(
            self.graph, self.states, [*results.values()], [*hourly.values()], stocks
        )
        parameters = np.array(list(self.parameters)).reshape(-1, self._years).T
        keys = tuple(self.inputs), tuple(results), tuple(hourly)
        lags = tuple(hours_ago for _, hours_ago in self._columns)
        kernel = Kernel(program, width, lags, self._is_cyclic)
        return Simulator(kernel, *keys, parameters, self.starts, self.seasonal)

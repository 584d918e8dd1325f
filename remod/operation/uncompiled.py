"""Runs a scenario's years in plain Python, for a debugger. Thousands of times slower."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.books import SUMMED, Book, Key
from remod.errors import InputError
from remod.operation.sequence import Step
from remod.operation.year import Year
from remod.scenario.loading import Scenario

Values = NDArray[np.float64]


class NumberSource:
    def __init__(
        self, position: int, values: Mapping[Key, Values], profile: Callable[[int, str], Values]
    ) -> None:
        self.position, self.values, self.profile = position, values, profile
        self.hour = 0
        self._series: dict[str, list[float]] = {}

    def yearly(self, values: Values) -> float:
        return float(values[min(self.position, len(values) - 1)])

    def candidate(self, key: Key) -> float:
        return self.yearly(self.values[key])

    def series(self, name: str, hours_ago: int = 0) -> float:
        if name not in self._series:
            self._series[name] = self.profile(self.position, name).tolist()
        return self._series[name][(self.hour - hours_ago) % len(self._series[name])]

    def ahead(self, foreseen: Callable[[], float], hours: int) -> float:
        self.hour += hours
        try:
            return foreseen()
        finally:
            self.hour -= hours

    def call(self, function: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
        return function(*args, **keywords)


def first_states(
    scenario: Scenario, steps: Sequence[Step], values: Mapping[Key, Values]
) -> dict[Key, float]:
    """The states that are carried, as `values` or else their declarations begin them."""
    starts = Year(scenario, steps, NumberSource(0, values, lambda *_: np.zeros(1))).starts()
    return {key: float(values[key][0]) if key in values else x for key, x in starts.items()}


@contextmanager
def _original_exceptions() -> Iterator[None]:
    """A debugger's post-mortem then lands in the rule, with its variables."""
    try:
        yield
    except InputError as error:
        if error.__cause__ is None:
            raise
        raise error.__cause__ from None


@_original_exceptions()
def run_uncompiled(
    scenario: Scenario,
    steps: Sequence[Step],
    values: Mapping[Key, Values],
    profile: Callable[[int, str], Values],
    hours: int,
    hourly: Collection[int] = (),
    books: Collection[Book] = (Book.FLOW, Book.HOURLY),
    tail: int = 0,
) -> tuple[dict[Key, Values], dict[int, dict[Key, Values]]]:
    """Results by year, and hourly ones for the years at the positions in `hourly`.

    `profile(position, name)` gives a year's series. States begin at any value in `values`. The
    last year is run `tail` times more.
    """
    years, opening = len(scenario.years) + tail, first_states(scenario, steps, values)
    results: dict[Key, Values] = defaultdict(lambda: np.zeros(years))
    by_hour: dict[int, dict[Key, Values]] = {
        p: defaultdict(lambda: np.zeros(hours)) for p in hourly
    }
    for position in [0] * scenario.is_cyclic + [*range(years)]:
        source = NumberSource(position, values, profile)
        year = Year(scenario, steps, source)
        year.begin(opening.__getitem__)
        totals: dict[Key, float] = defaultdict(float)
        for source.hour in range(hours):
            year.before_rules()
            for step, arguments in year.steps:
                year.apply(step, arguments)
            year.after_rules()
            for key, amount in year.world.hourly.items():
                if key.book in SUMMED:
                    totals[key] += amount
                if position in by_hour and key.book in books:
                    by_hour[position][key][source.hour] = amount
        opening = year.end(dict(totals))
        for key, value in opening.items():
            results[key][position] = value
    return dict(results), {position: dict(flows) for position, flows in by_hour.items()}

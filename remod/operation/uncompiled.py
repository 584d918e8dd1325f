"""Runs a scenario's years in plain Python, for a debugger. Thousands of times slower."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from remod.components.framework.books import SUMMED, Book, Key
from remod.components.framework.world import World
from remod.errors import InputError
from remod.operation.regions import national, outside
from remod.operation.sequence import Step
from remod.operation.year import Year
from remod.scenario.loading import Scenario
from remod.scenario.regions.layout import Layout
from remod.tracing import routes

Values = NDArray[np.float64]
Results = tuple[dict[Key, Values], dict[int, dict[Key, Values]]]
# A year's series, by its position and the name: `[hour]`, or `[hour, region]`.
Profile = Callable[[int, str], Values]


class NumberSource:
    """Of one region. `peers` are those of all regions, with their worlds."""

    carry = staticmethod(routes.carry)

    def __init__(
        self,
        position: int,
        values: Mapping[Key, Values],
        profile: Profile,
        layout: Layout,
        region: str,
        peers: Sequence[tuple["NumberSource", World]] = (),
    ) -> None:
        self.position, self.values, self.profile = position, values, profile
        self._sited, self._region, self._peers = layout.sited, region, peers
        self._number = layout.regions.index(region) if region else 0
        self.hour = 0
        self._series: dict[str, list[float]] = {}

    def yearly(self, values: Values) -> float:
        return float(values[min(self.position, len(values) - 1)])

    def candidate(self, key: Key) -> float:
        return self.yearly(self.values[outside(key, self._region, self._sited)])

    def regional(self, values: Values) -> float:
        return self.yearly(np.atleast_1d(values[self._number]))

    def pooled(self, of_region: Callable[[World], float]) -> float:
        parts = ((peer, partial(of_region, world)) for peer, world in self._peers)
        return sum(peer.ahead(part, self.hour - peer.hour) for peer, part in parts)

    def flows(self, network: routes.Network, so_far: Any) -> Sequence[float]:
        return so_far or [0.0] * len(network.edges)

    def series(self, name: str, hours_ago: int = 0) -> float:
        if name not in self._series:
            found = self.profile(self.position, name)
            self._series[name] = (found if found.ndim == 1 else found[:, self._number]).tolist()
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
    regions = scenario.layout.regions or [""]
    source = NumberSource(0, values, lambda *_: np.zeros(1), scenario.layout, regions[0])
    starts = national(dict.fromkeys(regions, Year(scenario, steps, source).starts()))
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


def begun(
    scenario: Scenario,
    steps: Sequence[Step],
    position: int,
    values: Mapping[Key, Values],
    profile: Profile,
    opening: Callable[[Key], float],
) -> dict[str, Year]:
    """Each region's year, before its first hour; one node has no name."""
    years, sources = {}, list[tuple[NumberSource, World]]()
    for region in scenario.layout.regions or [""]:
        source = NumberSource(position, values, profile, scenario.layout, region, sources)
        years[region] = year = Year(scenario, steps, source)
        sources.append((source, year.world))
        year.begin({key: opening(outside(key, region)) for key in year.starts()}.__getitem__)
    return years


def joined(apart: Mapping[str, Results]) -> Results:
    """Of all regions together."""
    totals = national({region: own for region, (own, _) in apart.items()})
    positions = next(iter(apart.values()))[1]
    return totals, {p: national({r: own[p] for r, (_, own) in apart.items()}) for p in positions}


@_original_exceptions()
def run_uncompiled(
    scenario: Scenario,
    steps: Sequence[Step],
    values: Mapping[Key, Values],
    profile: Profile,
    hours: int,
    hourly: Collection[int] = (),
    books: Collection[Book] = (Book.FLOW, Book.HOURLY),
    tail: int = 0,
) -> dict[str, Results]:
    """By region: results by year, and hourly ones for the years at the positions in `hourly`.

    States begin at any value in `values`. The last year is run `tail` times more.
    """
    count, opening = len(scenario.years) + tail, first_states(scenario, steps, values)
    apart: dict[str, Results] = {
        region: (
            defaultdict(lambda: np.zeros(count)),
            {p: defaultdict(lambda: np.zeros(hours)) for p in hourly},
        )
        for region in scenario.layout.regions or [""]
    }
    for position in [0] * scenario.is_cyclic + [*range(count)]:
        years = begun(scenario, steps, position, values, profile, opening.__getitem__)
        totals: dict[str, dict[Key, float]] = {region: defaultdict(float) for region in years}
        for hour in range(hours):
            _run_hour([*years.values()], hour)
            for region, year in years.items():
                for key, amount in year.world.hourly.items():
                    if key.book in SUMMED:
                        totals[region][key] += amount
                    if position in hourly and key.book in books:
                        apart[region][1][position][key][hour] = amount
        closing = {region: year.end(dict(totals[region])) for region, year in years.items()}
        for region, figures in closing.items():
            for key, value in figures.items():
                apart[region][0][key][position] = value
        opening = national(closing)
    return {r: (dict(own), {p: dict(x) for p, x in by.items()}) for r, (own, by) in apart.items()}


def _run_hour(regions: Sequence[Year], hour: int) -> None:
    for year in regions:
        year.source.hour = hour
    for year in regions:
        year.before_rules()
    for steps in zip(*(year.steps for year in regions), strict=True):
        for year, step in zip(regions, steps, strict=True):
            year.apply(*step)
        regions[0].exchange(regions)
    for year in regions:
        year.after_rules()

"""Runs rules on a few hand-made hours."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from remod.components.framework.base import Component, Spec
from remod.components.framework.books import Book, Key
from remod.components.framework.constants import CURTAILMENT, ELECTRICITY, HYDROGEN, UNSERVED
from remod.components.framework.technology import Technology
from remod.components.fuels.hydrogen import BLENDING
from remod.errors import InputError, suggest
from remod.operation.compiled import HOURLY_BOOKS, Detail, Trace
from remod.operation.rule import Rule
from remod.operation.sequence import Step, resolve_sequence
from remod.operation.system import HOUR, MOST_HOURS_BACK
from remod.operation.uncompiled import Values, first_states, run_uncompiled
from remod.profiles import HOUR_OF_WEEK, HOURS_PER_YEAR
from remod.scenario.layers import Layers
from remod.scenario.loading import Scenario, from_layers
from remod.scenario.plugins import Plugin, declared_carriers
from remod.scenario.values import read_number
from remod.tracing.functions import maximum

log = logging.getLogger(__name__)
_ORIGIN, _RESIDUAL = "try_rules", "residual"
# Booked in every system, and left out of the table of one that has no hydrogen.
_HYDROGEN_BALANCE = {BLENDING, CURTAILMENT, UNSERVED}
Technologies = Mapping[str, Mapping[str, Any]]


class _GivenResidual(Component):
    def expected_load(self) -> float:
        return maximum(self.series(_RESIDUAL), 0.0)

    def expected_generation(self) -> float:
        return maximum(-self.series(_RESIDUAL), 0.0)

    def begin_hour(self) -> None:
        self.use(ELECTRICITY, self.series(_RESIDUAL))


def try_rules(
    rules: Rule | str | Iterable[Rule | str] | None,
    residual: Iterable[float],
    technologies: Technologies,
    *,
    series: Mapping[str, float | Iterable[float]] | None = None,
    opening: Mapping[str, float] | None = None,
    settings: Mapping[str, Any] | None = None,
    year: int = 2050,
    tallies: bool = False,
    compiled: bool = False,
) -> pd.DataFrame:
    """Run rules on a few hours. Returns one row per hour, with the columns of a run's hours.

    `rules` are rules or names of built-in ones, in their order; None is the default sequence.
    `residual` is load less generation in GW, one number per hour, before `technologies` act. These
    are written as in a scenario, each with its `stock`; a `kind` may be a class of your own. Fuels
    need no declaring. `series` gives the profiles that they read, as lists or constants; by default
    they are those of a synthetic year from its first hour, which counts as Monday's. Past the last
    hour the forecast sees a residual of 0, and each series at its last value.

    `opening` sets levels (`{"battery": 5}`) or other states (`{"ccgt.ramp.counter": 1}`).
    `settings` takes a scenario's dotted keys; tunable numbers are at their start unless set there.
    `tallies` adds columns such as `cold_starts:ccgt`. Unless `compiled`, rules run as plain Python.
    """
    scenario = _scenario(rules, technologies, settings or {}, year)
    if scenario.layout.regions:
        raise InputError(f"{_ORIGIN}: runs one region; use remod.simulate for several")
    steps = resolve_sequence(scenario)
    values = _planned(scenario, steps, technologies)
    values |= _opening(opening or {}, first_states(scenario, steps, values))
    ahead = scenario.settings.operation.forecast_hours
    hours, profiles = _profiles(residual, series or {}, ahead)

    def profile(name: str) -> Values:
        if name not in profiles:
            profiles[name] = _extended(_synthetic(name, scenario)[:hours], ahead)
        return profiles[name]

    detail: Detail = "tallies" if tallies else "hourly"
    if compiled:
        trace = Trace(scenario, steps)
        table = np.array([profile(name) for name in trace.series_names]).T[None]
        _, by_year = trace.simulator(1, detail).run_one(values, table, np.zeros(1, np.int64))
        found = {key: column[0, :hours] for key, column in by_year.items()}
    else:
        books = HOURLY_BOOKS[detail]
        found = run_uncompiled(
            scenario, steps, values, lambda _, name: profile(name), hours, [0], books
        )[""][1][0]
    if {name for _, item, name in found if item == HYDROGEN} <= _HYDROGEN_BALANCE:
        found = {k: v for k, v in found.items() if k.item != HYDROGEN and k.owner != BLENDING}
    columns = {f"{key.item}:{key.owner}": found[key] for key in sorted(found)}
    return pd.DataFrame(columns).round(9).rename_axis("hour") + 0.0


def _scenario(
    rules: Rule | str | Iterable[Rule | str] | None,
    technologies: Technologies,
    settings: Mapping[str, Any],
    year: int,
) -> Scenario:
    own, layers = ModuleType(_ORIGIN), Layers(origins={(): _ORIGIN})

    def name_of(thing: Any) -> str:
        """The caller's rules and kinds reach the scenario as a plug-in's would."""
        if isinstance(thing, str):
            return thing
        vars(own)[f"thing_{id(thing)}"] = thing
        if isinstance(thing, Rule):
            return thing.name
        if isinstance(thing, type) and issubclass(thing, Component):
            return thing.kind
        raise InputError(
            f"{_ORIGIN}: found {thing!r}; a name, a function under @remod.rule or a kind would do"
        )

    layers.data = {"years": {"first": year, "last": year}, "plugins": [_ORIGIN]}
    if rules is not None:
        listed = rules if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]
        layers.merge(("rules", "sequence"), [name_of(rule) for rule in listed], _ORIGIN)
    for name, given in technologies.items():
        entry = {key: name_of(v) if key == "kind" else v for key, v in given.items()}
        entry.pop("stock", None)
        layers.merge(("technologies", name), entry, _ORIGIN)
    named = (t.get(key) for t in technologies.values() for key in ("fuel", "product", "carrier"))
    kinds = [thing for thing in vars(own).values() if isinstance(thing, type)]
    hourly = {ELECTRICITY, HYDROGEN, *(carrier.name for carrier in declared_carriers((), kinds))}
    for fuel in sorted({"methane", *filter(None, named)} - hourly):
        layers.merge(("carriers", fuel, "price"), 0, _ORIGIN)
    for key, value in settings.items():
        layers.override(key, value, _ORIGIN)
    scenario = from_layers(layers, None, None, (Plugin(Path(_ORIGIN), own, {}),), False)
    if _RESIDUAL in scenario.specs:
        raise InputError(f"{_ORIGIN}: technologies.{_RESIDUAL}: the name is taken")
    given_residual = Spec(_RESIDUAL, _GivenResidual, {"area": "other"})
    return replace(scenario, specs={_RESIDUAL: given_residual, **scenario.specs})


def _planned(
    scenario: Scenario, steps: Sequence[Step], technologies: Technologies
) -> dict[Key, Values]:
    """What a plan would decide. All units are of the one year."""
    values: dict[Key, Values] = {}
    faults = []
    for name, given in technologies.items():
        spec, place = scenario.specs[name], f"{_ORIGIN}: technologies.{name}.stock"
        if not issubclass(spec.kind, Technology):
            faults += [f"{place}: a {spec.kind.kind} has none"] * ("stock" in given)
            continue
        path = spec.get(spec.kind.stock_parameter)
        try:
            stock = given.get("stock", None if path is None else path[-1])
            stock = read_number(stock, 0, np.inf, spec.kind.unit)
            values[Key(Book.STOCK, owner=name)] = np.array([stock])
        except ValueError as error:
            faults.append(f"{place}: {error}")
        for key, parameter in spec.kind.parameters.items():
            if parameter.by_vintage and spec[key] is not None:
                values[Key(Book.MEAN, key, name)] = spec[key]
    if faults:
        raise InputError(*faults)
    tunables = (pair for step in steps for pair in step.tunables().items())
    return values | {Key(Book.TUNABLE, owner=name): np.array([t.start]) for name, t in tunables}


def _opening(opening: Mapping[str, float], states: Iterable[Key]) -> dict[Key, Values]:
    known = {f"{key.owner}.{key.item}": key for key in states}
    known |= {key.owner.removesuffix(".tank"): key for key in states if key.item == "level"}
    values, faults = {}, []
    for name, value in opening.items():
        try:
            if name not in known:
                raise ValueError(f"there is no such state; {suggest(name, known)}")
            low = -np.inf if name.startswith("rule:") else 0
            values[known[name]] = np.array([read_number(value, low, np.inf)])
        except ValueError as error:
            faults.append(f"{_ORIGIN}: opening.{name}: {error}")
    if faults:
        raise InputError(*faults)
    return values


def _profiles(
    residual: Iterable[float], series: Mapping[str, Any], ahead: int
) -> tuple[int, dict[str, Values]]:
    """The number of hours, and every series extended as far as the forecast sees."""
    profiles, faults = {}, []
    for name, given in {**series, _RESIDUAL: residual}.items():
        try:
            profiles[name] = np.array([*given] if isinstance(given, Iterable) else given, float)
        except (TypeError, ValueError):
            profiles[name] = np.array(np.nan)
    hours = profiles[_RESIDUAL].size
    if profiles[_RESIDUAL].ndim != 1 or not 0 < hours <= HOURS_PER_YEAR:
        raise InputError(f"{_ORIGIN}: residual: a list of 1 to {HOURS_PER_YEAR} numbers would do")
    for name, numbers in profiles.items():
        if numbers.shape not in ((), (hours,)) or not np.isfinite(numbers).all():
            faults.append(f"{_ORIGIN}: {name}: {hours} finite numbers, one per hour, would do")
    if faults:
        raise InputError(*faults)
    profiles = {n: _extended(np.broadcast_to(p, hours), ahead) for n, p in profiles.items()}
    profiles[_RESIDUAL][hours:] = 0
    clock = np.arange(len(profiles[_RESIDUAL]), dtype=float)
    return hours, {HOUR: clock, HOUR_OF_WEEK: clock % (7 * 24), **profiles}


def _extended(values: Values, ahead: int) -> Values:
    """A look back before the first hour comes to the end, and finds the first value there."""
    return np.append(np.pad(values, (0, ahead), "edge"), np.full(MOST_HOURS_BACK, values[0]))


def _synthetic(name: str, scenario: Scenario) -> Values:
    from remod.profiles.series import DERIVED_SERIES, build_series

    year = _synthetic_year()
    if name not in (known := [*DERIVED_SERIES, *map(str, year)]):
        raise InputError(
            f"{_ORIGIN}: the series '{name}' is needed; give it in `series`, or check the name: "
            + suggest(name, known)
        )
    log.info("note: the series '%s' is that of synthetic weather from 1 January", name)
    return build_series(year, [name], scenario.settings.profiles)[name]


@cache
def _synthetic_year() -> pd.DataFrame:
    from remod.profiles.generator import generate_weather

    return generate_weather([2018]).years[2018]  # it begins on a Monday

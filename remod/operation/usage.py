"""Finds in the traced hour the technologies that can never be of use."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import Any, NamedTuple

from remod.components.corridors import Corridor
from remod.components.framework.base import Spec
from remod.components.framework.books import Book
from remod.components.framework.technology import Member
from remod.components.framework.world import Part
from remod.components.kinds import is_kind
from remod.errors import InputError
from remod.operation.compiled import Trace
from remod.operation.readable import actions
from remod.operation.sequence import Step, spare_steps
from remod.operation.system import System
from remod.scenario.loading import Scenario
from remod.tracing.graph import Symbol
from remod.tracing.operations import ANY, NEGATIVE, POSITIVE, ZERO, signs_of

# The books that decide a result, each with the sign of an entry that is of use.
_USEFUL_SIGN = {Book.FLOW: POSITIVE, Book.COST: NEGATIVE, Book.CO2: NEGATIVE}


class Call(NamedTuple):
    component: str
    method: str


class WatchedTrace(Trace):
    """A trace that knows what its rules call, and which of its values can be other than zero."""

    def __init__(self, scenario: Scenario, steps: Sequence[Step]) -> None:
        self.calls: set[Call] = set()
        self._specs, self._is_in_rule = scenario.specs, False
        super().__init__(scenario, steps)

    def call(self, function: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
        first, was_in_rule = args[0] if args else None, self._is_in_rule
        if was_in_rule and isinstance(first, Part):
            self.calls.add(Call(first.name, function.__name__))
        self._is_in_rule = was_in_rule or isinstance(first, System)
        try:
            return super().call(function, *args, **keywords)
        finally:
            self._is_in_rule = was_in_rule

    def _sources(self, symbol: Symbol) -> Sequence[Symbol]:
        """Its arguments; of a state, its first value and what the hour or year before left."""
        if symbol.op == "state":
            return [self.graph.number(value) for value in self.states[symbol]]
        if symbol.op == "input" and (key := self.inputs[int(symbol.value)]) in self.starts:
            return [self.graph.number(value) for value in (self.starts[key], self.results[key])]
        return symbol.args

    def _reached(self, values: Iterable[Any], is_open: Callable[[Symbol], bool]) -> set[Symbol]:
        found: dict[int, Symbol] = {}
        waiting = [self.graph.number(value) for value in values]
        while waiting:
            if (symbol := waiting.pop()).index not in found and is_open(symbol):
                found[symbol.index] = symbol
                waiting += self._sources(symbol)
        return set(found.values())

    def _own_signs(self, symbol: Symbol, sources: list[int]) -> int:
        match symbol.op:
            case "parameter" | "own_parameter":
                count = 1 if symbol.op == "parameter" else len(self._layout.regions)
                rows = self.parameters[int(symbol.value) :][:count]
                return ANY if min(map(min, rows)) < 0 else POSITIVE
            case "input" if not sources:
                book, name, technology = self.inputs[int(symbol.value)]
                is_mean = book == Book.MEAN and self._specs[technology][name].min() >= 0
                return POSITIVE if is_mean or book == Book.STOCK else ANY
            case "input" | "state":
                return sources[0] | sources[1]
        return signs_of(symbol.op, symbol.value, sources)

    @cached_property
    def _signs(self) -> dict[int, int]:
        """Those that each value may have. They grow, hour after hour, until none changes."""
        roots = [*self.hourly.values(), *self.results.values()]
        symbols = sorted(self._reached(roots, lambda _: True), key=lambda symbol: symbol.index)
        sources = [[source.index for source in self._sources(symbol)] for symbol in symbols]
        signs, before = {symbol.index: ZERO for symbol in symbols}, None
        while signs != before:
            before = dict(signs)
            for symbol, indices in zip(symbols, sources, strict=True):
                if signs[symbol.index] != ANY:
                    signs[symbol.index] |= self._own_signs(symbol, [signs[i] for i in indices])
        return signs

    def _stocks_behind(self, values: Iterable[Any]) -> set[str]:
        reached = self._reached(values, lambda symbol: self._signs[symbol.index] != ZERO)
        keys = (self.inputs[int(symbol.value)] for symbol in reached if symbol.op == "input")
        return {self._layout.split(key.owner)[0] for key in keys if key.book == Book.STOCK}

    @cached_property
    def limiting(self) -> set[str]:
        """The technologies on whose stock a yearly limit depends."""
        return self._stocks_behind(v for key, v in self.results.items() if key.book == Book.LIMIT)

    @cached_property
    def influential(self) -> set[str]:
        """Those on whose stock any energy, running cost or CO2 depends."""
        return self._stocks_behind(v for key, v in self.hourly.items() if key.book in _USEFUL_SIGN)

    def gives(self, name: str) -> bool | None:
        """Whether it can ever supply, earn or remove CO2; None if no flow is in its own name."""
        found = [
            (book, _USEFUL_SIGN[book] & self._signs[self.graph.number(amount).index])
            for (book, _, technology), amount in self.hourly.items()
            if technology == name and book in _USEFUL_SIGN
        ]
        return any(can for _, can in found) if Book.FLOW in dict(found) else None


def _actions(spec: Spec) -> set[Call]:
    return {Call(spec.name, getattr(spec.kind, name).__name__) for name in actions(spec.kind)}


def _links(spec: Spec) -> Iterator[tuple[str, str]]:
    """Each parameter that names another technology, with the kind that it takes."""
    return ((name, p.choices[0]) for name, p in spec.kind.parameters.items() if p.form == "link")


def unused(scenario: Scenario, trace: WatchedTrace, names: Iterable[str]) -> dict[str, str]:
    """Those of the technologies that can never be of use, each with a way to mend that."""
    specs, found = scenario.specs, {}
    links = [(s, name, kind) for s in specs.values() for name, kind in _links(s)]
    spare = cache(lambda: dict(_spare_calls(scenario)))
    for spec in (specs[n] for n in dict.fromkeys(scenario.layout.split(n)[0] for n in names)):
        users = [other for other, name, _ in links if other[name] == spec.name]
        places = [
            f"{other.name}.{name}" + (f" (in place of {other[name]})" if other[name] else "")
            for other, name, kind in links
            if is_kind(spec.kind, kind)
        ]
        gives, own = trace.gives(spec.name), _actions(spec)
        uncalled = own.union(*map(_actions, users)) - trace.calls
        # Grids, stations and the like are only a cost of what they follow.
        is_overhead = spec.get("follows") and not own and (users or not places)
        has_effect = spec.name in trace.influential or gives or is_overhead
        is_idle = not has_effect or (gives is False and bool(uncalled))
        is_idle &= spec.name not in trace.limiting
        # Heating systems and vehicles do their work without any rule.
        is_left_alone = own and own <= uncalled and not issubclass(spec.kind, Member)
        if not (is_idle or is_left_alone):
            continue
        if rules := [rule for rule in (spare() if uncalled else ()) if spare()[rule] & uncalled]:
            advice = (
                f"no rule runs it; add {' or '.join(rules)} under `rules.insert`, as in "
                f"{{{rules[0]}: {{before: RULE}}}}; `remod rules` shows the sequence"
            )
        elif issubclass(spec.kind, Corridor):
            advice = "it needs `corridors`, and in the sequence a rule such as `exchange`"
        elif is_left_alone:
            methods = " or ".join(sorted(call.method for call in own))
            advice = f"no rule calls its action {methods}; add one that does"
        elif places and not (users or own):
            unset = "".join(f", give it a `{name}`" for name, _ in _links(spec) if not spec[name])
            advice = f"nothing names it; name it as {' or '.join(places[:3])}{unset}, or remove it"
        elif scenario.settings.lp.hydrogen_price is not None:
            continue  # only the twin has this buyer
        else:
            advice = "nothing supplies it, or takes what it gives; add what does, or remove it"
        verdict = "never used" if is_idle else "runs only as far as it must"
        found[spec.name] = f"is paid for but {verdict}: {advice}"
    return found


def _spare_calls(scenario: Scenario) -> Iterator[tuple[str, set[Call]]]:
    for step in spare_steps(scenario):
        with suppress(InputError):  # a rule that is not in use need not fit the scenario
            yield step.rule.name, WatchedTrace(scenario, [step]).calls

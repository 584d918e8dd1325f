"""A scenario's rules in their order, with the values of their arguments."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from remod.errors import InputError, suggest
from remod.operation.memory import MemoryDeclaration
from remod.operation.rule import Rule, Tunable
from remod.operation.rules import BUILT_IN_RULES, DEFAULT_SEQUENCE, EXCHANGE_RULES, LATER_RULES
from remod.scenario.loading import Scenario
from remod.scenario.plugins import installed


@dataclass(frozen=True)
class Step:
    rule: Rule
    origin: str
    arguments: Mapping[str, Any]
    # Whether the user chose it, and so is to be told if it never acts.
    is_watched: bool = False

    @property
    def label(self) -> str:
        return f"rule:{self.rule.name}"

    def tunables(self) -> dict[str, Tunable]:
        """By the name under which a plan holds them."""
        return {
            f"{self.label}.{name}": value
            for name, value in self.arguments.items()
            if isinstance(value, Tunable)
        }


def resolve_sequence(scenario: Scenario) -> list[Step]:
    """Raises InputError with all faults."""
    edits, place, faults = scenario.settings.rules, scenario.layers.place, []
    known = _available(scenario)

    def exists(name: str, *key: str) -> bool:
        if name not in known and (found := installed("remod.rules", name, Rule)):
            known[name] = (Rule(found.function, name, found.defaults), found.function.__module__)
        if name not in known:
            is_plain = any(callable(vars(p.module).get(name)) for p in scenario.plugins)
            hint = "put @remod.rule above its `def`" if is_plain else suggest(name, known)
            faults.append(f"{place(('rules', *key))}: no rule '{name}'; {hint}")
        return name in known

    def is_in_sequence(name: str, *key: str) -> bool:
        if name not in names:
            where = place(("rules", *key))
            faults.append(f"{where}: '{name}' is not in the sequence; {suggest(name, names)}")
        return name in names

    left_out = () if scenario.settings.corridors else EXCHANGE_RULES
    usual = [rule.name for rule in DEFAULT_SEQUENCE if rule.name not in left_out]
    given = usual if edits.sequence is None else edits.sequence
    names = [name for name in given if exists(name, "sequence")]
    for old, new in edits.replace.items():
        if exists(new, "replace", old) & is_in_sequence(old, "replace", old):
            names = [new if name == old else name for name in names]
    for name, position in edits.insert.items():
        names = [other for other in names if other != name]
        anchor = position.before or position.after or ""
        if exists(name, "insert", name) & is_in_sequence(anchor, "insert", name):
            names.insert(names.index(anchor) + (position.after is not None), name)
    removed = {name for name in edits.remove if is_in_sequence(name, "remove")}
    names = [name for name in names if name not in removed]
    if twice := sorted({name for name in names if names.count(name) > 1}):
        faults.append(f"{place(('rules',))}: {', '.join(twice)} would run twice; once would do")
    for name, values in edits.settings.items():
        if is_in_sequence(name, "settings", name):
            found = _argument_faults(known[name][0], values)
            faults += (f"{place(('rules', 'settings', name, key))}: {text}" for key, text in found)
    if faults:
        raise InputError(*faults)
    chosen = {*edits.replace.values(), *edits.insert}
    chosen |= {name for name in names if known[name][1] != "built in"}
    return [
        Step(
            *known[name],
            {**known[name][0].defaults, **edits.settings.get(name, {})},
            name in chosen,
        )
        for name in names
    ]


def spare_steps(scenario: Scenario) -> list[Step]:
    """The built-in and plug-in rules that are not in the sequence, the likeliest to miss first."""
    used = {step.rule.name for step in resolve_sequence(scenario)}
    used |= set() if scenario.settings.corridors else EXCHANGE_RULES
    known = sorted(
        _available(scenario).values(),
        key=lambda found: (found[1] == "built in", found[0] not in DEFAULT_SEQUENCE),
    )
    return [Step(rule, origin, rule.defaults) for rule, origin in known if rule.name not in used]


def _available(scenario: Scenario) -> dict[str, tuple[Rule, str]]:
    built_in = {name: (rule, "built in") for name, rule in BUILT_IN_RULES.items()}
    known = {name: found for name, found in built_in.items() if name not in LATER_RULES}
    for plugin in scenario.plugins:
        for rule in vars(plugin.module).values():
            if isinstance(rule, Rule):
                other, origin = known.setdefault(rule.name, (rule, plugin.path.name))
                if other is not rule:
                    raise InputError(
                        f"{plugin.path}: the rule '{rule.name}' exists already ({origin}); give "
                        "yours another name, and put it in place with `rules.replace`"
                    )
    return built_in | known


def _argument_faults(rule: Rule, values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    settable = {k: v for k, v in rule.defaults.items() if not isinstance(v, MemoryDeclaration)}
    for name, value in values.items():
        default, is_number = settable.get(name), type(value) in (int, float)
        if name not in settable:
            yield name, f"the rule has no such argument; {suggest(name, settable)}"
        elif isinstance(default, Tunable):
            if not (is_number and default.low <= value <= default.high):
                yield name, f"found {value!r}; {default.low:g} to {default.high:g} would do"
        elif type(default) in (int, float) and not is_number:
            yield name, f"found {value!r}; a number would do"
        elif type(default) in (bool, str) and type(value) is not type(default):
            yield name, f"found {value!r}; a value like {default!r} would do"

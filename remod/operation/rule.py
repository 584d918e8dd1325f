"""How an operating rule is declared."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from remod.operation.memory import MemoryDeclaration


@dataclass(frozen=True)
class Tunable:
    start: float
    low: float
    high: float

    def __repr__(self) -> str:
        return f"tunable({self.start:g}, low={self.low:g}, high={self.high:g})"


def tunable(start: float, low: float, high: float) -> Any:
    """As the default of a rule's argument: a number that the search tunes with the plan."""
    if not (-math.inf < low <= start <= high < math.inf and low < high):
        raise ValueError(f"tunable({start}, {low}, {high}) needs low <= start <= high, low < high")
    return Tunable(float(start), float(low), float(high))


@dataclass(frozen=True)
class Rule:
    """A function that decides something in every hour. Made by `@rule`."""

    function: Callable[..., Any]
    name: str
    defaults: Mapping[str, Any]

    def __repr__(self) -> str:
        return f"<rule {self.name}>"

    @property
    def summary(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())

    def __call__(self, system: Any, *args: Any, **keywords: Any) -> None:
        """Apply it from within another rule."""
        bound = inspect.signature(self.function).bind(system, *args, **keywords)
        for name, default in self.defaults.items():
            if isinstance(default, Tunable | MemoryDeclaration) and name not in bound.arguments:
                raise TypeError(f"a rule that calls {self.name} must pass its `{name}`")
        system._world.clock.call(self.function, system, *args, **keywords)


def rule(function: Callable[..., Any]) -> Rule:
    """Declare an operating rule, which scenarios name as the function is named.

    The first argument is the `System`. The others need defaults: `tunable(...)`, `memory(...)`,
    or a plain value that a scenario can change under `rules.settings`.
    """
    arguments = list(inspect.signature(function).parameters.values())
    if not arguments or any(a.default is a.empty for a in arguments[1:]):
        raise TypeError(
            f"the rule {function.__name__} must take the system, and then only arguments with "
            "defaults"
        )
    if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
        raise TypeError(f"the rule {function.__name__} must be a plain function: no yield or async")
    return Rule(function, function.__name__, {a.name: a.default for a in arguments[1:]})

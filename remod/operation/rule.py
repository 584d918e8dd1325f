"""How an operating rule is declared."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from remod.components.framework.declarations import State
from remod.components.framework.world import Part, World
from remod.operation.views import HIDDEN, View, Views
from remod.tracing.graph import Symbol

_RESERVED = ("name", "states", *HIDDEN)


@dataclass(frozen=True)
class Tunable:
    start: float
    low: float
    high: float

    def __repr__(self) -> str:
        return f"tunable({self.start:g}, low={self.low:g}, high={self.high:g})"


@dataclass(frozen=True)
class MemoryDeclaration:
    starts: Mapping[str, float]

    def __repr__(self) -> str:
        return f"memory({', '.join(f'{name}={start:g}' for name, start in self.starts.items())})"


def tunable(start: float, low: float, high: float) -> Any:
    """As the default of a rule's argument: a number that the search tunes with the plan."""
    if not (-math.inf < low <= start <= high < math.inf and low < high):
        raise ValueError(f"tunable({start}, {low}, {high}) needs low <= start <= high, low < high")
    return Tunable(float(start), float(low), float(high))


def memory(**starts: float) -> Any:
    """As the default of a rule's argument: named numbers that last from hour to hour."""
    if reserved := {name for name in starts if name[0] == "_" or name in _RESERVED}:
        raise ValueError(f"a memory cannot be called {' or '.join(sorted(reserved))}")
    return MemoryDeclaration({name: float(start) for name, start in starts.items()})


class _Numbers(Part):
    def __init__(self, world: World, name: str, declaration: MemoryDeclaration) -> None:
        super().__init__(world, name)
        vars(self)["states"] = {key: State(x, True) for key, x in declaration.starts.items()}

    def __setattr__(self, attribute: str, value: Any) -> None:
        if attribute not in self.states:
            raise AttributeError(f"'{attribute}' is not declared in this remod.memory(...)")
        if not isinstance(value, Symbol):
            if getattr(value, "ndim", 0) or not isinstance(value, Real | np.bool_ | np.ndarray):
                raise TypeError(f"a memory holds numbers, not {type(value).__name__}")
            value = float(value)
        vars(self)[attribute] = value


class Memory(View):
    """A rule's own state, which it may set freely."""

    __slots__ = ()

    def __init__(self, world: World, name: str, declaration: MemoryDeclaration) -> None:
        super().__init__(_Numbers(world, name, declaration), Views())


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

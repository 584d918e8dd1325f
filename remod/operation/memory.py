"""What a rule remembers from hour to hour: numbers, and windows of past hours."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from remod.components.framework.declarations import State
from remod.components.framework.world import Part, World
from remod.operation.views import HIDDEN, View, Views
from remod.tracing.graph import Symbol

_RESERVED = ("name", "states", *HIDDEN)
# Each is a state of the kernel, which moves it on in every hour.
MOST_NUMBERS = 1000


@dataclass(frozen=True)
class MemoryDeclaration:
    starts: Mapping[str, float | tuple[float, ...]]

    def __repr__(self) -> str:
        shown = (
            f"{name}=[{len(x)} numbers]" if isinstance(x, tuple) else f"{name}={x:g}"
            for name, x in self.starts.items()
        )
        return f"memory({', '.join(shown)})"


def memory(**starts: float | Sequence[float]) -> Any:
    """As the default of a rule's argument: named numbers that last from hour to hour.

    A list is a window of fixed length, to which `append` adds a number and drops the oldest.
    """
    if reserved := {name for name in starts if name[0] == "_" or name in _RESERVED}:
        raise ValueError(f"a memory cannot be called {' or '.join(sorted(reserved))}")
    found: dict[str, float | tuple[float, ...]] = {}
    for name, start in starts.items():
        try:
            numbers = np.array(start, float)
        except (TypeError, ValueError):
            numbers = np.zeros(0)
        if numbers.ndim > 1 or not numbers.size or start is None:
            raise ValueError(f"memory({name}=...) takes a number, or a list of at least one")
        found[name] = tuple(numbers.tolist()) if numbers.ndim else float(numbers)
    if sum(map(np.size, found.values())) > MOST_NUMBERS:
        raise ValueError(f"a memory holds at most {MOST_NUMBERS} numbers")
    return MemoryDeclaration(found)


def _number(value: Any) -> Any:
    if isinstance(value, Symbol):
        return value
    if getattr(value, "ndim", 0) or not isinstance(value, Real | np.bool_ | np.ndarray):
        raise TypeError(f"a memory holds numbers, not {type(value).__name__}")
    return float(value)


class Window(list[Any]):
    """A copy of a memory's list, the oldest first. What changes it changes the memory."""

    def __init__(self, values: Iterable[Any], keep: Callable[[list[Any]], None]) -> None:
        super().__init__(values)
        self._keep = keep

    def append(self, value: Any) -> None:
        self[:] = [*self[1:], value]

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, value)
        self._keep(self)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a window keeps its length and order; `append` drops the oldest by itself")

    clear = extend = insert = pop = remove = reverse = sort = _refuse
    __delitem__ = __iadd__ = __imul__ = _refuse


class _Numbers(Part):
    def __init__(self, world: World, name: str, declaration: MemoryDeclaration) -> None:
        super().__init__(world, name)
        states, windows = dict[str, State](), {}
        for key, start in declaration.starts.items():
            if isinstance(start, tuple):
                windows[key] = tuple(f"{key}[{position}]" for position in range(len(start)))
                states |= {own: State(x, True) for own, x in zip(windows[key], start, strict=True)}
            else:
                states[key] = State(start, True)
        vars(self).update(states=states, _windows=windows)

    def __setattr__(self, attribute: str, value: Any) -> None:
        if keys := vars(self)["_windows"].get(attribute):
            values = [*value] if isinstance(value, Iterable) else [value]
            if len(values) != len(keys):
                raise ValueError(f"'{attribute}' holds {len(keys)} numbers, not {len(values)}")
            vars(self).update(zip(keys, map(_number, values), strict=True))
        elif attribute in self.states:
            vars(self)[attribute] = _number(value)
        else:
            raise AttributeError(f"'{attribute}' is not declared in this remod.memory(...)")


class Memory(View):
    """A rule's own state, which it may set freely."""

    __slots__ = ()

    def __init__(self, world: World, name: str, declaration: MemoryDeclaration) -> None:
        super().__init__(_Numbers(world, name, declaration), Views())

    def __getattr__(self, name: str) -> Any:
        own = vars(self._part)
        if keys := own["_windows"].get(name):
            return Window((own[key] for key in keys), lambda values: setattr(self, name, values))
        return super().__getattr__(name)

    def __dir__(self) -> list[str]:
        return list(dict.fromkeys(key.partition("[")[0] for key in self._part.states))

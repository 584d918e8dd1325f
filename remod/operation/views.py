"""What a rule holds in place of a component: it can read and call actions, and nothing else."""

from collections.abc import Mapping
from difflib import get_close_matches
from types import MappingProxyType, MethodType
from typing import Any

from remod.components.framework.world import Part
from remod.errors import suggest
from remod.operation.readable import offered

# The books, and the methods that write to them past the lock on attributes.
HIDDEN = ("world", "fit_level", "limit")


class Views:
    """One view for each part, so that `is` and dictionaries work on them."""

    def __init__(self) -> None:
        self._known: dict[Part, View] = {}

    def of(self, value: Any) -> Any:
        """Parts become views, and containers become copies that cannot be changed."""
        if isinstance(value, float | View):
            return value
        if isinstance(value, Part):
            if value not in self._known:
                self._known[value] = View(value, self)
            return self._known[value]
        if isinstance(value, Mapping):
            return MappingProxyType({self.of(k): self.of(inner) for k, inner in value.items()})
        if type(value) in (list, tuple):
            return tuple(map(self.of, value))
        if isinstance(value, MethodType) and isinstance(value.__self__, Part):
            call = value.__self__.world.clock.call
            return lambda *args, **keywords: self.of(
                call(value, *map(_behind, args), **{k: _behind(v) for k, v in keywords.items()})
            )
        return value


class View:
    __slots__ = ("_part", "_views")
    _part: Part
    _views: Views

    def __init__(self, part: Part, views: Views) -> None:
        object.__setattr__(self, "_part", part)
        object.__setattr__(self, "_views", views)

    def __getattr__(self, name: str) -> Any:
        part = self._part
        if name.startswith("_") or name in HIDDEN:
            raise AttributeError(f"a rule cannot use {part.name}.{name}; call one of its actions")
        if name not in vars(part) and not hasattr(type(part), name):
            names = dir(self)
            close = suggest(name, names) + " " if get_close_matches(name, names) else ""
            raise AttributeError(f"{part.name} has no '{name}'; {close}it has {', '.join(names)}")
        if name not in vars(part) and name in getattr(part, "parameters", ()):
            raise AttributeError(f"{part.name}.{name} acts on the plan, and rules cannot read it")
        return self._views.of(getattr(part, name))

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._part, name, value)

    def __dir__(self) -> list[str]:
        return offered(self._part)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that `isinstance(system["name"], MyKind)` holds."""
        return type(self._part)

    def __repr__(self) -> str:
        return repr(self._part)


def _behind(value: Any) -> Any:
    return value._part if isinstance(value, View) else value

"""Finds technologies by name and by kind. lookup.pyi tells editors the types of what it finds."""

from typing import Any

from remod.components.framework.base import Component
from remod.components.framework.world import World
from remod.components.kinds import BUILT_IN_KINDS, is_kind
from remod.errors import suggest
from remod.operation.views import Views


class Lookup:
    __slots__ = ("_by_kind", "_views", "_world")

    def __init__(self, world: World) -> None:
        self._world, self._views, self._by_kind = world, Views(), dict[str, list[Any]]()

    def __getitem__(self, name: str) -> Any:
        """A technology by its name."""
        if name not in self:
            raise LookupError(f"no technology '{name}'; {suggest(name, self._world.components)}")
        return self._views.of(self._world.components[name])

    def __contains__(self, name: str) -> bool:
        return name in self._world.components

    def all(self, kind: str) -> list[Any]:
        """The technologies of a kind, and of kinds derived from it, in the scenario's order."""
        if kind not in self._by_kind:
            components = self._world.all(Component)
            classes = {*BUILT_IN_KINDS.values(), *map(type, components)}
            known = {vars(base).get("kind") or "" for cls in classes for base in cls.__mro__} - {""}
            if kind not in known:
                raise LookupError(f"no kind '{kind}'; {suggest(kind, known)}")
            self._by_kind[kind] = [self._views.of(c) for c in components if is_kind(type(c), kind)]
        return [*self._by_kind[kind]]

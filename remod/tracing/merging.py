"""Joins the outcomes of two branches into one."""

from collections.abc import Iterable, Sequence
from numbers import Real
from types import FrameType
from typing import Any

import numpy as np

from remod.tracing.functions import where
from remod.tracing.graph import Symbol
from remod.tracing.operations import MASKS
from remod.tracing.watching import fingerprint

Snapshot = list[dict[Any, Any]]
UNSET: Any = object()


class CannotMerge(BaseException):
    """Not an Exception, so that a rule's own `except` cannot swallow it."""


def _is_truth(value: Any) -> bool:
    return isinstance(value, bool | np.bool_) or (isinstance(value, Symbol) and value.op in MASKS)


def merge(mask: Symbol, yes: Any, no: Any) -> Any:
    if yes is no:
        return yes
    if yes is UNSET or no is UNSET:
        return UNSET
    if _is_truth(yes) and _is_truth(no):
        return (mask & yes) | (~mask & no)
    if all(isinstance(value, Symbol | Real | np.bool_) for value in (yes, no)):
        return where(mask, yes, no)
    if type(yes) is type(no) is tuple and len(yes) == len(no):
        return tuple(merge(mask, a, b) for a, b in zip(yes, no, strict=True))
    raise CannotMerge


class Merger:
    """`namespaces` are all dicts that a branch may change."""

    def __init__(self, namespaces: Sequence[dict[Any, Any]]) -> None:
        self.namespaces, self._unmergeable = namespaces, set[object]()

    def snapshot(self) -> Snapshot:
        return [dict(namespace) for namespace in self.namespaces]

    def restore(self, snapshot: Snapshot) -> None:
        for namespace, saved in zip(self.namespaces, snapshot, strict=False):
            namespace.clear()
            namespace.update(saved)

    def merge_namespaces(self, mask: Symbol, yes: Snapshot) -> None:
        """The namespaces hold the outcome where the mask is false; fold in the other one."""
        for namespace, other in zip(self.namespaces, yes, strict=True):
            for key in {**namespace, **other}:
                # An account that only one branch opened is zero in the other.
                missing = 0.0 if isinstance(key, tuple) else UNSET
                namespace[key] = merge(mask, other.get(key, missing), namespace.get(key, missing))
                if namespace[key] is UNSET:
                    del namespace[key]

    def fingerprint(self, values: Iterable[Any], *, sees_iterators: bool = True) -> list[Any]:
        return fingerprint(values, [*map(id, self.namespaces)], sees_iterators=sees_iterators)

    def give_up(self, site: object) -> CannotMerge:
        self._unmergeable.add(site)
        return CannotMerge()


class Fork:
    """One `if`. On a symbol both branches run, and `join` merges the variables they assign."""

    def __init__(
        self, merger: Merger, test: Symbol | bool, frame: FrameType, names: Sequence[str]
    ) -> None:
        self.both = isinstance(test, Symbol)
        self.first, self.second = self.both or test, self.both or not test
        if isinstance(test, Symbol):
            self._merger, self._mask, self._frame, self._names = merger, test, frame, names
            self._site = (frame.f_code, frame.f_lasti)
            self._held, self._others = list(frame.f_locals.values()), self._unassigned()
            self._marks = merger.fingerprint(self._held)
            self._values = [frame.f_locals.get(name, UNSET) for name in names]
            self._snapshot = merger.snapshot()

    def _unassigned(self) -> dict[str, int]:
        """The other variables, which an inner function or a `match` might still set."""
        variables = self._frame.f_locals.items()
        return {n: id(v) for n, v in variables if n not in self._names and type(v) is not Fork}

    def _read(self) -> list[Any]:
        marks = self._merger.fingerprint(self._held)
        if self._marks != marks or self._others != self._unassigned():
            raise self._merger.give_up(self._site)
        variables = self._frame.f_locals
        return [variables.get(name, UNSET) for name in self._names]

    def switch(self, *results: Any) -> list[Any]:
        """Keep the first branch's outcome, and return the variables as they were before it."""
        before, snapshot = self._values, self._snapshot
        self._values, self._snapshot = [*self._read(), *results], self._merger.snapshot()
        self._merger.restore(snapshot)
        return before

    def join(self, *results: Any) -> list[Any]:
        pairs = zip(self._values, [*self._read(), *results], strict=True)
        try:
            self._merger.merge_namespaces(self._mask, self._snapshot)
            return [merge(self._mask, yes, no) for yes, no in pairs]
        except CannotMerge:
            raise self._merger.give_up(self._site) from None

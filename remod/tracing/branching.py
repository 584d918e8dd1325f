"""Lets code with a plain `if` run on symbols: every branch runs, and the results are merged.

An ordinary `if` is merged where it ends. One that leaves early, or changes a list, is handled by
running its whole function again for every way through it.
"""

from __future__ import annotations

import inspect
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial, reduce
from types import FunctionType, MethodType
from typing import Any

from remod.tracing import tables
from remod.tracing.graph import Graph, Symbol, TraceError
from remod.tracing.merging import UNSET, CannotMerge, Fork, Merger, merge
from remod.tracing.operations import MASKS
from remod.tracing.rewriting import RUNTIME, rewritten
from remod.tracing.substitutes import substitute
from remod.tracing.watching import is_users, outer_values

MAX_PATHS = 256
_KEEP_IN_MEMORY = "a compiled rule cannot keep anything there from hour to hour; use remod.memory()"


def _is_users(function: Any) -> bool:
    function = getattr(function, "__func__", function)
    return isinstance(function, FunctionType) and is_users(function.__globals__.get("__name__"))


class Brancher(Merger):
    """Runs functions on the symbols of a graph."""

    unset, item = UNSET, staticmethod(tables.item)

    def __init__(self, graph: Graph, namespaces: Sequence[dict[Any, Any]]) -> None:
        super().__init__(namespaces)
        self.graph, self.branches = graph, 0
        self._globals: dict[int, dict[str, Any]] = {}
        self._watched: dict[object, tuple[FunctionType, dict[str, Any]]] = {}

    def run(self, function: Callable[..., Any], *args: Any, **keywords: Any) -> Any:
        """Call a function. The package's own are written without branches, and run as they are."""
        if not _is_users(function):
            return function(*args, **keywords)
        if self.graph.decide is not None:
            return self.callee(function)(*args, **keywords)
        before, branches, self._watched = self.snapshot(), self.branches, {}
        twin, own = self._twin(function), self.fingerprint([function], sees_iterators=False)
        while True:
            given_up = len(self._unmergeable)
            try:
                result = self._explore(lambda: twin(*args, **keywords))
                break
            except CannotMerge:
                if len(self._unmergeable) == given_up:
                    raise TraceError(
                        "its branches return or store things of different types; numbers would do"
                    ) from None
                self.restore(before)
            except Exception as error:
                if self.branches > branches and not isinstance(error, TraceError):
                    error.add_note(
                        "Compiling tries every branch, also one that no hour would take, and a "
                        "variable needs a value in each."
                    )
                raise
        if self.graph.refusal:
            raise self.graph.refusal
        for watched, marks in self._watched.values():
            now = self._outer_marks(watched)
            if changed := [name for name in marks if marks[name] != now.get(name)]:
                raise _at(watched, f"it changes `{changed[-1]}`; {_KEEP_IN_MEMORY}")
        if own != self.fingerprint([function], sees_iterators=False):
            text = f"it changes a default or a variable around it; {_KEEP_IN_MEMORY}"
            raise _at(function, text)
        return result

    def _outer_marks(self, function: FunctionType) -> dict[str, Any]:
        return {
            name: self.fingerprint([value], sees_iterators=False)
            for name, value in outer_values(function).items()
        }

    def _explore(self, call: Callable[[], Any]) -> Any:
        """Run `call` once for every way through the decisions that it asks for."""
        before, outer, paths = self.snapshot(), self.graph.decide, 0

        def follow(script: dict[int, bool]) -> Any:
            nonlocal paths
            paths += 1
            asked: dict[int, Symbol] = {}

            def decide(mask: Symbol) -> bool:
                if mask.index not in script and mask.index not in asked:
                    asked[mask.index] = mask
                    self.branches += 1
                if max(paths, len(asked)) > MAX_PATHS:
                    raise self.graph.refuse(
                        f"there are more than {MAX_PATHS} ways through this function; give loops "
                        "a fixed length, and use where(condition, yes, no) inside them"
                    )
                return script.get(mask.index, True)

            self.graph.decide = decide
            self.restore(before)
            result = call()
            while asked:
                (index, mask), outcome = asked.popitem(), self.snapshot()
                other = follow(script | dict.fromkeys(asked, True) | {index: False})
                self.merge_namespaces(mask, outcome)
                result = merge(mask, result, other)
            return result

        try:
            return follow({})
        finally:
            self.graph.decide = outer

    def _twin(self, function: Any) -> Callable[..., Any]:
        """A user's function in its rewritten form, or as it is where its source is not at hand."""
        if isinstance(function, MethodType):
            return partial(self._twin(function.__func__), function.__self__)
        if function.__code__ not in self._watched:
            self._watched[function.__code__] = (function, self._outer_marks(function))
        if (code := rewritten(function.__code__)) is None:
            return function  # type: ignore[no-any-return]
        names = function.__globals__
        names = self._globals.setdefault(id(names), {**names, RUNTIME: self})
        twin = FunctionType(code, names, None, function.__defaults__, function.__closure__)
        twin.__kwdefaults__ = function.__kwdefaults__
        return twin

    # What rewritten code calls.

    def callee(self, function: Any) -> Any:
        if function is any or function is all:
            return partial(self._scan, function is any)
        if not _is_users(function):
            return substitute(function, self.graph) or function
        twin, site = self._twin(function), getattr(function, "__func__", function).__code__
        if site in self._unmergeable:
            return twin

        def call(*args: Any, **keywords: Any) -> Any:
            held = [function, args, keywords]
            branches, marks = self.branches, self.fingerprint(held)
            given_up = len(self._unmergeable)

            def one_way() -> Any:
                result = twin(*args, **keywords)
                if self.branches > branches and marks != self.fingerprint(held):
                    raise self.give_up(site)
                return result

            try:
                return self._explore(one_way)
            except CannotMerge:
                if len(self._unmergeable) > given_up:
                    raise
                raise self.give_up(site) from None

        return call

    def _scan(self, stops_at: bool, items: Iterable[Any]) -> Any:
        """`any` or `all`. Each item is made only where those before it have not settled it."""
        rest, found = iter(items), False
        while (fork := self.fork(found, ())).second:
            if fork.both:
                fork.switch(True)
            item = next(rest, UNSET)
            settles = item is not UNSET and self.negate(self.negate(item) if stops_at else item)
            found = fork.join(settles)[0] if fork.both else settles
            if item is UNSET:
                return found if stops_at else self.negate(found)
        return stops_at

    def fork(self, test: Any, names: Sequence[str]) -> Fork:
        caller = inspect.currentframe()
        while caller is not None and caller.f_globals is globals():
            caller = caller.f_back
        assert caller is not None
        site = (caller.f_code, caller.f_lasti)
        if isinstance(test, Symbol) and site not in self._unmergeable:
            self.branches += 1
            return Fork(self, test.as_mask(), caller, names)
        return Fork(self, bool(test), caller, ())

    def choose(self, test: Any, yes: Callable[[], Any], no: Callable[[], Any]) -> Any:
        fork = self.fork(test, ())
        if not fork.both:
            return yes() if fork.first else no()
        fork.switch(yes())
        return fork.join(no())[0]

    def both(self, first: Any, second: Callable[[], Any]) -> Any:
        return self.choose(first, second, lambda: first)

    def either(self, first: Any, second: Callable[[], Any]) -> Any:
        return self.choose(first, lambda: first, second)

    def negate(self, value: Any) -> Any:
        return ~value if isinstance(value, Symbol) else not value

    def invert(self, value: Any) -> Any:
        if isinstance(value, Symbol):
            raise self.graph.refuse("`~True` is -2 in Python; write `not`")
        return ~value

    def identical(self, value: Any, truth: bool) -> Any:
        if isinstance(value, Symbol):
            return value.op in MASKS and (value if truth else ~value)
        return value is truth

    def chain(self, orderings: str, *values: Any) -> Any:
        pairs = zip(orderings.split(), values, values[1:], strict=False)
        return reduce(operator.and_, (getattr(operator, name)(a, b) for name, a, b in pairs))

    def set_global(self) -> None:
        raise self.graph.refuse(f"it sets a global variable; {_KEEP_IN_MEMORY}")

    @contextmanager
    def catching(self, caught: Any) -> Iterator[None]:
        """Around the body of a `try`. A kernel raises nothing, so no handler would ever run."""
        before = self.graph.is_in_try
        errors = (ZeroDivisionError, OverflowError, ValueError)
        self.graph.is_in_try = before or any(issubclass(error, caught) for error in errors)
        try:
            yield
        finally:
            self.graph.is_in_try = before


def _at(function: Callable[..., Any], text: str) -> TraceError:
    code = function.__code__
    return TraceError(f"{code.co_name} ({code.co_filename}, line {code.co_firstlineno}): {text}")

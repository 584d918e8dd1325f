"""Notices changes to Python objects, which a kernel can neither merge nor repeat."""

import sys
import types
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from functools import partial
from numbers import Number
from typing import Any

import numpy as np

from remod.tracing.rewriting import nested_code

_LIBRARIES = {*sys.stdlib_module_names, "remod", "numpy", "pandas", "scipy"}


def is_users(module: object) -> bool:
    """Whether the module of this name may hold a user's code."""
    return str(module).partition(".")[0] not in _LIBRARIES


def fingerprint(
    values: Iterable[Any], ignored: Collection[int] = (), *, sees_iterators: bool = True
) -> list[Any]:
    """Differs after any of the values, or anything within them, has changed.

    `ignored` are ids. An iterator's position cannot be read, so it always counts as changed.
    """
    marks: list[Any] = []
    seen, pending = {*ignored}, [*values]
    while pending:
        value = pending.pop()
        if isinstance(value, Number | str):
            marks.append(repr(value))
        elif isinstance(value, np.ndarray):
            marks.append(value.tobytes())
        elif isinstance(value, Iterator) and sees_iterators:
            marks.append(object())
        else:
            contents = [] if id(value) in seen else _contents(value)
            seen.add(id(value))
            marks += (id(value), len(contents))
            pending += contents
    return marks


def _contents(value: Any) -> list[Any]:
    kind = type(value)
    if issubclass(kind, dict):
        return [*value, *value.values()]
    if issubclass(kind, list | tuple | set | deque | bytearray):
        return [*value]
    if kind in (types.MethodType, types.BuiltinMethodType):
        return [value.__self__]
    if kind is partial:
        return [value.func, value.args, value.keywords]
    if kind is types.FunctionType:
        is_own = is_users(value.__globals__.get("__name__"))
        return [*_enclosed(value), value.__defaults__, value.__kwdefaults__] if is_own else []
    if kind is types.SimpleNamespace or (is_users(kind.__module__) and not isinstance(value, type)):
        slots = (name for base in kind.__mro__ for name in vars(base).get("__slots__", ()))
        return [getattr(value, name, None) for name in ("__dict__", *slots)]
    return []


def _enclosed(function: types.FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # not assigned yet
            yield None


def outer_values(function: types.FunctionType) -> dict[str, Any]:
    """What a function names outside itself, with the attributes of modules and classes."""
    codes: list[types.CodeType] = [function.__code__, *nested_code(function.__code__)]
    names = sorted({name for code in codes for name in code.co_names})
    values = {name: function.__globals__.get(name) for name in names}
    for name, value in list(values.items()):
        module = value.__name__ if isinstance(value, types.ModuleType) else None
        if isinstance(value, type | types.FunctionType):
            module = value.__module__
        if module and is_users(module):
            values |= {f"{name}.{inner}": vars(value).get(inner) for inner in names}
    return values

"""Stand-ins for the functions of Python, math and numpy that cannot take symbols."""

import builtins
import math
import random
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from remod.tracing.functions import maximum, minimum, where
from remod.tracing.graph import Graph, Symbol
from remod.tracing.operations import MASKS

Function = Callable[..., Any]
_RANDOM = (random.Random, np.random.Generator, np.random.RandomState)


def _unary(op: str, plain: Function) -> Function:
    return lambda x: x.graph.apply(op, x) if isinstance(x, Symbol) else plain(x)


_sqrt, _exp, _log = _unary("sqrt", math.sqrt), _unary("exp", math.exp), _unary("log", math.log)


def _clip(x: Any, low: Any, high: Any) -> Any:
    return minimum(
        maximum(x, -math.inf if low is None else low), math.inf if high is None else high
    )


def _interpolate(x: Any, xs: Sequence[Any], ys: Sequence[Any]) -> Any:
    result = ys[0]
    for (x0, y0), (x1, y1) in pairwise(zip(xs, ys, strict=True)):
        result = where(x >= x1, y1, where(x > x0, y0 + (x - x0) * (y1 - y0) / (x1 - x0), result))
    return result


def _is_instance(x: Any, kinds: Any) -> bool:
    return isinstance((False if x.op in MASKS else 0.0) if isinstance(x, Symbol) else x, kinds)


_ON_NUMBERS: dict[Function, Function] = {
    **dict.fromkeys((math.sqrt, np.sqrt), _sqrt),
    **dict.fromkeys((math.exp, np.exp), _exp),
    **dict.fromkeys((math.log, np.log), lambda x, base=math.e: _log(x) / _log(base)),
    **dict.fromkeys((math.log2, np.log2), lambda x: _log(x) / math.log(2)),
    **dict.fromkeys((math.log10, np.log10), lambda x: _log(x) / math.log(10)),
    **dict.fromkeys((math.sin, np.sin), _unary("sin", math.sin)),
    **dict.fromkeys((math.cos, np.cos), _unary("cos", math.cos)),
    **dict.fromkeys((math.tanh, np.tanh), lambda x: 1 - 2 / (_exp(2 * x) + 1)),
    **dict.fromkeys((math.pow, np.power), lambda x, y: x**y),
    **dict.fromkeys((math.hypot, np.hypot), lambda *xs: _sqrt(sum(x * x for x in xs))),
    **dict.fromkeys((math.isnan, np.isnan), lambda x: x != x),
    **dict.fromkeys((math.isfinite, np.isfinite), lambda x: abs(x) < math.inf),
    **dict.fromkeys((math.fabs, np.abs), abs),
    np.minimum: lambda x, y: minimum(x, y),
    np.maximum: lambda x, y: maximum(x, y),
    np.floor: math.floor,
    np.ceil: math.ceil,
    np.round: round,
    np.square: lambda x: x * x,
    np.sign: lambda x: where(x > 0, 1.0, where(x < 0, -1.0, 0.0)),
    np.where: where,
    np.clip: _clip,
    int: math.trunc,
    float: lambda x: x.graph.number(x),
    bool: lambda x: x.as_mask() if isinstance(x, Symbol) else bool(x),
    isinstance: _is_instance,
    np.interp: _interpolate,
}
_ON_SEQUENCES: dict[Function, Function] = {
    **dict.fromkeys((builtins.min, np.min), minimum),
    **dict.fromkeys((builtins.max, np.max), maximum),
    **dict.fromkeys((math.fsum, np.sum), lambda *values: sum(values)),
    np.mean: lambda *values: sum(values) / len(values),
}


def _has_symbol(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(map(_has_symbol, value.flat))
    return (
        any(map(_has_symbol, value)) if isinstance(value, list | tuple) else type(value) is Symbol
    )


def _on_numbers(function: Function, stand_in: Function) -> Function:
    is_elementwise = function is not np.interp and (
        isinstance(function, np.ufunc) or function.__module__ == "numpy"
    )

    def call(*args: Any, **keywords: Any) -> Any:
        if keywords or not _has_symbol(args):
            return function(*args, **keywords)
        if is_elementwise and any(isinstance(arg, list | tuple | np.ndarray) for arg in args):
            return np.frompyfunc(stand_in, len(args), 1)(*(np.array(a, object) for a in args))
        return stand_in(*args)

    return call


def _on_sequences(function: Function, stand_in: Function) -> Function:
    is_builtin = function in (builtins.min, builtins.max)

    def call(*args: Any, **keywords: Any) -> Any:
        numbers = args if is_builtin else ()
        if len(args) == 1 and isinstance(args[0], Iterable):
            if is_builtin or function is math.fsum:
                args = (list(args[0]),)
            numbers = tuple(args[0]) if _has_symbol(args[0]) else ()
        is_flat = not any(isinstance(number, Iterable) for number in numbers)
        if is_flat and _has_symbol(numbers) and keywords.keys() <= {"default"}:
            return stand_in(*numbers)
        return function(*args, **keywords)

    return call


def substitute(function: Function, graph: Graph) -> Function | None:
    """A function like the given one that also takes symbols, if there is one."""
    if isinstance(getattr(function, "__self__", None), _RANDOM):
        raise graph.refuse("a random number would be drawn once for all hours; read a series")
    if function is suppress:
        raise graph.refuse("compiled code raises nothing to suppress; test the value with `if`")
    for table, adapt in ((_ON_NUMBERS, _on_numbers), (_ON_SEQUENCES, _on_sequences)):
        for original, stand_in in table.items():
            if original is function:
                return adapt(function, stand_in)
    return None

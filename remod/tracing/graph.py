"""Symbols that record the arithmetic done on them."""

from __future__ import annotations

import math
from collections.abc import Callable
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from remod.tracing.operations import MASKS, OPERATIONS, Level


class TraceError(Exception):
    """Code did something with a symbol that a kernel cannot do."""


class Graph:
    """All symbols of one trace. Equal expressions are one symbol."""

    def __init__(self) -> None:
        self._known: dict[tuple[object, ...], Symbol] = {}
        self.decide: Callable[[Symbol], bool] | None = None
        self.is_in_try = False
        self.refusal: TraceError | None = None

    def refuse(self, reason: str) -> TraceError:
        """An error to raise. It is kept, since an `except` in traced code might swallow it."""
        self.refusal = TraceError(reason)
        return self.refusal

    def node(self, op: str, *args: Symbol, value: float = 0) -> Symbol:
        if OPERATIONS[op].commutes and args[0].index > args[1].index:
            args = args[::-1]
        key = (op, "nan" if math.isnan(value) else value, *(arg.index for arg in args))
        if key not in self._known:
            self._known[key] = Symbol(self, len(self._known), op, args, value)
        return self._known[key]

    def number(self, value: Any) -> Symbol:
        if isinstance(value, Symbol):
            if value.graph is not self:
                raise self.refuse("this value was kept from an earlier run; use remod.memory()")
            if value.op in MASKS:
                return self.node("where", value, self.number(1), self.number(0))
            return value
        if isinstance(value, np.ndarray) and not value.ndim:
            return self.number(value.item())
        if not isinstance(value, Real | np.bool_):
            raise self.refuse(f"expected a number, found {type(value).__name__}")
        return self.node("constant", value=float(value))

    def apply(self, op: str, *operands: Any) -> Any:
        """An arithmetic node, or something simpler where an operand is 0 or 1."""
        operation, args = OPERATIONS[op], [self.number(operand) for operand in operands]
        if self.is_in_try and operation.may_raise:
            raise self.refuse("compiled arithmetic raises nothing for `except`; test with `if`")
        for first, second in [args, args[::-1]][: (len(args) == 2) + operation.commutes]:
            if second.op == "constant" and second.value == operation.neutral:
                return first
            if first.op == "constant" and first.value == 0 and operation.keeps_zero:
                return 0.0
            if first is second and op in ("sub", "min", "max"):
                return 0.0 if op == "sub" else first
        return self.node(op, *args)


def _operator(op: str, *, swap: bool = False) -> Callable[[Symbol, Any], Any]:
    def method(self: Symbol, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return np.frompyfunc(lambda element: method(self, element), 1, 1)(other)
        return self.graph.apply(op, *((other, self) if swap else (self, other)))

    return method


def _unary(op: str) -> Callable[[Symbol], Any]:
    return lambda self: self.graph.apply(op, self)


def _logical(op: str) -> Callable[[Symbol, Any], Any]:
    def method(self: Symbol, other: Any) -> Any:
        if isinstance(other, Symbol):
            return self.graph.node(op, self.as_mask(), other.as_mask())
        return self.as_mask() if bool(other) == (op == "and") else bool(other)

    return method


class Symbol:
    """A number, or a truth value, that differs between hours or candidates."""

    __slots__ = ("args", "graph", "index", "level", "op", "value")
    __array_ufunc__ = None  # numpy scalars then defer to the operators below

    def __init__(
        self, graph: Graph, index: int, op: str, args: tuple[Symbol, ...], value: float
    ) -> None:
        self.graph, self.index, self.op, self.args, self.value = graph, index, op, args, value
        level = OPERATIONS[op].level
        self.level: Level = max(arg.level for arg in args) if level is None else level

    __add__, __radd__ = _operator("add"), _operator("add", swap=True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", swap=True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", swap=True)
    __truediv__, __rtruediv__ = _operator("div"), _operator("div", swap=True)
    __lt__, __gt__ = _operator("lt"), _operator("lt", swap=True)
    __le__, __ge__ = _operator("le"), _operator("le", swap=True)
    __and__ = __rand__ = _logical("and")
    __or__ = __ror__ = _logical("or")
    __rpow__ = _operator("pow", swap=True)
    __abs__, __floor__, __ceil__, __trunc__ = map(_unary, ("fabs", "floor", "ceil", "trunc"))

    def __eq__(self, other: object) -> Any:
        return _operator("eq")(self, other) if isinstance(other, _COMPARABLE) else False

    def __ne__(self, other: object) -> Any:
        if isinstance(other, np.ndarray):
            return np.frompyfunc(self.__ne__, 1, 1)(other)
        return ~(self == other) if isinstance(other, _COMPARABLE) else True

    def __hash__(self) -> int:
        if self.graph.decide is not None:
            raise self.graph.refuse(
                "this value changes during the simulation, so it cannot be looked up in a dict or "
                "set; compare it with ==, or use `in` with a tuple"
            )
        return self.index

    def __neg__(self) -> Any:
        return self * -1.0

    def __pos__(self) -> Symbol:
        return self

    def __invert__(self) -> Symbol:
        mask = self.as_mask()
        return mask.args[0] if mask.op == "not" else self.graph.node("not", mask)

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, int) and 0 < exponent <= 8:
            return self if exponent == 1 else self * self ** (exponent - 1)
        return self.graph.apply("pow", self, exponent)

    def __floordiv__(self, other: Any) -> Any:
        # A quotient may be rounded across a whole number, which the remainder shows.
        near = self.graph.apply("floor", self / other)
        sign = 2 * (other > 0) - 1
        left = (self - near * other) * sign
        return near + (left >= other * sign) - (left < 0)

    def __rfloordiv__(self, other: Any) -> Any:
        return self.graph.number(other) // self

    def __rmod__(self, other: Any) -> Any:
        return self.graph.number(other) % self

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __round__(self, digits: int = 0) -> Any:
        return self.graph.apply("rint", self * 10.0**digits) / 10.0**digits

    def __mod__(self, other: Any) -> Any:
        return self - other * (self // other)

    def as_mask(self) -> Symbol:
        return self if self.op in MASKS else self.graph.node("not", self == 0)

    def __bool__(self) -> bool:
        if self.graph.decide is None:
            raise TraceError("a value of the simulation cannot decide an `if` here; use where()")
        return self.graph.decide(self.as_mask())

    def __float__(self) -> NoReturn:
        raise self.graph.refuse(
            "this value changes during the simulation, so it cannot be a loop length, a slice or "
            "an argument of this function; use arithmetic, comparisons, min, max or where()"
        )

    __int__ = __index__ = __float__

    def __format__(self, spec: str) -> str:
        return repr(self)

    def __repr__(self) -> str:
        return "<a value of the compiled simulation; run uncompiled to see numbers>"


_COMPARABLE = (Symbol, Real, np.bool_, np.ndarray)

"""Every operation of a traced graph: its algebra, the signs that it gives, and its LLVM code."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any, NamedTuple


class Level(IntEnum):
    """When a value is known, which decides where the kernel computes it."""

    CONSTANT = 0
    YEARLY = 1
    FORESEEN = 2  # hourly, but independent of any state, so it can be read ahead
    HOURLY = 3
    FINAL = 4


# The signs that a value may have, as bits. Zero is always possible; a true mask is positive.
ZERO, NEGATIVE, POSITIVE, ANY = range(4)
_FLIPPED = (ZERO, POSITIVE, NEGATIVE, ANY)


class Operation(NamedTuple):
    # Takes LLVM's builder and the operands. With none, it is LLVM's intrinsic of the same name.
    code: Callable[..., Any] | None = None
    signs: Callable[..., int] = lambda *_: ANY  # from those of the operands
    level: Level | None = None  # by default, that of the latest operand
    commutes: bool = False
    neutral: float | None = None  # the second operand that changes nothing
    keeps_zero: bool = False  # a first operand of 0 gives 0
    is_mask: bool = False
    may_raise: bool = False  # in plain Python


def _fused(instruction: str) -> Callable[..., Any]:
    return lambda ir, x, y: getattr(ir, instruction)(x, y, flags=["contract"])


def _test(comparison: str) -> Callable[..., Any]:
    return lambda ir, x, y: ir.fcmp_ordered(comparison, x, y)


def _pick(comparison: str) -> Callable[..., Any]:
    return lambda ir, x, y: ir.select(ir.fcmp_ordered(comparison, x, y), x, y)


def _shrunk(ir: Any, x: Any) -> Any:
    """In lanes of float32, by one or two of its last digits; a float64 stays as it is."""
    lanes = getattr(x.type, "count", 0)
    return ir.fmul(x, x.type([1 - 2**-23] * lanes)) if lanes else x


def _product(x: int, y: int) -> int:
    return (y if x & POSITIVE else ZERO) | (_FLIPPED[y] if x & NEGATIVE else ZERO)


def _quotient(x: int, y: int) -> int:
    return _product(x, y) if y else ANY


OPERATIONS = {
    "add": Operation(_fused("fadd"), int.__or__, commutes=True, neutral=0),
    "sub": Operation(_fused("fsub"), lambda x, y: x | _FLIPPED[y], neutral=0),
    "mul": Operation(_fused("fmul"), _product, commutes=True, neutral=1, keeps_zero=True),
    "div": Operation(_fused("fdiv"), _quotient, neutral=1, keeps_zero=True, may_raise=True),
    "min": Operation(_pick("<"), lambda x, y: x & y & POSITIVE | (x | y) & NEGATIVE),
    "max": Operation(_pick(">"), lambda x, y: x & y & NEGATIVE | (x | y) & POSITIVE),
    "lt": Operation(_test("<"), lambda x, y: _FLIPPED[x & NEGATIVE] | y & POSITIVE, is_mask=True),
    "le": Operation(_test("<="), is_mask=True),
    "eq": Operation(_test("=="), commutes=True, is_mask=True),
    "and": Operation(lambda ir, x, y: ir.and_(x, y), int.__and__, commutes=True, is_mask=True),
    "or": Operation(lambda ir, x, y: ir.or_(x, y), int.__or__, commutes=True, is_mask=True),
    "not": Operation(lambda ir, x: ir.icmp_unsigned("==", x, x.type(None)), is_mask=True),
    "where": Operation(lambda ir, *args: ir.select(*args), lambda m, x, y: x | y if m else y),
    "shrink": Operation(_shrunk, lambda x: x),
    "copy": Operation(lambda ir, x: x),
    **dict.fromkeys(("pow", "sqrt", "exp", "log"), Operation(may_raise=True)),
    **dict.fromkeys(("fabs", "floor", "ceil", "trunc", "rint", "sin", "cos"), Operation()),
    # These the emitter reads from memory.
    "constant": Operation(level=Level.CONSTANT),
    "input": Operation(level=Level.YEARLY),
    "parameter": Operation(level=Level.YEARLY),
    "series": Operation(level=Level.FORESEEN),
    "shift": Operation(),
    # Where each group of lanes is a place: its own of several rows, and the sum over all places.
    "own_parameter": Operation(level=Level.YEARLY),
    "own_series": Operation(level=Level.FORESEEN),
    "pooled": Operation(signs=lambda x: x),
    # What a place receives by `routes.carry`, and an edge's flow after that.
    **dict.fromkeys(("carry", "flow"), Operation(level=Level.HOURLY)),
    "state": Operation(level=Level.HOURLY),
    **dict.fromkeys(("total", "final"), Operation(signs=lambda x: x, level=Level.FINAL)),
    # And these, which give no value, it writes: to a total, the hourly results, or a state.
    **dict.fromkeys(EFFECTS := ("accumulate", "record", "advance"), Operation()),
}
SERIES = ("series", "own_series")
MASKS = frozenset(name for name, operation in OPERATIONS.items() if operation.is_mask)


def signs_of(op: str, value: float, operands: Sequence[int]) -> int:
    if op == "constant":
        return NEGATIVE * (value < 0) + POSITIVE * (value > 0)
    return OPERATIONS[op].signs(*operands)

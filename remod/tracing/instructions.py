"""The LLVM instructions for a graph's operations, on one vector of lanes."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from remod.tracing.operations import OPERATIONS


class Instructions:
    def __init__(self, builder: ir.IRBuilder, scalar: Any, width: int) -> None:
        self.builder, self.scalar, self.width = builder, scalar, width
        self.vector, self.mask = self._of(scalar), self._of(ir.IntType(1))
        self._bits = self._of(ir.IntType(32 if isinstance(scalar, ir.FloatType) else 64))

    def _of(self, element: Any) -> Any:
        return ir.VectorType(element, self.width) if self.width > 1 else element

    def constant(self, value: float) -> Any:
        return self.vector(value if self.width == 1 else [value] * self.width)

    def broadcast(self, value: Any) -> Any:
        if self.width == 1:
            return value
        one = self.builder.insert_element(self.vector(ir.Undefined), value, ir.IntType(32)(0))
        return self.builder.shuffle_vector(one, one, self._of(ir.IntType(32))(None))

    def compute(self, op: str, *args: Any) -> Any:
        builder = self.builder
        if code := OPERATIONS[op].code:
            return code(builder, *args)
        suffix = f"v{self.width}" * (self.width > 1) + self.scalar.intrinsic_name
        signature = ir.FunctionType(self.vector, [self.vector] * len(args))
        intrinsic = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{op}.{suffix}")
        return builder.call(intrinsic, args)

    def in_no_lane(self, comparison: str, first: Any, second: Any) -> Any:
        """A NaN counts as fulfilling the comparison."""
        lanes = self.builder.fcmp_unordered(comparison, first, second)
        bits = ir.IntType(self.width)
        return self.builder.icmp_unsigned("==", self.builder.bitcast(lanes, bits), bits(0))

    def storable(self, value: Any) -> Any:
        if value.type == self.vector:
            return value
        return self.builder.bitcast(self.builder.sext(value, self._bits), self.vector)

    def stored_mask(self, value: Any) -> Any:
        return self.builder.icmp_signed(
            "<", self.builder.bitcast(value, self._bits), self._bits(None)
        )

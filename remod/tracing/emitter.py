"""Writes a program's year as LLVM loops over hours and groups of lanes: one lane per candidate."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from remod.tracing.instructions import Instructions
from remod.tracing.operations import ANY, MASKS, NEGATIVE, POSITIVE, SERIES, Level
from remod.tracing.program import Program
from remod.tracing.routing import carrier
from remod.tracing.schedule import BLOCK, SEGMENT_STEPS, computed_for, schedule, workspace_rows
from remod.tracing.shortcuts import Shortcut, Shortcuts

_INDEX = ir.IntType(64)
_HAS_SIGN = {NEGATIVE: "<", POSITIVE: ">", ANY: "!="}
Values = dict[int, Any]


class Emitter:
    """`arrays` holds pointers to the first elements of what `kernel.Kernel.run` describes.

    Each group of lanes has a workspace of slots, for all that is kept from one loop to the next.
    In a program of several places, each group is a place.
    """

    def __init__(
        self,
        builder: ir.IRBuilder,
        program: Program,
        lanes: int,
        register: int,
        arrays: Mapping[str, Any],
    ) -> None:
        self.builder, self.program, self.arrays = builder, program, arrays
        self.do = Instructions(builder, arrays["element"], min(lanes, register))
        self.groups, self.hour = lanes // self.do.width, schedule(program)
        self.nodes, width = self.hour.nodes, self.do.width
        self.groups_used = builder.udiv(
            builder.add(arrays["used"], _INDEX(width - 1)), _INDEX(width)
        )
        self.shortcuts: list[list[Shortcut]] = [[] for _ in self.hour.segments]
        if width > 1:
            finder = Shortcuts(self.hour, program.often_zero)
            self.shortcuts = [finder.of(*numbered) for numbered in enumerate(self.hour.segments)]
        self.slots: dict[int, int] = {}
        self.partial_sums: dict[int, int] = {}
        self.buffers: dict[int, int] = {}  # node -> first slot of its block of hours
        self.slot_count = 1
        self.rows = _INDEX(workspace_rows(program))
        # Each network's function, and its first slot of flows, which its capacities follow.
        self.carriers = [
            (carrier(self.do, net, workspace_rows(program)), self._new_slots(2 * len(net.edges)))
            for net in program.networks
        ]
        self.clock: Any = None
        self.group: Any = None
        self.workspace: Any = None
        self.has_hours_in_lanes = False
        # The first slot holds zero. Were LLVM to know, a maximum with it would take two steps.
        self.zero = builder.load(self._vectors("workspace"))

    def emit(self, hours: Any) -> None:
        builder = self.builder
        # Otherwise every vector that is set aside on the stack may straddle two cache lines.
        builder.function.attributes.add("noinline")
        builder.function.attributes.alignstack = 64
        self._begin_year()
        with cgutils.for_range_slice(builder, _INDEX(0), hours, _INDEX(BLOCK)) as (start, _):
            left = builder.sub(hours, start)
            short = builder.icmp_signed("<", left, _INDEX(BLOCK))
            length = builder.select(short, left, _INDEX(BLOCK))
            self._fill_buffers(start, length)
            with cgutils.for_range(builder, length) as loop:
                self.clock = start, loop.index
                self._hour()
            with self._each_group():
                for total, slot in self.partial_sums.items():
                    self._add(self.slots[total], self._get(slot))
                    self._put(slot, self.zero)
        self._end_year()

    def _begin_year(self) -> None:
        nodes, program = self.nodes, self.program
        # In the order of their use, so that the processor fetches them in time.
        used = [a for steps in self.hour.segments for step in steps for a in nodes[step].args]
        used += [shortcut.gate for shortcuts in self.shortcuts for shortcut in shortcuts]
        used += [arg for node in nodes if node.level > Level.YEARLY for arg in node.args]
        used += [*program.outputs, *(state for state, _, _ in program.states)]
        firsts = {state: first for state, first, _ in program.states}
        yearly = [p for p, n in enumerate(nodes) if n.level <= Level.YEARLY and n.op != "constant"]
        stored = {*yearly, *firsts}
        places = [p for p in dict.fromkeys([*used, *yearly]) if p in stored]
        slots = {p: self._new_slots() for p in sorted(places, key=self.hour.is_common.__getitem__)}
        # In segments too, as LLVM takes long over one large block.
        order = [*yearly, *firsts]
        pooled = (start for start, step in enumerate(order) if nodes[step].op == "pooled")
        starts = sorted({*range(0, len(order), SEGMENT_STEPS), *pooled, len(order)})
        for steps in (order[start:end] for start, end in pairwise(starts)):
            with self._each_group() as values:
                for step in steps:
                    self._put(slots[step], self._value(firsts.get(step, step), values))
            self.slots |= {step: slots[step] for step in steps}
        totals = [position for position, node in enumerate(nodes) if node.op == "total"]
        self.partial_sums = {total: self._new_slots() for total in totals}
        self.slots |= {total: self._new_slots() for total in totals}
        with self._each_group():
            for total in totals:
                self._put(self.slots[total], self.zero)
                self._put(self.partial_sums[total], self.zero)

    def _fill_buffers(self, start: Any, length: Any) -> None:
        builder, width = self.builder, self.do.width
        for position, reach in self.hour.buffered.items():
            hours = builder.add(length, _INDEX(reach))
            steps = computed_for(self.nodes, [position], self.buffers)
            self.has_hours_in_lanes = self.hour.is_common[position]
            stride = width if self.has_hours_in_lanes else 1
            first = self._new_slots(-(-(BLOCK + reach) // stride))
            with (
                self._each_group(only_first=self.has_hours_in_lanes) as values,
                cgutils.for_range_slice(builder, _INDEX(0), hours, _INDEX(stride)) as (hour, count),
            ):
                self.clock = start, hour
                for step in steps:
                    self._value(step, values)
                self._put(builder.add(count, _INDEX(first)), self._value(position, values))
            self.buffers[position] = first
        self.has_hours_in_lanes = False

    def _hour(self) -> None:
        segments, builder = self.hour.segments, self.builder
        last_read: dict[int, int] = {}
        for number, (steps, shortcuts) in enumerate(zip(segments, self.shortcuts, strict=True)):
            read = [arg for step in steps for arg in self.nodes[step].args]
            last_read |= dict.fromkeys([*read, *(shortcut.gate for shortcut in shortcuts)], number)
        spare: list[int] = []
        alive: dict[int, list[int]] = {number: [] for number in range(len(segments))}
        for number, (steps, shortcuts) in enumerate(zip(segments, self.shortcuts, strict=True)):
            kept = {}
            for step in steps:
                if last_read.get(step, number) > number:
                    kept[step] = spare.pop() if spare else self._new_slots()
                    alive[last_read[step]].append(kept[step])
            with self._each_group():
                done = builder.append_basic_block()
                for gate, lacking, left, same_as in shortcuts:
                    holds = self.do.in_no_lane(_HAS_SIGN[lacking], self._value(gate, {}), self.zero)
                    with builder.if_then(holds):
                        self._steps(left, kept, same_as)
                        builder.branch(done)
                self._steps(steps, kept, {})
                builder.branch(done)
                builder.position_at_end(done)
            if self.nodes[steps[0]].op == "carry":
                self._carry(steps[0], kept[steps[0]])
            self.slots |= kept
            spare += alive[number]

    def _carry(self, step: int, offers: int) -> None:
        """Its operands are the offer, the `carry` before it in this hour, and the capacities."""
        _, (offer, before, *capacities), network, _ = self.nodes[step]
        function, flows = self.carriers[int(network)]
        slots = (offers, flows, flows + len(capacities))
        with self._each_group(only_first=True) as values:
            for edge, capacity in enumerate(capacities if self.nodes[before].op != "carry" else ()):
                self._put(flows + edge, self.zero)
                self._put(slots[2] + edge, self._value(capacity, values))
            self.builder.call(
                function, [cgutils.gep(self.builder, self.workspace, s) for s in slots]
            )

        # Here, as the graph would spread a large offer over its sums, and lose the small in it.
        with self._each_group() as values:
            self._put(offers, self.do.compute("sub", self._get(offers), self._value(offer, values)))

    def _pooled(self, position: int) -> Any:
        here, total = (self.group, self.workspace), self.zero
        for place in range(self.program.places):
            self.group = _INDEX(place)
            first = self.builder.mul(self.group, self.rows)
            self.workspace = self.builder.gep(self._vectors("workspace"), [first])
            total = self.do.compute("add", total, self._value(position, {}))
        self.group, self.workspace = here
        return total

    def _steps(
        self, steps: Sequence[int], kept: Mapping[int, int], same_as: Mapping[int, int | None]
    ) -> None:
        values: Values = {}
        for step in steps:
            op, args, target, _ = self.nodes[step]
            if step in same_as:
                nothing = self.do.mask(None) if op in MASKS else self.zero
                values[step] = (
                    nothing if (same := same_as[step]) is None else self._value(same, values)
                )
            elif op == "accumulate":
                self._add(self.partial_sums[int(target)], self._value(args[0], values))
            elif op == "advance":
                self._put(self.slots[int(target)], self._value(args[0], values))
            elif op == "record":
                row = self.builder.mul(
                    self.builder.add(*self.clock), _INDEX(len(self.program.hourly))
                )
                at = self._row("hourly", self.builder.add(row, _INDEX(int(target))))
                self.builder.store(self._value(args[0], values), at, align=4)
            else:
                self._value(step, values)
            if step in kept:
                self._put(kept[step], values[step])

    def _end_year(self) -> None:
        with self._each_group() as values:
            for position, node in enumerate(self.nodes):
                if node.level == Level.FINAL:
                    self._value(position, values)
            for row, position in enumerate(self.program.outputs):
                at = self._row("outputs", _INDEX(row))
                self.builder.store(self._value(position, values), at, align=4)

    def _value(self, position: int, values: Values) -> Any:
        if position not in values:
            values[position] = self._fetch_or_compute(position, values)
        return values[position]

    def _fetch_or_compute(self, position: int, values: Values) -> Any:
        op, args, value, _ = self.nodes[position]
        if position in self.slots or position in self.buffers:
            # All groups share the first one's copy of what is alike, which spares the cache.
            is_shared, slot = self.hour.is_common[position], self.slots.get(position)
            stored = self._read(position, 0) if slot is None else self._get(slot, is_shared)
            return self.do.stored_mask(stored) if op in MASKS else stored
        match op:
            case "series" | "own_series":
                return self._read(position, 0)
            case "shift":
                return self._read(args[0], int(value))
            case "final" | "carry":
                return self._value(args[0], values)
            case "constant":
                return self.do.constant(value) if value else self.zero
            case "input":
                return self.builder.load(self._row("inputs", _INDEX(int(value))), align=4)
            case "parameter":
                return self._broadcast("parameters", _INDEX(int(value)))
            case "own_parameter":
                return self._broadcast(
                    "parameters", self.builder.add(_INDEX(int(value)), self.group)
                )
            case "pooled":
                return self._pooled(args[0])
            case "flow":
                flows = self.carriers[int(self.nodes[args[0]].value)][1]
                return self._get(flows + int(value), is_shared=True)
        return self.do.compute(op, *(self._value(arg, values) for arg in args))

    def _read(self, position: int, ahead: int) -> Any:
        builder, (start, step) = self.builder, self.clock
        hour = builder.add(step, _INDEX(ahead))
        op, _, value, _ = self.nodes[position]
        if not (self.hour.is_common[position] or op in SERIES):
            return self._get(builder.add(hour, _INDEX(self.buffers[position])))
        if position in self.buffers:
            array, first = "workspace", _INDEX(self.buffers[position] * self.do.width)
        else:
            column = builder.add(_INDEX(int(value)), self.group if op != "series" else _INDEX(0))
            array, first = "series", builder.add(builder.mul(column, self.arrays["span"]), start)
        if not self.has_hours_in_lanes:
            return self._broadcast(array, builder.add(first, hour))
        at = builder.gep(self.arrays[array], [builder.add(first, hour)])
        return builder.load(builder.bitcast(at, self.do.vector.as_pointer()), align=4)

    @contextmanager
    def _each_group(self, only_first: bool = False) -> Iterator[Values]:
        """A loop that is tested at its end, and steps through the workspaces."""
        builder, before, first = self.builder, self.builder.block, self._vectors("workspace")
        body, after = builder.append_basic_block(), builder.append_basic_block()
        builder.branch(body)
        builder.position_at_end(body)
        self.group, self.workspace = builder.phi(_INDEX), builder.phi(first.type)
        yield {}
        group = builder.add(self.group, _INDEX(1))
        self.group.add_incoming(_INDEX(0), before)
        self.group.add_incoming(group, builder.block)
        self.workspace.add_incoming(first, before)
        self.workspace.add_incoming(builder.gep(self.workspace, [self.rows]), builder.block)
        count = _INDEX(1) if only_first else self.groups_used
        builder.cbranch(builder.icmp_signed("<", group, count), body, after)
        builder.position_at_end(after)

    def _new_slots(self, count: int = 1) -> int:
        self.slot_count += count
        return self.slot_count - count

    def _get(self, slot: Any, is_shared: bool = False) -> Any:
        workspace = self._vectors("workspace") if is_shared else self.workspace
        return self.builder.load(cgutils.gep(self.builder, workspace, slot))

    def _put(self, slot: Any, value: Any) -> None:
        self.builder.store(self.do.storable(value), cgutils.gep(self.builder, self.workspace, slot))

    def _add(self, slot: int, value: Any) -> None:
        self._put(slot, self.do.compute("add", self._get(slot), value))

    def _vectors(self, array: str) -> Any:
        return self.builder.bitcast(self.arrays[array], self.do.vector.as_pointer())

    def _row(self, array: str, row: Any) -> Any:
        index = self.builder.add(self.builder.mul(row, _INDEX(self.groups)), self.group)
        return self.builder.gep(self._vectors(array), [index])

    def _broadcast(self, array: str, index: Any) -> Any:
        return self.do.broadcast(self.builder.load(self.builder.gep(self.arrays[array], [index])))

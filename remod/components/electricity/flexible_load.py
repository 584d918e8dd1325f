"""Load that can be cut or shifted, after Zerrahn and Schill (2015), eq. 9a to 9g."""

from remod.components.framework.base import Spec, action
from remod.components.framework.constants import ELECTRICITY, NEGLIGIBLE_GW
from remod.components.framework.declarations import constant, parameter, state
from remod.components.framework.technology import Technology
from remod.components.framework.world import Part
from remod.tracing.functions import clamp, maximum, minimum, where

# Each hour of a shift is a number that the simulator keeps.
LONGEST_SHIFT_HOURS = 48


class LoadCurtailment(Technology):
    """Load that is dropped for good. Its stock is the most that can be dropped at once.

    Any `recovery_hours` in a row hold at most `duration_hours` at full stock.
    """

    kind = "load_curtailment"

    variable_cost: float = parameter("EUR/MWh", "Per MWh dropped.")
    duration_hours: float = constant("h", "Longest cut at full stock.", 1, low=1)
    recovery_hours: float = constant("h", "The period in which it may be cut once.", 1, low=1)
    spent: float = state()
    rested_hours: float = state()

    def begin_hour(self) -> None:
        self.cut = 0.0
        self.spent = where(self.rested_hours >= self.recovery_hours - 1, 0.0, self.spent)

    @property
    def available(self) -> float:
        """GW that can still be dropped in this hour."""
        if self.recovery_hours <= self.duration_hours:
            return self.stock - self.cut
        return clamp(self.stock * self.duration_hours - self.spent, self.stock - self.cut)

    @action
    def curtail(self, power: float) -> float:
        """Drop up to this many GW; returns how many."""
        power = clamp(power, self.available)
        self.cut += power
        self.spent += power
        self.supply(ELECTRICITY, power)
        self.spend(power, self.variable_cost)
        return power

    def end_hour(self) -> None:
        rested = minimum(self.rested_hours + 1, self.recovery_hours)
        self.rested_hours = where(self.cut > NEGLIGIBLE_GW, 0.0, rested)


class _PastHour(Part):
    raised: float = state()
    lowered: float = state()


class LoadShifting(Technology):
    """Load that is brought forward or put off, and made up for within `duration_hours`.

        level' = level + raised - lowered,  with raised + lowered <= stock

    In GW; `level` is the GWh used ahead of time, and negative while load is put off. It is at most
    what was moved in the last `duration_hours`: what falls due is made up whatever the rules want.
    """

    kind = "load_shifting"

    variable_cost: float = parameter("EUR/MWh", "Per MWh moved, half on either end.", 0)
    duration_hours: float = constant(
        "h", "Longest shift, in whole hours.", 1, low=1, high=LONGEST_SHIFT_HOURS
    )
    recovery_hours: float = constant(
        "h", "In which load may be raised for one duration.", 1, low=1, high=LONGEST_SHIFT_HOURS
    )
    level: float = state()

    def assemble(self, spec: Spec) -> None:
        hours = int(max(self.duration_hours, self.recovery_hours))
        self.past = [_PastHour(self.world, f"{self.name}.{n}h_ago") for n in range(1, hours)]

    def begin_hour(self) -> None:
        self.raised = self.lowered = 0.0
        open_hours = self.past[: int(self.duration_hours) - 1]
        due_down = maximum(self.level - sum(hour.raised for hour in open_hours), 0.0)
        due_up = maximum(-self.level - sum(hour.lowered for hour in open_hours), 0.0)
        self._move(due_up, due_down)

    def _move(self, up: float, down: float) -> None:
        self.raised += up
        self.lowered += down
        self.level += up - down
        self.supply(ELECTRICITY, down - up)

    def _limit(self, owed: float) -> float:
        """GW that may still move, leaving room to raise the load by `owed` in its recovery."""
        idle = self.stock - self.raised - self.lowered
        if self.recovery_hours <= self.duration_hours:
            return idle
        recent = self.raised + sum(hour.raised for hour in self.past)
        return minimum(idle, self.stock * int(self.duration_hours) - recent - owed)

    @action
    def raise_load(self, power: float) -> float:
        """Use up to this many GW more; returns how many."""
        power = clamp(power, self._limit(0.0))
        self._move(power, 0.0)
        return power

    @action
    def lower_load(self, power: float) -> float:
        """Use up to this many GW less; returns how many."""
        power = clamp(power, self._limit(-self.level))
        self._move(0.0, power)
        return power

    def end_hour(self) -> None:
        self.spend((self.raised + self.lowered) / 2, self.variable_cost)
        self.tally("shifted_gwh", self.lowered)
        self.show_level(self.level)
        moved = (self.raised, self.lowered)
        for hour in self.past:
            (hour.raised, hour.lowered), moved = moved, (hour.raised, hour.lowered)

"""Heat-up, part load and cool-down of a plant (thesis section 4.2)."""

import math

import numpy as np

from remod.components.framework.base import Component, Spec, action
from remod.components.framework.constants import NEGLIGIBLE_GW
from remod.components.framework.declarations import constant, parameter, state
from remod.components.framework.world import Part
from remod.tracing.functions import clamp, is_zero, maximum, minimum, ratio, where

HOT_START_WITHIN_HOURS = 8
COLD_START_AFTER_HOURS = 48
# What plants and converters tally: their output, and their input in each state of operation.
OUTPUT = "output_gwh"
DESIGN, PART_LOAD, HEAT_UP = "fuel_design_gwh", "fuel_part_load_gwh", "fuel_heat_up_gwh"


class Ramp(Part):
    """Where a plant stands on its start-up curve, as a counter c of hours.

    With `cold` hours of heat-up and `part` hours of part load, its load as a share of capacity is

        0                                                for c < cold
        min_load + (1 - min_load) * (c - cold) / part    up to c = cold + part, which is `warm`
        1                                                beyond.

    Integrated from c to c + 1, the second line is `part_energy` and the third `design_energy`, in
    GWh per GW started; `share` is their sum. Each hour of heat-up takes heat_up_energy / cold.
    An hour of running adds 1 to c, up to `warm`. An hour at rest takes from it

        hot_start_h / (8 - 1)                            in the first 8 hours
        (warm - hot_start_h) / (48 - 8 + 1)              later.

    Eq. 4.7 and 4.10 to 4.14.
    """

    counter: float = state()
    idle_hours: float = state(COLD_START_AFTER_HOURS)

    def begin_year(self, plant: "Ramping") -> None:
        scale = self.world.settings["ramping"]
        self.cold, self.part = plant.cold_start_h * scale, plant.partial_load_time_h * scale
        self.warm: float = self.cold + self.part
        hot = minimum(plant.hot_start_h * scale, self.warm)
        self.fast_cooling = hot / (HOT_START_WITHIN_HOURS - 1)
        self.slow_cooling = (self.warm - hot) / (
            COLD_START_AFTER_HOURS - HOT_START_WITHIN_HOURS + 1
        )
        self.min_load = plant.min_load
        self.half_slope = ratio(1 - plant.min_load, 2 * self.part)
        self.heat_rate = ratio(plant.heat_up_energy * scale, self.cold)
        self.counter = minimum(self.counter, self.warm)

    def begin_hour(self) -> None:
        if is_zero(self.warm):
            self.design_energy, self.part_energy, self.heat_up, self.share = 1.0, 0.0, 0.0, 1.0
            return
        since_heated = self.counter - self.cold
        begin, end = maximum(since_heated, 0.0), clamp(since_heated + 1, self.part)
        heating_hours = clamp(self.cold - self.counter, 1.0)
        self.part_energy = (end - begin) * (self.min_load + self.half_slope * (begin + end))
        self.design_energy = maximum(self.counter + (1 - self.warm), 0.0)
        self.heat_up = heating_hours * self.heat_rate
        self.share = self.part_energy + self.design_energy

    def end_hour(self, owner: Component, started: float) -> None:
        is_on, idle = started > NEGLIGIBLE_GW, self.idle_hours
        starts = where(is_on & (idle > 0), 1.0, 0.0)
        hot = where(idle < HOT_START_WITHIN_HOURS, starts, 0.0)
        cold = where(idle >= COLD_START_AFTER_HOURS, starts, 0.0)
        for name, count in (("hot", hot), ("warm", starts - hot - cold), ("cold", cold)):
            owner.tally(f"{name}_starts", count)
        self.idle_hours = where(is_on, 0.0, minimum(idle + 1, COLD_START_AFTER_HOURS))
        if not is_zero(self.warm):
            is_hot = self.idle_hours < HOT_START_WITHIN_HOURS
            cooled = maximum(self.counter - where(is_hot, self.fast_cooling, self.slow_cooling), 0)
            self.counter = where(is_on, minimum(self.counter + 1, self.warm), cooled)


class Ramping(Component):
    """A component that may need time to start. With no times given it is always ready."""

    capacity: float
    cold_start_h: float = parameter("h", "Heat-up after 48 h or more at rest.", 0, high=48)
    hot_start_h: float = parameter("h", "Start-up after less than 8 h at rest.", 0, high=48)
    partial_load_time_h: float = parameter("h", "From minimum to full load.", 0, high=24)
    min_load: float = parameter("%", "Load at the end of heat-up.", 0)
    partial_load_efficiency: float = parameter("%", "Relative to the design value.", 100, low=1.5)
    heat_up_energy: float = parameter("kWh/kW", "Fuel or power for a cold start.", 0)
    min_operating_time: float = constant("h", "Shortest run that is worth a start.", 1, low=1)

    def assemble(self, spec: Spec) -> None:
        self.ramp = Ramp(self.world, f"{self.name}.ramp")
        longest = np.max(
            sum(spec.values.get(t, 0) for t in ("cold_start_h", "partial_load_time_h"))
        )
        self.longest_start = 0 if is_zero(self.world.settings["ramping"]) else math.ceil(longest)

    def begin_year(self) -> None:
        self.ramp.begin_year(self)

    def begin_hour(self) -> None:
        self.ramp.begin_hour()
        self.warming = 0.0

    @property
    def was_on(self) -> bool:
        """Whether it ran or heated up in the hour before."""
        return self.ramp.idle_hours < 1

    @property
    def hours_to_ready(self) -> float:
        """Hours of heating up and part load until it can give its full capacity."""
        return self.ramp.warm - self.ramp.counter

    @action
    def warm_up(self, power: float) -> None:
        """Heat up this many GW, whether or not they run in this hour."""
        self.warming = maximum(self.warming, clamp(power, self.capacity))

"""Plants as models of the power market describe them, and reservoir hydro."""

from collections.abc import Iterator, Mapping

from remod.components.electricity.plants import ThermalPlant
from remod.components.framework.base import Spec, action
from remod.components.framework.books import CAPTURED, Book
from remod.components.framework.declarations import parameter, state, text
from remod.components.framework.technology import Technology
from remod.profiles import HOURS_PER_YEAR
from remod.tracing.functions import clamp, is_zero, maximum, minimum


class PowerPlant(ThermalPlant):
    """A thermal plant with outages, a cost of changing load, carbon capture or heat to deliver.

        heat-led output = stock * chp_share * min(heat_profile * chp_full_load_hours / 8760, 1)
        captured CO2    = fuel * co2_captured

    Output, stock and fuel are in GW, and CO2 in kt an hour.
    """

    kind = "power_plant"

    availability: float = parameter("%", "Share of the capacity that is not out of service.", 100)
    load_change_cost: float = parameter("EUR/MW", "Per MW more or less than an hour before.", 0)
    ramp_rate: float = parameter("%", "Of its output, per minute; limits its reserves.", 0)
    co2_captured: float = parameter("t/MWh", "Per MWh of fuel.", 0, high=2)
    chp_share: float = parameter("%", "Share of the capacity that heat demand makes run.", 0)
    heat_profile: str | None = text("That demand, with mean 1; by default flat.", None)
    chp_full_load_hours: float = parameter(
        "h", "Of that share, but for hours in which it is at its limit.", 4000, high=HOURS_PER_YEAR
    )
    last_output: float = state()

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        if (spec["must_run_share"] + spec["chp_share"] > spec["availability"] + 1e-9).any():
            yield "must_run_share and chp_share add up to more than the availability"

    def begin_year(self) -> None:
        super().begin_year()
        self.capacity -= self.stock * self.grid_efficiency * (1 - self.availability)

    def heat_led_share(self) -> float:
        """Of the capacity, in this hour."""
        if is_zero(self.chp_share):
            return 0.0
        heat = self.series(self.heat_profile) * self.chp_full_load_hours / HOURS_PER_YEAR
        return self.chp_share * minimum(heat, 1.0)

    def expected_generation(self) -> float:
        return self.must_run + self.stock * self.grid_efficiency * self.heat_led_share()

    def begin_hour(self) -> None:
        super().begin_hour()
        self.generate(self.stock * self.grid_efficiency * self.heat_led_share())

    def burn(self, fuel: float) -> None:
        super().burn(fuel)
        if not is_zero(self.co2_captured):
            self.world.add(Book.CO2, CAPTURED, self.name, -fuel * self.co2_captured)

    def end_hour(self) -> None:
        super().end_hour()
        if not is_zero(self.load_change_cost):
            output = self.output / self.grid_efficiency
            change = maximum(output - self.last_output, self.last_output - output)
            self.spend(change, self.load_change_cost)
            self.last_output = output


class Reservoir(Technology):
    """Hydro power from a lake with natural inflow. What the lake cannot hold is spilt.

        level' = min(level + stock * full_load_hours / 8760 * profile - generation, capacity)

    The level is in GWh, and the capacity is stock * storage_hours; stock and generation are in GW.
    """

    kind = "reservoir"

    full_load_hours: float = parameter("h", "Of its yearly inflow.", high=HOURS_PER_YEAR)
    profile: str | None = text("Hourly shape of the inflow, with mean 1; by default flat.", None)
    storage_hours: float = parameter("h", "At full power, from a full lake.")
    min_release: float = parameter("%", "Share of the inflow that must be let through.", 0)
    variable_cost: float = parameter("EUR/MWh", "Per MWh generated.", 0)
    initial_fill: float = parameter("%", "Of the lake, when the first year begins.", 0)
    level: float = state()
    is_first_year: float = state(1.0)

    def inflow(self) -> float:
        """GW per GW of turbines."""
        return self.full_load_hours / HOURS_PER_YEAR * self.series(self.profile)

    def least_output(self) -> float:
        """GW that must be let through, per GW of turbines."""
        return minimum(self.min_release * self.inflow(), 1.0)

    def begin_year(self) -> None:
        self.capacity = self.stock * self.storage_hours
        self.level += self.is_first_year * self.initial_fill * self.capacity
        self.level, self.is_first_year = self.fit_level(self.name, self.level, self.capacity), 0.0

    def begin_hour(self) -> None:
        self.level += self.stock * self.inflow()
        self.unused = self.stock
        self.generate(self.stock * self.least_output() * self.world.settings["grid_efficiency"])

    @action
    def generate(self, power: float) -> float:
        """Generate up to this many GW more, after grid losses; returns how many."""
        delivered = self.world.settings["grid_efficiency"]
        power = clamp(power, minimum(self.unused, self.level) * delivered)
        gross = self.feed_grid(power)
        self.unused -= gross
        self.level -= gross
        self.spend(gross, self.variable_cost)
        return power

    def end_hour(self) -> None:
        self.tally("spilt_gwh", maximum(self.level - self.capacity, 0.0))
        self.level = clamp(self.level, self.capacity)
        self.show_level(self.level)

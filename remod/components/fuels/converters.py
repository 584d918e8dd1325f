"""Power to hydrogen, methane and liquid fuels (thesis section 4.6)."""

from collections.abc import Iterator, Mapping

import numpy as np

from remod.components.electricity.ramping import DESIGN, HEAT_UP, OUTPUT, PART_LOAD, Ramping
from remod.components.framework.balance import Balance
from remod.components.framework.base import Spec, action
from remod.components.framework.books import USED, Book, Key
from remod.components.framework.constants import ELECTRICITY, GW_PER_TWH, HYDROGEN, METHANE
from remod.components.framework.declarations import efficiency, link, other, parameter, text
from remod.components.framework.technology import Technology
from remod.components.heat.process_heat import ProcessHeat
from remod.tracing.functions import clamp, is_zero, maximum, ratio

WASTE_HEAT, IN_DEFICITS = "waste_heat", "in_deficits_gwh"
# A MWh drawn in a deficit is penalised like so many beyond a limit: with 160 EUR in the warm start.
# With far more, its first steps shun electrolysis and never find the store.
DEFICIT_WEIGHT = 0.005


class Converter(Ramping):
    """Draws electricity, of which a start takes its part, and makes a fuel of the rest.

        drawn  = started * (design_energy + part_energy + heat_up)
        output = started * (design_energy + part_energy * partial_load_efficiency) * efficiency

    In GW, with the hour's energies per GW started from its `Ramp`. After eq. 4.6 and 4.11.
    """

    kind = "converter"

    product: str
    design_efficiency: float
    booked_as: str

    def begin_hour(self) -> None:
        super().begin_hour()
        ramp = self.ramp
        drawn = ramp.share + ramp.heat_up  # per GW started
        self.per_input = ratio(1.0, drawn)
        useful = ramp.design_energy + ramp.part_energy * self.partial_load_efficiency
        self.useful_share = useful * self.per_input
        self.output_per_input = self.design_efficiency * self.useful_share
        self.room, self.started, self.output = self.capacity * drawn, 0.0, 0.0

    def make(self, useful_power: float) -> float:
        output = useful_power * self.design_efficiency
        self.output += output
        self.supply(self.product, output, self.booked_as)
        self.tally(OUTPUT, output)
        return output

    def _start(self, started: float) -> None:
        """Account for the electricity that these GW take, by operating state."""
        ramp = self.ramp
        self.started += started
        self.tally(DESIGN, started * ramp.design_energy)
        self.tally(PART_LOAD, started * ramp.part_energy)
        self.tally(HEAT_UP, started * ramp.heat_up)

    @action
    def run(self, power: float) -> float:
        """Draw up to this many GW more; returns how many."""
        power = clamp(power, self.room)
        self.room -= power
        self._start(power * self.per_input)
        self.use(ELECTRICITY, power, self.booked_as)
        self.make(power * self.useful_share)
        return power

    @action
    def warm_up(self, power: float) -> None:
        """Heat up this many GW, drawing the electricity for those that do not run yet."""
        waiting = maximum(clamp(power, self.capacity) - self.started - self.warming, 0.0)
        self.warming += waiting
        self.use(ELECTRICITY, waiting * self.ramp.heat_up, self.booked_as)
        self.tally(HEAT_UP, waiting * self.ramp.heat_up)

    def end_hour(self) -> None:
        self.ramp.end_hour(self, self.started + self.warming)


class Electrolysis(Technology):
    """The stock and cost of all electrolysers; those of kind `electrolyser` operate it."""

    kind = "electrolysis"

    efficiency: float = efficiency("Hydrogen per electricity.")
    avoids_deficits: bool = other(
        "flag", "", "The search builds so that no deficit has to feed it.", False
    )

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        shares = [s["share"] for s in specs.values() if s.get("part_of") == spec.name]
        total = np.atleast_1d(sum(shares))
        if (worst := total[np.argmax(abs(total - 1))]) and abs(worst - 1) < 1e-6:
            return
        yield f"the shares of its electrolysers add up to {100 * worst:g} %; 100 would do"

    def begin_hour(self) -> None:
        if self.avoids_deficits:
            self.tally(IN_DEFICITS, 0.0)

    def end_year(self) -> None:
        if self.avoids_deficits:
            steering = Key(Book.STEERING, "runs in deficits", self.name)
            self.world.yearly[steering] = DEFICIT_WEIGHT * self.tallied(IN_DEFICITS)


class Electrolyser(Converter):
    """One type of electrolyser, as a share of the electrolysis stock.

    Waste heat does the work of up to `waste_heat_ratio` GW more per GW of useful power.
    """

    kind = "electrolyser"
    product = HYDROGEN

    part_of: Electrolysis = link("electrolysis", "The stock that it belongs to.")
    share: float = parameter("%", "Its share of that stock.", 100)
    waste_heat: float = parameter("TWh/a", "Industrial waste heat on offer, evenly.", 0)
    waste_heat_ratio: float = parameter("-", "Most heat that does the work of power.", 0, high=1)

    def begin_year(self) -> None:
        super().begin_year()
        self.capacity = self.part_of.stock * self.share
        self.design_efficiency, self.booked_as = self.part_of.efficiency, self.part_of.name

    def begin_hour(self) -> None:
        super().begin_hour()
        self.heat_left = self.waste_heat * GW_PER_TWH

    def make(self, useful_power: float) -> float:
        if is_zero(self.waste_heat):
            return super().make(useful_power)
        heat = clamp(useful_power * self.waste_heat_ratio, self.heat_left)
        self.heat_left -= heat
        self.world.record(WASTE_HEAT, "industry", heat)
        self.world.record(WASTE_HEAT, self.booked_as, -heat)
        return super().make(useful_power + heat)

    @action
    def force(self, hydrogen: float) -> float:
        """Make up to this many GW of hydrogen at once; returns how many.

        An emptying store is seen coming, so the start is taken as made in time: it costs its
        energy, but no capacity.
        """
        idle = self.capacity - self.started
        started = clamp(hydrogen * ratio(1.0, self.design_efficiency), idle)
        self.room = maximum(self.room - started * (self.ramp.share + self.ramp.heat_up), 0.0)
        self.started += started
        self.tally(DESIGN, started)
        self.tally(HEAT_UP, started * self.ramp.heat_up)
        power = started * (1 + self.ramp.heat_up)
        self.use(ELECTRICITY, power, self.booked_as)
        Balance.of(self.world, ELECTRICITY).forced += power
        if self.part_of.avoids_deficits:
            self.part_of.tally(IN_DEFICITS, clamp(self.open_demand(ELECTRICITY), power))
        return self.make(started)


class PowerToFuel(Technology, Converter):
    """Makes a storable fuel from electricity and CO2."""

    kind = "power_to_fuel"

    product: str = text("What it makes.")
    efficiency: float = efficiency("Fuel per electricity.")
    uses_captured_co2: bool = other(
        "flag", "", "Otherwise its price and efficiency include taking it from the air.", False
    )

    def begin_year(self) -> None:
        super().begin_year()
        self.capacity, self.design_efficiency = self.stock, self.efficiency
        self.booked_as = self.name

    def co2_per_output(self) -> float:
        """t of captured CO2 per MWh."""
        return self.world.settings["co2_content"](self.product) if self.uses_captured_co2 else 0.0

    def make(self, useful_power: float) -> float:
        output = super().make(useful_power)
        if self.uses_captured_co2:
            self.world.add(Book.CO2, USED, self.name, output * self.co2_per_output())
        return output


class Methanation(PowerToFuel):
    """Power to methane; its waste heat goes to process heat."""

    kind = "methanation"

    product, efficiency = METHANE, 1.0
    efficiency_sabatier: float = parameter("%", "Methane per power.", low=1.5, by_vintage=True)
    efficiency_thermal: float = parameter("%", "Heat per power.", 0, by_vintage=True)
    heat_to: ProcessHeat | None = link("process_heat", "The sector that takes its heat.", None)

    def begin_year(self) -> None:
        self.efficiency = self.efficiency_sabatier
        super().begin_year()

    def make(self, useful_power: float) -> float:
        if self.heat_to:
            self.heat_to.receive(useful_power * self.efficiency_thermal, self.name)
        return super().make(useful_power)

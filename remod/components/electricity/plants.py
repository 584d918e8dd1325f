"""Thermal power plants."""

from remod.components.electricity.ramping import DESIGN, HEAT_UP, OUTPUT, PART_LOAD, Ramping
from remod.components.framework.balance import Balance
from remod.components.framework.base import action
from remod.components.framework.constants import ELECTRICITY, METHANE, ROUNDING_GW
from remod.components.framework.declarations import OMITTED, efficiency, link, parameter, text
from remod.components.framework.technology import Successor
from remod.components.fuels.biomass import BIOGAS, Digester
from remod.components.heat.process_heat import ProcessHeat
from remod.tracing.functions import clamp, maximum, ratio


class ThermalPlant(Successor, Ramping):
    """Burns a fuel or hydrogen. A share of it must run, the rest is flexible.

        output = started * (design_energy + part_energy)
        fuel   = started * ((design_energy + part_energy / partial_load_efficiency) / efficiency
                            + heat_up) / grid efficiency

    In GW, with the hour's energies per GW started from its `Ramp`. `capacity`, `output` and
    `available` concern the flexible part, after grid losses. After eq. 3.22, 3.23, 4.6 and 4.11.
    """

    kind = "thermal_plant"

    fuel: str = text("What it burns.", METHANE)
    efficiency: float = efficiency("Electric efficiency at design load.")
    fleet_efficiency: float = parameter("%", "Of the initial stock.", None, low=1.5)
    must_run_share: float = parameter("%", "Share of the capacity that always runs.", 0)
    variable_cost: float = parameter("EUR/MWh", "Per MWh generated, besides fuel.", 0)
    takes_from: "ThermalPlant | None" = link(
        "thermal_plant", "The plant that it is converted from, whose costs go on.", None
    )

    def begin_year(self) -> None:
        super().begin_year()
        self.grid_efficiency = self.world.settings["grid_efficiency"]
        self.must_run = self.stock * self.must_run_share * self.grid_efficiency
        self.capacity = self.stock * self.grid_efficiency - self.must_run
        self.design_fuel = 1 / (self.efficiency * self.grid_efficiency)

    def expected_generation(self) -> float:
        return self.must_run

    def begin_hour(self) -> None:
        super().begin_hour()
        ramp = self.ramp
        self.output, self.unused = 0.0, self.capacity * ramp.share
        self.per_output = ratio(1.0, ramp.share)
        self.fuel_by_state = {
            DESIGN: ramp.design_energy * self.design_fuel,
            PART_LOAD: ramp.part_energy * (self.design_fuel / self.partial_load_efficiency),
            HEAT_UP: ramp.heat_up / self.grid_efficiency,
        }
        self.fuel_per_output = sum(self.fuel_by_state.values()) * self.per_output
        self._deliver(self.must_run, self.must_run * self.design_fuel)
        self.tally(DESIGN, self.must_run * self.design_fuel)

    def fuel_at_hand(self) -> float | None:
        """GW of fuel that it can get in this hour; None for any amount."""
        fuel = Balance.of(self.world, self.fuel)
        return fuel.spare if fuel.carrier.period == "hour" and self.fuel != ELECTRICITY else None

    def burn(self, fuel: float) -> None:
        self.use(self.fuel, fuel)

    def _deliver(self, power: float, fuel: float) -> None:
        gross = self.feed_grid(power)
        self.spend(gross, self.variable_cost)
        self.tally(OUTPUT, gross)
        self.burn(fuel)

    @property
    def available(self) -> float:
        """GW that it can still give in this hour."""
        fuel = self.fuel_at_hand()
        return (
            self.unused if fuel is None else clamp(ratio(fuel, self.fuel_per_output), self.unused)
        )

    @action
    def generate(self, power: float) -> float:
        """Generate up to this many GW more; returns how many."""
        power = clamp(power, self.available)
        self.output += power
        self.unused -= power
        self._deliver(power, power * self.fuel_per_output)
        return power

    def end_hour(self) -> None:
        running = self.output * self.per_output
        waiting, heat_up = maximum(self.warming - running, 0.0), self.fuel_by_state[HEAT_UP]
        if (fuel := self.fuel_at_hand()) is not None:
            waiting = clamp(waiting, ratio(fuel + ROUNDING_GW, heat_up))
        self.burn(waiting * heat_up)
        self.tally(HEAT_UP, waiting * heat_up)
        for name, per_started in self.fuel_by_state.items():
            self.tally(name, running * per_started)
        self.ramp.end_hour(self, running + waiting)


class BackupPlant(ThermalPlant):
    """The last resort, always ready. The search sizes it to the peak with the spare margin."""

    kind = "backup_plant"

    min_deployment = max_deployment = total = min_stock = allowed = OMITTED
    installed_capacity = follows = takes_from = OMITTED
    cold_start_h = hot_start_h = partial_load_time_h = must_run_share = 0.0
    min_load = heat_up_energy = 0.0
    partial_load_efficiency = min_operating_time = 1.0


class EarlyRetirement(Successor):
    """Closes a part of a plant's initial or given stock for good, which saves its upkeep.

    Its stock is what would still be there.
    """

    kind = "early_retirement"

    purchase_price, service_life, om_share = 0.0, 1.0, 0.0
    initial_stock = commissioned = installed_capacity = follows = OMITTED
    takes_from: ThermalPlant = link("thermal_plant", "The plant that closes.")


class BiogasChp(ThermalPlant):
    """Burns raw biogas in deficits; its heat goes to process heat."""

    kind = "biogas_chp"

    fuel, efficiency, fleet_efficiency, must_run_share = BIOGAS, 1.0, OMITTED, 0.0
    digester: Digester = link("digester", "Where the biogas comes from.")
    efficiency_electric: float = parameter("%", "Power per biogas.", low=1.5, by_vintage=True)
    efficiency_thermal: float = parameter("%", "Heat per biogas.", 0, by_vintage=True)
    heat_to: ProcessHeat | None = link("process_heat", "The sector that takes its heat.", None)

    def begin_year(self) -> None:
        self.efficiency = self.efficiency_electric
        super().begin_year()

    def fuel_at_hand(self) -> float:
        return self.digester.gas

    def burn(self, fuel: float) -> None:
        self.digester.draw(fuel, self.name)
        if self.heat_to:
            self.heat_to.receive(fuel * self.efficiency_thermal, self.name)

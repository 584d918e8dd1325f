"""Fuels from biomass, and imported synthetic fuels (thesis section 3.5)."""

from remod.components.carbon import Flue
from remod.components.framework.constants import GW_PER_TWH, METHANE
from remod.components.framework.declarations import efficiency, link, parameter, state, text
from remod.components.framework.technology import Technology
from remod.profiles import HOURS_PER_YEAR
from remod.tracing.functions import clamp, minimum

BIOGAS = "biogas"


class FuelPlant(Technology, Flue):
    """Turns one fuel into another at a steady rate. Its capacity is on the output side.

    product = stock * full_load_hours / 8760,  fuel = product / efficiency,  all in GW
    """

    kind = "fuel_plant"
    unit, price_unit = "GW", "EUR/kW"

    fuel: str = text("What it takes.")
    product: str = text("What it makes.")
    efficiency: float = efficiency("Product per fuel.")
    full_load_hours: float = parameter("h", "Per year.", high=HOURS_PER_YEAR)

    def _steady_output(self) -> float:
        return self.stock * self.full_load_hours / HOURS_PER_YEAR

    def flue_co2(self) -> float:
        output = self._steady_output()
        return self.co2_in(self.fuel, output / self.efficiency) - self.co2_in(self.product, output)

    def begin_hour(self) -> None:
        self.supply(self.product, self._steady_output())
        self.use(self.fuel, self._steady_output() / self.efficiency)


class Digester(Technology):
    """Makes raw biogas at a steady rate, and throttles when its gas holder is full.

        gas' = min(gas + rate, rate * gas_holder_hours) - drawn

    The gas is in GWh; the rate, stock * full_load_hours / 8760, and what is drawn are in GW.
    """

    kind = "digester"
    unit, price_unit, is_source = "GW", "EUR/kW", True

    fuel: str = text("The biomass that it takes, counted by its biogas yield.")
    full_load_hours: float = parameter("h", "Per year, if never throttled.", high=HOURS_PER_YEAR)
    gas_holder_hours: float = parameter("h", "Hours of output that can be held.", low=1)
    gas: float = state()

    def steady_gas(self) -> float:
        return self.stock * self.full_load_hours / HOURS_PER_YEAR

    def begin_hour(self) -> None:
        self.gas = minimum(self.gas + self.steady_gas(), self.steady_gas() * self.gas_holder_hours)

    def draw(self, gas: float, user: str) -> None:
        """Feedstock is booked as the gas is drawn, so none is used while throttled."""
        self.gas -= gas
        self.use(self.fuel, gas)
        self.world.record(BIOGAS, self.name, gas)
        self.world.record(BIOGAS, user, -gas)


class BiogasUpgrading(Technology, Flue):
    """Upgrades raw biogas to methane, before any is burnt. Its stock is its yearly output."""

    kind = "biogas_upgrading"
    unit, price_unit, price_scale = "TWh", "EUR/kW", GW_PER_TWH

    digester: Digester = link("digester", "Where the biogas comes from.")
    efficiency: float = efficiency("Methane per biogas.")

    def flue_co2(self) -> float:
        """Of the gas that the digester makes in any hour, and that no plant before it draws."""
        left = self.digester.steady_gas()
        for plant in self.world.all(BiogasUpgrading):
            if plant.digester is self.digester:
                gas = clamp(plant.stock * GW_PER_TWH / plant.efficiency, left)
                left -= gas
            if plant is self:
                break
        return self.co2_in(self.digester.fuel, gas) - self.co2_in(METHANE, gas * self.efficiency)

    def begin_hour(self) -> None:
        gas = clamp(self.stock * GW_PER_TWH / self.efficiency, self.digester.gas)
        self.digester.draw(gas, self.name)
        self.supply(METHANE, gas * self.efficiency)


class FuelImport(Technology):
    """A CO2-neutral fuel from abroad, contracted year by year and delivered evenly."""

    kind = "fuel_import"
    unit, price_unit, is_levelised = "TWh", "EUR/MWh", True

    service_life, om_share = 1.0, 0.0
    product: str = text("What is imported.")

    def begin_hour(self) -> None:
        self.supply(self.product, self.stock * GW_PER_TWH)

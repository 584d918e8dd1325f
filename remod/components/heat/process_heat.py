"""Process heat and iron making. Neither answers the residual load."""

from typing import Any

from remod.components.carbon import Flue
from remod.components.framework.constants import (
    ELECTRICITY,
    GW_PER_TWH,
    GWH_PER_TWH,
    HYDROGEN,
    METHANE,
    THOUSANDS_PER_MILLION,
)
from remod.components.framework.declarations import efficiency, link, parameter, state, text
from remod.components.framework.technology import Member, Sector, Technology
from remod.profiles import HOURS_PER_YEAR
from remod.tracing.functions import is_zero, minimum, ratio


class ProcessHeat(Sector):
    """One temperature range. It is also the name of its heat in the results."""

    kind = "process_heat"

    demand: float = parameter("TWh/a", "Useful heat.")
    profile: str | None = text("Hourly shape with mean 1; by default flat.", None)
    full_load_hours: float = parameter("h", "Sizes the generators.", low=100, high=HOURS_PER_YEAR)
    # Waste heat arises after the hour's process heat is made, so it is used an hour later.
    waste_heat: float = state()

    @classmethod
    def required_stock(cls, spec: Any) -> Any:
        return GWH_PER_TWH * spec["demand"] / spec["full_load_hours"]

    def load(self) -> float:
        return self.demand * GW_PER_TWH * self.series(self.profile)

    def begin_hour(self) -> None:
        load = self.load()
        reused = minimum(self.waste_heat, load)
        self.generated, self.waste_heat = load - reused, 0.0
        self.world.record(self.name, "industry", -load)
        self.world.record(self.name, "waste_heat_buffer", reused)

    def receive(self, heat: float, source: str) -> None:
        self.waste_heat += heat
        self.world.record(self.name, source, heat)
        self.world.record(self.name, "waste_heat_buffer", -heat)


class ProcessGenerator(Member):
    """Meets its share of a temperature range, which is its share of the stock.

        heat = share * (load - waste heat reused),  fuel = heat / efficiency

    All in GW. After eq. 3.28 and 3.29.
    """

    unit, price_unit = "GW_th", "EUR/kW_th"

    sector: ProcessHeat = link("process_heat", "The temperature range that it serves.")

    def per_heat(self) -> dict[str, float]:
        """Carriers used per unit of heat; negative where supplied."""
        return {}

    def begin_year(self) -> None:
        self.share = ratio(self.sector.weight(self), self.sector.required_stock(vars(self.sector)))

    def begin_hour(self) -> None:
        heat = self.share * self.sector.generated
        self.world.record(self.sector.name, self.name, heat)
        for carrier, amount in self.per_heat().items():
            self.use(carrier, heat * amount)

    def expected_load(self) -> float:
        return self.share * self.per_heat().get(ELECTRICITY, 0.0) * self.sector.load()


class ProcessBoiler(ProcessGenerator, Flue):
    """Process heat from a fuel, hydrogen or electricity."""

    kind = "process_boiler"

    fuel: str = text("What it uses.")
    efficiency: float = efficiency("Heat per fuel.")

    def per_heat(self) -> dict[str, float]:
        return {self.fuel: 1 / self.efficiency}

    def flue_co2(self) -> float:
        return self.co2_in(self.fuel, self.share * self.sector.generated / self.efficiency)


class ProcessHeatPump(ProcessGenerator):
    """Process heat from electricity at a fixed COP."""

    kind = "process_heat_pump"

    cop: float = parameter("-", "Heat per electricity.", low=1, by_vintage=True)

    def per_heat(self) -> dict[str, float]:
        return {ELECTRICITY: 1 / self.cop}


class ProcessChp(ProcessGenerator):
    """Heat-led combined heat and power."""

    kind = "process_chp"

    fuel: str = text("What it burns.", METHANE)
    efficiency_electric: float = efficiency("Power per fuel.")
    efficiency_thermal: float = efficiency("Heat per fuel.")

    def per_heat(self) -> dict[str, float]:
        fuel = 1 / self.efficiency_thermal
        return {self.fuel: fuel, ELECTRICITY: -fuel * self.efficiency_electric}

    def expected_load(self) -> float:
        return 0.0

    def expected_generation(self) -> float:
        return -super().expected_load()


class ProcessSolar(ProcessGenerator):
    """Solar process heat, bought by the MWh at the price of its year of building."""

    kind = "process_solar"
    price_unit, is_levelised = "EUR/MWh_th", True

    om_share = 0.0

    @classmethod
    def size(cls, spec: Any, specs: Any) -> dict[str | None, Any]:
        return {None: specs[spec["sector"]]["full_load_hours"] / THOUSANDS_PER_MILLION}


class IronMaking(Technology, Flue):
    """Iron from coal. The stock is the share that has shifted to hydrogen.

        coal = coal_demand * (1 - shifted),  hydrogen = coal_demand * shifted * hydrogen_per_coal

    In TWh a year, drawn evenly; electricity is like hydrogen. Section 3.2.3.
    """

    kind = "iron_making"
    unit, price_unit = "% shifted", "EUR/kW_h2"

    fuel: str = text("The coal.")
    coal_demand: float = parameter("TWh/a", "Coal used with no shift.")
    hydrogen_per_coal: float = parameter("-", "Hydrogen that replaces a unit of coal.")
    electricity_per_coal: float = parameter("-", "Electricity that it needs besides.", 0)

    @classmethod
    def size(cls, spec: Any, specs: Any) -> dict[str | None, Any]:
        return {None: spec["coal_demand"] * GW_PER_TWH * spec["hydrogen_per_coal"] / 100}

    def flue_co2(self) -> float:
        return self.co2_in(self.fuel, self.coal_demand * GW_PER_TWH * (1 - self.stock / 100))

    def begin_hour(self) -> None:
        coal, shifted = self.coal_demand * GW_PER_TWH, self.stock / 100
        self.use(self.fuel, coal * (1 - shifted))
        self.use(HYDROGEN, coal * shifted * self.hydrogen_per_coal)
        if not is_zero(self.electricity_per_coal):
            self.use(ELECTRICITY, self.expected_load())

    def expected_load(self) -> float:
        return self.coal_demand * GW_PER_TWH * self.stock / 100 * self.electricity_per_coal

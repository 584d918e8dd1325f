"""Boilers, heat pumps and CHP units in buildings. Their circuit decides how much heat they make."""

from collections.abc import Mapping

from remod.components.framework.balance import Balance
from remod.components.framework.base import Component, Spec
from remod.components.framework.constants import ELECTRICITY, HEAT, METHANE
from remod.components.framework.declarations import efficiency, link, other, parameter, text
from remod.components.framework.technology import Linear
from remod.components.heat.buildings import HeatingSystem
from remod.components.heat.tanks import Heating
from remod.tracing.functions import maximum, minimum, ratio

CARNOT_SHARE = 0.55
MIN_LIFT = 15.0  # K
# A heating season's demand-weighted mean, with which the forecast takes the COP as fixed.
EXPECTED_AIR_TEMPERATURE = 4.0
ZERO_CELSIUS = 273.15
# Carriers used per unit of heat; negative where supplied.
Inputs = dict[str, float]


class CopCurve(Component):
    """COP = a + b * lift + c * lift^2, kept falling, at least 1 and within 55 % of Carnot.

    The COP is heat per input. The lift is the sink's temperature less the source's, in K and at
    least 15. Carnot's COP is the design sink's temperature in kelvin over the lift.
    """

    cop_a: float = parameter("-", "Constant of the COP curve.", low=1)
    cop_b: float = parameter("1/K", "Its linear coefficient.", low=-1, high=0)
    cop_c: float = parameter("1/K2", "Its quadratic coefficient.", high=0.01)

    def input_per_heat(self, sink: float, source: float, design_sink: float) -> float:
        lift = maximum(sink - source, MIN_LIFT)
        on_curve = minimum(lift, ratio(-self.cop_b, 2 * self.cop_c))
        cop = maximum(self.cop_a + on_curve * (self.cop_b + self.cop_c * on_curve), 1.0)
        at_carnot_limit = lift / (CARNOT_SHARE * (design_sink + ZERO_CELSIUS))
        return maximum(1 / cop, minimum(at_carnot_limit, 1.0))


class HeatGenerator(HeatingSystem):
    kind = "heat_generator"

    circuit: Heating = link("heating_circuit", "Its tank, collectors and heat transfer.")

    def inputs(self, sink: float, air: float) -> Inputs:
        """For heat at the sink temperature, from the generator itself."""
        raise NotImplementedError

    def peak_inputs(self) -> Inputs:
        """For heat above its rating."""
        return {ELECTRICITY: 1 / self.circuit.rod_efficiency}

    def book(self, heat: float, inputs: Inputs) -> None:
        """The circuit has already put the hourly carriers into their balances."""
        self.world.record(HEAT, self.name, heat)
        for carrier, amount in inputs.items():
            if Balance.of(self.world, carrier).carrier.period == "hour":
                self.world.record(carrier, self.name, -heat * amount)
            else:
                self.use(carrier, heat * amount)


class Boiler(HeatGenerator):
    """Burns oil, gas or wood."""

    kind = "boiler"

    fuel: str = text("What it burns.")
    efficiency: float = efficiency("Heat per fuel.")

    def inputs(self, sink: float, air: float) -> Inputs:
        return self.peak_inputs()

    def peak_inputs(self) -> Inputs:
        return {self.fuel: 1 / self.efficiency}


class HeatPump(HeatGenerator, CopCurve):
    """Driven by electricity or gas. With a backup boiler it is a hybrid."""

    kind = "heat_pump"

    fuel: str = text("What drives it.", ELECTRICITY)
    source_temperature: float | None = parameter("degC", "By default the air's.", None, low=-20)
    efficiency_backup_boiler: float | None = efficiency("Of a gas boiler for peaks.", None)

    def inputs(self, sink: float, air: float) -> Inputs:
        source = air if self.source_temperature is None else self.source_temperature
        return {self.fuel: self.input_per_heat(sink, source, self.sector.hot_water_temperature)}

    def peak_inputs(self) -> Inputs:
        if self.efficiency_backup_boiler is not None:
            return {METHANE: 1 / self.efficiency_backup_boiler}
        return super().peak_inputs() if self.fuel == ELECTRICITY else {self.fuel: 1.0}


class BuildingChp(HeatGenerator):
    """A micro-CHP unit or fuel cell, sized below the design load, beside a gas boiler.

    fuel = heat / efficiency_thermal,  power = fuel * efficiency_electric,  all in GW
    """

    kind = "building_chp"
    keeps_reference = True

    fuel: str = text("What it burns.", METHANE)
    efficiency_electric: float = efficiency("Power per fuel.")
    efficiency_thermal: float = efficiency("Heat per fuel.")
    efficiency_backup_boiler: float = efficiency("Of the gas boiler for peaks.")
    priced_by_power: bool = other("flag", "", "Its price is per kW of power, not of heat.", False)

    @classmethod
    def size(cls, spec: Spec, specs: Mapping[str, Spec]) -> Linear:
        share = specs[spec["circuit"]]["rated_share"]
        if spec["priced_by_power"]:
            share = share * spec["efficiency_electric"] / spec["efficiency_thermal"]
        return {name: size * share for name, size in super().size(spec, specs).items()}

    def inputs(self, sink: float, air: float) -> Inputs:
        fuel = 1 / self.efficiency_thermal
        return {self.fuel: fuel, ELECTRICITY: -fuel * self.efficiency_electric}

    def peak_inputs(self) -> Inputs:
        return {METHANE: 1 / self.efficiency_backup_boiler}


class GeothermalHeating(HeatingSystem):
    """Buildings on a deep geothermal grid; electricity drives its pumps.

    electricity = heat / (cop * distribution_efficiency), in GW
    """

    kind = "geothermal_heating"

    cop: float = parameter("-", "Heat per electricity.", low=1, by_vintage=True)
    distribution_efficiency: float = parameter("%", "Of its pipes.", 100, low=1.5)

    def begin_year(self) -> None:
        self.served = self.buildings

    def expected_load(self) -> float:
        return self.served / (self.cop * self.distribution_efficiency) * self.sector.load()

    def begin_hour(self) -> None:
        self.world.record(HEAT, self.name, self.served * self.sector.heat)
        self.use(ELECTRICITY, self.expected_load())

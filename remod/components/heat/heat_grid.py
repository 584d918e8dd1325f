"""District heating: CHP, a large heat pump, a peak boiler, a store and collectors in parallel."""

from remod.components.framework.balance import Balance
from remod.components.framework.base import action
from remod.components.framework.constants import ELECTRICITY, HEAT, METHANE
from remod.components.framework.declarations import efficiency, link, parameter
from remod.components.framework.technology import Technology
from remod.components.heat.buildings import HeatingSystem
from remod.components.heat.heat_generators import EXPECTED_AIR_TEMPERATURE, CopCurve
from remod.components.heat.tanks import HeatGridStore, Heating, SolarCollector
from remod.tracing.functions import clamp, maximum, minimum


class HeatGridChp(Technology):
    """A gas-fired combined cycle plant in a heat grid. Its stock is its electric power."""

    kind = "heat_grid_chp"

    efficiency_electric: float = efficiency("Power per fuel.")
    efficiency_thermal: float = efficiency("Heat per fuel.")


class HeatGridHeatPump(Technology, CopCurve):
    """An air heat pump in a heat grid."""

    kind = "heat_grid_heat_pump"
    unit, price_unit = "GW_th", "EUR/kW_th"


class HeatGridBoiler(Technology):
    """The gas boiler that meets whatever heat is left."""

    kind = "heat_grid_boiler"
    unit, price_unit = "GW_th", "EUR/kW_th"

    efficiency: float = efficiency("Heat per fuel.")


class HeatGrid(HeatingSystem, Heating):
    """The buildings on heat grids, priced by their pipes.

        chp_heat + pump_heat + boiler_heat + sun + from the store
            = buildings' heat / distribution_efficiency + into the store + cooled

    All in GW. Left alone it is heat-led: CHP first, then the pump, then the boiler.
    """

    kind = "heat_grid"

    distribution_efficiency: float = parameter("%", "Of the pipes.", low=1.5)
    supply_temperature: float = parameter("degC", "Also what the pump reaches in the store.")
    boiler: HeatGridBoiler = link("heat_grid_boiler", "Its peak boiler.")
    chp: HeatGridChp | None = link("heat_grid_chp", "Its CHP plant.", None)
    pump: HeatGridHeatPump | None = link("heat_grid_heat_pump", "Its heat pump.", None)
    store: HeatGridStore | None = link("heat_grid_store", "Its store.", None)
    collector: SolarCollector | None = link("solar_collector", "Its solar collectors.", None)

    def begin_year(self) -> None:
        is_power_led, chp = self.world.settings["is_power_led"], self.chp
        self.chp_is_controlled = is_power_led["heat_grid_chp"]
        self.pump_is_controlled = is_power_led["heat_grid_heat_pump"]
        self.rod_is_controlled = is_power_led["heat_grid_rod"]
        self.served = self.buildings
        self.rod_rating = self.rods.stock if self.rods else self.served * self.sector.design_load
        self.chp_power_per_heat = chp.efficiency_electric / chp.efficiency_thermal if chp else 1.0
        self.chp_rating = chp.stock / self.chp_power_per_heat if chp else 0.0
        self.pump_rating = self.pump.stock if self.pump else 0.0
        store_efficiency = self.store.efficiency if self.store else 1.0
        self.tank.begin_year(self.store, 1.0, store_efficiency, self.collector, 1.0)

    def pump_input(self, air: float | None = None) -> float:
        """Electricity per heat at an air temperature in degC, by default this hour's."""
        sink, air = self.supply_temperature, self.series("air_temperature") if air is None else air
        return self.pump.input_per_heat(sink, air, sink) if self.pump else 1.0

    def load(self) -> float:
        return self.served / self.distribution_efficiency * self.sector.load()

    def expected_generation(self) -> float:
        return minimum(self.load(), self.chp_rating) * self.chp_power_per_heat

    def expected_load(self) -> float:
        heat = clamp(self.load() - self.chp_rating, self.pump_rating)
        return heat * self.pump_input(EXPECTED_AIR_TEMPERATURE)

    def begin_hour(self) -> None:
        load = self.load()
        self.world.record(HEAT, self.name, load * (self.distribution_efficiency - 1))
        self.pump_power_per_heat = self.pump_input()
        self.rod_spare = self.rod_rating
        self.chp_heat = self.pump_heat = self.cooled = 0.0
        self.boiler_heat = self.tank.begin_hour(load)
        self._shift(chp=minimum(self.boiler_heat, self.chp_rating))
        self._shift(pump=minimum(self.boiler_heat, self.pump_rating))

    def _shift(self, chp: float = 0.0, pump: float = 0.0, elsewhere: float = 0.0) -> None:
        """More heat from CHP and pump. What does not go elsewhere displaces the boiler."""
        self.chp_heat += chp
        self.pump_heat += pump
        self.boiler_heat -= chp + pump - elsewhere
        power = pump * self.pump_power_per_heat - chp * self.chp_power_per_heat
        Balance.of(self.world, ELECTRICITY).open_demand += power

    @action
    def discharge(self, heat: float) -> float:
        """Meet up to this many GW from the store, in place of boiler, pump and CHP in turn."""
        heat = clamp(heat, self.tank.available, self.boiler_heat + self.pump_heat + self.chp_heat)
        beyond_boiler = maximum(heat - self.boiler_heat, 0.0)
        pump = minimum(beyond_boiler, self.pump_heat)
        self.tank.take(heat)
        self._shift(chp=pump - beyond_boiler, pump=-pump, elsewhere=-heat)
        return heat

    @action
    def back_off_chp(self, heat: float) -> float:
        """Move up to this many GW of heat from CHP to the boiler; returns how many."""
        heat = clamp(heat, self.chp_heat)
        self._shift(chp=-heat)
        return heat

    @action
    def raise_pump(self, heat: float) -> float:
        """Pump up to this many GW of heat more, in place of the boiler, then into the store."""
        taken = self.boiler_heat + self.tank.room(self.supply_temperature)
        heat = clamp(heat, self.pump_rating - self.pump_heat, taken)
        stored = maximum(heat - self.boiler_heat, 0.0)
        self.tank.put(stored)
        self._shift(pump=heat, elsewhere=stored)
        return heat

    @action
    def raise_chp(self, heat: float) -> float:
        """Up to this many GW of CHP heat more: for the boiler, into the store, then cooled away."""
        heat = clamp(heat, self.chp_rating - self.chp_heat)
        unneeded = maximum(heat - self.boiler_heat, 0.0)
        stored = minimum(unneeded, self.tank.room())
        self.tank.put(stored)
        self.cooled += unneeded - stored
        self._shift(chp=heat, elsewhere=unneeded)
        return heat

    def end_hour(self) -> None:
        record, chp, pump, boiler = self.world.record, self.chp, self.pump, self.boiler
        record(HEAT, boiler.name, self.boiler_heat)
        self.use(METHANE, self.boiler_heat / boiler.efficiency, boiler.name)
        if chp:
            record(HEAT, chp.name, self.chp_heat)
            record(HEAT, "heat_grid_cooling", -self.cooled)
            record(ELECTRICITY, chp.name, self.chp_heat * self.chp_power_per_heat)
            self.use(METHANE, self.chp_heat / chp.efficiency_thermal, chp.name)
        if pump:
            record(HEAT, pump.name, self.pump_heat)
            record(ELECTRICITY, pump.name, -self.pump_heat * self.pump_power_per_heat)
        self.tank.end_hour()

"""District heating: base-load sources, CHP, a heat pump, a peak boiler, stores and collectors."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from remod.components.carbon import Flue
from remod.components.framework.balance import Balance
from remod.components.framework.base import Spec, action
from remod.components.framework.constants import ELECTRICITY, HEAT, METHANE
from remod.components.framework.declarations import efficiency, link, parameter, text
from remod.components.framework.technology import Technology
from remod.components.heat.buildings import HeatingSystem
from remod.components.heat.heat_generators import EXPECTED_AIR_TEMPERATURE, CopCurve
from remod.components.heat.tanks import HeatGridStore, Heating, SolarCollector, Tank
from remod.tracing.functions import clamp, maximum, minimum


class HeatGridChp(Technology):
    """The CHP plant of a heat grid that answers the residual load. Its stock is its power."""

    kind = "heat_grid_chp"

    fuel: str = text("What it burns.", METHANE)
    efficiency_electric: float = efficiency("Power per fuel.")
    efficiency_thermal: float = efficiency("Heat per fuel.")


class HeatGridHeatPump(Technology, CopCurve):
    """An air heat pump in a heat grid."""

    kind = "heat_grid_heat_pump"
    unit, price_unit = "GW_th", "EUR/kW_th"


class HeatGridBoiler(Technology):
    """The boiler that meets whatever heat is left."""

    kind = "heat_grid_boiler"
    unit, price_unit = "GW_th", "EUR/kW_th"

    fuel: str = text("What it uses.", METHANE)
    efficiency: float = efficiency("Heat per fuel.")


class HeatGridSource(Technology, Flue):
    """Base load for a heat grid: waste heat, or a boiler or CHP plant on any fuel.

        heat = max(min(load - heat of the sources before it, rating), must_run_share * rating)
        fuel = heat / efficiency_thermal,  power = fuel * efficiency_electric

    All in GW, with rating = stock * availability. What the grid does not need is stored or cooled.
    """

    kind = "heat_grid_source"
    unit, price_unit = "GW_th", "EUR/kW_th"

    grid: "HeatGrid" = link("heat_grid", "Its sources run in the scenario's order.")
    fuel: str | None = text("What it uses; nothing for waste heat.", None)
    efficiency_thermal: float = parameter(
        "%", "Heat per fuel; above 100 for a heat pump.", 100, low=1.5, high=1000, by_vintage=True
    )
    efficiency_electric: float = parameter("%", "Power per fuel.", 0)
    availability: float = parameter("%", "Share of the capacity that is not out of service.", 100)
    must_run_share: float = parameter("%", "Share of that which runs whatever the load.", 0)
    variable_cost: float = parameter("EUR/MWh", "Per MWh of heat, besides fuel.", 0)

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        if spec["efficiency_electric"].any() and spec["fuel"] in (None, ELECTRICITY):
            yield "has an efficiency_electric, but no fuel to make power of"

    def heat(self) -> float:
        before = self.grid.sources[: self.grid.sources.index(self)]
        wanted = self.grid.load() - sum(source.heat() for source in before)
        rating = self.stock * self.availability
        return maximum(minimum(wanted, rating), self.must_run_share * rating)

    def _input(self) -> float:
        return self.heat() / self.efficiency_thermal

    def flue_co2(self) -> float:
        return self.co2_in(self.fuel, self._input())

    def expected_load(self) -> float:
        return self._input() if self.fuel == ELECTRICITY else 0.0

    def expected_generation(self) -> float:
        return self._input() * self.efficiency_electric

    def begin_hour(self) -> None:
        self.world.record(HEAT, self.name, self.heat())
        self.spend(self.heat(), self.variable_cost)
        self.supply(ELECTRICITY, self.expected_generation())
        if self.fuel:
            self.use(self.fuel, self._input())


class HeatGrid(HeatingSystem, Heating):
    """The buildings on heat grids, priced by their pipes.

        sources + chp_heat + pump_heat + boiler_heat + sun + from the stores
            = buildings' heat / distribution_efficiency + into the stores + cooled

    All in GW. Left alone it is heat-led: after sources and sun, CHP, the pump, then the boiler.
    """

    kind = "heat_grid"

    distribution_efficiency: float = parameter("%", "Of the pipes.", low=1.5)
    supply_temperature: float = parameter("degC", "Also what the pump reaches in the store.")
    boiler: HeatGridBoiler = link("heat_grid_boiler", "Its peak boiler.")
    chp: HeatGridChp | None = link("heat_grid_chp", "Its CHP plant.", None)
    pump: HeatGridHeatPump | None = link("heat_grid_heat_pump", "Its heat pump.", None)
    store: HeatGridStore | None = link("heat_grid_store", "Its store.", None)
    collector: SolarCollector | None = link("solar_collector", "Its solar collectors.", None)

    def assemble(self, spec: Spec) -> None:
        super().assemble(spec)
        self.sources = [s for s in self.world.all(HeatGridSource) if s.grid is self]
        stores = self.world.all(HeatGridStore)
        self.more_stores = [s for s in stores if s.grid is self and s is not self.store]
        self.tanks += [Tank(self.world, f"{store.name}.tank") for store in self.more_stores]
        for tank, following in pairwise(self.tanks):
            tank.next = following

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
        for tank, store in zip(self.tanks[1:], self.more_stores, strict=True):
            tank.begin_year(store, 1.0, store.efficiency, None, 0.0)

    def pump_input(self, air: float | None = None) -> float:
        """Electricity per heat at an air temperature in degC, by default this hour's."""
        sink, air = self.supply_temperature, self.series("air_temperature") if air is None else air
        return self.pump.input_per_heat(sink, air, sink) if self.pump else 1.0

    def load(self) -> float:
        return self.served / self.distribution_efficiency * self.sector.load()

    def beyond_sources(self) -> float:
        """GW of the load that they leave; negative where they give more."""
        return self.load() - sum(source.heat() for source in self.sources)

    def _left(self) -> float:
        return maximum(self.beyond_sources(), 0.0) if self.sources else self.load()

    def expected_generation(self) -> float:
        return minimum(self._left(), self.chp_rating) * self.chp_power_per_heat

    def expected_load(self) -> float:
        heat = clamp(self._left() - self.chp_rating, self.pump_rating)
        return heat * self.pump_input(EXPECTED_AIR_TEMPERATURE)

    def begin_hour(self) -> None:
        self.world.record(HEAT, self.name, self.load() * (self.distribution_efficiency - 1))
        self.pump_power_per_heat = self.pump_input()
        self.rod_spare = self.rod_rating
        self.chp_heat = self.pump_heat = self.cooled = 0.0
        self.boiler_heat = self.tank.begin_hour(self._left())
        self._draw(self.boiler.fuel, self.boiler_heat / self.boiler.efficiency)
        if self.sources:
            unneeded = maximum(-self.beyond_sources(), 0.0)
            self.tank.put(stored := minimum(unneeded, self.tank.room()))
            self.cooled = unneeded - stored
        self._shift(chp=minimum(self.boiler_heat, self.chp_rating))
        self._shift(pump=minimum(self.boiler_heat, self.pump_rating))

    def _draw(self, fuel: str, power: float) -> None:
        Balance.of(self.world, fuel).open_demand += power

    def _heat_at_hand(self, plant: HeatGridChp | HeatGridBoiler, per_fuel: float) -> list[float]:
        """A limit, if its fuel closes every hour and so may run out."""
        fuel = Balance.of(self.world, plant.fuel)
        is_scarce = fuel.carrier.period == "hour" and plant.fuel != ELECTRICITY
        return [fuel.spare * per_fuel] if is_scarce else []

    def _book(self, plant: HeatGridChp | HeatGridBoiler, heat: float, per_fuel: float) -> None:
        self.world.record(HEAT, plant.name, heat)
        self._draw(plant.fuel, -heat / per_fuel)  # which `use` puts back
        self.use(plant.fuel, heat / per_fuel, plant.name)

    def _shift(self, chp: float = 0.0, pump: float = 0.0, elsewhere: float = 0.0) -> None:
        """More heat from CHP and pump. What does not go elsewhere displaces the boiler."""
        self.chp_heat += chp
        self.pump_heat += pump
        self.boiler_heat -= chp + pump - elsewhere
        power = pump * self.pump_power_per_heat - chp * self.chp_power_per_heat
        self._draw(ELECTRICITY, power)
        self._draw(self.boiler.fuel, (elsewhere - chp - pump) / self.boiler.efficiency)
        if self.chp:
            self._draw(self.chp.fuel, chp / self.chp.efficiency_thermal)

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
        heat = clamp(heat, self.chp_heat, *self._heat_at_hand(self.boiler, self.boiler.efficiency))
        self._shift(chp=-heat)
        return heat

    @property
    def pump_room(self) -> float:
        """GW of heat that the pump can still give, to where it is of use."""
        taken = self.boiler_heat + self.tank.room(self.supply_temperature)
        return maximum(minimum(self.pump_rating - self.pump_heat, taken), 0.0)

    @action
    def raise_pump(self, heat: float) -> float:
        """Pump up to this many GW of heat more, in place of the boiler, then into the store."""
        heat = clamp(heat, self.pump_room)
        stored = maximum(heat - self.boiler_heat, 0.0)
        self.tank.put(stored, self.supply_temperature)
        self._shift(pump=heat, elsewhere=stored)
        return heat

    @action
    def raise_chp(self, heat: float) -> float:
        """Up to this many GW of CHP heat more: for the boiler, into the store, then cooled away."""
        at_hand = self._heat_at_hand(self.chp, self.chp.efficiency_thermal) if self.chp else []
        heat = clamp(heat, self.chp_rating - self.chp_heat, *at_hand)
        unneeded = maximum(heat - self.boiler_heat, 0.0)
        stored = minimum(unneeded, self.tank.room())
        self.tank.put(stored)
        self.cooled += unneeded - stored
        self._shift(chp=heat, elsewhere=unneeded)
        return heat

    def end_hour(self) -> None:
        record, chp, pump, boiler = self.world.record, self.chp, self.pump, self.boiler
        self._book(boiler, self.boiler_heat, boiler.efficiency)
        if chp:
            self._book(chp, self.chp_heat, chp.efficiency_thermal)
            record(ELECTRICITY, chp.name, self.chp_heat * self.chp_power_per_heat)
        if chp or self.sources:
            record(HEAT, "heat_grid_cooling", -self.cooled)
        if pump:
            record(HEAT, pump.name, self.pump_heat)
            record(ELECTRICITY, pump.name, -self.pump_heat * self.pump_power_per_heat)
        self.tank.end_hour()

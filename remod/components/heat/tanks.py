"""Hot water stores, and the solar collectors and heating rods that feed them."""

import math
from collections.abc import Mapping

from remod.components.framework.base import Component, Spec, action
from remod.components.framework.constants import ELECTRICITY, HEAT, LITRES_PER_M3, W_PER_KW
from remod.components.framework.declarations import constant, efficiency, link, parameter, state
from remod.components.framework.technology import Linear, Technology
from remod.components.framework.world import Part
from remod.tracing.functions import clamp, is_zero, maximum, minimum, ratio

WATER_KWH_PER_M3_K = 1.163
COLLECTOR_KW_PER_M2 = 0.7
# Collectors with no tank work at this temperature, in degC.
BARE_TEMPERATURE = 50.0
ROD = "heating_rod"


class SolarCollector(Technology):
    """Solar thermal collectors, rated at 0.7 kW per m2.

        heat = area * max(c0 * G - c1 * (T_tank - T_air), 0)

    In W, with the area in m2, the irradiance G in W/m2, temperatures in degC, the optical
    efficiency c0 and the heat loss coefficient c1 in W/m2K. Eq. 3.24.
    """

    kind = "solar_collector"
    unit, price_unit, price_scale = "GW_th", "EUR/m2", 1 / COLLECTOR_KW_PER_M2

    optical_efficiency: float = parameter(
        "%", "Light that becomes heat, before losses.", 80, low=1.5
    )
    heat_loss_coefficient: float = parameter("W/m2K", "Loss per K of the tank above the air.", 3)

    def heat_per_gw(self, temperature: float) -> float:
        gain = self.optical_efficiency * self.series("collector_irradiance")
        above_air = temperature - self.series("air_temperature")
        loss = self.heat_loss_coefficient / W_PER_KW * above_air
        return maximum(gain - loss, 0.0) / COLLECTOR_KW_PER_M2


class HotWaterStore(Technology):
    """Well-mixed tanks, empty at `max_temperature` less `temperature_spread`.

        loss = C * (T - T_ambient) / tau,  tau = 3/8 * (V / (3 pi))^(1/3) * c / U

    In kW, with one tank's volume V in m3, water's c = 1.163 kWh/m3K, C = c * V, temperatures in
    degC, the wall's U in kW/m2K, and so tau in hours. Eq. 3.25 to 3.27.
    """

    kind = "hot_water_store"

    max_temperature: float = parameter("degC", "When full.", 95)
    temperature_spread: float = parameter("K", "Between empty and full.", 45, low=1)
    tank_volume: float = constant("m3", "Of one tank.", low=0.01)
    u_value: float = parameter("W/m2K", "Of its wall.")
    ambient_temperature: float = parameter("degC", "Around it.", 15, low=-50)

    def energy(self) -> float:
        """GWh between empty and full."""
        raise NotImplementedError

    def loss_rate(self) -> float:
        """1 / tau."""
        depth = 3 / 8 * math.pow(self.tank_volume / (3 * math.pi), 1 / 3)
        return self.u_value / (W_PER_KW * depth * WATER_KWH_PER_M3_K)


class BuildingStore(HotWaterStore):
    """Tanks in buildings, shared out among the circuits that name them by their buildings."""

    kind = "building_store"
    unit, price_unit, price_scale = "1e9 l", "EUR/l", LITRES_PER_M3

    efficiency_panel: float = parameter("%", "Of discharging into panels.", low=1.5)
    efficiency_radiator: float = parameter("%", "Of discharging into radiators.", low=1.5)

    def energy(self) -> float:
        return self.stock * WATER_KWH_PER_M3_K * self.temperature_spread


class HeatGridStore(HotWaterStore):
    """Large tanks or pits in heat grids."""

    kind = "heat_grid_store"
    unit, price_unit = "GWh_th", "EUR/m3"

    efficiency: float = efficiency("Of discharging.")
    grid: Component | None = link("heat_grid", "For a store besides that grid's own.", None)

    @classmethod
    def size(cls, spec: Spec, specs: Mapping[str, Spec]) -> Linear:
        return {None: 1 / (WATER_KWH_PER_M3_K * spec["temperature_spread"])}

    def energy(self) -> float:
        return self.stock


class Tank(Part):
    """The store and the collectors of one group of heating systems. Either may be absent.

        level' = level - loss + put - taken / efficiency
        T      = T_empty + spread * level / capacity

    Level and capacity are in GWh, flows in GW, and temperatures in degC. What it cannot take or
    give falls to the `next` store.
    """

    level: float = state()
    next: "Tank | None" = None

    def begin_year(
        self,
        store: HotWaterStore | None,
        store_share: float,
        efficiency: float,
        collector: SolarCollector | None,
        solar_share: float,
    ) -> None:
        self.store, self.efficiency, self.collector = store, efficiency, collector
        self.solar_capacity = collector.stock * solar_share if collector else 0.0
        self.capacity, self.empty_temperature, self.spread = 0.0, BARE_TEMPERATURE, 1.0
        if store:
            self.capacity, self.spread = store.energy() * store_share, store.temperature_spread
            self.empty_temperature = store.max_temperature - self.spread
            carried = self.capacity * self.world.settings["storage_carry_over"]
            self.level = self.fit_level(store.name, self.level, carried)
            self.loss_rate = store.loss_rate()
            warmth = maximum(self.empty_temperature - store.ambient_temperature, 0.0)
            self.base_loss = self.loss_rate * self.capacity * warmth / self.spread
        self.kelvin_per_gwh = ratio(self.spread, maximum(self.capacity, 1e-6))

    @property
    def temperature(self) -> float:
        return self.empty_temperature + self.level * self.kelvin_per_gwh

    def _own_room(self, temperature: float | None) -> float:
        share = 1.0
        if temperature is not None:
            share = clamp((temperature - self.empty_temperature) / self.spread, 1.0)
        return 0.0 if is_zero(self.capacity) else maximum(self.capacity * share - self.level, 0.0)

    def room(self, temperature: float | None = None) -> float:
        """GWh that fit in, for a source that reaches a given temperature."""
        return self._own_room(temperature) + (self.next.room(temperature) if self.next else 0.0)

    @property
    def available(self) -> float:
        """GW of heat that it can give."""
        own = self.level * self.efficiency if self.store else 0.0
        return own + (self.next.available if self.next else 0.0)

    def begin_hour(self, demand: float) -> float:
        """Lose heat and collect sun. Returns the demand that the sun does not meet directly."""
        if self.next:
            self.next.begin_hour(0.0)
        if self.store:
            kept = maximum(self.level * (1 - self.loss_rate) - self.base_loss, 0.0)
            self.store.tally("standing_loss_gwh", self.level - kept)
            self.level = kept
        if not self.collector:
            return demand
        solar = self.solar_capacity * self.collector.heat_per_gw(self.temperature)
        direct = minimum(solar, demand)
        stored = minimum(solar - direct, self.room())
        self.put(stored)
        self.world.record(HEAT, self.collector.name, direct + stored)
        return demand - direct

    def put(self, heat: float, temperature: float | None = None) -> None:
        if self.next:
            own = minimum(heat, self._own_room(temperature))
            self.next.put(heat - own, temperature)
            heat = own
        if self.store:
            self.level += heat
            self.world.record(HEAT, self.store.name, -heat)
            self.store.tally("charged_gwh", heat)

    def take(self, heat: float) -> None:
        if self.next:
            own = minimum(heat, self.level * self.efficiency)
            self.next.take(heat - own)
            heat = own
        if self.store:
            self.level = maximum(self.level - heat / self.efficiency, 0.0)
            self.world.record(HEAT, self.store.name, heat)
            self.store.tally("discharged_gwh", heat)

    def end_hour(self) -> None:
        if self.store:
            self.store.show_level(self.level)
        if self.next:
            self.next.end_hour()


class HeatingRods(Technology):
    """The rods with which surplus heats tanks."""

    kind = "heating_rods"


class Heating(Component):
    """Heat supply with a tank and a rod. Its generators meet the demand unless a rule steps in."""

    kind = "heating"

    rod_efficiency: float = parameter("%", "Heat per electricity.", 98, low=1.5)
    rods: HeatingRods | None = link("heating_rods", "By default free, up to the design load.", None)
    rod_rating: float
    rod_spare: float
    rod_is_controlled: float

    def assemble(self, spec: Spec) -> None:
        self.tank = Tank(self.world, f"{self.name}.tank")
        self.tanks = [self.tank]

    @property
    def rod_room(self) -> float:
        """GW of electricity that the rod can still take in this hour."""
        return clamp(self.tank.room() / self.rod_efficiency, self.rod_spare)

    @action
    def run_rod(self, power: float) -> float:
        """Heat the tank with up to this many GW of electricity; returns how many."""
        power = clamp(power, self.rod_room)
        self.rod_spare -= power
        self.tank.put(power * self.rod_efficiency)
        self.world.record(HEAT, ROD, power * self.rod_efficiency)
        self.use(ELECTRICITY, power, ROD)
        return power

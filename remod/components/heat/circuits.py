"""Groups of heating systems in buildings that share tanks and collectors (thesis section 4.4)."""

from collections.abc import Iterator, Mapping

from remod.components.framework.balance import Balance
from remod.components.framework.base import Spec, action
from remod.components.framework.constants import ELECTRICITY, ROUNDING_GW
from remod.components.framework.declarations import link, parameter, text
from remod.components.heat.heat_generators import EXPECTED_AIR_TEMPERATURE, HeatGenerator, Inputs
from remod.components.heat.tanks import BuildingStore, Heating, SolarCollector
from remod.tracing.functions import clamp, is_zero, maximum, minimum, ratio

# Groups of table 4.1: the strategy of the generator, and of the rod.
STRATEGIES = {
    "heat_pump": ("heat_pump", "heat_pump_rod"),
    "chp": ("chp", "chp_rod"),
    "fuel": (None, "fuel_rod"),
    "hybrid": (None, "hybrid_rod"),
}


class HeatingCircuit(Heating):
    """Its generators share the work by their buildings.

    In each hour `main` is the heat from the generators, `peak` that from their rods or peak
    boilers, and `charging` what the generators put into the tank.
    """

    kind = "heating_circuit"

    group: str = text("How it answers the residual load (table 4.1).", choices=tuple(STRATEGIES))
    transfer: str = text("How rooms are heated.", choices=("panel", "radiator"))
    supply_temperature: float = parameter("degC", "For space heat.")
    rated_share: float = parameter("%", "Generators' rating over the design load.", 100, high=200)
    max_charge_temperature: float = parameter("degC", "What the generators reach in the tank.", 95)
    store: BuildingStore | None = link("building_store", "Its tanks.", None)
    collector: SolarCollector | None = link("solar_collector", "Its solar collectors.", None)

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        sectors = {s["sector"] for s in specs.values() if s.get("circuit") == spec.name}
        if len(sectors) > 1:
            yield f"serves the building stocks {', '.join(sorted(sectors))}; one would do"

    def _generators(self) -> list[HeatGenerator]:
        return [g for g in self.world.all(HeatGenerator) if g.circuit is self]

    def _share_of(self, equipment: str) -> float:
        """Its part of the tanks, collectors or rods that several circuits name."""
        shared = getattr(self, equipment)
        generators = self.world.all(HeatGenerator)
        users = sum(g.buildings for g in generators if getattr(g.circuit, equipment) is shared)
        return ratio(self.buildings, users)

    def begin_year(self) -> None:
        generators, is_power_led = self._generators(), self.world.settings["is_power_led"]
        self.buildings = sum(generator.buildings for generator in generators)
        self.shares = [(g, ratio(g.buildings, self.buildings)) for g in generators]
        self.sector = generators[0].sector if generators else None
        self.design_load = self.buildings * self.sector.design_load if self.sector else 0.0
        self.rating = self.design_load * self.rated_share
        self.rod_rating = (
            self.rods.stock * self._share_of("rods") if self.rods else self.design_load
        )
        strategy, rod_strategy = STRATEGIES[self.group]
        self.is_controlled = is_power_led[strategy] if strategy else 0.0
        self.rod_is_controlled = is_power_led[rod_strategy]
        self.tank.begin_year(
            self.store,
            self._share_of("store"),
            getattr(self.store, f"efficiency_{self.transfer}", 1.0),
            self.collector,
            self._share_of("collector"),
        )
        self.peak_inputs = [generator.peak_inputs() for generator in generators]
        expected = self._inputs(self.supply_temperature, EXPECTED_AIR_TEMPERATURE)
        self.expected_power_per_heat = self._mean(expected)

    def _inputs(self, sink: float, air: float) -> list[Inputs]:
        return [generator.inputs(sink, air) for generator, _ in self.shares]

    def _mean(self, inputs: list[Inputs], carrier: str = ELECTRICITY) -> float:
        pairs = zip(self.shares, inputs, strict=True)
        return sum(share * used.get(carrier, 0.0) for (_, share), used in pairs)

    def _expected_power(self) -> float:
        if not self.sector or is_zero(self.expected_power_per_heat):
            return 0.0
        load = self.buildings * self.sector.load()
        return self.expected_power_per_heat * (
            minimum(load, self.rating) if self.group == "chp" else load
        )

    def expected_load(self) -> float:
        return 0.0 if self.group == "chp" else self._expected_power()

    def expected_generation(self) -> float:
        return -self._expected_power() if self.group == "chp" else 0.0

    def sink_temperature(self) -> float:
        """In degC: the mean for space heat and hot water, weighted by this hour's demand."""
        sector, sink = self.sector, self.supply_temperature
        if sector:
            sink += sector.hot_water_share * (sector.hot_water_temperature - sink)
        return sink

    def begin_hour(self) -> None:
        air = self.series("air_temperature")
        need = self.tank.begin_hour(self.buildings * self.sector.heat if self.sector else 0.0)
        self.direct_inputs = self._inputs(self.sink_temperature(), air)
        self.charge_inputs = self._inputs(self.tank.temperature, air)
        # Electricity per heat: positive for heat pumps, negative for CHP.
        self.power_per_heat = self._mean(self.direct_inputs)
        self.charge_power_per_heat = self._mean(self.charge_inputs)
        self.main = self.peak = self.charging = 0.0
        self.rod_spare = self.rod_rating
        main = need if self.group == "fuel" else minimum(need, self.rating)
        self._shift(main, need - main)

    def _shift(self, main: float, peak: float) -> None:
        self.main += main
        self.peak += peak
        self._draw(main, self.direct_inputs)
        self._draw(peak, self.peak_inputs)

    def _draw(self, heat: float, inputs: list[Inputs]) -> None:
        for balance in self._hourly_balances(inputs):
            balance.open_demand += heat * self._mean(inputs, balance.carrier.name)

    def _hourly_balances(self, inputs: list[Inputs]) -> list[Balance]:
        balances = (Balance.of(self.world, name) for name in sorted(set().union(*inputs)))
        return [balance for balance in balances if balance.carrier.period == "hour"]

    @action
    def discharge(self, heat: float) -> float:
        """Meet up to this many GW of heat from the tank, peak heat first; returns how many."""
        heat = clamp(heat, self.tank.available, self.main + self.peak)
        from_peak = 0.0 if is_zero(self.peak) else minimum(heat, self.peak)
        self.tank.take(heat)
        self._shift(from_peak - heat, -from_peak)
        return heat

    @action
    def switch_to_peak(self, heat: float) -> float:
        """Move up to this many GW of heat from the generators to their rods or boilers."""
        heat = clamp(heat, self.main)
        self._shift(-heat, heat)
        return heat

    @action
    def charge(self, heat: float) -> float:
        """Have the generators put up to this many GW of heat into the tank; returns how many."""
        spare = self.rating - self.main - self.charging
        heat = clamp(heat, spare, self.tank.room(self.max_charge_temperature))
        for fuel in self._hourly_balances(self.charge_inputs):
            if (name := fuel.carrier.name) != ELECTRICITY:
                per_heat = self._mean(self.charge_inputs, name)
                heat = minimum(heat, ratio(fuel.spare + ROUNDING_GW, per_heat))
        self.charging += heat
        self.tank.put(heat)
        self._draw(heat, self.charge_inputs)
        return heat

    def end_hour(self) -> None:
        for position, (generator, share) in enumerate(self.shares):
            generator.book(share * self.main, self.direct_inputs[position])
            generator.book(share * self.charging, self.charge_inputs[position])
            generator.book(share * self.peak, self.peak_inputs[position])
            generator.tally("peak_heat_gwh", share * maximum(self.peak, 0.0))
        self.tank.end_hour()

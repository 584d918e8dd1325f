"""Cars and trucks (thesis section 4.3), with their chargers and filling stations."""

from collections.abc import Iterator, Mapping
from typing import Any

from remod.components.framework.base import Spec, action
from remod.components.framework.books import Book
from remod.components.framework.constants import ELECTRICITY
from remod.components.framework.declarations import efficiency, link, parameter, state, text
from remod.components.framework.technology import Member, Sector, Technology
from remod.profiles import HOURS_PER_YEAR
from remod.tracing.functions import clamp, is_zero, maximum, minimum

# kt of CO2 equivalent per GWh of gas at a slip of 1 mg/m3: 10 kWh/m3, warming potential 25.
_SLIP_TO_KT_PER_GWH = 25 * 1e5 * 1e-12
_MILLIONS_AT_1_KEUR = 1000.0  # what a million units cost
_ENGINE_EFFICIENCIES = ("efficiency", "efficiency_engine", "efficiency_fuel_cell")


class Station(Technology):
    """Chargers or filling stations that follow a fleet, and stay for their own life."""

    kind = "station"
    unit, price_unit, price_scale = "1e6 stations", "kEUR/station", _MILLIONS_AT_1_KEUR
    follow_parameter = "stations_per_vehicle"

    stations_per_vehicle: float = parameter("stations/vehicle", "Needed per vehicle.")


class Wallbox(Station):
    """A charger of one's own."""

    kind = "wallbox"
    price_unit, price_scale = "EUR/vehicle", 1.0

    efficiency: float = parameter("%", "Of charging.", low=1.5)


class RoadTraffic(Sector):
    """All cars, or all trucks."""

    kind = "road_traffic"

    count: float = parameter("1e6 vehicles", "Size of the fleet.")
    traction_energy: float = parameter("kWh/a", "At the wheels, per vehicle.")
    driving: str = text("Which driving profiles it follows.", choices=("car", "truck"))
    charging_power: float = parameter("kW_el", "Per vehicle, for controlled charging.")
    charger: Wallbox | None = link("wallbox", "Gives the efficiency of charging, else 100 %.", None)
    min_charge: float = parameter("%", "Below this, vehicles must charge (eq. 4.23).", 30)

    @classmethod
    def required_stock(cls, spec: Any) -> Any:
        return spec["count"]

    def profile(self, name: str) -> float:
        return self.series(f"{self.driving}_{name}")

    def coming(self, name: str, hours: int) -> list[float]:
        """A driving profile over the next hours, from the next one on."""
        ahead = self.world.clock.ahead
        return [ahead(lambda: self.profile(name), hour) for hour in range(1, hours + 1)]


class Vehicle(Member):
    """A fleet with an engine or fuel cell. Fuel is drawn evenly over the year.

        fuel = vehicles * traction_energy / 8760 * (1 - battery_mileage_share) / efficiency

    In GW, with vehicles in millions and the traction energy in kWh a year. Eq. 4.17.
    """

    kind = "vehicle"
    unit, price_unit, price_scale = "1e6 vehicles", "kEUR/vehicle", _MILLIONS_AT_1_KEUR

    sector: RoadTraffic = link("road_traffic", "Cars or trucks.")
    fuel: str | None = text("What it fills up with.", None)
    efficiency_engine: float | None = efficiency("Tank to wheel, of a hybrid's engine.", None)
    efficiency_fuel_cell: float | None = efficiency("Tank to wheel, of a hybrid's cell.", None)
    efficiency: float | None = efficiency("Tank to wheel.", None)
    methane_slip: float = parameter("mg_ch4/m3", "Unburnt methane, counted as CO2.", 0)
    battery_mileage_share = 0.0

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        yield from super().faults(spec, specs)
        given = [name for name in _ENGINE_EFFICIENCIES if spec[name] is not None]
        if len(given) != (spec["fuel"] is not None):
            yield (
                f"has {' and '.join(given) or 'no efficiency for its fuel'}; a vehicle with a "
                f"`fuel` needs one of {', '.join(_ENGINE_EFFICIENCIES)}, and one without needs none"
            )
        if spec["fuel"] is None and not (spec["battery_mileage_share"] == 1).all():
            yield "has no `fuel`, yet does not drive on a battery alone"

    def begin_year(self) -> None:
        self.vehicles = self.sector.weight(self)
        self.traction = self.vehicles * self.sector.traction_energy / HOURS_PER_YEAR

    def begin_hour(self) -> None:
        if self.fuel:
            given = (getattr(self, name) for name in _ENGINE_EFFICIENCIES)
            tank_to_wheel = next(value for value in given if value is not None)
            fuel = self.traction * (1 - self.battery_mileage_share) / tank_to_wheel
            self.use(self.fuel, fuel)
            slip = fuel * self.methane_slip * _SLIP_TO_KT_PER_GWH
            self.world.add(Book.CO2, "methane_slip", self.name, slip)


class ElectricVehicle(Vehicle):
    """A battery or plug-in hybrid fleet.

    Uncontrolled vehicles charge on arrival. For the controlled share, `gap` is the GWh missing
    from full batteries:

        gap' = gap + driving + fed back - charging efficiency * charged
        gap <= usable * plugged,  and to feed back  gap <= v2g_energy * plugged

    Flows are in GW, and `plugged` is a share. `usable` is the GWh above the least charge, and
    `v2g_energy` those that may feed the grid. After eq. 4.22 to 4.35.
    """

    kind = "electric_vehicle"

    efficiency_battery: float = parameter("%", "Battery to wheel.", low=1.5, by_vintage=True)
    battery_capacity: float = parameter("kWh_el", "Per vehicle.", by_vintage=True)
    battery_mileage_share: float = parameter("%", "Share driven on the battery.", 100)
    gap: float = state()

    def begin_year(self) -> None:
        super().begin_year()
        settings, sector = self.world.settings, self.sector
        self.controlled_share = settings["controlled_charging_share"]
        self.charging_efficiency = sector.charger.efficiency if sector.charger else 1.0
        self.mean_driving = self.traction * self.battery_mileage_share / self.efficiency_battery
        batteries = self.vehicles * self.battery_capacity
        # Each for a fleet that is all plugged in.
        depth = minimum(settings["v2g_depth"], 1 - sector.min_charge)
        feeding = 1.0 if settings["v2g_on_whole_fleet"] else self.controlled_share
        self.max_power = feeding * self.vehicles * sector.charging_power
        self.v2g_energy = feeding * batteries * depth
        self.usable = batteries * (
            self.controlled_share * (1 - sector.min_charge)
            + (feeding - self.controlled_share) * depth
        )

    def expected_load(self) -> float:
        return self.mean_driving / self.charging_efficiency * self.sector.profile("charging")

    def begin_hour(self) -> None:
        super().begin_hour()
        self.use(ELECTRICITY, self.expected_load() * (1 - self.controlled_share))
        self.tally("charged_gwh", self.expected_load() * (1 - self.controlled_share))
        self.tally("driving_gwh", self.mean_driving * self.sector.profile("energy"))
        self.plugged = self.sector.profile("plugged")
        self.charge_room = self.discharge_room = self.max_power * self.plugged
        self.gap += self.controlled_share * self.mean_driving * self.sector.profile("energy")
        # What must be charged is, at fast chargers if need be.
        must = maximum(self.gap - self.usable * self.plugged, 0.0) / self.charging_efficiency
        self.tally("must_charge_gwh", must)
        self._charge(must)

    def _charge(self, power: float) -> None:
        self.gap -= power * self.charging_efficiency
        self.charge_room -= power
        self.use(ELECTRICITY, power)
        self.tally("charged_gwh", power)

    @property
    def room(self) -> float:
        """GW that the controlled vehicles can still take in this hour."""
        return clamp(self.gap / self.charging_efficiency, self.charge_room)

    @property
    def available(self) -> float:
        """GW that they can still feed back."""
        if is_zero(self.v2g_energy):
            return 0.0
        return clamp(self.v2g_energy * self.plugged - self.gap, self.discharge_room)

    @action
    def charge(self, power: float) -> float:
        """Charge the controlled vehicles with up to this many GW; returns how many."""
        power = clamp(power, self.room)
        self._charge(power)
        return power

    @action
    def discharge(self, power: float) -> float:
        """Feed up to this many GW back; returns how many."""
        power = clamp(power, self.available)
        self.gap += power
        self.discharge_room -= power
        self.supply(ELECTRICITY, power)
        self.tally("discharged_gwh", power)
        return power

    def end_hour(self) -> None:
        if not is_zero(self.usable):
            self.world.add(Book.HOURLY, "charge_gap", self.name, self.gap)

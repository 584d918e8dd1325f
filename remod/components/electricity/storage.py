"""Stores of electricity."""

from remod.components.framework.base import action
from remod.components.framework.constants import ELECTRICITY
from remod.components.framework.declarations import OMITTED, efficiency, link, parameter, state
from remod.components.framework.technology import Technology
from remod.tracing.functions import clamp, maximum, minimum


class StoragePower(Technology):
    """The charging and discharging power of a store, where that is sized apart from its energy."""

    kind = "storage_power"


class Storage(Technology):
    """A battery or any other store whose stock is its energy.

        level' = level + efficiency * charged - discharged / efficiency_discharge

    The level is in GWh, from 0 to the capacity. The GW charged and discharged in the hour are each
    at most `max_power`. After eq. 4.45 to 4.47.
    """

    kind = "storage"
    unit, price_unit = "GWh_el", "EUR/kWh_el"

    efficiency: float = efficiency("Of charging.")
    efficiency_discharge: float = parameter("%", "Of discharging.", 100, low=1.5)
    c_rate: float = parameter("1/h", "Power per energy, unless `power` is named.", 1)
    power: StoragePower | None = link("storage_power", "Its separately sized power.", None)
    serves: Technology | None = link("electrolysis", "Makes it their own battery.", None)
    variable_cost: float = parameter("EUR/MWh", "Per MWh charged or discharged.", 0)
    level: float = state()

    def rating(self) -> tuple[float, float]:
        """GWh and GW."""
        return self.stock, self.power.stock if self.power else self.stock * self.c_rate

    def begin_year(self) -> None:
        self.capacity, self.max_power = self.rating()
        carried = self.capacity * self.world.settings["storage_carry_over"]
        self.level = self.fit_level(self.name, self.level, carried)

    def begin_hour(self) -> None:
        self.charged = self.discharged = 0.0

    @property
    def room(self) -> float:
        """GW that it can still take in this hour."""
        empty = (self.capacity - self.level) / self.efficiency
        return maximum(minimum(self.max_power - self.charged, empty), 0.0)

    @property
    def available(self) -> float:
        """GW that it can still give in this hour."""
        stored = self.level * self.efficiency_discharge
        return maximum(minimum(self.max_power - self.discharged, stored), 0.0)

    @action
    def charge(self, power: float) -> float:
        """Take up to this many GW; returns how many."""
        power = clamp(power, self.room)
        self.charged += power
        self.level += power * self.efficiency
        self.use(ELECTRICITY, power)
        return power

    @action
    def discharge(self, power: float) -> float:
        """Give up to this many GW; returns how many."""
        power = clamp(power, self.available)
        self.discharged += power
        self.level -= power / self.efficiency_discharge
        self.supply(ELECTRICITY, power)
        return power

    def end_hour(self) -> None:
        self.level = clamp(self.level, self.capacity)
        self.spend(self.charged + self.discharged, self.variable_cost)
        self.tally("charged_gwh", self.charged)
        self.tally("discharged_gwh", self.discharged)
        self.show_level(self.level)


class PumpedStorage(Storage):
    """A store whose power and energy are both given."""

    kind = "pumped_storage"
    unit, price_unit, stock_parameter = "GW_el", "EUR/kW_el", "charge_power"

    c_rate = power = installed_capacity = OMITTED
    charge_power: float = parameter("GW_el", "Power of charging and discharging.")
    storage_capacity: float = parameter("GWh_el", "Energy when full.")

    def rating(self) -> tuple[float, float]:
        return self.storage_capacity, self.stock

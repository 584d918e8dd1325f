"""What a rule sees."""

import operator

import numpy as np

from remod.components.electricity.plants import BackupPlant, ThermalPlant
from remod.components.framework.balance import Balance, Carrier
from remod.components.framework.constants import ELECTRICITY, HYDROGEN
from remod.components.framework.world import World
from remod.operation.forecast import Forecast
from remod.operation.lookup import Lookup
from remod.scenario.loading import Scenario
from remod.scenario.values import interpolate
from remod.tracing.functions import maximum

HOUR = "hour_of_year"


class System(Lookup):
    """The energy system in one hour. Power is in GW and energy in GWh."""

    __slots__ = ("_merit_order", "forecast", "hydrogen")

    def __init__(self, world: World, forecast: Forecast, scenario: Scenario) -> None:
        super().__init__(world)
        self._merit_order = _by_co2_per_kwh(scenario)
        self.forecast: Forecast = self._views.of(forecast)
        self.hydrogen: Balance = self._views.of(Balance.of(world, HYDROGEN))

    def open_demand(self, carrier: Carrier | str) -> float:
        """Use less supply of a carrier, after all that has acted so far in this hour."""
        return Balance.of(self._world, carrier).open_demand

    @property
    def residual(self) -> float:
        """The open demand for electricity: load less generation (eq. 3.18)."""
        return self.open_demand(ELECTRICITY)

    @property
    def deficit(self) -> float:
        """The residual load where it is positive, else 0."""
        return maximum(self.residual, 0.0)

    @property
    def surplus(self) -> float:
        """Its size where it is negative, else 0."""
        return maximum(-self.residual, 0.0)

    @property
    def year(self) -> float:
        return self._world.settings["year"]

    @property
    def hour(self) -> float:
        """Hours since the year began, in UTC; `system.hour % 24` is the hour of the day."""
        return self.series(HOUR)

    def series(self, name: str, ahead: int = 0) -> float:
        """A profile or weather column, now or some hours ahead, as far as the forecast sees."""
        if not 0 <= operator.index(ahead) <= self.forecast.hours:
            raise ValueError(f"can look 0 to {self.forecast.hours} hours ahead, not {ahead}")
        return self._world.clock.ahead(lambda: self._world.clock.series(name), ahead)

    def merit_order(self) -> list[ThermalPlant]:
        """Plants that burn a bought fuel, by rising CO2 per kWh, without the back-up."""
        return [self[name] for name in self._merit_order]


def _by_co2_per_kwh(scenario: Scenario) -> list[str]:
    fuels, intensity = scenario.settings.carriers, {}
    for name, spec in scenario.specs.items():
        is_listed = issubclass(spec.kind, ThermalPlant) and not issubclass(spec.kind, BackupPlant)
        if is_listed and spec.get("fuel") in fuels:
            emitted = interpolate(fuels[spec["fuel"]].emission_factor, scenario.stock_years)
            intensity[name] = np.mean(emitted / spec["efficiency"])
    return sorted(intensity, key=lambda name: intensity[name])

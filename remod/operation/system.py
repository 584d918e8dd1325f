"""What a rule sees."""

import operator
from collections.abc import Callable
from typing import Any, cast

from remod.components.corridors import Corridors
from remod.components.electricity.plants import ThermalPlant
from remod.components.framework.balance import Balance, Carrier
from remod.components.framework.constants import ELECTRICITY, HYDROGEN
from remod.components.framework.world import World
from remod.operation.forecast import Forecast
from remod.operation.lookup import Lookup
from remod.operation.merit import Overlap, by_co2_per_kwh, overlaps
from remod.profiles import HOUR_OF_WEEK
from remod.scenario.loading import Scenario
from remod.tracing.functions import maximum
from remod.tracing.graph import Symbol

HOUR = "hour_of_year"
MOST_HOURS_BACK = 336


def _whole(value: Any) -> int:
    """So that it can be an index."""
    return cast(int, value) if isinstance(value, Symbol) else int(value)


class System(Lookup):
    """The energy system in one hour. Power is in GW and energy in GWh."""

    __slots__ = ("_merit_order", "_overlaps", "forecast", "hydrogen")

    def __init__(
        self,
        world: World,
        forecast: Forecast,
        scenario: Scenario,
        this_year: Callable[[Any], float],
    ) -> None:
        super().__init__(world)
        self._merit_order = by_co2_per_kwh(scenario)
        self._overlaps = overlaps(scenario, this_year)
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
    def exchanged(self) -> list[str]:
        """The carriers that have corridors."""
        return [*Corridors.of(self._world)]

    def reach(self, carrier: Carrier | str) -> float:
        """GW of this region's corridors for a carrier."""
        corridors = Corridors.of(self._world).get(str(carrier))
        return corridors.reach if corridors else 0.0

    def exchange(self, carrier: Carrier | str, spare: float = 0.0, room: float = 0.0) -> None:
        """When this rule ends, the regions that call it even out a carrier as far as they can.

        Each counts as having `spare` GW more supply and `room` GW more demand than it has so far.
        """
        Balance.of(self._world, carrier)
        if corridors := Corridors.of(self._world).get(str(carrier)):
            corridors.offer(spare - room)

    @property
    def year(self) -> float:
        return self._world.settings["year"]

    @property
    def hour(self) -> int:
        """Hours since the year began, in UTC."""
        return _whole(self.series(HOUR))

    @property
    def hour_of_week(self) -> int:
        """By the local clock of the weather year, from 0 on Monday at midnight to 167."""
        return _whole(self.series(HOUR_OF_WEEK))

    @property
    def hour_of_day(self) -> int:
        """By the same clock, from 0 to 23."""
        return self.hour_of_week % 24

    def series(self, name: str, ahead: int = 0) -> float:
        """A profile or weather column, as far ahead as the forecast sees; backwards if negative."""
        clock = self._world.clock
        if not -MOST_HOURS_BACK <= operator.index(ahead) <= self.forecast.hours:
            reach = f"{MOST_HOURS_BACK} hours back and {self.forecast.hours} ahead"
            raise ValueError(f"can look {reach}, not {ahead}")
        return clock.ahead(lambda: clock.series(name, max(-ahead, 0)), max(ahead, 0))

    def merit_order(self) -> list[ThermalPlant]:
        """Plants that burn a bought fuel, by rising CO2 per kWh, without the back-up."""
        return [self[name] for name in self._merit_order]

    def cheaper_than(self, name: str) -> dict[str, Overlap]:
        """For a plant or interconnector, how much of each rival costs less in this year.

        There are none without `operation.dispatch_co2_price`.
        """
        return dict(self._overlaps.get(name, {}))

"""The expected residual load (thesis section 4.1)."""

import operator
from collections.abc import Callable
from functools import cache

from remod.components.corridors import Corridors
from remod.components.electricity.plants import BackupPlant, ThermalPlant
from remod.components.framework.balance import Balance
from remod.components.framework.base import Component
from remod.components.framework.constants import ELECTRICITY
from remod.components.framework.declarations import state
from remod.components.framework.world import Part, World
from remod.components.fuels.converters import Converter
from remod.tracing.functions import maximum, minimum, where

# GW that weigh by a region's share, so that one with no plants still expects the right sign.
_LEAST_GW = 1e-3


class Forecast(Part):
    """Residual load in GW as profiles foretell it: no store acts, and each COP is its mean.

    `hours` is how far it sees; `long_deficit` and `long_surplus` hold throughout a period of at
    least `operation.long_period_hours`. As far as its corridors reach, a region expects a part of
    the national deficit by its fuelled plants, and of the surplus by its converters.
    """

    in_deficit: float = state()
    in_surplus: float = state()

    def __init__(self, world: World, share: float = 1.0) -> None:
        super().__init__(world, "forecast")
        self._share = share
        self.hours = world.settings["forecast_hours"]
        self._own = self._by_hour = cache(self._load_less_generation)
        if ELECTRICITY in world.corridors:
            self._by_hour, self._part = cache(self._after_exchange), cache(self._part_of_all)

    def _load_less_generation(self, hour: int) -> float:
        """Expected load * safety factor - expected generation, in GW. Eq. 4.2 and 4.3."""
        call, components = self.world.clock.call, self.world.all(Component)
        load: float = sum(call(c.expected_load) for c in components)
        generation: float = sum(call(c.expected_generation) for c in components)
        return load * self.world.settings["safety_factor"] - generation

    def _weight(self, kind: type[ThermalPlant | Converter]) -> float:
        plants = (plant for plant in self.world.all(kind) if not isinstance(plant, BackupPlant))
        return sum(plant.capacity for plant in plants) + _LEAST_GW * self._share

    def _part_of_all(self, kind: type[ThermalPlant | Converter]) -> float:
        return self._weight(kind) / self.world.clock.pooled(lambda w: _forecast(w)._weight(kind))

    def _after_exchange(self, hour: int) -> float:
        own, reach = self._own(hour), Corridors.of(self.world)[ELECTRICITY].reach
        whole = self.world.clock.pooled(lambda world: _forecast(world)._own(hour))
        part = whole * where(whole > 0, self._part(ThermalPlant), self._part(Converter))
        return minimum(maximum(part, own - reach), own + reach)

    def _expected(self) -> float:
        return self._by_hour(self.world.clock.hour)

    def _forced(self) -> float:
        """Electrolysis that has to run now is expected to go on."""
        return Balance.of(self.world, ELECTRICITY).forced

    def residual(self, hours: int) -> float:
        """Expected some whole hours from now; 0 is this hour."""
        if not 0 <= operator.index(hours) <= self.hours:
            raise ValueError(
                f"the forecast reaches from 0 to {self.hours} hours, not {hours}; "
                "operation.forecast_hours sets it"
            )
        return self.world.clock.ahead(self._expected, hours) + self._forced()

    def _extreme(self, pick: Callable[..., float], start: int, hours: int) -> float:
        if start < 0 or hours < 1:
            raise ValueError("a window starts at hour 0 or later, and lasts at least one hour")
        ahead, start = self.world.clock.ahead, min(start, self.hours)
        offsets = range(min(hours, self.hours + 1 - start))
        extreme = ahead(lambda: pick(*(ahead(self._expected, h) for h in offsets)), start)
        return extreme + self._forced()

    def lowest(self, start: int, hours: int) -> float:
        """The least in a window of hours, as far as the forecast sees."""
        return self._extreme(minimum, start, hours)

    def highest(self, start: int, hours: int) -> float:
        """The most in a window of hours, as far as the forecast sees."""
        return self._extreme(maximum, start, hours)

    def begin_hour(self) -> None:
        hours, now = self.world.settings["long_period_hours"], self.residual(0)
        self.long_deficit = (now > 0) & ((self.in_deficit > 0) | (self.lowest(0, hours) > 0))
        self.long_surplus = (now < 0) & ((self.in_surplus > 0) | (self.highest(0, hours) < 0))
        self.in_deficit = where(self.long_deficit, 1.0, 0.0)
        self.in_surplus = where(self.long_surplus, 1.0, 0.0)


def _forecast(world: World) -> Forecast:
    return next(part for part in reversed(world.parts) if isinstance(part, Forecast))

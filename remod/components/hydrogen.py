"""Hydrogen: its hourly balance, its store, and the supply that needs no electricity."""

from collections.abc import Iterator, Mapping
from typing import Any

from remod.components.base import Part, Spec, action
from remod.components.declarations import efficiency, link, parameter, state
from remod.components.technology import Technology
from remod.components.world import HYDROGEN, METHANE
from remod.tracing.functions import clamp, maximum, minimum


class HydrogenStoragePower(Technology):
    """Compressors and wells of a hydrogen store."""

    kind = "hydrogen_storage_power"
    unit, price_unit = "GW_h2", "EUR/kW_h2"

    efficiency: float = efficiency("Of charging.")


class HydrogenStorage(Technology):
    """Takes what is left of the hour's hydrogen, and gives what is missing."""

    kind = "hydrogen_storage"
    unit, price_unit, price_scale = "TWh_h2", "EUR/kWh_h2", 1000.0

    power: Any = link("hydrogen_storage_power", "Its charging and discharging power.")
    reserve: float = parameter("TWh_h2", "Kept for peaks of the load; at most half the store.", 0)
    peak_from: float = parameter("GW", "Residual load up to which the reserve is refilled.", 0)
    level: float = state()

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        yield from super().faults(spec, specs)
        if spec["reserve"].any() and not spec["peak_from"].any():
            yield "its reserve needs peak_from, the residual load in GW up to which it is refilled"

    def begin_year(self) -> None:
        self.capacity = 1000 * self.stock
        carried = self.capacity * self.world.settings["hydrogen_carry_over"]
        self.level = self.opening_level = self.fit_level(self.name, self.level, carried)

    def begin_hour(self) -> None:
        self.available = minimum(self.power.stock, self.level)
        self.room = minimum(self.power.stock, (self.capacity - self.level) / self.power.efficiency)

    def settle(self) -> None:
        missing = self.world.open_demand(HYDROGEN)
        given, taken = clamp(missing, self.available), clamp(-missing, self.room)
        self.level = clamp(self.level + taken * self.power.efficiency - given, self.capacity)
        self.supply(HYDROGEN, given - taken)
        self.tally("charged_gwh", taken)
        self.tally("discharged_gwh", given)
        self.show_level(self.level)


class SteamReformer(Technology):
    """Hydrogen from methane, with a share that must run (eq. 4.49)."""

    kind = "steam_reformer"
    unit, price_unit = "GW_ch4", "EUR/kW_ch4"

    efficiency: float = efficiency("Hydrogen per methane.")
    must_run_share: float = parameter("%", "Share of the capacity that always runs.", 0)

    def begin_hour(self) -> None:
        self.available = self.stock * self.efficiency
        self.produce(self.available * self.must_run_share)

    @action
    def produce(self, hydrogen: float) -> float:
        """Make up to this many GW of hydrogen more; returns how many."""
        hydrogen = clamp(hydrogen, self.available)
        self.available -= hydrogen
        self.supply(HYDROGEN, hydrogen)
        self.use(METHANE, hydrogen / self.efficiency)
        return hydrogen


class HydrogenBalance(Part):
    """The hour's hydrogen as rules see it, in GW, with what the stores can give or take."""

    # Highest demand above what stores and all producers could give. It shows the search how far a
    # plan is from a shortage, which the shortage itself, being zero, cannot.
    tightest: float = state(-1e3, carried=False)
    # The same for the stores' energy alone, whose end the first shows only in its last hours.
    emptiest: float = state(-1e6, carried=False)

    def begin_year(self) -> None:
        self.stores = self.world.all(HydrogenStorage)

    def _beyond_stores(self) -> float:
        return self.world.open_demand(HYDROGEN) - sum(store.available for store in self.stores)

    def _blendable(self) -> float:
        share: float = self.world.settings["hydrogen_blend_share"]
        return share * self.world.read("use", METHANE)

    @property
    def missing(self) -> float:
        """Demand that the stores cannot cover."""
        return maximum(self._beyond_stores(), 0.0)

    @property
    def spare(self) -> float:
        """What could be burnt on top of the demand."""
        return maximum(-self._beyond_stores(), 0.0)

    @property
    def room(self) -> float:
        """Further production that demand, stores and the gas grid would take."""
        taken = self._blendable() + sum(store.room for store in self.stores)
        return maximum(self.world.open_demand(HYDROGEN) + taken, 0.0)

    def drawn_down(self) -> float:
        """After the last hour: GWh by which the stores end the year lower than they began it."""
        return sum(store.opening_level - store.level for store in self.stores)

    def before_rules(self, producers: float) -> None:
        self.tightest = maximum(self.tightest, 1.02 * self._beyond_stores() - producers)
        beyond_levels = self.world.open_demand(HYDROGEN) - sum(store.level for store in self.stores)
        self.emptiest = maximum(self.emptiest, 1.02 * beyond_levels - producers)

    def end_hour(self) -> None:
        world = self.world
        for store in self.stores:
            store.settle()
        missing = world.open_demand(HYDROGEN)
        left = maximum(-missing, 0.0)
        blended = clamp(left, self._blendable())
        world.record(HYDROGEN, "hydrogen_blending", -blended)
        world.record(METHANE, "hydrogen_blending", blended)
        world.record(HYDROGEN, "curtailment", blended - left)
        world.record(HYDROGEN, "unserved", maximum(missing, 0.0))

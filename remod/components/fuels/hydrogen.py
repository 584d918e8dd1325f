"""Hydrogen: its store, the supply that needs no electricity, and its surplus and shortage."""

from collections.abc import Iterator, Mapping

from remod.components.carbon import Flue
from remod.components.corridors import Corridors
from remod.components.framework.balance import Balance, Curtailed, Unserved
from remod.components.framework.base import Spec, action
from remod.components.framework.books import TIGHT, Book, Key
from remod.components.framework.constants import GWH_PER_TWH, HYDROGEN, METHANE
from remod.components.framework.declarations import efficiency, link, parameter, state
from remod.components.framework.technology import Technology
from remod.components.fuels.converters import Electrolyser
from remod.tracing.functions import clamp, maximum, minimum

BLENDING = "hydrogen_blending"
# The search keeps 2 % clear of a shortage, or half of its steps would end in one.
DEMAND_MARGIN = 1.02
# A GW of either is penalised like so many GWh beyond a limit.
TIGHTNESS_WEIGHT, EMPTINESS_WEIGHT = 500.0, 10.0


class HydrogenStoragePower(Technology):
    """Compressors and wells of a hydrogen store."""

    kind = "hydrogen_storage_power"
    unit, price_unit = "GW_h2", "EUR/kW_h2"

    efficiency: float = efficiency("Of charging.")


class HydrogenStorage(Technology):
    """Takes what is left of the hour's hydrogen, and gives what is missing.

        level' = level + efficiency * taken - given

    The level is in GWh. The GW taken and given are each at most the stock of its `power`.
    """

    kind = "hydrogen_storage"
    unit, price_unit, price_scale = "TWh_h2", "EUR/kWh_h2", GWH_PER_TWH

    power: HydrogenStoragePower = link("hydrogen_storage_power", "Its compressors and wells.")
    reserve: float = parameter("TWh_h2", "Kept for peaks of the load; at most half the store.", 0)
    peak_from: float = parameter("GW", "Residual load up to which the reserve is refilled.", 0)
    level: float = state(seasonal=True)

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        yield from super().faults(spec, specs)
        if spec["reserve"].any() and not spec["peak_from"].any():
            yield "its reserve needs peak_from, the residual load in GW up to which it is refilled"

    def begin_year(self) -> None:
        Balance.of(self.world, HYDROGEN).buffers.append(self)
        self.capacity = GWH_PER_TWH * self.stock
        carried = self.capacity * self.world.settings["hydrogen_carry_over"]
        self.level = self.opening_level = self.fit_level(self.name, self.level, carried)

    def begin_hour(self) -> None:
        self.available = minimum(self.power.stock, self.level)
        self.room = minimum(self.power.stock, (self.capacity - self.level) / self.power.efficiency)

    def settle(self) -> None:
        missing = self.open_demand(HYDROGEN)
        given, taken = clamp(missing, self.available), clamp(-missing, self.room)
        self.level = clamp(self.level + taken * self.power.efficiency - given, self.capacity)
        self.supply(HYDROGEN, given - taken)
        self.tally("charged_gwh", taken)
        self.tally("discharged_gwh", given)
        self.show_level(self.level)


class SteamReformer(Technology, Flue):
    """Hydrogen from methane, with a share that must run.

        hydrogen = methane * efficiency,  must_run_share * stock <= methane <= stock

    All in GW. Eq. 4.49.
    """

    kind = "steam_reformer"
    unit, price_unit = "GW_ch4", "EUR/kW_ch4"

    efficiency: float = efficiency("Hydrogen per methane.")
    must_run_share: float = parameter("%", "Share of the capacity that always runs.", 0)

    def flue_co2(self) -> float:
        return self.co2_in(METHANE, self.stock * self.must_run_share)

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


class Blended(Curtailed):
    """Surplus hydrogen goes into the gas grid, up to a share of the GW of gas used in the hour."""

    def room(self) -> float:
        if METHANE not in self.world.balances:
            return 0.0
        return self.world.settings["hydrogen_blend_share"] * Balance.of(self.world, METHANE).used

    def settle(self, amount: float) -> None:
        blended = clamp(amount, self.room())
        self.world.record(HYDROGEN, BLENDING, -blended)
        self.world.record(METHANE, BLENDING, blended)
        super().settle(amount - blended)


class Foreseen(Unserved):
    """Hydrogen that is short is unserved. Being zero, that cannot show the search how near a plan
    is to a shortage, so it also reports the year's highest

        1.02 * (demand - what the stores can give) - what all producers could make

    in GW: as `tightest`, and as `emptiest` for the stores' energy alone, whose end the first shows
    only in its last hours. With pipes, the first has 2 % of all use on top for their losses, and
    the yearly accounts set 98 % of their capacity against it.
    """

    tightest: float = state(-1e3, carried=False)
    emptiest: float = state(-1e6, carried=False)

    def before_rules(self) -> None:
        world, balance = self.world, self.balance
        made = sum(e.capacity * e.design_efficiency for e in world.all(Electrolyser))
        for reformer in world.all(SteamReformer):
            made += reformer.stock * reformer.efficiency * (1 - reformer.must_run_share)
        beyond_levels = balance.open_demand - sum(s.level for s in world.all(HydrogenStorage))
        lacking = DEMAND_MARGIN * balance.beyond_buffers() - made
        lost = (DEMAND_MARGIN - 1) * balance.used if HYDROGEN in world.corridors else 0.0
        self.tightest = maximum(self.tightest, lacking + lost)
        self.emptiest = maximum(self.emptiest, DEMAND_MARGIN * beyond_levels - made)

    def end_year(self) -> None:
        drawn_down = sum(s.opening_level - s.level for s in self.world.all(HydrogenStorage))
        for what, gwh in (
            (TIGHT, TIGHTNESS_WEIGHT * self.tightest),
            ("stores run empty", EMPTINESS_WEIGHT * self.emptiest),
            ("stores end lower", self.world.settings["keeps_hydrogen"] * drawn_down),
        ):
            self.world.yearly[Key(Book.STEERING, what, self.balance.name)] = gwh
        for pipe in pipes.lines if (pipes := Corridors.of(self.world).get(HYDROGEN)) else ():
            gwh = TIGHTNESS_WEIGHT / DEMAND_MARGIN * pipe.capacity * pipe.starts_here
            self.world.yearly[Key(Book.PIPED, TIGHT, pipe.name)] = gwh

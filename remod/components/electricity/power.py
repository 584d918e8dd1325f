"""Demands and generation that no rule controls, and trade with the neighbours."""

from dataclasses import replace

from remod.components.framework.base import Component, action
from remod.components.framework.books import Book
from remod.components.framework.constants import ELECTRICITY, GW_PER_TWH
from remod.components.framework.declarations import other, parameter, text
from remod.components.framework.technology import Technology
from remod.profiles import HOURS_PER_YEAR
from remod.tracing.functions import clamp, is_zero, maximum, minimum, ratio, where

IMPORT, EXPORT = "electricity_import", "electricity_export"
LEAST_THRESHOLD = 1e-6  # so that it can be divided by


class Demand(Component):
    """A given use of a carrier, such as the base load or aviation fuel.

        load = demand * 1000 / 8760 * profile

    The load is in GW, the demand in TWh a year, and the profile has mean 1. Eq. 3.3.
    """

    kind = "demand"

    carrier: str = text("What is used.", ELECTRICITY)
    demand: float = parameter("TWh/a", "Yearly use.")
    profile: str | None = text("Hourly shape with mean 1; by default flat.", None)

    def load(self) -> float:
        return self.demand * GW_PER_TWH * self.series(self.profile)

    def begin_hour(self) -> None:
        self.use(self.carrier, self.load())

    def expected_load(self) -> float:
        return self.load() if self.carrier == ELECTRICITY else 0.0


class FeedIn(Technology):
    """Generation that follows a profile whatever the demand."""

    variable_cost: float = parameter("EUR/MWh", "Per MWh generated.", 0)

    def capacity_factor(self) -> float:
        raise NotImplementedError

    def expected_generation(self) -> float:
        return self.stock * self.world.settings["grid_efficiency"] * self.capacity_factor()

    def begin_hour(self) -> None:
        self.output = self.expected_generation()
        self.spend(self.feed_grid(self.output), self.variable_cost)


class VariableRenewable(FeedIn):
    """Wind or PV: capacity times capacity factor times a yearly factor.

        cf         = full_load_hours_factor * profile
        generation = stock * (cf + low_wind_gain * cf * (1 - cf))

    Generation and stock are in GW; the profile runs from 0 to 1. The first line is eq. 3.21. The
    gain stands for higher towers and larger rotors, which raise a low output by that share and
    a full one not at all. Where it is given, cf is at most 1, and so is the whole factor.
    """

    kind = "variable_renewable"

    profile: str = text("The weather column with its capacity factors.")
    full_load_hours_factor: float = parameter("-", "Scales the capacity factors.", 1, high=3)
    low_wind_gain: float | None = replace(
        parameter("%", "Of new turbines over the profile's fleet.", None, by_vintage=True),
        retires_oldest=True,
    )

    def capacity_factor(self) -> float:
        factor = self.full_load_hours_factor * self.series(self.profile)
        if self.low_wind_gain is None:
            return factor
        factor = minimum(factor, 1.0)
        return factor + self.low_wind_gain * (factor * (1 - factor))


class BaseloadPlant(FeedIn):
    """Nuclear or run-of-river: given full-load hours.

        generation = stock * full_load_hours / 8760 * profile

    Generation and stock are in GW; the profile has mean 1.
    """

    kind = "baseload_plant"

    profile: str | None = text("Hourly shape with mean 1; by default flat.", None)
    full_load_hours: float = parameter("h", "Per year.", high=HOURS_PER_YEAR)

    def capacity_factor(self) -> float:
        return self.full_load_hours / HOURS_PER_YEAR * self.series(self.profile)


class LoadFollowingPlant(BaseloadPlant):
    """Nuclear plants that give all they can, unless a rule turns them down.

        possible = stock * min(full_load_hours / 8760 * profile * (1 + winter_gain * season), 1)
        min_load * possible <= generation <= possible

    In GW. The season is 1 in the middle of January and -1 in July. Output can change at any rate.
    """

    kind = "load_following_plant"

    full_load_hours: float = parameter("h", "Per year, if never turned down.", high=HOURS_PER_YEAR)
    min_load: float = parameter("%", "Of what it could give in the hour.")
    winter_gain: float = parameter("%", "Of availability, by outages planned for summer.", 0)

    def capacity_factor(self) -> float:
        season = 1 + self.winter_gain * self.series("midwinter_cosine")
        return minimum(super().capacity_factor() * season, 1.0)

    def begin_hour(self) -> None:
        super().begin_hour()
        self.room = self.expected_generation() * (1 - self.min_load)

    @action
    def turn_down(self, power: float) -> float:
        """Give up to this many GW less, after grid losses; returns how many."""
        power = clamp(power, self.room)
        self.room -= power
        self.output -= power
        gross = self.feed_grid(-power)
        self.spend(gross, self.variable_cost)
        self.tally("turned_down_gwh", -gross)
        return power


class Interconnector(Technology):
    """Trade, limited by the neighbours' wind and PV feed-in.

        offered = inward * min(neighbours / optional threshold, 1)
        forced  = inward * max(neighbours - mandatory threshold, 0) / (1 - mandatory threshold)

    In GW, where inward = stock * import_share * grid efficiency, and `neighbours` is their feed-in
    from 0 to 1. Nothing is exported while import is forced. After eq. 4.42 and 4.43.
    """

    kind = "interconnector"

    import_price: float = parameter("EUR/MWh", "Paid for all imports.")
    import_emission_factor: float = parameter("t/MWh", "CO2 that counts for them.", 0, high=2)
    after_plants: bool = other("flag", "", "Imports come after all plants but the back-up.", False)
    export_price: float = parameter("EUR/MWh", "Earned for exports.", 0)
    import_threshold_optional: float = parameter(
        "-", "Neighbours' feed-in from which the whole capacity can be imported.", high=1
    )
    import_threshold_mandatory: float = parameter(
        "-", "Neighbours' feed-in above which import is forced.", 1, high=1
    )
    import_share: float = parameter("%", "Share of the capacity open to import.", 100)
    export_share: float = parameter("%", "Share of the capacity open to export.", 100)

    def begin_year(self) -> None:
        self.inward = self.stock * self.import_share * self.world.settings["grid_efficiency"]

    def expected_generation(self) -> float:
        """The forced import."""
        threshold = self.import_threshold_mandatory
        excess = maximum(self.series("neighbours") - threshold, 0.0)
        return excess * ratio(self.inward, 1 - threshold)

    def expected_import(self) -> float:
        """What can be imported beyond the forced part."""
        threshold = maximum(self.import_threshold_optional, LEAST_THRESHOLD)
        offered = self.inward * minimum(self.series("neighbours") / threshold, 1.0)
        return maximum(offered - self.expected_generation(), 0.0)

    def begin_hour(self) -> None:
        forced = self.expected_generation()
        self._book_import(forced)
        self.import_room = self.expected_import()
        self.export_room = where(forced > 0, 0.0, self.stock * self.export_share)

    def _book_import(self, power: float) -> None:
        gross = self.feed_grid(power, IMPORT)
        self.spend(gross, self.import_price)
        if not is_zero(self.import_emission_factor):
            self.world.add(Book.CO2, IMPORT, self.name, gross * self.import_emission_factor)

    @action
    def buy(self, power: float) -> float:
        """Import up to this many GW; returns how many."""
        power = clamp(power, self.import_room)
        self.import_room -= power
        self._book_import(power)
        return power

    @action
    def sell(self, power: float) -> float:
        """Export up to this many GW; returns how many."""
        power = clamp(power, self.export_room)
        self.export_room -= power
        self.use(ELECTRICITY, power, EXPORT)
        self.spend(power, -self.export_price)
        return power

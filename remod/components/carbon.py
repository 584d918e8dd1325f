"""CO2 that comes from no fuel, and its capture."""

from collections.abc import Iterator, Mapping

from remod.components.framework.base import Component, Spec
from remod.components.framework.books import CAPTURED, EMITTED, GIVEN, Book
from remod.components.framework.constants import ELECTRICITY, KT_PER_MT
from remod.components.framework.declarations import link, parameter, text
from remod.components.framework.technology import Technology
from remod.profiles import HOURS_PER_YEAR
from remod.tracing.functions import clamp

# The steady kt an hour that give 1 Mt a year.
KT_AN_HOUR_PER_MT = KT_PER_MT / HOURS_PER_YEAR


class Flue(Component):
    """What a capture plant can be fitted to."""

    kind = "flue"

    def flue_co2(self) -> float:
        """kt of CO2, fossil or not, that leave it in this hour whatever the rules do.

        It is asked for in `begin_hour`, perhaps before this component's own.
        """
        raise NotImplementedError

    def co2_in(self, carrier: str | None, power: float) -> float:
        """kt an hour in so many GW of a fuel."""
        return power * self.world.settings["co2_content"](carrier)


class ProcessEmissions(Flue):
    """CO2 from raw materials, such as the limestone of cement, released evenly."""

    kind = "process_emissions"

    co2: float = parameter("Mt/a", "Before any capture.")

    def flue_co2(self) -> float:
        return self.co2 * KT_AN_HOUR_PER_MT

    def begin_hour(self) -> None:
        self.world.add(Book.CO2, EMITTED, self.name, self.flue_co2())


class GivenEmissions(Component):
    """A path from outside the model that counts towards the limit, such as other gases or land use.

    What is negative takes up no CO2 storage, and is not reported as removed.
    """

    kind = "given_emissions"

    co2: float = parameter("Mt/a", "In CO2 equivalents.", low=-1e6)

    def begin_hour(self) -> None:
        self.world.add(Book.CO2, GIVEN, self.name, self.co2 * KT_AN_HOUR_PER_MT)


class Co2Capture(Technology):
    """Captures CO2 from the flue gas of its `source`, or else from the air.

        captured = min(stock * 1000 / 8760, capture_rate * CO2 in the flue gas)

    In kt an hour, which times MWh per tonne is GW. The CO2 of its own fuel is not captured.
    """

    kind = "co2_capture"
    unit, price_unit = "Mt/a", "EUR/(t/a)"

    source: Flue | None = link("flue", "Whose flue gas it takes; by default the air.", None)
    capture_rate: float = parameter("%", "Most of the CO2 in that flue gas.", 90)
    electricity_per_tonne: float = parameter("MWh/t", "With that for compression.", 0)
    fuel: str | None = text("What gives its heat.", None)
    fuel_per_tonne: float = parameter("MWh/t", "Of that fuel.", 0)

    @classmethod
    def faults(cls, spec: Spec, specs: Mapping[str, Spec]) -> Iterator[str]:
        rivals = [s.name for s in specs.values() if issubclass(s.kind, Co2Capture)]
        rivals = [name for name in rivals if specs[name]["source"] == spec["source"]]
        if spec["source"] and rivals[0] != spec.name:
            yield f"{rivals[0]} captures the CO2 of {spec['source']} already; one plant would do"
        if spec["fuel_per_tonne"].any() and not spec["fuel"]:
            yield "has a fuel_per_tonne, but no `fuel`"

    def expected_load(self) -> float:
        """As if it had flue gas enough."""
        return self.stock * KT_AN_HOUR_PER_MT * self.electricity_per_tonne

    def begin_hour(self) -> None:
        captured = self.stock * KT_AN_HOUR_PER_MT
        if self.source:
            captured = clamp(self.capture_rate * self.source.flue_co2(), captured)
        # In the source's name, whose emissions fall by it.
        self.world.add(Book.CO2, CAPTURED, (self.source or self).name, -captured)
        self.tally("captured_kt", captured)
        self.use(ELECTRICITY, captured * self.electricity_per_tonne)
        if self.fuel:
            self.use(self.fuel, captured * self.fuel_per_tonne)

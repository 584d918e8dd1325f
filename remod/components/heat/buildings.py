"""The building stock and its heat demand (thesis section 3.2.4)."""

from collections.abc import Mapping
from typing import Any

from remod.components.framework.base import Spec
from remod.components.framework.constants import GW_PER_TWH, HEAT
from remod.components.framework.declarations import link, parameter, text
from remod.components.framework.technology import Linear, Member, Sector, Technology
from remod.tracing.functions import TINY, maximum, ratio


class Buildings(Sector):
    """All buildings. Those that no refurbishment covers are unrenovated.

        heat = (space_heat * sum of (share * remaining * profile) + hot_water) * 1000 / 8760

    In kW per building, with space_heat and hot_water in MWh a year. The sum is over refurbishment
    levels, each with its share of the buildings and its remaining heat demand.
    """

    kind = "buildings"

    count: float = parameter("1e6 buildings", "Each has one heating system.", low=1e-6)
    space_heat: float = parameter("MWh_th/a", "Per unrenovated building, where the profile is 1.")
    hot_water: float = parameter("MWh_th/a", "Per building, drawn evenly.")
    profile: str = text("Space heat of unrenovated buildings.", "space_heat_unrenovated")
    design_heat_load: float = parameter("kW_th", "Of an unrenovated building, with hot water.")
    floor_area: float = parameter("m2", "Per building.")
    hot_water_temperature: float = parameter("degC", "Supply temperature of hot water.", 55)

    @classmethod
    def required_stock(cls, spec: Any) -> Any:
        return spec["count"]

    @staticmethod
    def design_load_saved(buildings: Any, level: Any) -> Any:
        """kW less for the mean building, per million buildings refurbished to a level."""
        space_heat = buildings["design_heat_load"] - buildings["hot_water"] * GW_PER_TWH
        return space_heat * (1 - level["remaining_heat_demand"]) / buildings["count"]

    def begin_year(self) -> None:
        levels = [level for level in self.world.all(Refurbishment) if level.buildings is self]
        count = maximum(self.count, TINY)  # a region may have none
        self.weights = {self.profile: 1 - sum(level.stock for level in levels) / count}
        self.design_load: float = self.design_heat_load
        for level in levels:
            share = level.stock / count * level.remaining_heat_demand
            self.weights[level.profile] = self.weights.get(level.profile, 0.0) + share
            saved = self.design_load_saved(vars(self) | {"count": count}, vars(level))
            self.design_load -= level.stock * saved

    def load(self) -> float:
        """GW per million buildings, which is kW per building."""
        shape = sum(weight * self.series(name) for name, weight in self.weights.items())
        return (self.space_heat * shape + self.hot_water) * GW_PER_TWH

    def begin_hour(self) -> None:
        self.heat = self.load()
        self.hot_water_share = ratio(self.hot_water * GW_PER_TWH, self.heat)
        self.world.record(HEAT, self.name, -self.count * self.heat)


class BuildingWork(Technology):
    """Work on buildings that is paid by floor area, such as laying panel heating."""

    kind = "building_work"
    unit, price_unit = "1e6 buildings", "EUR/m2"

    buildings: Buildings = link("buildings", "The building stock.")

    @classmethod
    def size(cls, spec: Spec, specs: Mapping[str, Spec]) -> Linear:
        return {None: specs[spec["buildings"]]["floor_area"]}


class Refurbishment(BuildingWork):
    """One refurbishment level. All levels together cover at most all buildings."""

    kind = "refurbishment"

    remaining_heat_demand: float = parameter("%", "Space heat relative to unrenovated.", low=1.5)
    profile: str = text("Its space heat, with mean 1 in the reference year.")


class HeatingSystem(Member):
    """What heats a building. It is priced by the mean building's design load in its year."""

    kind = "heating_system"
    unit, price_unit = "1e6 buildings", "EUR/kW_th"

    sector: Buildings = link("buildings", "The building stock.")

    @classmethod
    def size(cls, spec: Spec, specs: Mapping[str, Spec]) -> Linear:
        buildings = specs[spec["sector"]]
        saved: Linear = {
            level.name: -Buildings.design_load_saved(buildings, level)
            for level in specs.values()
            if issubclass(level.kind, Refurbishment) and level["buildings"] == buildings.name
        }
        return {None: buildings["design_heat_load"], **saved}

    @property
    def buildings(self) -> float:
        """Million buildings served."""
        return self.sector.weight(self)

"""The order in which fuelled plants run: by their CO2 per kWh, or by their cost in each year."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.components.electricity.plants import BackupPlant, ThermalPlant
from remod.components.electricity.power import Interconnector
from remod.components.framework.base import Spec
from remod.scenario.loading import Scenario
from remod.scenario.values import interpolate

Values = NDArray[np.float64]


class Overlap(NamedTuple):
    """The shares of a rival's capacity that cost less than a fleet's best and worst unit."""

    below_best: float
    below_worst: float


def _fuelled(scenario: Scenario) -> list[Spec]:
    return [
        spec
        for spec in scenario.specs.values()
        if issubclass(spec.kind, ThermalPlant)
        and not issubclass(spec.kind, BackupPlant)
        and spec.get("fuel") in scenario.settings.carriers
    ]


def by_co2_per_kwh(scenario: Scenario) -> list[str]:
    fuels, intensity = scenario.settings.carriers, {}
    for spec in _fuelled(scenario):
        emitted = interpolate(fuels[spec["fuel"]].emission_factor, scenario.stock_years)
        intensity[spec.name] = np.mean(emitted / spec["efficiency"])
    return sorted(intensity, key=lambda name: intensity[name])


def running_costs(scenario: Scenario) -> dict[str, Values]:
    """EUR/MWh by year, of fuelled plants and of imports; none if they do not run by cost.

        cost = (fuel price + (emission factor - captured) * CO2 price) / efficiency + variable cost

    The efficiency is that of the initial fleet where one is given, so that no plan moves the order.
    """
    settings, years = scenario.settings, scenario.stock_years
    if settings.operation.dispatch_co2_price is None:
        return {}
    co2_price, costs = interpolate(settings.operation.dispatch_co2_price, years), {}
    for spec in _fuelled(scenario):
        fuel, fleet = settings.carriers[spec["fuel"]], spec["fleet_efficiency"]
        price = interpolate(fuel.price, years) * settings.energy_price_index(years)
        emitted = interpolate(fuel.emission_factor, years) - spec.values.get("co2_captured", 0)
        efficiency = spec["efficiency"] if fleet is None else fleet
        costs[spec.name] = (price + emitted * co2_price) / efficiency + spec["variable_cost"]
    for spec in scenario.specs.values():
        if issubclass(spec.kind, Interconnector):
            costs[spec.name] = spec["import_price"] + spec["import_emission_factor"] * co2_price
    return {name: cost[-len(scenario.years) :] for name, cost in costs.items()}


def overlaps(
    scenario: Scenario, this_year: Callable[[Values], float]
) -> dict[str, dict[str, Overlap]]:
    """By fleet and rival. A fleet's units lie evenly within `operation.cost_spread` of its cost."""
    costs, spread = running_costs(scenario), scenario.settings.operation.cost_spread
    widths = {name: spread * np.maximum(np.abs(cost), 1) for name, cost in costs.items()}

    def below(rival: str, price: Values) -> float:
        return this_year(np.clip(0.5 + (price - costs[rival]) / (2 * widths[rival]), 0, 1))

    return {
        name: {
            rival: Overlap(below(rival, cost - widths[name]), below(rival, cost + widths[name]))
            for rival in costs
            if rival != name
        }
        for name, cost in costs.items()
    }

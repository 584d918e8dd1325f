"""How the cost answers to each price, demand and efficiency."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from remod.components.framework.base import Spec
from remod.components.framework.technology import Sector
from remod.pathway.accounts import NET_CO2, STORED_CO2, bought
from remod.pathway.costs import FixedCosts, build_fixed_costs
from remod.pathway.inventory import Inventory, Stock, build_inventory
from remod.pathway.vintages import Values
from remod.problem.lagrangian import Lagrangian
from remod.scenario.loading import Scenario
from remod.scenario.units import unit_of
from remod.scenario.values import interpolate

# Up and down. A smaller share would drown in the rounding of float32.
CHANGE = 0.005
PRICE, DEMAND, EFFICIENCY = "price", "demand", "efficiency"
GRID_EFFICIENCY = "operation.grid_efficiency"
_DEMANDS = ("count", "space_heat", "hot_water", "traction_energy")
_EFFICIENCIES = ("cop", "cop_a", "full_load_hours_factor", "capture_rate")


class Assumption(NamedTuple):
    spec: Spec
    parameter: str
    type: str

    @property
    def setting(self) -> str:
        return f"technologies.{self.spec.name}.{self.parameter}"


def _type_of(spec: Spec, name: str) -> str | None:
    """A plug-in's parameters count too, by their units and names."""
    words = name.split("_")
    if "EUR" in unit_of(spec.kind, spec.kind.parameters[name]):
        return PRICE
    if name in _DEMANDS or words[-1] == DEMAND:
        return DEMAND
    is_efficiency = name in _EFFICIENCIES or EFFICIENCY in words or "_per_" in name
    return EFFICIENCY if is_efficiency and name != "stations_per_vehicle" else None


def assumptions(scenario: Scenario) -> Iterator[Assumption]:
    """Of technologies: those that the scenario gives, and that are not zero."""
    for name, spec in scenario.specs.items():
        for parameter in scenario.settings.technologies[name]:
            values = spec.get(parameter)
            is_given = isinstance(values, np.ndarray) and values.any()
            if is_given and (kind := _type_of(spec, parameter)):
                yield Assumption(spec, parameter, kind)


def hourly_settings(scenario: Scenario) -> dict[str, Values]:
    """Those that the kernel is to take as inputs."""
    years = scenario.years
    found = {a.setting: a.spec[a.parameter][-len(years) :] for a in assumptions(scenario)}
    efficiency = interpolate(scenario.settings.operation.grid_efficiency, years)
    return found | ({GRID_EFFICIENCY: efficiency} if efficiency.min() < 1 else {})


def _of_the_market(at: Lagrangian) -> Iterator[tuple[str, str, float]]:
    """The cost is linear in these."""
    keys = {f"carriers.{fuel}.price": bought(fuel) for fuel in at.model.market.fuels}
    prices, figures = at.accounts.accounts.running_cost, at.accounts.figures
    for setting, key in (keys | {"co2.price": NET_CO2, "co2.storage.price": STORED_CO2}).items():
        if np.any(prices.get(key, 0)):
            yield setting, PRICE, (prices[key] * figures[key]).mean(0) @ at.model.periods.discount


def _changed(at: Lagrangian, assumption: Assumption) -> tuple[float, Stock]:
    """The rise of capital and upkeep, and the same plan's stock, if one is raised."""
    (spec, name, kind), model = assumption, at.model
    raised = replace(spec, values={**spec.values, name: spec[name] * (1 + CHANGE)})
    scenario = replace(model.scenario, specs={**model.scenario.specs, spec.name: raised})
    inventory, stock = model.inventory, at.stock
    stocks = scenario.layout.stocks_of(spec)
    is_by_vintage = any((name.removeprefix("fleet_"), s) in inventory.mean_names for s in stocks)
    if is_by_vintage or issubclass(spec.kind, Sector):
        inventory = build_inventory(scenario)
        stock = inventory.fill(at.stock.additions)

    def total(costs: FixedCosts, inventory: Inventory, stock: Stock) -> float:
        present = costs.discounted(inventory, model.periods.yearly_discount)
        return float(present.total(stock.additions, stock.stock)[0])

    only = None if kind == DEMAND else spec.name
    before = build_fixed_costs(model.scenario, model.inventory, only) if only else model.costs
    after = build_fixed_costs(scenario, inventory, only)
    return total(after, inventory, stock) - total(before, model.inventory, at.stock), stock


def sensitivity(at: Lagrangian, scenario: Scenario) -> pd.DataFrame:
    """Billion EUR, with any tail, for one per cent more in all years."""
    inventory, rows = at.model.inventory, list(_of_the_market(at))
    references = {spec.get("reference") for spec in scenario.specs.values()}
    absent = {n for n, x in zip(inventory.names, at.stock.stock[0], strict=True) if x.max() < 1e-9}
    is_there = {
        name: not absent.issuperset(scenario.layout.stocks_of(spec))
        for name, spec in scenario.specs.items()
    }
    lanes: dict[str, Values] = {}

    def note_lane(setting: str, stock: Stock) -> None:
        change = at.evaluator.inputs(stock, at.tuned)[:, :, 0] - at.inputs
        if (row := at.row_of(setting)) is not None:
            change[:, row] = CHANGE * at.inputs[:, row]
        if change.any():
            lanes[setting] = change

    for assumption in assumptions(scenario):
        rise = 0.0
        if is_there[assumption.spec.name] or assumption.spec.name in references:
            rise, stock = _changed(at, assumption)
            note_lane(assumption.setting, stock)
        rows.append((assumption.setting, assumption.type, rise / CHANGE))
    if GRID_EFFICIENCY in at.model.scenario.varied:
        note_lane(GRID_EFFICIENCY, at.stock)
        rows.append((GRID_EFFICIENCY, EFFICIENCY, 0.0))
    table = pd.DataFrame(rows, columns=["setting", "type", "whole"]).set_index("setting")
    if lanes:
        changes = np.stack([*lanes.values()], axis=-1)
        up, down = np.split(at.rises(np.concatenate([changes, -changes], -1))[0].sum(1), 2)
        table.loc[list(lanes), "whole"] += (up - down) / (2 * CHANGE)
    table = table.assign(
        bn_eur_per_percent=(table["whole"] / 100).round(5) + 0,
        estimate=table.index.isin(scenario.settings.estimates),
    ).sort_values("bn_eur_per_percent", key=abs, ascending=False, kind="stable")
    return table[["bn_eur_per_percent", "type", "estimate"]].reset_index()

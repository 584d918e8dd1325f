"""Capital and upkeep by the annuity method of VDI 2067 (thesis eq. 3.4 to 3.11).

    capital = price * size * a,  upkeep = capital * om_share * b

Both are million EUR a year for a unit of stock, in every year that it lives. The price is that of
its year of building, and `size` is the kind's, in million EUR per unit at a price of 1.
"""

from dataclasses import dataclass, replace

import numpy as np

from remod.components.electricity.plants import EarlyRetirement
from remod.components.framework.base import Spec
from remod.components.framework.constants import MILLIONS_PER_BILLION
from remod.components.framework.technology import Member, Technology
from remod.pathway.inventory import Indices, Inventory, values_of
from remod.pathway.vintages import Values
from remod.scenario.loading import Scenario


def present_value_factor(interest: Values, growth: Values | float, life: Values) -> Values:
    """Today's worth of 1 a year: b = (1 - (r / q)^T) / (q - r), or T / q where r equals q.

    The real interest q and growth r are yearly factors, and the life T is in years. Eq. 3.11.
    """
    apart = np.abs(interest - growth) > 1e-9
    general = (1 - (growth / interest) ** life) / np.where(apart, interest - growth, 1)
    return np.where(apart, general, life / interest)


def annuity_factor(interest: Values, life: Values) -> Values:
    """Per year: a = (q - 1) / (1 - q^-T), with q and T as above. Eq. 3.9."""
    return 1 / present_value_factor(interest, 1.0, life)


def _with_replacements(interest: Values, life: Values, within: int) -> Values:
    """Today's worth of 1 at each n * T years before `within`: the sum of q^(-n T). Eq. 3.5, 3.6."""
    times = np.arange(1, max(within, 1))[:, None] * life
    worth: Values = 1 + (interest ** -np.where(times < within, times, 0) * (times < within)).sum(0)
    return worth


@dataclass(frozen=True)
class FixedCosts:
    """Million EUR a year for each unit of a vintage that is still there.

    The first axis is capital and upkeep. A unit's cost may depend on the stock of some `drivers`
    in its year of building, as a boiler's size does on refurbishment.
    """

    base: Values  # [category, technology, year built]
    per_driver: Values  # [category, driver, technology, year built]
    drivers: Indices
    legacy_upkeep: Values  # [technology, year]; the capital of the initial stock is sunk
    investment: Values  # [technology, year]: million EUR once, in full even for a sector's member

    def by_year(self, inventory: Inventory, additions: Values, stock: Values) -> Values:
        """`[category, technology, year]` for one plan."""
        unit = self.base + np.einsum("cdkb,db->ckb", self.per_driver, stock[self.drivers])
        costs: Values = np.einsum("ckb,kby->cky", unit * additions, inventory.alive)
        costs[1] += self.legacy_upkeep
        return costs

    def discounted(self, inventory: Inventory, discount: Values) -> "PresentCosts":
        years_paid = inventory.alive @ discount / MILLIONS_PER_BILLION
        return PresentCosts(
            self.base.sum(0) * years_paid,
            self.per_driver.sum(0) * years_paid,
            self.drivers,
            float(self.legacy_upkeep.sum(0) @ discount / MILLIONS_PER_BILLION),
        )


@dataclass(frozen=True)
class PresentCosts:
    """The same in billion EUR, summed and discounted over the years within the horizon."""

    base: Values
    per_driver: Values
    drivers: Indices
    legacy: float

    def per_addition(self, stock: Values) -> Values:
        drivers = stock[..., self.drivers, :]
        return np.asarray(self.base + np.einsum("dkb,...db->...kb", self.per_driver, drivers))

    def total(self, additions: Values, stock: Values) -> Values:
        total: Values = (self.per_addition(stock) * additions).sum((-2, -1)) + self.legacy
        return total


def build_fixed_costs(
    scenario: Scenario, inventory: Inventory, affected_by: str | None = None
) -> FixedCosts:
    """For speed, all that is not `affected_by` one technology's price can be left at zero."""
    specs, skipped = scenario.placed, len(scenario.stock_years) - len(scenario.years)
    references = {name: _reference(specs[name], scenario) for name in inventory.names}
    unit_costs = {
        name: _unit_costs(specs[name], scenario)
        for name, reference in references.items()
        if affected_by in (None, scenario.layout.split(name)[0], reference and reference.name)
    }
    drivers = sorted({driver for costs in unit_costs.values() for driver in costs if driver})
    shape = (2, len(scenario.stock_years))
    table = np.zeros((1 + len(drivers), len(inventory.names), *shape))
    for k, name in enumerate(inventory.names):
        terms = [(1, unit_costs.get(name, {}))]
        if name in unit_costs and (reference := references[name]):
            terms.append((-1, _unit_costs(reference, scenario)))
        for sign, term in terms:
            for driver, cost in term.items():
                table[1 + drivers.index(driver) if driver else 0, k] += sign * cost
    table = table.transpose(2, 0, 1, 3)[..., skipped:]
    rows = np.array([inventory.names.index(driver) for driver in drivers], np.int64)
    first_upkeep = table[1, 0, :, 0] + inventory.legacy[rows, 0] @ table[1, 1:, :, 0]
    for k, host in inventory.successions:
        if issubclass(specs[inventory.names[k]].kind, EarlyRetirement):
            table[1, 0, k] = -first_upkeep[host]
    investment = np.zeros((len(inventory.names), shape[1]))
    for name in unit_costs:
        investment[inventory.names.index(name)] = _investment(specs[name], scenario)
    legacy_upkeep = first_upkeep[:, None] * inventory.legacy
    return FixedCosts(table[:, 0], table[:, 1:], rows, legacy_upkeep, investment[:, skipped:])


def _reference(spec: Spec, scenario: Scenario) -> Spec | None:
    """The technology whose cost a sector's member saves."""
    if not issubclass(spec.kind, Member) or spec.kind.keeps_reference:
        return None
    sector = scenario.specs[spec["sector"]]
    reference = scenario.specs.get(sector["reference"])
    if reference and sector["upkeep_on_extra_price"]:
        share = values_of(spec, "om_share", scenario.stock_years)
        return replace(reference, values={**reference.values, "om_share": share})
    return reference


def _investment(spec: Spec, scenario: Scenario) -> Values:
    """Per unit by year of building; nothing for what is bought by the MWh."""
    assert issubclass(spec.kind, Technology)
    size = 0 if spec.kind.is_levelised else spec.kind.size(spec, scenario.specs)[None]
    investment: Values = values_of(spec, "purchase_price", scenario.stock_years) * size
    return investment


def _unit_costs(spec: Spec, scenario: Scenario) -> dict[str | None, Values]:
    """Capital and upkeep by year of building: a base, and so much per unit of each driver."""
    assert issubclass(spec.kind, Technology)
    years, economics = scenario.stock_years, scenario.settings.economics

    def real_factor(name: str, default: float) -> Values:
        return (1 + values_of(spec, name, years, default)) / (1 + economics.inflation)

    change = real_factor("price_change_purchase", economics.inflation)
    price = values_of(spec, "purchase_price", years) * np.cumprod(np.append(1, change[1:]))
    if spec.kind.is_levelised:
        costs = np.array([0 * price, price])
    else:
        interest = real_factor("interest_rate", economics.interest_rate)
        life = values_of(spec, "service_life", years)
        annuity = annuity_factor(interest, life)
        growth = real_factor("price_change_om", economics.inflation)
        upkeep = annuity * present_value_factor(interest, growth, life)
        upkeep = values_of(spec, "om_share", years) * upkeep
        purchases = _with_replacements(interest, life, economics.replacements_within)
        costs = price * np.array([annuity * purchases, upkeep])
    return {driver: costs * size for driver, size in spec.kind.size(spec, scenario.specs).items()}

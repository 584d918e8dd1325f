"""What a scenario's costs have to be quoted with: price year, discounting and scope."""

from remod.scenario.loading import Scenario
from remod.scenario.values import interpolate


def euros_of(price_year: int | None) -> str:
    return f"euros of {price_year}" if price_year else "price year not stated"


def cost_basis(scenario: Scenario) -> str:
    economics, years = scenario.settings.economics, scenario.years
    text = f"Costs are real, {euros_of(economics.price_year)}"
    if economics.discount_rate and len(years) > 1:
        text += f"; sums are discounted to {years[0]} at {100 * economics.discount_rate:g} %"
    text += (
        f". They cover the annuities of what is built from {years[0]} on, all upkeep, and energy"
    )
    text += " with the CO2 price" * bool(interpolate(scenario.settings.co2.price, years).any())
    text += ", but no taxes or damages."
    if sectors := [spec.name for spec in scenario.specs.values() if spec.get("reference")]:
        text += f" Of {', '.join(sectors)}, only the cost above the reference technology counts."
    if (change := economics.energy_price_change) is not None:
        text += f" Fuel prices change by a nominal {100 * change:g} % a year."
    if within := economics.replacements_within:
        text += f" Each annuity includes the replacements of {within} years."
    return text

"""From a year's totals to cost, CO2 and the limits that a plan breaks."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from remod.operation.year import Key
from remod.pathway.market import Market
from remod.pathway.vintages import Values

CO2_TOLERANCE_MT = 0.1
SHORTAGE_TOLERANCE_TWH = 1e-3
# The search aims this far inside a potential, so that its last rounding stays within it.
POTENTIAL_MARGIN_TWH = 0.05
# Penalties relative to that on a tonne of CO2: per MWh unserved, and per kW short of hydrogen.
UNSERVED_WEIGHT, TIGHTNESS_WEIGHT = 10.0, 0.5
Totals = Mapping[Key, Values]


class Breach(NamedTuple):
    """By how much something exceeds its limit, `[..., year]`; negative where it stays within."""

    what: str
    unit: str
    excess: Values
    tolerance: float
    weight: float = 1.0
    margin: float = 0.0


@dataclass(frozen=True)
class Assessment:
    """Arrays end in the axis of years; TWh, Mt and billion EUR."""

    bought: Values
    passed: Values
    running_cost: Values
    co2: Values
    backup_need: Values
    shortages: list[Breach]


def summary(totals: Totals, name: str, item: str = "") -> Values:
    return totals["summary", name, item]


def assess(totals: Totals, market: Market) -> Assessment:
    cost = summary(totals, "cost") / 1000
    net_use = np.zeros((*cost.shape[:-1], len(market.fuels), cost.shape[-1]))
    for row, fuel in enumerate(market.fuels):
        net_use[..., row, :] = summary(totals, "net_use", fuel) / 1000
    bought, passed = market.buy(net_use)
    co2 = (bought * market.emission_factor).sum(-2) + summary(totals, "co2") / 1000
    beyond_potentials = [
        Breach(
            f"the use of {market.fuels[row]} exceeds its potential",
            "TWh",
            bought[..., row, :] - market.potential[row],
            SHORTAGE_TOLERANCE_TWH,
            margin=POTENTIAL_MARGIN_TWH,
        )
        for row in np.flatnonzero((market.substitute < 0) & np.isfinite(market.potential).any(1))
    ]
    return Assessment(
        bought=bought,
        passed=passed,
        running_cost=cost + (bought * market.price).sum(-2) + co2 * market.co2_price,
        co2=co2,
        backup_need=np.maximum(*(summary(totals, f"backup_for_{x}") for x in ("margin", "peak"))),
        shortages=hourly_breaches(totals) + beyond_potentials,
    )


def hourly_breaches(totals: Totals) -> list[Breach]:
    """Those that are linear in the kernel's results. With no finite tolerance, they only steer."""
    drawn_down = summary(totals, "hydrogen_drawn_down") / 1000
    emptiness = summary(totals, "hydrogen_emptiness") / 1000
    unserved, tightness = summary(totals, "unserved") / 1000, summary(totals, "hydrogen_tightness")
    return [
        Breach("demand is unserved", "TWh", unserved, SHORTAGE_TOLERANCE_TWH, UNSERVED_WEIGHT),
        Breach("hydrogen supply is tight", "GW", tightness, np.inf, TIGHTNESS_WEIGHT),
        Breach("hydrogen stores run empty", "TWh", emptiness, np.inf, UNSERVED_WEIGHT),
        Breach("hydrogen stores are drawn down at the end", "TWh", drawn_down, np.inf),
        *(
            Breach(f"{name}: {what}", "TWh", excess / 1000, 0.05)
            for (book, what, name), excess in totals.items()
            if book == "limit"
        ),
    ]


def co2_breaches(co2: Values, market: Market) -> list[Breach]:
    """The yearly limit, then the budget, whose excess stands in the last year."""
    over_budget = np.full_like(co2, -np.inf)
    over_budget[..., -1] = co2.sum(-1) - market.co2_budget
    return [
        Breach("CO2 exceeds the limit", "Mt", co2 - market.co2_limit, CO2_TOLERANCE_MT),
        Breach("CO2 exceeds the budget", "Mt", over_budget, CO2_TOLERANCE_MT),
    ]

"""The scenario's `operation` as the numbers of one year."""

from collections.abc import Callable
from typing import cast

import numpy as np

from remod.components.framework.world import YearSettings
from remod.scenario.loading import Scenario
from remod.scenario.schema import HEAT_GROUPS
from remod.scenario.values import interpolate, stepwise

_SWITCHES = ("ramping", "storage_carry_over", "hydrogen_carry_over")


def year_settings(scenario: Scenario, this_year: Callable[..., float]) -> YearSettings:
    """`this_year` picks from an array over the simulated years, and may be told its setting."""
    years, given = scenario.years, dict(scenario.settings.operation)
    strategies = given.pop("heat_strategy")
    if not (isinstance(strategies, dict) and isinstance(next(iter(strategies), ""), str)):
        strategies = {"default": strategies}
    del given["dispatch_co2_price"], given["cost_spread"], given["cyclic_year"]
    # A tail has a limit of its own on this.
    may_draw_down = given.pop("hydrogen_final_draw_down") or scenario.settings.economics.tail_years
    keeps_hydrogen = (years == years[-1]) & (not may_draw_down)
    for name, value in given.items():
        if name in _SWITCHES and all(isinstance(v, bool) for v in stepwise(value, years)):
            given[name] = this_year(np.array(stepwise(value, years), float))
        elif isinstance(value, float | dict):
            given[name] = this_year(interpolate(value, years), f"operation.{name}")
    given |= {"year": this_year(1.0 * years), "keeps_hydrogen": this_year(1.0 * keeps_hydrogen)}
    given["is_power_led"] = {}
    for group in HEAT_GROUPS:
        strategy = stepwise(strategies.get(group, strategies.get("default", "heat")), years)
        given["is_power_led"][group] = this_year(1.0 * (np.array(strategy) == "power"))

    def co2_content(carrier: str | None) -> float:
        if (fuel := scenario.settings.carriers.get(carrier or "")) is None:
            return 0.0
        parts = (interpolate(part, years) for part in (fuel.emission_factor, fuel.biogenic_co2))
        return this_year(sum(parts))

    return cast(YearSettings, given | {"co2_content": co2_content})

"""One simulated year: the model's single implementation, run on symbols or on plain numbers."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from remod.components.base import Component, Part, Spec
from remod.components.converters import Electrolyser
from remod.components.declarations import state
from remod.components.hydrogen import HydrogenBalance, SteamReformer
from remod.components.plants import BackupPlant, ThermalPlant
from remod.components.technology import Member, Technology
from remod.components.world import ELECTRICITY, HYDROGEN, Account, Clock, World
from remod.operation.forecast import Forecast
from remod.operation.rule import Memory, MemoryDeclaration, Tunable
from remod.operation.sequence import Step
from remod.operation.system import System
from remod.scenario.loading import Scenario
from remod.scenario.plugins import users_code
from remod.scenario.schema import HEAT_GROUPS, Operation
from remod.scenario.values import interpolate, stepwise
from remod.tracing.functions import maximum

# What differs between candidates: ("stock", "", technology), ("mean", parameter, technology),
# ("tunable", "", name) and ("state", attribute, part).
Key = tuple[str, str, str]
# Books whose sums over the year are results.
SUMMED = ("flow", "cost", "co2", "indicator")
# Prices and limits act on the plan; leaving them out lets a change of price reuse the kernel.
_NOT_HOURLY = {*Technology.parameters, *Member.parameters} - {"area"}
_SWITCHES = ("ramping", "storage_carry_over", "hydrogen_carry_over")


class Source(Clock, Protocol):
    def yearly(self, values: NDArray[np.float64]) -> float:
        """This year's entry of an array over the simulated years."""

    def candidate(self, key: Key) -> float:
        """This year's value of something that the plan decides."""


class PowerBalance(Part):
    """Curtails what is left of a surplus, and tracks the peak that thermal plants must serve."""

    thermal_peak: float = state(carried=False)

    def end_hour(self) -> None:
        world = self.world
        residual = world.open_demand(ELECTRICITY)
        unserved = maximum(residual, 0.0)
        world.record(ELECTRICITY, "unserved", unserved)
        world.record(ELECTRICITY, "curtailment", -maximum(-residual, 0.0))
        thermal = world.read("firm", ELECTRICITY) + unserved / world.settings["grid_efficiency"]
        self.thermal_peak = maximum(self.thermal_peak, thermal)


class Year:
    """Set every part's states, then call `begin`, the three steps of each hour, and `end`."""

    def __init__(self, scenario: Scenario, sequence: Sequence[Step], source: Source) -> None:
        settings = _settings(scenario.settings.operation, scenario.years, source)
        self.world = world = World(source, settings, list(scenario.settings.carriers))
        self.source = source
        for name, spec in scenario.specs.items():
            world.components[name] = spec.kind(world, name)
        for name, spec in scenario.specs.items():
            self._bind(world.components[name], spec, len(scenario.years))
        self.components = sorted(world.components.values(), key=lambda c: not c.is_source)
        world.hydrogen = HydrogenBalance(world, "hydrogen:balance")
        self.power, self.forecast = PowerBalance(world, "power:balance"), Forecast(world)
        self.system = System(world, self.forecast, _merit_order(scenario))
        self.steps = [(step, self._arguments(step)) for step in sequence]

    def _bind(self, component: Component, spec: Spec, years: int) -> None:
        values, source = vars(component), self.source
        if isinstance(component, Technology):
            values["stock"] = source.candidate(("stock", "", spec.name))
        for name, parameter in spec.kind.parameters.items():
            value = spec[name]
            if name in _NOT_HOURLY and isinstance(component, Technology):
                continue
            if value is not None and parameter.form == "link":
                value = self.world.components[value]
            elif value is not None and parameter.by_vintage and isinstance(component, Technology):
                value = source.candidate(("mean", name, spec.name))
            elif value is not None and parameter.form == "number":
                value = source.yearly(value[-years:])
            values[name] = value
        with users_code(f"the technology '{spec.name}'"):
            component.assemble(spec)

    def _arguments(self, step: Step) -> dict[str, Any]:
        arguments = dict(step.arguments)
        for name, value in step.arguments.items():
            label = f"rule:{step.rule.name}.{name}"
            if isinstance(value, Tunable):
                arguments[name] = self.source.candidate(("tunable", "", label))
            elif isinstance(value, MemoryDeclaration):
                arguments[name] = Memory(self.world, label, value)
        return arguments

    def states(self) -> list[tuple[Part, str, Key]]:
        parts = self.world.parts
        return [(part, name, ("state", name, part.name)) for part in parts for name in part.states]

    def _each(self, method: str, components: Sequence[Component]) -> None:
        for component in components:
            with users_code(f"the technology '{component.name}'"):
                self.source.call(getattr(component, method))

    def begin(self) -> None:
        self._each("begin_year", self.components)
        self.world.hydrogen.begin_year()
        electrolysers, reformers = self.world.all(Electrolyser), self.world.all(SteamReformer)
        self.hydrogen_capacity = sum(e.capacity * e.design_efficiency for e in electrolysers) + sum(
            r.stock * r.efficiency * (1 - r.must_run_share) for r in reformers
        )

    def before_rules(self) -> None:
        self.world.accounts.clear()
        self._each("begin_hour", self.components)
        with users_code("the forecast"):
            self.forecast.begin_hour()
        self.world.hydrogen.before_rules(self.hydrogen_capacity)
        self.world.add("hourly", "residual_load", ELECTRICITY, self.system.residual)

    def apply(self, step: Step, arguments: Mapping[str, Any]) -> None:
        self.world.rule_is_running = True
        try:
            with users_code(f"the rule '{step.rule.name}'"):
                self.source.call(step.rule.function, self.system, **arguments)
        finally:
            self.world.rule_is_running = False

    def after_rules(self) -> None:
        # The back-up measures what is missing, so all else settles first.
        order = sorted(self.components, key=lambda c: (isinstance(c, BackupPlant), c.is_source))
        self._each("end_hour", order)
        self.world.hydrogen.end_hour()
        self.power.end_hour()

    def end(self, totals: Mapping[Account, float]) -> dict[Key, float]:
        """All results. The books `summary` and `limit` hold what the search needs."""
        world = self.world
        world.totals = totals
        self._each("end_year", self.components)

        def summed(book: str, item: str | None = None) -> float:
            return sum(v for (b, i, _), v in totals.items() if b == book and item in (i, None))

        backups = world.all(BackupPlant)
        firm = sum(p.stock for p in world.all(ThermalPlant) if not isinstance(p, BackupPlant))
        with_margin = (1 + world.settings["spare_margin"]) * self.power.thermal_peak
        unserved = (totals.get(("flow", c, "unserved"), 0.0) for c in (ELECTRICITY, HYDROGEN))
        summary = {
            "cost": summed("cost"),
            "co2": summed("co2"),
            "unserved": sum(unserved),
            "backup_for_margin": with_margin - firm,
            "backup_for_peak": sum(b.peak for b in backups) / world.settings["grid_efficiency"],
            "hydrogen_tightness": world.hydrogen.tightest,
            "hydrogen_emptiness": world.hydrogen.emptiest,
            "hydrogen_drawn_down": world.settings["keeps_hydrogen"] * world.hydrogen.drawn_down(),
        }
        return {
            **{("summary", name, ""): value for name, value in summary.items()},
            **{("summary", "net_use", fuel): -summed("flow", fuel) for fuel in world.fuels},
            ("indicator", "thermal_peak_gw", ELECTRICITY): self.power.thermal_peak,
            **totals,
            **world.yearly,
            **{key: vars(part)[name] for part, name, key in self.states()},
        }


def _settings(operation: Operation, years: NDArray[np.int64], source: Source) -> dict[str, Any]:
    keeps_hydrogen = (years == years[-1]) & (not operation.hydrogen_final_draw_down)
    settings: dict[str, Any] = {
        "year": source.yearly(years.astype(float)),
        "keeps_hydrogen": source.yearly(keeps_hydrogen.astype(float)),
    }
    for name, value in operation:
        if name == "heat_strategy":
            by_group = isinstance(value, dict) and isinstance(next(iter(value), ""), str)
            for group in HEAT_GROUPS:
                strategy = value.get(group, value.get("default", "heat")) if by_group else value
                is_power = np.array(stepwise(strategy, years)) == "power"
                settings[f"{name}.{group}"] = source.yearly(is_power.astype(float))
        elif name in _SWITCHES and all(isinstance(v, bool) for v in stepwise(value, years)):
            settings[name] = source.yearly(np.array(stepwise(value, years), float))
        elif isinstance(value, float | dict):
            settings[name] = source.yearly(interpolate(value, years))
        else:
            settings[name] = value
    return settings


def _merit_order(scenario: Scenario) -> list[str]:
    carriers = scenario.settings.carriers
    intensity = {
        name: np.mean(
            interpolate(carriers[spec["fuel"]].emission_factor, scenario.stock_years)
            / spec["efficiency"]
        )
        for name, spec in scenario.specs.items()
        if issubclass(spec.kind, ThermalPlant)
        and not issubclass(spec.kind, BackupPlant)
        and spec.get("fuel") in carriers
    }
    return sorted(intensity, key=lambda name: intensity[name])

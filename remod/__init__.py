"""Cheapest pathways for a whole energy system under a CO2 limit.

An independent implementation of the published REMod method, not Fraunhofer ISE's software.
The public interface is what docs/api.md lists: mainly the names below.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from remod.errors import InputError as InputError
    from remod.operation.memory import memory as memory
    from remod.operation.rule import rule as rule
    from remod.operation.rule import tunable as tunable
    from remod.operation.system import System as System
    from remod.operation.testing import try_rules as try_rules
    from remod.results.comparison import compare as compare
    from remod.results.exports import export as export
    from remod.results.report import figures as figures
    from remod.results.report import report as report
    from remod.results.run import Run as Run
    from remod.results.run import load_run as load_run
    from remod.runs.copying import init as init
    from remod.runs.signals import Stopped as Stopped
    from remod.runs.simulation import simulate as simulate
    from remod.runs.starts import optimize as optimize
    from remod.runs.starts import resume as resume
    from remod.scenario.loading import Scenario as Scenario
    from remod.scenario.loading import load_scenario as load_scenario
    from remod.studies.explanation import explain as explain
    from remod.studies.ranges import near_optimal as near_optimal
    from remod.studies.sweeps import sweep as sweep
    from remod.studies.weather_years import robustness as robustness
    from remod.tracing.functions import where as where

# Imported on first use, so that a command starts at once.
_HOMES = {
    "InputError": "errors",
    "Run": "results.run",
    "Scenario": "scenario.loading",
    "Stopped": "runs.signals",
    "System": "operation.system",
    "compare": "results.comparison",
    "explain": "studies.explanation",
    "export": "results.exports",
    "figures": "results.report",
    "init": "runs.copying",
    "load_run": "results.run",
    "load_scenario": "scenario.loading",
    "memory": "operation.memory",
    "near_optimal": "studies.ranges",
    "optimize": "runs.starts",
    "report": "results.report",
    "resume": "runs.starts",
    "robustness": "studies.weather_years",
    "rule": "operation.rule",
    "simulate": "runs.simulation",
    "sweep": "studies.sweeps",
    "try_rules": "operation.testing",
    "tunable": "operation.rule",
    "where": "tracing.functions",
}
__all__ = list(_HOMES)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return import_module("importlib.metadata").version("remod")
        if name not in _HOMES:
            raise AttributeError(f"module 'remod' has no attribute '{name}'")
        return getattr(import_module(f"remod.{_HOMES[name]}"), name)

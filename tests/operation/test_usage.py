"""What is paid for but can never be used is named, and nothing else is."""

from pathlib import Path

import pytest

import remod
from remod.cli import main
from remod.operation.sequence import resolve_sequence
from remod.operation.usage import WatchedTrace, unused
from remod.pathway.inventory import build_inventory
from remod.scenario.layers import bundled_files

EXAMPLES = Path(__file__).parents[2] / "examples"
LAKES = {"kind": "reservoir", "installed_capacity": 10, "full_load_hours": 1800, "storage_hours": 9}
PIT = {"kind": "heat_grid_store", "tank_volume": 2e5, "u_value": 0.1, "efficiency": 90}
PLUGIN = """
import remod
from remod.components import Technology, action

class Engine(Technology):
    kind = "engine"

    @action
    def start(self, power):
        self.supply("electricity", min(max(power, 0), self.stock))

class Servers(Technology):
    kind = "servers"

    def begin_hour(self):
        self.use("electricity", self.stock)

@remod.rule
def run_engines(system):
    system["engine"].start(system.deficit)
"""


def idle(source, overrides=None):
    return idle_in(remod.load_scenario(source, overrides, allow_plugins=True))


def idle_in(scenario):
    trace = WatchedTrace(scenario, resolve_sequence(scenario))
    return unused(scenario, trace, build_inventory(scenario).paid_for)


@pytest.mark.parametrize("name", [*bundled_files(), *EXAMPLES.glob("*/scenario.yaml")], ids=str)
def test_bundled_scenarios_and_examples_have_no_warnings(name):
    scenario = remod.load_scenario(name, allow_plugins=True)
    assert (idle_in(scenario), scenario.warnings) == ({}, ())


@pytest.mark.parametrize(
    ("source", "added", "advice"),
    [
        ("power-only", LAKES, "add run_reservoirs or"),
        ("power-only", LAKES | {"min_release": 20}, "runs only as far as it must"),
        ("power-only", {"kind": "load_curtailment", "variable_cost": 9}, "add curtail_load or"),
        ("power-only", {"kind": "load_shifting", "duration_hours": 3}, "put_load_off"),
        ("power-only", {"kind": "storage_power"}, "name it as battery.power"),
        ("power-only", {"kind": "thermal_plant", "efficiency": 50, "fuel": "hydrogen"}, "supplies"),
        ("germany", PIT, "heat_grid.store (in place of heat_grid_storage)"),
        ("germany", PIT | {"follows": {"heat_grid": 1}}, "nothing names it"),
        ("germany", {"kind": "solar_collector"}, "nothing names it"),
    ],
)
def test_an_added_technology_that_nothing_uses(source, added, advice):
    found = idle(source, {"technologies.new": added})
    assert list(found) == ["new"]
    assert advice in found["new"]


@pytest.mark.parametrize(
    ("source", "rule", "names"),
    [
        ("power-only", "charge_storage", ["battery"]),
        ("power-only", "discharge_storage", ["battery"]),
        ("power-only", "run_backup", ["backup_turbine"]),
        ("germany", "run_hydrogen_turbines", ["hydrogen_turbine"]),
        ("germany", "run_fuel_synthesis", ["methanation", "power_to_liquid"]),
        ("germany", "export_surplus", []),
    ],
)
def test_a_removed_rule_is_named(source, rule, names):
    found = idle(source, {"rules.remove": [rule]})
    assert sorted(found) == names
    assert all(rule in advice for advice in found.values())


@pytest.mark.parametrize(
    "overrides",
    [
        {"technologies.new": LAKES, "rules.insert.run_reservoirs.before": "run_power_plants"},
        {"technologies.new": LAKES | {"installed_capacity": 0}},
        {"technologies.new": {"kind": "storage_power", "allowed": False}},
        {"technologies.new": {"kind": "grid", "follows": {"pv": 1}}},
    ],
)
def test_what_runs_or_costs_nothing_is_not_named(overrides):
    assert idle("power-only", overrides) == {}


def test_kinds_and_rules_of_ones_own(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    own = {"plugins": [tmp_path / "mine.py"]}
    own |= {f"technologies.{kind}.kind": kind for kind in ("engine", "servers")}
    found = idle("power-only", own)
    assert list(found) == ["engine"]
    assert "add run_engines" in found["engine"]
    assert idle("power-only", own | {"rules.insert.run_engines.before": "run_backup"}) == {}


@pytest.mark.parametrize("command", ["check", "simulate", "optimize"])
def test_each_command_warns_once_and_the_report_too(command, tmp_path, capsys):
    options = ["--set", f"technologies.lakes={LAKES}", "--set", "weather.synthetic_years=1"]
    options += ["--out", str(tmp_path)] * (command != "check")
    options += ["--max-evaluations", "70", "--jobs", "1"] * (command == "optimize")
    with pytest.raises(SystemExit):
        main([command, "power-only", *options])
    out, err = capsys.readouterr()
    assert err.count(warning := "lakes: is paid for but never used") == 1
    if command == "check":
        assert "1 warning" in out
    else:
        assert warning in (tmp_path / "report.html").read_text()

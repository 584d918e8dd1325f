"""A researcher's own rules and kinds, from the file to the result."""

import importlib
import logging
import runpy
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

import remod
from remod import InputError, try_rules
from remod.cli import main
from remod.components import action
from remod.components.electricity.storage import Storage
from remod.operation.rules.power import discharge_storage
from remod.operation.sequence import resolve_sequence
from remod.profiles.generator import generate_weather
from remod.profiles.weather import write_weather
from tests.operation.hours import BATTERY, expect

EXAMPLES = Path(__file__).parents[2] / "examples"
SCENARIO = """
extends: power-only
plugins: [mine.py]
weather: {synthetic_years: 1}
technologies:
  pv: {installed_capacity: 300}
  battery: {installed_capacity: 200}
rules: {replace: {discharge_storage: mine}}
"""
LIMITED = """
    import helper

    @remod.rule
    def mine(system, cap=remod.tunable(5, 0, 10), seen=remod.memory(hours=0)):
        '''Gives a little.'''
        if system.deficit > 0:
            system["battery"].discharge(helper.limited(system.deficit))
"""
FAILING = """
    @remod.rule
    def mine(system):
        culprit = 41 + 1
        system["battery"].dischrage(culprit)
"""


def write(folder, code, limit=2):
    (folder / "mine.py").write_text("import remod" + dedent(code))
    (folder / "helper.py").write_text(f"def limited(power):\n    return min(power, {limit})\n")
    (folder / "scenario.yaml").write_text(SCENARIO)
    return folder / "scenario.yaml"


def load(path, overrides=None):
    return remod.load_scenario(path, overrides, allow_plugins=True)


def most_discharge(path):
    return remod.simulate(load(path), hourly=[2050]).hourly[2050]["electricity:battery"].max()


def names(overrides):
    return [step.rule.name for step in resolve_sequence(load("power-only", overrides))]


def command(*arguments):
    log = logging.getLogger("remod")
    handlers, level = log.handlers, log.level
    with pytest.raises(SystemExit) as ended:
        main([str(argument) for argument in arguments])
    log.handlers = handlers
    log.setLevel(level)
    return ended.value.code


def test_rules_are_replaced_inserted_moved_and_removed():
    edits = {
        "rules.sequence": ["charge_storage", "discharge_storage", "run_power_plants", "run_backup"],
        "rules.replace.discharge_storage": "spread_storage_discharge",
        "rules.insert.import_power.before": "run_power_plants",
        "rules.insert.charge_storage.after": "import_power",
        "rules.remove": ["run_backup"],
    }
    expected = ["spread_storage_discharge", "import_power", "charge_storage", "run_power_plants"]
    assert names(edits) == expected


def test_all_faults_of_a_sequence_come_at_once():
    edits = {
        "rules.replace.discharge_storage": "spread_storage_discharge",
        "rules.insert.run_bakcup.after": "run_biogas",
        "rules.remove": ["import"],
        "rules.settings.spread_storage_discharge": {"reserve": 2, "recharg": 0},
        "rules.settings.discharge_vehicles.look_ahead_hours": "six",
    }
    with pytest.raises(InputError) as caught:
        names(edits)
    hints = ("'run_backup'?", "'import' is not in", "0 to 1 would", "'recharge'?", "a number")
    assert all(hint in fault for hint, fault in zip(hints, caught.value.faults, strict=True))


def test_edits_to_a_rule_and_its_helper_take_effect_in_the_same_process(tmp_path, monkeypatch):
    path = write(tmp_path, LIMITED, limit=2)
    # As in a notebook that has imported the helper itself.
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("helper")
    try:
        assert most_discharge(path) == 2
        assert most_discharge(write(tmp_path, LIMITED, limit=3)) == 3
        halved = LIMITED.replace("(helper.limited", "(0.5 * helper.limited")
        assert most_discharge(write(tmp_path, halved, limit=3)) == 1.5
    finally:
        del sys.modules["helper"]


def test_helpers_may_be_a_package(tmp_path):
    (tmp_path / "tools").mkdir()
    code = LIMITED.replace("import helper", "from tools import helper")
    for limit in (2, 3):
        path = write(tmp_path, code, limit)
        (tmp_path / "helper.py").replace(tmp_path / "tools" / "helper.py")
        assert most_discharge(path) == limit
    assert set(load(path).plugins[0].sources) == {"mine.py", "tools/helper.py"}


def test_plug_ins_run_only_when_allowed_and_are_announced(tmp_path, capsys):
    path = write(tmp_path, LIMITED + "    print('I ran')")
    assert command("rules", path) == 2
    out, err = capsys.readouterr()
    assert "--allow-plugins" in err
    assert "I ran" not in out
    assert command("rules", path, "--allow-plugins") == 0
    out, err = capsys.readouterr()
    assert f"Loading the plug-in {tmp_path / 'mine.py'}" in err
    assert "mine(cap=tunable(5, low=0, high=10), seen=memory(hours=0))  [mine.py]" in out
    assert "Gives a little." in out


def test_a_run_keeps_its_plug_ins_and_reading_it_runs_none(tmp_path, capsys):
    path = write(tmp_path, LIMITED + "    print('I ran')")
    run = remod.simulate(load(path), out=tmp_path / "run", hourly=[])
    (tmp_path / "helper.py").unlink()
    capsys.readouterr()
    assert remod.load_run(run.folder).total_cost_bn_eur == run.total_cost_bn_eur
    with pytest.raises(InputError, match="allow-plugins"):
        remod.load_scenario(run.folder)
    assert not capsys.readouterr().out
    again = remod.simulate(load(run.folder), run.folder)
    assert again.total_cost_bn_eur == pytest.approx(run.total_cost_bn_eur, rel=1e-12)


def test_only_a_rule_that_branches_gets_the_note(tmp_path, caplog):
    caplog.set_level(logging.INFO, "remod")
    remod.simulate(load(write(tmp_path, LIMITED.replace("system.deficit > 0", "'pv' in system"))))
    assert "remod.where" not in caplog.text
    remod.simulate(load(write(tmp_path, LIMITED)))
    assert caplog.text.count("remod.where") == 1


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (FAILING, r"mine.py, line 5, in the rule 'mine'.*did you mean 'discharge'"),
        ("\ndef mine(system)\n", r"mine.py, line 2: expected ':'"),
        ("\nimport nowhere", r"mine.py, line 2, .*No module named 'nowhere'"),
        ("\ndef mine(system): pass", "put @remod.rule above"),
        ("\n@remod.rule\ndef mine(system, x): pass", "line 2, .*only arguments with defaults"),
        ("\n@remod.rule\ndef mine(system): yield", "line 2, .*plain function"),
        ("\nx = remod.tunable(5, 0, 1)", "line 2, .*low <= start <= high"),
        ("\n@remod.rule\ndef run_backup(system): pass", "exists already"),
        ("\n@remod.rule\ndef mine(s):\n  s.year in {2050}", r"line 4, .*dict or set.*\n.*s\.year"),
        ("\n@remod.rule\ndef mine(s):\n  s['batery']", "line 4, .*did you mean 'battery'"),
        ("\n@remod.rule\ndef mine(s):\n  s['pv'].purchase_price", "line 4, .*acts on the plan"),
        ("\n@remod.rule\ndef mine(s):\n  assert s.deficit < 999", "line 4, .*tries every branch"),
        (
            "\nimport time\n@remod.rule\ndef mine(s):\n  s['battery'].charge(time.perf_counter())",
            "acts differently when repeated",
        ),
        (
            "\n@remod.rule\ndef mine(s, m=remod.memory(a=0)):\n  m.b = 1",
            "line 4, .*'b' is not declared",
        ),
    ],
)
def test_an_error_points_at_the_users_line(tmp_path, code, message):
    with pytest.raises(InputError, match=message):
        remod.simulate(load(write(tmp_path, code)))


def test_a_debugger_lands_in_the_failing_rule(tmp_path):
    path, weather = write(tmp_path, FAILING), tmp_path / "weather.csv"
    write_weather(generate_weather([2001], 0), weather)
    arguments = ["simulate", path, "--uncompiled", "--allow-plugins", "--out", tmp_path / "run"]
    session = subprocess.run(
        [sys.executable, "-m", "pdb", "-m", "remod", *arguments, "--weather", weather],
        input="continue\nup\np culprit * 1000\nquit\nquit\n",
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert "42000" in session.stdout
    assert "AttributeError" in session.stdout + session.stderr


def test_an_installed_package_offers_rules_and_kinds(tmp_path, monkeypatch):
    info = tmp_path / "cooling-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: cooling\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[remod.rules]\ncool = cooling:shift_cooling\nwrong = cooling:ColdStore\n"
        "[remod.kinds]\ncold_store = cooling:ColdStore\nwrong = cooling:shift_cooling\n"
    )
    (tmp_path / "cooling.py").write_bytes((EXAMPLES / "own_kind" / "cold_stores.py").read_bytes())
    monkeypatch.syspath_prepend(tmp_path)
    names({})
    assert "cooling" not in sys.modules
    stores = {"cold": {"kind": "cold_store", "stock": 2, "hours": 1}}
    try:
        expect(try_rules("cool", [-5, 1], stores, compiled=True), {"electricity:cold": [-2, 1]})
        with pytest.raises(InputError, match="must be a rule"):
            try_rules("wrong", [0], stores)
        with pytest.raises(InputError, match="must be a subclass of Component"):
            try_rules([], [0], {"cold": {"kind": "wrong"}})
    finally:
        del sys.modules["cooling"]


@pytest.mark.parametrize("compiled", [False, True])
def test_a_kind_of_ones_own_keeps_its_state_and_limits(compiled):
    own = runpy.run_path(str(EXAMPLES / "own_kind" / "cold_stores.py"))
    stores = {"cold": {"kind": own["ColdStore"], "stock": 2, "hours": 1.25, "loss": 50}}
    expect(
        try_rules(own["shift_cooling"], [-5, -5, 0.25, 9], stores, compiled=compiled),
        {"electricity:cold": [-2, -1.5, 0.25, 0.5], "level:cold": [2, 2.5, 1, 0]},
    )


@pytest.mark.parametrize("compiled", [False, True])
def test_a_rule_with_memory_and_a_tunable_calls_a_built_in_one(compiled):
    @remod.rule
    def patient(system, wait=remod.tunable(1, 0, 5), deficit=remod.memory(hours=0)):
        deficit.hours = deficit.hours + 1 if system.deficit > 0 else 0
        if deficit.hours > wait and system.hour % 24 != 5 and system.year >= 2050:
            discharge_storage(system)

    options = {"opening": {"battery": 10}, "compiled": compiled}
    residual, store = [1, 1, 0, 1, 1, 1, 1], {"battery": BATTERY}
    table = try_rules(patient, residual, store, **options)
    expect(table, {"electricity:battery": [0, 1, 0, 0, 1, 0, 1]})
    table = try_rules(
        patient, residual, store, settings={"rules.settings.patient.wait": 2}, **options
    )
    expect(table, {"electricity:battery": [0, 0, 0, 0, 0, 0, 1]})


@pytest.mark.parametrize("compiled", [False, True])
def test_built_in_rules_run_a_kind_derived_from_a_built_in_one(compiled):
    class Reluctant(Storage):
        kind = "reluctant"

        @action
        def discharge(self, power):
            if power < 2:
                return 0
            return super().discharge(power)

    store, opening = {"store": BATTERY | {"kind": Reluctant}}, {"store": 10}
    table = try_rules(None, [1, 3, -1], store, opening=opening, compiled=compiled)
    expect(table, {"electricity:store": [0, 3, -1]})


def optimized(source):
    overrides = {"weather.synthetic_years": 1, "search.max_evaluations": 2500}
    run = remod.optimize(load(source, overrides), jobs=1)
    assert run.feasible
    return run


@pytest.fixture(scope="module")
def plain_cost():
    return optimized("power-only").total_cost_bn_eur


def test_the_example_rule_is_tuned_and_beats_the_greedy_battery(plain_cost):
    run = optimized(EXAMPLES / "own_rule")
    tuned = run.plan.set_index("technology")["addition"]
    assert tuned["rule:keep_for_peaks.margin"] != 1
    assert run.total_cost_bn_eur < plain_cost


def test_the_example_kind_is_built_and_saves_money(plain_cost):
    run = optimized(EXAMPLES / "own_kind")
    assert run.stock.set_index("technology")["stock"]["cold_stores"] > 1
    assert run.total_cost_bn_eur < plain_cost


def test_a_rule_keeps_its_name_when_a_later_release_builds_in_another(tmp_path):
    code = "import remod\n\n@remod.rule\ndef follow_load(system):\n    pass\n"
    (tmp_path / "mine.py").write_text(code)
    settings = {"plugins": [tmp_path / "mine.py"], "rules.replace.charge_storage": "follow_load"}
    steps = resolve_sequence(remod.load_scenario("power-only", settings, allow_plugins=True))
    assert [step.origin for step in steps if step.rule.name == "follow_load"] == ["mine.py"]

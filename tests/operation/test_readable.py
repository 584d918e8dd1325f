"""What the reference offers a rule is there, and a rule that does nothing is reported."""

import pytest

import remod
from remod import InputError, rule, try_rules
from remod.components.kinds import BUILT_IN_KINDS
from remod.operation.compiled import Trace
from remod.operation.readable import readings
from remod.operation.sequence import Step
from tests.operation.hours import BATTERY

PV = {"pv": {"kind": "variable_renewable", "profile": "pv", "stock": 10}, "battery": BATTERY}


def test_every_reading_exists():
    @rule
    def read_all(system):
        for kind, cls in BUILT_IN_KINDS.items():
            for technology in system.all(kind):
                for name in readings(cls):
                    getattr(technology, name.removesuffix("()"))

    unseen = {kind for kind, cls in BUILT_IN_KINDS.items() if readings(cls)}
    for name in ("france", "greenfield-prosumers"):
        scenario = remod.load_scenario(name)
        Trace(scenario, [Step(read_all, "built in", {})])
        unseen -= {spec.kind.kind for spec in scenario.specs.values()}
    assert not unseen


@pytest.mark.parametrize("compiled", [False, True])
def test_pv_has_an_output_after_grid_losses(compiled):
    @rule
    def charge_in_sun(system):
        system["battery"].charge(system["pv"].output)

    given = {"series": {"pv": [0, 0.5]}, "settings": {"operation.grid_efficiency": 0.8}}
    table = try_rules(charge_in_sun, [0, 0], PV, **given, compiled=compiled)
    assert table["electricity:battery"].tolist() == [0, -4]


def test_an_unknown_name_lists_only_what_a_rule_may_use():
    @rule
    def guess(system):
        system["battery"].charge(system["pv"].feed)

    with pytest.raises(InputError) as error:
        try_rules(guess, [0], PV, compiled=True)
    listed = str(error.value).partition("it has ")[2].splitlines()[0].split(", ")
    assert {"output", "stock", "profile"} <= set(listed)
    assert not {"assemble", "begin_hour", "faults", "purchase_price"} & set(listed)


def test_try_rules_supplies_the_profiles_of_cars():
    cars = {"kind": "road_traffic", "driving": "car", "count": 1, "traction_energy": 1752}
    bev = {"kind": "electric_vehicle", "sector": "cars", "stock": 1, "initial_share": 100}
    bev |= {"efficiency_battery": 100, "battery_capacity": 50}
    table = try_rules(None, [0] * 168, {"cars": cars | {"charging_power": 3.7}, "bev": bev})
    assert table["electricity:bev"].mean() == pytest.approx(-0.2, rel=0.03)


@pytest.mark.parametrize("compiled", [True, False])
def test_a_rule_that_never_acts_is_reported(tmp_path, compiled):
    (tmp_path / "mine.py").write_text(
        "import remod\n"
        "@remod.rule\n"
        "def never(system, seen=remod.memory(hours=0)):\n"
        "    seen.hours += 1\n"
        "    system['battery'].charge(system.surplus - 1e6)\n"
        "@remod.rule\n"
        "def once(system):\n"
        "    system['battery'].charge(remod.where(system.hour == 7, 1, 0))\n"
    )
    settings = {
        "plugins": [str(tmp_path / "mine.py")],
        "rules.sequence": ["never", "once", "run_backup", "charge_vehicles"],
        "technologies.battery.installed_capacity": 5,
        "weather.synthetic_years": 1,
    }
    scenario = remod.load_scenario("power-only", settings, allow_plugins=True)
    run = remod.simulate(scenario, compiled=compiled)
    (warning,) = [line for line in run.summary["warnings"] if "never acts" in line]
    assert "'never'" in warning
    assert run.operation.query("technology == 'rule:once'")["value"].tolist() == [1]

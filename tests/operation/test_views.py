"""A rule changes the system through actions alone."""

import operator

import pytest

from remod import InputError, rule, try_rules
from remod.components.electricity.storage import Storage
from tests.operation.hours import BATTERY, PLANT, expect

TECHNOLOGIES = {"battery": BATTERY, "plant": PLANT}
SHORTCUTS = {
    "set a level": lambda s: setattr(s["battery"], "level", 99),
    "delete a level": lambda s: delattr(s["battery"], "level"),
    "set an inner state": lambda s: setattr(s["plant"].ramp, "counter", 99),
    "set the residual": lambda s: setattr(s, "residual", 0),
    "supply": lambda s: s["battery"].supply("electricity", 5),
    "feed the grid": lambda s: s["plant"].feed_grid(5),
    "unburn fuel": lambda s: s["plant"].burn(-5),
    "earn": lambda s: s["plant"].spend(-5, 100),
    "begin the hour again": lambda s: s["battery"].begin_hour(),
    "lift a limit": lambda s: s["battery"].limit("anything", -1),
    "reach the books": lambda s: s.world,
    "reach them through a component": lambda s: s["battery"].world,
    "reach them through the forecast": lambda s: s.forecast.world,
    "reach them through vars": lambda s: vars(s["battery"]),
    "change a dict": lambda s: operator.setitem(s["plant"].fuel_by_state, "heat_up", -9),
    "change a list": lambda s: s.hydrogen.buffers.append(None),
}


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("name", SHORTCUTS)
def test_a_shortcut_is_refused(name, compiled):
    @rule
    def cheat(system):
        SHORTCUTS[name](system)

    with pytest.raises(InputError if compiled else (AttributeError, TypeError)):
        try_rules(cheat, [5], TECHNOLOGIES, compiled=compiled)


def test_a_component_keeps_its_identity_and_class():
    @rule
    def check(system):
        battery = system["battery"]
        battery.charge(isinstance(battery, Storage) + (system.all("storage")[0] is battery))

    expect(try_rules(check, [0], TECHNOLOGIES), {"electricity:battery": [-2]})

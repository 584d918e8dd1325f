"""When a plant that needs time to start is heated up, and when it may run (figure 4.3)."""

import math
from collections.abc import Callable

from remod.components.electricity.ramping import Ramping
from remod.tracing.functions import where


def run_if_worthwhile(
    plant: Ramping, run: Callable[[float], float], wish: float, need: Callable[[int, int], float]
) -> None:
    """Run a plant, and heat it up so that it is ready when it will be needed for long enough.

    `need(start, hours)` is the GW expected of it throughout that window.
    """
    if not plant.longest_start:
        run(wish)
        return
    hours = math.ceil(plant.min_operating_time)
    if hours > 1:
        is_instant = plant.ramp.warm <= 0
        wish = where(plant.was_on | is_instant | (need(0, hours) > 0), wish, 0.0)
    run(wish)
    when_ready = 0.0
    for start in range(1, plant.longest_start + 1):
        when_ready = where(plant.hours_to_ready > start - 1, need(start, hours), when_ready)
    plant.warm_up(when_ready)

"""Ammonia from surplus electricity: a new carrier with a converter, a store and a demand."""

import remod
from remod.components import Component, Technology, action, carrier, efficiency, parameter, state

AMMONIA = carrier("ammonia")
GWH_PER_TWH, HOURS = 1000, 8760


class FertiliserWorks(Component):
    kind = "fertiliser_works"

    demand = parameter("TWh/a", "Ammonia, used evenly.")

    def begin_hour(self):
        self.use(AMMONIA, self.demand * GWH_PER_TWH / HOURS)


class AmmoniaPlant(Technology):
    """ammonia = efficiency * electricity, in GW. The stock is the most electricity."""

    kind = "ammonia_plant"

    efficiency = efficiency("Ammonia per electricity.")
    must_run_share = parameter("%", "Share of the stock that always runs.", 0)

    def expected_load(self):
        return self.must_run_share * self.stock

    def begin_hour(self):
        self.room = self.stock
        self.run(self.expected_load())

    @action
    def run(self, power):
        """Draw up to this many GW more; returns how many."""
        power = min(max(0.0, power), self.room)
        self.room -= power
        self.use("electricity", power)
        self.supply(AMMONIA, self.efficiency * power)
        return power


class AmmoniaTank(Technology):
    """Takes what is left of the hour's ammonia, and gives what is missing."""

    kind = "ammonia_tank"
    unit, price_unit, price_scale = "TWh", "EUR/kWh", GWH_PER_TWH

    level = state(seasonal=True)

    def begin_year(self):
        self.capacity = GWH_PER_TWH * self.stock
        self.level = min(self.level, self.capacity)

    def end_hour(self):
        given = max(min(self.open_demand(AMMONIA), self.level), self.level - self.capacity)
        self.level -= given
        self.supply(AMMONIA, given)
        self.show_level(self.level)


@remod.rule
def make_ammonia(system):
    """Make what the tank cannot give, and fill it from a surplus."""
    plant, tank = system["ammonia_plant"], system["ammonia_tank"]
    needed = (system.open_demand(AMMONIA) - tank.level) / plant.efficiency
    plant.run(max(needed, min(system.surplus, needed + tank.capacity / plant.efficiency)))

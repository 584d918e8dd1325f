"""How much back-up a year needs."""

from remod.components.electricity.plants import BackupPlant, ThermalPlant
from remod.components.framework.balance import Unserved
from remod.components.framework.books import Book, Key
from remod.components.framework.constants import ELECTRICITY
from remod.components.framework.declarations import state
from remod.tracing.functions import maximum

THERMAL_PEAK = Key(Book.INDICATOR, "thermal_peak_gw", ELECTRICITY)
BACKUP_FOR_PEAK = Key(Book.BACKUP_NEED, "peak")


class BackedUp(Unserved):
    """Electricity that is short is unserved, and counts towards the back-up's two needs.

        for its peak:   max over hours of (its output + unserved) / grid efficiency
        for the margin: (1 + spare margin) * thermal peak - stock of the other thermal plants

    All in GW. The thermal peak is like the first, with the output of all thermal plants.
    """

    thermal_peak: float = state(carried=False)
    backup_peak: float = state(carried=False)

    def settle(self, amount: float) -> None:
        super().settle(amount)
        thermal = sum(plant.must_run + plant.output for plant in self.world.all(ThermalPlant))
        self.thermal_peak = maximum(self.thermal_peak, thermal + amount)
        for backup in self.world.all(BackupPlant):
            self.backup_peak = maximum(self.backup_peak, backup.output + amount)

    def end_year(self) -> None:
        world, delivered = self.world, self.world.settings["grid_efficiency"]
        others = sum(p.stock for p in world.all(ThermalPlant) if not isinstance(p, BackupPlant))
        world.yearly[THERMAL_PEAK] = peak = self.thermal_peak / delivered
        world.yearly[BACKUP_FOR_PEAK] = self.backup_peak / delivered
        with_margin = (1 + world.settings["spare_margin"]) * peak
        world.yearly[Key(Book.BACKUP_NEED, "margin")] = with_margin - others

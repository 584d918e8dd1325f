"""How much back-up a year needs."""

from remod.components.electricity.plants import BackupPlant, ThermalPlant
from remod.components.framework.balance import Unserved
from remod.components.framework.books import Book, Key
from remod.components.framework.constants import ELECTRICITY
from remod.components.framework.declarations import state
from remod.tracing.functions import maximum

THERMAL_PEAK = Key(Book.INDICATOR, "thermal_peak_gw", ELECTRICITY)
BACKUP_FOR_PEAK = Key(Book.BACKUP_NEED, "peak")
_BACKUP_FOR_MARGIN = Key(Book.BACKUP_NEED, "margin")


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
            self.world.hourly |= self._needs(backup.output + amount, thermal + amount)

    def end_year(self) -> None:
        world = self.world
        world.yearly[THERMAL_PEAK] = self.thermal_peak / world.settings["grid_efficiency"]
        world.yearly |= self._needs(self.backup_peak, self.thermal_peak)

    def _needs(self, backup: float, thermal: float) -> dict[Key, float]:
        """For these outputs: of an hour, or the year's highest."""
        world, delivered = self.world, self.world.settings["grid_efficiency"]
        others = sum(p.stock for p in world.all(ThermalPlant) if not isinstance(p, BackupPlant))
        with_margin = (1 + world.settings["spare_margin"]) * (thermal / delivered)
        return {BACKUP_FOR_PEAK: backup / delivered, _BACKUP_FOR_MARGIN: with_margin - others}

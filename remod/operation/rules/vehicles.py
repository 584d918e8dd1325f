"""Rules for the vehicles under controlled charging (thesis section 4.3)."""

from remod.components.transport import ElectricVehicle
from remod.operation.rule import rule
from remod.operation.rules.sharing import pro_rata
from remod.operation.system import System
from remod.tracing.functions import clamp, minimum, where

LOOK_AHEAD_HOURS = 6


@rule
def charge_vehicles_in_long_deficits(system: System) -> None:
    """In a long deficit, vehicles charge evenly what they will drive (eq. 4.27).

    They begin where feeding back ends, so that no fleet does both in one hour.
    """
    hours = system.forecast.hours
    for fleet in system.all("electric_vehicle"):
        driving = fleet.controlled_share * fleet.mean_driving
        driving *= sum(fleet.sector.coming("energy", hours)) / hours
        wish = minimum(driving, fleet.gap - fleet.v2g_energy * fleet.plugged)
        fleet.charge(where(system.forecast.long_deficit, wish / fleet.charging_efficiency, 0.0))


@rule
def charge_vehicles(system: System) -> None:
    """Surplus charges the vehicles that are plugged in."""
    fleets = system.all("electric_vehicle")
    for fleet, power in pro_rata(system.surplus, {fleet: fleet.room for fleet in fleets}):
        fleet.charge(power)


def spare_in_vehicles(
    system: System, look_ahead_hours: int = LOOK_AHEAD_HOURS
) -> dict[ElectricVehicle, float]:
    """GW that each fleet can give without having to charge soon (eq. 4.37)."""
    hours, offers = min(look_ahead_hours, system.forecast.hours), {}
    for fleet in system.all("electric_vehicle"):
        plugged = minimum(fleet.plugged, *fleet.sector.coming("plugged", hours))
        driving = fleet.controlled_share * fleet.mean_driving
        driving *= sum(fleet.sector.coming("energy", hours))
        offers[fleet] = clamp(fleet.usable * plugged - driving - fleet.gap, fleet.available)
    return offers


@rule
def discharge_vehicles(system: System, look_ahead_hours: int = LOOK_AHEAD_HOURS) -> None:
    """Vehicles meet a deficit, but not so far that they would soon have to charge (eq. 4.37)."""
    for fleet, power in pro_rata(system.deficit, spare_in_vehicles(system, look_ahead_hours)):
        fleet.discharge(power)

"""Electric vehicles. All fleets of one sector charge as one."""

import numpy as np

from remod.components.framework.constants import ELECTRICITY
from remod.components.transport import ElectricVehicle, RoadTraffic
from remod.lp.parts import Capacity
from remod.lp.site import Site


def road_traffic(site: Site, sector: RoadTraffic) -> None:
    """The level of its store is the energy missing from full batteries, so at most zero."""
    reference, name, here = site.reference, sector.name, site.share_of(sector.name)
    fleets = [fleet for fleet in reference.world.all(ElectricVehicle) if fleet.sector is sector]
    if not (fleets and here):
        return
    driving, usable, rating, feed_back = (
        here * sum(getattr(fleet, attribute) for fleet in fleets)
        for attribute in ("mean_driving", "usable", "max_power", "v2g_energy")
    )
    controlled, efficiency = fleets[0].controlled_share, fleets[0].charging_efficiency
    power, batteries = site.bus(ELECTRICITY), site.inner_bus(name)
    on_arrival = reference.hourly(sector.profile, "charging") * driving / efficiency
    site.load(name, power, on_arrival * (1 - controlled))
    if not usable * driving:
        return
    plugged = reference.hourly(sector.profile, "plugged")
    driven = reference.hourly(sector.profile, "energy") * driving * controlled
    site.load(name, batteries, driven)
    gaps = [gap for fleet in fleets if (gap := reference.levels(fleet, "gap"))]
    levels = (-sum(gap[0] for gap in gaps), -sum(gap[1] for gap in gaps)) if gaps else None
    site.store(name, "gap", batteries, Capacity(usable), levels, low=-plugged, high=0.0)
    # What must be charged is charged, at fast chargers if need be.
    leaving = -np.diff(plugged, prepend=1.0 if levels else plugged[-1])
    most = np.maximum(rating * plugged, (driven + usable * np.maximum(leaving, 0)) / efficiency)
    site.flow(name, "charge", {power: -1, batteries: efficiency}, Capacity(1.0), high=most)
    offered = Capacity(min(rating, feed_back))
    site.flow(name, "discharge", {batteries: -1, power: 1}, offered, high=plugged)

"""What ties a scenario's regions together: corridors, and the national limits on sited stocks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from remod.components.corridors import CORRIDOR_LOSSES, EXCHANGE
from remod.lp.parts import Asset, Capacity, Size
from remod.lp.site import Site
from remod.lp.translations.power import TIE_BREAK
from remod.scenario.loading import Scenario
from remod.scenario.regions.layout import Link


class Route(NamedTuple):
    """One way of a corridor. The asset's flow is what is sent; with no capacity there is none."""

    link: Link
    start: str
    end: str
    size: Size
    asset: Asset | None


def refusals(scenario: Scenario) -> Iterator[str]:
    """What the twin cannot take together with regions."""
    settings, regions, place = scenario.settings.lp, scenario.layout.regions, scenario.layers.place
    for key in ("zones", "grid") if regions else ():
        if getattr(settings, key):
            yield (
                f"{place(('lp', key))}: the scenario has regions, which are the twin's places "
                f"already; remove either lp.{key}, or regions and corridors"
            )
    if "time" in regions:
        yield f"{place(('regions', 'time'))}: the twin's prices need that name; choose another"


def add_corridors(sites: Sequence[Site]) -> Iterator[Route]:
    """As in the simulator, results charge half of the losses to each end."""
    regions, first = {site.place: site for site in sites}, sites[0]
    simulation = first.sizing.simulation
    for link in first.layout.links:
        along = replace(first, place=link.name, region=link.name, members=[], assets={})
        stock = along.stock(first.reference.world.components[link.technology])
        size = _with_existing(
            stock, link.existing[simulation.position - len(simulation.model.years)]
        )
        half = (1 - link.efficiency) / 2
        for way, ends in link.ways.items():
            source, sink = (regions[end].bus(link.carrier) for end in ends)
            booked = {
                EXCHANGE: {source: half - 1, sink: 1 - half},
                CORRIDOR_LOSSES: {source: -half, sink: -half},
            }
            ports = {source: -1.0, sink: link.efficiency}
            if asset := along.flow(link.technology, way, ports, stock, booked=booked):
                # Or what costs nothing would flow both ways at once, and round in rings.
                asset.attributes["marginal_cost"] = TIE_BREAK
            yield Route(link, *ends, size, asset)


def _with_existing(stock: Capacity, gw: float) -> Size:
    size = stock.size
    assert size is not None
    size.inherited = gw
    size.existing, size.stock = size.existing + gw, size.stock + gw
    size.low, size.high = size.low + gw, size.high + gw
    return size


def add_national_limits(sites: Sequence[Site]) -> None:
    first = sites[0]
    sizing, inventory = first.sizing, first.sizing.simulation.model.inventory
    pools = {
        first.layout.split(inventory.names[k])[0]: int(inventory.pools[k])
        for k in sizing.sizes
        if inventory.pools[k] >= 0 and any(size.is_free for size in sizing.sizes[k])
    }
    for name, pool in pools.items():
        stocks = (site.stock(site.reference.world.components[name]) for site in sites)
        sizes = [stock.size for stock in stocks if stock.size]
        first.programme.limit_together(sizes, *sizing.national_bounds(pool, sizes))

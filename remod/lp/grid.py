"""Spreads a system over the buses of a grid, and connects them by DC power flow."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from remod.components.framework.constants import ELECTRICITY
from remod.lp.grid_tables import DEFAULT, Grid
from remod.lp.parts import Asset, Branch, Capacity
from remod.lp.site import Site

MW_PER_GW = 1000


def bus_sites(whole: Site, grid: Grid) -> list[Site]:
    specs = whole.reference.scenario.specs
    # A store's separately sized power goes where the store goes.
    stores = {
        spec["power"]: name for name, spec in specs.items() if isinstance(spec.get("power"), str)
    }

    def column(name: str) -> str:
        name = stores.get(name, name)
        choices = (name, specs[name]["area"] if name in specs else DEFAULT, DEFAULT)
        return next(choice for choice in choices if choice in grid.shares)

    def share_of(bus: str, name: str) -> float:
        return grid.shares[column(name)].get(bus, 0.0)

    def may_build(bus: str, name: str) -> bool:
        return column(name) == DEFAULT or share_of(bus, name) > 0

    return [
        replace(
            whole,
            place=bus,
            share_of=partial(share_of, bus),
            may_build=partial(may_build, bus),
            position=(given.get("x"), given.get("y")),
            members=[],
            assets={},
        )
        for bus, given in grid.buses.items()
    ]


def add_lines(whole: Site, grid: Grid) -> None:
    """A line with no reactance is a link whose flow can be chosen."""
    programme, sites = whole.programme, {site.place: site for site in whole.members}
    # Only the ratios of reactances matter, and the solver likes them near 1.
    typical = np.median([line["x"] for line in grid.lines.values() if line["x"]] or [1.0])
    ones = np.ones(len(programme.timeline))
    for name, line in grid.lines.items():
        if line["s_nom"] == 0:
            continue
        start, end = (sites[line[key]].bus(ELECTRICITY) for key in ("bus0", "bus1"))
        limit = Capacity(math.inf if line["s_nom"] is None else line["s_nom"] / MW_PER_GW)
        component, attributes = "Link", {"p_min_pu": -1.0}
        if line["x"]:
            component, attributes = "Line", {"x": line["x"] / typical}
        ends = {"bus0": start.name, "bus1": end.name, "carrier": "AC" if line["x"] else "DC"}
        asset = Asset(component, name, "", "", limit, ones, 0 * ones, {**ends, **attributes})
        programme.branches.append(
            Branch(name, start.place, end.place, programme.add(asset, start, end))
        )


def share_ceilings(whole: Site) -> None:
    """A technology's most stock holds for all buses together."""
    programme = whole.programme
    for name in sorted(whole.sizing.chosen):
        sizes = [size for size in programme.sizes.values() if size.technology == name]
        if len(sizes) > 1 and math.isfinite(ceiling := whole.sizing.bounds(name)[1]):
            programme.limit_together(sizes, 0.0, ceiling)

"""Whose the year's CO2 is: by technology, by sector, and as a balance of carbon. All in Mt.

A fuel's CO2 is shared out by use, so all its users have the same renewable share.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from remod.components.framework.books import CAPTURED, GIVEN, USED, Book
from remod.components.framework.constants import GWH_PER_TWH, KT_PER_MT
from remod.pathway.accounts import TINY_TWH, Assessment, bought, passed
from remod.pathway.vintages import Values


def _direct(found: Assessment, item: str | None = None) -> dict[str, Values]:
    co2: dict[str, Any] = defaultdict(float)
    for key, kt in found.figures.items():
        if key.book == Book.CO2 and key.owner and item in (key.item, None):
            co2[key.owner] += kt / KT_PER_MT
    return co2


def by_technology(found: Assessment) -> dict[str, Values]:
    """Net. What is used in place of another fuel stands under that fuel's name."""
    figures, fuels = found.figures, found.market.fuels
    emitted: dict[str, Any] = defaultdict(float)
    for fuel, offer in fuels.items():
        flows = ((key.owner, gwh) for key, gwh in figures.items() if key[:2] == (Book.FLOW, fuel))
        use = {name: np.maximum(-gwh, 0) / GWH_PER_TWH for name, gwh in flows}
        use |= {name: figures[passed(name)] for name, x in fuels.items() if x.substitute == fuel}
        for name, twh in use.items():
            share = twh / np.maximum(sum(use.values()), TINY_TWH)
            emitted[name] += share * figures[bought(fuel)] * offer.emission_factor
    for name, co2 in _direct(found).items():
        emitted[name] += co2
    return emitted


def by_sector(found: Assessment) -> dict[str, Values]:
    sectors = dict.fromkeys(found.market.sector_limits, 0 * found.co2)
    for name, co2 in by_technology(found).items():
        if sector := found.market.sector_of.get(name):
            sectors[sector] = sectors[sector] + co2
    return sectors


def carbon_balance(found: Assessment) -> Mapping[str, Values]:
    """emitted - removed + given = net, and captured = used + stored.

    Removed is what technologies take out of the air on balance, less what goes into fuels.
    """
    nothing, given = 0 * found.co2, _direct(found, GIVEN)
    captured = nothing - sum(_direct(found, CAPTURED).values())
    used, outside = sum(_direct(found, USED).values(), nothing), sum(given.values(), nothing)
    own = (co2 - given.get(name, 0) for name, co2 in by_technology(found).items())
    removed = np.maximum(sum((np.maximum(-co2, 0) for co2 in own), nothing) - used, 0)
    return {
        "emitted": found.co2 - outside + removed,
        "removed": removed,
        "given": outside,
        "captured": captured,
        "used": used,
        "stored": np.maximum(captured - used, 0),
    }

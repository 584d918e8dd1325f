"""What the tables of a run with regions need: each region's part, and the corridors' flows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from remod.components.corridors import FULL_HOURS, PEAK, SENT
from remod.components.framework.books import Book, Key
from remod.components.framework.constants import GWH_PER_TWH
from remod.components.framework.places import NATIONAL
from remod.pathway.model import Model, Outcome
from remod.pathway.vintages import Values
from remod.results.run import FLOWS_COLUMNS
from remod.scenario.regions.layout import is_amount


def parts_by_region(model: Model, outcome: Outcome) -> list[tuple[int, str, str, Values]]:
    """For each stock and region: the stock's position, its technology, the region, and its part
    by year. What follows other technologies is where they are."""
    scenario, inventory, layout = model.scenario, model.inventory, model.scenario.layout
    stock, whole = outcome.stock.stock[0], np.ones(len(model.years))

    def parts(k: int) -> Mapping[str, Values]:
        name, place = layout.split(inventory.names[k])
        if place or not (layout.regions and is_amount(scenario.specs[name])):
            return {place or NATIONAL: whole}
        found = dict(zip(layout.regions, np.outer(layout.share_of(name), whole), strict=True))
        pairs = np.flatnonzero(inventory.followed[:, 0] == k)
        needs = inventory.follow_weights[pairs] * stock[inventory.followed[pairs, 1]]
        is_needed = needs.sum(0) > 0
        found = {region: part * ~is_needed for region, part in found.items()}
        for leader, need in zip(inventory.followed[pairs, 1], needs, strict=True):
            for region, part in parts(leader).items():
                share = part * need / np.where(is_needed, needs.sum(0), 1)
                found[region] = found.get(region, 0) + share
        return found

    return [
        (k, layout.split(name)[0], region, part)
        for k, name in enumerate(inventory.names)
        for region, part in parts(k).items()
    ]


def flow_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    """A row for each way of each corridor. Energy and peaks are as sent."""
    years, names, parts = model.years, model.inventory.names, []
    for link in model.scenario.layout.links:
        capacity = link.existing[-len(years) :] + outcome.stock.stock[0, names.index(link.stock)]
        for way, ends in link.ways.items():
            gwh, peak, hours = (
                outcome.totals[Key(Book.INDICATOR, quantity.format(way), link.name)]
                for quantity in (SENT, PEAK, FULL_HOURS)
            )
            twh = gwh / GWH_PER_TWH
            values = (years, link.carrier, *ends, twh, peak, capacity)
            besides = (link.name, twh * (1 - link.efficiency), hours, link.length_km)
            parts.append(pd.DataFrame(dict(zip(FLOWS_COLUMNS, values + besides, strict=True))))
    if not parts:
        return pd.DataFrame(columns=FLOWS_COLUMNS)
    return pd.concat(parts).sort_values("year", kind="stable", ignore_index=True).round(9)

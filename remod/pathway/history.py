"""Whether a pathway's start fits the stock, the history and the CO2 limit that it is given."""

from collections.abc import Iterator

import numpy as np

from remod.pathway.inventory import with_history
from remod.scenario.loading import Scenario

# A stock that is off by less, as a share, is taken as rounded.
CLOSE = 0.02


def misfits(scenario: Scenario) -> Iterator[str]:
    inventory = with_history(scenario)
    years, co2, place = scenario.settings.years, scenario.settings.co2, scenario.layers.place
    start, base = max(years.planned_from or 0, years.first), int(inventory.years[0])
    actual = {name: scenario.placed[name].get("actual_stock") or {} for name in inventory.names}
    reached = inventory.fill(np.full((1, *inventory.legacy.shape), np.nan)).stock[0]
    for k, (name, given) in enumerate(actual.items()):
        is_off = ~inventory.planned[k] & ~np.isclose(
            reached[k], inventory.limits.target[k], CLOSE, 1e-3
        )
        is_off &= np.isin(inventory.years, list(given)) & ~inventory.given[k]
        where = scenario.place_of(name, "actual_stock")
        if base in given and not np.isclose(initial := inventory.legacy[k, 0], given[base], CLOSE):
            yield (
                f"{where}: is {given[base]:g} in {base}, but the initial stock is {initial:.4g}; "
                "years.stock must be the year of the initial stocks and their ages"
            )
        elif is_off.any():
            year, stock = inventory.years[is_off][0], reached[k, is_off][0]
            yield (
                f"{where}: is {given[year]:g} in {year}, but the stock comes to {stock:.4g}. Units "
                "leave only at the end of their service_life, and a sector adds only what it "
                "replaces"
            )
    if start > years.last:
        return
    if (
        base
        < (known := max((y for given in actual.values() for y in given), default=0))
        < start - 1
    ):
        yield (
            f"{place(('years',))}: planning begins in {start}, but the history (actual_stock) ends "
            f"in {known}, and the stock stays as it was then; add the years since, or plan earlier"
        )
    if co2.reduction is not None and co2.start_year is not None and co2.start_year < start:
        yield (
            f"{place(('co2', 'start_year'))}: the limit falls from {co2.start_year} on, but "
            f"planning begins in {start}; set co2.start_year to {start} and co2.start_mt to that "
            "year's CO2, or no plan may be feasible"
        )

"""The yearly accounts: from a year's totals to purchases, CO2, running cost, limits and back-up.

They are stated once, as data, in `state_accounts`. `Assessment` works them out in numbers, and the
warm start turns them into rows. Units are TWh, Mt and billion EUR.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from remod.components.framework.balance import YEARLY_UNITS
from remod.components.framework.books import (
    DIRECT_CO2,
    LEFT_TO_STORE,
    OPERATING_COST,
    TIGHT,
    Book,
    Key,
)
from remod.components.framework.constants import GWH_PER_TWH, KT_PER_MT, MILLIONS_PER_BILLION
from remod.components.framework.places import MARK
from remod.pathway.inventory import Indices
from remod.pathway.market import Market
from remod.pathway.vintages import Values

CO2_TOLERANCE_MT = 0.1
SHORTAGE_TOLERANCE_TWH = 1e-3
# For the limits that components report.
LIMIT_TOLERANCE_TWH = 0.05
# The search aims this far inside a potential, so that its last rounding stays within it.
POTENTIAL_MARGIN_TWH = 0.05
# What float32 can hide of a store's run-down: 0.1 % of 50 TWh, over five years.
RUN_DOWN_ROUNDING_TWH = 0.01
# The penalty on a MWh unserved, relative to that on a tonne of CO2 or any other MWh.
UNSERVED_WEIGHT = 10.0
TINY_TWH = 1e-9
UNSERVED = "demand is unserved"
NET_CO2, STORED_CO2 = Key(Book.CO2, "net"), Key(Book.PURCHASE, "co2", "storage")
Totals = Mapping[Key, Values]
# Totals or lines to add up, each with its factor: a number, or one for each year.
Terms = Mapping[Key, Any]


class Line(NamedTuple):
    """max(sum of the terms - allowance, floor). More of any total must never be better."""

    terms: Terms
    floor: float = -np.inf
    allowance: Values | float = 0.0


class Limit(NamedTuple):
    """The sum of the terms is to be at most `most`. With an infinite tolerance, it only steers."""

    what: str
    unit: str
    terms: Terms
    tolerance: float
    most: Values | float = 0.0
    weight: float = 1.0
    margin: float = 0.0
    rounding: float = 0.0  # the part of the tolerance that the search may not use
    # These two are for sums of lines alone. By default it holds in each year and any weather.
    counts: Values | None = None  # how much a year, down, counts in the limit of a year, across
    in_mean_weather: bool = False

    @property
    def is_of_co2(self) -> bool:
        return NET_CO2 in self.terms


class Accounts(NamedTuple):
    lines: dict[Key, Line]  # each builds only on those before it
    running_cost: Terms
    limits: list[Limit]
    backup_needs: list[list[Key]]  # by region; its back-up's stock is at least each of these


def bought(fuel: str) -> Key:
    return Key(Book.PURCHASE, fuel)


def passed(fuel: str) -> Key:
    """What is used beyond its potential, and so falls to its substitute."""
    return Key(Book.PURCHASE, fuel, "substitute")


def _in_the_mean(limit: Limit, runs: Sequence[Indices]) -> Limit:
    """It holds in the mean of each of these equally long runs of years, and in no year alone.

    A period that stands for several years is in a run as often; its last run counts.
    """
    most = np.asarray(limit.most)
    counts, means = np.zeros((len(most), len(most))), np.full(len(most), np.inf)
    for run in runs:
        counts[:, run[-1]] = np.bincount(run, minlength=len(most)) / len(run)
        means[run[-1]] = most[run].mean()
    return limit._replace(most=means, counts=counts, weight=len(runs[0]) * limit.weight)


def _so_far(market: Market) -> Values:
    return np.tri(len(market.durations)).T * market.durations[:, None]


def _co2_limits(market: Market) -> Iterator[Limit]:
    what, most, in_tail = "CO2 exceeds the limit", market.co2_limit, market.in_tail
    each_year = Limit(what, "Mt", {NET_CO2: 1}, CO2_TOLERANCE_MT, most)
    each_year = each_year._replace(in_mean_weather=market.co2_in_mean)
    limited = market.steps[np.isfinite(most)[market.steps]]
    if (span := min(market.co2_mean_years, len(limited))) > 1:
        running = each_year._replace(what=f"{what} in the mean of the {span} years that end")
        yield _in_the_mean(running, list(sliding_window_view(limited, span)))
    else:
        yield each_year._replace(most=np.where(in_tail, np.inf, most))
    if in_tail.any():
        in_all_weather = each_year._replace(what=f"{what} in the mean of the weather years")
        yield _in_the_mean(in_all_weather, [np.flatnonzero(in_tail)])
    budget = each_year._replace(what="CO2 exceeds the budget", most=market.co2_budget)
    yield budget._replace(counts=_so_far(market))


def _storage_limits(market: Market) -> Iterator[Limit]:
    what, stored = "CO2 storage exceeds its", {STORED_CO2: 1}
    rate = Limit(f"{what} yearly rate", "Mt", stored, CO2_TOLERANCE_MT, market.storage_rate)
    yield rate
    yield rate._replace(what=f"{what} total", most=market.storage_total, counts=_so_far(market))
    yield Limit("captured CO2 is short", "Mt", {LEFT_TO_STORE: -1 / KT_PER_MT}, CO2_TOLERANCE_MT)


def _sector_co2(market: Market, sector: str, figures: Totals) -> Terms:
    """CO2 = sum of (emission factor * bought * own use / all use) + its direct CO2.

    That is not linear, but grows in proportion with all its inputs, so that its slopes at these
    figures, as terms, give both its value and its tangent.
    """
    direct = DIRECT_CO2._replace(owner=sector)
    terms: dict[Key, Any] = defaultdict(float, {direct: 1 / KT_PER_MT} if direct in figures else {})
    for fuel, offer in market.fuels.items():
        in_place_of = [name for name, other in market.fuels.items() if other.substitute == fuel]
        uses: list[dict[Key, float]] = []
        for user in (sector, ""):
            key = Key(Book.USE, fuel, user)
            uses.append({key: 1 / GWH_PER_TWH} if key in figures else {})
            uses[-1] |= {passed(n): 1 for n in in_place_of if user in (market.sector_of.get(n), "")}
        own, whole = (add_up(use, figures) for use in uses)
        share, fossil = (x / np.maximum(whole, TINY_TWH) for x in (own, figures[bought(fuel)]))
        slopes = (uses[0], fossil), (uses[1], -share * fossil), ({bought(fuel): 1}, share)
        for part, slope in slopes:
            for key, factor in part.items():
                terms[key] = terms[key] + factor * slope * offer.emission_factor
    return terms


def _piped_supply(
    market: Market, regions: list[Key], pipes: list[Key], lines: dict[Key, Line]
) -> Iterator[Limit]:
    """No group of regions may lack more hydrogen than its pipes can bring. Adds to `lines`."""
    named = {}
    for key in (*regions, *pipes):
        named[key.owner.rpartition(MARK)[2]] = line = key._replace(book=Book.PURCHASE)
        lines[line] = Line({key: (1 if key in regions else -1) / GWH_PER_TWH})
    for cut in market.hydrogen_cuts:
        terms = {named[name]: 1 for name in (*cut.regions, *cut.corridors)}
        yield Limit(
            f"{', '.join(cut.regions)}: {TIGHT}", "TWh", terms, np.inf, 0 * market.durations
        )


def state_accounts(market: Market, results: Collection[Key]) -> Accounts:
    """For a year that gives these `results`.

        passed = max(net use - potential, 0)            for a fuel with a substitute
        bought = max(net use - passed + what is passed to it, 0)
        CO2    = sum of (bought * emission factor) + direct CO2
        stored = max(CO2 captured - CO2 used, 0)
        cost   = sum of (bought * price) + CO2 * its price + stored * its price + operating cost

    A surplus earns nothing. With no substitute, what is bought may exceed the potential.
    """
    fuels, in_twh = market.fuels, 1 / GWH_PER_TWH
    needs = {fuel: {Key(Book.NET_USE, fuel): in_twh} for fuel in fuels}
    lines = {}
    for fuel, offer in fuels.items():
        if offer.substitute:
            lines[passed(fuel)] = Line(dict(needs[fuel]), 0.0, offer.potential)
            needs[fuel][passed(fuel)], needs[offer.substitute][passed(fuel)] = -1, 1
    lines |= {bought(fuel): Line(need, 0.0) for fuel, need in needs.items()}
    burnt = {bought(fuel): offer.emission_factor for fuel, offer in fuels.items()}
    lines[NET_CO2] = Line({**burnt, DIRECT_CO2: 1 / KT_PER_MT})
    prices = {bought(fuel): offer.price for fuel, offer in fuels.items()}
    millions: dict[Key, Any] = {**prices, NET_CO2: market.co2_price, OPERATING_COST: 1.0}

    def of(book: Book) -> list[Key]:
        return [key for key in results if key.book == book]

    limits = list(_co2_limits(market))
    if LEFT_TO_STORE in results:
        lines[STORED_CO2] = Line({LEFT_TO_STORE: 1 / KT_PER_MT}, 0.0)
        millions[STORED_CO2] = market.storage_price
        limits += _storage_limits(market)
    for key in of(Book.DRAWN_DOWN) if market.in_tail.any() else ():
        lines[drawn := key._replace(book=Book.PURCHASE)] = Line({key: in_twh})
        what, nothing = f"{key.owner} is run down", np.zeros(len(market.in_tail))
        limit = Limit(what, "TWh a year", {drawn: 1}, LIMIT_TOLERANCE_TWH, nothing)
        limit = limit._replace(rounding=RUN_DOWN_ROUNDING_TWH)
        limits.append(_in_the_mean(limit, [np.flatnonzero(market.in_tail)]))
    for unit, yearly in YEARLY_UNITS.items():
        if unserved := {key: in_twh for key in of(Book.UNSERVED) if key.item == unit}:
            limit = Limit(UNSERVED, yearly, unserved, SHORTAGE_TOLERANCE_TWH)
            limits.append(limit._replace(weight=UNSERVED_WEIGHT))
    tight = [key for key in of(Book.STEERING) if key.item == TIGHT and market.hydrogen_cuts]
    for book, tolerance in ((Book.STEERING, np.inf), (Book.LIMIT, LIMIT_TOLERANCE_TWH)):
        keys = (key for key in of(book) if key not in tight)
        limits += (Limit(f"{k.owner}: {k.item}", "TWh", {k: in_twh}, tolerance) for k in keys)
    if tight:
        limits += _piped_supply(market, tight, of(Book.PIPED), lines)
    for fuel, offer in fuels.items():
        if not offer.substitute:
            what, terms = f"the use of {fuel} exceeds its potential", {bought(fuel): 1}
            limit = Limit(what, "TWh", terms, SHORTAGE_TOLERANCE_TWH, offer.potential)
            limits.append(limit._replace(margin=POTENTIAL_MARGIN_TWH))
    regions = dict.fromkeys(key.owner for key in of(Book.BACKUP_NEED))
    return Accounts(
        lines,
        {key: factor / MILLIONS_PER_BILLION for key, factor in millions.items()},
        [limit for limit in limits if np.isfinite(limit.most).any()],
        [[key for key in of(Book.BACKUP_NEED) if key.owner == region] for region in regions],
    )


def add_up(terms: Terms, figures: Totals) -> Values:
    total: Any = sum(factor * figures[key] for key, factor in terms.items())
    return np.asarray(total)


class Assessment:
    """The accounts in numbers. Arrays are `[year]` or `[weather, ..., year]`, as the totals are."""

    def __init__(self, totals: Totals, market: Market) -> None:
        self.market, self.accounts = market, state_accounts(market, totals)
        self.figures = figures = dict(totals)
        for key, line in self.accounts.lines.items():
            figures[key] = np.maximum(add_up(line.terms, figures) - line.allowance, line.floor)
        for sector, most in market.sector_limits.items():
            if np.isfinite(most).any():
                what, terms = (
                    f"CO2 of {sector} exceeds its limit",
                    _sector_co2(market, sector, figures),
                )
                self.accounts.limits.append(Limit(what, "Mt", terms, CO2_TOLERANCE_MT, most))
        self.co2, self.running_cost = figures[NET_CO2], add_up(self.accounts.running_cost, figures)
        needs = [np.max([figures[k] for k in own], axis=0) for own in self.accounts.backup_needs]
        self.backup_need: Values = np.stack(needs, axis=-2)  # [..., region, year]

    def excess(self, limit: Limit) -> Values:
        """`[..., year]`, in the weather that counts; negative where it is kept."""
        amount = np.atleast_2d(add_up(limit.terms, self.figures))
        if limit.counts is not None:
            amount = np.einsum("...y,yz->...z", amount, limit.counts)
        excess: Values = (amount.mean(0) if limit.in_mean_weather else amount.max(0)) - limit.most
        return excess

    def fuel_shortage(self) -> Values:
        """What is bought beyond potentials."""
        beyond = (self.figures[bought(f)] - x.potential for f, x in self.market.fuels.items())
        return sum((np.maximum(twh, 0) for twh in beyond), 0 * self.co2)

    def unserved(self) -> Values:
        """Of all carriers of energy, fuels included."""
        short = (gwh for k, gwh in self.figures.items() if k[:2] == (Book.UNSERVED, "GWh"))
        return sum((gwh / GWH_PER_TWH for gwh in short), self.fuel_shortage())

"""A scenario's technologies as arrays: what exists, what may be added, and what follows."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from remod.components.electricity.plants import BackupPlant, EarlyRetirement
from remod.components.framework.base import Spec
from remod.components.framework.technology import Member, Sector, Technology
from remod.components.heat.buildings import Refurbishment
from remod.errors import InputError
from remod.pathway.vintages import Values, remaining_share, survival
from remod.scenario.loading import Scenario
from remod.tracing.cache import compiled

Indices = NDArray[np.int64]
# While it is being sized, the back-up must never be what limits its output.
UNLIMITED_GW = 1e5


class Bounds(NamedTuple):
    """Each `[technology, year]`; the order is that of `fill`."""

    least: Values  # addition, or market share in a sector
    most: Values  # net growth, or market share in a sector
    floor: Values  # of the stock
    ceiling: Values
    target: Values  # stock to reach in a year that is not planned; NaN for like for like


class Stock(NamedTuple):
    """Each `[candidate, row, year]`."""

    additions: Values
    stock: Values
    means: Values


@cache
def _fill() -> Callable[..., None]:
    return compiled(Path(__file__).with_name("fill.py").read_text(encoding="utf-8"))


def _sorted_by(labels: Indices, count: int) -> tuple[Indices, Indices]:
    """The positions in the order of their labels, and where each label from 0 to `count` begins."""
    order = labels.argsort(kind="stable")
    return order, np.searchsorted(labels[order], np.arange(count + 1))


@dataclass(frozen=True)
class Inventory:
    years: Indices
    names: tuple[str, ...]
    units: tuple[str, ...]
    legacy: Values  # what is left of the units built before the first year
    alive: Values  # [technology, year built, year]
    limits: Bounds
    planned: NDArray[np.bool_]
    given: NDArray[np.bool_]  # by technology: its stock is `limits.target`
    # Sectors, whose members add up to a total, and groups that only stay within one.
    group_names: tuple[str, ...]
    groups: Indices
    group_totals: Values
    is_sector: NDArray[np.bool_]
    followed: Indices  # pairs of follower and leader
    follow_weights: Values
    successions: Indices  # pairs of a successor and the host whose units it takes, sorted by host
    # Parameters that are a mean over vintages, as (parameter, technology).
    mean_names: tuple[tuple[str, str], ...]
    new_values: Values
    first_means: Values
    retires_oldest: NDArray[np.bool_]
    backups: Indices  # one for each region, or none
    # A sited technology's stocks lie side by side, and keep its national limits together.
    pools: Indices
    pool_limits: Bounds
    first_replacements: Values  # like for like in the first year, which needs the year before

    @property
    def in_sector(self) -> NDArray[np.bool_]:
        return np.append(self.is_sector, False)[self.groups]

    @property
    def is_follower(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(len(self.names)), self.followed[:, 0])

    @property
    def paid_for(self) -> list[str]:
        """The technologies that have a stock, or may get one."""
        limits = self.limits
        may_grow = self.planned & (limits.most > 0) & (limits.ceiling > 0)
        has_stock = (self.legacy > 0) | (limits.target > 0) | may_grow
        return list(compress(self.names, has_stock.any(1) | self.is_follower))

    def pooled(self, values: NDArray[Any]) -> Values:
        """From `[technology, ...]` to the sums `[pool, ...]`."""
        is_member = self.pools == np.arange(len(self.pool_limits.most))[:, None]
        return np.tensordot(is_member.astype(float), values, 1)

    def of_pool(self, values: NDArray[Any], outside: Any = False) -> NDArray[Any]:
        """From `[pool, ...]` to `[technology, ...]`. One that is in no pool gets `outside`."""
        return np.concatenate([values, np.full((1, *values.shape[1:]), outside)])[self.pools]

    def in_service(self, stock: Values) -> Values:
        """Stocks `[technology, ...]` less what was converted or closed."""
        left = stock.copy()
        np.subtract.at(left, self.successions[:, 1], stock[self.successions[:, 0]])
        return np.maximum(left, 0)

    def split(self, vectors: Values) -> tuple[Values, Values]:
        """Of plans as vectors: `[candidate, technology, year]`, and then the tunable numbers."""
        size = self.legacy.size
        return vectors[:, :size].reshape(len(vectors), *self.legacy.shape), vectors[:, size:]

    def fill(self, wishes: Values) -> Stock:
        """The valid plans nearest to `wishes[candidate, technology, year]`."""
        additions = np.array(wishes, float, order="C")
        np.copyto(additions[:, :, 0], self.first_replacements, where=np.isnan(additions[:, :, 0]))
        stock = np.empty_like(additions)
        means = np.empty((len(additions), *self.new_values.shape))
        mean_of = np.array([self.names.index(name) for _, name in self.mean_names], np.int64)
        arguments = (
            *(self.legacy, self.alive, np.array(self.limits), self.planned),
            *(self.groups, self.group_totals, self.is_sector, self.followed, self.follow_weights),
            *(self.successions, mean_of, self.new_values, self.first_means, self.retires_oldest),
            np.array(self.pool_limits),
            *_sorted_by(self.groups, len(self.group_totals)),
            *_sorted_by(self.pools, len(self.pool_limits.most)),
        )
        _fill()(
            additions, stock, means, *(np.require(a, requirements=("C", "W")) for a in arguments)
        )
        stock[:, self.given] = self.limits.target[self.given]
        return Stock(additions, stock, means)

    def like_for_like(self) -> Values:
        return self.fill(np.full((1, *self.legacy.shape), np.nan)).additions[0, :]

    def backup_additions(self, need: Values) -> Values:
        """The least and latest additions with which the back-ups meet `need[..., region, year]`."""
        missing, additions = need - self.legacy[self.backups], np.zeros_like(need)
        for year in range(need.shape[-1]):
            additions[..., year] = np.maximum(missing[..., year], 0)
            missing -= additions[..., year, None] * self.alive[self.backups, year]
        return additions


def build_inventory(scenario: Scenario) -> Inventory:
    """Raises InputError where the limits contradict each other."""
    return _from_year(with_history(scenario), scenario.settings.years.first)


def with_history(scenario: Scenario) -> Inventory:
    """From the year of the stock on."""
    years, specs = scenario.stock_years, scenario.placed
    stocked = [spec for spec in specs.values() if issubclass(spec.kind, Technology)]
    names, shape = tuple(spec.name for spec in stocked), (len(stocked), len(years))
    group_of = [_group(spec) for spec in stocked]
    group_names = tuple(dict.fromkeys(group for group in group_of if group))
    totals = {group: _required(specs[group[0]]) for group in group_names}
    paths = [spec.get(_kind(spec).stock_parameter) for spec in stocked]
    pairs = [
        (k, names.index(leader), weight * spec.values.get(_kind(spec).follow_parameter, 1.0))
        for k, spec in enumerate(stocked)
        if paths[k] is None
        for leader, weight in (spec.get("follows") or {}).items()
    ]
    initial = _initial_stock(stocked, group_of, totals, paths)
    for follower in {k for k, _, _ in pairs}:
        needed = sum(weight[0] * initial[leader] for k, leader, weight in pairs if k == follower)
        initial[follower] = max(initial[follower], needed)
    lives = [values_of(spec, "service_life", years) for spec in stocked]
    legacy = [
        np.minimum(
            stock * remaining_share(years, life[0], spec.get("commissioned")),
            np.inf if path is None else np.minimum.accumulate(path),
        )
        for spec, stock, life, path in zip(stocked, initial, lives, paths, strict=True)
    ]
    settings = scenario.settings.years
    planned = np.tile(years >= max(settings.planned_from or 0, settings.first), (len(names), 1))
    planned[[k for k, path in enumerate(paths) if path is not None] + [p[0] for p in pairs]] = False
    backups = np.flatnonzero([issubclass(spec.kind, BackupPlant) for spec in stocked])
    planned[backups] = years >= settings.first
    by_vintage = [
        (name, spec)
        for spec in stocked
        for name, parameter in spec.kind.parameters.items()
        if parameter.by_vintage and spec[name] is not None
    ]
    rows = (
        _limits(spec, years, path, totals.get(group or ("", False)))
        for spec, path, group in zip(stocked, paths, group_of, strict=True)
    )
    limits = _stacked(rows, len(years))
    pool_of = {name: number for number, name in enumerate(scenario.layout.sited)}
    pools = np.array([pool_of.get(scenario.layout.split(name)[0], -1) for name in names], np.int64)
    # Whether it is allowed is for each region to say.
    pooled = (scenario.specs[name] for name in pool_of)
    pooled = (replace(spec, values={**spec.values, "allowed": True}) for spec in pooled)
    alive = np.array([survival(life) for life in lives]).reshape(*shape, len(years))
    takers = [(k, spec["takes_from"]) for k, spec in enumerate(stocked) if spec.get("takes_from")]
    successions = sorted(((k, names.index(host)) for k, host in takers), key=lambda pair: pair[1])
    for k, host in successions:
        is_closure, path = issubclass(stocked[k].kind, EarlyRetirement), paths[host]
        # These cannot outlive the units that they take, since nothing replaces those.
        if is_closure or path is not None or not stocked[host]["allowed"]:
            left = legacy[host] if path is None else np.minimum.accumulate(path)
            with_host = np.triu(left / np.maximum(left[:, None], 1e-12))
            alive[k] = with_host if is_closure else np.minimum(alive[k], with_host)
            limits.ceiling[k] = np.minimum(limits.ceiling[k], left)
            limits.most[k, left <= 0] = -np.inf
    inventory = Inventory(
        years=years,
        names=names,
        units=tuple(_kind(spec).unit for spec in stocked),
        legacy=np.array(legacy).reshape(shape),
        alive=alive,
        limits=limits,
        planned=planned,
        given=np.array([path is not None for path in paths], bool),
        group_names=tuple(name for name, _ in group_names),
        groups=np.array([group_names.index(g) if g else -1 for g in group_of], np.int64),
        group_totals=np.array(list(totals.values())).reshape(-1, len(years)),
        is_sector=np.array([is_sector for _, is_sector in group_names], bool),
        followed=np.array([pair[:2] for pair in pairs], np.int64).reshape(-1, 2),
        follow_weights=np.array([pair[2] for pair in pairs]).reshape(-1, len(years)),
        successions=np.array(successions, np.int64).reshape(-1, 2),
        mean_names=tuple((name, spec.name) for name, spec in by_vintage),
        new_values=np.array([spec[name] for name, spec in by_vintage]).reshape(-1, len(years)),
        first_means=np.array([_first_mean(name, spec) for name, spec in by_vintage], float),
        retires_oldest=np.array([s.kind.parameters[n].retires_oldest for n, s in by_vintage], bool),
        backups=backups,
        pools=pools,
        pool_limits=_stacked((_limits(spec, years, None, None) for spec in pooled), len(years)),
        first_replacements=np.zeros(len(names)),
    )
    if faults := list(_contradictions(inventory, scenario)):
        raise InputError(*faults)
    return inventory


def _stacked(rows: Iterable[Bounds], years: int) -> Bounds:
    return Bounds(*np.array(list(rows)).reshape(-1, len(Bounds._fields), years).transpose(1, 0, 2))


def values_of(spec: Spec, name: str, years: Indices, default: float = np.nan) -> Values:
    """A parameter by year, also where the kind fixes it or it is not set."""
    value = spec.values.get(name, getattr(spec.kind, name, None))
    return np.full(len(years), default if value is None else value, float)


def _kind(spec: Spec) -> type[Technology]:
    assert issubclass(spec.kind, Technology)
    return spec.kind


def _required(sector: Spec) -> Values:
    assert issubclass(sector.kind, Sector)
    total: Values = np.maximum(sector.kind.required_stock(sector), 1e-9)
    return total


def _group(spec: Spec) -> tuple[str, bool] | None:
    if issubclass(spec.kind, Member):
        return spec["sector"], True
    return (spec["buildings"], False) if issubclass(spec.kind, Refurbishment) else None


def _first_mean(name: str, spec: Spec) -> float:
    fleet = spec.get(f"fleet_{name}")
    return float((spec[name] if fleet is None else fleet)[0])


def _initial_stock(
    stocked: list[Spec], groups: list[Any], totals: Mapping[Any, Values], paths: list[Any]
) -> Values:
    stock = np.array([spec.get("initial_stock") or 0.0 for spec in stocked], float)
    for k, path in enumerate(paths):
        stock[k] = stock[k] if path is None else path[0]
    for group, total in totals.items():
        members = [k for k, other in enumerate(groups) if other == group and group[1]]
        shares = np.array([stocked[k]["initial_share"][0] for k in members])
        if shares.any():
            stock[members] = total[0] * shares / shares.sum()
    return stock


def _limits(spec: Spec, years: Indices, path: Values | None, total: Values | None) -> Bounds:
    least = values_of(spec, "min_deployment", years, 0)
    most = values_of(spec, "max_deployment", years, np.inf)
    ceiling, is_member = values_of(spec, "total", years, np.inf), issubclass(spec.kind, Member)
    if is_member and total is not None:
        most = np.minimum(most, 1)
        ceiling = np.minimum(
            ceiling, np.where(spec["max_share"] < 1, spec["max_share"] * total, np.inf)
        )
    if spec.get("allowed") is False:
        least, most = 0 * least, np.full(len(years), 0.0 if is_member else -np.inf)
    # A least stock in one year needs the years before it to have come close enough.
    floor = values_of(spec, "min_stock", years, 0)
    for year in reversed(range(1, len(years))):
        floor[year - 1] = max(floor[year - 1], floor[year] - max(most[year], 0))
    actual = spec.get("actual_stock") or {}
    target = np.array([actual.get(year, np.nan) for year in years]) if path is None else path
    return Bounds(least, most, floor, ceiling, target)


def _contradictions(inventory: Inventory, scenario: Scenario) -> Iterator[str]:
    limits, years, place = inventory.limits, inventory.years, scenario.place_of
    served = {
        n for n, sector in zip(inventory.group_names, inventory.is_sector, strict=True) if sector
    }
    for name, spec in scenario.specs.items():
        if issubclass(spec.kind, Sector) and name not in served:
            yield f"{place(name)}: no technology serves it; give one `sector: {name}`"
    for g in np.flatnonzero(inventory.is_sector):
        members, name = inventory.groups == g, inventory.group_names[g]
        planned, total = inventory.planned[members], inventory.group_totals[g]
        least = np.where(planned, limits.least[members], 0).sum(0)
        most = np.where(planned, limits.most[members], 1).sum(0)
        room = np.where(planned, limits.ceiling[members], np.inf).sum(0) / total
        if len(wrong := years[(least > 1 + 1e-9) | (np.minimum(most, room) < 1 - 1e-9)]):
            yield f"{place(name)}: its technologies' limits leave no mix of 100 % in {wrong[0]}"
        shares = sum(
            scenario.specs[inventory.names[k]]["initial_share"][0] for k in np.flatnonzero(members)
        )
        if abs(shares - 1) > 0.01 and (shares or not planned[:, 0].any()):
            yield f"{place(name)}: the initial shares add up to {100 * shares:g} %; 100 would do"
    stock = inventory.fill(np.zeros((1, *inventory.legacy.shape))).stock[0]
    for k, name in enumerate(inventory.names):
        planned = inventory.planned[k]
        if len(wrong := years[planned & (stock[k] < limits.floor[k] - 1e-6)]):
            yield f"{place(name)}: min_stock is out of reach of its other limits from {wrong[0]}"
        if len(wrong := years[planned & (limits.least[k] > np.maximum(limits.most[k], 0))]):
            yield f"{place(name)}: min_deployment is above max_deployment in {wrong[0]}"
    is_short = inventory.pooled(stock) < inventory.pool_limits.floor - 1e-6
    is_short &= inventory.pooled(inventory.planned) > 0
    for name, wrong in zip(scenario.layout.sited, is_short, strict=True):
        if wrong.any():
            first = years[wrong][0]
            yield f"{place(name)}: min_stock is out of reach of the regions' limits from {first}"


def _from_year(inventory: Inventory, first: int) -> Inventory:
    """The years before the first one become part of the legacy."""
    if not (skipped := first - int(inventory.years[0])):
        return inventory
    history = inventory.fill(np.full((1, *inventory.legacy.shape), np.nan))
    built = np.einsum("kb,kby->ky", history.additions[0, :, :skipped], inventory.alive[:, :skipped])
    legacy = (inventory.legacy + built)[:, skipped:]
    limits = Bounds(*(limit[:, skipped:].copy() for limit in inventory.limits))
    # Net growth in the first year counts from the year before.
    retired = np.maximum(history.stock[0, :, skipped - 1] - legacy[:, 0], 0)
    limits.most[:, 0] += np.where(inventory.in_sector, 0, retired)
    pool_limits = Bounds(*(limit[:, skipped:].copy() for limit in inventory.pool_limits))
    pool_limits.most[:, 0] += inventory.pooled(retired)
    planned = inventory.planned[:, skipped:]
    is_history = ~planned[:, 0] & ~inventory.given
    limits.target[is_history, 0] = history.stock[0, is_history, skipped]
    return replace(
        inventory,
        years=inventory.years[skipped:],
        legacy=legacy,
        alive=inventory.alive[:, skipped:, skipped:].copy(),
        limits=limits,
        pool_limits=pool_limits,
        planned=planned.copy(),
        group_totals=inventory.group_totals[:, skipped:].copy(),
        follow_weights=inventory.follow_weights[:, skipped:].copy(),
        new_values=inventory.new_values[:, skipped:].copy(),
        first_means=history.means[0, :, skipped - 1],
        first_replacements=history.additions[0, :, skipped],
    )

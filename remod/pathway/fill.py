"""Turns wished additions into a valid plan and its stock, year by year.

This file is compiled as it stands (see `inventory`), so it imports nothing of the package.
A valid plan comes back unchanged. It has plain loops, as numba takes seconds over array functions.
"""

from typing import Any

import numpy as np
from numba import njit

_SIGNATURE = (
    "void(f8[:, :, ::1], f8[:, :, ::1], f8[:, :, ::1], f8[:, ::1], f8[:, :, ::1], f8[:, :, ::1],"
    " b1[:, ::1], i8[::1], f8[:, ::1], b1[::1], i8[:, ::1], f8[:, ::1],"
    " i8[:, ::1], i8[::1], f8[:, ::1], f8[::1], b1[::1], f8[:, :, ::1],"
    " i8[::1], i8[::1], i8[::1], i8[::1])"
)
LEAST, MOST, FLOOR, CEILING, TARGET = range(5)
ROUNDING = 1e-11


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _share_out(added: Any, low: Any, high: Any, members: Any, need: float) -> None:
    """Scale their additions to `need`, each within its bounds as far as those allow."""
    for attempt in range(len(members) + 2):
        gap, weights, is_last = need, 0.0, attempt > len(members)
        for k in members:
            gap -= added[k]
        if abs(gap) <= ROUNDING * need:
            return
        for share_out in (False, True):
            for k in members:
                has_room = added[k] < high[k] or is_last
                weight = (added[k] + 1e-9) * has_room if gap > 0 else added[k] - low[k]
                if not share_out:
                    weights += weight
                elif weights > 0:
                    added[k] = max(added[k] + gap * weight / weights, low[k])
                    if not is_last:
                        added[k] = min(added[k], high[k])


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _take_over(added: Any, free: Any, successions: Any) -> None:
    """Successors take at most what is free. A unit that retires under one is replaced."""
    for s in range(len(successions)):
        k, host = successions[s, 0], successions[s, 1]
        if not s or host != successions[s - 1, 1]:
            added[host] = max(added[host], -free[host])
            free[host] += added[host]
        added[k] = min(added[k], max(free[host], 0.0))
        free[host] -= added[k]


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _room(ceiling: Any, held: Any, alive: Any, first: int, end: int, y: int) -> Any:
    """How much the technologies from `first` to `end` can add, if their sum is to stay below it."""
    room = np.inf
    for t in range(y, len(ceiling)):
        left, share = ceiling[t], 0.0
        for k in range(first, end):
            left, share = left - held[k, t], max(share, alive[k, y, t])
        if share > 0:
            room = min(room, max(left, 0.0) / share)
    return room


@njit(_SIGNATURE, cache=True, nogil=True)  # type: ignore[untyped-decorator]
def run(
    additions: Any,
    stock: Any,
    means: Any,
    legacy: Any,
    alive: Any,
    limits: Any,
    planned: Any,
    groups: Any,
    group_totals: Any,
    is_sector: Any,
    followed: Any,
    follow_weights: Any,
    successions: Any,
    mean_of: Any,
    new_values: Any,
    first_means: Any,
    retires_oldest: Any,
    pool_limits: Any,
    by_group: Any,
    group_starts: Any,
    by_pool: Any,
    pool_starts: Any,
) -> None:
    """Repairs `additions[candidate, technology, year]` in place, NaN meaning like for like.

    `successions` are sorted by host, and the technologies `by_group` and `by_pool` likewise.
    """
    count, years = legacy.shape
    added, low, high = np.empty(count), np.empty(count), np.empty(count)
    retired, free, kept = np.empty(count), np.empty(count), np.empty(len(group_totals))
    for n in range(len(additions)):
        held = stock[n]
        for k in range(count):
            for y in range(years):
                held[k, y] = legacy[k, y]
        for y in range(years):
            kept[:], free[:] = 0.0, 0.0
            for s in range(len(successions)):
                free[successions[s, 1]] -= held[successions[s, 0], y]
            for k in range(count):
                # What its successors leave of it. Negative for units that have retired under one.
                free[k] += held[k, y]
                retired[k] = max(held[k, y - 1] - held[k, y], 0.0) if y else 0.0
                if groups[k] >= 0:
                    kept[groups[k]] += held[k, y]
            for k in range(count):
                g, wish = groups[k], additions[n, k, y]
                need = max(group_totals[g, y] - kept[g], 0.0) if g >= 0 else 0.0
                in_sector = g >= 0 and is_sector[g]
                if np.isnan(wish) or not planned[k, y]:
                    wish = retired[k]
                    if in_sector and y:
                        wish += held[k, y - 1] * (group_totals[g, y] / group_totals[g, y - 1] - 1)
                low[k], high[k] = 0.0, np.inf
                if not planned[k, y]:
                    if not np.isnan(limits[TARGET, k, y]):
                        wish = limits[TARGET, k, y] - held[k, y]
                        if in_sector:
                            low[k] = high[k] = min(max(wish, 0.0), need)
                elif in_sector:
                    low[k], high[k] = limits[LEAST, k, y] * need, limits[MOST, k, y] * need
                else:
                    low[k] = max(limits[LEAST, k, y], limits[FLOOR, k, y] - held[k, y])
                    high[k] = max(limits[MOST, k, y] + retired[k], 0.0)
                if planned[k, y]:
                    high[k] = min(high[k], _room(limits[CEILING, k], held, alive, k, k + 1, y))
                low[k] = min(low[k], high[k])
                added[k] = min(max(wish, low[k]), high[k])
            for g in range(len(group_totals)):
                need, wished = max(group_totals[g, y] - kept[g], 0.0), 0.0
                members = by_group[group_starts[g] : group_starts[g + 1]]
                for k in members:
                    wished += added[k]
                if is_sector[g] or wished > need:
                    _share_out(added, low, high, members, need)
            for p in range(pool_limits.shape[1]):
                members = by_pool[pool_starts[p] : pool_starts[p + 1]]
                wished, possible, is_planned = 0.0, 0.0, False
                floor, most = pool_limits[FLOOR, p, y], pool_limits[MOST, p, y]
                for k in members:
                    if not planned[k, y]:
                        low[k] = high[k] = added[k]
                    replaced = -free[k]
                    low[k], added[k] = max(low[k], replaced), max(added[k], replaced)
                    high[k] = max(high[k], replaced)
                    wished, possible = wished + added[k], possible + high[k]
                    floor, most = floor - held[k, y], most + retired[k]
                    is_planned = is_planned or planned[k, y]
                if is_planned:
                    first, end = members[0], members[-1] + 1
                    room = _room(pool_limits[CEILING, p], held, alive, first, end, y)
                    wished = min(max(wished, floor, pool_limits[LEAST, p, y]), possible, most, room)
                    _share_out(added, low, high, members, max(wished, 0.0))
            _take_over(added, free, successions)
            low[:] = 0.0
            for f in range(len(followed)):
                leader = followed[f, 1]
                low[followed[f, 0]] += follow_weights[f, y] * (held[leader, y] + added[leader])
            for f in range(len(followed)):
                k = followed[f, 0]
                added[k] = max(low[k] - held[k, y], 0.0)
            for k in range(count):
                additions[n, k, y] = added[k]
                if added[k] > 0:
                    for t in range(y, years):
                        held[k, t] += added[k] * alive[k, y, t]
        # mean += addition / stock * (new - mean), eq. 5.1. With no stock, it is a new unit's.
        for m in range(len(mean_of)):
            k, mean = mean_of[m], first_means[m]
            for y in range(years):
                new = additions[n, k, y] / held[k, y] if held[k, y] > 1e-9 else 1.0
                mean += min(new, 1.0) * (new_values[m, y] - mean)
                if retires_oldest[m] and held[k, y] > 1e-9:
                    mean = legacy[k, y] * first_means[m] / held[k, y]
                    for b in range(y + 1):
                        mean += additions[n, k, b] * alive[k, b, y] * new_values[m, b] / held[k, y]
                means[n, m, y] = mean

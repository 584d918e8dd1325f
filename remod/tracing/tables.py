"""Looks a simulated value up in a list, an array or a dict."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from remod.tracing.functions import where
from remod.tracing.graph import Symbol

# Every entry is compared in every hour. A week by the quarter of an hour fits.
MOST_ENTRIES = 1000


def item(table: Any, index: Any) -> Any:
    """`table[index]`. Where plain Python would raise for a simulated index, it is NaN."""
    if isinstance(table, np.ndarray) and isinstance(index, tuple) and Symbol in map(type, index):
        for each in index:
            table = item(table, each)
        return table
    if not isinstance(index, Symbol) or not isinstance(table, list | tuple | np.ndarray | Mapping):
        return table[index]
    keys = list(table) if isinstance(table, Mapping) else range(len(table))
    entries = [table[key] for key in keys]
    if not (entries and all(isinstance(key, Real) for key in keys) and _are_numbers(entries)):
        raise index.graph.refuse(
            "this value changes during the simulation, so it can only be the index of a table of "
            "numbers, whose rows are equally long"
        )
    if np.array(entries, object).size > MOST_ENTRIES:
        raise index.graph.refuse(f"a table may have {MOST_ENTRIES} numbers; use a series for more")
    if not isinstance(table, Mapping):
        index = where(index < 0, index + len(table), index)
    return _pick(index, keys, entries)


def _is_row(entry: Any) -> bool:
    return isinstance(entry, list | tuple | np.ndarray)


def _are_numbers(entries: list[Any]) -> bool:
    if all(map(_is_row, entries)) and len(set(map(len, entries))) == 1:
        return all(_are_numbers(list(row)) for row in entries)
    return all(isinstance(entry, Real | np.bool_ | Symbol) for entry in entries)


def _pick(index: Any, keys: Any, entries: list[Any]) -> Any:
    if _is_row(entries[0]):
        return tuple(_pick(index, keys, list(column)) for column in zip(*entries, strict=True))
    found = math.nan
    for key, entry in zip(keys, entries, strict=True):
        found = where(index == key, entry, found)
    return found

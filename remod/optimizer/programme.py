"""Builds a sparse linear programme from arrays of columns and coefficients."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from remod.optimizer.problem import LinearModel, Vector

Indices = NDArray[np.int64]
Shape = int | tuple[int, ...]
# Columns and coefficients. They broadcast against the rows; axes in front of those are summed.
Term = tuple[Indices, Any]
NEGLIGIBLE_COEFFICIENT = 1e-9


class Programme:
    def __init__(self) -> None:
        self._columns = np.zeros((5, 0))  # value now, low, high, cost, violation
        self._entries: list[tuple[Indices, Indices, Vector]] = []
        self._row_bounds: list[Vector] = []
        self._row_count = 0

    def columns(
        self, now: Vector, low: Any, high: Any, cost: Any = 0, violation: Any = 0
    ) -> Indices:
        """New columns in the shape of their present values."""
        first, parts = self._columns.shape[1], np.broadcast_arrays(now, low, high, cost, violation)
        self._columns = np.hstack([self._columns, np.reshape(parts, (5, -1))])
        return first + np.arange(now.size).reshape(now.shape)

    def values(self, columns: Indices) -> Vector:
        values: Vector = self._columns[0, columns]
        return values

    def hold(self, columns: Indices) -> None:
        """Keep columns at their present values."""
        self._columns[1:3, columns] = self.values(columns)

    def add_cost(self, columns: Indices, cost: Vector) -> None:
        np.add.at(self._columns[3], *(part.ravel() for part in np.broadcast_arrays(columns, cost)))

    def rows(
        self, shape: Shape, terms: Sequence[Term], low: Any = -np.inf, high: Any = np.inf
    ) -> Indices:
        rows = self._row_count + np.arange(np.prod(shape), dtype=np.int64).reshape(shape)
        self._row_count += rows.size
        self._row_bounds.append(np.reshape(np.broadcast_arrays(rows, low, high)[1:], (2, -1)))
        for columns, coefficients in terms:
            row, column, value = np.broadcast_arrays(rows, columns, coefficients)
            kept = np.abs(value) > NEGLIGIBLE_COEFFICIENT
            self._entries.append((row[kept], column[kept], value[kept].astype(float)))
        return rows

    def rows_where(self, chosen: NDArray[np.bool_], terms: Sequence[Term], high: Vector) -> Indices:
        """Only some of the rows in the shape of `chosen`; the others are -1."""
        parts = (np.broadcast_arrays(chosen, *term)[1:] for term in terms)
        some = [(columns[..., chosen], values[..., chosen]) for columns, values in parts]
        rows = np.full(chosen.shape, -1)
        rows[chosen] = self.rows(int(chosen.sum()), some, high=high[chosen])
        return rows

    def rows_as_now(
        self, shape: Shape, terms: Sequence[Term], below: Any = 0, above: Any = 0
    ) -> Indices:
        """Rows that may move only so far from their value at the present point."""
        first, rows = len(self._entries), self.rows(shape, terms, -np.asarray(below), above)
        for row, column, value in self._entries[first:]:
            now = np.bincount(
                row - (self._row_count - rows.size), value * self.values(column), rows.size
            )
            self._row_bounds[-1] = self._row_bounds[-1] + now
        return rows

    def model(
        self,
        moving: Indices,
        scale: Vector,
        candidate: Callable[[Vector], Vector],
        shadow_prices: Callable[[Vector], Vector],
    ) -> LinearModel:
        from scipy.sparse import csc_array

        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        point, low, high, cost, violation = self._columns
        matrix = csc_array((values, (rows, columns)), shape=(self._row_count, len(point)))
        matrix.sum_duplicates()  # HiGHS refuses them
        row_low, row_high = np.hstack(self._row_bounds).astype(float)
        return LinearModel(
            cost,
            violation,
            matrix,
            row_low,
            row_high,
            low,
            high,
            point,
            moving,
            scale,
            candidate,
            shadow_prices,
        )

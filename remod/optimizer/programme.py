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


def _picked(values: Any, chosen: NDArray[np.bool_]) -> NDArray[Any]:
    """Of values that broadcast against it. For small arrays, `np.broadcast_to` is far slower."""
    picked: NDArray[Any] = np.full(chosen.shape, values)[chosen]
    return picked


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
        first = self._columns.shape[1]
        parts = [np.full(now.shape, part, float) for part in (now, low, high, cost, violation)]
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
        return self.rows_where(np.ones(shape, bool), terms, low, high)

    def rows_where(
        self,
        chosen: NDArray[np.bool_],
        terms: Sequence[Term],
        low: Any = -np.inf,
        high: Any = np.inf,
    ) -> Indices:
        """Only some of the rows in the shape of `chosen`; the others are -1."""
        rows, count = np.full(chosen.shape, -1), int(np.count_nonzero(chosen))
        rows[chosen] = np.arange(self._row_count, self._row_count + count)
        self._row_count += count
        self._row_bounds.append(np.array([_picked(low, chosen), _picked(high, chosen)]))
        for columns, coefficients in terms if count else ():
            kept = np.empty(np.broadcast(rows, columns, coefficients).shape, bool)
            np.logical_and(chosen, np.abs(coefficients) > NEGLIGIBLE_COEFFICIENT, out=kept)
            row, column, value = (_picked(part, kept) for part in (rows, columns, coefficients))
            self._entries.append((row, column, value.astype(float)))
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

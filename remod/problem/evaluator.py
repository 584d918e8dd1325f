"""Simulates many plans at once. Holds only plain data, so it can be sent to other machines."""

import copy

import numpy as np

from remod.components.framework.books import Book, Key
from remod.pathway.accounts import Totals
from remod.pathway.inventory import UNLIMITED_GW, Indices, Stock
from remod.pathway.model import Model, input_rows
from remod.pathway.plans import PlanSpace
from remod.pathway.vintages import Values
from remod.tracing.kernel import Array, fastest_lanes


class Evaluator:
    """Runs the search's kernel, and knows the meaning of its rows."""

    def __init__(self, model: Model) -> None:
        self.inventory, self.years = model.inventory, model.periods.years
        self.positions = model.periods.positions
        self.simulator = model.simulator(fastest_lanes(), "search")
        self.series = self.simulator.kernel.prepare_series(model.series)
        self.carried = self.simulator.carried()
        self.rows = rows = {key: row for row, key in enumerate(self.simulator.inputs)}
        self.planned_rows = np.array([rows[key] for key in model.input_keys], np.int64)
        varied = ((Key(Book.SETTING, owner=name), x) for name, x in model.scenario.varied.items())
        self._varied = {rows[key]: values for key, values in varied if key in rows}
        # The rows of the stocks that have a mean over vintages, and those of the means.
        means = (key for key in model.input_keys if key.book == Book.MEAN)
        pairs = [(rows[Key(Book.STOCK, owner=key.owner)], rows[key]) for key in means]
        self.mean_rows = np.array(pairs, np.int64).reshape(-1, 2).T

    def for_outline(self, outline: PlanSpace) -> "Evaluator":
        """With the same kernel and series, so that this one's workers can take its tasks."""
        other = copy.copy(self)
        other.inventory, other.years = outline.inventory, outline.periods.years
        other.positions = outline.periods.positions
        return other

    def inputs(self, stock: Stock, tuned: Values) -> Array:
        """`[period, row, candidate]`, with every state at its start and the back-up unlimited."""
        years, starts = len(self.years), self.simulator.starts
        inputs = np.empty((years, len(self.rows), len(tuned)), self.simulator.kernel.dtype)
        inputs[:, self.planned_rows] = input_rows(stock, tuned).transpose(2, 1, 0)[self.years]
        inputs[:, self.carried[:, 1]] = np.array(list(starts.values()))[:, None]
        for row, values in self._varied.items():
            inputs[:, row] = values[self.years, None]
        inputs[:, self.planned_rows[self.inventory.backups]] = UNLIMITED_GW
        return inputs

    def renew_means(self, inputs: Array, period: int) -> None:
        """Of `[row, lane]`: what a lane has beyond the first is new, and so moves its means."""
        stock_rows, mean_rows = self.mean_rows
        stock, new = inputs[stock_rows], self.inventory.new_values[:, self.years[period], None]
        share = (stock - stock[:, :1]) / np.maximum(np.maximum(stock, stock[:, :1]), 1e-9)
        inputs[mean_rows] += (new - inputs[mean_rows]) * share

    def with_openings(self, inputs: Array, outputs: Values) -> Array:
        """`[weather, period, row]` of one plan, each period opening as `outputs[row, weather,
        period]` left the one before, so that it can be run alone."""
        closing, opening = self.carried.T
        centres = np.repeat(inputs[None], outputs.shape[1], axis=0)
        centres[:, 1:, opening] = outputs[closing, :, :-1].transpose(1, 2, 0)
        return centres

    def operate(self, inputs: Array, weather: Indices, positions: Indices | None = None) -> Array:
        """From `[period, row, lane]` to `[period, output, lane]`, by default from the first on."""
        parameters = self.simulator.parameters[slice(None) if positions is None else positions]
        return self.simulator.kernel.run(inputs, parameters, self.series, weather, self.carried)[0]

    def totals(self, outputs: Values) -> Totals:
        return dict(zip(self.simulator.outputs, outputs, strict=True))

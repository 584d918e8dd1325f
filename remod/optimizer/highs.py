"""Solves a linear model with HiGHS."""

from typing import Any

import numpy as np

from remod.errors import InputError
from remod.optimizer.problem import LinearModel, Vector

# With more free columns that only approximate the problem, the interior-point method is faster,
# unless their bounds are tight.
SIMPLEX_UP_TO = 600
# That method ends this close to a bound that holds.
NEAR_BOUND = 1e-6
_OPTIONS = {
    "simplex_dual_edge_weight_strategy": 1,  # Devex
    "simplex_scale_strategy": 4,
    "run_crossover": "off",
    "ipm_optimality_tolerance": 1e-7,
}
_ATTEMPTS = (
    # Later versions of HiGHS have a second interior-point method, and call this one "ipx".
    [("solver", "ipm"), ("solver", "ipx")],
    [("solver", "simplex")],
    # Presolve can take rounding in a row of held columns for a contradiction.
    [("solver", "simplex"), ("presolve", "off")],
)


class NoOptimumError(Exception):
    """With the solver's word for it."""


def silent_solver() -> Any:
    from highspy._core import _Highs

    # In highspy 1.16.0, `Highs` prints a banner before any option can be set; its base does not.
    solver = _Highs()
    solver.setOptionValue("output_flag", False)
    return solver


def solve(model: LinearModel, penalty: float, is_tight: bool) -> tuple[Vector, Vector]:
    """The columns, and the rows' duals. Presolve gains as much as the last step's basis would."""
    from highspy import HighsModelStatus, HighsStatus, MatrixFormat, ObjSense

    matrix, cost = model.matrix, model.cost + penalty * model.violation
    offset, is_integer = 0.0, np.zeros(len(cost), np.int32)
    # As arrays, since a `HighsLp` would copy them number by number.
    lp = (
        *(*matrix.shape[::-1], matrix.nnz, int(MatrixFormat.kColwise), int(ObjSense.kMinimize)),
        *(offset, cost, model.low, model.high, model.row_low, model.row_high),
        *(matrix.indptr, matrix.indices, matrix.data, is_integer),
    )
    free = np.count_nonzero((model.low < model.high)[model.moving])
    is_large = free > SIMPLEX_UP_TO and not is_tight
    for attempt in _ATTEMPTS[not is_large :]:
        solver = silent_solver()
        for option in (*_OPTIONS.items(), *attempt):
            solver.setOptionValue(*option)
        if solver.passModel(*lp) == HighsStatus.kError:
            raise InputError(
                "HiGHS refuses the warm start's linear programme. Look for extreme values in the "
                "scenario and for rules that give no number, or set search.warm_start=false"
            )
        has_run = solver.run() != HighsStatus.kError
        if has_run and solver.getModelStatus() == HighsModelStatus.kOptimal:
            solution = solver.getSolution()
            values = np.array(solution.col_value)
            at_bound = is_large & (values < model.low + NEAR_BOUND)
            return np.where(at_bound, model.low, values) + 0.0, np.array(solution.row_dual)
    raise NoOptimumError(solver.modelStatusToString(solver.getModelStatus()))

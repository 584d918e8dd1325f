"""The linearised steps on one variable, whose slope always says that more is better."""

import numpy as np
import pytest

from remod.optimizer.highs import solve
from remod.optimizer.problem import Linearisation, Scores
from remod.optimizer.programme import Programme
from remod.optimizer.warm_start import WarmStart


class Scripted:
    """Its candidates cost what the script says, in the order in which they come."""

    def __init__(self, costs):
        self.costs, self.open, self.closing = iter(costs), [], []

    def linearise(self, candidate, probe, explore, notes):
        (self.open if explore else self.closing).append(candidate[0])
        programme = Programme()
        column = programme.columns(candidate, 0, 100, cost=-1)
        programme.rows(1, [(column, 1)], high=100)
        model = programme.model(column, np.ones(1), lambda solution: solution, lambda duals: duals)
        none = np.zeros(1)
        scores = Scores(none + next(self.costs, 9), none, none, none == 0, none)
        return Linearisation(model, scores, candidate, notes)


@pytest.mark.parametrize("first", [9, 0], ids=["plainly", "though it began better"])
def test_a_cycle_closes_in_on_its_best_candidate(first):
    problem, start = Scripted([first, 9, 9, 9, 9, 9, 1]), WarmStart(np.zeros(1), 0.1, 14, 1e-3)
    while not start.is_done:
        start.step(problem, 1.0)
    assert problem.closing[0] == problem.open[6] < problem.open[-1]


def test_rounding_in_a_held_column_s_row_does_not_fail_the_programme():
    programme = Programme()
    columns = programme.columns(np.array([0.0, 1.0]), 0, 1, cost=1)
    programme.hold(columns[1:])
    programme.rows(1, [(columns[:1], 0.001), (columns[1:], 1)], high=1 - 5e-8)
    model = programme.model(columns, np.ones(2), lambda solution: solution, lambda duals: duals)
    assert solve(model, 1.0, is_tight=False)[0] == pytest.approx([0, 1], abs=1e-4)

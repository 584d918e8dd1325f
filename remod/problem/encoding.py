"""The few variables by which CMA-ES and the swarm describe a whole plan."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from remod.optimizer.problem import Encoding
from remod.pathway.plans import PlanSpace
from remod.pathway.vintages import Values
from remod.problem.sizes import addition_scales, tuned_ranges

# After a warm start, tunables are tried so many times as far off as additions: a threshold may be
# better where no slope leads.
WIDER_TUNING = 100


def encode(space: PlanSpace, free: NDArray[np.bool_], around: Values | None) -> Encoding:
    """One variable per technology and knot year; additions between knots are interpolated."""
    from scipy.sparse import block_diag, csr_array

    search, inventory = space.scenario.settings.search, space.inventory
    spacing, scale = search.knot_years, addition_scales(space.scenario, inventory)
    tuned_start, tuned_low, tuned_high = tuned_ranges(space)
    base = np.append(np.zeros(scale.size), tuned_low) if around is None else around
    scale = scale * free
    if around is not None and search.warm_start:
        # The warm start has ruled out what it left at zero; moving those would only add noise.
        built = around[: scale.size].reshape(scale.shape)
        scale = np.where(built > 1e-4 * scale, scale, 0)
    blocks, is_unlimited = [], []
    for k, row in enumerate(scale):
        years = np.flatnonzero(free[k])
        knots: Any = (
            np.linspace(years[0], years[-1], -(-(years[-1] - years[0]) // spacing) + 1)
            if len(years)
            else []
        )
        hats = [np.interp(np.arange(len(row)), knots, unit) * row for unit in np.eye(len(knots))]
        hats = [hat for hat in hats if hat.any()]
        blocks.append(np.reshape(hats, (-1, len(row))).T)
        is_unlimited += [np.isinf(inventory.limits.most[k]).any()] * len(hats)
    is_wide = around is not None and search.warm_start and search.tolerance is not None
    blocks.append(np.diag(tuned_high - tuned_low) * (WIDER_TUNING if is_wide else 1))
    basis = block_diag([csr_array(block) for block in blocks], format="csr")
    count = len(is_unlimited) + len(tuned_low)

    def decode(variables: Values) -> Values:
        candidates: Values = base + (basis @ variables.T).T
        return candidates

    if around is not None:
        return Encoding(np.full(count, -1.0), np.full(count, 1.0), np.zeros(count), decode)
    tuned = (tuned_start - tuned_low) / (tuned_high - tuned_low)
    high = np.append(np.where(is_unlimited, 10.0, 1.0), np.ones(len(tuned)))
    levels = np.full(len(scale), 0.3)
    if search.start > 1:
        # One level for each technology: drawn for each year, all plans would be much alike.
        random = np.random.default_rng([search.seed, search.start])
        levels, tuned = random.random(len(scale)) ** 2, random.random(len(tuned))
    start = np.append(np.repeat(levels, [block.shape[1] for block in blocks[:-1]]), tuned)
    return Encoding(np.zeros(count), high, start, decode)

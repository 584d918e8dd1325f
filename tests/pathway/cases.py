"""Small scenarios and random plans for the tests of the pathway."""

import numpy as np

import remod
from remod.problem.sizes import addition_scales


def power(first=2020, last=2030, **overrides):
    """power-only over several years. Keys use `__` for the dots."""
    settings = {key.replace("__", "."): value for key, value in overrides.items()}
    return remod.load_scenario("power-only", {"years.first": first, "years.last": last, **settings})


def random_wishes(model, count, seed):
    """Additions from far below to far above the limits, many of them zero."""
    inventory, rng = model.inventory, np.random.default_rng(seed)
    scale = addition_scales(model.scenario, inventory)
    level = rng.choice([0, 0.1, 0.5, 1.5], (count, len(scale), 1))
    return scale * level * rng.uniform(-0.3, 1.3, (count, *scale.shape))


def random_vectors(model, count, seed):
    return random_wishes(model, count, seed).reshape(count, -1)

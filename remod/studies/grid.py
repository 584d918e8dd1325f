"""The cases of a sweep, and which of them starts from which."""

import itertools
import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from remod.errors import InputError
from remod.runs.cases import Case

MAX_CASES = 1000
# So many cases can always run at once. It is fixed, as results must not depend on the machine.
WAVE = 64
Positions = NDArray[np.int64]  # [case, setting]


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=str)


def grid(vary: Mapping[str, Iterable[Any]], one_at_a_time: bool) -> tuple[list[Case], Positions]:
    axes, faults = {}, [] if vary else ["--vary: name a setting, such as co2.reduction=0.8,0.9"]
    for key, given in vary.items():
        is_list = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
        values = itertools.islice(given if is_list else (), MAX_CASES + 1)
        axes[key] = [value.item() if isinstance(value, np.generic) else value for value in values]
        texts = [as_text(value) for value in axes[key]]
        if not texts:
            faults.append(f"--vary {key}: found {given!r}; a list of values would do")
        elif twice := [text for text in texts if texts.count(text) > 1]:
            faults.append(f"--vary {key}: has {twice[0]} twice; write decimals with a point")
    sizes = [len(values) for values in axes.values()]
    if (1 + sum(sizes) if one_at_a_time else math.prod(sizes)) > MAX_CASES:
        faults.append(f"--vary: the grid has over {MAX_CASES:,} cases, the limit; split it")
    if faults:
        raise InputError(*faults)
    if one_at_a_time:
        settings = [{}, *({key: value} for key in axes for value in axes[key])]
        # Each is one step from the scenario as it is, and two from any other.
        positions = np.eye(len(settings), dtype=np.int64)[:, 1:]
    else:
        settings = [dict(zip(axes, row, strict=True)) for row in itertools.product(*axes.values())]
        positions = np.array(list(itertools.product(*map(range, sizes))))
    labels = (", ".join(f"{k}={as_text(v)}" for k, v in given.items()) for given in settings)
    return [Case(label or "base", s) for label, s in zip(labels, settings, strict=True)], positions


def link(cases: list[Case], positions: Positions, waves: dict[int, int], has_start: bool) -> None:
    """Gives each case its neighbours: those of earlier waves, the nearest first.

    `waves` holds those of the cases known from before, and gains the others. The middle case goes
    first, alone unless there is a plan to start from. Each next is the farthest from all so far.
    """
    steps = np.array([np.abs(positions - own).sum(1) for own in positions])
    first, new = max(waves.values(), default=-1) + 1, len(cases) - len(waves)
    lead = (WAVE - 1) * (not waves and not has_start)
    nearest = steps[:, list(waves)].min(1) if waves else steps.sum(1).max() + 1 - steps.sum(1)
    for rank in range(new):
        chosen = int(nearest.argmax())
        nearest = np.minimum(nearest, steps[chosen]) if waves else steps[chosen]
        waves[chosen] = first + (lead + rank) // WAVE
    for own, case in enumerate(cases):
        by_distance = np.argsort(steps[own], kind="stable").tolist()
        case.neighbours = [cases[other] for other in by_distance if waves[other] < waves[own]]

"""Random hours with states, in the kernel and in plain numpy."""

import numpy as np
import pytest

from remod.tracing import kernel, schedule, shortcuts
from remod.tracing.functions import clamp, maximum, where
from remod.tracing.graph import Graph
from remod.tracing.program import build_program

STORES, HOURS = 24, 500


def hour(levels, sizes, load, later):
    """Stores take a surplus and meet a deficit in turn; the last two states swap."""
    *levels, first, second = levels
    residual, given = load * sizes[0] - 1, 0.0
    for k, size in enumerate(sizes):
        taken = clamp(maximum(-residual, 0.0), size - levels[k], 0.2 * size)
        levels[k], residual = levels[k] + 0.9 * taken, residual + taken
    for k, size in enumerate(sizes):
        wish = where(later > 0.5 * k / STORES, maximum(residual, 0.0), 0.0)
        out = clamp(wish, levels[k], 0.1 * size)
        levels[k], residual, given = levels[k] - out, residual - out, given + out
    return [*levels, second, first], residual + given * first


@pytest.fixture(scope="module")
def program():
    graph = Graph()
    sizes = [graph.node("input", value=k) for k in range(STORES)]
    states = [graph.node("state", value=k) for k in range(STORES + 2)]
    load = graph.node("series")
    following, flow = hour(states, sizes, load, graph.node("shift", load * load - 1, value=5))
    starts = [*[0.0] * STORES, 1.0, 2.0]
    steps = dict(zip(states, zip(starts, following, strict=True), strict=True))
    outputs = [graph.node("total", flow), *(graph.node("final", state) for state in states)]
    return build_program(graph, steps, outputs, [flow], sizes)


def test_each_step_comes_once_and_some_can_be_skipped(program):
    planned = schedule.schedule(program)
    order = [step for steps in planned.segments for step in steps]
    assert len(order) == len(set(order)) > 2 * schedule.SEGMENT_STEPS
    finder = shortcuts.Shortcuts(planned, program.often_zero)
    assert any(finder.of(*numbered) for numbered in enumerate(planned.segments))


@pytest.mark.parametrize(
    ("width", "register", "used"), [(1, 8, 1), (16, 8, 16), (16, 8, 11), (16, 16, 5)]
)
def test_the_kernel_equals_plain_python(program, width, register, used, monkeypatch):
    monkeypatch.setattr(kernel, "register_lanes", lambda: register)
    random = np.random.default_rng(used)
    # Near each other, so that all lanes are often on one side, and some stores absent.
    sizes = random.uniform(0.9, 1.1, (STORES, used)) * (np.arange(STORES) % 3 < 2)[:, None]
    load = 1 + np.sin(np.arange(HOURS) / 9) + random.normal(0, 0.2, HOURS)
    compiled = kernel.Kernel(program, width)
    series = compiled.prepare_series(load[None, :, None])
    outputs, hourly = compiled.run(sizes[None], np.zeros((1, 0)), series, [0], [])
    for lane in range(used):
        levels, flows = [*[0.0] * STORES, 1.0, 2.0], []
        for now, later in zip(load, np.roll(load, -5) ** 2 - 1, strict=True):
            levels, flow = hour(levels, sizes[:, lane].tolist(), now, later)
            flows.append(flow)
        within = 1e-3 if width > 1 else 1e-9
        assert hourly[0, :, 0, lane] == pytest.approx(flows, abs=within)
        assert outputs[0, :, lane] == pytest.approx([sum(flows), *levels], abs=within)

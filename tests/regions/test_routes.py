"""The exchange on random networks: against conservation, a linear programme, and in lanes."""

import numpy as np
import pytest
from scipy.optimize import linprog

from remod.tracing.graph import Graph
from remod.tracing.kernel import Kernel, register_lanes
from remod.tracing.program import build_program
from remod.tracing.routes import Edge, Network, carry


def random_network(random, places, edges, loss):
    ends = [(int(random.integers(n)), n) for n in range(1, places)]
    ends += [random.choice(places, 2, replace=False).tolist() for _ in range(edges - len(ends))]
    made = (Edge(a, b, 1 - loss * random.random(), random.uniform(50, 500)) for a, b in ends)
    return Network(places, tuple(made))


def received(network, flows):
    net = np.zeros(network.places)
    for edge, flow in zip(network.edges, flows, strict=True):
        sender, receiver = (edge.start, edge.end) if flow > 0 else (edge.end, edge.start)
        net[sender] -= abs(flow)
        net[receiver] += abs(flow) * edge.efficiency
    return net


@pytest.mark.parametrize("seed", range(20))
def test_energy_and_capacities_are_kept_through_several_exchanges(seed):
    random = np.random.default_rng(seed)
    network, flows, moved = random_network(random, 7, 11, 0.1), None, np.zeros(7)
    capacities = random.uniform(0, 6, 11)
    for offers in random.normal(0, 5, (3, 7)):
        net, flows = carry(network, offers, capacities, flows)
        left = offers + net
        assert (left * np.sign(offers) >= -1e-9).all()
        assert (np.abs(left) <= np.abs(offers)).all()
        moved += net
    assert moved == pytest.approx(received(network, flows), abs=1e-9)
    assert (np.abs(flows) <= capacities + 1e-9).all()


def test_it_moves_nearly_all_that_any_flow_could():
    random, moved, most = np.random.default_rng(1), 0, 0
    for _ in range(40):
        network = random_network(random, 10, 20, 0)
        offers, capacities = random.normal(0, 8, 10), random.uniform(0, 6, 20)
        balance = np.array([received(network, unit) for unit in np.eye(20)]).T
        bounds = [*zip(-capacities, capacities, strict=True), *(sorted((0, x)) for x in offers)]
        given = np.append(np.zeros(20), offers > 0)
        most -= linprog(-given, A_eq=np.c_[balance, np.eye(10)], b_eq=0 * offers, bounds=bounds).fun
        moved -= np.array(carry(network, offers, capacities, None)[0])[offers > 0].sum()
    assert 0.98 * most < moved < most + 1e-6


@pytest.mark.parametrize("lanes", [1, register_lanes()])
def test_each_lane_gets_what_plain_numbers_give(lanes):
    random, graph = np.random.default_rng(2), Graph()
    network = random_network(random, 12, 24, 0.1)
    first, second, *capacities = (graph.node("input", value=row) for row in range(26))
    net = graph.node("carry", first, graph.number(0), *capacities)
    net = graph.node("carry", second + net / 2, net, *capacities)
    hourly = [net, *(graph.node("flow", net, value=edge) for edge in range(24))]
    program = build_program(graph, {}, [], hourly)._replace(places=12, networks=(network,))
    kernel = Kernel(program, 12 * lanes)
    offers, most = random.normal(0, 5, (30, 2, 12, lanes)), random.uniform(0, 6, (30, 24, 1, lanes))
    inputs = np.concatenate([offers, np.repeat(most, 12, 2)], 1).reshape(30, 26, -1)
    series = kernel.prepare_series(np.zeros((1, 1, 0)))
    found = kernel.run(inputs, np.zeros((30, 0)), series, np.zeros(30, int), np.zeros((0, 2)))[1]
    found = found.reshape(30, 25, 12, lanes)
    for case, lane in np.ndindex(30, lanes):
        own, limits = offers[case, ..., lane], most[case, :, 0, lane]
        rest, flows = carry(network, own[0], limits, None)
        rest, flows = carry(network, own[1] + np.array(rest) / 2, limits, flows)
        assert found[case, 0, :, lane] == pytest.approx(rest, abs=1e-3 if lanes > 1 else 1e-9)
        assert found[case, 1:, 5, lane] == pytest.approx(flows, abs=1e-3 if lanes > 1 else 1e-9)

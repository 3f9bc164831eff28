from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from cellwright.model.floor.machine_order import MOST_EXACT, Flows, best_order


def flows_of(flow):
    return Flows(*np.nonzero(flow), flow[np.nonzero(flow)].astype(float))


def ordered(flow, detours=None):
    order, optimal = best_order(len(flow), flows_of(flow), flows_of(0 * flow if detours is None else detours))
    assert sorted(order) == list(range(len(flow)))
    return order, optimal


def backward(flow, order):
    return sum(Fraction(float(flow[a, b])) for place, a in enumerate(order) for b in order[:place])


def least_backward(flow):
    """Plain dynamic programming over every set of machines that may come first, for whole flows."""
    size = len(flow)
    sets = np.arange(1 << size)
    members = sets[:, None] >> np.arange(size) & 1
    back_into, counts = (1 - members) @ flow.astype(float), members.sum(axis=1)
    least = np.where(sets, np.inf, 0)
    for count in range(size):
        for machine in range(size):
            placed = sets[(counts == count) & (members[:, machine] == 0)]
            more = placed | 1 << machine
            least[more] = np.minimum(least[more], least[placed] + back_into[placed, machine])
    return least[-1]


def random_flow(random, size, density, values):
    return random.choice(values, (size, size)) * (random.random((size, size)) < density) * (1 - np.eye(size))


@pytest.mark.parametrize("values", [[1.0], [1, 2, 3], [0.1, 0.2, 0.3, 0.7], [1e-3, 1, 1e9, 1e9 + 1e-3]])
def test_the_order_has_the_least_backward_flow_of_all_permutations(values):
    random = np.random.default_rng(0)
    for size in [1, 2, 3, 4, 5, 6] * 4:
        flow = random_flow(random, size, random.uniform(0.2, 1), values)
        order, optimal = ordered(flow, random_flow(random, size, 0.5, [1, 1e12]))
        least = min(backward(flow, other) for other in permutations(range(size)))
        assert optimal
        assert abs(backward(flow, order) - least) <= flow.sum() * 1e-13


@pytest.mark.parametrize("size", [9, 12, 14, MOST_EXACT])
def test_the_order_is_exact_up_to_sixteen_machine_types(size, monkeypatch):
    # Without its perturbations, the local search cannot hide a fault of the dynamic programme.
    monkeypatch.setattr("cellwright.model.floor.machine_order._MOST_PERTURBATIONS", 0)
    random = np.random.default_rng(size)
    for density, values in [(1, range(1, 100)), (0.5, [1]), (0.25, [1, 10, 1000]), (0.6, range(1, 9))]:
        flow = random_flow(random, size, density, list(values))
        order, optimal = ordered(flow)
        assert optimal
        assert backward(flow, order) == least_backward(flow)


def test_beyond_that_the_order_is_good_and_not_called_optimal():
    random = np.random.default_rng(1)
    for density in (0.4, 1):
        flow = random_flow(random, MOST_EXACT + 1, density, list(range(1, 100)))
        order, optimal = ordered(flow)
        assert not optimal
        assert backward(flow, order) <= 1.02 * least_backward(flow)


def test_a_long_line_with_a_short_loop_is_still_proven():
    line = np.random.default_rng(0).permutation(60)
    flow = np.zeros((60, 60))
    flow[line[:-1], line[1:]] = 5
    flow[line[30], line[25]] = 1
    order, optimal = ordered(flow)
    assert (order.tolist(), optimal) == (line.tolist(), True)


def test_a_tiny_flow_counts_beside_a_huge_one():
    flow = np.zeros((4, 4))
    flow[0, 1], flow[3, 2] = 1e12, 1e-12
    assert backward(flow, ordered(flow)[0]) == 0


def test_of_orders_with_no_backward_flow_one_with_no_skipping_is_taken():
    flow = np.zeros((6, 6))
    flow[[0, 2, 1, 3], [2, 4, 3, 5]] = 1
    order = ordered(flow)[0]
    assert flow[order[:-1], order[1:]].sum() == 4


def test_a_cell_too_large_to_search_still_gets_sources_first():
    flow = np.zeros((500, 500))
    flow[np.arange(250, 500), np.arange(250)] = 1
    order, optimal = ordered(flow)
    assert (set(order[:250]), optimal) == (set(range(250, 500)), False)

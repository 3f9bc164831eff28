import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellwright.exact.goal import goal_of
from cellwright.exact.ranges import objective_ranges
from cellwright.exact.relaxation.bound import relax
from cellwright.model.execution import Deadline

from support import oracle, tiny
from support.examples import plant_of


def bound_of(plant, weights):
    """Return the bound on the weighted sum, in the objectives' own units."""
    ranges = objective_ranges(plant)
    goal = goal_of(ranges, np.array(weights, float), np.ones(len(weights)))
    return goal.value(relax(plant, ranges, Deadline(), brief=False).bound(plant, goal))


def presswork(demands, cells, press=None, **problem):
    """Every part has one operation on the press, and the last three have a second on machines of their own."""
    routes = [["press", *[f"M{n}"] * (n >= len(demands) - 3)] for n in range(len(demands))]
    machines = [{"id": name, "capacity": 1e6, "acquisition_cost": 0} for name in sorted(set().union(*routes))]
    machines[-1] |= press or {}
    plans = [{"id": "1", "operations": [{"machine": m, "time": 1, "cost": 1} for m in route]} for route in routes]
    parts = [{"id": f"P{n}", "demand": demand, "plans": [plans[n]]} for n, demand in enumerate(demands)]
    cells = [{"id": f"C{n}"} | cell for n, cell in enumerate(cells)]
    return plant_of({"machines": machines, "parts": parts, "cells": cells} | problem)


@settings(max_examples=30)
@given(plant=tiny.plants_with_transfers(), weights=st.lists(st.sampled_from([0, 0.1, 1, 30]), min_size=5, max_size=5))
def test_with_transfers_the_bound_is_never_above_the_optimum(plant, weights):
    optimum = min((np.dot(point, weights) for point in oracle.feasible_points(plant)), default=math.inf)
    assert bound_of(plant, weights) <= optimum + 1e-9


def test_parts_that_do_not_fit_beside_a_tied_machine_count_as_transfers():
    cells, press = [{"max_parts": 2}, {"max_parts": 4}], {"allowed_cells": ["C0"]}
    plant = presswork([50, 1, 2, 40, 3], cells, press, allow_transfers=True)
    assert bound_of(plant, [0, 0, 0, 0, 1]) == pytest.approx(1 + 2 + 3)


def test_each_further_cell_pays_for_a_machine_or_for_transfers():
    plant = presswork([100] * 6, [{"max_parts": 2}] * 3, {"acquisition_cost": 50}, allow_transfers=True)
    assert bound_of(plant, [0, 0, 0, 1, 1]) == pytest.approx(3 * 50)
    assert bound_of(plant, [0, 0, 0, 1, 0.01]) == pytest.approx(50)


def test_only_the_pairs_outside_a_remainder_cell_are_credited():
    plant = presswork([1] * 12, [{"max_parts": 4}, {"remainder": True}])
    assert bound_of(plant, [1, 0, 0, 0]) == pytest.approx(-6)

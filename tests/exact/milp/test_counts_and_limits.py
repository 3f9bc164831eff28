import numpy as np
import pytest

from cellwright.exact.check import check_front
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.results import Status
from cellwright.model.execution import Deadline

from support.checks import check
from support.examples import plant_of
from support.inline import InlineExecutor

pytestmark = pytest.mark.usefixtures("solver_alone")

SOLVERS = [Formulation.COMPACT, Formulation.PARTITION, Formulation.COLUMN_GENERATION]


@pytest.mark.parametrize("formulation", SOLVERS)
@pytest.mark.parametrize(("excess", "machines"), [(0, 1), (1e-3, 2)])
def test_a_load_just_over_a_capacity_needs_another_machine(formulation, excess, machines):
    def part(name, time):
        return {
            "id": name,
            "demand": 1,
            "plans": [{"id": "1", "operations": [{"machine": "M", "time": time, "cost": 0}]}],
        }

    problem = {
        "machines": [{"id": "M", "capacity": 1e9, "acquisition_cost": 1}],
        "parts": [part("A", 4e8), part("B", 6e8), part("C", excess)],
        "cells": [{"id": name, "min_parts": 0, "max_parts": 3} for name in "XY"],
    }
    options = CheckOptions(Mode.WEIGHTED, 600, np.array([[0, 0, 0, 1.0]]), np.ones(4), formulation)
    (direction,) = check_front(plant_of(problem), [], options, InlineExecutor(), Deadline()).directions
    assert (direction.bound, direction.exact_value) == pytest.approx((machines, machines))


@pytest.mark.parametrize("formulation", SOLVERS)
def test_millions_of_cheap_machines_count_beside_a_dear_one(formulation):
    def plan(name, machine, time):
        return {"id": name, "operations": [{"machine": machine, "time": time, "cost": 0}]}

    plans = [plan("1", "cheap", 3e6), plan("2", "cheap", 5), plan("3", "dear", 9)]
    problem = {
        "machines": [
            {"id": "cheap", "capacity": 1, "acquisition_cost": 0.1, "owned": 2},
            {"id": "dear", "capacity": 1, "acquisition_cost": 1e9},
        ],
        "parts": [{"id": "A", "demand": 1, "plans": plans}],
        "cells": [{"id": "X"}],
    }
    options = CheckOptions(Mode.WEIGHTED, 600, np.array([[0, 0, 0, 1.0]]), np.ones(4), formulation)
    (direction,) = check_front(plant_of(problem), [], options, InlineExecutor(), Deadline()).directions
    assert (direction.bound, direction.exact_value) == pytest.approx((0.3, 0.3))


@pytest.mark.parametrize("formulation", SOLVERS)
@pytest.mark.parametrize(
    ("limit", "load", "fits"),
    [
        ("max_load", 1e9, True),
        ("max_load", 1e9 - 0.01, False),
        ("min_load", 1e9, True),
        ("min_load", 1e9 + 0.01, False),
    ],
)
def test_a_load_just_past_a_cells_limit_is_not_feasible(formulation, limit, load, fits):
    parts = [
        {"id": name, "demand": 1, "plans": [{"id": "1", "operations": [{"machine": "M", "time": time}]}]}
        for name, time in (("A", 4e8), ("B", 6e8))
    ]
    plant = plant_of({"machines": [{"id": "M", "capacity": 1e9}], "parts": parts, "cells": [{"id": "X", limit: load}]})
    assert check(plant, [], formulation=formulation).status == (Status.BEATEN if fits else Status.INFEASIBLE)

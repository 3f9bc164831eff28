from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cellwright.model.evaluator import evaluate, moved_parts
from cellwright.model.plant import Assignment
from cellwright.model.symmetry import cell_classes, relabelled

from support import tiny
from support.examples import example, plant_of


def test_limits_and_pins_set_a_cell_apart():
    problem = example("paper-2")
    assert cell_classes(plant_of(problem)).tolist() == [0, 0, 0]
    problem["parts"][0]["allowed_cells"] = ["C2"]
    assert cell_classes(plant_of(problem)).tolist() == [0, 1, 0]
    problem["cells"][2]["max_machines"] = 9
    assert cell_classes(plant_of(problem)).tolist() == [0, 1, 2]


def test_the_baseline_under_other_labels_moves_no_part():
    plant = plant_of("paper-2")
    today = Assignment(np.array([2, 2, 0, 0, 1, 1, 1]), plant.plan_start[:-1])
    shuffled = today._replace(cell=(today.cell + 1) % 3)
    assert moved_parts(today, relabelled(replace(plant, baseline=today), shuffled)) == 0
    assert relabelled(plant, shuffled).cell.tolist() == [0, 0, 1, 1, 2, 2, 2]


@given(tiny.plants_with_rules(), st.data())
def test_relabelling_changes_no_objective_and_breaks_no_rule(plant, data):
    before = evaluate(plant, data.draw(tiny.assignments(plant)))
    after = evaluate(plant, relabelled(plant, before.assignment))
    assert after.objectives == pytest.approx(before.objectives)
    assert after.feasible or not before.feasible

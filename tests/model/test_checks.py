import math

import pytest

from cellwright.engine.mapping.problems import read_problem_message
from cellwright.model.problem import default_max_parts

from support.examples import example, problem_message


def faults_of(problem):
    return read_problem_message(problem_message(problem))[1]


def changed(path, value, problem=None):
    problem = target = problem or example("paper-2")
    *steps, last = (
        int(step) if step.isdigit() else step for step in path.replace("[", ".").replace("]", "").split(".")
    )
    for step in steps:
        target = target[step]
    target[last] = value
    return problem


FAULTS = [
    ("parts[1].plans[2].operations[1].machine", "drill", "UNKNOWN_MACHINE"),
    ("parts[3].id", "1", "DUPLICATE_ID"),
    ("parts[1].plans[1].id", "1", "DUPLICATE_ID"),
    ("cells[2].id", "C1", "DUPLICATE_ID"),
    ("parts[4].id", " ", "MISSING_VALUE"),
    ("parts[5].demand", None, "MISSING_VALUE"),
    ("parts[6].plans", [], "MISSING_VALUE"),
    ("parts[0].demand", -1, "NEGATIVE_NUMBER"),
    ("machines[3].owned", -1, "NEGATIVE_NUMBER"),
    ("cells[0].max_machines", -1, "NEGATIVE_NUMBER"),
    ("parts[0].plans[0].operations[0].time", "NaN", "NON_FINITE_NUMBER"),
    ("machines[1].acquisition_cost", "Infinity", "NON_FINITE_NUMBER"),
    ("parts[0].plans[0].operations[1].cost", 1e15, "ABSURD_NUMBER"),
    ("parts[0].plans[0].operations[2].cost", 1e-300, "ABSURD_NUMBER"),
    ("machines[4].capacity", 1e-9, "ABSURD_NUMBER"),
    ("machines[0].capacity", 0, "ZERO_CAPACITY"),
    ("parts[2].plans[0].operations", [], "EMPTY_PLAN"),
    ("cells[1].min_parts", 4, "IMPOSSIBLE_CELL_LIMITS"),
]


@pytest.mark.parametrize(("path", "value", "code"), FAULTS)
def test_a_fault_has_its_code_and_path(path, value, code):
    assert [(fault.code, fault.path) for fault in faults_of(changed(path, value))] == [(code, path)]


def test_all_faults_are_reported_at_once():
    problem = example("paper-2")
    for path, value, _ in FAULTS:
        changed(path, value, problem)
    assert {(fault.code, fault.path) for fault in faults_of(problem)} == {(code, path) for path, _, code in FAULTS}


def test_an_unknown_machine_gets_the_nearest_name():
    problem = example("paper-2")
    problem["machines"].append({"id": "Lathe 2", "capacity": 1})
    (fault,) = faults_of(changed("parts[0].plans[0].operations[0].machine", "lathe2", problem))
    assert fault.message == "there is no machine 'lathe2'; did you mean 'Lathe 2'?"


@pytest.mark.parametrize(("limits", "words"), [((1, 2), "add up to 6"), ((3, 3), "add up to 9")])
def test_cell_limits_must_hold_the_parts(limits, words):
    cells = [{"id": name, "min_parts": limits[0], "max_parts": limits[1]} for name in "ABC"]
    (fault,) = faults_of(changed("cells", cells))
    assert (fault.code, fault.path) == ("IMPOSSIBLE_CELL_LIMITS", "cells")
    assert words in fault.message


def test_rules_must_name_real_parts_and_cells():
    problem = changed("rules", {"together": [{"parts": ["1", "9"]}], "apart": [{"parts": ["2", "2"]}], "max_cost": -1})
    assert [(fault.code, fault.path) for fault in faults_of(changed("parts[0].allowed_cells", ["C4"], problem))] == [
        ("UNKNOWN_CELL", "parts[0].allowed_cells[0]"),
        ("UNKNOWN_PART", "rules.together[0].parts[1]"),
        ("DUPLICATE_ID", "rules.apart[0].parts[1]"),
        ("NEGATIVE_NUMBER", "rules.max_cost"),
    ]


def test_an_empty_problem_lacks_machines_parts_and_cells():
    assert [fault.path for fault in faults_of({})] == ["machines", "parts", "cells"]


def test_the_default_cell_size_is_free_of_float_noise():
    assert math.ceil(1.1 * 100 / 10) == 12
    assert (default_max_parts(100, 10), default_max_parts(20, 3)) == (11, 8)

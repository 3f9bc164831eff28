"""The plant that exists: owned and shared machines, cells and rules."""

import pytest

from cellwright.tables.loading import TableOptions, load_problem, with_cells
from cellwright.v1.problem_pb2 import SIMILARITY_MEASURE_JACCARD

from support.examples import EXAMPLES

ROUTES = "part,route\nA,X-Y\nB,X\nC,Y\nBig D,Y"


def cells_of(problem):
    return [(cell.id, cell.min_parts, cell.max_parts) for cell in problem.cells]


def test_owned_and_shared_machines_come_from_the_machine_list(read):
    found = read(ROUTES, machines="Machine,Units owned,Shared?\nX,2,\nY,,Yes\nSpare,1,no")
    assert found.of_machines("owned") == {"Spare": 1, "X": 2, "Y": 0}
    assert found.of_machines("shared") == {"Spare": False, "X": False, "Y": True}


def test_machines_may_be_described_beside_their_operations(read):
    found = read("part,machine,capacity,purchase price,owned\nA,X,10,5,1\nB,X,10,,1\nB,Y,20,6,0")
    assert (found.of_machines("capacity"), found.of_machines("owned")) == ({"X": 10, "Y": 20}, {"X": 1, "Y": 0})


def test_allowed_cells_name_the_generated_cells(read):
    found = read("part,route,allowed cells\nA,X,West\nB,X,West; East\nC,X,", cells=3)
    assert [list(part.allowed_cells) for part in found.problem.parts] == [["West"], ["West", "East"], []]
    assert [cell.id for cell in found.problem.cells] == ["C1", "East", "West"]


def test_a_cells_table_gives_each_cell_its_limits(read):
    table = "part,route,pinned to\nA,X,north\nB,X,"
    problem = read(table, cells_file="Cell,Min parts,Max parts,Max machines\nNorth,0,2,5\nSouth,,1,").problem
    assert cells_of(problem) == [("North", 0, 2), ("South", 0, 1)]
    assert [cell.HasField("min_parts") for cell in problem.cells] == [True, False]
    assert (problem.cells[0].max_machines, problem.parts[0].allowed_cells) == (5, ["North"])


@pytest.mark.parametrize(
    "options",
    [
        {"rules": 'rule,parts\ntogether,"A, Big D"\nApart,B C'},
        {"rules": "Rule,Part 1,Part 2\nkeep together,a,big d\nkeep apart,B,C"},
        {"rules": "rule,group,part\ntogether,1,A\napart,1,B\ntogether,1,Big D\napart,1,C"},
        {"demand": "part,together,apart\nA,kit,\nB,,dust\nC,,dust\nBig D,Kit,"},
        {"demand": "part,together with,apart from\nA,Big D,\nB,,C\nC,,B"},
        {"together": (("A", "big d"),), "apart": (("B", "C"),)},
    ],
)
def test_groups_come_from_a_table_from_columns_or_from_options(read, options):
    found = read(ROUTES, **options)
    assert (found.groups("together"), found.groups("apart")) == ([["A", "Big D"]], [["B", "C"]])


def test_budgets_and_the_measure_come_from_the_rules_and_give_way_to_options(read):
    rules = 'rule,value\nMax investment,"$250,000.00"\nmax_cost,9\nmax time (h),2\nsimilarity,Jaccard'
    problem = read("part,machine,time (min)\nA,X,1", rules=rules, max_cost=7).problem
    assert (problem.rules.max_investment, problem.rules.max_cost, problem.rules.max_time) == (250_000, 7, 120)
    assert problem.similarity == SIMILARITY_MEASURE_JACCARD


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"machines": "machine,owned\nX,1.5\nY,1"}, "row 2, column 'owned': must be a whole number"),
        ({"machines": "machine,shared\nX,maybe\nY,"}, "must be yes or no"),
        ({"machines": "machine\nX\nY\nX"}, "machine 'X' is already in row 2"),
        ({"machines": "machine,capacity\nX,5\nY,"}, "row 3, column 'capacity': machine 'Y' has no capacity"),
        ({"machines": "machine,capacity (pcs)\nX,5\nY,5"}, "must be working time"),
        ({"rules": "rule,parts\ntogether,A; Bigg D"}, "did you mean 'Big D'?"),
        ({"rules": "rule,parts\ntogether,A"}, "needs two or more parts"),
        ({"rules": "rule,parts\nnear,A; B"}, "'near' is not one of the rules"),
        ({"rules": "rule,value\nmax cost,1\nmax cost,2"}, "already in row 2"),
        ({"rules": "rule,value\nsimilarity,cosine"}, "paper, jaccard and lcs"),
        ({"demand": "part,together\nA,C\nB,C"}, "could name groups or other parts"),
        ({"demand": "part,together\nA,kit"}, "no other part is in the group 'kit'"),
        ({"demand": "part,allowed cells\nA,Nort", "cells_file": "cell\nNorth"}, "did you mean 'North'?"),
        ({"cells": 0}, "--cells: must be from 1"),
        ({"time_unit": "fortnight"}, "--time-unit: must be s, min or h"),
    ],
)
def test_a_bad_rule_is_refused(refused, options, fault):
    assert fault in refused(ROUTES, **options)


def test_todays_cells_name_and_count_the_generated_ones(read):
    assert cells_of(read(ROUTES, cell_ids=("South", "North")).problem) == [("South", 1, 3), ("North", 1, 3)]
    assert [cell.id for cell in read(ROUTES, cell_ids=("C2",), cells=3).problem.cells] == ["C2", "C1", "C3"]


def test_the_assumed_count_respects_the_limits_on_parts(read):
    assert len(read(ROUTES, max_parts=1).problem.cells) == 4
    assert len(read(ROUTES, min_parts=3).problem.cells) == 1


def test_options_replace_a_json_problems_cells_and_limits():
    path = EXAMPLES / "paper-2.json"
    assert cells_of(load_problem(path, TableOptions(cells=2)).problem) == [("C1", 1, 4), ("C2", 1, 4)]
    assert [cell.max_parts for cell in load_problem(path, TableOptions(max_parts=5)).problem.cells] == [5] * 3


def test_another_count_leaves_the_problem_alone_and_keeps_its_floor_space():
    problem = load_problem(EXAMPLES / "paper-2.json", TableOptions(max_machines=6)).problem
    assert [(cell.max_parts, cell.max_machines) for cell in with_cells(problem, 4).cells] == [(2, 6)] * 4
    assert len(problem.cells) == 3


def test_the_rules_of_transfers_come_from_the_tables(read):
    problem = read(
        "part,machine,time (min),transfer weight\nA,X,1,0.25\nB,Y,2,",
        machines="machine,allowed cells\nX,north\nY,",
        cells_file="Cell,Min load (h),Max load,Remainder\nNorth,2,90 s,\nRest,,500,yes",
        rules="rule,value\nallow transfers,yes\nmax transfers,40",
    ).problem
    assert (problem.allow_transfers, problem.rules.max_transfers) == (True, 40)
    assert (problem.parts[0].transfer_weight, problem.parts[1].HasField("transfer_weight")) == (0.25, False)
    assert [list(machine.allowed_cells) for machine in problem.machines] == [["North"], []]
    assert [(c.min_load, c.max_load, c.remainder) for c in problem.cells] == [(120, 1.5, False), (0, 500, True)]


def test_options_turn_transfers_on_and_off():
    plain = load_problem(EXAMPLES / "paper-2.json").problem
    assert load_problem(plain, TableOptions(allow_transfers=True)).problem.allow_transfers
    limited = load_problem(plain, TableOptions(max_transfers=0)).problem
    assert limited.allow_transfers and limited.rules.HasField("max_transfers")
    again = load_problem(limited, TableOptions(allow_transfers=False)).problem
    assert not again.HasField("allow_transfers") and not again.rules.HasField("max_transfers")


def test_generated_cells_keep_the_remainder_the_loads_and_the_cells_that_machines_need(read):
    cells = "cell,max load,remainder\nA1,9,\nA2,9,\nPit,9,\nRest,,yes"
    problem = read(ROUTES, cells_file=cells, machines="machine,allowed cells\nX,Pit\nY,").problem
    options = TableOptions(min_parts=2)
    assert [(c.id, c.min_parts, c.max_load, c.remainder) for c in with_cells(problem, 2, options).cells] == [
        ("Pit", 2, 9, False),
        ("Rest", 0, 0, True),
    ]
    assert [cell.max_load for cell in with_cells(problem, 5).cells] == [9, 9, 9, 9, 0]

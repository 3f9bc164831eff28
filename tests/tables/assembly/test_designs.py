import json

import pytest

from cellwright.model.findings import InvalidInputError
from cellwright.report.csv_file import csv_bytes
from cellwright.report.workbook import workbook_bytes
from cellwright.tables.json_files import to_json
from cellwright.tables.loading import design_cell_ids, load_designs, load_result
from cellwright.v1.design_pb2 import Design
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import CellCountStudy, SolveResponse, ValidateResponse

DESIGN = {"cells": [{"id": "C1", "parts": [{"id": "A", "plan": "1"}]}]}


@pytest.fixture
def placed(read, write):
    problem = read("part,plan,route\nA,01,X\nA,02,Y\n007,01,X\n=B,01,X", cells=2).problem

    def placed(table):
        return [
            {(part.id, cell.id, part.plan) for cell in design.cells for part in cell.parts}
            for design in load_designs(write("designs.csv", table), problem)
        ]

    return placed


@pytest.mark.parametrize(
    "table",
    [
        "part,cell\nA,C1\n007,C1\n=B,C2",
        "Layout today\n\nItem No.;Description;Current cell\na;x;c1\n7;y;C1\n'=B;z;C2",
        "cell,part\n1,A\n,007\nCell 2,=B",
        "cell,part\nC1,\n,A\n,007\nC2,\n,=B",
        'Cell,Parts\nC1,"A, 007"\nC2,=B',
        "part,step,machine,cell\nA,10,X,C1\nA,20,Y,C1\n007,10,X,C1\n=B,10,X,C2",
    ],
)
def test_a_layout_is_read_with_the_problems_ids(placed, table):
    assert placed(table) == [{("A", "C1", ""), ("007", "C1", ""), ("=B", "C2", "")}]


def test_a_design_column_separates_designs(placed):
    sheets = {
        "Front": [["design", "similarity", "cost"], [1, 2, 3]],
        "Assignments": [["design", "part", "cell", "plan"], [1, "A", "C1", 1], [2, "A", "C2", "02"]],
        "Machines": [["design", "cell", "machine", "count"], [1, "C1", "X", 1]],
    }
    assert placed(sheets) == [{("A", "C1", "01")}, {("A", "C2", "02")}]


def test_unknown_and_repeated_ids_are_left_for_validation(placed):
    assert placed("part,cell\nA,C1\nA,C9\nZ,C1") == [{("A", "C1", ""), ("A", "C9", ""), ("Z", "C1", "")}]


def test_a_part_without_a_cell_is_refused(placed):
    with pytest.raises(InvalidInputError, match="row 4, column 'cell': the cell is blank"):
        placed("part,cell\nA,C1\n007,C1\n=B,")


def test_a_layouts_cells_come_largest_first(write):
    assert design_cell_ids(write("today.csv", "part,cell\nA,East\nB,West\nC,west\nD,West")) == ("West", "East")


@pytest.mark.parametrize(
    "value",
    [DESIGN, [DESIGN], {"kind": "exact", "designs": [DESIGN]}, {"verdicts": [{"feasible": True, "design": DESIGN}]}],
)
def test_designs_come_from_any_json_that_holds_them(write, value):
    assert load_designs(value, None) == [Design(**DESIGN)]
    assert load_designs(write("designs.json", json.dumps(value)), None) == [Design(**DESIGN)]


@pytest.mark.parametrize(
    ("value", "fault"),
    [
        ({"machines": [], "cells": []}, "holds no design"),
        ({"verdicts": [{"feasible": False}]}, r"verdicts\[0\].design: there is no design"),
        ({"counts": []}, "several numbers of cells"),
        ({"designs": [{"cell": []}]}, r"designs\[0\].cell: .* did you mean 'cells'"),
    ],
)
def test_json_without_designs_is_refused(value, fault):
    with pytest.raises(InvalidInputError, match=fault):
        load_designs(value, None)


@pytest.mark.parametrize(
    "result",
    [
        SolveResponse(designs=[DESIGN], search={"evaluations": 2**60 + 1, "stop_reason": "STOP_REASON_STALLED"}),
        SolveResponse(),
        ValidateResponse(verdicts=[{"design": DESIGN}]),
        CellCountStudy(counts=[{"cell_count": 2, "result": {}}]),
    ],
)
def test_a_result_reads_back_as_its_own_kind(write, result):
    assert load_result(write("result.json", to_json(result))) == result


@pytest.mark.parametrize("export", [csv_bytes, workbook_bytes])
def test_exported_results_read_back(write, export):
    ids = ["=SUM(A1)", "-5", "'quoted", "007", "7", "1.0", "two  spaces", "Total"]
    machine = '=6" saw; a=b'
    plans = [{"id": "+1", "operations": [{"machine": machine}]}]
    problem = Problem(
        machines=[{"id": machine, "capacity": 1}],
        parts=[{"id": name, "demand": 1, "plans": plans} for name in ids],
        cells=[{"id": "@"}, {"id": "B; 2"}],
        allow_transfers=True,
    )
    designs = [
        Design(cells=[{"id": cell, "parts": [{"id": name, "plan": "+1", "away": away} for name in ids]}])
        for cell, away in (("@", [{"machine": machine, "cell": "B; 2"}]), ("B; 2", []))
    ]
    assert load_designs(write("result", export(problem, SolveResponse(designs=designs))), problem) == designs


@pytest.fixture
def layout(read, write):
    def layout(table, **options):
        problem = read('part,route\nA,X>Y\nB,Y>"a=b;c"', cells=2, allow_transfers=True, **options).problem
        [design] = load_designs(write("today.csv", table), problem)
        return {
            cell.id: (
                {part.id: [(work.machine, work.cell) for work in part.away] for part in cell.parts},
                {use.id: use.count for use in cell.machines},
            )
            for cell in design.cells
        }

    return layout


def test_work_sent_away_is_read_with_any_id(layout):
    rows = [["part", "cell", "away"], ["A", "C1", "y = 2; X=C2"], ["B", "C2", '"""a=b;c"""="C1"']]
    assert layout({"Today": rows}) == {
        "C1": ({"A": [("Y", "C2"), ("X", "C2")]}, {}),
        "C2": ({"B": [('"a=b;c"', "C1")]}, {}),
    }


def test_work_sent_away_needs_its_cell(layout):
    with pytest.raises(InvalidInputError, match="row 2, column 'away': 'Y' is not a list such as"):
        layout("part,cell,away\nA,C1,Y")


@pytest.mark.parametrize(
    "table",
    ["machine,cell,count\nX,C1,2\ny,C2,", "Cell,Work center\n1,X\n1,X\n2,Y", 'Cell,Machines\nC1,"X, X"\nC2,Y'],
)
def test_a_layout_may_say_where_the_machines_stand(layout, table):
    assert layout(table) == {"C1": ({}, {"X": 2}), "C2": ({}, {"Y": 0})}


@pytest.mark.parametrize(
    "table",
    [
        {"Parts": [["part", "cell"], ["A", "C1"], ["B", "C2"]], "Floor": [["machine", "cell"], ["X", 1], ["Y", 2]]},
        "Cell,Machines,Parts\nC1,X,A\nC2,Y,B",
    ],
)
def test_the_machines_places_may_come_with_the_parts_cells(layout, table):
    assert layout(table) == {"C1": ({"A": []}, {"X": 0}), "C2": ({"B": []}, {"Y": 0})}


def test_routings_with_a_cell_for_each_operation_send_the_odd_one_away(layout):
    assert layout("part,machine,cell\nA,Y,C2\nA,X,C1\nA,X,C1") == {"C1": ({"A": [("Y", "C2")]}, {})}

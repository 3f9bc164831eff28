import csv
import io

import openpyxl
import pytest

from cellwright.client.outputs import write_output
from cellwright.engine.mapping.designs import layout_of, numbers_of
from cellwright.report import workbook
from cellwright.report.csv_file import csv_bytes
from cellwright.tables.loading import load_designs
from cellwright.v1 import check_pb2, design_pb2, service_pb2

from support import results
from support.examples import problem_message


def book_of(problem, result):
    return openpyxl.load_workbook(io.BytesIO(workbook.workbook_bytes(problem, result)))


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def nasty_transfers():
    return results.nasty_names("paper-2-transfers")


def test_the_front_holds_real_numbers_under_a_frozen_header():
    problem, result = results.existing_shop()
    book = book_of(problem, result)
    assert book.sheetnames[:6] == ["Front", "Assignments", "Machines", "Purchases", "Check", "Notes"]
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    for number, (row, design) in enumerate(zip(records(book["Front"]), result.designs, strict=True), 1):
        assert list(row.values())[:5] == pytest.approx([number, *numbers_of(design.objectives, 4)], rel=1e-15)
        assert (row["cost change"], row["parts moved"]) == (design.change.objectives.cost, design.change.moved_parts)
        assert (row["recommended"] == "yes") == (number == result.recommended + 1)


def test_machines_and_purchases_add_up_to_the_investment():
    problem, result = results.existing_shop()
    book, design = book_of(problem, result), result.designs[0]
    machines, purchases = ([r for r in records(book[name]) if r["design"] == 1] for name in ("Machines", "Purchases"))
    assert [row["machine"] for row in machines if row["cell"] == "(shared)"] == ["G"]
    assert sum(row["count"] for row in machines) == sum(
        row["owned"] + row["buy"] - row["left over"] for row in purchases
    )
    assert sum(row["investment"] for row in purchases) == design.objectives.investment


def test_the_check_leaves_blank_what_was_not_computed():
    problem, result = results.solved("paper-2")
    results.with_weighted_check(result).check.directions.add(status=check_pb2.CHECK_STATUS_UNDECIDED, front_value=0.25)
    first, *_, undecided, overall = records(book_of(problem, result)["Check"])
    assert (first["status"], first["gap"], first["solver's design"]) == ("proven optimal", 0, 1)
    assert (undecided["front value"], undecided["bound"], undecided["gap"]) == (0.25, None, None)
    assert overall["detail"].endswith(f"ways of weighing the objectives. {result.check.detail}")


def test_no_id_becomes_a_formula():
    problem, result = results.nasty_names()
    cells = [cell for sheet in book_of(problem, result) for row in sheet.iter_rows() for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    assert set(results.NASTY) <= {cell.value for cell in cells}
    fields = {field for row in csv.reader(io.StringIO(csv_bytes(problem, result).decode("utf-8-sig"))) for field in row}
    assert {"'=1+1", "'-2", "'+3", "'@sum", "''quoted", "Ölwanne"} <= fields
    assert not any(field.startswith(tuple("=+-@")) for field in fields)


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".json"])
@pytest.mark.parametrize("make", [results.nasty_names, results.existing_shop, nasty_transfers])
def test_assignments_read_back_as_the_same_designs(tmp_path, make, ending):
    problem, result = make()
    write_output(tmp_path / f"front{ending}", problem, result)
    read = load_designs(tmp_path / f"front{ending}", problem)
    assert list(map(layout_of, read)) == list(map(layout_of, result.designs))


def test_rows_beyond_excels_limit_go_on_to_further_sheets_with_whole_designs(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 75)
    book = book_of(*results.solved("paper-2"))
    sheets = [sheet for sheet in book if sheet.title.startswith("Assignments")]
    assert [(sheet.title, len(records(sheet))) for sheet in sheets] == [
        ("Assignments", 70),
        ("Assignments 2", 70),
        ("Assignments 3", 14),
    ]


def test_judged_designs_keep_their_numbers_and_the_solvers_are_marked():
    problem, result = results.judged()
    result.check.missing_designs.append(results.solved("paper-2")[1].designs[-1])
    result.check.missing_designs[0].source = design_pb2.DESIGN_SOURCE_SOLVER
    front = records(book_of(problem, result)["Front"])
    assert [(row["design"], row["found by"], row["standing"]) for row in front] == [
        (1, "caller", "on the front"),
        (2, "caller", "repeated"),
        (3, "caller", "infeasible"),
        (4, "caller", "unreadable"),
        ("S1", "solver", "not among those given"),
    ]
    assert (front[3]["cost"], front[3]["findings"]) == (None, "there is no part '99'")


def test_a_studys_designs_are_told_apart_by_their_number_of_cells():
    problem, study = results.study()
    book = book_of(problem, study)
    names = [row["design"] for row in records(book["Front"])]
    assert len(set(names)) == sum(len(count.result.designs) for count in study.counts)
    assert {row["design"] for row in records(book["Assignments"])} == set(names)
    assert {"cells": 9, "topic": "Fault", "note": "9 cells need 9 parts"} in records(book["Notes"])


def test_a_result_without_designs_still_says_why():
    book = book_of(problem_message("paper-2"), service_pb2.SolveResponse(outcome=service_pb2.OUTCOME_NONE_FOUND))
    assert records(book["Front"]) == []
    assert any("No design was found" in str(row["note"]) for row in records(book["Notes"]))


def test_only_a_problem_with_transfers_has_their_columns():
    assert csv_bytes(*results.solved("paper-2")).startswith(b"design,part,cell,plan,similarity,cost,time,investment\r")
    problem, result = results.with_transfers()
    rows = list(csv.DictReader(io.StringIO(csv_bytes(problem, result).decode())))
    design = result.designs[0]
    sent = {p.id: "; ".join(f"{w.machine}={w.cell}" for w in p.away) for cell in design.cells for p in cell.parts}
    assert {row["part"]: row["away"] for row in rows[:7]} == sent
    assert float(rows[0]["transfers"]) == design.objectives.transfers > 0


def test_the_workbook_holds_the_staircase_and_each_designs_transfers_trips_and_duplicates():
    problem, result = results.with_transfers()
    book = book_of(problem, result)
    assert [(row["transfers"], row["investment"]) for row in records(book["Staircase"])] == results.staircase(result)
    assert [row["transfer share"] for row in records(book["Front"])] == pytest.approx(
        [design.transfer_share for design in result.designs]
    )
    transfers, trips, duplicates = (records(book[name]) for name in ("Transfers", "Trips", "Duplicates"))
    for number, design in enumerate(result.designs, 1):
        assert sum(row["transfers"] for row in transfers if row["design"] == number) == design.objectives.transfers
        assert [(r["from"], r["to"], r["trips"]) for r in trips if r["design"] == number] == [
            (trip.from_cell, trip.to_cell, trip.trips) for trip in design.floor.trips
        ]
        assert [(r["machine"], r["costs"], r["moves saved"]) for r in duplicates if r["design"] == number] == [
            (line.machine, line.investment, line.moves_saved) for line in design.floor.duplicates
        ]


def test_a_result_saved_without_floors_gets_positions_flows_headroom_and_part_sizes():
    problem, result = results.existing_shop()
    book, design = book_of(problem, results.without_floors(result)), result.designs[result.recommended]
    machines, cells, parts = (
        [row for row in records(book[name]) if row["design"] == result.recommended + 1]
        for name in ("Machines", "Cells", "Product-quantity")
    )
    orders = [(c.id, machine, n) for c in design.floor.cells for n, machine in enumerate(c.machine_order, 1)]
    assert [(row["cell"], row["machine"], row["position"]) for row in machines] == [*orders, ("(shared)", "G", None)]
    for row, cell in zip(cells, design.floor.cells, strict=True):
        assert (row["order"], row["bottleneck"]) == ("optimal", cell.headroom.machine)
        assert (row["backward"], row["headroom"]) == pytest.approx((cell.backward_share, cell.headroom.growth))
    assert {row["part"]: row["volume"] for row in parts} == {part.id: part.demand for part in problem.parts}
    assert sum(row["work"] for row in parts) == pytest.approx(design.objectives.time)


def test_the_nearest_design_stands_apart_from_the_front():
    problem, result = results.in_conflict()
    book = book_of(problem, result)
    assert records(book["Front"]) == records(book["Assignments"]) == []
    assert {"topic": "Conflict", "note": "cell C1 must hold a part (cells[0].min_parts)"} in records(book["Notes"])
    assert len(records(book["Nearest design"])) == 7
    assert {"topic": "Nearest design", "note": result.nearest.findings[0].message} in records(book["Notes"])

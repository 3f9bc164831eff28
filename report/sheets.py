"""The rows of the workbook's sheets. The CSV file is the assignments with their designs' objectives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cellwright.report import wording
from cellwright.report.answers import Answer, Entry, Objectives, values_of
from cellwright.report.rules import rules_in_force
from cellwright.v1 import design_pb2

Value = str | float | None
Row = Sequence[Value]

ASSIGNMENT_COLUMNS = ("design", "part", "cell", "plan")
_SHARED = "(shared)"
_SOURCES: dict[int, str] = {design_pb2.DESIGN_SOURCE_SOLVER: "solver", design_pb2.DESIGN_SOURCE_CALLER: "caller"}


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]
    blocks: Sequence[Sequence[Row]]  # the rows of a block, such as one design's, belong on one sheet


def sheets_of(answers: Sequence[Answer]) -> list[Sheet]:
    designs = list(named_designs(answers))
    check_columns = [f"{name} weight" for name in Objectives._fields]
    check_columns += ["status", "front value", "exact value", "bound", "gap", "solver's design", "detail"]
    study = ["cells"] if any(answer.cell_count for answer in answers) else []
    return [
        _front(answers),
        Sheet("Assignments", ASSIGNMENT_COLUMNS, [assignment_rows(name, design) for name, design in designs]),
        Sheet(
            "Machines",
            ("design", "cell", "machine", "count", "load", "utilisation"),
            [_machine_rows(name, design) for name, design in designs],
        ),
        Sheet(
            "Purchases",
            ("design", "machine", "needed", "owned", "buy", "left over", "investment"),
            [_purchase_rows(name, design) for name, design in designs],
        ),
        Sheet("Check", study + check_columns, [_in_study(answer, _check_rows(answer)) for answer in answers]),
        Sheet("Notes", [*study, "topic", "note"], [_in_study(answer, _note_rows(answer)) for answer in answers]),
    ]


def named_designs(answers: Sequence[Answer]) -> Iterator[tuple[Value, design_pb2.Design]]:
    return ((_name(answer, entry.label), design) for answer in answers for entry, design in answer.designs())


def assignment_rows(name: Value, design: design_pb2.Design) -> list[Row]:
    return [(name, part.id, cell.id, part.plan) for cell in design.cells for part in cell.parts]


def _name(answer: Answer, label: str) -> Value:
    if answer.cell_count is not None:
        return f"{answer.cell_count}-cell #{label}"
    return int(label) if label.isdigit() else label


def _in_study(answer: Answer, rows: Iterator[Row]) -> list[Row]:
    return list(rows) if answer.cell_count is None else [(answer.cell_count, *row) for row in rows]


def _front(answers: Sequence[Answer]) -> Sheet:
    """Leave out the further columns that no design fills."""
    records = [_front_record(answer, entry) for answer in answers for entry in answer.entries]
    further = dict.fromkeys(column for record in records for column in record)
    columns = ["design", *Objectives._fields]
    columns += [name for name in further if name not in columns and any(r.get(name) is not None for r in records)]
    return Sheet("Front", columns, [[[record.get(column) for column in columns]] for record in records])


def _front_record(answer: Answer, entry: Entry) -> dict[str, Value]:
    design = entry.design or design_pb2.Design()
    record: dict[str, Value] = {
        "design": _name(answer, entry.label),
        "cells": answer.cell_count,
        "recommended": "yes" if entry is answer.recommended else None,
        "found by": _SOURCES.get(design.source, "caller" if answer.judged else "search"),
        "standing": entry.standing.value if answer.judged else None,
        "proof": wording.status_words(entry.proof) or None,
    }
    if design.HasField("objectives"):
        record |= values_of(design.objectives)._asdict()
    if design.HasField("change"):
        record |= {f"{name} change": value for name, value in values_of(design.change.objectives)._asdict().items()}
        record |= {"parts moved": design.change.moved_parts, "plans changed": design.change.changed_plans}
    return record | {"findings": "; ".join(finding.message for finding in entry.findings) or None}


def _machine_rows(name: Value, design: design_pb2.Design) -> list[Row]:
    places = [*((cell.id, cell.machines) for cell in design.cells), (_SHARED, design.shared_machines)]
    return [(name, place, use.id, use.count, use.load, use.utilization) for place, uses in places for use in uses]


def _purchase_rows(name: Value, design: design_pb2.Design) -> list[Row]:
    return [
        (name, line.id, line.needed, line.owned, line.buy, line.spare, line.investment) for line in design.purchases
    ]


def _check_rows(answer: Answer) -> Iterator[Row]:
    check = answer.check
    for row in check.directions:
        values = [getattr(row, f) if row.HasField(f) else None for f in ("front_value", "exact_value", "bound", "gap")]
        label = answer.label_of(row.design) if row.HasField("design") else None
        design = None if label is None else _name(answer, label)
        yield (*values_of(row.weights), wording.status_words(row.status), *values, design, row.detail)
    gap = check.gap if check.HasField("gap") else None
    whole = f"{wording.proof_headline(answer)}. {check.detail}".strip()
    yield (*[None] * 4, f"overall: {wording.status_words(check.status) or 'skipped'}", *[None] * 3, gap, None, whole)


def _note_rows(answer: Answer) -> Iterator[Row]:
    if answer.problem.name:
        yield ("Problem", answer.problem.name)
    yield ("Result", " ".join([f"{wording.headline(answer)}.", *wording.explanation(answer)]))
    yield from (("Fault", f"{fault.path}: {fault.message}".removeprefix(": ")) for fault in answer.faults)
    if answer.cell_count is not None:
        yield ("Cell counts", wording.SMALLER_CELLS_NOTE)
    if answer.baseline and answer.baseline.design:
        today = values_of(answer.baseline.design.objectives)._asdict()
        yield from ((f"Today's {name}", value) for name, value in today.items())
    if answer.check.HasField("scales"):
        yield from ((f"Scale of {name}", value) for name, value in values_of(answer.check.scales)._asdict().items())
    if answer.search:
        yield ("Search", wording.search_story(answer.search))
    yield from (("Notice", notice.message) for notice in answer.notices)
    yield from ((topic, line) for topic, lines in rules_in_force(answer).items() for line in lines)

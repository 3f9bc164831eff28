"""The rows of the workbook's sheets. The CSV file is the assignments with their designs' objectives."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from cellwright.report.answers import Answer, Entry, values_of
from cellwright.report.floors import floors_of
from cellwright.report.text import floor as floor_text
from cellwright.report.text import wording
from cellwright.report.text.rules import rules_in_force
from cellwright.report.text.staircase import staircase_table
from cellwright.report.text.table import Kind, Table, Value
from cellwright.v1 import design_pb2
from cellwright.v1.floor_pb2 import Floor

Row = Sequence[Value]

_SHARED = "(shared)"
_SOURCES: dict[int, str] = {design_pb2.DESIGN_SOURCE_SOLVER: "solver", design_pb2.DESIGN_SOURCE_CALLER: "caller"}
_NEEDS_QUOTES = re.compile(r'[;=",|\r\n]|^\s|\s$')
_MOST_NAMES = 200


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]
    blocks: Sequence[Sequence[Row]]  # the rows of a block, such as one design's, belong on one sheet
    shares: Sequence[str] = ()  # the columns to show as percentages


def sheets_of(answers: Sequence[Answer]) -> list[Sheet]:
    """The first six sheets are always there. The others follow where they have rows."""
    designs = list(named_designs(answers))
    machines, tables = _floor_rows(answers)
    check_columns = [f"{objective.name} weight" for objective in answers[0].objectives]
    check_columns += ["status", "front value", "exact value", "bound", "gap", "solver's design", "detail"]
    study = ["cells"] if any(answer.cell_count for answer in answers) else []
    notes = [_in_study(answer, _note_rows(answer)) for answer in answers]
    explained = {f"Sheet {name}": max((table.note for _, table in own), key=len) for name, own in tables.items()}
    notes.append([(*[None] * len(study), *row) for row in explained.items()])
    nearest = [(_name(a, a.nearest.label), a.nearest.design) for a in answers if a.nearest and a.nearest.design]
    return [
        _front(answers),
        assignments(answers, designs),
        Sheet(
            "Machines",
            ("design", "cell", "machine", "count", "load", "utilisation", "position"),
            machines,
            shares=["utilisation"],
        ),
        Sheet(
            "Purchases",
            ("design", "machine", "needed", "owned", "buy", "left over", "investment"),
            [_purchase_rows(name, design) for name, design in designs],
        ),
        Sheet("Check", study + check_columns, [_in_study(answer, _check_rows(answer)) for answer in answers]),
        Sheet("Notes", [*study, "topic", "note"], notes),
        *(_joined(name, own) for name, own in tables.items()),
        *([assignments(answers, nearest, "Nearest design")] if nearest else []),
    ]


def named_designs(answers: Sequence[Answer]) -> Iterator[tuple[Value, design_pb2.Design]]:
    return ((_name(answer, entry.label), design) for answer in answers for entry, design in answer.designs())


def assignments(
    answers: Sequence[Answer], designs: Iterable[tuple[Value, design_pb2.Design]], title: str = "Assignments"
) -> Sheet:
    """A block for each design. Work away has a column only where transfers are allowed."""
    columns = ["design", "part", "cell", "plan", *["away"] * answers[0].problem.allow_transfers]
    blocks = [
        [(name, part.id, cell.id, part.plan, _away(part))[: len(columns)] for cell in d.cells for part in cell.parts]
        for name, d in designs
    ]
    return Sheet(title, columns, blocks)


def _away(part: design_pb2.PartChoice) -> str:
    return "; ".join([f"{_quoted(work.machine)}={_quoted(work.cell)}" for work in part.away])


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name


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
    columns = ["design", *(objective.name for objective in answers[0].objectives)]
    columns += [name for name in further if name not in columns and any(r.get(name) is not None for r in records)]
    blocks = [[[record.get(column) for column in columns]] for record in records]
    return Sheet("Front", columns, blocks, shares=["transfer share"])


def _front_record(answer: Answer, entry: Entry) -> dict[str, Value]:
    design = entry.design or design_pb2.Design()
    record: dict[str, Value] = {
        "design": _name(answer, entry.label),
        "transfer share": design.transfer_share if design.HasField("transfer_share") else None,
        "cells": answer.cell_count,
        "recommended": "yes" if entry is answer.recommended else None,
        "found by": _SOURCES.get(design.source, "caller" if answer.judged else "search"),
        "standing": entry.standing.value if answer.judged else None,
        "proof": wording.status_words(entry.proof) or None,
        **{objective.name: value for objective, value in values_of(design.objectives).items()},
    }
    if design.HasField("change"):
        record |= {f"{o.name} change": value for o, value in values_of(design.change.objectives).items()}
        record |= {"parts moved": design.change.moved_parts, "plans changed": design.change.changed_plans}
    return record | {"findings": "; ".join(finding.message for finding in entry.findings) or None}


def _floor_rows(answers: Sequence[Answer]) -> tuple[list[list[Row]], dict[str, list[tuple[Sequence[Value], Table]]]]:
    """Return the blocks of the Machines sheet and, by sheet, the tables that have rows, with each row's design."""
    machines, tables = [], defaultdict[str, list[tuple[Sequence[Value], Table]]](list)
    for answer in answers:
        if stairs := staircase_table(answer.front_by_label, answer.recommended.label if answer.recommended else None):
            tables[stairs.name].append(([_name(answer, str(label)) for label in stairs.columns[0].values], stairs))
        leading = answer.recommended or next((entry for entry, _ in answer.designs()), None)
        for entry, floor in floors_of(answer, whole=True):
            if entry not in answer.entries or not (design := entry.design):
                continue
            name = _name(answer, entry.label)
            machines.append(_machine_rows(name, design, floor))
            own = [
                floor_text.cells_table(design, floor),
                floor_text.transfers_table(design, floor, _MOST_NAMES),
                floor_text.trips_table(floor),
                floor_text.duplicates_table(floor),
                floor_text.odd_parts_table(floor, _MOST_NAMES),
                # It has a row for every part, and differs little from one design to the next.
                *([floor_text.leading_parts_table(floor)] if entry is leading else []),
            ]
            for table in filter(None, own):
                tables[table.name].append(([name] * len(table), table))
    return machines, tables


def _joined(name: str, tables: Sequence[tuple[Sequence[Value], Table]]) -> Sheet:
    kinds = {column.title: column.kind for _, table in tables for column in table.columns if column.title != "Design"}
    blocks = []
    for designs, table in tables:
        values = {column.title: column.values for column in table.columns}
        blocks.append(list(zip(designs, *(values.get(title, [None] * len(table)) for title in kinds), strict=True)))
    shares = [title.lower() for title, kind in kinds.items() if kind in (Kind.SHARE, Kind.GROWTH)]
    return Sheet(name, ["design", *(title.lower() for title in kinds)], blocks, shares)


def _machine_rows(name: Value, design: design_pb2.Design, floor: Floor) -> list[Row]:
    position = {(cell.id, m): number for cell in floor.cells for number, m in enumerate(cell.machine_order, 1)}
    placed = [
        (cell.id, use, position[cell.id, use.id])
        for cell in design.cells
        for use in sorted(cell.machines, key=lambda use: position[cell.id, use.id])
    ]
    rows = [*placed, *((_SHARED, use, None) for use in design.shared_machines)]
    return [(name, place, use.id, use.count, use.load, use.utilization, number) for place, use, number in rows]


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
        yield (*answer.numbers(row.weights), wording.status_words(row.status), *values, design, row.detail)
    gap = check.gap if check.HasField("gap") else None
    whole = f"{wording.proof_headline(answer)}. {check.detail}".strip()
    status = f"overall: {wording.status_words(check.status) or 'skipped'}"
    yield (*[None] * len(answer.objectives), status, None, None, None, gap, None, whole)


def _note_rows(answer: Answer) -> Iterator[Row]:
    if answer.problem.name:
        yield ("Problem", answer.problem.name)
    yield ("Result", " ".join([f"{wording.headline(answer)}.", *wording.explanation(answer)]))
    yield from (("Fault", f"{fault.path}: {fault.message}".removeprefix(": ")) for fault in answer.faults)
    if answer.check.conflict:
        yield ("Conflict", f"{wording.conflict_title(answer.check)}:")
        yield from (("Conflict", f"{rule.message} ({rule.path})") for rule in answer.check.conflict)
    if answer.nearest:
        yield from (("Nearest design", finding.message) for finding in answer.nearest.findings)
    if answer.cell_count is not None:
        yield ("Cell counts", wording.SMALLER_CELLS_NOTE)
    today = answer.baseline.design.objectives if answer.baseline and answer.baseline.design else design_pb2.Objectives()
    for topic, numbers in {
        "Today's": today,
        "Scale of": answer.check.scales,
        "Tolerance in": answer.check.tolerances,
    }.items():
        yield from ((f"{topic} {objective.name}", value) for objective, value in values_of(numbers).items())
    if answer.search:
        yield ("Search", wording.search_story(answer.search))
    yield from (("Notice", notice.message) for notice in answer.notices)
    yield from ((topic, line) for topic, lines in rules_in_force(answer).items() for line in lines)

"""The limits and rules in force, as lines of a topic and its words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from cellwright.model.findings import counted, listed
from cellwright.model.problem import Cell, Machine, Part, Problem, SimilarityMeasure, part_limits
from cellwright.report.answers import Answer
from cellwright.report.text.numbers import format_number

_MOST_NAMES = 40
_MEASURES = {
    SimilarityMeasure.PAPER: "Routes are compared by their common machines and common runs of machines.",
    SimilarityMeasure.JACCARD: "Routes are compared by their common machines (Jaccard).",
    SimilarityMeasure.LCS: "Routes are compared by their longest common subsequence, so order counts.",
}


def rules_in_force(answer: Answer) -> dict[str, list[str]]:
    problem, rules, moves = answer.problem, answer.problem.rules, answer.max_moved_parts
    budgets = {objective: rules.budget(objective) for objective in problem.objectives}
    owned = [f"{machine.owned:,} × {machine.id}" for machine in problem.machines if machine.owned]
    shared = [machine.id for machine in problem.machines if machine.shared]
    standing = [machine for machine in problem.machines if not machine.shared]
    topics = {
        "Cells": list(_cell_limits(problem)),
        "Budgets": [f"{o.label} at most {format_number(most)}." for o, most in budgets.items() if most is not None],
        "Together": [f"Parts {listed(group, _MOST_NAMES)} share a cell." for group in rules.together],
        "Apart": [f"No two of parts {listed(group, _MOST_NAMES)} share a cell." for group in rules.apart],
        "Allowed cells": [*_allowed_cells("Part", problem.parts), *_allowed_cells("Machine", standing)],
        "Transfers": list(_transfers(problem)),
        "Moves": [] if moves is None else [f"At most {counted(moves, 'part')} may leave today's cell."],
        "Owned machines": [f"{listed(owned, _MOST_NAMES)}."] if owned else [],
        "Shared stations": [f"{listed(shared, _MOST_NAMES)}: for all cells, in no cell's floor space."]
        if shared
        else [],
        "Similarity": [_MEASURES[problem.similarity]],
    }
    return {topic: lines for topic, lines in topics.items() if lines}


def _cell_limits(problem: Problem) -> Iterator[str]:
    alike = defaultdict(list)
    for cell, (fewest, most) in zip(problem.cells, part_limits(problem), strict=True):
        if not most:
            alike["no parts"].append(cell.id)
            continue
        parts = counted(most, "part") if fewest == most else f"{fewest:,} to {counted(most, 'part')}"
        floor = "" if cell.max_machines is None else f"at most {counted(cell.max_machines, 'machine')}"
        alike[listed(list(filter(None, [parts, floor, _load_limits(cell)])))].append(cell.id)
    for limits, cells in alike.items():
        yield f"{listed(cells, _MOST_NAMES)}: {limits}{' each' if len(cells) > 1 else ''}."
    if remainders := [cell.id for cell in problem.cells if cell.remainder]:
        yield f"{listed(remainders, _MOST_NAMES)}: the remainder, whose pairs of parts add no similarity."


def _load_limits(cell: Cell) -> str:
    least = format_number(cell.min_load) if cell.min_load else None
    if cell.max_load is None:
        return f"a load of at least {least}" if least else ""
    return f"a load of {f'{least} to' if least else 'at most'} {format_number(cell.max_load)}"


def _allowed_cells(noun: str, things: Iterable[Part | Machine]) -> Iterator[str]:
    alike = defaultdict(list)
    for thing in things:
        if thing.allowed_cells:
            alike[thing.allowed_cells].append(thing.id)
    for cells, names in alike.items():
        yield f"{noun}{'s' * (len(names) > 1)} {listed(names, _MOST_NAMES)}: only in {' or '.join(cells)}."


def _transfers(problem: Problem) -> Iterator[str]:
    if not problem.allow_transfers:
        yield "Not allowed: each cell has every machine that its parts visit, shared stations apart."
        return
    yield "A part's work on a machine type may be done in another cell. Each such operation counts once a piece."
    if weighted := [f"{p.id} ({format_number(p.transfer_weight)})" for p in problem.parts if p.transfer_weight != 1]:
        yield f"Transfer weights other than 1: {listed(weighted, _MOST_NAMES)}."

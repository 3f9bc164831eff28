"""The limits and rules in force, as lines of a topic and its words."""

from collections import defaultdict
from collections.abc import Iterator

from cellwright.model.findings import counted, listed
from cellwright.model.problem import Problem, SimilarityMeasure, part_limits
from cellwright.report.answers import Answer
from cellwright.report.numbers import format_number

_MOST_NAMES = 40
_MEASURES = {
    SimilarityMeasure.PAPER: "Routes are compared by their common machines and common runs of machines.",
    SimilarityMeasure.JACCARD: "Routes are compared by their common machines (Jaccard).",
    SimilarityMeasure.LCS: "Routes are compared by their longest common subsequence, so order counts.",
}


def rules_in_force(answer: Answer) -> dict[str, list[str]]:
    problem, rules, moves = answer.problem, answer.problem.rules, answer.max_moved_parts
    budgets = {"Investment": rules.max_investment, "Cost": rules.max_cost, "Time": rules.max_time}
    owned = [f"{machine.owned:,} × {machine.id}" for machine in problem.machines if machine.owned]
    shared = [machine.id for machine in problem.machines if machine.shared]
    topics = {
        "Cells": list(_cell_limits(problem)),
        "Budgets": [f"{name} at most {format_number(most)}." for name, most in budgets.items() if most is not None],
        "Together": [f"Parts {listed(group, _MOST_NAMES)} share a cell." for group in rules.together],
        "Apart": [f"No two of parts {listed(group, _MOST_NAMES)} share a cell." for group in rules.apart],
        "Allowed cells": list(_allowed_cells(problem)),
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
        floor = "" if cell.max_machines is None else f" and at most {counted(cell.max_machines, 'machine')}"
        alike[parts + floor].append(cell.id)
    for limits, cells in alike.items():
        yield f"{listed(cells, _MOST_NAMES)}: {limits}{' each' if len(cells) > 1 else ''}."


def _allowed_cells(problem: Problem) -> Iterator[str]:
    alike = defaultdict(list)
    for part in problem.parts:
        if part.allowed_cells:
            alike[part.allowed_cells].append(part.id)
    for cells, parts in alike.items():
        yield f"{'Part' if len(parts) == 1 else 'Parts'} {listed(parts, _MOST_NAMES)}: only in {' or '.join(cells)}."

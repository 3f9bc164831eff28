"""Investment against transfers: the least that must be spent for each amount of work sent between cells."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from cellwright.model.objectives import INVESTMENT, OBJECTIVES, TRANSFERS
from cellwright.report.text.table import Column, Kind, Table
from cellwright.v1.design_pb2 import Design, Objectives

# Sums that differ by less than this share of their size differ by float noise alone.
_DIGITS = 11


def steps_of(designs: Mapping[str, Design], recommended: str | None) -> list[str]:
    """Return the labels of the designs that no other beats in investment and transfers, by rising transfers."""
    points = {
        label: [float(f"{value:.{_DIGITS}g}") for value in (design.objectives.transfers, design.objectives.investment)]
        for label, design in designs.items()
        if design.objectives.HasField("transfers")
    }
    steps: list[str] = []
    for label in sorted(points, key=lambda label: (points[label], label != recommended)):
        if not steps or points[label][1] < points[steps[-1]][1]:
            steps.append(label)
    return steps


def _savings_per_move(steps: Sequence[Objectives]) -> list[float | None]:
    """Return the slopes of the steps' lower convex hull. A step above it is not the best at any cost of a move."""

    def saving(above: int, below: int) -> float:
        return (steps[above].investment - steps[below].investment) / (steps[below].transfers - steps[above].transfers)

    hull: list[int] = []
    for step in range(len(steps)):
        while len(hull) > 1 and saving(hull[-2], hull[-1]) < saving(hull[-1], step):
            hull.pop()
        hull.append(step)
    savings = {below: saving(above, below) for above, below in pairwise(hull)}
    return [savings.get(step) for step in range(len(steps))]


def staircase_table(designs: Mapping[str, Design], recommended: str | None, most: int | None = None) -> Table:
    """The designs, by their labels, must be feasible. Without transfers the table has no rows.

    Given `most`, it keeps every step that can be the best buy, and fills up to so many with others, evenly spaced.
    """
    labels = steps_of(designs, recommended)
    count, savings = len(labels), _savings_per_move([designs[label].objectives for label in labels])
    if most is not None and count > most:
        rows = [0, *(row for row, saving in enumerate(savings) if saving)]
        others, room = [row for row in range(count) if row not in rows], most - len(rows)
        rows = sorted([*rows, *(others[len(others) * (2 * turn + 1) // (2 * room)] for turn in range(room))])
        labels, savings = [labels[row] for row in rows], [savings[row] for row in rows]
    steps = [designs[label] for label in labels]
    columns = [
        Column("Design", labels),
        Column(OBJECTIVES[INVESTMENT].label, [step.objectives.investment for step in steps], Kind.NUMBER),
        Column("Machines", [sum(line.needed for line in step.purchases) or None for step in steps], Kind.NUMBER),
        Column(OBJECTIVES[TRANSFERS].label, [step.objectives.transfers for step in steps], Kind.NUMBER),
        Column("Of operations", [step.transfer_share for step in steps], Kind.SHARE),
        Column("Saved per move", savings, Kind.RATE),
    ]
    note = (
        "Each step is the least investment among these designs for no more transfers. The best buy is the last step "
        "whose saving per move is more than a move costs you; if there is none, it is the first step."
    )
    if len(steps) == 1:
        note = "Among these designs, sending more work to other cells saves no investment."
    return Table("Staircase", "Buy or move: the staircase of investment against transfers", columns, note, count)

"""Investment against transfers: the least that must be spent for each amount of work sent between cells."""

from collections.abc import Mapping
from itertools import pairwise

from cellwright.model.objectives import INVESTMENT, OBJECTIVES, TRANSFERS
from cellwright.report.text.table import Column, Kind, Table
from cellwright.v1.design_pb2 import Design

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


def staircase_table(designs: Mapping[str, Design], recommended: str | None) -> Table:
    """The designs, by their labels, must be feasible. Without transfers the table has no rows."""
    labels = steps_of(designs, recommended)
    steps = [designs[label] for label in labels]
    rates = [
        (above.investment - step.investment) / (step.transfers - above.transfers)
        for above, step in pairwise(design.objectives for design in steps)
    ]
    columns = [
        Column("Design", labels),
        Column(OBJECTIVES[INVESTMENT].label, [step.objectives.investment for step in steps], Kind.NUMBER),
        Column("Machines", [sum(line.needed for line in step.purchases) or None for step in steps], Kind.NUMBER),
        Column(OBJECTIVES[TRANSFERS].label, [step.objectives.transfers for step in steps], Kind.NUMBER),
        Column("Of operations", [step.transfer_share for step in steps], Kind.SHARE),
        Column("Saved per move", [None, *rates][: len(steps)], Kind.RATE),
    ]
    note = (
        "Each step is the least investment among these designs for no more transfers. Saved per move is the "
        "investment saved from the step above, for each further transfer."
    )
    return Table("Staircase", "Buy or move: the staircase of investment against transfers", columns, note)

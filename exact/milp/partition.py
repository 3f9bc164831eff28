"""Set partitioning: a binary variable for each possible cell. Rules within a cell hold because the list obeys them."""

import numpy as np

from cellwright.exact.enumeration.columns import Columns
from cellwright.exact.instance import Instance
from cellwright.exact.milp.formulation import Cells, Milp, complete
from cellwright.exact.milp.program import Program

_LONGEST_NAME = 200


def partition_milp(instance: Instance, columns: Columns, rounded: bool = True) -> Milp:
    plant, program = instance.plant, Program(instance)
    names = [
        "_".join([str(number), program.cells[leader], *(program.plans[plan] for plan in np.flatnonzero(holds))])
        for number, (holds, leader) in enumerate(zip(*columns, strict=True), 1)
    ]
    choices = program.add_variables("cell", [name[:_LONGEST_NAME] for name in names], 1)

    for part, name in enumerate(program.parts):
        covering = columns.holds[:, plant.plan_part == part].any(axis=1)
        program.add_row("one_plan", name, (choices[covering], 1), least=1, most=1)
    for leader in instance.leaders:
        count = int((instance.classes == instance.classes[leader]).sum())
        least = count if instance.min_parts[leader] else None
        program.add_row(
            "cells_like", program.cells[leader], (choices[columns.leader == leader], 1), least=least, most=count
        )

    similarity = (choices, columns.similarity(instance))
    units = instance.top_units(columns.holds) * ~instance.shared
    return complete(
        instance, program, Cells(choices, columns.holds, columns.leader, True, similarity, choices, units), rounded
    )

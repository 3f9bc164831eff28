"""Loads the problem for a run, whose cells may have to fit the designs that come with it."""

from collections.abc import Iterable
from dataclasses import replace

from cellwright.tables.loading import (
    DesignsSource,
    LoadedProblem,
    ProblemSource,
    TableOptions,
    design_cell_ids,
    load_problem,
)
from cellwright.v1.problem_pb2 import Problem


def named_after(layouts: Iterable[DesignsSource | None], options: TableOptions) -> TableOptions:
    """Have generated cells take the ids that these layouts use, so that a part can stay where it is."""
    used = (name for layout in layouts if layout is not None for name in design_cell_ids(layout, options))
    return replace(options, cell_ids=tuple(dict.fromkeys([*options.cell_ids, *used])))


def load_plant(source: ProblemSource, options: TableOptions, baseline: DesignsSource | None) -> LoadedProblem:
    loaded = load_problem(source, options)
    if options.cells is not None:
        close_other_cells(loaded.problem, baseline, options)
    return loaded


def close_other_cells(problem: Problem, baseline: DesignsSource | None, options: TableOptions) -> None:
    """Where today's layout has more cells than are wanted, keep the others with room for no part and no machine."""
    if baseline is not None:
        present = {cell.id for cell in problem.cells}
        for name in design_cell_ids(baseline, options):
            if name not in present:
                problem.cells.add(
                    id=name, min_parts=0, max_parts=0, max_machines=0 if problem.allow_transfers else None
                )

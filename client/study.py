"""Solves one plant for several numbers of cells."""

from collections.abc import Callable, Iterable

from cellwright.client.engines import Engine, Observer
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.v1.service_pb2 import CellCountStudy, SolveRequest


def study_cell_counts(
    counts: Iterable[int], request_for: Callable[[int], SolveRequest], engine: Engine, observer: Observer | None = None
) -> CellCountStudy:
    """A count that cannot work is part of the answer. Any other fault would spoil every count, and is raised."""
    study = CellCountStudy()
    for count in counts:
        request = request_for(count)
        entry = study.counts.add(cell_count=count, cells=request.problem.cells)
        try:
            entry.result.CopyFrom(engine.solve(request, observer))
        except InvalidInputError as error:
            if not all(map(_depends_on_the_count, error.findings)):
                raise
            for fault in error.findings:
                entry.findings.add(code=fault.code, path=fault.path, message=fault.message)
        if engine.interrupted:
            break
    return study


def _depends_on_the_count(fault: Finding) -> bool:
    return fault.code in (Code.IMPOSSIBLE_CELL_LIMITS, Code.RULES_CONFLICT, Code.UNKNOWN_CELL)

"""What Solve and Validate both do first: from a request to a plant with its baseline."""

from dataclasses import dataclass, replace

from cellwright.engine.mapping.designs import DesignWriter, layout_of
from cellwright.engine.mapping.problems import problem_digest, read_problem_message
from cellwright.engine.workload import require_time
from cellwright.model.collector import collector_paused
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Deadline
from cellwright.model.findings import Code, Finding, InvalidInputError, counted, listed
from cellwright.model.layout import CellLayout, LayoutReader, Reading
from cellwright.model.plant import Plant, build_plant
from cellwright.model.problem import Problem, default_max_parts
from cellwright.model.rule_conflicts import rule_conflicts
from cellwright.v1.design_pb2 import DESIGN_SOURCE_CALLER, Design
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest


@dataclass(frozen=True, eq=False)
class Intake:
    plant: Plant
    digest: str
    baseline: Evaluation | None
    reader: LayoutReader
    writer: DesignWriter
    conflicts: list[Finding]  # proofs that no design can be feasible
    notices: list[Finding]

    def read(self, design: Design, path: str) -> Reading:
        return self.reader.read(_layout(design, self.plant), path)

    def baseline_message(self) -> Design | None:
        return None if self.baseline is None else self.writer.message(self.baseline, DESIGN_SOURCE_CALLER)


@collector_paused()
def take_in(request: SolveRequest | ValidateRequest, deadline: Deadline | None = None) -> Intake:
    """Raise InvalidInputError for faults in the problem or the baseline."""
    if not request.HasField("problem"):
        raise InvalidInputError([Finding(Code.MISSING_VALUE, "problem", "the request has no problem")])
    problem, faults = read_problem_message(request.problem)
    if faults:
        raise InvalidInputError(faults)
    plant, baseline, notices = build_plant(problem), None, _limit_notices(problem)
    reader = LayoutReader(plant, deadline)
    if request.HasField("baseline"):
        assignment, faults, remarks = reader.read(_layout(request.baseline, plant), "baseline")
        if assignment is None:
            raise InvalidInputError(faults)
        most_moves = max(0, request.max_moved_parts) if request.HasField("max_moved_parts") else None
        plant = replace(plant, baseline=assignment, max_moved_parts=most_moves)
        require_time(plant, assignment, deadline or Deadline(), "baseline")
        baseline = evaluate(plant, assignment)
        notices += [*remarks, *infeasibility_notices(baseline, "baseline", "the baseline")]
    writer = DesignWriter(plant, baseline)
    conflicts = rule_conflicts(plant, deadline)
    return Intake(plant, problem_digest(request.problem), baseline, reader, writer, conflicts, notices)


def places_machines(design: Design, plant: Plant) -> bool:
    """Say whether a design's machines tell where they stand. If it states loads or work away, they are claims."""
    if not plant.allow_transfers:
        return False
    machines = [use for cell in design.cells for use in cell.machines]
    if not machines or any(use.HasField("load") or use.HasField("utilization") for use in machines):
        return False
    return not any(part.away for cell in design.cells for part in cell.parts)


def _layout(design: Design, plant: Plant) -> list[CellLayout]:
    if not places_machines(design, plant):
        return layout_of(design)
    return [
        layout._replace(standing=[(use.id, use.count if use.HasField("count") else None) for use in cell.machines])
        for layout, cell in zip(layout_of(design), design.cells, strict=True)
    ]


def infeasibility_notices(design: Evaluation, path: str, name: str) -> list[Finding]:
    if design.feasible:
        return []
    first, *others = design.violations
    more = f" (and {counted(len(others), 'more fault')})" if others else ""
    return [Finding(Code.INFEASIBLE_START, path, f"{name} is not feasible: {first.message}{more}")]


def _limit_notices(problem: Problem) -> list[Finding]:
    most = default_max_parts(len(problem.parts), len(problem.cells))
    notices = []
    for name, default in (("min_parts", "1"), ("max_parts", f"{most}, a tenth above the average")):
        if cells := [cell.id for cell in problem.cells if getattr(cell, name) is None and not cell.remainder]:
            message = f"no {name} is given for {listed(cells)}; the default is {default}"
            notices.append(Finding(Code.DEFAULT_CELL_LIMITS, "cells", message))
    return notices

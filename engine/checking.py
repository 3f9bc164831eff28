"""Runs the check for a use case, and writes its result as a message."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from cellwright.engine.call import Call
from cellwright.engine.mapping.designs import DesignWriter, finding_messages, objectives_message
from cellwright.engine.progress import announce
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.results import CheckProgress, CheckResult, DirectionResult, Status
from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline
from cellwright.model.plant import Plant
from cellwright.v1 import check_pb2
from cellwright.v1.design_pb2 import DESIGN_SOURCE_SOLVER, Design
from cellwright.v1.service_pb2 import PHASE_CHECKING

# For stopping the solver and writing what it found.
_WRAP_UP_SECONDS = 0.15
# A floor takes ten times as long to write as the rest of a design.
_MOST_MISSING_WITH_FLOORS = 100


def skipped(mode: Mode, why: str) -> CheckResult:
    return CheckResult(mode, Status.SKIPPED, f"Not checked: {why}.")


def run_check(plant: Plant, front: Sequence[Evaluation], options: CheckOptions, call: Call) -> CheckResult:
    if options.mode is Mode.OFF:
        return skipped(options.mode, "the check is off")
    deadline = _working_deadline(call)
    if deadline.passed():
        return skipped(options.mode, "the call was interrupted" if deadline.cancelled() else "no time was left for it")

    def report(progress: CheckProgress) -> None:
        directions = [_direction_message(direction, None) for direction in progress.directions]
        announce(call, PHASE_CHECKING, detail=progress.detail, directions=directions)

    announce(call, PHASE_CHECKING)
    try:
        from cellwright.exact.check import check_front
        from cellwright.exact.conflict.explain import refutation

        executor, deadline = call.check_executor, deadline.within(options.seconds)
        result = None if front else refutation(plant, options, executor, deadline)
        result = result or check_front(plant, front, options, executor, deadline, report if call.observer else None)
    except Exception as error:
        # The designs are worth having without their check.
        _abandon(error, call)
        return CheckResult(options.mode, Status.FAILED, "The check failed, so nothing is proven about these designs.")
    if result.status is not Status.INFEASIBLE:
        return result
    return name_conflict(result, plant, options, replace(call, deadline=call.deadline.within(deadline.remaining())))


def name_conflict(proof: CheckResult, plant: Plant, options: CheckOptions, call: Call) -> CheckResult:
    """Add the rules that conflict to a proof that no design is feasible."""
    announce(call, PHASE_CHECKING, detail="no design is feasible; looking for the rules that conflict")
    try:
        from cellwright.exact.conflict.explain import with_conflict

        return with_conflict(proof, plant, call.check_executor, _working_deadline(call).within(options.seconds))
    except Exception as error:
        _abandon(error, call)
        return proof


def _working_deadline(call: Call) -> Deadline:
    return replace(call.deadline, at=call.deadline.at - _WRAP_UP_SECONDS)


def _abandon(error: Exception, call: Call) -> None:
    # The error's text may hold plant data.
    logging.getLogger("cellwright").error("the check failed with %s", type(error).__name__)
    call.check_executor.abort()


def check_message(
    result: CheckResult, tested: Sequence[Evaluation], places: Sequence[int | None], writer: DesignWriter
) -> check_pb2.Check:
    """`places` says where each tested design stands in the reply."""
    proofs = [
        check_pb2.DesignProof(
            index=place,
            objectives=design.objectives,
            status=_status(proof.status),
            beaten_by=_solver_design(proof.beaten_by, writer),
        )
        for proof, design, place in zip(result.proofs, tested, places, strict=False)
    ]
    many = len(result.missing_designs) > _MOST_MISSING_WITH_FLOORS
    return check_pb2.Check(
        status=_status(result.status),
        gap=result.gap,
        scales=None if result.scales is None else objectives_message(result.scales),
        directions=[_direction_message(direction, writer) for direction in result.directions],
        missing_designs=[writer.message(design, DESIGN_SOURCE_SOLVER, brief=many) for design in result.missing_designs],
        front_complete=result.front_complete,
        mode=f"CHECK_MODE_{result.mode.name}",
        detail=result.detail,
        formulation=_formulation(result.formulation),
        seconds=result.seconds,
        proofs=proofs,
        true_front_known=result.true_front_known,
        coverage=result.coverage,
        hypervolume_ratio=result.hypervolume_ratio,
        igd_plus=result.igd_plus,
        tolerances=None if result.tolerances is None else objectives_message(result.tolerances),
        conflict=finding_messages(result.conflict),
        conflict_minimal=result.conflict_minimal,
        least_budgets=dict(result.least_budgets) or None,
    )


def _direction_message(result: DirectionResult, writer: DesignWriter | None) -> check_pb2.DirectionCheck:
    return check_pb2.DirectionCheck(
        weights=objectives_message(result.weights),
        status=_status(result.status),
        front_value=result.front_value,
        exact_value=result.exact_value,
        bound=result.bound,
        gap=result.gap,
        design=_solver_design(result.design, writer) if writer else None,
        formulation=_formulation(result.formulation),
        loose=result.loose,
        detail=result.detail,
        seconds=result.seconds,
        tolerances=None if result.tolerances is None else objectives_message(result.tolerances),
    )


def _solver_design(design: Evaluation | None, writer: DesignWriter) -> Design | None:
    return None if design is None else writer.message(design, DESIGN_SOURCE_SOLVER)


def _status(status: Status) -> str:
    return f"CHECK_STATUS_{status.name}"


def _formulation(formulation: Formulation | None) -> str | None:
    return None if formulation is None else f"FORMULATION_{formulation.name}"

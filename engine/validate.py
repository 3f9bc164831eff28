"""The Validate use case: recompute anybody's designs, name what is wrong with them, and check their front."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from cellwright.engine.call import Call
from cellwright.engine.checking import check_message, name_conflict, run_check, skipped
from cellwright.engine.claims import false_claims
from cellwright.engine.intake import Intake, places_machines, take_in
from cellwright.engine.mapping.designs import finding_messages, objectives_message
from cellwright.engine.mapping.options import OptionReader
from cellwright.engine.reply_size import reply_limit, shrink
from cellwright.engine.workload import require_room, require_time
from cellwright.exact.options import CheckOptions, Mode
from cellwright.exact.results import CheckResult, Status
from cellwright.model.arrays import Floats, Ints
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.findings import Code, Finding, InvalidInputError, capped
from cellwright.model.front import covers, pareto_indices, points_of, recommend
from cellwright.v1.check_pb2 import CHECK_STATUS_SKIPPED, Check
from cellwright.v1.design_pb2 import DESIGN_SOURCE_CALLER, Design
from cellwright.v1.service_pb2 import ValidateRequest, ValidateResponse, Verdict

# Once a reply holds this many findings, each further design gets only its first few.
_FINDINGS_IN_FULL = 100_000
_FEWEST_FINDINGS = 10
# A caller with a few designs gets their verdicts, however short its time.
_ALWAYS_JUDGED = 10


def validate(request: ValidateRequest, call: Call) -> ValidateResponse:
    """Faults in the problem and the designs are the answer. Only faulty options raise InvalidInputError."""
    options = OptionReader(request.problem)
    check_options, preference = options.check(request.check), options.preference(request)
    options.limits(request)
    if options.faults:
        raise InvalidInputError(options.faults)
    try:
        intake = take_in(request, call.deadline)
    except InvalidInputError as error:
        unchecked = Check(status=CHECK_STATUS_SKIPPED, detail="Not checked: the input has faults.")
        reply = ValidateResponse(findings=finding_messages(error.findings), check=unchecked)
    else:
        require_room(intake.plant, request.designs, "designs")
        reply = _judgement(request.designs, intake, check_options, preference, call)
    shrink(reply, reply_limit(request, call))
    return reply


def _judgement(
    designs: Sequence[Design], intake: Intake, options: CheckOptions, preference: Floats, call: Call
) -> ValidateResponse:
    reply = ValidateResponse(
        findings=finding_messages(intake.conflicts),
        notices=finding_messages(intake.notices),
        baseline=intake.baseline_message(),
        preference=objectives_message(preference),
        problem_digest=intake.digest,
        max_moved_parts=intake.plant.max_moved_parts,
    )
    feasible, findings_left = {}, _FINDINGS_IN_FULL
    for index, claimed in enumerate(designs):
        _watch(call, index, len(designs))
        verdict = reply.verdicts.add()
        design, findings = _judge(claimed, f"designs[{index}]", intake, verdict, call)
        verdict.findings.extend(finding_messages(capped(findings, max(_FEWEST_FINDINGS, findings_left))))
        findings_left -= len(verdict.findings)
        if design and design.feasible:
            feasible[index] = design
    places, front = list(feasible), list(feasible.values())
    best = pareto_indices(points := points_of(front, intake.plant.objective_count))
    for index, finding in _rivalries(places, points, best):
        _watch(call, index, len(designs))
        reply.verdicts[index].findings.extend(finding_messages([finding]))
    if front:
        reply.recommended = places[best[recommend(points[best], preference)]]
    check = _check(intake, front, bool(designs), options, call)
    reply.check.CopyFrom(check_message(check, front, places, intake.writer))
    return reply


def _watch(call: Call, done: int, count: int) -> None:
    """A verdict that was left out would read as "infeasible", so running out of time is an error."""
    if done >= _ALWAYS_JUDGED and call.deadline.passed():
        message = f"the call's time ended after {done:,} of {count:,} designs; send fewer, or allow more time"
        raise InvalidInputError([Finding(Code.LIMIT_EXCEEDED, "designs", message)])


def _judge(
    claimed: Design, path: str, intake: Intake, verdict: Verdict, call: Call
) -> tuple[Evaluation | None, Iterable[Finding]]:
    assignment, faults, remarks = intake.read(claimed, path)
    if assignment is None:
        return None, faults
    require_time(intake.plant, assignment, call.deadline, path)
    design = evaluate(intake.plant, assignment)
    verdict.feasible = design.feasible
    verdict.design.CopyFrom(intake.writer.message(design, DESIGN_SOURCE_CALLER))
    claims = false_claims(claimed, verdict.design, path, with_machines=not places_machines(claimed, intake.plant))
    return design, chain(design.violations, claims, remarks)


def _rivalries(places: list[int], points: Floats, best: Ints) -> Iterator[tuple[int, Finding]]:
    """Name, for each design that adds nothing to the front, a design that is at least as good."""
    for index in sorted(set(range(len(points))) - set(best.tolist())):
        for rival in best[covers(points[best], points[index])][:1]:
            path, other = f"designs[{places[index]}]", f"design {places[rival] + 1} (designs[{places[rival]}])"
            if covers(points[index], points[rival]):
                yield places[index], Finding(Code.REPEATED_DESIGN, path, f"it has the same objectives as {other}")
            else:
                yield places[index], Finding(Code.DOMINATED, path, f"it is dominated by {other}")


def _check(
    intake: Intake, front: list[Evaluation], has_designs: bool, options: CheckOptions, call: Call
) -> CheckResult:
    if intake.conflicts and options.mode is not Mode.OFF:
        proof = CheckResult(options.mode, Status.INFEASIBLE, f"No design is feasible: {intake.conflicts[0].message}.")
        return name_conflict(proof, intake.plant, options, call)
    if options.mode is Mode.AUTO and not front:
        return skipped(options.mode, "none of the designs is feasible" if has_designs else "no designs were given")
    return run_check(intake.plant, front, options, call)

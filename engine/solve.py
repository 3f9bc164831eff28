"""The Solve use case: message, checked problem, arrays, search, check, message."""

import math
import time
from dataclasses import replace

from cellwright.engine.call import Call
from cellwright.engine.checking import name_conflict, run_check, skipped
from cellwright.engine.intake import Intake, infeasibility_notices, take_in
from cellwright.engine.mapping.options import OptionReader
from cellwright.engine.progress import SearchReporter, announce
from cellwright.engine.reply_size import reply_limit, require_one_design_fits
from cellwright.engine.solve_reply import SolveReply
from cellwright.engine.workload import most_designs, require_room, require_time
from cellwright.exact.options import CheckOptions, Mode
from cellwright.exact.results import CheckResult, Status
from cellwright.ga.options import SearchOptions
from cellwright.ga.search import Clock, search
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.findings import MOST_FINDINGS, Code, Finding, InvalidInputError, capped, counted
from cellwright.model.objectives import OBJECTIVES
from cellwright.v1.service_pb2 import PHASE_PREPARING, SolveRequest, SolveResponse, SolveStreamResponse

# The share of the time before a deadline that a search with no limit of its own leaves to the check.
_CHECK_SHARE = 0.3
# The share of that time that reading the starting designs may take.
_STARTS_SHARE = 0.4
# How long a refusal may take by default to find the least budget that would do.
_REFUSAL_SECONDS = 10.0


def solve(request: SolveRequest, call: Call) -> SolveResponse:
    """Raise InvalidInputError, with every fault, for a request that cannot be solved as it stands."""
    announce(call, PHASE_PREPARING)
    options = OptionReader(request.problem)
    search_options, check_options = options.search(request.search), options.check(request.check)
    preference = options.preference(request)
    options.limits(request)
    try:
        intake = take_in(request, call.deadline)
        require_one_design_fits(request.problem, reply_limit(request, call))
        most = min(search_options.max_designs, most_designs(intake.plant))
        starts = _starts(request, intake, call)
        search_options = replace(search_options, starts=starts, preference=preference, max_designs=most)
    except InvalidInputError as error:
        raise InvalidInputError([*error.findings, *options.faults]) from None
    if options.faults:
        raise InvalidInputError([*intake.conflicts, *options.faults])
    if intake.conflicts:
        raise InvalidInputError(_conflicts(intake, check_options, call))

    reply = SolveReply(intake, search_options, preference, reply_limit(request, call), call.deadline)
    clock = Clock(call.arrived, call.deadline, reply.write, _seconds_for_the_check(call, search_options, check_options))
    reporter = SearchReporter(call, reply.interim) if call.observer else None
    result = search(intake.plant, search_options, call.search_executor, clock, reporter)
    front = reply.fitting(result.designs)
    seconds = time.monotonic() - call.arrived
    if call.observer and call.stream_fronts and front and check_options.mode is not Mode.OFF:
        # A caller who gives up during the check still has the whole front.
        unchecked = reply.final(result, seconds, front, skipped(check_options.mode, "the check had not ended"))
        call.observer(SolveStreamResponse(front=unchecked))
    return reply.final(result, seconds, front, run_check(intake.plant, front, check_options, call))


def _conflicts(intake: Intake, options: CheckOptions, call: Call) -> list[Finding]:
    """The quick argument against a budget gives a value that is too low. The caller needs the least that would do."""
    budgets = {f"rules.{objective.budget_name}" for objective in OBJECTIVES}
    if options.mode is Mode.OFF or not any(conflict.path in budgets for conflict in intake.conflicts):
        return intake.conflicts
    options = replace(options, time_limit=options.time_limit or _REFUSAL_SECONDS)
    proof = name_conflict(CheckResult(options.mode, Status.INFEASIBLE, ""), intake.plant, options, call)
    settled = {f"rules.max_{name}" for name in proof.least_budgets}
    return [*proof.conflict, *(conflict for conflict in intake.conflicts if conflict.path not in settled)]


def _starts(request: SolveRequest, intake: Intake, call: Call) -> tuple[Evaluation, ...]:
    require_room(intake.plant, request.starting_designs, "starting_designs", written=False)
    starts = [intake.baseline] if intake.baseline else []
    faults: list[Finding] = []
    remarks: list[Finding] = []
    deadline = call.deadline.within(_STARTS_SHARE * call.deadline.remaining())
    for index, message in enumerate(request.starting_designs):
        path = f"starting_designs[{index}]"
        if len(faults) > MOST_FINDINGS:
            break
        if index and deadline.passed():
            why = f"the call's deadline left time to use only the first {counted(index, 'starting design')}"
            intake.notices.append(Finding(Code.LIMIT_EXCEEDED, "starting_designs", why))
            break
        reading = intake.read(message, path)
        faults += reading.faults
        if reading.assignment is not None and not faults:
            require_time(intake.plant, reading.assignment, call.deadline, path)
            starts.append(evaluate(intake.plant, reading.assignment))
            remarks += [*reading.remarks, *infeasibility_notices(starts[-1], path, "a starting design")]
    if faults:
        raise InvalidInputError(capped(faults, MOST_FINDINGS))
    intake.notices.extend(remarks)
    return tuple(starts)


def _seconds_for_the_check(call: Call, search_options: SearchOptions, check_options: CheckOptions) -> float:
    remaining = call.deadline.remaining()
    if math.isinf(remaining) or search_options.time_limit is not None or search_options.max_generations is not None:
        return 0.0
    return min(check_options.seconds, _CHECK_SHARE * remaining)

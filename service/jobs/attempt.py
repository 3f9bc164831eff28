"""One attempt at a job, as a worker runs it: it sends fronts to be saved, and goes on from the last that was."""

import re

from cellwright.model.findings import InvalidInputError
from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import RefusedError
from cellwright.service.workers.messages import Event, Reply
from cellwright.service.workers.use_cases import Computation, TaskContext, respond, summarised
from cellwright.v1.check_pb2 import CHECK_STATUS_SKIPPED, Check
from cellwright.v1.design_pb2 import DESIGN_SOURCE_CALLER, Design
from cellwright.v1.jobs_pb2 import Job
from cellwright.v1.search_pb2 import STOP_REASON_CANCELLED
from cellwright.v1.service_pb2 import Progress, SolveRequest, SolveResponse, SolveStreamResponse

# A search that had all but used its time limit gets this long to take in its saved front.
_LEAST_SECONDS = 1.0


def attempt(context: TaskContext, computation: Computation, saved_front: bytes) -> Reply:
    try:
        return _attempt(context, computation, SolveResponse.FromString(saved_front) if saved_front else None)
    except InvalidInputError:
        # Work that is told to stop early may give up with an error, which is not the request's fault.
        if context.deadline.cancelled():
            raise RefusedError(refusals.CANCELLED) from None
        if not saved_front:
            raise
    # The front is too large to start from. The request alone was accepted before.
    return attempt(context, computation, b"")


def _attempt(context: TaskContext, computation: Computation, saved: SolveResponse | None) -> Reply:
    request = computation.method.request_type.FromString(computation.request)
    resumption = Resumption(request, saved) if saved and isinstance(request, SolveRequest) else None

    def observe(event: SolveStreamResponse) -> None:
        if event.HasField("front"):
            event.front.MergeFromString(computation.notices)
            if resumption:
                resumption.amend(event.front)
            context.send(_to_save(event.front))
        else:
            if resumption:
                resumption.amend_progress(event.progress)
            context.send(Event(event.progress.SerializeToString()))

    response = respond(context, computation, request, observe)
    if resumption and isinstance(response, SolveResponse):
        resumption.amend(response)
    reply = summarised(response.SerializeToString(), response, context)
    if reply.interrupted and isinstance(response, SolveResponse) and response.designs:
        context.send(_to_save(response))
    return reply


def _to_save(front: SolveResponse) -> Event:
    """A front is saved as the result that a cancellation would leave, so that any server can then end the job."""
    front.search.stop_reason = front.search.stop_reason or STOP_REASON_CANCELLED
    front.check.CopyFrom(Check(status=CHECK_STATUS_SKIPPED, detail="Not checked: the job had not come that far."))
    outline = Job(front=[design.objectives for design in front.designs]).SerializeToString()
    return Event(front.SerializeToString(), is_front=True, designs=len(front.designs), outline=outline)


class Resumption:
    """Changes a request to go on from a saved front, and its replies to tell of the whole job."""

    def __init__(self, request: SolveRequest, saved: SolveResponse) -> None:
        self._before = before = saved.search
        self._own_starts = len(request.starting_designs)
        self._sources = {_layout(design): design.source for design in saved.designs}
        self._search_had_ended = before.stop_reason != STOP_REASON_CANCELLED
        for design in saved.designs:
            # Only the layout: machines would be read as a statement of where they stand.
            start = request.starting_designs.add()
            for cell in design.cells:
                start.cells.add(id=cell.id, parts=cell.parts)
        options = request.search
        if self._search_had_ended:
            options.max_generations = 1
        elif options.HasField("max_generations"):
            options.max_generations = max(1, options.max_generations - before.generations)
        if options.HasField("time_limit_seconds"):
            limit = options.time_limit_seconds
            options.time_limit_seconds = max(limit - before.seconds, min(limit, _LEAST_SECONDS))

    def amend(self, response: SolveResponse) -> None:
        for design in response.designs:
            if design.source == DESIGN_SOURCE_CALLER:
                design.source = self._sources.get(_layout(design), design.source)
        report, before = response.search, self._before
        for sample in report.history:
            sample.seconds += before.seconds
            sample.generation += before.generations
        report.seconds += before.seconds
        report.evaluations += before.evaluations
        report.generations += before.generations
        if self._search_had_ended:
            report.generations, report.stop_reason = before.generations, before.stop_reason
        for place in reversed(range(len(response.notices))):
            start = re.match(r"starting_designs\[(\d+)\]", response.notices[place].path)
            if start and int(start[1]) >= self._own_starts:
                del response.notices[place]
        message = (
            f"the job was interrupted, and went on from the front that it had saved after {before.seconds:.1f} s;"
            " an uninterrupted run with the same seed may give other designs"
        )
        response.notices.add(code="JOB_RESUMED", message=message)

    def amend_progress(self, progress: Progress) -> None:
        progress.seconds += self._before.seconds
        if progress.HasField("generations"):
            progress.generations += self._before.generations


def _layout(design: Design) -> tuple[tuple[bytes, ...], ...]:
    return tuple(tuple(part.SerializeToString() for part in cell.parts) for cell in design.cells)

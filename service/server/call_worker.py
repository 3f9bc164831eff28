"""A server's worker process: runs one call after another, with executors of its own."""

import contextlib
import importlib
import queue
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import wait
from pathlib import Path

from google.protobuf.message import DecodeError

from cellwright.engine.call import Call
from cellwright.engine.executors.child import Pipes, connect_to_parent, silence
from cellwright.engine.executors.cluster import DaskExecutor
from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor
from cellwright.engine.solve import solve
from cellwright.engine.validate import validate
from cellwright.engine.warmup import warm_up
from cellwright.model.execution import Deadline, Executor, WorkerLostError
from cellwright.model.findings import InvalidInputError
from cellwright.service.server import refusals
from cellwright.service.server.messages import (
    Accepted,
    Cancel,
    Done,
    Event,
    Job,
    Method,
    Ready,
    Refusal,
    Reply,
    Start,
    StartFailed,
)
from cellwright.service.server.settings import MIB, WorkerSettings
from cellwright.v1.check_pb2 import CHECK_MODE_OFF, CheckStatus
from cellwright.v1.search_pb2 import StopReason
from cellwright.v1.service_pb2 import (
    SolveRequest,
    SolveResponse,
    SolveStreamResponse,
    ValidateRequest,
    ValidateResponse,
)

# What a gRPC client accepts unless it is told otherwise.
DEFAULT_REPLY_BYTES = 4 * MIB
# Python seldom gives memory back, so a worker that has grown this much is replaced.
_MOST_GROWTH_BYTES = 512 * MIB
_CLUSTER_WARM_UP_SECONDS = 300


class _Inbox:
    """Pairs each message with the flag that a later Cancel sets, so that a late Cancel cannot hit the next job."""

    def __init__(self) -> None:
        self.messages: queue.SimpleQueue[tuple[Start | Job, threading.Event]] = queue.SimpleQueue()
        self._cancelled = threading.Event()

    def put(self, message: Start | Job | Cancel) -> None:
        if isinstance(message, Cancel):
            self._cancelled.set()
        else:
            self._cancelled = threading.Event()
            self.messages.put((message, self._cancelled))


class _Runner:
    def __init__(self, settings: WorkerSettings, server: Pipes) -> None:
        self._scheduler = settings.scheduler
        self._server = server
        self._threads = ThreadExecutor(settings.cores)
        self._processes = ProcessExecutor(settings.cores)
        self._warm_bytes = _peak_bytes()

    def run(self, job: Job, cancelled: threading.Event) -> Done:
        deaths = self._processes.deaths
        outcome = self._outcome(job, Deadline(job.due, cancelled.is_set))
        self._threads.abort()
        self._processes.abort()
        retire = None
        if outcome is refusals.OUT_OF_MEMORY or _peak_bytes() > self._warm_bytes + _MOST_GROWTH_BYTES:
            retire = "memory"
        elif isinstance(outcome, Refusal) and outcome.trace:
            retire = "fault"
        return Done(outcome, retire, self._processes.deaths - deaths)

    def _outcome(self, job: Job, deadline: Deadline) -> Reply | Refusal:
        try:
            return self._reply(job, deadline)
        except DecodeError:
            return refusals.unreadable()
        except InvalidInputError as error:
            return refusals.invalid(error.findings)
        except MemoryError:
            return refusals.OUT_OF_MEMORY
        except WorkerLostError:
            return refusals.CLUSTER_UNAVAILABLE if self._scheduler else refusals.WORKER_LOST
        except Exception as error:
            return refusals.internal(error)

    def _reply(self, job: Job, deadline: Deadline) -> Reply:
        request = (ValidateRequest if job.method is Method.VALIDATE else SolveRequest).FromString(job.request)
        streaming = job.method is Method.SOLVE_STREAM
        heavy = isinstance(request, SolveRequest) or request.check.mode != CHECK_MODE_OFF
        with self._executors(heavy) as (search_executor, check_executor):
            call = Call(
                search_executor,
                check_executor,
                arrived=job.arrived,
                deadline=deadline,
                observer=self._forward if streaming else None,
                stream_fronts=streaming,
                max_reply_bytes=DEFAULT_REPLY_BYTES,
            )
            if isinstance(request, ValidateRequest):
                judgement = validate(request, call)
                return _summarised(judgement.SerializeToString(), judgement)
            result = solve(request, call)
        return _summarised((SolveStreamResponse(result=result) if streaming else result).SerializeToString(), result)

    @contextlib.contextmanager
    def _executors(self, heavy: bool) -> Iterator[tuple[Executor, Executor]]:
        if self._scheduler is None or not heavy:
            yield self._threads, self._processes
            return
        # A connection for each call sees the cluster's present size, and outlives a scheduler's restart.
        try:
            cluster = DaskExecutor(self._scheduler)
        except InvalidInputError as error:
            raise WorkerLostError from error
        with cluster:
            yield cluster, cluster

    def _forward(self, event: SolveStreamResponse) -> None:
        self._server.send(Event(event.SerializeToString(), event.HasField("front")))


def _summarised(data: bytes, response: SolveResponse | ValidateResponse) -> Reply:
    check = response.check
    status = CheckStatus.Name(check.status).removeprefix("CHECK_STATUS_")
    gap = check.gap if check.HasField("gap") else None
    if isinstance(response, ValidateResponse):
        return Reply(data, len(response.verdicts), None, status, gap)
    stop_reason = StopReason.Name(response.search.stop_reason).removeprefix("STOP_REASON_")
    return Reply(data, len(response.designs), stop_reason, status, gap)


def _peak_bytes() -> int:
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _prepare(start: Start) -> None:
    import resource

    settings = start.settings
    # When memory runs out, Linux should kill a worker and not the server.
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("500")
    if settings.scheduler is not None and start.warm_cluster:
        # A call with a short deadline would be aborted in the compile, and so would every one after it.
        with DaskExecutor(settings.scheduler) as cluster:
            wait([cluster.submit(warm_up) for _ in range(cluster.workers)], _CLUSTER_WARM_UP_SECONDS)
    elif settings.scheduler is not None:
        importlib.import_module("distributed")
    warm_up()
    if settings.memory_mib is not None:
        resource.setrlimit(resource.RLIMIT_DATA, (settings.memory_mib * MIB,) * 2)


def main() -> None:
    inbox = _Inbox()
    server = connect_to_parent(inbox.put)
    start, _ = inbox.messages.get()
    assert isinstance(start, Start)
    try:
        _prepare(start)
    except InvalidInputError as error:
        server.send(StartFailed(error))
        return
    # From here on, a warning or a traceback could carry plant data into the log.
    silence(2)
    runner = _Runner(start.settings, server)
    server.send(Ready())
    while True:
        job, cancelled = inbox.messages.get()
        assert isinstance(job, Job)
        server.send(Accepted())
        server.send(runner.run(job, cancelled))


if __name__ == "__main__":
    main()

"""Every way in which the server ends a call without a reply. docs/integration.md lists them for callers."""

import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from google.protobuf.message import DecodeError

from cellwright.model.findings import Code, Finding, InvalidInputError, counted, quoted
from cellwright.v1.jobs_pb2 import Error

_MESSAGE_BYTES = 300
_MOST_FINDINGS = 1_000


@dataclass(frozen=True)
class Refusal:
    """A call's end without a reply. `status` names a gRPC status. The caller sees all but `trace`."""

    status: str
    reason: str
    message: str
    findings: tuple[Finding, ...] = ()
    omitted_findings: int = 0
    retry_after: float | None = None
    trace: tuple[str, ...] = ()

    def as_error(self) -> Error:
        error = Error(
            status=self.status, reason=self.reason, message=self.message, omitted_findings=self.omitted_findings
        )
        for finding in self.findings:
            error.findings.add(code=finding.code, path=finding.path, message=finding.message)
        return error

    @staticmethod
    def of(error: Error) -> "Refusal":
        findings = tuple(Finding(finding.code, finding.path, finding.message) for finding in error.findings)
        return Refusal(error.status, error.reason, error.message, findings, error.omitted_findings)

    def log_fields(self) -> dict[str, object]:
        """Findings' messages name parts and machines, so only their codes are logged."""
        codes = sorted({finding.code for finding in self.findings}) or None
        return {"status": self.status, "reason": self.reason, "codes": codes, "trace": self.trace or None}


class RefusedError(Exception):
    """Ends a call with a refusal."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal)
        self.refusal = refusal


UNAUTHENTICATED = Refusal("UNAUTHENTICATED", "BAD_TOKEN", "the call has no bearer token, or a wrong one")
SHUTTING_DOWN = Refusal("UNAVAILABLE", "SHUTTING_DOWN", "the server is shutting down", retry_after=1.0)
CLUSTER_UNAVAILABLE = Refusal("UNAVAILABLE", "CLUSTER_UNAVAILABLE", "the server cannot use its cluster", retry_after=5)
OUT_OF_MEMORY = Refusal("RESOURCE_EXHAUSTED", "OUT_OF_MEMORY", "the worker ran out of memory on this request")
WORKER_LOST = Refusal(
    "UNAVAILABLE", "WORKER_LOST", "the worker was killed during this call, possibly for lack of memory", retry_after=1.0
)
CANCELLED = Refusal("CANCELLED", "CANCELLED", "the caller cancelled or disconnected")
DEADLINE_PASSED = Refusal("DEADLINE_EXCEEDED", "DEADLINE_PASSED", "the caller's deadline passed")

JOBS_OFF = Refusal("UNIMPLEMENTED", "JOBS_OFF", "this server keeps no jobs (--database none); call it directly")
JOB_NOT_FOUND = Refusal("NOT_FOUND", "JOB_NOT_FOUND", "there is no such job: it may have been deleted, or have expired")


def for_error(error: Exception) -> Refusal:
    match error:
        case RefusedError():
            return error.refusal
        case InvalidInputError():
            return invalid(error.findings)
        case DecodeError():
            return invalid([Finding(Code.UNREADABLE_INPUT, "", "the bytes are not a request message of this method")])
        case MemoryError():
            return OUT_OF_MEMORY
    return internal(error)


def invalid(findings: Sequence[Finding]) -> Refusal:
    kept = tuple(
        Finding(str(finding.code), clipped(finding.path), clipped(finding.message, 4 * _MESSAGE_BYTES))
        for finding in findings[:_MOST_FINDINGS]
    )
    others = f" (and {counted(len(findings) - 1, 'more fault')})" if len(findings) > 1 else ""
    reason = "LIMIT_EXCEEDED" if findings[0].code == Code.LIMIT_EXCEEDED else "INVALID_INPUT"
    return Refusal("INVALID_ARGUMENT", reason, clipped(str(findings[0])) + others, kept, len(findings) - len(kept))


def queue_full(queue: int, retry_after: float) -> Refusal:
    message = f"every worker is busy and the queue of {queue} is full (--queue); try again in {retry_after:.1f} s"
    return Refusal("RESOURCE_EXHAUSTED", "QUEUE_FULL", message, retry_after=retry_after)


def out_of_time(seconds: float) -> Refusal:
    message = f"no answer was ready within the server's limit of {seconds:g} s (--max-call-seconds)"
    return Refusal("DEADLINE_EXCEEDED", "TIME_LIMIT", message)


def too_many_jobs(limit: int) -> Refusal:
    message = f"the job was not stored: at most {counted(limit, 'job')} may wait (--max-waiting-jobs)"
    return Refusal("RESOURCE_EXHAUSTED", "TOO_MANY_JOBS", message, retry_after=10.0)


def request_id_taken(request_id: str, job_id: str) -> Refusal:
    message = f"the request_id {quoted(request_id)} belongs to job {job_id}, which has another request"
    return Refusal("ALREADY_EXISTS", "REQUEST_ID_TAKEN", message)


def database_unavailable(cause: str) -> Refusal:
    message = f"the server cannot use its database of jobs (--database): {clipped(cause)}"
    return Refusal("UNAVAILABLE", "DATABASE_UNAVAILABLE", message, retry_after=5.0)


def no_result(why: str) -> Refusal:
    return Refusal("FAILED_PRECONDITION", "NO_RESULT", why)


def job_kills_workers(deaths: int, last: Refusal) -> Refusal:
    how = f", the last time with {last.trace[0]}" if last.trace else ""
    message = f"the job's worker was killed {deaths} times{how}; the likeliest cause is a lack of memory"
    return Refusal("ABORTED", "WORKER_LOST", message)


def job_kills_servers(lapses: int) -> Refusal:
    message = (
        f"{lapses} times, a server stopped answering while it ran this job; it may need more memory than they have"
    )
    return Refusal("ABORTED", "SERVER_LOST", message)


def internal(error: BaseException) -> Refusal:
    """Record where the error arose, and not its text, which may quote the plant."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno} {frame.name}" for frame in frames]
    message = "a fault in the server ended this call; its log has the details"
    return Refusal("INTERNAL", "INTERNAL", message, trace=(*places, type(error).__name__))


def clipped(text: str, most_bytes: int = _MESSAGE_BYTES) -> str:
    data = text[: most_bytes + 1].encode(errors="replace")
    return data.decode() if len(data) <= most_bytes else data[: most_bytes - 3].decode(errors="ignore") + "..."

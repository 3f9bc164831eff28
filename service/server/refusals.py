"""Every way in which the server ends a call without a reply. docs/integration.md lists them for callers."""

import traceback
from collections.abc import Sequence
from pathlib import Path

from cellwright.model.findings import Code, Finding, counted
from cellwright.service.server.messages import Refusal

# gRPC drops a status of more than about 8 kB, and its encodings may triple a text.
_MESSAGE_BYTES = 300
_FINDINGS_BYTES = 2_600
_BYTES_AROUND_A_FINDING = 12

UNAUTHENTICATED = Refusal("UNAUTHENTICATED", "BAD_TOKEN", "the call has no bearer token, or a wrong one")
SHUTTING_DOWN = Refusal("UNAVAILABLE", "SHUTTING_DOWN", "the server is shutting down", retry_after=1.0)
CLUSTER_UNAVAILABLE = Refusal("UNAVAILABLE", "CLUSTER_UNAVAILABLE", "the server cannot use its cluster", retry_after=5)
OUT_OF_MEMORY = Refusal("RESOURCE_EXHAUSTED", "OUT_OF_MEMORY", "the worker ran out of memory on this request")
WORKER_LOST = Refusal(
    "UNAVAILABLE", "WORKER_LOST", "the worker was killed during this call, possibly for lack of memory", retry_after=1.0
)
# These two are only logged: the caller is no longer there.
CANCELLED = Refusal("CANCELLED", "CANCELLED", "the caller cancelled or disconnected")
DEADLINE_PASSED = Refusal("DEADLINE_EXCEEDED", "DEADLINE_PASSED", "the caller's deadline passed")


def invalid(findings: Sequence[Finding]) -> Refusal:
    """Keep as many findings as fit in a status."""
    kept: list[Finding] = []
    room = _FINDINGS_BYTES
    for finding in findings:
        short = Finding(str(finding.code), _clipped(finding.path), _clipped(finding.message, 2 * _MESSAGE_BYTES))
        room -= len((short.code + short.path + short.message).encode()) + _BYTES_AROUND_A_FINDING
        if room < 0:
            break
        kept.append(short)
    others = f" (and {counted(len(findings) - 1, 'more fault')})" if len(findings) > 1 else ""
    message = _clipped(str(findings[0])) + others
    reason = "LIMIT_EXCEEDED" if findings[0].code == Code.LIMIT_EXCEEDED else "INVALID_INPUT"
    return Refusal("INVALID_ARGUMENT", reason, message, tuple(kept), len(findings) - len(kept))


def unreadable() -> Refusal:
    return invalid([Finding(Code.UNREADABLE_INPUT, "", "the bytes are not a request message of this method")])


def queue_full(queue: int, retry_after: float) -> Refusal:
    message = f"every worker is busy and the queue of {queue} is full (--queue); try again in {retry_after:.1f} s"
    return Refusal("RESOURCE_EXHAUSTED", "QUEUE_FULL", message, retry_after=retry_after)


def out_of_time(seconds: float) -> Refusal:
    message = f"no answer was ready within the server's limit of {seconds:g} s (--max-call-seconds)"
    return Refusal("DEADLINE_EXCEEDED", "TIME_LIMIT", message)


def internal(error: BaseException) -> Refusal:
    """Record where the error arose, and not its text, which may quote the plant."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno} {frame.name}" for frame in frames]
    message = "a fault in the server ended this call; its log has the details"
    return Refusal("INTERNAL", "INTERNAL", message, trace=(*places, type(error).__name__))


def _clipped(text: str, most_bytes: int = _MESSAGE_BYTES) -> str:
    data = text.encode(errors="replace")
    return data.decode() if len(data) <= most_bytes else data[: most_bytes - 3].decode(errors="ignore") + "..."

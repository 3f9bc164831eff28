"""Reads a CreateJobRequest into what is stored of it. This runs in a worker."""

import hashlib
from dataclasses import dataclass

from cellwright.engine.connections import bad_setting
from cellwright.model.findings import Code
from cellwright.service.calls.limits import LONGEST_LABEL
from cellwright.service.workers.use_cases import Method
from cellwright.v1.jobs_pb2 import CreateJobRequest

_LONGEST_REQUEST_ID = 200


@dataclass(frozen=True)
class Submission:
    request_id: str
    method: Method
    request: bytes
    digest: str
    label: str
    problem_name: str


def read_submission(data: bytes) -> Submission:
    message = CreateJobRequest.FromString(data)
    if len(message.request_id) > _LONGEST_REQUEST_ID or "\0" in message.request_id:
        raise bad_setting("request_id", f"must have at most {_LONGEST_REQUEST_ID} characters, and no NUL")
    if (name := message.WhichOneof("request")) is None:
        raise bad_setting("", "the request has neither solve nor validate", Code.MISSING_VALUE)
    request = message.solve if name == "solve" else message.validate
    request.DiscardUnknownFields()
    stored = request.SerializeToString()
    # The same request is known again in any spelling and from any client, some of which set this on their own.
    request.ClearField("max_reply_bytes")
    digest = hashlib.sha256(name.encode() + request.SerializeToString(deterministic=True)).hexdigest()
    method = Method.SOLVE if name == "solve" else Method.VALIDATE
    return Submission(message.request_id, method, stored, digest, _short(request.label), _short(request.problem.name))


def _short(text: str) -> str:
    """PostgreSQL cannot keep a NUL in text."""
    return text[:LONGEST_LABEL].replace("\0", "\ufffd")

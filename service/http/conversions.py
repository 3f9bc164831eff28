"""Bodies into serialised messages, and those into JSON and reports. This runs in workers."""

import json
from dataclasses import dataclass
from email.message import Message as Header
from typing import Any

from google.protobuf.message import Message

from cellwright.model.collector import collector_paused
from cellwright.model.findings import Code, quoted
from cellwright.service.calls.limits import RequestType
from cellwright.service.settings import Limits
from cellwright.service.workers.use_cases import Method
from cellwright.tables.json_files import field_key, parse_json, read_message, to_json
from cellwright.tables.reading import refusal
from cellwright.v1.jobs_pb2 import CreateJobRequest
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest


@dataclass(frozen=True)
class Received:
    request: bytes
    # A serialised response with only notices: how uploaded tables were read.
    notices: bytes = b""


@collector_paused()
def read_json(kind: RequestType, body: bytes, content_type: str, limits: Limits) -> Received:
    # Parsing takes 70 times the size of an empty object, so the limits are first held against a rough count.
    most = limits.operations + limits.plans + limits.parts + limits.machines + limits.cells + limits.designs
    if body.count(b"{") > (most := max(most, Limits.operations)):
        message = f"the server takes at most {most:,} JSON objects in a request (--max-operations)"
        raise refusal("", message, Code.LIMIT_EXCEEDED)
    return Received(request_in(json_value(body, "the body", _charset(content_type)), kind).SerializeToString())


def json_value(data: bytes, name: str, charset: str | None = None) -> Any:
    """A byte-order mark counts for more than a stated charset."""
    if not data.strip():
        raise refusal("", f"{name} is empty; it must be JSON")
    encoding: str = json.detect_encoding(data)
    if encoding == "utf-8" and charset:
        encoding = charset
    try:
        return parse_json(data.decode(encoding), name)
    except UnicodeError:
        raise refusal(name, f"is not valid {encoding} text") from None
    except LookupError:
        raise refusal(name, f"the charset {quoted(encoding)} is not known") from None


def request_in(value: Any, kind: RequestType) -> SolveRequest | ValidateRequest | CreateJobRequest:
    request = read_message(value, kind)
    if kind is CreateJobRequest:
        given = {field_key(name) for name, item in value.items() if item is not None}
        if given >= {"solve", "validate"}:
            raise refusal("", "a job is either solve or validate, not both")
    return request


def as_json(kind: type[Message], data: bytes) -> bytes:
    return to_json(kind.FromString(data)).encode()


def as_report(suffix: str, method: Method, request: bytes, answer: bytes) -> bytes:
    from cellwright.report.csv_file import csv_bytes
    from cellwright.report.page import render_report
    from cellwright.report.workbook import workbook_bytes

    problem, result = method.request_type.FromString(request).problem, method.response_type.FromString(answer)
    if suffix == "html":
        return render_report(problem, result).encode()
    return workbook_bytes(problem, result) if suffix == "xlsx" else csv_bytes(problem, result)


def _charset(content_type: str) -> str | None:
    header = Header()
    header["content-type"] = content_type
    return header.get_content_charset()

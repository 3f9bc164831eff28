"""Builds a request from a form with uploaded tables, as the command line does from files. This runs in workers."""

import contextlib
import json
from collections import defaultdict
from dataclasses import replace
from typing import Any

from cellwright.engine.connections import bad_setting
from cellwright.engine.mapping.designs import finding_messages
from cellwright.model.findings import Code, Finding, InvalidInputError, NameHints
from cellwright.service.calls.limits import RequestType
from cellwright.service.http.conversions import Received, json_value, request_in
from cellwright.service.http.forms import UPLOAD_FILES, FormPart, read_form
from cellwright.tables.loading import load_designs_with_notices
from cellwright.tables.options import InputFile, TableOptions
from cellwright.tables.plants import load_plant, named_after
from cellwright.tables.profiles import load_profile, with_answer
from cellwright.v1.jobs_pb2 import CreateJobRequest
from cellwright.v1.service_pb2 import SolveRequest, SolveResponse, ValidateRequest, ValidateResponse

_TABLES = ("machines", "demand", "rules", "cells_file", "bom")


class _Form:
    """Parts are taken out as they are used, so that what is left over can be named."""

    def __init__(self, parts: list[FormPart]) -> None:
        self.left: defaultdict[str, list[FormPart]] = defaultdict(list)
        for part in parts:
            # A browser sends a field that was left blank as an empty part.
            if part.data or part.filename:
                self.left[part.name.replace("-", "_")].append(part)

    def files(self, name: str) -> list[InputFile]:
        return [InputFile(part.filename or name, part.data) for part in self.left.pop(name, [])]

    def file(self, name: str) -> InputFile | None:
        if len(files := self.files(name)) > 1:
            raise bad_setting(name, "is given twice", Code.UNREADABLE_INPUT)
        return files[0] if files else None


def read_upload(kind: RequestType, body: bytes, content_type: str) -> Received:
    form = _Form(read_form(body, content_type))
    message = request_in(json_value(given.data, "request") if (given := form.file("request")) else {}, kind)
    request = _request_of_job(message, form) if isinstance(message, CreateJobRequest) else message
    notices = _fill(request, form)
    response = SolveResponse if isinstance(request, SolveRequest) else ValidateResponse
    return Received(message.SerializeToString(), response(notices=finding_messages(notices)).SerializeToString())


def _request_of_job(job: CreateJobRequest, form: _Form) -> SolveRequest | ValidateRequest:
    if request_id := form.file("request_id"):
        if job.request_id:
            raise bad_setting("request_id", "is given twice", Code.UNREADABLE_INPUT)
        job.request_id = _text("request_id", request_id.data)
    name = job.WhichOneof("request") or ("validate" if "designs" in form.left else "solve")
    return job.solve if name == "solve" else job.validate


def _fill(request: SolveRequest | ValidateRequest, form: _Form) -> list[Finding]:
    """Put the uploaded problem and designs into the request. Return how they were read."""
    tables = [*form.files("problem"), *form.files("tables")]
    if bool(tables) == request.HasField("problem"):
        how = "is both uploaded and in the request" if tables else "upload a routing table under this name"
        raise bad_setting("problem", how, Code.UNREADABLE_INPUT if tables else Code.MISSING_VALUE)
    designs_field = "starting_designs" if isinstance(request, SolveRequest) else "designs"
    designs, baseline = form.file(designs_field), form.file("baseline")
    files: dict[str, Any] = {name: form.file(name) for name in _TABLES}
    options = replace(_options(form), **files, tables=tuple(tables[1:]))

    options = named_after([baseline, designs], options)
    loaded = load_plant(tables[0] if tables else request.problem, options, baseline)
    request.problem.CopyFrom(loaded.problem)
    notices = list(loaded.notices)
    if designs:
        read = load_designs_with_notices(designs, loaded.problem, options)
        getattr(request, designs_field).extend(read.designs)
        notices += read.notices
    if baseline:
        read = load_designs_with_notices(baseline, loaded.problem, options)
        if (count := len(read.designs) + request.HasField("baseline")) != 1:
            raise bad_setting("baseline", f"must be one design, not {count}")
        request.baseline.CopyFrom(read.designs[0] if read.designs else request.baseline)
        notices += read.notices
    return notices


def _options(form: _Form) -> TableOptions:
    """The profile, then the JSON of `options`, then each further field as the option of its name."""
    options = load_profile(profile) if (profile := form.file("profile")) else TableOptions()
    if stated := form.file("options"):
        options = with_answer(options, json.loads(json.dumps(json_value(stated.data, "options"), default=float)))
    for name, parts in form.left.items():
        for part in parts:
            if part.filename:
                hint = "" if name in UPLOAD_FILES else f": {NameHints('part', UPLOAD_FILES).unknown(name)}"
                raise bad_setting(name, f"this call takes no file of that name{hint}")
            options = _with_field(options, name, _text(name, part.data))
    return options


def _with_field(options: TableOptions, name: str, text: str) -> TableOptions:
    """A field is only text, so it is tried as JSON, as text, and as one item of a list."""
    readings: list[object] = [text, [text]]
    with contextlib.suppress(ValueError, RecursionError):
        readings.insert(0, json.loads(text))
    for reading in readings:
        with contextlib.suppress(InvalidInputError):
            return with_answer(options, {name: reading})
    return with_answer(options, {name: readings[0]})


def _text(name: str, data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeError:
        raise bad_setting(name, "is not valid UTF-8 text", Code.UNREADABLE_INPUT) from None

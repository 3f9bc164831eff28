"""Hands the dropped files and the user's choices to the table reader. This runs in workers."""

import json
from collections.abc import Sequence
from dataclasses import replace

from cellwright.model.findings import Code
from cellwright.service.http.conversions import json_value
from cellwright.service.http.forms import FormPart, read_form
from cellwright.tables.json_files import to_json
from cellwright.tables.options import InputFile, TableOptions
from cellwright.tables.reading import refusal


def inspect_form(body: bytes, content_type: str) -> bytes:
    """The form has parts named "file", perhaps a "profile", and then "choices": a JSON list of options, in order."""
    from cellwright.tables.inspection import inspect_files

    parts = read_form(body, content_type)
    files = [InputFile(part.filename or "", part.data) for part in parts if part.name == "file"]
    if not files:
        raise refusal("", "there is no table to read; add a file of routings", Code.MISSING_VALUE)
    inspection = inspect_files(files, _options(parts))
    # The scripts expect messages as the API writes them, with their zeros and empty lists.
    messages = {"problem": inspection.problem, "layout": inspection.layout}
    written = {name: None if message is None else json.loads(to_json(message)) for name, message in messages.items()}
    return json.dumps(replace(inspection, problem=None, layout=None).to_mapping() | written).encode()


def _options(parts: Sequence[FormPart]) -> TableOptions:
    from cellwright.tables.profiles import load_profile, with_answer

    options = TableOptions()
    for part in parts:
        if part.name == "profile":
            options = load_profile(InputFile(part.filename or "the profile", part.data))
        elif part.name == "choices":
            for choice in _listed(json_value(part.data, "choices")):
                options = with_answer(options, choice)
    return options


def _listed(choices: object) -> list[dict[str, object]]:
    if not isinstance(choices, list) or not all(isinstance(choice, dict) for choice in choices):
        raise refusal("choices", "must be a list of objects", Code.INVALID_OPTION)
    return choices


def template() -> bytes:
    from cellwright.tables.template import template_workbook

    return template_workbook()

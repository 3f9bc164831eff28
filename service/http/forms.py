"""Splits a multipart/form-data body into its parts. This runs in workers."""

import re
import sys
from dataclasses import dataclass

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, FormParser, parse_options_header

from cellwright.model.findings import Code
from cellwright.tables.reading import refusal

_MOST_PARTS = 200
_LONGEST_FILE_NAME = 200

FORM = "multipart/form-data"
# What the API takes in a form. Any other field is the table option of its name.
UPLOAD_FILES = {
    "problem": "The routing table, a workbook, or a problem as JSON.",
    "machines": "A table of machines.",
    "demand": "A table of demand.",
    "rules": "A table of rules.",
    "cells_file": "A table of cells.",
    "bom": "A bill of materials.",
    "tables": "A further table, whose kind is worked out. It may be given several times.",
    "profile": "A saved profile of table options.",
    "baseline": "Today's layout.",
    "designs": "For Validate: the designs to judge.",
    "starting_designs": "For Solve: designs that seed the search.",
}
UPLOAD_FIELDS = {
    "options": "Table options, as one JSON object.",
    "request": "The rest of the route's JSON body.",
    "request_id": "For a job: the caller's own key.",
}


@dataclass(frozen=True)
class FormPart:
    name: str
    # Without its folders. It is only ever text, never a path. None for a field that is no file.
    filename: str | None
    data: bytes


def is_form(content_type: str) -> bool:
    return content_type.lower().startswith(FORM)


def read_form(body: bytes, content_type: str) -> list[FormPart]:
    parts: list[FormPart] = []
    ended: list[bool] = []

    def add(name: bytes | None, filename: str | None, data: bytes) -> None:
        parts.append(FormPart(_text(name), filename, data))
        if len(parts) > _MOST_PARTS:
            raise refusal("", f"the server takes at most {_MOST_PARTS} parts in a form", Code.LIMIT_EXCEEDED)

    def on_field(field: Field) -> None:
        add(field.field_name, None, field.value or b"")

    def on_file(file: File) -> None:
        file.file_object.seek(0)
        name = re.split(r"[\\/]", _text(file.file_name))[-1][-_LONGEST_FILE_NAME:]
        add(file.field_name, name, file.file_object.read())

    boundary = parse_options_header(content_type)[1].get(b"boundary")
    in_memory = {"MAX_MEMORY_FILE_SIZE": sys.maxsize}
    try:
        parser = FormParser(FORM, on_field, on_file, lambda: ended.append(True), boundary, config=in_memory)
        parser.write(body)
        parser.finalize()
    except FormParserError:
        ended.clear()
    # A body that was cut short must not pass for one with fewer files.
    if not ended:
        raise refusal("", "the body is not a complete multipart/form-data form with the boundary of its Content-Type")
    return parts


def _text(data: bytes | None) -> str:
    return (data or b"").decode(errors="replace")

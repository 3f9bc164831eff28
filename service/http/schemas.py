"""JSON schemas of the contract's messages, from their descriptors, with the protos' comments as descriptions."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

Schema = dict[str, Any]

_SCALARS: dict[int, Schema] = {
    FieldDescriptor.TYPE_STRING: {"type": "string"},
    FieldDescriptor.TYPE_BOOL: {"type": "boolean"},
    FieldDescriptor.TYPE_DOUBLE: {"type": "number", "format": "double"},
    FieldDescriptor.TYPE_INT32: {"type": "integer", "format": "int32"},
    FieldDescriptor.TYPE_UINT32: {"type": "integer", "format": "int64", "minimum": 0, "maximum": 2**32 - 1},
    # proto3 JSON writes these as text, since a double cannot hold them all.
    FieldDescriptor.TYPE_INT64: {"type": "string", "pattern": "^-?[0-9]+$"},
}
_DECLARATION = re.compile(r"(?P<kind>message|enum) (?P<type>\w+) \{|(?:.* )?(?P<member>\w+) = \d+")


def schemas_of(messages: Iterable[type[Message]], prefix: str) -> dict[str, Schema]:
    """Return the schemas of the messages and of all that they hold. References to them start with `prefix`."""
    schemas: dict[str, Schema] = {}
    waiting: list[Any] = [message.DESCRIPTOR for message in messages]
    while waiting:
        if (descriptor := waiting.pop()).name in schemas or _is_time(descriptor):
            continue
        comments = _comments(descriptor.file.name)
        schemas[descriptor.name] = {
            "type": "object",
            "description": comments.get(descriptor.name, ""),
            "properties": {field.name: _field_schema(field, prefix) for field in descriptor.fields},
        }
        waiting += [field.message_type for field in descriptor.fields if field.message_type]
    return dict(sorted(schemas.items()))


def field_schemas(message: type[Message], but: str = "") -> dict[str, Schema]:
    return {field.name: _field_schema(field, "") for field in message.DESCRIPTOR.fields if field.name != but}


def _field_schema(field: Any, prefix: str) -> Schema:
    description = _comments(field.file.name).get(f"{field.containing_type.name}.{field.name}", "")
    if enum := field.enum_type:
        comments = _comments(enum.file.name)
        meanings = (f"{value.name}: {comments.get(f'{enum.name}.{value.name}', '')}" for value in enum.values)
        description = " ".join([description, *meanings])
        schema = {"type": "string", "enum": [value.name for value in enum.values]}
    elif not field.message_type:
        schema = _SCALARS[field.type]
    elif _is_time(field.message_type):
        schema = {"type": "string", "format": "date-time"}
    else:
        schema = {"$ref": prefix + field.message_type.name}
    if field.is_repeated:
        return {"type": "array", "items": schema, "description": description}
    # Nothing may stand beside a reference, and Power Platform does not follow one through allOf.
    return schema if "$ref" in schema else {**schema, "description": description}


def _is_time(descriptor: Any) -> bool:
    return bool(descriptor.full_name == "google.protobuf.Timestamp")


@cache
def _comments(file: str) -> dict[str, str]:
    """Return the comment above each type and member. The generated stubs hold none, so they are read from the proto."""
    comments: dict[str, str] = {}
    lines, owner = list[str](), ""
    for line in map(str.strip, files("cellwright.proto").joinpath(file).read_text("utf-8").splitlines()):
        if line.startswith("//"):
            lines += [] if "buf:lint" in line else line.removeprefix("//").split()
            continue
        if found := _DECLARATION.match(line):
            owner = found["type"] or owner
            comments[found["type"] or f"{owner}.{found['member']}"] = " ".join(lines)
        lines = []
    return comments

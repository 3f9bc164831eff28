"""Messages as JSON: written strictly, read leniently."""

import json
import math
import numbers
import re
from collections import Counter
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

from google.protobuf import json_format
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from cellwright.model.findings import Code, Finding, InvalidInputError, NameHints, listed, quoted
from cellwright.tables.reading import refusal

AnyMessage = TypeVar("AnyMessage", bound=Message)
_Writer = Callable[[Any], object]

# Indenting is five times slower, and nobody reads a larger message by eye.
_MOST_INDENTED_BYTES = 1_000_000


def to_json(message: Message) -> str:
    """Return the proto3 JSON form, with snake_case names and zero values shown."""
    indent = 2 if message.ByteSize() <= _MOST_INDENTED_BYTES else None
    return json.dumps(message, indent=indent, default=_written, check_circular=False)


def _written(message: Message) -> object:
    """Convert one level. Protobuf's own converter takes several times as long, and holds all levels in memory."""
    if (form := _form(message.DESCRIPTOR)) is None:
        return json_format.MessageToDict(message)
    writers, zeros = form
    fields = {}
    for field, value in message.ListFields():
        name, write = writers[field]
        fields[name] = write(value) if write else value
    for name, zero in zeros:
        if name not in fields:
            fields[name] = zero
    return fields


@cache
def _form(descriptor: Any) -> tuple[dict[Any, tuple[str, _Writer | None]], list[tuple[str, object]]] | None:
    """Return how each field is written, and those that are shown even when unset. Protobuf's own types have no form."""
    if descriptor.file.package == "google.protobuf":
        return None
    writers = {field: (field.name, _writer(field)) for field in descriptor.fields}
    empty = json_format.MessageToDict(
        GetMessageClass(descriptor)(), preserving_proto_field_name=True, always_print_fields_with_no_presence=True
    )
    return writers, list(empty.items())


def _writer(field: Any) -> _Writer | None:
    write: _Writer | None = None
    if field.enum_type:
        names = {choice.number: choice.name for choice in field.enum_type.values}
        write = lambda number: names.get(number, number)  # noqa: E731
    elif field.cpp_type == FieldDescriptor.CPPTYPE_DOUBLE:
        write = lambda number: number if math.isfinite(number) else json.dumps(number)  # noqa: E731
    elif field.cpp_type in (FieldDescriptor.CPPTYPE_INT64, FieldDescriptor.CPPTYPE_UINT64):
        write = str
    if not field.is_repeated:
        return write
    return (lambda items: list(map(write, items))) if write else lambda items: items[:]


class _RepeatedKeys(dict[str, Any]):
    """An object that had a key twice. The fault is reported once its path is known."""

    repeated: list[str]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) == len(pairs):
        return fields
    marked = _RepeatedKeys(fields)
    marked.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    return marked


def parse_json(text: str, name: str) -> Any:
    """Return the text's JSON value. Fractions stay decimal, so that the ids 1.1 and 1.10 stay apart."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        return json.loads(text, object_pairs_hook=_object, parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise refusal(f"{name}, line {error.lineno}, column {error.colno}", f"not valid JSON: {error.msg}") from None
    except RecursionError:
        raise refusal(name, "the JSON is nested too deeply") from None
    except (ValueError, ArithmeticError):
        raise refusal(name, "the JSON has a number with too many digits") from None


def read_message(value: object, kind: type[AnyMessage], name: str = "", path: str = "") -> AnyMessage:
    """Return the message that a JSON value describes, or raise with every fault. `name` is that of its file."""
    message = kind()
    reader = _Reader(name)
    reader.fill(message, value, path)
    if reader.faults:
        raise InvalidInputError(reader.faults)
    return message


def field_key(name: object) -> str:
    """Return what a field's snake_case, camelCase and PascalCase names have in common."""
    return str(name).replace("_", "").casefold()


def enum_number(field: Any, value: object) -> int:
    """Take an enum value's number, its name, or the end of its name in any case: "jaccard"."""
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    prefix = field.enum_type.values[0].name.removesuffix("UNSPECIFIED")
    known = {choice.name.removeprefix(prefix).lower(): int(choice.number) for choice in field.enum_type.values}
    short = re.sub(r"[\s-]", "_", str(value).strip().upper()).removeprefix(prefix).lower()
    if short not in known:
        raise TypeError(f"one of {listed(list(known)[1:])}")
    return known[short]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return re.sub(r"\.0+$", "", str(value))
    raise TypeError("text")


def _number(value: Any) -> float:
    if not isinstance(value, bool | bytes):
        try:
            return float(value)
        except (TypeError, ValueError):
            pass
    raise TypeError("a number")


def _whole_number(value: object) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    if not _number(value).is_integer():
        raise TypeError("a whole number")
    return int(value) if isinstance(value, str) and value.isdecimal() else int(_number(value))


def _truth(value: object) -> bool:
    word = str(value).lower()
    if word not in ("true", "false", "1", "0"):
        raise TypeError("true or false")
    return word in ("true", "1")


def _converter(field: Any) -> Callable[[object], object] | None:
    if field.enum_type:
        return lambda value: enum_number(field, value)
    return {
        FieldDescriptor.TYPE_MESSAGE: None,
        FieldDescriptor.TYPE_STRING: _text,
        FieldDescriptor.TYPE_DOUBLE: _number,
        FieldDescriptor.TYPE_BOOL: _truth,
    }.get(field.type, _whole_number)


@cache
def _fields(descriptor: Any) -> dict[str, tuple[str, bool, Callable[[object], object] | None]]:
    return {
        key: (field.name, field.is_repeated, _converter(field))
        for field in descriptor.fields
        for key in (field.name, field_key(field.name))
    }


def _shown(value: object) -> str:
    if isinstance(value, Mapping | list | tuple):
        return "an object" if isinstance(value, Mapping) else "a list"
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    return quoted(value) if isinstance(value, str) else str(value)[:40]


class _Reader:
    """Protobuf's own parser stops at the first fault and refuses numbers as ids, hence this one."""

    def __init__(self, name: str) -> None:
        self.faults: list[Finding] = []
        self._name = name
        self._hints: dict[object, NameHints] = {}

    def fill(self, message: Message, value: object, path: str) -> None:
        if not isinstance(value, dict | Mapping):
            self._fault(path, f"must be an object, not {_shown(value)}")
            return
        fields = _fields(message.DESCRIPTOR)
        seen = set()
        for key, item in value.items():
            field = fields.get(key) or fields.get(field_key(key))
            if field is None:
                self._unknown(message, str(key), path)
                continue
            name, is_list, convert = field
            if name in seen or key in getattr(value, "repeated", ()):
                self._fault(f"{path}.{name}", "is given twice")
            elif item is None:
                continue
            elif is_list:
                self._fill_list(getattr(message, name), item, convert, f"{path}.{name}")
            elif convert is None:
                getattr(message, name).SetInParent()
                self.fill(getattr(message, name), item, f"{path}.{name}")
            else:
                try:
                    setattr(message, name, convert(item))
                except (TypeError, ValueError, OverflowError) as error:
                    self._wrong(f"{path}.{name}", item, error)
            seen.add(name)

    def _fill_list(self, target: Any, items: object, convert: Callable[[object], object] | None, path: str) -> None:
        if not isinstance(items, list | tuple):
            self._fault(path, f"must be a list, not {_shown(items)}")
            return
        for index, item in enumerate(items):
            if convert is None:
                self.fill(target.add(), item, f"{path}[{index}]")
                continue
            try:
                target.append(convert(item))
            except (TypeError, ValueError, OverflowError) as error:
                self._wrong(f"{path}[{index}]", item, error)

    def _unknown(self, message: Message, key: str, path: str) -> None:
        kind = message.DESCRIPTOR
        if kind not in self._hints:
            self._hints[kind] = NameHints("field", list(kind.fields_by_name))
        self._fault(f"{path}.{key[:80]}", self._hints[kind].unknown(key))

    def _wrong(self, path: str, value: object, error: Exception) -> None:
        if isinstance(error, TypeError):
            self._fault(path, f"must be {error}, not {_shown(value)}")
        else:
            self._fault(path, f"{_shown(value)} is out of range")

    def _fault(self, path: str, message: str) -> None:
        where = ", ".join(filter(None, [self._name, path.removeprefix(".")]))
        self.faults.append(Finding(Code.UNREADABLE_INPUT, where, message))

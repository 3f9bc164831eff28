"""Options as plain data: a mapping that a remote caller may send, and the TOML text of a profile."""

import dataclasses
import json
import tomllib
import types
import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cellwright.model.findings import Code, Finding, InvalidInputError, NameHints
from cellwright.tables.formats.text import decode, read_bytes
from cellwright.tables.option_checks import start_reading
from cellwright.tables.options import FILE_OPTIONS, FilePath, Source, TableOptions
from cellwright.tables.reading import refusal

_DEFAULTS = TableOptions()
_TYPES = typing.get_type_hints(TableOptions)
_WANTED = {str: "text", int: "a whole number", float: "a number", bool: "true or false", tuple: "a list"}
# An answer adds to these, and replaces any other option.
_LISTS = ("ignore_columns", "where", "subcontracted", "in_house", "together", "apart")


def options_from_mapping(mapping: object) -> TableOptions:
    """Check options that anyone may have written. None of them can name a file."""
    return with_answer(_DEFAULTS, mapping)


def options_to_mapping(options: TableOptions) -> dict[str, Any]:
    """Return what differs from the defaults, without any file."""
    names = [name for name in _TYPES if name not in FILE_OPTIONS and getattr(options, name) != getattr(_DEFAULTS, name)]
    return json.loads(json.dumps({name: getattr(options, name) for name in names}, default=dict))  # type: ignore[no-any-return]


def with_answer(options: TableOptions, mapping: object) -> TableOptions:
    """Return the options with those of a mapping, such as an Answer's, merged in."""
    if not isinstance(mapping, Mapping):
        raise refusal("options", "must be an object of names and values", Code.INVALID_OPTION)
    values, faults = {}, []
    for name, value in mapping.items():
        try:
            if name in FILE_OPTIONS:
                raise TypeError("names a file, which only the command line may do; give the file itself")
            if name not in _TYPES:
                raise TypeError(NameHints("option", _TYPES.keys() - set(FILE_OPTIONS)).unknown(str(name)))
            values[name] = getattr(_DEFAULTS, name) if value is None else _typed(value, _TYPES[name])
        except TypeError as error:
            faults.append(Finding(Code.INVALID_OPTION, str(name)[:80], str(error)))
    if faults:
        raise InvalidInputError(faults)
    return start_reading(merged(options, values)).options


def merged(options: TableOptions, values: Mapping[str, Any]) -> TableOptions:
    """Merge later options into earlier ones. A column keeps only the latest thing that was said of it."""
    chosen, ignored = values.get("columns", {}), values.get("ignore_columns", ())
    said = {*ignored, *chosen.values()} - {""}
    fields = {key.rpartition(".")[2] for key in chosen if key.startswith(("routings.", "log."))}
    kept = {
        key: header
        for key, header in options.columns.items()
        if header not in said and key.rpartition(".")[2] not in chosen and key not in fields
    }
    options = dataclasses.replace(options, ignore_columns=tuple(h for h in options.ignore_columns if h not in said))
    sums: dict[str, Any] = {"columns": {**kept, **chosen}, "roles": {**options.roles, **values.get("roles", {})}}
    sums |= {name: tuple(dict.fromkeys((*getattr(options, name), *values.get(name, ())))) for name in _LISTS}
    return dataclasses.replace(options, **{**values, **sums})


def _typed(value: Any, kind: Any) -> Any:
    origin, arguments = typing.get_origin(kind) or kind, typing.get_args(kind)
    if origin is types.UnionType:
        return _typed(value, arguments[0])
    if origin is tuple and isinstance(value, list | tuple):
        return tuple(_typed(item, arguments[0]) for item in value)
    if origin is Mapping and isinstance(value, Mapping):
        return {_typed(key, str): _typed(item, arguments[1]) for key, item in value.items()}
    if origin is float and type(value) is int and abs(value) < 1e300:
        return float(value)
    if type(value) is origin and not (origin is str and value.encode(errors="replace").decode() != value):
        return value
    raise TypeError(f"must be {_WANTED.get(origin, 'an object')}, not {value!r:.40}")


def profile_to_toml(options: TableOptions) -> str:
    mapping = options_to_mapping(dataclasses.replace(options, cell_ids=()))
    tables: dict[str, Any] = {name: mapping.pop(name) for name in ("columns", "roles") if name in mapping}
    tables |= {f"known_columns.{kind}": fields for kind, fields in mapping.pop("known_columns", {}).items()}
    lines = ["# How Cellwright reads this export. Use it with --profile."]
    lines += [f"{name} = {_toml(value)}" for name, value in mapping.items()]
    for name, table in tables.items():
        lines += ["", f"[{name}]", *(f"{_toml(key)} = {_toml(value)}" for key, value in table.items())]
    return "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    """JSON's strings, numbers and lists are also TOML's."""
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def profile_from_toml(text: str, name: str = "the profile") -> TableOptions:
    try:
        return options_from_mapping(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise refusal(name, f"is not valid TOML: {error}") from None
    except InvalidInputError as error:
        raise InvalidInputError(dataclasses.replace(f, path=f"{name}, {f.path}") for f in error.findings) from None


def load_profile(source: Source) -> TableOptions:
    text = decode(read_bytes(source), str(source), start_reading(_DEFAULTS))
    return profile_from_toml(text.replace("\r\n", "\n").replace("\r", "\n"), str(source))


def save_profile(path: FilePath, options: TableOptions) -> None:
    try:
        Path(path).write_text(profile_to_toml(options), encoding="utf-8")
    except OSError as error:
        raise refusal(path, f"cannot be written: {error.strerror}", Code.INVALID_OPTION) from None

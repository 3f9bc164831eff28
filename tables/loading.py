"""Loads problems, designs and results from whatever the caller has: JSON, tables, mappings or messages."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike, fsencode
from pathlib import Path
from typing import Any, TypeAlias

from google.protobuf.message import Message

from cellwright.model.collector import collector_paused
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.tables.assembly.designs import read_designs
from cellwright.tables.assembly.overrides import apply_options, generate_cells
from cellwright.tables.assembly.problem import add_tables, read_problem
from cellwright.tables.finding.sheets import open_file
from cellwright.tables.formats.text import decode, read_bytes
from cellwright.tables.json_files import field_key, parse_json, read_message
from cellwright.tables.option_checks import start_reading
from cellwright.tables.options import FilePath, TableOptions
from cellwright.tables.reading import refusal
from cellwright.v1.design_pb2 import Design
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import CellCountStudy, SolveResponse, ValidateResponse

__all__ = [
    "DesignsSource",
    "LoadedDesigns",
    "LoadedProblem",
    "ProblemSource",
    "TableOptions",
    "design_cell_ids",
    "load_designs",
    "load_designs_with_notices",
    "load_problem",
    "load_result",
    "with_cells",
]

ProblemSource: TypeAlias = FilePath | Mapping[str, Any] | Problem
DesignsSource: TypeAlias = FilePath | Mapping[str, Any] | Message | Sequence[Mapping[str, Any] | Design]

_DEFAULTS = TableOptions()


@dataclass(frozen=True)
class LoadedProblem:
    problem: Problem
    # What was understood, and each assumption.
    notices: tuple[Finding, ...]


@dataclass(frozen=True)
class LoadedDesigns:
    designs: tuple[Design, ...]
    notices: tuple[Finding, ...]


@collector_paused()
def load_problem(source: ProblemSource, options: TableOptions = _DEFAULTS) -> LoadedProblem:
    """Read a problem, or raise InvalidInputError. The model's own checks are left to Solve and Validate."""
    reading = start_reading(options)
    problem = Problem()
    contents = open_file(source, reading) if isinstance(source, str | PathLike) else None
    if isinstance(contents, list):
        problem = read_problem(contents, _name_of(source), reading)
    else:
        if isinstance(source, Problem):
            problem.CopyFrom(source)
        elif contents is None:
            problem = read_message(source, Problem)
        else:
            problem = read_message(parse_json(contents, str(source)), Problem, str(source))
        add_tables(problem, reading)
    notices = apply_options(problem, options, needs_cells=isinstance(contents, list))
    return LoadedProblem(problem, (*reading.notices, *notices))


def with_cells(problem: Problem, count: int, options: TableOptions = _DEFAULTS) -> Problem:
    """Return a copy of the problem with `count` generated cells."""
    copy = Problem()
    copy.CopyFrom(problem)
    generate_cells(copy, count, options)
    return copy


def load_designs(source: DesignsSource, problem: Problem, options: TableOptions = _DEFAULTS) -> list[Design]:
    """Read the designs of a result, a list, one design or a table. A result's other fields are ignored."""
    return list(load_designs_with_notices(source, problem, options).designs)


def load_designs_with_notices(
    source: DesignsSource, problem: Problem, options: TableOptions = _DEFAULTS
) -> LoadedDesigns:
    if not isinstance(source, str | PathLike):
        return LoadedDesigns(tuple(_designs_in(source, "")), ())
    reading = start_reading(options)
    contents = open_file(source, reading)
    if isinstance(contents, str):
        designs = _designs_in(parse_json(contents, str(source)), str(source))
    else:
        designs = read_designs(contents, problem, reading)
    return LoadedDesigns(tuple(designs), tuple(reading.notices))


def design_cell_ids(source: DesignsSource, options: TableOptions = _DEFAULTS) -> tuple[str, ...]:
    """Return the ids of the cells that the designs use, the cell with most parts first."""
    sizes: Counter[str] = Counter()
    for design in load_designs(source, Problem(allow_transfers=options.allow_transfers), options):
        for cell in design.cells:
            sizes[cell.id] += len(cell.parts)
    return tuple(name for name, _ in sizes.most_common())


def load_result(path: FilePath) -> SolveResponse | ValidateResponse | CellCountStudy:
    """Read a JSON file that `solve` or `validate` wrote."""
    value = parse_json(decode(read_bytes(path), str(path), None, []), str(path))
    keys = set(map(field_key, value)) if isinstance(value, Mapping) else set()
    if "counts" in keys:
        return read_message(value, CellCountStudy, str(path))
    if keys & {"verdicts", "findings"}:
        return read_message(value, ValidateResponse, str(path))
    if keys & {"designs", "outcome"}:
        return read_message(value, SolveResponse, str(path))
    raise refusal(path, "is not a result of solve or validate: it has no designs, verdicts or counts")


def _name_of(path: Any) -> str:
    """A file's name need not be valid Unicode, but a message's text must."""
    return fsencode(Path(path).stem).decode(errors="replace")


def _designs_in(source: object, name: str) -> list[Design]:
    designs, faults = [], []
    for path, value in _design_values(source, name):
        if value is None:
            faults.append(Finding(Code.MISSING_VALUE, f"{name}, {path}".removeprefix(", "), "there is no design here"))
            continue
        try:
            designs.append(value if isinstance(value, Design) else read_message(value, Design, name, path))
        except InvalidInputError as error:
            faults += error.findings
    if faults:
        raise InvalidInputError(faults)
    return designs


def _design_values(source: object, name: str) -> list[tuple[str, object]]:
    """Return each design that the source holds, with its path."""
    if isinstance(source, list | tuple):
        return [(f"[{index}]", design) for index, design in enumerate(source)]
    fields = _members(source)
    if getattr(source, "repeated", None):
        raise refusal(name, f"the key {source.repeated[0]!r} is given twice")  # type: ignore[attr-defined]
    if "verdicts" in fields:
        verdicts = _items(fields, "verdicts", name)
        return [(f"verdicts[{index}].design", _members(item).get("design")) for index, item in enumerate(verdicts)]
    if "designs" in fields or isinstance(source, SolveResponse | ValidateResponse):
        return [(f"designs[{index}]", design) for index, design in enumerate(_items(fields, "designs", name))]
    if "counts" in fields:
        raise refusal(name, "holds results for several numbers of cells; solve again with the one that you want")
    if "cells" in fields and "machines" not in fields:
        return [("", source)]
    raise refusal(name, "holds no design: expected a result, an object with designs, a list of designs or one design")


def _members(value: object) -> dict[str, Any]:
    if isinstance(value, Message):
        return {field_key(field.name): item for field, item in value.ListFields()}
    return {field_key(key): item for key, item in value.items()} if isinstance(value, Mapping) else {}


def _items(fields: Mapping[str, Any], key: str, name: str) -> Sequence[object]:
    items = fields.get(key, ())
    if isinstance(items, str) or not isinstance(items, Sequence):
        raise refusal(f"{name}, {key}".removeprefix(", "), "must be a list")
    return items

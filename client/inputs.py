"""Loads problems, designs and results from whatever the caller has: JSON, tables, mappings or messages."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, TypeAlias

from google.protobuf.message import Message

from cellwright.client.json_files import field_key, parse_json, read_message
from cellwright.client.tables.options import FilePath, TableOptions
from cellwright.client.tables.overrides import apply_options, generate_cells
from cellwright.client.tables.text import decode, read_bytes, refusal
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.v1.design_pb2 import Design
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import CellCountStudy, SolveResponse, ValidateResponse

__all__ = [
    "DesignsSource",
    "LoadedProblem",
    "ProblemSource",
    "TableOptions",
    "design_cell_ids",
    "load_designs",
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


def load_problem(source: ProblemSource, options: TableOptions = _DEFAULTS) -> LoadedProblem:
    """Read a problem, or raise InvalidInputError. The model's own checks are left to Solve and Validate."""
    notices: list[Finding] = []
    problem = Problem()
    if isinstance(source, Problem):
        problem.CopyFrom(source)
    elif isinstance(source, str | PathLike):
        problem = read_message(_json_file(source, options, notices), Problem, str(source))
    else:
        problem = read_message(source, Problem)
    notices += apply_options(problem, options, needs_cells=False)
    return LoadedProblem(problem, tuple(notices))


def with_cells(problem: Problem, count: int, options: TableOptions = _DEFAULTS) -> Problem:
    """Return a copy of the problem with `count` generated cells."""
    copy = Problem()
    copy.CopyFrom(problem)
    generate_cells(copy, count, options)
    return copy


def load_designs(source: DesignsSource, problem: Problem, options: TableOptions = _DEFAULTS) -> list[Design]:
    """Read the designs of a result, a list, one design or a table. A result's other fields are ignored."""
    if isinstance(source, str | PathLike):
        return _designs_in(_json_file(source, options, []), str(source))
    return _designs_in(source, "")


def design_cell_ids(source: DesignsSource, options: TableOptions = _DEFAULTS) -> tuple[str, ...]:
    """Return the ids of the cells that the designs use, the cell with most parts first."""
    sizes: Counter[str] = Counter()
    for design in load_designs(source, Problem(), options):
        for cell in design.cells:
            sizes[cell.id] += len(cell.parts)
    return tuple(name for name, _ in sizes.most_common())


def load_result(path: FilePath) -> SolveResponse | ValidateResponse | CellCountStudy:
    """Read a JSON file that `solve` or `validate` wrote."""
    value = _json_file(path, _DEFAULTS, [])
    keys = set(map(field_key, value)) if isinstance(value, Mapping) else set()
    if "counts" in keys:
        return read_message(value, CellCountStudy, str(path))
    if keys & {"verdicts", "findings"}:
        return read_message(value, ValidateResponse, str(path))
    if keys & {"designs", "outcome"}:
        return read_message(value, SolveResponse, str(path))
    raise refusal(path, "is not a result of solve or validate: it has no designs, verdicts or counts")


def _json_file(path: FilePath, options: TableOptions, notices: list[Finding]) -> Any:
    return parse_json(decode(read_bytes(path), str(path), options.encoding, notices), str(path))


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

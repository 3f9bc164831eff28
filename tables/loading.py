"""Loads problems, designs and results from whatever the caller has: JSON, tables, mappings or messages."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any, TypeAlias

from google.protobuf.message import Message

from cellwright.model.collector import collector_paused
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.tables.assembly.designs import read_designs
from cellwright.tables.assembly.overrides import apply_options, generate_cells
from cellwright.tables.assembly.problem import add_tables, read_problem
from cellwright.tables.finding.files import open_file
from cellwright.tables.finding.sheets import Sheets
from cellwright.tables.formats.grid import Grid
from cellwright.tables.formats.text import decode, read_bytes
from cellwright.tables.json_files import field_key, parse_json, read_message
from cellwright.tables.option_checks import start_reading
from cellwright.tables.options import InputFile, Source, TableOptions
from cellwright.tables.profiles import save_profile
from cellwright.tables.reading import Reading, refusal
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
    "load_files",
    "load_problem",
    "load_result",
    "with_cells",
]

ProblemSource: TypeAlias = Source | Mapping[str, Any] | Problem
DesignsSource: TypeAlias = Source | Mapping[str, Any] | Message | Sequence[Mapping[str, Any] | Design]

# The path of a notice about something unusual in the plant.
ODDITY = "plant"

_DEFAULTS = TableOptions()
_FILES = (str, PathLike, InputFile)


@dataclass(frozen=True)
class LoadedProblem:
    problem: Problem
    # What was understood, and each assumption.
    notices: tuple[Finding, ...]
    # What is unusual in the plant. These are among the notices too.
    oddities: tuple[str, ...] = ()
    # The seconds in the problem's unit of time, if the tables state one.
    unit: float | None = None
    # False if they had to be assumed.
    has_capacities: bool = True


@dataclass(frozen=True)
class LoadedDesigns:
    designs: tuple[Design, ...]
    notices: tuple[Finding, ...]


def load_problem(source: ProblemSource, options: TableOptions = _DEFAULTS) -> LoadedProblem:
    """Read a problem, or raise InvalidInputError. The model's own checks are left to Solve and Validate."""
    return load_files([source], options)


@collector_paused()
def load_files(sources: Sequence[ProblemSource], options: TableOptions = _DEFAULTS) -> LoadedProblem:
    """Read a problem from several files, whose roles are worked out like those of a workbook's sheets."""
    reading = start_reading(options)
    loaded = read_opened(open_sources(sources, reading))
    if options.save_profile is not None:
        save_profile(options.save_profile, settled_options(reading))
    return loaded


@dataclass(frozen=True)
class Opened:
    sheets: Sheets
    # Each message, mapping or JSON value, with the name of its file.
    values: list[tuple[Any, str]]


def open_sources(sources: Sequence[ProblemSource], reading: Reading) -> Opened:
    grids: list[Grid] = []
    values: list[tuple[object, str]] = []
    for source in (*sources, *reading.options.tables):
        contents = open_file(source, reading) if isinstance(source, _FILES) else None
        if isinstance(contents, list):
            grids += contents
        else:
            values.append((source, "") if contents is None else (parse_json(contents, str(source)), str(source)))
    if not grids and not values and not sources:
        raise refusal("", "no file is given", Code.MISSING_VALUE)
    return Opened(Sheets(grids, reading), values)


def read_opened(opened: Opened) -> LoadedProblem:
    sheets, reading = opened.sheets, opened.sheets.reading
    if len(opened.values) > 1:
        raise refusal(opened.values[1][1], f"is a second problem, beside {opened.values[0][1]}; give one")
    if opened.values:
        [(value, name)] = opened.values
        problem = Problem()
        problem.CopyFrom(value if isinstance(value, Problem) else read_message(value, Problem, name))
        add_tables(problem, sheets)
    else:
        problem = read_problem(sheets)
    notices = apply_options(problem, reading.options, needs_cells=not opened.values)
    oddities = tuple(reading.oddities)
    has_capacities = bool(opened.values) or any("capacity" in fields.values() for fields in reading.meanings.values())
    odd = [Finding(Code.ASSUMPTION, ODDITY, f"odd: {oddity}") for oddity in oddities]
    return LoadedProblem(problem, (*reading.notices, *notices, *odd), oddities, reading.unit, has_capacities)


def settled_options(reading: Reading) -> TableOptions:
    """Return the options of a reading with the columns that it saw. A file's name will differ next time."""
    files = {name.casefold() for grid in reading.grids for name in (grid.name, grid.title) if name != grid.sheet}
    roles = {name: role for name, role in reading.options.roles.items() if name.casefold() not in files}
    return replace(
        reading.options, roles=roles, known_columns={k: v for k, v in reading.meanings.items() if k != "designs"}
    )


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
    if not isinstance(source, _FILES):
        return LoadedDesigns(tuple(_designs_in(source, "")), ())
    reading = start_reading(options)
    contents = open_file(source, reading)
    if isinstance(contents, str):
        designs = _designs_in(parse_json(contents, str(source)), str(source))
    else:
        designs = read_designs(Sheets(contents, reading), problem)
    return LoadedDesigns(tuple(designs), tuple(reading.notices))


def design_cell_ids(source: DesignsSource, options: TableOptions = _DEFAULTS) -> tuple[str, ...]:
    """Return the ids of the cells that the designs use, the cell with most parts first."""
    sizes: Counter[str] = Counter()
    for design in load_designs(source, Problem(allow_transfers=options.allow_transfers), options):
        for cell in design.cells:
            sizes[cell.id] += len(cell.parts)
    return tuple(name for name, _ in sizes.most_common())


def load_result(path: Source) -> SolveResponse | ValidateResponse | CellCountStudy:
    """Read a JSON file that `solve` or `validate` wrote."""
    value = parse_json(decode(read_bytes(path), str(path), Reading(_DEFAULTS)), str(path))
    keys = set(map(field_key, value)) if isinstance(value, Mapping) else set()
    if "counts" in keys:
        return read_message(value, CellCountStudy, str(path))
    if keys & {"verdicts", "findings"}:
        return read_message(value, ValidateResponse, str(path))
    if keys & {"designs", "outcome"}:
        return read_message(value, SolveResponse, str(path))
    raise refusal(path, "is not a result of solve or validate: it has no designs, verdicts or counts")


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

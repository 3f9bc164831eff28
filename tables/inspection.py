"""Everything that a page needs to show how files were read, and to ask about them."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from google.protobuf import json_format

from cellwright.model.collector import collector_paused
from cellwright.model.findings import Finding, InvalidInputError
from cellwright.tables.assembly.designs import read_designs
from cellwright.tables.doubts import Doubt
from cellwright.tables.finding.header_row import find_heading
from cellwright.tables.finding.sheets import Sheets
from cellwright.tables.formats.grid import Grid, text_of
from cellwright.tables.json_files import field_key
from cellwright.tables.loading import Opened, load_designs, open_sources, read_opened, settled_options
from cellwright.tables.meaning.vocabulary import FIELDS
from cellwright.tables.option_checks import start_reading
from cellwright.tables.options import ROLES, Source, TableOptions
from cellwright.tables.plants import close_other_cells
from cellwright.tables.preview import Preview, preview_of
from cellwright.tables.profiles import profile_to_toml
from cellwright.tables.reading import Reading
from cellwright.v1.design_pb2 import Design
from cellwright.v1.problem_pb2 import Problem

__all__ = ["ROLES", "ColumnView", "Inspection", "TableView", "inspect_files"]

_FIRST_ROWS, _MOST_COLUMNS = 8, 200
_DEFAULTS = TableOptions()


@dataclass(frozen=True)
class ColumnView:
    header: str
    # What `columns` and `ignore_columns` call it.
    key: str
    # Blank if it is not read, and "entries" for a chart's.
    field: str


@dataclass(frozen=True)
class TableView:
    # What `roles` calls it.
    name: str
    role: str
    row_count: int
    first_rows: list[list[str]]
    columns: tuple[ColumnView, ...]
    # What a column of such a table can mean.
    fields: tuple[str, ...]


@dataclass(frozen=True)
class Inspection:
    tables: tuple[TableView, ...] = ()
    # What stops the reading: each question once, and the faults that only a change to the file can mend.
    doubts: tuple[Doubt, ...] = ()
    faults: tuple[Finding, ...] = ()
    notices: tuple[Finding, ...] = ()
    preview: Preview | None = None
    problem: Problem | None = None
    layout: Design | None = None
    profile: str = ""

    def to_mapping(self) -> dict[str, Any]:
        """Return it all as JSON's values."""
        messages = {name: getattr(self, name) for name in ("problem", "layout")}
        mapping = asdict(replace(self, problem=None, layout=None))
        for name in ("doubts", "notices"):
            for plain, finding in zip(mapping[name], getattr(self, name), strict=True):
                for own, choice in zip(plain.get("answers", ()), getattr(finding, "answers", ()), strict=True):
                    own["flags"] = choice.flags
        for name, message in messages.items():
            if message is not None:
                mapping[name] = json_format.MessageToDict(message, preserving_proto_field_name=True)
        return mapping


@collector_paused()
def inspect_files(files: Sequence[Source], options: TableOptions = _DEFAULTS) -> Inspection:
    """Read the files as far as they can be. Bad input is part of the answer, and raises nothing."""
    reading = Reading(options)
    try:
        reading = start_reading(options)
        return _read(open_sources(files, reading))
    except InvalidInputError as error:
        faults = tuple(finding for finding in error.findings if not isinstance(finding, Doubt))
        return Inspection(_views(reading), _each_question_once(error.findings), faults, tuple(reading.notices))


def _read(opened: Opened) -> Inspection:
    sheets, reading = opened.sheets, opened.sheets.reading
    given = [value for value, _ in opened.values if _is_a_design(value)]
    opened = replace(opened, values=[(value, name) for value, name in opened.values if not _is_a_design(value)])
    grids = _layout_grids(sheets)
    sheets.claim(grids, "designs")

    def layout_for(problem: Problem, reading: Reading) -> list[Design]:
        if given:
            return load_designs(given[0], problem)[:1]
        return read_designs(Sheets(grids, reading), problem)[:1] if grids else []

    options = reading.options
    first = layout_for(Problem(allow_transfers=options.allow_transfers), Reading(options))
    cells = sorted((cell for design in first for cell in design.cells), key=lambda cell: -len(cell.parts))
    reading.options = replace(options, cell_ids=tuple(dict.fromkeys([*options.cell_ids, *(cell.id for cell in cells)])))
    loaded = read_opened(opened)
    if first and options.cells is not None:
        close_other_cells(loaded.problem, first, options)
    known = len(reading.notices)
    layout = layout_for(loaded.problem, reading)
    return Inspection(
        tables=_views(reading),
        notices=(*loaded.notices, *reading.notices[known:]),
        preview=preview_of(loaded),
        problem=loaded.problem,
        layout=next(iter(layout), None),
        profile=profile_to_toml(settled_options(reading)),
    )


def _is_a_design(value: Any) -> bool:
    keys = set(map(field_key, value)) if isinstance(value, dict) else set()
    return isinstance(value, list) or (
        bool(keys & {"cells", "designs", "verdicts"}) and not keys & {"machines", "parts"}
    )


def _layout_grids(sheets: Sheets) -> list[Grid]:
    """A sheet of routings or of machines that has a cell column is a layout only if the caller says so."""
    found = [grid for grid in sheets.free if sheets.fits(grid, "designs") and _is_only_a_layout(grid, sheets)]
    return sheets.given("designs") or found


def _is_only_a_layout(grid: Grid, sheets: Sheets) -> bool:
    return not any(sheets.fits(grid, kind) for kind in ("routings", "demand")) and (
        sheets.heading(grid, "machines").fields.keys() <= {"machine", "name", "owned"}
    )


def _each_question_once(findings: Iterable[Finding]) -> tuple[Doubt, ...]:
    first: dict[tuple[str, ...], Doubt] = {}
    for finding in findings:
        if isinstance(finding, Doubt):
            first.setdefault((finding.question, *(choice.flags for choice in finding.answers)), finding)
    return tuple(first.values())


def _views(reading: Reading) -> tuple[TableView, ...]:
    return tuple(_view(grid, reading) for grid in reading.grids if grid.rows)


def _view(grid: Grid, reading: Reading) -> TableView:
    role = reading.roles.get(grid.name, "ignore")
    heading = find_heading(grid, role if role in FIELDS else "routings", reading.options)
    rows = grid.rows[heading.end : heading.end + _FIRST_ROWS]
    width = min(_MOST_COLUMNS, max([len(heading.labels), *map(len, rows)]))
    labels = (heading.labels + [""] * width)[:width]
    meanings = reading.meanings.get(role, {})
    columns = tuple(
        ColumnView(
            label, label if label and labels.count(label) == 1 else f"#{place}", meanings.get(label or f"#{place}", "")
        )
        for place, label in enumerate(labels, 1)
    )
    first_rows = [
        ([text_of(cell).removeprefix("#DATE ")[:200] for cell in row[:width]] + [""] * width)[:width] for row in rows
    ]
    return TableView(grid.name, role, len(grid.rows) - heading.end, first_rows, columns, tuple(FIELDS.get(role, ())))

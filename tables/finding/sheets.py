"""Works out the role of each sheet or file, and reads the tables that describe machines, parts, cells and rules."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from cellwright.model.findings import Code, NameHints, listed, quoted
from cellwright.tables.doubts import Answer, answer
from cellwright.tables.finding.body_rows import body, with_meaning
from cellwright.tables.finding.files import open_file
from cellwright.tables.finding.header_row import Heading, find_heading, missing_column
from cellwright.tables.formats.grid import Grid
from cellwright.tables.meaning.columns import candidates, describe
from cellwright.tables.meaning.headers import key_of, parse_header, words_of
from cellwright.tables.meaning.numbers import learn_decimal_marks
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.vocabulary import HINTED, OTHER, PART_RULES, PERIODS, SHEET_NAMES, SURE
from cellwright.tables.options import Source
from cellwright.tables.reading import Reading, question, refusal

# A table of each kind has the first field, and one of the others.
_NEEDS = {
    "routings": ("part", "machine", "route"),
    "machines": ("machine", "capacity", "acquisition_cost", "rate", "owned", "shared", "allowed_cells"),
    "demand": ("part", "demand", "lot_size", *PART_RULES),
    "cells": ("cell", "min_parts", "max_parts", "max_machines", "min_load", "max_load", "remainder"),
    "rules": ("rule", "parts", "value"),
    "designs": ("cell", "part", "machine"),
}
# A bare list of ids will do for these.
_LISTS = ("machines", "cells")
_UNNAMED = re.compile(
    r"(?:sheet|tabelle|feuil|hoja|foglio|blad|planilha|folha|arkusz|list|лист|table|data|export) ?\d*"
)
_WANTED = re.compile(
    r"order|sales|volume|plan\b|\bmps|schedule|requirement|quantit|auftra|absatz|mengen|command|pedido"
)
_NOT_WANTED = re.compile(
    r"stock|invent|on ?hand|\bwip\b|lager|bestand|warehouse|scrap|reject|defect|ausschuss|purchas|receipt|suppl|"
    r"price|tool|existencia|almacen|magazz|giacenz|estoque|voorraad|sklad|库存|在庫"
)


class Sheets:
    """The sheets of a workbook, or files that were given together. Each has at most one role."""

    def __init__(self, grids: Iterable[Grid], reading: Reading) -> None:
        self.reading = reading
        self.all = list(grids)
        self._headings: dict[tuple[Grid, str], Heading] = {}
        roles = {name.casefold(): role for name, role in reading.options.roles.items()}
        found = ((grid, roles.get(grid.name.casefold()) or roles.get(grid.title.casefold())) for grid in self.all)
        self._given = {grid: role for grid, role in found if role}
        self.free = [grid for grid in self.all if grid.rows and grid not in self._given]

    @property
    def name(self) -> str:
        return listed(list(dict.fromkeys(grid.file for grid in self.all)), 3) or "the workbook"

    def given(self, *roles: str) -> list[Grid]:
        return [grid for grid, role in self._given.items() if role in roles]

    def claim(self, grids: Sequence[Grid], role: str) -> None:
        self.free = [grid for grid in self.free if grid not in grids]
        self.reading.roles |= {grid.name: role for grid in grids if grid.name not in self.reading.roles}

    def heading(self, grid: Grid, kind: str) -> Heading:
        if (grid, kind) not in self._headings:
            self._headings[grid, kind] = find_heading(grid, kind, self.reading.options)
        return self._headings[grid, kind]

    def fits(self, grid: Grid, kind: str, surely: bool = True) -> bool:
        """Tell whether a sheet has the headers of a kind. `surely` rules out vague ones, such as Name."""
        fields = self.heading(grid, kind).fields
        if kind == "bom":
            return self._is_bill_of_materials(grid)
        key, *others = _NEEDS[kind]
        return key in fields and bool(fields.keys() & others) and (fields[key] in SURE or not surely)

    def _is_bill_of_materials(self, grid: Grid) -> bool:
        heading = self.heading(grid, "bom")
        # "Component" is also a word for a part, and one column cannot be both ends of a line.
        ends = {key_of(label) for label in heading.labels if _is_end_of_a_line(label, self.reading)}
        has_lines = len(ends) > 1 and bool(heading.fields.keys() & {"parent", "component"})
        has_levels = bool(ends) and heading.fields.keys() >= {"level", "quantity"}
        return (has_lines or has_levels) and (
            "quantity" in heading.fields or is_named(grid, "bom") or len(heading.labels) == 2
        )

    def claimed_by_another(self, grid: Grid) -> bool:
        return any(is_named(grid, kind) or self.fits(grid, kind) for kind in (*_NEEDS, "bom"))

    def role_answer(self, label: str, roles: dict[Grid, str]) -> Answer:
        titles = [grid.title.casefold() for grid in self.all]
        names = {grid.title if titles.count(grid.title.casefold()) == 1 else grid.name: r for grid, r in roles.items()}
        return answer(label, roles=names)

    def report_unknown_roles(self) -> None:
        known = {name.casefold() for grid in self.reading.grids for name in (grid.name, grid.title)}
        hints = NameHints("sheet or file", [grid.title for grid in self.all])
        for name, role in self.reading.options.roles.items():
            if name.casefold() not in known and role != "ignore":
                self.reading.fault("--role", hints.unknown(name), Code.INVALID_OPTION)

    def tables(self, kind: str) -> list[Table]:
        """Claim and read the tables of a kind. Only facts about parts may be spread over several."""
        found = self.given(kind) or self._found(self.free, kind)
        if kind == "demand":
            found = self.given(kind) + [grid for grid in self._found(self.free, kind) if self._is_demand(grid)]
        if len(found) > 1 and kind not in ("demand", "bom"):
            raise self._rivals(found, kind)
        # A list of parts may name each one's parent as well as its demand.
        self.claim([grid for grid in found if kind != "bom" or not self._has_sure_demand(grid)], kind)
        return [table for grid in found if len(table := self.read(grid, kind))]

    def only_table(self, kind: str, among: list[Grid] | None = None) -> Table:
        filled = (self.given(kind) or self.free) if among is None else among
        found = filled if len(filled) == 1 else self._found(filled, kind)
        if len(found) > 1:
            raise self._rivals(found, kind)
        if not found:
            needs = " and ".join(_NEEDS.get(kind, ("parent", "component"))[:2])
            raise refusal(self.name, f"no sheet has the {kind}, with the columns {needs}" if filled else "is empty")
        self.claim(found, kind)
        table = self.read(found[0], kind)
        if not len(table):
            raise refusal(table.name, "has a header but no rows", Code.MISSING_VALUE)
        return table

    def design_tables(self, allow_transfers: bool) -> list[Table]:
        """Return the tables of the parts' cells, and of where the machines stand if that counts."""
        filled = self.given("designs") or self.free
        fields = {grid: self.heading(grid, "designs").fields.keys() for grid in filled}
        # A result's workbook continues its assignments on further sheets. Its other sheets follow from those.
        parts = [grid for grid in filled if re.fullmatch(r"Assignments(?: \d+)?", grid.sheet)]
        machines = [grid for grid in filled if fields[grid] & {"part", "cell", "machine"} == {"cell", "machine"}]
        machines = [grid for grid in machines if not (parts and "design" in fields[grid])]
        if len(filled) == 1 or not (parts or machines):
            return [self.only_table("designs")]
        if not parts and len(parts := self._found([g for g in filled if "part" in fields[g]], "designs")) > 1:
            raise self._rivals(parts, "designs")
        machines = shown(named(machines, "designs") or machines) if allow_transfers or not parts else []
        if len(machines) > 1:
            raise self._rivals(machines, "designs")
        return [self.only_table("designs", [grid]) for grid in parts + machines]

    def read(self, grid: Grid, kind: str) -> Table:
        heading = self.heading(grid, kind)
        key, *others = _NEEDS.get(kind) or _bom_needs(heading)
        if key not in heading.fields:
            raise missing_column(grid, heading, key, kind)
        if kind not in _LISTS and not heading.fields.keys() & others:
            raise missing_column(grid, heading, others[0], kind)
        table = with_meaning(body(grid, heading, kind, self.reading), header_place(grid, heading))
        if len(table):
            if key not in table or (kind not in _LISTS and not table.columns.keys() & others):
                raise missing_column(grid, heading, others[0] if key in table else key, kind)
            describe(table)
            learn_decimal_marks(table)
        return table

    def _found(self, grids: list[Grid], kind: str) -> list[Grid]:
        if fitting := [grid for grid in named(grids, kind) if self.fits(grid, kind, surely=False)]:
            return shown(fitting)
        strangers = [grid for grid in grids if kind == "designs" or not self.fits(grid, "routings")]
        if fitting := [grid for grid in strangers if self.fits(grid, kind)]:
            return shown(fitting)
        # A sheet of that very name is read even if its headers are unknown, so that the user is told.
        return [g for g in grids if key_of(_subject(g)) == kind and len(g.rows) > 1 and not self.fits(g, "designs")]

    def _has_sure_demand(self, grid: Grid) -> bool:
        return self.heading(grid, "demand").fields.get("demand") in (*SURE, PERIODS, HINTED)

    def _is_demand(self, grid: Grid) -> bool:
        """A bare quantity beside a part may be its stock, its scrap or anything else. The sheet's name may tell."""
        subject, heading = words_of(_subject(grid)), self.heading(grid, "demand")
        is_vague = heading.fields.get("demand", 0) not in (*SURE, HINTED) and not is_named(grid, "demand")
        if not is_vague:
            return True
        label = heading.labels[heading.places["demand"]]
        is_in_store = any(re.search(r"warehouse|\bbin\b|storage|lager", words_of(own)) for own in heading.labels)
        if _NOT_WANTED.search(subject) or is_in_store:
            cause = f"{quoted(label)} is not read as the demand, as the table seems to be about something else"
            self.reading.assume(grid.name, cause, "Is it the demand?", self.role_answer("Yes", {grid: "demand"}))
            return False
        is_periodic = heading.fields["demand"] == PERIODS or parse_header(label).period
        if is_periodic or _WANTED.search(subject) or _UNNAMED.fullmatch(subject):
            return True
        answers = [self.role_answer("Yes", {grid: "demand"}), self.role_answer("No", {grid: "ignore"})]
        self.reading.ask(grid.name, f"gives a {quoted(label)} for each part", "Is that the demand?", answers)
        return False

    def _rivals(self, grids: list[Grid], kind: str) -> Exception:
        answers = [self.role_answer(grid.title, {g: kind if g is grid else "ignore" for g in grids}) for grid in grids]
        return question(self.name, f"the {kind} could be on the sheets {titles(grids)}", "Which is it?", *answers)


def table_in_file(source: Source, kind: str, reading: Reading) -> Table:
    grids = open_file(source, reading)
    if isinstance(grids, str):
        raise refusal(source, f"is JSON, but the {kind} must be a table (CSV, TSV, xlsx, xls or ods)")
    return Sheets(grids, reading).only_table(kind)


def header_place(grid: Grid, heading: Heading) -> str:
    return f"{grid.name}, row {grid.row_numbers[heading.start]}"


def is_named(grid: Grid, kind: str) -> bool:
    return bool(SHEET_NAMES[kind].search(key_of(_subject(grid))))


def named(grids: list[Grid], kind: str) -> list[Grid]:
    return [grid for grid in grids if is_named(grid, kind)]


def shown(grids: list[Grid]) -> list[Grid]:
    return [grid for grid in grids if not grid.hidden] or grids


def titles(grids: list[Grid]) -> str:
    return listed([quoted(grid.title) for grid in grids])


def _subject(grid: Grid) -> str:
    return grid.sheet or PurePath(grid.name).stem


def _is_end_of_a_line(label: str, reading: Reading) -> bool:
    found = candidates([label], "bom", reading.options)
    is_description = re.search("name|desc|bezeich", words_of(label))
    return (
        any(found[field][0][0] <= OTHER for field in found.keys() & {"parent", "component", "part"})
        and not is_description
    )


def _bom_needs(heading: Heading) -> tuple[str, ...]:
    item = "part" if "part" in heading.fields and "component" not in heading.fields else "component"
    return (item, "parent", "level", *(["part"] if item == "component" else []))

"""Finds the routings: on one sheet, on several alike, or split between operations and their machines."""

import re

from cellwright.model.findings import Code, NameHints, quoted
from cellwright.tables.doubts import answer, choose
from cellwright.tables.finding.body_rows import body
from cellwright.tables.finding.combining import joined, stacked
from cellwright.tables.finding.header_row import Heading, labelled
from cellwright.tables.finding.sheets import Sheets, is_named, named, shown, titles
from cellwright.tables.formats.grid import Grid, text_of
from cellwright.tables.meaning.columns import candidates, is_header
from cellwright.tables.meaning.headers import key_of, words_of
from cellwright.tables.meaning.names import Names
from cellwright.tables.meaning.table import Table
from cellwright.tables.meaning.vocabulary import HINTED
from cellwright.tables.reading import Reading, question, refusal

_SET_ASIDE = re.compile(
    r"\b(?:old|alt|backup|bak|copy|kopie|archiv\w*|obsolete|previous|draft|examples?|beispiel|ancien\w*)\b"
)
_OTHER_KINDS = ("machines", "demand", "bom", "cells", "rules", "designs")


def routing_sheets(sheets: Sheets) -> list[Grid]:
    """Claim the sheets that hold the routings."""
    wanted = sheets.reading.options.sheet
    grids = sheets.given("routings", "log")
    if wanted is not None and any(grid.sheet for grid in sheets.all):
        by_name = {grid.sheet.casefold(): grid for grid in sheets.all}
        if wanted.casefold() not in by_name:
            hints = NameHints("sheet", [grid.sheet for grid in sheets.all])
            raise refusal(sheets.name, hints.unknown(wanted), Code.INVALID_OPTION)
        grids = list(dict.fromkeys([by_name[wanted.casefold()], *grids]))
    grids = grids or _find(sheets)
    # One half of the routings may be the list of machines, or of parts, as well.
    lists = [grid for grid in grids if len(grids) > 1 and _is_a_list(grid, sheets)]
    sheets.claim([grid for grid in grids if grid not in lists], "routings")
    return grids


def routing_body(grids: list[Grid], sheets: Sheets, machines: Names | None) -> Table:
    """Return the routings as one table, whose columns have no fields yet."""
    reading = sheets.reading
    if not all(grid.rows for grid in grids):
        raise refusal(next(grid.name for grid in grids if not grid.rows), "is empty")
    for grid in grids:
        labels = sheets.heading(grid, "routings").labels
        if labels.count("0") + labels.count("1") > max(2, len(labels) / 2):
            raise refusal(grid.name, "looks like a 0/1 matrix, but some cell is blank or holds something else")
    headings = [_with_corner(grid, sheets.heading(grid, "routings"), machines, reading) for grid in grids]
    tables = [body(grid, heading, "routings", reading) for grid, heading in zip(grids, headings, strict=True)]
    if len(tables) == 1:
        return tables[0]
    if len({("part" in heading.fields, _has_machines(heading)) for heading in headings}) == 1:
        return stacked(tables, [grid.title for grid in grids])
    if found := joined(tables):
        return found[0]
    message = f"the tables {titles(grids)} have neither the same columns nor a column in common that links their rows"
    raise refusal(sheets.name, message)


def _find(sheets: Sheets) -> list[Grid]:
    filled = shown(sheets.free)
    if not filled:
        raise refusal(sheets.name, "is empty")
    if len(filled) == 1:
        return filled
    fitting = [grid for grid in filled if sheets.fits(grid, "routings", surely=False)]
    whole = [grid for grid in fitting if not any(is_named(grid, kind) for kind in _OTHER_KINDS)]
    if not any(sheets.heading(grid, "routings").fields.keys() & {"time", "route"} for grid in whole):
        has_times = any("time" in sheets.heading(grid, "routings").fields for grid in filled if grid not in whole)
        if (has_times or len(whole) != 1) and (halves := _halves(filled, sheets)):
            return halves
    # A routing's number stands in for the part, unless a list of items says whose it is.
    ranks = [sheets.heading(grid, "routings").fields for grid in filled]
    has_items = any(fields.get("part") == 0 and "routing" in fields for fields in ranks)
    if has_items and len(whole) == 1 and sheets.heading(whole[0], "routings").fields["part"] == 2:
        return _halves(filled, sheets) or whole
    # A chart has no headers to be known by.
    wide = [grid for grid in filled if not sheets.claimed_by_another(grid) and max(map(len, grid.rows)) > 2]
    choices = named(fitting, "routings") or whole or fitting or named(filled, "routings") or wide or filled
    choices = [grid for grid in choices if not _is_set_aside(grid)] or choices
    more = [grid for grid in filled if grid not in choices and not _is_set_aside(grid)]
    more = [grid for grid in more if _continues(grid, choices[0], grid in whole, sheets)]
    return _all_or_one(choices + more, sheets)


def _is_set_aside(grid: Grid) -> bool:
    words = words_of(grid.title)
    # "Alt" is old in German, and short for alternative in English.
    return bool(_SET_ASIDE.search(words)) and not re.match(r"alt\b.", words)


def _has_machines(heading: Heading) -> bool:
    return "machine" in heading.fields


def _continues(grid: Grid, first: Grid, is_whole: bool, sheets: Sheets) -> bool:
    """Tell whether a sheet holds more routings: it has their fields, or the machines of their chart."""
    ours, theirs = sheets.heading(first, "routings"), sheets.heading(grid, "routings")
    if is_whole:
        has_routes = _has_machines(theirs) or theirs.fields["route"] == 0 or "route" in ours.fields
        return has_routes and not sheets.fits(grid, "designs") and grid.rows[theirs.end :] != first.rows[ours.end :]
    shared = set(map(key_of, ours.labels)) & set(map(key_of, theirs.labels)) - {""}
    unknown = [label for label in shared if not is_header(label, sheets.reading.options)]
    return len(shared) > 2 and len(unknown) > 1 and not sheets.fits(first, "routings", surely=False)


def _all_or_one(grids: list[Grid], sheets: Sheets) -> list[Grid]:
    """Sheets about different parts are read together. Those about the same parts may be versions of one table."""
    if len(grids) == 1:
        return grids
    headings = [sheets.heading(grid, "routings") for grid in grids]
    are_alike = len({tuple(map(key_of, heading.labels)) for heading in headings}) == 1
    parts = [_parts_of(grid, heading) for grid, heading in zip(grids, headings, strict=True)]
    can_stack = are_alike or all(sheets.fits(grid, "routings", surely=False) for grid in grids)
    # Machines on a sheet for each part are read together too.
    is_disjoint = sum(map(len, parts)) == len(set().union(*parts)) and (all(parts) or _has_machines(headings[0]))
    are_years = any(re.fullmatch(r".*\b(?:19|20)\d\d\b.*|(?:v|rev) ?\d+", words_of(grid.title)) for grid in grids)
    if (can_stack or all(parts)) and is_disjoint and not are_years:
        return grids
    if len({grid.file for grid in grids}) == 1:
        answers = [answer(grid.title, sheet=grid.sheet) for grid in grids]
    else:
        answers = [sheets.role_answer(grid.title, {grid: "routings"}) for grid in grids]
    answers[7:7] = [sheets.role_answer("All of them", dict.fromkeys(grids, "routings"))] * can_stack
    raise question(sheets.name, f"the routings could be on the sheets {titles(grids)}", "Which is it?", *answers)


def _parts_of(grid: Grid, heading: Heading) -> set[str]:
    place = heading.places.get("part")
    cells = {row[place] for row in grid.rows[heading.end :] if place is not None and place < len(row)}
    return {text_of(cell).casefold() for cell in cells} - {"", "total"}


def _halves(grids: list[Grid], sheets: Sheets) -> list[Grid]:
    """Return the sheets that make routings only together."""
    useful = [g for g in grids if sheets.heading(g, "routings").fields.keys() & {"part", "machine", "step", "time"}]
    useful = [grid for grid in useful if not sheets.fits(grid, "designs") and not sheets.fits(grid, "bom")]
    trial = Reading(sheets.reading.options)
    tables = [body(grid, sheets.heading(grid, "routings"), "routings", trial) for grid in useful[:30]]
    names = [table.name for table in (joined(tables) or (None, []))[1]]
    halves = [grid for name in names for grid in useful if grid.name == name]
    # Parts and machines that merely share a column, such as a department, are not routings.
    return halves if any(not _is_a_list(grid, sheets) for grid in halves) else []


def _is_a_list(grid: Grid, sheets: Sheets) -> bool:
    fields = sheets.heading(grid, "routings").fields
    if "step" in fields or fields.keys() >= {"part", "machine"}:
        return False
    capacity = sheets.heading(grid, "machines").fields.get("capacity")
    is_machines = (is_named(grid, "machines") or capacity in (0, HINTED)) and sheets.fits(grid, "machines")
    return is_machines or ("time" not in fields and sheets.fits(grid, "demand"))


def _with_corner(grid: Grid, heading: Heading, machines: Names | None, reading: Reading) -> Heading:
    """Name the first column of a chart whose corner is blank, or reads "Part / Machine"."""
    if heading.fields.keys() & {"part", "machine"} or not heading.labels:
        return heading
    rows = grid.rows[heading.end :]
    place = min((next(i for i, cell in enumerate(row) if cell != "") for row in rows), default=0)
    corner = "".join(heading.labels[place : place + 1])
    words = [candidates([word.rstrip("s ↓")], "routings", reading.options) for word in re.split(r"[\\/|]", corner)]
    if corner and (len(words) != 2 or not any(word.keys() & {"part", "machine"} for word in words)):
        return heading
    down = [text_of(row[place]) for row in rows if place < len(row)]
    across = heading.labels[place + 1 :]
    lean = _machine_share(down, machines) - _machine_share(across, machines)
    side = "machine" if lean > 0.5 or (lean > -0.5 and "machine" in words[0]) else "part"
    other = "part" if side == "machine" else "machine"
    written = quoted(corner) if corner else "blank"
    cause = f"the corner is {written}; each row is read as a {side}"
    reading.assume(grid.name, cause, f"Is it a {other}?", choose(other, f"#{place + 1}", "Yes"))
    labels = [*heading.labels[:place], side, *across]
    return labelled(labels, heading.start, heading.end, "routings", reading.options)


def _machine_share(labels: list[str], machines: Names | None) -> float:
    known = machines.knows if machines else re.compile(r"(?i)m(achine|/?c)? ?-?\d+").fullmatch
    return sum(bool(known(label)) for label in labels) / max(1, len(labels))

"""Uses or asks about each column that no header claims, but that could change what the routings mean."""

import math
import re
from dataclasses import replace

from cellwright.model.findings import listed, quoted
from cellwright.tables.doubts import Answer, answer, choose, ignore
from cellwright.tables.finding.row_filters import without_rows
from cellwright.tables.formats.grid import Value
from cellwright.tables.meaning import evidence
from cellwright.tables.meaning.columns import is_chosen, is_header
from cellwright.tables.meaning.headers import words_of
from cellwright.tables.meaning.names import folded
from cellwright.tables.meaning.numbers import percentages, possible_values
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.units import time_basis
from cellwright.tables.meaning.vocabulary import ALTERNATE, CHOSEN, ELIGIBLE, HINTED
from cellwright.tables.reading import Reading
from cellwright.tables.shapes.left_out import marks_outside_steps

_AT_ONCE = re.compile(
    r"cavit|kavit|\bnests?\b|\bups?$|(?:pieces|parts|pcs|units|qty|quantity|teile|stuck) per "
    r"(?:cycle|shot|stroke|load|batch|charge|rack|fixture|run|zyklus|takt)|(?:load|oven|furnace) (?:size|qty|quantity)|"
    r"batch capacity|oven load|simultaneous|concurrent"
)
_BATCH_FLAG = re.compile(r"(?:is )?(?:per )?(?:batch|fixed)(?: time| process| op| operation| machine)?")
_FOR_A_LOT = re.compile(r"(?:fixed|batch|lot|constant) (?:run |process )?time|fixe zeit|chargenzeit")
_SECOND = re.compile(r"(?:machine|work ?cent(?:er|re)|resource|maschine|wc) ?[2-9]|(?:second|2nd|additional|other)\w* ")
_SETUP = re.compile(r"(?:set ?up|change ?over|rusten|reglage|preparacion|attrezzaggio)(?: time)?")
_NOT_A_STAND_IN = "cost|rate|set ?up|money|desc|routing|plan|part|item|bom|tool|operator|worker|cell"
_NAMES_A_PLAN = re.compile(
    r"(?i)\d{1,2}|[a-z]|(?:alt|v|r|plan|rev)\W?\d+|std|standard|main|primary|base|alt|alternat\w+"
)


def with_unread_columns(table: Table, where: str) -> Table:
    if table.columns.keys() >= {"machine", "time"} and "setup" not in table:
        table = _with_setup_rows(table)
    parts = evidence.filled_down(table.texts("part"))
    if "machine" in table:
        _report_revisions(table, parts)
        table = _with_stand_ins(_with_steps(table, parts), parts)
        table = marks_outside_steps(table, parts)
    if "time" in table:
        table = _with_time_basis(table, parts)
        if "machine" in table:
            _report_factors(table, parts)
            _report_losses(table)
    _report_other_times(table, parts, where)
    _report_other_demands(table, parts, where)
    return table


def _with_setup_rows(table: Table) -> Table:
    """A step may have one row for its set-up and one for its run."""
    parts, machines, time = evidence.filled_down(table.texts("part")), table.texts("machine"), table.columns["time"]
    for column in [*table.spare, *filter(None, [table.columns.get("operation")])]:
        labels = {text for text in column.sample if _SETUP.fullmatch(words_of(text))}
        setups: list[Value] = [""] * len(table)
        rows = set()
        for row in (row for row, text in enumerate(column.texts if labels else ()) if text in labels):
            near = (
                other for other in (row + 1, row - 1) if 0 <= other < len(table) and column.texts[other] not in labels
            )
            if (
                run := next((r for r in near if (parts[r], machines[r]) == (parts[row], machines[row])), None)
            ) is not None:
                setups[run] = time.values[row]
                rows.add(row)
        if rows:
            table.reading.note(table.name, f"a row that says {quoted(min(labels))} gives the set-up time of its step")
            return without_rows(table.with_columns(setup=replace(time, values=setups, place=0)), rows)
    return table


def _report_revisions(table: Table, parts: list[str]) -> None:
    column = table.columns.get("routing")
    if (
        column
        and re.match("rev", column.header.words)
        and column.rank != CHOSEN
        and evidence.varies_within(parts, column)
    ):
        answers = answer("The latest", where=[f"{column.key}=latest"]), choose("routing", column.key, "All, as plans")
        table.ask("routing", None, "a part has several revisions", "Which are in use?", *answers)


def _report_factors(table: Table, parts: list[str]) -> None:
    """Whole numbers that are 1 for most steps, or large where the time is, may divide or multiply it."""
    if table.reading.options.time_basis or table.columns.keys() & {"base_quantity", "basis", "load_size", "passes"}:
        return
    times = [next(iter(possible_values(value).values()), 0.0) for value in table.columns["time"].values[:5000]]
    for column in table.spare:
        is_known = is_header(column.label, table.reading.options) or re.search("time|zeit|set ?up", column.header.words)
        is_count = column.sample and all(map(str.isdecimal, column.sample)) and set(column.sample) - {"0", "1"}
        if not is_count or is_known or evidence.is_unrelated(column) or _AT_ONCE.search(column.header.words):
            continue
        pairs = [(int(text[:9] or 1) or 1, time) for text, time in zip(column.texts, times, strict=False)]
        is_mostly_one = 3 * sum(count == 1 for count, _ in pairs) >= len(pairs)
        is_large_together = max(pairs)[0] >= 10 * min(pairs)[0] and max(pairs)[1] >= 10 * min(pairs)[1] > 0
        differs = any(len(set(own)) > 1 for own in evidence.grouped(parts, (t or "1" for t in column.texts)).values())
        if differs and (is_mostly_one or is_large_together) and not evidence.numbers_steps(parts, column):
            answers = [
                choose("base_quantity", column.key, "The pieces that a time is for"),
                choose("passes", column.key, "How often the step is done"),
                ignore(column.key),
            ]
            cause = "holds a count for each step, which could change its time"
            table.reading.ask(f"{table.name}, column {column.title}", cause, "What is it?", answers)


def _report_losses(table: Table) -> None:
    """Scrap adds to the work on the steps before it. A few percent are noted, and more are asked about."""
    for column in table.spare if not table.columns.keys() & {"yield", "scrap"} else ():
        match = re.search(r"(yield|ausbeute|rendement)|scrap|ausschuss|rebut|scart[oi]|merma", column.header.words)
        if (
            match
            and column.sample
            and evidence.holds_amounts(column)
            and not re.search("qty|quantity|cost", column.header.words)
        ):
            trial = replace(table, reading=Reading(table.reading.options))
            shares = [share for share in percentages(trial, column, is_loss=not match[1]) if share]
            loss = max((1 - share if match[1] else share for share in shares), default=0)
            where, cause = f"{table.name}, column {column.title}", f"up to {loss:.0%} of the pieces are lost at a step"
            add = choose("yield" if match[1] else "scrap", column.key, "Yes")
            if loss > 0.1:
                table.reading.ask(where, cause, "Is the work on them to be added?", [add, ignore(column.key, "No")])
            elif loss > 0:
                table.reading.assume(where, f"{cause}, which is not allowed for", "Is their work to be added?", add)


def _with_steps(table: Table, parts: list[str]) -> Table:
    """A column that counts 10, 20, 30 in every part gives the order, whatever its header."""
    if "step" not in table and not is_chosen(table, "step"):
        columns = [*table.spare, *filter(None, [table.columns.get("preference")])]
        owners = list(map("\n".join, zip(parts, table.texts("plan"), strict=True)))
        for column in (column for column in columns if "" not in column.values and not evidence.is_descriptive(column)):
            # With no other column of times, 1, 2, 3 could be those.
            is_no_time = "time" in table or "10" in column.sample or column.header.words in ("order", "orden", "ordine")
            if is_no_time and evidence.numbers_steps(owners, column):
                return table.adopt(step=column)
    return table


def _with_stand_ins(table: Table, parts: list[str]) -> Table:
    """Find the columns that name another machine for a row's step, and those of its time."""
    machines = table.texts("machine")
    known = set(map(folded, set(machines))) - {""}
    if "plan" in table and not is_chosen(table, "plan") and _plan_names_machines(table, parts, known):
        table = table.without("plan")
    columns, times = [], []
    for column in (column for column in table.spare if column.sample):
        words, is_known = column.header.words, evidence.mostly(column, lambda text: folded(text) in known)
        if len(column.sample) < 4 and "preference" not in table and _says_choice(column):
            table = table.adopt(preference=column)
        elif re.search(f"{ALTERNATE}|{ELIGIBLE}", words) and not re.search(_NOT_A_STAND_IN, words):
            if column.header.unit or re.search("time|zeit|temp|dur|cycle", words):
                times.append(column)
            elif is_known or (evidence.holds_names(column) and not all(map(_NAMES_A_PLAN.fullmatch, column.sample))):
                columns.append(column)
            elif "preference" not in table:
                table = table.adopt(preference=column)
        elif _is_another_machine(column, table, machines) if is_known else _is_second_machine(column):
            _ask_about_machines(table, column)
    fields = {f"alternate {number}": column for number, column in enumerate(columns, 1)}
    numbers = [""] * ("alternate" in table and "alternate_time" not in table) + [name[9:] for name in fields]
    fields |= {f"alternate_time{number}": column for number, column in zip(numbers, times, strict=False)}
    return table.adopt(**fields)


def _plan_names_machines(table: Table, parts: list[str], known: set[str]) -> bool:
    """Under "Alternate" stands a plan's name, or a machine that can do the row's step."""
    column = table.columns["plan"]
    if not re.fullmatch(rf"(?:{ALTERNATE})\w*|option", column.header.words):
        return False
    if all(map(_NAMES_A_PLAN.fullmatch, column.sample)) or evidence.holds_flags(column):
        is_known = evidence.mostly(column, lambda text: folded(text) in known) and "" in column.values
        return is_known and "step" in table and len(set(zip(parts, table.texts("step"), strict=True))) == len(table)
    has_own_steps = "step" in table and len(set(zip(parts, table.texts("step"), strict=True))) == len(table)
    is_partly_blank = any(
        len(set(own)) > 1 for own in evidence.grouped(parts, (t or "-" for t in column.texts)).values()
    )
    is_known = evidence.mostly(column, lambda text: folded(text) in known) or evidence.holds_machines(column)
    return is_known or (has_own_steps and is_partly_blank and "" not in table.texts("part"))


def _says_choice(column: Column) -> bool:
    """Tell a column whose rows say "primary" or "alternate"."""
    return any(re.fullmatch(rf"(?:{ALTERNATE}|secondary)\w*", words_of(text)) for text in column.sample)


def _is_second_machine(column: Column) -> bool:
    return bool(_SECOND.match(column.header.words)) and evidence.holds_machines(column)


def _is_another_machine(column: Column, table: Table, machines: list[str]) -> bool:
    if _SECOND.match(column.header.words):
        return True
    is_explained = evidence.is_descriptive(column) or is_header(column.label, table.reading.options)
    return evidence.holds_names(column) and not is_explained and not _follows(column.texts, machines)


def _follows(texts: list[str], machines: list[str]) -> bool:
    """Tell a column that repeats the row's machine, or that of the row before or after."""
    padded = ["", *machines, ""]
    filled = [(index, folded(text)) for index, text in enumerate(texts[:5000]) if text]
    return any(
        5 * sum(text == folded(padded[i + by]) for i, text in filled) >= 4 * len(filled) > 4 * (by != 1)
        for by in range(3)
    )


def _ask_about_machines(table: Table, column: Column) -> None:
    answers = [choose("alternate", column.key, "Yes"), ignore(column.key, "No")]
    where = f"{table.name}, column {column.title}"
    table.reading.ask(where, "names machines too", "Can they do the row's step in place of its machine?", answers)


def _with_time_basis(table: Table, parts: list[str]) -> Table:
    """Find what says that a time is for a lot, or for several pieces at once."""
    for column in (column for column in table.spare if column.sample):
        words = column.header.words
        if evidence.holds_amounts(column) and (column.header.per_lot or _FOR_A_LOT.match(words)):
            if "lot_time" not in table and not re.search(
                "cost|money|set ?up|pieces|parts|pcs|units|qty|queue|move", words
            ):
                table = table.adopt(lot_time=column)
        elif _BATCH_FLAG.fullmatch(words) and evidence.holds_flags(column) and "fixed_time" not in table:
            table = table.adopt(fixed_time=column)
        elif "basis" not in table and (shown := _phrases_for_several(column)):
            if None not in map(time_basis, column.sample) and not evidence.is_descriptive(column):
                table = table.adopt(basis=column)
            else:
                answers = [answer("Yes", columns={"basis": column.key}, time_basis="piece"), ignore(column.key, "No")]
                where, cause = f"{table.name}, column {column.title}", f"says {listed(list(map(quoted, shown)), 2)}"
                table.reading.ask(where, cause, "Is that what the time is for?", answers)
    for column in table.spare:
        if _AT_ONCE.search(column.header.words) and set(column.sample) - {"0", "1"} and evidence.holds_numbers(column):
            table = _with_pieces_at_once(table, column)
    _report_batch_steps(table, parts)
    return table


def _phrases_for_several(column: Column) -> list[str]:
    """Return values such as "per batch". A bare "lot" or "100" says as much only beside an "each", or under "Basis"."""
    bases = {text: time_basis(text) for text in column.sample[:500]}
    has_pieces = any(basis == 1 and not text[0].isdigit() for text, basis in bases.items())
    is_about_times = bool(re.search(r"\bbas[ie]s?\b|\bper$|bezug|time|zeit", column.header.words))
    is_said = len(bases) < 10 and (has_pieces or is_about_times) and not evidence.holds_numbers(column)
    several = [text for text, basis in bases.items() if basis and basis != 1 and "%" not in text]
    return [text for text in several if is_said or re.search(r"[^\W\d]{2} +\w|^/", text)]


def _says_basis(table: Table) -> bool:
    header = table.columns["time"].header
    is_said = bool(table.columns.keys() & {"basis", "fixed_time", "base_quantity", "lot_time"})
    return is_said or header.per_lot or header.per_pieces != 1 or is_for_a_piece(table.columns["time"])


def is_for_a_piece(time: Column) -> bool:
    words = time.header.words
    return time_basis(words) == 1 or bool(
        re.search(r"\b(?:unit|piece) time|stuckzeit|unitai?r", words) or (time.header.unit or (0, 0))[1]
    )


def _with_pieces_at_once(table: Table, column: Column) -> Table:
    time = table.columns["time"]
    bases = table.columns["basis"].sample if "basis" in table else ()
    if time.header.per_lot or "fixed_time" in table or math.inf in map(time_basis, bases):
        return table.adopt(load_size=column)
    if _says_basis(table) or table.reading.options.time_basis:
        return table
    if re.search(r"cycle|zyklus|\bc ?(?:per )?t\b", time.header.words) and re.search(
        "cavit|kavit|cycle|zyklus|shot", column.header.words
    ):
        return table.adopt(base_quantity=column)
    answers = [choose("base_quantity", column.key, "That many pieces"), answer("One piece", time_basis="piece")]
    table.ask("time", None, f"{column.title} counts pieces that are worked at once", "What is a time for?", *answers)
    return table


def _report_batch_steps(table: Table, parts: list[str]) -> None:
    """A lot size that only some of a part's steps have is that of an oven or a bath. A total is for some quantity."""
    is_total = re.search("total|gesamt", table.columns["time"].header.words)
    quantities = [table.columns[field] for field in ("lot_size", "demand") if field in table]
    if is_total and quantities and not _says_basis(table) and not table.reading.options.time_basis:
        answers = [choose("base_quantity", column.key, f"All of {column.key}") for column in quantities]
        table.ask("time", None, "is a total", "What is it for?", *answers, answer("One piece", time_basis="piece"))
        return
    if "lot_size" not in table or "setup" in table or _says_basis(table) or table.reading.options.time_basis:
        return
    column = table.columns["lot_size"]
    sizes = evidence.grouped(parts, ("1" if text in ("", "0") else text for text in column.texts))
    if any(
        set(own[1:]) - {own[0], "1"} or (own[0] != "1" and "1" in own and "1" in column.sample)
        for own in sizes.values()
    ):
        answers = [choose("base_quantity", column.key, "That many pieces"), answer("One piece", time_basis="piece")]
        table.ask("time", None, f"{column.title} differs between a part's steps", "What is a time for?", *answers)


def _unknown_amounts(table: Table) -> list[Column]:
    return [
        column
        for column in table.spare
        if evidence.holds_amounts(column) and not evidence.is_unrelated(column) and set(column.sample) - {"0"}
    ]


def _report_other_times(table: Table, parts: list[str], where: str) -> None:
    """Where no header is surely the time, any number that belongs to an operation may be."""
    time = table.columns.get("time")
    if is_chosen(table, "time") or (time and time.rank != HINTED):
        return
    is_single = len(set(parts)) == len(parts) and "machine" in table
    found = [
        column
        for column in _unknown_amounts(table)
        if (evidence.varies_within(parts, column) and "machine" in table)
        or (is_single and time)
        or (not time and (column.header.unit or re.search("time|zeit|takt", column.header.words)))
    ]
    if found := [column for column in found if not (time and re.search("takt|total|set ?up", column.header.words))]:
        answers: list[Answer] = [choose("time", column.key) for column in ([time] if time else []) + found]
        answers += [] if time else [choose("time", "", "There is none")]
        cause = f"no header is surely the time for a piece, but {listed([c.title for c in found])} could be"
        table.reading.ask(where, cause, "Which is it?", answers)


def _report_other_demands(table: Table, parts: list[str], where: str) -> None:
    """Where the headers are in unknown words, a whole number for each part may well be its demand."""
    if "demand" in table or is_chosen(table, "demand") or table.reading.options.demand is not None:
        return
    found = [c for c in _unknown_amounts(table) if not evidence.varies_within(parts, c) and not c.header.unit]
    found = [column for column in found if len(column.sample) > 1 and not re.search("time|zeit", column.header.words)]
    if found:
        answers = [choose("demand", column.key) for column in found]
        cause = f"no header names the demand, but {listed([column.title for column in found])} could"
        is_foreign = not is_header(table.columns["part"].label, replace(table.reading.options, columns={}))
        if is_foreign or any(column.header.period for column in found):
            table.reading.ask(where, cause, "Which is it?", [*answers, choose("routings.demand", "", "There is none")])
        else:
            table.reading.assume(table.name, f"{cause}; left unread", "Is it the demand?", *answers)

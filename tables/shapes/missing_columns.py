"""Finds the part and the machine by their values where no header names them, or asks which they are."""

from collections.abc import Sequence
from itertools import groupby

from cellwright.model.findings import Code, InvalidInputError, listed
from cellwright.tables.doubts import Answer, answer, choose
from cellwright.tables.meaning import evidence
from cellwright.tables.meaning.columns import is_chosen, is_header
from cellwright.tables.meaning.names import Names
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.reading import question


def with_part(table: Table, where: str) -> Table:
    """A part's column is the one in which each value has one run of steps."""
    if "part" in table:
        return table
    choices = [column for column in id_columns(table) if not evidence.is_descriptive(column)]
    steps = table.texts("step")
    fitting = [column for column in choices if "step" in table and _has_runs(column, steps)]
    if fitting and "machine" in table and not is_chosen(table, "part"):
        # If another column groups these, they may be orders and that the part.
        keys = evidence.filled_down(fitting[0].texts)
        wider = [
            c for c in choices if c not in fitting and evidence.holds_names(c) and not evidence.varies_within(keys, c)
        ]
        if not wider and len({len(column.sample) for column in fitting}) == 1:
            return _assumed(table, "part", fitting[0], choices)
    ranked = dict.fromkeys([*fitting, *choices, *id_columns(table)])
    answers = [choose("part", column.key) for column in ranked]
    if len(table.spare) > 2 and "machine" not in table and not table.columns.keys() & {"step", "time"}:
        answers += [choose("machine", table.spare[0].key, "This is a chart with machines down the side")]
    raise missing(table, where, "part", answers)


def _has_runs(column: Column, steps: Sequence[str]) -> bool:
    keys = evidence.filled_down(column.texts)
    is_grouped = len(list(groupby(keys))) == len(set(keys))
    return is_grouped and 1 < len(set(keys)) < len(keys) == len(set(zip(keys, steps, strict=True)))


def with_machine(table: Table, where: str, machines: Names | None) -> Table:
    """A machine's column is the one that the list of machines knows, or the only one of names that parts share."""
    if "machine" in table:
        column = table.columns["machine"]
        if not is_chosen(table, "machine") and not (machines and evidence.mostly(column, machines.knows)):
            _report_people(table, column)
        return table
    choices = machine_candidates(table, machines)
    if len(choices) == 1 and not is_chosen(table, "machine") and not is_header(choices[0].label, table.reading.options):
        parts = evidence.filled_down(table.texts("part"))
        is_shared = any(len(set(own)) > 1 for own in evidence.grouped(choices[0].texts, parts).values())
        is_known = machines is not None and evidence.mostly(choices[0], machines.knows)
        if is_known or (is_shared and evidence.varies_within(parts, choices[0])):
            return _assumed(table, "machine", choices[0], id_columns(table))
    others = [column for column in id_columns(table) if not evidence.holds_people(column)]
    others = [c for c in others if len(c.sample) > 1 or len(table) < 3 or not evidence.is_descriptive(c)]
    others = [column for column in others if "status" not in column.header.words]
    answers = [choose("machine", column.key) for column in dict.fromkeys([*choices, *others])]
    if "step" not in table:
        routes = [column for column in others if evidence.mostly(column, lambda text: set(text) & set(">→-;,|"))]
        answers += [choose("route", column.key, f"{column.key} holds whole routes") for column in routes]
    entries = [c for c in table.spare if c.sample and (evidence.holds_amounts(c) or evidence.holds_flags(c))]
    if entries and not choices and "time" not in table:
        answers.append(answer("The headers are the machines", shape="chart"))
    raise missing(table, where, "machine", answers)


def _report_people(table: Table, column: Column) -> None:
    if "resource" in column.header.words and evidence.holds_people(column):
        others = [*machine_candidates(table, None), *filter(None, [table.columns.get("operation")])]
        answers = [choose("machine", other.key) for other in others]
        answers.append(choose("machine", column.key, "These are machines after all"))
        cause = f"holds what look like people, such as {listed(column.sample[:2])}"
        raise question(table.where("machine"), cause, "Which column has the machine?", *answers)


def machine_candidates(table: Table, machines: Names | None) -> list[Column]:
    if machines and (known := [c for c in id_columns(table) if evidence.mostly(c, machines.knows)]):
        return known
    return [
        column
        for column in id_columns(table)
        if evidence.holds_names(column)
        and not evidence.is_descriptive(column)
        and not evidence.holds_people(column)
        and 4 * column.values.count("") < len(table)
        and evidence.mostly(column, lambda text: text.count(" ") < 4)
    ]


def id_columns(table: Table) -> list[Column]:
    """Return the spare columns that could hold ids, those of names first."""
    columns = [column for column in table.spare if column.sample and not evidence.holds_dates(column)]
    whole = [column for column in columns if all(text.isdecimal() for text in column.sample) and not column.header.unit]
    # Ids such as X and Y look like flags, and 1.1 like an amount, but no table starts with those.
    first = [
        column for column in columns if column.place == 1 and not evidence.holds_names(column) and column not in whole
    ]
    return [column for column in columns if evidence.holds_names(column)] + first + whole


def _assumed(table: Table, field: str, column: Column, choices: list[Column]) -> Table:
    others = [choose(field, other.key) for other in choices if other is not column]
    cause = f"no header names the {field}; by its values it is {column.title}"
    table.reading.assume(table.name, cause, "Is it another column?", *others)
    return table.adopt(**{field: column})


def missing(table: Table, where: str, field: str, answers: list[Answer]) -> InvalidInputError:
    columns = sorted([*table.columns.values(), *table.spare], key=lambda column: column.place)
    cause = f"no column for the {field} among {listed([column.title for column in columns if column.label], 15)}"
    fix = (
        f"name another with --column {field}=HEADER"
        if answers
        else "add one, or give the table that has it with --table FILE"
    )
    return question(where, cause, "Which is it?", *answers, code=Code.MISSING_VALUE, fix=fix)

"""The tables of cells and of rules."""

import math
import re
from collections import defaultdict

from cellwright.model.findings import Code, quoted
from cellwright.tables.assembly.facts import report_repeats
from cellwright.tables.assembly.overrides import CELL_LIMITS, LOAD_LIMITS, set_similarity
from cellwright.tables.assembly.parts import known_parts
from cellwright.tables.meaning.durations import converted
from cellwright.tables.meaning.headers import parse_header
from cellwright.tables.meaning.names import Names
from cellwright.tables.meaning.numbers import Numbers, amounts, counts, truths
from cellwright.tables.meaning.table import Table
from cellwright.v1.problem_pb2 import Problem

_RULES = {
    "together": "(keep|mustbe)?together|samecell|zusammen",
    "apart": "(keep|mustbe)?apart|separated?|differentcells|nottogether|getrennt",
    "max_investment": "max(imum)?investment|(investment)?budget",
    "max_cost": "max(imum)?costs?|costbudget",
    "max_time": "max(imum)?time|timebudget",
    "max_transfers": "max(imum)?transfers|transfers?budget",
    "allow_transfers": "allowtransfers?|transfers(allowed)?",
    "similarity": "similarity(measure)?",
}
_NO_UNIT = "has a unit, but the problem's times have none; give the bare number"


def set_cells(problem: Problem, table: Table, unit: float | None) -> None:
    ids = table.required_ids("cell")
    report_repeats(table, "cell", ids, "cell", "list it once")
    limits = {name: counts(table, name) for name in CELL_LIMITS}
    limits |= {name: _loads(table, name, unit) for name in LOAD_LIMITS}
    del problem.cells[:]
    for index, (name, is_remainder) in enumerate(zip(ids, truths(table, "remainder"), strict=True)):
        cell = problem.cells.add(id=name, remainder=is_remainder or None)
        for limit, values in limits.items():
            if (value := values[index]) is not None and not math.isnan(value):
                setattr(cell, limit, int(value) if limit in CELL_LIMITS else value)


def _loads(table: Table, field: str, unit: float | None) -> Numbers:
    """A load that states no unit is in the problem's."""
    values, in_cells = amounts(table, field)
    if not any(values):
        return values
    header = table.columns[field].header
    units = [own or header.unit for own in in_cells]
    if header.has_unclear_unit or header.counts_pieces:
        table.fault(field, None, "must be working time in s, min or h; convert it", Code.AMBIGUOUS_INPUT)
    elif any(units) and unit is None:
        table.fault(field, None, _NO_UNIT, Code.AMBIGUOUS_INPUT)
    return [value and converted(value, own, unit) for value, own in zip(values, units, strict=True)]


def add_rules(problem: Problem, table: Table, unit: float | None) -> None:
    """Add each row's rule. `unit` is the problem's unit of time in seconds, if that is known."""
    rules = [_rule(table, index, text) for index, text in enumerate(table.ids("rule"))]
    report_repeats(table, "rule", [rule * (rule not in ("together", "apart")) for rule in rules], "rule", "keep one")
    _add_groups(problem, table, rules)
    for index, rule in enumerate(rules):
        if rule not in ("", "together", "apart"):
            field = _filled_field(table, index, ("value", "parts"))
            row = table.take([index])
            if rule == "similarity":
                _set_measure(problem, row, field)
            elif rule == "allow_transfers":
                if truths(row, field)[0]:
                    problem.allow_transfers = True
            else:
                _set_budget(problem, row.with_columns(**{rule: row.columns[field]}), rule, unit)


def _rule(table: Table, index: int, text: str) -> str:
    keys = parse_header(text).measures
    rule = next((rule for rule, pattern in _RULES.items() if any(re.fullmatch(pattern, key) for key in keys)), "")
    if not rule:
        table.fault("rule", index, f"{quoted(text)} is not one of the rules {', '.join(_RULES)}")
    return rule


def _filled_field(table: Table, index: int, fields: tuple[str, str]) -> str:
    present = [field for field in fields if field in table]
    return next((field for field in present if table.columns[field].values[index] != ""), present[0])


def _add_groups(problem: Problem, table: Table, rules: list[str]) -> None:
    """A row is a group, unless rows share a label in the group column."""
    names = Names("part", (part.id for part in problem.parts))
    labels = table.ids("group")
    listed = table.with_columns(
        **{f"part {c.place}": c for c in table.spare if re.fullmatch(r"(?i)(part ?\w)?", c.label)}
    )
    texts = {field: listed.ids(field) for field in listed.columns if field.startswith(("part", "value"))}
    groups: dict[tuple[str, str | int], dict[str, int]] = defaultdict(dict)
    for index, rule in enumerate(rules):
        if rule in ("together", "apart"):
            members = groups[rule, labels[index] or index]
            for field, column in texts.items():
                members |= dict.fromkeys(known_parts(listed, field, index, column[index], names), index)
    for (rule, label), members in groups.items():
        if len(members) < 2:
            row = label if isinstance(label, int) else labels.index(label)
            table.fault("rule", row, "needs two or more parts, separated by commas or semicolons", Code.MISSING_VALUE)
        getattr(problem.rules, rule).add(parts=list(members))


def _set_measure(problem: Problem, row: Table, field: str) -> None:
    if text := row.texts(field)[0]:
        try:
            set_similarity(problem, text)
        except TypeError as error:
            row.fault(field, 0, f"must be {error}, not {quoted(text)}", Code.INVALID_OPTION)


def _set_budget(problem: Problem, row: Table, rule: str, unit: float | None) -> None:
    header = parse_header(row.texts("rule")[0])
    [value], [written_in] = amounts(row.with_only({rule: row.columns[rule]}), rule)
    written_in = written_in or (header.unit if rule == "max_time" else None)
    if value is None:
        return
    if written_in and unit is None:
        row.fault(rule, 0, _NO_UNIT, Code.AMBIGUOUS_INPUT)
    setattr(problem.rules, rule, converted(value * header.scale, written_in, unit))

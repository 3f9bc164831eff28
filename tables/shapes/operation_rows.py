"""The shape with one row for each operation."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import TypeAlias

from cellwright.model.findings import Code, counted, quoted
from cellwright.tables.doubts import Answer, answer, choose, ignore
from cellwright.tables.meaning import evidence
from cellwright.tables.meaning.columns import is_chosen
from cellwright.tables.meaning.numbers import numbers, possible_values
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.vocabulary import ALTERNATE
from cellwright.tables.shapes.alternatives import Ties
from cellwright.tables.shapes.left_out import helper_rows, marked_outside, subtotal_rows
from cellwright.tables.shapes.missing_columns import id_columns
from cellwright.tables.shapes.routings import BASE_PLAN, Routings, filled_parts, plan_ids

# Under these headers an ERP leaves the primary method blank.
_BLANK_IS_PRIMARY = re.compile("version|alt|variant|rev")

# The rows of each part and plan, and what each row sorts by.
_Routes: TypeAlias = dict[tuple[str, str], list[int]]
_Steps: TypeAlias = list[tuple[float, str]]


def read_operation_rows(table: Table) -> Routings:
    parts = filled_parts(table)
    labels = _plan_labels(table, parts)
    rows = _operation_rows(table, parts)
    table = _with_base_quantities(table)
    operations = table.keep(rows) if len(rows) < len(table) else table
    steps = _steps(operations)
    owners = [parts[row] for row in rows]
    plans = plan_ids([labels[row] for row in rows], owners)
    routes: _Routes = defaultdict(list)
    for index, key in enumerate(zip(owners, plans, strict=True)):
        routes[key].append(index)
    names = _operation_names(operations, owners)
    if _plans_are_choices(operations, routes, steps, names):
        return read_operation_rows(table.adopt(preference=table.columns["plan"]))
    _report_lost_plans(operations, routes, steps)
    _report_other_parts(operations, owners, steps)
    splits = _splitting_answers(operations, routes)
    restarting = _report_restarts(operations, routes, steps, splits)
    order, numbers = _in_route_order(operations, routes, steps, names, Ties(operations, names, splits), restarting)
    parts_in_order, plans_in_order = [owners[i] for i in order], [plans[i] for i in order]
    return Routings(table, parts, operations.take(order), parts_in_order, plans_in_order, numbers)


def _in_route_order(
    table: Table, routes: _Routes, steps: _Steps, names: list[str], ties: Ties, skipped: set[str]
) -> tuple[list[int], list[int]]:
    """Return the rows in order, and for each the number of its step, which alternatives share."""
    is_numbered, has_ranks = "step" in table, "preference" in table
    if is_numbered:
        # 10A and 10B are one step only if they are one operation.
        keys = [
            (number, name if letter else "", letter * (not name))
            for (number, letter), name in zip(steps, names, strict=True)
        ]
        plain = {(number, name) for (number, letter), name in zip(steps, names, strict=True) if letter and name}
        keys = [(key[0], name, "") if (key[0], name) in plain else key for key, name in zip(keys, names, strict=True)]
    else:
        keys = [(0.0 if name else index, name, "") for index, name in enumerate(names)]
    order: list[int] = []
    numbers: list[int] = []
    for (part, _), route in routes.items():
        start = len(order)
        for _, group in groupby(sorted(route, key=steps.__getitem__), keys.__getitem__):
            rows = list(group)
            are_tied = is_numbered and steps[rows[0]] == steps[rows[-1]]
            if len(rows) > 1 and part not in skipped and ties.are_alternatives(rows, part, are_tied):
                numbers += [len(order)] * len(rows)
                rows.sort(key=ties.rank)
            elif has_ranks and len(order) > start and len(rows) == 1 and ties.stands_in(rows[0]):
                numbers.append(numbers[-1])
            else:
                numbers += range(len(order), len(order) + len(rows))
            order += rows
    ties.note()
    return order, numbers


def _operation_names(table: Table, parts: list[str]) -> list[str]:
    """A description that is the same in all of a part's rows describes the part."""
    column = table.columns.get("operation")
    is_named = column is not None and (column.rank <= 0 or evidence.varies_within(parts, column))
    return table.texts("operation") if is_named else [""] * len(table)


def _plan_labels(table: Table, parts: list[str]) -> list[tuple[str, str]]:
    continues = [not part for part in table.texts("part")]
    routings = _filled_down(table, "routing", parts, continues)
    owners = [f"{part}\n{routing}" for part, routing in zip(parts, routings, strict=True)]
    return list(zip(routings, _filled_down(table, "plan", owners, continues), strict=True))


def _filled_down(table: Table, field: str, owners: list[str], continues: list[bool]) -> list[str]:
    """A blank means "as above" where the part is blank too, or where the table writes each value once."""
    labels = table.ids(field)
    if field not in table or all(labels):
        return labels
    written = [key for key in zip(owners, labels, strict=True) if key[1]]
    firsts = dict(zip(reversed(owners), reversed(labels), strict=True))
    written_once = len(set(written)) == len(written) and all(firsts[owner] for owner, _ in written)
    for index in range(1, len(labels)):
        if not labels[index] and owners[index] == owners[index - 1] and (written_once or continues[index]):
            labels[index] = labels[index - 1]
    return labels


def _with_base_quantities(table: Table) -> Table:
    """A base quantity that belongs to the whole routing is written only beside the part."""
    if "base_quantity" not in table:
        return table
    values = list(table.columns["base_quantity"].values)
    for index, part in enumerate(table.texts("part")):
        if index and not part and values[index] == "":
            values[index] = values[index - 1]
    return table.with_columns(base_quantity=replace(table.columns["base_quantity"], values=values))


def _operation_rows(table: Table, parts: list[str]) -> list[int]:
    """Return the rows that are operations. Others head a part's rows, or lack a machine by mistake."""
    machines = table.texts("machine")
    left_out = subtotal_rows(table, parts) | helper_rows(table, parts)
    if all(machines):
        return [index for index in range(len(table)) if index not in left_out]
    details = [table.texts(field) for field in ("step", "time", "setup", "cost") if field in table]
    written, outside = [*table.texts("part"), "end"], marked_outside(table)
    rows = [index for index, machine in enumerate(machines) if (machine or outside[index]) and index not in left_out]
    routed = {parts[index] for index in rows}
    skipped = 0
    for index in sorted(set(range(len(table))) - set(rows) - left_out):
        is_heading = not any(column[index] for column in details) if details else not all(written[index : index + 2])
        if is_heading and (parts[index] in routed or not parts[index]):
            continue
        if table.reading.options.skip_blank_machines:
            skipped += 1
        else:
            cause = f"part {quoted(parts[index])} has no operations" if is_heading else "the machine is blank"
            skip = answer("Yes", skip_blank_machines=True)
            table.ask(
                "machine",
                index,
                cause,
                "Are such rows to be left out?",
                skip,
                code=Code.MISSING_VALUE,
                fix="fill it in",
            )
    if skipped:
        table.reading.note(table.name, f"left out {counted(skipped, 'row')} with no machine")
    return rows


def _steps(table: Table) -> _Steps:
    """Return what each row sorts by: 10, Op 10 and 10A all sort as 10."""
    if "step" not in table:
        table.reading.note(table.name, "there is no step column, so operations keep the order of their rows")
        return [(0.0, "")] * len(table)
    cells = set(table.columns["step"].values)
    if all(map(possible_values, cells)) and not any(str(cell).startswith("-") for cell in cells):
        return [(value or 0.0, "") for value in numbers(table, "step")]
    steps = []
    for index, text in enumerate(table.texts("step")):
        match = re.fullmatch(r"(?:[^\W\d]+[ .-]*)?(-?\d+(?:[.,]\d+)?)\W?(\w{0,3})", text)
        if match is None:
            cause = f"{quoted(text)} is not a step number" if text else "the step is blank"
            in_order = choose("step", "", "Yes")
            table.ask(
                "step",
                index,
                cause,
                "Are the rows in route order?",
                in_order,
                code=Code.UNREADABLE_INPUT,
                fix="correct it",
            )
        steps.append((float(match[1].replace(",", ".")), match[2].casefold()) if match else (0.0, ""))
    return steps


def _plans_are_choices(table: Table, routes: _Routes, steps: _Steps, names: list[str]) -> bool:
    """Tell whether the plan column only numbers a step's machines, so that its plans lack the rest of the route."""
    if "plan" not in table or is_chosen(table, "plan"):
        return False
    column = table.columns["plan"]
    is_bare = bool(re.fullmatch(rf"(?:{ALTERNATE}|option)\w*(?: (?:no|nr|num|number|id))?", column.header.words))
    is_flag = evidence.holds_flags(column) and not any(text.isdecimal() for text in column.sample)
    for part, rows, main in _shorter_plans(routes):
        own, usual = sorted(steps[row] for row in rows), sorted(steps[row] for row in main)
        marks: Sequence[object] = steps if "step" in table else names
        twins = {marks[row]: row for row in main if marks[row] != ""}
        pairs = [(row, twins[marks[row]]) for row in rows if marks[row] in twins]
        starts_late = usual[0] < own[0] and (is_flag or own[0] <= usual[-1])
        machines = table.columns["machine"].texts
        if any(machines[row] == machines[twin] for row, twin in pairs) or not (starts_late or len(pairs) == len(rows)):
            continue
        is_same_work = bool(pairs) and all(names[row] == names[twin] != "" for row, twin in pairs)
        has_gaps = own != usual[: len(own)]
        if is_bare and (is_same_work or is_flag or (has_gaps and len(pairs) == len(rows))):
            return True
        if is_bare or is_same_work or has_gaps:
            cause = f"this plan of part {quoted(part)} has only {len(rows)} of the {len(main)} steps of another"
            choices = choose("preference", column.key, "No, it replaces the machines of those steps")
            answers = [choices] * (len(pairs) == len(rows)) + [choose("plan", column.key, "Yes")]
            table.ask("plan", rows[0], cause, "Is it a whole route?", *answers, fix="write out its other steps")
            break
    return False


def _shorter_plans(routes: _Routes) -> Iterator[tuple[str, list[int], list[int]]]:
    """Yield a part, the rows of one of its plans, and those of its longest."""
    by_part = defaultdict(list)
    for (part, _), rows in routes.items():
        by_part[part].append(rows)
    for part, plans in by_part.items():
        main = max(plans, key=len)
        yield from ((part, rows, main) for rows in plans if len(rows) < len(main))


def _report_other_parts(table: Table, parts: list[str], steps: _Steps) -> None:
    """If many parts lack their first steps, and the values of another column have them, that column is the part."""
    if "step" not in table or is_chosen(table, "part"):
        return

    def late_share(keys: list[str]) -> float:
        firsts: dict[str, float] = {}
        for key, (number, _) in zip(keys, steps, strict=True):
            firsts[key] = min(number, firsts.get(key, number))
        lowest = min(firsts.values(), default=0)
        return sum(first > lowest for first in firsts.values()) / max(1, len(firsts))

    if late_share(parts) >= 0.3:
        for column in [*filter(None, [table.columns.get("routing")]), *id_columns(table)]:
            keys = evidence.filled_down(column.texts)
            is_unique = len(set(zip(keys, steps, strict=True))) == len(keys)
            if is_unique and 1 < len(set(keys)) < len(set(parts)) and not late_share(keys):
                cause = f"the steps make whole routes for each {column.title}, but not for each of these"
                answers = choose("part", column.key), choose("part", table.columns["part"].key)
                table.ask("part", None, cause, "Which column has the part that is made?", *answers)
                return


def _splitting_answers(table: Table, routes: _Routes) -> list[Answer]:
    """Offer the columns that part a route's rows into several which visit the same machines or steps."""
    marks = table.texts("step" if "step" in table else "machine")
    repeating = [rows for rows in routes.values() if len({marks[row] for row in rows}) <= 0.7 * len(rows)][:200]
    answers = []
    for column in id_columns(table) if repeating else ():
        groups = [
            list(
                evidence.grouped(
                    evidence.filled_down([column.texts[r] for r in rows]), (marks[r] for r in rows)
                ).values()
            )
            for rows in repeating
        ]
        splitting = [own for own in groups if len(own) > 1 and all(len(set(g)) == len(g) for g in own)]
        has_routes = any(len(group) > 1 for own in splitting for group in own)
        if 2 * len(splitting) > len(groups) and has_routes and not evidence.holds_people(column):
            answers += _answers_for(column, table)
            if (
                "step" not in table
                and not is_chosen(table, "plan")
                and all(min(map(len, own)) > 1 for own in splitting)
            ):
                cause = f"a part's machines repeat for each {column.title}"
                table.ask("machine", None, cause, "What is that column?", *answers, ignore(column.key))
                break
    return answers


def _answers_for(column: Column, table: Table) -> list[Answer]:
    answers = [choose("plan", column.key, f"{column.key} names alternative plans")]
    if len(column.sample) <= 3 and not re.search("[=<>!]", column.key):
        answers += [answer(f"Only {value} counts", where=[f"{column.key}={value}"]) for value in column.sample]
    if len(column.sample) > 2 or "demand" in table:
        answers.insert(1, answer(f"{column.key} names work orders", columns={"order": column.key}, shape="log"))
    return answers


def _report_lost_plans(table: Table, routes: _Routes, steps: _Steps) -> None:
    """A blank among named plans is a plan of its own only if its steps repeat theirs. Else it fell out of one."""
    if "plan" not in table or _BLANK_IS_PRIMARY.search(table.columns["plan"].header.words):
        return
    named = defaultdict(list)
    for (part, plan), rows in routes.items():
        if plan != BASE_PLAN:
            named[part].append({steps[row] for row in rows})
    written = table.texts("plan")
    for (part, plan), rows in routes.items():
        if plan == BASE_PLAN and not written[rows[0]]:
            own = {steps[row] for row in rows}
            if "step" not in table or not all(own & other for other in named[part]):
                message = f"the plan is blank, but other rows of part {quoted(part)} name theirs; fill it in"
                table.fault("plan", rows[0], message, Code.AMBIGUOUS_INPUT)


def _report_restarts(table: Table, routes: _Routes, steps: _Steps, splits: list[Answer]) -> set[str]:
    """Two routings of one part, with no column to tell them apart, must not be shuffled into one. Return such parts."""
    options = table.reading.options
    if "step" not in table or len(set(table.texts("preference"))) > 1 or options.tied_steps:
        return set()
    parts = set()
    for (part, _), rows in routes.items():
        own = [steps[row] for row in rows]
        starts = [place for place, (before, step) in enumerate(pairwise(own), 1) if step <= before]
        runs = [own[start:end] for start, end in pairwise([0, *starts, len(own)])]
        if starts and all(len(run) > 1 and run[0] == own[0] for run in runs):
            parts.add(part)
            if options.columns.get("plan") != "":
                answers = [
                    *splits,
                    answer("Rows with one number are alternative machines", tied_steps="alternatives"),
                    choose("step", "", "It is one route, in the order of the rows"),
                ]
                cause = f"the steps of part {quoted(part)} start again here"
                table.ask("step", rows[starts[0]], cause, "Why?", *answers, fix="add a column for the plan")
    return parts

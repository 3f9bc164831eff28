"""The shape with one row for each operation."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from cellwright.model.findings import Code, counted, quoted
from cellwright.tables.meaning.numbers import numbers, possible_values
from cellwright.tables.meaning.table import Table
from cellwright.tables.shapes.routings import BASE_PLAN, Routings, filled_parts, plan_ids

# Under these headers an ERP leaves the primary method blank.
_BLANK_IS_PRIMARY = re.compile("version|alt|variant|rev")


def read_operation_rows(table: Table) -> Routings:
    parts = filled_parts(table)
    labels = _plan_labels(table, parts)
    rows = _operation_rows(table, parts)
    table = _with_base_quantities(table)
    operations = table.take(rows) if len(rows) < len(table) else table
    steps = _steps(operations)
    owners = [parts[row] for row in rows]
    plans = plan_ids([labels[row] for row in rows], owners)
    routes: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, key in enumerate(zip(owners, plans, strict=True)):
        routes[key].append(index)
    _report_lost_plans(operations, routes, steps)
    _report_restarts(operations, routes, steps)
    _note_ties(operations, routes, steps)
    order = [index for route in routes.values() for index in sorted(route, key=steps.__getitem__)]
    return Routings(table, parts, operations.take(order), [owners[i] for i in order], [plans[i] for i in order])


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
    if all(machines):
        return list(range(len(table)))
    details = [table.texts(field) for field in ("step", "time", "setup", "cost") if field in table]
    written = [*table.texts("part"), "end"]
    rows = [index for index, machine in enumerate(machines) if machine]
    routed = {parts[index] for index in rows}
    skipped = 0
    for index in (index for index, machine in enumerate(machines) if not machine):
        is_heading = not any(column[index] for column in details) if details else not all(written[index : index + 2])
        if is_heading and (parts[index] in routed or not parts[index]):
            continue
        if table.reading.options.skip_blank_machines:
            skipped += 1
        else:
            cause = f"part {quoted(parts[index])} has no operations" if is_heading else "the machine is blank"
            table.fault("machine", index, f"{cause}; --skip-blank-machines leaves such rows out", Code.MISSING_VALUE)
    if skipped:
        table.reading.note(table.name, f"left out {counted(skipped, 'row')} with no machine")
    return rows


def _steps(table: Table) -> list[tuple[float, str]]:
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
            table.fault("step", index, f"{cause}; --column step= keeps the order of the rows instead")
        steps.append((float(match[1].replace(",", ".")), match[2].casefold()) if match else (0.0, ""))
    return steps


def _report_lost_plans(table: Table, routes: dict[tuple[str, str], list[int]], steps: list[tuple[float, str]]) -> None:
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


def _report_restarts(table: Table, routes: dict[tuple[str, str], list[int]], steps: list[tuple[float, str]]) -> None:
    """Two routings of one part, with no column to tell them apart, must not be shuffled into one."""
    if "step" not in table or table.reading.options.columns.get("plan") == "":
        return
    for (part, _), rows in routes.items():
        own = [steps[row] for row in rows]
        starts = [place for place, (before, step) in enumerate(pairwise(own), 1) if step <= before]
        runs = [own[start:end] for start, end in pairwise([0, *starts, len(own)])]
        if starts and all(len(run) > 1 and run[0] == own[0] for run in runs):
            message = (
                f"the steps of part {quoted(part)} start again here; if this is another plan, name its column with "
                "--column plan=HEADER, and if it is all one route, say so with --column plan="
            )
            table.fault("step", rows[starts[0]], message, Code.AMBIGUOUS_INPUT)


def _note_ties(table: Table, routes: dict[tuple[str, str], list[int]], steps: list[tuple[float, str]]) -> None:
    tied = [part for (part, _), rows in routes.items() if len({steps[row] for row in rows}) < len(rows)]
    if tied and "step" in table:
        table.reading.note(
            table.name,
            f"a step number repeats in {counted(len(tied), 'plan')}, first for part {quoted(tied[0])}; "
            "each row counts as an operation, in the order of the rows",
        )

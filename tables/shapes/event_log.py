"""Reads a history of what was done: an event log, or the reports on work orders."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import replace
from statistics import median

from cellwright.model.findings import Code, counted, listed, quoted
from cellwright.tables.doubts import Answer, answer, choose
from cellwright.tables.formats.grid import Value
from cellwright.tables.meaning import evidence
from cellwright.tables.meaning.columns import assign, describe, is_chosen
from cellwright.tables.meaning.durations import option_seconds, read_durations, tidy
from cellwright.tables.meaning.headers import words_of
from cellwright.tables.meaning.names import Names, unified
from cellwright.tables.meaning.numbers import Numbers, numbers, truth
from cellwright.tables.meaning.table import Column, Table
from cellwright.tables.meaning.timestamps import DAY, read_moments
from cellwright.tables.meaning.units import MINUTE, SECOND, UNIT_NAMES
from cellwright.tables.meaning.vocabulary import HINTED, NOT_ACTUAL, SURE, VAGUE
from cellwright.tables.reading import Reading, question, refusal
from cellwright.tables.shapes.missing_columns import id_columns, machine_candidates, missing
from cellwright.tables.shapes.observed_routes import Observed, Reports, observe
from cellwright.tables.shapes.routings import Routings
from cellwright.tables.shapes.unread_columns import is_for_a_piece

_MOMENTS = ("start", "end", "start_date", "end_date", "date")
_REWORK = re.compile(r"\bre ?work|nacharbeit|retouche|retrabaj|rilavor|retrabalh|herbewerk|poprawk|返工|手直し")
_NOT_PRODUCTION = re.compile(
    r"(?:down ?time|down|break ?down|idle|maintenance|storung|stillstand|wartung|panne|break|pause)"
)
_NOT_DONE = re.compile(r"planned|scheduled|not started|geplant")
_STARTS, _ENDS = re.compile("(?i)start|begin|resume"), re.compile("(?i)compl|end|stop|finish|done|susp|pause|abort")
_WHOLE_REPORT = re.compile(
    r"actual|\breal|booked|reported|spent|worked|elapsed|total|^ist|effettiv|passe|\breel|^hours$|^stunden$"
)
_STANDARD = re.compile(r"cycle|standard|\bstd time|\bc per t\b|vgw")


def is_log(body: Table) -> bool:
    """Tell history from routings, which may name an order or a date too."""
    if "order" in {key.rpartition(".")[2] for key, header in body.reading.options.columns.items() if header}:
        return True
    body = body.keep(range(min(len(body), 20_000)))
    table = _with_moments(assign(replace(body, kind="log")))
    fields = table.columns
    is_counted = "quantity" in fields and fields["quantity"].rank in (*SURE, HINTED)
    clocked = [name for name in _MOMENTS if name in fields and any(":" in text for text in fields[name].sample)]
    is_timed = len(clocked) > 1 or ("lifecycle" in fields and bool(clocked))
    is_dated = bool(clocked) or any(name in fields and evidence.holds_dates(fields[name]) for name in _MOMENTS)
    if "order" not in fields or "plan" in assign(body):
        return is_timed or (is_counted and "machine" in fields and ("time" in fields or is_dated))
    is_timed |= is_dated and fields["order"].header.words.startswith("case")
    is_timed |= any(evidence.varies_within(fields["order"].texts, fields[name]) for name in clocked)
    if "part" not in fields:
        return is_timed or is_counted
    orders, parts = (evidence.filled_down(fields[name].texts) for name in ("order", "part"))
    pairs = Counter(zip(orders, parts, strict=True))
    # Under "Order" there may be the order of a part's steps, or of the table's rows.
    is_sequence = len(pairs) > 1.25 * len(set(orders)) or max(pairs.values()) == 1
    if is_timed or is_counted or (fields["order"].rank not in SURE and is_sequence):
        return is_timed or is_counted
    is_total = "time" in fields and bool(re.search(f"{_WHOLE_REPORT.pattern}|^dur|^dauer", fields["time"].header.words))
    return len(pairs) > len(set(parts)) or (is_total and bool(fields.keys() & {"quantity", "order_quantity"}))


def read_log(table: Table, where: str, machines: Names | None) -> Routings:
    table = _with_part(_with_machine(_with_moments(table), where, machines), where)
    table = _with_quantity(_with_order(table, where), where)
    _report_other_times(table, where)
    describe(table, "a log of what was done")
    reports, unit = _reports(table)
    table.reading.raise_faults()
    observed = observe(reports, table.reading.options.max_plans)
    if not observed.plans:
        raise refusal(table.name, "has no report with an order, a part and a machine", Code.MISSING_VALUE)
    _note(table, observed)
    return _routings(table, reports, observed, unit)


def _with_moments(table: Table) -> Table:
    """Under unknown headers, two columns of dates with their times of day are the start and the end."""
    found = [
        column
        for column in table.spare
        if evidence.holds_dates(column)
        and evidence.mostly(column, lambda text: ":" in text)
        and not re.search(NOT_ACTUAL, column.header.words)
    ]
    lacking = [field for field in ("start", "end") if field not in table and not is_chosen(table, field)]
    if len(found) != len(lacking) or table.columns.keys() & {"start_date", "end_date", "lifecycle"}:
        return table
    table = table.adopt(**dict(zip(lacking, found, strict=True)))
    if len(found) == 2:
        sample = replace(table.take(range(min(len(table), 200))), reading=Reading(table.reading.options))
        starts, ends = read_moments(sample, lacking).values()
        if 2 * sum((end or 0) < (start or 0) for start, end in zip(starts, ends, strict=True)) > len(sample):
            return table.adopt(start=found[1], end=found[0])
    return table


def _report_other_times(table: Table, where: str) -> None:
    fields = table.columns.keys()
    if "time" in fields or len(fields & set(_MOMENTS)) > 1 or "lifecycle" in fields or is_chosen(table, "time"):
        return
    if found := [c for c in table.spare if evidence.holds_amounts(c) and not evidence.is_unrelated(c)]:
        answers = [*(choose("time", column.key) for column in found), choose("time", "", "There is none")]
        raise missing(table, where, "time", answers)


def _with_machine(table: Table, where: str, machines: Names | None) -> Table:
    """A log's resource is often the worker. The activity then says more of the machine than it does."""
    column, activity = table.columns.get("machine"), table.columns.get("operation")
    if column and (column.rank != VAGUE or (machines and evidence.mostly(column, machines.knows))):
        return table
    if column:
        named = assign(replace(table, columns={})).columns.get("machine")
        if named and named.rank == HINTED and not evidence.holds_people(named):
            return table.without("machine").adopt(machine=named)
    others = machine_candidates(table, machines)
    if column and not evidence.holds_people(column):
        has_rival = any(map(evidence.holds_machines, others))
        if evidence.holds_machines(column) or not (has_rival or (activity and _does_anything(column, activity))):
            return table
    table = table.without("machine")
    if len(likely := list(filter(evidence.holds_machines, others))) == 1 and likely[0].header.words != "sheet":
        return table.adopt(machine=likely[0])
    answers = [choose("machine", other.key) for other in [*filter(None, [activity]), *others]]
    if column is None and activity and not others:
        table.reading.note(
            table.name, f"no column names machines, so each {activity.title} is taken for a type of machine"
        )
        return table.adopt(machine=activity)
    if column is None:
        raise missing(table, where, "machine", answers)
    answers.append(choose("machine", column.key, "These are machines after all"))
    cause = f"{column.title} may hold the workers, such as {listed(list(map(quoted, column.sample[:2])))}"
    raise question(where, cause, "Which column has the machine?", *answers)


def _does_anything(resource: Column, activity: Column) -> bool:
    """A machine does a few kinds of work. People do many, and many people do each."""
    pairs = set(zip(resource.texts[:50_000], activity.texts[:50_000], strict=True))
    resources, activities = ({pair[side] for pair in pairs} for side in (0, 1))
    return len(pairs) >= 1.5 * max(len(resources), len(activities))


def _with_part(table: Table, where: str) -> Table:
    if "part" in table:
        return table
    order = table.columns.get("order")
    choices = [c for c in id_columns(table) if not (order and evidence.varies_within(order.texts, c))]
    choices = [column for column in choices if len(column.sample) > 1] if order else choices
    answers = [choose("part", column.key) for column in sorted(choices, key=evidence.is_descriptive)]
    if order:
        answers.append(answer("Each order is a part of its own", columns={"part": order.key, "order": order.key}))
    raise missing(table, where, "part", answers)


def _with_order(table: Table, where: str) -> Table:
    if "order" in table or is_chosen(table, "order"):
        return table
    parts = table.texts("part")
    choices = [
        column
        for column in id_columns(table)
        if len(set(parts)) <= len(set(column.texts)) < len(table)
        and not evidence.varies_within(column.texts, table.columns["part"])
        and evidence.varies_within(parts, column)
        and not evidence.holds_people(column)
    ]
    if "step" in table and not choices:
        return table
    answers = [choose("order", column.key) for column in choices]
    answers.append(choose("order", "", "There is none, and every piece of a part takes one route"))
    raise missing(table, where, "order", answers)


def _with_quantity(table: Table, where: str) -> Table:
    """A bare quantity that every report of an order repeats is the order's."""
    column = table.columns.get("quantity")
    if column and column.rank == 1 and "order" in table and "order_quantity" not in table:
        return table if evidence.varies_within(table.texts("order"), column) else table.adopt(order_quantity=column)
    if column is None and "order_quantity" not in table and not is_chosen(table, "quantity"):
        whole = [
            c for c in table.spare if c.sample and all(map(str.isdecimal, c.sample)) and not evidence.holds_flags(c)
        ]
        if choices := [c for c in whole if not evidence.is_unrelated(c) or re.search("qty|quantity", c.header.words)]:
            answers = [choose("quantity", c.key) for c in choices if evidence.varies_within(table.texts("order"), c)]
            answers += [
                choose("order_quantity", c.key) for c in choices if not evidence.varies_within(table.texts("order"), c)
            ]
            raise missing(table, where, "quantity", [*answers, choose("quantity", "", "Each order is for one piece")])
        table.reading.note(table.name, "no quantities are given, so each order counts as one piece")
    return table


def _reports(table: Table) -> tuple[Reports, float | None]:
    """Return the reports that count, and the seconds in the unit of their times."""
    parts, orders = table.ids("part"), table.ids("order" if "order" in table else "part")
    if "" in parts:
        # The part may be written once for its order, and the order once for its rows.
        is_filled_down = "" in orders and len(set(orders)) - 1 == len(orders) - orders.count("")
        orders = evidence.filled_down(orders) if is_filled_down else orders
        known = {order: part for order, part in zip(orders, parts, strict=True) if part and order}
        parts = [part or known.get(order, "") for order, part in zip(orders, parts, strict=True)]
    starts, ends = _starts_and_ends(table)
    good, scrap, sizes = (numbers(table, field) for field in ("quantity", "scrap", "order_quantity"))
    machines = unified(table.ids("machine"), table.name, table.reading)
    activities = table.texts("step" if "step" in table else "operation")
    left_out = _left_out_rows(table, [orders, parts, machines])
    if "lifecycle" in table and not {"start", "end"} <= table.columns.keys():
        left_out |= _pair_events(table, list(zip(orders, activities, machines, strict=True)), starts, ends)
    times, unit = _times(table, starts, ends)
    order = {text: float(re.sub(r"[^\d.]|\.(?!\d+$)", "", text) or 0) for text in set(table.texts("step"))}
    reports = Reports(
        left_out=left_out,
        orders=orders,
        parts=parts,
        machines=machines,
        activities=activities,
        step_numbers=order if "step" in table else None,
        starts=starts,
        ends=ends,
        times=times,
        good=good if "quantity" in table else None,
        scrap=scrap,
        sizes=sizes,
        has_orders="order" in table,
    )
    return (_with_piece_times(table, reports, unit) if "time" in table else reports), unit


def _left_out_rows(table: Table, ids: list[list[str]]) -> set[int]:
    blank = {row for column in ids if "" in column for row, text in enumerate(column) if not text}
    flags = {text for text in set(table.texts("rework")) if text and truth(text) is not False}
    rework = {row for row, text in enumerate(table.texts("rework")) if text in flags} if flags else set()
    idle: set[int] = set()
    kinds = [
        c
        for c in table.spare
        if len(c.sample) < 30 and re.search(r"type|\bart\b|kind|categ|status|tipo|\btyp", c.header.words)
    ]
    for column in [*kinds, *filter(None, [table.columns.get("operation")])]:
        words = {text: words_of(text) for text in set(column.texts)}
        for rows, test in ((rework, _REWORK.search), (idle, _NOT_PRODUCTION.fullmatch), (idle, _NOT_DONE.fullmatch)):
            if marks := {text for text in words if test(words[text])}:
                rows |= {row for row, text in enumerate(column.texts) if text in marks}
    causes = {
        "of rework": rework,
        "of no production": idle - rework,
        "with no order, part or machine": blank - idle - rework,
    }
    if any(causes.values()):
        counts = [f"{counted(len(rows), 'report')} {cause}" for cause, rows in causes.items() if rows]
        table.reading.note(table.name, f"left out {listed(counts)}")
    return blank | rework | idle


def _starts_and_ends(table: Table) -> tuple[Numbers, Numbers]:
    """A date and a time of day may stand in two columns, and a simulation's clock is a plain number."""
    counters = [f for f in ("start", "end") if f in table and evidence.holds_numbers(table.columns[f])]
    found = {f: values for f in counters if max(filter(None, values := numbers(table, f)), default=0) < 30_000}
    if found:
        header = table.columns[next(iter(found))].header
        scale = header.unit.seconds if header.unit else option_seconds(table.reading.options.routing_unit)
        if scale is None and "time" not in table:
            answers = [answer(name, routing_unit=name) for name in UNIT_NAMES.values()]
            table.ask(next(iter(found)), None, "holds plain numbers", "Which unit are they in?", *answers)
        found = {field: [value and value * (scale or 1) for value in numbers(table, field)] for field in counters}
    clocks = set(found)
    found |= read_moments(table, [field for field in _MOMENTS if field not in found])
    both = []
    for field, other in (("start", "end"), ("end", "start")):
        days = found.get(f"{field}_date") or found.get("date") or found.get(f"{other}_date")
        moments = found.get(field)
        if moments and days and field not in clocks and max(filter(None, moments[:1000]), default=0) < 2 * DAY:
            moments = [None if m is None or d is None else d - d % DAY + m for m, d in zip(moments, days, strict=True)]
        both.append(moments or found.get(f"{field}_date") or (found.get("date") if field == "end" else None))
    starts, ends = (moments or [None] * len(table) for moments in both)
    if (
        "start" in table
        and "end" in table
        and "end_date" not in table
        and not evidence.holds_dates(table.columns["end"])
    ):
        # A shift that ends after midnight.
        ends = [
            e + DAY if e is not None and s is not None and e < s and not clocks else e
            for s, e in zip(starts, ends, strict=True)
        ]
    return starts, ends


def _pair_events(table: Table, keys: list[tuple[str, str, str]], starts: Numbers, ends: Numbers) -> set[int]:
    """Give each event that ends some work the moment at which that began. Return the rows of all other events."""
    kinds = {
        text: "start" if _STARTS.search(text) else "end" if _ENDS.search(text) else ""
        for text in set(table.texts("lifecycle"))
    }
    texts = table.texts("lifecycle")
    moments = [start if end is None else end for start, end in zip(starts, ends, strict=True)]
    begun: dict[tuple[str, str, str], list[float | None]] = defaultdict(list)
    others = set()
    for row in sorted(range(len(table)), key=lambda row: moments[row] or 0):
        if kinds[texts[row]] == "end":
            starts[row], ends[row] = begun[keys[row]].pop(0) if begun.get(keys[row]) else None, moments[row]
        else:
            others.add(row)
            if kinds[texts[row]] == "start":
                begun[keys[row]].append(moments[row])
    return others


def _times(table: Table, starts: Numbers, ends: Numbers) -> tuple[Numbers, float | None]:
    """The time that was booked counts, since that between start and end includes any night in between."""
    dated = [table.columns[field] for field in _MOMENTS if field in table]
    has_clock = any(not evidence.holds_dates(c) or any(":" in text for text in c.sample) for c in dated)
    has_span = has_clock and any(s is not None and e is not None for s, e in zip(starts, ends, strict=True))
    if "time" in table:
        column = table.columns["time"]
        has_unit = (
            column.header.unit or table.columns.keys() & {"unit", "time_unit"} or table.reading.options.routing_unit
        )
        if has_unit or not has_span or is_chosen(table, "time"):
            return _booked_times(table)
        table.columns.pop("time")
        table.reading.note(table.name, f"{column.title} states no unit, so times are those from start to end")
    if not has_span:
        return [None] * len(table), None
    spans = [None if s is None or e is None else e - s for s, e in zip(starts, ends, strict=True)]
    if backward := [row for row, span in enumerate(spans) if span and span < 0]:
        message = (
            f"{counted(len(backward), 'report')} end before they start, first in row {table.row_numbers[backward[0]]}"
        )
        if 10 * len(backward) > len(spans):
            raise refusal(table.name, f"{message}; correct them")
        table.reading.note(table.name, f"{message}; their times are left out")
        spans = [None if span and span < 0 else span for span in spans]
    if long := sum(1 for span in spans if span and span > DAY / 2):
        table.reading.oddities.append(
            f"{counted(long, 'report')} in the log ran over 12 h, and any night in them counts as work"
        )
    return spans, SECOND


def _booked_times(table: Table) -> tuple[Numbers, float | None]:
    run, setup = read_durations(table, "time"), read_durations(table, "setup")
    unit = SECOND if run.units else None
    for column in (run, setup):
        if unit and any(value and not own for value, own in zip(column.values, column.row_units, strict=True)):
            table.ask(column.field, None, "has times that state no unit", "Which are they in?", *column.unit_answers)
    return run.in_unit(unit), unit


def _with_piece_times(table: Table, reports: Reports, unit: float | None) -> Reports:
    """Tell whether a time is that of the whole report or of one piece. Set-up is always the whole report's."""
    column = table.columns["time"]
    basis = table.reading.options.time_basis
    if basis is None and (is_for_a_piece(column) or _STANDARD.search(column.header.words) or "base_quantity" in table):
        basis = "piece"
    elif basis is None and not column.header.per_lot and not _WHOLE_REPORT.search(column.header.words):
        basis = _basis_by_values(table, reports)
    setups = read_durations(table, "setup").in_unit(unit) if "setup" in table else None
    if basis != "piece":
        return replace(reports, setups=setups)
    bases = [base or column.header.per_pieces for base in numbers(table, "base_quantity")]
    times = [time and time / base for time, base in zip(reports.times, bases, strict=True)]
    return replace(reports, times=times, setups=setups, are_piece_times=True)


def _basis_by_values(table: Table, reports: Reports) -> str:
    """Between orders of different sizes, the time for a piece stays the same and that of a report does not."""
    pieces = reports.good or reports.sizes
    steps: dict[tuple[str, str, str], dict[float, float]] = defaultdict(dict)
    for row in set(range(min(len(table), 50_000))) - reports.left_out:
        if (count := pieces[row]) and (time := reports.times[row]):
            steps[reports.parts[row], reports.activities[row], reports.machines[row]][count] = time
    slopes = [
        math.log(own[max(own)] / own[min(own)]) / math.log(max(own) / min(own))
        for own in steps.values()
        if len(own) > 1
    ]
    if slopes and not 0.15 < abs(slope := median(slopes)) < 0.5:
        return "lot" if slope >= 0.5 else "piece"
    is_duration = re.match("dur|dauer", table.columns["time"].header.words) or table.columns.keys() & {"start", "end"}
    if is_duration or set(pieces) <= {None, 1.0}:
        return "lot"
    answers = answer("All the pieces of its row", time_basis="lot"), answer("One piece", time_basis="piece")
    table.ask("time", None, "in a log, a time may be that of the whole report", "What is it for?", *answers)
    return "lot"


def _note(table: Table, observed: Observed) -> None:
    reading = table.reading
    if observed.cut_off:
        message = f"left out {counted(observed.cut_off, 'order')} that the log's ends cut off"
        reading.note(
            table.name, f"{message}; the demand is without their {counted(round(observed.cut_off_pieces), 'piece')}"
        )
    if observed.rework:
        reading.note(table.name, f"left out as rework {counted(observed.rework, 'return')} to a step that was complete")
    kept = f"kept the commonest {counted(sum(map(len, observed.plans.values())), 'route')} of {observed.routes:,}"
    message = f"{kept}, which cover {observed.covered / observed.orders:.0%} of {counted(observed.orders, 'order')}"
    if observed.covered < observed.orders and reading.options.max_plans is None:
        more = Answer("How many a part", {"max_plans": 10}, asks="max_plans")
        reading.assume(table.name, message, "Are more to be kept?", more)
    else:
        reading.note(table.name, message)
    if observed.unfinished:
        parts = listed(list(map(quoted, observed.unfinished)), 5)
        reading.oddities.append(f"the log may hold no whole order of {parts}, whose routes may lack steps")
    steps = [step for plans in observed.plans.values() for plan in plans for step in plan]
    if 0 < (untimed := sum(not step.time for step in steps)) < len(steps):
        reading.oddities.append(f"the log has no time for {counted(untimed, 'step')} of the routes, so 0 is taken")
    if observed.days:
        reading.note(table.name, f"the demand is that of about {counted(round(observed.days), 'day')} of the log")


def _routings(table: Table, reports: Reports, observed: Observed, unit: float | None) -> Routings:
    """Write what was observed as if it were a routing table. Its rows point at the first report of each."""
    rows = [
        (part, str(number), step)
        for part, plans in observed.plans.items()
        for number, plan in enumerate(plans, 1)
        for step in plan
    ]
    part_ids = list(observed.plans)
    blank = replace(table, columns={}, spare=[], span=(observed.days, "day") if observed.days else None)
    source = replace(blank, row_numbers=[table.row_numbers[observed.plans[part][0][0].row] for part in part_ids])
    source = source.with_columns(
        part=Column("part", 0, list(part_ids)), demand=Column("demand", 0, [observed.demands[p] for p in part_ids])
    )
    operations = replace(blank, row_numbers=[table.row_numbers[step.row] for *_, step in rows])
    operations = operations.with_columns(
        machine=replace(table.columns["machine"], values=[step.machine for *_, step in rows])
    )
    if any(time is not None for time in reports.times):
        times: list[Value] = [tidy(step.time / (MINUTE if unit else 1)) for *_, step in rows]
        operations = operations.with_columns(time=Column("time (min)" if unit else "time", 0, times))
    return Routings(
        source, part_ids, operations, [row[0] for row in rows], [row[1] for row in rows], list(range(len(rows)))
    )

"""Tests the plant that was read. What no real plant has is asked about; what is only unusual is noted."""

import re
from collections import Counter, defaultdict
from statistics import median

from cellwright.model.findings import counted, listed, quoted
from cellwright.tables.doubts import answer, choose
from cellwright.tables.meaning.columns import is_chosen
from cellwright.tables.meaning.evidence import counts_up, grouped
from cellwright.tables.meaning.headers import key_of
from cellwright.tables.meaning.units import HOUR
from cellwright.tables.shapes.missing_columns import id_columns, machine_candidates
from cellwright.tables.shapes.routings import Routings
from cellwright.v1.problem_pb2 import Part, Problem

# The longest real routes, in wafer fabs, have about 600 steps.
_MOST_STEPS, _MOST_UNNUMBERED_STEPS = 700, 60


def check_plant(problem: Problem, routings: Routings, has_machine_list: bool) -> None:
    routes = {part.id: [[step.machine for step in plan.operations] for plan in part.plans] for part in problem.parts}
    if not has_machine_list:
        _check_machines(routes, routings)
    _check_lengths(routes, routings)
    spellings = grouped(
        (key_of(machine.id) for machine in problem.machines), (machine.id for machine in problem.machines)
    )
    if alike := next((names for names in spellings.values() if len(names) > 1), None):
        routings.source.reading.oddities.append(f"{listed(list(map(quoted, alike)))} are read as different machines")
    _note_times(problem, routings)


def _check_machines(routes: dict[str, list[list[str]]], routings: Routings) -> None:
    source = routings.source
    users = Counter(name for plans in routes.values() for name in {name for plan in plans for name in plan})
    firsts = [plans[0] for plans in routes.values()]
    if max(map(len, firsts)) > 1 and all(re.fullmatch(r"\d{1,6}", name) for name in users):
        numbers = [list(map(int, route)) for route in firsts]
        are_steps = all(map(counts_up, numbers)) and (len(firsts) > 2 or numbers[0][0] > 1)
    else:
        are_steps = False
    if are_steps:
        cause, is_suspect = f"every route runs {', '.join(max(firsts, key=len)[:3])}, as step numbers do", True
    elif len(routes) > 2 and max(users.values()) == 1:
        cause, is_suspect = "no two parts share a machine", len(routes) > 4 and len(users) >= 2 * len(routes)
    else:
        return
    field = "machine" if "machine" in source else "route"
    # The literature's files and charts have no other column that could be meant.
    if is_suspect and field in source and source.columns[field].place and not is_chosen(source, field):
        answers = [choose("machine", column.key) for column in machine_candidates(source.without("operation"), None)]
        if answers or not are_steps or "step" not in source:
            answers.append(choose(field, source.columns[field].key, "This one"))
            source.ask(field, None, cause, "Which column has the machines?", *answers)
    source.reading.oddities.append(cause)


def _check_lengths(routes: dict[str, list[list[str]]], routings: Routings) -> None:
    source = routings.source
    part, route = max(((part, plan) for part, plans in routes.items() for plan in plans), key=lambda item: len(item[1]))
    cause = f"a route of part {quoted(part)} has {len(route):,} steps"
    is_repetitive = len(route) > _MOST_UNNUMBERED_STEPS and len(route) > 8 * len(set(route)) and "step" not in source
    if (len(route) > _MOST_STEPS or is_repetitive) and "machine" in source and not source.reading.options.shape:
        answers = [
            answer(f"{column.key} names work orders", columns={"order": column.key}, shape="log")
            for column in id_columns(source)
            if len(routes) < len(set(column.texts)) < len(source)
        ]
        answers.append(answer("It is one route", shape="operations"))
        source.ask("part", None, cause, "Are these the reports on several orders?", *answers)
    elif len(route) > 100:
        source.reading.oddities.append(cause)


def _note_times(problem: Problem, routings: Routings) -> None:
    oddities, unit = routings.source.reading.oddities, routings.source.reading.unit
    times: dict[str, list[float]] = defaultdict(list)
    for part in problem.parts:
        for operation in part.plans[0].operations:
            times[operation.machine].append(operation.time)
    usual = median([time for own in times.values() for time in own if time] or [0])
    slow = [
        name for name, own in times.items() if min(own) > 30 * usual > 0 and (not unit or min(own) * unit >= HOUR / 2)
    ]
    if slow:
        oddities.append(
            f"a piece takes over 30 times the usual time on {listed(list(map(quoted, slow)), 4)}, as a whole batch "
            "would"
        )
    if usual and (idle := [name for name, own in times.items() if not any(own)]):
        oddities.append(f"every time is 0 on {listed(list(map(quoted, idle)), 4)}")
    if routings.source.kind != "log" and (partial := [part.id for part in problem.parts if _has_partial_plan(part)]):
        oddities.append(
            f"a plan has under half the steps and time of another for {listed(list(map(quoted, partial)), 4)}"
        )
    if unwanted := [part.id for part in problem.parts if not part.demand]:
        oddities.append(
            f"the demand is 0 for {counted(len(unwanted), 'part')}: {listed(list(map(quoted, unwanted)), 4)}"
        )


def _has_partial_plan(part: Part) -> bool:
    """The search would choose a plan that lacks the rest of its route, as the cheapest."""
    sizes = [(len(plan.operations), sum(step.time for step in plan.operations)) for plan in part.plans]
    (fewest, least), (most, longest) = min(sizes), max(sizes)
    return 2 * fewest < most and 2 * least <= longest

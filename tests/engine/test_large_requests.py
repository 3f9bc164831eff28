"""Requests inside every single limit, whose sizes multiply."""

import uuid
from itertools import combinations

import pytest

from cellwright.model.execution import Deadline
from cellwright.model.findings import MOST_FINDINGS, InvalidInputError
from cellwright.model.similarity import Similarity

from support.calls import codes, inline_call, layout, solved, validated
from support.examples import example


def plant(parts=1, machines=("M",), cells=1, **machine):
    plans = [{"id": "1", "operations": [{"machine": machines[0], "time": 1}]}]
    return {
        "machines": [{"id": name, "capacity": 1e6} | machine for name in machines],
        "parts": [{"id": str(n), "demand": 1, "plans": plans} for n in range(parts)],
        "cells": [{"id": f"C{n + 1}", "min_parts": 0, "max_parts": parts} for n in range(cells)],
    }


def test_unrelated_uuids_get_no_hint_and_a_mistyped_one_does():
    names = [str(uuid.uuid5(uuid.NAMESPACE_OID, str(n))) for n in range(100)]
    problem = plant(machines=names[:50])
    problem["parts"][0]["plans"] = [{"id": "1", "operations": [{"machine": m} for m in (names[7][:-1], *names[50:])]}]
    first, *others = validated(problem).findings
    assert first.message.endswith(f"did you mean '{names[7]}'?")
    assert ["did you mean" in fault.message for fault in others] == [False] * 50


@pytest.mark.parametrize(
    "problem", [plant(machines=[f"M{n}" for n in range(10_000)], owned=1), plant(machines=["M" * 10**6])]
)
def test_designs_that_cannot_fit_in_memory_are_refused_with_the_number_that_can(problem):
    with pytest.raises(InvalidInputError, match=r"4,000 designs .* the limit of 2 GiB allows [\d,]+ designs"):
        validated(problem, [layout("0")] * 4_000)
    assert validated(problem, [layout("0")] * 2).verdicts[1].feasible


def test_a_flood_of_faults_is_cut_and_says_so():
    problem = plant()
    problem["parts"][0]["allowed_cells"] = [""] * 30_000
    findings = validated(problem).findings
    assert codes(findings) == ["UNKNOWN_CELL"] * MOST_FINDINGS + ["LIMIT_EXCEEDED"]


def test_an_empty_design_names_the_first_missing_parts_and_counts_the_rest():
    (fault,) = validated(plant(500), [{}]).verdicts[0].findings
    assert fault.message == "no cell holds 500 parts: 0, 1, 2, 3, 4, 5, 6, 7 and 492 more"


def test_among_many_apart_rules_the_one_that_cannot_hold_is_found():
    problem = plant(40, cells=40)
    for number, part in enumerate(problem["parts"]):
        part["allowed_cells"] = [f"C{min(number, 38) + 1}"]
    problem["rules"] = {"apart": [{"parts": pair} for pair in combinations(map(str, range(40)), 2)]}
    assert [fault.path for fault in validated(problem).findings] == ["rules.apart[779]"]


def test_validate_stops_at_the_deadline_and_does_not_call_the_rest_infeasible():
    with pytest.raises(InvalidInputError, match="ended after 10 of 50 designs"):
        validated(plant(), [layout("0")] * 50, inline_call(deadline=Deadline(0)))


def test_solve_stops_reading_starting_designs_at_the_deadline_and_says_so():
    reply = solved("paper-2", inline_call(deadline=Deadline(0)), starting_designs=example("fronts/paper-2")["designs"])
    assert reply.designs
    assert "only the first 1 starting design" in "".join(notice.message for notice in reply.notices)


def test_a_check_too_long_for_the_reply_is_cut_and_the_designs_are_kept():
    directions = [{"similarity": 1, "cost": n + 1, "time": 1, "investment": 9} for n in range(200)]
    check = {"mode": "CHECK_MODE_WEIGHTED", "formulation": "FORMULATION_RELAXATION", "directions": directions}
    reply = solved("paper-2", check=check, max_reply_bytes=16_384)
    assert reply.ByteSize() <= 16_384
    assert reply.designs[0].cells[0].parts
    assert 0 < len(reply.check.directions) < 200
    assert reply.check.directions[0].gap == reply.check.gap


def test_a_reply_too_small_for_one_design_is_refused_before_the_search():
    with pytest.raises(InvalidInputError, match="one design takes at least"):
        solved(plant(3_000), max_reply_bytes=16_384)


def test_with_no_feasible_design_the_nearest_says_what_it_breaks():
    reply = solved(example("paper-2") | {"rules": {"apart": [{"parts": p} for p in combinations("1234", 2)]}})
    assert not reply.designs and not reply.nearest.feasible
    assert set(codes(reply.nearest.findings)) == {"NOT_APART"}
    assert sum(len(cell.parts) for cell in reply.nearest.design.cells) == 7


def test_a_design_whose_routes_cannot_be_compared_in_time_is_refused(monkeypatch):
    monkeypatch.setattr(Similarity, "seconds_for", lambda self, plans: 1e4 * len(plans))
    designs = [layout("123", "456", "7")]
    assert validated("paper-2", designs).verdicts[0].feasible
    with pytest.raises(InvalidInputError, match="far past the call's deadline"):
        validated("paper-2", designs, inline_call(deadline=Deadline().within(600)))

import asyncio
import tracemalloc
from dataclasses import replace

import pytest
from google.protobuf.message import DecodeError
from hypothesis import given
from hypothesis import strategies as st
from make_plant import make_plant

from cellwright.model.findings import InvalidInputError
from cellwright.service.calls.limits import LimitCheck, label_of
from cellwright.service.calls.refusals import for_error
from cellwright.service.settings import MIB, Limits
from cellwright.v1.jobs_pb2 import CreateJobRequest
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

from support.examples import design_messages, problem_message

PROBLEM = problem_message("paper-2")
ROUTES = [len(plan.operations) for part in PROBLEM.parts for plan in part.plans]
REQUEST = SolveRequest(
    problem=PROBLEM, starting_designs=design_messages("fronts/paper-2"), search={"time_limit_seconds": 9}, label="né"
)
SIZES = {
    "parts": 7,
    "plans": 13,
    "machines": 10,
    "cells": 3,
    "route_length": max(ROUTES),
    "operations": sum(ROUTES),
    "designs": 22,
    "call_seconds": 9,
}


def past_limits(kind, data, limits):
    try:
        asyncio.run(LimitCheck(limits).count(kind, data))
    except (InvalidInputError, DecodeError) as error:
        return for_error(error)
    return None


def refusal(request, **limits):
    return past_limits(type(request), request.SerializeToString(), replace(Limits(), **limits))


@pytest.mark.parametrize(("name", "size"), SIZES.items())
def test_a_limit_admits_its_own_value_and_is_named_past_it(name, size):
    assert refusal(REQUEST, **{name: size}) is None
    (finding,) = refusal(REQUEST, **{name: size - 1}).findings
    assert finding.code == "LIMIT_EXCEEDED"
    assert f"at most {size - 1} " in finding.message
    assert f"--max-{name.replace('_', '-')}" in finding.message


@pytest.mark.parametrize(
    ("message", "path"),
    [
        (ValidateRequest(designs=[{}] * 10_001), "designs"),
        (ValidateRequest(check={"time_limit_seconds": 3601}), "check.time_limit_seconds"),
        (SolveRequest(search={"max_designs": 10_001}), "search.max_designs"),
        (CreateJobRequest(validate={"designs": [{}] * 10_001}), "designs"),
        (CreateJobRequest(solve={"search": {"time_limit_seconds": 3601}}), "search.time_limit_seconds"),
        (ValidateRequest(problem={"parts": [{"allowed_cells": [""] * 10**6}]}), "parts[0].allowed_cells"),
        (
            SolveRequest(problem={"parts": [{}, {"plans": [{}, {"operations": [{}] * 5001}]}]}),
            "parts[1].plans[1].operations",
        ),
    ],
)
def test_a_refusal_points_at_the_field(message, path):
    assert [finding.path for finding in refusal(message).findings] == [path]


def test_the_defaults_admit_10000_parts_and_600_step_routes():
    request = SolveRequest(problem=problem_message(make_plant(10_000, 200, 100, 1)))
    for part in request.problem.parts[:100]:
        part.plans[0].operations.extend(list(part.plans[0].operations[:1]) * 600)
    assert request.ByteSize() < Limits().request_mib * MIB
    assert refusal(request) is None


def test_millions_of_parts_are_refused_without_being_built():
    # Serialised messages that are joined are merged, so this is one problem.
    data = SolveRequest(problem={"parts": [{}] * 1000}).SerializeToString() * 5000
    tracemalloc.start()
    try:
        assert past_limits(SolveRequest, data, Limits(parts=5000)).reason == "LIMIT_EXCEEDED"
        assert tracemalloc.get_traced_memory()[1] < MIB
    finally:
        tracemalloc.stop()


def test_a_flood_of_unknown_fields_is_refused_and_not_searched_for_a_label():
    data = b"\x78\x01" * 15 * MIB + SolveRequest(label="far away").SerializeToString()
    assert label_of(SolveRequest, data) == ""
    assert "unknown" in past_limits(SolveRequest, data, Limits()).message


def test_a_long_count_lets_a_later_one_pass_and_ends_with_its_call():
    async def scenario():
        check = LimitCheck(Limits())
        huge = SolveRequest(problem={"parts": [{"plans": [{"operations": [{}] * 100}]}] * 100}).SerializeToString()
        long = asyncio.create_task(check.count(SolveRequest, huge * 400))
        await asyncio.sleep(0)
        await check.count(SolveRequest, huge)
        assert not long.done()
        long.cancel()
        await asyncio.sleep(0)
        assert long.cancelled()

    asyncio.run(scenario())


@pytest.mark.parametrize(
    ("fields", "is_quick"),
    [
        ({"check": {"mode": "CHECK_MODE_OFF"}, "designs": [{}] * 100}, True),
        ({"check": {"mode": "CHECK_MODE_OFF"}, "designs": [{}] * 10_000}, False),
        ({"designs": [{}]}, False),
    ],
)
def test_only_a_small_validate_with_the_check_off_is_quick(fields, is_quick):
    data = ValidateRequest(problem=PROBLEM, **fields).SerializeToString()
    assert asyncio.run(LimitCheck(Limits()).count(ValidateRequest, data)).is_quick_to_validate == is_quick


def test_the_label_is_read_from_either_request():
    assert label_of(SolveRequest, REQUEST.SerializeToString()) == "né"
    assert label_of(ValidateRequest, ValidateRequest(label="x" * 999).SerializeToString()) == "x" * 200


@given(st.integers(0, REQUEST.ByteSize()), st.binary(max_size=12))
def test_damaged_bytes_are_refused_as_unreadable_or_left_to_the_parser(place, noise):
    data = REQUEST.SerializeToString()[:place] + noise
    outcome = past_limits(SolveRequest, data, Limits())
    assert isinstance(label_of(SolveRequest, data), str)
    if outcome is not None:
        assert outcome.findings[0].code == "UNREADABLE_INPUT"
        with pytest.raises(DecodeError):
            SolveRequest.FromString(data)

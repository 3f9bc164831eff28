"""Whatever a request holds, the answer is a reply or INVALID_ARGUMENT."""

import math

from google.protobuf.descriptor import FieldDescriptor
from hypothesis import given, settings
from hypothesis import strategies as st

from cellwright.model.findings import Code, InvalidInputError
from cellwright.v1.check_pb2 import CHECK_STATUS_FAILED
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

from support.examples import design_messages, problem_message
from support.servers import PATIENCE

INTEGERS = st.sampled_from([0, 1, 2, 3, 7, 1000, 2**31 - 1, -1, -(2**31)])
VALUES = {
    FieldDescriptor.TYPE_DOUBLE: st.sampled_from(
        [0, 1, 0.5, 3000, 1e-12, 1e12, 5e-324, 1e308, -1, -0.0, math.nan, math.inf, -math.inf]
    ),
    FieldDescriptor.TYPE_INT32: INTEGERS,
    FieldDescriptor.TYPE_UINT32: st.sampled_from([0, 1, 2**32 - 1]),
    FieldDescriptor.TYPE_ENUM: st.sampled_from([0, 1, 2, 3, 4, 99, -1]),
    FieldDescriptor.TYPE_BOOL: st.booleans(),
    FieldDescriptor.TYPE_STRING: st.sampled_from(["", "1", "2", "C1", "C2", "\x00", "é" * 3000]),
}


def damage(message, draw):
    """Set, clear, add or remove one field, at any depth."""
    field = draw(st.sampled_from(list(message.DESCRIPTOR.fields)))
    value = getattr(message, field.name)
    if draw(st.integers(0, 11)) == 11:
        message.ClearField(field.name)
    elif field.message_type is None and field.is_repeated:
        value.append(draw(VALUES[field.type]))
    elif field.message_type is None:
        setattr(message, field.name, draw(VALUES[field.type]))
    elif not field.is_repeated:
        damage(value, draw)
    else:
        place = draw(st.integers(0, len(value)))
        damage(value[place] if place < len(value) else value.add(), draw)


@st.composite
def requests(draw):
    problem, designs = problem_message("paper-2"), design_messages("published/paper-2")
    off = {"mode": "CHECK_MODE_OFF"}
    request = draw(
        st.sampled_from(
            [
                SolveRequest(problem=problem, search={"max_generations": 1}, check=off, starting_designs=designs),
                ValidateRequest(problem=problem, designs=designs, check=off),
            ]
        )
    )
    for _ in range(draw(st.integers(1, 3))):
        damage(request.problem if draw(st.booleans()) else request, draw)
    # Damage may ask for hours of work, which would test nothing more.
    for options in (request.check, getattr(request, "search", None)):
        if options and (not options.HasField("time_limit_seconds") or 0.3 < options.time_limit_seconds <= 3600):
            options.time_limit_seconds = 0.3
    return request


@settings(max_examples=250)
@given(request=requests())
def test_no_request_ends_in_another_status(client, request):
    try:
        reply = (client.solve if isinstance(request, SolveRequest) else client.validate)(request, PATIENCE)
    except InvalidInputError as error:
        assert all(finding.code in Code.__members__ and finding.message for finding in error.findings)
    else:
        assert reply.check.status != CHECK_STATUS_FAILED

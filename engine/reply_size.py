"""Makes a reply fit the largest message that the caller accepts."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate

from cellwright.engine.call import Call
from cellwright.model.findings import Code, Finding, InvalidInputError, counted
from cellwright.v1.check_pb2 import Check
from cellwright.v1.design_pb2 import Design
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import SolveRequest, SolveResponse, ValidateRequest, ValidateResponse

# For a reply's search report, directions and notices, and for the stream's envelope.
_SPARE_BYTES = 8_192
# For a design's tag and length, and for its proof.
_BYTES_A_DESIGN = 64
_BYTES_A_PART = 6
_FINDINGS = (1000, 100, 10, 1)
_ADVICE = "raise max_reply_bytes for the rest"


def reply_limit(request: SolveRequest | ValidateRequest, call: Call) -> int | None:
    return request.max_reply_bytes if request.HasField("max_reply_bytes") else call.max_reply_bytes


def essential_size(design: Design) -> int:
    """A floor can be worked out again from the rest, so it never costs a design its place."""
    return design.ByteSize() - design.floor.ByteSize()


def designs_that_fit(designs: Sequence[Design], limit: int | None, taken: int = 0) -> int:
    """Return how many of the first designs fit beside `taken` bytes. One always does, if need be with less detail."""
    if limit is None:
        return len(designs)
    totals = accumulate(essential_size(design) + _BYTES_A_DESIGN for design in designs)
    return max(min(1, len(designs)), sum(total <= limit - taken - _SPARE_BYTES for total in totals))


def require_one_design_fits(problem: Problem, limit: int | None) -> None:
    """Refuse before searching when not even the ids of one design's parts and plans would fit."""
    if limit is not None:
        least = sum(_BYTES_A_PART + len(part.id) + min(len(plan.id) for plan in part.plans) for part in problem.parts)
        if least > limit:
            message = f"one design takes at least {least:,} bytes, and the reply may have only {limit:,}"
            raise InvalidInputError([Finding(Code.LIMIT_EXCEEDED, "max_reply_bytes", message)])


def thinning_notice(kept: int, limit: int | None) -> Finding:
    message = f"the front is thinned to {counted(kept, 'design')} to fit a reply of {limit:,} bytes; {_ADVICE}"
    return Finding(Code.REPLY_REDUCED, "max_reply_bytes", message)


def shrink(reply: SolveResponse | ValidateResponse, limit: int | None) -> None:
    """Leave out detail, the least needed first, until the reply fits."""
    cuts: list[tuple[str, Callable[[], object]]] = [
        ("only the recommended design keeps its floor", lambda: _strip(_other_designs(reply), _floor)),
        ("the designs' floors are left out", lambda: _strip(_own_designs(reply), _floor)),
        ("the check's designs are given by their objectives alone", lambda: _strip(_designs_in(reply.check), _cells)),
        ("the designs' machines are left out", lambda: _strip(_own_designs(reply), _machines)),
    ]
    no_cells = [("the designs' cells are left out", lambda: _strip(_own_designs(reply), _cells))]
    fewer_findings = [(f"lists of findings are cut to {n:,}", partial(_cut_findings, reply, n)) for n in _FINDINGS]
    shorter_check = [
        (f"the check's lists are cut to {n:,}, the largest gaps first", partial(_cut_check, reply.check, n))
        for n in (100, 30, 5, 0)
    ]
    if isinstance(reply, ValidateResponse):
        cuts += [*no_cells, *fewer_findings, *shorter_check]
    else:
        cuts += [("the search's history is left out", lambda: reply.search.ClearField("history"))]
        cuts += [*shorter_check, *fewer_findings, *no_cells]
    for what, cut in cuts:
        if limit is None or (size := reply.ByteSize()) <= limit - _BYTES_A_DESIGN:
            return
        cut()
        if reply.ByteSize() < size:
            message = f"{what}, to fit a reply of {limit:,} bytes; {_ADVICE}"
            reply.notices.add(code=Code.REPLY_REDUCED, path="max_reply_bytes", message=message)
    if limit is not None and reply.ByteSize() > limit - _BYTES_A_DESIGN:
        message = f"even the shortest reply has {reply.ByteSize():,} bytes, which is more than {limit:,}"
        raise InvalidInputError([Finding(Code.LIMIT_EXCEEDED, "max_reply_bytes", message)])


def _designs_in(check: Check) -> list[Design]:
    found = [direction.design for direction in check.directions if direction.HasField("design")]
    return [*found, *check.missing_designs, *(proof.beaten_by for proof in check.proofs if proof.HasField("beaten_by"))]


def _own_designs(reply: SolveResponse | ValidateResponse) -> list[Design]:
    baseline = [reply.baseline] if reply.HasField("baseline") else []
    if isinstance(reply, SolveResponse):
        return [*reply.designs, *baseline, *([reply.nearest.design] if reply.HasField("nearest") else [])]
    return [*(verdict.design for verdict in reply.verdicts if verdict.HasField("design")), *baseline]


def _other_designs(reply: SolveResponse | ValidateResponse) -> list[Design]:
    listed = reply.designs if isinstance(reply, SolveResponse) else [verdict.design for verdict in reply.verdicts]
    others = [design for index, design in enumerate(listed) if index != reply.recommended and design.HasField("floor")]
    return [*_designs_in(reply.check), *others]


def _strip(designs: Iterable[Design], clear: Callable[[Design], None]) -> None:
    for design in designs:
        clear(design)


def _floor(design: Design) -> None:
    design.ClearField("floor")


def _machines(design: Design) -> None:
    for cell in design.cells:
        cell.ClearField("machines")
    design.ClearField("shared_machines")


def _cells(design: Design) -> None:
    for name in ("cells", "shared_machines", "purchases"):
        design.ClearField(name)


def _cut_findings(reply: SolveResponse | ValidateResponse, most: int) -> None:
    if isinstance(reply, ValidateResponse):
        lists = [reply.findings, *(verdict.findings for verdict in reply.verdicts)]
    else:
        lists = [reply.nearest.findings] if reply.HasField("nearest") else []
    for findings in lists:
        del findings[most:]
    # What was left out to fit must stay said.
    others = [index for index, notice in enumerate(reply.notices) if notice.code != Code.REPLY_REDUCED]
    for index in reversed(others[max(most, 10) :]):
        del reply.notices[index]


def _cut_check(check: Check, most: int) -> None:
    """The check's status and gap still speak of all that was checked."""
    if len(check.directions) > most:
        check.directions.sort(key=lambda direction: -direction.gap if direction.HasField("gap") else -math.inf)
    if len(check.missing_designs) > most:
        # The reply no longer holds all of the true front.
        check.ClearField("true_front_known")
    for items in (check.directions, check.missing_designs, check.proofs):
        if len(items) > most:
            del items[most:]

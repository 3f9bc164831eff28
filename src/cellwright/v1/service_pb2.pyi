from cellwright.v1 import check_pb2 as _check_pb2
from cellwright.v1 import design_pb2 as _design_pb2
from cellwright.v1 import problem_pb2 as _problem_pb2
from cellwright.v1 import search_pb2 as _search_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Outcome(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OUTCOME_UNSPECIFIED: _ClassVar[Outcome]
    OUTCOME_FOUND: _ClassVar[Outcome]
    OUTCOME_NONE_FOUND: _ClassVar[Outcome]
    OUTCOME_INFEASIBLE: _ClassVar[Outcome]

class Phase(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PHASE_UNSPECIFIED: _ClassVar[Phase]
    PHASE_QUEUED: _ClassVar[Phase]
    PHASE_COMPILING: _ClassVar[Phase]
    PHASE_PREPARING: _ClassVar[Phase]
    PHASE_SEARCHING: _ClassVar[Phase]
    PHASE_CHECKING: _ClassVar[Phase]
OUTCOME_UNSPECIFIED: Outcome
OUTCOME_FOUND: Outcome
OUTCOME_NONE_FOUND: Outcome
OUTCOME_INFEASIBLE: Outcome
PHASE_UNSPECIFIED: Phase
PHASE_QUEUED: Phase
PHASE_COMPILING: Phase
PHASE_PREPARING: Phase
PHASE_SEARCHING: Phase
PHASE_CHECKING: Phase

class SolveRequest(_message.Message):
    __slots__ = ("problem", "search", "check", "starting_designs", "baseline", "max_moved_parts", "preference", "label", "max_reply_bytes")
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    SEARCH_FIELD_NUMBER: _ClassVar[int]
    CHECK_FIELD_NUMBER: _ClassVar[int]
    STARTING_DESIGNS_FIELD_NUMBER: _ClassVar[int]
    BASELINE_FIELD_NUMBER: _ClassVar[int]
    MAX_MOVED_PARTS_FIELD_NUMBER: _ClassVar[int]
    PREFERENCE_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    MAX_REPLY_BYTES_FIELD_NUMBER: _ClassVar[int]
    problem: _problem_pb2.Problem
    search: _search_pb2.SearchOptions
    check: _check_pb2.CheckOptions
    starting_designs: _containers.RepeatedCompositeFieldContainer[_design_pb2.Design]
    baseline: _design_pb2.Design
    max_moved_parts: int
    preference: _design_pb2.Objectives
    label: str
    max_reply_bytes: int
    def __init__(self, problem: _Optional[_Union[_problem_pb2.Problem, _Mapping]] = ..., search: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ..., check: _Optional[_Union[_check_pb2.CheckOptions, _Mapping]] = ..., starting_designs: _Optional[_Iterable[_Union[_design_pb2.Design, _Mapping]]] = ..., baseline: _Optional[_Union[_design_pb2.Design, _Mapping]] = ..., max_moved_parts: _Optional[int] = ..., preference: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., label: _Optional[str] = ..., max_reply_bytes: _Optional[int] = ...) -> None: ...

class SolveResponse(_message.Message):
    __slots__ = ("designs", "recommended", "search", "check", "notices", "outcome", "baseline", "preference", "problem_digest", "max_moved_parts", "nearest")
    DESIGNS_FIELD_NUMBER: _ClassVar[int]
    RECOMMENDED_FIELD_NUMBER: _ClassVar[int]
    SEARCH_FIELD_NUMBER: _ClassVar[int]
    CHECK_FIELD_NUMBER: _ClassVar[int]
    NOTICES_FIELD_NUMBER: _ClassVar[int]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    BASELINE_FIELD_NUMBER: _ClassVar[int]
    PREFERENCE_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_DIGEST_FIELD_NUMBER: _ClassVar[int]
    MAX_MOVED_PARTS_FIELD_NUMBER: _ClassVar[int]
    NEAREST_FIELD_NUMBER: _ClassVar[int]
    designs: _containers.RepeatedCompositeFieldContainer[_design_pb2.Design]
    recommended: int
    search: _search_pb2.SearchReport
    check: _check_pb2.Check
    notices: _containers.RepeatedCompositeFieldContainer[_design_pb2.Finding]
    outcome: Outcome
    baseline: _design_pb2.Design
    preference: _design_pb2.Objectives
    problem_digest: str
    max_moved_parts: int
    nearest: Verdict
    def __init__(self, designs: _Optional[_Iterable[_Union[_design_pb2.Design, _Mapping]]] = ..., recommended: _Optional[int] = ..., search: _Optional[_Union[_search_pb2.SearchReport, _Mapping]] = ..., check: _Optional[_Union[_check_pb2.Check, _Mapping]] = ..., notices: _Optional[_Iterable[_Union[_design_pb2.Finding, _Mapping]]] = ..., outcome: _Optional[_Union[Outcome, str]] = ..., baseline: _Optional[_Union[_design_pb2.Design, _Mapping]] = ..., preference: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., problem_digest: _Optional[str] = ..., max_moved_parts: _Optional[int] = ..., nearest: _Optional[_Union[Verdict, _Mapping]] = ...) -> None: ...

class SolveStreamResponse(_message.Message):
    __slots__ = ("progress", "front", "result")
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    FRONT_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    progress: Progress
    front: SolveResponse
    result: SolveResponse
    def __init__(self, progress: _Optional[_Union[Progress, _Mapping]] = ..., front: _Optional[_Union[SolveResponse, _Mapping]] = ..., result: _Optional[_Union[SolveResponse, _Mapping]] = ...) -> None: ...

class Progress(_message.Message):
    __slots__ = ("phase", "seconds", "generations", "front_size", "hypervolume", "directions", "detail")
    PHASE_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    GENERATIONS_FIELD_NUMBER: _ClassVar[int]
    FRONT_SIZE_FIELD_NUMBER: _ClassVar[int]
    HYPERVOLUME_FIELD_NUMBER: _ClassVar[int]
    DIRECTIONS_FIELD_NUMBER: _ClassVar[int]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    phase: Phase
    seconds: float
    generations: int
    front_size: int
    hypervolume: float
    directions: _containers.RepeatedCompositeFieldContainer[_check_pb2.DirectionCheck]
    detail: str
    def __init__(self, phase: _Optional[_Union[Phase, str]] = ..., seconds: _Optional[float] = ..., generations: _Optional[int] = ..., front_size: _Optional[int] = ..., hypervolume: _Optional[float] = ..., directions: _Optional[_Iterable[_Union[_check_pb2.DirectionCheck, _Mapping]]] = ..., detail: _Optional[str] = ...) -> None: ...

class ValidateRequest(_message.Message):
    __slots__ = ("problem", "designs", "check", "baseline", "max_moved_parts", "preference", "label", "max_reply_bytes")
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    DESIGNS_FIELD_NUMBER: _ClassVar[int]
    CHECK_FIELD_NUMBER: _ClassVar[int]
    BASELINE_FIELD_NUMBER: _ClassVar[int]
    MAX_MOVED_PARTS_FIELD_NUMBER: _ClassVar[int]
    PREFERENCE_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    MAX_REPLY_BYTES_FIELD_NUMBER: _ClassVar[int]
    problem: _problem_pb2.Problem
    designs: _containers.RepeatedCompositeFieldContainer[_design_pb2.Design]
    check: _check_pb2.CheckOptions
    baseline: _design_pb2.Design
    max_moved_parts: int
    preference: _design_pb2.Objectives
    label: str
    max_reply_bytes: int
    def __init__(self, problem: _Optional[_Union[_problem_pb2.Problem, _Mapping]] = ..., designs: _Optional[_Iterable[_Union[_design_pb2.Design, _Mapping]]] = ..., check: _Optional[_Union[_check_pb2.CheckOptions, _Mapping]] = ..., baseline: _Optional[_Union[_design_pb2.Design, _Mapping]] = ..., max_moved_parts: _Optional[int] = ..., preference: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., label: _Optional[str] = ..., max_reply_bytes: _Optional[int] = ...) -> None: ...

class ValidateResponse(_message.Message):
    __slots__ = ("findings", "verdicts", "check", "notices", "recommended", "baseline", "preference", "problem_digest", "max_moved_parts")
    FINDINGS_FIELD_NUMBER: _ClassVar[int]
    VERDICTS_FIELD_NUMBER: _ClassVar[int]
    CHECK_FIELD_NUMBER: _ClassVar[int]
    NOTICES_FIELD_NUMBER: _ClassVar[int]
    RECOMMENDED_FIELD_NUMBER: _ClassVar[int]
    BASELINE_FIELD_NUMBER: _ClassVar[int]
    PREFERENCE_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_DIGEST_FIELD_NUMBER: _ClassVar[int]
    MAX_MOVED_PARTS_FIELD_NUMBER: _ClassVar[int]
    findings: _containers.RepeatedCompositeFieldContainer[_design_pb2.Finding]
    verdicts: _containers.RepeatedCompositeFieldContainer[Verdict]
    check: _check_pb2.Check
    notices: _containers.RepeatedCompositeFieldContainer[_design_pb2.Finding]
    recommended: int
    baseline: _design_pb2.Design
    preference: _design_pb2.Objectives
    problem_digest: str
    max_moved_parts: int
    def __init__(self, findings: _Optional[_Iterable[_Union[_design_pb2.Finding, _Mapping]]] = ..., verdicts: _Optional[_Iterable[_Union[Verdict, _Mapping]]] = ..., check: _Optional[_Union[_check_pb2.Check, _Mapping]] = ..., notices: _Optional[_Iterable[_Union[_design_pb2.Finding, _Mapping]]] = ..., recommended: _Optional[int] = ..., baseline: _Optional[_Union[_design_pb2.Design, _Mapping]] = ..., preference: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., problem_digest: _Optional[str] = ..., max_moved_parts: _Optional[int] = ...) -> None: ...

class Verdict(_message.Message):
    __slots__ = ("feasible", "design", "findings")
    FEASIBLE_FIELD_NUMBER: _ClassVar[int]
    DESIGN_FIELD_NUMBER: _ClassVar[int]
    FINDINGS_FIELD_NUMBER: _ClassVar[int]
    feasible: bool
    design: _design_pb2.Design
    findings: _containers.RepeatedCompositeFieldContainer[_design_pb2.Finding]
    def __init__(self, feasible: _Optional[bool] = ..., design: _Optional[_Union[_design_pb2.Design, _Mapping]] = ..., findings: _Optional[_Iterable[_Union[_design_pb2.Finding, _Mapping]]] = ...) -> None: ...

class CellCountStudy(_message.Message):
    __slots__ = ("counts",)
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    counts: _containers.RepeatedCompositeFieldContainer[CellCountResult]
    def __init__(self, counts: _Optional[_Iterable[_Union[CellCountResult, _Mapping]]] = ...) -> None: ...

class CellCountResult(_message.Message):
    __slots__ = ("cell_count", "cells", "result", "findings")
    CELL_COUNT_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    FINDINGS_FIELD_NUMBER: _ClassVar[int]
    cell_count: int
    cells: _containers.RepeatedCompositeFieldContainer[_problem_pb2.Cell]
    result: SolveResponse
    findings: _containers.RepeatedCompositeFieldContainer[_design_pb2.Finding]
    def __init__(self, cell_count: _Optional[int] = ..., cells: _Optional[_Iterable[_Union[_problem_pb2.Cell, _Mapping]]] = ..., result: _Optional[_Union[SolveResponse, _Mapping]] = ..., findings: _Optional[_Iterable[_Union[_design_pb2.Finding, _Mapping]]] = ...) -> None: ...

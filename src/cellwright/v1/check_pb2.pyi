from cellwright.v1 import design_pb2 as _design_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CheckMode(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CHECK_MODE_UNSPECIFIED: _ClassVar[CheckMode]
    CHECK_MODE_AUTO: _ClassVar[CheckMode]
    CHECK_MODE_OFF: _ClassVar[CheckMode]
    CHECK_MODE_WEIGHTED: _ClassVar[CheckMode]
    CHECK_MODE_FRONT: _ClassVar[CheckMode]

class Formulation(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FORMULATION_UNSPECIFIED: _ClassVar[Formulation]
    FORMULATION_COMPACT: _ClassVar[Formulation]
    FORMULATION_PARTITION: _ClassVar[Formulation]
    FORMULATION_COLUMN_GENERATION: _ClassVar[Formulation]
    FORMULATION_RELAXATION: _ClassVar[Formulation]
    FORMULATION_SEMIDEFINITE: _ClassVar[Formulation]

class CheckStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CHECK_STATUS_UNSPECIFIED: _ClassVar[CheckStatus]
    CHECK_STATUS_OPTIMAL: _ClassVar[CheckStatus]
    CHECK_STATUS_BEATEN: _ClassVar[CheckStatus]
    CHECK_STATUS_UNDECIDED: _ClassVar[CheckStatus]
    CHECK_STATUS_SKIPPED: _ClassVar[CheckStatus]
    CHECK_STATUS_FAILED: _ClassVar[CheckStatus]
    CHECK_STATUS_INFEASIBLE: _ClassVar[CheckStatus]
CHECK_MODE_UNSPECIFIED: CheckMode
CHECK_MODE_AUTO: CheckMode
CHECK_MODE_OFF: CheckMode
CHECK_MODE_WEIGHTED: CheckMode
CHECK_MODE_FRONT: CheckMode
FORMULATION_UNSPECIFIED: Formulation
FORMULATION_COMPACT: Formulation
FORMULATION_PARTITION: Formulation
FORMULATION_COLUMN_GENERATION: Formulation
FORMULATION_RELAXATION: Formulation
FORMULATION_SEMIDEFINITE: Formulation
CHECK_STATUS_UNSPECIFIED: CheckStatus
CHECK_STATUS_OPTIMAL: CheckStatus
CHECK_STATUS_BEATEN: CheckStatus
CHECK_STATUS_UNDECIDED: CheckStatus
CHECK_STATUS_SKIPPED: CheckStatus
CHECK_STATUS_FAILED: CheckStatus
CHECK_STATUS_INFEASIBLE: CheckStatus

class CheckOptions(_message.Message):
    __slots__ = ("mode", "time_limit_seconds", "directions", "scales", "formulation")
    MODE_FIELD_NUMBER: _ClassVar[int]
    TIME_LIMIT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    DIRECTIONS_FIELD_NUMBER: _ClassVar[int]
    SCALES_FIELD_NUMBER: _ClassVar[int]
    FORMULATION_FIELD_NUMBER: _ClassVar[int]
    mode: CheckMode
    time_limit_seconds: float
    directions: _containers.RepeatedCompositeFieldContainer[_design_pb2.Objectives]
    scales: _design_pb2.Objectives
    formulation: Formulation
    def __init__(self, mode: _Optional[_Union[CheckMode, str]] = ..., time_limit_seconds: _Optional[float] = ..., directions: _Optional[_Iterable[_Union[_design_pb2.Objectives, _Mapping]]] = ..., scales: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., formulation: _Optional[_Union[Formulation, str]] = ...) -> None: ...

class Check(_message.Message):
    __slots__ = ("status", "gap", "scales", "directions", "missing_designs", "front_complete", "mode", "detail", "formulation", "seconds", "proofs", "true_front_known", "coverage", "hypervolume_ratio", "igd_plus", "tolerances", "conflict", "conflict_minimal", "least_budgets")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    SCALES_FIELD_NUMBER: _ClassVar[int]
    DIRECTIONS_FIELD_NUMBER: _ClassVar[int]
    MISSING_DESIGNS_FIELD_NUMBER: _ClassVar[int]
    FRONT_COMPLETE_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    FORMULATION_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    PROOFS_FIELD_NUMBER: _ClassVar[int]
    TRUE_FRONT_KNOWN_FIELD_NUMBER: _ClassVar[int]
    COVERAGE_FIELD_NUMBER: _ClassVar[int]
    HYPERVOLUME_RATIO_FIELD_NUMBER: _ClassVar[int]
    IGD_PLUS_FIELD_NUMBER: _ClassVar[int]
    TOLERANCES_FIELD_NUMBER: _ClassVar[int]
    CONFLICT_FIELD_NUMBER: _ClassVar[int]
    CONFLICT_MINIMAL_FIELD_NUMBER: _ClassVar[int]
    LEAST_BUDGETS_FIELD_NUMBER: _ClassVar[int]
    status: CheckStatus
    gap: float
    scales: _design_pb2.Objectives
    directions: _containers.RepeatedCompositeFieldContainer[DirectionCheck]
    missing_designs: _containers.RepeatedCompositeFieldContainer[_design_pb2.Design]
    front_complete: bool
    mode: CheckMode
    detail: str
    formulation: Formulation
    seconds: float
    proofs: _containers.RepeatedCompositeFieldContainer[DesignProof]
    true_front_known: bool
    coverage: float
    hypervolume_ratio: float
    igd_plus: float
    tolerances: _design_pb2.Objectives
    conflict: _containers.RepeatedCompositeFieldContainer[_design_pb2.Finding]
    conflict_minimal: bool
    least_budgets: _design_pb2.Objectives
    def __init__(self, status: _Optional[_Union[CheckStatus, str]] = ..., gap: _Optional[float] = ..., scales: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., directions: _Optional[_Iterable[_Union[DirectionCheck, _Mapping]]] = ..., missing_designs: _Optional[_Iterable[_Union[_design_pb2.Design, _Mapping]]] = ..., front_complete: _Optional[bool] = ..., mode: _Optional[_Union[CheckMode, str]] = ..., detail: _Optional[str] = ..., formulation: _Optional[_Union[Formulation, str]] = ..., seconds: _Optional[float] = ..., proofs: _Optional[_Iterable[_Union[DesignProof, _Mapping]]] = ..., true_front_known: _Optional[bool] = ..., coverage: _Optional[float] = ..., hypervolume_ratio: _Optional[float] = ..., igd_plus: _Optional[float] = ..., tolerances: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., conflict: _Optional[_Iterable[_Union[_design_pb2.Finding, _Mapping]]] = ..., conflict_minimal: _Optional[bool] = ..., least_budgets: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ...) -> None: ...

class DirectionCheck(_message.Message):
    __slots__ = ("weights", "status", "front_value", "exact_value", "bound", "gap", "design", "formulation", "loose", "detail", "seconds", "tolerances")
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    FRONT_VALUE_FIELD_NUMBER: _ClassVar[int]
    EXACT_VALUE_FIELD_NUMBER: _ClassVar[int]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    DESIGN_FIELD_NUMBER: _ClassVar[int]
    FORMULATION_FIELD_NUMBER: _ClassVar[int]
    LOOSE_FIELD_NUMBER: _ClassVar[int]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    TOLERANCES_FIELD_NUMBER: _ClassVar[int]
    weights: _design_pb2.Objectives
    status: CheckStatus
    front_value: float
    exact_value: float
    bound: float
    gap: float
    design: _design_pb2.Design
    formulation: Formulation
    loose: bool
    detail: str
    seconds: float
    tolerances: _design_pb2.Objectives
    def __init__(self, weights: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., status: _Optional[_Union[CheckStatus, str]] = ..., front_value: _Optional[float] = ..., exact_value: _Optional[float] = ..., bound: _Optional[float] = ..., gap: _Optional[float] = ..., design: _Optional[_Union[_design_pb2.Design, _Mapping]] = ..., formulation: _Optional[_Union[Formulation, str]] = ..., loose: _Optional[bool] = ..., detail: _Optional[str] = ..., seconds: _Optional[float] = ..., tolerances: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ...) -> None: ...

class DesignProof(_message.Message):
    __slots__ = ("index", "objectives", "status", "beaten_by")
    INDEX_FIELD_NUMBER: _ClassVar[int]
    OBJECTIVES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    BEATEN_BY_FIELD_NUMBER: _ClassVar[int]
    index: int
    objectives: _design_pb2.Objectives
    status: CheckStatus
    beaten_by: _design_pb2.Design
    def __init__(self, index: _Optional[int] = ..., objectives: _Optional[_Union[_design_pb2.Objectives, _Mapping]] = ..., status: _Optional[_Union[CheckStatus, str]] = ..., beaten_by: _Optional[_Union[_design_pb2.Design, _Mapping]] = ...) -> None: ...

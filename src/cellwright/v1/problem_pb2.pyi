from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SimilarityMeasure(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SIMILARITY_MEASURE_UNSPECIFIED: _ClassVar[SimilarityMeasure]
    SIMILARITY_MEASURE_PAPER: _ClassVar[SimilarityMeasure]
    SIMILARITY_MEASURE_JACCARD: _ClassVar[SimilarityMeasure]
    SIMILARITY_MEASURE_LCS: _ClassVar[SimilarityMeasure]
SIMILARITY_MEASURE_UNSPECIFIED: SimilarityMeasure
SIMILARITY_MEASURE_PAPER: SimilarityMeasure
SIMILARITY_MEASURE_JACCARD: SimilarityMeasure
SIMILARITY_MEASURE_LCS: SimilarityMeasure

class Problem(_message.Message):
    __slots__ = ("name", "machines", "parts", "cells", "rules", "similarity", "allow_transfers")
    NAME_FIELD_NUMBER: _ClassVar[int]
    MACHINES_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    SIMILARITY_FIELD_NUMBER: _ClassVar[int]
    ALLOW_TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    name: str
    machines: _containers.RepeatedCompositeFieldContainer[Machine]
    parts: _containers.RepeatedCompositeFieldContainer[Part]
    cells: _containers.RepeatedCompositeFieldContainer[Cell]
    rules: Rules
    similarity: SimilarityMeasure
    allow_transfers: bool
    def __init__(self, name: _Optional[str] = ..., machines: _Optional[_Iterable[_Union[Machine, _Mapping]]] = ..., parts: _Optional[_Iterable[_Union[Part, _Mapping]]] = ..., cells: _Optional[_Iterable[_Union[Cell, _Mapping]]] = ..., rules: _Optional[_Union[Rules, _Mapping]] = ..., similarity: _Optional[_Union[SimilarityMeasure, str]] = ..., allow_transfers: _Optional[bool] = ...) -> None: ...

class Machine(_message.Message):
    __slots__ = ("id", "capacity", "acquisition_cost", "owned", "shared", "allowed_cells")
    ID_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    ACQUISITION_COST_FIELD_NUMBER: _ClassVar[int]
    OWNED_FIELD_NUMBER: _ClassVar[int]
    SHARED_FIELD_NUMBER: _ClassVar[int]
    ALLOWED_CELLS_FIELD_NUMBER: _ClassVar[int]
    id: str
    capacity: float
    acquisition_cost: float
    owned: int
    shared: bool
    allowed_cells: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, id: _Optional[str] = ..., capacity: _Optional[float] = ..., acquisition_cost: _Optional[float] = ..., owned: _Optional[int] = ..., shared: _Optional[bool] = ..., allowed_cells: _Optional[_Iterable[str]] = ...) -> None: ...

class Part(_message.Message):
    __slots__ = ("id", "demand", "plans", "allowed_cells", "transfer_weight")
    ID_FIELD_NUMBER: _ClassVar[int]
    DEMAND_FIELD_NUMBER: _ClassVar[int]
    PLANS_FIELD_NUMBER: _ClassVar[int]
    ALLOWED_CELLS_FIELD_NUMBER: _ClassVar[int]
    TRANSFER_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    id: str
    demand: float
    plans: _containers.RepeatedCompositeFieldContainer[Plan]
    allowed_cells: _containers.RepeatedScalarFieldContainer[str]
    transfer_weight: float
    def __init__(self, id: _Optional[str] = ..., demand: _Optional[float] = ..., plans: _Optional[_Iterable[_Union[Plan, _Mapping]]] = ..., allowed_cells: _Optional[_Iterable[str]] = ..., transfer_weight: _Optional[float] = ...) -> None: ...

class Plan(_message.Message):
    __slots__ = ("id", "operations")
    ID_FIELD_NUMBER: _ClassVar[int]
    OPERATIONS_FIELD_NUMBER: _ClassVar[int]
    id: str
    operations: _containers.RepeatedCompositeFieldContainer[Operation]
    def __init__(self, id: _Optional[str] = ..., operations: _Optional[_Iterable[_Union[Operation, _Mapping]]] = ...) -> None: ...

class Operation(_message.Message):
    __slots__ = ("machine", "time", "cost")
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    machine: str
    time: float
    cost: float
    def __init__(self, machine: _Optional[str] = ..., time: _Optional[float] = ..., cost: _Optional[float] = ...) -> None: ...

class Cell(_message.Message):
    __slots__ = ("id", "min_parts", "max_parts", "max_machines", "min_load", "max_load", "remainder")
    ID_FIELD_NUMBER: _ClassVar[int]
    MIN_PARTS_FIELD_NUMBER: _ClassVar[int]
    MAX_PARTS_FIELD_NUMBER: _ClassVar[int]
    MAX_MACHINES_FIELD_NUMBER: _ClassVar[int]
    MIN_LOAD_FIELD_NUMBER: _ClassVar[int]
    MAX_LOAD_FIELD_NUMBER: _ClassVar[int]
    REMAINDER_FIELD_NUMBER: _ClassVar[int]
    id: str
    min_parts: int
    max_parts: int
    max_machines: int
    min_load: float
    max_load: float
    remainder: bool
    def __init__(self, id: _Optional[str] = ..., min_parts: _Optional[int] = ..., max_parts: _Optional[int] = ..., max_machines: _Optional[int] = ..., min_load: _Optional[float] = ..., max_load: _Optional[float] = ..., remainder: _Optional[bool] = ...) -> None: ...

class Rules(_message.Message):
    __slots__ = ("together", "apart", "max_investment", "max_cost", "max_time", "max_transfers")
    TOGETHER_FIELD_NUMBER: _ClassVar[int]
    APART_FIELD_NUMBER: _ClassVar[int]
    MAX_INVESTMENT_FIELD_NUMBER: _ClassVar[int]
    MAX_COST_FIELD_NUMBER: _ClassVar[int]
    MAX_TIME_FIELD_NUMBER: _ClassVar[int]
    MAX_TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    together: _containers.RepeatedCompositeFieldContainer[PartGroup]
    apart: _containers.RepeatedCompositeFieldContainer[PartGroup]
    max_investment: float
    max_cost: float
    max_time: float
    max_transfers: float
    def __init__(self, together: _Optional[_Iterable[_Union[PartGroup, _Mapping]]] = ..., apart: _Optional[_Iterable[_Union[PartGroup, _Mapping]]] = ..., max_investment: _Optional[float] = ..., max_cost: _Optional[float] = ..., max_time: _Optional[float] = ..., max_transfers: _Optional[float] = ...) -> None: ...

class PartGroup(_message.Message):
    __slots__ = ("parts",)
    PARTS_FIELD_NUMBER: _ClassVar[int]
    parts: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, parts: _Optional[_Iterable[str]] = ...) -> None: ...

from cellwright.v1 import floor_pb2 as _floor_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DesignSource(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DESIGN_SOURCE_UNSPECIFIED: _ClassVar[DesignSource]
    DESIGN_SOURCE_SEARCH: _ClassVar[DesignSource]
    DESIGN_SOURCE_SOLVER: _ClassVar[DesignSource]
    DESIGN_SOURCE_CALLER: _ClassVar[DesignSource]
DESIGN_SOURCE_UNSPECIFIED: DesignSource
DESIGN_SOURCE_SEARCH: DesignSource
DESIGN_SOURCE_SOLVER: DesignSource
DESIGN_SOURCE_CALLER: DesignSource

class Objectives(_message.Message):
    __slots__ = ("similarity", "cost", "time", "investment", "transfers")
    SIMILARITY_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    INVESTMENT_FIELD_NUMBER: _ClassVar[int]
    TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    similarity: float
    cost: float
    time: float
    investment: float
    transfers: float
    def __init__(self, similarity: _Optional[float] = ..., cost: _Optional[float] = ..., time: _Optional[float] = ..., investment: _Optional[float] = ..., transfers: _Optional[float] = ...) -> None: ...

class Design(_message.Message):
    __slots__ = ("objectives", "cells", "shared_machines", "purchases", "source", "change", "transfer_share", "floor")
    OBJECTIVES_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    SHARED_MACHINES_FIELD_NUMBER: _ClassVar[int]
    PURCHASES_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    TRANSFER_SHARE_FIELD_NUMBER: _ClassVar[int]
    FLOOR_FIELD_NUMBER: _ClassVar[int]
    objectives: Objectives
    cells: _containers.RepeatedCompositeFieldContainer[CellDesign]
    shared_machines: _containers.RepeatedCompositeFieldContainer[MachineUse]
    purchases: _containers.RepeatedCompositeFieldContainer[Purchase]
    source: DesignSource
    change: Change
    transfer_share: float
    floor: _floor_pb2.Floor
    def __init__(self, objectives: _Optional[_Union[Objectives, _Mapping]] = ..., cells: _Optional[_Iterable[_Union[CellDesign, _Mapping]]] = ..., shared_machines: _Optional[_Iterable[_Union[MachineUse, _Mapping]]] = ..., purchases: _Optional[_Iterable[_Union[Purchase, _Mapping]]] = ..., source: _Optional[_Union[DesignSource, str]] = ..., change: _Optional[_Union[Change, _Mapping]] = ..., transfer_share: _Optional[float] = ..., floor: _Optional[_Union[_floor_pb2.Floor, _Mapping]] = ...) -> None: ...

class CellDesign(_message.Message):
    __slots__ = ("id", "parts", "machines")
    ID_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    MACHINES_FIELD_NUMBER: _ClassVar[int]
    id: str
    parts: _containers.RepeatedCompositeFieldContainer[PartChoice]
    machines: _containers.RepeatedCompositeFieldContainer[MachineUse]
    def __init__(self, id: _Optional[str] = ..., parts: _Optional[_Iterable[_Union[PartChoice, _Mapping]]] = ..., machines: _Optional[_Iterable[_Union[MachineUse, _Mapping]]] = ...) -> None: ...

class PartChoice(_message.Message):
    __slots__ = ("id", "plan", "away")
    ID_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    AWAY_FIELD_NUMBER: _ClassVar[int]
    id: str
    plan: str
    away: _containers.RepeatedCompositeFieldContainer[AwayWork]
    def __init__(self, id: _Optional[str] = ..., plan: _Optional[str] = ..., away: _Optional[_Iterable[_Union[AwayWork, _Mapping]]] = ...) -> None: ...

class AwayWork(_message.Message):
    __slots__ = ("machine", "cell")
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    machine: str
    cell: str
    def __init__(self, machine: _Optional[str] = ..., cell: _Optional[str] = ...) -> None: ...

class MachineUse(_message.Message):
    __slots__ = ("id", "count", "load", "utilization")
    ID_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    UTILIZATION_FIELD_NUMBER: _ClassVar[int]
    id: str
    count: int
    load: float
    utilization: float
    def __init__(self, id: _Optional[str] = ..., count: _Optional[int] = ..., load: _Optional[float] = ..., utilization: _Optional[float] = ...) -> None: ...

class Purchase(_message.Message):
    __slots__ = ("id", "needed", "owned", "buy", "spare", "investment")
    ID_FIELD_NUMBER: _ClassVar[int]
    NEEDED_FIELD_NUMBER: _ClassVar[int]
    OWNED_FIELD_NUMBER: _ClassVar[int]
    BUY_FIELD_NUMBER: _ClassVar[int]
    SPARE_FIELD_NUMBER: _ClassVar[int]
    INVESTMENT_FIELD_NUMBER: _ClassVar[int]
    id: str
    needed: int
    owned: int
    buy: int
    spare: int
    investment: float
    def __init__(self, id: _Optional[str] = ..., needed: _Optional[int] = ..., owned: _Optional[int] = ..., buy: _Optional[int] = ..., spare: _Optional[int] = ..., investment: _Optional[float] = ...) -> None: ...

class Change(_message.Message):
    __slots__ = ("objectives", "moved_parts", "changed_plans")
    OBJECTIVES_FIELD_NUMBER: _ClassVar[int]
    MOVED_PARTS_FIELD_NUMBER: _ClassVar[int]
    CHANGED_PLANS_FIELD_NUMBER: _ClassVar[int]
    objectives: Objectives
    moved_parts: int
    changed_plans: int
    def __init__(self, objectives: _Optional[_Union[Objectives, _Mapping]] = ..., moved_parts: _Optional[int] = ..., changed_plans: _Optional[int] = ...) -> None: ...

class Finding(_message.Message):
    __slots__ = ("code", "path", "message")
    CODE_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    code: str
    path: str
    message: str
    def __init__(self, code: _Optional[str] = ..., path: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...

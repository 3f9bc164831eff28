from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Floor(_message.Message):
    __slots__ = ("cells", "headroom", "transfers", "transfer_count", "trips", "trip_count", "duplicates", "duplicate_count", "product_quantity")
    CELLS_FIELD_NUMBER: _ClassVar[int]
    HEADROOM_FIELD_NUMBER: _ClassVar[int]
    TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    TRANSFER_COUNT_FIELD_NUMBER: _ClassVar[int]
    TRIPS_FIELD_NUMBER: _ClassVar[int]
    TRIP_COUNT_FIELD_NUMBER: _ClassVar[int]
    DUPLICATES_FIELD_NUMBER: _ClassVar[int]
    DUPLICATE_COUNT_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    cells: _containers.RepeatedCompositeFieldContainer[CellFloor]
    headroom: Headroom
    transfers: _containers.RepeatedCompositeFieldContainer[Transfer]
    transfer_count: int
    trips: _containers.RepeatedCompositeFieldContainer[Trip]
    trip_count: int
    duplicates: _containers.RepeatedCompositeFieldContainer[Duplicate]
    duplicate_count: int
    product_quantity: ProductQuantity
    def __init__(self, cells: _Optional[_Iterable[_Union[CellFloor, _Mapping]]] = ..., headroom: _Optional[_Union[Headroom, _Mapping]] = ..., transfers: _Optional[_Iterable[_Union[Transfer, _Mapping]]] = ..., transfer_count: _Optional[int] = ..., trips: _Optional[_Iterable[_Union[Trip, _Mapping]]] = ..., trip_count: _Optional[int] = ..., duplicates: _Optional[_Iterable[_Union[Duplicate, _Mapping]]] = ..., duplicate_count: _Optional[int] = ..., product_quantity: _Optional[_Union[ProductQuantity, _Mapping]] = ...) -> None: ...

class CellFloor(_message.Message):
    __slots__ = ("id", "machine_order", "order_is_optimal", "flow", "backward_flow", "forward_share", "skipping_share", "backward_share", "headroom")
    ID_FIELD_NUMBER: _ClassVar[int]
    MACHINE_ORDER_FIELD_NUMBER: _ClassVar[int]
    ORDER_IS_OPTIMAL_FIELD_NUMBER: _ClassVar[int]
    FLOW_FIELD_NUMBER: _ClassVar[int]
    BACKWARD_FLOW_FIELD_NUMBER: _ClassVar[int]
    FORWARD_SHARE_FIELD_NUMBER: _ClassVar[int]
    SKIPPING_SHARE_FIELD_NUMBER: _ClassVar[int]
    BACKWARD_SHARE_FIELD_NUMBER: _ClassVar[int]
    HEADROOM_FIELD_NUMBER: _ClassVar[int]
    id: str
    machine_order: _containers.RepeatedScalarFieldContainer[str]
    order_is_optimal: bool
    flow: float
    backward_flow: float
    forward_share: float
    skipping_share: float
    backward_share: float
    headroom: Headroom
    def __init__(self, id: _Optional[str] = ..., machine_order: _Optional[_Iterable[str]] = ..., order_is_optimal: _Optional[bool] = ..., flow: _Optional[float] = ..., backward_flow: _Optional[float] = ..., forward_share: _Optional[float] = ..., skipping_share: _Optional[float] = ..., backward_share: _Optional[float] = ..., headroom: _Optional[_Union[Headroom, _Mapping]] = ...) -> None: ...

class Headroom(_message.Message):
    __slots__ = ("machine", "cell", "utilization", "growth")
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    UTILIZATION_FIELD_NUMBER: _ClassVar[int]
    GROWTH_FIELD_NUMBER: _ClassVar[int]
    machine: str
    cell: str
    utilization: float
    growth: float
    def __init__(self, machine: _Optional[str] = ..., cell: _Optional[str] = ..., utilization: _Optional[float] = ..., growth: _Optional[float] = ...) -> None: ...

class Transfer(_message.Message):
    __slots__ = ("machine", "from_cell", "to_cell", "transfers")
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    FROM_CELL_FIELD_NUMBER: _ClassVar[int]
    TO_CELL_FIELD_NUMBER: _ClassVar[int]
    TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    machine: str
    from_cell: str
    to_cell: str
    transfers: float
    def __init__(self, machine: _Optional[str] = ..., from_cell: _Optional[str] = ..., to_cell: _Optional[str] = ..., transfers: _Optional[float] = ...) -> None: ...

class Trip(_message.Message):
    __slots__ = ("from_cell", "from_station", "to_cell", "to_station", "pieces", "trips")
    FROM_CELL_FIELD_NUMBER: _ClassVar[int]
    FROM_STATION_FIELD_NUMBER: _ClassVar[int]
    TO_CELL_FIELD_NUMBER: _ClassVar[int]
    TO_STATION_FIELD_NUMBER: _ClassVar[int]
    PIECES_FIELD_NUMBER: _ClassVar[int]
    TRIPS_FIELD_NUMBER: _ClassVar[int]
    from_cell: str
    from_station: str
    to_cell: str
    to_station: str
    pieces: float
    trips: float
    def __init__(self, from_cell: _Optional[str] = ..., from_station: _Optional[str] = ..., to_cell: _Optional[str] = ..., to_station: _Optional[str] = ..., pieces: _Optional[float] = ..., trips: _Optional[float] = ...) -> None: ...

class Duplicate(_message.Message):
    __slots__ = ("machine", "cell", "count", "utilization", "host_cell", "units_saved", "investment", "moves_saved")
    MACHINE_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    UTILIZATION_FIELD_NUMBER: _ClassVar[int]
    HOST_CELL_FIELD_NUMBER: _ClassVar[int]
    UNITS_SAVED_FIELD_NUMBER: _ClassVar[int]
    INVESTMENT_FIELD_NUMBER: _ClassVar[int]
    MOVES_SAVED_FIELD_NUMBER: _ClassVar[int]
    machine: str
    cell: str
    count: int
    utilization: float
    host_cell: str
    units_saved: int
    investment: float
    moves_saved: float
    def __init__(self, machine: _Optional[str] = ..., cell: _Optional[str] = ..., count: _Optional[int] = ..., utilization: _Optional[float] = ..., host_cell: _Optional[str] = ..., units_saved: _Optional[int] = ..., investment: _Optional[float] = ..., moves_saved: _Optional[float] = ...) -> None: ...

class ProductQuantity(_message.Message):
    __slots__ = ("parts_for_most_volume", "parts_for_most_work", "leading_parts", "odd_parts", "odd_part_count")
    PARTS_FOR_MOST_VOLUME_FIELD_NUMBER: _ClassVar[int]
    PARTS_FOR_MOST_WORK_FIELD_NUMBER: _ClassVar[int]
    LEADING_PARTS_FIELD_NUMBER: _ClassVar[int]
    ODD_PARTS_FIELD_NUMBER: _ClassVar[int]
    ODD_PART_COUNT_FIELD_NUMBER: _ClassVar[int]
    parts_for_most_volume: int
    parts_for_most_work: int
    leading_parts: _containers.RepeatedCompositeFieldContainer[PartQuantity]
    odd_parts: _containers.RepeatedCompositeFieldContainer[PartQuantity]
    odd_part_count: int
    def __init__(self, parts_for_most_volume: _Optional[int] = ..., parts_for_most_work: _Optional[int] = ..., leading_parts: _Optional[_Iterable[_Union[PartQuantity, _Mapping]]] = ..., odd_parts: _Optional[_Iterable[_Union[PartQuantity, _Mapping]]] = ..., odd_part_count: _Optional[int] = ...) -> None: ...

class PartQuantity(_message.Message):
    __slots__ = ("id", "cell", "volume", "volume_share", "work", "work_share", "abc_class", "odd_machines")
    ID_FIELD_NUMBER: _ClassVar[int]
    CELL_FIELD_NUMBER: _ClassVar[int]
    VOLUME_FIELD_NUMBER: _ClassVar[int]
    VOLUME_SHARE_FIELD_NUMBER: _ClassVar[int]
    WORK_FIELD_NUMBER: _ClassVar[int]
    WORK_SHARE_FIELD_NUMBER: _ClassVar[int]
    ABC_CLASS_FIELD_NUMBER: _ClassVar[int]
    ODD_MACHINES_FIELD_NUMBER: _ClassVar[int]
    id: str
    cell: str
    volume: float
    volume_share: float
    work: float
    work_share: float
    abc_class: str
    odd_machines: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, id: _Optional[str] = ..., cell: _Optional[str] = ..., volume: _Optional[float] = ..., volume_share: _Optional[float] = ..., work: _Optional[float] = ..., work_share: _Optional[float] = ..., abc_class: _Optional[str] = ..., odd_machines: _Optional[_Iterable[str]] = ...) -> None: ...

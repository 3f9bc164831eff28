from cellwright.v1 import design_pb2 as _design_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Algorithm(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ALGORITHM_UNSPECIFIED: _ClassVar[Algorithm]
    ALGORITHM_MEMETIC: _ClassVar[Algorithm]
    ALGORITHM_PAPER: _ClassVar[Algorithm]

class StopReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STOP_REASON_UNSPECIFIED: _ClassVar[StopReason]
    STOP_REASON_STALLED: _ClassVar[StopReason]
    STOP_REASON_TIME_LIMIT: _ClassVar[StopReason]
    STOP_REASON_MAX_GENERATIONS: _ClassVar[StopReason]
    STOP_REASON_DEADLINE: _ClassVar[StopReason]
    STOP_REASON_CANCELLED: _ClassVar[StopReason]
ALGORITHM_UNSPECIFIED: Algorithm
ALGORITHM_MEMETIC: Algorithm
ALGORITHM_PAPER: Algorithm
STOP_REASON_UNSPECIFIED: StopReason
STOP_REASON_STALLED: StopReason
STOP_REASON_TIME_LIMIT: StopReason
STOP_REASON_MAX_GENERATIONS: StopReason
STOP_REASON_DEADLINE: StopReason
STOP_REASON_CANCELLED: StopReason

class SearchOptions(_message.Message):
    __slots__ = ("algorithm", "seed", "time_limit_seconds", "max_generations", "max_designs", "direction_count", "directions", "population_size", "mutation_probability", "islands")
    ALGORITHM_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    TIME_LIMIT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MAX_GENERATIONS_FIELD_NUMBER: _ClassVar[int]
    MAX_DESIGNS_FIELD_NUMBER: _ClassVar[int]
    DIRECTION_COUNT_FIELD_NUMBER: _ClassVar[int]
    DIRECTIONS_FIELD_NUMBER: _ClassVar[int]
    POPULATION_SIZE_FIELD_NUMBER: _ClassVar[int]
    MUTATION_PROBABILITY_FIELD_NUMBER: _ClassVar[int]
    ISLANDS_FIELD_NUMBER: _ClassVar[int]
    algorithm: Algorithm
    seed: int
    time_limit_seconds: float
    max_generations: int
    max_designs: int
    direction_count: int
    directions: _containers.RepeatedCompositeFieldContainer[_design_pb2.Objectives]
    population_size: int
    mutation_probability: float
    islands: int
    def __init__(self, algorithm: _Optional[_Union[Algorithm, str]] = ..., seed: _Optional[int] = ..., time_limit_seconds: _Optional[float] = ..., max_generations: _Optional[int] = ..., max_designs: _Optional[int] = ..., direction_count: _Optional[int] = ..., directions: _Optional[_Iterable[_Union[_design_pb2.Objectives, _Mapping]]] = ..., population_size: _Optional[int] = ..., mutation_probability: _Optional[float] = ..., islands: _Optional[int] = ...) -> None: ...

class SearchReport(_message.Message):
    __slots__ = ("stop_reason", "seed", "generations", "evaluations", "seconds", "algorithm", "front_size", "history")
    STOP_REASON_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    GENERATIONS_FIELD_NUMBER: _ClassVar[int]
    EVALUATIONS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    ALGORITHM_FIELD_NUMBER: _ClassVar[int]
    FRONT_SIZE_FIELD_NUMBER: _ClassVar[int]
    HISTORY_FIELD_NUMBER: _ClassVar[int]
    stop_reason: StopReason
    seed: int
    generations: int
    evaluations: int
    seconds: float
    algorithm: Algorithm
    front_size: int
    history: _containers.RepeatedCompositeFieldContainer[SearchSample]
    def __init__(self, stop_reason: _Optional[_Union[StopReason, str]] = ..., seed: _Optional[int] = ..., generations: _Optional[int] = ..., evaluations: _Optional[int] = ..., seconds: _Optional[float] = ..., algorithm: _Optional[_Union[Algorithm, str]] = ..., front_size: _Optional[int] = ..., history: _Optional[_Iterable[_Union[SearchSample, _Mapping]]] = ...) -> None: ...

class SearchSample(_message.Message):
    __slots__ = ("seconds", "generation", "front_size", "hypervolume")
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    GENERATION_FIELD_NUMBER: _ClassVar[int]
    FRONT_SIZE_FIELD_NUMBER: _ClassVar[int]
    HYPERVOLUME_FIELD_NUMBER: _ClassVar[int]
    seconds: float
    generation: int
    front_size: int
    hypervolume: float
    def __init__(self, seconds: _Optional[float] = ..., generation: _Optional[int] = ..., front_size: _Optional[int] = ..., hypervolume: _Optional[float] = ...) -> None: ...

"""What a check is asked to do."""

from dataclasses import dataclass
from enum import StrEnum, auto

from cellwright.model.arrays import Floats


class Mode(StrEnum):
    AUTO = auto()
    OFF = auto()
    WEIGHTED = auto()
    FRONT = auto()


class Formulation(StrEnum):
    COMPACT = auto()
    PARTITION = auto()
    COLUMN_GENERATION = auto()
    RELAXATION = auto()
    SEMIDEFINITE = auto()


DEFAULT_SECONDS = {Mode.AUTO: 25.0, Mode.OFF: 0.0, Mode.WEIGHTED: 60.0, Mode.FRONT: 600.0}


@dataclass(frozen=True, eq=False)
class CheckOptions:
    mode: Mode = Mode.AUTO
    time_limit: float | None = None
    directions: Floats | None = None  # each row sums to 1; by default the uniform ones
    scales: Floats | None = None  # NaN takes the default
    formulation: Formulation | None = None

    @property
    def seconds(self) -> float:
        return DEFAULT_SECONDS[self.mode] if self.time_limit is None else self.time_limit

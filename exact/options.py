"""What a check is asked to do."""

from dataclasses import dataclass, field
from enum import StrEnum, auto

from cellwright.model.arrays import Floats
from cellwright.model.objectives import uniform_directions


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


DEFAULT_SECONDS = {Mode.AUTO: 25.0, Mode.OFF: 0.0, Mode.WEIGHTED: 60.0, Mode.FRONT: 600.0}


@dataclass(frozen=True, eq=False)
class CheckOptions:
    mode: Mode = Mode.AUTO
    time_limit: float | None = None
    directions: Floats = field(default_factory=lambda: uniform_directions(4))  # each row sums to 1
    scales: Floats | None = None
    formulation: Formulation | None = None

    @property
    def seconds(self) -> float:
        return DEFAULT_SECONDS[self.mode] if self.time_limit is None else self.time_limit

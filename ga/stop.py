"""Rules that end a search. Each looks at the history so far, and names itself when it fires."""

import math
from collections.abc import Callable
from enum import StrEnum, auto

from cellwright.ga.history import History
from cellwright.ga.options import AlgorithmName, SearchOptions
from cellwright.model.execution import Deadline

DEFAULT_SECONDS = 30.0
PAPER_GENERATIONS = 700
# The front has stalled when the later half of the run added less than this share to its hypervolume.
STALL_GAIN = 0.001
STALL_GENERATIONS = 30
# Generations without a front are short, and giving up leaves the caller with nothing.
BARREN_GENERATIONS = 150


class StopReason(StrEnum):
    STALLED = auto()
    TIME_LIMIT = auto()
    MAX_GENERATIONS = auto()
    DEADLINE = auto()
    CANCELLED = auto()


StopRule = Callable[[History], StopReason | None]


def time_limit(options: SearchOptions) -> float:
    """A caller who counts generations wants the same designs every time, which a default limit would spoil."""
    if options.time_limit is not None:
        return options.time_limit
    return DEFAULT_SECONDS if options.max_generations is None else math.inf


def stop_rule(options: SearchOptions) -> StopRule:
    """Return the rule that ends the search, unless time does first."""
    if options.max_generations is not None:
        return after(options.max_generations)
    if options.algorithm == AlgorithmName.PAPER:
        return after(PAPER_GENERATIONS)
    return stalled if options.time_limit is None else lambda _: None


def after(generations: int) -> StopRule:
    return lambda history: StopReason.MAX_GENERATIONS if history.generations >= generations else None


def stalled(history: History) -> StopReason | None:
    patience = STALL_GENERATIONS if history.front_size else BARREN_GENERATIONS
    if history.generations >= patience and history.gain_since(history.generations // 2) < STALL_GAIN:
        return StopReason.STALLED
    return None


def out_of_time(call: Deadline, limit_at: float) -> StopReason:
    if call.cancelled():
        return StopReason.CANCELLED
    return StopReason.DEADLINE if call.at < limit_at else StopReason.TIME_LIMIT

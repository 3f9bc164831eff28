"""The search's one entry point."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from cellwright.ga.archive import Archive
from cellwright.ga.encoding import Encoding, assignment_of, encode
from cellwright.ga.history import History, Sample
from cellwright.ga.kernels.types import Genes
from cellwright.ga.memetic import Memetic
from cellwright.ga.options import AlgorithmName, SearchOptions
from cellwright.ga.paper import Paper
from cellwright.ga.stop import StopReason, out_of_time, stop_rule, time_limit
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Deadline, Executor
from cellwright.model.findings import Finding
from cellwright.model.front import points_of
from cellwright.model.plant import Plant
from cellwright.model.symmetry import relabelled
from cellwright.model.thinning import best_subset, thinned

# For the last merge into the archive, the thinning and the history.
_WRAP_UP_SECONDS = 0.04
# By how much the designs may make the answer late, rather than be left out.
_GRACE_SECONDS = 0.1


class Algorithm(Protocol):
    evaluations: int

    def advance(self, deadline: Deadline) -> None:
        """Run one generation, or as much of it as the deadline allows, and add what it finds to the archive."""

    def attempts(self) -> list[Genes]:
        """Return the present population, feasible or not."""


@dataclass(frozen=True)
class Clock:
    arrived: float  # on the clock of time.monotonic; the time limit counts from here
    deadline: Deadline
    seconds_per_design: float = 0.0  # to evaluate and deliver one, which must also fit within the limits


@dataclass(frozen=True)
class SearchProgress:
    sample: Sample
    evaluations: int
    designs: Callable[[], list[Evaluation]]  # evaluates the front so far, which takes time
    has_time: bool  # whether that can be done without making the answer late


@dataclass(frozen=True, eq=False)
class SearchResult:
    designs: list[Evaluation]  # feasible, distinct and non-dominated, the most worth keeping first
    stop_reason: StopReason
    generations: int
    evaluations: int
    front_size: int
    history: list[Sample]
    most_broken: Finding | None  # with no designs: an example of the rule that the last population broke most


def search(
    plant: Plant,
    options: SearchOptions,
    executor: Executor,
    clock: Clock,
    observer: Callable[[SearchProgress], None] | None = None,
) -> SearchResult:
    limit_at = clock.arrived + time_limit(options)
    end = replace(clock.deadline, at=min(clock.deadline.at, limit_at))
    # On a short limit, fewer designs from a longer search are the better answer.
    reserve = min(options.max_designs * clock.seconds_per_design + _WRAP_UP_SECONDS, end.remaining() / 3)
    searching = replace(end, at=end.at - reserve)

    encoding = encode(plant, searching.within(searching.remaining() * 0.7))
    archive = Archive(encoding.unit, options.max_designs)
    algorithm = _algorithm(plant, encoding, archive, options, executor)
    history, should_stop = History(clock.arrived), stop_rule(options)

    def front() -> list[Evaluation]:
        return _evaluated_front(plant, archive, options, _affordable(end, clock, options.max_designs))

    reason = None
    while reason is None:
        algorithm.advance(searching)
        cut_short = searching.passed()
        history.generations += not cut_short
        history.record(archive)
        reason = out_of_time(clock.deadline, limit_at) if cut_short else should_stop(history)
        if observer and reason is None:
            observer(SearchProgress(history.latest(), algorithm.evaluations, front, searching.remaining() > reserve))

    designs = front()
    most_broken = None if designs else _most_broken(plant, algorithm.attempts())
    size = len(archive) if len(archive) > options.max_designs else len(designs)
    return SearchResult(
        designs, reason, history.generations, algorithm.evaluations, size, history.samples(), most_broken
    )


def _algorithm(
    plant: Plant, encoding: Encoding, archive: Archive, options: SearchOptions, executor: Executor
) -> Algorithm:
    if options.algorithm == AlgorithmName.PAPER:
        return Paper(plant, encoding, archive, options)
    return Memetic(plant, encoding, archive, options, executor)


def _affordable(end: Deadline, clock: Clock, wanted: int) -> int:
    """Return how many designs can still be delivered in time."""
    seconds = max(0.0, end.at - time.monotonic()) + _GRACE_SECONDS
    return wanted if wanted * clock.seconds_per_design <= seconds else max(1, int(seconds / clock.seconds_per_design))


def _evaluated_front(plant: Plant, archive: Archive, options: SearchOptions, count: int) -> list[Evaluation]:
    starts = [start for start in options.starts if start.feasible]
    chosen = best_subset(archive.values, count, points_of(starts))
    designs = [evaluate(plant, relabelled(plant, assignment_of(archive.members[index].genes))) for index in chosen]
    return thinned([*starts, *designs], options.max_designs, starts)


def _most_broken(plant: Plant, attempts: list[Genes]) -> Finding | None:
    designs = [evaluate(plant, assignment_of(np.ascontiguousarray(genes))) for genes in attempts[:20]]
    violations = [violation for design in designs for violation in design.violations]
    counts = Counter(violation.path for violation in violations)
    return max(violations, key=lambda violation: counts[violation.path], default=None)

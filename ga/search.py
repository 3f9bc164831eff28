"""The search's one entry point."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from cellwright.ga.archive import Archive
from cellwright.ga.delivery import Delivery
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
from cellwright.model.plant import Plant

_MOST_ENCODING_THREADS = 8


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
    seconds_to_write: float = 0.0  # one design into the reply, which must also fit within the limits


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
    encoding = encode(plant, end.within(end.remaining() / 2), min(executor.workers, _MOST_ENCODING_THREADS))
    archive = Archive(encoding.unit, options.max_designs)
    algorithm = _algorithm(plant, encoding, archive, options, executor)
    delivery = Delivery(plant, archive, options, end, clock.seconds_to_write)
    history, should_stop = History(clock.arrived), stop_rule(options)

    reason = None
    while reason is None:
        searching = delivery.search_deadline()
        algorithm.advance(searching)
        cut_short = searching.passed()
        history.generations += not cut_short
        history.record(archive)
        reason = out_of_time(clock.deadline, limit_at) if cut_short else should_stop(history)
        if observer and reason is None:
            observer(SearchProgress(history.latest(), algorithm.evaluations, delivery.designs, delivery.has_time()))

    designs = delivery.designs()
    return SearchResult(
        designs=designs,
        stop_reason=reason,
        generations=history.generations,
        evaluations=algorithm.evaluations,
        front_size=len(archive) if delivery.left_out else len(designs),
        history=history.samples(),
        most_broken=None if designs else _most_broken(plant, algorithm.attempts()),
    )


def _algorithm(
    plant: Plant, encoding: Encoding, archive: Archive, options: SearchOptions, executor: Executor
) -> Algorithm:
    if options.algorithm == AlgorithmName.PAPER:
        return Paper(plant, encoding, archive, options)
    return Memetic(plant, encoding, archive, options, executor)


def _most_broken(plant: Plant, attempts: list[Genes]) -> Finding | None:
    designs = [evaluate(plant, assignment_of(np.ascontiguousarray(genes))) for genes in attempts[:20]]
    violations = [violation for design in designs for violation in design.violations]
    counts = Counter(violation.path for violation in violations)
    return max(violations, key=lambda violation: counts[violation.path], default=None)

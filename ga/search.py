"""The search's one entry point."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from cellwright.ga.archive import Archive
from cellwright.ga.clock import Clock
from cellwright.ga.delivery import Delivery
from cellwright.ga.encoding import Encoding, encode
from cellwright.ga.history import History, Sample
from cellwright.ga.kernels.types import Genes
from cellwright.ga.limits import require_room
from cellwright.ga.memetic.algorithm import Memetic
from cellwright.ga.memetic.islands import Islands
from cellwright.ga.options import AlgorithmName, SearchOptions
from cellwright.ga.paper import Paper
from cellwright.ga.stop import StopReason, out_of_time, stop_rule, time_limit
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.execution import Deadline, Executor
from cellwright.model.findings import Finding
from cellwright.model.plant import Plant

__all__ = ["Clock", "SearchProgress", "SearchResult", "search"]

_MOST_ENCODING_THREADS = 8


class Algorithm(Protocol):
    evaluations: int

    def advance(self, deadline: Deadline) -> None:
        """Run one generation, or as much of it as the deadline allows, and add what it front to the archive."""

    def attempts(self) -> list[Genes]:
        """Return the present population, feasible or not, with those nearest to keeping the rules first."""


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
    nearest: Evaluation | None = None  # with no designs: the one that came nearest to keeping every rule
    too_late: int = 0  # designs that were left out for the call's deadline, or as far too slow to evaluate


def search(
    plant: Plant,
    options: SearchOptions,
    executor: Executor,
    clock: Clock,
    observer: Callable[[SearchProgress], None] | None = None,
) -> SearchResult:
    """Raise InvalidInputError if the search cannot fit in memory."""
    require_room(plant, options)
    limit_at = clock.arrived + time_limit(options)
    call_end = replace(clock.deadline, at=clock.deadline.at - clock.spare_seconds)
    end = replace(call_end, at=min(call_end.at, limit_at))
    encoding = encode(plant, end.within(end.remaining() / 2), min(executor.workers, _MOST_ENCODING_THREADS))
    archive = Archive(encoding.unit, options.max_designs, encoding.gene_part.size)
    algorithm = _algorithm(encoding, archive, options, executor, clock)
    delivery = Delivery(encoding, archive, options, clock, end)
    history, should_stop = History(clock.arrived), stop_rule(options)

    reason = None
    while reason is None:
        searching = delivery.search_deadline()
        algorithm.advance(searching)
        cut_short = searching.passed()
        history.generations += not cut_short
        history.record(archive)
        reason = out_of_time(call_end, limit_at) if cut_short else should_stop(history)
        if observer and reason is None:
            observer(SearchProgress(history.latest(), algorithm.evaluations, delivery.designs, delivery.has_time()))

    designs = delivery.designs()
    attempts = [] if designs else _evaluated(encoding, algorithm.attempts())
    return SearchResult(
        designs=designs,
        stop_reason=reason,
        generations=history.generations,
        evaluations=algorithm.evaluations,
        front_size=len(archive) if delivery.is_thinned else len(designs),
        history=history.samples(),
        most_broken=_most_broken(attempts),
        nearest=next((design for design in attempts if not design.feasible), None),
        too_late=delivery.too_late,
    )


def _algorithm(
    encoding: Encoding, archive: Archive, options: SearchOptions, executor: Executor, clock: Clock
) -> Algorithm:
    if options.algorithm == AlgorithmName.PAPER:
        return Paper(encoding, archive, options)
    return Memetic(encoding, archive, options, Islands(encoding.shop, executor, options.islands, clock.deadline))


def _evaluated(encoding: Encoding, attempts: list[Genes]) -> list[Evaluation]:
    return [evaluate(encoding.plant, encoding.assignment_of(genes)) for genes in attempts[:20]]


def _most_broken(designs: list[Evaluation]) -> Finding | None:
    violations = [violation for design in designs for violation in design.violations]
    counts = Counter(violation.path for violation in violations)
    return max(violations, key=lambda violation: counts[violation.path], default=None)

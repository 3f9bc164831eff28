"""Assembles Solve's reply."""

from collections.abc import Sequence

from cellwright.engine.checking import check_message
from cellwright.engine.intake import Intake
from cellwright.engine.mapping.designs import MOST_PARTS_FOR_ALL_FLOORS, finding_messages, objectives_message
from cellwright.engine.notices import front_notices, idle_duplicate_notices
from cellwright.engine.reply_size import designs_that_fit, essential_size, shrink
from cellwright.exact.results import CheckResult, Status
from cellwright.ga.delivery import DEADLINE_MARGIN
from cellwright.ga.options import SearchOptions
from cellwright.ga.search import SearchProgress, SearchResult
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation
from cellwright.model.execution import Deadline
from cellwright.model.front import covers, points_of, recommend
from cellwright.model.objectives import INVESTMENT
from cellwright.model.thinning import thinned
from cellwright.v1 import design_pb2, search_pb2, service_pb2
from cellwright.v1.service_pb2 import SolveResponse

# What a design's floor takes to write: for itself, and for each part.
_FLOOR_SECONDS, _FLOOR_SECONDS_A_PART = 1.5e-3, 7e-6
# By how much floors may make an unchecked answer later than its time limit: a share of that, or else so many seconds.
_FLOORS_SHARE, _LEAST_FLOORS_SECONDS = 0.03, 0.1


class SolveReply:
    """Designs are handed in with the most worth keeping first, and leave by rising investment."""

    def __init__(
        self, intake: Intake, options: SearchOptions, preference: Floats, limit: int | None, deadline: Deadline
    ) -> None:
        self._intake, self._options, self._preference, self._limit = intake, options, preference, limit
        self._deadline = deadline
        self._messages: dict[Evaluation, design_pb2.Design] = {}
        self._baseline = intake.baseline_message()

    def write(self, design: Evaluation) -> None:
        """Write a design of the search's ahead of `fitting`, so that the search knows how long that takes."""
        self._messages[design] = self._brief_message(design, ())

    def fitting(self, designs: Sequence[Evaluation], found: Sequence[Evaluation] = ()) -> list[Evaluation]:
        """Write the designs, and return those that the reply has room for. `found` are the solver's."""
        self._messages = {d: self._messages.get(d) or self._brief_message(d, found) for d in designs}
        taken = essential_size(self._baseline) if self._baseline else 0
        return list(designs[: designs_that_fit(list(self._messages.values()), self._limit, taken)])

    def interim(self, progress: SearchProgress, designs: Sequence[Evaluation]) -> SolveResponse:
        reply = self._reply(_in_order(self.fitting(designs)))
        sample = progress.sample
        reply.search.MergeFrom(self._report(sample.generation, progress.evaluations, sample.seconds, sample.front_size))
        shrink(reply, self._limit)
        return reply

    def final(
        self, result: SearchResult, seconds: float, tested: list[Evaluation], check: CheckResult
    ) -> SolveResponse:
        designs, joined = self._joined(tested, check)
        ordered = _in_order(designs)
        if self._has_time_for_floors(len(ordered), check):
            for design in ordered:
                self._intake.writer.add_floor(self._messages[design], design)
        reply = self._reply(ordered)
        notices = front_notices(result, len(tested), len(joined), check, self._limit)
        if designs:
            self._intake.writer.add_floor(reply.designs[reply.recommended], ordered[reply.recommended])
            notices += idle_duplicate_notices(self._intake.plant, ordered[reply.recommended])
        elif result.nearest is not None:
            reply.nearest.design.CopyFrom(self._intake.writer.message(result.nearest, self._source(result.nearest, ())))
            reply.nearest.findings.extend(finding_messages(result.nearest.violations))
        reply.notices.extend(finding_messages(notices))
        if not designs and check.status is Status.INFEASIBLE:
            reply.outcome = service_pb2.OUTCOME_INFEASIBLE
        reply.search.MergeFrom(self._report(result.generations, result.evaluations, seconds, result.front_size))
        reply.search.stop_reason = getattr(search_pb2, f"STOP_REASON_{result.stop_reason.name}")
        reply.search.history.extend(search_pb2.SearchSample(**sample._asdict()) for sample in result.history)
        place = {design: index for index, design in enumerate(ordered)}
        reply.check.CopyFrom(check_message(check, tested, [place.get(d) for d in tested], self._intake.writer))
        shrink(reply, self._limit)
        return reply

    def _joined(self, tested: list[Evaluation], check: CheckResult) -> tuple[list[Evaluation], list[Evaluation]]:
        """Return the front with the solver's better designs in it, and those designs."""
        points = points_of(tested, self._intake.plant.objective_count)
        best = [direction.design for direction in check.directions if direction.design is not None]
        beating = [proof.beaten_by for proof in check.proofs if proof.beaten_by is not None]
        new = [design for design in (*best, *check.missing_designs, *beating) if not covers(points, design.point).any()]
        if not new:
            return tested, []
        promised = [*(start for start in self._options.starts if start.feasible), *(d for d in best if d in new)]
        designs = self.fitting(thinned([*tested, *new], self._options.max_designs, promised), new)
        return designs, [design for design in designs if design in new]

    def _has_time_for_floors(self, count: int, check: CheckResult) -> bool:
        """A floor takes several times as long as the rest of a design, and can be worked out again from that rest."""
        parts, limit = self._intake.plant.part_count, self._options.time_limit
        seconds = count * (_FLOOR_SECONDS + parts * _FLOOR_SECONDS_A_PART)
        if parts > MOST_PARTS_FOR_ALL_FLOORS or DEADLINE_MARGIN * seconds > self._deadline.remaining():
            return False
        if limit is None or check.status is not Status.SKIPPED:
            return True
        return seconds <= max(_LEAST_FLOORS_SECONDS, _FLOORS_SHARE * limit)

    def _brief_message(self, design: Evaluation, found: Sequence[Evaluation]) -> design_pb2.Design:
        return self._intake.writer.message(design, self._source(design, found), brief=True)

    def _source(self, design: Evaluation, found: Sequence[Evaluation]) -> design_pb2.DesignSource:
        if design in self._options.starts:
            return design_pb2.DESIGN_SOURCE_CALLER
        return design_pb2.DESIGN_SOURCE_SOLVER if design in found else design_pb2.DESIGN_SOURCE_SEARCH

    def _reply(self, designs: Sequence[Evaluation]) -> SolveResponse:
        return SolveResponse(
            designs=[self._messages[design] for design in designs],
            recommended=recommend(points_of(designs), self._preference) if designs else None,
            notices=finding_messages(self._intake.notices),
            outcome=service_pb2.OUTCOME_FOUND if designs else service_pb2.OUTCOME_NONE_FOUND,
            baseline=self._baseline,
            problem_digest=self._intake.digest,
            max_moved_parts=self._intake.plant.max_moved_parts,
            preference=objectives_message(self._preference),
        )

    def _report(self, generations: int, evaluations: int, seconds: float, front_size: int) -> search_pb2.SearchReport:
        return search_pb2.SearchReport(
            algorithm=f"ALGORITHM_{self._options.algorithm.name}",
            seed=self._options.seed,
            generations=generations,
            evaluations=evaluations,
            seconds=seconds,
            front_size=front_size,
        )


def _in_order(designs: Sequence[Evaluation]) -> list[Evaluation]:
    return sorted(designs, key=lambda design: (design.point[INVESTMENT], *design.point))

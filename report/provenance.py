"""Makes sure that a saved result is this problem's, by recomputing each of its designs.

Saved floors are not checked, because no file is drawn from them.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

from cellwright.engine.mapping.designs import DesignWriter, layout_of
from cellwright.engine.mapping.problems import problem_digest
from cellwright.model.checks import check_problem
from cellwright.model.evaluator import Evaluation, evaluate
from cellwright.model.findings import Code, Finding, InvalidInputError, counted, quoted
from cellwright.model.front import TOLERANCE
from cellwright.model.layout import LayoutReader
from cellwright.model.objectives import NAMES
from cellwright.model.plant import build_plant
from cellwright.report.answers import Answer, Entry, Result, Standing, answers_of, has_machines
from cellwright.report.text.numbers import format_column
from cellwright.v1 import design_pb2
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import CellCountStudy

# Another problem's result is wrong everywhere, and a few examples say so better than a thousand.
_MOST_EXAMPLES = 5
_ADVICE = "give the problem and the options that it was solved with, or solve again"


def check_belongs(problem: Problem, result: Result) -> None:
    """Raise InvalidInputError unless the evaluator reproduces every design of the result for this problem."""
    answers = answers_of(problem, result)
    if not answers:
        raise InvalidInputError([Finding(Code.MISSING_VALUE, "counts", "the study holds no number of cells")])
    faults = [fault for answer in answers for fault in _mismatches(answer)]
    faults = faults or list(_other_problems(problem, result))
    if faults:
        message = f"the result does not belong to this problem ({counted(len(faults), 'fault')}): {_ADVICE}"
        raise InvalidInputError([*faults[:_MOST_EXAMPLES], Finding(Code.FALSE_CLAIM, "", message)])


def _other_problems(problem: Problem, result: Result) -> Iterator[Finding]:
    """An edit may leave every design as it was, and still void the front and its proofs."""
    if isinstance(result, CellCountStudy):
        for count in result.counts:
            variant = Problem()
            variant.CopyFrom(problem)
            del variant.cells[:]
            variant.cells.extend(count.cells)
            yield from _other_problems(variant, count.result)
    elif result.problem_digest not in ("", problem_digest(problem)):
        message = "it was computed for other machines, plans, cells, limits or rules than these"
        yield Finding(Code.FALSE_CLAIM, "problem_digest", message)


def _mismatches(answer: Answer) -> Iterator[Finding]:
    entries = answer.all_entries
    if answer.faults and not entries:
        return
    if faults := check_problem(answer.problem):
        raise InvalidInputError(faults)
    judge = _Judge(answer)
    study = "" if answer.cell_count is None else f"{counted(answer.cell_count, 'cell')}, "
    for entry in entries:
        name = "the baseline" if entry.standing is Standing.BASELINE else f"design {entry.label}"
        if entry.design and (fault := next(judge.faults(entry, entry.design), None)):
            yield Finding(fault.code, study + name, fault.message)


class _Judge:
    def __init__(self, answer: Answer) -> None:
        self._plant = build_plant(answer.problem)
        self._reader = LayoutReader(self._plant)
        self._writer = DesignWriter(self._plant, with_floor=False)
        self._cut_to_size = any(notice.code == Code.REPLY_REDUCED for notice in answer.notices)

    def faults(self, entry: Entry, design: design_pb2.Design) -> Iterator[Finding]:
        if self._cut_to_size and not design.cells:
            return
        reading = self._reader.read(layout_of(design), "")
        if reading.assignment is None:
            yield from reading.faults
            return
        evaluation = evaluate(self._plant, reading.assignment)
        true = self._writer.message(evaluation, design.source)
        if not all(part.plan for cell in design.cells for part in cell.parts):
            yield Finding(Code.MISSING_VALUE, "", "it does not name every part's plan, as a result does")
        values = [[*(getattr(d.objectives, name) for name in NAMES), d.transfer_share] for d in (design, true)]
        yield from _differences("", [*NAMES, "transfer_share"], *values)
        if has_machines(design) or not self._cut_to_size:
            yield from _equipment_differences(design, true)
        yield from _feasibility_differences(entry, evaluation)


def _equipment_differences(stated: design_pb2.Design, true: design_pb2.Design) -> Iterator[Finding]:
    cells = {cell.id: cell.machines for cell in stated.cells}
    places = [(f"in cell {cell.id}", cells.get(cell.id, ()), cell.machines) for cell in true.cells]
    for place, stated_uses, true_uses in [*places, ("as a station", stated.shared_machines, true.shared_machines)]:
        yield from _line_differences(place, ("count", "load", "utilization"), stated_uses, true_uses)
    fields = ("needed", "owned", "buy", "spare", "investment")
    yield from _line_differences("in the purchase list", fields, stated.purchases, true.purchases)


def _line_differences(
    place: str,
    fields: Sequence[str],
    stated: Iterable[design_pb2.MachineUse | design_pb2.Purchase],
    true: Iterable[design_pb2.MachineUse | design_pb2.Purchase],
) -> Iterator[Finding]:
    ours, theirs = ({line.id: [getattr(line, name) for name in fields] for line in lines} for lines in (stated, true))
    for machine in ours | theirs:
        if machine not in ours or machine not in theirs:
            has = "has" if machine in ours else "lacks"
            yield Finding(
                Code.FALSE_CLAIM, "", f"the result {has} machine {quoted(machine)} {place}, unlike the problem"
            )
        elif ours[machine] != theirs[machine]:
            yield from _differences(f" of machine {quoted(machine)} {place}", fields, ours[machine], theirs[machine])


def _differences(of: str, names: Sequence[str], stated: Sequence[float], true: Sequence[float]) -> Iterator[Finding]:
    for name, *pair in zip(names, stated, true, strict=True):
        if not math.isclose(pair[0], pair[1], rel_tol=TOLERANCE):
            said, found = format_column(pair)
            yield Finding(Code.FALSE_CLAIM, "", f"{name}{of} is {said} in the result, but {found} for this problem")


def _feasibility_differences(entry: Entry, evaluation: Evaluation) -> Iterator[Finding]:
    if entry.standing in (Standing.INFEASIBLE, Standing.NEAREST):
        # The limit on moves is the request's, so the problem alone cannot reproduce it.
        if evaluation.feasible and all(finding.code != Code.TOO_MANY_MOVES for finding in entry.findings):
            yield Finding(Code.FALSE_CLAIM, "", "the result calls it infeasible, but it meets this problem's rules")
    elif entry.standing is not Standing.BASELINE:
        yield from evaluation.violations

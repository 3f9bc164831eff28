"""One shape for the three kinds of result, so that the page, the workbook and the CSV file tell the same story."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from cellwright.engine.mapping.problems import read_problem_message
from cellwright.model.findings import Code
from cellwright.model.objectives import OBJECTIVES, Objective
from cellwright.model.problem import Problem
from cellwright.v1 import check_pb2, design_pb2, problem_pb2, search_pb2, service_pb2

Result = service_pb2.SolveResponse | service_pb2.ValidateResponse | service_pb2.CellCountStudy


class Standing(StrEnum):
    FRONT = "on the front"
    DOMINATED = "dominated"
    REPEATED = "repeated"
    INFEASIBLE = "infeasible"
    UNREADABLE = "unreadable"
    RIVAL = "not among those given"  # a design that the check of a Validate call turned up
    BASELINE = "baseline"
    NEAREST = "nearest"  # where no design is feasible, the one that comes closest


@dataclass(frozen=True, eq=False)
class Entry:
    """A design under the label that people see."""

    label: str
    design: design_pb2.Design | None
    standing: Standing
    findings: Sequence[design_pb2.Finding] = ()
    proof: check_pb2.CheckStatus = check_pb2.CHECK_STATUS_UNSPECIFIED

    @property
    def from_solver(self) -> bool:
        return self.design is not None and self.design.source == design_pb2.DESIGN_SOURCE_SOLVER


@dataclass(frozen=True, eq=False)
class Answer:
    """The answer of one Solve or Validate call. A study of cell counts holds one for each count."""

    problem: Problem
    entries: Sequence[Entry] = ()
    recommended: Entry | None = None
    baseline: Entry | None = None
    nearest: Entry | None = None
    max_moved_parts: int | None = None
    preference: design_pb2.Objectives = field(default_factory=design_pb2.Objectives)
    check: check_pb2.Check = field(default_factory=check_pb2.Check)
    search: search_pb2.SearchReport | None = None
    notices: Sequence[design_pb2.Finding] = ()
    faults: Sequence[design_pb2.Finding] = ()  # why there was no search or judgement
    proven_infeasible: bool = False
    judged: bool = False  # the designs are a caller's, judged by Validate
    cell_count: int | None = None  # set in a study

    @property
    def front(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.standing is Standing.FRONT]

    @property
    def front_by_label(self) -> dict[str, design_pb2.Design]:
        return {entry.label: entry.design for entry in self.front if entry.design}

    @property
    def all_entries(self) -> list[Entry]:
        return [entry for entry in (*self.entries, self.baseline, self.nearest) if entry]

    @property
    def objectives(self) -> tuple[Objective, ...]:
        return self.problem.objectives

    @property
    def weights(self) -> list[float]:
        """The preference behind the recommendation. A result that states none weighs all objectives alike."""
        weights = self.numbers(self.preference)
        return weights if sum(weights) > 0 else [1 / len(weights)] * len(weights)

    def numbers(self, message: design_pb2.Objectives) -> list[float]:
        """Return a number for each of the problem's objectives."""
        return [getattr(message, objective.name) for objective in self.objectives]

    def designs(self) -> Iterator[tuple[Entry, design_pb2.Design]]:
        """Yield the entries that could be read."""
        return ((entry, entry.design) for entry in self.entries if entry.design is not None)

    def label_of(self, design: design_pb2.Design) -> str | None:
        """Return the label of a feasible design with the same objectives."""
        point = _point(design)
        matches = (e for e, d in self.designs() if e.standing is not Standing.INFEASIBLE and _point(d) == point)
        return next((entry.label for entry in matches), None)


def answers_of(message: problem_pb2.Problem, result: Result) -> list[Answer]:
    problem, _ = read_problem_message(message)
    if isinstance(result, service_pb2.SolveResponse):
        return [_solved(problem, result)]
    if isinstance(result, service_pb2.ValidateResponse):
        return [_judged(problem, result)]
    return [_counted(problem, count) for count in result.counts]


def has_machines(design: design_pb2.Design) -> bool:
    """Every design needs a machine, so one without has been cut to fit a reply."""
    return bool(design.shared_machines) or any(cell.machines for cell in design.cells)


def values_of(message: design_pb2.Objectives) -> dict[Objective, float]:
    """Return the numbers that a message states."""
    stated = {descriptor.name: value for descriptor, value in message.ListFields()}
    return {objective: stated[objective.name] for objective in OBJECTIVES if objective.name in stated}


def _solved(problem: Problem, result: service_pb2.SolveResponse) -> Answer:
    entries = [Entry(str(number), design, Standing.FRONT) for number, design in enumerate(result.designs, 1)]
    nearest = Entry("nearest", result.nearest.design, Standing.NEAREST, result.nearest.findings)
    return replace(
        _answer(problem, result, entries),
        search=result.search if result.HasField("search") else None,
        proven_infeasible=result.outcome == service_pb2.OUTCOME_INFEASIBLE,
        nearest=nearest if result.nearest.HasField("design") else None,
    )


def _judged(problem: Problem, result: service_pb2.ValidateResponse) -> Answer:
    entries = [
        Entry(str(number), verdict.design if verdict.HasField("design") else None, _standing(verdict), verdict.findings)
        for number, verdict in enumerate(result.verdicts, 1)
    ]
    return replace(
        _answer(problem, result, entries + _rivals(result.check, entries)),
        faults=result.findings,
        proven_infeasible=result.check.status == check_pb2.CHECK_STATUS_INFEASIBLE,
        judged=True,
    )


def _counted(problem: Problem, count: service_pb2.CellCountResult) -> Answer:
    cells = read_problem_message(problem_pb2.Problem(cells=count.cells))[0].cells
    answer = _solved(replace(problem, cells=cells), count.result)
    return replace(answer, faults=count.findings, cell_count=count.cell_count)


def _answer(
    problem: Problem, result: service_pb2.SolveResponse | service_pb2.ValidateResponse, entries: list[Entry]
) -> Answer:
    proofs = {proof.index: proof.status for proof in result.check.proofs if proof.HasField("index")}
    entries = [replace(entry, proof=proofs.get(index, entry.proof)) for index, entry in enumerate(entries)]
    return Answer(
        problem=problem,
        entries=entries,
        recommended=dict(enumerate(entries)).get(result.recommended) if result.HasField("recommended") else None,
        baseline=Entry("today", result.baseline, Standing.BASELINE) if result.HasField("baseline") else None,
        max_moved_parts=result.max_moved_parts if result.HasField("max_moved_parts") else None,
        check=result.check,
        notices=result.notices,
        preference=result.preference,
    )


def _standing(verdict: service_pb2.Verdict) -> Standing:
    codes = {finding.code for finding in verdict.findings}
    if not verdict.HasField("design"):
        return Standing.UNREADABLE
    if not verdict.feasible:
        return Standing.INFEASIBLE
    if Code.DOMINATED in codes:
        return Standing.DOMINATED
    return Standing.REPEATED if Code.REPEATED_DESIGN in codes else Standing.FRONT


def missing_to_show(check: check_pb2.Check) -> Sequence[design_pb2.Design]:
    """A true front can have thousands of designs. Those are shown only to someone who asked for it."""
    return check.missing_designs if check.mode == check_pb2.CHECK_MODE_FRONT or len(check.missing_designs) <= 40 else ()


def _rivals(check: check_pb2.Check, given: Sequence[Entry]) -> list[Entry]:
    """List the solver's designs that beat the caller's or are missing from them, once each, as S1, S2 and so on."""
    found = [
        *missing_to_show(check),
        *(proof.beaten_by for proof in check.proofs),
        *(row.design for row in check.directions if row.status == check_pb2.CHECK_STATUS_BEATEN),
    ]
    missing = set(map(_point, check.missing_designs))
    seen = {_point(entry.design) for entry in given if entry.design and entry.standing is not Standing.INFEASIBLE}
    rivals: list[Entry] = []
    for design in sorted(found, key=lambda design: design.objectives.investment):
        if design.HasField("objectives") and (point := _point(design)) not in seen:
            seen.add(point)
            proof = check_pb2.CHECK_STATUS_OPTIMAL if point in missing else check_pb2.CHECK_STATUS_UNSPECIFIED
            rivals.append(Entry(f"S{len(rivals) + 1}", design, Standing.RIVAL, proof=proof))
    return rivals


def _point(design: design_pb2.Design) -> tuple[str, ...]:
    """A design's objectives without their float noise."""
    return tuple(f"{value:.11g}" for value in values_of(design.objectives).values())

"""Whole results: Solve's front, Validate's verdicts, and a study of cell counts."""

from cellwright.client.console import out, plain, print_prose
from cellwright.client.terminal.check import print_check
from cellwright.client.terminal.design import print_design
from cellwright.client.terminal.tables import objective_columns, print_table, print_titled
from cellwright.model.findings import Code, counted
from cellwright.report.answers import Result, values_of
from cellwright.report.text.staircase import staircase_table
from cellwright.report.text.wording import NEAREST_TITLE, SMALLER_CELLS_NOTE, conflict_words, status_words, stop_words
from cellwright.v1.check_pb2 import Check
from cellwright.v1.design_pb2 import DESIGN_SOURCE_CALLER, DESIGN_SOURCE_SOLVER, Design, Finding
from cellwright.v1.service_pb2 import CellCountResult, CellCountStudy, SolveResponse, ValidateResponse, Verdict

_MOST_STEPS = 12
_NO_DESIGN = (Code.NONE_FOUND, Code.INFEASIBLE)
# Today's layout is bound to break the limits of another number of cells.
_UNWANTED_IN_A_STUDY = (*_NO_DESIGN, Code.FRONT_THINNED, Code.INFEASIBLE_START)
_SOURCES: dict[int, str] = {DESIGN_SOURCE_SOLVER: "from the solver", DESIGN_SOURCE_CALLER: "given"}
_VERDICTS = {Code.FALSE_CLAIM: "false claim", Code.DOMINATED: "dominated", Code.REPEATED_DESIGN: "repeated"}


def notices_of(result: Result) -> list[Finding]:
    """Return the notices that are not printed as part of the answer."""
    replies = [count.result for count in result.counts] if isinstance(result, CellCountStudy) else [result]
    unwanted = _UNWANTED_IN_A_STUDY if isinstance(result, CellCountStudy) else _NO_DESIGN
    return list({n.message: n for reply in replies for n in reply.notices if n.code not in unwanted}.values())


def print_result(result: Result, *, in_full: bool = False) -> None:
    most_steps = None if in_full else _MOST_STEPS
    if isinstance(result, SolveResponse):
        _print_front(result, most_steps)
    elif isinstance(result, ValidateResponse):
        _print_verdicts(result, most_steps)
    else:
        _print_study(result)


def _print_front(reply: SolveResponse, most_steps: int | None) -> None:
    search = reply.search
    effort = f"{counted(search.generations, 'generation')} in {search.seconds:,.1f} s, seed {search.seed}"
    print_prose(f"Search: {effort}. {stop_words(search.stop_reason)}\n")
    if not reply.designs:
        print_prose(_why_none(reply), style="bold")
    else:
        proofs = _proofs(reply.check)
        notes = [
            _joined("recommended" * (index == reply.recommended), _SOURCES.get(design.source), proofs.get(index))
            for index, design in enumerate(reply.designs)
        ]
        out.print(f"The front: {counted(len(reply.designs), 'design')}", style="bold")
        _print_designs(reply, list(reply.designs), "Note", notes)
        _print_staircase(dict(enumerate(reply.designs)), reply.recommended, most_steps)
        out.print()
        print_design(reply.designs[reply.recommended], f"Recommended: design {reply.recommended + 1}")
    print_check(reply.check)
    if reply.nearest.HasField("design"):
        out.print()
        print_design(reply.nearest.design, NEAREST_TITLE, reply.nearest.findings, with_floor=False)


def _print_verdicts(reply: ValidateResponse, most_steps: int | None) -> None:
    if not reply.verdicts:
        check, tally = reply.check, counted(len(reply.findings), "fault") if reply.findings else "no faults"
        out.print(
            "The problem is infeasible." if check.conflict and not reply.findings else f"The problem has {tally}."
        )
        if not check.conflict and (reply.findings or not (check.directions or check.missing_designs or check.seconds)):
            return
    else:
        proofs = _proofs(reply.check)
        notes = [_joined(*_verdict_words(verdict), proofs.get(index)) for index, verdict in enumerate(reply.verdicts)]
        _print_designs(reply, [verdict.design for verdict in reply.verdicts], "Verdict", notes)
        _print_staircase(
            {index: v.design for index, v in enumerate(reply.verdicts) if v.feasible}, reply.recommended, most_steps
        )
    if len(reply.verdicts) == 1:
        out.print()
        print_design(reply.verdicts[0].design, "Design 1", reply.verdicts[0].findings)
    elif faults := [(number, f) for number, verdict in enumerate(reply.verdicts, 1) for f in verdict.findings]:
        out.print()
        for number, finding in faults:
            out.print(f"Design {number}: {plain(finding.message)} [{finding.code}]", soft_wrap=True)
    print_check(reply.check, with_missing=True)


def _print_designs(
    reply: SolveResponse | ValidateResponse, designs: list[Design], heading: str, notes: list[str]
) -> None:
    labels = [str(number) for number in range(1, len(designs) + 1)]
    if reply.HasField("baseline"):
        labels, designs, notes = [*labels, "today"], [*designs, reply.baseline], [*notes, ""]
    stressed = reply.recommended if reply.HasField("recommended") else None
    print_table({"Design": labels, **objective_columns(designs), heading: notes}, [heading], stressed)


def _print_staircase(feasible: dict[int, Design], recommended: int, most_steps: int | None) -> None:
    if len(feasible) > 1:
        label = str(recommended + 1)
        table = staircase_table({str(index + 1): design for index, design in feasible.items()}, label, most_steps)
        steps = table.columns[0].values
        rest = "steps, which `cellwright show` and the workbook list"
        print_titled(table, stressed=steps.index(label) if label in steps else None, rest=rest)


def _print_study(study: CellCountStudy) -> None:
    rows = [row for count in study.counts if count.result.designs for row in _study_rows(count)]
    if rows:
        cells, names, designs = zip(*rows, strict=True)
        print_table({"Cells": cells, "Front": names, **objective_columns(designs)}, words=["Front"])
        print_prose(f"\n{SMALLER_CELLS_NOTE}\n")
    for count in study.counts:
        faults = "; ".join(fault.message for fault in count.findings)
        verdict = faults or (count.result.check.detail if count.result.designs else _why_none(count.result))
        print_prose(
            plain(f"{counted(count.cell_count, 'cell')}: {verdict} {conflict_words(count.result.check)}".strip())
        )


def _study_rows(count: CellCountResult) -> list[tuple[str, str, Design]]:
    """Return the recommended design between each objective's best and worst value on the front."""
    designs, place = count.result.designs, count.result.recommended
    best, worst = Design(), Design()
    for objective in values_of(designs[place].objectives):
        values = sorted((getattr(design.objectives, objective.name) for design in designs), reverse=objective.maximised)
        setattr(best.objectives, objective.name, values[0])
        setattr(worst.objectives, objective.name, values[-1])
    return [
        (str(count.cell_count), f"best of {len(designs):,}", best),
        ("", f"recommended: {place + 1}", designs[place]),
        ("", "worst", worst),
    ]


def _why_none(reply: SolveResponse) -> str:
    if reply.check.conflict:
        return "Infeasible."
    why = " ".join(plain(notice.message) for notice in reply.notices if notice.code in _NO_DESIGN)
    return f"{why[:1].upper()}{why[1:]}."


def _proofs(check: Check) -> dict[int, str]:
    return {p.index: status_words(p.status).removeprefix("proven ") for p in check.proofs if p.HasField("index")}


def _verdict_words(verdict: Verdict) -> list[str]:
    codes = {finding.code for finding in verdict.findings}
    return ["feasible" if verdict.feasible else "infeasible", *(word for c, word in _VERDICTS.items() if c in codes)]


def _joined(*notes: str | None) -> str:
    return ", ".join(filter(None, notes))

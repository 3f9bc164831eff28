"""What an answer says, in plain words. Nothing here may claim more than the check proved."""

from collections import Counter

from cellwright.model.findings import Code, counted, listed
from cellwright.report.answers import Answer, Entry, Standing, values_of
from cellwright.report.text.numbers import format_number, format_share
from cellwright.v1 import check_pb2, design_pb2, search_pb2

SMALLER_CELLS_NOTE = (
    "Similarity is a total over the pairs of parts that share a cell, so it falls as cells get smaller, even when "
    "each cell is more alike. Compare similarity only among designs with the same number of cells."
)
NEAREST_TITLE = "The nearest design found, which is not feasible"
_STATUSES: dict[int, str] = {
    check_pb2.CHECK_STATUS_OPTIMAL: "proven optimal",
    check_pb2.CHECK_STATUS_BEATEN: "proven beaten",
    check_pb2.CHECK_STATUS_UNDECIDED: "undecided",
    check_pb2.CHECK_STATUS_SKIPPED: "skipped",
    check_pb2.CHECK_STATUS_FAILED: "failed",
    check_pb2.CHECK_STATUS_INFEASIBLE: "proven infeasible",
}
_STOPS: dict[int, str] = {
    search_pb2.STOP_REASON_STALLED: "It stopped because the front no longer improved.",
    search_pb2.STOP_REASON_TIME_LIMIT: "It stopped at its time limit.",
    search_pb2.STOP_REASON_MAX_GENERATIONS: "It stopped at its last generation.",
    search_pb2.STOP_REASON_DEADLINE: "It stopped for the call's deadline.",
    search_pb2.STOP_REASON_CANCELLED: "It was interrupted.",
}


def status_words(status: int) -> str:
    return _STATUSES.get(status, "")


def stop_words(reason: int) -> str:
    return _STOPS.get(reason, "")


def headline(answer: Answer) -> str:
    if answer.recommended and answer.judged:
        alone = len(_given(answer)) == 1
        return (
            "The given design is feasible" if alone else f"Design {answer.recommended.label} is the pick of those given"
        )
    if answer.recommended:
        return f"Design {answer.recommended.label} is recommended"
    if answer.proven_infeasible:
        return "No design can meet the limits and rules"
    if answer.faults:
        return "The input has faults" if answer.judged else "This number of cells cannot work"
    if not answer.judged:
        return "No design was found"
    return "None of the given designs is feasible" if _given(answer) else "The problem has no faults"


def explanation(answer: Answer) -> list[str]:
    """Return the paragraphs under the headline."""
    if answer.faults and not answer.entries:
        return []
    paragraphs = []
    if answer.recommended and (design := answer.recommended.design):
        paragraphs += [f"{_layout(answer, design)} {_purchase(design)} {_transfers(design)}".strip(), _choice(answer)]
        if answer.baseline and not any(machine.owned for machine in answer.problem.machines):
            paragraphs.append("No machine is stated as owned, so today's investment is the price of all its machines.")
    elif answer.proven_infeasible:
        paragraphs.append("This is proven: a limit or a rule has to give way before any design exists.")
    elif not answer.judged:
        paragraphs.append(
            "The search found no design that meets every limit and rule. One may still exist: "
            "it is not proven that the problem is infeasible."
        )
    if answer.judged:
        paragraphs.append(_judgement(answer))
    return list(filter(None, paragraphs))


def reasons(answer: Answer) -> list[design_pb2.Finding]:
    """Return the findings that say why there is no design."""
    notices = [note for note in answer.notices if note.code in (Code.NONE_FOUND, Code.INFEASIBLE)]
    # The rule that the search broke most is a guess, and the conflict is proven.
    return [*answer.faults, *([] if answer.check.conflict else notices)]


def conflict_title(check: check_pb2.Check) -> str:
    if len(check.conflict) == 1:
        return "This rule cannot be met"
    doubt = "" if check.conflict_minimal else " (time ran out, so some may not be to blame)"
    return f"These {len(check.conflict):,} rules cannot hold together{doubt}"


def conflict_words(check: check_pb2.Check) -> str:
    """The whole conflict in one sentence, or nothing."""
    return f"{conflict_title(check)}: {'; '.join(rule.message for rule in check.conflict)}." * bool(check.conflict)


def advice(answer: Answer) -> list[str]:
    """Return the notices that bear on whether to take the recommendation."""
    return [f"{n.message[:1].upper()}{n.message[1:]}." for n in answer.notices if n.code == Code.IDLE_DUPLICATES]


def design_faults(answer: Answer) -> list[str]:
    """Return what is wrong with a caller's designs. To be dominated or repeated is no fault."""
    remarks = (Code.DOMINATED, Code.REPEATED_DESIGN, Code.DEFAULT_PLAN, Code.IMPLIED_TRANSFERS)
    findings = ((entry, finding) for entry in answer.entries for finding in entry.findings)
    return [f"Design {entry.label}: {finding.message}" for entry, finding in findings if finding.code not in remarks]


def proof_headline(answer: Answer) -> str:
    check = answer.check
    if check.front_complete and answer.front:
        return "The front is proven complete"
    if check.status == check_pb2.CHECK_STATUS_OPTIMAL:
        if check.mode != check_pb2.CHECK_MODE_FRONT and check.directions and answer.front:
            ways = counted(len(check.directions), "way")
            return f"The front holds the proven best design for {ways} of weighing the objectives"
        if not answer.front:
            return "The solver's designs are proven optimal"
        return "Each design checked is proven optimal"
    if check.status == check_pb2.CHECK_STATUS_BEATEN:
        if answer.judged and not any(entry.from_solver for entry in answer.entries):
            return "Some of the given designs are proven beaten"
        if answer.judged and not _given(answer):
            return "The solver found designs of its own"
        return f"The solver found designs that {'were not given' if answer.judged else 'the search missed'}"
    if check.status == check_pb2.CHECK_STATUS_UNDECIDED:
        return "Not proven: better designs may exist"
    if check.status == check_pb2.CHECK_STATUS_FAILED:
        return "The check failed, so nothing is proven"
    return "Proven infeasible" if answer.proven_infeasible else "Nothing is proven"


def objective_words(message: design_pb2.Objectives) -> str:
    return ", ".join(f"{o.name} {format_number(value, o.digits)}" for o, value in values_of(message).items())


def tolerance_words(check: check_pb2.Check) -> str:
    if not (values := values_of(check.tolerances)):
        return ""
    if not (amounts := [f"{format_number(value, 2)} in {o.name}" for o, value in values.items() if value]):
        return "Tolerance: none."
    return f"Tolerance: the proofs may overlook differences of up to {listed(amounts)}."


def search_story(search: search_pb2.SearchReport) -> str:
    name = "The published algorithm" if search.algorithm == search_pb2.ALGORITHM_PAPER else "The memetic search"
    return (
        f"{name} ran {counted(search.generations, 'generation')} in {search.seconds:,.1f} s with seed {search.seed}, "
        f"made {counted(search.evaluations, 'evaluation')} and held "
        f"{counted(search.front_size, 'non-dominated design')}. {stop_words(search.stop_reason)}"
    ).strip()


def _layout(answer: Answer, design: design_pb2.Design) -> str:
    if not (cells := sum(1 for cell in design.cells if cell.parts)):
        return ""
    layout = f"It groups {counted(len(answer.problem.parts), 'part')} into {counted(cells, 'cell')}"
    if needed := sum(line.needed for line in design.purchases):
        layout += f" with {counted(needed, 'machine')} in all"
    if design.HasField("change"):
        layout += f", and moves {counted(design.change.moved_parts, 'part')} from today's layout"
    return f"{layout}."


def _purchase(design: design_pb2.Design) -> str:
    investment = format_number(design.objectives.investment)
    if not any(line.owned for line in design.purchases):
        return f"The machines cost {investment} to buy."
    buy, spare = sum(line.buy for line in design.purchases), sum(line.spare for line in design.purchases)
    bought = f"It means buying {counted(buy, 'machine')} for {investment}" if buy else "Nothing has to be bought"
    return f"{bought}, and {counted(spare, 'owned machine') if spare else 'no owned machine'} would be left over."


def _transfers(design: design_pb2.Design) -> str:
    if not design.HasField("transfer_share"):
        return ""
    if not any(part.away for cell in design.cells for part in cell.parts) and not design.transfer_share:
        return "No work is sent to another cell."
    return f"It sends {format_share(design.transfer_share)} of all operations to another cell."


def _choice(answer: Answer) -> str:
    if (count := len(answer.front)) == 1:
        if answer.judged and len(_given(answer)) == 1:
            return ""
        others = "No other given design is both feasible and better" if answer.judged else "No design found is better"
        return f"{others} in any respect, so there is no trade-off to weigh."
    weights = answer.weights
    weighing = "all objectives count equally"
    if max(weights) - min(weights) > 1e-9:
        shares = [f"{o.name} {share:.0%}" for o, share in zip(answer.objectives, weights, strict=True) if share]
        weighing = f"the weights are {listed(shares)}"
    return (
        f"It is the best compromise among {count:,} designs, none of which beats another in every respect "
        f"(the “front”), when {weighing}."
    )


def _given(answer: Answer) -> list[Entry]:
    return [entry for entry in answer.entries if entry.standing is not Standing.RIVAL]


def _judgement(answer: Answer) -> str:
    if not (given := _given(answer)):
        return "No design was given to judge."
    standings = Counter(entry.standing for entry in given)
    tally = listed([f"{standings[standing]:,} {standing}" for standing in Standing if standings[standing]])
    return f"{len(given):,} designs were judged: {tally}." if len(given) > 1 else ""

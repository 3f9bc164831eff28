"""The check's verdict in plain words."""

from collections.abc import Sequence

from cellwright.exact.options import Formulation
from cellwright.exact.results import DesignProof, DirectionResult, Status
from cellwright.model.findings import counted

INFEASIBLE = "It is proven that no design meets the cell limits and rules."
IMPRECISE = "the numbers differ too much in size for the solver to tell the best designs apart"
OUT_OF_TIME = "the time ran out"


def failed(reason: str) -> str:
    return f"The check failed and proves nothing: {reason}."


def weighted(status: Status, directions: Sequence[DirectionResult], gap: float | None, why_loose: str) -> str:
    count, statuses = len(directions), [direction.status for direction in directions]
    checked = _all_checked(count)

    def some(status: Status) -> str:
        return checked if statuses.count(status) == count else f"{statuses.count(status)} of {count} directions"

    if status == Status.FAILED:
        reason = directions[statuses.index(Status.FAILED)].detail
        return f"The check failed in {some(Status.FAILED)}, where it proves nothing: {reason}."
    if status == Status.INFEASIBLE:
        return INFEASIBLE
    if status == Status.OPTIMAL:
        return f"{_no_gap(count)} Weighted sums cannot show whether it lacks other Pareto designs."
    proven = not any(direction.detail for direction in directions)
    if gap is None:
        if status == Status.BEATEN:
            best = f"the best design in {checked}" if proven else "a feasible design"
            return f"There was no feasible design to check, but the solver found {best}."
        return "There was no feasible design to check, and the solver neither found one nor proved that none exists."
    loose = any(direction.loose and direction.gap == gap for direction in directions)
    if status == Status.BEATEN:
        largest = f"{gap:.3g}" if proven else f"at most {gap:.3g}{', by a loose bound' * loose}"
        return f"The solver beat the front in {some(Status.BEATEN)}; the largest gap is {largest}."
    if loose:
        return f"The gap is at most {gap:.3g}, by a loose bound, and the true gap is likely far smaller: {why_loose}."
    optimal = f", and is proven 0 in {some(Status.OPTIMAL)}" if Status.OPTIMAL in statuses else ""
    if max(directions, key=lambda direction: direction.gap or 0).formulation == Formulation.SEMIDEFINITE:
        return f"The gap is at most {gap:.3g} in {checked}{optimal}. That is a bound: the true gap is likely smaller."
    imprecise = any(direction.detail == IMPRECISE for direction in directions)
    why = f", but {IMPRECISE}" if imprecise else " in the time allowed"
    return f"The gap is at most {gap:.3g} in {checked}{optimal}. No better design was found{why}."


def directions_and_front(status: Status, on_directions: str, on_front: str, count: int) -> str:
    return f"{_no_gap(count) if status == Status.OPTIMAL else on_directions} {on_front}"


def whole_front(proofs: Sequence[DesignProof], size: int, missing: int) -> str:
    beaten, true_front = _count(proofs, Status.BEATEN), counted(size, "Pareto design")
    if not proofs:
        return f"The exact front is proven, and has {true_front}."
    dominated = f"{beaten:,} of its {counted(len(proofs), 'design')} {'is' if beaten == 1 else 'are'} dominated"
    if missing:
        rest = f"; {dominated}" if beaten else "; every design in it is Pareto optimal"
        return f"The front is proven to lack {missing:,} of the {true_front}{rest}."
    rest = f", though {dominated}" if beaten else ", and nothing is better"
    return (
        f"The front is proven complete: it holds {'the one Pareto design' if size == 1 else f'all {true_front}'}{rest}."
    )


def part_of_front(proofs: Sequence[DesignProof], missing: int, why: str, gap: float | None) -> str:
    facts = []
    if proofs:
        optimal, beaten = _count(proofs, Status.OPTIMAL), _count(proofs, Status.BEATEN)
        facts.append(
            f"of {counted(len(proofs), 'design')}, {optimal:,} proven Pareto optimal, {beaten:,} beaten "
            f"and {len(proofs) - optimal - beaten:,} undecided"
        )
    facts.append(f"{counted(missing, 'Pareto design')} proven missing")
    if gap is not None:
        facts.append(f"a weighted gap of {f'at most {gap:.3g}' if gap else 0}")
    return f"The whole front is not proven: {why}. So far: {'; '.join(facts)}."


def _all_checked(count: int) -> str:
    return "the one direction checked" if count == 1 else f"all {count} directions checked"


def _no_gap(count: int) -> str:
    return f"The gap is 0: the front holds a proven best design in {_all_checked(count)}."


def _count(proofs: Sequence[DesignProof], status: Status) -> int:
    return sum(proof.status == status for proof in proofs)

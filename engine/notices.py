"""What Solve says about its answer, beside the designs."""

import numpy as np

from cellwright.engine.reply_size import thinning_notice
from cellwright.exact.results import CheckResult, Status
from cellwright.ga.search import SearchResult
from cellwright.model.evaluator import Evaluation
from cellwright.model.findings import Code, Finding, counted, listed, shortened
from cellwright.model.plant import Plant

# A machine that works less than this share of its time is nearly idle.
_IDLE = 0.1


def front_notices(result: SearchResult, kept: int, joined: int, check: CheckResult, limit: int | None) -> list[Finding]:
    """`kept` of the search's designs are in the reply, and `joined` of the solver's."""
    notices = []
    if kept < len(result.designs):
        notices.append(thinning_notice(kept, limit))
    elif kept < result.front_size and not result.too_late:
        held = f"the search held {result.front_size:,} non-dominated designs"
        message = f"{held}; these {kept:,} are each objective's best and those that cover the rest of the front best"
        notices.append(Finding(Code.FRONT_THINNED, "search.max_designs", message))
    if result.too_late:
        lost = f"there was no time for {counted(result.too_late, 'more design')}"
        kept_first = "each objective's best and the recommended one were kept first"
        message = f"{lost}; {kept_first}. Allow a longer time limit or timeout"
        notices.append(Finding(Code.FRONT_THINNED, "", message))
    if joined:
        message = f"the solver added {counted(joined, 'design')}; the check still describes the search's own front"
        notices.append(Finding(Code.SOLVER_DESIGNS_ADDED, "", message))
    elif not kept:
        notices.append(_no_design_notice(result.most_broken, check))
    return notices


def _no_design_notice(broken: Finding | None, check: CheckResult) -> Finding:
    if check.conflict:
        rules = listed([rule.path for rule in check.conflict])
        message = f"infeasible: it is proven that no design meets {rules}{' together' * (len(check.conflict) > 1)}"
        return Finding(Code.INFEASIBLE, check.conflict[0].path, message)
    path = broken.path if broken else ""
    why = f"; the rule broken most was {broken.path} (for example, {broken.message})" if broken else ""
    if check.status is Status.INFEASIBLE:
        return Finding(Code.INFEASIBLE, path, f"infeasible: it is proven that no design meets every rule{why}")
    return Finding(Code.NONE_FOUND, path, f"none found: the search met no design that keeps every rule{why}")


def idle_duplicate_notices(plant: Plant, design: Evaluation) -> list[Finding]:
    """Point to transfers when independent cells give the recommended design second copies that hardly work."""
    if plant.allow_transfers:
        return []
    equipment = design.equipment
    busy = equipment.load / plant.capacity[equipment.machine]
    order = np.lexsort((-busy, equipment.machine))
    duplicates = order[1:][np.diff(equipment.machine[order]) == 0]
    if not len(idle := duplicates[busy[duplicates] < _IDLE]):
        return []
    dearest = idle[plant.price[equipment.machine[idle]].argmax()]
    machine, cell = plant.problem.machines[equipment.machine[dearest]], plant.problem.cells[equipment.place[dearest]]
    has = f"the recommended design has {counted(len(idle), 'duplicate machine')} under {_IDLE:.0%} busy"
    example = f"{shortened(machine.id)} in cell {shortened(cell.id)} works {busy[dearest]:.1%} of its time"
    advice = "allowing transfers (--allow-transfers) weighs each against carrying its parts to another cell"
    return [Finding(Code.IDLE_DUPLICATES, "allow_transfers", f"{has} ({example}); {advice}")]

"""One worker's share of a generation: a list of local searches. The result depends on the arguments alone."""

from dataclasses import dataclass

import numpy as np

from cellwright.ga.archive import Member
from cellwright.ga.encoding import empty_state, excess
from cellwright.ga.kernels.local_search import anneal, explore, load_design
from cellwright.ga.kernels.types import (
    CELL,
    EVALUATIONS,
    FOUND,
    MOVED,
    UNPLACED,
    Aim,
    Cooling,
    Genes,
    LocalFront,
    Shop,
    State,
)
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.execution import Deadline

_MOST_FOUND_GENES = 10_000
_MOST_EXPLORED_PARTS = 100
_MOST_SWAPS = 900
_STIFFENINGS = (10, 100)
_FINAL_SWEEPS = 2
# The clock is read after about this many moves.
_MOVES_A_SLICE = 8_000


@dataclass(frozen=True, eq=False)
class Job:
    genes: Genes
    direction: Floats
    aim: Aim
    cooling: Cooling | None  # None explores the design's neighbours, in place of annealing
    only_unplaced: bool = False


@dataclass(frozen=True, eq=False)
class Outcome:
    """Where a job ended, feasible or not."""

    genes: Genes
    totals: Ints
    overspent: Flags  # by objective: whether it took stiffer penalties to meet the budget, or even they failed


@dataclass(frozen=True, eq=False)
class IslandResult:
    outcomes: dict[int, Outcome]  # by the job's number
    found: list[Member]
    evaluations: int


def run_island(shop: Shop, known: Ints, jobs: dict[int, Job], seed: int, deadline: Deadline) -> IslandResult:
    """Run the jobs in turn, for as long as there is time."""
    rng = np.random.default_rng(seed)
    state = empty_state(shop, seed)
    parts = state.genes.shape[1]
    room = int(np.clip(_MOST_FOUND_GENES // parts, 8, 256))
    front = LocalFront(
        points=np.concatenate([known, np.zeros((room, known.shape[1]), np.int64)]),
        known=len(known),
        genes=np.empty((room, 2, parts), np.int64),
        counters=np.zeros(2, np.int64),
        # Offering a design costs as much as copying it, and on a large plant one move changes little.
        moves_per_offer=1 + parts * min(parts, 200) // 1000,
    )
    outcomes, found = {}, []
    for number, job in jobs.items():
        if deadline.passed():
            break
        order = rng.permutation(parts)
        load_design(shop, state, job.aim, job.genes, order)
        overspent = np.zeros(known.shape[1], np.bool_)
        if job.cooling:
            overspent = _cool(shop, state, front, job, job.cooling, deadline)
        else:
            explore(shop, state, job.aim, front, order[:_MOST_EXPLORED_PARTS], min(parts, _MOST_SWAPS // parts))
        outcomes[number] = Outcome(state.genes.copy(), state.totals.copy(), overspent)
        for slot in range(front.counters[FOUND]):
            found.append(Member(front.genes[slot].copy(), front.points[front.known + slot].copy(), job.direction))
        front = _with_found_known(front)
    return IslandResult(outcomes, found, int(state.counters[EVALUATIONS]))


def _with_found_known(front: LocalFront) -> LocalFront:
    if not (count := int(front.counters[FOUND])):
        return front
    front.counters[FOUND] = 0
    return front._replace(points=np.concatenate([front.points, front.points[:count]]), known=front.known + count)


def _cool(shop: Shop, state: State, front: LocalFront, job: Job, cooling: Cooling, deadline: Deadline) -> Flags:
    """Mild penalties let the search cross forbidden ground. If it stays there, stiffer ones drive it out."""
    everyone = np.arange(state.genes.shape[1])
    parts = np.flatnonzero(job.genes[CELL] == UNPLACED) if job.only_unplaced else everyone
    _anneal(shop, state, job.aim, front, parts, cooling, deadline)
    overspent: Flags = state.totals[:MOVED] > shop.limit[:MOVED]
    shorter = Cooling(cooling.sweeps // 3 + 1, (cooling.hottest * cooling.coldest) ** 0.5, cooling.coldest)
    for stiffer in _STIFFENINGS if shop.has_rules else ():
        if excess(shop, state.totals).any():
            aim = job.aim._replace(penalties=job.aim.penalties * stiffer)
            _anneal(shop, state, aim, front, everyone, shorter, deadline)
    return overspent


def _anneal(
    shop: Shop, state: State, aim: Aim, front: LocalFront, parts: Ints, cooling: Cooling, deadline: Deadline
) -> None:
    stride, end = _MOVES_A_SLICE // max(1, len(parts)) + 1, cooling.sweeps + _FINAL_SWEEPS
    for first in range(0, end, stride):
        anneal(shop, state, aim, front, parts, cooling, first, min(end, first + stride))
        if deadline.passed():
            return

"""One worker's share of a generation: a list of local searches. The result depends on the arguments alone."""

from dataclasses import dataclass

import numpy as np

from cellwright.ga.archive import Batch
from cellwright.ga.encoding import empty_state, excess
from cellwright.ga.kernels.local_search import Cooling, anneal, explore, load_design
from cellwright.ga.kernels.types import CELL, UNPLACED, Genes, LocalFront, Shop, State
from cellwright.ga.memetic.scales import Energy
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.execution import Deadline

_MOST_FOUND_GENES = 10_000
_MOST_EXPLORED_PARTS = 100
_MOST_SWAPS = 900
_STIFFENINGS = (10, 100)
# The clock is read after about this many moves.
_MOVES_A_SLICE = 30_000


@dataclass(frozen=True, eq=False)
class Job:
    genes: Genes
    direction: Floats
    energy: Energy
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
    found: list[Batch]
    evaluations: int


def run_island(shop: Shop, known: Ints, jobs: dict[int, Job], seed: int, deadline: Deadline) -> IslandResult:
    """Run the jobs in turn, for as long as there is time."""
    rng = np.random.default_rng(seed)
    state, genes = empty_state(shop, seed)
    parts, count = len(state.cell), known.shape[1]
    room = int(np.clip(_MOST_FOUND_GENES // parts, 8, 256))
    front = LocalFront(
        points=np.concatenate([known, np.zeros((room * len(jobs), count), np.int64)]),
        known=len(known),
        found=0,
        genes=np.empty((room, genes.size), np.int32),
        last_dominator=0,
        # Offering a design costs as much as copying it, and on a large plant one move changes little.
        moves_per_offer=1 + parts * min(parts, 200) // 1000,
        unoffered=0,
    )
    outcomes, found = {}, []
    for number, job in jobs.items():
        if deadline.passed():
            break
        order = rng.permutation(parts)
        state.weights[:count], state.penalties[:] = job.energy.weights, job.energy.penalties
        state.multipliers[:], state.crowding = job.energy.multipliers[:, None], job.energy.multipliers[0]
        state.smoothing = job.cooling.smoothing if job.cooling else 0.0
        load_design(shop, state, job.genes, order)
        overspent = np.zeros(count, np.bool_)
        if job.cooling:
            overspent = _cool(shop, state, front, job, job.cooling, deadline)[:count]
        else:
            explore(shop, state, front, order[:_MOST_EXPLORED_PARTS], min(parts, _MOST_SWAPS // parts))
        outcomes[number] = Outcome(genes.copy(), state.totals.copy(), overspent)
        points = front.points[front.known : front.known + front.found].copy()
        found.append(Batch(front.genes[: len(points)].reshape(-1, *genes.shape).copy(), points, job.direction))
        front.known, front.found = front.known + front.found, 0
    return IslandResult(outcomes, found, state.evaluations)


def _cool(shop: Shop, state: State, front: LocalFront, job: Job, cooling: Cooling, deadline: Deadline) -> Flags:
    """Mild penalties let the search cross forbidden ground. If it stays there, stiffer ones drive it out."""
    everyone = np.arange(len(state.cell))
    parts = np.flatnonzero(job.genes[CELL] == UNPLACED) if job.only_unplaced else everyone
    _anneal(shop, state, front, parts, cooling, deadline)
    overspent: Flags = state.totals > shop.limit
    shorter = cooling._replace(sweeps=cooling.sweeps // 3 + 1, hottest=(cooling.hottest * cooling.coldest) ** 0.5)
    for stiffer in _STIFFENINGS if shop.has_rules else ():
        if excess(shop, state.totals).any():
            state.penalties[:] = job.energy.penalties * stiffer
            _anneal(shop, state, front, everyone, shorter, deadline)
    return overspent


def _anneal(shop: Shop, state: State, front: LocalFront, parts: Ints, cooling: Cooling, deadline: Deadline) -> None:
    stride, first = _MOVES_A_SLICE // max(1, len(parts)) + 1, 0
    while anneal(shop, state, front, parts, cooling, first, first + stride) and not deadline.passed():
        first += stride

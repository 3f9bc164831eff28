"""The memetic search's crossover and mutation. Both keep cells whole, and leave parts for local search to place."""

import numpy as np

from cellwright.ga.kernels.types import CELL, UNPLACED, Genes
from cellwright.model.arrays import Flags, Ints


def matched(cells: Ints, model: Ints, classes: Ints) -> Ints:
    """Relabel interchangeable cells so that as many parts as a greedy matching can manage sit as in the model."""
    count = len(classes)
    overlap = np.bincount(cells * count + model, minlength=count * count)
    overlap[(classes[:, None] != classes).ravel()] = 0
    pairs = np.flatnonzero(overlap)
    label, taken = np.full(count, -1), np.zeros(count, np.bool_)
    for pair in pairs[np.argsort(-overlap[pairs], kind="stable")].tolist():
        own, other = divmod(pair, count)
        if label[own] < 0 and not taken[other]:
            label[own], taken[other] = other, True
    spare_own, spare_other = np.flatnonzero(label < 0), np.flatnonzero(~taken)
    label[spare_own[np.argsort(classes[spare_own])]] = spare_other[np.argsort(classes[spare_other])]
    return label[cells]


def crossed(mother: Genes, father: Genes, classes: Ints, rng: np.random.Generator) -> Genes:
    """Take some cells whole from the father, and the others, less the parts already taken, from the mother."""
    fathers = matched(father[CELL], mother[CELL], classes)
    differing = np.flatnonzero(fathers != mother[CELL])
    if not len(differing):
        return np.where(rng.random(mother.shape[1]) < 0.5, mother, [fathers, father[1]])
    taken = _related_cells(mother[CELL], fathers, fathers[rng.choice(differing)], len(classes), rng)
    child = np.where(taken[fathers], [fathers, father[1]], mother)
    child[CELL, taken[mother[CELL]] & ~taken[fathers]] = UNPLACED
    return child


def _related_cells(mothers: Ints, fathers: Ints, first: int, count: int, rng: np.random.Generator) -> Flags:
    """Grow a set of cells towards where the father keeps their orphans, so that few parts are left without a cell."""
    taken: Flags = np.arange(count) == first
    for _ in range(rng.integers(max(1, count // 2))):
        orphans = np.flatnonzero(taken[mothers] & ~taken[fathers])
        if len(orphans):
            taken[fathers[rng.choice(orphans)]] = True
    return taken


def ruined(genes: Genes, cells: int, rng: np.random.Generator) -> Genes:
    """Empty two or three cells."""
    child = genes.copy()
    child[CELL, np.isin(genes[CELL], rng.permutation(cells)[: rng.integers(2, 4)])] = UNPLACED
    return child


def repaired(genes: Genes, allowed: Flags, block: Ints) -> Genes:
    """Unplace the blocks that are split or in a forbidden cell, since no move would ever mend those."""
    cells = genes[CELL]
    some_cell = np.empty(len(block), np.int64)
    some_cell[block] = cells
    wrong = (cells != some_cell[block]) | ~allowed[np.arange(len(block)), cells]
    child = genes.copy()
    child[CELL, np.isin(block, block[wrong])] = UNPLACED
    return child

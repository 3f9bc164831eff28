"""The memetic search's crossover and mutation. Both keep cells whole, and leave parts for local search to place."""

import numpy as np

from cellwright.ga.kernels.types import AT_HOME, CELL, PLACES, UNPLACED, Genes, Int32s
from cellwright.model.arrays import Flags, Ints


def matching(cells: Int32s, model: Int32s, classes: Ints) -> Ints:
    """Return a new label for each interchangeable cell, chosen greedily so that many parts sit as in the model."""
    count = len(classes)
    pairs, overlaps = np.unique(
        (cells.astype(np.int64) * count + model)[classes[cells] == classes[model]], return_counts=True
    )
    label, taken = np.full(count, -1), np.zeros(count, np.bool_)
    for pair in pairs[np.argsort(-overlaps, kind="stable")[: 4 * count]].tolist():
        own, other = divmod(pair, count)
        if label[own] < 0 and not taken[other]:
            label[own], taken[other] = other, True
    spare_own, spare_other = np.flatnonzero(label < 0), np.flatnonzero(~taken)
    label[spare_own[np.argsort(classes[spare_own])]] = spare_other[np.argsort(classes[spare_other])]
    return label


def crossed(mother: Genes, father: Genes, classes: Ints, gene_part: Ints, rng: np.random.Generator) -> Genes:
    """Take some cells whole from the father, and the others, less the parts already taken, from the mother."""
    label, father = np.append(matching(father[CELL], mother[CELL], classes), AT_HOME), father.copy()
    father[CELL], father[PLACES:] = label[father[CELL]], label[father[PLACES:]]
    differing = np.flatnonzero(father[CELL] != mother[CELL])
    if not len(differing):
        return np.where(rng.random(size=mother.shape[1:])[gene_part] < 0.5, mother, father)
    taken = _related_cells(mother[CELL], father[CELL], father[CELL, rng.choice(differing)], len(classes), rng)
    child = np.where(taken[father[CELL]][gene_part], father, mother)
    child[CELL, taken[mother[CELL]] & ~taken[father[CELL]]] = UNPLACED
    return child


def _related_cells(mothers: Int32s, fathers: Int32s, first: int, count: int, rng: np.random.Generator) -> Flags:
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

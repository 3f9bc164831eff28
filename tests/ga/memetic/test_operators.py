import numpy as np

from cellwright.ga.kernels.types import CELL, PLAN, UNPLACED
from cellwright.ga.memetic.operators import crossed, matching, repaired


def test_matching_undoes_a_relabelling_but_only_among_interchangeable_cells():
    model = np.array([0, 0, 1, 1, 2, 2])
    assert matching((model + 1) % 3, model, np.zeros(3, int)).tolist() == [2, 0, 1]
    assert matching(2 - model, model, np.array([0, 0, 1])).tolist() == [0, 1, 2]


def test_every_cell_of_a_child_lies_within_a_cell_of_one_parent():
    rng = np.random.default_rng(0)
    for _ in range(50):
        mother, father = (np.array([rng.integers(6, size=40), np.full(40, mark)]) for mark in (0, 1))
        child = crossed(mother, father, np.zeros(6, int), np.tile(np.arange(40), (2, 1)), rng)
        assert set(child[PLAN]) == {0, 1}
        for cell in set(child[CELL]) - {UNPLACED}:
            members = child[CELL] == cell
            (parent,) = set(child[PLAN, members])
            assert len(set((mother, father)[parent][CELL, members])) == 1


def test_repair_unplaces_split_blocks_and_forbidden_parts():
    allowed = np.ones((5, 2), bool)
    allowed[4, 1] = False
    genes = np.array([[0, 1, 1, 1, 1], [0, 1, 2, 3, 4]])
    assert repaired(genes, allowed, np.array([0, 0, 1, 1, 2]))[CELL].tolist() == [UNPLACED, UNPLACED, 1, 1, UNPLACED]

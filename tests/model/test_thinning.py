import moocore
import numpy as np
import pytest

from cellwright.model.front import REFERENCE
from cellwright.model.thinning import best_subset, ranked, staircase


def sphere(count, axes):
    points = np.abs(np.random.default_rng(0).normal(size=(count, axes)))
    return 2 - points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize("axes", [4, 5])
def test_the_gradients_are_those_of_the_hypervolume(axes):
    ranking = ranked(sphere(40, axes), 12)
    whole, expected = moocore.hypervolume(ranking.scaled, ref=REFERENCE), np.zeros((12, axes))
    for place in zip(*np.nonzero(ranking.scaled > 0), strict=True):
        moved = ranking.scaled.copy()
        moved[place] -= 1e-7
        expected[place] = (moocore.hypervolume(moved, ref=REFERENCE) - whole) / 1e-7
    assert ranking.gradients() == pytest.approx(expected, abs=1e-6)


def test_the_staircase_has_the_fewest_transfers_for_each_investment():
    points = np.array([[0, 0, 0, 30, 0], [1, 0, 0, 10, 9], [-1, 0, 0, 20, 9], [0, 1, 0, 20, 4], [-1, 0, 0, 20, 4.0]])
    assert staircase(points).tolist() == [1, 4, 0]


def test_thinning_keeps_the_steps_of_the_staircase_however_little_hypervolume_they_add():
    along = np.linspace(0, 1, 20)
    steps = np.column_stack([np.full((20, 3), 2.0), along, 1 - along])
    points = np.concatenate([sphere(500, 5), steps])
    for chosen in (best_subset(points, 50, points[:0]), ranked(points, 50).order[:50]):
        assert set(range(500, 520)) <= set(chosen.tolist())

import moocore
import numpy as np
import pytest

from cellwright.model.front import Frame, covers, hypervolume_ratio, pareto_indices, recommend
from cellwright.model.objectives import UNIFORM_SIGMA, uniform_design, uniform_directions
from cellwright.model.thinning import ranked


def sphere(count, seed=0):
    points = np.abs(np.random.default_rng(seed).normal(size=(count, 4)))
    return (1 - points / np.linalg.norm(points, axis=1, keepdims=True)) * [1, 1e6, 1e-3, 50]


def test_the_uniform_design_for_five_directions_is_the_papers():
    assert uniform_design(4, 5).tolist() == [[2, 3, 5, 4], [3, 5, 4, 2], [4, 2, 3, 5], [5, 4, 2, 3], [1, 1, 1, 1]]


@pytest.mark.parametrize("count", UNIFORM_SIGMA)
def test_every_uniform_design_uses_each_level_once_for_each_objective(count):
    assert (np.arange(1, count + 1) == np.sort(uniform_design(4, count), axis=0).T).all()
    assert uniform_directions(4, count).sum(axis=1) == pytest.approx(np.ones(count))


def test_float_noise_keeps_no_dominated_or_repeated_point():
    points = np.array([[-1, 0.1 + 0.2, 5, 5], [-1, 0.3, 5, 6], [-1, 0.3, 5, 5], [-2, 9, 9, 9]])
    assert pareto_indices(points).tolist() == [0, 3]


def test_an_empty_front_has_no_hypervolume():
    assert hypervolume_ratio(np.zeros((0, 4)), sphere(5)) == 0


def test_thinning_takes_each_best_and_then_the_largest_gain():
    points = sphere(60)
    order, scaled = ranked(points, 25).order.tolist(), Frame.around(points).scaled(points)
    assert sorted(order) == list(range(60))
    assert set(order[:4]) == set(points.argmin(axis=0))
    for step in range(4, 25):
        volumes = [moocore.hypervolume(scaled[[*order[:step], other]], ref=1.1) for other in range(60)]
        assert order[step] == np.argmax(volumes)


def test_thinning_first_matches_what_was_promised():
    points = sphere(200)
    promised = points[[17, 123]] * (1 + 1e-6)
    assert ranked(points, 10, promised).order[:2].tolist() == [17, 123]


def test_the_recommendation_follows_the_weights():
    points = np.array([[-10, 100, 7, 900], [-8, 100, 7, 300], [-2, 100, 7, 100.0]])
    picks = [
        recommend(points, np.array(weights)) for weights in ([1, 1, 1, 1], [1, 0, 0, 0], [0, 0, 0, 1], [0, 1, 0, 0])
    ]
    assert picks == [1, 0, 2, 1]


def test_a_chain_of_nearly_equal_values_loses_no_point():
    steps = np.arange(200.0)
    points = np.column_stack([1e12 + 0.05 * steps, -steps])
    assert covers(points[pareto_indices(points)][:, None], points).any(axis=0).all()

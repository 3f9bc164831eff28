import numpy as np
import pytest

from cellwright.ga.options import AlgorithmName
from cellwright.ga.paper import PENALTY, fitness, mutate, one_point_crossover, selection_chances
from cellwright.model.front import points_of

from support.examples import example, plant_of
from support.searching import searched


def test_fitness_rewards_similarity_and_penalises_broken_limits():
    points = np.array([[-10, 50, 0, 200], [-5, 100, 0, 200], [-10, 50, 0, 200.0]])
    values = fitness(points, np.array([0, 0, 2.0]), np.array([[0.25] * 4, [1, 0, 0, 0]]))
    assert values == pytest.approx(np.array([[0.125, 0.375, 0.125 + 2 * PENALTY], [-1, -0.5, 2 * PENALTY - 1]]))


def test_selection_chances_follow_the_margin_over_the_worst():
    assert selection_chances(np.array([1.0, 3.0, 4.0])).tolist() == [0.75, 0.25, 0]
    assert selection_chances(np.array([2.0, 2.0])).tolist() == [0.5, 0.5]


def test_crossover_exchanges_the_genes_after_one_cut():
    parents = np.stack([np.zeros((6, 2), int), np.ones((6, 2), int)])
    cuts = set()
    for seed in range(100):
        first, second = one_point_crossover(parents, np.random.default_rng(seed)).reshape(2, -1)
        (cut,) = np.flatnonzero(np.diff(first))
        cuts.add(cut + 1)
        assert (first + second == 1).all()
    assert cuts == set(range(1, 12))


def test_mutation_redraws_at_most_one_gene_within_its_range():
    plant = plant_of("paper-2")
    parents = np.tile(np.stack([np.zeros(7, int), plant.plan_start[:-1]], axis=1), (500, 1, 1))
    children = parents.copy()
    mutate(children, plant, 1.0, np.random.default_rng(0))
    assert (children != parents).sum(axis=(1, 2)).max() == 1
    assert set(children[:, :, 0].ravel()) == {0, 1, 2}
    assert (plant.plan_part[children[:, :, 1]] == np.arange(7)).all()
    assert len(np.unique(children[:, :, 1])) == plant.plan_count


def test_the_defaults_are_the_papers():
    result = searched(plant_of("paper-1a"), algorithm=AlgorithmName.PAPER)
    assert (result.generations, result.evaluations, result.stop_reason) == (700, 50 * 701, "max_generations")
    assert result.designs


def test_the_callers_direction_steers_the_search():
    def best(weights):
        options = {"directions": np.array([weights], float), "max_generations": 150}
        return points_of(searched(plant_of("plant-60"), algorithm=AlgorithmName.PAPER, **options).designs).min(axis=0)

    assert np.array([best(weights) for weights in np.eye(4)]).argmin(axis=0).tolist() == [0, 1, 2, 3]


def test_penalties_lead_to_designs_that_keep_the_rules():
    problem = example("paper-1b") | {"rules": {"together": [{"parts": list("1359")}], "apart": [{"parts": list("46")}]}}
    problem["parts"][0]["allowed_cells"] = ["C2"]
    designs = searched(plant_of(problem), algorithm=AlgorithmName.PAPER, max_generations=100).designs
    assert designs
    for design in designs:
        assert design.assignment.cell[[0, 2, 4, 8]].tolist() == [1] * 4
        assert design.assignment.cell[3] != design.assignment.cell[5]

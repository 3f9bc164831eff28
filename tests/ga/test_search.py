import itertools
import json
from concurrent.futures import Future
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from make_plant import make_plant, with_tight_rules

from cellwright.engine.executors.local import ThreadExecutor
from cellwright.model.execution import Deadline, WorkerLostError
from cellwright.model.findings import InvalidInputError
from cellwright.model.front import covers, hypervolume_ratio, pareto_indices, points_of
from cellwright.model.objectives import INVESTMENT, TRANSFERS

from support import oracle, tiny
from support.examples import evaluated, example, plant_of, reference_points
from support.inline import InlineExecutor
from support.searching import searched


def assert_same_points(found, expected):
    assert len(found) == len(expected)
    for point in expected:
        assert np.isclose(found, point, rtol=1e-9, atol=0).all(axis=1).any()


def genes(result):
    return [[values.tolist() for values in design.assignment] for design in result.designs]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", ["paper-1a", "paper-1b", "paper-2", "paper-2-transfers"])
def test_the_search_stalls_with_every_point_of_an_exact_front(name, seed):
    result = searched(plant_of(name), seed=seed)
    assert result.stop_reason == "stalled"
    assert_same_points(points_of(result.designs), reference_points(name))


@pytest.mark.parametrize(("name", "generations", "ratio"), [("plant-60", 10, 0.96), ("plant-200", 8, 0.92)])
def test_quality_at_a_fixed_number_of_generations(name, generations, ratio):
    plant = plant_of(make_plant(200, 40, 8, 200) if name == "plant-200" else name)
    points = points_of(searched(plant, max_generations=generations).designs)
    assert len(pareto_indices(points)) == len(points) == 100
    assert hypervolume_ratio(points, reference_points(name)) >= ratio


@settings(max_examples=150)
@given(tiny.plants() | tiny.plants_with_rules(cell_rules=True) | tiny.plants_with_transfers())
def test_the_front_of_a_tiny_plant_equals_brute_force(plant):
    result = searched(plant, max_generations=6)
    assert_same_points(points_of(result.designs, plant.objective_count), oracle.true_front(plant))
    assert bool(result.designs) != bool(result.most_broken) == bool(result.nearest)


def test_the_designs_do_not_depend_on_the_number_of_workers():
    plant = plant_of("plant-60")
    with ThreadExecutor(3) as threads:
        assert genes(searched(plant, threads, seed=4, max_generations=3)) == genes(
            searched(plant, seed=4, max_generations=3)
        )
    assert genes(searched(plant, seed=5, max_generations=3)) != genes(searched(plant, seed=4, max_generations=3))


def test_a_lost_worker_changes_nothing():
    class Failing(InlineExecutor):
        tasks = itertools.count()

        def submit(self, task, /, *arguments):
            if next(self.tasks) % 3:
                return super().submit(task, *arguments)
            future = Future()
            future.set_exception(WorkerLostError())
            return future

    plant = plant_of("plant-60")
    assert genes(searched(plant, Failing(), max_generations=3)) == genes(searched(plant, max_generations=3))


def test_thinning_keeps_each_objectives_best():
    points = points_of(searched(plant_of("paper-1b"), max_designs=5).designs)
    assert len(points) == 5
    assert points.min(axis=0) == pytest.approx(reference_points("paper-1b").min(axis=0))


@pytest.mark.parametrize("algorithm", ["memetic", "paper"])
def test_the_result_is_never_worse_than_the_starting_designs(algorithm):
    plant = plant_of("paper-1b")
    starts = tuple(evaluated(plant, "fronts/paper-1b")[::3])
    result = searched(plant, algorithm=algorithm, starts=starts, max_generations=1, max_designs=len(starts))
    assert all(covers(points_of(result.designs), start.point).any() for start in starts)


def test_cells_that_must_be_exactly_full_are():
    problem = make_plant(48, 15, 4, 3)
    for cell in problem["cells"]:
        cell["min_parts"] = cell["max_parts"] = 12
    designs = searched(plant_of(problem), max_generations=4).designs
    assert len(designs) == 100
    assert {tuple(np.bincount(design.assignment.cell)) for design in designs} == {(12, 12, 12, 12)}


def test_tight_rules_leave_a_full_and_feasible_front():
    designs = searched(plant_of(with_tight_rules(make_plant(200, 40, 8, 200), 0)), max_generations=6).designs
    assert len(designs) == 100
    assert all(design.feasible for design in designs)


def test_a_search_that_finds_nothing_names_the_rule_broken_most():
    result = searched(plant_of(example("paper-2") | {"rules": {"max_investment": 28000}}), max_generations=5)
    assert (result.designs, result.most_broken.path) == ([], "rules.max_investment")


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({"time_limit": 1e-9}, "time_limit"),
        ({"deadline": Deadline(at=0)}, "deadline"),
        ({"deadline": Deadline(cancelled=lambda: True)}, "cancelled"),
        ({"max_generations": 2}, "max_generations"),
    ],
)
def test_however_early_the_search_stops_it_has_a_design_and_says_why(limits, reason):
    result = searched(plant_of("plant-60"), **limits)
    assert result.stop_reason == reason
    assert result.designs[0].feasible


def test_the_history_ends_at_the_final_front():
    history = searched(plant_of("plant-60"), max_generations=5).history
    assert [sample.generation for sample in history] == [1, 2, 3, 4, 5]
    assert history[0].hypervolume < history[-1].hypervolume == 1


def test_a_budget_just_above_the_least_known_investment_is_met():
    budget = 1.02 * reference_points("plant-60")[:, 3].min()
    designs = searched(plant_of(example("plant-60") | {"rules": {"max_investment": budget}}), max_generations=5).designs
    assert len(designs) >= 20


def test_a_budget_at_the_least_possible_investment_is_met():
    problem = json.loads((Path(__file__).parent / "cases/tight-budget-24.json").read_text())
    assert searched(plant_of(problem), max_generations=12).designs


def test_with_no_feasible_design_the_nearest_needs_the_least_investment():
    result = searched(plant_of(example("paper-2") | {"rules": {"max_investment": 1}}), max_generations=5)
    assert result.nearest.point[INVESTMENT] == reference_points("paper-2")[:, INVESTMENT].min()


def test_the_number_of_islands_changes_the_designs_but_the_workers_still_do_not():
    plant, options = plant_of("plant-60"), {"max_generations": 2, "max_designs": 10}
    with ThreadExecutor(3) as threads:
        on_threads = genes(searched(plant, threads, islands=3, **options))
    assert genes(searched(plant, **options)) != genes(searched(plant, islands=3, **options)) == on_threads


def test_a_search_goes_on_from_its_starting_designs():
    plant = plant_of("plant-60")
    earlier = searched(plant, max_generations=3).designs
    later = searched(plant, max_generations=1, seed=1, starts=tuple(earlier)).designs
    assert hypervolume_ratio(points_of(later), points_of(earlier)) > 1


def test_a_hundred_designs_hold_the_staircase_of_investment_against_transfers():
    points = points_of(searched(plant_of(example("plant-60") | {"allow_transfers": True}), max_generations=5).designs)
    steps = reference_points("plant-60-transfers")
    least = [points[points[:, TRANSFERS] <= transfers, INVESTMENT].min() for transfers in steps[:, TRANSFERS]]
    assert len(points) == 100
    assert np.mean(least / steps[:, INVESTMENT]) < 1.02


@pytest.mark.parametrize("allow_transfers", [False, True])
def test_tied_machines_tight_load_limits_and_a_remainder_cell_are_kept(allow_transfers):
    problem = example("plant-60") | {"allow_transfers": allow_transfers}
    plant = plant_of(problem)
    load = plant.plan_time[plant.plan_start[:-1]].sum() / plant.cell_count
    for cell in problem["cells"]:
        cell |= {"min_load": 0.95 * load, "max_load": 1.02 * load}
    problem["cells"][0]["remainder"] = True
    problem["machines"][0]["allowed_cells"], problem["machines"][1]["allowed_cells"] = ["C1", "C2", "C3"], ["C2", "C4"]
    assert len(searched(plant_of(problem), max_generations=3, max_designs=20).designs) == 20


def test_a_population_too_large_for_memory_is_refused_at_once():
    plant = plant_of(make_plant(3_100, 5, 2, 0))
    with pytest.raises(InvalidInputError, match="population of at most 9,677"):
        searched(plant, algorithm="paper", population_size=10_000)

"""What the check reports on the examples and on generated plants."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from make_plant import make_plant

from cellwright.exact.check import check_front
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.results import Status
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.front import dominates, points_of
from cellwright.model.objectives import uniform_directions
from cellwright.model.plant import Assignment

from support.examples import ROOT, evaluated, example, plant_of, reference_points
from support.inline import InlineExecutor

EQUAL = np.full((1, 4), 0.25)


def check(plant, front, mode=Mode.WEIGHTED, observer=None, **options):
    return check_front(
        plant, front, CheckOptions(mode, **{"time_limit": 600} | options), InlineExecutor(), Deadline(), observer
    )


def with_front(name):
    plant = plant_of(name)
    return plant, evaluated(plant, f"fronts/{name}")


def round_robin(plant):
    return evaluate(plant, Assignment(np.arange(plant.part_count) % plant.cell_count, plant.plan_start[:-1]))


def in_order(points):
    return points[np.lexsort(np.round(points, 6).T)]


@pytest.mark.parametrize(
    ("name", "formulation"),
    [
        ("paper-2", Formulation.PARTITION),
        ("paper-1a", Formulation.COLUMN_GENERATION),
        ("paper-1b", Formulation.COLUMN_GENERATION),
    ],
)
def test_an_exact_front_has_a_proven_gap_of_zero_and_is_not_called_complete(name, formulation):
    result = check(*with_front(name), Mode.AUTO)
    assert (result.status, result.gap, result.formulation) == (Status.OPTIMAL, 0, formulation)
    assert [direction.status for direction in result.directions] == [Status.OPTIMAL] * 5
    assert result.front_complete is None
    assert "cannot show whether it lacks" in result.detail


def test_the_papers_table_4_has_the_gaps_that_follow_from_the_exact_front():
    plant = plant_of("paper-1b")
    published = evaluated(plant, "published/paper-1b")
    result = check(plant, published)
    rates = (uniform_directions(4) / result.scales).T
    gaps = (points_of(published) @ rates).min(axis=0) - (reference_points("paper-1b") @ rates).min(axis=0)
    assert result.status == Status.BEATEN
    assert [direction.gap for direction in result.directions] == pytest.approx(gaps, abs=1e-6)
    assert result.gap == pytest.approx(gaps.max(), abs=1e-6)


def test_the_callers_scales_are_used_however_large_the_values_get():
    plant, front = with_front("paper-2")
    scales = np.array([1e-9, 1e-6, 1, 1e-6])
    result = check(plant, front[:1], directions=EQUAL, scales=scales)
    assert result.scales.tolist() == scales.tolist()
    assert result.directions[0].bound == pytest.approx((reference_points("paper-2") / scales).mean(axis=1).min())


def test_default_scales_are_exact_for_cost_and_time_and_1_for_a_constant():
    plant = plant_of("paper-2")
    ranges = [sum(map(np.ptp, np.split(of, plant.plan_start[1:-1]))) for of in (plant.plan_cost, plant.plan_time)]
    assert check(plant, [], formulation=Formulation.RELAXATION).scales[1:3] == pytest.approx(ranges)
    assert check(plant_of("paper-1a"), [], formulation=Formulation.RELAXATION).scales[1:3].tolist() == [1, 1]


def test_a_huge_constant_objective_does_not_hide_a_gap():
    problem = example("paper-2")
    for part in problem["parts"]:
        part["plans"], part["demand"] = part["plans"][:1], 1e9
        part["plans"][0]["operations"][0]["cost"] = 1e9
    plant = plant_of(problem)
    result = check(plant, [round_robin(plant)], directions=np.array([[0.5, 0.5, 0, 0]]))
    assert result.status == Status.BEATEN
    assert 0.01 < result.gap < 1


def test_with_no_designs_front_mode_computes_the_exact_front():
    result = check(plant_of("paper-2"), [], Mode.FRONT)
    assert in_order(points_of(result.missing_designs)) == pytest.approx(in_order(reference_points("paper-2")))
    assert (result.true_front_known, result.front_complete, result.coverage) == (True, False, None)


def test_a_whole_front_is_proven_complete():
    result = check(*with_front("paper-2"), Mode.FRONT)
    assert (result.status, result.front_complete, result.missing_designs, result.gap) == (Status.OPTIMAL, True, (), 0)
    assert (result.coverage, result.hypervolume_ratio, result.igd_plus) == pytest.approx((1, 1, 0))


@pytest.mark.parametrize("formulation", [Formulation.PARTITION, Formulation.COMPACT])
def test_front_mode_names_what_is_missing_and_what_is_beaten(formulation):
    plant, front = with_front("paper-2")
    poor = round_robin(plant)
    result = check(plant, [poor, *front[2:], front[2]], Mode.FRONT, formulation=formulation)
    assert (result.status, result.front_complete, result.formulation) == (Status.BEATEN, False, formulation)
    assert [proof.status for proof in result.proofs] == [Status.BEATEN] + [Status.OPTIMAL] * 21
    assert dominates(result.proofs[0].beaten_by.point, poor.point)
    assert in_order(points_of(result.missing_designs)) == pytest.approx(in_order(points_of(front[:2])))
    assert result.coverage == pytest.approx(20 / 22)
    assert result.hypervolume_ratio < 1
    assert result.igd_plus > 0


def test_stripes_of_the_listing_make_up_the_same_front_as_one_piece():
    plant, several = plant_of(make_plant(12, 10, 3, 1)), InlineExecutor()
    several.workers = 3
    alone = check(plant, [], Mode.FRONT)
    striped = check_front(plant, alone.missing_designs, CheckOptions(Mode.FRONT), several, Deadline())
    assert striped.status == Status.OPTIMAL
    weighted = check(plant, alone.missing_designs, directions=EQUAL, formulation=Formulation.COLUMN_GENERATION)
    assert weighted.status == Status.OPTIMAL


@pytest.mark.parametrize("seed", range(3))
def test_column_generation_agrees_with_listing_under_tight_rules(seed):
    problem = make_plant(9, 8, 3, seed)
    problem["machines"][0]["shared"] = True
    for machine in problem["machines"][1:5]:
        machine["owned"] = 4
    problem["parts"][0]["allowed_cells"] = ["C2"]
    problem["rules"] = {"together": [{"parts": ["P2", "P3"]}], "apart": [{"parts": ["P4", "P5", "P6"]}]}
    plant = plant_of(problem)
    plant = replace(plant, baseline=round_robin(plant).assignment, max_moved_parts=4)
    front = check(plant, [], Mode.FRONT).missing_designs
    assert check(plant, front, formulation=Formulation.COLUMN_GENERATION).status == Status.OPTIMAL


def test_a_plant_beyond_the_solvers_gets_a_loose_bound_and_starts_no_worker():
    plant = plant_of(make_plant(1000, 80, 20, 1000))
    result = check_front(plant, [round_robin(plant)], CheckOptions(), None, Deadline())
    best_known = (reference_points("plant-1000") @ (uniform_directions(4) / result.scales).T).min(axis=0)
    assert (result.status, result.formulation) == (Status.UNDECIDED, Formulation.RELAXATION)
    assert all(d.loose and d.bound < best for d, best in zip(result.directions, best_known, strict=True))
    assert "loose" in result.detail


def test_front_mode_claims_nothing_on_a_plant_that_is_too_large():
    plant = plant_of(make_plant(700, 40, 10, 1))
    result = check(plant, [round_robin(plant)], Mode.FRONT)
    assert (result.status, result.front_complete, result.true_front_known) == (Status.UNDECIDED, False, False)
    assert [proof.status for proof in result.proofs] == [Status.UNDECIDED]
    assert "too large" in result.detail


@pytest.mark.parametrize(
    ("mode", "formulation", "why"),
    [
        (Mode.WEIGHTED, Formulation.PARTITION, "too large for the partition"),
        (Mode.FRONT, Formulation.PARTITION, "too large for the partition"),
        (Mode.FRONT, Formulation.COLUMN_GENERATION, "cannot prove a front"),
    ],
)
def test_a_forced_formulation_that_cannot_serve_is_skipped_with_the_reason(mode, formulation, why):
    result = check(plant_of("plant-60"), [], mode, formulation=formulation)
    assert (result.status, result.gap) == (Status.SKIPPED, None)
    assert why in result.detail


def test_progress_brings_each_direction_as_it_ends():
    seen = []
    check(*with_front("paper-2"), observer=seen.append)
    assert [len(progress.directions) for progress in seen] == [0, 1, 2, 3, 4, 5]


def test_with_worker_processes_the_caller_imports_no_solver():
    script = """
import sys
from cellwright.exact.check import *
from cellwright.engine.executors.local import ProcessExecutor
from support.examples import plant_of
with ProcessExecutor(2) as executor:
    result = check_front(plant_of("paper-2"), [], CheckOptions(time_limit=600), executor, Deadline())
print(result.status, {"pyomo", "highspy"} & set(sys.modules))
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=ROOT / "tests", capture_output=True, text=True, check=True)
    assert (ran.stdout, ran.stderr) == ("beaten set()\n", "")

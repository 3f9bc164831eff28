import numpy as np
import pytest

from cellwright.exact.options import Formulation
from cellwright.exact.results import Status
from cellwright.model.front import points_of
from cellwright.model.objectives import uniform_directions

from support.checks import EQUAL, check, round_robin, with_front
from support.examples import evaluated, example, plant_of, reference_points


@pytest.mark.parametrize(
    ("name", "formulation"),
    [
        ("paper-2", Formulation.PARTITION),
        ("paper-1a", Formulation.COLUMN_GENERATION),
        ("paper-1b", Formulation.COLUMN_GENERATION),
    ],
)
def test_an_exact_front_has_a_proven_gap_of_zero_and_is_not_called_complete(name, formulation):
    result = check(*with_front(name))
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


def test_progress_brings_each_direction_as_it_ends():
    seen = []
    check(*with_front("paper-2"), observer=seen.append)
    assert [len(progress.directions) for progress in seen] == [0, 1, 2, 3, 4, 5]


def test_four_scales_are_enough_with_transfers():
    plant = plant_of("paper-2-transfers")
    default = check(plant, [], formulation=Formulation.RELAXATION).scales
    given = check(plant, [], scales=np.array([1, 2, 3, 4, np.nan]), formulation=Formulation.RELAXATION).scales
    assert given.tolist() == [1, 2, 3, 4, default[4]]

import pytest
from make_plant import make_plant

from cellwright.exact.options import Formulation, Mode
from cellwright.exact.results import Status
from cellwright.model.front import dominates, points_of

from support.checks import check, in_order, round_robin, with_front
from support.examples import plant_of, reference_points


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


def test_front_mode_claims_nothing_on_a_plant_that_is_too_large():
    plant = plant_of(make_plant(1300, 40, 10, 1))
    result = check(plant, [round_robin(plant)], Mode.FRONT)
    assert (result.status, result.front_complete, result.true_front_known) == (Status.UNDECIDED, False, False)
    assert [proof.status for proof in result.proofs] == [Status.UNDECIDED]
    assert "too large" in result.detail


def test_a_fifth_objective_has_its_whole_front_proven():
    result = check(plant_of("paper-2-transfers"), [], Mode.FRONT)
    assert in_order(points_of(result.missing_designs)) == pytest.approx(in_order(reference_points("paper-2-transfers")))
    assert [direction.detail for direction in result.directions] == [""] * 7


def test_auto_mode_proves_a_small_front_and_keeps_its_directions():
    result = check(*with_front("paper-2"), Mode.AUTO)
    assert (result.mode, result.status, result.front_complete, result.gap) == (Mode.AUTO, Status.OPTIMAL, True, 0)
    assert [direction.status for direction in result.directions] == [Status.OPTIMAL] * 5


def test_in_auto_mode_a_thinned_front_is_not_beaten_but_a_dominated_design_is():
    plant = plant_of("paper-2")
    best = [direction.design for direction in check(plant, []).directions]
    thinned = check(plant, best, Mode.AUTO)
    assert (thinned.status, thinned.front_complete, thinned.true_front_known) == (Status.OPTIMAL, False, True)
    assert "lack" in thinned.detail
    assert check(plant, [*best, round_robin(plant)], Mode.AUTO).status == Status.BEATEN

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from make_plant import make_plant

from cellwright.ga.encoding import NO_AIM, assignment_of, empty_state, encode, excess, genes_of
from cellwright.ga.kernels.local_search import load_design
from cellwright.ga.kernels.types import UNPLACED, Cooling
from cellwright.ga.memetic.island import Job, run_island
from cellwright.ga.memetic.scales import first_scales
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline

from support import tiny
from support.examples import plant_of

# The two rules that no move can break, so that the kernels need not count them.
KEPT_BY_CONSTRUCTION = {"CELL_NOT_ALLOWED", "NOT_TOGETHER"}


def assert_agrees(plant, encoding, genes, totals, similarity_error=1e-7):
    design = evaluate(plant, assignment_of(genes))
    point = totals[:4] * encoding.unit
    assert point[0] == pytest.approx(design.point[0], rel=similarity_error, abs=1e-7)
    assert point[1:] == pytest.approx(design.point[1:], rel=1e-12)
    if len(totals) > 4:
        broken = {violation.code for violation in design.violations} - KEPT_BY_CONSTRUCTION
        assert excess(encoding.shop, totals).any() == bool(broken)


def island_result(plant, encoding, seed, sweeps):
    direction = np.random.default_rng(seed).dirichlet(np.ones(4))
    scales = first_scales(encoding.shop)
    aim, typical_energy = scales.aim(direction, 1.0, 0.4), scales.typical_energy(direction)
    fresh = np.full((2, plant.part_count), UNPLACED)
    jobs = [
        Job(fresh, direction, aim, cooling)
        for cooling in (Cooling(sweeps, 3 * typical_energy, typical_energy / 10), None)
    ]
    return run_island(encoding.shop, np.zeros((0, 4), np.int64), dict(enumerate(jobs)), seed, Deadline())


@settings(max_examples=200)
@given(tiny.plants_with_rules(), st.data())
def test_stepping_from_design_to_design_equals_the_evaluator(plant, data):
    encoding = encode(plant, Deadline())
    state = empty_state(encoding.shop)
    for _ in range(4):
        load_design(encoding.shop, state, NO_AIM, genes_of(data.draw(tiny.assignments(plant))), np.zeros(0, np.int64))
        assert_agrees(plant, encoding, state.genes, state.totals)


@settings(max_examples=200)
@given(tiny.plants() | tiny.plants_with_rules(most_parts=7), st.integers(0, 99))
def test_thousands_of_moves_leave_the_totals_equal_to_the_evaluator(plant, seed):
    encoding = encode(plant, Deadline())
    result = island_result(plant, encoding, seed, 500)
    for outcome in result.outcomes.values():
        assert_agrees(plant, encoding, outcome.genes, outcome.totals)
    for member in result.found:
        assert_agrees(plant, encoding, member.genes, member.point)


def test_one_byte_similarities_stay_within_a_thousandth_on_a_large_plant():
    plant = plant_of(make_plant(800, 60, 12, 1))
    encoding = encode(plant, Deadline())
    outcome = island_result(plant, encoding, 0, 20).outcomes[0]
    assert len(encoding.shop.coarse_similarity)
    assert_agrees(plant, encoding, outcome.genes, outcome.totals, similarity_error=1e-3)

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from make_plant import make_plant

from cellwright.ga import similarities
from cellwright.ga.encoding import empty_state, encode, excess, unplaced
from cellwright.ga.kernels import types
from cellwright.ga.kernels.local_search import Cooling, load_design
from cellwright.ga.memetic.island import Job, run_island
from cellwright.ga.memetic.scales import first_scales
from cellwright.model.evaluator import evaluate
from cellwright.model.execution import Deadline
from cellwright.model.front import points_of
from cellwright.model.objectives import NAMES

from support import tiny
from support.examples import plant_of, reference_points
from support.searching import searched

# The two rules that no move can break, so that the kernels need not count them.
KEPT_BY_CONSTRUCTION = {"CELL_NOT_ALLOWED", "NOT_TOGETHER"}
PLANTS = tiny.plants() | tiny.plants_with_rules(7, cell_rules=True) | tiny.plants_with_transfers(7)


def assert_agrees(encoding, genes, totals, similarity_error=1e-7):
    design = evaluate(encoding.plant, encoding.assignment_of(genes))
    point = totals[: len(encoding.unit)] * encoding.unit
    assert point[0] == pytest.approx(design.point[0], rel=similarity_error, abs=1e-7)
    assert point[1:] == pytest.approx(design.point[1:], rel=1e-12)
    if len(totals) > len(point):
        broken = {violation.code for violation in design.violations} - KEPT_BY_CONSTRUCTION
        assert excess(encoding.shop, totals).any() == bool(broken)


def island_result(encoding, seed, sweeps):
    count = len(encoding.unit)
    direction, scales = np.random.default_rng(seed).dirichlet(np.ones(count)), first_scales(encoding.shop, count)
    energy, typical = (
        scales.energy(direction, 1.0, 0.2 * scales.typical_energy(direction)),
        scales.typical_energy(direction),
    )
    coolings = (Cooling(sweeps, 3 * typical, typical / 10, 0.4), None)
    jobs = [Job(unplaced(encoding.shop), direction, energy, cooling) for cooling in coolings]
    return run_island(encoding.shop, np.zeros((0, count), np.int64), dict(enumerate(jobs)), seed, Deadline())


def test_the_kernels_totals_follow_the_table_of_objectives():
    assert [getattr(types, name.upper()) for name in NAMES] == list(range(types.MOVED))


@settings(max_examples=200)
@given(PLANTS, st.data())
def test_stepping_from_design_to_design_equals_the_evaluator(plant, data):
    encoding = encode(plant, Deadline())
    state, genes = empty_state(encoding.shop)
    for _ in range(4):
        assignment = data.draw(tiny.assignments(plant))
        load_design(encoding.shop, state, encoding.genes_of(assignment), np.zeros(0, np.int64))
        assert_agrees(encoding, genes, state.totals)
        if evaluate(plant, assignment).feasible:
            assert all(map(np.array_equal, encoding.assignment_of(genes), assignment))


@settings(max_examples=200)
@given(PLANTS, st.integers(0, 99))
def test_thousands_of_moves_leave_the_totals_equal_to_the_evaluator(plant, seed):
    encoding = encode(plant, Deadline())
    result = island_result(encoding, seed, 500)
    for outcome in result.outcomes.values():
        assert_agrees(encoding, outcome.genes, outcome.totals)
    for batch in result.found:
        for genes, point in zip(batch.genes[::5], batch.points[::5], strict=True):
            assert_agrees(encoding, genes, point)


def test_one_byte_similarities_stay_within_a_thousandth_on_a_large_plant():
    encoding = encode(plant_of(make_plant(800, 60, 12, 1)), Deadline())
    outcome = island_result(encoding, 0, 20).outcomes[0]
    assert len(encoding.shop.coarse_similarity)
    assert_agrees(encoding, outcome.genes, outcome.totals, similarity_error=1e-3)


def test_estimated_similarity_leaves_no_drift_and_still_finds_the_families(monkeypatch):
    plant = plant_of("plant-60")
    for name in ("_MOST_FINE_ROUTES", "_MOST_TABLED_ROUTES"):
        monkeypatch.setattr(similarities, name, 0)
    encoding = encode(plant, Deadline())
    outcome, (state, _) = island_result(encoding, 0, 100).outcomes[0], empty_state(encoding.shop)
    load_design(encoding.shop, state, outcome.genes, np.zeros(0, np.int64))
    assert len(encoding.shop.use_weight)
    assert state.totals.tolist() == outcome.totals.tolist()
    most_alike = points_of(searched(plant, max_generations=2).designs)[:, 0].min()
    assert most_alike / reference_points("plant-60")[:, 0].min() > 0.9

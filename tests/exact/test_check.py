"""What the check reports on the examples and on generated plants."""

import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest
from make_plant import make_plant

from cellwright.exact.check import check_front
from cellwright.exact.options import CheckOptions, Formulation, Mode
from cellwright.exact.results import Status
from cellwright.model.execution import Deadline
from cellwright.model.objectives import uniform_directions

from support.checks import check, round_robin
from support.examples import ROOT, plant_of, reference_points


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
    result = check_front(plant, [round_robin(plant)], CheckOptions(), SimpleNamespace(workers=2), Deadline())
    best_known = (reference_points("plant-1000") @ (uniform_directions(4) / result.scales).T).min(axis=0)
    assert (result.status, result.formulation) == (Status.UNDECIDED, Formulation.RELAXATION)
    assert all(d.loose and d.bound < best for d, best in zip(result.directions, best_known, strict=True))
    assert "loose" in result.detail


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


@pytest.mark.parametrize("formulation", [Formulation.PARTITION, Formulation.COLUMN_GENERATION])
def test_a_formulation_that_ignores_transfers_is_not_used_for_them(formulation):
    result = check(plant_of("paper-2-transfers"), [], formulation=formulation)
    assert (result.status, result.directions) == (Status.SKIPPED, ())
    assert "transfers" in result.detail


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

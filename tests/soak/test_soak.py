"""A short slice of `make soak`, and proof that the soak can fail."""

import copy
import json
from pathlib import Path

import pytest
from soak import reply_to
from soak_cases import CHECKS, Case, case_of
from soak_judge import disagreements

from cellwright.v1.check_pb2 import Formulation

# Requests, with the replies that version 0.1.0 gave to them.
FALSE_PROOFS = json.loads((Path(__file__).parent / "false_proofs.json").read_text())
SECONDS = 120


def kinds(case, reply):
    return {disagreement.kind for disagreement in disagreements(case, reply)}


@pytest.mark.parametrize("first", range(60, 160, 20))
def test_the_check_agrees_with_brute_force(first):
    cases = {seed: case_of(seed) for seed in range(first, first + 20)}
    found = {seed: disagreements(case, reply_to(case, SECONDS)) for seed, case in cases.items()}
    assert {seed: faults for seed, faults in found.items() if faults} == {}


def test_a_prohibitive_first_plan_does_not_hide_the_best_plans_of_a_cell():
    def part(name, *plans):
        steps = [[{"machine": machine, "cost": cost}] for machine, cost in plans]
        return {"id": name, "demand": 1, "plans": [{"id": str(n), "operations": s} for n, s in enumerate(steps)]}

    problem = {
        "machines": [{"id": name, "capacity": 1} for name in "LM"],
        "parts": [part("a", ("M", 1e12), ("M", 1)), part("b", ("L", 1), ("M", 1))],
        "cells": [{"id": "C"}],
    }
    check = {
        "mode": "CHECK_MODE_WEIGHTED",
        "formulation": "FORMULATION_PARTITION",
        "directions": [{"similarity": 1, "cost": 1}],
        "scales": {"similarity": 1, "cost": 1e-6, "time": 1, "investment": 1},
    }
    case = Case({"problem": problem, "check": check}, solver_alone=True)
    assert disagreements(case, reply_to(case, SECONDS)) == []


def test_a_seed_always_gives_the_same_request():
    assert case_of(7).request == case_of(7).request != case_of(8).request


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("big-price", "better design not called beaten"),
        ("big-price-min", "false optimal direction"),
        ("boxes-dominated", "false Pareto optimal"),
        ("boxes-dominated", "false complete"),
        ("front-bound", "bound above the optimum"),
    ],
)
def test_the_soak_catches_the_false_proofs_of_the_first_release(name, kind):
    assert kind in kinds(Case(FALSE_PROOFS[name]["request"]), FALSE_PROOFS[name]["reply"])


@pytest.fixture(scope="module")
def answered():
    """One part with three plans. The design under test takes the worst, and the other two make up the front."""
    steps = {"worst": (5, 5), "cheap": (4, 1), "quick": (1, 4)}
    plans = [{"id": name, "operations": [{"machine": "M", "time": t, "cost": c}]} for name, (t, c) in steps.items()]
    problem = {
        "machines": [{"id": "M", "capacity": 10, "acquisition_cost": 7}],
        "parts": [{"id": "P", "demand": 1, "plans": plans}],
        "cells": [{"id": "C"}],
    }
    design = {"cells": [{"id": "C", "parts": [{"id": "P", "plan": "worst"}]}]}
    check = {"mode": "CHECK_MODE_FRONT", "directions": [{"cost": 1}]}
    case = Case({"problem": problem, "designs": [design], "check": check}, hostile=False)
    reply = reply_to(case, SECONDS)
    assert disagreements(case, reply) == []
    return case, reply


@pytest.mark.parametrize(
    ("path", "value", "kind"),
    [
        ("verdicts.0.feasible", False, "evaluator: broken rules"),
        ("verdicts.0.design.objectives.cost", 5.000001, "evaluator: objectives"),
        ("verdicts.0.design.cells.0.machines.0.count", 2, "evaluator: machines"),
        ("check.status", "CHECK_STATUS_INFEASIBLE", "false infeasible"),
        ("check.status", "CHECK_STATUS_FAILED", "check failed"),
        ("check.status", "CHECK_STATUS_SKIPPED", "check skipped"),
        ("check.status", "CHECK_STATUS_UNDECIDED", "no proof on tidy numbers"),
        ("check.missing_designs", [], "true front lacks a point"),
        ("check.coverage", 0.5, "wrong coverage"),
        ("check.proofs.0.status", "CHECK_STATUS_OPTIMAL", "false Pareto optimal"),
        ("check.proofs.0.beaten_by.cells.0.parts.0.plan", "worst", "false beaten"),
        ("check.directions.0.bound", 1e3, "bound above the optimum"),
        ("check.directions.0.gap", 1e-3, "gap too small"),
        ("check.directions.0.exact_value", 0, "wrong exact_value"),
    ],
)
def test_the_soak_catches_one_false_claim_in_a_true_reply(answered, path, value, kind):
    case, reply = answered
    assert kind in kinds(case, altered(reply, path, value))


@pytest.mark.parametrize(
    ("path", "value", "kind"),
    [
        ("check.conflict.0.path", "cells[0].min_parts", "conflict can hold"),
        ("check.conflict", [{"path": "rules.max_cost"}, {"path": "cells[0].min_parts"}], "conflict not minimal"),
        ("check.conflict_minimal", False, "no proof on tidy numbers"),
        ("check.least_budgets.cost", 4, "wrong least budget"),
    ],
)
def test_the_soak_catches_a_false_conflict(answered, path, value, kind):
    request = answered[0].request
    case = Case(request | {"problem": request["problem"] | {"rules": {"max_cost": 0.5}}}, hostile=False)
    assert kinds(case, reply := reply_to(case, SECONDS)) == set()
    assert kind in kinds(case, altered(reply, path, value))


def altered(reply, path, value):
    field = reply = copy.deepcopy(reply)
    *parents, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in parents:
        field = field[step]
    field[last] = value
    return reply


def test_the_soak_draws_every_formulation_of_the_contract():
    assert {f"FORMULATION_{formulation}" for _, formulation, *_ in CHECKS} == set(Formulation.keys())

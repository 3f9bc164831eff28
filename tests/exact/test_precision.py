"""Prohibitive prices, samples and near ties never turn a beaten design into a proven one."""

import json
from pathlib import Path

import numpy as np
import pytest
from google.protobuf.json_format import ParseDict
from make_plant import make_plant

from cellwright.engine.mapping.designs import layout_of
from cellwright.exact import ranges, wording
from cellwright.exact.options import Formulation, Mode
from cellwright.exact.results import Status
from cellwright.model.evaluator import evaluate
from cellwright.model.layout import LayoutReader
from cellwright.model.plant import Assignment
from cellwright.v1.design_pb2 import Design

from support.checks import check
from support.examples import plant_of

pytestmark = pytest.mark.usefixtures("solver_alone")

SOLVERS = [Formulation.COMPACT, Formulation.PARTITION, Formulation.COLUMN_GENERATION]
SIMILARITY, COST, TIME, INVESTMENT = np.eye(4)[:, None]
NEVER = 999_999_999_999


def case(name):
    stored = json.loads((Path(__file__).parent / "problems" / f"{name}.json").read_text())
    reader = LayoutReader(plant := plant_of(stored["problem"]))
    layouts = [layout_of(ParseDict(design, Design())) for design in stored["designs"]]
    return plant, [evaluate(plant, reader.read(layout, "").assignment) for layout in layouts]


def part(name, *routes):
    plans = [
        {"id": str(number), "operations": [{"machine": machine, "time": 1, "cost": 1} for machine in route]}
        for number, route in enumerate(routes)
    ]
    return {"id": name, "demand": 1, "plans": plans}


def machines(**prices):
    return [{"id": name, "capacity": 1e6, "acquisition_cost": price} for name, price in prices.items()]


@pytest.mark.parametrize("formulation", SOLVERS)
def test_a_prohibitive_price_does_not_hide_a_gap(formulation):
    result = check(*case("big-price"), directions=INVESTMENT, scales=np.ones(4), formulation=formulation)
    assert (result.status, result.gap) == (Status.BEATEN, pytest.approx(140_000))
    assert result.tolerances[3] < 1


@pytest.mark.parametrize("formulation", SOLVERS)
@pytest.mark.parametrize("scales", [None, np.array([1, 1, 1, NEVER])])
def test_a_mill_is_beaten_by_a_cheaper_lathe_beside_a_prohibitive_price(formulation, scales):
    result = check(*case("big-price-min"), scales=scales, formulation=formulation)
    assert {(d.status, d.design.objectives["investment"]) for d in result.directions} == {(Status.BEATEN, 60_000)}


def test_a_prohibitive_price_sets_no_default_scale():
    assert check(*case("big-price-min"), formulation=Formulation.RELAXATION).scales[3] == 140_000


@pytest.mark.parametrize("formulation", SOLVERS)
def test_a_choice_between_two_prohibitive_prices_does_not_hide_a_small_one(formulation):
    parts = [part("a", ["lathe"], ["mill"]), part("b", ["dear"], ["dearer"]), part("c", ["saw"])]
    prices = machines(lathe=60_000, mill=60_001, saw=900, dear=NEVER - 1e6, dearer=NEVER)
    plant = plant_of({"machines": prices, "parts": parts, "cells": [{"id": "A"}]})
    mill = evaluate(plant, Assignment(np.zeros(3, np.int64), np.array([1, 2, 4])))
    result = check(plant, [mill], directions=INVESTMENT, scales=np.ones(4), formulation=formulation)
    assert (result.status, result.gap) == (Status.BEATEN, pytest.approx(1, abs=1e-3))


def test_what_neither_a_solver_nor_a_listing_can_tell_apart_is_undecided():
    parts = [part("a", ["lathe"], ["mill"]), part("b", ["dear"], ["dearer"])]
    parts += [part(f"p{number}", ["saw"]) for number in range(68)]
    prices = machines(lathe=60_000, mill=60_001, saw=0, dear=NEVER, dearer=NEVER)
    plant = plant_of({"machines": prices, "parts": parts, "cells": [{"id": "A"}, {"id": "B"}]})
    lathe = evaluate(plant, Assignment(np.arange(70) % 2, plant.plan_start[:-1]))
    result = check(plant, [lathe], directions=INVESTMENT, formulation=Formulation.COMPACT)
    assert (result.status, result.directions[0].detail, result.tolerances) == (
        Status.UNDECIDED,
        wording.IMPRECISE,
        None,
    )


def test_a_prohibitive_plan_changes_no_proof_on_a_plant_too_large_to_list():
    problem, equal = make_plant(22, 10, 3, 2), np.full((1, 4), 0.25)
    plain = check(plant_of(problem), [], directions=equal)
    problem["machines"] += machines(never=NEVER)
    problem["parts"][0]["plans"] += part("", ["never"])["plans"]
    result = check(plant_of(problem), [], directions=equal, scales=plain.scales)
    assert result.directions[0].exact_value == pytest.approx(plain.directions[0].exact_value, rel=1e-12)
    assert result.tolerances[3] < 1


@pytest.mark.parametrize("formulation", [None, Formulation.RELAXATION])
def test_a_sample_without_similarity_does_not_drop_that_objective(monkeypatch, formulation):
    routes = [["oven"], ["a", "b"], ["oven"], ["c", "d"]] * 2
    stations = [{"id": "oven", "capacity": 1e6, "shared": True}, *machines(a=0, b=0, c=0, d=0)]
    parts = [part(f"p{number}", route) for number, route in enumerate(routes)]
    plant = plant_of({"machines": stations, "parts": parts, "cells": [{"id": "A"}, {"id": "B"}]})
    monkeypatch.setattr(ranges, "rows_at_once", lambda _: 4)
    result = check(plant, [evaluate(plant, Assignment(np.arange(8) // 4, np.arange(8)))], formulation=formulation)
    assert result.scales[0] == 1
    assert result.status == (Status.UNDECIDED if formulation else Status.BEATEN)


@pytest.mark.parametrize("formulation", [Formulation.COMPACT, Formulation.PARTITION])
def test_a_design_that_ties_in_one_objective_and_wins_in_another_is_found(formulation):
    result = check(*case("boxes-dominated"), Mode.FRONT, formulation=formulation)
    assert [proof.status for proof in result.proofs] == [Status.BEATEN] * 2
    assert [design.point[1:3].tolist() for design in result.missing_designs] == [[100, 10]]


@pytest.mark.parametrize("formulation", [Formulation.COMPACT, Formulation.PARTITION])
def test_a_bound_from_a_front_is_not_above_the_optimum(formulation):
    (direction,) = check(*case("front-bound"), Mode.FRONT, directions=COST, formulation=formulation).directions
    assert direction.status == Status.BEATEN
    assert 2_000_000_000.99 < direction.bound <= 2_000_000_001


@pytest.mark.parametrize(
    ("name", "formulation"),
    [("cg-never-closes", Formulation.COLUMN_GENERATION), ("compact-stalls", Formulation.COMPACT)],
)
def test_a_handful_of_parts_with_awkward_numbers_ends_in_a_proof(name, formulation):
    (direction,) = check(*case(name), directions=np.array([[4, 4, 6, 1]]) / 15, formulation=formulation).directions
    assert (direction.formulation, direction.detail) == (formulation, "")
    assert direction.bound == pytest.approx(direction.exact_value, abs=1e-6)

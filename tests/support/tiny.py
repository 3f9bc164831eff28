"""Hypothesis strategies for plants that are small enough for brute force."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
from hypothesis import strategies as st

from cellwright.model.evaluator import evaluate
from cellwright.model.plant import Assignment, build_plant, with_work_at, work_of
from cellwright.model.problem import Cell, Machine, Operation, Part, Plan, Problem, Rules, SimilarityMeasure

UNITS = st.sampled_from(["1", "0.1", "0.001", "1000", "100000000"]).map(Decimal)


@st.composite
def problems(draw, most_parts=5, most_steps=4):
    """Unequal and empty cells, revisited machines, tiny and huge units. Small whole multiples fill machines exactly."""
    time_unit, cost_unit, price_unit = draw(UNITS), draw(UNITS), draw(UNITS)

    def amount(unit, low, high):
        return float(unit * draw(st.integers(low, high)))

    machines = tuple(
        Machine(f"M{number}", amount(time_unit, 2, 9), amount(price_unit, 0, 9))
        for number in range(draw(st.integers(1, 4)))
    )

    def plan(number):
        route = draw(st.lists(st.sampled_from(machines), min_size=1, max_size=most_steps))
        return Plan(
            str(number), tuple(Operation(m.id, amount(time_unit, 0, 3), amount(cost_unit, 0, 5)) for m in route)
        )

    parts = tuple(
        Part(f"P{number}", draw(st.sampled_from([1, 2, 3, 0])), tuple(map(plan, range(draw(st.integers(1, 2))))))
        for number in range(draw(st.sampled_from(range(most_parts, 0, -1))))
    )
    # Limits are drawn around one split of the parts, so that they can always be met.
    count = draw(st.sampled_from([2, 3, 1]))
    sizes = np.bincount([draw(st.integers(0, count - 1)) for _ in parts], minlength=count).tolist()
    limits = [(draw(st.integers(0, size)), size + draw(st.integers(0, 2))) for size in sizes]
    if draw(st.booleans()):
        limits = [(min(low for low, _ in limits), max(high for _, high in limits))] * count
    return Problem("tiny", machines, parts, tuple(Cell(f"C{n}", *limit) for n, limit in enumerate(limits)))


@st.composite
def assignments(draw, plant):
    """Any cell and plan for each part, feasible or not. Where transfers are allowed, some work is sent away."""
    starts = plant.plan_start.tolist()
    cells = [draw(st.integers(0, plant.cell_count - 1)) for _ in range(plant.part_count)]
    plans = [draw(st.integers(starts[part], starts[part + 1] - 1)) for part in range(plant.part_count)]
    assignment = Assignment(np.array(cells, np.int64), np.array(plans, np.int64))
    if not plant.allow_transfers:
        return assignment
    homes = work_of(plant, assignment).place.tolist()
    places = [draw(st.just(home) | st.integers(0, plant.cell_count - 1)) for home in homes]
    return with_work_at(plant, assignment, np.array(places, np.int64))


def plants(most_parts=5):
    return problems(most_parts).map(build_plant)


@st.composite
def plants_with_rules(draw, most_parts=5, cell_rules=False, transfers=False):
    """A random mix of optional fields. Some of these plants have no feasible design.

    `cell_rules` adds machines tied to cells, limits on load and remainder cells.
    """
    problem = replace(draw(problems(most_parts, most_steps=2 if transfers else 4)), allow_transfers=transfers)

    def sometimes(strategy, otherwise, one_in=3):
        return draw(strategy) if draw(st.integers(1, one_in)) == one_in else otherwise

    def some(items, fewest, most):
        ids = st.sampled_from([item.id for item in items])
        return st.lists(ids, min_size=min(fewest, len(items)), max_size=most, unique=True).map(tuple)

    groups = st.lists(some(problem.parts, 2, 3), min_size=1, max_size=2).map(tuple)
    problem = replace(
        problem,
        machines=tuple(
            replace(m, owned=sometimes(st.integers(1, 4), 0), shared=sometimes(st.just(True), False, 4))
            for m in problem.machines
        ),
        parts=tuple(replace(p, allowed_cells=sometimes(some(problem.cells, 1, 2), (), 6)) for p in problem.parts),
        cells=tuple(replace(c, max_machines=sometimes(st.integers(1, 8), None, 4)) for c in problem.cells),
        rules=Rules(together=sometimes(groups, (), 4), apart=sometimes(groups, (), 4)),
        similarity=draw(st.sampled_from(SimilarityMeasure)),
    )
    if transfers:
        weights = st.sampled_from([0, 0.25, 3])
        problem = replace(
            problem, parts=tuple(replace(p, transfer_weight=sometimes(weights, 1)) for p in problem.parts)
        )
    # Budgets and limits on load come from a real design, so that they bind, and are sometimes met exactly.
    plant = build_plant(problem)
    design = evaluate(plant, draw(assignments(plant)))
    if cell_rules:
        loads = np.bincount(design.equipment.place, design.equipment.load, plant.cell_count).tolist()
        cells = tuple(
            replace(
                cell,
                min_load=sometimes(st.sampled_from([load, load / 2]), None, 4),
                max_load=sometimes(st.sampled_from([load, load * 2]), None, 4),
                remainder=sometimes(st.just(True), False, 4),
            )
            for cell, load in zip(problem.cells, loads, strict=False)
        )
        machines = tuple(
            m if m.shared else replace(m, allowed_cells=sometimes(some(cells, 1, 2), (), 4)) for m in problem.machines
        )
        problem = replace(problem, cells=cells, machines=machines)
    values = {name: value for name, value in design.objectives.items() if name != "similarity"}
    budgets = {f"max_{name}": sometimes(st.just(value), None, 4) for name, value in values.items()}
    plant = build_plant(replace(problem, rules=replace(problem.rules, **budgets)))
    if (baseline := sometimes(assignments(plant), None)) is None:
        return plant
    return replace(plant, baseline=baseline, max_moved_parts=draw(st.none() | st.integers(0, plant.part_count)))


def plants_with_transfers(most_parts=3):
    """Every optional field, and transfers. Brute force slows down quickly beyond three parts."""
    return plants_with_rules(most_parts, cell_rules=True, transfers=True)

"""Results for the report's tests, built from the reference fronts by the evaluator, with no search."""

import copy
from functools import cache

import numpy as np

from cellwright.engine.mapping.designs import DesignWriter, finding_messages, objectives_message
from cellwright.model.evaluator import evaluate
from cellwright.model.front import pareto_set, points_of, recommend
from cellwright.model.objectives import uniform_directions
from cellwright.model.plant import Assignment
from cellwright.v1 import check_pb2, design_pb2, search_pb2, service_pb2

from support.examples import evaluated, example, plant_of, problem_message

NASTY = ["<img src=x onerror=alert(1)>", "</script><b>x", "=1+1", "-2", "+3", "@sum", "'quoted", "<r>&</r>", "Ölwanne"]


def solve_result(plant, designs, baseline=None, preference=None):
    preference = preference or [1 / plant.objective_count] * plant.objective_count
    designs = sorted(pareto_set(designs), key=lambda design: design.objectives["investment"])
    writer = DesignWriter(plant, baseline)
    result = service_pb2.SolveResponse(
        designs=[writer.message(design, design_pb2.DESIGN_SOURCE_SEARCH) for design in designs],
        recommended=recommend(points_of(designs), np.array(preference)),
        outcome=service_pb2.OUTCOME_FOUND,
        preference=objectives_message(preference),
        check=check_pb2.Check(status=check_pb2.CHECK_STATUS_SKIPPED, detail="The check was turned off."),
        search=search_pb2.SearchReport(generations=3, seconds=0.3, stop_reason=search_pb2.STOP_REASON_STALLED),
    )
    for generation, share in enumerate((0.6, 0.9, 1), 1):
        result.search.history.add(seconds=generation / 10, generation=generation, hypervolume=share)
    if baseline:
        result.baseline.CopyFrom(DesignWriter(plant).message(baseline, design_pb2.DESIGN_SOURCE_CALLER))
    return result


@cache
def _reference(name):
    return evaluated(plant_of(name), f"fronts/{name}")


def solved(name, problem=None, preference=None):
    """Return an example, or a variant of it with the same parts and cells, and a result of its reference designs."""
    plant = plant_of(problem or name)
    designs = [evaluate(plant, design.assignment) for design in _reference(name)]
    return problem_message(problem or name), solve_result(plant, designs, preference=preference)


def with_weighted_check(result):
    """Add a check that is optimal in every direction."""
    result.check.CopyFrom(
        check_pb2.Check(
            status=check_pb2.CHECK_STATUS_OPTIMAL, mode=check_pb2.CHECK_MODE_WEIGHTED, gap=0, detail="The gap is 0."
        )
    )
    for weights in uniform_directions(4):
        values = dict.fromkeys(("front_value", "exact_value", "bound"), 0.5)
        result.check.directions.add(
            weights=objectives_message(weights), status=result.check.status, gap=0, design=result.designs[0], **values
        )
    return result


def existing_shop():
    """paper-1b with owned machines, a shared station, rules and today's layout."""
    problem = example("paper-1b")
    for machine, owned in zip(problem["machines"], (2, 1, 5, 0, 1), strict=False):
        machine["owned"] = owned
    problem["machines"][3]["shared"] = True
    problem["parts"][0]["allowed_cells"] = [cell["id"] for cell in problem["cells"]]
    problem["rules"] = {"max_investment": 5000}
    plant = plant_of(problem)
    today = evaluate(plant, Assignment(np.arange(20) // 10, plant.plan_start[:-1]))
    designs = [evaluate(plant, design.assignment) for design in _reference("paper-1b")]
    return problem_message(problem), solve_result(plant, designs, today)


def nasty_names(name="paper-2"):
    """paper-2 with markup and formulas for a name and for the ids of parts, plans, machines and cells."""
    problem = example(name)
    renamed = {machine["id"]: nasty for machine, nasty in zip(problem["machines"], NASTY, strict=False)}
    problem["name"] = NASTY[1]
    for things in (problem["machines"], problem["cells"], *(part["plans"] for part in problem["parts"])):
        for thing, nasty in zip(things, NASTY, strict=False):
            thing["id"] = nasty
    for part, nasty in zip(problem["parts"], NASTY[2:], strict=True):
        part["id"] = nasty
        for step in (step for plan in part["plans"] for step in plan["operations"]):
            step["machine"] = renamed.get(step["machine"], step["machine"])
    return solved(name, problem)


def with_transfers():
    """paper-2 with transfers, and today's layout, which has none."""
    plant = plant_of("paper-2-transfers")
    today = evaluate(plant, Assignment(np.arange(7) % 3, plant.plan_start[:-1]))
    return problem_message("paper-2-transfers"), solve_result(plant, _reference("paper-2-transfers"), today)


def staircase(result):
    """Return each step's transfers and investment, by plain comparison of all pairs."""
    points = {(design.objectives.transfers, design.objectives.investment) for design in result.designs}
    return sorted(p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points))


def without_floors(result):
    """Return the result as the first release would have saved it."""
    result = copy.deepcopy(result)
    for design in (*result.designs, *([result.baseline] if result.HasField("baseline") else [])):
        design.ClearField("floor")
    return result


def none_feasible():
    """paper-2 with a budget that nothing meets, and the design that comes nearest."""
    problem = example("paper-2") | {"rules": {"max_investment": 1000}}
    plant = plant_of(problem)
    design = evaluate(plant, _reference("paper-2")[0].assignment)
    result = service_pb2.SolveResponse(outcome=service_pb2.OUTCOME_NONE_FOUND)
    result.notices.add(code="NONE_FOUND", message="none found")
    result.nearest.design.CopyFrom(DesignWriter(plant).message(design, design_pb2.DESIGN_SOURCE_SEARCH))
    result.nearest.findings.extend(finding_messages(design.violations))
    return problem_message(problem), result


def judged():
    """A Validate result for paper-2: a design, the same under other cell names, an infeasible and an unreadable one."""
    plant = plant_of("paper-2")
    good = _reference("paper-2")[0].assignment
    assignments = [good, good._replace(cell=(good.cell + 1) % 3), good._replace(cell=good.cell * 0)]
    result = service_pb2.ValidateResponse(recommended=0)
    for design in (evaluate(plant, assignment) for assignment in assignments):
        message = DesignWriter(plant).message(design, design_pb2.DESIGN_SOURCE_CALLER)
        result.verdicts.add(feasible=design.feasible, design=message, findings=finding_messages(design.violations))
    result.verdicts[1].findings.add(code="REPEATED_DESIGN", message="it repeats design 1")
    result.verdicts.add().findings.add(code="UNKNOWN_PART", message="there is no part '99'")
    return problem_message("paper-2"), result


def study():
    """paper-2 in 2, 3 and 9 cells; the last cannot work."""
    result = service_pb2.CellCountStudy()
    for count in (2, 3):
        cells = [{"id": f"C{number + 1}", "min_parts": 1, "max_parts": 6} for number in range(count)]
        problem = example("paper-2") | {"cells": cells}
        plant = plant_of(problem)
        folded = [design.assignment._replace(cell=design.assignment.cell % count) for design in _reference("paper-2")]
        answer = solve_result(plant, [evaluate(plant, assignment) for assignment in folded])
        result.counts.add(cell_count=count, cells=problem_message(problem).cells, result=answer)
    result.counts.add(cell_count=9).findings.add(code="IMPOSSIBLE_CELL_LIMITS", message="9 cells need 9 parts")
    return problem_message("paper-2"), result


def in_conflict(minimal=True):
    """The same, proven infeasible by two rules."""
    problem, result = none_feasible()
    result.outcome, result.check.status = service_pb2.OUTCOME_INFEASIBLE, check_pb2.CHECK_STATUS_INFEASIBLE
    result.check.conflict.add(path="rules.max_investment", message="investment may be at most 1,000; 2,000 would do")
    result.check.conflict.add(path="cells[0].min_parts", message="cell C1 must hold a part")
    result.check.conflict_minimal = minimal
    return problem, result

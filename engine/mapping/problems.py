"""Problem messages to the model's problem."""

import hashlib
from typing import Any

from google.protobuf.message import Message

from cellwright.model.checks import check_problem
from cellwright.model.findings import Code, Finding
from cellwright.model.objectives import OBJECTIVES
from cellwright.model.problem import Cell, Machine, Operation, Part, Plan, Problem, Rules, SimilarityMeasure
from cellwright.v1 import problem_pb2

_MEASURES: dict[int, SimilarityMeasure] = {
    problem_pb2.SIMILARITY_MEASURE_UNSPECIFIED: SimilarityMeasure.PAPER,
    problem_pb2.SIMILARITY_MEASURE_PAPER: SimilarityMeasure.PAPER,
    problem_pb2.SIMILARITY_MEASURE_JACCARD: SimilarityMeasure.JACCARD,
    problem_pb2.SIMILARITY_MEASURE_LCS: SimilarityMeasure.LCS,
}


def read_problem_message(message: problem_pb2.Problem) -> tuple[Problem, list[Finding]]:
    """Return the problem and every fault in it."""
    problem = Problem(
        name=message.name,
        machines=tuple(map(_machine, message.machines)),
        parts=tuple(map(_part, message.parts)),
        cells=tuple(map(_cell, message.cells)),
        rules=_rules(message.rules),
        similarity=_MEASURES.get(message.similarity, SimilarityMeasure.PAPER),
        allow_transfers=message.allow_transfers,
    )
    faults = check_problem(problem)
    if message.similarity not in _MEASURES:
        faults.append(Finding(Code.INVALID_OPTION, "similarity", f"{message.similarity} is not a similarity measure"))
    return problem, faults


def problem_digest(message: problem_pb2.Problem) -> str:
    """Saved results are held against this in later releases, so what it is made from must not change."""
    settings = problem_pb2.Problem(rules=message.rules, similarity=message.similarity)
    if message.allow_transfers:
        settings.allow_transfers = True
    digest = hashlib.sha256()
    for items in (message.machines, message.parts, message.cells, [settings]):
        for item in sorted(item.SerializeToString(deterministic=True) for item in items):
            digest.update(len(item).to_bytes(8) + item)
    return digest.hexdigest()[:32]


def _stated(message: Message, *names: str) -> dict[str, Any]:
    return {name: getattr(message, name) for name in names if message.HasField(name)}


def _machine(message: problem_pb2.Machine) -> Machine:
    cells = tuple(message.allowed_cells)
    return Machine(message.id, message.capacity, message.acquisition_cost, message.owned, message.shared, cells)


def _part(message: problem_pb2.Part) -> Part:
    plans = tuple(
        Plan(plan.id, tuple([Operation(step.machine, step.time, step.cost) for step in plan.operations]))
        for plan in message.plans
    )
    demand = message.demand if message.HasField("demand") else None
    return Part(message.id, demand, plans, tuple(message.allowed_cells), **_stated(message, "transfer_weight"))


def _cell(message: problem_pb2.Cell) -> Cell:
    limits = _stated(message, "min_parts", "max_parts", "max_machines", "min_load", "max_load")
    return Cell(message.id, **limits, remainder=message.remainder)


def _rules(message: problem_pb2.Rules) -> Rules:
    return Rules(
        together=tuple(tuple(group.parts) for group in message.together),
        apart=tuple(tuple(group.parts) for group in message.apart),
        **_stated(message, *(objective.budget_name for objective in OBJECTIVES if objective.budget_name)),
    )

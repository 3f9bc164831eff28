"""Problem messages to the model's problem."""

import hashlib

from cellwright.model.checks import check_problem
from cellwright.model.findings import Code, Finding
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
        machines=tuple(Machine(m.id, m.capacity, m.acquisition_cost, m.owned, m.shared) for m in message.machines),
        parts=tuple(map(_part, message.parts)),
        cells=tuple(map(_cell, message.cells)),
        rules=_rules(message.rules),
        similarity=_MEASURES.get(message.similarity, SimilarityMeasure.PAPER),
    )
    faults = check_problem(problem)
    if message.similarity not in _MEASURES:
        faults.append(Finding(Code.INVALID_OPTION, "similarity", f"{message.similarity} is not a similarity measure"))
    return problem, faults


def problem_digest(message: problem_pb2.Problem) -> str:
    """Saved results are held against this in later releases, so what it is made from must not change."""
    settings = problem_pb2.Problem(rules=message.rules, similarity=message.similarity)
    digest = hashlib.sha256()
    for items in (message.machines, message.parts, message.cells, [settings]):
        for item in sorted(item.SerializeToString(deterministic=True) for item in items):
            digest.update(len(item).to_bytes(8) + item)
    return digest.hexdigest()[:32]


def _part(message: problem_pb2.Part) -> Part:
    plans = tuple(
        Plan(plan.id, tuple([Operation(step.machine, step.time, step.cost) for step in plan.operations]))
        for plan in message.plans
    )
    return Part(message.id, message.demand if message.HasField("demand") else None, plans, tuple(message.allowed_cells))


def _cell(message: problem_pb2.Cell) -> Cell:
    return Cell(
        id=message.id,
        min_parts=message.min_parts if message.HasField("min_parts") else None,
        max_parts=message.max_parts if message.HasField("max_parts") else None,
        max_machines=message.max_machines if message.HasField("max_machines") else None,
    )


def _rules(message: problem_pb2.Rules) -> Rules:
    return Rules(
        together=tuple(tuple(group.parts) for group in message.together),
        apart=tuple(tuple(group.parts) for group in message.apart),
        max_investment=message.max_investment if message.HasField("max_investment") else None,
        max_cost=message.max_cost if message.HasField("max_cost") else None,
        max_time=message.max_time if message.HasField("max_time") else None,
    )

"""Writes one direction's model for another solver. Its objective is the direction's value, constant included."""

from pathlib import Path

import pyomo.environ  # noqa: F401 (registers the file writers)
from pyomo.opt import ProblemFormat

from cellwright.exact.enumeration.columns import list_columns
from cellwright.exact.goal import goal_of
from cellwright.exact.instance import build_instance
from cellwright.exact.milp.compact import compact_milp
from cellwright.exact.milp.partition import partition_milp
from cellwright.exact.options import Formulation
from cellwright.exact.ranges import objective_ranges
from cellwright.exact.sizes import covers_rules, fits, has_instance
from cellwright.model.arrays import Floats
from cellwright.model.execution import Deadline
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.model.plant import Plant

FILE_FORMATS = {".lp": ProblemFormat.cpxlp, ".mps": ProblemFormat.mps}


def export_model(plant: Plant, weights: Floats, scales: Floats | None, formulation: Formulation, path: Path) -> Floats:
    """Write the file in the format of its suffix, and return the scales used."""
    ranges = objective_ranges(plant)
    scales = ranges.scales_or(scales)
    goal = goal_of(ranges, weights, scales)
    instance = build_instance(plant, ranges) if has_instance(plant) else None
    if formulation not in (Formulation.COMPACT, Formulation.PARTITION):
        raise _refusal(Code.INVALID_OPTION, "only compact and partition are single models that can be written")
    if not covers_rules(plant, formulation):
        raise _refusal(Code.INVALID_OPTION, f"the {formulation} formulation does not cover transfers; use compact")
    if instance is None or not fits(instance, formulation):
        raise _refusal(Code.LIMIT_EXCEEDED, f"the plant is too large for the {formulation} formulation")
    if formulation == Formulation.COMPACT:
        milp = compact_milp(instance, rounded=False)
    else:
        milp = partition_milp(instance, list_columns(instance, goal.rates, Deadline()), rounded=False)
    objective = goal.unit * goal.rates @ milp.objectives
    objective[milp.program.one] += goal.base
    milp.program.minimise(objective)
    milp.program.model.write(
        str(path), format=FILE_FORMATS[path.suffix.lower()], io_options={"symbolic_solver_labels": True}
    )
    return scales


def _refusal(code: Code, message: str) -> InvalidInputError:
    return InvalidInputError([Finding(code, "--formulation", message)])

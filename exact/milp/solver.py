"""Runs HiGHS on a model until its answer holds by the evaluator's rules too. For worker processes only."""

import math

import numpy as np
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from cellwright.exact.goal import Goal
from cellwright.exact.milp.formulation import Milp
from cellwright.exact.options import Formulation
from cellwright.exact.outcome import Outcome, SolverFaultError
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import evaluate, over_budget
from cellwright.model.execution import Deadline
from cellwright.model.findings import Code
from cellwright.model.front import equal

_OPTIONS = {"mip_feasibility_tolerance": 1e-8, "output_flag": False}
_LEAST_MAGNIFICATION = 1e3
# In scores: the gap at which HiGHS stops, and what is taken off its bound to allow for its tolerances.
_GAP = 1e-9
_BOUND_MARGIN = 1e-8
_INFEASIBLE = (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded)
_USABLE = (TerminationCondition.convergenceCriteriaSatisfied, TerminationCondition.maxTimeLimit)


def minimise(milp: Milp, goal: Goal, deadline: Deadline, corner: Floats | None = None) -> Outcome:
    """Find the feasible design with the least score, among those whose point is nowhere above `corner`."""
    plant = milp.instance.plant
    corner = np.full(plant.objective_count, np.inf) if corner is None else corner
    for objective in np.flatnonzero(np.isfinite(corner)).tolist():
        milp.limit("box", objective, corner[objective])
    formulation = Formulation.PARTITION if milp.cells.pooled else Formulation.COMPACT
    # HiGHS takes a cost below 1e-7 for none, which would add up on a variable that counts millions of cheap machines.
    magnification = max(_LEAST_MAGNIFICATION, *(variable.ub for variable in milp.program.variables))
    milp.program.minimise(magnification * goal.rates @ milp.objectives)
    solver, bound = Highs(), -math.inf
    solver.set_instance(milp.program.model)
    while not deadline.passed():
        reached, score, values = _run(solver, milp, magnification, deadline.remaining())
        bound = max(bound, reached - _BOUND_MARGIN)
        if values is None:
            break
        if milp.cut_undercounts(values):
            continue
        design = evaluate(plant, milp.assignment(values))
        if milp.cut_loads(values, design):
            continue
        if any(violation.code != Code.OVER_BUDGET for violation in design.violations):
            raise SolverFaultError("the solver's design breaks a limit or a rule")
        slipped = over_budget(plant, design.point) | ((design.point > corner) & ~equal(design.point, corner))
        if not slipped.any():
            return Outcome(formulation, bound, design.assignment, score)
        # Limits on objectives hold only to the solver's tolerance, so a design can slip just past one.
        milp.exclude(values)
        for objective in np.flatnonzero(slipped).tolist():
            milp.refine_limit(objective, min(corner[objective], plant.budget[objective]))
    return Outcome(formulation, bound)


def _run(solver: Highs, milp: Milp, magnification: float, seconds: float) -> tuple[float, float, Floats | None]:
    """Return the bound, the best score and that solution's values."""
    results = solver.solve(
        milp.program.model,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        threads=1,
        time_limit=seconds,
        rel_gap=0,
        abs_gap=magnification * _GAP,
        solver_options=_OPTIONS,
    )
    if results.termination_condition in _INFEASIBLE:
        return math.inf, math.inf, None
    if results.termination_condition not in _USABLE:
        raise SolverFaultError("the solver stopped without an answer")
    bound = -math.inf if results.objective_bound is None else results.objective_bound / magnification
    if results.incumbent_objective is None:
        return bound, math.inf, None
    solution = results.solution_loader.get_vars()
    values = np.array([solution.get(variable, 0.0) for variable in milp.program.variables])
    return bound, results.incumbent_objective / magnification, values

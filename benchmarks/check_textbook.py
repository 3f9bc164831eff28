"""The textbook linearisation of equations (2) to (8), as a yardstick: one variable for each pair of plans and cell."""

import itertools
import math
import time

import numpy as np
import pyomo.core as pyomo
from pyomo.contrib.solver.solvers.highs import Highs

from cellwright.model.arrays import Floats
from cellwright.model.plant import Plant


def solve_textbook(plant: Plant, rates: Floats, seconds: float) -> tuple[float, float, float]:
    """Return the best value, the bound and the seconds taken. The plant's optional rules are not modelled."""
    started = time.monotonic()
    plans, cells, machines = range(plant.plan_count), range(plant.cell_count), range(plant.machine_count)
    similarity = plant.similarity.of_plans(np.array(plans), np.array(plans))
    pairs = [
        (r, s)
        for r, s in itertools.combinations(plans, 2)
        if plant.plan_part[r] != plant.plan_part[s] and similarity[r, s]
    ]

    model = pyomo.ConcreteModel()
    x = model.x = pyomo.Var(plans, cells, domain=pyomo.Binary)
    y = model.y = pyomo.Var(pairs, cells, bounds=(0, 1))
    units = model.units = pyomo.Var(machines, cells, domain=pyomo.NonNegativeIntegers)
    rows = model.rows = pyomo.ConstraintList()
    for first, end in itertools.pairwise(plant.plan_start.tolist()):
        rows.add(sum(x[r, c] for r in range(first, end) for c in cells) == 1)
    user = np.repeat(plans, np.diff(plant.use_start))
    for c in cells:
        rows.add((int(plant.min_parts[c]), sum(x[r, c] for r in plans), int(plant.max_parts[c])))
        for r, s in pairs:
            rows.add(y[r, s, c] <= x[r, c])
            rows.add(y[r, s, c] <= x[s, c])
        for m in machines:
            uses = np.flatnonzero(plant.use_machine == m)
            rows.add(sum(plant.use_load[u] / plant.capacity[m] * x[user[u], c] for u in uses) <= units[m, c])
            for u in uses[plant.use_load[uses] == 0]:
                rows.add(x[user[u], c] <= units[m, c])
    model.value_ = pyomo.Objective(
        expr=sum(-rates[0] * similarity[r, s] * y[r, s, c] for r, s in pairs for c in cells)
        + sum((rates[1] * plant.plan_cost[r] + rates[2] * plant.plan_time[r]) * x[r, c] for r in plans for c in cells)
        + sum(rates[3] * plant.price[m] * units[m, c] for m in machines for c in cells)
    )
    results = Highs().solve(
        model,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        threads=1,
        rel_gap=0,
        abs_gap=1e-7,
        time_limit=max(0.1, seconds - (time.monotonic() - started)),
    )
    best = math.inf if results.incumbent_objective is None else results.incumbent_objective
    return best, -math.inf if results.objective_bound is None else results.objective_bound, time.monotonic() - started

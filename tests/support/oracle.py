"""The model again, in plain Python and exact fractions, sharing no code with the product."""

import itertools
import math
from collections import Counter
from fractions import Fraction
from functools import cache


def exact(number):
    return Fraction(str(number))


@cache
def similarity(a, b, measure="paper"):
    if not set(a) & set(b):
        return Fraction(0)
    if measure == "lcs":
        return Fraction(_longest_subsequence(a, b), max(len(a), len(b)))
    terms = [Fraction(len(set(a) & set(b)), len(set(a) | set(b)))]
    shorter = min(len(a), len(b))
    for length in range(2, shorter + 1 if measure == "paper" else 0):
        runs_a, runs_b = (Counter(r[i : i + length] for i in range(len(r) - length + 1)) for r in (a, b))
        if common := (runs_a & runs_b).total():
            terms.append(Fraction(common, shorter - length + 1))
    return sum(terms) / len(terms)


@cache
def _longest_subsequence(a, b):
    if not a or not b:
        return 0
    if a[0] == b[0]:
        return 1 + _longest_subsequence(a[1:], b[1:])
    return max(_longest_subsequence(a[1:], b), _longest_subsequence(a, b[1:]))


def score(problem, cells, plans):
    """Return (point, feasible) for the design that puts part i in cell number cells[i] on its plan number plans[i]."""
    machines = {machine.id: machine for machine in problem.machines}
    cost = time = Fraction(0)
    loads, routes = Counter(), []
    for part, cell, plan in zip(problem.parts, cells, plans, strict=True):
        steps = part.plans[plan].operations
        routes.append(tuple(step.machine for step in steps if not machines[step.machine].shared))
        for step in steps:
            cost += exact(part.demand) * exact(step.cost)
            time += exact(part.demand) * exact(step.time)
            loads[None if machines[step.machine].shared else cell, step.machine] += exact(part.demand) * exact(
                step.time
            )
    pairs = [(p, q) for p, q in itertools.combinations(range(len(cells)), 2) if cells[p] == cells[q]]
    alike = sum(similarity(routes[p], routes[q], problem.similarity.value) for p, q in pairs)
    needed, floor = Counter(), Counter()
    for (place, name), load in loads.items():
        units = max(1, math.ceil(load / exact(machines[name].capacity)))
        needed[name] += units
        floor[place] += units
    investment = sum(exact(m.acquisition_cost) * max(0, needed[m.id] - m.owned) for m in problem.machines)

    rules = problem.rules
    budgets = ((cost, rules.max_cost), (time, rules.max_time), (investment, rules.max_investment))
    feasible = (
        _placement_holds(problem, cells)
        and all(c.max_machines is None or floor[i] <= c.max_machines for i, c in enumerate(problem.cells))
        and all(budget is None or value <= exact(budget) * (1 + Fraction(1, 10**13)) for value, budget in budgets)
    )
    return (-float(alike), float(cost), float(time), float(investment)), feasible


def _placement_holds(problem, cells):
    place = {part.id: problem.cells[cell].id for part, cell in zip(problem.parts, cells, strict=True)}
    sizes = Counter(place.values())
    return (
        all(cell.min_parts <= sizes[cell.id] <= cell.max_parts for cell in problem.cells)
        and all(not part.allowed_cells or place[part.id] in part.allowed_cells for part in problem.parts)
        and all(len({place[part] for part in group}) <= 1 for group in problem.rules.together)
        and all(len({place[part] for part in group}) == len(group) for group in problem.rules.apart)
    )


def feasible_points(plant):
    """Return the point of every feasible design, by trying them all."""
    problem, points = plant.problem, set()
    for cells in itertools.product(range(len(problem.cells)), repeat=len(problem.parts)):
        if plant.max_moved_parts is not None and sum(plant.baseline.cell != cells) > plant.max_moved_parts:
            continue
        if _placement_holds(problem, cells):
            for plans in itertools.product(*(range(len(part.plans)) for part in problem.parts)):
                point, feasible = score(problem, cells, plans)
                if feasible:
                    points.add(point)
    return sorted(points)


def true_front(plant):
    front = []
    # In sorted order a point can be dominated only by an earlier one.
    for point in feasible_points(plant):
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in front):
            front.append(point)
    return front

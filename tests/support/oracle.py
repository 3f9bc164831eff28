"""The model again, in plain Python and exact fractions, sharing no code with the product."""

import itertools
import math
from collections import Counter
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

OBJECTIVES = ("similarity", "cost", "time", "investment", "transfers")
# A load may pass a capacity, or a total its limit, by this share.
_ALLOWED = 1 - Fraction(1, 10**13)
# Floats cannot say on which side of a threshold a value this close to it lies.
_ROUNDING = 2e-15


@lru_cache(10_000)
def exact(number):
    return Fraction(str(number))


@lru_cache(10_000)
def similarity(a, b, measure="paper"):
    if not set(a) & set(b):
        return Fraction(0)
    if measure == "lcs":
        return Fraction(_longest_subsequence(a, b), max(len(a), len(b)))
    terms = [Fraction(len(set(a) & set(b)), len(set(a) | set(b)))]
    shorter = min(len(a), len(b))
    for length in range(2, shorter + 1 if measure == "paper" else 0):
        runs_a, runs_b = (Counter(r[i : i + length] for i in range(len(r) - length + 1)) for r in (a, b))
        if not (common := (runs_a & runs_b).total()):
            break
        terms.append(Fraction(common, shorter - length + 1))
    return sum(terms) / len(terms)


def _longest_subsequence(a, b):
    row = [0] * (len(b) + 1)
    for step in a:
        above, row = row, [0]
        for index, other in enumerate(b):
            row.append(above[index] + 1 if step == other else max(above[index + 1], row[index]))
    return row[-1]


class Design(NamedTuple):
    """Part i is in cell number cells[i], on its own plan number plans[i]."""

    cells: tuple
    plans: tuple
    away: tuple = ()  # of (part, machine, cell), by their numbers


class Score(NamedTuple):
    point: tuple  # of fractions, with similarity negated
    broken: frozenset  # the paths of the limits and rules that the design breaks
    units: dict  # by (cell, machine); the cell is None for a shared station
    loads: dict


class BruteForce:
    """Scores any design of a problem, and tries them all. `baseline` gives each part's cell number."""

    def __init__(self, problem, baseline=None, max_moved_parts=None):
        self.problem, self._baseline, self._max_moved_parts = problem, baseline, max_moved_parts
        # Set once a value has come so close to a threshold that floats may fall on either side.
        self.too_close_to_call = False
        self._cell_numbers = range(len(problem.cells))
        self._part_number = {part.id: number for number, part in enumerate(problem.parts)}
        for name in ("_visits", "_totals", "_similarity", "_equipment", "_placement_faults"):
            setattr(self, name, cache(getattr(self, name)))

    def score(self, design):
        problem, (cells, plans, away) = self.problem, design
        hosts = {(part, machine): cell for part, machine, cell in away}
        work, transfers = {}, Fraction(0)
        for part, plan in enumerate(plans):
            for machine, (_, moves) in self._visits(part, plan).items():
                place = None if problem.machines[machine].shared else hosts.get((part, machine), cells[part])
                work.setdefault(machine, []).append((part, plan, place))
                if place not in (None, cells[part]):
                    transfers += moves
        units, loads, investment = {}, {}, Fraction(0)
        for machine, users in work.items():
            its_units, its_loads, bought = self._equipment(machine, tuple(users))
            units, loads, investment = units | its_units, loads | its_loads, investment + bought
        point = (-self._similarity(cells, plans), *self._totals(plans), investment)
        point += (transfers,) if problem.allow_transfers else ()
        broken = (*self._placement_faults(cells), *self._equipment_faults(units, loads), *self._budget_faults(point))
        return Score(point, frozenset(broken), units, loads)

    def designs(self, feasible_cells_only=False):
        parts = self.problem.parts
        for cells in itertools.product(self._cell_numbers, repeat=len(parts)):
            if feasible_cells_only and self._placement_faults(cells):
                continue
            for plans in itertools.product(*(range(len(part.plans)) for part in parts)):
                movable = self.movable_work(plans)
                for hosts in itertools.product(self._cell_numbers, repeat=len(movable)):
                    away = tuple((p, m, host) for (p, m), host in zip(movable, hosts, strict=True) if host != cells[p])
                    yield Design(cells, plans, away)

    def movable_work(self, plans):
        """Return each (part, machine) whose work may be done in another cell."""
        if not self.problem.allow_transfers:
            return []
        visits = [(part, machine) for part, plan in enumerate(plans) for machine in sorted(self._visits(part, plan))]
        return [(part, machine) for part, machine in visits if not self.problem.machines[machine].shared]

    def feasible(self):
        """Return one feasible design for each point that has any, by rising point."""
        scores = ((self.score(design), design) for design in self.designs(feasible_cells_only=True))
        return dict(sorted({score.point: design for score, design in scores if not score.broken}.items()))

    def _visits(self, part, plan):
        """Return, for each machine of the plan, its load and what sending that work away adds to transfers."""
        item, visits = self.problem.parts[part], {}
        for number, machine in enumerate(self.problem.machines):
            if times := [exact(step.time) for step in item.plans[plan].operations if step.machine == machine.id]:
                demand = exact(item.demand)
                visits[number] = demand * sum(times), demand * exact(item.transfer_weight) * len(times)
        return visits

    def _totals(self, plans):
        chosen = [(part, part.plans[plan].operations) for part, plan in zip(self.problem.parts, plans, strict=True)]
        cost = sum(exact(part.demand) * sum(exact(step.cost) for step in steps) for part, steps in chosen)
        time = sum(exact(part.demand) * sum(exact(step.time) for step in steps) for part, steps in chosen)
        return cost, time

    def _similarity(self, cells, plans):
        problem, total = self.problem, Fraction(0)
        shared = {machine.id for machine in problem.machines if machine.shared}
        routes = [
            tuple(step.machine for step in part.plans[plan].operations if step.machine not in shared)
            for part, plan in zip(problem.parts, plans, strict=True)
        ]
        for a, b in itertools.combinations(range(len(cells)), 2):
            if cells[a] == cells[b] and not problem.cells[cells[a]].remainder:
                total += similarity(routes[a], routes[b], str(problem.similarity))
        return total

    def _equipment(self, machine, users):
        """Return one machine type's units and load in each place, and the price of the units to buy."""
        item, loads, units = self.problem.machines[machine], Counter(), {}
        for part, plan, place in users:
            loads[place, machine] += self._visits(part, plan)[machine][0]
        for key, load in loads.items():
            nearest = round(load / exact(item.capacity))
            units[key] = max(1, nearest + self._exceeds(load, nearest * exact(item.capacity)))
        return units, dict(loads), exact(item.acquisition_cost) * max(0, sum(units.values()) - item.owned)

    def _exceeds(self, value, limit):
        value *= _ALLOWED
        self.too_close_to_call |= limit > 0 and math.isclose(value, limit, rel_tol=_ROUNDING)
        return value > limit

    def part_limits(self, cell):
        parts, cells = len(self.problem.parts), len(self.problem.cells)
        usual = parts if cell.remainder else math.ceil(Fraction(11, 10) * parts / cells)
        most = max(usual, cell.min_parts or 0) if cell.max_parts is None else cell.max_parts
        return (0 if cell.remainder else min(1, most)) if cell.min_parts is None else cell.min_parts, most

    def _placement_faults(self, cells):
        problem, faults = self.problem, []
        for index, cell in enumerate(problem.cells):
            fewest, most = self.part_limits(cell)
            faults += [f"cells[{index}].min_parts"] * (cells.count(index) < fewest)
            faults += [f"cells[{index}].max_parts"] * (cells.count(index) > most)
        for index, part in enumerate(problem.parts):
            if part.allowed_cells and problem.cells[cells[index]].id not in part.allowed_cells:
                faults.append(f"parts[{index}].allowed_cells")
        for index, group in enumerate(problem.rules.together):
            faults += [f"rules.together[{index}]"] * (len({cells[self._part_number[p]] for p in group}) > 1)
        for index, group in enumerate(problem.rules.apart):
            faults += [f"rules.apart[{index}]"] * (len({cells[self._part_number[p]] for p in group}) < len(group))
        if self._max_moved_parts is not None:
            moved = sum(now != before for now, before in zip(cells, self._baseline, strict=True))
            faults += ["max_moved_parts"] * (moved > self._max_moved_parts)
        return faults

    def _equipment_faults(self, units, loads):
        problem = self.problem
        for place, machine in units:
            allowed = problem.machines[machine].allowed_cells
            if allowed and problem.cells[place].id not in allowed:
                yield f"machines[{machine}].allowed_cells"
        for index, cell in enumerate(problem.cells):
            if cell.max_machines is not None and in_cell(units, index) > cell.max_machines:
                yield f"cells[{index}].max_machines"
            if cell.max_load is not None and self._exceeds(in_cell(loads, index), exact(cell.max_load)):
                yield f"cells[{index}].max_load"
            if cell.min_load is not None and self._exceeds(exact(cell.min_load), in_cell(loads, index)):
                yield f"cells[{index}].min_load"

    def _budget_faults(self, point):
        for name, value in zip(OBJECTIVES[1:], point[1:], strict=False):
            budget = getattr(self.problem.rules, f"max_{name}")
            if budget is not None and self._exceeds(value, exact(budget)):
                yield f"rules.max_{name}"


def in_cell(by_place_and_machine, cell):
    return sum(value for (place, _), value in by_place_and_machine.items() if place == cell)


def non_dominated(points):
    front = []
    # In sorted order a point can be dominated only by an earlier one.
    for point in sorted(points):
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in front):
            front.append(point)
    return front


def score(problem, cells, plans, away=()):
    """Return a design's point in floats, and whether it is feasible. The arguments are those of `Design`."""
    design = Design(tuple(map(int, cells)), tuple(map(int, plans)), tuple(tuple(map(int, row)) for row in away))
    result = BruteForce(problem).score(design)
    return tuple(map(float, result.point)), not result.broken


def feasible_points(plant):
    """Return the point of every feasible design, in floats."""
    baseline = None if plant.baseline is None else plant.baseline.cell.tolist()
    brute_force = BruteForce(plant.problem, baseline, None if baseline is None else plant.max_moved_parts)
    return sorted({tuple(map(float, point)) for point in brute_force.feasible()})


def true_front(plant):
    return non_dominated(feasible_points(plant))

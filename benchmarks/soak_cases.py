"""Seeded Validate requests that are small enough for brute force, with hostile numbers. Each is a dict, as in JSON."""

import math
import random
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import NamedTuple

from support.oracle import OBJECTIVES, BruteForce, Design, exact, in_cell, non_dominated

NEVER = 999_999_999_999
MAGNITUDES = (1e-6, 1e-3, 1, 3, 1e3, 1e6, 1e9, 1e12)
HAIRS = (1e-4, 1e-5, 3e-6, 1e-7, 1e-8, 1e-10, 1e-12)
# A mode, a formulation, and how often it comes without transfers and with. Slow and declining ones come less often.
CHECKS = (
    ("AUTO", "UNSPECIFIED", 4, 6),
    ("WEIGHTED", "UNSPECIFIED", 2, 3),
    ("WEIGHTED", "COMPACT", 8, 10),
    ("WEIGHTED", "PARTITION", 6, 1),
    ("WEIGHTED", "COLUMN_GENERATION", 8, 2),
    ("WEIGHTED", "RELAXATION", 4, 5),
    ("WEIGHTED", "SEMIDEFINITE", 4, 5),
    ("FRONT", "UNSPECIFIED", 4, 5),
    ("FRONT", "PARTITION", 6, 4),
    ("FRONT", "COMPACT", 4, 3),
)
# This method solves several MILPs for each point of the front.
BOXES, MOST_BOXED_POINTS = ("FRONT", "COMPACT"), 10


@dataclass
class Case:
    request: dict
    hostile: bool = True  # whether its numbers may excuse an undecided check
    interrupt_after: int | None = None  # cancel the call once the check has looked at the clock so many times
    solver_alone: bool = False  # without the listing that has the last word on a plant this small
    workers: int = 1

    @cached_property
    def brute_force(self):
        baseline = self.request.get("baseline")
        cells = None if baseline is None else self.design_of(baseline).cells
        return BruteForce(_filled_in(self.request["problem"]), cells, self.request.get("max_moved_parts"))

    @cached_property
    def feasible(self):
        return self.brute_force.feasible()

    def design_of(self, message):
        problem = self.request["problem"]
        cells, machines = ([item["id"] for item in problem[kind]] for kind in ("cells", "machines"))
        chosen = {part["id"]: (cell, part) for cell in message["cells"] for part in cell.get("parts", ())}
        homes, plans, away = [], [], []
        for number, part in enumerate(problem["parts"]):
            cell, choice = chosen[part["id"]]
            homes.append(cells.index(cell["id"]))
            plans.append([plan["id"] for plan in part["plans"]].index(choice["plan"]) if choice.get("plan") else 0)
            away += [(number, machines.index(w["machine"]), cells.index(w["cell"])) for w in choice.get("away", ())]
        return Design(tuple(homes), tuple(plans), tuple(away))


def _filled_in(problem):
    """Give every field its default, without the product's own reader."""

    def item(fields, **defaults):
        return SimpleNamespace(**defaults | fields)

    def part(fields):
        plans = [item({}, operations=[item(o, time=0, cost=0) for o in plan["operations"]]) for plan in fields["plans"]]
        return item(fields | {"plans": plans}, allowed_cells=(), transfer_weight=1)

    rules = problem.get("rules", {})
    groups = {kind: [group["parts"] for group in rules.get(kind, ())] for kind in ("together", "apart")}
    limits = dict.fromkeys(("min_parts", "max_parts", "max_machines", "min_load", "max_load"))
    return SimpleNamespace(
        machines=[item(m, acquisition_cost=0, owned=0, shared=False, allowed_cells=()) for m in problem["machines"]],
        parts=[part(fields) for fields in problem["parts"]],
        cells=[item(cell, **limits, remainder=False) for cell in problem["cells"]],
        rules=item(rules | groups, **{f"max_{name}": None for name in OBJECTIVES}),
        similarity=problem.get("similarity", "PAPER").split("_")[-1].lower(),
        allow_transfers=problem.get("allow_transfers", False),
    )


class Method(NamedTuple):
    mode: str
    formulation: str
    transfers: bool

    def __str__(self):
        return f"{self.mode}/{self.formulation}".removesuffix("/UNSPECIFIED").lower() + " +transfers" * self.transfers


def method_of(seed):
    rng = random.Random(f"method {seed}")
    transfers = rng.random() < 0.3
    ((mode, formulation, *_),) = rng.choices(CHECKS, [row[3 if transfers else 2] for row in CHECKS])
    return Method(mode, formulation, transfers)


def case_of(seed, most_designs=1_000):
    rng, method = random.Random(seed), method_of(seed)
    hostile = rng.random() < 0.75
    while (case := _Drawing(rng, hostile, method).case(most_designs)) is None:
        pass
    return case


class _Drawing:
    def __init__(self, rng, hostile, method):
        self.rng, self.hostile, self.method, self.transfers = rng, hostile, method, method.transfers
        self.cell_rules = rng.random() < 0.5
        # How likely each optional rule is.
        self.strictness = rng.choice([0, 0.1, 0.1, 0.2, 0.2, 0.35])

    def case(self, most_designs):
        """Return None for a draw that is too large, is often too dull, or hangs on the last bits of a float."""
        problem = self.plant()
        if not most_designs / 100 * self.rng.random() < self.design_count(problem) <= most_designs:
            return None
        request = {"problem": problem}
        self.add_rules(request)
        interrupt_after = int(2 ** self.rng.uniform(1.5, 7)) if self.chance(0.1) else None
        case = Case(request, self.hostile, interrupt_after, self.chance(0.6), self.rng.choice([1, 2]))
        if len(case.feasible) < 5 and self.chance(0.6):
            return None
        request["check"] = self.check()
        if self.method[:2] == BOXES and len(non_dominated(case.feasible)) > MOST_BOXED_POINTS:
            return None
        designs = self.designs_under_test(case)
        for design in designs if case.feasible else case.brute_force.designs():
            case.brute_force.score(design)
        request["designs"] = [self.layout(problem, design) for design in designs]
        return None if case.brute_force.too_close_to_call else case

    def chance(self, share):
        return self.rng.random() < share

    def ruled(self, factor=1.0):
        return self.chance(self.strictness * factor)

    def numbers(self):
        """Return a source of one kind of number, such as prices."""
        rng = self.rng
        unit = exact(rng.choice([1, 1, 0.1, 1000, 1e-6, 1e8]))
        base, hair = exact(rng.choice([1, 100, 1e6, 1e9])), exact(rng.choice(HAIRS))

        def whole():
            return float(unit * rng.randint(0, 5))

        def measured():
            return float(unit * rng.randint(20, 999) / 100)

        def prohibitive():
            return rng.choice([NEVER, NEVER, 1e9, 999_999]) if self.chance(0.15) else whole()

        def mixed():
            return rng.choice([0, *MAGNITUDES])

        def nearly_tied():
            return float(base * (rng.choice([1, 1, 1, 2]) + hair * rng.randint(0, 3)))

        return rng.choice([whole, whole, measured, *[prohibitive, mixed, nearly_tied] * (2 * self.hostile)])

    def near(self, value):
        """A limit that this value meets exactly, or nearly, or with room to spare."""
        factors = [1, 1, 1, 1, exact(1.25), exact(0.9)]
        if self.hostile:
            factors += [1 + sign * exact(self.rng.choice(HAIRS)) for sign in (1, -1)]
        return float(value * self.rng.choice(factors))

    def plant(self):
        rng = self.rng
        time, cost, price, weight = (self.numbers() for _ in range(4))
        machines = [{"id": f"M{n}", "acquisition_cost": price()} for n in range(rng.randint(1, 4))]
        long_routes, timeless = self.chance(0.05), self.chance(0.03)

        def plan(name):
            steps = rng.randint(20, 140) if long_routes and self.chance(0.5) else rng.randint(1, 3)
            route = [rng.choice(machines)["id"] for _ in range(steps)]
            return {
                "id": name,
                "operations": [{"machine": m, "time": time() * (not timeless), "cost": cost()} for m in route],
            }

        parts = []
        for number in range(rng.choice([1, 2, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7, 8])):
            demand = rng.choice([1, 1, 1, 1, 2, 3, 0, 10, 0.5, *[rng.choice(MAGNITUDES[:-2])] * self.hostile])
            part = {"demand": demand, "plans": [plan(name) for name in "abc"[: rng.choice([1, 1, 2, 2, 3])]]}
            if self.transfers and self.chance(0.4):
                part["transfer_weight"] = weight()
            parts.append((rng.choice(parts) if parts and self.chance(0.1) else part) | {"id": f"P{number}"})
        for machine in machines:
            machine["capacity"] = self.capacity(machine["id"], parts, time)
            if self.ruled(1.5):
                machine["owned"] = rng.randint(1, 3)
            if self.ruled():
                machine["shared"] = True
        measure = f"SIMILARITY_MEASURE_{rng.choice(['PAPER', 'PAPER', 'JACCARD', 'LCS'])}"
        problem = {"machines": machines, "parts": parts, "cells": self.cells(len(parts)), "similarity": measure}
        return problem | {"allow_transfers": True} if self.transfers else problem

    def capacity(self, machine, parts, time):
        """Often just what some of the parts need, or half of it."""

        def load(part, plan):
            return exact(part["demand"]) * sum(exact(o["time"]) for o in plan["operations"] if o["machine"] == machine)

        some = sum(load(part, self.rng.choice(part["plans"])) for part in parts if self.chance(0.6))
        most = sum(load(part, plan) for part in parts for plan in part["plans"])
        capacity = self.near(some / self.rng.choice([1, 1, 2])) if self.chance(0.7) else 2 * time()
        # The product refuses a plant that could need over 10⁹ units of a machine.
        return min(1e12, max(capacity or float(most) or 1, float(most) / (9e8 if self.hostile else 100), 1e-12))

    def cells(self, part_count):
        """Limits are drawn around one split of the parts, so that they alone can always be met."""
        rng, count = self.rng, self.rng.choice([1, 2, 2, 2, 2, 3, 3, 3, 4])
        cells = [{"id": f"C{number}"} for number in range(count)]
        if self.cell_rules and self.chance(0.3):
            rng.choice(cells)["remainder"] = True
        if part_count >= count and self.chance(0.25):
            return cells
        homes = [rng.randrange(count) for _ in range(part_count)]
        limits = [(rng.randint(0, size), size + rng.randint(0, 2)) for size in map(homes.count, range(count))]
        if self.chance(0.5):
            limits = [(min(low for low, _ in limits), max(high for _, high in limits))] * count
        return [cell | {"min_parts": low, "max_parts": high} for cell, (low, high) in zip(cells, limits, strict=True)]

    def design_count(self, problem):
        movable = {m["id"] for m in problem["machines"] if self.transfers and not m.get("shared")}
        return math.prod(
            sum(len(problem["cells"]) ** (1 + len(movable & {o["machine"] for o in p["operations"]})) for p in plans)
            for plans in (part["plans"] for part in problem["parts"])
        )

    def add_rules(self, request):
        """Most rules are kept by one of a few real designs, so that they bind, and conflict in subtle ways."""
        rng, problem = self.rng, request["problem"]
        cells, parts, rules = problem["cells"], problem["parts"], {}
        unruled = Case({"problem": problem}).brute_force
        designs = sorted((self.any_design(unruled) for _ in range(6)), key=lambda d: len(unruled.score(d).broken))
        designs = designs[: rng.choice([1, 2, 3])]
        scores = [unruled.score(design) for design in designs]

        def some(items, *counts):
            return [item["id"] for item in rng.sample(items, min(len(items), rng.choice(counts)))]

        def group(kind):
            homes = dict(zip((part["id"] for part in parts), rng.choice(designs).cells, strict=True))
            tries = [some(parts, 2, 2, 2, 3) for _ in range(4)]
            kept = [ids for ids in tries if len(set(map(homes.get, ids))) == (1 if kind == "together" else len(ids))]
            return {"parts": kept[0] if kept else tries[0][: rng.choice([1, 1, 1, 2])]}

        for number, part in enumerate(parts):
            if self.ruled(0.5):
                part["allowed_cells"] = sorted({cells[rng.choice(designs).cells[number]]["id"], *some(cells, 0, 0, 1)})
        for machine in problem["machines"]:
            if self.cell_rules and not machine.get("shared") and self.ruled():
                machine["allowed_cells"] = some(cells, 1, 2)
        for index, cell in enumerate(cells):
            if self.ruled():
                cell["max_machines"] = min(2**31 - 1, in_cell(rng.choice(scores).units, index) + rng.choice([0, 0, 1]))
            limits = sorted(self.near(in_cell(rng.choice(scores).loads, index)) for _ in range(2))
            for name, limit in zip(("min_load", "max_load"), limits, strict=True):
                if self.cell_rules and self.ruled():
                    cell[name] = limit
        for kind in ("together", "apart"):
            if self.ruled(1.5):
                rules[kind] = [group(kind) for _ in range(rng.choice([1, 1, 2, 3]))]
        for index in range(1, len(scores[0].point)):
            if self.ruled(1.2):
                rules[f"max_{OBJECTIVES[index]}"] = self.near(rng.choice(scores).point[index])
        problem["rules"] = rules
        if self.ruled(1.5):
            request["baseline"] = self.layout(problem, self.any_design(unruled))
            if self.chance(0.8):
                request["max_moved_parts"] = rng.randint(0, len(parts) - 1)

    def any_design(self, brute_force):
        rng, problem = self.rng, brute_force.problem
        cells = tuple(rng.randrange(len(problem.cells)) for _ in problem.parts)
        plans = tuple(rng.randrange(len(part.plans)) for part in problem.parts)
        sent = [(*work, rng.randrange(len(problem.cells))) for work in brute_force.movable_work(plans)]
        return Design(cells, plans, tuple(row for row in sent if row[2] != cells[row[0]] and self.chance(0.6)))

    def check(self):
        rng, names = self.rng, OBJECTIVES[: 4 + self.transfers]
        check = {"mode": f"CHECK_MODE_{self.method.mode}", "formulation": f"FORMULATION_{self.method.formulation}"}

        def direction():
            sizes = [0, 1, 1, 2, 3, 6, *[1e-4] * self.hostile] if self.chance(0.75) else [0]
            return {name: rng.choice(sizes) for name in names} | {rng.choice(names): 1}

        if self.chance(0.93):
            check["directions"] = [direction() for _ in range(rng.choice([1, 1, 1, 2]))]
        if self.hostile and self.chance(0.35):
            sizes = rng.choice([[1], MAGNITUDES])
            check["scales"] = {name: rng.choice(sizes) for name in names[: rng.choice([4, 5, 5])]}
        return check

    def designs_under_test(self, case):
        """The true front, parts of it, and the runners-up that a careless proof would take for it."""
        rng, feasible = self.rng, case.feasible
        front = non_dominated(feasible)
        runners_up = non_dominated(feasible.keys() - front)

        def some(points, share):
            return [point for point in points if self.chance(share)]

        spoilt = rng.choice(front) if front else None
        points = rng.choice(
            [
                [],
                front,
                front,
                front + some(runners_up, 0.3),
                non_dominated(feasible.keys() - {spoilt}),
                non_dominated(feasible.keys() - {spoilt}),
                runners_up,
                some(front + runners_up, 0.4),
                rng.sample(list(feasible), min(2, len(feasible))),
            ]
        )
        designs = [feasible[point] for point in points]
        designs += [self.any_design(case.brute_force) for _ in range(rng.choice([0, 0, 0, 0, 1, 2]))]
        rng.shuffle(designs)
        return designs

    @staticmethod
    def layout(problem, design):
        cells = [{"id": cell["id"], "parts": []} for cell in problem["cells"]]
        for number, (part, cell, plan) in enumerate(zip(problem["parts"], design.cells, design.plans, strict=True)):
            sent = [(machine, host) for owner, machine, host in design.away if owner == number]
            away = [
                {"machine": problem["machines"][machine]["id"], "cell": cells[host]["id"]} for machine, host in sent
            ]
            choice = {"id": part["id"], "plan": part["plans"][plan]["id"]}
            cells[cell]["parts"].append(choice | {"away": away} if away else choice)
        return {"cells": cells}

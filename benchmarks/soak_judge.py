"""Holds every claim in a Validate reply against brute force. The reply is a dict, as in JSON."""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from support.oracle import OBJECTIVES, non_dominated

# Each is a share of the size of the values compared, never of a range.
FLOAT_NOISE = Fraction(1, 10**12)
TIE = Fraction(5, 10**14)  # well inside the model's one part in 10¹³
NO_TIE = Fraction(1, 10**11)  # well outside it
VISIBLE = Fraction(1, 10**6)  # no stated tolerance excuses this much
_BOUNDS_ONLY = ("FORMULATION_RELAXATION", "FORMULATION_SEMIDEFINITE")


class Disagreement(NamedTuple):
    kind: str
    detail: str


def disagreements(case, reply):
    judge = _Judge(case, reply)
    judge.whole_reply()
    return judge.found


def status_of(message):
    return message.get("status", "").removeprefix("CHECK_STATUS_").lower()


def _size(a, b):
    return max(abs(a), abs(b))


def _close(claimed, right):
    return abs(Fraction(claimed) - right) <= FLOAT_NOISE * abs(right)


def _covers(a, b, share):
    return all(x <= y or x - y <= share * _size(x, y) for x, y in zip(a, b, strict=True))


def _shown(point):
    return f"({', '.join(f'{float(value):.15g}' for value in point)})"


class _Judge:
    def __init__(self, case, reply):
        self.case, self.reply, self.check, self.found = case, reply, reply["check"], []
        self.names = OBJECTIVES[: 4 + case.brute_force.problem.allow_transfers]
        self.scores = [case.brute_force.score(case.design_of(design)) for design in case.request.get("designs", ())]
        self.tested = {index: score.point for index, score in enumerate(self.scores) if not score.broken}

    def require(self, holds, kind, detail=""):
        if not holds:
            self.found.append(Disagreement(kind, detail))
        return holds

    @cached_property
    def truth(self):
        return non_dominated(self.case.feasible)

    def numbers(self, objectives):
        return [Fraction(objectives.get(name, 0)) for name in self.names]

    def whole_reply(self):
        findings, check, status = self.reply.get("findings", ()), self.check, status_of(self.check)
        if not self.require(all(f["code"] == "RULES_CONFLICT" for f in findings), "problem refused", str(findings)):
            return
        for verdict, score in zip(self.reply.get("verdicts", ()), self.scores, strict=True):
            self.verdict(verdict, score)
        self.require(status != "failed", "check failed", check.get("detail"))
        if findings or status == "infeasible":
            self.require(not self.truth, "false infeasible", check.get("detail"))
        if status == "infeasible" and not self.truth:
            self.conflict()
        self.require(status == "infeasible" or "conflict" not in check, "conflict without a proof")
        directions = check.get("directions", ())
        for direction in directions:
            self.direction(direction)
        if check.get("mode") == "CHECK_MODE_FRONT" or "true_front_known" in check:
            self.front()
        elif status in ("optimal", "beaten"):
            statuses = {status_of(direction) for direction in directions}
            holds = statuses == {"optimal"} if status == "optimal" else status in statuses
            self.require(holds, "status not that of the directions", f"{status}, from {statuses}")
        if "gap" in check:
            self.require(check["gap"] == max(d["gap"] for d in directions), "gap not the largest")
        self.effort()

    def effort(self):
        """A check that proves nothing is never wrong, so on problems this small that is a fault too."""
        options, check = self.case.request.get("check", {}), self.check
        if self.case.interrupt_after is not None or options.get("formulation") in _BOUNDS_ONLY:
            return
        if status_of(check) == "skipped":
            nothing_to_check = options.get("mode", "CHECK_MODE_AUTO") == "CHECK_MODE_AUTO" and not self.tested
            problem = self.case.brute_force.problem
            beyond_paper = (
                problem.allow_transfers
                or any(machine.allowed_cells for machine in problem.machines)
                or any(c.remainder or c.min_load is not None or c.max_load is not None for c in problem.cells)
            )
            declined = beyond_paper and options.get("formulation", "UNSPECIFIED").split("_")[-1] != "UNSPECIFIED"
            self.require(nothing_to_check or declined, "check skipped", check.get("detail"))
        elif is_open(check):
            in_time = check.get("seconds", 0) < 0.7 * options.get("time_limit_seconds", float("inf"))
            self.require(in_time, "time limit spent", check.get("detail"))
            self.require(self.case.hostile, "no proof on tidy numbers", check.get("detail"))

    def verdict(self, verdict, score):
        remarks = ("DOMINATED", "REPEATED_DESIGN", "DEFAULT_PLAN")
        broken = {finding["path"] for finding in verdict.get("findings", ()) if finding["code"] not in remarks}
        right = broken == score.broken and verdict.get("feasible", False) == (not broken)
        self.require(right, "evaluator: broken rules", f"{sorted(broken)}, not {sorted(score.broken)}")
        self.recomputed(verdict["design"])

    def recomputed(self, design):
        """Compare a design's figures with the right ones, and return its score."""
        score = self.case.brute_force.score(self.case.design_of(design))
        claimed = self.numbers(design["objectives"])
        claimed[0] = -claimed[0]
        right = all(map(_close, claimed, score.point))
        self.require(right, "evaluator: objectives", f"{_shown(claimed)}, not {_shown(score.point)}")
        machines = [machine.id for machine in self.case.brute_force.problem.machines]
        places = {number: cell.get("machines", ()) for number, cell in enumerate(design["cells"])}
        places[None] = design.get("shared_machines", ())
        uses = {(place, machines.index(use["id"])): use for place, uses in places.items() for use in uses}
        right = {key: use["count"] for key, use in uses.items()} == score.units
        right = right and all(_close(use["load"], score.loads[key]) for key, use in uses.items())
        self.require(right, "evaluator: machines", f"{uses}, not {score.units}")
        return score

    def solver_point(self, design):
        score = self.recomputed(design)
        self.require(not score.broken, "solver's design not feasible", str(sorted(score.broken)))
        return score.point

    def margins(self, a, b, proof):
        """How much better than `a` a point `b` may be in each objective, while `a` is called optimal."""
        stated = self.numbers(proof["tolerances"]) if "tolerances" in proof else [None] * len(a)
        return [
            VISIBLE * size if tolerance is None else min(VISIBLE * size, max(tolerance, NO_TIE * size))
            for size, tolerance in zip(map(_size, a, b), stated, strict=True)
        ]

    def direction(self, result):
        status = status_of(result)
        if not self.truth:
            self.require(status not in ("optimal", "beaten") and "design" not in result, "feasible where none is")
            return
        self.require(status != "infeasible", "false infeasible", result.get("detail"))
        scales = self.numbers(self.check["scales"])
        rates = [weight / scale for weight, scale in zip(self.numbers(result["weights"]), scales, strict=True)]

        def value(point):
            return sum(rate * x for rate, x in zip(rates, point, strict=True))

        def noise(point):
            return FLOAT_NOISE * value(map(abs, point))

        def beats(b, a, margins):
            """Objectives in which the two agree earn no margin, however large they are."""
            return value(a) - value(b) > value(m * (x != y) for m, x, y in zip(margins, a, b, strict=True))

        def rival_of(point):
            return next(
                (other for other in self.truth if beats(other, point, self.margins(point, other, result))), None
            )

        best, front = min(self.truth, key=value), min(self.tested.values(), key=value, default=None)
        found = self.solver_point(result["design"]) if "design" in result else None
        for field, point in (("front_value", front), ("exact_value", found)):
            if field in result and self.require(point is not None, f"{field} without a design"):
                right = abs(Fraction(result[field]) - value(point)) <= noise(point)
                self.require(right, f"wrong {field}", f"{result[field]!r}, not {float(value(point))!r}")
        if "bound" in result:
            detail = f"{result['bound']!r}, but {_shown(best)} has {float(value(best))!r}"
            self.require(result["bound"] <= value(best) + noise(best), "bound above the optimum", detail)
        if result.get("gap", 0) > 0:
            detail = f"{result['gap']!r}, but {_shown(best)} is better by {float(value(front) - value(best))!r}"
            self.require(
                result["gap"] >= value(front) - value(best) - noise(front) - noise(best), "gap too small", detail
            )
        if status == "optimal" or result.get("gap") == 0:
            for point in filter(None, [front, found if status == "optimal" else None]):
                rival = rival_of(point)
                self.require(not rival, "false optimal direction", f"{_shown(rival or ())} beats {_shown(point)}")
            self.require(front is not None, "optimal without a design")
            self.require("tolerances" in result, "no tolerance stated")
        elif "tolerances" in result:
            rival = rival_of(found or front)
            self.require(not rival, "false optimum", f"{_shown(rival or ())} beats {_shown(found or front)}")
        if status == "beaten":
            better = found is not None and (
                front is None or value(found) < value(front) or _covers(found, front, NO_TIE)
            )
            self.require(better and found != front, "false beaten", f"{_shown(found or ())}, {_shown(front or ())}")
        elif found is not None and status != "failed":
            better = front is None or beats(found, front, [NO_TIE * size for size in map(_size, found, front)])
            self.require(not better, "better design not called beaten", f"{_shown(found)}, {_shown(front or ())}")

    def pareto_optimal(self, point, kind):
        for rival in self.truth:
            if _covers(rival, point, TIE) and not self.stands_for(point, rival):
                self.require(False, kind, f"{_shown(rival)} dominates {_shown(point)}")
                return

    def stands_for(self, point, other):
        return point == other or all(
            x - y <= margin for x, y, margin in zip(point, other, self.margins(point, other, self.check), strict=True)
        )

    def front(self):
        check, status, optimal = self.check, status_of(self.check), []
        proofs = check.get("proofs", ())
        for proof in proofs:
            point = self.tested[proof["index"]]
            if status_of(proof) == "optimal":
                optimal.append(point)
                self.pareto_optimal(point, "false Pareto optimal")
            elif status_of(proof) == "beaten":
                rival = self.solver_point(proof["beaten_by"])
                dominates = _covers(rival, point, NO_TIE) and not _covers(point, rival, TIE)
                self.require(dominates, "false beaten", f"{_shown(rival)} does not dominate {_shown(point)}")
        missing = [self.solver_point(design) for design in check.get("missing_designs", ())]
        for point in missing:
            self.pareto_optimal(point, "missing design not Pareto optimal")
            self.require(not any(_covers(t, point, TIE) for t in self.tested.values()), "missing design not missing")
        if check.get("true_front_known"):
            self.complete(optimal + missing, "true front lacks a point")
            self.require("tolerances" in check or not self.truth, "no tolerance stated")
            self.require(len(proofs) == len(self.tested), "a design has no proof")
        if check.get("front_complete") or (status == "optimal" and check.get("mode") == "CHECK_MODE_FRONT"):
            self.complete(list(self.tested.values()), "false complete")
        statuses = {status_of(result) for result in (*proofs, *check.get("directions", ()))}
        if status in ("optimal", "beaten"):
            # Auto mode does not hold a thinned front's missing designs against it.
            beaten = "beaten" in statuses or (bool(missing) and check.get("mode") == "CHECK_MODE_FRONT")
            self.require((status == "beaten") == beaten, "status not that of the proofs")
        if "coverage" in check and self.has_no_near_ties():
            held = len(set(self.truth) & set(self.tested.values())) / len(self.truth)
            self.require(abs(check["coverage"] - held) < 1e-9, "wrong coverage", f"{check['coverage']}, not {held}")

    def conflict(self):
        brute_force, check = self.case.brute_force, self.check
        paths = {finding["path"] for finding in check.get("conflict", ())}
        scores = [brute_force.score(design) for design in brute_force.designs()]
        broken = {score.broken & paths for score in scores}
        self.require(all(broken), "conflict can hold", str(sorted(paths)))
        needless = sorted(path for path in paths if {path} not in broken)
        if check.get("conflict_minimal"):
            self.require(not needless, "conflict not minimal", f"{needless} of {sorted(paths)}")
        finished = self.case.interrupt_after is None and not self.case.hostile
        for index, name in enumerate(self.names):
            path, stated = f"rules.max_{name}", check.get("least_budgets", {}).get(name)
            least = min((score.point[index] for score in scores if score.broken == {path}), default=None)
            if stated is not None:
                right = path in paths and least is not None and -FLOAT_NOISE <= Fraction(stated) / least - 1 <= VISIBLE
                self.require(right, "wrong least budget", f"{name} {stated!r}, not {least and float(least)!r}")
            elif finished and path in paths:
                self.require(least is None, "no proof on tidy numbers", f"the least {name} is not given")

    def complete(self, points, kind):
        held = set(points)
        for true in self.truth:
            if true not in held and not any(self.stands_for(point, true) for point in points):
                self.require(False, kind, _shown(true))
                return

    def has_no_near_ties(self):
        columns = [sorted(set(column)) for column in zip(*self.truth, *self.tested.values(), strict=True)]
        return all(b - a > VISIBLE * _size(a, b) for column in columns for a, b in pairwise(column))


def is_open(check):
    """Say whether a check that ran left anything undecided."""
    parts = [check, *check.get("directions", ()), *check.get("proofs", ())]
    whole_front = check.get("mode") == "CHECK_MODE_FRONT" and status_of(check) in ("optimal", "beaten")
    if status_of(check) == "infeasible":
        return not check.get("conflict_minimal")
    return "undecided" in map(status_of, parts) or (whole_front and not check.get("true_front_known"))

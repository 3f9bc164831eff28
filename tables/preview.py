"""A short view of a plant, by which a reader can tell whether its tables were understood."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from cellwright.tables.loading import LoadedProblem
from cellwright.tables.meaning.units import unit_name

_ROUTES_SHOWN = 5
# A machine that needs more units than this hints at a capacity for another period than the demand's.
_MANY_UNITS = 50


@dataclass(frozen=True)
class Step:
    machine: str
    time: float


@dataclass(frozen=True)
class Route:
    part: str
    plan: str
    demand: float
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class MachineLoad:
    machine: str
    # With every part on its first plan.
    load: float
    parts: int
    # The load over the capacity of one unit; None if capacities were assumed.
    utilization: float | None


@dataclass(frozen=True)
class Preview:
    parts: int
    plans: int
    machines: int
    # "s", "min" or "h", or blank if nothing states it.
    time_unit: str
    # The first plans of the parts with most work, and one alternative if there is any.
    routes: tuple[Route, ...]
    # Every machine, the busiest first.
    busiest: tuple[MachineLoad, ...]
    oddities: tuple[str, ...]


def preview_of(loaded: LoadedProblem) -> Preview:
    problem = loaded.problem
    parts = [part for part in problem.parts if part.plans]
    loads: dict[str, float] = defaultdict(float)
    visitors: Counter[str] = Counter()
    for part in parts:
        visitors.update({operation.machine for operation in part.plans[0].operations})
        for operation in part.plans[0].operations:
            loads[operation.machine] += part.demand * operation.time
    busiest = [
        MachineLoad(
            m.id,
            loads[m.id],
            visitors[m.id],
            loads[m.id] / m.capacity if loaded.has_capacities and m.capacity > 0 else None,
        )
        for m in sorted(problem.machines, key=lambda machine: (-loads[machine.id], -visitors[machine.id]))
    ]
    parts.sort(key=lambda part: -part.demand * sum(operation.time for operation in part.plans[0].operations))
    second = next((part for part in parts[: _ROUTES_SHOWN - 1] if len(part.plans) > 1), None)
    routes = [
        Route(part.id, plan.id, part.demand, tuple(Step(step.machine, step.time) for step in plan.operations))
        for part in parts[:_ROUTES_SHOWN]
        for plan in part.plans[: 2 if part is second else 1]
    ]
    oddities = list(loaded.oddities)
    highest = max(busiest, key=lambda machine: machine.utilization or 0, default=None)
    if highest and (highest.utilization or 0) > _MANY_UNITS:
        oddities.append(
            f"{highest.machine!r} would need {highest.utilization:,.0f} units; "
            "check the units of time, and that capacity and demand are for the same period"
        )
    return Preview(
        parts=len(problem.parts),
        plans=sum(len(part.plans) for part in parts),
        machines=len(problem.machines),
        time_unit=unit_name(loaded.unit) if loaded.unit else "",
        routes=tuple(routes[:_ROUTES_SHOWN]),
        busiest=tuple(busiest),
        oddities=tuple(oddities),
    )

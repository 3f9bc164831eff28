"""Builds requests from plain Python values. The service judges the values; only their form is judged here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from cellwright.client.inputs import DesignsSource, TableOptions, load_designs
from cellwright.client.json_files import read_message
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.v1.design_pb2 import Design, Objectives
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

# Similarity, cost, time and investment: four numbers in that order, or some of them by name.
FourNumbers: TypeAlias = Sequence[float] | Mapping[str, float]
OBJECTIVES = tuple(field.name for field in Objectives.DESCRIPTOR.fields)


@dataclass(frozen=True)
class SearchSettings:
    algorithm: str | None = None
    seed: int | None = None
    time_limit: float | None = None
    generations: int | None = None
    max_designs: int | None = None
    direction_count: int | None = None
    directions: Sequence[FourNumbers] = ()
    population: int | None = None
    mutation: float | None = None
    starts: DesignsSource | None = None


@dataclass(frozen=True)
class CheckSettings:
    mode: str | None = None
    time_limit: float | None = None
    directions: Sequence[FourNumbers] = ()
    scales: FourNumbers | None = None
    formulation: str | None = None


@dataclass(frozen=True)
class Context:
    """What Solve and Validate both take besides the check."""

    baseline: DesignsSource | None = None
    max_moved_parts: int | None = None
    prefer: FourNumbers | None = None
    label: str | None = None


def solve_request(
    problem: Problem, search: SearchSettings, check: CheckSettings, context: Context, tables: TableOptions
) -> SolveRequest:
    options = {
        "algorithm": search.algorithm,
        "seed": search.seed,
        "time_limit_seconds": search.time_limit,
        "max_generations": search.generations,
        "max_designs": search.max_designs,
        "direction_count": search.direction_count,
        "directions": [_named(weights, "search.directions") for weights in search.directions],
        "population_size": search.population,
        "mutation_probability": search.mutation,
    }
    request = read_message({"search": options, **_common_fields(check, context)}, SolveRequest)
    if search.starts is not None:
        request.starting_designs.extend(load_designs(search.starts, problem, tables))
    _add_plant(request, problem, context, tables)
    return request


def validate_request(
    problem: Problem, designs: DesignsSource | None, check: CheckSettings, context: Context, tables: TableOptions
) -> ValidateRequest:
    request = read_message(_common_fields(check, context), ValidateRequest)
    if designs is not None:
        request.designs.extend(load_designs(designs, problem, tables))
    _add_plant(request, problem, context, tables)
    return request


def _common_fields(check: CheckSettings, context: Context) -> dict[str, Any]:
    options = {
        "mode": check.mode,
        "time_limit_seconds": check.time_limit,
        "directions": [_named(weights, "check.directions") for weights in check.directions],
        "scales": _named(check.scales, "check.scales"),
        "formulation": check.formulation,
    }
    preference = _named(context.prefer, "preference")
    return {
        "check": options,
        "preference": preference,
        "max_moved_parts": context.max_moved_parts,
        "label": context.label,
    }


def _add_plant(
    request: SolveRequest | ValidateRequest, problem: Problem, context: Context, tables: TableOptions
) -> None:
    request.problem.CopyFrom(problem)
    if context.baseline is not None:
        request.baseline.CopyFrom(_only(load_designs(context.baseline, problem, tables)))


def _only(designs: list[Design]) -> Design:
    if len(designs) != 1:
        raise InvalidInputError([Finding(Code.INVALID_OPTION, "baseline", f"must be one design, not {len(designs)}")])
    return designs[0]


def _named(numbers: FourNumbers | None, path: str) -> Mapping[str, float] | None:
    if numbers is None or isinstance(numbers, Mapping):
        return numbers
    if isinstance(numbers, str) or not hasattr(numbers, "__len__") or len(numbers) != len(OBJECTIVES):
        message = f"needs four numbers ({', '.join(OBJECTIVES)}), not {numbers!r}"
        raise InvalidInputError([Finding(Code.INVALID_OPTION, path, message)])
    return dict(zip(OBJECTIVES, numbers, strict=True))

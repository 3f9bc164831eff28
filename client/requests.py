"""Builds requests from plain Python values. The service judges the values; only their form is judged here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.model.objectives import NAMES, TRANSFERS
from cellwright.tables.json_files import read_message
from cellwright.tables.loading import DesignsSource, TableOptions, load_designs_with_notices
from cellwright.v1.design_pb2 import Design
from cellwright.v1.problem_pb2 import Problem
from cellwright.v1.service_pb2 import SolveRequest, ValidateRequest

# A number for each objective, in the table's order, or for some of them by name. Transfers may be left out.
PerObjective: TypeAlias = Sequence[float] | Mapping[str, float]
NUMBERS_WANTED = f"needs four numbers, for {', '.join(NAMES[:TRANSFERS])}, or a fifth for {NAMES[TRANSFERS]}"


@dataclass(frozen=True)
class SearchSettings:
    algorithm: str | None = None
    seed: int | None = None
    time_limit: float | None = None
    generations: int | None = None
    max_designs: int | None = None
    direction_count: int | None = None
    directions: Sequence[PerObjective] = ()
    population: int | None = None
    mutation: float | None = None
    starts: DesignsSource | None = None
    islands: int | None = None


@dataclass(frozen=True)
class CheckSettings:
    mode: str | None = None
    time_limit: float | None = None
    directions: Sequence[PerObjective] = ()
    scales: PerObjective | None = None
    formulation: str | None = None


@dataclass(frozen=True)
class Context:
    """What Solve and Validate both take besides the check."""

    baseline: DesignsSource | None = None
    max_moved_parts: int | None = None
    prefer: PerObjective | None = None
    label: str | None = None


class RequestBuilder:
    """Builds requests for one problem. `notices` gathers how the design tables were read."""

    def __init__(self, problem: Problem, tables: TableOptions) -> None:
        self.notices: list[Finding] = []
        self._problem, self._tables = problem, tables

    def solve(self, search: SearchSettings, check: CheckSettings, context: Context) -> SolveRequest:
        request = read_message({"search": _search_fields(search), **_common_fields(check, context)}, SolveRequest)
        request.starting_designs.extend(self._designs(search.starts))
        self._add_plant(request, context)
        return request

    def validate(self, designs: DesignsSource | None, check: CheckSettings, context: Context) -> ValidateRequest:
        request = read_message(_common_fields(check, context), ValidateRequest)
        request.designs.extend(self._designs(designs))
        self._add_plant(request, context)
        return request

    def _add_plant(self, request: SolveRequest | ValidateRequest, context: Context) -> None:
        request.problem.CopyFrom(self._problem)
        if context.baseline is not None:
            if len(designs := self._designs(context.baseline)) != 1:
                message = f"must be one design, not {len(designs)}"
                raise InvalidInputError([Finding(Code.INVALID_OPTION, "baseline", message)])
            request.baseline.CopyFrom(designs[0])

    def _designs(self, source: DesignsSource | None) -> Sequence[Design]:
        if source is None:
            return ()
        loaded = load_designs_with_notices(source, self._problem, self._tables)
        self.notices += loaded.notices
        return loaded.designs


def _search_fields(search: SearchSettings) -> dict[str, Any]:
    return {
        "algorithm": search.algorithm,
        "seed": search.seed,
        "time_limit_seconds": search.time_limit,
        "max_generations": search.generations,
        "max_designs": search.max_designs,
        "direction_count": search.direction_count,
        "directions": [_named(weights, "search.directions") for weights in search.directions],
        "population_size": search.population,
        "mutation_probability": search.mutation,
        "islands": search.islands,
    }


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


def _named(numbers: PerObjective | None, path: str) -> Mapping[str, float] | None:
    if numbers is None or isinstance(numbers, Mapping):
        return numbers
    if isinstance(numbers, str) or not hasattr(numbers, "__len__") or not TRANSFERS <= len(numbers) <= len(NAMES):
        raise InvalidInputError([Finding(Code.INVALID_OPTION, path, f"{NUMBERS_WANTED}, not {numbers!r}")])
    return dict(zip(NAMES, numbers, strict=False))

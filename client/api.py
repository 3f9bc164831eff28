"""The Python API. `cellwright` exports these functions."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cellwright.client.engines import Embedded, Engine, Remote
from cellwright.client.requests import (
    CheckSettings,
    Context,
    PerObjective,
    RequestBuilder,
    SearchSettings,
)
from cellwright.engine.mapping.designs import finding_messages
from cellwright.tables.loading import DesignsSource, ProblemSource, TableOptions
from cellwright.tables.plants import load_plant, named_after
from cellwright.v1.service_pb2 import Progress, SolveResponse, ValidateResponse

if TYPE_CHECKING:
    from cellwright.client.remote import Client


def solve(
    problem: ProblemSource,
    *,
    algorithm: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    max_designs: int | None = None,
    direction_count: int | None = None,
    search_directions: Sequence[PerObjective] = (),
    population: int | None = None,
    mutation: float | None = None,
    starts: DesignsSource | None = None,
    islands: int | None = None,
    check: str | None = None,
    check_time_limit: float | None = None,
    directions: Sequence[PerObjective] = (),
    scales: PerObjective | None = None,
    formulation: str | None = None,
    baseline: DesignsSource | None = None,
    max_moved_parts: int | None = None,
    prefer: PerObjective | None = None,
    allow_transfers: bool | None = None,
    max_transfers: float | None = None,
    tables: TableOptions | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    server: "str | Client | None" = None,
    timeout: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> SolveResponse:
    """Find the Pareto set of cell designs, and check it.

    `problem` is a path to JSON or a table, a dict, or a Problem message; `tables` says how to read it. The other
    arguments are the options of `cellwright solve`, and None takes the default. Weights and scales are four numbers
    (similarity, cost, time, investment), five with transfers, or a dict of them. `allow_transfers` and `max_transfers`
    set those fields of the problem. Raises InvalidInputError with every fault found, and with a server ServiceError.
    """
    tables = named_after([baseline, starts], _with_transfers(tables, allow_transfers, max_transfers))
    loaded = load_plant(problem, tables, baseline)
    search = SearchSettings(
        algorithm=algorithm,
        seed=seed,
        time_limit=time_limit,
        generations=generations,
        max_designs=max_designs,
        direction_count=direction_count,
        directions=search_directions,
        population=population,
        mutation=mutation,
        starts=starts,
        islands=islands,
    )
    checking = CheckSettings(check, check_time_limit, directions, scales, formulation)
    builder = RequestBuilder(loaded.problem, tables)
    request = builder.solve(search, checking, Context(baseline, max_moved_parts, prefer))
    with _engine(server, workers, scheduler, timeout) as engine:
        reply = engine.solve(request, progress)
    reply.notices.extend(finding_messages([*loaded.notices, *builder.notices]))
    return reply


def validate(
    problem: ProblemSource,
    designs: DesignsSource | None = None,
    *,
    check: str | None = None,
    check_time_limit: float | None = None,
    directions: Sequence[PerObjective] = (),
    scales: PerObjective | None = None,
    formulation: str | None = None,
    baseline: DesignsSource | None = None,
    max_moved_parts: int | None = None,
    prefer: PerObjective | None = None,
    allow_transfers: bool | None = None,
    max_transfers: float | None = None,
    tables: TableOptions | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    server: "str | Client | None" = None,
    timeout: float | None = None,
) -> ValidateResponse:
    """Recompute and judge designs: a Solve result, a list of designs, or a path to either or to a table.

    Faults in the problem or the designs are in the reply. A file that cannot be read, or a faulty option,
    raises InvalidInputError. The other arguments are those of `solve`.
    """
    tables = named_after([designs, baseline], _with_transfers(tables, allow_transfers, max_transfers))
    loaded = load_plant(problem, tables, baseline)
    checking = CheckSettings(check, check_time_limit, directions, scales, formulation)
    builder = RequestBuilder(loaded.problem, tables)
    request = builder.validate(designs, checking, Context(baseline, max_moved_parts, prefer))
    with _engine(server, workers, scheduler, timeout) as engine:
        reply = engine.validate(request)
    reply.notices.extend(finding_messages([*loaded.notices, *builder.notices]))
    return reply


def _with_transfers(tables: TableOptions | None, allow: bool | None, most: float | None) -> TableOptions:
    stated: dict[str, Any] = {"allow_transfers": allow, "max_transfers": most}
    return replace(tables or TableOptions(), **{name: value for name, value in stated.items() if value is not None})


@contextmanager
def _engine(
    server: "str | Client | None", workers: int | None, scheduler: str | None, timeout: float | None
) -> Iterator[Engine]:
    if server is None:
        yield Embedded(workers, scheduler, timeout)
    elif isinstance(server, str):
        from cellwright.client.remote import Client

        with Client(server) as client:
            yield Remote(client, timeout)
    else:
        yield Remote(server, timeout)

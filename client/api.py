"""The Python API. `cellwright` exports these functions."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from cellwright.client.engines import Embedded, Engine, Remote
from cellwright.client.requests import (
    CheckSettings,
    Context,
    FourNumbers,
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
    search_directions: Sequence[FourNumbers] = (),
    population: int | None = None,
    mutation: float | None = None,
    starts: DesignsSource | None = None,
    check: str | None = None,
    check_time_limit: float | None = None,
    directions: Sequence[FourNumbers] = (),
    scales: FourNumbers | None = None,
    formulation: str | None = None,
    baseline: DesignsSource | None = None,
    max_moved_parts: int | None = None,
    prefer: FourNumbers | None = None,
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
    (similarity, cost, time, investment) or a dict of them. Raises InvalidInputError with every fault found,
    and with a server ServiceError.
    """
    tables = named_after([baseline, starts], tables or TableOptions())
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
    directions: Sequence[FourNumbers] = (),
    scales: FourNumbers | None = None,
    formulation: str | None = None,
    baseline: DesignsSource | None = None,
    max_moved_parts: int | None = None,
    prefer: FourNumbers | None = None,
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
    tables = named_after([designs, baseline], tables or TableOptions())
    loaded = load_plant(problem, tables, baseline)
    checking = CheckSettings(check, check_time_limit, directions, scales, formulation)
    builder = RequestBuilder(loaded.problem, tables)
    request = builder.validate(designs, checking, Context(baseline, max_moved_parts, prefer))
    with _engine(server, workers, scheduler, timeout) as engine:
        reply = engine.validate(request)
    reply.notices.extend(finding_messages([*loaded.notices, *builder.notices]))
    return reply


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

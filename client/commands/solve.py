"""`cellwright solve`: the Pareto set of a plant, for one number of cells or for several."""

import time
from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.commands.connection_flags import ConnectionFlags
from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.output_flags import OutputFlags
from cellwright.client.commands.run_flags import CheckFlags, ContextFlags, SearchFlags, WorkerFlags, open_engine
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.console import print_notices
from cellwright.client.requests import RequestBuilder
from cellwright.client.study import study_cell_counts
from cellwright.client.terminal.progress import ProgressLine
from cellwright.client.time_limit import search_seconds
from cellwright.ga.options import SearchOptions
from cellwright.model.findings import counted
from cellwright.tables.loading import with_cells
from cellwright.tables.plants import close_other_cells, load_plant, named_after
from cellwright.v1.service_pb2 import CellCountStudy, SolveRequest, SolveResponse


@with_groups
def solve(
    problem: Annotated[Path, typer.Argument(help="The plant, as JSON or a routing table.", metavar="PROBLEM")],
    output: OutputFlags,
    search: SearchFlags,
    check: CheckFlags,
    context: ContextFlags,
    table: TableFlags,
    workers: WorkerFlags,
    connection: ConnectionFlags,
) -> None:
    """Find the best trade-offs among similarity, cost, time, investment and, if allowed, transfers.

    Ctrl-C prints the best so far.
    """
    started = time.monotonic()
    output.check([problem, context.baseline, *table.files()])
    settings = search.settings(), check.settings(), context.context()
    counts = table.cell_counts()
    options = named_after([context.baseline, search.start], table.options(sweep=True))
    loaded = load_plant(problem, options, context.baseline)
    # A study has its own cells for each count.
    print_notices(notice for notice in loaded.notices if not (counts and notice.path == "cells"))

    builder = RequestBuilder(loaded.problem, options)
    request = builder.solve(*settings)
    print_notices(builder.notices)
    if request.search.HasField("time_limit_seconds") and not counts:
        designs = request.search.max_designs or SearchOptions.max_designs
        to_write = len(loaded.problem.parts) * designs * output.whole_copies()
        reading = time.monotonic() - started
        request.search.time_limit_seconds = search_seconds(request.search.time_limit_seconds, reading, to_write)

    with open_engine(workers, connection) as engine, ProgressLine() as line:

        def request_for(count: int) -> SolveRequest:
            line.prefix = f"{counted(count, 'cell')}: "
            plant = with_cells(loaded.problem, count, options)
            close_other_cells(plant, context.baseline, options)
            request.problem.CopyFrom(plant)
            return request

        result: CellCountStudy | SolveResponse
        if counts:
            result = study_cell_counts(counts, request_for, engine, line.show)
        else:
            result = engine.solve(request, line.show)
    output.deliver(loaded.problem, result)
    replies = [count.result for count in result.counts] if isinstance(result, CellCountStudy) else [result]
    if not any(reply.designs for reply in replies):
        raise typer.Exit(1)

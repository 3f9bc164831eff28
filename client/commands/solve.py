"""`cellwright solve`: the Pareto set of a plant, for one number of cells or for several."""

from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.commands.connection_flags import ConnectionFlags
from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.output_flags import OutputFlags
from cellwright.client.commands.run_flags import CheckFlags, ContextFlags, SearchFlags, WorkerFlags, open_engine
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.console import print_notices
from cellwright.client.inputs import with_cells
from cellwright.client.plants import close_other_cells, load_plant, named_after
from cellwright.client.requests import solve_request
from cellwright.client.study import study_cell_counts
from cellwright.client.terminal.progress import ProgressLine
from cellwright.v1.service_pb2 import SolveRequest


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
    """Find the best trade-offs among similarity, cost, time and investment. Ctrl-C prints the best so far."""
    output.check([problem, context.baseline, table.machines, table.demand, table.rules])
    settings = search.settings(), check.settings(), context.context()
    counts = table.cell_counts()
    options = named_after([context.baseline, search.start], table.options(sweep=True))
    loaded = load_plant(problem, options, None if counts else context.baseline)
    # A study has its own cells for each count.
    print_notices(notice for notice in loaded.notices if not (counts and notice.path == "cells"))

    with open_engine(workers, connection) as engine, ProgressLine() as line:

        def request_for(count: int) -> SolveRequest:
            line.prefix = f"{count} cells: "
            plant = with_cells(loaded.problem, count, options)
            close_other_cells(plant, context.baseline, options)
            return solve_request(plant, *settings, options)

        if counts:
            study = study_cell_counts(counts, request_for, engine, line.show)
            replies = [count.result for count in study.counts]
        else:
            replies = [engine.solve(solve_request(loaded.problem, *settings, options), line.show)]
    output.deliver(loaded.problem, study if counts else replies[0])
    if not any(reply.designs for reply in replies):
        raise typer.Exit(1)

"""`cellwright validate`: the judgement of anybody's designs."""

from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.commands.connection_flags import ConnectionFlags
from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.output_flags import OutputFlags
from cellwright.client.commands.run_flags import CheckFlags, ContextFlags, WorkerFlags, open_engine
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.console import print_errors, print_notices
from cellwright.client.requests import RequestBuilder
from cellwright.client.terminal.progress import ProgressLine
from cellwright.model.findings import Code
from cellwright.tables.plants import load_plant, named_after
from cellwright.v1.check_pb2 import CHECK_STATUS_INFEASIBLE
from cellwright.v1.service_pb2 import ValidateResponse


@with_groups
def validate(
    problem: Annotated[Path, typer.Argument(help="The plant, as JSON or a routing table.", metavar="PROBLEM")],
    designs: Annotated[
        Path | None, typer.Argument(help="A saved result, or designs as JSON or a table.", metavar="[DESIGNS]")
    ] = None,
    *,
    output: OutputFlags,
    check: CheckFlags,
    context: ContextFlags,
    table: TableFlags,
    workers: WorkerFlags,
    connection: ConnectionFlags,
) -> None:
    """Recompute designs, name what is wrong with them, and say how far from the best they are.

    Exits 1 for an infeasible design or a false claim. Without designs it checks the problem alone.
    """
    output.check([problem, designs, context.baseline, *table.files()])
    options = named_after([designs, context.baseline], table.options())
    loaded = load_plant(problem, options, context.baseline)
    print_notices(loaded.notices)
    builder = RequestBuilder(loaded.problem, options)
    request = builder.validate(designs, check.settings(), context.context())
    print_notices(builder.notices)
    with open_engine(workers, connection) as engine, ProgressLine("Validating") as line:
        reply = engine.validate(request, line.show)
    print_errors(reply.findings)
    output.deliver(loaded.problem, reply)
    raise typer.Exit(2 if reply.findings else int(found_wrong(reply)))


def found_wrong(reply: ValidateResponse) -> bool:
    has_false_claim = any(f.code == Code.FALSE_CLAIM for verdict in reply.verdicts for f in verdict.findings)
    all_feasible = all(verdict.feasible for verdict in reply.verdicts)
    return has_false_claim or not all_feasible or reply.check.status == CHECK_STATUS_INFEASIBLE

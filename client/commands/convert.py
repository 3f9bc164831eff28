"""`cellwright convert`"""

from pathlib import Path
from typing import Annotated

import typer

from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.console import print_notices
from cellwright.model.findings import InvalidInputError


@with_groups
def convert(
    table: Annotated[Path, typer.Argument(help="Routings: CSV, TSV, xlsx, xls, ods, or a JSON problem.")],
    flags: TableFlags,
) -> None:
    """Print the problem in a routing table as JSON, and on stderr how it was read."""
    from cellwright.engine.mapping.problems import read_problem_message
    from cellwright.tables.json_files import to_json
    from cellwright.tables.loading import load_problem

    loaded = load_problem(table, flags.options())
    print_notices(loaded.notices)
    _, faults = read_problem_message(loaded.problem)
    if faults:
        raise InvalidInputError(faults)
    print(to_json(loaded.problem))

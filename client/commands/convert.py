"""`cellwright convert`"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cellwright.client.commands.groups import with_groups
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.console import err, plain, print_notices
from cellwright.model.findings import InvalidInputError, counted

if TYPE_CHECKING:
    from cellwright.tables.preview import Preview

_MOST_STEPS, _MOST_MACHINES = 8, 5


@with_groups
def convert(
    table: Annotated[
        Path, typer.Argument(help="Routings or a log: CSV, TSV, xlsx, xls, ods, XES, fjs, or a JSON problem.")
    ],
    flags: TableFlags,
) -> None:
    """Print the problem in a routing table as JSON, and on stderr how it was read and a preview of the plant."""
    from cellwright.engine.mapping.problems import read_problem_message
    from cellwright.tables.json_files import to_json
    from cellwright.tables.loading import ODDITY, load_problem
    from cellwright.tables.preview import preview_of

    loaded = load_problem(table, flags.options())
    print_notices(notice for notice in loaded.notices if notice.path != ODDITY)
    _, faults = read_problem_message(loaded.problem)
    if faults:
        raise InvalidInputError(faults)
    print(to_json(loaded.problem), flush=True)
    for line in _preview_lines(preview_of(loaded)):
        err.print(plain(line), soft_wrap=True)


def _preview_lines(preview: "Preview") -> Iterator[str]:
    unit = f" {preview.time_unit}".rstrip()
    has_times = any(machine.load for machine in preview.busiest)
    yield ""
    yield (
        f"Preview of the routes, with times{unit and ' in'}{unit} for one piece:"
        if has_times
        else "Preview of the routes:"
    )
    for route in preview.routes:
        steps = [
            f"{step.machine} {_short(step.time)}" if has_times else step.machine for step in route.steps[:_MOST_STEPS]
        ]
        rest = f" > {len(route.steps) - _MOST_STEPS} more" * (len(route.steps) > _MOST_STEPS)
        yield f"  {route.part}, plan {route.plan}, demand {_short(route.demand)}: {' > '.join(steps)}{rest}"
    yield "The busiest machines, with each part on its first plan:"
    for machine in preview.busiest[:_MOST_MACHINES]:
        load = f"{_short(machine.load)}{unit} for " * has_times
        share = "" if machine.utilization is None else f", {machine.utilization:.0%} of one unit"
        yield f"  {machine.machine}: {load}{counted(machine.parts, 'part')}{share}"
    if preview.oddities:
        yield "Odd, and worth a look:"
        yield from (f"  {oddity}" for oddity in preview.oddities)


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"

"""The look that all tables in the terminal share."""

from collections.abc import Iterable, Mapping, Sequence

import rich.table
from rich import box

from cellwright.client.console import out, plain, print_prose
from cellwright.model.objectives import OBJECTIVES
from cellwright.report.answers import values_of
from cellwright.report.text.numbers import format_column
from cellwright.report.text.table import Kind, Table
from cellwright.v1.design_pb2 import Design

_LEAST_WRAPPED = 18


def print_table(columns: Mapping[str, Sequence[str]], words: Iterable[str] = (), stressed: int | None = None) -> None:
    """Print the columns that are not blank. Those named in `words` are set left and may wrap; numbers never do."""
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    widths = {name: max(map(len, [name, *cells])) + 2 for name, cells in shown.items()}
    table = rich.table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for name in shown:
        if name in words and widths[name] > _LEAST_WRAPPED:
            table.add_column(name, overflow="fold")
        else:
            table.add_column(name, justify="left" if name in words else "right", no_wrap=True)
    for index, row in enumerate(zip(*shown.values(), strict=True)):
        table.add_row(*row, style="bold" if index == stressed else None)
    # A number cut short would be a wrong number, so a table too wide for the terminal runs past its edge.
    needed = sum(min(width, _LEAST_WRAPPED) if name in words else width for name, width in widths.items())
    width, out.width = out.width, max(out.width, needed)
    out.print(table)
    out.width = width


def print_titled(
    table: Table, most: int | None = None, stressed: int | None = None, rest: str = "rows, which the workbook lists"
) -> None:
    """Print a table that has rows, with its title and its note. `rest` words the rows that are left out."""
    if not table:
        return
    out.print(f"\n{table.title}", style="bold")
    columns = {column.title: list(map(plain, column.texts()[:most])) for column in table.columns}
    print_table(columns, [column.title for column in table.columns if column.kind is Kind.WORDS], stressed)
    if (left_out := max(table.count, len(table)) - len(table.columns[0].values[:most])) > 0:
        out.print(f"... and {left_out:,} more {rest}")
    print_prose(table.note, style="dim")


def objective_columns(designs: Sequence[Design]) -> dict[str, list[str]]:
    """Return a column for each objective, and one for the parts moved from the baseline. Any may be blank."""
    columns = {}
    rows = [values_of(design.objectives) for design in designs]
    for objective in OBJECTIVES:
        texts = iter(format_column((row[objective] for row in rows if objective in row), objective.digits))
        columns[objective.label] = [next(texts) if objective in row else "" for row in rows]
    return columns | {"Moved": [f"{d.change.moved_parts:,}" if d.HasField("change") else "" for d in designs]}

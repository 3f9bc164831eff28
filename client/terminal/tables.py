"""The look that all tables in the terminal share."""

from collections.abc import Iterable, Mapping, Sequence

from rich import box
from rich.table import Table

from cellwright.client.console import out
from cellwright.client.requests import OBJECTIVES
from cellwright.report.numbers import format_column
from cellwright.v1.design_pb2 import Design


def print_table(columns: Mapping[str, Sequence[str]], words: Iterable[str] = (), stressed: int | None = None) -> None:
    """Print the columns that are not blank. Those named in `words` are set left and may wrap; numbers never do."""
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for name in shown:
        if name in words:
            table.add_column(name, overflow="fold")
        else:
            table.add_column(name, justify="right", no_wrap=True)
    for index, row in enumerate(zip(*shown.values(), strict=True)):
        table.add_row(*row, style="bold" if index == stressed else None)
    # A number cut short would be a wrong number, so a table too wide for the terminal runs past its edge.
    needed = sum(12 if name in words else max(map(len, [name, *cells])) + 2 for name, cells in shown.items())
    width, out.width = out.width, max(out.width, needed)
    out.print(table)
    out.width = width


def optional_column(values: Sequence[float | None]) -> list[str]:
    texts = iter(format_column(value for value in values if value is not None))
    return ["" if value is None else next(texts) for value in values]


def objective_columns(designs: Sequence[Design]) -> dict[str, list[str]]:
    """Return a column for each objective, and one for the parts moved from the baseline."""
    columns = {
        name.capitalize(): optional_column(
            [getattr(design.objectives, name) if design.HasField("objectives") else None for design in designs]
        )
        for name in OBJECTIVES
    }
    return columns | {"Moved": [f"{d.change.moved_parts:,}" if d.HasField("change") else "" for d in designs]}

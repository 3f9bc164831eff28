"""One design, cell by cell."""

from collections.abc import Iterable, Sequence

from rich.table import Table

from cellwright.client.console import Remark, out, plain, print_prose
from cellwright.client.requests import OBJECTIVES
from cellwright.client.terminal.tables import print_table
from cellwright.model.findings import counted
from cellwright.report.numbers import format_column, format_number
from cellwright.v1.design_pb2 import DESIGN_SOURCE_SOLVER, CellDesign, Design, MachineUse

_MOST_CELLS = 12
_MOST_ITEMS = 30
# Keeps a part with its plan, or a machine with its count, on one line.
_GLUE = "\N{NO-BREAK SPACE}"


def print_design(design: Design, title: str, findings: Iterable[Remark] = (), *, in_full: bool = False) -> None:
    out.print(title + ", found by the solver" * (design.source == DESIGN_SOURCE_SOLVER), style="bold")
    for finding in findings:
        out.print(f"  {plain(finding.message)} [{finding.code}]", soft_wrap=True)
    if not design.HasField("objectives"):
        return
    print_prose(", ".join(f"{name} {format_number(getattr(design.objectives, name))}" for name in OBJECTIVES))
    if design.HasField("change"):
        print_prose(f"Against today: {_change(design)}")
    most = None if in_full else _MOST_ITEMS
    cells = [cell for cell in design.cells if cell.parts]
    for cell in cells[: None if in_full else _MOST_CELLS]:
        _print_cell(cell, most)
    if not in_full and len(cells) > _MOST_CELLS:
        out.print(
            f"\n... and {counted(len(cells) - _MOST_CELLS, 'more cell')}; `cellwright show` prints a whole design"
        )
    if design.shared_machines:
        out.print("\nShared by all cells", style="bold")
        _print_lists({"Machines (units, busy)": _machines(design.shared_machines)}, most)
    if in_full or any(line.owned for line in design.purchases):
        _print_purchases(design)


def _change(design: Design) -> str:
    values = [(name, getattr(design.change.objectives, name)) for name in OBJECTIVES]
    changes = [f"{name} {'+' * (value > 0)}{format_number(value)}" for name, value in values]
    moved, replanned = design.change.moved_parts, design.change.changed_plans
    return f"{', '.join(changes)}; {counted(moved, 'part')} moved, {counted(replanned, 'plan')} changed"


def _print_cell(cell: CellDesign, most: int | None) -> None:
    machines = f", {counted(sum(use.count for use in cell.machines), 'machine')}" if cell.machines else ""
    out.print(f"\nCell {plain(cell.id)}: {counted(len(cell.parts), 'part')}{machines}", style="bold")
    parts = [f"{plain(part.id)}{_GLUE}({plain(part.plan)})" for part in cell.parts]
    _print_lists({"Parts (plan)": parts, "Machines (units, busy)": _machines(cell.machines)}, most)


def _machines(uses: Sequence[MachineUse]) -> list[str]:
    return [_GLUE.join([plain(use.id), f"({use.count:,},", f"{use.utilization:.0%})"]) for use in uses]


def _print_lists(lists: dict[str, list[str]], most: int | None) -> None:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim", no_wrap=True, min_width=24)
    grid.add_column(overflow="fold")
    for label, items in lists.items():
        if items:
            rest = f" and {len(items) - most:,} more" if most and len(items) > most else ""
            grid.add_row(f"  {label}", ", ".join(items[:most]) + rest)
    out.print(grid)


def _print_purchases(design: Design) -> None:
    lines = design.purchases
    if not lines:
        return
    out.print("\nPurchase list", style="bold")
    owns = any(line.owned for line in lines)
    print_table(
        {
            "Machine": [*(plain(line.id) for line in lines), "Total"],
            "Needed": _counts([line.needed for line in lines]),
            "Owned": _counts([line.owned for line in lines]) if owns else [],
            "To buy": _counts([line.buy for line in lines]),
            "Left over": _counts([line.spare for line in lines]) if owns else [],
            "Investment": format_column([*(line.investment for line in lines), design.objectives.investment]),
        },
        words=["Machine"],
        stressed=len(lines),
    )


def _counts(values: list[int]) -> list[str]:
    return [f"{value:,}" for value in (*values, sum(values))]

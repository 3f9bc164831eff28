"""One design, cell by cell."""

from collections.abc import Iterable, Sequence

from rich.table import Table

from cellwright.client.console import Remark, out, plain, print_prose
from cellwright.client.terminal.tables import print_table, print_titled
from cellwright.model.findings import counted
from cellwright.report.answers import values_of
from cellwright.report.text import floor as floor_text
from cellwright.report.text.numbers import format_column, format_number, format_share
from cellwright.report.text.wording import objective_words
from cellwright.v1.design_pb2 import DESIGN_SOURCE_SOLVER, CellDesign, Design, MachineUse

_MOST_CELLS = 12
_MOST_ITEMS = 30
_MOST_ROWS = 10
# Keeps a part with its plan, or a machine with its count, on one line.
_GLUE = "\N{NO-BREAK SPACE}"
_MACHINES = "Machines (units, busy)"


def print_design(
    design: Design, title: str, findings: Iterable[Remark] = (), *, in_full: bool = False, with_floor: bool = True
) -> None:
    out.print(title + ", found by the solver" * (design.source == DESIGN_SOURCE_SOLVER), style="bold")
    for finding in findings:
        out.print(f"  {plain(finding.message)} [{finding.code}]", soft_wrap=True)
    if not design.HasField("objectives"):
        return
    share = f" ({format_share(design.transfer_share)} of all operations)" * design.HasField("transfer_share")
    print_prose(objective_words(design.objectives) + share)
    if design.HasField("change"):
        print_prose(f"Against today: {_change(design)}")
    most = None if in_full else _MOST_ITEMS
    cells = [cell for cell in design.cells if cell.parts or cell.machines]
    orders = {cell.id: cell.machine_order for cell in design.floor.cells}
    for cell in cells[: None if in_full else _MOST_CELLS]:
        _print_cell(cell, orders.get(cell.id, ()), most)
    if not in_full and len(cells) > _MOST_CELLS:
        out.print(
            f"\n... and {counted(len(cells) - _MOST_CELLS, 'more cell')}; `cellwright show` prints a whole design"
        )
    if orders and with_floor:
        print_prose("Each cell's machines are listed in their order on the floor.", style="dim")
    if design.shared_machines:
        out.print("\nShared by all cells", style="bold")
        _print_lists({_MACHINES: _machines(design.shared_machines)}, most)
    if in_full or any(line.owned for line in design.purchases):
        _print_purchases(design)
    if with_floor and design.HasField("floor"):
        _print_floor(design, in_full)
    elif in_full and design.cells:
        print_prose("\nThis result does not hold the design's floor; `cellwright report` works it out.")


def _print_floor(design: Design, in_full: bool) -> None:
    floor, most = design.floor, None if in_full else _MOST_ROWS
    print_titled(floor_text.transfers_table(design, floor, _MOST_ITEMS if in_full else 3), most)
    print_titled(floor_text.trips_table(floor), most)
    print_titled(floor_text.duplicates_table(floor), most)
    print_titled(floor_text.cells_table(design, floor), None if in_full else _MOST_CELLS)
    print_prose(plain(floor_text.headroom_words(floor)))
    if in_full:
        print_titled(floor_text.leading_parts_table(floor))
        print_prose(floor_text.product_quantity_words(design, floor))
        print_titled(floor_text.odd_parts_table(floor))


def _change(design: Design) -> str:
    values = values_of(design.change.objectives)
    changes = [f"{o.name} {'+' * (value > 0)}{format_number(value, o.digits)}" for o, value in values.items()]
    moved, replanned = design.change.moved_parts, design.change.changed_plans
    return f"{', '.join(changes)}; {counted(moved, 'part')} moved, {counted(replanned, 'plan')} changed"


def _print_cell(cell: CellDesign, order: Sequence[str], most: int | None) -> None:
    machines = f", {counted(sum(use.count for use in cell.machines), 'machine')}" if cell.machines else ""
    senders = sum(1 for part in cell.parts if part.away)
    sending = f" ({senders:,} with work done elsewhere)" * bool(senders)
    out.print(f"\nCell {plain(cell.id)}: {counted(len(cell.parts), 'part')}{sending}{machines}", style="bold")
    parts = [f"{plain(part.id)}{_GLUE}({plain(part.plan)})" for part in cell.parts]
    position = {machine: number for number, machine in enumerate(order)}
    in_order = sorted(cell.machines, key=lambda use: position.get(use.id, 0))
    _print_lists({"Parts (plan)": parts, _MACHINES: _machines(in_order)}, most)


def _machines(uses: Sequence[MachineUse]) -> list[str]:
    return [_GLUE.join([plain(use.id), f"({use.count:,},", f"{_busy(use.utilization)})"]) for use in uses]


def _busy(share: float) -> str:
    return "<1%" if 0 < share <= 0.005 else f"{share:.0%}"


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

"""What a caller may say about a file beyond its contents."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import TypeAlias

FilePath: TypeAlias = str | PathLike[str]


@dataclass(frozen=True)
class TableOptions:
    """Options of the reader. Those from `cells` to `max_time` also replace what a JSON problem says."""

    # Further tables. Each takes the place of the workbook's sheet of that kind.
    machines: FilePath | None = None
    demand: FilePath | None = None
    rules: FilePath | None = None
    cells_file: FilePath | None = None

    cells: int | None = None
    # Names for generated cells, used in order. With no count, their number is the count.
    cell_ids: tuple[str, ...] = ()
    min_parts: int | None = None
    max_parts: int | None = None
    max_machines: int | None = None
    # Groups of part ids, added to the problem's own.
    together: tuple[tuple[str, ...], ...] = ()
    apart: tuple[tuple[str, ...], ...] = ()
    similarity: str | None = None
    max_investment: float | None = None
    max_cost: float | None = None
    max_time: float | None = None

    # The unit of the problem that is made, then those of times and capacities that state none.
    time_unit: str | None = None
    routing_unit: str | None = None
    capacity_unit: str | None = None
    # Field to header, such as {"machine": "Kostenstelle"}. An empty header leaves the field unread.
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore_columns: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    # "operations", "routes" or "chart".
    shape: str | None = None
    # "steps", "marks" or "times".
    chart_values: str | None = None
    route_separator: str | None = None
    # For parts that have none of their own.
    lot_size: float | None = None
    # The number of capacity periods in one period of demand.
    capacity_factor: float | None = None
    blank_as_zero: bool = False
    sum_demand: bool = False
    skip_blank_machines: bool = False

    # These too replace what a JSON problem says.
    allow_transfers: bool | None = None
    max_transfers: float | None = None

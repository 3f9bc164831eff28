"""What a caller may say about a file beyond its contents."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import TypeAlias

FilePath: TypeAlias = str | PathLike[str]

MOST_FILE_BYTES = 300_000_000
# What a file or a sheet can be taken for.
ROLES = ("routings", "log", "machines", "demand", "bom", "cells", "rules", "designs", "ignore")
# The options that name files. Neither a profile nor a remote caller may set one.
FILE_OPTIONS = ("machines", "demand", "rules", "cells_file", "bom", "tables", "save_profile")


@dataclass(frozen=True)
class InputFile:
    """A file that is already in memory, such as an upload. Its name is only ever shown."""

    name: str
    data: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name


Source: TypeAlias = FilePath | InputFile


@dataclass(frozen=True)
class TableOptions:
    """Options of the reader. Those from `cells` to `max_time` also replace what a JSON problem says."""

    # Further tables. Each takes the place of the workbook's sheet of that kind.
    machines: Source | None = None
    demand: Source | None = None
    rules: Source | None = None
    cells_file: Source | None = None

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
    # "operations", "routes", "chart" or "log".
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

    # A bill of materials, and files whose roles are worked out like those of a workbook's sheets.
    bom: Source | None = None
    tables: tuple[Source, ...] = ()
    # The name of a sheet or a file to one of ROLES.
    roles: Mapping[str, str] = field(default_factory=dict)
    # Conditions that a row must meet, such as "Plant=1000" or "Status!=old,draft".
    where: tuple[str, ...] = ()
    # Machines whose steps are left out, and those that are kept whatever their names suggest.
    subcontracted: tuple[str, ...] = ()
    in_house: tuple[str, ...] = ()
    # Rows with one step number: "alternatives" or "series".
    tied_steps: str | None = None
    # M1/M2 in one cell: "alternatives", "series" or "names".
    machine_lists: str | None = None
    # The numbers in M1(2)-M2(3): "times" or "names".
    route_numbers: str | None = None
    # What a time is for, where its row does not say: "piece" or "lot".
    time_basis: str | None = None
    # What a capacity is of: one "unit", or the "total" of those owned.
    capacity_basis: str | None = None
    # "dmy" or "mdy".
    date_order: str | None = None
    # In a matrix without headers: "machines" or "parts".
    matrix_rows: str | None = None
    # The most plans that are made from one routing's alternative machines, or kept from a log for one part.
    max_plans: int | None = None

    # Where to write these options once they have read a problem.
    save_profile: FilePath | None = None
    # From a profile: for each kind of table, its headers and their fields when the profile was saved.
    known_columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

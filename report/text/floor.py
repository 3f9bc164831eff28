"""A design's floor, as tables and sentences."""

from collections import defaultdict
from collections.abc import Sequence

from cellwright.model.findings import counted, listed
from cellwright.model.floor.product_quantity import CLASS_A_SHARE, CLASS_B_SHARE
from cellwright.report.text.numbers import format_growth, format_share
from cellwright.report.text.table import Column, Kind, Table
from cellwright.v1.design_pb2 import Design
from cellwright.v1.floor_pb2 import Duplicate, Floor, PartQuantity

_ORDERS = {True: "optimal", False: "heuristic"}


def transfers_table(design: Design, floor: Floor, most_names: int = 8) -> Table:
    senders = defaultdict(list)
    for cell in design.cells:
        for part in cell.parts:
            for work in part.away:
                senders[cell.id, work.machine, work.cell].append(part.id)
    rows = floor.transfers
    columns = [
        Column("From", [row.from_cell for row in rows]),
        Column("To", [row.to_cell for row in rows]),
        Column("Work on", [row.machine for row in rows]),
        Column("Transfers", [row.transfers for row in rows], Kind.NUMBER),
        Column("Parts", [listed(senders[row.from_cell, row.machine, row.to_cell], most_names) for row in rows]),
    ]
    note = "These parts have all of their work on that machine done in the other cell."
    return Table("Transfers", "What goes where", columns, note, floor.transfer_count)


def trips_table(floor: Floor) -> Table:
    rows = floor.trips
    columns = [
        Column("From", [row.from_cell or f"{row.from_station} (shared)" for row in rows]),
        Column("To", [row.to_cell or f"{row.to_station} (shared)" for row in rows]),
        Column("Trips", [row.trips for row in rows], Kind.NUMBER),
    ]
    note = "A piece makes a trip whenever its next operation is in another place."
    if any(row.pieces != row.trips for row in rows):
        columns.append(Column("Pieces", [row.pieces for row in rows], Kind.NUMBER))
        note += " It counts for its part's transfer weight."
    stations = " and shared stations" * any(row.from_station or row.to_station for row in rows)
    return Table("Trips", f"Trips between cells{stations}", columns, note, floor.trip_count)


def duplicates_table(floor: Floor) -> Table:
    rows = floor.duplicates
    rates = [row.investment / row.moves_saved if row.investment and row.moves_saved > 0 else None for row in rows]
    columns = [
        Column("Machine", [row.machine for row in rows]),
        Column("Cell", [row.cell for row in rows]),
        Column("Units", [row.count for row in rows], Kind.NUMBER),
        Column("Busy", [row.utilization for row in rows], Kind.SHARE),
        Column("Costs", [row.investment for row in rows], Kind.NUMBER),
        Column("Moves saved", [row.moves_saved for row in rows], Kind.NUMBER),
        Column("Per move", rates, Kind.RATE),
        Column("Host", list(map(_host, rows))),
    ]
    note = (
        "Without a duplicate, its work would go to the host cell: investment would fall by what it costs, and "
        "transfers would rise by the moves saved. The dearest per move come first."
    )
    if not all(row.investment for row in rows):
        note += " One costs nothing if it is owned, or if its host would need as many more (+1)."
    return Table("Duplicates", "Duplicate machines", columns, note, floor.duplicate_count)


def _host(row: Duplicate) -> str:
    if row.units_saved < row.count:
        return f"{row.host_cell} (+{row.count - row.units_saved:,})"
    return row.host_cell


def cells_table(design: Design, floor: Floor) -> Table:
    lines = {cell.id: cell for cell in floor.cells}
    rows = [lines[cell.id] for cell in design.cells if cell.id in lines]
    full = [row.headroom if row.HasField("headroom") else None for row in rows]
    columns = [
        Column("Cell", [row.id for row in rows]),
        Column("Order", [_ORDERS[row.order_is_optimal] if row.machine_order else None for row in rows]),
        Column("Forward", [row.forward_share if row.flow else None for row in rows], Kind.SHARE),
        Column("Skipping", [row.skipping_share if row.flow else None for row in rows], Kind.SHARE),
        Column("Backward", [row.backward_share if row.flow else None for row in rows], Kind.SHARE),
        Column("Bottleneck", [room.machine if room else None for room in full]),
        Column("Busy", [room.utilization if room else None for room in full], Kind.SHARE),
        Column("Headroom", [room.growth if room else None for room in full], Kind.GROWTH),
    ]
    note = (
        "Of a cell's flow, forward goes to the next machine, skipping goes past one or more, and backward goes "
        "against the order. Headroom is how much demand can grow before the bottleneck needs another unit."
    )
    if not all(row.order_is_optimal for row in rows):
        note += " A heuristic order is a good one, not proven to have the least backward flow."
    return Table("Cells", "Flow and headroom", columns, note)


def leading_parts_table(floor: Floor) -> Table:
    note = (
        f"Volume is demand, and work is demand times the plan's time. Class A makes up the first {CLASS_A_SHARE:.0%} "
        f"of either, and class C the last {1 - CLASS_B_SHARE:.0%} of both."
    )
    rows = floor.product_quantity.leading_parts
    columns = [*_part_columns(rows), Column("Class", [row.abc_class for row in rows])]
    return Table("Product-quantity", "The largest parts", columns, note)


def odd_parts_table(floor: Floor, most_names: int = 4) -> Table:
    rows = floor.product_quantity.odd_parts
    columns = [*_part_columns(rows), Column("Needs", [listed(row.odd_machines, most_names) for row in rows])]
    note = "Each is of class C, and needs machines that no larger part of its cell needs."
    title = "Odd parts, which may belong in a remainder cell"
    return Table("Odd parts", title, columns, note, floor.product_quantity.odd_part_count)


def _part_columns(rows: Sequence[PartQuantity]) -> list[Column]:
    return [
        Column("Part", [row.id for row in rows]),
        Column("Cell", [row.cell for row in rows]),
        Column("Volume", [row.volume for row in rows], Kind.RATE),
        Column("Of volume", [row.volume_share for row in rows], Kind.SHARE),
        Column("Work", [row.work for row in rows], Kind.RATE),
        Column("Of work", [row.work_share for row in rows], Kind.SHARE),
    ]


def headroom_words(floor: Floor) -> str:
    if not floor.HasField("headroom"):
        return "No machine has any load."
    room = floor.headroom
    where = f"in cell {room.cell}" if room.cell else "as a shared station"
    return (
        f"Demand can grow by {format_growth(room.growth)} before another machine is needed: "
        f"{room.machine} {where}, now {format_share(room.utilization)} busy."
    )


def product_quantity_words(design: Design, floor: Floor) -> str:
    sizes, parts = floor.product_quantity, sum(len(cell.parts) for cell in design.cells)
    if not sizes.parts_for_most_volume:
        return "No part has any demand."
    work = f", and {sizes.parts_for_most_work:,} for {CLASS_A_SHARE:.0%} of the work" * bool(sizes.parts_for_most_work)
    return (
        f"It takes {sizes.parts_for_most_volume:,} of the {counted(parts, 'part')} "
        f"for {CLASS_A_SHARE:.0%} of the volume{work}."
    )

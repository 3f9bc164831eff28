"""A design's floor, to its message."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cellwright.model.arrays import Ints
from cellwright.model.evaluator import Equipment
from cellwright.model.floor.duplicates import duplicates_of
from cellwright.model.floor.headroom import Bottleneck, bottlenecks_of
from cellwright.model.floor.machine_order import lines_of
from cellwright.model.floor.placement import Hops, Placement, Routings, placement_of, utilization_of
from cellwright.model.floor.product_quantity import product_quantity_of
from cellwright.model.floor.traffic import Trips, neighbouring_order, transfers_of, trips_of
from cellwright.model.plant import Assignment, Plant
from cellwright.v1 import floor_pb2

# A reply holds a floor for every design, so its lists stop here, as the contract says.
_MOST_ENTRIES, _MOST_LEADING_PARTS, _MOST_ODD_PARTS = 100, 5, 20


class FloorWriter:
    """Writes the floors of one plant's designs. With `whole`, no list is cut short, and every part is a leading one."""

    def __init__(self, plant: Plant, *, whole: bool = False) -> None:
        self._plant, self._whole = plant, whole
        self._machines = [machine.id for machine in plant.problem.machines]
        self._cells = [cell.id for cell in plant.problem.cells]

    @cached_property
    def _routings(self) -> Routings:
        return Routings(self._plant)

    def write(self, floor: floor_pb2.Floor, assignment: Assignment) -> None:
        placement = placement_of(self._plant, assignment)
        hops = self._routings.hops(placement)
        trips = trips_of(self._plant, placement.equipment, hops)
        self._add_cells(floor, placement, hops, trips)
        self._add_transfers(floor, placement)
        self._add_trips(floor, trips)
        self._add_duplicates(floor, placement)
        self._add_parts(floor.product_quantity, placement)

    def _add_cells(self, floor: floor_pb2.Floor, placement: Placement, hops: Hops, trips: Trips) -> None:
        equipment, cell_count = placement.equipment, self._plant.cell_count
        lines, bottlenecks = lines_of(equipment, hops, cell_count), bottlenecks_of(self._plant, equipment)
        names = [self._machines[machine] for machine in equipment.machine[lines.order].tolist()]
        in_use = np.union1d(placement.assignment.cell, np.flatnonzero(np.diff(lines.start))).tolist()
        for cell in neighbouring_order(in_use, trips, cell_count):
            forward, skipping, backward = lines.forward[cell], lines.skipping[cell], lines.backward[cell]
            flow = forward + skipping + backward
            floor.cells.add(
                id=self._cells[cell],
                machine_order=names[lines.start[cell] : lines.start[cell + 1]],
                order_is_optimal=bool(lines.optimal[cell]),
                flow=flow,
                backward_flow=backward,
                forward_share=forward / (flow or 1),
                skipping_share=skipping / (flow or 1),
                backward_share=backward / (flow or 1),
                headroom=self._headroom(equipment, bottlenecks[cell]) if cell in bottlenecks else None,
            )
        if bottlenecks:
            floor.headroom.CopyFrom(self._headroom(equipment, next(iter(bottlenecks.values()))))

    def _headroom(self, equipment: Equipment, bottleneck: Bottleneck) -> floor_pb2.Headroom:
        place = equipment.place[bottleneck.group]
        return floor_pb2.Headroom(
            machine=self._machines[equipment.machine[bottleneck.group]],
            cell=self._cells[place] if place < len(self._cells) else "",
            utilization=bottleneck.utilization,
            growth=bottleneck.growth,
        )

    def _add_transfers(self, floor: floor_pb2.Floor, placement: Placement) -> None:
        home, group, amount = transfers_of(self._plant, placement)
        floor.transfer_count = len(group)
        cells, equipment = self._cells, placement.equipment
        for machine, own, host, transfers in self._rows(equipment.machine[group], home, equipment.place[group], amount):
            floor.transfers.add(
                machine=self._machines[machine], from_cell=cells[own], to_cell=cells[host], transfers=transfers
            )

    def _add_trips(self, floor: floor_pb2.Floor, trips: Trips) -> None:
        floor.trip_count = len(trips.origin)
        cell_count = len(self._cells)
        for origin, destination, pieces, count in self._rows(*trips):
            trip = floor.trips.add(pieces=pieces, trips=count)
            if origin < cell_count:
                trip.from_cell = self._cells[origin]
            else:
                trip.from_station = self._machines[origin - cell_count]
            if destination < cell_count:
                trip.to_cell = self._cells[destination]
            else:
                trip.to_station = self._machines[destination - cell_count]

    def _add_duplicates(self, floor: floor_pb2.Floor, placement: Placement) -> None:
        group, host, *savings = duplicates_of(self._plant, placement)
        floor.duplicate_count = len(group)
        equipment = placement.equipment
        own = (equipment.machine, equipment.place, equipment.count, utilization_of(self._plant, equipment))
        rows = self._rows(*(column[group] for column in own), equipment.place[host], *savings)
        for machine, cell, count, utilization, host_cell, units_saved, investment, moves_saved in rows:
            floor.duplicates.add(
                machine=self._machines[machine],
                cell=self._cells[cell],
                count=count,
                utilization=utilization,
                host_cell=self._cells[host_cell],
                units_saved=units_saved,
                investment=investment,
                moves_saved=moves_saved,
            )

    def _add_parts(self, message: floor_pb2.ProductQuantity, placement: Placement) -> None:
        volume, work, abc_class, odd_work = product_quantity_of(self._plant, placement, self._routings.demand)
        odd_part, odd_machine = placement.work.part[odd_work], placement.work.machine[odd_work]

        def described(parts: Ints) -> Iterator[floor_pb2.PartQuantity]:
            ends = odd_part.searchsorted([parts, parts + 1]).tolist()
            for part, first, end in zip(parts.tolist(), *ends, strict=True):
                yield floor_pb2.PartQuantity(
                    id=self._plant.problem.parts[part].id,
                    cell=self._cells[placement.assignment.cell[part]],
                    volume=volume.size[part],
                    volume_share=volume.share[part],
                    work=work.size[part],
                    work_share=work.share[part],
                    abc_class="ABC"[abc_class[part]],
                    odd_machines=[self._machines[machine] for machine in odd_machine[first:end].tolist()],
                )

        is_leading, is_odd = np.full(len(abc_class), self._whole), np.zeros(len(abc_class), np.bool_)
        is_leading[volume.order[:_MOST_LEADING_PARTS]] = is_leading[work.order[:_MOST_LEADING_PARTS]] = True
        is_odd[odd_part] = True
        odd = work.order[is_odd[work.order]][::-1]
        message.parts_for_most_volume, message.parts_for_most_work = volume.parts_for_most, work.parts_for_most
        message.leading_parts.extend(described(work.order[is_leading[work.order]]))
        message.odd_parts.extend(described(odd if self._whole else odd[:_MOST_ODD_PARTS]))
        message.odd_part_count = len(odd)

    def _rows(self, *columns: NDArray[Any]) -> Iterator[tuple[Any, ...]]:
        return zip(*(column[: None if self._whole else _MOST_ENTRIES].tolist() for column in columns), strict=True)

"""Designs and findings, to and from their messages."""

from collections.abc import Iterable

import numpy as np

from cellwright.engine.mapping.floor import FloorWriter
from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation, moved_parts
from cellwright.model.findings import Finding
from cellwright.model.floor.placement import utilization_of
from cellwright.model.floor.traffic import transfer_share
from cellwright.model.layout import CellLayout, PartLayout
from cellwright.model.objectives import NAMES, TRANSFERS, values_of
from cellwright.model.plant import Plant
from cellwright.v1 import design_pb2

# In a larger plant, a floor for each design found would take many seconds. Solve adds the recommended one's.
MOST_PARTS_FOR_ALL_FLOORS = 2_000


def layout_of(message: design_pb2.Design) -> list[CellLayout]:
    return [CellLayout(cell.id, [_part_layout(part) for part in cell.parts]) for cell in message.cells]


def _part_layout(message: design_pb2.PartChoice) -> PartLayout:
    return PartLayout(message.id, message.plan, [(work.machine, work.cell) for work in message.away])


def numbers_of(message: design_pb2.Objectives, objective_count: int) -> Floats:
    return np.array([getattr(message, name) for name in NAMES[:objective_count]], np.float64)


def objectives_message(values: Iterable[float]) -> design_pb2.Objectives:
    return design_pb2.Objectives(**dict(zip(NAMES, map(float, values), strict=False)))


def finding_messages(findings: Iterable[Finding]) -> list[design_pb2.Finding]:
    return [design_pb2.Finding(code=str(f.code), path=f.path, message=f.message) for f in findings]


class DesignWriter:
    """Writes the evaluated designs of one plant."""

    def __init__(self, plant: Plant, baseline: Evaluation | None = None, *, with_floor: bool = True) -> None:
        self._floor = FloorWriter(plant) if with_floor else None
        self._plant = plant
        self._baseline = baseline
        self._choices = [(part.id, plan.id) for part in plant.problem.parts for plan in part.plans]
        self._machines = [machine.id for machine in plant.problem.machines]

    def message(self, design: Evaluation, source: design_pb2.DesignSource, *, brief: bool = False) -> design_pb2.Design:
        message = design_pb2.Design(objectives=design.objectives, source=source)
        cells = [message.cells.add(id=cell.id) for cell in self._plant.problem.cells]
        add_part = [cell.parts.add for cell in cells]
        choices = []
        for cell, plan in zip(design.assignment.cell.tolist(), design.assignment.plan.tolist(), strict=True):
            part_id, plan_id = self._choices[plan]
            choices.append(add_part[cell](id=part_id, plan=plan_id))
        for part, machine, host in design.assignment.away.tolist():
            choices[part].away.add(machine=self._machines[machine], cell=cells[host].id)

        equipment = design.equipment
        used = utilization_of(self._plant, equipment)
        add_machine = [*(cell.machines.add for cell in cells), message.shared_machines.add]
        columns = (equipment.place, equipment.machine, equipment.count, equipment.load, used)
        for place, machine, count, load, utilization in zip(*(column.tolist() for column in columns), strict=True):
            add_machine[place](id=self._machines[machine], count=count, load=load, utilization=utilization)

        self._add_purchases(message, design)
        if self._baseline is not None:
            message.change.CopyFrom(_change(self._baseline, design))
        if self._plant.allow_transfers:
            message.transfer_share = transfer_share(self._plant, design.assignment, design.point[TRANSFERS])
        if source == design_pb2.DESIGN_SOURCE_CALLER or (
            self._plant.part_count <= MOST_PARTS_FOR_ALL_FLOORS and not brief
        ):
            self.add_floor(message, design)
        return message

    def add_floor(self, message: design_pb2.Design, design: Evaluation) -> None:
        if self._floor is not None and not message.HasField("floor"):
            self._floor.write(message.floor, design.assignment)

    def _add_purchases(self, message: design_pb2.Design, design: Evaluation) -> None:
        counts = zip(design.equipment.needed.tolist(), design.equipment.to_buy.tolist(), strict=True)
        for machine, (needed, buy) in zip(self._plant.problem.machines, counts, strict=True):
            if needed or machine.owned:
                message.purchases.add(
                    id=machine.id,
                    needed=needed,
                    owned=machine.owned,
                    buy=buy,
                    spare=machine.owned + buy - needed,
                    investment=buy * machine.acquisition_cost,
                )


def _change(baseline: Evaluation, design: Evaluation) -> design_pb2.Change:
    return design_pb2.Change(
        objectives=values_of(design.point - baseline.point),
        moved_parts=moved_parts(baseline.assignment, design.assignment),
        changed_plans=int(np.count_nonzero(design.assignment.plan != baseline.assignment.plan)),
    )

"""The floors of an answer's designs. They are recomputed, because a result may lack them or hold them cut short."""

from collections.abc import Iterator

from cellwright.engine.mapping.designs import layout_of
from cellwright.engine.mapping.floor import FloorWriter
from cellwright.model.layout import LayoutReader
from cellwright.model.plant import build_plant
from cellwright.report.answers import Answer, Entry
from cellwright.v1.floor_pb2 import Floor


def floors_of(answer: Answer, *, whole: bool = False) -> Iterator[tuple[Entry, Floor]]:
    """Yield the floor of each design whose cells the result holds. `whole` is as for `FloorWriter`."""
    if designs := [(entry, entry.design) for entry in answer.all_entries if entry.design and entry.design.cells]:
        plant = build_plant(answer.problem)
        reader, writer = LayoutReader(plant), FloorWriter(plant, whole=whole)
        for entry, design in designs:
            if (assignment := reader.read(layout_of(design), "").assignment) is not None:
                writer.write(floor := Floor(), assignment)
                yield entry, floor

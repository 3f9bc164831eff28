"""Refuses at once a search that would run out of memory."""

import numpy as np

from cellwright.ga.options import AlgorithmName, SearchOptions
from cellwright.model.findings import Code, Finding, InvalidInputError
from cellwright.model.plant import Plant

_MOST_GENES = 30_000_000
_MOST_ENTRIES = 40_000_000


def require_room(plant: Plant, options: SearchOptions) -> None:
    parts, cells, faults = plant.part_count, plant.cell_count, []
    if options.algorithm == AlgorithmName.PAPER and options.population_size * parts > _MOST_GENES:
        message = f"with {parts:,} parts, memory allows a population of at most {_MOST_GENES // parts:,}"
        faults.append(Finding(Code.LIMIT_EXCEEDED, "search.population_size", message))
    # The search keeps a table of each of these by cell.
    for path, things, count in (
        ("machines", "machines", plant.machine_count),
        ("rules.apart", "groups", len(plant.apart)),
        ("parts", "plans of one part", int(np.diff(plant.plan_start).max())),
    ):
        if count * cells > _MOST_ENTRIES:
            message = f"with {cells:,} cells, memory allows at most {_MOST_ENTRIES // cells:,} {things}, not {count:,}"
            faults.append(Finding(Code.LIMIT_EXCEEDED, path, message))
    if faults:
        raise InvalidInputError(faults)

"""How many, how long and how hot the memetic search's local searches are.

The constants come from experiments on plants of 7 to 1,000 parts. Quality changes little near them.
"""

from dataclasses import dataclass

import numpy as np

from cellwright.ga.options import DEFAULT_ISLANDS
from cellwright.model.plant import Plant

# Temperatures, in the energy of a typical move. A run starts at one of the first three, or between them.
RESTART_TEMPERATURE = 0.3
CHILD_TEMPERATURE = 0.19
REFINING_TEMPERATURE = 0.065
FINAL_TEMPERATURE = 0.02

# Numbers of parts, and the factor on those temperatures for each.
_HEAT_BY_SIZE = ((8, 10, 13, 20, 30, 50), (50, 25, 8, 5, 2.3, 1))
# An offspring's moves in the first generation, and their growth in each.
_FIRST_MOVES, _GROWTH = 11_000, 1.14
_FEWEST_SWEEPS, _MOST_SWEEPS = 4, 4_000
# All later designs descend from the first generation's, so on a large plant those get more.
_FOUNDING_SWEEPS, _MOST_FOUNDING_MOVES = 50, 400_000
# A refinement's sweeps, against an offspring's.
_REFINING_SHARE = 0.3
# How much longer a move takes with transfers.
_TRANSFER_WORK = 3


def first_multiplier(sweeps: int) -> float:
    """The penalty of a part or a machine too many, in typical moves. A short run has no time to raise a low one."""
    return min(1.5, 0.2 + 15 / sweeps)


@dataclass(frozen=True)
class Schedule:
    offspring: int
    offspring_sweeps: int
    refinements: int
    refining_sweeps: int
    anywhere_chance: float  # that a refinement aims anywhere, which fills a young front fastest
    explorations: int
    heat: float  # the typical factor on a job's temperatures

    @classmethod
    def of(cls, plant: Plant, islands: int, generation: int, is_archive_full: bool = False) -> "Schedule":
        """Runs start short, so that an early stop has a front, and lengthen as short ones stop paying.

        Only the generation counts, never the clock, so that a run can be repeated. A small plant is kept hotter
        and explored more: its last few points lie where no weighted sum leads. So is a front that the archive can
        hold whole, since nothing that exploring finds is then thrown away.
        """
        parts, scale = plant.part_count, max(1, islands / DEFAULT_ISLANDS)
        first = max(_FEWEST_SWEEPS, _FIRST_MOVES / parts / (_TRANSFER_WORK if plant.allow_transfers else 1))
        sweeps = min(_MOST_SWEEPS, parts * max(10, parts), first * _GROWTH ** min(generation, 100))
        return cls(
            offspring=round(3 * scale),
            offspring_sweeps=round(
                sweeps if generation else max(sweeps, min(_FOUNDING_SWEEPS, _MOST_FOUNDING_MOVES / parts, 10 * parts))
            ),
            refinements=round(scale * min(64, max(16, 200_000 // parts))),
            refining_sweeps=max(1, round(_REFINING_SHARE * sweeps)),
            anywhere_chance=0.6 * max(0.15, 0.75**generation),
            explorations=round(scale * min(200, max(4, (40_000 if is_archive_full else 160_000) // parts**2))),
            heat=float(np.interp(parts, *_HEAT_BY_SIZE)),
        )

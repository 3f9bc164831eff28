"""How long and how hot the memetic search's local searches are.

The constants come from factorial experiments on plants of 12 to 1,000 parts. Quality changes little near them.
"""

from dataclasses import dataclass

import numpy as np

ISLANDS = 8
OFFSPRING = 5

# Temperatures, in typical moves.
RESTART_TEMPERATURE = 0.27
CHILD_TEMPERATURE = 0.1
REFINING_TEMPERATURE = 0.045
FINAL_TEMPERATURE = 0.022
# Numbers of parts, and the factor on those temperatures for each.
_HEAT_BY_SIZE = ((8, 10, 13, 20, 30, 50), (50, 25, 8, 5, 2.3, 1))


@dataclass(frozen=True)
class Schedule:
    offspring_sweeps: int
    refinements: int
    refining_sweeps: int
    explorations: int
    heat: float  # the typical factor on a job's temperatures

    @classmethod
    def of(cls, parts: int, generation: int) -> "Schedule":
        """Runs start short, so that an early stop has a front, and lengthen as short ones stop paying.

        Only the generation counts, never the clock, so that a run can be repeated. A small plant is kept hotter
        and explored more: its last few points lie where no weighted sum leads.
        """
        sweeps = min(400, 10 * parts, max(3, 100 / parts**0.5) * 1.15 ** min(generation, 100))
        return cls(
            offspring_sweeps=max(1, round(sweeps)),
            refinements=min(64, max(10, 100_000 // parts)),
            refining_sweeps=max(1, round(0.35 * sweeps)),
            explorations=min(200, max(4, 40_000 // parts**2)),
            heat=float(np.interp(parts, *_HEAT_BY_SIZE)),
        )

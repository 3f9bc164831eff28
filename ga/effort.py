"""How long and how hot the memetic search's local searches are.

The constants come from factorial experiments on plants of 12 to 1,000 parts. Quality changes little near them.
"""

from dataclasses import dataclass

ISLANDS = 8
BREEDINGS = 5

# Temperatures, in typical moves.
MELTING = 0.27
LOOSENING = 0.1
TREMBLING = 0.045
FROZEN = 0.022


@dataclass(frozen=True)
class Effort:
    breeding_sweeps: int
    pushes: int
    pushing_sweeps: int
    explorations: int
    heat: float  # a factor on every temperature

    @classmethod
    def of(cls, parts: int, generation: int) -> "Effort":
        """Runs start short, so that an early stop has a front, and lengthen as short ones stop paying.

        Only the generation counts, never the clock, so that a run can be repeated. A small plant is kept hotter
        and explored more: its last few points lie where no weighted sum leads.
        """
        sweeps = min(400, 10 * parts, max(3, 100 / parts**0.5) * 1.15 ** min(generation, 100))
        return cls(
            breeding_sweeps=max(1, round(sweeps)),
            pushes=min(64, max(10, 100_000 // parts)),
            pushing_sweeps=max(1, round(0.35 * sweeps)),
            explorations=min(200, max(4, 40_000 // parts**2)),
            heat=min(6.0, max(1.0, 50 / parts) ** 1.6),
        )

"""What a search is asked to do."""

from dataclasses import dataclass
from enum import StrEnum, auto

from cellwright.model.arrays import Floats
from cellwright.model.evaluator import Evaluation
from cellwright.model.objectives import uniform_directions

DEFAULT_ISLANDS = 8


class AlgorithmName(StrEnum):
    MEMETIC = auto()
    PAPER = auto()


@dataclass(frozen=True, eq=False)
class SearchOptions:
    algorithm: AlgorithmName = AlgorithmName.MEMETIC
    seed: int = 0
    time_limit: float | None = None
    max_generations: int | None = None
    max_designs: int = 100
    directions: Floats | None = None  # each row sums to 1; by default, the fewest uniform ones
    islands: int = DEFAULT_ISLANDS
    population_size: int = 50
    mutation_probability: float = 0.1
    starts: tuple[Evaluation, ...] = ()
    preference: Floats | None = None  # the weights that choose the recommended design; by default, equal ones

    def directions_for(self, objective_count: int) -> Floats:
        return uniform_directions(objective_count) if self.directions is None else self.directions

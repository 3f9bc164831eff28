"""Random numbers (SplitMix64). NumPy's generators cannot enter kernels that run without Numba's runtime."""

import numpy as np

from cellwright.ga.kernels.types import State
from cellwright.model.jit import hot


@hot
def _bits(state: State) -> np.uint64:
    z = np.uint64(state.random) + np.uint64(0x9E3779B97F4A7C15)
    state.random = int(np.int64(z))
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64((z ^ (z >> np.uint64(31))) >> np.uint64(32))


@hot
def below(state: State, count: int) -> int:
    return int(np.int64(_bits(state) * np.uint64(count) >> np.uint64(32)))


@hot
def uniform(state: State) -> float:
    """Return a number strictly between 0 and 1."""
    return float((np.int64(_bits(state)) + 0.5) * 2.0**-32)

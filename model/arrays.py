"""Names for the array types that the core passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def starts_of(lengths: list[int] | Ints) -> Ints:
    """Return where each of these rows starts when they are laid end to end, and where the last one ends."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths, dtype=np.int64)])


def spans(starts: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """Return the positions that the given rows cover, and for each position its row's place in `rows`."""
    ends = starts[rows + 1]
    lengths = ends - starts[rows]
    owner = np.arange(len(rows)).repeat(lengths)
    return np.arange(len(owner)) + (ends - lengths.cumsum())[owner], owner

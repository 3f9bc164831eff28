"""The region that a set of points does not dominate, as boxes under local upper bounds (Klamroth et al., 2015)."""

import moocore
import numpy as np

from cellwright.model.arrays import Flags, Floats

_FAR = 1e300


class Region:
    """A point is new only if it is below every known one, by `tolerances` or more, in some coordinate.

    A box is given by its corner: the highest point in it, infinite where it has no limit.
    """

    def __init__(self, tolerances: Floats, ideal: Floats) -> None:
        self._tolerances, self._ideal = tolerances, ideal
        self._corners = np.full((1, 4), np.inf)
        self._empty = np.zeros((0, 4))
        self._open: Flags = np.ones(1, np.bool_)

    def add(self, point: Floats) -> None:
        """Take out what this point dominates: each box around it gives way to four lower ones."""
        edge = point - self._tolerances
        split = (edge < self._corners).all(axis=1)
        lower = np.where(np.eye(4, dtype=np.bool_), edge, self._corners[split, None]).reshape(-1, 4)
        corners = np.concatenate([self._corners[~split], lower])
        still_open = np.concatenate([self._open[~split], ~self._known_empty(lower)])
        kept = moocore.is_nondominated(-np.minimum(corners, _FAR))
        self._corners, self._open = corners[kept], still_open[kept]

    def close(self, corner: Floats) -> None:
        """Record the proof that no design lies in this box."""
        self._empty = np.vstack([self._empty, corner])
        self._open &= ~_inside(self._corners, corner[None] + self._tolerances / 1000)

    def open_corners(self) -> Floats:
        return self._corners[self._open]

    def proves(self, point: Floats) -> bool:
        """Say whether the boxes proven empty hold every point that would dominate this one."""
        return bool(self._known_empty(point - np.diag(self._tolerances)).all())

    def _known_empty(self, corners: Floats) -> Flags:
        beyond_reach: Flags = np.asarray((corners < self._ideal - self._tolerances / 2).any(axis=1))
        return beyond_reach | _inside(corners, self._empty + self._tolerances / 1000)


def _inside(corners: Floats, boxes: Floats) -> Flags:
    within = np.asarray((corners[:, None] <= boxes).all(axis=2))
    return np.asarray(within.any(axis=1))

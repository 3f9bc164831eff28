"""The region that a set of points does not dominate, as boxes under local upper bounds (Klamroth et al., 2015)."""

import moocore
import numpy as np

from cellwright.model.arrays import Flags, Floats
from cellwright.model.evaluator import NOISE
from cellwright.model.front import covers

_FAR = 1e300


class SearchRegion:
    """A point is new only if it is below every known one, by `tolerances` or more, in some coordinate.

    A box is given by its corner: the highest point in it, infinite where it has no limit.
    """

    def __init__(self, tolerances: Floats, ideal: Floats) -> None:
        self._tolerances, self._ideal = tolerances, ideal
        self._axes = np.eye(len(ideal), dtype=np.bool_)
        self._corners = np.full((1, len(ideal)), _FAR)
        self._open: Flags = np.ones(1, np.bool_)
        self._empty = self._points = self._corners[:0]

    def tolerances_at(self, point: Floats) -> Floats:
        return np.maximum(self._tolerances, 10 * NOISE * np.abs(point))

    def add(self, point: Floats) -> None:
        """Take out what this point dominates: each box around it gives way to one lower box for each objective."""
        if covers(self._points, point).any():
            return
        self._points = np.vstack([self._points[~covers(point, self._points)], point])
        edge = point - self.tolerances_at(point)
        split = (edge < self._corners).all(axis=1)
        lower = np.where(self._axes, edge, self._corners[split, None]).reshape(-1, len(point))
        corners = np.concatenate([self._corners[~split], lower])
        still_open = np.concatenate([self._open[~split], ~self._known_empty(lower)])
        kept = moocore.is_nondominated(-corners)
        self._corners, self._open = corners[kept], still_open[kept]

    def close(self, corner: Floats) -> None:
        """Record the proof that no design lies in this box."""
        self._empty = np.vstack([self._empty, corner := np.minimum(corner, _FAR)])
        self._open &= ~covers(self._corners, corner)

    def open_corners(self) -> Floats:
        """Return the boxes left to search.

        Last come those under a known point. A design that counts as equal to one point can still dominate another.
        """
        corners = self._corners[self._open]
        if not len(corners) and len(self._points):
            corners = np.concatenate([self._unproven_under(point) for point in self._points])
        return np.where(corners < _FAR, corners, np.inf)

    def proves(self, point: Floats) -> bool:
        """Say whether the boxes proven empty hold every point that would dominate this one."""
        return not len(self._unproven_under(point))

    def _unproven_under(self, point: Floats) -> Floats:
        corners = np.where(self._axes, point - self.tolerances_at(point), point)
        return corners[~self._known_empty(corners)]

    def _known_empty(self, corners: Floats) -> Flags:
        empty: Flags = ~covers(self._ideal, corners) | covers(corners[:, None], self._empty).any(axis=1)
        return empty

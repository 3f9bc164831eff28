"""Solves the programme approximately, by the alternating direction method of multipliers. It proves nothing.

One copy of the variables is moved towards the rows, and another into the semidefinite cone, until the two agree.
"""

import numpy as np
from scipy.linalg import eigh

from cellwright.exact.semidefinite.certificate import Certificate
from cellwright.exact.semidefinite.cuts import Separator
from cellwright.exact.semidefinite.kernels import project
from cellwright.exact.semidefinite.moments import Rows, stacked
from cellwright.exact.semidefinite.programme import Programme
from cellwright.model.arrays import Floats

_OVER_RELAXATION = 1.6
# The length of the cone's multipliers over that of the variables, at which the two converge at a like pace.
_BALANCED = 0.3


class Admm:
    """Multipliers are kept divided by the penalty."""

    def __init__(self, programme: Programme) -> None:
        self._programme, self._moments, self._separator = programme, programme.moments, Separator(programme)
        self._in_cone, self._cone_dual, self._row_dual = np.zeros((3, self._moments.count))
        self._factor = np.zeros((self._moments.vector.length, 0))
        self._cut_keys = np.zeros(0, np.int64)
        self._hold(programme.rows, np.zeros(len(programme.rows.least)))
        plant = self._moments.vector.instance.plant
        self._penalty = self._first_penalty = 3 * float(np.linalg.norm(programme.costs) or 1) / plant.part_count

    @property
    def certificate(self) -> Certificate:
        return Certificate(self._rows, self._penalty * self._multipliers, np.sqrt(self._penalty) * self._factor)

    def iterate(self) -> None:
        start = self._in_cone + self._cone_dual - self._programme.costs / self._penalty
        point = start + self._row_dual
        lifted = np.maximum(-point, 0)
        point += lifted
        project(point, *self._arrays, self._multipliers)
        self._row_dual = point - start - lifted

        target = _OVER_RELAXATION * point + (1 - _OVER_RELAXATION) * self._in_cone - self._cone_dual
        # Single precision halves the time, and the certificate holds whatever the factor is.
        values, vectors = eigh(self._moments.matrix_of(target).astype(np.float32), driver="evd", check_finite=False)
        self._factor = vectors[:, values < 0] * np.sqrt(-values[values < 0])
        self._cone_dual = self._moments.variables_of(self._factor @ self._factor.T)
        self._in_cone = target + self._cone_dual

    def balance(self) -> None:
        """Adjust the penalty, within a factor of 10 of the first."""
        ratio = np.linalg.norm(self._cone_dual) / (_BALANCED * np.linalg.norm(self._in_cone) or 1)
        wanted = self._penalty * np.clip(np.sqrt(ratio), 0.5, 2)
        change = float(np.clip(wanted, self._first_penalty / 10, self._first_penalty * 10)) / self._penalty
        self._penalty *= change
        for dual in (self._cone_dual, self._row_dual, self._multipliers):
            dual /= change
        self._factor /= np.sqrt(change)

    def renew_cuts(self) -> None:
        """Drop the products that no longer bind, and add those that are broken."""
        fixed = len(self._programme.rows.least)
        binding = self._multipliers[fixed:] > 0
        kept = np.concatenate([np.arange(fixed), fixed + np.flatnonzero(binding)])
        cuts, keys = self._separator.violated(self._in_cone, self._cut_keys[binding])
        self._cut_keys = np.concatenate([self._cut_keys[binding], keys])
        multipliers = np.concatenate([self._multipliers[kept], np.zeros(len(keys))])
        self._hold(stacked(self._rows.chosen(kept), cuts), multipliers)

    def _hold(self, rows: Rows, multipliers: Floats) -> None:
        self._rows, self._multipliers, matrix = rows, multipliers, rows.matrix
        self._arrays = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data, *rows[1:]
        self._row_dual = multipliers @ matrix

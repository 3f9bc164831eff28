"""Finds products of two inequalities that a moment matrix breaks. There are too many to hold them all."""

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from cellwright.exact.semidefinite.moments import Rows
from cellwright.exact.semidefinite.programme import Programme
from cellwright.model.arrays import Floats, Ints

_LEAST_VIOLATION = 1e-3
# What one round may add, for each entry of the cell's vector.
_ROWS = 40
_NONZEROS = 1_500


class Separator:
    """A product's key is its place in the table of a first factor by a second. No first factor is a part's rule."""

    def __init__(self, programme: Programme) -> None:
        self._moments, (_, of_cell, of_parts) = programme.moments, programme.inequalities
        self._forms: csr_array = vstack([self._moments.vector.entries, of_cell, of_parts], format="csr")
        self._firsts = self._moments.vector.length + of_cell.shape[0]
        scaled = self._forms @ diags_array(1 / self._moments.entry_scale)
        lengths = np.sqrt(scaled.power(2).sum(axis=1))
        self._unit_forms = (diags_array(1 / np.where(lengths > 0, lengths, 1)) @ scaled).astype(np.float32)

    def violated(self, variables: Floats, held: Ints) -> tuple[Rows, Ints]:
        """Return the products most broken, apart from those with the keys `held`, and their keys."""
        length, forms, matrix = self._moments.vector.length, self._unit_forms, self._moments.matrix_of(variables)
        table = forms @ (forms[: self._firsts] @ matrix.astype(np.float32)).T
        table[:length] = 0  # the solver keeps every entry from being negative
        table.ravel()[held] = 0
        keys = np.flatnonzero(table < -_LEAST_VIOLATION)
        keys = keys[keys // self._firsts >= keys % self._firsts]
        keys = keys[np.argsort(table.ravel()[keys])[: _ROWS * length]]
        nonzeros = np.diff(self._forms.indptr)
        work = np.cumsum(nonzeros[keys // self._firsts] * nonzeros[keys % self._firsts], dtype=np.int64)
        keys = np.sort(keys[: work.searchsorted(_NONZEROS * length) + 1])
        second, first = np.divmod(keys, self._firsts)
        return self._moments.rows(self._moments.product(self._forms[first], self._forms[second])), keys

"""The variables of the semidefinite programme, and linear rows over them.

The moment matrix is the sum of v vᵀ over the vectors v of a design's cells, remainder cells apart. So it is positive
semidefinite, and the product of two forms, summed over those cells, is linear in it.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from cellwright.exact.semidefinite.cell_vector import CellVector
from cellwright.model.arrays import Flags, Floats, Ints, spans

# The solver converges fastest with these scales beside a plan's 1. The constant's is for each part in a full cell.
_MACHINE_SCALE = 0.55
_CONSTANT_SCALE = 0.12


class Rows(NamedTuple):
    """`matrix` times the variables is at least `least`, or equal to it. No row is longer than 1."""

    matrix: csr_array
    least: Floats
    equal: Flags

    def chosen(self, rows: Ints) -> "Rows":
        return Rows(self.matrix[rows], self.least[rows], self.equal[rows])


def stacked(*parts: Rows) -> Rows:
    matrices, least, equal = zip(*parts, strict=True)
    return Rows(vstack(matrices, format="csr"), np.concatenate(least), np.concatenate(equal))


class Moments:
    """The variables are the matrix's upper triangle, the sum of the remainder cells' vectors, and further scalars.

    Forms and rows are written in the plant's quantities. The solver sees each quantity times its `scale`.
    """

    def __init__(self, vector: CellVector, scalar_highest: Floats) -> None:
        """Each scalar lies between 0 and its entry in `scalar_highest`."""
        plant, length = vector.instance.plant, vector.length
        self.vector, self.cells = vector, int(np.count_nonzero(~plant.remainder))
        self.remainder_cells = plant.cell_count - self.cells
        first, second = np.triu_indices(length)
        self.triangle_size = len(first)
        self.index = np.zeros((length, length), np.int64)
        self.index[first, second] = self.index[second, first] = np.arange(len(first))
        self.in_triangle: Ints = first * length + second
        # With these, a matrix and its triangle have the same Euclidean length.
        self.stretch: Floats = np.where(first == second, 1, np.sqrt(2))

        self.entry_scale = np.ones(length)
        self.entry_scale[1 + plant.plan_count :] = _MACHINE_SCALE
        self.entry_scale[0] = max(1.0, _CONSTANT_SCALE * vector.instance.max_parts[~plant.remainder].max(initial=1))
        remainder = self.remainder_cells * vector.highest[: length * bool(self.remainder_cells)]
        self._first_scalar = len(first) + len(remainder)
        self.highest = np.concatenate(
            [self.cells * vector.highest[first] * vector.highest[second], remainder, scalar_highest]
        )
        self.count = len(self.highest)
        self.scale = np.full(self.count, self.entry_scale[0])
        self.scale[: len(first)] = self.stretch * self.entry_scale[first] * self.entry_scale[second]

    def product(self, left: csr_array, right: csr_array) -> csr_array:
        """Multiply two lists of forms row by row, and sum over the cells that are not remainders."""
        rows = np.arange(left.shape[0]).repeat(np.diff(left.indptr))
        on_right, on_left = spans(right.indptr, rows)
        places = rows[on_left], self.index[left.indices[on_left], right.indices[on_right]]
        return csr_array((left.data[on_left] * right.data[on_right], places), shape=(left.shape[0], self.count))

    def in_cells(self, forms: csr_array) -> csr_array:
        """Sum each form over the cells that are not remainders."""
        return self._shifted(forms, 0)

    def in_remainder(self, forms: csr_array) -> csr_array:
        if not self.remainder_cells:
            return csr_array((forms.shape[0], self.count))
        return self._shifted(forms, self.triangle_size)

    def in_plant(self, forms: csr_array) -> csr_array:
        return self.in_cells(forms) + self.in_remainder(forms)

    def scalars(self, first: int, count: int) -> csr_array:
        return self._shifted(diags_array(np.ones(count), format="csr"), self._first_scalar + first)

    def rows(self, matrix: csr_array, least: Floats | Ints | float = 0.0, equal: bool = False) -> Rows:
        matrix = csr_array((matrix.data / self.scale[matrix.indices], matrix.indices, matrix.indptr), matrix.shape)
        row = np.arange(matrix.shape[0]).repeat(np.diff(matrix.indptr))
        lengths = np.sqrt(np.bincount(row, matrix.data**2, matrix.shape[0]))
        lengths = np.where(lengths > 0, lengths, 1.0)
        matrix.data /= lengths[row]
        return Rows(matrix, least / lengths, np.full(len(lengths), equal))

    def matrix_of(self, variables: Floats) -> Floats:
        """Return the scaled matrix."""
        matrix: Floats = (variables[: self.triangle_size] / self.stretch)[self.index]
        return matrix

    def variables_of(self, matrix: Floats) -> Floats:
        variables = np.zeros(self.count)
        variables[: self.triangle_size] = matrix.ravel()[self.in_triangle] * self.stretch
        return variables

    def _shifted(self, forms: csr_array, first: int) -> csr_array:
        return csr_array((forms.data, forms.indices + first, forms.indptr), shape=(forms.shape[0], self.count))

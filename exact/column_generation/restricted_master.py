"""The linear programme over generated cells. It only suggests multipliers: a bound holds for any that it gives."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from cellwright.exact.enumeration.columns import Columns
from cellwright.exact.goal import Goal
from cellwright.exact.instance import Instance
from cellwright.exact.linking_rows import LinkingRows
from cellwright.exact.outcome import SolverFaultError
from cellwright.model.arrays import Flags, Floats, Ints
from cellwright.model.objectives import SIMILARITY

# The price of breaking a row, in scores. It keeps the programme feasible whatever columns it has.
_PENALTY = 100.0


class Multipliers(NamedTuple):
    parts: Floats
    links: Floats  # never negative


class RestrictedMaster:
    """Rows are the parts, the classes of cells, and the links. The parts' multipliers are held in a box."""

    def __init__(self, instance: Instance, goal: Goal, links: LinkingRows) -> None:
        self._instance, self._goal, self._links = instance, goal, links
        self._parts, self._classes = instance.plant.part_count, len(instance.leaders)
        self._part_of = np.eye(self._parts)[instance.plant.plan_part]
        self._highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off"), ("simplex_strategy", 4)):
            self._highs.setOptionValue(option, value)

        counts, link_count = np.bincount(instance.classes), len(links.constant) - 1
        filled = counts * (instance.min_parts[instance.leaders] > 0)
        lower = np.concatenate([np.ones(self._parts), filled, np.full(link_count, -np.inf)])
        upper = np.concatenate([np.ones(self._parts), counts, -links.constant[1:]])
        self._lower, self._upper = lower.astype(np.float64), upper.astype(np.float64)
        self._highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], [])
        unit = np.eye(len(lower))
        slacks = np.vstack([unit[: self._parts], -unit[: self._parts], unit[self._parts :], -unit[self._parts :]])
        self._add(np.full(len(slacks), _PENALTY), slacks, 0, np.inf)
        plant_rows = np.hstack([np.zeros((len(links.least), self._parts + self._classes)), links.plant[1:].T])
        self._add(links.plant[0], plant_rows, links.least, links.most)
        self._first = len(slacks) + len(plant_rows)
        self.columns = Columns(np.zeros((0, instance.plant.plan_count), np.bool_), np.zeros(0, np.int64))
        self._keys: list[bytes] = []
        self._forms = np.zeros((0, link_count + 1))
        self.class_duals = np.zeros(self._classes)
        self.weights = np.zeros(0)
        self._open_cells, self._fixed_forms, self._fixed_parts = (
            counts.copy(),
            np.zeros(link_count + 1),
            np.zeros(self._parts),
        )

    def add(self, columns: Columns) -> int:
        """Add those that are new, and return how many."""
        known = set(self._keys)
        keys = [holds.tobytes() + leader.tobytes() for holds, leader in zip(*columns, strict=True)]
        fresh = {key: row for row, key in enumerate(keys) if key not in known}
        rows = np.array(list(fresh.values()), np.int64)
        holds, leader, instance = 1.0 * columns.holds[rows], columns.leader[rows], self._instance
        forms = (
            np.einsum("fjr,jr->jf", self._links.plans[:, leader], holds)
            + instance.top_units(columns.holds[rows]) @ self._links.units.T
        )
        forms[:, 0] -= self._goal.rates[SIMILARITY] * Columns(holds > 0, leader).similarity(instance)
        classes = np.eye(self._classes)[instance.classes[leader]]
        self._add(forms[:, 0], np.hstack([holds @ self._part_of, classes, forms[:, 1:]]), 0, np.inf)
        self.columns = Columns(
            np.vstack([self.columns.holds, holds > 0]), np.concatenate([self.columns.leader, leader])
        )
        self._keys += fresh
        self._forms = np.vstack([self._forms, forms])
        return len(rows)

    def prices(self, multipliers: Multipliers) -> Floats:
        """Return the price of each column."""
        paid = self.columns.holds @ multipliers.parts[self._instance.plant.plan_part]
        return self._forms[:, 0] + self._forms[:, 1:] @ multipliers.links - paid

    def keep(self, kept: Flags) -> None:
        dropped = np.flatnonzero(~kept)
        self._highs.deleteCols(len(dropped), (self._first + dropped).astype(np.int32))
        self.columns = Columns(self.columns.holds[kept], self.columns.leader[kept])
        self._keys = [key for key, stays in zip(self._keys, kept, strict=True) if stays]
        self._forms, self.weights = self._forms[kept], self.weights[kept]

    def fix(self, column: int, kept: Flags) -> None:
        """Take this column into every solution, and keep only these others."""
        number, parts = self._instance.classes[self.columns.leader[column]], self.columns.holds[column] @ self._part_of
        self._open_cells[number] -= 1
        self._fixed_forms += self._forms[column]
        self._fixed_parts += parts
        self._lower -= (entries := np.concatenate([parts, np.eye(self._classes)[number], self._forms[column, 1:]]))
        self._upper -= entries
        for row, (lower, upper) in enumerate(zip(self._lower, self._upper, strict=True)):
            self._highs.changeRowBounds(row, lower, upper)
        self.keep(kept)

    def cost_of_cells(self, cheapest: Floats, multipliers: Multipliers) -> float:
        """Return the price of the fixed cells, plus that of the open ones at these prices by class."""
        fixed = self._fixed_forms @ [1, *multipliers.links] - self._fixed_parts @ multipliers.parts
        return float(fixed + cheapest @ self._open_cells)

    def solve(self, centre: Floats, radius: float) -> tuple[Multipliers, float, bool]:
        """Return the best multipliers near `centre`, their bound if no column were missing, and if the box binds."""
        slacks: Ints = np.arange(2 * self._parts)
        self._highs.changeColsCost(
            len(slacks), slacks.astype(np.int32), np.concatenate([centre, -centre]) + min(radius, _PENALTY)
        )
        self._highs.run()
        solution = self._highs.getSolution()
        if not solution.dual_valid:
            raise SolverFaultError("the solver stopped without an answer")
        parts, self.class_duals, links = np.split(
            np.array(solution.row_dual), [self._parts, self._parts + self._classes]
        )
        values = np.array(solution.col_value)
        self.weights = values[self._first :]
        value = self._highs.getObjectiveValue() + self._links.constant[0] + self._fixed_forms[0]
        return Multipliers(parts, np.maximum(0, -links)), float(value), bool(values[slacks].sum() > 1e-7)

    def _add(self, costs: Floats, entries: Floats, least: Floats | float, most: Floats | float) -> None:
        sparse, count = csr_array(entries), len(costs)
        bounds = np.full(count, least, np.float64), np.full(count, most, np.float64)
        self._highs.addCols(count, costs, *bounds, sparse.nnz, sparse.indptr[:-1], sparse.indices, sparse.data)

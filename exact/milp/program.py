"""A Pyomo model whose variables are numbered, so that its rows can be written as arrays, and named after the plant."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.core as pyomo
from numpy.typing import ArrayLike
from pyomo.core.expr import LinearExpression

from cellwright.exact.instance import Instance
from cellwright.model.arrays import Floats, Ints

# Variables by their numbers, and one coefficient for all of them or one each.
Terms = tuple[ArrayLike, ArrayLike]


class Program:
    def __init__(self, instance: Instance) -> None:
        problem = instance.plant.problem
        self.model = pyomo.ConcreteModel(name=_labels([problem.name])[0])
        self.variables: list[Any] = []
        self.parts = _labels([part.id for part in problem.parts])
        self.cells = _labels([cell.id for cell in problem.cells])
        self.machines = _labels([problem.machines[machine].id for machine in instance.machines])
        self.plans = [
            f"{name}_{plan}"
            for name, part in zip(self.parts, problem.parts, strict=True)
            for plan in _labels([plan.id for plan in part.plans])
        ]
        # Carries constants, which not every file format has, and stands in a row that has no variable of its own.
        self.one = self.add_variables("one", ["constant"], 1, whole=False)
        self.variables[0].setlb(1)

    def add_variables(self, family: str, names: Sequence[str], most: ArrayLike, whole: bool = True) -> Ints:
        """Add variables that run from 0 to `most`, and return their numbers."""
        block = pyomo.Var(names, domain=pyomo.NonNegativeIntegers if whole else pyomo.NonNegativeReals)
        self.model.add_component(family, block)
        for name, upper in zip(names, np.broadcast_to(most, len(names)).tolist(), strict=True):
            block[name].setub(upper)
            self.variables.append(block[name])
        return np.arange(len(self.variables) - len(names), len(self.variables))

    def add_row(
        self, family: str, name: str | None, *terms: Terms, least: float | None = None, most: float | None = None
    ) -> None:
        """Add `least <= sum of terms <= most`. Rows without a name are numbered."""
        if (rows := self.model.component(family)) is None:
            self.model.add_component(family, rows := pyomo.Constraint(pyomo.Any))
        vector = self.vector(*terms)
        if not vector.any():
            vector[self.one] = 1
            least, most = (None if limit is None else limit + 1 for limit in (least, most))
        body = self._expression(vector)
        rows[name or str(len(rows) + 1)] = body == most if least == most else (least, body, most)

    def minimise(self, vector: Floats) -> None:
        self.model.weighted_sum = pyomo.Objective(expr=self._expression(vector))

    def vector(self, *terms: Terms) -> Floats:
        """Return a coefficient for every variable so far."""
        vector = np.zeros(len(self.variables))
        for places, coefficients in terms:
            vector[np.asarray(places, np.int64)] += np.asarray(coefficients, np.float64)
        return vector

    def _expression(self, vector: Floats) -> Any:
        places = np.flatnonzero(vector) if vector.any() else self.one
        variables = [self.variables[place] for place in places.tolist()]
        return LinearExpression(constant=0, linear_coefs=vector[places].tolist(), linear_vars=variables)


def _labels(ids: Sequence[str]) -> list[str]:
    """Keep the letters and digits that LP and MPS allow. If ids are then no longer distinct, number them all."""
    labels = [re.sub("[^A-Za-z0-9]", "", text)[:40] for text in ids]
    if all(labels) and len(set(labels)) == len(labels):
        return labels
    return [f"{label}n{number}" for number, label in enumerate(labels, 1)]

"""Turns any multipliers, converged or not, into a proven bound.

For multipliers y of the rows A z ≥ b, and any matrix F, the costs are Aᵀy + F Fᵀ + a residual. In a design's score the
first term gives at least y·b, and the second at least 0, since F Fᵀ and the moment matrix are both positive
semidefinite. The residual is bounded directly. So nothing rests on the solver, nor on the accuracy of an eigenvalue.
"""

import math
from typing import NamedTuple

import numpy as np

from cellwright.exact.semidefinite.moments import Moments, Rows
from cellwright.exact.semidefinite.programme import Programme
from cellwright.model.arrays import Floats


class Certificate(NamedTuple):
    rows: Rows
    multipliers: Floats
    factor: Floats


def proven_bound(programme: Programme, certificate: Certificate) -> float:
    """Return a score that no design is below."""
    moments, rows, factor = programme.moments, certificate.rows, certificate.factor.astype(np.float64)
    multipliers = np.where(rows.equal, certificate.multipliers, np.maximum(certificate.multipliers, 0))
    residual = programme.costs - multipliers @ rows.matrix - moments.variables_of(factor @ factor.T)
    loss = _most_of(moments, np.maximum(-residual, 0) * moments.scale)
    bound = programme.constant + float(multipliers @ rows.least) - loss

    # A sum of n terms errs by under n × 2⁻⁵² of the sum of their sizes. No sum here is longer than `terms`, and the
    # sizes follow from the inequality of Cauchy and Schwarz, as no row is longer than 1.
    terms = len(multipliers) + 2 * moments.vector.length + moments.count - moments.triangle_size + 100
    lengths = np.linalg.norm(programme.costs) + np.abs(multipliers).sum() + (factor**2).sum()
    longest = np.linalg.norm(moments.highest * moments.scale)
    sizes = abs(programme.constant) + np.abs(multipliers) @ np.abs(rows.least) + lengths * longest + loss
    bound -= float(terms * np.finfo(np.float64).eps * sizes)
    return bound if math.isfinite(bound) else -math.inf


def _most_of(moments: Moments, weights: Floats) -> float:
    """Bound the sum of a design's moments times these weights, which are not negative.

    A part has one plan and is in one cell, so it adds one row of the matrix, with few other plans in it.
    """
    vector, plant = moments.vector, moments.vector.instance.plant
    plans, firsts = slice(1, 1 + plant.plan_count), plant.plan_start[:-1]
    rows = weights[moments.index[plans]]
    by_part = np.maximum.reduceat(rows[:, plans], firsts, axis=1)
    by_part[np.arange(plant.plan_count), plant.plan_part] = 0
    partners = np.sort(by_part, axis=1)[:, ::-1][:, : vector.instance.max_parts[~plant.remainder].max(initial=1) - 1]
    others = vector.highest.copy()
    others[plans] = 0
    by_plan = rows[:, plans].diagonal() + partners.sum(axis=1) / 2 + rows @ others
    rest = weights * moments.highest
    rest[moments.index[plans]] = 0
    return float(np.maximum.reduceat(by_plan, firsts).sum() + rest[rest > 0].sum())

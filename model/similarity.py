"""Route similarity, equation (9) and its two alternatives. Identical routes are stored and compared once."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Flags, Floats, Ints, starts_of
from cellwright.model.problem import SimilarityMeasure

PAPER, JACCARD, LCS = range(3)
_CODES = {SimilarityMeasure.PAPER: PAPER, SimilarityMeasure.JACCARD: JACCARD, SimilarityMeasure.LCS: LCS}
_HOP_BITS = 256
_SHORT_ROUTE = 24
# Up to this many routes, a pair's similarity is remembered: long routes take a while to compare.
_MOST_REMEMBERED = 1_500


class Routes(NamedTuple):
    measure: int
    start: Ints  # route r is steps[start[r] : start[r + 1]]
    steps: Ints
    machine_count: Ints
    machine_bits: Ints  # the set of each route's machines
    hop_bits: Ints  # hashes of neighbouring machines: with none in common, no run is longer than one
    is_simple: Flags  # the route is short, and no pair of neighbours recurs in it


class Similarity:
    """Compares the routes of a plant's plans. Numba is imported only when a value has to be computed."""

    def __init__(self, plan_routes: Sequence[tuple[int, ...]], machines: int, measure: SimilarityMeasure) -> None:
        numbers: dict[tuple[int, ...], int] = {}
        self.route_of_plan: Ints = np.array([numbers.setdefault(r, len(numbers)) for r in plan_routes], np.int64)
        self.route_count = len(numbers)
        self._routes = _pack(list(numbers), machines, _CODES[measure])
        self._work_size = max(2 * max(map(len, numbers)) + 2, machines)
        length = len(self._routes.steps) / self.route_count
        nanoseconds = {PAPER: 4 * length, JACCARD: 0, LCS: 1.5 * length * (2 + length / 62)}[_CODES[measure]]
        self.seconds_a_pair = 1e-9 * (5 + machines / 64 + nanoseconds)
        self._known = np.full((self.route_count if self.route_count <= _MOST_REMEMBERED else 0,) * 2, np.nan)

    def of_plans(self, rows: Ints, columns: Ints) -> Floats:
        """Return the similarity of each plan in `rows` to each plan in `columns`."""
        return self.of_routes(self.route_of_plan[rows], self.route_of_plan[columns])

    def of_routes(self, rows: Ints, columns: Ints) -> Floats:
        if len(self._known) and not np.isnan(remembered := self._known[rows[:, None], columns]).any():
            return remembered
        block = np.empty((len(rows), len(columns)))
        if block.size:
            self._compare(rows, columns, block)
        return block

    def total(self, plans: Ints) -> float:
        """Return the sum over all pairs of these plans: one cell's share of equation (2)."""
        members = self.route_of_plan[plans]
        if len(self._known) and len(members) <= _MOST_REMEMBERED:
            block = self.of_routes(members, members)
            block.flat[:: len(members) + 1] = 0
            return float(block.sum()) / 2
        return self._compare(members, members, np.zeros((0, 0)))

    def seconds_for(self, plans: Ints) -> float:
        """Estimate, within a factor of a few, how long `total` takes."""
        return len(plans) ** 2 / 2 * self.seconds_a_pair

    def _compare(self, rows: Ints, columns: Ints, block: Floats) -> float:
        from cellwright.model.kernels.routes import compare

        work = np.zeros((9, self._work_size), np.int64)
        return compare(self._routes, np.array(rows, np.int64), np.array(columns, np.int64), work, self._known, block)


def _pack(routes: list[tuple[int, ...]], machines: int, measure: int) -> Routes:
    lengths = np.array([len(route) for route in routes], np.int64)
    steps = np.array([machine for route in routes for machine in route], np.int64)
    owner = np.repeat(np.arange(len(routes)), lengths)
    is_hop = owner[1:] == owner[:-1]
    hops = ((steps[:-1] * machines + steps[1:]) * 2654435761 >> 16) % _HOP_BITS
    return Routes(
        measure=measure,
        start=starts_of(lengths),
        steps=steps,
        machine_count=np.array([len(set(route)) for route in routes], np.int64),
        machine_bits=_bit_sets(owner, steps, len(routes), machines),
        hop_bits=_bit_sets(owner[1:][is_hop], hops[is_hop], len(routes), _HOP_BITS),
        is_simple=np.array([len(r) <= _SHORT_ROUTE and len(set(pairwise(r))) >= len(r) - 1 for r in routes]),
    )


def _bit_sets(rows: Ints, members: Ints, row_count: int, size: int) -> Ints:
    bits = np.zeros((row_count, (size + 63) // 64), np.int64)
    np.bitwise_or.at(bits, (rows, members // 64), np.left_shift(1, members % 64))
    return bits

"""Raises a proven lower bound on the price of a cell, by class and size, for as long as the time allows."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from cellwright.exact.cell_sizes import cheapest_sizes
from cellwright.exact.column_generation.kernels import Prices
from cellwright.exact.column_generation.pricing import Pricer, PricingResult
from cellwright.exact.column_generation.restricted_master import Multipliers
from cellwright.exact.enumeration.columns import Columns
from cellwright.model.arrays import Floats
from cellwright.model.execution import Deadline

_QUICK_NODES = 6_000
_NOISE = 1e-9
# Cells that local search missed call for new multipliers once they cost the bound this much.
_WORTH_NEW_MULTIPLIERS = 0.002


class PriceBounds(NamedTuple):
    table: Floats  # no cell of a class and size is cheaper
    columns: Columns  # found on the way
    finished: bool  # neither more search nor other multipliers would raise the bound much


class _ThresholdStep(NamedTuple):
    """Thresholds for one class and size rise in steps, each to take about three times the nodes of the one before."""

    step: float
    nodes: int = 0


def bound_prices(
    pricer: Pricer, multipliers: Multipliers, known: Floats, deadline: Deadline, may_restart: bool = True
) -> PriceBounds:
    """`known` holds the prices of real cells, which tell where to stop. The bound does not rest on them.

    With `may_restart`, it stops early on finding cells so cheap that other multipliers would do better.
    """
    instance, upper = pricer.instance, known.copy()
    prices = [pricer.prices(multipliers, leader) for leader in instance.leaders]
    lower = np.where(pricer.possible, 0.0, np.inf)
    for number, smaller in np.argwhere(pricer.possible[:, 1:]).tolist():
        lower[number, smaller + 1] = pricer.search(prices[number], smaller + 1, -np.inf, deadline).floor
    expected, steps = pricer.lagrangian(upper, multipliers), dict[tuple[int, int], _ThresholdStep]()
    holds, leaders, finished = [np.zeros((0, instance.plant.plan_count), np.bool_)], list[int](), False
    while not (finished or deadline.passed()):
        bound, lost = pricer.lagrangian(lower, multipliers), expected - pricer.lagrangian(upper, multipliers)
        if may_restart and leaders and lost > max(_WORTH_NEW_MULTIPLIERS, (expected - bound) / 2 - _NOISE):
            break
        # Only the sizes that make up the present bound are worth raising, the cheapest to raise first.
        sizes = cheapest_sizes(lower, instance.classes, instance.plant.part_count)[1]
        used = Counter(zip(instance.classes.tolist(), sizes, strict=True))
        unsure = [entry for entry in used if entry[1] and lower[entry] < upper[entry] - _NOISE and bound < np.inf]
        if finished := not unsure:
            continue
        entry = min(unsure, key=lambda e: steps[e].nodes / steps[e].step / used[e] if e in steps else 0)
        found, steps[entry] = _raise_threshold(
            pricer, prices[entry[0]], entry[1], steps.get(entry), lower[entry], upper[entry], deadline
        )
        holds.append(found.holds)
        leaders += [instance.leaders[entry[0]]] * len(found.holds)
        upper[entry] = found.prices.min(initial=upper[entry])
        if found.floor is not None:
            lower[entry] = max(lower[entry], min(found.floor, upper[entry]))
    return PriceBounds(lower, Columns(np.concatenate(holds), np.array(leaders, np.int64)), finished)


def _raise_threshold(
    pricer: Pricer,
    prices: Prices,
    size: int,
    last: _ThresholdStep | None,
    lower: float,
    upper: float,
    deadline: Deadline,
) -> tuple[PricingResult, _ThresholdStep]:
    if last is None:
        found = pricer.search(prices, size, upper, deadline, _QUICK_NODES)
        return found, _ThresholdStep(float(np.clip(found.prices.min(initial=upper) - lower, _NOISE, 1)) / 12)
    found = pricer.search(prices, size, min(upper, lower + last.step), deadline)
    growth = math.log(max(found.nodes, 1) / max(last.nodes, 1))
    return found, _ThresholdStep(last.step * float(np.clip(1.1 / max(growth, 0.01), 0.6, 1.2)), found.nodes)

"""Chooses the points of a front that are most worth keeping."""

from collections.abc import Sequence

import numpy as np

from cellwright.model.arrays import Floats, Ints
from cellwright.model.evaluator import Evaluation
from cellwright.model.front import REFERENCE, Frame, covers, equal, pareto_set, points_of
from cellwright.model.objectives import INVESTMENT, TRANSFERS

# Past this many, points are ranked by the gain they have then: the boxes would grow too many.
_MOST_GREEDY_STEPS = 400
_MOST_REVISED = 150
_REVISIONS = 5


def by_worth(points: Floats, steps: int, promised: Floats | None = None, kept: Sequence[int] = ()) -> Ints:
    """Order the places of non-dominated points so that every prefix is a good thinning.

    First come points as good as the `promised` ones, then each objective's best, then any `kept` places,
    then, until `steps` are chosen, always the point that adds most hypervolume. With transfers, every second
    choice is a step of the staircase, for as long as it has any.
    """
    from cellwright.model.kernels.volume import take

    if not len(points):
        return np.zeros(0, np.int64)
    scaled = np.ascontiguousarray(Frame.around(points).scaled(points).T)
    gains = np.prod(REFERENCE - scaled, axis=0)
    order = _musts(points, gains, points[:0] if promised is None else promised)
    stairs = _by_worth_on_staircase(points, steps // 2)
    order = list(dict.fromkeys([*order, *stairs[:2], *kept, *(stairs if kept else ())]))
    musts = len(order)
    axes, volumes = len(scaled), np.empty(len(points))
    boxes, count = np.array([[[0.0] * axes, [REFERENCE] * axes]]), 1
    for step in range(min(steps, len(points), _MOST_GREEDY_STEPS)):
        if step == len(order):
            stairs = [place for place in stairs if gains[place] > -np.inf]
            order.append(stairs[0] if stairs and (step - musts) % 2 else int(gains.argmax()))
        if len(boxes) <= (axes + 1) * count:
            boxes = np.resize(boxes, (2 * (axes + 1) * count, 2, axes))
        count = take(scaled, gains, order[step], boxes, count, volumes)
        gains[order[step]] = -np.inf
    rest = np.argsort(-gains, kind="stable")
    return np.concatenate([np.array(order, np.int64), rest[~np.isin(rest, order)]])


def staircase(points: Floats) -> Ints:
    """Return the places of the points that none beats on investment and transfers alone, by rising investment."""
    order = np.lexsort((*points.T[::-1], points[:, TRANSFERS], points[:, INVESTMENT]))
    transfers = points[order, TRANSFERS]
    fewest = np.minimum.accumulate(transfers)[:-1]
    steps: Ints = order[np.append(True, (transfers[1:] < fewest) & ~equal(transfers[1:], fewest))]
    return steps


def _by_worth_on_staircase(points: Floats, count: int) -> list[int]:
    """Return the staircase's ends, then always the step that saves most investment, summed over all its steps."""
    if points.shape[1] <= TRANSFERS:
        return []
    steps = staircase(points)
    investment, places = points[steps, INVESTMENT], np.arange(len(steps))
    chosen = list(dict.fromkeys([0, len(steps) - 1]))
    while len(chosen) < min(count, len(steps), _MOST_GREEDY_STEPS):
        ends = np.sort(chosen)
        after = ends.searchsorted(places)
        savings = (investment[ends[after]] - investment) * (places - ends[after - 1])
        savings[chosen] = -1
        chosen.append(int(savings.argmax()))
    return list(map(int, steps[chosen]))


def best_subset(points: Floats, count: int, promised: Floats) -> Ints:
    """Return `count` places. Greedy choices are blind to later ones, so each is made again knowing the others."""
    trials = [by_worth(points, count, promised)[:count]]
    if len(points) <= count or count > _MOST_REVISED:
        return trials[0]
    for _ in range(_REVISIONS):
        trials.append(by_worth(points, count, promised, trials[-1][count // 4 + points.shape[1] :].tolist())[:count])
    frame = Frame.around(points)
    return max(trials, key=lambda trial: frame.hypervolume(points[trial]))


def _musts(points: Floats, gains: Floats, promised: Floats) -> list[int]:
    best = [equal(values, values.min()) for values in points.T]
    # Where a promised point can be matched by an objective's best, one design does for both.
    merit = gains + np.sum(best, axis=0) * 2 * REFERENCE ** len(best)
    musts: list[int] = []
    for fitting in (*(covers(points, point) for point in promised), *best):
        if fitting.any() and not fitting[musts].any():
            musts.append(int(np.where(fitting, merit, -1).argmax()))
    return musts


def thinned(designs: Sequence[Evaluation], most: int, promised: Sequence[Evaluation] = ()) -> list[Evaluation]:
    """Return at most `most` of the feasible, non-dominated designs, the most worth keeping first."""
    if not (front := pareto_set(designs)):
        return []
    points = points_of(front)
    return [front[index] for index in by_worth(points, most, points_of(promised, points.shape[1]))[:most]]

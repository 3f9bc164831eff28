"""Chooses the points of a front that are most worth keeping."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from cellwright.model.arrays import Floats, Ints
from cellwright.model.evaluator import Evaluation
from cellwright.model.front import REFERENCE, Frame, covers, equal, pareto_set, points_of
from cellwright.model.objectives import INVESTMENT, TRANSFERS

# Past this many, points are ranked by the gain they have then: the boxes would grow too many.
_MOST_GREEDY_STEPS = 400
_MOST_REVISED = 150
_REVISIONS = 4
_CANDIDATES_A_PLACE = 8


class Ranking(NamedTuple):
    order: Ints  # all places, the most worth keeping first
    scaled: Floats  # the chosen points, in that order, on the front's own scales
    boxes: Floats  # the space that they do not dominate, as lower and upper corners

    def gradients(self) -> Floats:
        """Return, for each chosen point, how fast their hypervolume grows as each of its coordinates falls."""
        gradients, (low, high) = np.zeros(self.scaled.shape), self.boxes.swapaxes(0, 1)
        for axis in range(self.scaled.shape[1]):
            point, box = np.nonzero(self.scaled[:, axis, None] == np.ascontiguousarray(high[:, axis]))
            sides = np.maximum(0, high[box] - np.maximum(low[box], self.scaled[point]))
            sides[:, axis] = 1
            gradients[:, axis] = np.bincount(point, sides.prod(axis=1), len(gradients))
        return gradients


def ranked(points: Floats, steps: int, promised: Floats | None = None, kept: Sequence[int] = ()) -> Ranking:
    """Order non-dominated points, of which there must be some, so that every prefix is a good thinning.

    First come points as good as the `promised` ones, then each objective's best, then, until `steps` are chosen,
    always the point that adds most hypervolume. With transfers, every second choice is a step of the staircase.

    Greedy choices are blind to later ones. Given the places of an earlier choice, `kept`, this makes the oldest
    quarter of them again, knowing the others. The whole is then better, but its prefixes are not.
    """
    from cellwright.model.kernels.volume import take

    scaled = np.ascontiguousarray(Frame.around(points).scaled(points).T)
    gains = np.prod(REFERENCE - scaled, axis=0)
    order = _musts(points, gains, points[:0] if promised is None else promised)
    stairs = _ranked_steps(points, steps // 2)
    order = list(dict.fromkeys([*order, *(stairs if kept else stairs[:2])]))
    kept = [place for place in kept if place not in order]
    order += kept[len(kept) - min(len(kept), max(0, steps - len(order))) * 3 // 4 :]
    musts, axes, volumes = len(order), len(scaled), np.empty(len(points))
    boxes, count = np.array([[[0.0] * axes, [REFERENCE] * axes]]), 1
    for step in range(chosen := min(steps, len(points), _MOST_GREEDY_STEPS)):
        if step == len(order):
            stairs = [place for place in stairs if gains[place] > -np.inf]
            order.append(stairs[0] if stairs and (step - musts) % 2 else int(gains.argmax()))
        if len(boxes) <= (axes + 1) * count:
            boxes = np.concatenate([boxes[:count], np.empty((4 * axes * count, 2, axes))])
        count = take(scaled, gains, order[step], boxes, count, volumes)
        gains[order[step]] = -np.inf
    rest = np.argsort(-gains, kind="stable")
    whole = np.concatenate([np.array(order, np.int64), rest[~np.isin(rest, order)]])
    return Ranking(whole, scaled.T[order[:chosen]], boxes[:count])


def best_subset(points: Floats, count: int, promised: Floats, chosen: Sequence[int] = ()) -> Ints:
    """Return `count` places. `chosen` is a good subset of that size, if one is known."""
    if not len(points):
        return np.zeros(0, np.int64)
    if len(points) <= count or count > _MOST_REVISED:
        return ranked(points, count, promised).order[:count]
    # After a first choice, only the points that would add most to it have a chance.
    near = ranked(points, count, promised, chosen).order[: _CANDIDATES_A_PLACE * count]
    near = np.array(list(dict.fromkeys([*near.tolist(), *points.argmax(axis=0).tolist()])))
    if points.shape[1] > TRANSFERS:
        near = np.concatenate([near, np.setdiff1d(staircase(points), near)])
    trials = [np.arange(count)]
    for _ in range(_REVISIONS):
        trials.append(ranked(points[near], count, promised, trials[-1].tolist()).order[:count])
    frame = Frame.around(points)
    best: Ints = max((near[trial] for trial in trials), key=lambda trial: frame.hypervolume(points[trial]))
    return best


def thinned(designs: Sequence[Evaluation], most: int, promised: Sequence[Evaluation] = ()) -> list[Evaluation]:
    """Return at most `most` of the feasible, non-dominated designs, the most worth keeping first."""
    if not (front := pareto_set(designs)):
        return []
    points = points_of(front)
    return [front[index] for index in ranked(points, most, points_of(promised, points.shape[1])).order[:most]]


def staircase(points: Floats) -> Ints:
    """Return the places of the points that none beats on investment and transfers alone, by rising investment."""
    order = np.lexsort((*points.T[::-1], points[:, TRANSFERS], points[:, INVESTMENT]))
    transfers = points[order, TRANSFERS]
    fewest = np.minimum.accumulate(transfers)[:-1]
    steps: Ints = order[np.append(True, (transfers[1:] < fewest) & ~equal(transfers[1:], fewest))]
    return steps


def _ranked_steps(points: Floats, count: int) -> list[int]:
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


def _musts(points: Floats, gains: Floats, promised: Floats) -> list[int]:
    best = [equal(values, values.min()) for values in points.T]
    # Where a promised point can be matched by an objective's best, one design does for both.
    merit = gains + np.sum(best, axis=0) * 2 * REFERENCE ** len(best)
    musts: list[int] = []
    for fitting in chain((covers(points, point) for point in promised), best):
        if fitting.any() and not fitting[musts].any():
            musts.append(int(np.where(fitting, merit, -1).argmax()))
    return musts

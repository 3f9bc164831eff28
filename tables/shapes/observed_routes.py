"""Derives each part's plans, times and demand from the reports on its orders.

Reports become visits, one for each time that an order went through a step. An order's visits are its route.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from operator import add, attrgetter
from statistics import median_high, median_low
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cellwright.tables.meaning.numbers import Numbers
from cellwright.tables.meaning.timestamps import DAY

USUAL_PLANS = 3
# A step is complete with this share of the order's pieces, as some may have been scrapped before it.
_COMPLETE = 0.9
# An order is compared with this many of the commonest routes, which keeps the time linear in the log.
_MOST_COMPARED = 40
_BATCH = 20_000
_START, _END = -1, 1

# An activity or a step number, and a machine.
_Step: TypeAlias = tuple[str, str]
_Route: TypeAlias = tuple[_Step, ...]
# Routes, each with whether its orders are near the end of the log, and how many they are.
_Evidence: TypeAlias = list[tuple[list[str], bool, int]]


@dataclass(frozen=True)
class Reports:
    # The rows that do not count. The lists have an item for every row of the table.
    left_out: set[int]
    orders: list[str]
    parts: list[str]
    machines: list[str]
    # The step's number or else its name; blank if the log has neither.
    activities: list[str]
    step_numbers: dict[str, float] | None
    starts: Numbers
    ends: Numbers
    times: Numbers
    good: Numbers | None
    scrap: Numbers
    sizes: Numbers
    has_orders: bool
    setups: Numbers | None = None
    are_piece_times: bool = False


class ObservedStep(NamedTuple):
    machine: str
    time: float
    # Its first report.
    row: int


@dataclass
class Observed:
    plans: dict[str, list[list[ObservedStep]]] = field(default_factory=dict)
    demands: dict[str, float] = field(default_factory=dict)
    # Counts of the orders that were used, of the routes that they took, and of those whose route was kept.
    orders: int = 0
    routes: int = 0
    covered: int = 0
    cut_off: int = 0
    cut_off_pieces: float = 0
    rework: int = 0
    # The parts that have only orders which were cut off.
    unfinished: list[str] = field(default_factory=list)
    # Of the calendar, that the demand stands for.
    days: float = 0


class _Run(NamedTuple):
    """Reports on one step and machine that follow each other in an order."""

    step: _Step
    # The activity, or else the machine.
    name: str
    machine: str
    # The first of them.
    row: int
    good: float
    # Good or scrapped.
    pieces: float
    # Of those that have a time: their number, their pieces, their time, and their set-up time.
    timed: float
    timed_pieces: float
    time: float
    setup: float


@dataclass(slots=True)
class _Visit:
    runs: list[_Run]
    # The place among the order's runs of the first that finished a piece, or else of the first.
    place: int
    is_return: bool
    pieces: float


class _Order(NamedTuple):
    # The runs of each visit.
    visits: list[list[_Run]]
    route: _Route
    size: float
    has_stated_size: bool
    # None if its reports are not dated.
    start: float | None
    end: float | None
    longest_wait: float


def observe(reports: Reports, most_plans: int | None) -> Observed:
    observed = Observed()
    by_part: dict[str, list[_Order]] = defaultdict(list)
    for runs, stated, start, end, wait in _orders(reports):
        size = stated or _usual_pieces(reports, runs)
        visits = _without_rework(_visits(reports, runs, size), reports, size, observed)
        if not stated:
            size = max(sum([run.good for run in visit]) for visit in visits) if reports.good else 1
        route = tuple([visit[0].step if len(visit) == 1 else _main_step(visit) for visit in visits])
        first, last = (None, None) if math.isnan(start) else (start, end)
        by_part[reports.parts[runs[0].row]].append(_Order(visits, route, size, bool(stated), first, last, wait))
    ends = _Ends([order for orders in by_part.values() for order in orders])
    for part, orders in by_part.items():
        whole = ends.whole_orders(orders) if reports.has_orders else orders
        if not whole:
            observed.unfinished.append(part)
            longest = max(len(order.route) for order in orders)
            whole = [order for order in orders if len(order.route) == longest]
        observed.cut_off += len(orders) - len(whole)
        observed.demands[part] = sum(order.size for order in whole)
        observed.cut_off_pieces += sum(order.size for order in orders) - observed.demands[part]
        times = _piece_times(whole, reports.are_piece_times)
        routes = _commonest(whole, most_plans, observed)
        observed.plans[part] = [[times[step] for step in _counted(route)] for route in routes]
    # About half of the work on the orders that were cut off fell within the log, and took some of its days.
    demand = sum(observed.demands.values())
    observed.days = ends.days * demand / (demand + observed.cut_off_pieces / 2) if demand else ends.days
    return observed


def _codes(texts: list[str]) -> NDArray[np.int64]:
    numbers = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    return np.fromiter(map(numbers.__getitem__, texts), np.int64, len(texts))


def _orders(reports: Reports) -> Iterator[tuple[list[_Run], float, float, float, float]]:
    """Yield each order's runs in the order of time, its stated size or 0, its start and end, and its longest wait."""
    rows = np.delete(np.arange(len(reports.parts)), list(reports.left_out))
    if not len(rows):
        return
    ends = np.array(reports.ends, float)
    moments = np.array(reports.starts, float)
    moments = np.where(np.isnan(moments), ends, moments)
    orders = _codes(reports.parts) * len(moments) + _codes(reports.orders)
    # An order with an undated report keeps the order of its rows.
    is_dated = ~np.isin(orders, orders[rows][np.isnan(moments[rows])])
    rows = rows[np.lexsort((np.where(is_dated, moments, 0)[rows], orders[rows]))]
    steps = (_codes(reports.activities) * len(moments) + _codes(reports.machines))[rows]
    orders, moments, ends = orders[rows], moments[rows], ends[rows]

    def column(values: Numbers | None) -> NDArray[np.float64]:
        return np.zeros(len(rows)) if values is None else np.nan_to_num(np.array(values, float)[rows])

    is_first = np.concatenate([[True], orders[1:] != orders[:-1]])
    firsts = is_first.nonzero()[0]
    runs = (is_first | np.concatenate([[True], steps[1:] != steps[:-1]])).nonzero()[0]
    good, timed = column(reports.good), ~np.isnan(np.array(reports.times, float)[rows])
    pieces = good + column(reports.scrap) if reports.good else good
    times = column(reports.times)
    if reports.are_piece_times:
        # Where a visit counts its pieces, each time weighs as much as they do.
        counts = np.repeat(np.add.reduceat(pieces, runs), np.diff(runs, append=len(rows)))
        times *= np.where(counts > 0, pieces, 1)
    sums = np.add.reduceat([good, pieces, timed, pieces * timed, times, column(reports.setups) * timed], runs, axis=1)
    waits = np.where(is_first, 0, np.nan_to_num(np.diff(moments, prepend=0)))
    facts = zip(
        np.maximum.reduceat(column(reports.sizes), firsts).tolist(),
        np.fmin.reduceat(moments, firsts).tolist(),
        np.fmax.reduceat(np.fmax(moments, ends), firsts).tolist(),
        np.maximum.reduceat(waits, firsts).tolist(),
        strict=True,
    )
    _, examples, kinds = np.unique(steps[runs], return_index=True, return_inverse=True)
    known = [(reports.activities[row], reports.machines[row]) for row in rows[runs[examples]].tolist()]
    heads = [(step, step[0] or step[1], step[1]) for step in known]
    every = (
        _Run._make(heads[kind] + totals)
        for start in range(0, len(runs), _BATCH)
        for kind, totals in zip(
            kinds[start : start + _BATCH].tolist(),
            zip(
                rows[runs[start : start + _BATCH]].tolist(), *map(_shared, sums[:, start : start + _BATCH]), strict=True
            ),
            strict=True,
        )
    )
    for count, fact in zip(np.diff(runs.searchsorted(firsts), append=len(runs)).tolist(), facts, strict=True):
        yield list(islice(every, count)), *fact


def _shared(values: NDArray[np.float64]) -> Iterator[float]:
    """Equal numbers share one object, which saves a long log a hundred megabytes."""
    distinct, places = np.unique(values, return_inverse=True)
    return map(distinct.tolist().__getitem__, places.tolist())


def _usual_pieces(reports: Reports, runs: list[_Run]) -> float:
    """Estimate an order's size. Without step numbers, a machine that it visits twice has twice its pieces."""
    totals: dict[str, float] = defaultdict(float)
    for run in runs:
        totals[run.name] += run.pieces
    return (median_high if reports.step_numbers else median_low)([total for total in totals.values() if total] or [0])


def _visits(reports: Reports, runs: list[_Run], size: float) -> list[_Visit]:
    """A run adds to the last visit to its step, unless that was complete and the order has moved on since."""
    visits: list[_Visit] = []
    latest: dict[str, _Visit] = {}
    previous = None
    is_numbered = reports.step_numbers is not None
    for place, run in enumerate(runs):
        visit = latest.get(run.name)
        is_new = visit is None
        if visit is not None and reports.has_orders:
            has_moved = visit is not previous or not (
                is_numbered or run.machine in (r.machine for r in visit.runs[-9:])
            )
            is_new = has_moved and (visit.pieces >= _COMPLETE * size if reports.good else not is_numbered)
        if visit is None or is_new:
            visit = latest[run.name] = _Visit([run], place, visit is not None, run.pieces)
            visits.append(visit)
        else:
            visit.place = place if run.pieces and not visit.pieces else visit.place
            visit.pieces += run.pieces
            visit.runs.append(run)
        previous = visit
    return visits


def _without_rework(visits: list[_Visit], reports: Reports, size: float, observed: Observed) -> list[list[_Run]]:
    """Return each visit's runs, in route order.

    A return to a step is part of the route only if most of the pieces make it, and steps have no numbers.
    """
    numbers = reports.step_numbers
    kept: list[_Visit] = []
    latest: dict[_Step, _Visit] = {}
    for visit in visits:
        if not visit.is_return or not reports.good or (2 * visit.pieces > size and not numbers):
            kept.append(visit)
            latest[visit.runs[0].step] = visit
        elif visit.pieces:
            observed.rework += 1
        elif earlier := latest.get(visit.runs[0].step):
            # Time that was booked after the last piece.
            earlier.runs += visit.runs
    kept.sort(key=(lambda visit: (numbers[visit.runs[0].name], visit.place)) if numbers else attrgetter("place"))
    return [visit.runs for visit in kept]


def _by_machine(visit: list[_Run]) -> list[_Run]:
    """Add up a visit's runs on each machine: a step may be split between several."""
    totals: dict[str, _Run] = {}
    for run in visit:
        old = totals.get(run.machine)
        totals[run.machine] = _Run(*old[:4], *map(add, old[4:], run[4:])) if old else run
    return list(totals.values())


def _main_step(visit: list[_Run]) -> _Step:
    return max(_by_machine(visit), key=attrgetter("pieces")).step


class _Ends:
    """Tells the orders that had begun before the log did, or that went on after it."""

    def __init__(self, orders: list[_Order]) -> None:
        spans = [(order.start, order.end) for order in orders if order.start is not None and order.end is not None]
        self._first, self._last = min((s for s, _ in spans), default=0), max((e for _, e in spans), default=0)
        waits = sorted(order.longest_wait for order in orders) or [0]
        # An order is near an end of the log if it could be waiting there between two steps.
        self._near = max(waits[len(waits) * 9 // 10], (self._last - self._first) / 10)
        self.days = self._last // DAY - self._first // DAY + 1 if self._first > 1000 * DAY else 0
        self._shop = self._evidence(orders)

    def whole_orders(self, orders: list[_Order]) -> list[_Order]:
        own = self._evidence(orders)

        @cache
        def lacks_steps(route: _Route, side: int, is_dated: bool) -> bool:
            names = _names(route, side)
            stops, goes_on = _votes(names, own[side])
            if goes_on or stops > 0.5 or not is_dated:
                return goes_on >= stops
            # The part's own orders say nothing, so the whole shop's must be clear.
            stops, goes_on = _votes(names, self._shop[side])
            return goes_on >= max(5, 4 * stops)

        def is_cut(order: _Order, side: int) -> bool:
            return self._is_near(order, side) and lacks_steps(order.route, side, order.start is not None)

        return [order for order in orders if not is_cut(order, _START) and not is_cut(order, _END)]

    def _is_near(self, order: _Order, side: int) -> bool:
        if order.start is None or order.end is None:
            return True
        return (self._last - order.end if side == _END else order.start - self._first) <= self._near

    def _evidence(self, orders: list[_Order]) -> dict[int, _Evidence]:
        found = {}
        for side in (_START, _END):
            counts = Counter((order.route, self._is_near(order, side)) for order in orders)
            found[side] = [
                (_names(route, side), is_near, n) for (route, is_near), n in counts.most_common(_MOST_COMPARED)
            ]
        return found


def _names(route: _Route, side: int) -> list[str]:
    """Return the route's steps, running towards that end."""
    return [activity or machine for activity, machine in route[::side]]


def _votes(names: list[str], evidence: _Evidence) -> tuple[float, float]:
    """Of the orders that reach this route's last step, count those that go on to one that it lacks, and the rest.

    One that stops near the end of the log counts half, as it may have been cut off itself.
    """
    further: Counter[str] = Counter()
    total = 0.0
    for other, is_near, count in evidence:
        if names[-1] in other:
            beyond = set(other[other.index(names[-1]) :]).difference(names)
            further.update(dict.fromkeys(beyond, count))
            total += count / 2 if is_near and not beyond else count
    goes_on = max(further.values(), default=0)
    return max(0.5, total - goes_on), goes_on


def _machines(route: _Route) -> tuple[str, ...]:
    return tuple(machine for _, machine in route)


def _commonest(orders: list[_Order], most: int | None, observed: Observed) -> list[_Route]:
    """Return the routes to keep. A rare one that skips steps is not, or it would be chosen as the cheapest."""
    examples: dict[tuple[str, ...], _Route] = {}
    main = Counter(_machines(order.route) for order in orders)
    counts: Counter[tuple[str, ...]] = Counter()
    for variant in (variant for order in orders for variant in _variants(order)):
        examples.setdefault(machines := _machines(variant), variant)
        counts[machines] += 1
    kept: list[tuple[str, ...]] = []
    for route in sorted(counts, key=lambda route: (-counts[route], -main[route], -len(set(route)), len(route), route)):
        count = counts[route]
        is_loop = any(len(route) > len(other) and _first_visits(examples[route]) == examples[other] for other in kept)
        is_rare = most is None and (20 * count < len(orders) or (count < 2 and len(orders) > 5))
        is_shorter = any(_is_within(route, other) or 3 * len(route) < 2 * len(other) for other in kept)
        skips = is_shorter and (count < 2 or 5 * count < len(orders))
        if is_loop:
            observed.covered += main[route]
        elif not kept or (len(kept) < (most or USUAL_PLANS) and not is_rare and not skips):
            kept.append(route)
            observed.covered += main[route]
    observed.orders += len(orders)
    observed.routes += len(counts)
    return [examples[route] for route in kept]


def _variants(order: _Order) -> Iterator[_Route]:
    """Yield an order's route, and that through each other machine which finished some pieces of a step."""
    yield order.route
    for place, visit in enumerate(order.visits):
        for run in _by_machine(visit) if len(visit) > 1 else ():
            if run.step != order.route[place] and (run.pieces or not any(own.pieces for own in visit)):
                yield (*order.route[:place], run.step, *order.route[place + 1 :])


def _first_visits(route: _Route) -> _Route:
    return tuple(dict.fromkeys(route))


def _is_within(route: tuple[str, ...], other: tuple[str, ...]) -> bool:
    rest = iter(other)
    return all(machine in rest for machine in route)


def _counted(route: _Route) -> Iterator[tuple[_Step, int]]:
    """Tell a route's second visit to a step from its first."""
    seen: Counter[str] = Counter()
    for step in route:
        seen[step[0] or step[1]] += 1
        yield step, seen[step[0] or step[1]]


def _piece_times(orders: list[_Order], are_piece_times: bool) -> dict[tuple[_Step, int], ObservedStep]:
    """Return each step's time over its pieces, in all the orders. Visits that count their pieces are believed first."""
    totals: dict[tuple[_Step, int], list[float]] = {}
    turns = cache(lambda route: [turn for _, turn in _counted(route)])
    for order in orders:
        for visit, turn in zip(order.visits, turns(order.route), strict=True):
            runs = visit if len(visit) == 1 else _by_machine(visit)
            is_counted = runs[0].pieces or any(run.pieces for run in runs)
            for run in runs:
                if (total := totals.get((run.step, turn))) is None:
                    total = totals[run.step, turn] = [0.0, 0.0, 0.0, 0.0, run.row]
                if is_counted:
                    # A step that is done in two passes may report every piece twice.
                    is_twice = order.has_stated_size and run.timed_pieces >= 1.5 * order.size
                    total[0] += run.time + run.setup
                    total[1] += order.size if is_twice else run.timed_pieces
                elif run.timed:
                    share = order.size / len(runs)
                    total[2] += (run.time * share / run.timed if are_piece_times else run.time) + run.setup
                    total[3] += share
    return {
        key: ObservedStep(key[0][1], time / count if count else other / (others or 1), int(row))
        for key, (time, count, other, others, row) in totals.items()
    }

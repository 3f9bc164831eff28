"""Derives each part's plans, times and demand from the reports on its orders.

Reports become visits, one for each time that an order went through a step. An order's visits are its route.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from statistics import median_high, median_low
from typing import NamedTuple, TypeAlias

from cellwright.tables.meaning.numbers import Numbers
from cellwright.tables.meaning.timestamps import DAY

USUAL_PLANS = 3
# A step is complete with this share of the order's pieces, as some may have been scrapped before it.
_COMPLETE = 0.9
# An order is compared with this many of the commonest routes, which keeps the time linear in the log.
_MOST_COMPARED = 40
_START, _END = -1, 1

# An activity or a step number, and a machine.
_Step: TypeAlias = tuple[str, str]
_Route: TypeAlias = tuple[_Step, ...]
# Routes, each with whether its orders are near the end of the log, and how many they are.
_Evidence: TypeAlias = list[tuple[list[str], bool, int]]


@dataclass(frozen=True)
class Reports:
    # Those that count. The other lists have an item for every row of the table.
    rows: list[int]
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


@dataclass(slots=True)
class _Visit:
    activity: str
    # The reports, by machine: a step may be split between several.
    rows: dict[str, list[int]]
    # The place among the order's reports of the first that finished a piece, or else of the first.
    place: int
    is_return: bool
    pieces: float = 0


class _Order(NamedTuple):
    visits: list[_Visit]
    route: _Route
    size: float
    start: float | None
    end: float | None
    longest_wait: float


def observe(reports: Reports, most_plans: int | None) -> Observed:
    rows_of: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row in reports.rows:
        rows_of[reports.parts[row], reports.orders[row]].append(row)
    moments = [end if start is None else start for start, end in zip(reports.starts, reports.ends, strict=True)]
    pieces = [
        (good or 0) + (scrap or 0) for good, scrap in zip(reports.good or reports.scrap, reports.scrap, strict=True)
    ]
    observed = Observed()
    by_part: dict[str, list[_Order]] = defaultdict(list)
    for (part, _), rows in rows_of.items():
        by_part[part].append(_order(reports, rows, moments, pieces, observed))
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
        times = _piece_times(reports, whole, pieces)
        routes = _commonest(whole, pieces, most_plans, observed)
        observed.plans[part] = [[times[step] for step in _counted(route)] for route in routes]
    # About half of the work on the orders that were cut off fell within the log, and took some of its days.
    demand = sum(observed.demands.values())
    observed.days = ends.days * demand / (demand + observed.cut_off_pieces / 2) if demand else ends.days
    return observed


def _order(reports: Reports, rows: list[int], moments: Numbers, pieces: list[float], observed: Observed) -> _Order:
    known = [moment for row in rows if (moment := moments[row]) is not None]
    if len(known) == len(rows):
        rows.sort(key=moments.__getitem__)  # type: ignore[arg-type]
    stated = max(filter(None, map(reports.sizes.__getitem__, rows)), default=None)
    size = stated or _usual_pieces(reports, rows, pieces)
    visits = _without_rework(_visits(reports, rows, pieces, size), reports, size, observed)
    numbers = reports.step_numbers
    visits.sort(key=lambda visit: (numbers[visit.activity] if numbers else 0, visit.place))
    if stated is None and reports.good:
        good = reports.good
        size = max(sum(good[row] or 0 for own in visit.rows.values() for row in own) for visit in visits)
    route = tuple((visit.activity, _main_machine(visit, pieces)) for visit in visits)
    last = max((reports.ends[row] or moments[row] or 0 for row in rows), default=0)
    wait = max((later - earlier for earlier, later in pairwise(sorted(known))), default=0)
    size = size if stated or reports.good else 1
    return _Order(visits, route, size, min(known, default=None), last if known else None, wait)


def _usual_pieces(reports: Reports, rows: list[int], pieces: list[float]) -> float:
    """Estimate an order's size. Without step numbers, a machine that it visits twice has twice its pieces."""
    totals: dict[str, float] = defaultdict(float)
    for row in rows:
        totals[reports.activities[row] or reports.machines[row]] += pieces[row]
    return (median_high if reports.step_numbers else median_low)([total for total in totals.values() if total] or [0])


def _visits(reports: Reports, rows: list[int], pieces: list[float], size: float) -> list[_Visit]:
    """A report adds to the last visit to its step, unless that was complete and the order has moved on since."""
    visits: list[_Visit] = []
    latest: dict[str, _Visit] = {}
    previous = None
    is_counted, is_numbered = reports.good is not None, reports.step_numbers is not None
    for place, row in enumerate(rows):
        activity, machine = reports.activities[row], reports.machines[row]
        visit = latest.get(activity or machine)
        if visit is not None and reports.has_orders:
            has_moved = visit is not previous or (machine not in visit.rows and not is_numbered)
            is_complete = visit.pieces >= _COMPLETE * size if is_counted else not is_numbered
            is_new = has_moved and is_complete
        else:
            is_new = visit is None
        if visit is None or is_new:
            visit = latest[activity or machine] = _Visit(activity, {}, place, is_return=visit is not None)
            visits.append(visit)
        if is_counted and pieces[row]:
            visit.place = visit.place if visit.pieces else place
            visit.pieces += pieces[row]
        visit.rows.setdefault(machine, []).append(row)
        previous = visit
    return visits


def _without_rework(visits: list[_Visit], reports: Reports, size: float, observed: Observed) -> list[_Visit]:
    """A return to a step is part of the route only if most of the pieces make it, and steps have no numbers."""
    if reports.good is None:
        return visits
    kept: list[_Visit] = []
    for visit in visits:
        if not visit.is_return or (2 * visit.pieces > size and not reports.step_numbers):
            kept.append(visit)
        elif visit.pieces:
            observed.rework += 1
        else:
            # Time that was booked after the last piece.
            for machine, rows in visit.rows.items():
                earlier = (own for own in reversed(kept) if own.activity == visit.activity and machine in own.rows)
                if own := next(earlier, None):
                    own.rows[machine] += rows
    return kept


def _main_machine(visit: _Visit, pieces: list[float]) -> str:
    if len(visit.rows) == 1:
        return next(iter(visit.rows))
    return max(visit.rows, key=lambda machine: sum(pieces[row] for row in visit.rows[machine]))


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


def _commonest(orders: list[_Order], pieces: list[float], most: int | None, observed: Observed) -> list[_Route]:
    """Return the routes to keep. A rare one that skips steps is not, or it would be chosen as the cheapest."""
    examples: dict[tuple[str, ...], _Route] = {}
    main = Counter(_machines(order.route) for order in orders)
    counts: Counter[tuple[str, ...]] = Counter()
    for variant in (variant for order in orders for variant in _variants(order, pieces)):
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


def _variants(order: _Order, pieces: list[float]) -> Iterator[_Route]:
    """Yield an order's route, and that through each other machine which finished some pieces of a step."""
    yield order.route
    for place, visit in enumerate(order.visits):
        for machine, rows in visit.rows.items() if len(visit.rows) > 1 else ():
            if machine != order.route[place][1] and (not visit.pieces or any(pieces[row] for row in rows)):
                yield (*order.route[:place], (visit.activity, machine), *order.route[place + 1 :])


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


def _piece_times(reports: Reports, orders: list[_Order], pieces: list[float]) -> dict[tuple[_Step, int], ObservedStep]:
    """Return each step's time over its pieces, in all the orders. Visits that count their pieces are believed first."""
    totals: dict[tuple[_Step, int], list[float]] = {}
    firsts: dict[tuple[_Step, int], int] = {}
    counted: dict[_Route, list[tuple[_Step, int]]] = {}
    for order in orders:
        if order.route not in counted:
            counted[order.route] = list(_counted(order.route))
        for visit, (_, turn) in zip(order.visits, counted[order.route], strict=True):
            for machine, rows in visit.rows.items():
                key = (visit.activity, machine), turn
                if key not in totals:
                    totals[key], firsts[key] = [0.0] * 4, rows[0]
                time, count = _work(reports, rows, pieces if visit.pieces else None, order.size / len(visit.rows))
                # A step that is done in two passes may report every piece twice.
                if count >= 1.5 * order.size and reports.sizes[rows[0]]:
                    count = order.size
                offset = 0 if visit.pieces else 2
                totals[key][offset] += time
                totals[key][offset + 1] += count
    return {
        key: ObservedStep(key[0][1], time / count if count else other / (others or 1), firsts[key])
        for key, (time, count, other, others) in totals.items()
    }


def _work(reports: Reports, rows: list[int], pieces: list[float] | None, size: float) -> tuple[float, float]:
    """Return the time and the pieces of those of a visit's reports that have a time."""
    time = count = 0.0
    timed = 0
    for row in rows:
        if (own := reports.times[row]) is not None:
            done = pieces[row] if pieces else 1
            time, count, timed = time + (own * done if reports.are_piece_times else own), count + done, timed + 1
    if timed and not pieces:
        time, count = time * size / timed if reports.are_piece_times else time, size
    if timed and reports.setups:
        time += sum(reports.setups[row] or 0 for row in rows)
    return time, count

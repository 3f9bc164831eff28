"""The floor in a reply, against plain loops over the problem and against the evaluator."""

from collections import Counter
from itertools import pairwise, permutations

import numpy as np
import pytest
from make_plant import make_plant

from cellwright.engine.mapping.designs import DesignWriter
from cellwright.engine.mapping.floor import FloorWriter
from cellwright.model.evaluator import evaluate
from cellwright.model.plant import Assignment, with_work_at, work_of
from cellwright.v1.floor_pb2 import Floor

from support.calls import layout, solved, validated
from support.examples import plant_of


def random_design(seed, size=(14, 7, 4)):
    """A plant with a shared station, owned machines, weights and idle parts, and a design that sends work away."""
    random = np.random.default_rng(seed)
    problem = make_plant(*size, seed=seed, noise=0.5) | {"allow_transfers": True}
    problem["machines"][0]["shared"] = True
    for machine in problem["machines"]:
        machine["owned"] = int(random.integers(0, 6))
        machine["capacity"] *= int(random.integers(1, 5))
    for part in problem["parts"]:
        part["transfer_weight"] = float(random.choice([1, 1, 0.25, 0, 3]))
    problem["parts"][1]["demand"] = 0
    plant = plant_of(problem)
    plans = random.integers(plant.plan_start[:-1], plant.plan_start[1:])
    homes = Assignment(random.integers(0, plant.cell_count - 1, plant.part_count), plans)
    place = work_of(plant, homes).place
    place = np.where(random.random(len(place)) < 0.2, random.integers(0, plant.cell_count, len(place)), place)
    return plant, evaluate(plant, with_work_at(plant, homes, place))


def written(plant, design):
    return DesignWriter(plant).message(design, 0)


def routes(plant, message):
    """Yield each part, its cell, and its operations as (machine, cell), where a station's cell is empty."""
    parts, shared = {p.id: p for p in plant.problem.parts}, {m.id for m in plant.problem.machines if m.shared}
    for cell in message.cells:
        for choice in cell.parts:
            places = {work.machine: work.cell for work in choice.away} | dict.fromkeys(shared, "")
            (plan,) = (plan for plan in parts[choice.id].plans if plan.id == choice.plan)
            yield parts[choice.id], cell.id, [(o.machine, places.get(o.machine, cell.id)) for o in plan.operations]


def line_design(routes_and_demands, cells):
    """One-letter machines, and a cell for each part."""
    problem = {
        "machines": [{"id": machine, "capacity": 1000, "shared": machine == "S"} for machine in "ABCDES"],
        "parts": [
            {"id": f"P{n}", "demand": d, "plans": [{"id": "1", "operations": [{"machine": m, "time": 1} for m in r]}]}
            for n, (r, d) in enumerate(routes_and_demands)
        ],
        "cells": [{"id": "Line"}, {"id": "Rest", "remainder": True}],
    }
    plant = plant_of(problem)
    return written(plant, evaluate(plant, Assignment(np.array(cells), plant.plan_start[:-1])))


@pytest.fixture(scope="module", params=range(8))
def case(request):
    plant, design = random_design(request.param)
    return plant, design, written(plant, design)


def test_each_cells_order_and_shares_are_those_of_brute_force(case):
    plant, _, message = case
    machines = {cell.id: sorted(use.id for use in cell.machines) for cell in message.cells if cell.machines}
    assert {cell.id: sorted(cell.machine_order) for cell in message.floor.cells if cell.machine_order} == machines
    for cell in message.floor.cells:
        flow = Counter()
        for part, _, steps in routes(plant, message):
            for (a, here), (b, there) in pairwise(steps):
                flow[a, b] += part.demand * (here == there == cell.id and a != b)
        flow = +flow

        def by_step(order, wanted, flow=flow):
            return sum(pieces for (a, b), pieces in flow.items() if wanted(order.index(b) - order.index(a)))

        order = list(cell.machine_order)
        assert cell.order_is_optimal
        assert cell.backward_flow == min(by_step(other, lambda step: step < 0) for other in permutations(order))
        kinds = [by_step(order, wanted) for wanted in (lambda s: s == 1, lambda s: s > 1, lambda s: s < 0)]
        shares = np.array([cell.forward_share, cell.skipping_share, cell.backward_share])
        assert (cell.flow, *shares * cell.flow) == pytest.approx((flow.total(), *kinds))


def test_trips_and_transfers_are_those_of_the_routes(case):
    plant, _, message = case
    pieces, trips, transfers, operations = Counter(), Counter(), Counter(), 0
    for part, home, steps in routes(plant, message):
        operations += part.demand * part.transfer_weight * len(steps)
        for machine, cell in steps:
            if cell not in ("", home):
                transfers[machine, home, cell] += part.demand * part.transfer_weight
        for pair in pairwise(cell or machine for machine, cell in steps):
            if pair[0] != pair[1] and part.demand:
                pieces[pair] += part.demand
                trips[pair] += part.demand * part.transfer_weight
    floor = message.floor
    listed = {(t.from_cell or t.from_station, t.to_cell or t.to_station): (t.pieces, t.trips) for t in floor.trips}
    assert listed == {pair: (pieces[pair], trips[pair]) for pair in pieces}
    assert {(t.machine, t.from_cell, t.to_cell): t.transfers for t in floor.transfers} == dict(transfers)
    assert message.transfer_share == pytest.approx(message.objectives.transfers / operations)


def test_the_two_cells_that_trade_most_are_neighbours(case):
    floor, trade = case[2].floor, Counter()
    for trip in floor.trips:
        if trip.from_cell and trip.to_cell:
            trade[frozenset((trip.from_cell, trip.to_cell))] += trip.pieces
    neighbours = set(map(frozenset, pairwise(cell.id for cell in floor.cells)))
    assert {pair for pair, _ in trade.most_common(2)} <= neighbours


def test_a_duplicate_costs_and_saves_what_the_evaluator_finds_without_it(case):
    plant, design, message = case
    machines, cells = [m.id for m in plant.problem.machines], [cell.id for cell in plant.problem.cells]
    copies = Counter(use.id for cell in message.cells for use in cell.machines)
    assert Counter(line.machine for line in message.floor.duplicates) == copies - Counter(set(copies))
    work = work_of(plant, design.assignment)

    def without(line, host):
        its_work = (work.machine == machines.index(line.machine)) & (work.place == cells.index(line.cell))
        place = np.where(its_work, cells.index(host), work.place)
        return evaluate(plant, with_work_at(plant, design.assignment, place))

    for line in message.floor.duplicates:
        other = without(line, line.host_cell)
        assert line.investment == design.objectives["investment"] - other.objectives["investment"]
        assert line.moves_saved == other.objectives["transfers"] - design.objectives["transfers"]
        hosts = [c.id for c in message.cells if c.id != line.cell and line.machine in [u.id for u in c.machines]]
        fewest = min(without(line, host).equipment.needed.sum() for host in hosts)
        assert other.equipment.needed.sum() == fewest == design.equipment.needed.sum() - line.units_saved


def test_demand_can_grow_by_the_headroom_and_no_more(case):
    plant, design, message = case

    def units(growth):
        grown = type(plant)(**vars(plant) | {"use_load": plant.use_load * (1 + growth)})
        after = written(grown, evaluate(grown, design.assignment))
        places = [*((cell.id, cell.machines) for cell in after.cells), ("", after.shared_machines)]
        return Counter({(place, use.id): use.count for place, uses in places for use in uses})

    today = units(0)
    assert units(message.floor.headroom.growth) == today
    for room in (message.floor.headroom, *(cell.headroom for cell in message.floor.cells if cell.HasField("headroom"))):
        assert [key for key in units(room.growth) - today if key[0] == room.cell] == []
        assert (room.cell, room.machine) in units(room.growth + 1e-6) - today


def test_a_small_part_that_alone_needs_a_machine_is_odd_unless_it_is_in_the_remainder():
    parts = [("AB", 700), ("ABC", 200), ("AB", 70), ("AB", 10), ("ADE", 10), ("E", 10)]
    sizes = line_design(parts, [0, 0, 0, 0, 0, 1]).floor.product_quantity
    assert (sizes.parts_for_most_volume, sizes.parts_for_most_work) == (2, 2)
    classes = {part.id: part.abc_class for part in sizes.leading_parts}
    assert classes == {"P0": "A", "P1": "A", "P2": "B", "P3": "C", "P4": "C"}
    assert (sizes.leading_parts[1].volume_share, sizes.leading_parts[1].work) == (0.2, 600)
    assert [(part.id, list(part.odd_machines)) for part in sizes.odd_parts] == [("P4", ["D", "E"])]


def test_parts_of_one_size_are_of_one_class():
    sizes = line_design([("AB", 1)] * 39 + [("CD", 1)], [0] * 40).floor.product_quantity
    assert (sizes.parts_for_most_volume, sizes.odd_part_count) == (32, 0)


def test_a_plant_with_no_demand_has_no_flow_and_no_bottleneck():
    floor = line_design([("AB", 0), ("BA", 0)], [0, 0]).floor
    assert [(cell.id, cell.flow, cell.forward_share) for cell in floor.cells] == [("Line", 0, 0)]
    assert not floor.HasField("headroom")
    assert (floor.product_quantity.parts_for_most_volume, floor.product_quantity.odd_part_count) == (0, 0)


def test_a_reply_holds_the_start_of_a_long_list_and_says_how_long_it_is():
    plant, design = random_design(0, (120, 30, 12))
    short = written(plant, design).floor
    FloorWriter(plant, whole=True).write(whole := Floor(), design.assignment)
    for name in ("transfer", "trip", "duplicate"):
        assert list(getattr(short, f"{name}s")) == getattr(whole, f"{name}s")[:100]
        assert getattr(short, f"{name}_count") == len(getattr(whole, f"{name}s")) > 100


def test_a_machine_that_follows_a_shared_station_stands_after_those_before_it():
    (line,) = line_design([("DCSA", 5), ("CDSAB", 1)], [0, 0]).floor.cells
    assert (line.machine_order, line.flow, line.backward_flow) == (list("DCAB"), 7, 1)


def test_in_a_very_large_plant_only_the_recommended_and_the_callers_designs_have_floors(monkeypatch):
    monkeypatch.setattr("cellwright.engine.solve_reply.MOST_PARTS_FOR_ALL_FLOORS", 6)
    reply = solved("paper-2")
    assert [n for n, design in enumerate(reply.designs) if design.HasField("floor")] == [reply.recommended]
    assert validated("paper-2", [layout("123", "45", "67")]).verdicts[0].design.HasField("floor")


@pytest.mark.parametrize(("check", "floors"), [("CHECK_MODE_OFF", "few"), ("CHECK_MODE_AUTO", "all")])
def test_floors_that_would_make_an_unchecked_answer_late_are_left_to_the_recommended_design(monkeypatch, check, floors):
    monkeypatch.setattr("cellwright.engine.solve_reply._FLOOR_SECONDS", 10)
    reply = solved("paper-2", search={"max_generations": 8, "time_limit_seconds": 60}, check={"mode": check})
    having = [n for n, design in enumerate(reply.designs) if design.HasField("floor")]
    assert having == ([reply.recommended] if floors == "few" else list(range(len(reply.designs))))

"""History: event logs and reports on work orders."""

import datetime
import gzip
import random

import pytest

SHOP = "A x90: Saw 2 > Mill 3; B x30: Mill 4"
# Order, part, machine, start in hours, minutes and pieces.
REPORTS = [
    ("W1", "A", "Saw", 8, 60, 30),
    ("W1", "A", "Mill", 32, 90, 30),
    ("W2", "A", "Saw", 13, 120, 60),
    ("W2", "A", "Mill", 47, 180, 60),
    ("W3", "B", "Mill", 300, 120, 30),
]
HEADER = "Order,Part,Machine,Start,End,Qty completed"


def moment(hours, minutes=0, form="%Y-%m-%d %H:%M"):
    return (datetime.datetime(2027, 1, 4) + datetime.timedelta(hours=hours, minutes=minutes)).strftime(form)


def log(reports, header=HEADER, form="%Y-%m-%d %H:%M"):
    rows = [
        [order, part, machine, moment(start, 0, form), moment(start, minutes, form), *rest]
        for order, part, machine, start, minutes, *rest in reports
    ]
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    "header",
    [
        HEADER,
        "Case ID,Part Desc.,Resource,Started,Finished,Good",
        "Auftrag,Material,Arbeitsplatz,Beginn,Ende,Gutmenge",
        "N° OF,Article,Poste,Début,Fin,Quantité",
        "job_no,item_id,machine_id,actual_start,actual_end,lot_qty",
        "Lot,Product,Equipment,Track in,Track out,Qty",
    ],
)
def test_a_log_gives_routes_times_and_demand(read, header):
    assert read(log(REPORTS[::-1], header)).plant == SHOP


@pytest.mark.parametrize(
    "form",
    [
        "%Y/%m/%d %H:%M:%S.000",
        "%Y-%m-%dT%H:%M:%S+01:00",
        "%d.%m.%Y %H:%M",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d-%b-%Y %H:%M",
        "%s",
    ],
)
def test_moments_may_be_written_in_any_usual_way(read, form):
    assert read(log(REPORTS, form=form)).plant == SHOP


def test_dates_and_times_of_day_may_stand_apart(read):
    table = log(REPORTS, "Order,Part,Machine,Start date,Start time,End date,End time,Qty completed", "%d.%m.%Y,%H:%M")
    assert read(table).plant == SHOP
    assert read("Order,Part,Machine,Date,From,To,Good\nW,A,Saw,2027-01-04,23:00,01:00,60").plant == "A x60: Saw 2"


def test_dates_that_can_be_read_in_two_orders_are_asked_about(asked):
    outcomes = asked(
        f"{HEADER}\nW,A,Saw,01/02/2027 08:00,01/02/2027 09:00,6\nW,A,Mill,02/01/2027 08:00,02/01/2027 09:00,6"
    )
    assert [found.routes["A:1"] for found in outcomes.values()] == ["Mill Saw", "Saw Mill"]


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Hours", (1, 2, 1.5, 3, 2)),
        ("Run time (min)", (60, 120, 90, 180, 120)),
        ("Run time (min)", (2, 2, 3, 3, 4)),
        ("Cycle time (s)", (120, 120, 180, 180, 240)),
    ],
)
def test_a_reports_time_may_be_for_all_its_pieces_or_for_one(read, header, times):
    rows = ["W1,A,10,Saw,30", "W2,A,10,Saw,60", "W1,A,20,Mill,30", "W2,A,20,Mill,60", "W3,B,10,Mill,30"]
    table = "\n".join([f"Work order,Part,Op,Machine,Qty,{header}", *map("{},{}".format, rows, times)])
    assert read(table).plant == SHOP


def test_a_time_that_could_be_either_is_asked_about(asked):
    outcomes = asked("Work order,Part,Machine,Time (min),Qty completed\nW1,A,Saw,60,30")
    assert [found.all("time") for found in outcomes.values()] == [[2], [60]]


def test_orders_under_an_unknown_header_are_asked_about(asked):
    table = "Tilaus,Part,Op,Machine,Hours,Good\nW1,A,1,Saw,1,30\nW2,A,1,Saw,2,60\nW1,A,2,Mill,1.5,30\nW2,A,2,Mill,3,60"
    assert asked(table)["--column order=Tilaus"].plant == "A x90: Saw 2 > Mill 3"


def test_repeated_reports_on_a_step_are_merged_but_a_second_visit_is_not(read):
    overlapping = [("Saw", 1, 20, 0), ("Saw", 2, 20, 10), ("Mill", 3, 30, 10), ("Saw", 4, 20, 20), ("Mill", 5, 60, 20)]
    header = f"{HEADER},Order qty"
    assert read(log([("W", "A", *report, 30) for report in overlapping], header)).plant == "A x30: Saw 2 > Mill 3"
    returning = [("Lathe", 1, 60, 30), ("Oven", 3, 30, 30), ("Lathe", 5, 90, 30)]
    assert read(log([("W", "A", *report) for report in returning])).plant == "A x30: Lathe 2 > Oven 1 > Lathe 3"


@pytest.mark.parametrize(
    ("column", "usual", "odd"), [("Rework", "", "Y"), ("Report type", "Run", "Rework"), ("Shift", 1, 1)]
)
def test_rework_is_left_out(read, column, usual, odd):
    reports = [(*report, usual) for report in REPORTS] + [("W2", "A", "Saw", 60, 45, 3, odd)]
    found = read(log(reports, f"{HEADER},{column}"))
    assert found.plant == SHOP
    assert "rework" in found.notices


def test_orders_that_the_ends_of_the_log_cut_off_are_left_out(read):
    found = read(
        log([("W0", "A", "Mill", 1, 30, 40), *REPORTS, ("W4", "A", "Saw", 301, 10, 5), ("W5", "A", "Saw", 290, 10, 5)])
    )
    assert found.plant == SHOP
    assert "left out 3 orders that the log's ends cut off; the demand is without their 50 pieces" in found.notices


def test_the_commonest_routes_are_kept_and_their_share_is_given(read):
    routes = [("Saw", "M1", "Wash")] * 12 + [("Saw", "M2", "Wash")] * 6 + [("Saw", "M3", "Wash"), ("Saw", "M1")]
    random.Random(0).shuffle(routes)
    reports = [
        (n, "A", machine, 24 * n + step, 10, 10) for n, route in enumerate(routes) for step, machine in enumerate(route)
    ]
    found = read(log([("first", "B", "Saw", -500, 1, 1), *reports, ("last", "B", "Saw", 999, 1, 1)]))
    assert found.plant == "A x200: Saw 1 > M1 1 > Wash 1 | Saw 1 > M2 1 > Wash 1; B x2: Saw 1"
    assert "cover 91% of 22 orders" in found.notices


def test_a_step_that_was_split_between_machines_gives_a_plan_for_each(read):
    table = "Order no,Part,Op,Machine,Hours,Good\nW,A,10,M1,1,60\nW,A,10,M2,1,30\nW,A,20,Wash,1.5,90"
    assert read(table).plant == "A x90: M1 1 > Wash 1 | M2 2 > Wash 1"


@pytest.mark.parametrize("workers", [("ID4932", "ID4163"), ("Pete", "Sara"), ("K. Novak", "J. Li")])
def test_the_worker_is_not_taken_for_the_machine(read, asked, workers):
    reports = [(*report, workers[index % 2]) for index, report in enumerate(REPORTS)]
    assert read(log(reports, f"{HEADER},Resource")).plant == SHOP
    assert read(log(reports, "Case,Part,Activity,Start,End,Good,Worker")).plant == SHOP
    assert asked(log(reports, "Case,Part,Activity,Start,End,Good,Resource"))["--column machine=Activity"].plant == SHOP


def test_a_demand_table_replaces_the_logs_demand(read):
    assert read(log(REPORTS), demand="Part,Demand\nA,7\nB,8").demands == {"A": 7, "B": 8}


def test_capacity_is_brought_to_the_days_of_the_log(read):
    found = read(log(REPORTS), machines="Machine,Hours per year\nSaw,3650\nMill,365")
    assert found.of_machines("capacity") == {"Saw": pytest.approx(130), "Mill": pytest.approx(13)}


def xes(part_key="Part"):
    def event(machine, transition, time, pieces):
        return (
            f'<event><string key="concept:name" value="Work at {machine}"/>'
            f'<string key="org:resource" value="{machine}"/>'
            f'<string key="lifecycle:transition" value="{transition}"/><date key="time:timestamp" value="{time}"/>'
            f'<int key="Qty Completed" value="{pieces}"><string key="unit" value="pcs"/></int></event>\n'
        )

    traces = {}
    for order, part, machine, start, minutes, pieces in REPORTS:
        times = [moment(start, passed, "%Y-%m-%dT%H:%M:%S.000+01:00") for passed in (0, minutes)]
        traces.setdefault((order, part), []).extend(
            [event(machine, "start", times[0], 0), event(machine, "complete", times[1], pieces)]
        )
    body = "".join(
        f'<trace><string key="concept:name" value="{order}"/><string key="{part_key}" value="{part}"/>'
        f"{''.join(events)}</trace>"
        for (order, part), events in traces.items()
    )
    head = '<global scope="event"><string key="concept:name" value="x"/></global>'
    return f'<?xml version="1.0"?>\n<log xmlns="http://www.xes-standard.org/">{head}{body}</log>'


def test_an_xes_log_is_read_packed_or_not(read, asked):
    assert read(xes()).plant == read(gzip.compress(xes().encode())).plant == SHOP
    assert asked(xes("kind"))["--column part=case:kind"].plant == SHOP


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (xes()[:-30], "is not a valid XES log"),
        ("<log></log>", "has no events"),
        ('<!DOCTYPE log [<!ENTITY a "b">]><log>&a;</log>', "entities"),
    ],
)
def test_a_broken_xes_log_is_refused(refused, text, fault):
    assert fault in refused(text)


@pytest.mark.parametrize(
    "table",
    [
        "Part,Order,Machine,Time\nA,1,Saw,2\nA,2,Mill,3\nB,1,Mill,4",
        "Part,Order,Machine,Time\nA,1,Saw,2\nA,2,Mill,3\nB,3,Mill,4",
        "Job,Part,Machine,Time\nJ1,A,Saw,2\nJ1,A,Mill,3\nJ2,B,Mill,4",
        "Part,Machine,Time,Start date,End date\nA,Saw,2,2020-01-01,2999-01-01\nA,Mill,3,,\nB,Mill,4,2020-01-01,",
    ],
)
def test_routings_with_an_order_or_a_date_are_no_log(read, table):
    assert read(table).plant == "A: Saw 2 > Mill 3; B: Mill 4"

"""Numbers, units, ids and columns."""

import pytest


def one_time(read, text, header="time", **options):
    return read(f'part;machine;{header}\nA;X;"{text}"', **options).all("time")[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1234,567", 1234.567),
        ("$1,200.00", 1200),
        ("106,- €", 106),
        ("CHF 12.50", 12.5),
        ("1.5E+03", 1500),
        (".5", 0.5),
    ],
)
def test_a_number_with_one_reading_is_read(read, text, value):
    assert read(f'part;machine;cost\nA;X;"{text}"').all("cost") == [value]


@pytest.mark.parametrize(
    "text", ["1,2,3", "12 5", "1.2.2024", "about 2", "2-3", "5%", "(5)", "5-", "-5", "1e999", "2 kg"]
)
def test_anything_else_is_refused_with_its_place(refused, text):
    assert refused(f'part;machine;time\nA;X;"{text}"').startswith("routings.csv, row 2, column 'time': ")


@pytest.mark.parametrize(("delimiter", "text"), [(",", "1,234"), (";", "1,234"), (";", "1.234"), ("\t", "1.234")])
def test_a_number_with_two_readings_needs_the_decimal_mark(read, refused, delimiter, text):
    table = f'part|machine|demand\nA|X|"{text}"'.replace("|", delimiter)
    assert "row 2, column 'demand'" in refused(table)
    assert "--decimal" in refused(table)
    assert read(table, decimal=text[1]).demands == {"A": 1.234}
    assert read(table, decimal="point" if "," in text else "comma").demands == {"A": 1234}


def test_other_numbers_settle_the_decimal_mark(read):
    assert read("part;machine;demand;time\nA;X;1.200;2,5").demands == {"A": 1200}
    assert read('part,machine,demand,time\nA,X,"1,200",2.5').demands == {"A": 1200}
    assert read("part;machine;time\nA;X;2,5", demand="part;qty\nA;1.200").demands == {"A": 1200}
    assert read("part,machine,time\nA,X,1.250").all("time") == [1.25]


def test_a_file_in_another_dialect_does_not_settle_the_decimal_mark(refused):
    assert "--decimal" in refused("part,machine,time\nA,X,2.5", demand="part;qty\nA;1.200")


@pytest.mark.parametrize(
    ("header", "text", "minutes"),
    [
        ("Run time (min)", "3", 3),
        ("Cycle Time [s]", "90", 1.5),
        ("time_h", "0.5", 30),
        ("CT (s)", "30", 0.5),
        ("Machine hours", "2", 120),
        ("Minutes per piece", "4", 4),
        ("Std time (sec/pc)", "30", 0.5),
        ("RunTimeMinutes", "7", 7),
        ("Stückzeit in Sek.", "30", 0.5),
        ("Hours per 100 pcs", "5", 3),
        ("Time (min/1000)", "500", 0.5),
        ("Rate (pcs/h)", "20", 3),
        ("Time", "0:01:30", 1.5),
        ("Time", "26:00:00", 1560),
        ("Time (h:mm)", "1:30", 90),
        ("Time (mm:ss)", "1:30", 1.5),
        ("Time", "1h 30min", 90),
        ("Time", "45 s", 0.75),
    ],
)
def test_times_are_converted_from_their_unit(read, header, text, minutes):
    assert one_time(read, text, header, time_unit="min") == minutes


def test_times_take_the_capacitys_unit(read):
    found = read("part,machine,time,unit\nA,X,30,min\nA,X,90,s", machines="machine,Available hours\nX,100")
    assert (found.all("time"), found.of_machines("capacity")) == ([0.5, 0.025], {"X": 100})


def test_a_unit_column_for_pieces_is_not_a_unit_of_time(read):
    assert read("part,machine,time,UoM\nA,X,3,PCS").all("time") == [3]


@pytest.mark.parametrize(
    ("times", "capacity", "flag", "option"),
    [
        ("time (min)", "capacity", "--capacity-unit", {"capacity_unit": "h"}),
        ("time", "capacity (h)", "--routing-unit", {"routing_unit": "min"}),
    ],
)
def test_a_unit_on_one_side_only_is_refused(read, refused, times, capacity, flag, option):
    routings, machines = f"part,machine,{times}\nA,X,30", f"machine,{capacity}\nX,100"
    assert flag in refused(routings, machines=machines)
    assert read(routings, machines=machines, **option).all("time") == [0.5]


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ("part,machine,time\nA,X,1:30", "can be h:mm or m:ss"),
        ("part,machine,time (days)\nA,X,2", "must be working time"),
        ("part,machine,Run (hrs/M)\nA,X,2", "must be working time"),
        ("part,machine,time,unit\nA,X,2,min\nA,Y,2,", "row 3, column 'time': has no unit"),
        ("part,machine,time,unit\nA,X,2,min\nA,Y,2,DAY", "row 3, column 'unit': the unit 'DAY'"),
        ("part,machine,time (h),unit\nA,X,2,min", "contradicts the header"),
        ("part,machine,time,base qty\nA,X,2,0", "must be above 0"),
        ("part,machine,time,hourly rate\nA,X,2,60", "which an hourly rate needs"),
        ("part,machine,setup time\nA,X,2", "there is no run time"),
        ("part,machine,time (min),setup,lot size\nA,X,2,1,5", "column 'setup': states no unit"),
        ("part,machine,time,setup,lot size\nA,X,2,9,5\nB,X,2,9,", "row 3, column 'setup': is for a whole lot"),
        ("part,machine,cost\nA,X,$2\nA,Y,3 €", "mixes the currencies"),
        ("part,machine,demand\nA,X,5\nA,Y,6", "row 3, column 'demand': part 'A' has the demand 6 here, but 5 in row 2"),
        ("part,machine,demand\nA,X,5\nB,Y,", "row 3, column 'demand': part 'B' has no demand"),
        ("part,machine,run time,cycle time\nA,X,1,2", "--column 'time=run time'"),
        ("part,machine,time,time\nA,X,1,2", "--column 'time=#3'"),
        ("part,machine,work center\nA,X,Y", "could each be the machine"),
        ("part,machine\n1.23457E+11,X", "an id that a spreadsheet has rounded"),
        ("part,machine\nA,#N/A", "marks an error"),
    ],
)
def test_a_doubtful_value_is_refused(refused, table, fault):
    assert fault in refused(table)


def test_a_blank_time_is_refused_or_else_zero(read, refused):
    table = "part,machine,time\nA,X,2\nA,Y,"
    assert "row 3, column 'time': the time is blank" in refused(table)
    assert read(table, blank_as_zero=True).all("time") == [2, 0]


def test_the_faults_of_all_files_come_at_once(refused):
    faults = refused(
        "part,machine,time\nA,Lathe,x\nA,Lahte,\nB,Lathe,1",
        machines="machine,capacity\nLathe,lots",
        demand="part,demand\nA,1\nA,2\nB,-1",
    )
    assert {line.partition(": ")[0] for line in faults.splitlines()} == {
        "routings.csv, row 2, column 'time'",
        "routings.csv, row 3, column 'time'",
        "routings.csv, row 3, column 'machine'",
        "machines.csv, row 2, column 'capacity'",
        "demand.csv, row 3, column 'part'",
        "demand.csv, row 4, column 'demand'",
    }
    assert "did you mean 'Lathe'?" in faults


def test_a_fault_that_repeats_is_counted(refused):
    assert refused("part,machine,time\n" + "A,X,?\n" * 80).endswith("30 more faults of the same kind")


def test_a_column_can_be_chosen_by_header_or_place_or_left_out(read, refused):
    table = "part,machine,run time,cycle time\nA,X,1,2"
    assert read(table, columns={"time": "Cycle Time"}).all("time") == [2]
    assert read(table, columns={"time": "#3"}).all("time") == [1]
    assert read(table, ignore_columns=("run time",)).all("time") == [2]
    assert "no table has a column 'takt'" in refused(table, columns={"time": "takt"})
    assert "did you mean 'machine'?" in refused(table, columns={"mashine": "part"})


def test_set_up_is_spread_over_a_lot_size_from_the_part_table(read):
    found = read("part,machine,run time (min),setup (h)\nA,X,2,1\nA,Y,3,", demand="part,demand,lot size\nA,900,30")
    assert found.all("time") == [4, 3]


def test_cost_is_time_at_the_machines_hourly_rate_unless_given(read):
    found = read("part,machine,time (min),cost\nA,X,30,\nA,X,30,7", machines="machine,Cost (€/h)\nX,80")
    assert found.all("cost") == [40, 7]
    assert found.of_machines("acquisition_cost") == {"X": 1}


def test_a_headers_thousands_are_applied(read):
    found = read("part,machine,Demand (000s)\nA,X,2.5", machines="machine,Price (k€)\nX,80")
    assert (found.demands, found.of_machines("acquisition_cost")) == ({"A": 2500}, {"X": 80_000})


def test_capacity_is_brought_to_the_demands_period(read, refused):
    table = "part,machine,annual demand,time (h)\nA,X,100,1"
    assert read(table, machines="machine,capacity (h/month)\nX,150").of_machines("capacity") == {"X": 1800}
    weekly = "machine,Hours per week\nX,40"
    assert "--capacity-factor" in refused(table, machines=weekly)
    assert read(table, machines=weekly, capacity_factor=48).of_machines("capacity") == {"X": 1920}


def test_demands_in_two_tables_must_agree(read, refused):
    table, demand = "part,machine,qty\nA,X,1", "part,qty\nA,500"
    assert "--column routings.demand=" in refused(table, demand=demand)
    assert read(table, demand=demand, columns={"routings.demand": ""}).demands == {"A": 500}


def test_order_lines_can_be_added_up(read):
    found = read("part,machine\n007,X", demand="part,qty\n7,5\n007,6\nB,1", sum_demand=True)
    assert found.demands == {"007": 11}
    assert "left out 1 part with no routing: 'B'" in found.notices


def test_a_machines_name_may_differ_in_spaces_and_case_where_only_one_is_meant(read, refused):
    table = "part,machine\nA,CNC 1\nA, cnc  1\nA,CNC 1\nA,CNC1"
    assert read(table).all("machine") == ["CNC 1"] * 4
    assert read(table, machines="machine\nCnc 1").all("machine") == ["Cnc 1"] * 4
    assert read("part,machine\nA,ab\nA,AB", machines="machine\nab\nAB").all("machine") == ["ab", "AB"]
    assert "could be the machine 'ab' and 'AB'" in refused("part,machine\nA,Ab", machines="machine\nab\nAB")


def test_ids_keep_their_zeros_and_lose_a_spreadsheets_fraction(read):
    assert list(read('part,machine\n007,X\n7,X\n12.0,X\n="0042",X').demands) == ["007", "7", "12", "0042"]
    assert list(read("part,machine\n1.0,X\n1.1,X\n1.10,X").demands) == ["1.0", "1.1", "1.10"]


def test_routings_alone_run_with_a_notice_for_each_assumption(read):
    found = read("part,plan,machine,time\nA,1,X,2\nA,1,X,3\nA,2,X,4\nB,1,X,1.5")
    assert (found.demands, found.all("cost")) == ({"A": 1, "B": 1}, [0] * 4)
    assert (found.of_machines("capacity"), found.of_machines("acquisition_cost")) == ({"X": 7}, {"X": 1})
    for assumption in ("no demand", "no costs", "no capacities", "no prices", "assumed 2 cells"):
        assert assumption in found.notices

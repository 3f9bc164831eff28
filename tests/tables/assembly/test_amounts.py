"""Demand, times and capacities that are not written for one part, one piece or one machine."""

import datetime

import pytest
import xlsxwriter
import xlwt

ROUTES = "Part,Machine\nA,X\nB,X\nC,Y"


@pytest.mark.parametrize(
    "periods",
    [
        "Jan,Feb,Mar",
        "Jan-27,Feb-27,Mar-27",
        "2027-01,2027-02,2027-03",
        "01/2027,02/2027,03/2027",
        "01.01.2027,01.02.2027,01.03.2027",
        "Januar,Februar,März",
        "janv.,févr.,mars",
        "Forecast Jan,Forecast Feb,Forecast Mar",
        "M1,M2,M3",
        "Month 1,Month 2,Month 3",
    ],
)
def test_month_columns_add_up_and_set_the_period(read, periods):
    demand = f"Part,{periods}\nA,10,20,30\nB,5,,5\nC,,,"
    found = read(ROUTES, demand=demand, machines="Machine,Capacity per year\nX,1200\nY,1200")
    assert (found.demands, found.of_machines("capacity")["X"]) == ({"A": 60, "B": 10, "C": 0}, 300)


@pytest.mark.parametrize(
    "demand",
    [
        "Part,KW 1,KW 2\nA,1,2\nB,3,4\nC,0,5",
        "Part,Q1,Q2,Total\nA,1,2,3\nB,3,4,7\nC,0,5,5",
        "Part,Jan,Feb,Q1\nA,1,2,3\nB,3,4,7\nC,0,5,5",
        "Part,Month,Qty\nA,Jan,1\nA,Feb,2\nB,Jan,3\nB,Feb,4\nC,Feb,5",
    ],
)
def test_other_periods_add_up_once(read, demand):
    assert read(ROUTES, demand=demand).demands == {"A": 3, "B": 7, "C": 5}


def test_months_may_stand_in_the_routings(read):
    assert read("Part,Machine,Jan,Feb\nA,X,1,2\nA,Y,1,2\nB,X,3,4\n,Y,,").demands == {"A": 3, "B": 7}


def test_years_and_several_runs_of_months_are_asked_about(asked):
    assert asked("Part,Machine\nA,X", demand="Part,2026,2027\nA,1,2")["--column demand=2027"].demands == {"A": 2}
    outcomes = asked("Part,Machine\nA,X", demand="Part,Plan Jan,Actual Jan,Plan Feb,Actual Feb\nA,1,10,2,20")
    assert [found.demands["A"] for found in outcomes.values()] == [3, 30]


@pytest.mark.parametrize(
    "bill",
    [
        "Parent,Component,Qty\nTop,A,1\nA,B,2\nA,C,1\nB,C,3",
        "Assembly,Part,Qty per\nTop,A,1\nA,B,2\nA,C,1\nB,C,3",
        "Product,Component,Quantity\nTop,A,1\nA,B,2\n,C,1\nB,C,3",
        "Baugruppe;Komponente;Menge;Basismenge\nTop;A;10;10\nA;B;2;1\nA;C;1;1\nB;C;300;100",
        "Level,Part,Qty\n0,Top,1\n1,A,1\n2,B,2\n3,C,3\n2,C,1",
        "Level,Item,Qty\n0,Top,1\n.1,A,1\n..2,B,1\n...3,C,3\n..2,C,1\n..2,B,1\n...3,C,3",
    ],
)
def test_demand_is_exploded_through_every_level(read, bill):
    assert read(ROUTES, bom=bill, demand="Part,Demand\nTop,10\nC,5").demands == {"A": 10, "B": 20, "C": 75}


def test_a_cycle_in_the_bill_is_refused(refused):
    assert "in the cycle 'B' > 'A' > 'B'" in refused(ROUTES, bom="Parent,Component,Qty\nA,B,1\nB,A,1\nB,C,1")


def test_demand_that_is_already_exploded_is_not_exploded_again(read, asked):
    def book(second):
        return {
            "Routings": [["Part", "Machine"], ["A", "X"], ["B", "X"]],
            "Structure": [["Parent", "Child", "Qty"], ["A", "B", 2]],
            "Demand": [["Part", "Demand"], ["A", 10], ["B", second]],
        }

    assert (read(book(20)).demands["B"], read(book(3)).demands["B"]) == (20, 23)
    assert [found.demands["B"] for found in asked(book(25)).values()] == [25, 45]


def test_parts_may_name_their_parents(read):
    parts = [["Part", "Parent", "Qty per", "Demand"], ["A", "", "", 10], ["B", "A", 2, ""]]
    assert read({"Routings": [["Part", "Machine"], ["A", "X"], ["B", "X"]], "Parts": parts}).demands == {
        "A": 10,
        "B": 20,
    }
    assert read("Part,Parent,Qty per,Demand,Machine\nA,,,10,X\nB,A,2,,X\nB,A,2,,Y").demands == {"A": 10, "B": 20}


@pytest.mark.parametrize(
    ("headers", "lathe", "oven"),
    [
        ("Time,Time basis,Batch size", "2,per piece,200", "120,per batch,200"),
        ("Time,Basis,Lot size", "2,Item,200", "120,Lot,200"),
        ("Time,Type,Lot size", "2,variable,200", "120,fixed,200"),
        ("Zeit,Bezug,Losgröße", "2,je Stück,200", "120,je Charge,200"),
        ("Temps,Base,Taille de lot", "2,par pièce,200", "120,par lot,200"),
        ("Time,Per", "2,each", "60,100"),
        ("Time,Per", "2,1", "120,200"),
        ("Time,Applies to", "2,", "120,batch of 200"),
        ("Time,Unit,Lot size", "2,min/pc,200", "120,min/load,200"),
        ("Time,Batch process,Lot size", "2,no,200", "120,yes,200"),
        ("Time,Basis,Lot size,Load size", "2,piece,1000,", "120,batch,1000,200"),
        ("Run time (min),Batch time (min),Lot size", "2,,200", ",120,200"),
        ("Run time (min),Fixed time (h),Lot size", "2,0,200", "0,2,200"),
        ("Cycle time,Pieces per cycle", "2,", "120,200"),
    ],
)
def test_a_time_for_a_batch_is_spread_over_it(read, headers, lathe, oven):
    assert read(f"Part,Machine,{headers}\nA,Lathe,{lathe}\nA,Oven,{oven}").all("time") == [2, 0.6]


@pytest.mark.parametrize(
    ("headers", "lathe", "oven", "flags"),
    [
        ("Time,Batch size", "2,", "120,200", "--column 'base_quantity=Batch size'"),
        ("Time,Parts per load", "2,1", "120,200", "--column 'base_quantity=Parts per load'"),
        ("Tiempo,Piezas por hornada", "2,1", "120,200", "--column 'base_quantity=Piezas por hornada'"),
        ("Time,Passes", "2,1", "0.2,3", "--column passes=Passes"),
        ("Time,Yield %", "1,100", "0.3,50", "--column 'yield=Yield %'"),
        ("Time,Scrap", "0.8,20%", "0.3,50%", "--column scrap=Scrap"),
        ("Time,Notes", "2,deburr", "120,per batch of 200", "--column basis=Notes --time-basis piece"),
        ("Time,Time basis,Lot size", "2,piece,200", "120,erä,200", "--time-basis lot"),
    ],
)
def test_a_sign_of_a_batch_is_asked_about(asked, headers, lathe, oven, flags):
    assert asked(f"Part,Machine,{headers}\nA,Lathe,{lathe}\nA,Oven,{oven}")[flags].all("time") == [2, 0.6]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("Tracking", "Lot", "Lot"), ("Pack", "10 pcs", "50 pcs"), ("Crew", 1, 2), ("Scrap", "1%", "2%")],
)
def test_a_column_that_only_looks_like_a_basis_changes_no_time(read, header, first, second):
    assert read(f"Part,Machine,Time,Lot size,{header}\nA,X,2,9,{first}\nA,Y,3,9,{second}").all("time") == [2, 3]


def test_a_total_time_is_not_taken_for_one_pieces(asked):
    table = "Part,Machine,Total time (h),Qty\nA,Saw,10,100\nA,Mill,20,100"
    found = asked(table, columns={"time": "Total time (h)"})["--column base_quantity=Qty"]
    assert found.plant == "A x100: Saw 0.1 > Mill 0.2"


def test_a_row_for_the_set_up_is_no_operation(read):
    table = "Part,Op,Machine,Type,Minutes\nA,10,Saw,Setup,30\n,10,Saw,Run,1\n,20,Mill,Run,2\n,20,Mill,Setup,40"
    assert (read(table).plant, read(table, lot_size=10).plant) == ("A: Saw 1 > Mill 2", "A: Saw 4 > Mill 6")


def clock_book(path, header, number_format, times):
    if path.suffix == ".xls":
        book, style = xlwt.Workbook(), xlwt.easyxf(num_format_str=number_format)
        sheet = book.add_sheet("Routings")
    else:
        book = xlsxwriter.Workbook(path)
        sheet, style = book.add_worksheet(), book.add_format({"num_format": number_format})
    for place, label in enumerate(["Part", "Machine", header]):
        sheet.write(0, place, label)
    for row, time in enumerate(times, 1):
        sheet.write(row, 0, "A")
        sheet.write(row, 1, f"M{row}")
        sheet.write(row, 2, datetime.time(*time), style)
    book.save(str(path)) if path.suffix == ".xls" else book.close()
    return path


@pytest.mark.parametrize(
    ("name", "header", "number_format", "times", "minutes"),
    [
        ("a.xlsx", "Time (mm:ss)", "h:mm", [(0, 30), (0, 45)], [0.5, 0.75]),
        ("a.xlsx", "Time (m:ss)", "hh:mm:ss", [(1, 30), (0, 45)], [1.5, 0.75]),
        ("a.xls", "Time (mm:ss)", "h:mm", [(1, 30), (0, 45)], [1.5, 0.75]),
        ("a.xlsx", "Time (mm:ss)", "mm:ss", [(0, 2), (0, 45)], [2, 45]),
        ("a.xls", "Time (mm:ss)", "mm:ss", [(0, 1, 30), (0, 45)], [1.5, 45]),
        ("a.xlsx", "Time (h:mm)", "h:mm", [(1, 30), (0, 45)], [90, 45]),
        ("a.xlsx", "Time", "h:mm", [(1, 30), (0, 45)], [90, 45]),
    ],
)
def test_a_spreadsheets_clock_times_are_read_as_they_were_meant(
    read, tmp_path, name, header, number_format, times, minutes
):
    assert read(clock_book(tmp_path / name, header, number_format, times), time_unit="min").all("time") == minutes


@pytest.mark.parametrize(("name", "header"), [("a.xlsx", "Time (min)"), ("a.xls", "Time (mm:ss)")])
def test_a_clock_time_that_clashes_with_its_header_is_asked_about(asked, tmp_path, name, header):
    outcomes = asked(clock_book(tmp_path / name, header, "h:mm", [(0, 45)]))
    assert [found.all("time") for found in outcomes.values()] == [[45], [0.75]]


LOADS = "Part,Annual demand,Machine,Time (h)\nA,9,X,1\nA,9,Y,1"


@pytest.mark.parametrize(
    "machines",
    [
        "Machine,Qty,Total capacity (h/yr)\nX,1,2000\nY,3,6000",
        "Maschine;Anzahl Maschinen;Gesamtkapazität (h)\nX;2;4000\nY;3;6000",
        "Machine,Machines,Total hours per year\nX,1,2000\nY,3,6000",
        "Machine,Qty,Capacity (h)\nX,1,2000\nY,3,2000",
        "Machine,Qty,Total capacity (h),Capacity per machine (h)\nX,1,2000,2000\nY,3,6000,2000",
        "Machine,Hours per shift,Shifts,Days per year\nX,8,1,250\nY,4,2,250",
        "Machine,Hours per week,Weeks per year\nX,40,50\nY,50,40",
    ],
)
def test_capacity_is_that_of_one_unit_in_the_demands_period(read, machines):
    assert read(LOADS, machines=machines).of_machines("capacity") == {"X": 2000, "Y": 2000}


@pytest.mark.parametrize(
    ("machines", "flags"),
    [
        ("Machine,Qty,Capacity (h)\nX,1,2000\nY,3,6000", "--capacity-basis total"),
        ("Machine,Capacity (h),Uptime,Efficiency\nX,5000,0.8,0.5\nY,4000,1,0.5", "--column efficiency=Uptime"),
        ("Machine,Capacity (h),OEE\nX,2500,80%\nY,4000,50%", "--column efficiency=OEE"),
    ],
)
def test_a_capacity_that_may_be_something_else_is_asked_about(asked, machines, flags):
    assert asked(LOADS, machines=machines)[flags].of_machines("capacity") == {"X": 2000, "Y": 2000}


def test_a_share_of_the_time_is_no_capacity(read):
    assert "no capacities are given" in read(LOADS, machines="Machine,Availability,Price\nX,0.9,1\nY,0.8,1").notices

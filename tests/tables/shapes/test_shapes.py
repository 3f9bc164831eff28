import pytest

ROUTES = {"P1:1": "Saw Lathe", "P2:1": "Mill"}


@pytest.mark.parametrize(
    "table",
    [
        "Part No.,Op No.,Work Centre\nP1,100,Lathe\nP2,5,Mill\nP1,20,Saw",
        "part,step,machine\nP1,Op 20,Lathe\nP1,Op 3,Saw\nP2,Op 10,Mill",
        "part,step,machine\nP1,10B,Lathe\nP1,10A,Saw\nP2,10,Mill",
        "part,operation,machine\nP1,Sawing,Saw\nP1,Boring,Lathe\nP2,Milling,Mill",
        "part,machine\nP1,Saw\n,Lathe\nP2,Mill",
        "part,demand,step,machine\nP1,5,,\n,,10,Saw\n,,20,Lathe\nP2,6,,\n,,10,Mill",
        "Part Name,Part Number,Material,Machine ID,Machine Name\nx,P1,C45,Saw,a\nx,P1,C45,Lathe,b\ny,P2,Al,Mill,c",
        "part,step,machine\nP1,10,Saw\np1,20,Lathe\nP2,10,Mill",
        "Teil;Vorgang;Arbeitsplatz\nP1;10;Saw\nP1;20;Lathe\nP2;10;Mill",
        "part,route\nP1,Saw-Lathe\nP2,Mill",
        "part,routing\nP1,Saw -> Lathe\nP2,Mill",
        "part,machine sequence\nP1,Saw → Lathe\nP2,Mill",
        'part,machines\nP1,"Saw, Lathe"\nP2,Mill',
        "part,sequence\nP1,Saw;Lathe\nP2,Mill",
        "part,route\nP1,Saw Lathe\nP2,Mill",
        'part,route\nP1,"Saw\nLathe"\nP2,Mill',
        "Part,Op 1,Op 2,Op 3\nP1,Saw,Lathe,\nP2,Mill,,",
        "Part,Machine 1,Machine 2\nP1,Saw,Lathe\nP2,Mill,",
        "Part,Lathe,Mill,Saw\nP1,2,,1\nP2,,1,",
        "Part,Description,Lathe,Mill,Saw,Total\nP1,Shaft,20,0,10,2\nP2,Plate,0,10,0,1\nTotal,,1,1,1,3",
        ",Saw,Lathe,Mill\nP1,x,X,\nP2,,,x",
        "Part \\ Machine,Saw,Lathe,Mill\nP1,1,1,0\nP2,0,0,1",
        "Part,Machines,,\n,Saw,Lathe,Mill\nP1,1,2,\nP2,,,1",
        "Machine,P1,P2\nLathe,2,\nMill,,1\nSaw,1,",
        "Machines/Parts,P1,P2\nSaw,1,0\nLathe,1,0\nMill,0,1",
    ],
)
def test_each_way_of_writing_routes_gives_the_same_ones(read, table):
    assert read(table).routes == ROUTES


@pytest.mark.parametrize(
    "table",
    [
        "part,plan,step,machine\nA,2,10,X\nA,1,20,Y\nA,2,20,Z\nA,1,10,X",
        "part,plan,step,machine\nA,1,10,X\n,,20,Y\n,2,10,X\n,,20,Z",
        "part,plan,step,machine\nA,1,10,X\nA,,20,Y\nA,2,10,X\nA,,20,Z",
        "part,routing,step,machine\nA,1,10,X\nA,1,20,Y\nA,2,10,X\nA,2,20,Z",
        "part,route\nA,X-Y\n,X-Z",
        "part,plan,route\nA,2,X-Z\nA,1,X-Y",
        "part,plan,X,Y,Z\nA,1,1,2,\n,2,1,,2",
    ],
)
def test_alternative_plans_are_told_apart(read, table):
    assert read(table).routes == {"A:1": "X Y", "A:2": "X Z"}


def test_named_plans_keep_their_order_because_the_first_is_the_default(read):
    assert list(read("part,plan,route\nA,Standard,X\nA,Backup,Y").routes) == ["A:Standard", "A:Backup"]


@pytest.mark.parametrize(
    "table",
    [
        "part,step,machine\nA,10,Z\nA,10,X\nA,5,Y",
        "part,step,operation,machine,time\nA,10,Wash,Z,1\nA,10,Dry,X,1\nA,5,Cut,Y,1",
    ],
)
def test_different_operations_on_tied_steps_keep_file_order(read, table):
    found = read(table)
    assert found.routes == {"A:1": "Y Z X"}
    assert "a step number repeats" in found.notices


def test_steps_that_start_again_are_not_shuffled_into_one_route(read, refused):
    table = "part,way,step,machine\nA,a,10,X\nA,a,20,Y\nA,b,10,X\nA,b,20,Z"
    assert "routings.csv, row 4, column 'step': the steps of part 'A' start again" in refused(table)
    assert read(table, columns={"plan": "way"}).routes == {"A:a": "X Y", "A:b": "X Z"}
    assert read(table, columns={"plan": ""}).routes == {"A:1": "X X Y Z"}


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ("part,plan,step,machine\nA,1,10,X\nA,,20,Y\nA,1,30,Z", "row 3, column 'plan': the plan is blank"),
        ("part,machine\nA,X\nA,Y\nA,Z\n,X\nB,Y\nB,Z", "row 5, column 'part': the part is blank"),
        ("part,step,machine\nA,10,X\nA,20,", "row 3, column 'machine': the machine is blank"),
        ("part,step,machine\nA,10,X\nA,,Y", "row 3, column 'step': the step is blank"),
        ("part,step,machine\nA,10,X\nB,,", "part 'B' has no operations"),
        ("part,route,times\nA,X-Y-Z,1 2", "row 2, column 'times': the route has 3 machines, but '1 2' has 2 values"),
        ("part,route,times\nA,X-Y,7", "the route has 2 machines"),
        ("part,route,times\nA,X-Y,1 -2", "must not be negative"),
        ("part,plan,route\nA,1,X\nA,1,Y", "plan '1' of part 'A' is already in row 2"),
        ("part,route\nA,CNC-1-CNC-2", "--route-separator"),
        ("Part,X,Y,Z\nA,4,7,\nB,,2.5,3", "--chart-values"),
        ("Part,X,Y,Z\n,1,2,\nB,,1,2", "row 2, column 'Part': the part is blank"),
        ("Part,X,Y,Z\n,x,x,\nB,,x,x", "row 2, column 'Part': the part is blank"),
        ("Part,X,Y,Z\nA,x,?,\nB,,x,x", "row 2, column 'Y': '?' is not a mark"),
        ("Part,X (min),Y (min)\nA,about 2,2\nB,,3", "'about 2' is not a number"),
        ("Part,X,Y,Z\nA,#N/A,1,2\nB,,1,", "'#n/a' is not a step number"),
        (",0,1,0\n0,1,0,1\n1,1,0,0", "looks like a 0/1 matrix"),
        ("Part,X,Y\nA,1,2\nB,,", "part 'B' visits no machine"),
        ("part,step,Kostenstelle,time\nA,10,4711,2", "--column machine=HEADER"),
        ("part,step,machine", "has a header but no rows"),
    ],
)
def test_a_doubtful_route_is_refused(refused, table, fault):
    assert fault in refused(table)


def test_operations_without_a_machine_can_be_left_out(read):
    assert read("part,step,machine\nA,10,X\nA,20,\nA,30,Y", skip_blank_machines=True).routes == {"A:1": "X Y"}


@pytest.mark.parametrize("route", ["CNC-1-CNC-12-Big saw", "CNC-1 CNC-12 big saw", "CNC-1 > CNC-12, Big saw"])
def test_a_machine_list_settles_where_a_route_splits(read, route):
    found = read(f'part,route\nA,"{route}"', machines="machine\nCNC-1\nCNC-12\nBig saw")
    assert found.all("machine") == ["CNC-1", "CNC-12", "Big saw"]


def test_a_route_that_splits_two_ways_is_refused(refused):
    assert "in just one way" in refused("part,route\nA,X-Y", machines="machine\nX\nY\nX-Y")


@pytest.mark.parametrize("times", ["2.5 3", "2,5 3", "2,5; 3", "2.5-3", "2.5,3", "2.5, 3", "2.5 / 3", "2.5 min 3 min"])
def test_a_routes_times_are_split_like_the_route(read, times):
    assert read(f'part,route,times\nA,X-Y,"{times}"').all("time") == [2.5, 3]


def test_numbered_columns_carry_times(read):
    found = read("Part,Qty,Op 1,Op 1 time (min),Op 2,Op 2 time (min)\nA,9,X,2,Y,3\nB,8,Y,4,,", time_unit="s")
    assert (found.all("time"), found.demands) == ([120, 180, 240], {"A": 9, "B": 8})


def test_a_chart_may_revisit_a_machine_and_give_demand(read):
    found = read('Part,Demand,M1,M2\nA,50,"1,3",2\nB,60,2,1')
    assert (found.routes, found.demands) == ({"A:1": "M1 M2 M1", "B:1": "M2 M1"}, {"A": 50, "B": 60})


def test_a_machine_may_have_two_rows_in_a_chart(read):
    assert read("Machine,P1,P2\nSaw,1,\nMill,2,1\nSaw,3,").routes == {"P1:1": "Saw Mill Saw", "P2:1": "Mill"}


def test_a_chart_may_hold_times(read):
    assert read("Part,X,Y,Z\nA,4,7,\nB,,2.5,3", chart_values="times").all("time") == [4, 7, 2.5, 3]


def test_machines_named_by_a_letter_or_a_number_are_not_taken_for_units_or_steps(read):
    assert read("Part,H,M,S,Machine H\nA,1,2,3,4").routes == {"A:1": "H M S Machine H"}
    assert read("Part,Machine 1,Machine 2\nA,2,1").routes == {"A:1": "Machine 2 Machine 1"}
    assert read("Part,1,2,3\n1,2,,1\n2,,1,").routes == {"1:1": "3 1", "2:1": "2"}


def test_a_blank_corner_is_settled_by_the_machines_names(read):
    assert read(",A,B\nSaw,1,\nMill,2,1", machines="machine\nSaw\nMill").routes == {"A:1": "Saw Mill", "B:1": "Mill"}
    assert read(",P1,P2\nM1,1,\nM2,1,1\nDemand,5,6").demands == {"P1": 5, "P2": 6}

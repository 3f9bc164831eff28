"""Machines that can stand in for each other."""

import pytest

CHOICE = "A: Saw 1 > M1 2 | Saw 1 > M2 2; B: M2 4"
TIMED = "A: Saw 1 > M1 2 | Saw 1 > M2 3; B: M2 4"


@pytest.mark.parametrize(
    "cell",
    [
        "M1/M2",
        "M1 / M2",
        "M1|M2",
        '"M1, M2"',
        "M1; M2",
        "M1 or M2",
        "M1 oder M2",
        "M1 ou M2",
        "M1/2",
        "M1 (or M2)",
        '"M1\nM2"',
    ],
)
def test_machines_listed_in_one_cell_become_plans(read, cell):
    assert read(f"Part,Op,Machine,Time\nA,10,Saw,1\nA,20,{cell},2\nB,10,M2,4").plant == CHOICE


@pytest.mark.parametrize(
    ("table", "plant"),
    [
        ("Part,Op,Machine,Time\nA,10,Saw,1\nA,20,M1/M2,2/3\nB,10,M2,4", TIMED),
        ("Part,Route,Times\nA,Saw > M1/M2,1 2\nB,M2,4", CHOICE),
        ("Part,Route,Times\nA,Saw-M1/M2,1 2\nB,M2,4", CHOICE),
        ("Part,Route,Times\nA,Saw > M1|M2,1 2\nB,M2,4", CHOICE),
        ("Part,Op 1,Time 1,Op 2,Time 2\nA,Saw,1,M1 or M2,2\nB,M2,4,,", CHOICE),
        ("Part,Op,Operation,Machine,Time\nA,10,Cut,Saw,1\nA,20,Turn,M1,2\nA,20,Turn,M2,3\nB,10,Turn,M2,4", TIMED),
        (
            "Teil;AVO;Kurztext;Maschine;Zeit\nA;1;Sägen;Saw;1\nA;2;Drehen;M1;2\nA;2;Drehen (alt.);M2;3\nB;1;x;M2;4",
            TIMED,
        ),
        (
            "Part,Op,Description,Machine,Time\nA,10,Cut,Saw,1\nA,20,Turn on M1,M1,2\nA,20,Turn on M2,M2,3\nB,10,x,M2,4",
            TIMED,
        ),
        ("Part,Op,Priority,Machine,Time\nA,10,1,Saw,1\nA,20,2,M2,3\nA,20,1,M1,2\nB,10,1,M2,4", TIMED),
        ("Part,Op,Primary,Machine,Time\nA,10,Y,Saw,1\nA,20,N,M2,3\nA,20,Y,M1,2\nB,10,Y,M2,4", TIMED),
        ("Part,Op,Alternative,Machine,Time\nA,10,1,Saw,1\nA,20,1,M1,2\nA,20,2,M2,3\nB,10,1,M2,4", TIMED),
        ("Part,Op,Alt,Machine,Time\nA,10,,Saw,1\nA,20,,M1,2\nA,20,X,M2,3\nB,10,,M2,4", TIMED),
        ("Part,Op,Alternate?,Machine,Time\nA,10,no,Saw,1\nA,20,no,M1,2\nA,21,yes,M2,3\nB,10,no,M2,4", TIMED),
        (
            "Part,Op,Type,Machine,Time\nA,10,Primary,Saw,1\nA,20,Primary,M1,2\nA,20,Alternate,M2,3\nB,10,Primary,M2,4",
            TIMED,
        ),
        ("Part,Op,Machine,Alternate,Time\nA,10,Saw,,1\nA,20,M1,M2,2\nB,10,M2,,4", CHOICE),
        ("Part,Machine,Backup machine,Time\nA,Saw,-,1\nA,M1,M2,2\nB,M2,-,4", CHOICE),
        ("Teil;AVO;Arbeitsplatz;Ausweichmaschine;Zeit\nA;10;Saw;;1\nA;20;M1;M2;2\nB;10;M2;;4", CHOICE),
        ("Part,Op,Primary machine,Time,Alt. machine,Alt. time\nA,10,Saw,1,,\nA,20,M1,2,M2,3\nB,10,M2,4,,", TIMED),
        ("Part,Op,Machine,Time (min),Alt WC,Alt time (s)\nA,10,Saw,1,,\nA,20,M1,2,M2,180\nB,10,M2,4,,", TIMED),
        ("Part,Op,Machine 1,Time 1,Machine 2,Time 2\nA,10,Saw,1,,\nA,20,M1,2,M2,3\nB,10,M2,4,,", TIMED),
        ("Job,Operation,Saw,M1,M2\nA,1,1,-,-\n,2,-,2,3\nB,1,-,-,4", TIMED),
        ("Part,Op,Machine,Alt 1,Alt 2\nA,10,X1,X2,X3\nB,10,X2,,", "A: X1 | X2 | X3; B: X2"),
        ("Part,Op,Machine,Alternatives\nA,10,X1,X2; X3\nB,10,X2,", "A: X1 | X2 | X3; B: X2"),
    ],
)
def test_each_way_of_naming_alternatives_gives_whole_plans(read, table, plant):
    assert read(table, time_unit="min").plant == plant


@pytest.mark.parametrize(
    "name", ["Wash/Dry", "Q/C", "M/C 1", "Turning & Milling", "Mill (large)", "Saw 1/2 inch", "I/O test"]
)
def test_a_name_with_a_slash_stays_one_machine(read, name):
    assert read(f"Part,Op,Machine\nA,10,Mill\nA,20,{name}\nB,10,{name}").plant == f"A: Mill > {name}; B: {name}"


def test_the_list_of_machines_settles_what_a_slash_means(read):
    table = "Part,Op,Machine\nA,10,Haas/Mazak"
    assert read(table, machines="machine\nHaas\nMazak").plant == "A: Haas | Mazak"
    assert read(table, machines="machine\nHaas\nMazak\nHaas/Mazak").plant == "A: Haas/Mazak"


@pytest.mark.parametrize(
    ("table", "readings"),
    [
        (
            "Part,Op,Machine\nA,10,Saw\nA,20,L1\nA,20,L2",
            {"--tied-steps alternatives": "A: Saw > L1 | Saw > L2", "--tied-steps series": "A: Saw > L1 > L2"},
        ),
        (
            "Part,Operation,Machine\nA,Turn,L1\nA,Turn,L2\nA,Mill,F",
            {"--tied-steps alternatives": "A: L1 > F | L2 > F", "--tied-steps series": "A: L1 > L2 > F"},
        ),
        (
            "Part,Op,Machine,Time\nA,10,Saw,2\nA,10,Saw,2\nA,20,F,3",
            {"--tied-steps alternatives": "A: Saw 2 > F 3", "--tied-steps series": "A: Saw 2 > Saw 2 > F 3"},
        ),
        (
            "Part,Op,Machine\nA,10,Deburr/Wash\nB,10,Wash",
            {
                "--machine-lists alternatives": "A: Deburr | Wash; B: Wash",
                "--machine-lists series": "A: Deburr > Wash; B: Wash",
                "--machine-lists names": "A: Deburr/Wash; B: Wash",
            },
        ),
        (
            "Part,Op,Machine,Reservní stroj\nA,10,Saw,\nA,20,M1,M2\nB,10,M2,",
            {"--column 'alternate=Reservní stroj'": "A: Saw > M1 | Saw > M2; B: M2"},
        ),
        (
            "Part,Plan,Op,Machine\nA,1,10,Saw\nA,1,20,M1\nA,1,30,Wash\nA,2,20,M2",
            {
                "--column preference=Plan": "A: Saw > M1 > Wash | Saw > M2 > Wash",
                "--column plan=Plan": "A: Saw > M1 > Wash | M2",
            },
        ),
    ],
)
def test_what_can_be_meant_in_two_ways_is_asked(asked, table, readings):
    outcomes = asked(table)
    assert {flags: outcomes[flags].plant for flags in readings} == readings


def test_a_shorter_plan_that_starts_at_the_first_step_is_whole(read):
    assert read("Part,Plan,Op,Machine\nA,1,10,Saw\nA,1,20,Lathe\nA,2,10,Centre").plant == "A: Saw > Lathe | Centre"


def test_the_people_and_tools_of_a_step_are_no_alternatives(read):
    table = "Part,Op,Resource,Resource type,Time\nA,10,Lathe,Machine,2\nA,10,Turner,Labor,2\nA,20,Bench,Labor,1"
    assert read(table).plant == "A: Lathe 2 > Bench 1"


def test_past_the_cap_the_first_choices_every_machine_and_the_fastest_are_kept(read):
    rows = [
        f"A,{step},Turn,{name}{step},{time}" for step in range(1, 9) for name, time in (("X", 2), ("Y", 3), ("Z", 1))
    ]
    found = read("\n".join(["Part,Op,Operation,Machine,Time", *rows]), max_plans=11)
    totals = [sum(times) for times in found.of_plans("time").values()]
    assert (totals[0], sorted(totals)) == (16, [8, *[9] * 8, 16, 24])
    assert "more ways than the cap of 11, part 'A' in 6561" in found.notices

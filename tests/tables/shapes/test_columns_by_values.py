"""Columns whose headers are unknown or misleading, and plants that make no sense."""

import pytest

SHOP = "A: Saw 2 > Mill 3; B: Mill 4"


def shop(header, delimiter=","):
    return f"{header}\nA,10,Saw,2\nA,20,Mill,3\nB,10,Mill,4".replace(",", delimiter)


@pytest.mark.parametrize(
    "header",
    [
        "Part,Sequence,Asset,Time",
        "Part,Steps,Gerät,Time",
        "Part,Operation sequence,Where,Time",
        "Part,Process,Facility,Time",
        "Produkt,Reihenfolge,Anlage,Manuelle Dauer",
        "Article,Phase,Poste,Temps unitaire (min)",
        "Producto,Secuencia,Centro de trabajo,Duración manual",
        "Codice articolo,Fase,Risorsa,Tempo ciclo",
        "Peça,Operação,Máquina,Tempo de ciclo (min)",
        "Wyrób,Operacja,Stanowisko,Czas [min]",
        "零件号,工序,设备,工时",
        "Tuote,Step,Machine,C/T",
        "ITEMNUMBER,OPERATIONNUMBER,COSTINGRESOURCE,PROCESSTIME",
    ],
)
def test_other_languages_and_systems_are_read(read, header):
    assert read(shop(header)).plant == SHOP


@pytest.mark.parametrize(
    ("table", "plant"),
    [
        ("Part,Nro,Machine,Time\nA,20,Mill,3\nA,10,Saw,2\nB,10,Mill,4", SHOP),
        ("Part,Op no,Sequence,Machine,Time\nA,20,2,Mill,3\nA,10,1,Saw,2\nB,10,1,Mill,4", SHOP),
        ("Part,Routing,Op,Gerät,Time\nA,R-1,10,Saw,2\nA,R-1,20,Mill,3\nB,R-2,10,Mill,4", SHOP),
        ("Part,Op,Operator,Gerät,Time\nA,10,Ann,Saw,2\nA,20,Bo,Mill,3\nB,10,Bo,Mill,4", SHOP),
        ("Drawing,Material,Machine,Time\nA,Steel,Saw,2\nA,Steel,Mill,3\nB,Steel,Mill,4", SHOP),
        ("Part,Machine,CT,Takt (min),Lead time (days)\nA,Saw,2,9,1\nA,Mill,3,9,2\nB,Mill,4,9,1", SHOP),
        ("Item,Item Code (Items),Qty (Items),Workstation (Operations),Operation Time (Operations)\n"
         "A,Bar,5,Saw,2\n,Seal,7,Mill,3\nB,Plate,2,Mill,4", SHOP),
        ("Product,Quantity,BoM Lines/Component,Operations/Work Center,Operations/Manual Duration\n"
         "A,1,Bar,Saw,2\n,,Seal,Mill,3\nB,1,Plate,Mill,4", SHOP),
        ("Part,Volume (cm3),Min order qty,Machine,Time\nA,70,5,Saw,2\nA,70,5,Mill,3\nB,9,6,Mill,4", SHOP),
        ("Part,Route\nA,Saw(2)-Mill(3)\nB,Mill(4)", SHOP),
        ("Part,Route\nA,Saw (2 min) Mill (3 min)\nB,Mill (4 min)", SHOP),
        ("Part,Route\nA,Saw:2 > Mill:3\nB,Mill:4", SHOP),
        ('Part,Route\nA,"(Saw, 2), (Mill, 3)"\nB,"(Mill, 4)"', SHOP),
        ("Part;Route\nA;Saw[2,5]-Mill[3]\nB;Mill[4]", SHOP.replace("2", "2.5")),
        ("Part,Route\nA,Saw 2 min > Mill 3 min\nB,Mill 4 min", SHOP),
        ("Part,Machine\nA,Press (200)\nA,WC:7\nB,WC:9", "A: Press (200) > WC:7; B: WC:9"),
        ("Part,Op 1,Op 2\nA,Saw (2),Mill (3)\nB,Mill (4),", SHOP),
        ("Part,Route\nA,CNC 1 > CNC 2\nB,CNC 2", "A: CNC 1 > CNC 2; B: CNC 2"),
        ("Part,Saw (min),Mill (s),Total (min)\nA,2,180,5\nB,,240,4", SHOP),
        ("Part,Weight,Saw time,Mill time\nA,7,2,3\nB,8,,4", SHOP),
        ("Part,Saw_min,Mill_min\nA,2,3\nB,0,4", SHOP),
        ("Part,Saw,Mill\nA,2 min,3 min\nB,,4 min", SHOP),
        ("Part,Mill,Saw\nA,2 (3),1 (2)\nB,1 (4),", SHOP),
        ("Machine,A (min),B (min)\nSaw,2,\nMill,3,4", SHOP),
    ],
)  # fmt: skip
def test_values_count_as_well_as_headers(read, table, plant):
    assert read(table, time_unit="min").plant == plant


@pytest.mark.parametrize(
    ("table", "flags", "plant"),
    [
        (shop("Part,Op,Process,Time"), "--column machine=Process", SHOP),
        ("Part,Process\nA,Saw\nA,Mill\nB,Mill", "--column machine=Process", "A: Saw > Mill; B: Mill"),
        ("Part,Sequence,Kst,Time\nA,10,4711,2\nA,20,4712,3", "--column machine=Kst", "A: 4711 2 > 4712 3"),
        (shop("Part,Op,Machine,Aika"), "--column time=Aika", SHOP),
        ("Part,Machine,Takt time\nA,Saw,2\nA,Mill,3\nB,Mill,4", "--column 'time=Takt time'", SHOP),
        ("Part,Machine,Inspection time,Tc\nA,Saw,9,2\nA,Mill,8,3\nB,Mill,9,4", "--column time=Tc", SHOP),
        (
            "Tuote,Määrä,Step,Machine\nA,50,10,Saw\nA,50,20,Mill\nB,70,10,Mill",
            "--column 'demand=Määrä'",
            "A x50: Saw > Mill; B x70: Mill",
        ),
        ("Nimike,Machine,Time\nA,Saw,2\nA,Mill,3\nB,Mill,4", "--column part=Nimike", SHOP),
        (
            "Made,Item code,Op,Machine,Time\nA,Bar,10,Saw,2\nA,Seal,20,Mill,3\nB,Plate,10,Mill,4",
            "--column part=Made",
            SHOP,
        ),
        (
            "Part,Op,Resource,Task,Time\nA,10,J. Smith,Saw,2\nA,20,A. Jones,Mill,3\nB,10,J. Smith,Mill,4",
            "--column machine=Task",
            SHOP,
        ),
        ("Part,Machine,Name\nA,10,Saw\nA,20,Mill\nB,10,Mill", "--column machine=Name", "A: Saw > Mill; B: Mill"),
        ("Part,Route\nA,Saw 2 > Mill 3\nB,Mill 4", "--route-numbers times", SHOP),
        ("Part,Weight,Saw,Mill\nA,7.5,x,x\nB,3,,x", "--ignore-column Weight", "A: Saw > Mill; B: Mill"),
    ],
)
def test_an_answer_leads_to_the_right_reading(asked, table, flags, plant):
    assert asked(table)[flags].plant == plant


def test_a_plant_in_which_no_parts_share_a_machine_is_asked_about(asked):
    rows = [f"P{part},{step},R{part}{step},{name}" for part in range(5) for step, name in ((1, "Saw"), (2, "Mill"))]
    outcomes = asked("\n".join(["Part,Step,Resource ID,Kind", *rows]))
    assert set(outcomes["--column machine=Kind"].all("machine")) == {"Saw", "Mill"}
    assert "odd: no two parts share a machine" in outcomes["--column 'machine=Resource ID'"].notices


def test_a_route_of_hundreds_of_steps_is_asked_about(refused):
    assert "a route of part 'A' has 875 steps" in refused(
        "Part,Machine\n" + "A,Saw\nA,Mill\nA,Saw\nA,Drill\nA,Saw\n" * 175
    )


def test_a_column_that_was_told_by_its_values_can_be_overruled(overruled):
    table = "Part,Op,Kst,Gerät,Time\nA,10,7,Saw,0\nA,20,9,Mill,0\nB,10,9,Mill,0"
    assert overruled("no header names the machine", table)["--column machine=Kst"].plant == "A: 7 > 9; B: 9"

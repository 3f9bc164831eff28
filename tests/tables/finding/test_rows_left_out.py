"""Rows that are no work for the plant's machines."""

import pytest
import xlsxwriter

SHOP = "A: Saw 2 > Mill 3; B: Mill 4"


def marked(header, usual, odd):
    rows = f"A,10,Saw,2,{usual}\nA,20,Planer,9,{odd}\nA,30,Mill,3,{usual}\nB,10,Mill,4,{usual}"
    return f"Part,Op,Machine,Time,{header}\n{rows}"


@pytest.mark.parametrize(
    ("header", "usual", "odd"),
    [
        ("LOEKZ", "", "X"),
        ("Löschkennzeichen", "", "L"),
        ("IsDeleted", "0", "1"),
        ("Obsolete?", "No", "Yes"),
        ("Deleted on", "", "2020-03-01"),
        ("Active", "TRUE", "FALSE"),
        ("Actif", "oui", "non"),
        ("Status", "Released", "Obsolete"),
        ("Estado", "Activo", "Inactivo"),
        ("Valid to", "31.12.9999", "30.06.2019"),
        ("Remarks", "", "OBSOLETE - see ECN 12"),
        ("Subcontract", "False", "True"),
        ("Operation type", "Internal", "External"),
        ("STEUS", "PP01", "PP02"),
        ("Vendor", "", "Acme Plating"),
        ("Make/Buy", "Make", "Buy"),
    ],
)
def test_a_flagged_row_is_left_out_with_a_note(read, header, usual, odd):
    found = read(marked(header, usual, odd))
    assert found.plant == SHOP
    assert "left out 1 " in found.notices


@pytest.mark.parametrize(("header", "usual", "odd"), [("Status", "A", "I"), ("State", "4", "1"), ("Blocked", "N", "Y")])
def test_a_status_that_is_not_understood_is_asked_about(asked, header, usual, odd):
    outcomes = asked(marked(header, usual, odd))
    assert outcomes[f"--where {header}={usual}"].plant == SHOP
    assert "Planer" in outcomes[f"--ignore-column {header}"].plant


@pytest.mark.parametrize(
    "condition", ["Plant=1000", "plant != 2000", "Plant=1000,3000", "Plant<1500", "machine!=planer"]
)
def test_a_condition_keeps_its_rows(read, condition):
    assert read(marked("Plant", "1000", "2000"), where=(condition,)).plant == SHOP


@pytest.mark.parametrize(
    ("condition", "fault"),
    [
        ("Site=1", "no table has the column"),
        ("Plant", "is not a condition"),
        ("Plant=7", "no row left"),
        ("Plant>x", "needs a number"),
    ],
)
def test_a_useless_condition_is_refused(refused, condition, fault):
    assert fault in refused(marked("Plant", "1000", "2000"), where=(condition,))


def test_a_deleted_first_row_passes_its_part_on(read):
    table = "Part,Demand,Machine,Deleted\nB,5,Mill,\nA,7,Planer,x\n,,Saw,"
    assert read(table).plant == "A x7: Saw; B x5: Mill"


def test_a_flag_beside_the_part_holds_for_all_its_rows(read):
    table = "BOM,Item,Is Active,Workstation\nB1,A,0,Planer\n,,,File\nB2,A,1,Saw\n,,,Mill"
    assert read(table).plant == "A: Saw > Mill"


def test_several_revisions_of_a_part_are_asked_about(asked):
    outcomes = asked("Part,Rev,Machine\nA,9,Planer\nA,10,Saw\nA,10,Mill\nB,1,Mill")
    assert [found.plant for found in outcomes.values()] == ["A: Saw > Mill; B: Mill", "A: Planer | Saw > Mill; B: Mill"]


def test_the_latest_version_of_a_step_counts(read):
    table = "Part,Op,Valid from,Machine\nA,10,2015-01-01,Planer\nA,10,2021-01-01,Saw\nA,20,2015-01-01,Mill"
    assert read(table).plant == "A: Saw > Mill"


def test_a_row_that_is_struck_through_is_left_out(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([["Part", "Machine"], ["A", "Saw"], ["A", "Planer"], ["A", "Mill"]]):
            sheet.write_row(index, 0, row, book.add_format({"font_strikeout": index == 2}))
    assert read(tmp_path / "book.xlsx").plant == "A: Saw > Mill"


@pytest.mark.parametrize(
    "name",
    [
        "SUBCON",
        "Sub-contractor",
        "Outside",
        "Outside process",
        "OSP-Plating",
        "Fremdbearbeitung",
        "Sous-traitance",
        "EXTERN",
        "-",
        "n/a",
        "none",
    ],
)
def test_a_step_done_outside_is_left_out(read, name):
    found = read(f"Part,Machine,Time\nA,Saw,2\nA,{name},\nA,Mill,3\nB,Mill,4")
    assert found.plant == SHOP
    assert f"1 on {name!r}" in found.notices


@pytest.mark.parametrize(
    "name", ["External grinder", "Outside diameter lathe", "Sub assembly", "Total Clean 3000", "Extruder"]
)
def test_a_machine_that_only_sounds_so_is_kept(read, name):
    assert read(f"Part,Machine,Time\nA,Saw,2\nA,{name},7").plant == f"A: Saw 2 > {name} 7"


def test_a_name_that_may_be_a_supplier_is_asked_about(asked, overruled):
    outcomes = asked("Part,Route\nA,Saw > EXT-HT > Mill")
    assert [found.plant for found in outcomes.values()] == ["A: Saw > Mill", "A: Saw > EXT-HT > Mill"]
    assert overruled("as subcontracted", "Part,Route\nA,Saw > OSP")["--in-house OSP"].plant == "A: Saw > OSP"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (",,Total A,5", ",,Total B,4"),
        ("A,,Total,5", "B,,Total,4"),
        ("A,99,Subtotal,5", "B,99,Subtotal,4"),
        ("A,,Summe,5", "B,,Summe,4"),
        (",,Sous-total A,5", ",,Sous-total B,4"),
        ("Total A,,,5", "Total B,,,4"),
        ("A Total,,2,5", "B Total,,1,4"),
        ("A,Total,,5", "B,Total,,4"),
        (",,Yhteensä,5", ",,Yhteensä,4"),
        (",,,5", ",,,4"),
    ],
)
def test_subtotals_are_no_operations(read, first, second):
    assert read(f"Part,Op,Machine,Time\nA,10,Saw,2\nA,20,Mill,3\n{first}\nB,10,Mill,4\n{second}").plant == SHOP


def test_a_last_step_may_take_as_long_as_the_others(read):
    assert read("Part,Machine,Time\nA,X,1\nA,Y,2\nA,Z,3\nB,X,2\nB,Z,2").plant == "A: X 1 > Y 2 > Z 3; B: X 2 > Z 2"


@pytest.mark.parametrize(
    "mark", ['""""', '"', "''", "〃", "”", '"-""-"', "ditto", "do.", "dto.", "idem", "same as above", "^"]
)
def test_a_ditto_mark_is_the_cell_above(read, mark):
    table = f"Part,Demand,Machine\nA,5,Saw\n{mark},{mark},Mill\nB,6,{mark}\n{mark},{mark},Drill"
    assert read(table).plant == "A x5: Saw > Mill; B x6: Mill > Drill"

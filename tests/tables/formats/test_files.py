"""Encodings, delimiters, clutter around the table, workbooks and size limits."""

import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter
from odf import opendocument
from odf import table as ods

from cellwright.tables.formats import text, workbook

CLEAN = "part,machine,time\nA,X,1.5\nA,Y,2\nB,X,3\n"
ROWS = [["part", "machine", "time"], ["A", "X", 1.5], ["A", "Y", 2], ["B", "X", 3]]


@pytest.mark.parametrize(
    "table",
    [
        "sep=;\npart;machine;time\nA;X;1,5\nA;Y;2\nB;X;3",
        "Routings, plant 1, March\nPart:,all\n\n" + CLEAN,
        CLEAN + "Total,,6.5\n",
        CLEAN + ",Total:,6.5\n",
        CLEAN + ",,6.5\n",
        CLEAN + "TOTAL,3,6.5\n",
        CLEAN + "\n3 records\nPrinted by: planning\n",
        "part,machine,time\nA,X,1.5\nA,Y,2\nA Total,,3.5\nB,X,3\nB Total,,3\nGrand Total,,6.5",
        "Routings\npart,machine,time\nA,X,1.5\nA,Y,2\n\nRoutings\npart,machine,time\nB,X,3",
        ",,,,\n,part,,machine,time\n,A,,X,1.5\n,,,,\n,A,,Y,2\n,B,,X,3",
        "part,machine,time\n,,(min)\nA,X,1.5\nA,Y,2\nB,X,3",
        'part,note,machine,time\nA,b,X,1.5\nA,12" pipe,Y,2\nB,"a" ,X,3',
        'part,note,machine,time\nA,"two\nlines; or, three",X,1.5\nA,,Y,2\nB,,X,3',
        "| part | machine | time |\n|---|---|---|\n| A | X | 1.5 |\n| A | Y | 2 |\n| B | X | 3 |",
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        {"Notes": [["Ask planning before changing this"]], "Sheet2": ROWS},
    ],
)
def test_clutter_and_dialect_make_no_difference(read, table):
    assert read(table).problem == read(CLEAN).problem


def test_a_part_may_be_called_total(read):
    assert read("part,machine\nA,X\nTotal,Y").routes == {"A:1": "X", "Total:1": "Y"}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Säge", "Fräse Ø12", "Größe 5 m²"]),
        ("cp1252", ["Tour à bois", "Ébavurage"]),
        ("cp1252", ["Ä"]),
        ("cp1250", ["Piła", "Wiertarka słupowa", "Giętarka"]),
        ("cp1250", ["Vrtačka", "Frézka", "Svářečka"]),
        ("cp1250", ["Fréza", "Vrtačka"]),
        ("cp1250", ["Giętarka"]),
        ("cp1250", ["Svářečka"]),
        ("cp1250", ["Řezání"]),
        ("cp1250", ["Köszörű", "Fűrész"]),
        ("cp1250", ["Maşină", "Presă"]),
        ("cp1250", ["Bušilica", "Čeona pila"]),
        ("cp1252", ["Pièce", "Contrôle", "Alésage"]),
        ("cp1252", ["Bøjning", "Fræser"]),
        ("cp1252", ["Inspeção", "Torno mecânico"]),
        ("cp1254", ["Taşlama", "Isıl işlem"]),  # noqa: RUF001
        ("cp1251", ["Токарный", "Фрезерный", "Пила"]),
        ("cp1251", ["ПИЛА"]),
        ("cp1253", ["Τόρνος", "Φρέζα", "Πριόνι"]),
        ("cp932", ["旋盤", "フライス盤", "ボール盤"]),
        ("gbk", ["车床", "铣床", "钻床", "磨床"]),
        ("cp949", ["선반", "밀링", "연삭기"]),
    ],
)
def test_a_code_page_is_recognised_and_named(read, encoding, names):
    found = read(("part;machine\n" + "".join(f"A;{name}\n" for name in names)).encode(encoding))
    assert found.all("machine") == names
    assert "--encoding" in found.notices


def test_a_code_page_can_be_given(read):
    assert read("part;machine\nA;Vrtačka".encode("cp1250"), encoding="cp1250").all("machine") == ["Vrtačka"]


@pytest.mark.parametrize(
    ("contents", "fault"),
    [
        (b"", "is empty"),
        (b"\n\n", "is empty"),
        (bytes(range(256)), "is not text, JSON or a workbook"),
        ("part,machine\nA,Säge\n".encode() + "B,Säge".encode("cp1252"), "row 3: the encoding is unclear or mixed"),
        (b"<html><table>", "is a web page"),
        (b"PK\x03\x04 cut short", "cannot be read as an xlsx"),
        (b"\xd0\xcf\x11\xe0 cut short", "cannot be read as an xlsx"),
        ('part,machine,note\nA,X,"open\nB,Y,\n', "row 2: a quotation mark is not closed"),
        ("part,machine,time\nA,X,1,5", "row 2: has more cells than the header"),
        (CLEAN + ",,4", "row 5, column 'machine': the machine is blank"),
    ],
)
def test_a_broken_file_is_refused(refused, contents, fault):
    assert fault in refused(contents)


def test_a_missing_file_is_named(refused, tmp_path):
    assert "nowhere.csv: cannot be read" in refused(CLEAN, machines=tmp_path / "nowhere.csv")


def test_sheets_are_found_by_name_or_by_their_headers(read):
    sheets = {
        "Tabelle1": [["Work center", "Capacity", "Price"], ["X", 10, 5], ["Y", 20, 6], ["Total", 30, 11]],
        "Tabelle2": ROWS,
        "Demand": [["No.", "Total"], ["A", 7], ["B", 8]],
        "Staff": [["Name", "Cost"], ["Setter", 1]],
    }
    found = read(sheets)
    assert (found.demands, found.of_machines("capacity")) == ({"A": 7, "B": 8}, {"X": 10, "Y": 20})
    assert "not part of the problem: 'Staff'" in found.notices


def test_two_sheets_of_routings_need_a_choice(read, refused):
    sheets = {"2025": ROWS, "2026": ROWS[:2]}
    assert "'2025' and '2026'. Which is it? Use --sheet 2025 or --sheet 2026" in refused(sheets)
    assert read(sheets, sheet="2026").routes == {"A:1": "X"}


def test_a_machines_sheet_with_unknown_headers_is_not_passed_over(refused):
    assert "sheet Machines, row 1: no column" in refused({"Routings": ROWS, "Machines": [["Kst", "Kap"], ["X", 1]]})


def test_a_workbooks_merged_cells_formats_and_durations_are_read(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:D1", "Routings")
        sheet.write_row("A3", ["part", "demand", "machine", "time"])
        sheet.merge_range("A4:A5", "")
        sheet.write("A4", 12, book.add_format({"num_format": "00000"}))
        sheet.merge_range("B4:B5", 1.234)
        sheet.write_column("C4", [7.0, 8.0])
        sheet.write("D4", datetime.time(0, 1, 30), book.add_format({"num_format": "h:mm:ss"}))
        sheet.write("D5", datetime.timedelta(hours=25), book.add_format({"num_format": "[h]:mm:ss"}))
    found = read(tmp_path / "book.xlsx")
    assert (found.routes, found.demands, found.all("time")) == ({"00012:1": "7 8"}, {"00012": 1.234}, [90, 90_000])


@pytest.mark.parametrize(
    ("cell", "fault"),
    [("#N/A", "marks an error"), ("=A2", "has no value yet"), (datetime.date(2003, 2, 1), "has made a date")],
)
def test_a_spoilt_cell_does_not_pass_for_the_part_above(refused, tmp_path, cell, fault):
    book = openpyxl.Workbook()
    for row in (["part", "machine"], ["A", "X"], [cell, "Y"]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert "row 3, column 'part'" in refused(tmp_path / "book.xlsx")
    assert fault in refused(tmp_path / "book.xlsx")


def test_a_file_past_the_size_limit_is_refused(refused, monkeypatch):
    monkeypatch.setattr(text, "MOST_FILE_BYTES", len(CLEAN) - 1)
    assert "larger than the limit" in refused(CLEAN)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(refused, write, monkeypatch):
    path = write("book.xlsx", {"Routings": ROWS})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 2_000_000)
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 1_000_000)
    assert "unpacks to more than the limit" in refused(path)


def test_a_stray_cell_far_from_the_table_is_refused(refused, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ROWS[0])
        sheet.write("CA1000000", "x")
    assert "stray cell" in refused(tmp_path / "book.xlsx")


def test_an_ods_cell_repeated_past_the_limit_is_refused_but_repeated_blanks_are_not(read, refused, tmp_path):
    def saved(**last_cell):
        book = opendocument.OpenDocumentSpreadsheet()
        book.spreadsheet.addElement(page := ods.Table(name="Routings"))
        for row in ROWS:
            page.addElement(line := ods.TableRow())
            for value in row:
                line.addElement(ods.TableCell(valuetype="string", stringvalue=str(value)))
        page.addElement(line := ods.TableRow(numberrowsrepeated=1_000_000))
        line.addElement(ods.TableCell(numbercolumnsrepeated=25, **last_cell))
        book.save(str(tmp_path / "book.ods"))
        return tmp_path / "book.ods"

    assert read(saved()).all("time") == [1.5, 2, 3]
    assert "spans more than the limit" in refused(saved(valuetype="float", value=1))

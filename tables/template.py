"""A small, filled-in workbook that shows every sheet and column that the reader knows."""

import io
from typing import Any

import xlsxwriter

_SHEETS: dict[str, list[tuple[object, ...]]] = {
    "Routings": [
        ("Part", "Plan", "Step", "Machine", "Run time (min)", "Setup time (min)"),
        ("Shaft", "1", 10, "Saw", 1.5, 10),
        ("Shaft", "1", 20, "Lathe", 9, 40),
        ("Shaft", "1", 30, "Furnace", 2, 0),
        ("Shaft", "1", 40, "Grinder", 5, 25),
        ("Shaft", "2", 10, "Saw", 1.5, 10),
        ("Shaft", "2", 20, "Furnace", 2, 0),
        ("Shaft", "2", 30, "Lathe", 16, 40),
        ("Pin", "1", 10, "Saw", 0.5, 10),
        ("Pin", "1", 20, "Lathe", 3, 30),
        ("Pin", "1", 30, "Furnace", 1, 0),
        ("Pin", "1", 40, "Grinder", 2, 20),
        ("Bush", "1", 10, "Saw", 1, 10),
        ("Bush", "1", 20, "Lathe", 6, 30),
        ("Bush", "1", 30, "Drill", 2, 15),
        ("Housing", "1", 10, "Mill", 18, 60),
        ("Housing", "1", 20, "Drill", 7, 20),
        ("Cover", "1", 10, "Mill", 8, 45),
        ("Cover", "1", 20, "Drill", 4, 20),
        ("Cover", "2", 10, "Mill", 11, 45),
        ("Bracket", "1", 10, "Saw", 1, 10),
        ("Bracket", "1", 20, "Mill", 6, 30),
        ("Bracket", "1", 30, "Drill", 3, 15),
    ],
    "Machines": [
        ("Machine", "Capacity (h per year)", "Price", "Hourly rate", "Owned", "Shared", "Allowed cells"),
        ("Saw", 1600, 15000, 35, 1, "no"),
        ("Lathe", 1600, 90000, 70, 2, "no"),
        ("Mill", 1600, 120000, 80, 1, "no", "North, South"),
        ("Drill", 1600, 12000, 40, 1, "no"),
        ("Grinder", 1600, 70000, 75, 1, "no"),
        ("Furnace", 4000, 150000, 50, 1, "yes"),
    ],
    "Parts": [
        ("Part", "Annual demand", "Lot size", "Allowed cells", "Transfer weight"),
        ("Shaft", 5000, 100, None),
        ("Pin", 12000, 400, None),
        ("Bush", 4000, 200, None),
        ("Housing", 2000, 50, "South", 3),
        ("Cover", 2000, 50, None),
        ("Bracket", 3000, 100, "North, South"),
    ],
    "Cells": [
        ("Cell", "Min parts", "Max parts", "Max machines", "Min load (h)", "Max load (h)", "Remainder"),
        ("North", 2, 4, 7, None, None, "no"),
        ("South", 2, 4, 6, None, None, "no"),
    ],
    "Rules": [
        ("Rule", "Parts", "Value"),
        ("together", "Housing, Cover", None),
        ("apart", "Shaft, Housing", None),
        ("max investment", None, 300000),
        ("max cost", None, None),
        ("max time", None, None),
        ("allow transfers", None, "no"),
        ("max transfers", None, None),
        ("similarity", None, "paper"),
    ],
    "Today": [
        ("Part", "Cell", "Plan", "Away"),
        ("Shaft", "North", "1"),
        ("Bush", "North", "1"),
        ("Bracket", "North", "1"),
        ("Pin", "South", "1"),
        ("Housing", "South", "1"),
        ("Cover", "South", "1"),
    ],
}
_HELP = (
    "Replace the example with your own data. Only Routings is needed: delete what you do not use.",
    "Routings: one row for each operation. A part's plans are alternatives. A Cost column overrides hourly rates.",
    "Machines: capacity and price are those of one unit. Only units beyond those owned count as investment.",
    "A shared machine, such as a furnace, serves all cells.",
    "Parts: demand covers the same period as capacity. Set-up time is spread over the lot size.",
    "Allowed cells: blank means any, and one cell pins the part or the machine.",
    "Transfer weight: what moving one piece to another cell counts for. Blank means 1.",
    "Cells: a blank limit takes its default. Max machines is the floor space, shared machines apart.",
    "A cell's load is the time worked in it. A remainder cell is the job shop that stays: its parts need not be alike.",
    "Rules: together and apart may repeat. A blank budget is no limit. Similarity is paper, jaccard or lcs.",
    "Allow transfers: yes lets a part visit a machine in another cell, in place of buying a duplicate.",
    "Today: the present layout. Judge it with: cellwright validate THIS_FILE THIS_FILE",
    "Away: with transfers, the part's work that is done in other cells, as in Saw=North; Drill=North",
    "Units of time go in the headers: (s), (min) or (h).",
)
# Formatted as text, so that a spreadsheet keeps 0012 and 1-2 as they are typed.
_ID_HEADERS = ("Part", "Plan", "Machine", "Cell", "Parts", "Allowed cells", "Away")


def template_workbook() -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, rows in _SHEETS.items():
            _add_sheet(book, name, rows)
        sheet = book.add_worksheet("Help")
        sheet.set_column(0, 0, 120)
        sheet.write_column(0, 0, _HELP)
    return buffer.getvalue()


def _add_sheet(book: Any, name: str, rows: list[tuple[object, ...]]) -> None:
    sheet = book.add_worksheet(name)
    as_text = book.add_format({"num_format": "@"})
    for place, header in enumerate(rows[0]):
        sheet.set_column(place, place, max(16, len(str(header)) + 2), as_text if header in _ID_HEADERS else None)
    sheet.write_row(0, 0, rows[0], book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"}))
    for index, row in enumerate(rows[1:], 1):
        sheet.write_row(index, 0, row)
    sheet.freeze_panes(1, 0)

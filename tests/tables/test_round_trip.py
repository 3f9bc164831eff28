"""Random problems, written in random dialects, read back as they were."""

import csv
import io
from dataclasses import dataclass

import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import opendocument, table, text

from cellwright.tables.loading import TableOptions, load_problem

HEADERS = {
    "part": ["part", "Part No.", "ITEM", "MATNR", "PartNum"],
    "demand": ["demand", "Annual Qty", "Quantity"],
    "plan": ["plan", "PLNAL", "Version Code", "AltMethod"],
    "step": ["step", "Operation No.", "Sequence", "oper_num"],
    "machine": ["machine", "Work Center", "ARBPL", "workstation"],
    "route": ["Route", "machine sequence"],
    "time": ["time ({})", "Run Time [{}]", "cycle_time_{}"],
    "cost": ["cost", "Cost per piece", "Unit cost (€)"],
    "capacity": ["Capacity ({})", "available time in {}"],
    "price": ["acquisition_cost", "Purchase price"],
    "note": ["Remarks"],
}
SECONDS = {"s": 1, "min": 60, "h": 3600}
MACHINES = ["Säge", "CNC-1", "CNC-2", "0040", "Big mill", "H"]
PARTS = ["007", "7A", "12", "P-100", "Gehäuse, links", 'Pipe 2"', "Total station"]

amounts = st.integers(0, 2_000_000).map(lambda hundredths: hundredths / 100)
operations = st.lists(st.tuples(st.sampled_from(MACHINES), amounts, amounts), min_size=1, max_size=4)
plants = st.dictionaries(
    st.sampled_from(PARTS), st.tuples(amounts, st.lists(operations, min_size=1, max_size=3)), min_size=1
)


@dataclass
class Dialect:
    format: str
    shape: str
    order: str
    delimiter: str
    decimal: str
    thousands: str
    encoding: str
    newline: str
    time_unit: str
    capacity_unit: str
    titled: bool
    totalled: bool
    random: object

    def number(self, value):
        if self.format != "csv":
            return value
        return self.written(value)

    def written(self, value, thousands=True):
        group = {"none": "", "space": "\xa0", "mark": ",."[self.decimal == ","]}[self.thousands] * thousands
        return f"{value:,.2f}".translate({ord(","): group, ord("."): self.decimal})


dialects = st.builds(
    Dialect,
    format=st.sampled_from(["csv", "csv", "csv", "xlsx", "xls", "ods"]),
    shape=st.sampled_from(["operations", "routes"]),
    order=st.sampled_from(["plain", "shuffled", "first row only"]),
    delimiter=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    thousands=st.sampled_from(["none", "space", "mark"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    time_unit=st.sampled_from(list(SECONDS)),
    capacity_unit=st.sampled_from(list(SECONDS)),
    titled=st.booleans(),
    totalled=st.booleans(),
    random=st.randoms(use_true_random=True),
)


def routing_rows(plant, dialect):
    for part, (demand, plans) in plant.items():
        for number, plan in enumerate(plans, 1):
            row = {"part": part, "demand": dialect.number(demand), "plan": str(number), "note": "a; b, c"}
            if dialect.shape == "routes":
                machines, *numbers = zip(*plan, strict=True)
                times, costs = (" ".join(dialect.written(value, False) for value in values) for values in numbers)
                yield row | {"route": dialect.random.choice(["-", " > "]).join(machines), "time": times, "cost": costs}
                continue
            for step, (machine, time, cost) in enumerate(plan, 1):
                spelt = dialect.random.choice([machine, machine.upper(), f" {machine} "])
                yield row | {
                    "step": 5 * step,
                    "machine": spelt,
                    "time": dialect.number(time),
                    "cost": dialect.number(cost),
                }


def sheet(rows, unit, dialect):
    fields = dialect.random.sample(list(rows[0]), len(rows[0]))
    if dialect.order == "shuffled":
        dialect.random.shuffle(rows)
    if dialect.order == "first row only" and "part" in fields:
        for row, above in reversed(list(zip(rows[1:], rows, strict=False))):
            if row["part"] == above["part"]:
                row |= {"part": "", "demand": "", "plan": "" if row["plan"] == above["plan"] else row["plan"]}
    if dialect.totalled:
        rows.append({"part" if "part" in fields else "machine": "Total", "cost": 1, "price": 1})
    title = [["Plant 1000, as of March"], []] * dialect.titled
    header = [dialect.random.choice(HEADERS[field]).format(unit) for field in fields]
    return [*title, header, *([row.get(field, "") for field in fields] for row in rows)]


def save_csv(path, rows, dialect):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=dialect.delimiter, lineterminator=dialect.newline).writerows(rows)
    path.write_bytes(buffer.getvalue().encode(dialect.encoding))
    return path


def save_excel(path, sheets):
    book = xlwt.Workbook() if path.suffix == ".xls" else xlsxwriter.Workbook(path, {"in_memory": True})
    for name, rows in sheets.items():
        page = book.add_sheet(name) if path.suffix == ".xls" else book.add_worksheet(name)
        for index, row in enumerate(rows):
            for place, value in enumerate(row):
                page.write(index, place, value)
    book.save(str(path)) if path.suffix == ".xls" else book.close()


def save_ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(page := table.Table(name=name))
        for row in rows:
            page.addElement(line := table.TableRow())
            for value in row or [""]:
                kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
                line.addElement(cell := table.TableCell(**kind))
                cell.addElement(text.P(text=str(value)))
    book.save(str(path))


@settings(max_examples=120)
@given(plants, dialects)
def test_a_problem_survives_any_dialect(tmp_path_factory, plant, dialect):
    folder = tmp_path_factory.mktemp("dialect")
    listing = [{"machine": name, "capacity": dialect.number(1500.5), "price": dialect.number(1e6)} for name in MACHINES]
    routings = sheet(list(routing_rows(plant, dialect)), dialect.time_unit, dialect)
    machines = sheet(listing, dialect.capacity_unit, dialect)
    path, options = folder / f"plant.{dialect.format}", TableOptions()
    if dialect.format == "csv":
        save_csv(path, routings, dialect)
        options = TableOptions(machines=save_csv(folder / "machines.csv", machines, dialect))
    else:
        (save_ods if dialect.format == "ods" else save_excel)(path, {"Sheet1": machines, "Sheet2": routings})

    problem = load_problem(path, options).problem

    scale = SECONDS[dialect.time_unit] / SECONDS[dialect.capacity_unit]
    assert {m.id: (m.capacity, m.acquisition_cost) for m in problem.machines} == dict.fromkeys(MACHINES, (1500.5, 1e6))
    assert {
        part.id: (part.demand, [[(o.machine, o.time, o.cost) for o in plan.operations] for plan in part.plans])
        for part in problem.parts
    } == {
        part: (
            demand,
            [[(m, pytest.approx(time * scale, rel=1e-14), cost) for m, time, cost in plan] for plan in plans],
        )
        for part, (demand, plans) in plant.items()
    }

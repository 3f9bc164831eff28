import json
import re
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

from cellwright.client.commands.convert import convert
from cellwright.client.commands.table_flags import TableFlags
from cellwright.client.commands.template import template
from cellwright.engine.mapping.designs import layout_of
from cellwright.model.evaluator import evaluate
from cellwright.model.findings import InvalidInputError
from cellwright.model.layout import LayoutReader
from cellwright.tables.json_files import to_json
from cellwright.tables.loading import TableOptions, design_cell_ids, load_designs, load_problem

from support.examples import EXAMPLES, ROOT, example, plant_of, problem_message

TABLES = EXAMPLES / "tables"


def run(*arguments):
    app = typer.Typer()
    app.command()(convert)
    app.command()(template)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("name", ["routings.csv", "plan-per-row.csv"])
def test_the_plain_samples_are_the_papers_problem(name):
    problem = load_problem(TABLES / name, TableOptions(machines=TABLES / "machines.csv")).problem
    paper = problem_message("paper-1b")
    assert problem.parts == paper.parts
    assert problem.machines == paper.machines


def test_the_sap_sample_is_the_papers_problem_under_other_ids():
    options = TableOptions(machines=TABLES / "sap-machines.csv", demand=TABLES / "sap-demand.csv", time_unit="s")
    problem = load_problem(TABLES / "sap-routings.csv", options).problem
    paper = problem_message("paper-1b")
    for machine in paper.machines:
        machine.id = f"Fräse {machine.id}"
    for part in paper.parts:
        part.id = part.id.zfill(18)
        for plan in part.plans:
            plan.id = plan.id.zfill(2)
            for operation in plan.operations:
                operation.machine = f"Fräse {operation.machine}"
    assert problem.parts == paper.parts
    assert problem.machines == paper.machines


def test_the_chart_has_the_papers_routes(read):
    assert read(TABLES / "chart.csv").routes == {
        f"{part['id']}:1": " ".join(step["machine"] for step in part["plans"][0]["operations"])
        for part in example("paper-1a")["parts"]
    }


def test_convert_prints_the_problem_alone_and_its_reading_on_stderr():
    flags = ["--cells", 2, "--max-parts", 12, "--together", "1, 2", "--similarity", "LCS", "--max-cost", 6e4]
    result = run("convert", TABLES / "plan-per-row.csv", "--machines", TABLES / "machines.csv", *flags)
    problem = json.loads(result.stdout)
    assert problem["cells"] == [{"id": name, "min_parts": 1, "max_parts": 12} for name in ("C1", "C2")]
    assert problem["rules"] == {"together": [{"parts": ["1", "2"]}], "apart": [], "max_cost": 6e4}
    assert problem["similarity"] == "SIMILARITY_MEASURE_LCS"
    assert "demand = 'Annual Qty'" in result.stderr
    assert "20 parts, 36 plans, 139 operations and 10 machines" in result.stderr


def test_convert_runs_the_models_checks():
    with pytest.raises(InvalidInputError, match="cannot hold 20 parts"):
        run("convert", TABLES / "chart.csv", "--cells", 2, "--max-parts", 3)


def test_reading_a_table_imports_no_solver():
    code = (
        "import sys; from cellwright.client.commands.convert import convert, TableFlags; "
        "convert.__wrapped__(sys.argv[1], TableFlags()); assert not {'numba', 'pyomo'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, TABLES / "chart.csv"], capture_output=True).returncode == 0


def test_the_template_reads_back_with_every_rule_and_a_feasible_layout(tmp_path, read):
    path = tmp_path / "plant.xlsx"
    run("template", path)
    plant = plant_of(json.loads(run("convert", path).stdout))
    found = read(path)
    assert (found.groups("together"), found.groups("apart")) == ([["Housing", "Cover"]], [["Shaft", "Housing"]])
    assert (found.of_machines("owned")["Lathe"], found.of_machines("shared")["Furnace"]) == (2, True)
    assert [cell.max_machines for cell in found.problem.cells] == [7, 6]
    assert found.problem.rules.max_investment == 300_000
    [today] = load_designs(path, found.problem)
    assert evaluate(plant, LayoutReader(plant).read(layout_of(today), "").assignment).violations == ()


def test_the_template_does_not_overwrite_a_file(write):
    path = write("plant.xlsx", b"mine")
    with pytest.raises(InvalidInputError, match="already exists"):
        run("template", path)
    assert path.read_bytes() == b"mine"


def test_cells_takes_a_count_a_file_or_a_range():
    assert TableFlags(cells="4").options().cells == 4
    assert TableFlags(cells=str(TABLES / "chart.csv")).options().cells_file == TABLES / "chart.csv"
    assert TableFlags(cells="2..6").cell_counts() == range(2, 7)
    assert TableFlags(cells="2..6").options(sweep=True).cells == 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"cells": "2..6"}, "only solve takes a range"),
        ({"cells": "6..2"}, "a range rises"),
        ({"cells": "four"}, "is not a count"),
        ({"column": ["machine"]}, "FIELD=HEADER"),
        ({"together": ["1"]}, "two or more parts"),
    ],
)
def test_a_bad_flag_is_refused(flags, cause):
    with pytest.raises(InvalidInputError, match=cause):
        TableFlags(**flags).options()


def test_the_small_shop_runs_today_on_the_machines_that_it_owns():
    shop = EXAMPLES / "small-shop"
    cells = design_cell_ids(shop / "today.csv")
    options = TableOptions(machines=shop / "machines.csv", rules=shop / "rules.csv", cell_ids=cells)
    problem = load_problem(shop / "routings.csv", options).problem
    plant = plant_of(json.loads(to_json(problem)))
    [today] = load_designs(shop / "today.csv", problem)
    evaluation = evaluate(plant, LayoutReader(plant).read(layout_of(today), "").assignment)
    assert evaluation.feasible
    assert evaluation.equipment.needed.tolist() == [machine.owned for machine in problem.machines]


def tables_in(page):
    return re.findall(r"```csv\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


def test_the_manuals_shapes_all_describe_one_shop(read):
    [operations], (routes, numbered, chart, log) = tables_in("tables.md"), tables_in("tables-shapes.md")
    assert read(operations).problem == read(routes).problem
    assert read(numbered).routes == read(chart).routes == {"Cover:1": "Mill", "Shaft:1": "Saw Lathe"}
    assert read(log).plant == "Shaft x30: Saw 2 > Lathe 9"


def test_the_manuals_bill_of_materials_adds_to_the_demand(read):
    [routings], (_, bill, *_) = tables_in("tables.md"), tables_in("tables-plant.md")
    assert read(routings, bom=bill, demand="Part,Demand\nGearbox,100").demands == {"Cover": 300, "Shaft": 700}

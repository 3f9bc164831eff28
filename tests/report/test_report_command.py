import html
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from cellwright.client.commands.report import report
from cellwright.client.outputs import OUTPUT_SUFFIXES, check_writable, write_output, write_report
from cellwright.engine.reply_size import shrink
from cellwright.model.findings import InvalidInputError
from cellwright.tables.json_files import to_json

from support import results
from support.examples import EXAMPLES

app = typer.Typer()
app.command()(report)


@pytest.fixture
def run(tmp_path):
    def run_report(problem, result, name="report.html", *options):
        (tmp_path / "result.json").write_text(to_json(result))
        if not isinstance(problem, Path):
            (tmp_path / "problem.json").write_text(to_json(problem))
            problem = tmp_path / "problem.json"
        arguments = [problem, tmp_path / "result.json", "--output", tmp_path / name, *options]
        CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        return tmp_path / name

    return run_report


@pytest.mark.parametrize(("name", "start"), [("r.HTML", b"<!doctype"), ("r.xlsx", b"PK"), ("r.csv", b"design,part")])
@pytest.mark.parametrize("make", [results.existing_shop, results.judged, results.study, results.none_feasible])
def test_the_ending_chooses_what_is_written(run, make, name, start):
    assert run(*make(), name).read_bytes().startswith(start)


def edit_demand(problem):
    problem.parts[0].demand += 1


def edit_capacity(problem):
    problem.machines[0].capacity += 1


def rename_part(problem):
    problem.parts[0].id = "renamed"


def own_a_spare(problem):
    problem.machines[2].owned += 1


def tighten_budget(problem):
    problem.rules.max_investment = 1


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (edit_demand, "design 1: cost is"),
        (edit_capacity, "utilization of machine 'A' in cell C1 is"),
        (rename_part, "there is no part '1'"),
        (own_a_spare, "owned of machine 'F' in the purchase list is 5 in the result, but 6"),
        (tighten_budget, "over the limit of 1"),
    ],
)
def test_the_result_of_an_edited_problem_is_refused(run, tmp_path, edit, cause):
    problem, result = results.existing_shop()
    edit(problem)
    with pytest.raises(InvalidInputError, match="does not belong to this problem") as refusal:
        run(problem, result)
    assert cause in str(refusal.value)
    assert not (tmp_path / "report.html").exists()


def test_a_result_with_transfers_needs_no_flag_and_is_held_to_its_work_away(run):
    problem, result = results.with_transfers()
    problem.ClearField("allow_transfers")
    assert "away" in run(problem, result, "r.csv").read_text()
    next(part for cell in result.designs[0].cells for part in cell.parts if part.away).away.pop()
    with pytest.raises(InvalidInputError, match="design 1: investment is"):
        run(problem, result, "r.csv")


def test_a_verdict_that_the_problem_no_longer_bears_out_is_refused(run):
    problem, result = results.judged()
    for cell in problem.cells:
        cell.min_parts, cell.max_parts = 0, 7
    with pytest.raises(InvalidInputError, match="design 3: the result calls it infeasible"):
        run(problem, result)


def test_a_problem_with_faults_is_refused_for_them(run):
    problem, result = results.solved("paper-2")
    problem.machines[0].capacity = 0
    with pytest.raises(InvalidInputError, match=r"machines\[0\].capacity"):
        run(problem, result)


@pytest.fixture
def tables(tmp_path):
    """paper-2 as two tables, which name no cells, and its result."""
    problem, result = results.solved("paper-2")
    steps = [
        f"{part.id},{part.demand},{plan.id},{number},{step.machine},{step.time},{step.cost}"
        for part in problem.parts
        for plan in part.plans
        for number, step in enumerate(plan.operations, 1)
    ]
    machines = [f"{machine.id},{machine.capacity},{machine.acquisition_cost}" for machine in problem.machines]
    (tmp_path / "routings.csv").write_text("\n".join(["part,demand,plan,step,machine,time,cost", *steps]))
    (tmp_path / "machines.csv").write_text("\n".join(["machine,capacity,price", *machines]))
    return tmp_path / "routings.csv", result, ("--machines", tmp_path / "machines.csv")


def test_a_table_takes_its_cells_from_the_result(run, tables):
    routings, result, options = tables
    for design in result.designs:
        design.cells[0].id = "North"
    assert "North, C2 and C3: 1 to 3 parts each" in run(routings, result, "r.html", *options).read_text("utf-8")


def test_a_cell_that_only_today_has_stays_closed(run, tables):
    routings, result, options = tables
    result.baseline.CopyFrom(result.designs[0])
    for design in result.designs:
        design.cells.add(id="Yard")
    result.baseline.cells[2].id = "Yard"
    assert "Yard: no parts." in run(routings, result, "r.html", "--cells", 3, *options).read_text("utf-8")


def test_the_problems_own_table_is_never_overwritten(run, tables):
    routings, result, options = tables
    with pytest.raises(InvalidInputError, match="one of the inputs"):
        run(routings, result, "machines.csv", *options)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("front.txt", "must end in"),
        ("missing/front.csv", "no folder"),
        ("folder.csv", "is a folder"),
        ("x" * 300 + ".csv", "too long"),
    ],
)
def test_a_path_that_cannot_be_written_is_refused_beforehand(tmp_path, name, cause):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(InvalidInputError, match=cause):
        check_writable(tmp_path / name, OUTPUT_SUFFIXES)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (tmp_path / "front.csv").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(InvalidInputError, match="No space left"):
        write_output(tmp_path / "front.csv", *results.solved("paper-2"))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"front.csv": "old"}


def test_python_callers_may_name_files_and_are_refused_another_problems_result(tmp_path):
    _, result = results.solved("paper-2")
    write_output(str(tmp_path / "front.csv"), str(EXAMPLES / "paper-2.json"), result)
    assert (tmp_path / "front.csv").read_text().count("\n") == 1 + 22 * 7
    with pytest.raises(InvalidInputError, match="does not belong"):
        write_report(tmp_path / "front.html", EXAMPLES / "paper-1b.json", result)


@pytest.mark.parametrize("limit", [1_900, 1_400, 1_100])
def test_a_reply_that_was_cut_to_size_is_still_reported(run, limit):
    problem, result = results.judged()
    shrink(result, limit)
    assert result.notices[-1].message in html.unescape(run(problem, result).read_text("utf-8"))

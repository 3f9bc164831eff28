import json
import re
import signal
import subprocess
import sys

import pytest

from support.calls import layout
from support.commands import cellwright
from support.examples import EXAMPLES, example

PAPER_2 = EXAMPLES / "paper-2.json"
QUICK = ("--generations", 8, "--check", "off")


def saved(path, value):
    path.write_text(json.dumps(value))
    return path


def test_solve_prints_the_front_the_recommended_design_and_the_gap():
    run = cellwright("solve", PAPER_2)
    assert run.code == 0
    assert "The front: 22 designs" in run.out
    assert re.search(r"^ +2 +3\.017 +6,400 +4,800 +28,500 +recommended", run.out, re.MULTILINE)
    assert "Cell C1: 3 parts, 5 machines" in run.out
    assert "The gap is 0" in run.out


def test_json_is_alone_on_stdout_and_validates_and_shows(tmp_path):
    run = cellwright("solve", PAPER_2, *QUICK, "--json", "--prefer", "time=1", "--output", tmp_path / "result.json")
    assert run.json == json.loads((tmp_path / "result.json").read_text())
    assert run.json["designs"][run.json["recommended"]]["objectives"]["time"] == 4400
    assert cellwright("validate", PAPER_2, tmp_path / "result.json", "--check", "off").code == 0
    shown = cellwright("show", tmp_path / "result.json", "--design", 1)
    assert "similarity 3.017, cost 5,520, time 4,880, investment 28,500" in shown.out
    assert re.search(r"Total +13 +13 +28,500", shown.out)
    assert cellwright("show", tmp_path / "result.json", "--design", 23).code == 2


@pytest.mark.parametrize("name", ["result.xlsx", "result.csv"])
def test_saved_assignments_read_back(tmp_path, name):
    solved = cellwright("solve", PAPER_2, *QUICK, "--json", "--output", tmp_path / name).json
    judged = cellwright("validate", PAPER_2, tmp_path / name, "--check", "off", "--json").json
    assert [v["design"]["objectives"] for v in judged["verdicts"]] == [d["objectives"] for d in solved["designs"]]


def test_validate_exits_1_for_a_false_claim_or_an_infeasible_design(tmp_path):
    claim = cellwright("validate", EXAMPLES / "paper-1a.json", EXAMPLES / "published/paper-1a.json", "--check", "off")
    crowded = cellwright("validate", PAPER_2, saved(tmp_path / "design.json", layout("1234", "56", "7")))
    assert (claim.code, crowded.code) == (1, 1)
    assert "cost is claimed as 55439, but is 52966" in claim.out
    assert "cell C1 holds 4 parts, which is 1 over the limit of 3" in crowded.out


def test_validate_without_designs_checks_the_problem(tmp_path):
    assert cellwright("validate", PAPER_2)[:2] == (0, "The problem has no faults.\n")
    run = cellwright("validate", saved(tmp_path / "problem.json", example("paper-2") | {"machines": []}), "--json")
    assert (run.code, run.json["findings"][0]["code"]) == (2, "MISSING_VALUE")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--direction", "1,2"], "needs four numbers"),
        (["--prefer", "costs=1"], "did you mean 'cost'"),
        (["--algorithm", "magic"], "memetic"),
        (["--seed", "-1"], "search.seed"),
        (["--time-limit", "nan"], "time_limit_seconds"),
        (["--workers", "0"], "workers"),
        (["--max-moved-parts", "2"], "needs a baseline"),
        (["--output", "result.txt"], "must end in"),
        (["--output", PAPER_2], "is one of the inputs"),
        (["--start", "absent.json"], "absent.json"),
        (["--together", "1,2,3,4"], "must be together"),
    ],
)
def test_bad_input_gets_a_message_and_exit_2(options, words):
    run = cellwright("solve", PAPER_2, *options)
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_solve_exits_1_when_there_is_no_design():
    run = cellwright("solve", PAPER_2, *QUICK, "--max-investment", 28000)
    assert run.code == 1
    assert "None found" in run.out
    assert "rules.max_investment" in run.out


def test_users_text_stays_text_in_the_terminal(tmp_path):
    problem = example("paper-2")
    problem["parts"][0]["id"], problem["cells"][0]["id"] = "[/b]:smile:", "\x1b[2J"
    run = cellwright("solve", saved(tmp_path / "problem.json", problem), *QUICK)
    assert "[/b]:smile:" in run.out
    assert "Cell \\x1b[2J" in run.out


def test_a_range_of_cells_is_solved_count_by_count(tmp_path):
    today = saved(tmp_path / "today.json", layout("123", "456", "7"))
    options = ("--cells", "1..4", "--max-parts", 4, "--baseline", today, "--output", tmp_path / "study.json")
    run = cellwright("solve", PAPER_2, *QUICK, *options, "--report", tmp_path / "study.html")
    counts = json.loads((tmp_path / "study.json").read_text())["counts"]
    assert counts[0]["findings"][0]["code"] == "IMPOSSIBLE_CELL_LIMITS"
    for count in counts[1:]:
        used = {sum(bool(cell["parts"]) for cell in design["cells"]) for design in count["result"]["designs"]}
        assert used == {count["cell_count"]}
    assert "falls as cells get smaller" in run.out
    assert "Cell C4" in cellwright("show", tmp_path / "study.json", "--cells", 4, "--design", 1).out


def test_ctrl_c_prints_the_best_front_so_far():
    command = [sys.executable, "-m", "cellwright", "solve", EXAMPLES / "plant-60.json", "--time-limit", "200", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Searching"))
        process.send_signal(signal.SIGINT)
        reply = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, reply["search"]["stop_reason"]) == (0, "STOP_REASON_CANCELLED")
    assert reply["designs"]


@pytest.mark.parametrize("arguments", [["--help"], ["convert", EXAMPLES / "tables/routings.csv"]])
def test_help_and_convert_import_neither_numba_nor_pyomo(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "cellwright", *arguments]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "typer" in imported
    assert not re.search(r"\| +(numba|pyomo)\b", imported)


def test_a_report_is_refused_after_an_edit_that_touches_no_design(tmp_path):
    result, page = tmp_path / "result.json", tmp_path / "page.html"
    cellwright("solve", PAPER_2, *QUICK, "--max-cost", 6000, "--output", result)
    assert cellwright("report", PAPER_2, result, "--output", page, "--max-cost", 6000).code == 0
    refused = cellwright("report", PAPER_2, result, "--output", page)
    assert refused.code == 2
    assert "other machines, plans, cells, limits or rules" in refused.err

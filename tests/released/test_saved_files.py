"""What a release saved opens whole, and for the same problem."""

import json

import pytest

from cellwright import load_designs, load_problem, load_result, to_json

from support.commands import cellwright

RESULTS = [
    ("problem.json", "solve.json"),
    ("problem.json", "validate.json"),
    ("problem.json", "study.json"),
    ("template.xlsx", "template-solve.json"),
]


def saved(path):
    return json.loads(path.read_text(encoding="utf-8"))


def without_empty(value):
    """Drop the empty lists that a later version prints for its new fields."""
    if isinstance(value, dict):
        return {key: without_empty(item) for key, item in value.items() if item != []}
    return [without_empty(item) for item in value] if isinstance(value, list) else value


def same_content(message, path):
    return without_empty(json.loads(to_json(message))) == without_empty(saved(path))


def choices(design):
    return {part["id"]: (cell["id"], part["plan"]) for cell in design["cells"] for part in cell["parts"]}


def designs_in(result):
    if "counts" in result:
        return [design for count in result["counts"] for design in count["result"]["designs"]]
    return result.get("designs") or [verdict["design"] for verdict in result["verdicts"]]


@pytest.mark.parametrize(("file", "as_json"), [("problem.json", "problem.json"), ("template.xlsx", "template.json")])
def test_a_problem_opens_whole(release, file, as_json):
    assert same_content(load_problem(release / file).problem, release / as_json)


@pytest.mark.parametrize("result", [result for _, result in RESULTS])
def test_a_result_opens_whole(release, result):
    assert same_content(load_result(release / result), release / result)
    assert cellwright("show", release / result).code == 0


@pytest.mark.parametrize(("problem", "result"), [RESULTS[0], RESULTS[1], RESULTS[3]])
def test_a_problem_keeps_its_digest_and_its_designs_their_values(release, problem, result):
    run = cellwright("validate", release / problem, release / result, "--check", "off", "--json")
    before = saved(release / result)
    assert run.code == 0
    assert run.json["problem_digest"] == before["problem_digest"]
    for now, then in zip(designs_in(run.json), designs_in(before), strict=True):
        assert now["objectives"] == pytest.approx(then["objectives"], rel=1e-12)
        assert now["purchases"] == then["purchases"]


@pytest.mark.parametrize("suffix", [".html", ".xlsx", ".csv"])
@pytest.mark.parametrize(("problem", "result"), RESULTS)
def test_a_result_can_still_be_reported(release, tmp_path, problem, result, suffix):
    run = cellwright("report", release / problem, release / result, "--output", tmp_path / f"report{suffix}")
    assert run.code == 0, run.err
    assert (tmp_path / f"report{suffix}").stat().st_size > 0


@pytest.mark.parametrize("file", ["solve.xlsx", "solve.csv", "study.xlsx", "study.csv", "validate.xlsx"])
def test_a_workbook_or_csv_file_holds_the_designs_of_its_result(release, file):
    read = load_designs(release / file, load_problem(release / "problem.json").problem)
    expected = designs_in(result := saved((release / file).with_suffix(".json")))
    # A workbook of Validate goes on with the solver's designs.
    expected += result["check"]["missing_designs"] if "verdicts" in result else []
    assert [choices(json.loads(to_json(design))) for design in read] == list(map(choices, expected))


def test_the_template_still_gives_todays_layout(release):
    template = release / "template.xlsx"
    run = cellwright("validate", template, template, "--check", "off", "--json")
    assert len(choices(run.json["verdicts"][0]["design"])) == len(saved(release / "template.json")["parts"])

import json

import highspy
import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from cellwright.client.commands.export import export
from cellwright.model.findings import InvalidInputError

from support import oracle
from support.examples import EXAMPLES, example, plant_of, reference_points

app = typer.Typer()
app.command()(export)


def run(problem, output, *options):
    return CliRunner().invoke(app, [str(problem), "--output", str(output), *options], catch_exceptions=False)


def solved(path):
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
        highs.setOptionValue(option, value)
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("formulation", ["compact", "partition"])
def test_the_files_optimum_is_the_directions_best_value(tmp_path, caplog, suffix, formulation):
    path, options = tmp_path / f"model.{suffix}", ["--direction", "1,2,3,4", "--scales", "1,3000,500,4000"]
    result = run(EXAMPLES / "paper-2.json", path, "--formulation", formulation, *options)
    best = (reference_points("paper-2") @ (np.array([0.1, 0.2, 0.3, 0.4]) / [1, 3000, 500, 4000])).min()
    assert solved(path).getObjectiveValue() == pytest.approx(best)
    assert "0.2 × cost / 3000" in result.stderr
    assert (result.stdout, caplog.messages) == ("", [])


def test_with_transfers_the_file_weighs_all_five_objectives(tmp_path):
    problem = example("paper-2-transfers")
    problem["parts"], problem["cells"] = problem["parts"][:3], [{"id": "A"}, {"id": "B"}]
    (source := tmp_path / "plant.json").write_text(json.dumps(problem))
    result = run(source, tmp_path / "model.lp", "--scales", "1,3000,500,4000,300")
    points = np.array(oracle.true_front(plant_of(problem)))
    best = min(points @ (0.2 / np.array([1, 3000, 500, 4000, 300])))
    assert solved(tmp_path / "model.lp").getObjectiveValue() == pytest.approx(best)
    assert "0.2 × transfers / 300" in result.stderr


def test_names_come_from_the_plants_ids_and_stay_distinct(tmp_path):
    problem = example("paper-2")
    problem["parts"][0]["id"], problem["parts"][1]["id"], problem["parts"][2]["id"] = "gear 7", "gear-7", "轴"
    (source := tmp_path / "plant.json").write_text(json.dumps(problem))
    run(source, tmp_path / "model.lp")
    names = solved(tmp_path / "model.lp").getLp().col_names_
    assert {"assign(gear7n1_1_C1)", "assign(gear7n2_1_C1)", "assign(n3_1_C1)"} <= set(names)


def test_rules_given_as_options_reach_the_model(tmp_path):
    options = ["--direction", "similarity=1", "--scales", "1,1,1,1"]
    run(EXAMPLES / "paper-2.json", tmp_path / "free.lp", *options)
    run(EXAMPLES / "paper-2.json", tmp_path / "tight.lp", *options, "--max-cost", "5520")
    points = reference_points("paper-2")
    assert solved(tmp_path / "free.lp").getObjectiveValue() == pytest.approx(points[:, 0].min())
    assert solved(tmp_path / "tight.lp").getObjectiveValue() == pytest.approx(points[points[:, 1] <= 5520, 0].min())


@pytest.mark.parametrize(
    ("problem", "output", "options", "cause"),
    [
        ("paper-2", "model.txt", [], "must end in one of .lp, .mps"),
        ("paper-2", "absent/model.lp", [], "no folder"),
        ("paper-2", "model.lp", ["--direction", "0,0,0,0"], "at least one weight"),
        ("paper-2", "model.lp", ["--formulation", "relaxation"], "only compact and partition"),
        ("paper-2", "model.lp", ["--max-moved-parts", "2"], "needs a baseline"),
        ("paper-2-transfers", "model.lp", ["--formulation", "partition"], "does not cover transfers"),
        ("plant-60", "model.lp", ["--formulation", "partition"], "too large"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_writes_nothing(tmp_path, problem, output, options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        run(EXAMPLES / f"{problem}.json", tmp_path / output, *options)
    assert not list(tmp_path.iterdir())

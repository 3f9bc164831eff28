"""What the browser and the HTTP service get: inspections, options as plain data, and profiles."""

import json
import pickle

import pytest
from typer.testing import CliRunner

from cellwright.client.cli import app
from cellwright.model.findings import InvalidInputError
from cellwright.tables.inspection import inspect_files
from cellwright.tables.loading import load_problem
from cellwright.tables.options import FILE_OPTIONS, InputFile, TableOptions
from cellwright.tables.profiles import (
    options_from_mapping,
    options_to_mapping,
    profile_from_toml,
    profile_to_toml,
    with_answer,
)

ROUTINGS = "Part,Op,Machine,Work center,Time (min),Note\nA,10,X,Saw,2,\nA,20,Y,Mill,3,\nB,10,Y,Mill,4,"


def files(**texts):
    return [InputFile(f"{name}.csv", text.encode()) for name, text in texts.items()]


def test_files_find_their_roles_and_a_layout_names_the_cells():
    found = inspect_files(
        files(
            a="Part,Cell\nA,North\nB,South",
            b="Machine,Hours per year\nSaw,10\nMill,10",
            c="Part,Machine,Time (min)\nA,Saw,2\nA,Mill,3\nB,Mill,4",
            d="Item,Annual demand\nA,100\nB,300",
        )
    )
    assert [table.role for table in found.tables] == ["designs", "machines", "routings", "demand"]
    assert [cell.id for cell in found.problem.cells] == [cell.id for cell in found.layout.cells] == ["North", "South"]
    assert [(m.machine, m.parts, m.utilization) for m in found.preview.busiest] == [
        ("Mill", 2, pytest.approx(2.5)),
        ("Saw", 1, pytest.approx(1 / 3)),
    ]
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_doubt_comes_with_the_table_and_its_answers_settle_it():
    found = inspect_files(files(a=ROUTINGS))
    [table], [doubt] = found.tables, found.doubts
    assert (found.problem, table.first_rows[0]) == (None, ["A", "10", "X", "Saw", "2", ""])
    assert [column.field for column in table.columns] == ["part", "step", "machine", "", "time", ""]
    assert json.loads(json.dumps(found.to_mapping()))["doubts"][0]["answers"][0]["flags"] == "--column machine=Machine"
    options = with_answer(TableOptions(), doubt.answers[1].options)
    assert [machine.id for machine in inspect_files(files(a=ROUTINGS), options).problem.machines] == ["Mill", "Saw"]
    options = with_answer(options, {"columns": {"routings.machine": "Machine"}})
    assert [machine.id for machine in inspect_files(files(a=ROUTINGS), options).problem.machines] == ["X", "Y"]


def test_a_question_is_put_once_however_many_rows_raise_it():
    found = inspect_files(files(a="Part,Machine,Time\nA,X,1\nA,Y,\nA,Z,\nB,X,?"))
    assert [doubt.question for doubt in found.doubts] == ["Is it 0?"]
    assert [fault.message for fault in found.faults] == ["'?' is not a number"]


@pytest.mark.parametrize("data", [b"", b"\x89PNG\r\n", b"{", b"PK\x03\x04", b"\x1f\x8b\x08"])
def test_a_bad_file_is_part_of_the_answer(data):
    assert inspect_files([InputFile("a.xlsx", data)]).faults[0].path.startswith("a.xlsx")


@pytest.mark.parametrize("name", FILE_OPTIONS)
def test_neither_a_mapping_nor_a_profile_can_name_a_file(name):
    with pytest.raises(InvalidInputError, match="names a file"):
        options_from_mapping({name: "plant.toml"})
    with pytest.raises(InvalidInputError, match="names a file"):
        profile_from_toml(f'{name} = "plant.toml"')
    assert options_to_mapping(TableOptions(**{name: "plant.toml"})) == {}


@pytest.mark.parametrize(
    ("mapping", "fault"),
    [
        ({"cell": 3}, "did you mean 'cells'"),
        ({"cells": "3"}, "must be a whole number"),
        ({"cells": True}, "must be a whole number"),
        ({"where": "A=1"}, "must be a list"),
        ({"columns": {"part": 1}}, "must be text"),
        ({"tied_steps": "both"}, "alternatives or series"),
        ({"roles": {"a": "stock"}}, "is not one of the roles"),
        ([], "must be an object"),
    ],
)
def test_a_bad_option_is_named(mapping, fault):
    with pytest.raises(InvalidInputError, match=fault):
        options_from_mapping(mapping)


def test_options_survive_a_profile():
    options = TableOptions(
        cells=3,
        together=(("A", 'B "1"'),),
        max_cost=1e20,
        columns={"routings.time": "Zeit\\\n😀 [min]"},
        where=("Werk=1",),
        allow_transfers=False,
        known_columns={"routings": {"Teil": "part"}},
    )
    assert profile_from_toml(profile_to_toml(options)) == options


def convert(*arguments):
    return CliRunner().invoke(app, ["convert", *map(str, arguments)], catch_exceptions=False)


def test_a_profile_reads_the_next_export_and_says_how_its_columns_differ(write, tmp_path, asked):
    profile = tmp_path / "plant.toml"
    first = convert(write("march.csv", ROUTINGS), "--column", "machine=Work center", "--save-profile", profile)
    again = convert(write("april.csv", ROUTINGS), "--profile", profile)
    assert json.loads(again.stdout)["parts"] == json.loads(first.stdout)["parts"]
    assert "changed" not in again.stderr

    options = profile_from_toml(profile.read_text())
    notices = load_problem(write("may.csv", ROUTINGS.replace("Note", "Tool")), options).notices
    assert any("have changed since the profile was saved; gone: 'Note'; new: 'Tool'" in n.message for n in notices)
    outcomes = asked(
        ROUTINGS.replace("Time (min)", "Aika"), columns=options.columns, known_columns=options.known_columns
    )
    assert outcomes["--column routings.time=Aika"].all("time") == [2, 3, 4]


def test_convert_ends_with_a_preview(write):
    table = "Part,Demand,Machine,Time (min)\nA,10,Saw,2\nA,10,Mill,3\nB,0,Mill,4"
    assert convert(write("a.csv", table)).stderr.partition("\n\n")[2].splitlines() == [
        "Preview of the routes, with times in min for one piece:",
        "  A, plan 1, demand 10: Saw 2 > Mill 3",
        "  B, plan 1, demand 0: Mill 4",
        "The busiest machines, with each part on its first plan:",
        "  Mill: 30 min for 2 parts",
        "  Saw: 20 min for 1 part",
        "Odd, and worth a look:",
        "  the demand is 0 for 1 part: 'B'",
    ]

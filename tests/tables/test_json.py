import json
import math

import pytest
from google.protobuf.json_format import MessageToJson

from cellwright import solve
from cellwright.tables.json_files import to_json
from cellwright.tables.loading import load_problem
from cellwright.v1.jobs_pb2 import Job
from cellwright.v1.problem_pb2 import SIMILARITY_MEASURE_LCS, Problem

from support.examples import example, problem_message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_json_is_read_in_any_encoding(read, encoding):
    problem = example("paper-2") | {"name": "Fräserei"}
    text = json.dumps(problem, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert read(text.encode(encoding)).problem == problem_message(problem)


@pytest.mark.parametrize("dump", [to_json, MessageToJson])
def test_snake_case_and_camel_case_read_back(read, dump):
    assert read(dump(problem_message("paper-1b"))).problem == problem_message("paper-1b")


def test_zero_values_are_shown():
    assert json.loads(to_json(Problem(machines=[{"id": "X"}])))["machines"] == [
        {"id": "X", "capacity": 0, "acquisition_cost": 0, "allowed_cells": []}
    ]


def test_numbers_serve_as_ids_and_enums_go_by_short_names(read):
    problem = read('{"parts": [{"id": 7}, {"id": 12.0}, {"id": 1.10}], "similarity": "Lcs"}').problem
    assert ([part.id for part in problem.parts], problem.similarity) == (["7", "12", "1.10"], SIMILARITY_MEASURE_LCS)


def test_bad_numbers_are_left_for_the_models_checks():
    [machine] = load_problem({"machines": [{"capacity": "NaN", "acquisitionCost": -1}]}).problem.machines
    assert (math.isnan(machine.capacity), machine.acquisition_cost) == (True, -1)


def test_every_fault_is_reported_with_its_path(refused):
    faults = refused(
        '{"machines": [{"id": "X", "id": "Y", "capcity": 1, "owned": 1.5, "acquisition_cost": 1,'
        ' "acquisitionCost": 2}],'
        ' "parts": [{"demand": "many", "plans": {}}, null], "cells": [{"max_parts": 1e12}], "similarity": "cosine"}'
    )
    assert faults.replace("routings.csv, ", "").splitlines() == [
        "machines[0].id: is given twice",
        "machines[0].capcity: there is no field 'capcity'; did you mean 'capacity'?",
        "machines[0].owned: must be a whole number, not 1.5",
        "machines[0].acquisition_cost: is given twice",
        "parts[0].demand: must be a number, not 'many'",
        "parts[0].plans: must be a list, not an object",
        "parts[1]: must be an object, not null",
        "cells[0].max_parts: 1E+12 is out of range",
        "similarity: must be one of paper, jaccard and lcs, not 'cosine'",
    ]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('{\r"name": "a",\r"parts": ]}', "line 3, column 10: not valid JSON"),
        ('{"name": ' + "[" * 100_000, "nested too deeply"),
        ('{"name": ' + "9" * 5000 + "}", "too many digits"),
        ('{"name": "\\ud800"}', "name: "),
    ],
    ids=["syntax", "depth", "digits", "surrogate"],
)
def test_broken_json_is_refused(refused, text, fault):
    assert fault in refused(text)


def test_a_machine_table_is_not_silently_ignored_beside_json(refused):
    assert "--machines: goes with a routing table" in refused("{}", machines="machine\nX")


def test_json_is_written_as_protobuf_itself_writes_it():
    odd = {"objectives": {"cost": math.inf, "time": -math.inf, "similarity": math.nan}, "source": 77}
    reply = solve(example("paper-2-transfers"), generations=2, check="weighted", formulation="relaxation")
    reply.designs.add(**odd)
    job = Job(id="Fräse", create_time={"seconds": 1_700_000_000, "nanos": 5_000_000})
    for message in (reply, job, Job(), problem_message("paper-1b")):
        own = MessageToJson(message, preserving_proto_field_name=True, always_print_fields_with_no_presence=True)
        assert to_json(message) == own

"""Tables in place of a problem."""

import json

import pytest
from service.calling import form

import cellwright
from cellwright.model.findings import InvalidInputError
from cellwright.service.http.uploads import read_upload
from cellwright.v1.jobs_pb2 import CreateJobRequest
from cellwright.v1.service_pb2 import SolveRequest

from support.servers import http_call, wait_until

ROUTINGS = b"part,step,machine,time,demand\nA,1,lathe,2,10\nA,2,mill,3,10\nB,1,lathe,4,20\nC,1,mill,1,30\n"
MACHINES = b"machine,capacity,price\nlathe,1000,500\nmill,1000,900\n"
LAYOUT = b"part,cell\nA,North\nB,North\nC,South\n"
TABLES = (("problem", "routings.csv", ROUTINGS), ("machines", "machines.csv", MACHINES))
SHORT = {"search": {"max_generations": 2}, "check": {"mode": "CHECK_MODE_OFF"}}


def field(name, value):
    return name, None, (value if isinstance(value, str) else json.dumps(value)).encode()


def read(*parts, kind=SolveRequest):
    body, headers = form(*parts)
    return kind.FromString(read_upload(kind, body, headers["Content-Type"]).request)


def test_an_upload_gets_the_answer_and_the_notices_of_the_same_files_on_disk(real_server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for _, name, data in TABLES:
        (tmp_path / name).write_bytes(data)
    tables = cellwright.TableOptions(machines="machines.csv", cells=2)
    expected = json.loads(
        cellwright.to_json(cellwright.solve("routings.csv", tables=tables, generations=2, check="off"))
    )

    direct = real_server.http("POST", "/v1/solve", *form(*TABLES, field("cells", 2), field("request", SHORT))).json
    parts = (*TABLES, field("options", {"cells": 2}), field("request", {"solve": SHORT}), field("request_id", "up"))
    job, again = (real_server.http("POST", "/v1/jobs", *form(*parts)) for _ in range(2))
    assert (job.status, job.json["request_id"], job.json["id"]) == (202, "up", again.json["id"])
    queued = wait_until(lambda: (reply := http_call("GET", job.headers["Location"])).status == 200 and reply.json)
    assert any("routings.csv" in notice["message"] for notice in expected["notices"])
    for name in ("designs", "notices", "problem_digest"):
        assert direct[name] == queued[name] == expected[name]


def test_a_table_that_cannot_be_read_is_named_as_it_was_uploaded(real_server):
    broken = ("problem", "week 7.csv", ROUTINGS.replace(b"mill,3", b"mill,three"))
    reply = real_server.http("POST", "/v1/jobs", *form(broken, TABLES[1], field("cells", 2)))
    assert reply.refusal == (400, "INVALID_INPUT")
    assert "week 7.csv" in reply.json["error"]["message"]


def test_fields_count_for_more_than_options_and_those_for_more_than_the_profile():
    profile = ("profile", "erp.toml", b"cells = 1\nmax_cost = 1\nmax_time = 1\n")
    options = field("options", {"max_cost": 2.5, "max_time": 2})
    problem = read(*TABLES, profile, options, field("max-time", 3), field("similarity", "lcs")).problem
    assert (len(problem.cells), problem.rules.max_cost, problem.rules.max_time) == (1, 2.5, 3)
    assert problem.similarity


def test_uploaded_designs_make_a_job_a_validation_and_name_its_cells():
    layouts = (("designs", "plan.csv", LAYOUT), ("baseline", "today.csv", LAYOUT))
    request = read(*TABLES, *layouts, kind=CreateJobRequest).validate
    assert [cell.id for cell in request.problem.cells] == ["North", "South"]
    assert list(request.designs) == [request.baseline]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([], "upload a routing table"),
        ([*TABLES, field("request", {"problem": {}})], "both uploaded and in the request"),
        ([*TABLES, TABLES[1]], "machines: is given twice"),
        ([*TABLES, field("cels", 2)], "did you mean 'cells'"),
        ([*TABLES, field("cells", "many")], "must be a whole number"),
        ([*TABLES, ("machnies", "m.csv", MACHINES)], "takes no file of that name"),
        ([*TABLES, ("designs", "plan.csv", LAYOUT)], "takes no file of that name"),
        ([*TABLES, field("request", {"serach": {}})], "did you mean 'search'"),
        ([*TABLES, field("options", [1])], "must be an object"),
    ],
)
def test_a_faulty_form_is_refused_with_its_cause(parts, words):
    with pytest.raises(InvalidInputError, match=words):
        read(*parts)


def test_no_part_makes_the_server_read_or_write_a_file_of_its_own(tmp_path):
    (file := tmp_path / "machines.csv").write_bytes(MACHINES)
    for part in (
        field("machines", str(file)),
        field("options", {"machines": str(file)}),
        field("save_profile", str(tmp_path / "written")),
        ("profile", "erp.toml", f'machines = "{file}"'.encode()),
    ):
        with pytest.raises(InvalidInputError):
            read(TABLES[0], field("cells", 2), part)
    assert list(tmp_path.iterdir()) == [file]

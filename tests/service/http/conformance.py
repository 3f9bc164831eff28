"""The HTTP API against outside tools. .ci/service installs them, and names their folder in HTTP_TOOLS."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from support.examples import EXAMPLES, example
from support.servers import PATIENCE, Server

TOOLS = Path(os.environ["HTTP_TOOLS"])
# A direct call, a job and an upload, through the generated functions and classes alone.
PROGRAM = """
import json, sys, time
from generated import Client
from generated.api.default import create_job, get_job_result, solve, solve_from_tables
from generated.models import CreateJobRequest, Job, Problem, SolveRequest, Upload
from generated.types import File

client = Client(sys.argv[1], httpx_args={"trust_env": False})
request = SolveRequest(problem=Problem.from_dict(json.load(open(sys.argv[2]))))
direct = solve.sync(client=client, body=request)
result = job = create_job.sync(client=client, body=CreateJobRequest(solve=request))
while isinstance(result, Job):
    time.sleep(0.1)
    result = get_job_result.sync(job.id, client=client)
uploaded = solve_from_tables.sync(client=client, body=Upload(problem=File(open(sys.argv[2], "rb"), "plant.json")))
print(json.dumps([[len(reply.designs), reply.check.status] for reply in (direct, result, uploaded)]))
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server("--database", f"sqlite:///{tmp_path_factory.mktemp('jobs')}/jobs.sqlite") as running:
        yield running


def run(folder, tool, *arguments):
    variables = {"PATH": f"{TOOLS}:/usr/bin:/bin", "HOME": str(folder), "COLUMNS": "120"}
    command = [TOOLS / tool, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize(("name", "standard"), [("openapi.json", "3.0"), ("swagger.json", "2.0")])
def test_the_documents_meet_their_standards(server, tmp_path, name, standard):
    (tmp_path / name).write_bytes(server.http("GET", f"/{name}").body)
    assert "OK" in run(tmp_path, "openapi-spec-validator", "--schema", standard, name)


def test_a_generated_client_solves_paper_2(server, tmp_path):
    generating = ("--url", f"{server.url}/openapi.json", "--meta", "none", "--output-path", "generated")
    run(tmp_path, "openapi-python-client", "generate", *generating)
    answers = json.loads(run(tmp_path, "python", "-c", PROGRAM, server.url, EXAMPLES / "paper-2.json"))
    assert answers == [[len(example("fronts/paper-2")["designs"]), "CHECK_STATUS_OPTIMAL"]] * 3


def test_schemathesis_gets_no_server_error_and_only_documented_replies(server, tmp_path):
    checks = "not_a_server_error,content_type_conformance,response_schema_conformance,response_headers_conformance"
    options = ("--seed", 1, "--max-examples", 10, "--checks", checks, "--generation-database", "none")
    # The coverage phase, which tries the edges of every field in some 10,000 calls, takes minutes.
    phases = os.environ.get("SCHEMATHESIS_PHASES", "examples,fuzzing,stateful")
    try:
        print(run(tmp_path, "schemathesis", "run", f"{server.url}/openapi.json", "--phases", phases, *options))
    finally:
        assert server.log("call", status="INTERNAL") + server.log("job_ended", status="INTERNAL") == []
    assert server.log("call", method="Solve", status="OK")
    assert server.log("job_ended", state="SUCCEEDED")

"""Jobs over HTTP, on the real server."""

import csv
import io

import openpyxl
import pytest
from google.protobuf.json_format import ParseDict

from cellwright.v1.jobs_pb2 import Job
from cellwright.v1.service_pb2 import SolveRequest

from support.examples import example
from support.servers import http_call, wait_until

OFF = {"mode": "CHECK_MODE_OFF"}
SHORT = {"problem": example("paper-2"), "search": {"seed": 1, "max_generations": 3}, "check": OFF, "label": "week 7"}
ENDLESS = {"problem": example("plant-60"), "search": {"max_generations": 10**6, "max_designs": 5}, "check": OFF}


def submit(server, **fields):
    reply = server.http("POST", "/v1/jobs", fields)
    assert reply.status == 202, reply.body
    return f"/v1/jobs/{reply.json['id']}"


def result_of(server, path):
    return wait_until(lambda: (reply := server.http("GET", f"{path}/result")).status != 202 and reply)


@pytest.fixture(scope="module")
def solved(real_server):
    path = submit(real_server, request_id="order-1", solve=SHORT)
    result_of(real_server, path)
    return path


def test_a_job_has_the_answer_of_a_direct_call_and_keeps_its_request(real_server, solved):
    result = real_server.http("GET", f"{solved}/result").json
    assert result["designs"] == real_server.http("POST", "/v1/solve", SHORT).json["designs"]
    job = real_server.http("GET", f"{solved}?include_request=true").json
    assert (job["state"], job["label"], job["attempts"]) == ("JOB_STATE_SUCCEEDED", "week 7", 1)
    assert (job["solve_result"], job["design_count"]) == (result, len(result["designs"]))
    message = ParseDict(job, Job())
    assert message.request.solve == ParseDict(SHORT, SolveRequest())
    assert message.expire_time.seconds - message.end_time.seconds == 30 * 86_400
    assert "solve_result" not in real_server.http("GET", f"{solved}?omit_result=true").json


def test_a_request_id_names_one_job_over_both_protocols_and_only_for_one_request(real_server, client, solved):
    again = real_server.http("POST", "/v1/jobs", {"solve": dict(reversed(SHORT.items())), "requestId": "order-1"})
    assert again.headers["Location"] == f"{real_server.url}{solved}/result"
    assert http_call("GET", again.headers["Location"]).status == 200
    assert client.create_job(ParseDict(SHORT, SolveRequest()), "order-1").id == again.json["id"]
    other = real_server.http("POST", "/v1/jobs", {"request_id": "order-1", "solve": SHORT | {"label": "week 8"}})
    assert other.refusal == (409, "REQUEST_ID_TAKEN")


def test_the_reports_hold_the_jobs_designs(real_server, solved):
    page, book, table = (real_server.http("GET", f"{solved}/report.{kind}") for kind in ("html", "xlsx", "csv"))
    assert page.headers["Content-Type"] == "text/html; charset=utf-8"
    assert example("paper-2")["name"].split()[0] in page.body.decode()
    assert "Machines" in openpyxl.load_workbook(io.BytesIO(book.body)).sheetnames
    rows = list(csv.reader(io.StringIO(table.body.decode())))
    assert len(rows) == 1 + 7 * real_server.http("GET", solved).json["design_count"]


def test_a_running_job_shows_its_front_and_keeps_it_when_cancelled(real_server):
    running, waiting = submit(real_server, solve=ENDLESS), submit(real_server, solve=SHORT)
    job = wait_until(lambda: (job := real_server.http("GET", running).json)["front"] and job)
    assert (job["state"], job["progress"]["phase"]) == ("JOB_STATE_RUNNING", "PHASE_SEARCHING")
    assert real_server.http("GET", f"{running}/front").json["designs"]
    pending = real_server.http("GET", f"{running}/result")
    assert (pending.status, pending.headers["Retry-After"]) == (202, "1")

    assert real_server.http("POST", f"{waiting}/cancel").json["state"] == "JOB_STATE_CANCELLED"
    assert real_server.http("GET", f"{waiting}/result").refusal == (409, "NO_RESULT")
    assert real_server.http("POST", f"{running}/cancel").json["cancel_requested"]
    result = result_of(real_server, running).json
    assert result["designs"]
    assert result["search"]["stop_reason"] == "STOP_REASON_CANCELLED"
    assert real_server.http("POST", f"{running}/cancel").json["state"] == "JOB_STATE_CANCELLED"


def test_deleting_a_running_job_frees_its_worker(real_server):
    path = submit(real_server, solve=ENDLESS)
    wait_until(lambda: real_server.http("GET", path).json["state"] == "JOB_STATE_RUNNING")
    assert real_server.http("DELETE", path).status == 204
    assert real_server.http("GET", path).refusal == real_server.http("DELETE", path).refusal == (404, "JOB_NOT_FOUND")
    real_server.wait_until_idle()


def test_a_job_with_faults_fails_with_the_findings_of_a_direct_call(real_server):
    request = {"problem": example("paper-2") | {"cells": []}}
    reply = result_of(real_server, path := submit(real_server, solve=request))
    assert (reply.status, reply.json) == (400, real_server.http("POST", "/v1/solve", request).json)
    job = real_server.http("GET", path).json
    assert (job["state"], job["error"]) == ("JOB_STATE_FAILED", reply.json["error"])


@pytest.mark.parametrize("problem", [example("paper-2"), {}], ids=["sound", "faulty"])
def test_a_validate_job_has_its_judgement_and_its_reports(real_server, problem):
    request = {"problem": problem, "designs": example("published/paper-2")["designs"], "check": OFF}
    path = submit(real_server, validate=request)
    assert result_of(real_server, path).json == real_server.http("POST", "/v1/validate", request).json
    assert {real_server.http("GET", f"{path}/report.{kind}").status for kind in ("html", "xlsx", "csv")} == {200}


def test_the_list_comes_in_pages_with_the_newest_first(real_server, solved):
    newest = [submit(real_server, validate={}) for _ in range(3)][::-1]
    first = real_server.http("GET", "/v1/jobs?page_size=2").json
    second = real_server.http("GET", f"/v1/jobs?page_size=1&page_token={first['next_page_token']}").json
    assert [f"/v1/jobs/{job['id']}" for job in first["jobs"] + second["jobs"]] == newest
    succeeded = real_server.http("GET", "/v1/jobs?state=succeeded").json
    assert {job["state"] for job in succeeded["jobs"]} == {"JOB_STATE_SUCCEEDED"}
    assert succeeded["next_page_token"] == ""
    assert real_server.http("GET", "/v1/jobs?page_token=x").refusal == (400, "INVALID_INPUT")

"""Solve and Validate over HTTP, on the real server."""

import codecs
import gzip
import json
import socket

import pytest
from google.protobuf.json_format import ParseDict

from cellwright.model.findings import InvalidInputError
from cellwright.v1.service_pb2 import SolveRequest, SolveResponse

from support.examples import example
from support.servers import wait_until

OFF = {"mode": "CHECK_MODE_OFF"}
SHORT = {"problem": example("paper-2"), "search": {"seed": 1, "max_generations": 3}, "check": OFF}
ENDLESS = {"problem": example("plant-60"), "search": {"max_generations": 10**6}, "check": OFF}
JUDGING = {"problem": example("paper-2"), "designs": example("published/paper-2")["designs"], "check": OFF}


def findings(reply):
    return [(finding["code"], finding["path"], finding["message"]) for finding in reply.json["error"]["findings"]]


def test_solve_gives_the_designs_of_grpc_and_is_logged_and_counted_with_it(real_server, client):
    before = real_server.metric("calls_total", method="Solve", status="OK")
    reply = real_server.http("POST", "/v1/solve", SHORT | {"label": "over http"})
    assert (reply.status, reply.headers["Content-Type"]) == (200, "application/json")
    assert real_server.metric("calls_total", method="Solve", status="OK") == before + 1
    assert ParseDict(reply.json, SolveResponse()).designs == client.solve(ParseDict(SHORT, SolveRequest())).designs
    (line,) = real_server.log("call", label="over http")
    assert (line["protocol"], line["designs"]) == ("http", len(reply.json["designs"]))


def numeric_ids(request):
    problem = example("paper-2")
    for part in problem["parts"]:
        part["id"] = int(part["id"])
    return json.dumps(request | {"problem": problem}).encode()


TEXT = json.dumps(JUDGING | {"label": "Fräse"}, ensure_ascii=False)


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (codecs.BOM_UTF8 + TEXT.encode(), {}),
        (TEXT.encode("utf-16"), {}),
        (TEXT.encode("cp1252"), {"Content-Type": "application/json; charset=windows-1252"}),
        (gzip.compress(TEXT.encode()), {"Content-Encoding": "gzip"}),
        (gzip.compress(TEXT[:9].encode()) + gzip.compress(TEXT[9:].encode()), {"Content-Encoding": "gzip"}),
        (numeric_ids(JUDGING), {}),
        (TEXT.replace("acquisition_cost", "acquisitionCost").encode(), {}),
        ([TEXT[:9].encode(), TEXT[9:].encode()], {}),
    ],
    ids=["byte-order mark", "UTF-16", "charset", "gzip", "two gzip members", "numeric ids", "camelCase", "chunked"],
)
def test_every_usual_spelling_of_a_request_gets_the_same_answer(real_server, body, headers):
    expected = real_server.http("POST", "/v1/validate", JUDGING).json
    assert expected["verdicts"][0]["feasible"]
    assert real_server.http("POST", "/v1/validate", body, headers).json == expected


def test_faults_are_those_that_grpc_reports(real_server, client):
    problem = example("paper-2")
    problem["machines"][0]["capacity"] = -1
    problem["parts"][1]["plans"][0]["operations"][2]["machine"] = "lathe"
    with pytest.raises(InvalidInputError) as caught:
        client.solve(ParseDict({"problem": problem}, SolveRequest()))
    reply = real_server.http("POST", "/v1/solve", {"problem": problem})
    assert reply.refusal == (400, "INVALID_INPUT")
    assert findings(reply) == [(finding.code, finding.path, finding.message) for finding in caught.value.findings]


@pytest.mark.parametrize(
    ("path", "body", "headers", "status", "words"),
    [
        ("/v1/solve", {"serach": {}}, {}, 400, "did you mean 'search'"),
        ("/v1/solve?timeout=5", SHORT, {}, 400, "did you mean 'timeout_seconds'"),
        ("/v1/solve?timeout_seconds=nan", SHORT, {}, 400, "at least 1"),
        ("/v1/solve", b"", {}, 400, "empty"),
        ("/v1/solve", b"[]", {}, 400, "must be an object"),
        ("/v1/solve", b'{"label": "\xff"}', {}, 400, "not valid utf-8"),
        ("/v1/solve", b'{"\\ud800": 1, "label": "\\ud800"}', {}, 400, "there is no field"),
        ("/v1/solve", b"[" * 10**5, {}, 400, "nested too deeply"),
        ("/v1/solve", b"{}", {"Content-Type": "application/json; charset=rot13"}, 400, "charset"),
        ("/v1/solve", gzip.compress(b"{}")[:-4], {"Content-Encoding": "gzip"}, 400, "gzip"),
        ("/v1/solve", b"{}", {"Content-Encoding": "br"}, 415, "gzip"),
        ("/v1/solve", gzip.compress(b" " * 2**20) * 65, {"Content-Encoding": "gzip"}, 413, "--max-request-mib"),
        ("/v1/solve", b"", {"Content-Length": str(2**27)}, 413, "--max-request-mib"),
        ("/v1/validate", {"problem": {"cells": [{}] * 1001}}, {}, 400, "--max-cells"),
        ("/v1/jobs", {"solve": SHORT, "validate": {}}, {}, 400, "not both"),
        ("/v1/jobs", {"request_id": "alone"}, {}, 400, "neither"),
        ("/v1/nothing", {}, {}, 404, "/openapi.json"),
        ("/healthz", {}, {}, 405, "GET"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_call_gets_its_status_and_its_cause(real_server, path, body, headers, status, words):
    reply = real_server.http("POST", path, body, headers)
    assert reply.status == status
    assert words in reply.json["error"]["message"]


def test_a_timeout_gets_the_best_front_so_far(real_server):
    result = real_server.http("POST", "/v1/solve?timeout_seconds=4", ENDLESS).json
    assert result["search"]["stop_reason"] == "STOP_REASON_DEADLINE"
    assert result["designs"]


def test_a_quick_validate_passes_a_solve_whose_caller_then_frees_its_worker_by_leaving(real_server):
    real_server.wait_until_idle()
    body = json.dumps(ENDLESS | {"label": "left over http"}).encode()
    with socket.create_connection(real_server.url.removeprefix("http://").split(":")) as connection:
        connection.sendall(b"POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n" % len(body))
        started = real_server.metric("queue_seconds_count")
        connection.sendall(body)
        wait_until(lambda: real_server.metric("queue_seconds_count") > started)
        assert real_server.http("POST", "/v1/validate", JUDGING).json["verdicts"]
        assert not real_server.log("call", label="left over http")
    assert wait_until(lambda: real_server.log("call", label="left over http"))[0]["status"] == "CANCELLED"
    real_server.wait_until_idle()


def test_health_answers(real_server):
    assert real_server.http("GET", "/healthz").json == {"status": "SERVING"}

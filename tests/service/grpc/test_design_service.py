"""The real server, called as its users call it."""

import contextlib
from pathlib import Path

import grpc
import numpy as np
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from make_plant import make_plant
from service.calling import channel_to, plain_stub, points, reason_of

from cellwright.model.findings import InvalidInputError
from cellwright.v1.check_pb2 import CHECK_STATUS_FAILED, CHECK_STATUS_OPTIMAL
from cellwright.v1.search_pb2 import STOP_REASON_DEADLINE
from cellwright.v1.service_pb2 import PHASE_CHECKING, PHASE_SEARCHING, SolveRequest, ValidateRequest

from support.examples import design_messages, problem_message, reference_points
from support.servers import wait_until

OFF = {"mode": "CHECK_MODE_OFF"}
SERVICE = "cellwright.v1.CellDesignService"


def endless(label=""):
    return SolveRequest(problem=problem_message("plant-60"), search={"max_generations": 10**6}, check=OFF, label=label)


def long_check():
    check = {"mode": "CHECK_MODE_WEIGHTED", "formulation": "FORMULATION_COMPACT", "time_limit_seconds": 600}
    return SolveRequest(problem=problem_message("plant-60"), search={"max_generations": 1}, check=check)


def busy_solvers(server):
    (worker,) = server.workers()
    with contextlib.suppress(psutil.NoSuchProcess):
        return [child for child in worker.children() if child.status() == psutil.STATUS_RUNNING]
    return []


def test_solve_returns_the_true_front_and_its_proof(real_server, client):
    gaps = real_server.metric("gap_count")
    result = client.solve(SolveRequest(problem=problem_message("paper-2"), label="order 17"))
    assert np.allclose(sorted(points(result)), sorted(np.round(reference_points("paper-2"), 6).tolist()))
    assert result.check.status == CHECK_STATUS_OPTIMAL
    (line,) = real_server.log("call", label="order 17")
    assert (line["method"], line["status"], line["designs"], line["check"]) == ("Solve", "OK", 22, "OPTIMAL")
    assert real_server.metric("gap_count") == gaps + 1
    assert real_server.metric("calls_total", method="Solve", status="OK") >= 1


def test_validate_answers_with_faults_instead_of_failing(client):
    designs = [{}, *design_messages("published/paper-2")]
    request = ValidateRequest(problem=problem_message("paper-2"), designs=designs, check=OFF)
    assert [verdict.feasible for verdict in client.validate(request).verdicts] == [False, True]
    assert client.validate(ValidateRequest()).findings


def test_a_stream_has_progress_and_fronts_and_ends_with_the_result_of_solve(client):
    request = SolveRequest(problem=problem_message("plant-60"), search={"seed": 3, "max_generations": 3}, check=OFF)
    *events, last = client.solve_stream(request)
    assert {event.WhichOneof("event") for event in events} == {"progress", "front"}
    assert PHASE_SEARCHING in [event.progress.phase for event in events]
    assert last.result.designs == client.solve(request).designs != []


def test_a_deadline_gets_the_best_front_so_far(client):
    result = client.solve(endless(), timeout=3)
    assert result.search.stop_reason == STOP_REASON_DEADLINE
    assert result.designs


def test_closing_a_stream_frees_the_worker(real_server, client):
    with contextlib.closing(client.solve_stream(endless("abandoned"))) as events:
        next(event for event in events if event.HasField("front"))
    assert wait_until(lambda: real_server.log("call", label="abandoned"))[0]["status"] == "CANCELLED"
    real_server.wait_until_idle()


def test_cancelling_during_the_check_ends_its_solvers(real_server, client):
    with contextlib.closing(client.solve_stream(long_check())) as events:
        next(event for event in events if event.progress.phase == PHASE_CHECKING)
        wait_until(lambda: busy_solvers(real_server))
    real_server.wait_until_idle()
    wait_until(lambda: not busy_solvers(real_server))


def test_the_front_is_returned_when_only_the_solvers_die(real_server):
    real_server.wait_until_idle()
    deaths = real_server.metric("check_worker_deaths_total")
    with plain_stub(real_server) as stub:
        call = stub.Solve.future(long_check())

        def kill_solvers():
            for solver in real_server.workers()[0].children():
                with contextlib.suppress(psutil.NoSuchProcess):
                    solver.kill()
            return call.done()

        wait_until(kill_solvers)
    assert call.result().designs
    assert call.result().check.status == CHECK_STATUS_FAILED
    assert real_server.metric("check_worker_deaths_total") > deaths


def test_bad_input_comes_back_as_findings_and_stays_out_of_the_log(real_server, client):
    request = SolveRequest(problem=problem_message("paper-2"))
    request.problem.parts[1].plans[0].operations[2].machine = "secret-lathe"
    request.problem.machines[0].capacity = -1
    with pytest.raises(InvalidInputError) as caught:
        client.solve(request)
    assert {(finding.code, finding.path) for finding in caught.value.findings} == {
        ("NEGATIVE_NUMBER", "machines[0].capacity"),
        ("UNKNOWN_MACHINE", "parts[1].plans[0].operations[2].machine"),
    }
    assert "secret-lathe" in str(caught.value)
    assert "secret-lathe" not in real_server.log_text()


def test_hundreds_of_long_faults_still_arrive_as_invalid_argument(client):
    request = SolveRequest(problem=problem_message("plant-60"))
    for machine in request.problem.machines:
        machine.id = "旋盤" * 50 + machine.id
    with pytest.raises(InvalidInputError) as caught:
        list(client.solve_stream(request))
    *shown, rest = caught.value.findings
    faults = sum(len(plan.operations) for part in request.problem.parts for plan in part.plans)
    assert rest.message.startswith(f"{faults - len(shown)} more faults")


@pytest.mark.parametrize("data", [b"\xff\xff", b"\x0a\x04\x0a\x02\xff\xff"], ids=["framing", "text"])
def test_bytes_that_are_no_request_are_invalid_argument(real_server, data):
    with channel_to(real_server) as channel:
        call = channel.unary_unary(f"/{SERVICE}/Solve")
        assert reason_of(lambda: call(data)) == ("INVALID_ARGUMENT", "INVALID_INPUT")


def test_requests_past_a_limit_are_refused_by_its_name(client):
    with pytest.raises(InvalidInputError, match=r"at most 50,000 parts in all \(--max-parts\)"):
        client.validate(ValidateRequest(problem={"parts": [{}] * 50_001}))
    with pytest.raises(InvalidInputError, match="--max-request-mib"):
        client.solve(SolveRequest(label="x" * 65 * 2**20))


def test_a_large_reply_fits_a_default_client_unless_the_caller_allows_more(real_server, client):
    problem = problem_message(make_plant(60, 20, 5, 1))
    for part in problem.parts:
        part.id += "-" * 4000
    request = SolveRequest(problem=problem, search={"max_generations": 2}, check=OFF)
    whole = client.solve(request)
    with plain_stub(real_server) as stub:
        thinned = list(stub.SolveStream(request))[-1].result
    assert thinned.ByteSize() <= 4 * 2**20 < whole.ByteSize()
    assert 0 < len(thinned.designs) < len(whole.designs)
    assert "REPLY_REDUCED" in [notice.code for notice in thinned.notices]


def test_reflection_and_health_know_the_service(real_server):
    with channel_to(real_server) as channel:
        assert SERVICE in ProtoReflectionDescriptorDatabase(channel).get_services()
        check = health_pb2_grpc.HealthStub(channel).Check
        assert check(health_pb2.HealthCheckRequest(service=SERVICE)).status == health_pb2.HealthCheckResponse.SERVING
        assert check.future(health_pb2.HealthCheckRequest(service="x")).code() == grpc.StatusCode.NOT_FOUND


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="reads a process's loaded libraries")
def test_the_serving_process_loads_neither_numba_nor_the_solver(real_server):
    def libraries(process):
        return Path(f"/proc/{process.pid}/maps").read_text()

    real_server.wait_until_idle()
    assert "llvmlite" in libraries(real_server.workers()[0])
    assert not any(name in libraries(real_server.process) for name in ("llvmlite", "highspy", "pyomo"))

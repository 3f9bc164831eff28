"""Starting, health and stopping."""

import http.client
import json
import signal
import socket
import subprocess

import grpc
import psutil
import pytest
from service.calling import plain_stub, reason_of, scripted, scripted_server

from cellwright.client.errors import ServiceError
from cellwright.v1.search_pb2 import STOP_REASON_CANCELLED, STOP_REASON_DEADLINE, STOP_REASON_STALLED
from cellwright.v1.service_pb2 import PHASE_COMPILING
from cellwright.v1.service_pb2_grpc import CellDesignServiceStub

from support import tasks
from support.servers import cellwright, dead_address, has_ended, wait_until


def test_health_says_serving_only_while_a_worker_is_warm(tmp_path):
    (gate := tmp_path / "gate").write_text("wait")
    with scripted_server(wait=False, GATE=str(gate)) as server, server.client() as client:
        probe = cellwright("health", CELLWRIGHT_SERVER=server.address)
        assert (probe.returncode, probe.stdout) == (1, "NOT_SERVING\n")
        assert not client.health(2, wait=True)
        assert server.http("GET", "/healthz").status == 503
        early = client.solve_stream(scripted("quick"))
        assert next(early).progress.phase == PHASE_COMPILING
        gate.unlink()
        probe = cellwright("health", "--wait", "--server", server.address)
        assert (probe.returncode, probe.stdout) == (0, "SERVING\n")
        assert next(early).HasField("result")

        gate.write_text("fail")
        server.workers()[0].kill()
        wait_until(lambda: not client.health(60))
        gate.unlink()
        assert client.health(60, wait=True)


def test_health_exits_3_when_nothing_answers():
    with dead_address() as address:
        probe = cellwright("health", "--server", address)
    assert probe.returncode == 3
    assert f"no connection to the server at {address}" in probe.stderr


def test_waiting_for_a_frozen_server_makes_no_second_long_call(monkeypatch):
    with scripted_server() as server, server.client() as client:
        timeouts = []
        monkeypatch.setattr("cellwright.client.remote._seconds", lambda seconds: timeouts.append(seconds) or seconds)
        psutil.Process(server.process.pid).suspend()
        try:
            with pytest.raises(ServiceError, match="did not answer"):
                client.health(0.5, wait=True)
        finally:
            psutil.Process(server.process.pid).resume()
    assert sum(timeouts) < 1


def test_a_server_whose_first_worker_cannot_start_exits(tmp_path):
    (gate := tmp_path / "gate").write_text("fail")
    with scripted_server(wait=False, GATE=str(gate)) as server:
        assert server.process.wait(60) == 3
        assert "exit code 7" in server.log_text()


def test_sigterm_lets_admitted_calls_finish_and_refuses_new_ones(tmp_path):
    with scripted_server() as server, plain_stub(server) as stub, server.client() as client:
        running = stub.Solve.future(scripted("wait", tmp_path))
        worker = tasks.process_in(tmp_path / "pid")
        queued = stub.Solve.future(scripted("quick"))
        wait_until(lambda: server.metric("queued_calls") == 1)
        server.process.terminate()
        wait_until(lambda: server.log("draining"))
        assert not client.health(60)
        assert reason_of(lambda: stub.Solve(scripted("quick"))) == ("UNAVAILABLE", "SHUTTING_DOWN")
        (tmp_path / "release").touch()
        assert running.result(60).search.stop_reason == queued.result(60).search.stop_reason == STOP_REASON_STALLED
        assert server.process.wait(60) == 0
        assert has_ended(worker)
        assert json.loads(server.log_text().splitlines()[-1])["event"] == "stopped"


def test_slow_readers_get_their_results_during_the_drain():
    # Without the probe, gRPC takes in little of a stream that nobody reads.
    options = [("grpc.enable_http_proxy", 0), ("grpc.max_receive_message_length", -1), ("grpc.http2.bdp_probe", 0)]
    with scripted_server("--drain-seconds", 120) as server, grpc.insecure_channel(server.address, options) as channel:
        stream = CellDesignServiceStub(channel).SolveStream(scripted("large"))
        connection = http.client.HTTPConnection(server.url.removeprefix("http://"))
        connection.request("POST", "/v1/solve", '{"label": "large"}')
        wait_until(lambda: len(server.log("call", label="large", status="OK")) == 2)
        server.process.terminate()
        with pytest.raises(subprocess.TimeoutExpired):
            server.process.wait(2)
        assert len(list(stream)[-1].result.problem_digest) == 40 * 2**20
        with pytest.raises(subprocess.TimeoutExpired):
            server.process.wait(2)
        assert len(json.load(connection.getresponse())["problem_digest"]) == 40 * 2**20
        connection.close()
        assert server.process.wait(60) == 0


def test_a_call_that_outlasts_the_drain_gets_its_best_answer_so_far(tmp_path):
    with scripted_server(CELLWRIGHT_DRAIN_SECONDS="0.1") as server, plain_stub(server) as stub:
        running = stub.Solve.future(scripted("wait", tmp_path))
        tasks.process_in(tmp_path / "pid")
        queued = stub.Solve.future(scripted("quick"))
        wait_until(lambda: server.metric("queued_calls") == 1)
        server.process.send_signal(signal.SIGINT)
        assert running.result(60).search.stop_reason == STOP_REASON_CANCELLED
        assert reason_of(queued.result) == ("UNAVAILABLE", "SHUTTING_DOWN")
        assert server.process.wait(60) == 0


def test_no_process_outlives_a_killed_server(tmp_path):
    with scripted_server() as server, plain_stub(server) as stub:
        call = stub.Solve.future(scripted("hang", tmp_path))
        tasks.process_in(tmp_path / "pid")
        family = server.descendants()
        server.process.kill()
        assert len(family) == 2
        wait_until(lambda: all(map(has_ended, family)))
        assert call.exception()


def test_the_servers_time_limit_ends_a_call_without_a_deadline(tmp_path):
    with scripted_server("--max-call-seconds", 1) as server, plain_stub(server) as stub:
        assert stub.Solve(scripted("wait", tmp_path)).search.stop_reason == STOP_REASON_DEADLINE
        assert reason_of(lambda: stub.Solve(scripted("hang", tmp_path))) == ("DEADLINE_EXCEEDED", "TIME_LIMIT")


@pytest.mark.parametrize("flag", ["--listen", "--http-listen", "--metrics-listen"])
def test_a_port_in_use_is_an_error(flag):
    # With this option, as gRPC sets by default, a second listener would be let in.
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        result = cellwright("serve", flag, address, CELLWRIGHT_LISTEN="127.0.0.1:0")
    assert result.returncode == 2
    assert f"{flag}: cannot listen on {address}: Address already in use" in result.stderr

"""The queue, cancelling and the loss of workers."""

import grpc
import pytest
from service.calling import plain_stub, reason_of, scripted, scripted_server
from service.scripted import SECRET

from cellwright.client.errors import ServiceError
from cellwright.v1.search_pb2 import STOP_REASON_DEADLINE, STOP_REASON_STALLED
from cellwright.v1.service_pb2 import PHASE_QUEUED

from support import tasks
from support.servers import has_ended, wait_until


@pytest.fixture(scope="module")
def running():
    with scripted_server("--queue", 1, "--worker-memory-mib", 1024) as server:
        yield server


@pytest.fixture
def server(running):
    running.wait_until_idle()
    return running


@pytest.fixture
def stub(server):
    with plain_stub(server) as connected:
        yield connected


def answers(stub):
    return stub.Solve(scripted("quick"), timeout=60).search.stop_reason == STOP_REASON_STALLED


def test_a_full_queue_refuses_with_a_retry_delay_while_health_still_answers(server, stub, tmp_path):
    first = stub.Solve.future(scripted("wait", tmp_path))
    tasks.process_in(tmp_path / "pid")
    second = stub.SolveStream(scripted("quick"))
    assert next(second).progress.phase == PHASE_QUEUED
    with server.client() as client:
        with pytest.raises(ServiceError, match="--queue") as refused:
            client.solve(scripted("quick"))
        assert client.health(60)
    assert refused.value.status == "RESOURCE_EXHAUSTED"
    assert refused.value.retry_after > 0
    assert (server.metric("running_calls"), server.metric("queued_calls")) == (1, 1)
    (tmp_path / "release").touch()
    assert first.result(60) == next(second).result


def test_a_call_whose_deadline_passes_in_the_queue_gives_up_its_place(server, stub, tmp_path):
    first = stub.Solve.future(scripted("wait", tmp_path))
    tasks.process_in(tmp_path / "pid")
    assert stub.Solve.future(scripted("late"), timeout=0.5).exception().code() == grpc.StatusCode.DEADLINE_EXCEEDED
    assert "queue_seconds" not in wait_until(lambda: server.log("call", label="late"))[0]
    assert server.metric("queued_calls") == 0
    first.cancel()


def test_the_work_is_told_to_end_before_the_callers_deadline(stub, tmp_path):
    assert stub.Solve(scripted("wait", tmp_path), timeout=2).search.stop_reason == STOP_REASON_DEADLINE


@pytest.mark.parametrize(("earlier", "timeout"), [(305, 300), (1840, 1800), (1030, 1001), (103, 100.01)])
def test_the_work_ends_in_time_though_grpc_sends_a_longer_timeout(server, earlier, timeout):
    with server.client() as client:
        client.solve(scripted("quick"), earlier)
        assert 0.9 * timeout < client.solve(scripted("tell the deadline"), timeout).search.seconds < timeout - 1


def test_a_cancelled_call_that_stops_by_itself_keeps_its_worker(server, stub, tmp_path):
    call = stub.Solve.future(scripted("wait", tmp_path))
    worker = tasks.process_in(tmp_path / "pid")
    call.cancel()
    assert answers(stub)
    assert server.workers() == [worker]


def test_disconnecting_from_a_call_that_hangs_in_highs_kills_it(server, stub, tmp_path):
    before = server.metric("worker_restarts_total", reason="cancelled")
    with plain_stub(server) as leaving:
        call = leaving.Solve.future(scripted("hang", tmp_path))
        solver = tasks.process_in(tmp_path / "pid")
    assert call.exception()
    wait_until(lambda: has_ended(solver))
    assert answers(stub)
    assert server.metric("worker_restarts_total", reason="cancelled") == before + 1
    assert server.log("call", label="hang", status="CANCELLED")


def test_a_killed_worker_fails_only_its_own_call_and_takes_its_solver_along(server, stub, tmp_path):
    doomed = stub.Solve.future(scripted("hang", tmp_path))
    solver = tasks.process_in(tmp_path / "pid")
    waiting = stub.Solve.future(scripted("quick"))
    wait_until(lambda: server.metric("queued_calls") == 1)
    solver.parent().kill()
    assert reason_of(doomed.result) == ("UNAVAILABLE", "WORKER_LOST")
    assert waiting.result(60).search.stop_reason == STOP_REASON_STALLED
    wait_until(lambda: has_ended(solver))


def test_a_worker_that_dies_before_it_takes_a_call_fails_none(server, stub):
    (worker,) = server.workers()
    worker.suspend()
    call = stub.SolveStream(scripted("quick"), timeout=60)
    # The only way to tell that the first call has been handed over is that a second one has to wait.
    other = stub.Solve.future(scripted("quick"), timeout=60)
    wait_until(lambda: server.metric("queued_calls") == 1)
    worker.kill()
    assert list(call)[-1].result == other.result()


def test_running_out_of_memory_is_named_and_the_worker_replaced(server, stub):
    before = server.workers()
    assert reason_of(lambda: stub.Solve(scripted("hog"))) == ("RESOURCE_EXHAUSTED", "OUT_OF_MEMORY")
    assert answers(stub)
    assert server.workers() != before


def test_an_exceptions_text_reaches_neither_the_caller_nor_the_log(server, stub):
    error = stub.Solve.future(scripted("raise")).exception()
    assert error.code() == grpc.StatusCode.INTERNAL
    assert SECRET not in f"{error.details()} {error.trailing_metadata()} {server.log_text()}"
    assert server.log("call", label="raise", level="error")[0]["trace"][-1] == "KeyError"
    assert answers(stub)

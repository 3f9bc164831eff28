import operator
import subprocess
import sys

import numpy as np
import pytest

from cellwright.engine.executors.cluster import DaskExecutor
from cellwright.engine.solve import solve
from cellwright.model.execution import WorkerLostError
from cellwright.model.findings import InvalidInputError
from cellwright.v1.check_pb2 import CHECK_STATUS_OPTIMAL
from cellwright.v1.service_pb2 import PHASE_SEARCHING, SolveRequest

from support import tasks
from support.calls import inline_call
from support.examples import problem_message
from support.servers import Cluster, Server, dead_address, environment, has_ended, wait_until


@pytest.fixture(scope="module")
def cluster():
    with Cluster(workers=2) as running:
        yield running


@pytest.fixture
def executor(cluster):
    with DaskExecutor(cluster.address) as connected:
        yield connected


def test_tasks_get_shared_values_and_return_results_and_exceptions(executor):
    shared = executor.share(np.arange(5.0))
    futures = [executor.submit(tasks.describe, shared, (number, [abs, -1])) for number in range(6)]
    assert executor.workers == 2
    assert [future.result(60) for future in futures] == [((number, [abs, -1]), 10.0, True) for number in range(6)]
    assert isinstance(executor.submit(operator.truediv, 1, 0).exception(60), ZeroDivisionError)


def test_abort_ends_a_solve_inside_highs_and_new_tasks_follow(executor, tmp_path):
    future = executor.submit(tasks.stay_in_highs, tmp_path / "pid")
    solver = tasks.process_in(tmp_path / "pid")
    executor.abort()
    assert isinstance(future.exception(60), WorkerLostError)
    wait_until(lambda: has_ended(solver))
    assert executor.submit(abs, -1).result(60) == 1


def test_a_task_ends_when_its_client_is_killed(cluster, tmp_path):
    text = (
        "from cellwright.engine.executors.cluster import DaskExecutor\nfrom support import tasks\n"
        f"DaskExecutor({cluster.address!r}).submit(tasks.stay_in_highs, {str(tmp_path / 'pid')!r}).result()"
    )
    with subprocess.Popen([sys.executable, "-P", "-c", text], env=environment()) as client:
        solver = tasks.process_in(tmp_path / "pid")
        client.kill()
    wait_until(lambda: has_ended(solver))


def test_a_task_whose_process_is_killed_runs_again(executor, tmp_path):
    future = executor.submit(tasks.wait_for, tmp_path / "pid", tmp_path / "release")
    tasks.process_in(tmp_path / "pid").kill()
    (tmp_path / "release").touch()
    assert future.result(60) == "released"


def test_a_solve_gives_the_local_designs_even_when_a_worker_is_killed(cluster):
    request = SolveRequest(
        problem=problem_message("plant-60"), search={"seed": 5, "max_generations": 4}, check={"mode": "CHECK_MODE_OFF"}
    )
    with (
        Server("--workers", 1, "--quick-workers", 0, "--scheduler", cluster.address) as server,
        server.client() as remote,
    ):
        proven = remote.solve(SolveRequest(problem=problem_message("paper-2"), search={"max_generations": 4}))
        assert proven.check.status == CHECK_STATUS_OPTIMAL
        assert server.workers()[0].children() == []

        events = remote.solve_stream(request)
        next(event for event in events if event.progress.phase == PHASE_SEARCHING)
        cluster.workers[0].kill()
        assert server.metric("running_calls") == 1
        *_, last = events
    cluster.workers[0].wait()
    cluster.add_worker()
    cluster.wait_for_workers()
    assert last.result.designs == solve(request, inline_call()).designs != []


def test_a_frozen_worker_is_left_out_from_the_start(cluster):
    cluster.workers[0].suspend()
    try:
        with DaskExecutor(cluster.address) as executor:
            assert executor.workers == 1
            shared = executor.share(np.arange(5.0))
            futures = [executor.submit(tasks.describe, shared, number) for number in range(6)]
            assert [future.result(60)[:2] for future in futures] == [(number, 10.0) for number in range(6)]
            cluster.workers[1].suspend()
            with pytest.raises(InvalidInputError, match=r"no worker .* answered"):
                DaskExecutor(cluster.address, timeout=2)
    finally:
        for worker in cluster.workers:
            worker.resume()


def test_a_task_whose_worker_freezes_runs_again_on_another(cluster, tmp_path):
    with DaskExecutor(cluster.address, timeout=3) as executor:
        future = executor.submit(tasks.wait_for, executor.share(tmp_path / "pid"), tmp_path / "release")
        (worker := tasks.process_in(tmp_path / "pid").parent()).suspend()
        try:
            (tmp_path / "release").touch()
            assert future.result(60) == "released"
        finally:
            worker.resume()


def test_an_unreachable_scheduler_is_bad_input():
    with dead_address() as address, pytest.raises(InvalidInputError, match="cannot reach a Dask scheduler at tcp"):
        DaskExecutor(f"tcp://{address}", timeout=0.2)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with dead_address() as address, pytest.raises(InvalidInputError, match="`cluster` extra"):
        DaskExecutor(address)


def test_workers_of_another_version_are_refused(cluster, monkeypatch):
    async def run(*arguments, workers, **options):
        return dict.fromkeys(workers, "0.0.1")

    monkeypatch.setattr("distributed.Client.run", run)
    with pytest.raises(InvalidInputError, match=r"has Cellwright 0\.0\.1"):
        DaskExecutor(cluster.address)


def test_losing_the_scheduler_fails_the_tasks(tmp_path):
    with Cluster(workers=1) as cluster, DaskExecutor(cluster.address) as executor:
        future = executor.submit(tasks.wait_for, tmp_path / "pid", tmp_path / "release")
        tasks.process_in(tmp_path / "pid")
        cluster.scheduler.kill()
        assert isinstance(future.exception(60), WorkerLostError)
        assert isinstance(executor.submit(abs, -1).exception(60), WorkerLostError)

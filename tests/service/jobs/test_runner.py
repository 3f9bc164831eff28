"""Jobs on real servers that are killed, frozen and stopped, with the scripted Solve."""

import resource

import psutil
import pytest
from service.calling import scripted, scripted_server

from cellwright.client.errors import ServiceError
from cellwright.v1.jobs_pb2 import JOB_STATE_CANCELLED, JOB_STATE_FAILED, JOB_STATE_SUCCEEDED
from cellwright.v1.search_pb2 import STOP_REASON_CANCELLED
from cellwright.v1.service_pb2 import SolveRequest

from support import tasks
from support.servers import PATIENCE, dead_address, has_ended, wait_until


def replica(url, *flags):
    return scripted_server("--database", url, "--lease-seconds", 2, *flags)


def saved(client, job_id, designs):
    """Wait for the scripted attempt that brings the saved front to this size."""
    return wait_until(lambda: (job := client.get_job(job_id)).design_count == designs and job)


def refusal(call, *arguments):
    with pytest.raises(ServiceError) as caught:
        call(*arguments)
    return caught.value.reason


def test_a_job_goes_on_from_its_front_after_its_worker_and_its_server_are_killed_or_stopped(database_url, tmp_path):
    with replica(database_url) as server, server.client() as client:
        job_id = client.create_job(scripted("save and wait", tmp_path)).id
        saved(client, job_id, 1)
        server.workers()[0].kill()
        saved(client, job_id, 2)
        server.process.kill()
    with replica(database_url, "--drain-seconds", 600) as server, server.client() as client:
        saved(client, job_id, 3)
        server.process.terminate()
        assert server.process.wait(60) == 0
        assert server.log("job_put_back", job=job_id)
    (tmp_path / "release").touch()
    with replica(database_url) as server, server.client() as client:
        job = client.wait_for_job(job_id, PATIENCE)
    assert (job.state, job.attempts, len(job.solve_result.designs)) == (JOB_STATE_SUCCEEDED, 4, 4)
    assert [notice.code for notice in job.solve_result.notices] == ["JOB_RESUMED"]


def test_replicas_take_over_and_cancel_each_others_jobs_and_a_late_result_is_dropped(database_url, tmp_path):
    with replica(database_url) as first, first.client() as to_first:
        job_id = to_first.create_job(scripted("save and wait", tmp_path)).id
        saved(to_first, job_id, 1)
        with replica(database_url) as second, second.client() as to_second:
            frozen = psutil.Process(first.process.pid)

            def is_taken_over():
                """A server frozen inside a transaction holds SQLite's one lock, so it may take another try."""
                frozen.resume()
                frozen.suspend()
                try:
                    return wait_until(lambda: to_second.get_job(job_id).design_count == 2, 10)
                except (AssertionError, ServiceError):
                    return False

            try:
                wait_until(is_taken_over)
            finally:
                frozen.resume()
            wait_until(lambda: first.log("job_lost", job=job_id))
            to_first.cancel_job(job_id)
            job = to_first.wait_for_job(job_id, PATIENCE)
            assert (job.state, len(job.solve_result.designs)) == (JOB_STATE_CANCELLED, 2)
            assert job.solve_result.search.stop_reason == STOP_REASON_CANCELLED
            assert wait_until(lambda: second.log("job_ended")) and not first.log("job_ended")


def test_jobs_that_kill_hang_or_overflow_do_no_harm_to_the_next(database_url, tmp_path):
    with replica(database_url, "--max-waiting-jobs", 1) as server, server.client() as client:
        job = client.wait_for_job(client.create_job(scripted("die")).id, PATIENCE)
        assert (job.state, job.attempts, job.error.reason) == (JOB_STATE_FAILED, 3, "WORKER_LOST")
        assert "killed 3 times, the last time with exit code -9" in job.error.message

        hanging = client.create_job(scripted("hang", tmp_path)).id
        solver = tasks.process_in(tmp_path / "pid")
        waiting = client.create_job(scripted("quick")).id
        assert refusal(client.create_job, scripted("quick")) == "TOO_MANY_JOBS"
        with pytest.raises(ServiceError, match="has not ended"):
            client.wait_for_job(waiting, 1)
        client.cancel_job(hanging)
        assert client.wait_for_job(hanging, PATIENCE).state == JOB_STATE_CANCELLED
        wait_until(lambda: has_ended(solver))
        assert client.wait_for_job(waiting, PATIENCE).state == JOB_STATE_SUCCEEDED
        assert [job.id for job in client.list_jobs("JOB_STATE_CANCELLED")] == [hanging]
        client.delete_job(hanging)
        assert refusal(client.get_job, hanging) == "JOB_NOT_FOUND"


def test_a_result_waits_until_the_database_takes_it_and_meanwhile_no_job_is_accepted(database_url, postgres, tmp_path):
    """PostgreSQL crashes. SQLite's file may not grow, as on a full disk."""
    with replica(database_url) as server, server.client() as client:
        job_id = client.create_job(scripted("save and wait", tmp_path)).id
        saved(client, job_id, 1)
        process = psutil.Process(server.process.pid)
        unlimited = process.rlimit(resource.RLIMIT_FSIZE)
        if postgres:
            postgres.crash()
        else:
            # The log is a file too, and stays below this. The write-ahead log is past it already.
            process.rlimit(resource.RLIMIT_FSIZE, (30_000, unlimited[1]))
        try:
            reply = server.http("POST", "/v1/jobs", {"solve": {"label": "refused"}})
            assert (reply.refusal, reply.headers["Retry-After"]) == ((503, "DATABASE_UNAVAILABLE"), "5")
            (tmp_path / "release").touch()
            assert client.solve(scripted("quick"), PATIENCE).search.stop_reason
            assert not server.log("job_ended")
        finally:
            postgres.start() if postgres else process.rlimit(resource.RLIMIT_FSIZE, unlimited)
        wait_until(lambda: server.log("job_ended", job=job_id))
        assert [(job.id, job.state, job.attempts) for job in client.list_jobs()] == [(job_id, JOB_STATE_SUCCEEDED, 1)]


def test_the_default_database_is_made_by_the_first_job_and_its_lack_spares_direct_calls(tmp_path):
    (data := tmp_path / "data").write_text("a file, where a folder should be")
    with scripted_server(CELLWRIGHT_DATABASE="", XDG_DATA_HOME=str(data)) as server, server.client() as client:
        assert client.solve(scripted("quick"), PATIENCE).search.stop_reason
        with pytest.raises(ServiceError, match=r"--database.*Not a directory"):
            client.create_job(SolveRequest())
        data.unlink()
        assert client.solve(scripted("quick"), PATIENCE).search.stop_reason
        assert not data.exists()
        assert client.wait_for_job(client.create_job(SolveRequest()).id, PATIENCE).state == JOB_STATE_SUCCEEDED
    assert (data / "cellwright/jobs.sqlite").stat().st_mode & 0o777 == 0o600


def test_a_server_starts_without_its_postgresql_and_keeps_the_password_to_itself():
    with dead_address() as address, replica(f"postgresql://me:secret@{address}/jobs") as server:
        reply = server.http("POST", "/v1/jobs", {"solve": {}})
        assert reply.refusal == (503, "DATABASE_UNAVAILABLE")
        assert "Connection refused" in server.log("database_unavailable")[0]["cause"]
        assert "secret" not in server.log_text() + reply.body.decode()

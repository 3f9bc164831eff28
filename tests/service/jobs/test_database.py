"""The transactions on jobs, without a server."""

import asyncio
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import func, select, text

from cellwright.model.findings import InvalidInputError
from cellwright.service.calls import refusals
from cellwright.service.calls.refusals import RefusedError
from cellwright.service.jobs import leases, records, schema
from cellwright.service.jobs.database import Database
from cellwright.service.jobs.leases import Checkpoint, Renewal
from cellwright.service.jobs.records import State, Stored, Terms
from cellwright.service.jobs.submission import read_submission
from cellwright.service.metrics import Metrics
from cellwright.service.workers.messages import Event, Reply
from cellwright.v1.jobs_pb2 import JOB_STATE_CANCELLED, JOB_STATE_SUCCEEDED, CreateJobRequest
from cellwright.v1.service_pb2 import SolveRequest, SolveResponse

TERMS = Terms(call_seconds=60, keep_seconds=60, max_reply_bytes=10**6)
FRONT = Checkpoint(front=Event(b"front", is_front=True, designs=3))
LONG, LAPSED = 600, -1


def reply(data, *, interrupted=False):
    return Reply(data, 1, "STALLED", "SKIPPED", None, interrupted)


def submission(request_id="", label=""):
    return read_submission(CreateJobRequest(request_id=request_id, solve={"label": label}).SerializeToString())


class Store:
    """A database whose transactions are plain calls."""

    def __init__(self, url, runner):
        self.database, self.run = Database(url, Metrics()), runner.run

    def __call__(self, transaction, *arguments, **named):
        return self.run(self.database.write(transaction, *arguments, **named))

    def create(self, request_id="", terms=TERMS, most_waiting=100):
        return self(records.create, submission(request_id), b"", terms, most_waiting).id

    def answer(self, job_id):
        record = self(records.find, job_id, [Stored.ANSWER])
        return record.job.state, record.messages.get(Stored.ANSWER)

    def refusal(self, transaction, *arguments):
        with pytest.raises(RefusedError) as caught:
            self(transaction, *arguments)
        return caught.value.refusal


@pytest.fixture
def open_store():
    opened = []
    with asyncio.Runner() as runner:
        yield lambda url: opened.append(Store(url, runner)) or opened[-1]
        for store in opened:
            runner.run(store.database.close())


@pytest.fixture
def store(open_store, database_url):
    return open_store(database_url)


def test_the_migrations_build_the_schema(store):
    assert store(lambda connection: compare_metadata(MigrationContext.configure(connection), schema.metadata)) == []


def test_a_database_of_version_1_opens_whole(open_store, tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.sqlite")) as connection:
        connection.executescript(Path(__file__).with_name("version_1.sql").read_text())
    store = open_store(f"sqlite:///{tmp_path}/old.sqlite")
    (waiting, ended), _ = store(records.page, 10, None, None)
    assert (ended.request_id, ended.state) == ("first", JOB_STATE_SUCCEEDED)
    assert SolveResponse.FromString(store.answer(ended.id)[1]).problem_digest == "digest"
    assert store(records.create, submission("first", "old"), b"", TERMS, 9).id == ended.id
    claim = store(leases.claim, LONG)
    assert (claim.lease.job_id, SolveRequest.FromString(claim.computation.request).label) == (waiting.id, "old")


def test_a_database_of_a_later_version_is_refused_and_left_alone(store, open_store, database_url):
    store(lambda connection: connection.execute(text("UPDATE alembic_version SET version_num = '99'")))
    assert "version 99" in open_store(database_url).refusal(records.count_waiting).message


def test_servers_that_start_and_are_called_at_once_agree_on_every_job(open_store, database_url):
    stores = [open_store(database_url) for _ in range(3)]

    async def all_at_once(transaction, calls):
        writes = (store.database.write(transaction, *arguments) for arguments in calls for store in stores)
        return await asyncio.gather(*writes)

    created = stores[0].run(all_at_once(records.create, [(submission(f"{n}"), b"", TERMS, 99) for n in range(8)]))
    assert len({job.id for job in created}) == 8
    claims = stores[0].run(all_at_once(leases.claim, [(LONG,)] * 4))
    assert sorted(claim.lease.job_id for claim in claims if claim) == sorted({job.id for job in created})


def test_only_so_many_jobs_may_wait_but_a_known_one_is_still_returned(store):
    first = store.create("a", most_waiting=1)
    assert store.refusal(records.create, submission("b"), b"", TERMS, 1).reason == "TOO_MANY_JOBS"
    assert store.create("a", most_waiting=1) == first
    store(leases.claim, LONG)
    assert store.create("b", most_waiting=1) != first


def test_a_lease_that_was_taken_over_can_write_nothing(store):
    job_id = store.create()
    old = store(leases.claim, LONG).lease
    assert store(leases.reclaim, []) == {}
    assert store(leases.renew, old, LAPSED, FRONT) is Renewal.HELD
    assert store(leases.reclaim, [job_id]) == {}
    assert store(leases.reclaim, []) == {job_id: State.QUEUED}
    assert store(leases.settle, old, reply(b"stale"), Checkpoint()) is None
    new = store(leases.claim, LONG)
    assert new.saved_front == b"front"
    assert store(leases.renew, old, LONG, Checkpoint()) is Renewal.LOST
    assert store(leases.settle, old, reply(b"stale"), Checkpoint()) is None
    assert store(leases.settle, new.lease, reply(b"fresh"), Checkpoint()) is State.SUCCEEDED
    assert store(leases.settle, new.lease, reply(b"twice"), Checkpoint()) is None
    assert store.answer(job_id) == (JOB_STATE_SUCCEEDED, b"fresh")


def test_a_job_cancelled_while_its_server_is_dead_keeps_its_saved_front(store):
    job_id = store.create()
    store(leases.renew, store(leases.claim, LONG).lease, LAPSED, FRONT)
    assert store.answer(job_id)[1] is None
    store(records.cancel, job_id)
    assert store(leases.reclaim, []) == {job_id: State.CANCELLED}
    assert store.answer(job_id) == (JOB_STATE_CANCELLED, b"front")


def test_stopping_servers_count_nothing_against_a_job_and_lost_ones_only_in_the_end(store):
    job_id = store.create()
    for outcome in [reply(b"", interrupted=True), refusals.SHUTTING_DOWN] * 6:
        assert store(leases.settle, store(leases.claim, LONG).lease, outcome, FRONT) is State.QUEUED
    states = [store(leases.claim, LAPSED) and store(leases.reclaim, [])[job_id] for _ in range(10)]
    assert states == [State.QUEUED] * 9 + [State.FAILED]
    assert store(records.find, job_id).job.error.reason == "SERVER_LOST"


def test_a_failed_check_is_tried_twice_more_and_then_the_front_goes_without_it(store):
    job_id, unchecked = store.create(), replace(reply(b"unchecked"), check_status="FAILED")
    states = [store(leases.settle, store(leases.claim, LONG).lease, unchecked, FRONT) for _ in range(3)]
    assert states == [State.QUEUED, State.QUEUED, State.SUCCEEDED]
    assert store.answer(job_id) == (JOB_STATE_SUCCEEDED, b"unchecked")


def test_a_job_waits_out_a_lost_cluster_and_lets_the_next_go_first(store):
    store.create()
    second = store.create()
    outage = replace(refusals.CLUSTER_UNAVAILABLE, retry_after=LONG)
    assert store(leases.settle, store(leases.claim, LONG).lease, outage, Checkpoint()) is State.QUEUED
    assert store(leases.claim, LONG).lease.job_id == second


def test_an_expired_job_is_gone_with_its_messages_and_frees_its_request_id(store):
    brief = replace(TERMS, keep_seconds=-1)
    expired, reused, waiting = store.create("a", brief), store.create("b", brief), store.create("c", brief)
    for job_id in (expired, reused):
        store(records.cancel, job_id)
    assert store.refusal(records.find, expired) == store.refusal(records.find, "\0") == refusals.JOB_NOT_FOUND
    assert [job.id for job in store(records.page, 10, None, None)[0]] == [waiting]
    assert store.create("b") != reused
    assert store(leases.survey, []).has_expired
    store(records.remove_expired)
    assert store(lambda connection: connection.scalar(select(func.count()).select_from(schema.job_messages))) == 2


def test_any_text_can_be_a_label(store):
    assert store(records.create, submission("旋盤", "a\0'b" + "x" * 999), b"", TERMS, 9).label.startswith("a\ufffd'b")


@pytest.mark.parametrize(
    "url", ["jobs.db", "sqlite://", "sqlite:///:memory:", "mysql://a:secret@b/c", "postgresql://a:secret@b:c"]
)
def test_a_url_that_would_not_keep_jobs_is_refused_without_being_quoted(url):
    with pytest.raises(InvalidInputError, match="--database") as caught:
        Database(url, Metrics())
    assert "secret" not in str(caught.value)

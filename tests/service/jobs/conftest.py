"""These tests run on SQLite, or with TEST_POSTGRES=1 on a PostgreSQL cluster of their own, as .ci/service has them."""

import os

import pytest

from support.postgres import Postgres


@pytest.fixture(scope="session")
def postgres():
    if not os.environ.get("TEST_POSTGRES"):
        yield None
        return
    with Postgres() as cluster:
        yield cluster


@pytest.fixture
def database_url(postgres, tmp_path):
    return postgres.new_database() if postgres else f"sqlite:///{tmp_path}/data/jobs.sqlite"

import pytest

from support.servers import Server


@pytest.fixture(scope="session")
def real_server(tmp_path_factory):
    with Server("--workers", 1, "--database", f"sqlite:///{tmp_path_factory.mktemp('jobs')}/jobs.sqlite") as server:
        yield server


@pytest.fixture(scope="session")
def client(real_server):
    with real_server.client() as connected:
        yield connected

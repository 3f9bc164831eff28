import pytest

from support.servers import Server


@pytest.fixture(scope="session")
def real_server():
    with Server("--workers", 1) as server:
        yield server


@pytest.fixture(scope="session")
def client(real_server):
    with real_server.client() as connected:
        yield connected

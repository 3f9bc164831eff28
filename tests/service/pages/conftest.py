import pytest

from support.browser import CHROMIUM, User, chromium


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("the pages' tests need chromium on PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture
def user(browser, real_server):
    """Fails on any script error, breach of the content security policy, dialog or request to another server."""
    user = User(browser, real_server.url)
    yield user
    user.context.close()
    assert user.trouble == []

import pytest

from support.browser import CHROMIUM, User, chromium


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("the pages' tests need chromium on PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def window(browser, real_server):
    """A new window costs seconds, so a module's tests share one."""
    return User(browser, real_server.url)


@pytest.fixture
def user(window, real_server):
    """Fails on any script error, dialog or breach of the content security policy, which bars other servers."""
    yield window
    trouble = window.trouble.copy()
    window.start_afresh(real_server.url)
    assert trouble == []

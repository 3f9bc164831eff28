import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

from cellwright.client.outputs import write_report

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


# Playwright runs an event loop in this thread, so it must be gone before other folders' tests start theirs.
@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        pytest.skip("the report's browser tests need chromium on PATH")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=QUIET_FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def opened(browser, tmp_path_factory):
    """Opens a result's report offline, and fails on any console message, script error, dialog or further request."""

    @contextmanager
    def open_report(problem, result, width=1366):
        path = tmp_path_factory.mktemp("page") / "report.html"
        write_report(path, problem, result)
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
        trouble = []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
        page.goto(path.as_uri())
        yield page
        page.close()
        assert trouble == []

    return open_report

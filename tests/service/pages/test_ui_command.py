"""`cellwright ui` as a process: what it opens, whom it refuses, and a restart."""

import contextlib
import http.server
import json
import socket
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from support.browser import User
from support.servers import PATIENCE, cellwright, environment, http_call, wait_until

ROUTINGS = Path(__file__).parents[3] / "examples" / "small-shop" / "routings.csv"


class Ui:
    """Its "browser" is a script that writes down the address."""

    def __init__(self, folder):
        self.opened, self._folder, self.port = folder / "opened", folder, 0
        self._browser = folder / "browser"
        self._browser.write_text(f'#!/bin/sh\necho "$1" > "{self.opened}"\n')
        self._browser.chmod(0o700)

    def start(self):
        flags = ["--port", str(self.port), "--database", f"sqlite:///{self._folder}/jobs.sqlite"]
        command, variables = (
            [sys.executable, "-P", "-m", "cellwright", "ui", *flags],
            environment(BROWSER=str(self._browser)),
        )
        self._process = subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, text=True)
        self.url = self._process.stdout.readline().split()[-1]
        self.port = urlsplit(self.url).port

    def stop(self):
        self._process.terminate()
        self._process.communicate(timeout=PATIENCE)


@pytest.fixture(scope="module")
def ui(tmp_path_factory):
    started = Ui(tmp_path_factory.mktemp("ui"))
    started.start()
    yield started
    started.stop()


@contextlib.contextmanager
def other_site():
    class Blank(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Blank) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_it_opens_the_browser_on_loopback(ui):
    assert wait_until(lambda: ui.opened.exists() and ui.opened.read_text().strip()) == f"http://127.0.0.1:{ui.port}"


def test_a_page_of_another_origin_can_neither_read_nor_start_a_run(ui, browser):
    attempts = """async ([url, body]) => {
        await fetch(`${url}/v1/jobs`, { method: "POST", mode: "no-cors", body }).catch(() => {});
        return fetch(`${url}/v1/jobs`).then(() => "read", () => "refused");
    }"""
    request = json.dumps({"solve": {"problem": json.loads((ROUTINGS.parents[1] / "paper-2.json").read_text())}})
    with other_site() as origin, browser.new_page() as page:
        page.goto(origin)
        assert page.evaluate(attempts, [ui.url, request]) == "refused"
        assert http_call("POST", f"{ui.url}/ui/inspect", b"", {"Origin": origin}).refusal == (403, "OTHER_SITE")
    assert http_call("GET", f"{ui.url}/v1/jobs").json["jobs"] == []


def test_another_host_name_is_refused(ui, browser):
    """Chromium itself takes every name under .localhost for this machine."""
    with browser.new_page() as page:
        reply = page.goto(f"http://other.localhost:{ui.port}/")
        assert (reply.status, reply.json()["error"]["reason"]) == (403, "UNKNOWN_HOST")


def test_a_restart_loses_neither_the_files_nor_the_settings_nor_the_run(ui, browser):
    user = User(browser, ui.url)
    user.open_settings(ROUTINGS)
    user.control("Units owned of Saw").fill("2")
    user.pick("Search for", "30 minutes")
    user.solve()
    expect(user.page.locator("circle").first).to_be_visible()
    ui.stop()
    expect(user.page.get_by_text("The server does not answer")).to_be_visible()
    ui.start()
    expect(user.page.get_by_text("The server does not answer")).to_be_hidden()
    with user.without_report():
        user.press("Stop and keep the best so far")
        user.sees("stopped early")
    user.page.goto(f"{ui.url}/#/settings")
    user.page.reload()
    expect(user.control("Units owned of Saw")).to_have_value("2")
    user.page.get_by_role("link", name="Data").click()
    user.sees("routings.csv")
    user.context.close()
    assert user.trouble == []


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ended = cellwright("ui", "--no-browser", "--port", port, "--database", f"sqlite:///{tmp_path}/jobs.sqlite")
    assert ended.returncode == 2
    assert f"If Cellwright is running already, open http://127.0.0.1:{port}" in " ".join(ended.stderr.split())

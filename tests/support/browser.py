"""The system's Chromium, and a user's actions on the pages, for tests and benchmarks."""

import contextlib
import shutil
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from support.servers import PATIENCE

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
LAPTOP = {"width": 1366, "height": 768}


@contextlib.contextmanager
def chromium():
    """Playwright runs an event loop in this thread, so leave this before any other starts."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET_FLAGS)
        yield browser
        browser.close()


class User:
    """Someone who has opened the pages for the first time. `trouble` gathers what must never happen."""

    def __init__(self, browser, url, **options):
        self.context = browser.new_context(viewport=LAPTOP, reduced_motion="reduce", **options)
        self.context.set_default_timeout(PATIENCE * 1000)
        expect.set_options(timeout=PATIENCE * 1000)
        self.page, self.trouble = self.context.new_page(), []
        # A refusal and a server that is away are logged too, and are no fault of the page's.
        self.page.on("console", lambda line: "Failed to load resource" in line.text or self.trouble.append(line.text))
        self.page.on("pageerror", lambda error: self.trouble.append(error.stack))
        self.page.on("dialog", lambda dialog: (self.trouble.append(dialog.message), dialog.dismiss()))
        self.page.goto(url)

    def start_afresh(self, url):
        self.page.goto(f"{url}/ui/icon.svg")
        self.page.evaluate("new Promise(done => (indexedDB.deleteDatabase('cellwright').onsuccess = done))")
        self.trouble.clear()
        self.page.goto(url)

    def add(self, *files):
        """A file is a path, or a name and its text or bytes."""

        def payload(file):
            name, content = (file.name, file.read_bytes()) if isinstance(file, Path) else file
            return {"name": name, "mimeType": "", "buffer": content.encode() if isinstance(content, str) else content}

        self.page.locator("input[type=file]").first.set_input_files([payload(file) for file in files])

    def control(self, name):
        return self.page.get_by_label(name, exact=True).and_(self.page.locator("input, select, button"))

    def action(self, name):
        main = self.page.locator("main, dialog")
        return main.get_by_role("button", name=name).or_(main.get_by_role("link", name=name)).last

    def press(self, name):
        self.action(name).click()

    def pick(self, name, words):
        self.control(name).select_option(label=words)

    def sees(self, text):
        expect(self.page.locator("main").get_by_text(text).first).to_be_visible()

    @contextlib.contextmanager
    def without_report(self):
        """Spares the seconds that drawing a report takes."""
        self.page.route("**/report.html", lambda route: route.fulfill(content_type="text/html", body=""))
        yield
        self.page.unroute_all(behavior="wait")

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        return Path(started.value.path()).read_bytes()

    def open_settings(self, *files):
        self.add(*files)
        self.press("Say what is wanted")
        self.sees("Ready:")

    def solve(self, check="No check"):
        self.pick("Check", check)
        self.press("Solve")
        self.page.wait_for_url(lambda url: "#/settings" not in url)

    @property
    def run(self):
        return self.page.url.split("#")[1].split("/")[2]

    @property
    def report(self):
        return self.page.frame_locator("iframe")

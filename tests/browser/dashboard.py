"""A real server and a real browser tab, driven as a user would."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as BrowserTimeoutError
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
COMMAND = (sys.executable, "-m", "incidentlab", "app", "--headless", "--port")
expect.set_options(timeout=int(os.environ.get("BROWSER_WAIT_MS", 120_000)))


class Dashboard:
    def __init__(self, browser, **context):
        self.server, self.hosts = None, set()
        self.context = browser.new_context(**{"viewport": {"width": 1366, "height": 900}} | context)
        self.tab = self.context.new_page()
        self.tab.on("request", lambda request: self.hosts.add(urlsplit(request.url).hostname))
        self.tab.on("websocket", lambda stream: self.hosts.add(urlsplit(stream.url).hostname))

    def start(self, command=COMMAND, folder=ROOT, **environment):
        """Start a new server, stopping any that runs. It has had no request when this returns."""
        self.stop()
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        self.server = subprocess.Popen(
            [*command, str(self.port)], cwd=folder, env=os.environ | environment
        )
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.1)
        raise TimeoutError("the server did not start")

    def stop(self):
        if self.server:
            self.tab.goto("about:blank")
            # Unlike a kill, this lets the server end its worker processes.
            self.server.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.server.wait(10)
            self.server.kill()
            self.server.wait()
            self.server = None

    def open(self, address=""):
        self.tab.goto(f"http://127.0.0.1:{self.port}/{address}")
        expect(self.tab.locator("h1")).to_be_visible()
        self.settle()

    def settle(self):
        self.tab.wait_for_timeout(400)
        expect(self.tab.get_by_test_id("stApp")).to_have_attribute(
            "data-test-script-state", "notRunning"
        )
        expect(self.tab.get_by_test_id("stException")).to_have_count(0, timeout=1000)

    def go_to(self, title):
        self.tab.get_by_test_id("stSidebarNav").get_by_role("link", name=title, exact=True).click()
        expect(self.tab.locator("h1")).to_have_text(
            title if title != "Overview" else "Incident Lab"
        )
        self.settle()

    def upload(self, path):
        self.tab.locator("input[type=file]").first.set_input_files(path)
        self.tab.wait_for_timeout(600)
        self.settle()

    def choose(self, label, option):
        box = self.tab.get_by_role("combobox", name=label).first
        item = self.tab.get_by_role("option", name=option).first
        # The list closes if the page is still scrolling or unfolding.
        for _ in range(10):
            box.click()
            box.fill("")
            box.fill(option)
            with contextlib.suppress(BrowserTimeoutError):
                item.click(timeout=3000)
                break
        else:
            raise AssertionError(f"{label} does not offer {option}")
        self.tab.keyboard.press("Escape")
        self.settle()

    def narrow(self, label, option):
        self.tab.get_by_role("button", name="Filter").click()
        self.choose(label, option)
        self.tab.locator("h1").click()

    def chip(self, text):
        return self.tab.locator(".st-key-bar").get_by_role("button", name=text)

    def type(self, label, text):
        box = self.tab.get_by_label(label, exact=True).locator("visible=true").first
        box.fill(text)
        box.press("Enter")
        self.settle()

    def section(self, title):
        self.tab.get_by_role("radio", name=title, exact=True).click()
        self.settle()

    def download(self, label):
        with self.tab.expect_download(timeout=60_000) as download:
            self.tab.get_by_role("button", name=label).locator("visible=true").click()
        return Path(download.value.path()).read_bytes()

    def sees(self, text):
        expect(self.tab.get_by_text(text).first).to_be_visible()

    def chart(self, name):
        return self.tab.locator(f".st-key-chart-{name}")

    def export(self, chart, label):
        self.settle()
        self.chart(chart).get_by_role("button", name="Export").click()
        content = self.download(label)
        self.tab.keyboard.press("Escape")
        return content

    @property
    def outside_hosts(self):
        return self.hosts - {"127.0.0.1", None}

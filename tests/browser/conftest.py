import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import Dashboard

NAMES = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def dashboard(browser):
    dashboard = Dashboard(browser)
    yield dashboard
    dashboard.stop()
    dashboard.context.close()
    assert not dashboard.outside_hosts

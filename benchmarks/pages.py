"""Each page's time in a real browser: fitting its sample, and then from the store."""

import shutil
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.big_city import write_export
from benchmarks.measure import REAL_DATA, print_ratio, timed

SAMPLES = {
    "": "city",
    "patrol": "city",
    "hotspots": "city",
    "forecast": "city",
    "brief": "city",
    "trend": "violence-project",
    "effect": "intervention",
    "repeats": "burglaries",
    "severity": "shootings",
    "compare": "violence-project-annual",
    "states": "states",
    "nowcast": "indicators",
}
ANSWERED = "document.querySelector('[data-testid=stMain] strong')"
FINISHED = "document.querySelector('[data-testid=stApp]').dataset.testScriptState == 'notRunning'"


def seconds_until(tab: Page, act: Callable[[], object], condition: str) -> float:
    """From acting until the condition holds. The tests' waits poll too slowly to time by."""
    wait = partial(tab.wait_for_function, polling=20, timeout=300_000)
    seconds = timed(lambda: (act(), wait(condition)))[1]
    wait(FINISHED)
    return seconds


def seconds_to_answer(tab: Page, address: str) -> float:
    """From asking for a page afresh until its opening sentence shows."""
    seconds = seconds_until(tab, lambda: tab.goto(address), ANSWERED)
    # Closing a page, above all a map, takes time that must not count toward the next.
    tab.goto("about:blank")
    tab.wait_for_timeout(2500)
    return seconds


def a_million_rows(tab: Page, path: Path) -> None:
    steps = {
        "A million rows, uploaded and read": (
            lambda: tab.locator("input[type=file]").first.set_input_files(path),
            "1,000,000 rows",
        ),
        "Their Patrol hours page": (
            lambda: tab.get_by_role("link", name="Patrol hours").first.click(),
            "The best 40 patrol hours a week",
        ),
        "Moving its slider": (
            lambda: tab.get_by_role("slider").first.press("ArrowLeft"),
            "The best 39 patrol hours a week",
        ),
    }
    for what, (act, text) in steps.items():
        seconds = seconds_until(tab, act, f"document.body.innerText.includes('{text}')")
        print(f"{what}: {seconds:.1f} s")
        tab.wait_for_timeout(1500)


def main() -> None:
    from tests.browser.dashboard import Dashboard

    if not (chromium := shutil.which("chromium")):
        print("Skipped: it needs Chromium.")
        return
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        dashboard = Dashboard(playwright.chromium.launch(executable_path=chromium))
        try:
            dashboard.start(INCIDENTLAB_HOME=folder)
            tab, home = dashboard.tab, f"http://127.0.0.1:{dashboard.port}"
            print(f"A new server's first page: {seconds_to_answer(tab, home):.1f} s")
            for page, sample in SAMPLES.items():
                address = f"{home}/{page}?data=sample:{sample}"
                fitted, *stored = (seconds_to_answer(tab, address) for _ in range(4))
                print_ratio(
                    f"{page or 'overview'}, from the store",
                    statistics.median(stored),
                    "fitted",
                    fitted,
                )
            dashboard.open()
            if (atlanta := REAL_DATA / "police/atlanta_2021_jan_aug.csv").exists():
                upload = partial(tab.locator("input[type=file]").first.set_input_files, atlanta)
                seconds = seconds_until(tab, upload, "document.body.innerText.includes('1,848')")
                print(f"Atlanta 2021, from its upload to the first figures: {seconds:.1f} s")
            a_million_rows(tab, write_export(Path(folder, "million.csv"), 1_000_000))
        finally:
            dashboard.stop()

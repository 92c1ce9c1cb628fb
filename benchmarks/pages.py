"""Each page's time in a real browser: fitting its sample, and then from the store."""

import shutil
import tempfile
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.big_city import write_export
from benchmarks.measure import print_ratio, timed

SAMPLES = {
    "patrol": "city",
    "forecast": "city",
    "brief": "city",
    "trend": "violence-project",
    "compare": "violence-project-annual",
    "states": "states",
    "nowcast": "indicators",
}


def main() -> None:
    from tests.browser.dashboard import Dashboard

    if not (chromium := shutil.which("chromium")):
        print("Skipped: it needs Chromium.")
        return
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        dashboard = Dashboard(playwright.chromium.launch(executable_path=chromium))
        try:
            dashboard.start(INCIDENTLAB_HOME=folder)
            print(f"A new server's first page: {timed(dashboard.open)[1]:.1f} s")
            for page, sample in SAMPLES.items():
                show = partial(dashboard.open, f"{page}?data=sample:{sample}")
                fitted = timed(show)[1]
                print_ratio(f"{page}, reloaded from the store", timed(show)[1], "fitted", fitted)
            path = write_export(Path(folder, "million.csv"), 1_000_000)
            dashboard.open()
            seconds = timed(lambda: dashboard.upload(path))[1]
            seconds += timed(lambda: dashboard.sees("1,000,000 incidents"))[1]
            print(f"A million rows, uploaded and read: {seconds:.1f} s")
            print(
                "Their Patrol hours page: "
                f"{timed(lambda: dashboard.go_to('Patrol hours'))[1]:.1f} s"
            )
            dashboard.tab.get_by_role("slider").first.press("ArrowLeft")
            print(
                "Moving its slider: "
                f"{timed(lambda: dashboard.sees('The best 111 patrol hours a week'))[1]:.1f} s"
            )
        finally:
            dashboard.stop()

import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from engine.store import Store


def blue_pixels(dashboard, chart):
    """Where a map's canvas is drawn in the scale's blues, once it has been drawn at all."""
    canvas = dashboard.chart(chart).locator("canvas").first
    for _ in range(40):
        pixels = np.asarray(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")).astype(int)
        if (blue := pixels[..., 2] - pixels[..., 0] > 25).sum() > 500:
            break
        dashboard.tab.wait_for_timeout(250)
    return canvas, blue


def test_trend(dashboard):
    dashboard.start()
    dashboard.open("trend?data=sample:violence-project-annual")
    dashboard.sees("The rate rose gradually")
    dashboard.type("Chance of at least this many", "10")
    dashboard.sees("The chance of 10 or more is")
    dashboard.tab.get_by_text("Model settings").click()
    dashboard.type("Events to mark", "1994-09-13 Ban")
    assert b"Ban" in dashboard.export("fitted", "SVG")
    dashboard.section("Smooth trend")
    dashboard.sees("With the weak prior")
    dashboard.open("trend?data=sample:polls")
    dashboard.sees("bends twice")


def test_comparison_can_be_stopped_and_outlives_a_page_change(dashboard):
    slow = (
        "changepoint_average",
        "gaussian_process",
        "arima_auto",
        "hybrid_3",
        "hybrid_5",
        "hybrid_7",
        "hybrid_10",
    )
    Store().settings.put(
        "dataset sample:mother-jones-annual", {f"use {name}": False for name in slow}
    )
    dashboard.start()
    dashboard.tab.goto(f"http://127.0.0.1:{dashboard.port}/compare?data=sample:mother-jones-annual")
    dashboard.tab.get_by_role("button", name="Stop the fit").click()
    dashboard.sees("The fit was stopped")
    dashboard.tab.get_by_role("button", name="Fit again").click()
    dashboard.sees("Testing: ")
    before = len(Store().fits.entries())
    dashboard.go_to("Data")
    for _ in range(600):
        if len(Store().fits.entries()) > before:
            break
        dashboard.tab.wait_for_timeout(100)
    assert len(Store().fits.entries()) == before + 1
    dashboard.go_to("Model comparison")
    dashboard.sees("This comes from a blend of")
    dashboard.section("What if")
    dashboard.type("What if the next period has this many?", "20")
    dashboard.sees("With 20 in 2017")


def test_the_states_are_drawn_and_a_click_refits_nothing(dashboard):
    dashboard.start()
    dashboard.open("states")
    dashboard.sees("needs a state column")
    assert dashboard.download("Download a template").startswith(b"state,year")
    dashboard.tab.get_by_role("button", name="Use a sample").click()
    dashboard.sees("incident in California in 2021")
    dashboard.section("One site")
    dashboard.sees("about 1 in 19,000 a year")
    dashboard.settle()
    canvas, blue = blue_pixels(dashboard, "state-map")
    assert 0.08 < blue.mean() < 0.6
    fits, box = len(Store().fits.entries()), canvas.bounding_box()
    # deck.gl takes a press of over 250 ms for no click, and without a GPU its own work is as long.
    dashboard.tab.evaluate("const now = Date.now(); Date.now = () => now")
    canvas.click(position={"x": box["width"] * 0.51, "y": box["height"] * 0.66})
    dashboard.sees("incident in Texas in 2021")
    assert len(Store().fits.entries()) == fits
    assert dashboard.export("state-map", "PDF").startswith(b"%PDF")


def test_forecast_plan_and_brief(dashboard):
    Store().settings.put("dataset sample:city", {"to": "2024-03-03", "backtest weeks": 2})
    dashboard.start()
    dashboard.open("forecast")
    dashboard.sees("in the week from Monday 4 March 2024")
    dashboard.choose("Show", "101")
    dashboard.sees("incidents in 101 (likely")
    dashboard.section("Backtest")
    dashboard.sees("Over 2 past weeks")

    dashboard.go_to("Patrol hours")
    dashboard.section("Shift plan")
    dashboard.type("Present schedule, to compare with", "Mon-Sun 04-20")
    dashboard.sees("The plan is better")
    assert dashboard.download("calendar").count(b"BEGIN:VEVENT") == 14
    dashboard.type("Most a day", "1")
    dashboard.sees("No plan meets all of these")
    dashboard.section("By area")
    dashboard.sees("of 12 areas have a week")

    dashboard.go_to("Weekly brief")
    dashboard.sees("Weekly brief to Sunday 3 March 2024")
    assert b"Sample city (simulated)" in dashboard.download("Web page")


def test_nowcast(dashboard):
    dashboard.start()
    dashboard.open("nowcast?data=sample:indicators")
    dashboard.sees("for October 2025 will probably come in at")
    expect(dashboard.chart("ragged-edge")).to_be_visible()
    dashboard.choose("As of", "June 2022")
    dashboard.sees("The official figures end in December 2020")
    dashboard.section("What moved it")
    dashboard.sees("Since May 2022, the estimate for June 2022 moved")


def test_download_and_refresh(dashboard, portal):
    dashboard.start()
    dashboard.open("data")
    dashboard.tab.get_by_text("Or download from").click()
    dashboard.type("Address of the dataset", portal.socrata)
    dashboard.tab.get_by_role("button", name="Download", exact=True).click()
    dashboard.sees("2,500 incidents")
    portal.add()
    dashboard.tab.get_by_text("Bring this dataset up to date").click()
    dashboard.tab.get_by_role("button", name="Refresh", exact=True).first.click()
    dashboard.sees("2,501 incidents")

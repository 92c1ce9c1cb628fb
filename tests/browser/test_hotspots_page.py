import io
import json

import matplotlib.image
import numpy as np
from playwright.sync_api import expect

from engine.hotspots import saved_spots
from engine.samples.city_map import streets_export
from engine.store import Store


def spot_pixels(dashboard):
    """The map's canvas, and the (row, column) of each pixel in the spots' orange."""
    canvas = dashboard.chart("hot-spots").locator("canvas").first
    for _ in range(40):
        red, green, blue = matplotlib.image.imread(io.BytesIO(canvas.screenshot()))[..., :3].T
        if (orange := ((red > 0.75) & (red - green > 0.25) & (blue < 0.35)).T).sum() > 100:
            return canvas, np.argwhere(orange)
        dashboard.tab.wait_for_timeout(500)
    raise AssertionError("no spot was drawn")


def close_details(dashboard):
    dashboard.tab.get_by_role("dialog").get_by_role("button", name="Close").click()
    dashboard.settle()


def test_a_spot_opens_from_the_map_and_the_list_and_the_spots_export_and_save(dashboard, tmp_path):
    dashboard.start()
    dashboard.open("hotspots")
    dashboard.sees("of the land should hold")
    canvas, pixels = spot_pixels(dashboard)
    row, column = pixels[(np.abs(pixels[:, None] - pixels).max(axis=2) <= 3).sum(axis=1).argmax()]
    canvas.click(position={"x": float(column), "y": float(row)}, force=True, delay=100)
    details = dashboard.tab.get_by_role("dialog")
    expect(details).to_contain_text("Expect about")
    assert dashboard.download("This spot's sheet").startswith(b"%PDF")
    close_details(dashboard)

    listed = dashboard.tab.locator(".st-key-table-top-spots canvas").first
    listed.click(position={"x": 120, "y": 90}, force=True, delay=100)
    expect(details).to_contain_text("Spot 2:")
    close_details(dashboard)

    assert dashboard.download("calendar").count(b"BEGIN:VEVENT") == 21
    dashboard.section("Export and save")
    assert json.loads(dashboard.download("GeoJSON"))["features"][0]["properties"]["rank"] == 1
    dashboard.tab.get_by_role("button", name="Save", exact=True).click()
    dashboard.sees("Saved:")
    assert len(saved_spots(Store())) == 1

    (tmp_path / "roads.geojson").write_bytes(streets_export())
    dashboard.tab.get_by_role("button", name="Map and spots").click()
    dashboard.upload(tmp_path / "roads.geojson")
    dashboard.sees("holds lines, and polygons are needed")
    dashboard.tab.locator("input[type=file]").last.set_input_files(tmp_path / "roads.geojson")
    dashboard.sees("Streets: roads.geojson, 77 shapes")

import json
from contextlib import suppress

from playwright.sync_api import TimeoutError as BrowserTimeoutError
from playwright.sync_api import expect

from engine.hotspots import saved_spots
from engine.samples.city_map import streets_export
from engine.store import Store


def close_details(dashboard):
    dashboard.tab.get_by_role("dialog").get_by_role("button", name="Close").click()
    expect(dashboard.tab.get_by_role("dialog")).to_have_count(0)
    dashboard.settle()


def test_a_spot_opens_from_the_map_and_the_list_and_the_spots_export_and_save(dashboard, tmp_path):
    dashboard.start()
    dashboard.open("hotspots")
    dashboard.sees("of the land should hold")
    badge = dashboard.chart("hot-spots").get_by_text("3", exact=True)
    expect(badge).to_be_visible()
    badge.hover(force=True)
    expect(dashboard.chart("hot-spots").locator(".hovertext")).to_be_visible()
    dashboard.tab.mouse.down()
    dashboard.tab.mouse.up()
    details = dashboard.tab.get_by_role("dialog")
    expect(details).to_contain_text("Spot 3:")
    assert dashboard.download("This spot's sheet").startswith(b"%PDF")
    close_details(dashboard)

    listed = dashboard.tab.locator(".st-key-table-top-spots canvas").first
    # On a busy machine the table can miss a click that comes as it is redrawn.
    for _ in range(5):
        if not details.count():
            listed.click(position={"x": 120, "y": 90}, delay=100, force=True)
            with suppress(BrowserTimeoutError):
                details.wait_for(timeout=8000)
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

from playwright.sync_api import expect

from engine.samples import open_sample
from engine.store import Store


def test_from_upload_to_arc_plot_and_through_a_restart(dashboard, shared):
    dashboard.start()
    dashboard.open()
    dashboard.upload(shared / "police/atlanta_2021_jan_aug.csv")
    dashboard.go_to("Patrol hours")
    expect(dashboard.chart("heatmap")).to_be_visible()
    expect(dashboard.chart("heatmap-heaps")).to_have_count(0)

    dashboard.narrow("Offence", "BURGLARY")
    dashboard.sees("936 rows. Newly fitted.")
    expect(dashboard.chart("heatmap").locator(".hm image")).to_be_visible()
    assert dashboard.export("arc", "PNG").startswith(b"\x89PNG")
    assert b"UC2_Literal=BURGLARY" in dashboard.export("arc", "SVG")

    fits = [fit.key for fit in Store().fits.entries()]
    dashboard.tab.get_by_role("slider", name="Patrol hours a week").press("ArrowLeft")
    dashboard.sees("The best 39 patrol hours a week")
    expect(dashboard.chart("heatmap")).to_contain_text("The best 39 patrol hours")
    assert [fit.key for fit in Store().fits.entries()] == fits

    dashboard.start()
    dashboard.open("patrol")
    dashboard.sees("936 rows. Loaded from the store.")
    dashboard.sees("The best 39 patrol hours a week")
    dashboard.go_to("Data")
    dashboard.sees("936 incidents")
    expect(dashboard.chip("BURGLARY")).to_be_visible()


def test_a_deep_link_as_a_new_servers_first_request_shows_the_sample(dashboard):
    dashboard.start()
    dashboard.open("patrol")
    dashboard.sees("Incidents are most common")
    dashboard.sees("Simulated data")
    dashboard.tab.get_by_text("Model settings").click()
    dashboard.choose("Day groups", "A set number of groups")
    dashboard.go_to("Overview")
    dashboard.go_to("Patrol hours")
    dashboard.tab.get_by_text("Model settings").click()
    expect(dashboard.tab.get_by_role("slider", name="Groups")).to_be_visible()


def test_mending_a_reading_and_deleting_a_dataset(dashboard, tmp_path):
    files = {
        "report.csv": "%PDF-1.7",
        "first.csv": "a,b\n03/04/2024,04/04/2024\n05/04/2024,06/04/2024\n",
        "second.csv": "a,b\n13/05/2024,14/05/2024\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/shared drive.csv").write_bytes(open_sample("city").content)
    dashboard.start(INCIDENTLAB_DATA=str(tmp_path / "folder"))
    dashboard.open("data")
    dashboard.choose("Or choose", "shared drive.csv")
    dashboard.upload(tmp_path / "report.csv")
    dashboard.sees("is a PDF, not a table")
    dashboard.sees("7,983 incidents")

    dashboard.upload(tmp_path / "first.csv")
    dashboard.sees("Which column says when an incident happened?")
    dashboard.choose("Start date", "b")
    dashboard.sees("could be day-first or month-first")
    dashboard.choose("Day and month order", "Day first")
    dashboard.sees("2 incidents from 4 to 6 April 2024")
    dashboard.upload(tmp_path / "second.csv")
    dashboard.sees("1 incident on 14 May 2024")

    dashboard.go_to("Patrol hours")
    dashboard.sees("Too few incidents")
    dashboard.go_to("Stored")
    dashboard.tab.get_by_role("button", name="Delete").first.click()
    dashboard.tab.get_by_role("button", name="Delete for good").locator("visible=true").click()
    dashboard.settle()
    assert [entry.name for entry in Store().datasets.entries()] == ["first.csv"]
    dashboard.go_to("Patrol hours")
    dashboard.sees("no longer stored")

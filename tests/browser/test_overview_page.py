import io
from urllib.parse import parse_qs, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from engine.store import Store


def serious_faults(tab):
    found = Axe().run(tab, context="[data-testid=stMain]").response["violations"]
    return [
        (fault["id"], node["html"][:200])
        for fault in found
        for node in fault["nodes"]
        if fault["impact"] in ("serious", "critical")
    ]


def test_from_an_upload_to_the_pdf_in_three_clicks(dashboard, shared):
    dashboard.start()
    dashboard.open("?to=2024-02-29")
    dashboard.upload(shared / "police/atlanta_2021_jan_aug.csv")
    dashboard.sees("Last 28 days: 1,848 incidents")
    dashboard.tab.get_by_role("link", name="Weekly brief").click()
    # The button works before the page below it has filled in.
    with dashboard.tab.expect_download(timeout=240_000) as download:
        dashboard.tab.get_by_role("button", name="Download the brief (PDF)").click()
    first = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0].extract_text()
    assert "Weekly brief to Thursday 26 August 2021" in first and "1,848" in first


def test_a_click_narrows_every_page_and_the_address_reproduces_it(dashboard):
    Store().settings.put("dataset sample:city", {"only Offence": ["Robbery"]})
    tab = dashboard.tab
    dashboard.start()
    dashboard.open("?area=101&to=2024-06-30")
    expect(dashboard.chip("Area: 101")).to_be_visible()
    expect(dashboard.chip("Robbery")).to_have_count(0)

    count = tab.locator(".headline b").first.inner_text().split()[0]
    tab.get_by_role("button", name="Rows", exact=True).first.click()
    dashboard.sees(f"{count} rows, 3 to 30 June 2024")
    tab.keyboard.press("Escape")
    dashboard.settle()

    dashboard.chart("weeks").locator(".points path").first.click(force=True)
    expect(dashboard.chip("1 to 7 January 2024")).to_be_visible()
    dashboard.go_to("Data")
    view = {"area": ["101"], "from": ["2024-01-01"], "to": ["2024-01-07"]}
    assert parse_qs(urlsplit(tab.url).query) == view

    dashboard.chip("January").click()
    dashboard.settle()
    dashboard.chip("Area: 101").click()
    dashboard.sees("7,983 incidents")
    assert tab.url.endswith("filters=none")


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_first_screen_holds_the_answer_and_passes_an_accessibility_check(dashboard, theme):
    tab = dashboard.tab
    tab.emulate_media(color_scheme=theme)
    tab.set_viewport_size({"width": 1366, "height": 768})
    dashboard.start()
    for page, chart in (("", "weeks"), ("patrol", "arc")):
        dashboard.open(f"{page}?to=2024-04-30")
        expect(dashboard.chart(chart).locator(".main-svg").first).to_be_in_viewport(ratio=1)
        assert serious_faults(tab) == []

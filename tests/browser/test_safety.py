import http.client
import io
import socket

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from engine.samples import open_sample
from tests.browser.dashboard import Dashboard

HOSTILE = ["<img src=x onerror=alert(1)>", "![x](http://127.0.0.1:9/x)", "$\\frac$", ":red[x]"]
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def test_the_server_listens_on_loopback_and_refuses_foreign_hosts_and_origins(dashboard):
    dashboard.start()
    own = f"127.0.0.1:{dashboard.port}"

    def status(**headers):
        connection = http.client.HTTPConnection(own, timeout=20)
        connection.request("GET", "/_stcore/stream", headers=HANDSHAKE | headers)
        return connection.getresponse().status

    assert status(Origin=f"http://{own}") == 101
    assert status(Origin="http://elsewhere.example") == 403
    assert status(Host="elsewhere.example", Origin="http://elsewhere.example") in (400, 403, 421)
    # A server on every interface would answer at this other loopback address too.
    with pytest.raises(OSError):
        socket.create_connection(("127.0.0.2", dashboard.port), 2)


def test_users_text_stays_text_and_times_ignore_the_browsers_zone(browser, tmp_path):
    table = pd.read_csv(io.BytesIO(open_sample("city").content), dtype=str).head(900)
    table["Beat"] = np.resize(HOSTILE, len(table))
    table.rename(columns={"Beat": f"Beat {HOSTILE[1]}"}).to_csv(
        path := tmp_path / "$x$ **y**.csv", index=False
    )
    dashboard, addresses = Dashboard(browser, timezone_id="Pacific/Auckland"), []
    dashboard.tab.on("request", lambda request: addresses.append(request.url))
    try:
        dashboard.start()
        dashboard.open("data")
        dashboard.upload(path)
        dashboard.sees("$x$ **y**.csv")
        dashboard.go_to("Patrol hours")
        dashboard.section("By area")
        dashboard.choose("Areas by", "Beat")
        for text in HOSTILE:
            expect(dashboard.chart("areas")).to_contain_text(text)
        dashboard.go_to("Next week")

        dashboard.choose("Show", HOSTILE[0])
        dashboard.sees(f"Recent days and the forecast: {HOSTILE[0]}")
        hours = (
            dashboard.chart("forecast-hourly")
            .locator(".js-plotly-plot")
            .evaluate("plot => plot.data[1].x")
        )
        assert hours[0].endswith("T00:00")
        dashboard.go_to("Weekly brief")
        assert not dashboard.tab.locator(".katex, img[onerror]").count()
    finally:
        dashboard.stop()
        dashboard.context.close()
    assert not [address for address in addresses if address.endswith("/x")]


def test_on_a_teams_server_visitors_see_only_their_own_uploads(dashboard, tmp_path):
    (tmp_path / "private.csv").write_text("date\n2024-01-13\n2024-01-14\n")
    dashboard.start(INCIDENTLAB_USER_HEADER="X-User")
    dashboard.open("data")
    dashboard.sees("does not know who you are")
    dashboard.context.set_extra_http_headers({"X-User": "first"})
    dashboard.open("data")
    dashboard.upload(tmp_path / "private.csv")
    dashboard.sees("2 incidents")
    dashboard.tab.get_by_text("Or download from").click()
    dashboard.sees("has not allowed downloads")
    link = dashboard.tab.url.partition(f"{dashboard.port}/")[2]

    dashboard.context.set_extra_http_headers({"X-User": "second"})
    dashboard.open("stored")
    dashboard.sees("No datasets are stored")
    dashboard.open(link)
    dashboard.sees("no longer stored")
    expect(dashboard.tab.get_by_text("private.csv")).to_have_count(0)

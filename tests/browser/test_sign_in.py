import http.client
import re

import pytest
from playwright.sync_api import expect

from tests.browser.dashboard import ROOT
from tests.browser.provider import CLIENT, SECRET, Provider
from tests.browser.test_safety import HANDSHAKE

MANUAL = (ROOT / "docs/team.md").read_text(encoding="utf-8")


@pytest.fixture
def provider():
    provider = Provider()
    yield provider
    provider.server.shutdown()
    provider.server.server_close()


def test_visitors_sign_in_and_out_as_the_manual_sets_it_up(dashboard, provider, tmp_path):
    secrets = re.search(r"```toml\n(.*?)```", MANUAL, re.S)[1]
    secrets = secrets.replace("https://lab.example.org", "http://127.0.0.1:{port}")
    secrets = secrets.replace("https://login.example.org", provider.issuer)
    secrets = secrets.replace("from the provider", CLIENT, 1).replace("from the provider", SECRET)
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit/secrets.toml").write_text(secrets)
    (tmp_path / "private.csv").write_text("date\n2024-01-13\n2024-01-14\n")
    dashboard.start(
        folder=tmp_path,
        PYTHONPATH=str(ROOT),
        INCIDENTLAB_TEAM="1",
        STREAMLIT_SERVER_ALLOWED_HOSTS="lab.example.org 127.0.0.1",
        no_proxy="127.0.0.1",
    )

    def sign_in(person):
        provider.person = person
        dashboard.tab.get_by_role("button", name="Sign in").click()
        dashboard.sees(f"Sign out ({person})")

    dashboard.open("data")
    expect(dashboard.tab.locator("input[type=file]")).to_have_count(0)
    sign_in("first")
    dashboard.open("data")
    dashboard.sees("Or download from")
    dashboard.upload(tmp_path / "private.csv")
    dashboard.sees("2 incidents")
    dashboard.tab.get_by_role("button", name="Sign out").click()
    sign_in("second")
    dashboard.open("stored")
    dashboard.sees("No datasets are stored")

    def through_a_proxy(host):
        connection = http.client.HTTPConnection("127.0.0.1", dashboard.port, timeout=60)
        headers = HANDSHAKE | {"Host": host, "Origin": "https://lab.example.org"}
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status

    assert through_a_proxy("lab.example.org") == 101
    assert through_a_proxy(f"127.0.0.1:{dashboard.port}") == 403

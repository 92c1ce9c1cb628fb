import ssl
import time
from datetime import datetime
from email.utils import formatdate

import pytest

from engine import InputError
from engine.inputs import read
from engine.limits import TooLargeError
from engine.portals import Origin, client, download, paging
from engine.store import Store
from tests.certificates import write_certificate


@pytest.mark.parametrize(
    ("service", "header", "refusals"),
    [("ckan", None, 6), ("ckan", "60", 1), ("ckan", "date", 1), ("arcgis", None, 1)],
)
def test_a_throttle_of_a_minute_is_waited_out(portal, service, header, refusals):
    del portal.rows[20:]
    download(Origin(getattr(portal, service)))
    usual, portal.requests = len(portal.requests), []
    portal.throttled_until = 60
    portal.retry_after = formatdate(time.time() + 90, usegmt=True) if header == "date" else header
    assert read(download(Origin(getattr(portal, service)))[0]).report.rows_read == 20
    assert len(portal.requests) == usual + refusals


def test_a_wait_of_hours_is_reported_at_once(portal):
    portal.throttled_until, portal.retry_after = 7200, "7200"
    with pytest.raises(InputError, match="120 minutes"):
        download(Origin(portal.opendatasoft))
    assert portal.clock == 0


def break_off(portal, command, address):
    portal.faults = [None, None, None, *[503] * 8]
    status, _, err = command("download", address)
    assert (status, "rows so far are kept" in err, Store().datasets.entries()) == (2, True, [])
    portal.sent = 0


@pytest.mark.parametrize(("service", "most"), [("arcgis", 2600), ("socrata", 1900), ("ckan", 1900)])
def test_a_download_carries_on_from_the_pages_it_had(portal, command, document, service, most):
    break_off(portal, command, getattr(portal, service))
    portal.rows[3] |= {"offense": "Robbery", "edited": datetime.now()}
    stored = Store().datasets.open(document("download", getattr(portal, service))["id"])
    assert read(stored).data.start.tolist() == [row["date_from"] for row in portal.rows]
    assert portal.sent < most
    assert service == "ckan" or b"Robbery" in stored.content


def test_kept_pages_are_dropped_if_the_table_has_shifted(portal, command, document):
    break_off(portal, command, portal.ckan)
    del portal.rows[0]
    portal.add()
    stored = Store().datasets.open(document("download", portal.ckan)["id"])
    assert read(stored).data.start.tolist() == [row["date_from"] for row in portal.rows]


@pytest.mark.parametrize(
    ("limit", "value"), [("MOST_ROWS", 2000), ("MOST_CELLS", 9000), ("LARGEST_BYTES", 100_000)]
)
def test_a_table_over_a_limit_is_refused_before_paging(portal, monkeypatch, limit, value):
    monkeypatch.setattr(paging, limit, value)
    with pytest.raises(TooLargeError, match="range of dates"):
        download(Origin(portal.socrata))
    assert portal.sent == 500
    assert download(Origin(portal.socrata, "2024-01-01", "2024-01-09"))[0].content


def test_a_file_over_the_limit_is_refused(portal, monkeypatch):
    monkeypatch.setattr(client, "LARGEST_BYTES", 1000)
    portal.files["/big.csv"] = b"date\n" + b"2024-01-13\n" * 100
    with pytest.raises(TooLargeError):
        download(Origin(f"{portal.root}/big.csv"))


@pytest.mark.parametrize(
    ("trusted", "flaw", "said"),
    [
        (False, {}, "REQUESTS_CA_BUNDLE"),
        (True, {"days_left": -1}, "has expired"),
        (True, {"address": "127.0.0.9"}, "another name"),
        (True, {}, None),
    ],
)
def test_a_certificate_error_names_its_cause(portal, tmp_path, monkeypatch, trusted, flaw, said):
    certificate = write_certificate(tmp_path / "portal.pem", **flaw)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    accept = portal.server.socket.accept
    portal.server.get_request = lambda: (context.wrap_socket(accept()[0], True), ("127.0.0.1", 0))
    if trusted:
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
    portal.files["/a.csv"] = b"date\n2024-01-13\n"
    origin = Origin(portal.root.replace("http", "https") + "/a.csv")
    if said:
        with pytest.raises(InputError, match=said):
            download(origin)
    else:
        assert download(origin)[0].content == portal.files["/a.csv"]
    assert portal.clock == 0

import io
from datetime import datetime

import pandas as pd
import pytest

from engine import InputError
from engine.inputs import Source, read
from engine.portals import Origin, download, extend, refresh
from engine.samples import open_sample

SERVICES = pytest.mark.parametrize("service", ["socrata", "arcgis"])


@pytest.mark.parametrize("service", ["socrata", "arcgis", "hub", "ckan", "carto", "opendatasoft"])
def test_every_page_arrives_despite_throttling_and_broken_answers(portal, service):
    portal.faults = [429, None, 202, "cut", 503]
    incidents = read(download(Origin(getattr(portal, service)))[0]).data
    assert incidents.start.tolist() == [row["date_from"] for row in portal.rows]
    assert not portal.faults
    assert service == "ckan" or incidents.details["latitude"].max() == 39.1


@SERVICES
def test_a_date_range_is_inclusive_and_finds_its_own_column(portal, service):
    source, origin = download(Origin(getattr(portal, service), "2024-02-01", "2024-02-29"))
    assert origin.column == "date_from"
    assert read(source).report.rows_read == sum(row["date_from"].month == 2 for row in portal.rows)


@SERVICES
def test_a_refresh_fetches_only_what_is_new_or_changed(portal, service):
    held, origin = download(Origin(getattr(portal, service)))
    assert refresh(held, origin)[0].content == held.content
    portal.add()
    portal.rows[3] |= {"offense": "Robbery", "edited": datetime(2025, 1, 1)}
    portal.sent = 0
    newer = refresh(held, origin)[0]
    assert portal.sent < 40
    assert read(newer).data.details["offence"].value_counts().to_dict() == {
        "Theft": 2500,
        "Robbery": 1,
    }
    del portal.rows[5]
    assert read(refresh(newer, origin)[0]).report.rows_read == 2500


@pytest.mark.parametrize(
    ("service", "faults", "message"),
    [
        ("socrata", [None, *[500] * 8], "8 tries"),
        ("socrata", [403], "token"),
        ("arcgis", [None, None, None, "arcgis"], "Unable to complete"),
        ("carto", [None, "carto"], "canceling statement"),
    ],
)
def test_a_broken_download_stores_nothing_and_never_shows_the_token(
    portal, command, home, monkeypatch, service, faults, message
):
    monkeypatch.setenv("INCIDENTLAB_APP_TOKEN", "s3cret")
    portal.faults = list(faults)
    status, out, err = command("download", getattr(portal, service))
    assert (status, message in err, "s3cret" in out + err) == (2, True, False)
    assert not list(home.rglob("*"))
    assert portal.requests[-1][1] == ("s3cret" if service == "socrata" else None)


def test_a_download_is_used_and_refreshed_by_name_and_keeps_no_token(
    portal, document, home, monkeypatch
):
    monkeypatch.setenv("INCIDENTLAB_APP_TOKEN", "s3cret")
    name = "stored:" + document("download", portal.socrata + "?$$app_token=s3cret")["name"]
    portal.add()
    assert document("download", name)["rows"] == document("check", name)["rows_used"] == 2501
    assert not any(b"s3cret" in path.read_bytes() for path in home.rglob("*") if path.is_file())


@pytest.mark.parametrize(
    "address", ["file:///data.csv", "nowhere", "https://me:secret@127.0.0.1/a.csv"]
)
def test_only_web_addresses_are_taken(address):
    with pytest.raises(InputError, match="https://"):
        download(Origin(address))


@pytest.mark.parametrize("dropped", [[], ["Incident number"]])
def test_a_later_export_extends_without_doubling_the_overlap(dropped):
    table = (
        pd.read_csv(io.BytesIO(open_sample("city").content), dtype=str)
        .drop(columns=dropped)
        .head(900)
    )
    later = table[400:].assign(Latitude="39.5").iloc[:, ::-1]
    joined, replaced = extend(
        Source("a", table[:600].to_csv(index=False).encode()),
        Source("b", later.to_csv(index=False, sep=";").encode()),
    )
    incidents = read(joined).data
    assert (replaced, len(incidents), (incidents.details["latitude"] == 39.5).sum()) == (
        200,
        900,
        500,
    )


def test_a_new_year_that_numbers_its_cases_from_one_again_replaces_nothing():
    def year(first):
        days = pd.date_range(first, periods=300).strftime("%Y-%m-%d")
        table = pd.DataFrame({"Case": range(1, 301), "Date": days, "Offence": "Theft"})
        return Source(first, table.to_csv(index=False).encode())

    joined, replaced = extend(year("2023-03-07"), year("2024-01-01"))
    assert (replaced, len(read(joined).data)) == (0, 600)

from datetime import datetime

import pandas as pd
import pytest

from engine import InputError
from engine.inputs import read
from engine.portals import Origin, download, refresh
from engine.portals.period import in_local_time
from engine.store import Store

FEBRUARY = ("2024-02-01", "2024-02-29")
PACIFIC = "America/Los_Angeles"
SERVICES = ["socrata", "arcgis", "ckan", "carto", "opendatasoft"]


@pytest.fixture
def portal(portal):
    del portal.rows[1000:]
    return portal


def starts(source):
    return read(source).data.start.tolist()


def in_february(portal):
    return [row["date_from"] for row in portal.rows if f"{row['date_from']:%Y-%m}" == "2024-02"]


@pytest.mark.parametrize("service", SERVICES)
def test_dates_kept_as_text_give_the_period_that_was_asked_for(portal, service):
    portal.spelling = lambda moment: f"{moment:%m/%d/%Y %H:%M}"
    # As text, this sorts between the first and the last of February 2024.
    portal.rows[0]["date_from"] = datetime(2019, 2, 14, 9)
    assert starts(download(Origin(getattr(portal, service), *FEBRUARY))[0]) == in_february(portal)


@pytest.mark.parametrize("service", ["socrata", "arcgis", "carto"])
def test_iso_text_is_narrowed_by_the_portal_without_losing_rows_spelt_otherwise(portal, service):
    portal.spelling = lambda moment: (
        f"{moment:%m/%d/%Y %H:%M}" if f"{moment:%m%d}" == "0220" else f"{moment:%Y-%m-%d %H:%M}"
    )
    source = download(Origin(getattr(portal, service), "2024-02-15", "2024-02-29"))[0]
    assert read(source).report.rows_read == sum(day.day >= 15 for day in in_february(portal))
    assert portal.sent < len(portal.rows)


@pytest.mark.parametrize(
    ("service", "declared"),
    [("arcgis", True), ("arcgis", False), ("carto", False), ("opendatasoft", True)],
)
def test_a_range_is_cut_at_local_midnight_and_times_arrive_local(portal, service, declared):
    portal.zone, portal.declares_zone = PACIFIC, declared
    origin = Origin(getattr(portal, service), *FEBRUARY, timezone=None if declared else PACIFIC)
    source, used = download(origin)
    assert (starts(source), used.timezone, source.notes) == (in_february(portal), PACIFIC, ())


def test_a_cut_in_utc_is_said_and_a_refresh_with_the_zone_mends_it(portal, document):
    portal.zone = PACIFIC
    first = document("download", portal.arcgis, "--from", FEBRUARY[0], "--to", FEBRUARY[1])
    assert "midnight UTC" in first["warnings"][0]
    again = document("download", f"stored:{first['name']}", "--timezone", PACIFIC)
    assert starts(Store().datasets.open(again["id"])) == in_february(portal)
    assert (again["name"], again["warnings"]) == (first["name"], [])


def test_a_layer_with_an_unknown_zone_is_not_converted(portal):
    portal.about = {"datesInUnknownTimezone": True}
    source = download(Origin(portal.arcgis, *FEBRUARY, timezone=PACIFIC))[0]
    assert starts(source) == in_february(portal)


def test_days_sent_as_midnight_utc_do_not_move_to_the_day_before(portal):
    for row in portal.rows:
        row["date_from"] = row["date_from"].replace(hour=0, minute=0)
    source = download(Origin(portal.arcgis, *FEBRUARY, timezone=PACIFIC))[0]
    assert starts(source) == in_february(portal)


@pytest.mark.parametrize("service", ["socrata", "arcgis"])
def test_refreshing_a_range_does_not_fetch_it_all_again(portal, service):
    held, origin = download(Origin(getattr(portal, service), *FEBRUARY))
    assert refresh(held, origin)[0].content == held.content
    portal.rows[600] |= {"offense": "Robbery", "edited": datetime(2025, 1, 1)}
    portal.rows[601] |= {"date_from": datetime(2024, 3, 1, 0, 5), "edited": datetime(2025, 1, 1)}
    portal.sent = 0
    newer = refresh(held, origin)[0]
    assert (starts(newer), newer.content.count(b"Robbery")) == (in_february(portal), 1)
    # Besides the first rows, which show how the dates are spelt.
    assert portal.sent < 700 + 150


@pytest.mark.parametrize(("column", "said"), [("offense", "no date"), ("dat", "date_from")])
def test_a_wrong_date_column_is_refused(portal, column, said):
    with pytest.raises(InputError, match=said):
        download(Origin(portal.arcgis, *FEBRUARY, column))


def test_local_times_follow_summer_time_and_leave_stand_ins_alone():
    sent = ["2024-11-03T08:30:00Z", "2024-11-03T09:30:00.000Z", "", "9999-12-31T23:59:59Z"]
    local = ["2024-11-03T01:30:00-07:00", "2024-11-03T01:30:00-08:00", *sent[2:]]
    rows = in_local_time(pd.DataFrame({"start": sent, "never": sent[-1]}), PACIFIC, None)
    assert rows.to_dict("list") == {"start": local, "never": sent[-1:] * 4}

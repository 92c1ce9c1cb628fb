import pandas as pd
from icalendar import Calendar


def test_the_calendar_holds_the_plans_own_hours(document, tmp_path):
    (shift,) = document(
        "plan", "sample:city", "--shifts", 1, "--shift-hours", 10, "--out", tmp_path
    )["shifts"]
    fields = dict(
        line.split(":", 1)
        for line in (tmp_path / "shifts.ics").read_text(encoding="utf-8").splitlines()
        if line.startswith("DT")
    )
    start, end = (pd.Timestamp(fields[name]) for name in ("DTSTART", "DTEND"))
    assert (f"{start:%a}", start.hour, end - start) == (
        shift["day"],
        shift["start_hour"],
        pd.Timedelta(hours=10),
    )


def test_two_plans_share_no_calendar_uid(document, tmp_path):
    def uids(hours):
        document("plan", "sample:city", "--to", "2024-02-29", "--shifts", hours, "--out", tmp_path)
        return {
            str(event["uid"])
            for event in Calendar.from_ical((tmp_path / "shifts.ics").read_bytes()).events
        }

    five, six = uids(5), uids(6)
    assert (len(five), len(six), five & six) == (5, 6, set())

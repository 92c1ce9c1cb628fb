"""Each default for the awkward rows of an export, and its alternatives."""

from datetime import date, timedelta

import numpy as np
import pytest

from engine import InputError
from engine.datasets import count_incidents
from tests.tables import csv_of, read_text, windows

HEADER = "start date,start time,end date,end time\n"


@pytest.mark.parametrize(
    ("row", "start", "end"),
    [
        *[(f"2024-03-05,10:00,{no},", "05 10:00", "05 10:00") for no in ("", "NULL", "NA", "0")],
        ("2024-03-05,10:00,2024-03-05,10:00", "05 10:00", "05 10:00"),
        ("2024-03-05,10:00,,11:30", "05 10:00", "05 11:30"),
        ("2024-03-05,18:00,,07:00", "05 18:00", "06 07:00"),
        ("2024-03-05,18:00,2024-03-06,", "05 18:00", "07 00:00"),
        ("2024-03-05,18:00,2024-03-05,", "05 18:00", "06 00:00"),
        ("2024-03-05,,,", "05 00:00", "06 00:00"),
        ("2024-03-05,9,2024-03-05,11", "05 09:00", "05 12:00"),
        ("2024-03-05,9,2024-03-05,9", "05 09:00", "05 10:00"),
        ("2024-03-05,9,,", "05 09:00", "05 10:00"),
        ("2024-03-05,22,,21", "05 22:00", "06 22:00"),
        ("2024-03-05,22:00,2024-03-05,24:00", "05 22:00", "06 00:00"),
        ("2024-03-05,930,2024-03-05,2130", "05 09:30", "05 21:30"),
        ("2024-03-05,0005,2024-03-05,0015", "05 00:05", "05 00:15"),
        ("2024-03-05,12:05 AM,2024-03-05,9:30 PM", "05 00:05", "05 21:30"),
        ("2024-03-05,0.41666,2024-03-05,0.75", "05 10:00", "05 18:00"),
        ("2024-03-05,1899-12-30 09:30:00,,", "05 09:30", "05 09:30"),
        ("45356,09:30,45357,10:00", "05 09:30", "06 10:00"),
        ("2024-03-05,10:00,2024-03-25,10:00", "05 10:00", "25 10:00"),
    ],
)
def test_window_of_one_row(row, start, end):
    assert windows(read_text(HEADER + row)) == [(f"2024-03-{start}", f"2024-03-{end}")]


@pytest.mark.parametrize(
    "stamp",
    [
        "2024-03-25 21:30", "2024-03-25T21:30:00.000", "2024/03/25 21:30:00-05",
        "3/25/2024 9:30 PM",
        "03/25/24 09:30:00 p.m.", "25.03.2024 21:30", "25-Mar-24 21:30", "25MAR2024:21:30:00",
        '"Monday, March 25th, 2024 at 9:30pm"', "2024 Mar 25 09:30:00 PM", "20240325 2130",
        "202403252130", "45376.895833333", "1711402200", "1711402200000",
    ],
)  # fmt: skip
def test_spellings_of_one_stamp(stamp):
    assert windows(read_text(f"occurred\n{stamp}")) == [("2024-03-25 21:30",) * 2]


def test_year_month_day_hour_and_minute_columns():
    text = "TYPE,YEAR,MONTH,DAY,HOUR,MINUTE\nTheft,2024,3,5,9,7\n"
    assert windows(read_text(text)) == [("2024-03-05 09:07",) * 2]


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ("set-aside", []),
        ("swap", [("2024-03-05 08:00", "2024-03-05 10:00")]),
        ("keep-start", [("2024-03-05 10:00", "2024-03-05 10:00")]),
    ],
)
def test_end_before_start(choice, expected):
    text = HEADER + "2024-03-04,10:00,,\n2024-03-05,10:00,2024-03-05,08:00\n"
    reading = read_text(text, rules={"end-before-start": choice})
    assert windows(reading)[1:] == expected
    assert reading.report.touched["end-before-start"] == 1


def test_impossible_dates_are_set_aside_with_their_row_numbers():
    rows = [
        "2024-03-04,10:00,,",
        "",
        "0220-03-04,10:00,,",
        "2024-02-31,10:00,,",
        "2024-03-04,25:61,,",
    ]
    reading = read_text(HEADER + "\n".join(rows + rows[:1] * 5))
    assert reading.rows_set_aside().iloc[:, 0].to_dict() == {
        4: "impossible or unreadable date",
        5: "impossible or unreadable date",
        6: "impossible or unreadable time",
    }


def test_a_repeated_id_counts_once_under_each_of_its_offences():
    text = csv_of(
        "case number,date,offense",
        [
            ("A1", "2024-03-04", "Theft"),
            ("A1", "2024-03-04", "Assault"),
            ("A2", "2024-03-05", "theft"),
        ],
    )
    assert len(read_text(text).data) == 2
    assert len(read_text(text, where=("offense=THEFT",)).data) == 2
    assert len(read_text(text, where=("offence=assault",)).data) == 1


def test_an_id_that_would_merge_unrelated_incidents_is_not_used():
    rows = [(i % 3, date(2024, 1, 1) + timedelta(i)) for i in range(60)]
    assert len(read_text(csv_of("report no,date", rows)).data) == 60


def test_identical_rows_without_an_id_are_kept_with_a_warning():
    reading = read_text("date\n2024-03-04 10:00\n2024-03-04 10:00\n")
    assert len(reading.data) == 2
    assert "identical" in reading.report.warnings[0]


def test_day_and_month_order_is_asked_never_guessed():
    text = "Occurred\n03/04/2024\n05/04/2024\n"
    with pytest.raises(InputError, match=r"row 2 is 03/04/2024.*--day-first"):
        read_text(text)
    assert read_text(text, day_first=True).report.first == date(2024, 4, 3)
    assert read_text(text, day_first=False).report.first == date(2024, 3, 4)
    assert read_text("Occurred,Closed\n03/04/2024,25/04/2024\n").report.first == date(2024, 4, 3)


def test_utc_is_converted_only_with_a_zone_and_across_clock_changes():
    text = (
        "start,end\n2024-03-09T12:00Z,\n2024-03-11T12:00Z,\n2024-11-03T05:40Z,2024-11-03T06:10Z\n"
    )
    assert "UTC" in read_text(text).report.warnings[0]
    assert windows(read_text(text))[0][0] == "2024-03-09 12:00"
    assert windows(read_text(text, timezone="America/New_York")) == [
        ("2024-03-09 07:00",) * 2,
        ("2024-03-11 08:00",) * 2,
        ("2024-11-03 01:10", "2024-11-03 01:40"),
    ]


def steady(days=120, a_day=20, seed=0):
    rng = np.random.default_rng(seed)
    minutes = np.sort(rng.integers(days * 1440, size=days * a_day))
    return np.datetime64("2024-01-01T00:00") + minutes


def test_strays_leave_the_window_but_can_be_asked_for():
    text = csv_of(
        "date", zip([*steady(), "2019-05-05T10:00", "2023-09-01T10:00", "2091-01-01T10:00"])
    )
    report = read_text(text).report
    assert (report.first, report.last) == (date(2024, 1, 1), date(2024, 4, 29))
    assert sum(report.set_aside.values()) == 3
    assert read_text(text, date_from=date(2023, 1, 1)).report.rows_used == report.rows_used + 1


@pytest.mark.parametrize("seed", range(10))
def test_thin_early_years_of_a_rare_event_are_not_strays(seed):
    rng = np.random.default_rng(seed)
    days = np.r_[rng.integers(0, 7300, 12), rng.integers(7300, 11000, 200)]
    assert not read_text(csv_of("date", zip(np.datetime64("1990-01-01") + days))).report.set_aside


def test_a_filter_keeps_the_window_unless_it_picks_a_stretch_of_time():
    times = steady()
    rows = [(t, "rare" if i in (900, 1500) else "usual", str(t)[:7]) for i, t in enumerate(times)]
    text = csv_of("date,kind,batch", rows)
    assert read_text(text, where=("kind=rare",)).data.days == 120
    assert read_text(text, where=("batch=2024-02",)).data.days == 29
    assert read_text(text, where=("date>=2024-02-01", "date<=2024-02-10")).data.days == 10


def test_heaped_times_are_flagged_and_can_become_unknown():
    times = steady()
    times[::10] = times[::10].astype("datetime64[D]")
    text = csv_of("date", zip(times))
    assert any("heaped" in warning for warning in read_text(text).report.warnings)
    assert not any("heaped" in w for w in read_text(csv_of("date", zip(steady()))).report.warnings)
    lengths = read_text(text, rules={"heaped": "unknown"}).data.window_hours
    assert (lengths == 24).sum() == pytest.approx(len(times) / 10, abs=5)


def test_unreported_last_days_have_less_exposure_or_are_provisional():
    times = steady(days=119, a_day=60)
    delay = np.random.default_rng(1).exponential(5 * 1440, len(times)).astype(int)
    known = times + delay < np.datetime64("2024-04-29")
    rows = list(zip(times[known], (times + delay)[known], strict=True))

    weeks = count_incidents(read_text(csv_of("occurred,reported", rows)).data, "week")
    # Of a week's incidents with exponential delays of mean 5 days, 1 - 5/7 (1 - e^-1.4) are known.
    assert weeks.observed[-1] == pytest.approx(0.462, abs=0.03)
    assert weeks.count[-1] / weeks.observed[-1] == pytest.approx(420, rel=0.15)

    blind = read_text(csv_of("occurred", [row[:1] for row in rows]))
    assert count_incidents(blind.data, "week").provisional[-1]
    assert any("provisional" in warning for warning in blind.report.warnings)


def test_empty_periods_are_zeros_and_unfinished_ones_are_marked():
    months = count_incidents(read_text("date\n2024-01-01\n2024-03-05\n2024-04-15\n").data, "month")
    assert months.count.tolist() == [1, 0, 1, 1]
    assert months.observed.tolist() == [1, 1, 1, 0.5]

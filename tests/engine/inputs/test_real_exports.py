"""The real exports, against what their README says of each."""

from datetime import date

import pytest

from engine.inputs import ReadOptions, read
from tests.tables import csv_of, read_text

ATLANTA = "occur_date|occur_time|poss_date|poss_time|offense_id"
NEW_YORK = "CMPLNT_FR_DT|CMPLNT_FR_TM|CMPLNT_TO_DT|CMPLNT_TO_TM|"
WASHINGTON = "START_DATE||END_DATE||CCN"
EXPORTS = {
    "atlanta_2021_jan_aug": (15164, ATLANTA, "2021-01", "2021-08"),
    "atlanta_2020_oct_dec": (7249, ATLANTA, "2020-09", "2020-12"),
    "arlington_burglary": (2484, "DateTimeFrom||DateTimeTo||", "2012-04", "2013-04"),
    "berlin_bike_theft": (
        17170,
        "TATZEIT_ANFANG_DATUM|TATZEIT_ANFANG_STUNDE|TATZEIT_ENDE_DATUM|TATZEIT_ENDE_STUNDE|",
        "2023-01",
        "2023-09",
    ),
    "cincinnati_2026_stars": (1952, "datefrom||dateto||incident_no", "2026-04", "2026-05"),
    "dallas_2024_sample": (
        751,
        "Date1 of Occurrence|Time1 of Occurrence|Date2 of Occurrence|Time2 of Occurrence|"
        "Incident Number w/year",
        "2024-01",
        "2024-01",
    ),
    "dc_2025_q1": (5519, WASHINGTON, "2025-01", "2025-03"),
    "dc_2019_30_days": (2985, WASHINGTON, "2019-09", "2019-10"),
    "kansas_city": (1000, "from_date|from_time|to_date|to_time|report_no", "2017-12", "2018-10"),
    "nyc_burglary_day_fractions": (1233, NEW_YORK, "2019-01", "2019-12"),
    "nypd_2015_extract": (2464, NEW_YORK + "CMPLNT_NUM", "2015-01", "2015-12"),
    "seattle_robbery": (
        15144,
        "Offense Start DateTime||Offense End DateTime||Report Number",
        "2012-01",
        "2021-09",
    ),
}


def time_columns(report):
    roles = ("start", "start_time", "end", "end_time", "id")
    return "|".join("".join(report.columns.get(role, ())) for role in roles)


@pytest.mark.parametrize("name", EXPORTS)
def test_columns_rows_and_period(shared, name):
    report = read(shared / "police" / f"{name}.csv").report
    found = (report.rows_read, time_columns(report), str(report.first)[:7], str(report.last)[:7])
    assert found == EXPORTS[name]
    assert report.rows_read == report.rows_used + sum(report.set_aside.values())


def test_atlanta_against_its_readme(shared):
    report = read(shared / "police/atlanta_2021_jan_aug.csv").report
    assert report.set_aside["end before start"] == 120
    assert (report.columns["offence"], report.columns["area"]) == (("UC2_Literal",), ("beat",))
    assert (report.first, report.last) == (date(2021, 1, 1), date(2021, 8, 26))


def test_dallas_repeats_207_incidents(shared):
    options = ReadOptions(rules={"strays": "keep"})
    report = read(shared / "police/dallas_2024_sample.csv", options).report
    assert report.set_aside == {"repeats an incident id": 207}


def test_berlin_keeps_leading_zeros_in_area_codes(shared):
    data = read(shared / "police/berlin_bike_theft.csv", ReadOptions({"area": "lor"})).data
    assert set(data.details["area"].str.len()) == {8}
    assert data.window_hours.min() == 1


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        (
            "DR_NO,Date Rptd,DATE OCC,TIME OCC,AREA",
            "{i},{late},{day},2130,7",
            "DATE OCC|TIME OCC|||DR_NO",
        ),
        (
            "ID,Case Number,Date,Updated On",
            "{i},J{i},{day} 21:30,{late} 03:00",
            "Date||||Case Number",
        ),
        (
            "incident_id,offense_id,first_occurrence_date,last_occurrence_date,reported_date",
            "{i},{i}01,{day} 21:30,{late} 03:00,{late} 04:00",
            "first_occurrence_date||last_occurrence_date||incident_id",
        ),
        (
            "REPORT_DATE,REPORT_HOUR,OCC_DATE,OCC_HOUR,EVENT_UNIQUE_ID",
            "{late},3,{day},21,GO-{i}",
            "OCC_DATE|OCC_HOUR|||EVENT_UNIQUE_ID",
        ),
        ("Date,Earliest,Latest", "{day},21:30,23:00", "Date|Earliest||Latest|"),
        ("dispatch_date,dispatch_time", "{day},21:30:00", "dispatch_date|dispatch_time|||"),
    ],
)
def test_headers_in_other_styles(header, row, expected):
    rows = [
        [row.format(i=1000 + i, day=f"2024-03-{i:02}", late=f"2024-03-{i + 2:02}")]
        for i in range(1, 26)
    ]
    assert time_columns(read_text(csv_of(header, rows)).report) == expected

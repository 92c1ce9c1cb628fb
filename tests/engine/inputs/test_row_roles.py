"""Ids, withdrawals, labels, and incidents whose day or hour is not known."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.inputs import read
from engine.inputs.cells.ids import id_codes
from tests.engine.inputs.simulated_export import read_export, same_times, simulate

CITY = simulate()
SEEDS = range(4)


def with_supplements(city, seed, **changes):
    again = city.sample(40, random_state=seed).assign(row=lambda rows: rows.row + 5000, **changes)
    return pd.concat([city, again], ignore_index=True).sample(frac=1, random_state=seed)


@pytest.mark.parametrize(
    ("case", "row"),
    [
        ("Incident Number", "Incident ID"),
        ("Incident ID", "Report Number"),
        ("IncidntNum", "OBJECTID"),
        ("NUM_BO", "id"),
        ("CCR", "Row ID"),
    ],
)
def test_supplements_count_once(case, row):
    layout = f"{case}=case | {row}=row | Date=start | Offense=offence"
    assert same_times(read_export(with_supplements(CITY, 0), layout).data.start, CITY.start)


def test_a_supplement_dated_some_days_later_is_still_its_case():
    rows = with_supplements(CITY, 1, start=lambda rows: rows.start + pd.Timedelta(days=3))
    data = read_export(rows, "Case=case | Date=start | Beat=beat | Offense=offence").data
    assert same_times(data.start, CITY.start)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("between", ["district", "quarter"])
def test_numbers_that_start_again_are_separate_incidents_and_still_merge_supplements(seed, between):
    city = simulate(seed, rows=600, days=365)
    city["quarter"] = city.start.dt.quarter
    city["case"] = city.groupby(between).cumcount() + 1
    layout = "Case No=case | Date=start | Station Area=district | Offense=offence"
    reading = read_export(with_supplements(city, seed), layout)
    assert same_times(reading.data.start, city.start)
    assert any('"Case No"' in warning for warning in reading.report.warnings)
    merged = read_export(city, layout, rules={"reused-id": "merge"})
    assert len(merged.data) == city.case.nunique()


@pytest.mark.parametrize("placeholder", ["Pending", "2.02E+11", "000"])
def test_a_placeholder_is_no_id(placeholder):
    city = CITY.assign(case=CITY.case.where(CITY.index % 5 > 0, placeholder))
    assert len(read_export(city, "Case Number=case | Date=start").data) == len(CITY)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "marks",
    ["Case=case | Count=count", "Case=case | Unfounded=flag", "Address=address | Count=count"],
)
def test_a_withdrawal_cancels_its_incident_even_under_a_filter(seed, marks):
    city = simulate(seed).assign(count=1, flag="")
    gone = city.sample(30, random_state=seed)
    rows = pd.concat([city, gone.assign(count=-1, flag="Y", beat=999)], ignore_index=True)
    layout = f"{marks} | Date=start | Offense=offence | Zone=beat"
    left = city.drop(gone.index)
    assert same_times(read_export(rows, layout).data.start, left.start)
    assert same_times(read_export(rows, layout, where=("Zone!=999",)).data.start, left.start)
    assert len(read_export(rows, layout, rules={"withdrawn": "keep"}).data) >= len(city)


def test_a_reclassified_incident_stays_under_its_new_offence():
    city = CITY.assign(count=1)
    moved = city[city.offence == "Robbery"]
    rows = pd.concat(
        [city, moved.assign(count=-1), moved.assign(offence="Theft")], ignore_index=True
    )
    data = read_export(rows, "Case=case | Count=count | Date=start | Offense=offence").data
    assert len(data) == len(city)
    assert "Robbery" not in set(data.details.offence)


@pytest.mark.parametrize(
    "layout",
    [
        "Month=start:%Y-%m",
        "Year Month=start:%B %Y",
        "Year=start:%Y | Month=start:%b | Day=start:%A | Hour=start:%H",
        "Date=start:%Y-%m-01",
    ],
)
def test_a_month_alone_gives_no_day_and_no_hour(layout):
    reading = read_export(CITY, f"{layout} | Crime ID=case | Crime type=offence", kind="incidents")
    data = reading.data
    months = CITY.start.to_numpy().astype("datetime64[M]")
    assert same_times(data.start, months)
    assert same_times(data.end, months + 1)
    assert (data.precision, data.first_day, data.last_day) == (
        "month",
        date(2025, 1, 1),
        date(2025, 4, 30),
    )
    assert not data.has_clock.any()
    with pytest.raises(InputError, match="only to the month"):
        data.require_days("A forecast")


def test_a_month_that_the_chosen_dates_cut_is_left_out():
    dates = {"date_from": date(2025, 1, 10), "date_to": date(2025, 4, 10)}
    data = read_export(CITY, "Month=start:%Y-%m | Crime type=offence", **dates).data
    assert (data.first_day, data.last_day) == (date(2025, 2, 1), date(2025, 3, 31))
    assert len(data) == CITY.start.dt.month.isin([2, 3]).sum()


@pytest.mark.parametrize(
    ("layout", "precision"),
    [("Date=start", "minute"), ("Date=start:%F | Hour=start:%H", "hour"), ("Date=start:%F", "day")],
)
def test_precision(layout, precision):
    assert read_export(CITY, layout).data.precision == precision


@pytest.mark.parametrize("hours", [0, 12])
def test_an_offence_whose_times_are_withheld_keeps_only_its_days(hours):
    hidden = CITY.offence == "Assault"
    city = CITY.assign(
        start=CITY.start.mask(hidden, CITY.start.dt.floor("D") + pd.Timedelta(hours=hours))
    )
    reading = read_export(city, "Date=start | Type=offence")
    data = reading.data
    assert (data.has_clock == (data.details.offence != "Assault")).all()
    assert same_times(data.start[~data.has_clock], CITY.start[hidden].dt.floor("D"))
    assert any("Assault" in w and "withheld" in w for w in reading.report.warnings)
    assert read_export(
        city, "Date=start | Type=offence", rules={"withheld-times": "keep"}
    ).data.has_clock.all()


@pytest.mark.parametrize(
    ("role", "layout", "header"),
    [
        ("area", "Council District=ward | Police District=district", "Police District"),
        ("area", "AREA=ward | AREA NAME=district | Rpt Dist No=beat", "AREA NAME"),
        ("area", "Old_District=ward | New_District=district", "New_District"),
        ("area", "Shape_Area={row}.5 | barrio=district", "barrio"),
        ("area", "Victim ethnicity=district | Stadtteil=ward", "Stadtteil"),
        ("offence", "Weapon Desc=weapon | Crm Cd Desc=offence", "Crm Cd Desc"),
        ("offence", "OFFENSE_CODE=ward | OFFENSE_TYPE_ID=offence", "OFFENSE_TYPE_ID"),
        ("offence", "Synopsis=A {offence} at {case} | Nature=offence", "Nature"),
        ("offence", "Last name=street | Call Type=district", "Call Type"),
        ("address", "Location=address | Location Type=district", "Location"),
    ],
)
def test_labels(role, layout, header):
    assert read_export(CITY, f"Date=start | {layout}").report.columns[role] == (header,)


def test_a_street_takes_its_number_from_another_column():
    reading = read_export(CITY, "Date=start | Block Number=number | Street Name=street | Case=case")
    found = dict(zip(reading.column("id"), reading.data.details.address, strict=True))
    assert found == dict(zip(CITY.case, CITY.address, strict=True))


@pytest.mark.parametrize(
    ("name", "used", "windows", "start", "end"),
    [
        ("audit_stamp", 600, 0, "01T00:51", "01T00:51"),
        ("date_found", 600, 600, "01T00:51", "01T16:52"),
        ("dispatch_stamps", 600, 0, "01T00:51", "01T00:51"),
        ("spanish_roles", 600, 0, "01T00:51", "01T00:51"),
        ("stamps_agree", 600, 0, "01T00:51", "01T00:51"),
        ("meridiem_apart", 600, 0, "01T00:51", "01T00:51"),
        ("hours_suffix", 600, 0, "01T00:51", "01T00:51"),
        ("window_in_one_cell", 600, 600, "01T00:51", "01T16:52"),
        ("supplements", 600, 0, "01T00:51", "01T00:51"),
        ("ids_reused", 600, 0, "01T00:51", "01T00:51"),
    ],
)
def test_shared_layouts_against_their_readme(shared, name, used, windows, start, end):
    reading = read(shared / f"cases/layouts/{name}.csv")
    data = reading.data
    assert (len(data), (data.window_hours > 0).sum()) == (used, windows)
    assert same_times([data.start[0], data.end[0]], [f"2025-01-{start}", f"2025-01-{end}"])
    assert (data.start.astype("datetime64[h]").astype(int) % 24 >= 12).sum() == 310
    assert not reading.report.doubts


def test_shared_withdrawals_and_months_against_their_readme(shared):
    assert len(read(shared / "cases/layouts/unfounded_rows.csv").data) == 540
    months = read(shared / "cases/layouts/month_only.csv").data
    assert np.unique(months.start, return_counts=True)[1].tolist() == [139, 133, 160, 168]


def test_an_unnamed_area_is_known_by_keeping_to_its_part_of_the_map():
    jitter = np.random.default_rng(0).random((2, len(CITY)))
    city = CITY.assign(
        lat=38.6 + 0.01 * (CITY.beat % 3 + jitter[0]),
        lon=-90.3 + 0.01 * (CITY.beat // 3 + jitter[1]),
    )
    layout = "Date=start | Latitude=lat | Longitude=lon | qq=ward"
    assert "area" not in read_export(city, layout).report.columns
    report = read_export(city, f"{layout} | zz=beat").report
    assert (report.columns["area"], report.doubts[0].role) == (("zz",), "area")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.from_regex(r"[aAb]{0,2}1(-000000000000000)?[1-3]?", fullmatch=True), min_size=2))
def test_rows_share_a_code_exactly_when_they_share_an_id(ids):
    codes = id_codes(pa.array(["before the slice", *ids])[1:])
    upper = np.char.upper(ids)
    assert np.array_equal(codes[:, None] == codes, upper[:, None] == upper)


def test_a_street_s_id_does_not_merge_a_month_s_incidents():
    city = simulate(days=28).assign(street_id=np.random.default_rng(0).integers(1000, 1150, 240))
    layout = "month=start:%Y-%m | id=street_id | category=offence"
    assert len(read_export(city, layout, kind="incidents").data) == 240

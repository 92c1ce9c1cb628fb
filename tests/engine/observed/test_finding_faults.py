from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.faulty_records import CLEAN, INJECTIONS, claims, clean_share, read_rows, simulated
from engine.brief.monthly import monthly_tally
from engine.datasets import as_counts
from engine.inputs import ReadOptions, read
from engine.observed.faults import RULE_OF
from engine.observed.survey import Survey
from tests.tables import csv_of, read_text


def spans(faults):
    return [(f.kind, str(f.first), str(f.last), f.area) for f in faults]


@pytest.mark.parametrize("name", INJECTIONS)
def test_an_injected_fault_is_found_and_leads_to_no_false_claim(name):
    rng = np.random.default_rng(3)
    rows = simulated(rng, days=126)
    incidents = read_rows(INJECTIONS[name].inject(rows, rng))
    assert {fault.kind for fault in incidents.faults} & set(INJECTIONS[name].kinds)
    assert not claims(incidents)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("outage", [("gap", "2025-10-12", "2025-10-29", None)]),
        (
            "short_with_outage",
            [("gap", "2025-11-12", "2025-11-13", None), ("part-day", *["2025-11-30"] * 2, None)],
        ),
        ("area_left_blank", [("unassigned", "2025-11-03", "2025-11-30", None)]),
        ("cut_at_row_limit", [("truncated", "2025-02-10", "2025-11-30", "Zone 5")]),
        ("last_month_doubled", []),
    ],
)
def test_the_cases_with_known_answers(shared, case, expected):
    assert spans(read(shared / f"cases/records/{case}.csv.gz").report.faults) == expected


def test_new_yorks_121st_precinct_opened_in_july_2013(shared):
    (fault,) = read(shared / "places/new_york_shootings.csv.gz").report.faults
    assert (fault.kind, fault.area, fault.first.replace(day=1)) == ("new", "121", date(2013, 7, 1))


def test_clean_records_of_every_size_have_no_fault():
    rng = np.random.default_rng(0)
    assert clean_share([simulated(rng, *size, rough=True) for size in CLEAN]) == 0


def test_quiet_spells_of_a_rare_event_are_no_gaps():
    def has_fault(seed):
        day = 9000 + np.sort(np.random.default_rng(seed).integers(7300, size=150))
        everyone = np.ones(len(day), bool)
        return bool(Survey(24.0 * day, ~everyone, everyone, day[0], day[-1]).faults({}))

    assert np.mean([has_fault(seed) for seed in range(100)]) <= 0.02


def test_an_office_that_closes_at_weekends_has_no_gaps():
    rows = simulated(np.random.default_rng(0), days=110)
    assert not read_rows(rows[rows["occurred"].dt.day_of_week < 5]).faults


def test_hours_missing_within_a_day_are_not_observed():
    rows = simulated(np.random.default_rng(0), 200, 30)
    incidents = read_rows(rows[~rows["occurred"].between("2024-01-17 13:00", "2024-01-17 21:00")])
    assert spans(incidents.faults) == [("part-day", "2024-01-17", "2024-01-17", None)]
    assert list(np.flatnonzero(incidents.known_share()[16] == 0)) == list(range(13, 21))


def test_every_zone_renamed_at_once_is_paired_by_its_number():
    rows = simulated(np.random.default_rng(0), days=126)
    later = rows["occurred"] >= "2024-04-01"
    rows.loc[later, "zone"] = rows["zone"].str.replace("Zone ", "District 0")
    joined = {fault.joined for fault in read_rows(rows).faults}
    assert joined == {(f"Zone {n}", f"District 0{n}") for n in range(1, 7)}


@pytest.mark.parametrize("name", ["2 to 18 days missing", "An area renamed", "A new area"])
def test_its_rule_undoes_a_fault_and_leaves_it_listed(name):
    rng = np.random.default_rng(3)
    rows = INJECTIONS[name].inject(simulated(rng, days=126), rng)
    rule = RULE_OF[INJECTIONS[name].kinds[0]]
    undone = read_rows(rows, ReadOptions(rules={rule: "ignore"}))
    assert [fault.treated for fault in undone.faults] == [False]
    assert (undone.daily_exposure() == 1).all()
    assert set(undone.areas()[0]) == set(rows["zone"])
    assert claims(undone)


def test_zeros_in_a_busy_table_of_days_are_a_gap():
    counts = np.random.default_rng(0).poisson(40, 140)
    counts[60:70] = 0
    days = np.datetime64("2024-01-01") + np.arange(140)
    reading = read_text(csv_of("date,count", zip(days, counts, strict=True)))
    assert spans(reading.report.faults) == [("gap", "2024-03-01", "2024-03-10", None)]
    weekly = as_counts(reading.data, "week")
    assert weekly.count / weekly.observed == pytest.approx(280, rel=0.2)


def test_a_missing_monthly_file_is_a_gap_and_the_firsts_are_no_bulk():
    rows = simulated(np.random.default_rng(0), 5, 731)
    month = rows["occurred"].dt.strftime("%Y-%m")
    table = pd.DataFrame({"Month": month, "Crime type": rows["offence"]})[month != "2025-03"]
    reading = read_text(table.to_csv(index=False))
    assert spans(reading.report.faults) == [("gap", "2025-03-01", "2025-03-31", None)]
    assert "2025-03" not in as_counts(reading.data, "month").names
    tally, kept = monthly_tally(reading.grouped("offence")), table["Month"].value_counts()
    assert list(np.flatnonzero(np.isnan(tally.count).any(axis=1))) == [14]
    assert list(np.delete(tally.count.sum(axis=1), 14)) == list(kept.sort_index())

import re

import pytest

from tests.tables import csv_of

ODD_COUNTS = {
    "zeros": [(2000 + i, 0) for i in range(12)],
    "constant": [(2000 + i, 3) for i in range(12)],
    "gaps": [(year, 3) for year in (2000, 2001, 2005, 2006, 2007, 2015, 2016, 2019)],
    "one incident": [(2000 + i, int(i == 11)) for i in range(12)],
}


def nulls_in(node, key=None):
    """The keys under which there is a null."""
    if isinstance(node, dict):
        return [null for name, item in node.items() for null in nulls_in(item, name)]
    if isinstance(node, list):
        return [null for item in node for null in nulls_in(item, key)]
    return [key] if node is None else []


@pytest.mark.parametrize("name", [*ODD_COUNTS, "ties"])
def test_odd_counts_give_finite_sensible_trends(name, document, tmp_path):
    path = tmp_path / "odd.csv"
    ties = csv_of(
        "id,date", enumerate(["2020-01-13"] * 5 + ["2020-06-13"] * 5 + ["2020-12-13"] * 5)
    )
    path.write_text(ties if name == "ties" else csv_of("year,count", ODD_COUNTS[name]))
    changes, trend, bends = (
        document(each, path) for each in ("changepoints", "trend", "joinpoint")
    )
    assert set(nulls_in([changes, trend, bends])) <= {"r_hat", "p_beyond_population"}
    assert len(changes["models"]) == 18 and sum(changes["p_count"].values()) == pytest.approx(1)
    if name in ("zeros", "constant", "gaps"):
        assert (
            changes["p_constant"] > 0.5
            and 0.3 < trend["p_increase"] < 0.7
            and bends["p_count"]["0"] > 0.5
        )
        assert abs(trend["poisson"]["slope"]) < 1e-3


@pytest.mark.parametrize(
    ("file", "options", "finding"),
    [
        ("counts/mother_jones_2016_10_16.csv", ("--where", "Fatalities>=4"), "rose gradually"),
        ("counts/mother_jones_1982_2025.csv", ("--where", "fatalities>=4"), "rose"),
        ("counts/gva_2013_2026.csv", ("--period", "month"), "May 2020"),
        ("police/atlanta_2021_jan_aug.csv", (), "rose"),
    ],
)
def test_trends_in_real_files(document, shared, file, options, finding):
    assert finding in document("changepoints", shared / file, *options)["finding"]
    assert 0 < document("trend", shared / file, *options)["p_increase"] <= 1
    assert len(document("joinpoint", shared / file, *options)["best"]) == 5


def test_a_doubled_month_is_told_in_plain_counts_by_both_commands(document, shared):
    for command in ("changepoints", "trend"):
        found = document(command, shared / "cases/records/last_month_doubled.csv.gz")
        (change,) = found["changes"]
        assert (found["verdict"], change["date"]) == ("break", "2025-11-01")
        assert change["lower"] <= change["date"] <= change["upper"] and 1.8 < change["ratio"] < 2.2
        assert "on 1 November 2025, from about 30 to 59 a day" in found["finding"]


def test_a_fall_then_a_rise_is_never_no_change(document, shared):
    found = document("trend", shared / "cases/records/fall_then_rise.csv.gz")
    assert re.search(r"fell gradually, from about 12 a day .* then rose to 12", found["finding"])


@pytest.mark.parametrize("name", ["changepoints", "trend", "joinpoint"])
def test_a_thirty_day_export_is_answered_with_no_absurd_percentage(name, command, tmp_path):
    days = [f"2025-11-{day:02}" for day in range(1, 31) for _ in range(20 if day < 20 else 60)]
    (tmp_path / "month.csv").write_text(csv_of("id,date", enumerate(days)))
    status, said, _ = command(name, tmp_path / "month.csv")
    assert status == 0 and not re.search(r"\d,\d{3}%", said)
    assert ("bends" if name == "joinpoint" else "on 20 November 2025, from about 20 to 60") in said


def test_a_population_gives_levels_per_person(document, tmp_path):
    rows = [(2000 + i, 200 if i < 10 else 400, 2_000_000) for i in range(20)]
    (tmp_path / "years.csv").write_text(csv_of("year,count,population", rows))
    finding = document("trend", tmp_path / "years.csv")["finding"]
    assert "in 2010, from about 10 to 20 a year per 100,000 people" in finding


def test_a_gap_that_could_hide_a_change_is_mentioned(document, shared):
    found = document("trend", shared / "cases/records/outage.csv.gz")
    assert found["verdict"] == "steady" and "12 to 29 October 2025" in " ".join(found["warnings"])

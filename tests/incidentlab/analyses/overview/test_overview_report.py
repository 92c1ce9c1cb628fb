import numpy as np
import pandas as pd
import pytest

from tests.tables import csv_of

ZONES = [f"Zone {n}" for n in range(1, 31)]


def city(path, seed, tripled=None, days=420, per_day=20):
    """Thirty steady zones and two offences. `tripled` is a zone whose last 28 days treble."""
    rng = np.random.default_rng(seed)
    rate = np.full((days, len(ZONES)), per_day / len(ZONES))
    if tripled:
        rate[-28:, ZONES.index(tripled)] *= 3
    day, zone = np.divmod(np.repeat(np.arange(rate.size), rng.poisson(rate).ravel()), len(ZONES))
    when = pd.Timestamp("2024-01-01") + pd.to_timedelta(day, "D")
    rows = zip(
        range(len(day)),
        when.date,
        np.array(ZONES)[zone],
        rng.choice(["Robbery", "Burglary"], len(day)),
        strict=True,
    )
    path.write_text(csv_of("incident id,date,zone,offence", rows))
    return pd.read_csv(path, parse_dates=["date"])


def test_the_figures_are_the_files_own_counts_and_a_real_rise_leads(document, tmp_path):
    rows = city(tmp_path / "city.csv", 0, tripled="Zone 7")
    found = document("overview", tmp_path / "city.csv")
    back = (rows["date"].max() - rows["date"]).dt.days
    assert {each["label"]: each["value"] for each in found["figures"]} == {
        "Last 28 days": f"{(back < 28).sum():,}",
        "The same time last year": f"{back.between(364, 391).sum():,}",
        "Last 7 days": f"{(back < 7).sum():,}",
        "Year to date": f"{(rows['date'].dt.year == 2025).sum():,}",
    }
    recent = ((back < 28) & (rows["zone"] == "Zone 7")).sum()
    assert found["worth_knowing"][0].startswith(
        f"Zone 7 is unusually high: {recent} in the last 28"
    )
    assert 3 <= len(found["worth_knowing"]) <= 5


@pytest.mark.parametrize("seed", range(3))
def test_the_brief_marks_as_up_only_what_its_alerts_name(document, tmp_path, seed):
    city(tmp_path / "city.csv", seed, tripled="Zone 7", per_day=40)
    found = document(
        "brief",
        tmp_path / "city.csv",
        "--out",
        tmp_path,
        "--formats",
        "html",
        "--sections",
        "areas",
    )
    table = (tmp_path / "brief.html").read_text(encoding="utf-8").split("<caption>By area")[1]
    marked = {
        row.split("</td>")[0].rpartition(">")[2] for row in table.split("<tr>") if ">up" in row
    }
    assert marked == {alert["area"] for alert in found["alerts"]} == {"Zone 7"}


def test_two_periods_or_areas_side_by_side_show_their_own_counts(command, tmp_path):
    rows = city(tmp_path / "city.csv", 1)
    sides = ("--beside", "zone=Zone 3", "--beside", "2024-02-01..2024-02-29")
    status, out, _ = command("overview", tmp_path / "city.csv", *sides)
    february = rows["date"].between("2024-02-01", "2024-02-29").sum()
    assert status == 0
    assert (
        f"first: {(rows['zone'] == 'Zone 3').sum():,} " in out and f"second: {february:,} " in out
    )


@pytest.mark.parametrize("name", ["month_only.csv", "months_across.csv"])
def test_months_alone_give_an_overview_and_a_brief_with_no_hours(shared, document, tmp_path, name):
    path = shared / "cases/layouts" / name
    assert document("overview", path)["finding"].startswith("April 2025: 168 incidents")
    found = document("brief", path, "--out", tmp_path, "--formats", "html")
    assert found["comparisons"][0]["observed"] == 168
    page = (tmp_path / "brief.html").read_text(encoding="utf-8")
    assert "no days or times" in page and "most common" not in page

import io
import shlex
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from engine.inputs import ReadOptions, read
from engine.samples import open_sample
from incidentlab.provenance import Provenance
from tests.tables import csv_of

HOSTILE = ["=1+1", "<img src=x onerror=alert(1)>", "![x](http://127.0.0.1:9/x)", "$\\frac$", "../x"]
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
        ("counts/gva_2013_2026.csv", ("--period", "month"), "2020-05"),
        ("police/atlanta_2021_jan_aug.csv", (), "rose"),
    ],
)
def test_trends_in_real_files(document, shared, file, options, finding):
    assert finding in document("changepoints", shared / file, *options)["finding"]
    assert 0 < document("trend", shared / file, *options)["p_increase"] <= 1
    assert len(document("joinpoint", shared / file, *options)["best"]) == 5


@pytest.mark.parametrize(
    ("file", "period", "first"),
    [("mother_jones_1982_2025", "year", "2025-01-01"), ("gva_2013_2026", "month", "2026-07-01")],
)
def test_comparisons_of_real_files(document, shared, file, period, first):
    found = document(
        "compare",
        shared / f"counts/{file}.csv",
        "--period",
        period,
        "--horizon",
        2,
        "--models",
        "regression,arima_paper,seasonal_naive",
    )
    forecast = found["forecasts"][found["recommended"]]
    assert (forecast["periods"][0], len(forecast["mean"])) == (first, 2)
    assert ("seasonal_naive" in found["forecasts"]) == (period == "month")


@pytest.mark.parametrize(
    "file", ["state_panel_2014_2020", "mother_jones_1982_2025", "gva_2013_2026"]
)
def test_real_files_give_a_map_that_adds_up(document, shared, file, tmp_path):
    found = document("states", shared / f"counts/{file}.csv", "--out", tmp_path)
    assert sum(state["expected"] for state in found["states"].values()) == pytest.approx(
        found["national"]["expected"]
    )
    assert len(found["states"]) >= 50 and (tmp_path / "state-map.png").stat().st_size > 50_000


def test_the_wrong_kind_of_data_says_what_is_needed(command):
    status, _, err = command("patrol", "sample:polls")
    assert status == 2 and "needs incidents" in err and "read as polls" in err


def test_the_command_shown_reproduces_the_reading(document):
    reading = read(
        open_sample("city"),
        ReadOptions(where=("Offence=Auto theft",), rules={"no-end": "set-aside"}),
    )
    assert (
        document(*shlex.split(Provenance(reading).command("check"))[1:])["rows_used"]
        == reading.report.rows_used
    )


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    table = pd.read_csv(io.BytesIO(open_sample("city").content), dtype=str).head(1500)
    table["Beat"] = table["Offence"] = np.resize(HOSTILE, len(table))
    path = tmp_path_factory.mktemp("hostile") / "=1+1 $x^$;a,b.csv"
    table.rename(columns={"Beat": "<b>beat"}).to_csv(path, index=False)
    return path


def test_users_text_stays_text_in_every_export(document, hostile, tmp_path):
    out = tmp_path / "out"
    for name in ("brief", "forecast", "plan"):
        document(
            name, hostile, "--by", "<b>beat", "--where", f"Offence!={HOSTILE[3]}", "--out", out
        )
    assert {path.parent for path in tmp_path.rglob("*.*") if "home" not in path.parts} == {out}

    page = (out / "brief.html").read_text(encoding="utf-8")
    assert "&lt;img src=x" in page and "<img src=x" not in page and "<b>" not in page
    assert page.count('src="') == page.count('src="data:image/png') > 2
    assert "'=1+1" in set(pd.read_csv(out / "areas.csv")["Area"])
    assert "=1+1" in [
        row[0]
        for row in CalamineWorkbook.from_path(out / "brief.xlsx")
        .get_sheet_by_name("Forecast")
        .to_python()
    ]
    assert HOSTILE[3] in "".join(ElementTree.parse(out / "heatmap.svg").getroot().itertext())

    calendar = (out / "shifts.ics").read_bytes()
    assert max(map(len, calendar.split(b"\r\n"))) <= 75
    lines = calendar.decode().replace("\r\n ", "").split("\r\n")
    assert lines.count("BEGIN:VEVENT") == 14 and any(r"$x^$\;a\,b.csv" in line for line in lines)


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


def test_a_brief_of_two_weeks_says_what_it_cannot_do(document, tmp_path):
    found = document("brief", "sample:city", "--to", "2024-01-14", "--out", tmp_path)
    page = (tmp_path / "brief.html").read_text(encoding="utf-8")
    assert found["alerts"] == [] and len(found["files"]) == 2
    assert (
        "too short for alerts" in page
        and "needs at least 4 weeks" in page
        and "The best 14 shifts" in page
    )


def test_the_brief_of_atlanta_says_that_heaps_move_the_peak(document, shared, tmp_path):
    document("brief", shared / "police/atlanta_2021_jan_aug.csv", "--by", "zone", "--out", tmp_path)
    assert "With the heaped times treated as unknown, the peak moves" in (
        tmp_path / "brief.html"
    ).read_text(encoding="utf-8")

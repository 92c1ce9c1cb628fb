import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from engine.samples import open_sample
from incidentlab.exports import csv_file, xlsx_file

HOSTILE = ["=1+1", "<img src=x onerror=alert(1)>", "![x](http://127.0.0.1:9/x)", "$\\frac$", "../x"]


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


def test_text_that_looks_like_a_formula_stays_text(tmp_path):
    table = pd.DataFrame({"=head": ["=1+1", "-84.4", "@x"], "n": [-1, 2, 3]})
    assert csv_file(table) == b"'=head,n\n'=1+1,-1\n-84.4,2\n'@x,3\n"
    (tmp_path / "t.xlsx").write_bytes(xlsx_file({"t": table}, {}))
    assert (
        CalamineWorkbook.from_path(tmp_path / "t.xlsx").get_sheet_by_index(0).to_python()[1][0]
        == "=1+1"
    )

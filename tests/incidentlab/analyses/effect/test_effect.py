import json
import re

import numpy as np
import pandas as pd
import pytest
import shapely
from streamlit.testing.v1 import AppTest

from engine.hotspots.saved import RECORD
from engine.inputs import Source
from engine.store import Store
from incidentlab.locations import DASHBOARD

SAMPLE = "sample:intervention"
BOX = shapely.box(-98.012, 38.992, -97.99, 39.008)


@pytest.fixture
def series(tmp_path):
    """Thefts fall by a third in 2023, and frauds, which share their swings, do not."""
    rng = np.random.default_rng(0)
    months = pd.date_range("2017-01-01", periods=84, freq="MS")
    level = 400 * np.exp(rng.normal(0, 0.03, 84).cumsum())
    thefts = rng.poisson(level * np.where(months.year == 2023, 2 / 3, 1))
    table = pd.DataFrame({"month": months, "thefts": thefts, "frauds": rng.poisson(level)})
    table.to_csv(path := tmp_path / "series.csv", index=False)
    return path


def test_a_stored_evaluation_reads_the_same_as_a_new_one(command):
    new, stored = command("effect", SAMPLE), command("effect", SAMPLE)
    assert "A clear fall: from 7 April to 5 October 2025, the 4 treated beats had" in new[1]
    assert (stored[1], stored[2]) == (new[1], "Loaded from the store.\n")


def test_saved_spots_and_the_same_polygon_in_a_file_agree(document, tmp_path):
    spots = [{"name": "Box", "wkb": BOX.wkb_hex}]
    Store().settings.put(RECORD, {"Spring": {"made": "2025-04-07", "dataset": "", "spots": spots}})
    feature = {"type": "Feature", "properties": {}, "geometry": json.loads(shapely.to_geojson(BOX))}
    path = tmp_path / "box.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    saved = document("effect", SAMPLE, "--spots", "Spring")
    drawn = document("effect", SAMPLE, "--polygons", path)
    assert saved["observed"] == drawn["observed"] > 0
    assert saved["ratio"] == pytest.approx(drawn["ratio"])


def test_a_series_with_no_control_is_called_weaker_and_is(series, command, document):
    words = ("effect", series, "--column", "count=thefts", "--start", "2023")
    assert "much weaker evidence" in command(*words)[1]
    assert "weaker" not in command(*words, "--controls", "frauds")[1]
    alone, controlled = document(*words), document(*words, "--controls", "frauds")
    assert controlled["ratio"]["lower"] < 2 / 3 < controlled["ratio"]["upper"] < 1
    assert alone["smallest_detectable"] > controlled["smallest_detectable"]
    assert alone["wdd"]["estimate"] is alone["displacement"] is None


def test_a_plan_needs_no_start_and_an_evaluation_does(series, command, document):
    words = ("effect", series, "--column", "count=frauds")
    status, _, message = command(*words)
    assert (status, "--start" in message, "--plan" in message) == (2, True, True)
    assert document(*words, "--plan", "--fall", 40)["periods_needed"] == 1
    assert document(*words, "--plan", "--fall", 2)["periods_needed"] is None


def test_the_page_asks_which_figures_to_judge_and_then_judges_them(series):
    dataset = Store().datasets.add(Source.from_path(series))
    Store().settings.put(f"dataset stored:{dataset}", {"effect start": "2023-01-01"})
    page = AppTest.from_file(str(DASHBOARD / "app.py"), default_timeout=120)
    page.query_params["data"] = f"stored:{dataset}"
    page.switch_page("pages/effect.py").run()
    figures = next(box for box in page.selectbox if box.label == "Figures to judge")
    figures.select("frauds").run()
    assert not page.exception
    assert any(re.match(r"\*\*No clear effect.* frauds", text.value) for text in page.markdown)

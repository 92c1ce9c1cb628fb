import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

BURGLARY = ("patrol", "sample:city", "--where", "Offence=Burglary")


def test_patrol_gives_one_document_whether_fitted_or_loaded(command, document):
    fitted, loaded = (command(*BURGLARY, "--json") for _ in range(2))
    assert fitted[1] == loaded[1] == command(*BURGLARY, "--json", "--no-cache")[1]
    assert ("store" in fitted[2], "store" in loaded[2]) == (False, True)

    week = document(*BURGLARY, "--hours", 40)
    assert {len(week[key]) for key in ("intensity", "lower", "upper", "aoristic")} == {168}
    assert sum(week["intensity"]) * week["weeks"] == pytest.approx(week["incidents"], rel=0.01)
    assert week["day_groups"] == [["Mon", "Tue", "Wed", "Thu", "Fri"], ["Sat", "Sun"]]
    assert week["holdout"]["log_gain_over_aoristic"] > 0
    assert len(week["patrol_hours"]) == 40


def test_exported_charts_stand_alone(document, tmp_path):
    week = document(*BURGLARY, "--out", tmp_path)
    assert (tmp_path / "heatmap.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "arc.pdf").read_bytes().startswith(b"%PDF")
    drawing = (tmp_path / "heatmap.svg").read_text(encoding="utf-8")
    for words in (
        "When incidents happen",
        "per hour",
        "(simulated)",
        "2024-01-01 to",
        "Offence=Burglary",
    ):
        assert words in drawing
    numbers = pd.read_csv(tmp_path / "heatmap.csv")
    assert numbers["Incidents per hour"].tolist() == pytest.approx(week["intensity"])
    assert numbers["Simulated"].all()
    assert CalamineWorkbook.from_path(tmp_path / "arc.xlsx").sheet_names == ["Numbers", "About"]


@pytest.mark.parametrize("heaped", ["keep", "unknown"])
def test_atlantas_midnight_peak_is_put_down_to_heaped_times(shared, document, heaped):
    week = document("patrol", shared / "police/atlanta_2021_jan_aug.csv", "--heaped", heaped)
    both = (week, week["other_heap_treatment"])
    assert [fit["peak_hour"] % 24 == 0 for fit in both] == [heaped == "keep", heaped != "keep"]
    assert "heaped times" in week["finding"]


def test_two_thursdays_are_no_weekly_pattern(shared, document):
    warnings = document("patrol", shared / "police/nypd_2015_extract.csv")["warnings"]
    assert any("only 2 dates (Thursday)" in warning for warning in warnings)

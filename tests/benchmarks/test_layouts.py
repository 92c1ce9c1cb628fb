"""The score of the reader must be able to come out badly. The rows here are invented."""

from pathlib import Path
from typing import Any

import pandas as pd
import pytest

from benchmarks.layouts import REFUSED, RIGHT, SILENT, Fault, is_warned, judge
from engine.inputs import read

COLUMNS = {
    "start": [["Occurred"]],
    "end": [[]],
    "reported": [[]],
    "area": [["District"]],
    "offence": [[]],
}
TRUTH = {
    "kind": "incidents",
    "columns": COLUMNS,
    "precision": "minute",
    "has_clock": True,
    "crs": None,
    "incidents": 240,
    "allowed": [240, 240],
    "middle": {"first": "2025-03-03", "last": "2025-03-07", "allowed": [120, 120]},
    "hours": [10] * 24,
    "long_windows": 0,
    "located": 0,
}


def export(folder: Path, zone: str = "") -> Path:
    """An incident every hour for ten days."""
    moments = pd.date_range("2025-03-01 00:17", periods=240, freq="h")
    stamps = moments.strftime(f"%Y-%m-%dT%H:%M:00{zone}")
    path = folder / "export.csv"
    pd.DataFrame({"Occurred": stamps, "District": ["North", "South"] * 120}).to_csv(
        path, index=False
    )
    return path


def test_a_reading_that_matches_its_labels_is_right(tmp_path: Path) -> None:
    assert judge(export(tmp_path), TRUTH) == (RIGHT, [])


@pytest.mark.parametrize(
    "change",
    [
        {"kind": "counts"},
        {"columns": COLUMNS | {"area": [["Beat"]]}},
        {"allowed": [200, 200]},
        {"middle": {"first": "2025-03-03", "last": "2025-03-07", "allowed": [60, 60]}},
        {"hours": [20] * 12 + [0] * 12},
        {"hours": [], "has_clock": False},
        {"precision": "hour"},
        {"long_windows": 0.5},
        {"located": 1},
    ],
)
def test_each_difference_from_the_labels_is_caught(tmp_path: Path, change: dict[str, Any]) -> None:
    verdict, reasons = judge(export(tmp_path), TRUTH | change)
    assert (verdict, bool(reasons)) == (SILENT, True)


def test_a_warning_excuses_only_the_column_that_it_names(tmp_path: Path) -> None:
    reading = read(export(tmp_path, zone="Z"))
    assert is_warned(Fault("", ("start",)), reading, TRUTH)
    assert not is_warned(Fault("", ("area",)), reading, TRUTH)


def test_a_file_with_no_dates_is_refused(tmp_path: Path) -> None:
    path = tmp_path / "colours.csv"
    path.write_text("colour,shade\nred,dark\nblue,light\n", encoding="utf-8")
    assert judge(path, TRUTH)[0] == REFUSED

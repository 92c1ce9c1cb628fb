"""A zip, a folder or several uploads are one dataset."""

import gzip
import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.inputs import ReadOptions, Source, read
from tests.engine.inputs.exports import FRAME, assert_is_the_export, zipped
from tests.tables import csv_of, read_text

MONTHS = {
    f"{month}/{month}-street.csv": rows.to_csv(index=False)
    for month, rows in FRAME.groupby(FRAME["occurred"].str[:7])
}
CODES = csv_of("code,meaning", ((f"C{i}", "something") for i in range(500)))


def test_notes_look_up_tables_and_copies_are_passed_over_and_named():
    others = {
        "disclaimer.txt": "Use with care.",
        "guide.pdf": "%PDF-1.7",
        "codes.csv": CODES,
        "__MACOSX/._codes.csv": "\0\5",
        "2025-01/2025-01-street (1).csv": next(iter(MONTHS.values())),
    }
    warnings = assert_is_the_export(zipped(MONTHS | others))
    assert "4 files were read as one" in warnings
    passed = warnings.partition("passed over")[2]
    assert all((name in passed) != ("MACOSX" in name) for name in others)


def test_outcomes_that_share_most_columns_are_not_more_incidents():
    outcomes = FRAME[:9].drop(columns="offense").assign(outcome="Charged", case_no="x")
    files = MONTHS | {"2025-01/2025-01-outcomes.csv": outcomes.to_csv(index=False)}
    assert "outcomes.csv (other columns)" in assert_is_the_export(zipped(files))
    assert read_text(zipped(files), sheet="outcomes").report.rows_read == 9


def test_a_series_may_change_its_columns_and_its_format():
    later = FRAME[20:].rename(columns=str.upper).assign(Weapon="none").iloc[:, ::-1]
    files = {
        "crime_2025a.csv.gz": gzip.compress(FRAME[:10].to_csv(index=False).encode()),
        "inner.zip": zipped({"crime.json": json.dumps(FRAME[10:20].to_dict("records"))}),
        "later.csv": later.to_csv(index=False, sep=";"),
    }
    assert '"Weapon"' in assert_is_the_export(zipped(files))


def test_a_column_that_changed_its_name_is_one_column():
    later = FRAME[20:].rename(columns={"offense": "crime_type"})
    files = {"1.csv": FRAME[:20].to_csv(index=False), "2.csv": later.to_csv(index=False)}
    assert '"crime_type" as "offense"' in assert_is_the_export(zipped(files))


def test_sheets_named_for_their_months_are_one_series(tmp_path):
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        FRAME[:2].to_excel(book, sheet_name="Examples", index=False)
        for month, rows in FRAME.groupby(pd.to_datetime(FRAME["occurred"]).dt.strftime("%b %Y")):
            rows.to_excel(book, sheet_name=month, index=False)
    assert "sheet Examples" in assert_is_the_export(read(tmp_path / "log.xlsx"))
    assert read(tmp_path / "log.xlsx", ReadOptions(sheet="Jan 2025")).report.rows_read == 8


def test_a_row_set_aside_names_its_file():
    files = MONTHS | {"2025-03/2025-03-street.csv": MONTHS["2025-03/2025-03-street.csv"] + "x,,,,"}
    assert list(read_text(zipped(files)).rows_set_aside()["In file"]) == [list(MONTHS)[2]]


def test_a_month_that_cannot_be_read_stops_the_reading():
    with pytest.raises(InputError, match=r"2025-05-street\.csv"):
        read_text(zipped(MONTHS | {"2025-05-street.csv": bytes(range(256)) * 9}))


def test_a_folder_is_the_same_dataset_wherever_it_is(tmp_path):
    for folder in ("a", "b"):
        for name, text in (MONTHS | {"map.png": "picture"}).items():
            (path := tmp_path / folder / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
    assert "map.png" in assert_is_the_export(read(tmp_path / "a"))
    assert Source.from_path(tmp_path / "a").sha256 == Source.from_path(tmp_path / "b").sha256


@given(st.lists(st.integers(0, 3), min_size=40, max_size=40))
def test_however_the_rows_are_dealt_among_uploads_they_are_the_same_incidents(hands):
    uploads = [
        Source("export.csv", rows.to_csv(index=False).encode()) for _, rows in FRAME.groupby(hands)
    ]
    assert_is_the_export(read(Source.of_several(uploads)))


def test_limits_of_nesting_and_of_files():
    content = MONTHS["2025-01/2025-01-street.csv"]
    for _ in range(5):
        content = zipped({"inner.zip": content})
    with pytest.raises(InputError, match="archives within archives"):
        read_text(content)
    with pytest.raises(InputError, match="more files than the limit"):
        read_text(zipped({f"{i}.csv": "" for i in range(5001)}))
    with pytest.raises(InputError, match=r"holds no table \(guide.pdf"):
        read_text(zipped({"guide.pdf": "%PDF"}))


@pytest.mark.parametrize(
    ("name", "located"),
    [("monthly_files.zip", 0), ("features.geojson", 600), ("records.json", 600)],
)
def test_the_shared_cases(shared, name, located):
    report = read(shared / "cases/layouts" / name).report
    assert (report.rows_used, report.located) == (600, located)

import gzip
import subprocess
import sys

import pyarrow as pa
import pytest
import xlsxwriter
from pyarrow import parquet

from engine import InputError
from engine.limits import MOST_AREAS
from tests.engine.inputs.exports import zipped
from tests.tables import csv_of, read_text


def _gigabytes_in_a_small_archive(path):
    path.write_bytes(gzip.compress(b"date\n") + gzip.compress(b"2024-01-01\n" * 2**20) * 300)


def _one_far_cell(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["date", "2024-01-01"])
        sheet.write(1_000_000, 900, "x")


def _one_long_text_repeated(path):
    parquet.write_table(
        pa.table({"date": pa.DictionaryArray.from_arrays([0] * 100_000, ["x" * 100_000])}), path
    )


def _one_cell_repeated_in_an_ods(path):
    sheet = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="a">'
        '<table:table-row table:number-rows-repeated="90000"><table:table-cell office:value-type='
        f'"string" table:number-columns-repeated="100"><text:p>{"x" * 9000}</text:p>'
        "</table:table-cell></table:table-row></table:table></office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    files = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": sheet}
    path.write_bytes(zipped(files | {"META-INF/manifest.xml": "<manifest/>"}))


def _one_endless_record(path):
    path.write_bytes(gzip.compress(b'[{"date": [') + gzip.compress(b"10," * 2**20) * 9)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is set in Linux's way")
@pytest.mark.parametrize(
    "write",
    [
        _gigabytes_in_a_small_archive,
        _one_far_cell,
        _one_long_text_repeated,
        _one_cell_repeated_in_an_ods,
        _one_endless_record,
    ],
)
def test_small_files_that_would_fill_the_memory_are_refused_under_a_2_gb_cap(write, tmp_path):
    write(tmp_path / "file")
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)); import "
        "incidentlab.__main__"
    )
    ended = subprocess.run(
        [sys.executable, "-c", script, "check", tmp_path / "file"], capture_output=True, text=True
    )
    assert (ended.returncode, "limit" in ended.stderr) == (2, True), ended.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lambda: "date\n" + "1\n" * 5_000_001, "rows, and the limit"),
        (
            lambda: ",".join(f"c{i}" for i in range(1001)) + "\n" + "1," * 1000,
            "columns, and the limit",
        ),
        (lambda: "date,note\n" + "2024-01-13,a\n" * 99 + "2024-01-14," + "x" * 140_000, "131,0"),
        (lambda: "date\n0001-01-01\n8001-01-01", "1700 to 2200"),
        (lambda: "date\n1701-01-01\n2199-01-01", "300 years"),
    ],
)
def test_each_limit_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_text(text())


def test_too_many_areas():
    reading = read_text(
        csv_of("date,beat,note", (("2024-01-13 10:00", i, "x") for i in range(MOST_AREAS + 1)))
    )
    with pytest.raises(InputError, match="1,000 areas"):
        reading.grouped("beat")

"""One table, saved in many ways, gives one result; anything else gives a clear refusal."""

import gzip
import io
import zipfile

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.samples import open_sample
from tests.tables import read_text, windows

TABLE = pd.read_csv(io.BytesIO(open_sample("city").content), parse_dates=[1, 2, 3]).iloc[::40]
TABLE["Offence"] = TABLE["Offence"].replace("Robbery", "Vol à l’étalage, armé")
TEXT = TABLE.to_csv(index=False)


def written(write):
    content = io.BytesIO()
    write(content)
    return content.getvalue()


def zipped(content):
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("export/incidents.csv", TEXT)
        archive.writestr("README.txt", "About this export")


FORMS = {
    "utf-8 with a mark": lambda: TEXT.encode("utf-8-sig"),
    "utf-16 and tabs": lambda: TABLE.to_csv(index=False, sep="\t").encode("utf-16"),
    "utf-16 with no mark": lambda: TEXT.encode("utf-16-le"),
    "windows-1252": lambda: TEXT.replace("\n", "\r\n").encode("cp1252"),
    "semicolons and decimal commas": lambda: TABLE.to_csv(index=False, sep=";", decimal=","),
    "a title": lambda: 'Incidents, all\nExported,2025-01-02\n\n' + TEXT,
    "blank and total rows": lambda: TEXT.replace("\n", "\n\n", 9) + ",,,,,,,,\nTotal,200\n",
    "an index column": TABLE.to_csv,
    "capitals": lambda: TABLE.rename(columns=lambda c: f" {c.upper()} ").to_csv(index=False),
    "glued": lambda: TABLE.rename(columns=lambda c: c.lower().replace(" ", "")).to_csv(index=False),
    "columns and rows reversed": lambda: TABLE.iloc[::-1, ::-1].to_csv(index=False),
    "US dates": lambda: TABLE.to_csv(index=False, date_format="%m/%d/%y %I:%M %p"),
    "European dates": lambda: TABLE.to_csv(index=False, date_format="%d.%m.%Y %H:%M"),
    "gzip": lambda: gzip.compress(TEXT.encode()),
    "zip": lambda: written(zipped),
    "xlsx": lambda: written(lambda to: TABLE.to_excel(to, index=False, startrow=2)),
    "parquet": lambda: written(TABLE.to_parquet),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_the_same_table_saved_another_way(form):
    expected, reading = read_text(TEXT), read_text(FORMS[form]())
    assert len(expected.data) == len(TABLE)
    assert windows(reading) == windows(expected)
    assert reading.report.columns.keys() == expected.report.columns.keys()
    pd.testing.assert_frame_equal(reading.data.details, expected.data.details)
    report = reading.report
    assert report.rows_read == report.rows_used + sum(report.set_aside.values())


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "is empty"),
        (b"date,offence\n", {}, "header but no rows"),
        (b"%PDF-1.7\n1 0 obj", {}, "is a PDF"),
        (bytes(range(256)) * 9, {}, "binary data"),
        (gzip.compress(TEXT.encode())[:300], {}, "damaged"),
        (FORMS["parquet"]()[:500], {}, "damaged"),
        (b"beat,offence\n101,Theft\n", {}, "No date column.*beat, offence.*--column start"),
        (b"a,b\n2024-01-01,2024-01-05\n", {}, '"a" or "b"'),
        (b'date,note\n2024-01-01,"open\n2024-01-02,b\n2024-01-03,c\n', {}, "Row 2.*quotation mark"),
        (b"date\n13/01/2024\n01/13/2024\n02/03/2024\n", {}, "mix day-first"),
        (TEXT, {"where": ("Offence=Arson",)}, 'never "Arson".*Burglary'),
        (TEXT, {"where": ("Zone>=9",)}, "No rows match"),
        (TEXT, {"where": ("Ward=1",)}, 'no column "Ward".*Beat'),
        (TEXT, {"columns": {"start": "Offence"}}, "no readable date.*row 2"),
        (TEXT, {"timezone": "Mars/Olympus"}, "not a time zone"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(content, options, message):
    with pytest.raises(InputError, match=message):
        read_text(content, **options)


def test_a_row_with_extra_cells_is_not_trusted():
    reading = read_text("note,date\na,2024-01-01\nb,c,2024-01-02\nd,2024-01-03\n")
    assert reading.report.set_aside == {"more cells than the header": 1}


CELLS = st.sampled_from(
    [
        "2024-01-13",
        "1/2/24 9:00",
        "13.1.2024",
        "9999-12-31",
        "24:00",
        "930",
        "",
        "NA",
        "é",
        '"',
        "1e99",
    ]
)
HEADERS = st.sampled_from(
    ["date", "time", "end date", "end time", "reported", "id", "lat", "", "year"]
)
TABLES = st.builds(
    lambda header, rows: "\n".join(map(",".join, [header, *rows])).encode(),
    st.lists(HEADERS, min_size=1, max_size=5),
    st.lists(st.lists(CELLS, max_size=5), max_size=6),
)


@given(st.binary(max_size=80) | TABLES | TABLES)
def test_any_bytes_give_data_or_a_refusal(content):
    try:
        report = read_text(content).report
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert report.rows_read == report.rows_used + sum(report.set_aside.values())

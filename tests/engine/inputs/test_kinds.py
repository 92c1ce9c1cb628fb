import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.datasets import as_counts
from engine.datasets.fingerprint import fingerprint
from engine.inputs import ReadOptions, Source, join_covariates, panel_of, read
from engine.samples import open_sample
from tests.tables import csv_of, read_text

MONTHS = pd.date_range("2021-01-01", periods=30, freq="MS")
SAMPLES = {
    "city": "incidents",
    "mother-jones-annual": "counts",
    "polls": "polls",
    "states": "panel",
    "indicators": "indicators",
}


@pytest.mark.parametrize(
    "spelling",
    ["%Y-%m", "%Y%m", "%m/%Y", "%b %Y", "%b-%y", "%Y M%m", "%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y"],
)
def test_spellings_of_a_month(spelling):
    counts = read_text(
        csv_of("month,count", zip(MONTHS.strftime(spelling), range(30), strict=True))
    ).data
    assert (counts.period, counts.names[13], counts.count[13], len(counts)) == (
        "month",
        "2022-02",
        13,
        30,
    )


@pytest.mark.parametrize(
    ("text", "period", "first"),
    [
        ("quarter,n\n2020 Q3,1\n2020 Q4,2", "quarter", "2020-07-01"),
        ("year,month,count\n2020,11,1\n2020,12,2", "month", "2020-11-01"),
        ("date,count\n2020-01-31,1\n2020-02-29,2", "month", "2020-01-01"),
        ("month,count\n43831,1\n43862,2", "month", "2020-01-01"),
        ("week,count\n2020-W02,1\n2020-W03,2", "week", "2020-01-06"),
        ("week ending,count\n2020-01-12,1\n2020-01-19,2", "week", "2020-01-06"),
        ("Year;Shootings\n1999;1\n2000;2", "year", "1999-01-01"),
    ],
)
def test_periods(text, period, first):
    counts = read_text(text).data
    assert (counts.period, str(counts.start[0]), list(counts.count)) == (period, first, [1, 2])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("4\u00a0843\u00a0737", 4_843_737),
        ("1 234 567 890,5", 1_234_567_890.5),
        ("1'234'567", 1_234_567),
        ("(1,234.5)", -1234.5),
        ("0.25-", -0.25),
        ("12,5 %", 12.5),
    ],
)
def test_spellings_of_a_number(cell, value):
    data = read_text(f"month;a;b\n2020-01;1;{cell}\n2020-02;2;{cell}").data
    assert list(data.series("b")) == [value, value]


def test_a_sample_size_with_a_thousands_point():
    header = "start;end;sample size;count\n"
    polls = read_text(f"{header}2020-01-13;2020-01-15;1.259;529\n2020-01-20;2020-01-21;903;391")
    assert list(polls.data.size) == [1259, 903]


def test_a_missing_period_is_missing_and_not_zero():
    reading = read_text("year,count\n2001,4\n2002,\n2004,6")
    assert (list(reading.data.index), list(reading.data.count)) == ([0, 3], [4, 6])
    assert reading.report.set_aside == {"no count": 1}


@pytest.mark.parametrize(
    ("cell", "problem"), [("-20", "negative"), ("2.5", "whole"), ("two", "not a number")]
)
def test_a_bad_count_is_refused_by_row(cell, problem):
    with pytest.raises(InputError, match=f"Row 3 .*{problem}"):
        read_text(f"year,count\n2001,4\n2002,{cell}\n2003,1")


def test_a_breakdown_is_added_up_and_a_repeat_is_refused():
    assert list(
        read_text("month,type,count\n2020-01,a,1\n2020-01,b,2\n2020-02,a,5").data.count
    ) == [3, 5]
    with pytest.raises(InputError, match="Rows 2 and 3"):
        read_text("month,count\n2020-01,1\n2020-01,2\n2020-02,5")


def test_daily_counts_regroup_with_their_true_exposure():
    days = pd.date_range("2024-01-01", "2024-02-10").strftime("%Y-%m-%d")
    counts = as_counts(read_text(csv_of("date,count", ((day, 2) for day in days))).data, "month")
    assert (list(counts.count), list(counts.observed)) == ([62, 20], [1, 10 / 29])


def test_polls_given_as_percentages():
    polls = read_text(
        "start,end,sample size,approve\n"
        "2020-01-13,2020-01-15,1000,45%\n2020-01-20,2020-01-21,500,40%"
    ).data
    assert list(polls.count) == [450, 200]


def test_states_by_name_code_or_fips_with_the_rest_listed():
    reading = read_text(
        "state,year,count,population\nCalifornia,2020,1,39\nia,2020,0,3\n1,2020,2,5\n02,2020,0,1\nGuam,2020,1,1\nCA,2021,4,39"
    )
    assert reading.data.regions == ("AK", "AL", "CA", "IA")
    assert list(reading.data.count[:, 0]) == [0, 2, 1, 0]
    assert any("1 (Guam)" in warning for warning in reading.report.warnings)


def test_incidents_become_a_panel_that_covariates_join(shared):
    incidents = read(
        shared / "counts/mother_jones_1982_2025.csv", ReadOptions(where=("fatalities>=4",))
    ).data
    panel, _ = join_covariates(
        panel_of(incidents)[0], Source.from_path(shared / "counts/state_unemployment.csv")
    )
    derived = read(shared / "counts/state_panel_2014_2020.csv").data
    years = np.isin(panel.years, range(2014, 2021))
    rows = np.isin(panel.regions, derived.regions)
    assert panel.count[rows][:, years] == pytest.approx(derived.count)
    assert panel.covariates["unemployment_rate"][rows][:, years] == pytest.approx(
        derived.covariates["unemployment_rate"]
    )


def test_the_yearly_sample_is_what_mother_jones_file_gives(shared):
    incidents = read(
        shared / "counts/mother_jones_2016_10_16.csv", ReadOptions(where=("Fatalities>=4",))
    ).data
    assert list(as_counts(incidents).count) == list(
        read(open_sample("mother-jones-annual")).data.count
    )


def test_long_indicators_at_mixed_frequencies():
    rows = [
        (f"{day:%Y-%m-%d}", "calls", day.month) for day in pd.date_range("2021-01-01", "2021-04-10")
    ]
    rows += [(f"{month:%Y-%m-%d}", "deaths", 7) for month in MONTHS[:2]]
    reading = read_text(csv_of("date,series,value", rows))
    np.testing.assert_equal(reading.data.values.T, [[1, 2, 3, np.nan], [7, 7, np.nan, np.nan]])
    assert "left out: 2021-04" in reading.report.warnings[0]


def test_repeated_months_of_indicators_are_refused():
    with pytest.raises(InputError, match="same month"):
        read_text("month,a,b\n2020-01,1.5,2\n2020-01,1.5,3\n2020-02,2.5,4")


def _table(name):
    return pd.read_csv(
        io.BytesIO(open_sample(name).content), dtype=str, keep_default_na=False
    ).head(240)


@given(
    st.sampled_from(list(SAMPLES)),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "xlsx", "parquet"]),
    st.sampled_from(",;\t|"),
    st.booleans(),
    st.booleans(),
)
def test_any_saved_form_gives_the_tables_own_data(name, form, separator, title, backwards):
    table, content = _table(name), io.BytesIO()
    expected = read_text(table.to_csv(index=False))
    table = table.iloc[::-1] if backwards and name != "city" else table
    if form == "xlsx":
        table.to_excel(content, index=False, startrow=2 * title, engine="xlsxwriter")
    elif form == "parquet":
        table.to_parquet(content, index=False)
    else:
        content.write(
            ("Export\r\n\r\n" * title + table.to_csv(index=False, sep=separator)).encode(form)
        )
    reading = read_text(content.getvalue())
    assert reading.report.kind == SAMPLES[name]
    assert fingerprint(reading.data) == fingerprint(expected.data)


def _read_or_refused(content):
    try:
        report = read_text(content).report
    except InputError as error:
        assert len(str(error)) > 20
    else:
        assert report.rows_read == report.rows_used + sum(report.set_aside.values())


@given(
    st.sampled_from([b"", b"PK\x03\x04", b"\x1f\x8b", b"PAR1", b"\xff\xfe", b"date,count\n"]),
    st.binary(max_size=300),
)
def test_any_bytes_give_data_or_a_refusal(mark, content):
    _read_or_refused(mark + content)


@pytest.mark.parametrize("name", SAMPLES)
@given(data=st.data())
def test_any_damage_gives_data_or_a_refusal(name, data):
    table = _table(name).head(data.draw(st.sampled_from([1, 2, 40])))
    odd = st.sampled_from(
        ["", "NA", "-1", "1e99", "inf", "0", "9999-12-31", "2020", "1,5", '"', "٣"]
    ) | st.text(max_size=6)
    for _ in range(data.draw(st.integers(1, 4))):
        row = data.draw(st.integers(0, len(table) - 1) | st.just(slice(None)))
        table.iloc[row, data.draw(st.integers(0, table.shape[1] - 1))] = data.draw(odd)
    _read_or_refused(table.to_csv(index=False))

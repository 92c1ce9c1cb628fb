"""Tables of counts as they are published. Every one is made from the same simulated cells."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.datasets import as_counts
from engine.inputs import ReadOptions, read
from tests.engine.inputs.exports import zipped
from tests.tables import csv_of, read_text

MONTHS = pd.date_range("2023-01-01", periods=24, freq="MS")
AREAS, OFFENCES = ["East", "North", "South", "West"], ["Burglary", "Robbery"]
LONG = pd.MultiIndex.from_product(
    [MONTHS, AREAS, OFFENCES], names=["Month", "District", "Offence"]
).to_frame(index=False)
LONG["Count"] = np.random.default_rng(3).poisson(9, len(LONG))
BY_MONTH = LONG.groupby("Month")["Count"].sum().tolist()
SPANISH = "Enero Febrero Marzo Abril Mayo Junio Julio Agosto Septiembre Octubre Noviembre Diciembre"


def wide(spelling):
    table = LONG.pivot_table("Count", ["District", "Offence"], "Month", "sum")
    return table.set_axis(MONTHS.strftime(spelling), axis=1)


def by_year(names):
    dated = LONG.assign(Year=LONG["Month"].dt.year, Month=LONG["Month"].dt.month)
    table = dated.pivot_table("Count", ["Year", "District", "Offence"], "Month", "sum")
    return table.set_axis(names, axis=1).assign(Total=table.sum(axis=1))


def with_totals(table, area="Total", offence="All offences"):
    parts = [table]
    for column, label in (("District", area), ("Offence", offence)):
        others = [c for c in ("Month", "District", "Offence") if c != column]
        sums = pd.concat(parts).groupby(others, as_index=False)["Count"].sum()
        parts.append(sums.assign(**{column: label}))
    return pd.concat(parts, ignore_index=True)


def months_down():
    dated = LONG.assign(Year=LONG["Month"].dt.year, Month=LONG["Month"].dt.strftime("%B"))
    return dated.pivot_table("Count", ["Month", "District", "Offence"], "Year", "sum").to_csv()


def two_header_rows():
    years = ",," + ",".join(f"{m.year}" if m.month == 1 else "" for m in MONTHS)
    return f"Recorded crime\n{years}\n{wide('%b').to_csv()}"


def pivoted():
    table = wide("%Y-%m").reset_index()
    return table.assign(District=table["District"].mask(table["District"].duplicated()))


def with_rates():
    rates = LONG.assign(Statistics="Rate per 100,000 population", Count=LONG["Count"] / 7)
    cleared = LONG.assign(Statistics="Total cleared", Count=1)
    table = pd.concat([LONG.assign(Statistics="Actual incidents"), rates, cleared])
    return table.rename(columns={"Count": "VALUE"}).to_csv(index=False)


FORMS = {
    "long": lambda: LONG.to_csv(index=False),
    "long with totals": lambda: with_totals(LONG).to_csv(index=False),
    "long with the city by name": lambda: with_totals(LONG, "Springfield").to_csv(index=False),
    "long with rates and clearances": with_rates,
    "202301 across": lambda: wide("%Y%m").to_csv(),
    "Jan-23 across, under a title": lambda: "Table 4\n\n" + wide("%b-%y").to_csv(),
    "dates across": lambda: wide("%Y-%m-%d").to_csv(),
    "R's names across": lambda: wide("X%Y.%m").to_csv(),
    "a total across": lambda: wide("%b %Y").assign(Total=lambda t: t.sum(axis=1)).to_csv(),
    "month names across": lambda: by_year(MONTHS[:12].strftime("%b")).to_csv(),
    "Spanish months across": lambda: (
        by_year(SPANISH.split()).rename_axis(index={"Year": "Año"}).to_csv()
    ),
    "years across, months down": months_down,
    "years above months": two_header_rows,
    "labels written once": lambda: pivoted().to_csv(index=False),
    "two-digit years": lambda: (
        by_year(MONTHS[:12].strftime("%b")).rename(index={2023: 23, 2024: 24}).to_csv()
    ),
    "with footnotes": lambda: (
        wide("%b %Y").to_csv() + "Source: the records system\n* Provisional\n"
    ),
    "months by number": lambda: by_year(range(1, 13)).to_csv(),
    "offences across": lambda: LONG.pivot_table(
        "Count", ["Month", "District"], "Offence", "sum"
    ).to_csv(),
    "stamped with its making": lambda: LONG.assign(Updated="12/07/25 23:00:00").to_csv(index=False),
    "files that overlap": lambda: zipped(
        {"a.csv": wide("%Y%m").iloc[:, :15].to_csv(), "b.csv": wide("%Y%m").iloc[:, 12:].to_csv()}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_same_cells_published_another_way(form):
    content = FORMS[form]()
    reading = read_text(content)
    counts, report = reading.data, reading.report
    assert (counts.names[0], list(counts.count)) == ("2023-01", BY_MONTH)
    assert report.total == sum(BY_MONTH)
    assert report.rows_read == report.rows_used + sum(report.set_aside.values())
    assert (
        counts.cells.by("area").sum().to_dict() == LONG.groupby("District")["Count"].sum().to_dict()
    )
    chosen = read_text(content, where=("area=North", "offence=Robbery")).data
    assert list(chosen.count) == list(wide("%Y%m").loc["North", "Robbery"])


def test_a_filter_may_ask_for_the_totals_or_leave_a_label_out():
    text = with_totals(LONG).to_csv(index=False)
    assert list(read_text(text, where=("District=Total",)).data.count) == BY_MONTH
    rest = LONG["Count"][LONG["District"] != "East"].sum()
    assert read_text(text, where=("District!=East",)).report.total == rest


def suppressed(table):
    return table.assign(Count=table["Count"].astype(str).mask(table["Count"] < 5, "<5"))


def test_suppressed_cells_are_unknown_and_the_tables_own_totals_make_up_for_them():
    reading = read_text(suppressed(LONG).to_csv(index=False))
    small = LONG["Count"] < 5
    assert reading.report.total == LONG["Count"][~small].sum()
    assert np.isnan(reading.data.cells.count).sum() == small.sum() > 0
    assert "too low" in " ".join(reading.report.warnings)
    assert list(read_text(suppressed(with_totals(LONG)).to_csv(index=False)).data.count) == BY_MONTH


def test_a_category_that_only_sounds_like_a_total_is_counted():
    names = {"Burglary": "Total burglary", "Robbery": "All theft not listed"}
    table = LONG.assign(Offence=LONG["Offence"].map(names), Count=[20, 3] * 96)
    assert read_text(table.to_csv(index=False)).report.total == 23 * 96


def test_subtotals_under_any_name_are_found_by_their_sums():
    table = wide("%Y%m").groupby("District").sum()
    upper, lower = table[:2].sum(), table[2:].sum()
    sums = pd.DataFrame({"Uptown": upper, "Downtown": lower, "Index": upper + lower}).T
    rows = pd.concat([table[:2], sums[:1], table[2:], sums[1:]]).rename_axis("District")
    reading = read_text(rows.to_csv())
    assert list(reading.data.count) == BY_MONTH
    assert '"Uptown", "Downtown", "Index"' in " ".join(reading.report.warnings)


@given(
    st.integers(0, 10**6), st.integers(3, 40), st.integers(2, 12), st.sampled_from([0.3, 4, 900])
)
def test_no_total_is_found_where_there_is_none(seed, areas, years, mean):
    random = np.random.default_rng(seed)
    cells = random.poisson(mean * random.lognormal(0, 1, (areas, 1)), (areas, years))
    table = pd.DataFrame(cells, [f"Zone {i}" for i in range(areas)], range(2001, 2001 + years))
    assert read_text(table.rename_axis("Zone").to_csv()).report.total == cells.sum()


def test_a_nation_above_some_of_its_towns_is_their_total():
    towns = pd.DataFrame({"2020": range(101, 113), "2021": range(201, 213)}).add_prefix(
        "Town ", axis=0
    )

    def beside(name):
        giant = pd.DataFrame({"2020": 1400, "2021": 2700}, [name])
        return read_text(pd.concat([giant, towns]).rename_axis("Region").to_csv())

    assert list(beside("Nederland").data.count) == [1400, 2700]
    unsure = beside("Capital City").report
    assert unsure.total == 4100 + towns.to_numpy().sum()
    assert "Region!=Capital City" in " ".join(unsure.warnings)


def test_a_negative_month_withdraws_from_the_months_before():
    reading = read_text(csv_of("month,count", zip(MONTHS[:5].date, [4, 1, -2, 3, 0], strict=True)))
    assert list(reading.data.count) == [3, 0, 0, 3, 0]
    assert "(2023-03) count as zero" in " ".join(reading.report.warnings)


@given(st.lists(st.integers(-3, 30), min_size=3, max_size=24).filter(lambda c: min(c[:1]) >= 0))
def test_withdrawals_keep_the_total_and_leave_no_month_below_zero(values):
    try:
        counts = read_text(csv_of("month,count", zip(MONTHS.date, values, strict=False))).data
    except InputError as error:
        assert "negative" in str(error)
    else:
        assert (counts.count.sum(), counts.count.min() >= 0) == (sum(values), True)


@pytest.mark.parametrize(
    ("headers", "first"),
    [
        ("2010/11,2011/12,2012/13", "2010-01-01"),
        ("Apr 2019 to Mar 2020,Apr 2020 to Mar 2021,Apr 2021 to Mar 2022", "2019-04-01"),
        ("Robbery_2019,Robbery_2020,Robbery_2021", "2019-01-01"),
        ("Year ending March 2020,Year ending March 2021,Year ending March 2022", "2019-04-01"),
    ],
)
def test_years_across(headers, first):
    counts = read_text(f"Area,{headers}\nEast,1,2,3\nWest,10,20,30").data
    assert (counts.period, str(counts.start[0]), list(counts.count)) == (
        "year",
        first,
        [11, 22, 33],
    )


def test_months_after_december_in_a_split_year():
    counts = read_text("Year,Nov,Dec,Jan\n2023/24,1,2,3\n2024/25,4,5,6").data
    assert dict(zip(counts.names, counts.count, strict=True))["2024-01"] == 3


def test_thousands_points_in_a_long_table():
    rows = ["2020;Nord;1.204", "2020;Ost;980", "2021;Nord;2.310", "2021;Ost;1.015"]
    assert list(read_text("\n".join(["Jahr;Bezirk;Anzahl", *rows])).data.count) == [2184, 3325]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Area,2O20,2021,2022\nEast,1,2,3\nWest,4,5,6", '"2O20"'),
        ("Year,Count\n2O20,5\n2021,7\n2022,9", "first row 2"),
    ],
)
def test_figures_under_a_mistyped_period_are_not_lost_in_silence(text, named):
    report = read_text(text).report
    assert (report.total, named in " ".join(report.warnings)) == (16, True)


@pytest.mark.parametrize("header", ["Property value", "Victim count", "Y", "Age"])
def test_incidents_known_to_the_month_are_no_table_for_having_a_number(header):
    rows = LONG.sample(400, replace=True, random_state=1).rename(columns={"Count": header})
    rows["Month"] = rows["Month"].dt.strftime("%Y-%m")
    assert read_text(rows.to_csv(index=False)).report.kind == "incidents"


def test_a_code_under_any_name_tells_rows_apart():
    coded = LONG.assign(District=LONG["District"].map(AREAS.index) + 1)
    text = coded.rename(columns={"District": "cisp"}).to_csv(index=False)
    assert list(read_text(text).data.count) == BY_MONTH


def test_small_rates_are_not_mistaken_for_each_others_sums():
    rates = LONG.assign(Count=LONG["Count"] * 0.0237)
    assert read_text(rates.to_csv(index=False)).report.rows_used == len(LONG)


def test_years_under_a_header_that_says_time_or_with_a_footnote():
    rows = ["AT,NR,2019,4", "AT,P_HTHAB,2019,0.5", "AT,NR,2020,6", "AT,P_HTHAB,2020,0.7"]
    assert list(read_text("\n".join(["geo,unit,TIME_PERIOD,OBS_VALUE", *rows])).data.count) == [
        4,
        6,
    ]
    assert read_text("Year,Count\n2000,1\n20012,2\n2002,3").data.names == ["2000", "2001", "2002"]


def test_months_of_no_year_are_refused():
    with pytest.raises(InputError, match="which year"):
        read_text("Offence,Jan,Feb,Mar\nTheft,1,2,3")


def test_an_areas_people_count_once():
    counts = read_text(LONG.assign(Population=1000).to_csv(index=False)).data
    assert set(counts.population.people) == {4000}
    assert as_counts(counts).cells is None


def test_daily_counts_by_area_are_counts_and_incidents_with_a_count_of_one_are_not():
    daily = LONG.assign(Month=np.repeat(pd.date_range("2024-01-13", periods=24), 8))
    text = daily.rename(columns={"Month": "Date"})
    assert read_text(text.to_csv(index=False)).report.total == sum(BY_MONTH)
    assert read_text(text.assign(Count=1).to_csv(index=False)).report.kind == "incidents"


@pytest.mark.parametrize(
    ("name", "count", "rows"),
    [
        ("buenos_aires.csv.gz", "car_thefts", 7884),
        ("prop99.csv", "packs_per_capita", 1209),
        ("seatbelts.csv", "drivers", 192),
    ],
)
def test_published_evaluations_keep_their_rows(shared, name, count, rows):
    path = shared / "evaluations" / name
    reading = read(path, ReadOptions(columns={"count": count}, prefer=("units",)))
    assert len(reading.data) == rows
    assert reading.report.total == pytest.approx(pd.read_csv(path)[count].sum())
    assert list(reading.column(count).astype(float)) == list(reading.data.count)


@pytest.mark.parametrize("name", ["months_across.csv", "counts_with_totals.csv"])
def test_the_shared_tables(shared, name):
    assert list(read(shared / "cases/layouts" / name).data.count) == [139, 133, 160, 168]

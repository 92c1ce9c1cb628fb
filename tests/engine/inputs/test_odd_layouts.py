"""Columns and layouts that look like something else, with invented rows."""

import json

import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.observed.heaps import find_heaps
from tests.engine.inputs.simulated_export import export, read_export, same_times, simulate
from tests.tables import csv_of, read_text

CITY, BUSY = simulate(), simulate(1, rows=3000, days=7)
RANDOM = np.random.default_rng(5)
YEARS = range(2001, 2021)


def columns(city, layout):
    return read_export(city, layout).report.columns


def test_a_count_in_a_busy_file_is_no_id():
    city = BUSY.assign(count=RANDOM.choice([1, 2, 3], len(BUSY), p=[0.96, 0.03, 0.01]))
    reading = read_export(city, "Date=start:%F | Hour=start:%H | Beat=beat | # offenses=count")
    assert len(reading.data) == len(BUSY)


def test_a_house_number_is_no_id_though_rows_repeat():
    thrice = pd.concat([CITY.assign(house=RANDOM.integers(1, 400, len(CITY)))] * 3)
    assert "id" not in columns(thrice, "DATA=start | LOGRADOURO=street | NUMERO=house")


def test_a_press_release_is_no_id():
    city = CITY.assign(text=[f"Um {i // 2} Uhr wurde in ein Haus eingebrochen" for i in CITY.row])
    assert len(read_export(city, "Datum=start:%F | Polizei-Meldung=text").data) == len(CITY)


def test_a_motive_or_an_agency_is_no_offence_and_a_setting_no_area():
    city = CITY.assign(
        agency="Mecklenburg Police",
        motive=RANDOM.choice(["Robbery", "Drug dealing", "Argument"], len(CITY)),
        setting=RANDOM.choice(["URBANA", "RURAL"], len(CITY)),
    )
    found = columns(city, "Date=start | Unit=agency | Circumstances=motive | Zona=setting")
    assert set(found) == {"start"}


def test_a_bare_class_that_names_no_crime_is_doubted():
    city = CITY.assign(kind=RANDOM.choice(["AUTOMOVIL", "CAMION", "MOTOCICLETA"], len(CITY)))
    assert '"CLASE"' in " ".join(read_export(city, "Fecha=start | CLASE=kind").report.warnings)


def test_the_station_whose_ground_it_was_beats_the_one_that_took_the_report():
    city = CITY.assign(
        east=RANDOM.uniform(-46.7, -46.5, 240), north=RANDOM.uniform(23.4, 23.6, 240)
    )
    ground = "DP " + (city.east // 0.05).astype(str) + (city.north // 0.05).astype(str)
    city = city.assign(ground=ground, taken=RANDOM.permutation(ground))
    layout = (
        "DATA=start | DELEGACIA_NOME=taken | DELEGACIA_CIRC=ground | LON=east | LATITUTDE=north"
    )
    found = columns(city, layout)
    assert (found["area"], found["latitude"]) == (("DELEGACIA_CIRC",), ("LATITUTDE",))


def test_a_clock_with_no_header_is_known_by_its_minutes():
    table = export(CITY, "a=offence | b=start:%F | c=start:%H%M | d=number")
    assert same_times(read_text(table.to_csv(index=False, header=False)).data.start, CITY.start)


def test_sixty_seconds_is_the_next_minute_and_an_end_needs_no_word():
    city = CITY.assign(short=CITY.start - pd.Timedelta(minutes=1))
    data = read_export(city, "b_datum=short:%F %H:%M:60 | e_datum=end").data
    assert same_times(data.start, CITY.start) and same_times(data.end, CITY.end)


def test_bands_of_three_hours_are_no_heap():
    city = BUSY.assign(opens=BUSY.start.dt.hour // 3 * 3, closes=BUSY.start.dt.hour // 3 * 3 + 2)
    data = read_export(city, "Fecha=start:%F | Hora={opens:02}:00:00 - {closes:02}:59:59").data
    assert not find_heaps(data)


def test_a_header_of_two_rows_keeps_the_names_that_span_both():
    rows = export(CITY, "a=start:%F | b=street | c=district | d=offence | e=weapon")
    top = "FECHA,UBICACION,,DETALLE,\n,CALLE,COLONIA,DELITO,ARMA\n"
    found = read_text(top + rows.to_csv(index=False, header=False)).report.columns
    assert (found["start"], found["area"]) == (("FECHA",), ("COLONIA",))


def test_a_narrative_of_several_paragraphs_swallows_no_rows():
    city = CITY.assign(story="At 9,\nit was cold, wet, dark, and late.\nNobody saw it.")
    assert len(read_export(city, "Date=start | Case=case | Details=story").data) == len(CITY)


def test_a_table_with_a_row_id_and_zeros_is_counts():
    cells = pd.MultiIndex.from_product([range(1, 13), list("ABCDEFGHIJKL"), ["Arson", "Theft"]])
    number = RANDOM.poisson(1.5, len(cells))
    rows = [(i + 1, *cell, n, 2023) for i, (cell, n) in enumerate(zip(cells, number, strict=True))]
    header = "crimeStatisticsID,reportMonth,neighborhood,ucrDescription,number,reportYear"
    assert read_text(csv_of(header, rows)).report.total == number.sum()


def test_columns_that_add_up_others_and_a_second_table_are_not_counted():
    crimes = RANDOM.poisson([30, 300, 900, 4000], (len(YEARS), 4))
    rows = [
        (y, 12, a + b, a, b, c + d, c, d) for y, (a, b, c, d) in zip(YEARS, crimes, strict=True)
    ]
    header = "Year,Months Reported,Violent crime,Murder,Robbery,Property crime,Burglary,Larceny"
    below = "Note one.\nNote two.\nTable 1A\nYears,,Change in violence\n2020/2019,,-4.4\n"
    assert read_text(csv_of(header, rows) + below).report.total == crimes.sum()


def test_a_county_with_only_its_total_keeps_it():
    rows, truth = [], 0
    for year in YEARS:
        for county in ("Hill", "Lake"):
            town, sheriff = RANDOM.poisson(200, 2)
            parts = {f"{county} PD": town, f"{county} Sheriff": sheriff}
            parts["County Total"] = town + sheriff
            rows += [(county, agency, year, count) for agency, count in parts.items()]
            truth += town + sheriff
        rows.append(("Metro", "County Total", year, 5000))
    total = read_text(csv_of("County,Agency,Year,Count", rows)).report.total
    assert total == truth + 5000 * len(YEARS)


def test_financial_years_under_the_header_time_are_no_clock():
    rows = [(f"{y}/{(y + 1) % 100:02}", a, 50) for y in range(2006, 2018) for a in ("Kent", "Avon")]
    assert read_text(csv_of("Time,Geography,Number of offences", rows)).report.total == 1200


def test_json_stat_is_a_row_for_each_cell():
    quarters = [f"{year}Q{quarter}" for year in (2022, 2023) for quarter in range(1, 5)]
    areas = {"index": {"s": 1, "n": 0}, "label": {"n": "North", "s": "South"}}
    cube = {
        "id": ["t", "a"],
        "size": [8, 2],
        "dimension": {
            "t": {"label": "Quarter", "category": {"index": quarters}},
            "a": {"label": "Division", "category": areas},
        },
        "value": list(range(10, 26)),
    }
    north = read_text(json.dumps(cube), where=("Division=North",)).data
    assert north.count.tolist() == list(range(10, 26, 2))
    with pytest.raises(InputError, match="damaged JSON-stat"):
        read_text(json.dumps(cube | {"value": [1]}))


def test_a_remark_in_place_of_a_time_leaves_the_day():
    table = export(CITY, "Data=start:%F | Hora=start:%H:%M")
    table.loc[:19, "Hora"] = "durante a madrugada"
    table.loc[20:29, "Hora"] = "Por volta das " + table["Hora"].str.replace(":", "h")
    data = read_text(table.to_csv(index=False)).data
    assert len(data) == len(CITY) and same_times(data.start[data.has_clock], CITY.start[20:])


def test_a_loss_of_a_twentieth_of_the_rows_is_told():
    table = export(CITY, "Date=start:%F | Time=start:%H:%M")
    table.loc[:11, "Time"] = "31:70"
    warnings = read_text(table.to_csv(index=False)).report.warnings
    assert any("12 of 240 rows were set aside" in warning for warning in warnings)


def test_times_on_the_first_day_of_1904_are_times():
    rows = export(CITY, "Date=start:%F | Time=start:1904-01-01 %T")
    rows.loc[0, "Time"] = rows.loc[0, "Time"].replace("1904-01-01", "1903-12-31")
    assert same_times(read_text(rows.to_csv(index=False)).data.start, CITY.start)


def test_lines_that_are_each_one_quoted_cell_are_unwrapped():
    lines = export(CITY, "date=start | beat=beat").to_csv(index=False, quoting=1).splitlines()
    text = "".join('"' + line.replace('"', '""') + '"\n' for line in lines)
    assert same_times(read_text(text).data.start, CITY.start)


def test_one_typed_date_among_clear_ones_asks_nothing():
    days = pd.date_range("2021-09-01", periods=90).strftime("%F").tolist()
    days[64] = "4-11-2021"
    data = read_text(csv_of("id,fecha", enumerate(days))).data
    assert data.daily_counts().tolist() == [1] * 90


def test_the_number_of_a_month_is_no_count():
    city = CITY.assign(month=CITY.start.dt.month)
    layout = "Month Number=month | Date=start:%F | Offense=offence | Address=address"
    assert read_export(city, layout).report.kind == "incidents"


def test_an_end_joined_from_two_blanks_is_blank():
    table = export(CITY, "Occurred=start | Occurred to=end")
    table.loc[:29, "Occurred to"] = "nan nan"
    assert len(read_text(table.to_csv(index=False)).data) == len(CITY)


def test_the_end_of_an_inquiry_closes_no_window():
    city = CITY.assign(over=CITY.start + pd.Timedelta(days=300))
    assert "end" not in columns(city, "fecha_incidente=start | fecha_fin_ip=over:%F")


def test_numbered_headers_say_nothing():
    assert "end" not in columns(CITY, "col1=case | col2=report | col3=start")


def test_a_flag_or_a_rare_remark_is_no_offence():
    city = CITY.assign(
        flag=RANDOM.choice(["YES", "NO", "NOT APPLICABLE"], len(CITY)),
        remark=CITY.offence.where(CITY.index < 20, ""),
    )
    assert "offence" not in columns(city, "Date=start | Violent crime=flag | Extra=remark")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Año,Mes,Region,Frecuencia,AñoConsulta", "{y},{m},{area},{n},{y}"),
        (
            "anio,mes,zona,cantidad_hechos,cantidad_hechos_dia,cantidad_hechos_noche",
            "{y},{m},{area},{n},{half},{rest}",
        ),
        ("date,agency,month_year,theft,burglary", "{y}-{m:02}-01,{area},{y}-{m:02},{half},{rest}"),
    ],
)
def test_the_count_is_found_beside_its_parts_and_the_period_spelt_again(header, row):
    cells = pd.MultiIndex.from_product([(2021, 2022), range(1, 13), ["Norte", "Sur", "Este"]])
    counts = RANDOM.poisson(60, len(cells))
    lines = [
        row.format(y=y, m=m, area=area, n=n, half=n // 3, rest=n - n // 3)
        for (y, m, area), n in zip(cells, counts, strict=True)
    ]
    assert read_text("\n".join([header, *lines])).report.total == counts.sum()


def test_a_nameless_date_that_follows_the_start_is_offered_as_the_report():
    report = read_export(CITY, "fecha_incidente=start | fecha_us=report").report
    assert [doubt.role for doubt in report.doubts] == ["reported"]


def test_a_subtotal_is_found_among_columns_in_the_alphabets_order():
    crimes = RANDOM.poisson([300, 900, 30, 4000], (len(YEARS), 4))
    rows = [(y, a, b, c, d, a + c) for y, (a, b, c, d) in zip(YEARS, crimes, strict=True)]
    header = "Year,assault,burglary,murder,theft,violent"
    assert read_text(csv_of(header, rows)).report.total == crimes.sum()


def test_of_a_stamp_and_a_clock_in_two_zones_the_local_one_is_used():
    city = CITY.assign(behind=CITY.start - pd.Timedelta(hours=5))
    for layout in ("date_occur=start | timeOcc=behind:%T", "date_occur=behind | timeOcc=start:%T"):
        assert same_times(read_export(city, layout).data.start, CITY.start)


def test_repeated_names_are_told_apart_by_the_row_below():
    rows = export(CITY, "a=case | b=report:%F | c=report:%R | d=start:%F | e=start:%R")
    top = "Incident,Date,Time,Date,Time\n,Reported,Reported,Occurred,Occurred\n"
    data = read_text(top + rows.to_csv(index=False, header=False)).data
    assert same_times(data.start, CITY.start) and same_times(data.reported, CITY.report)


@pytest.mark.parametrize(
    "layout",
    [
        "Patrol Beat=beat | Patrol Section=district",
        "District of occurrence=beat | Assigned Division=district",
        "POLICE=beat | WARD=ward",
    ],
)
def test_the_area_is_the_police_ground_on_which_it_happened(layout):
    assert columns(CITY, f"Date=start | {layout}")["area"] == (layout.partition("=")[0],)


def test_an_unclosed_quotation_mark_is_refused_where_a_space_follows_every_comma():
    rows = [f"{i}, 2024-01-{13 + i % 15}, Theft, note" for i in range(40)]
    rows[5], rows[20] = '5, 2024-01-18, Theft, "said he', '20, 2024-01-18, Theft, left"'
    with pytest.raises(InputError, match="swallows the rows"):
        read_text("\n".join(["id, date, offence, note", *rows, ""]))

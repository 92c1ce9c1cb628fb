"""The start and the end are found among a case's moments, whatever they are called."""

import numpy as np
import pandas as pd
import pytest

from engine.inputs.roles.doubts import UndecidedError
from tests.engine.inputs.simulated_export import export, read_export, same_times, simulate
from tests.tables import read_text

CITY = simulate()
DAY, DOTTED, CLOCK = "%m/%d/%Y", "%d.%m.%Y", "%H:%M"

EXACT = {
    "edit stamp": "beginDate=start | lastchanged=edited | EnteredDate=report",
    "last update": "Date=start | Last Update Date=edited | Last Modified=edited",
    "birth": f"Victim DOB=born:{DAY} | Date=start",
    "load date named start": (
        f"START_DATE=loaded | OFFENSE_DATE=start:{DAY} | OFFENSE_TIME=start:{CLOCK}"
    ),
    "spanish": (
        f"fecha_inicio=report:{DAY} | hora_inicio=report:{CLOCK} | FechaHecho=start:{DAY} | "
        f"HoraHecho=start:{CLOCK}"
    ),
    "portuguese": (
        f"BO_INICIADO=report | DATAOCORRENCIA=start:%d/%m/%Y | HORAOCORRENCIA=start:{CLOCK} | "
        "DATAELABORACAO=edited"
    ),
    "french": "date_plainte=report | date_des_faits=start:%d/%m/%Y | heure_des_faits=start:%Hh%M",
    "dutch": "datum aangifte=report | pleegdatum=start:%d-%m-%Y | pleegtijd=start:%H.%M uur",
    "italian": f"data_denuncia=report | data_fatto=start:%d/%m/%Y | ora_fatto=start:{CLOCK}",
    "german": f"Anzeigedatum=report | Tatdatum=start:{DOTTED} | Tatzeit=start:%H:%M Uhr",
    "utc beside local": (
        f"dispatch_date_time=utc:%Y-%m-%d %H:%M:00+00 | dispatch_date=start:{DAY} | "
        f"dispatch_time=start:{CLOCK}"
    ),
    "unmarked utc beside local": "incident_timestamp=utc | incident_datetime=start",
    "named utc": "date_utc=utc | date_local=start",
    "utc with a local time": "incident_timestamp=utc:%Y-%m-%dT%H:%MZ | incident_time=start:%H%M",
    "utc with a local hour": "occurrencedate=utc:%Y-%m-%dT%H:%MZ | occurrencehour=start:%H",
    "midnight in utc": f"OCC_DATE=midnight | OCC_TIME=start:{CLOCK} | REPORT_TIME=report:{CLOCK}",
    "a day and its stamp": (
        f"Incident Date=start:{DAY} | Incident Datetime=start | Report Datetime=report"
    ),
    "half apart": f"crime_date=start:{DAY} | clock=start:%I:%M | half=start:%p",
    "half beside a stamp": "occurred=start:%m/%d/%Y %I:%M | AM/PM=start:%p",
    "hour, minute and half": f"Date=start:{DAY} | Hour=start:%I | Minute=start:%M | AMPM=start:%p",
    "half lost from a stamp": "Date=start:%m/%d/%Y %I:%M | Time=start:%H%M",
    "parts": "anio=start:%Y | mes=start:%B | dia=start:%d | hora=start:%H:%M | dia_semana=start:%w",
    "report in parts": (
        "Report Year=report:%Y | Report Month=report:%m | Report Day=report:%d | "
        "Occurred=start"
    ),
    "one date, several times": (
        f"Date=start:{DAY} | Received=start:{CLOCK} | Arrived=arrived:{CLOCK} | "
        f"Cleared=closed:{CLOCK}"
    ),
    "a duration": f"Date=start:{DAY} | Time=start:%H%M | Response Time={{arrived:00:%M:%S}}",
    "a week's first day": "Week Start=loaded | Date=start",
    "cut short": (
        f"ReportDate=report:{DAY} | ReportTime=report:%H%M | Occurrenc=start:{DAY} | "
        "Occur_Time=start:%H%M"
    ),
    "hours": "Date and Time of Occurrence=start:%m/%d/%Y %H%M hours",
    "a dash that is no window": "Occurred=start:%m/%d/%Y - %H%M",
    "time first": "Occurred=start:%I:%M %p %m/%d/%Y",
    "year last": "Occurred=start:%a %b %d %H:%M:%S EST %Y",
    "time on the day of typing": f"Date=start:{DAY} | Time=start:2026-02-03 %H:%M",
    "occurrence as the case": "Occurrence Reported Date=report | Date=start",
    "a bare time beside another date's own": (
        f"Arrest Date=start:{DAY} | Time=start:%H%M | Booking Date=end:{DAY} | "
        "Booking Time=end:%H%M"
    ),
    "compact": "DATA=start:%Y%m%d | HORA=start:%H%M",
}  # fmt: skip
CALLS = {
    "four stamps": (
        "received_datetime=call | dispatch_datetime=sent | onscene_datetime=arrived | "
        "end_datetime=closed"
    ),
    "created": "TimeCreate=call | TimeDispatch=sent | TimeArrive=arrived | TimeClosed=closed",
    "queued": "Original Time Queued=call | Arrived Time=arrived",
    "start and end of a call": "Start Time=call | End Time=closed | Priority=ward",
    "entry after receipt": "Entry DtTm=sent | Received DtTm=call | Response DtTm=arrived",
    "spanish": "fecha_creacion=call | fecha_cierre=closed",
    "times of one date": f"Call Date=call:{DAY} | Call Time=call:%X | End Time=closed:%X",
    "unknown words": "vastaanotettu=call | suljettu=closed",
}  # fmt: skip
WINDOWS = {
    "found": "Date Last Secure=start | Date Found=end | Date Reported=report",
    "fnd": (
        f"DATE_REPT=report:{DAY} | HOUR_REPT=report:%H%M | DATE_OCCU=start:{DAY} | "
        f"HOUR_OCCU=start:%H%M | DATE_FND=end:{DAY} | HOUR_FND=end:%H%M"
    ),
    "beside an edit": "first_occurrence=start | last_occurrence=end | last_edited_date=edited",
    "on and to": "OCCURRED ON=start | OCCURRED TO=end",
    "range": "Occurred Date or Date Range Start=start | Occurred Date Range End=end",
    "began": "DATE_INCIDENT_BEGAN=start | DATE_INCIDENT_END=end | CLEARANCE_DATE=edited",
    "through": (
        "OccurredFrom_Timestamp=start | OccurredThrough_Timestamp=end | "
        "OccurredFrom_Time=start:%H%M | OccurredThrough_Time=end:%H%M"
    ),
    "beside a dispatch": "Start_Date_Time=start | End_Date_Time=end | Dispatch Date / Time=report",
    "dutch": (
        f"begindatum=start:{DOTTED} | begintijd=start:{CLOCK} | einddatum=end:{DOTTED} | "
        f"eindtijd=end:{CLOCK}"
    ),
    "french": "date_debut=start | date_fin=end | date_maj=edited",
    "unknown words": "alkaa=start | loppuu=end",
    "dash": "Reported=report | Occurred={start:%m/%d/%y %H%M} - {end:%m/%d/%y %H%M}",
    "to": "Occurred={start:%b %d, %Y %I:%M %p} to {end:%b %d, %Y %I:%M %p}",
    "between": "Occurred=Between {start:%a %m/%d/%Y at %H%M hrs} and {end:%a %m/%d/%Y at %H%M hrs}",
    "dates, then times": "Occurred={start:%m/%d/%Y}-{end:%m/%d/%Y} {start:%H:%M}-{end:%H:%M}",
    "iso": "Occurred={start:%Y-%m-%dT%H:%M}/{end:%Y-%m-%dT%H:%M}",
    "zwischen": "Tatzeit=zwischen {start:%d.%m.%Y, %H:%M} Uhr und {end:%d.%m.%Y, %H:%M} Uhr",
    "both columns": "Date={start:%m/%d/%y} - {end:%m/%d/%y} | Time={start:%H%M} - {end:%H%M}",
}  # fmt: skip
WINDOWS_OF_ONE_DATE = {
    "second time alone": "Crime Date Time={start:%m/%d/%Y %H:%M} - {end:%H:%M}",
    "like an offset": "Occurred={start:%Y-%m-%d %H:%M}-{end:%H:%M}",
    "military": "Occurred={start:%m/%d/%Y %H%M}-{end:%H%M}",
    "time column": "Fecha=start:%Y-%m-%d | Hora={start:%H:%M:%S} - {end:%H:%M:%S}",
    "two time columns": f"Date=start:{DAY} | TIMESTART=start:%H%M | TIMEEND=end:%H%M",
}


@pytest.mark.parametrize("name", EXACT)
def test_the_start_is_found_and_no_other_moment_is_taken_for_an_end(name):
    reading = read_export(CITY, f"{EXACT[name]} | Beat=beat", rules={"strays": "keep"})
    assert same_times(reading.data.start, CITY.start)
    assert not reading.data.window_hours.any()
    assert not reading.report.doubts
    assert not reading.report.utc_stamps


@pytest.mark.parametrize("name", CALLS)
def test_a_call_starts_at_its_receipt_and_its_closure_is_no_window(name):
    data = read_export(CITY, CALLS[name]).data
    assert same_times(data.start, CITY.call)
    assert not data.window_hours.any()


@pytest.mark.parametrize("name", [*WINDOWS, *WINDOWS_OF_ONE_DATE])
def test_a_window_is_found(name):
    city = CITY[CITY.end - CITY.start < "23h"]
    data = read_export(city, f"{(WINDOWS | WINDOWS_OF_ONE_DATE)[name]} | Beat=beat").data
    assert same_times(data.start, city.start)
    assert same_times(data.end, city.end)


@pytest.mark.parametrize("seed", range(8))
def test_neither_the_order_of_rows_and_columns_nor_the_case_of_headers_decides(seed):
    rng, city = np.random.default_rng(seed), simulate(seed, rows=120)
    decoys = ["Date Reported=report", "updated=edited", f"DOB=born:{DAY}", "Date Closed=edited"]
    layout = [rng.choice(["Occurred From=start | Occurred To=end", "desde=start | hasta=end"])]
    layout += list(rng.choice(decoys, rng.integers(5), replace=False))
    table = export(city, "|".join(layout)).sample(frac=1, random_state=seed)
    table = table[rng.permutation(table.columns)].rename(columns=[str.upper, str.lower][seed % 2])
    data = read_text(table.to_csv(index=False)).data
    assert same_times(data.start, city.start)
    assert same_times(data.end, city.end)


def test_a_close_choice_names_its_runner_up_whose_answer_reads_the_other_way():
    city = CITY.assign(start=CITY.start.where(np.arange(len(CITY)) % 4 == 0))
    layout = "Occurred=start | Reported=report"
    report = read_export(city, layout).report
    (doubt,) = report.doubts
    assert report.columns["start"] == ("Reported",)
    assert '"Occurred"' in doubt.warning
    assert "blank on 75%" in doubt.warning
    assert doubt.warning in report.warnings
    answered = read_export(city, layout, columns=doubt.runner_up.columns)
    assert same_times(answered.data.start, city.start.dropna())
    assert not answered.report.doubts


def test_even_evidence_is_a_question():
    city = CITY.assign(other=CITY.start.sample(frac=1, random_state=0).to_numpy())
    with pytest.raises(UndecidedError, match='"alfa"') as raised:
        read_export(city, "alfa=start | beta=other")
    doubt = raised.value.doubt
    assert {doubt.chosen.label, doubt.runner_up.label} == {'"alfa"', '"beta"'}


@pytest.mark.parametrize(
    ("layout", "columns", "start", "end"),
    [
        (EXACT["edit stamp"], {"end": "lastchanged"}, "start", "edited"),
        (EXACT["spanish"], {"start": "fecha_inicio"}, "report", "report"),
        (CALLS["four stamps"], {"end": "end_datetime"}, "call", "closed"),
        (WINDOWS["dash"], {"end": ""}, "start", "start"),
        (WINDOWS["found"], {"start": "Date Reported"}, "report", "report"),
        (EXACT["half apart"], {"start_time": "clock"}, "start", "start"),
        (EXACT["parts"], {"start": "anio + mes + dia"}, "start", "start"),
    ],
)
def test_a_stored_choice_keeps_its_meaning(layout, columns, start, end):
    data = read_export(CITY, layout, columns=columns, rules={"strays": "keep"}).data
    assert same_times(data.start, CITY[start])
    assert same_times(data.end, CITY[end])


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ("Occurred=start:%m/%d/%Y %I:%M", "a.m. and p.m. seem to be lost"),
        ("Occurred=utc", "as in UTC"),
        ("Occurred=midnight:%Y-%m-%dT%H:%MZ", "midnight, written in another time zone"),
        (f"Occurred=start:{DAY} | Time of day=district", '"Time of day" was not taken'),
    ],
)
def test_hours_that_cannot_be_trusted_are_named(layout, words):
    warnings = read_export(simulate(rows=1500), layout).report.warnings
    assert any(words in warning and '"Occurred"' in warning for warning in warnings)


def test_local_hours_raise_no_alarm_and_unmarked_utc_can_be_converted():
    city = simulate(rows=1500, days=60)
    assert not any("Occurred" in w for w in read_export(city, "Occurred=start").report.warnings)
    options = {"timezone": "America/New_York", "rules": {"unmarked-stamps": "utc"}}
    assert same_times(read_export(city, "Occurred=utc", **options).data.start, city.start)


def test_midnight_in_europe_written_in_utc_is_the_next_day():
    days = CITY.start.dt.floor("D")
    city = CITY.assign(utc=days.dt.tz_localize("Europe/Berlin").dt.tz_convert(None))
    for options in ({}, {"timezone": "Europe/Berlin"}):
        data = read_export(city, "Datum=utc:%Y-%m-%dT%H:%MZ", **options).data
        assert data.precision == "day"
        assert same_times(data.start, days)


def test_a_column_of_weekdays_settles_the_order_of_day_and_month():
    city = CITY[CITY.start.dt.day <= 12]
    assert same_times(
        read_export(city, "Date=start:%d/%m/%Y %H:%M | Day=start:%a").data.start, city.start
    )


def test_an_empty_date_in_a_database_is_no_end():
    city = CITY.assign(end=CITY.end.where(CITY.index % 2 == 0, pd.Timestamp("1900-01-01")))
    data = read_export(city, "From=start | To=end").data
    assert (len(data), (data.window_hours == 0).sum()) == (240, 120)


@pytest.mark.parametrize(
    ("cell", "start", "end"),
    [
        ("25 de marzo de 2024 a las 21:30", "21:30", "21:30"),
        ("lundi 25 mars 2024 à 21h30", "21:30", "21:30"),
        ("25. März 2024 21:30 Uhr", "21:30", "21:30"),
        ("25 maart 2024 21.30", "21:30", "21:30"),
        ("3/25/2024 approx. 9:30 p. m.", "21:30", "21:30"),
        ("3/25/2024 6 - 8 pm", "18:00", "20:00"),
        ("3/25/2024 between 11 and 1pm", "11:00", "13:00"),
        ("Between3/25/2024 153003/25/2024 1600", "15:30", "16:00"),
        ("3/25/2024 noon to 2:15 PM", "12:00", "14:15"),
        ("/Date(1711402200000)/", "21:30", "21:30"),
    ],
)
def test_spellings_of_one_cell(cell, start, end):
    data = read_text(f"Occurred;Offence\n{cell};Theft\n").data
    assert same_times([data.start[0], data.end[0]], [f"2024-03-25T{start}", f"2024-03-25T{end}"])


@pytest.mark.parametrize("cell", ["1815 hours", "1815hrs", "18h15", "6:15p", "'1815", "18:15 hs"])
def test_spellings_of_a_time(cell):
    data = read_text(f"Date,Time\n2024-03-25,{cell}\n2024-03-26,Unknown time\n").data
    assert (str(data.start[0]), data.has_clock.tolist()) == ("2024-03-25T18:15:00", [True, False])

"""The rows behind a count, as the file has them."""

from datetime import date

import streamlit as st

from engine.inputs import Reading
from engine.inputs.narrowing import as_written, rows_used
from incidentlab.exports import MEDIA_TYPES, csv_file
from incidentlab.words.dates import span_name
from incidentlab.words.numbers import plural

MOST_SHOWN = 1000


@st.dialog("The rows behind this", width="large")
def show_rows(reading: Reading, days: tuple[date, date] | None) -> None:
    rows = rows_used(reading, days)
    shown = f" The first {MOST_SHOWN:,} are shown." if len(rows) > MOST_SHOWN else ""
    simulated = " They are simulated." if reading.source.simulated else ""
    span = span_name(*days or (reading.report.first, reading.report.last))
    st.write(f"{plural(len(rows), 'row')}, {span}.{shown}{simulated}")
    st.dataframe(as_written(reading, rows[:MOST_SHOWN]))
    st.download_button(
        "Download them all (CSV)",
        lambda: csv_file(as_written(reading, rows).reset_index(allow_duplicates=True)),
        "rows-simulated.csv" if simulated else "rows.csv",
        MEDIA_TYPES["csv"],
        on_click="ignore",
    )

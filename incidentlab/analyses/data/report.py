from functools import partial
from typing import Any

import pandas as pd

from engine.datasets import count_incidents
from incidentlab.analyses.data import charts, record, words
from incidentlab.analyses.data.options import CheckOptions
from incidentlab.analyses.report import Report, Run, Section, Table, counts_of


def report(run: Run, options: CheckOptions) -> Report:
    reading, kind = run.reading, run.reading.report.kind

    def document() -> dict[str, Any]:
        found = words.reading_document(reading) | {"faults": record.faults_document(reading)}
        if run.period and kind in ("incidents", "counts", "panel"):
            counts = (
                count_incidents(reading.data, run.period) if kind == "incidents" else counts_of(run)
            )
            found["counts"] = {
                "periods": counts.names,
                "count": counts.count,
                "observed": counts.observed,
                "provisional": counts.provisional,
            }
        return found

    def aside() -> pd.DataFrame:
        return reading.rows_set_aside().reset_index(allow_duplicates=True)

    choices = [
        Table("columns", partial(words.columns_table, reading), printed=(99, 2)),
        Table("rules", partial(words.rules_table, reading), printed=(99, 3)),
    ]
    rows = [
        Table(
            "rows", partial(words.row_account, reading), "What became of every row", printed=(99, 2)
        ),
        Table("set-aside", aside, "The rows set aside, with their reasons", shown=False),
    ]
    faults = Table("faults", partial(record.faults_table, reading), printed=(99, 5))
    sections = [
        Section("Choices", choices.copy),
        Section("Rows", rows.copy),
        Section("Faults", lambda: [record.timeline(reading), faults], bool(reading.report.faults)),
        Section("Charts", lambda: charts.overview(reading, run.period)),
    ]
    return Report(
        [words.describe_reading(reading), record.describe_record(reading)], sections, document
    )

"""`incidentlab check`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from incidentlab.commands.job import Job, Output


def check(job: "Job") -> "Output":
    """Say how a file is read: its columns, its period, and what became of every row."""
    from engine.datasets import count_incidents
    from engine.inputs.options import RULES
    from incidentlab.commands.job import Output
    from incidentlab.views import reading as view

    reading, report = job.reading, job.reading.report
    summary = [view.describe_reading(reading), "Columns:"]
    summary += [f"  {role}: {' + '.join(headers)}" for role, headers in report.columns.items()]
    summary += [
        "Rows:",
        *(f"  {n:>9,}  {fate}" for fate, n in view.row_account(reading).to_numpy()),
    ]
    applied = [
        f"  {rows:>9,}  {RULES[name].situation}: {RULES[name].choices[reading.options.rule(name)]}"
        for name, rows in report.touched.items()
        if rows
    ]
    document = view.reading_document(reading)
    if job.period and report.kind in ("incidents", "counts", "panel"):
        counts = (
            count_incidents(reading.data, job.period)
            if report.kind == "incidents"
            else job.counts()
        )
        document["counts"] = {
            "periods": counts.names,
            "count": counts.count,
            "observed": counts.observed,
            "provisional": counts.provisional,
        }
    return Output(
        [*summary, ("Rules applied:" if applied else ""), *applied],
        document,
        charts=lambda: view.overview(reading, job.period),
        tables={"set-aside": lambda: reading.rows_set_aside().reset_index(allow_duplicates=True)},
    )

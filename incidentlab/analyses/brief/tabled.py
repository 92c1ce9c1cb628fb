"""The brief for a table of counts: whole periods, by the table's own labels."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from engine import InputError
from engine.brief.tabled import (
    Against,
    TableAlert,
    TableChange,
    Tally,
    compare_periods,
    table_alerts,
)
from engine.datasets import Counts, as_counts
from engine.datasets.periods import shifted
from engine.inputs import Reading
from engine.inputs.cells.values import labels
from engine.limits import MOST_AREAS
from incidentlab.analyses.brief.options import BriefOptions
from incidentlab.analyses.report import File, Item, Report, Run, Section, Table
from incidentlab.charts.periods import observed_chart
from incidentlab.documents.html import report_html
from incidentlab.exports import xlsx_file
from incidentlab.provenance import Provenance
from incidentlab.words.dates import day_name, month_name, span_name

WHOLE, MOST_ROWS = "All incidents", 15
GUIDE = (
    "Changes are in the rate a day, and brackets hold their 95% range. One is marked up or down "
    "only if that range leaves out zero. Only the change on last year is free of the season."
)
NO_TIMES = (
    "A table of counts has no times or points, so this brief has no patrol hours, shift plan or "
    "forecast for next week. An export with a row for each incident gives those."
)
Changes = dict[str, list[TableChange]]


def report(run: Run, options: BriefOptions) -> Report:
    reading, roles = run.reading, run.reading.report.columns
    counts: Counts = reading.data
    counts.require(2, "A brief")
    by = options.by or roles.get("area", (None,))[0]
    headers = dict.fromkeys(filter(None, (by, *roles.get("offence", ()))))
    tallies = {WHOLE: Tally.of(counts)} | {h: _tally(reading, h) for h in headers}
    changes = {name: compare_periods(tally) for name, tally in tallies.items()}
    if not changes[WHOLE]:
        raise InputError("A brief needs at least a week of counts. Use a longer stretch of dates.")
    alerts = table_alerts(tallies[by or WHOLE])
    alerted = _describe_alerts(alerts, by)
    summary = [*(_describe(change, counts.period) for change in changes[WHOLE]), alerted]
    flagged = pd.DataFrame(
        [(alert.area, alert.observed, round(alert.expected, 1)) for alert in alerts or ()],
        columns=["Area", "Incidents", "Expected"],
    )
    last = tallies[WHOLE].start[-1:]
    title = f"Brief to {day_name(shifted(last, counts.period, 1)[0] - 1)}"
    sections = [
        Section("Over time", lambda: [observed_chart(as_counts(counts))]),
        Section(
            "Areas that are unusually high",
            lambda: [alerted, Table("alerts", flagged.copy) if alerts else None],
        ),
        *(
            Section(change.span, partial(_span_parts, changes, i, counts.period))
            for i, change in enumerate(changes[WHOLE])
        ),
        Section("Notes on the data", lambda: [*reading.report.warnings, NO_TIMES]),
    ]

    def workbook(provenance: Provenance) -> bytes:
        about = {"Brief": title, "Summary": " ".join(summary), **provenance.facts()}
        return xlsx_file({"Counts": _numbers(changes), "Alerts": flagged}, about)

    brief: Report = Report(
        [title, *summary],
        sections,
        lambda: {"summary": summary, "alerts": [vars(alert) for alert in alerts or ()]},
        downloads=[
            File("brief.html", "Download the brief (HTML)", lambda made: report_html(brief, made)),
            File("brief.xlsx", "Download its numbers (xlsx)", workbook),
        ],
    )
    return brief


def _tally(reading: Reading, header: str) -> Tally:
    counts, names = reading.data, labels(pa.array(list(reading.column(header)), pa.string()))
    if counts.cells is None or len(names.categories) > MOST_AREAS:
        raise InputError(
            f'The table cannot be divided by "{header}". Choose a column of up to {MOST_AREAS:,} '
            "labels, such as districts."
        )
    sums = replace(counts.cells, labels=pd.DataFrame({"area": names})).by("area")
    return Tally.of(counts, sums.reindex(pd.Index(counts.start)))


def _when(change: TableChange, period: str) -> str:
    first, last = change.first, change.last
    if period in ("day", "week"):
        return span_name(first, last)
    if period == "year" and str(first).endswith("01-01"):
        return str(first)[:4]
    ends = dict.fromkeys(map(month_name, (first, last)))
    return " to ".join(ends).replace(f" {str(last)[:4]} to", " to")


def _verdict(earlier: Against, row: int) -> str:
    return "up" if earlier.ratio.lower[row] > 1 else "down" if earlier.ratio.upper[row] < 1 else ""


def _describe(change: TableChange, period: str) -> str:
    when = _when(change, period)
    if np.isnan(change.count[0]):
        return f"{when}: the table lacks part of this span."
    said = f"{when}: {change.count[0]:,.0f} incidents"
    for earlier, then in (
        (change.last_year, "a year earlier"),
        (change.before, "in the period before"),
    ):
        if earlier and np.isfinite(earlier.count[0]):
            ratio, verdict = earlier.ratio.value[0], _verdict(earlier, 0)
            size = f" {abs(ratio - 1):.0%}" if np.isfinite(ratio) else ""
            moved = f"{verdict}{size}" if verdict else "not clearly different"
            return f"{said}, {moved} from the {earlier.count[0]:,.0f} {then}."
    return f"{said}."


def _describe_alerts(alerts: tuple[TableAlert, ...] | None, by: str | None) -> str:
    if alerts is None:
        return "The table is too short for alerts, which need three earlier periods."
    if not alerts:
        return f"{'No area is' if by else 'The total is not'} unusually high in the latest figures."
    listed = "; ".join(
        f"{alert.area if by else 'the total'}, with {alert.observed:,} against about "
        f"{alert.expected:,.0f} expected"
        for alert in alerts[:6]
    )
    return f"Unusually high in the latest figures: {listed}{'; and more' * (len(alerts) > 6)}."


def _comparisons(change: TableChange) -> dict[str, Against]:
    both = {"Period before": change.before, "Last year": change.last_year}
    return {name: earlier for name, earlier in both.items() if earlier}


def _change(earlier: Against, now: float, row: int) -> str:
    if np.isnan(now + earlier.count[row]):
        return "not known"
    if not earlier.count[row]:
        return f"{_verdict(earlier, row)} from none".strip() if now else "none in either"
    value, lower, upper = (
        "over +999%" if part[row] >= 11 else f"{part[row] - 1:+.0%}".replace("-", "−")
        for part in vars(earlier.ratio).values()
    )
    return f"{_verdict(earlier, row)} {value} ({lower} to {upper})".strip()


def _whole(counts: np.ndarray) -> list[str]:
    return ["not known" if np.isnan(count) else f"{count:,.0f}" for count in counts]


def _span_parts(changes: Changes, span: int, period: str) -> list[Item]:
    parts: list[Item] = [f"{_when(changes[WHOLE][span], period)}.", None if span else GUIDE]
    for group, spans in changes.items():
        change = spans[span]
        rows = np.argsort(-np.nan_to_num(change.count), kind="stable")[:MOST_ROWS]
        names = {" ": [WHOLE]} if group == WHOLE else {group: [change.names[i] for i in rows]}
        table = names | {"Incidents": _whole(change.count[rows])}
        for name, earlier in _comparisons(change).items():
            table[name] = _whole(earlier.count[rows])
            table[f"Change on {name.lower()}"] = [
                _change(earlier, change.count[i], i) for i in rows
            ]
        cut = f", the top {MOST_ROWS} of {len(change.names)}" * (len(change.names) > MOST_ROWS)
        title = "" if group == WHOLE else f"By {group}{cut}"
        parts.append(Table(f"changes-{span}-{len(parts)}", pd.DataFrame(table).copy, title))
    return parts


def _numbers(changes: Changes) -> pd.DataFrame:
    frames = []
    for group, spans in changes.items():
        for change in spans:
            table: dict = {"Span": change.span, "From": str(change.first), "To": str(change.last)}
            table |= {"Group": group, "Name": change.names, "Incidents": change.count}
            for name, earlier in _comparisons(change).items():
                table[name] = earlier.count
                for part, ratio in zip(
                    ("change (%)", "lower 95%", "upper 95%"),
                    vars(earlier.ratio).values(),
                    strict=True,
                ):
                    table[f"{name}: {part}"] = np.where(
                        np.isfinite(ratio), 100 * (ratio - 1), np.nan
                    )
            frames.append(pd.DataFrame(table))
    return pd.concat(frames)

"""The brief's comparisons as sentences and tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.brief import Alerts, Change
from engine.brief.alerts import RECENT_DAYS
from engine.brief.changes import Earlier
from incidentlab.analyses.report import Item, Table
from incidentlab.words.numbers import figure

Changes = Mapping[str, list[Change]]
MOST_ROWS = 15
ALERT_METHOD = (
    f"Each area's last {RECENT_DAYS} days are set against its earlier weeks and any rise "
    "elsewhere. The test allows for week-to-week scatter, the number of areas, and reports still "
    "to come."
)
LIMITS = (
    "These are reported incidents. They reflect reporting and policing as well as crime, and do "
    "not show that a patrol prevents anything."
)
READING_GUIDE = (
    'Brackets hold the 95% interval. A change is marked "up" or "down" only if its interval '
    "leaves out zero; by chance alone, about 1 row in 20 will be."
)


def _percent(ratio: float) -> str:
    return (
        "over +999%"
        if ratio >= 11
        else f"{round(100 * (ratio - 1)):+,}%".replace("-", "−").replace("+0%", "0%")
    )


def _change(change: Change, earlier: Earlier, row: int) -> str:
    value, lower, upper = (part[row] for part in vars(earlier.ratio).values())
    verdict = (
        "up "
        if lower > 1
        else ("down, provisionally " if change.provisional else "down ")
        if upper < 1
        else ""
    )
    if not np.isfinite(value):
        return f"{verdict}from none" if np.isinf(value) else "none in either"
    return f"{verdict}{_percent(value)} ({_percent(lower)} to {_percent(upper)})"


def _earlier(change: Change) -> dict[str, Earlier | None]:
    return {"Period before": change.before, "Last year": change.last_year}


def describe_totals(changes: list[Change]) -> list[str]:
    said = []
    for change in changes[:2]:
        if change.count is None:
            continue
        pending = (
            f" so far (likely {change.count[0] / change.known[0]:,.0f} once all reports are in)"
            if change.known[0] < 0.98
            else ""
        )
        sentence = f"{change.span}: {change.count[0]:,.0f} incidents{pending}"
        if change.before:
            value, lower, upper = (part[0] for part in vars(change.before.ratio).values())
            size = f" by {abs(value - 1):.0%}" if np.isfinite(value) else ""
            fall = (
                "a provisional fall, which may be only late reporting,"
                if change.provisional
                else f"down{size}"
            )
            verdict = (
                f"up{size} from"
                if lower > 1
                else f"{fall} from"
                if upper < 1
                else "not clearly different from"
            )
            sentence += f", {verdict} the {change.before.count[0]:,.0f} in the period before"
        said.append(f"{sentence}.")
    return said


def span_parts(changes: Changes, span: int) -> list[Item]:
    """One span's text and tables."""
    total = changes["All incidents"][span]
    if total.count is None:
        return [f"The history is too short for this: the data do not reach back to {total.first}."]
    text = [f"From {total.first}."]
    if total.known[0] < 0.98:
        text[0] += (
            f" About {1 - total.known[0]:.0%} of its reports are still to come, and the changes "
            "allow for late reports in both periods."
        )
    if short := [name.lower() for name, earlier in _earlier(total).items() if not earlier]:
        text[0] += (
            " The history is too short to compare with "
            f"{' or '.join(short).replace('period', 'the period')}."
        )
    if total.provisional:
        text[0] += " The last days may not be fully reported, so any fall is provisional."
    tables: list[Item] = []
    for group, spans in changes.items():
        change = spans[span]
        assert change.count is not None
        rows = np.argsort(-change.count, kind="stable")[:MOST_ROWS]
        table = {
            " " if change is total else group: ["All incidents"]
            if change is total
            else [change.names[i] for i in rows],
            "Incidents": change.count[rows].astype(int),
        }
        if total.known[0] < 0.98:
            table["Likely, once all are in"] = (
                (change.count[rows] / change.known[rows]).round().astype(int)
            )
        for name, earlier in _earlier(change).items():
            if earlier:
                table |= {
                    name: earlier.count[rows].astype(int),
                    f"Change on {name.lower()}": [_change(change, earlier, i) for i in rows],
                }
        cut = (
            f", the top {MOST_ROWS} of {len(change.names)} (the workbook has all)"
            if len(change.names) > MOST_ROWS
            else ""
        )
        title = "" if change is total else f"By {group.lower()}{cut}"
        tables.append(Table(f"changes-{span}-{len(tables)}", pd.DataFrame(table).copy, title))
    return [*text, READING_GUIDE if span == 0 and total.before else None, *tables]


def numbers_table(changes: Changes) -> pd.DataFrame:
    frames = []
    for group, spans in changes.items():
        for change in spans:
            table: dict = {
                "Span": change.span,
                "From": str(change.first),
                "Group": group,
                "Name": change.names,
                "Incidents": change.count,
                "Share reported": change.known,
            }
            for name, earlier in _earlier(change).items():
                parts = (
                    [earlier.count, *(100 * (part - 1) for part in vars(earlier.ratio).values())]
                    if earlier
                    else [np.nan] * 4
                )
                table |= zip(
                    (name, f"{name}: change (%)", f"{name}: lower 95%", f"{name}: upper 95%"),
                    parts,
                    strict=True,
                )
            frames.append(pd.DataFrame(table).astype({"Incidents": float}))
    return pd.concat(frames).replace(np.inf, np.nan)


def alerts_table(found: Alerts) -> pd.DataFrame:
    rows = [
        (a.area, a.observed, round(a.expected, 1), round(a.observed / a.expected, 1))
        for a in found.alerts
    ]
    return pd.DataFrame(rows, columns=["Area", "Incidents", "Expected", "Times expected"])


def describe_alerts(found: Alerts, by: str | None) -> str:
    if not found.usual_days:
        return f"The history is too short for alerts, which need {2 * RECENT_DAYS} days."
    if not found.alerts:
        return (
            f"{f'None of the {found.areas} areas is' if by else 'The total is not'} "
            f"unusually high over the last {RECENT_DAYS} days."
        )
    listed = "; ".join(
        f"{f'{by} {a.area}' if by else 'the total'}, with {a.observed:,} against about "
        f"{figure(a.expected)} expected"
        for a in found.alerts[:6]
    )
    return (
        f"Unusually high over the last {RECENT_DAYS} days: "
        f"{listed}{'; and more' if len(found.alerts) > 6 else ''}."
    )

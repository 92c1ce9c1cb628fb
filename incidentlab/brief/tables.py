"""The brief's comparisons as sentences and tables."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.brief import Alerts, Change
from engine.brief.changes import Earlier
from engine.patrol import Plan
from engine.patrol.hours import DAYS

Changes = Mapping[str, list[Change]]
MOST_ROWS = 15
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


def span_parts(changes: Changes, span: int) -> tuple[list[str], list, dict[str, pd.DataFrame]]:
    """One span's text, charts (none) and tables."""
    total = changes["All incidents"][span]
    if total.count is None:
        return (
            [f"The history is too short for this: the data do not reach back to {total.first}."],
            [],
            {},
        )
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
    tables = {}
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
        tables["" if change is total else f"By {group.lower()}{cut}"] = pd.DataFrame(table)
    return [*text, *([READING_GUIDE] if span == 0 and bool(total.before) else [])], [], tables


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


def roster(plan: Plan) -> pd.DataFrame:
    table = {"Day": list(DAYS)}
    for name, shifts in {
        "Shifts": plan.shifts,
        "With heaped times treated the other way": plan.other_shifts,
    }.items():
        if shifts:
            times = [
                (
                    s.start // 24,
                    f"{s.start % 24:02}:00–{(s.start + s.hours) % 24:02}:00"
                    + (f" × {n}" if n > 1 else ""),
                )
                for s, n in Counter(shifts).items()
            ]
            table[name] = [
                ", ".join(text for each, text in times if each == day) or "none" for day in range(7)
            ]
    return pd.DataFrame(table)

"""The brief's comparisons as sentences and tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from engine.brief import Alerts, Change
from engine.brief.alerts import RECENT_DAYS
from engine.brief.changes import Earlier
from engine.observed.late import NEARLY_ALL
from incidentlab.analyses.report import Item, Table
from incidentlab.words.dates import day_name
from incidentlab.words.numbers import figure, plural

Changes = Mapping[str, list[Change]]
MOST_ROWS, FEWEST_FOR_PERCENT, LARGEST_PERCENT = 15, 20, 3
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
    return f"{round(100 * (ratio - 1)):+}%".replace("-", "−").replace("+0%", "0%")


def _change(change: Change, earlier: Earlier, row: int) -> str:
    """Small counts get no percentage, and a large rise is so many times."""
    value, lower, upper = (part[row] for part in vars(earlier.ratio).values())
    if np.isnan(lower):
        return "not comparable"
    fall = "down, provisionally" if change.provisional else "down"
    verdict = "up" if lower > 1 else fall if upper < 1 else ""
    if earlier.count[row] < FEWEST_FOR_PERCENT or not np.isfinite(upper):
        return verdict or "no clear change"
    if value >= LARGEST_PERCENT or upper >= 2 * LARGEST_PERCENT:
        return f"{verdict} {figure(value)} times ({figure(lower)} to {figure(upper)})".strip()
    return f"{verdict} {_percent(value)} ({_percent(lower)} to {_percent(upper)})".strip()


def _earlier(change: Change) -> dict[str, Earlier | None]:
    return {"Period before": change.before, "Last year": change.last_year}


def describe_totals(changes: list[Change]) -> list[str]:
    said = []
    for change in changes[:2]:
        if change.count is None or change.likely is None or change.recorded is None:
            continue
        sentence = f"{change.span}: {plural(int(change.count[0]), 'incident')}"
        if change.known[0] < NEARLY_ALL:
            value, lower, upper = (part[0] for part in vars(change.likely).values())
            sentence += (
                f" so far (likely {value:,.0f} once all reports are in; {lower:,.0f} to "
                f"{upper:,.0f})"
            )
        if change.recorded[0] < NEARLY_ALL:
            sentence += f", with {1 - change.recorded[0]:.0%} of the record missing"
        elif change.recorded[0] > 1 / NEARLY_ALL:
            sentence += ", including a bulk entry"
        said.append(f"{sentence}{_against(change, change.before) if change.before else ''}.")
    return said


def _against(change: Change, before: Earlier) -> str:
    assert before.usual is not None and change.recorded is not None
    value, lower, upper = (part[0] for part in vars(before.ratio).values())
    if np.isnan(lower):
        return "; too little is on record to compare it with the period before"
    count, usual = before.count[0], before.usual[0]
    size = ""
    if count >= FEWEST_FOR_PERCENT:
        big = value >= LARGEST_PERCENT
        size = f" to {figure(value)} times the rate" if big else f" by {abs(value - 1):.0%}"
    verdict = f"up{size}" if lower > 1 else f"down{size}" if upper < 1 else "not clearly different"
    if upper < 1 and change.provisional:
        verdict = "a provisional fall, which may be only late reporting,"
    level = f"the {count:,.0f} in the period before"
    if abs(usual - count) > 0.05 * usual:
        level = f"the period before (about {usual:,.0f} on a sound record; it has {count:,.0f})"
    allowing = "; allowing for that," if abs(change.recorded[0] - 1) > 1 - NEARLY_ALL else ","
    return f"{allowing} {verdict} from {level}"


def comparisons_document(changes: list[Change]) -> list[dict[str, Any]]:
    """The whole dataset's comparisons. Whatever cannot be given is None."""

    def number(values: Any) -> float | None:
        return float(values[0]) if values is not None and np.isfinite(values[0]) else None

    rows = []
    for change in changes:
        for against, earlier in _earlier(change).items():
            ratio = earlier.ratio if earlier and number(earlier.ratio.value) is not None else None
            rows.append(
                {
                    "span": change.span,
                    "against": against.lower(),
                    "observed": None if change.count is None else int(change.count[0]),
                    "likely": number(change.likely and change.likely.value),
                    "likely_lower": number(change.likely and change.likely.lower),
                    "likely_upper": number(change.likely and change.likely.upper),
                    "earlier": int(earlier.count[0]) if earlier else None,
                    "ratio": number(ratio and ratio.value),
                    "lower": number(ratio and ratio.lower),
                    "upper": number(ratio and ratio.upper),
                    "provisional": change.provisional,
                }
            )
    return rows


def span_parts(changes: Changes, span: int) -> list[Item]:
    """One span's text and tables."""
    total = changes["All incidents"][span]
    if total.count is None:
        return [f"The history is too short for this: it would start on {day_name(total.first)}."]
    text = [f"From {day_name(total.first)}."]
    if total.known[0] < NEARLY_ALL:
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
        if total.known[0] < NEARLY_ALL:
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


def _area_name(area: str, by: str | None) -> str:
    """Such as "beat 101", but not "zone Zone 2"."""
    if not by:
        return "the total"
    return f"{by} {area}" if len(area) < 5 or area.isdecimal() else area


def describe_alerts(found: Alerts, by: str | None) -> str:
    if not found.usual_days:
        return f"The history is too short for alerts, which need {2 * RECENT_DAYS} days."
    if not found.areas:
        return "Too little is on record to say whether any area is unusually high."
    city = found.city_wide
    shared = city and (
        f"The rise is city-wide: {city.observed:,} incidents in the last {RECENT_DAYS} days "
        f"against about {figure(city.expected)} at the rate of the {found.usual_days // 7} weeks "
        f"before, with {found.rising} of the {found.areas} areas higher. "
    )
    if not found.alerts:
        if shared:
            return f"{shared}No area stands out from it."
        return (
            f"{f'None of the {found.areas} areas is' if by else 'The total is not'} "
            f"unusually high over the last {RECENT_DAYS} days."
        )
    listed = "; ".join(
        f"{_area_name(a.area, by)}, with {a.observed:,} against about {figure(a.expected)} expected"
        for a in found.alerts[:6]
    )
    return (
        f"{shared or ''}Unusually high over the last {RECENT_DAYS} days: "
        f"{listed}{'; and more' if len(found.alerts) > 6 else ''}."
    )

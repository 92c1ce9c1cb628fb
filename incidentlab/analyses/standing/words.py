"""How things stand, in sentences."""

import numpy as np

from engine.brief import Alerts, Change
from engine.brief.alerts import RECENT_DAYS
from engine.brief.changes import Earlier
from engine.brief.tabled import TableChange
from engine.observed.late import NEARLY_ALL
from incidentlab.analyses.standing.groups import Group, Span, Then
from incidentlab.words.dates import month_name, span_name
from incidentlab.words.numbers import figure, plural

FEWEST_FOR_PERCENT, LARGEST_PERCENT, MOST_LISTED = 20, 3, 6
LIMITS = (
    "These are reported incidents. They reflect reporting and policing as well as crime, and do "
    "not show that a patrol prevents anything."
)
MARKS = (
    'A change is marked "up" or "down" only if chance is an unlikely cause, allowing for the '
    "number of rows. Changes go by the likely count once all reports are in, and allow for missing "
    f"records and longer months. Counts under {FEWEST_FOR_PERCENT} get no percentage."
)
ALERTS = (
    "An area or offence is unusually high if its latest count is above its own earlier level, "
    "raised by any rise elsewhere. The test allows for scatter from one period to the next, the "
    "number tested, and reports still to come."
)


def change_words(group: Group, span: Span, then: Then, row: int) -> str:
    """Such as "up 45%", "+12%" or, for small counts, only "up" or nothing."""
    ratio, way = then.ratio.value[row], group.direction(span, then, row)
    if (
        np.isnan(then.ratio.lower[row])
        or span.count is None
        or np.isnan(span.count[row] + then.count[row])
    ):
        return "not comparable"
    word = {1: "up", 0: "", -1: "down"}[way]
    if way < 0 and getattr(span, "provisional", False):
        return "provisionally down"
    if min(then.count[row], span.count[row] if not way else np.inf) < FEWEST_FOR_PERCENT:
        return word
    if ratio >= LARGEST_PERCENT:
        return f"{word} {figure(ratio)} times".strip()
    percent = round(100 * (ratio - 1))
    return (
        f"{word} {abs(percent)}%" if way else f"{percent:+}%".replace("-", "−").replace("+0", "0")
    )


def when(group: Group, span: Span) -> str:
    """Such as "June 2025" for a table's span, and "the last 28 days" for incidents'."""
    if not isinstance(span, TableChange) or not group.tally:
        return f"the {span.span.lower()}"
    first, last, period = span.first, span.last, group.tally.period
    if period in ("day", "week"):
        return span_name(first, last)
    if period == "year" and str(first).endswith("01-01"):
        return str(first)[:4]
    ends = dict.fromkeys(map(month_name, (first, last)))
    return " to ".join(ends).replace(f" {str(last)[:4]} to", " to")


def describe_totals(whole: Group, spans: list[Span] | None = None) -> list[str]:
    spans = spans or list(whole.spans)
    if whole.tally:
        return [_describe_periods(whole, span) for span in spans]
    return _describe_days([span for span in spans if isinstance(span, Change)])


def _describe_periods(whole: Group, span: Span) -> str:
    if span.count is None or np.isnan(span.count[0]):
        return f"{when(whole, span)}: the record lacks part of this span."
    said = f"{when(whole, span)}: {span.count[0]:,.0f} incidents"
    for then, name in ((span.last_year, "a year earlier"), (span.before, "in the period before")):
        if then and np.isfinite(then.count[0]):
            clear = whole.direction(span, then, 0)
            moved = change_words(whole, span, then, 0) if clear else "not clearly different"
            return f"{said}, {moved} from the {then.count[0]:,.0f} {name}."
    return f"{said}."


def describe_alerts(group: Group) -> str:
    by = group.header
    if group.found:
        return _describe_found(group.found, by)
    if group.alerts is None:
        return "The history is too short for alerts, which need three earlier periods."
    latest = when(group, group.main)
    if not group.alerts:
        return f"{'No area is' if by else 'The total is not'} unusually high in {latest}."
    listed = "; ".join(
        f"{area_name(a.area, by)}, with {a.observed:,} against about {figure(a.expected)} expected"
        for a in group.alerts[:MOST_LISTED]
    )
    return (
        f"Unusually high in {latest}: {listed}{'; and more' * (len(group.alerts) > MOST_LISTED)}."
    )


def _describe_days(changes: list[Change]) -> list[str]:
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


def area_name(area: str, by: str | None) -> str:
    """Such as "beat 101", but not "zone Zone 2"."""
    if not by:
        return "the total"
    return f"{by} {area}" if len(area) < 5 or area.isdecimal() else area


def _describe_found(found: Alerts, by: str | None) -> str:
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
        f"{area_name(a.area, by)}, with {a.observed:,} against about {figure(a.expected)} expected"
        for a in found.alerts[:6]
    )
    return (
        f"{shared or ''}Unusually high over the last {RECENT_DAYS} days: "
        f"{listed}{'; and more' if len(found.alerts) > 6 else ''}."
    )

"""How things stand, as headline figures, a chart, tables and the things most worth knowing."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from engine.brief import Change
from engine.datasets import Incidents
from engine.draws import Interval
from engine.inputs import Reading
from engine.observed.late import NEARLY_ALL
from incidentlab.analyses.report import Figure, Link, Table
from incidentlab.analyses.standing import words
from incidentlab.analyses.standing.groups import YEAR, Group, Span, Standing, Then, is_named
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Chart, Layer, Line, Points
from incidentlab.words.faults import bearing_faults
from incidentlab.words.numbers import figure

WEEKS_DRAWN, SPARK_POINTS, LEAST_SEEN, BEARING_DAYS = 52, 26, 0.5, 56


def block_counts(incidents: Incidents, days: int) -> pd.DataFrame:
    """Runs of `days` that end on the last day, by their first days. `Level` allows for what is
    missing from each, and is NaN where that is most of it."""
    count = incidents.days // days
    shape, skipped = (count, days), incidents.days - count * days
    held = incidents.daily_counts()[skipped:].reshape(shape).sum(axis=1)
    seen = incidents.daily_exposure()[skipped:].reshape(shape).mean(axis=1)
    level = np.where(seen >= LEAST_SEEN, held / np.maximum(seen, LEAST_SEEN), np.nan)
    first = np.datetime64(incidents.first_day) + skipped + days * np.arange(count)
    return pd.DataFrame({"From": first, "Incidents": held, "Share on record": seen, "Level": level})


def weekly_chart(incidents: Incidents, ahead: Interval | None = None, name: str = "weeks") -> Chart:
    """Points are in the middle of their weeks. `ahead` is the week after the last."""
    weeks = block_counts(incidents, 7).tail(WEEKS_DRAWN)
    x, level = weeks["From"].to_numpy("datetime64[D]") + 3, weeks["Level"].to_numpy()
    whole = np.abs(weeks["Share on record"].to_numpy() - 1) < 1 - NEARLY_ALL
    layers: list[Layer] = [
        Line("", x, level, palette.MODEL),
        Points("", x[whole], level[whole], palette.MODEL),
    ]
    if (scaled := ~whole & np.isfinite(level)).any():
        layers.append(
            Points("Adjusted for missing reports", x[scaled], level[scaled], palette.MODEL, True)
        )
    if ahead:
        at, style = (
            np.datetime64(incidents.last_day) + np.array([4, 4]),
            palette.Style(palette.ORANGE.colour),
        )
        layers += [
            Line("", at, [ahead.lower[-1], ahead.upper[-1]], style),
            Points("Next week", at[:1], ahead.value[-1:], style),
        ]
    title = "Incidents a week" + (", and next week" if ahead else "")
    table = weeks.astype({"From": str})
    return Chart(
        name, title, Axis(""), Axis("Incidents", from_zero=True), layers, table, small=True
    )


def figures(whole: Group) -> list[Figure]:
    """The main span against before and against last year, then the other spans."""
    main = whole.main
    if main.count is None:
        return []
    shown = [_figure(whole, main, main.before or main.last_year)]
    if main.before and main.last_year:
        shown.append(_year_ago(whole, main, main.last_year))
    others = [span for span in whole.spans if span is not main and span.count is not None]
    return shown + [_figure(whole, span, _yardstick(whole, span)) for span in others]


def _yardstick(group: Group, span: Span) -> Then | None:
    """Months differ by season, so a table's are set against last year's where it has them."""
    if span.span == YEAR:
        return span.last_year
    return (span.last_year or span.before) if group.tally else span.before


def _pending(span: Span) -> bool:
    """Whether a good many reports are still to come."""
    if not isinstance(span, Change) or span.count is None:
        return False
    return bool(np.average(span.known, weights=span.count + 1e-9) < NEARLY_ALL)


def _days(group: Group, span: Span) -> tuple[date, date]:
    return pd.Timestamp(span.first).date(), group.last_day


def _figure(whole: Group, span: Span, then: Then | None) -> Figure:
    assert span.count is not None
    pending = _pending(span)
    value = (
        "not known"
        if np.isnan(span.count[0])
        else f"{span.count[0]:,.0f}{' so far' * int(pending)}"
    )
    change, way = "nothing earlier to compare", 0
    if then:
        way, said = whole.direction(span, then, 0), words.change_words(whole, span, then, 0)
        against = "before" if then is span.before else "last year"
        usual = getattr(then, "usual", then.count)[0]
        earlier = f"{then.count[0]:,.0f} {against}"
        if abs(usual - then.count[0]) > 0.05 * usual:
            earlier = f"about {usual:,.0f} {against}"
        change = f"{said if way else 'no clear change'} from {earlier}"
        change = said if said == "not comparable" else change
    if pending and (likely := getattr(span, "likely", None)):
        change = f"likely {likely.value[0]:,.0f}; {change}"
    label = words.when(whole, span) if whole.tally and span.span != YEAR else span.span
    return Figure(label, value, change, way, _spark(whole, span), _days(whole, span))


def _year_ago(whole: Group, span: Span, then: Then) -> Figure:
    (first, last), way = _days(whole, span), whole.direction(span, then, 0)
    said = words.change_words(whole, span, then, 0)
    change = f"now {said}" if way else said if said == "not comparable" else "no clear change since"
    value = "not known" if np.isnan(then.count[0]) else f"{then.count[0]:,.0f}"
    days = None if whole.tally else (first - timedelta(364), last - timedelta(364))
    return Figure("The same time last year", value, change, way, _spark(whole, span, True), days)


def _spark(whole: Group, span: Span, year_ago: bool = False) -> list[float]:
    first, last = _days(whole, span)
    if whole.tally:
        levels = pd.Series(whole.tally.count[:, 0], whole.tally.start)
    else:
        assert whole.incidents
        blocks = block_counts(whole.incidents, 1 if (last - first).days < 7 else 7)
        levels = blocks.set_index("From")["Level"]
    if span.span == YEAR:
        return levels[str(first) :].dropna().tolist()
    return levels[: str(last - timedelta(365 * year_ago))].tail(SPARK_POINTS).dropna().tolist()


def comparison_table(group: Group, spans: list[Span], rows: int | None = None) -> pd.DataFrame:
    """The busiest `rows` of a group, with each span's count, the earlier count and the change."""
    spans = [span for span in spans if span.count is not None]
    names = group.spans[0].names
    held = (span.count for span in (group.main, *spans[::-1]) if span.count is not None)
    busiest = np.nan_to_num(next(held, np.zeros(len(names))))
    order = np.argsort(-busiest, kind="stable")[:rows]
    table: dict[str, list] = {"": [names[i] if group.header else group.title for i in order]}
    for span in spans:
        table[span.span] = list(np.asarray(span.count)[order])
        of = span.span.lower().removeprefix("last ")
        if span.span != YEAR and isinstance(span, Change) and _pending(span) and span.likely:
            table[f"Likely, {of}"] = list(np.round(span.likely.value[order]))
        if then := _yardstick(group, span):
            yearly = "Last year to date" if span.span == YEAR else f"Last year, {of}"
            table[f"{of.capitalize()} before" if then is span.before else yearly] = list(
                then.count[order]
            )
            table[f"Change, {of}"] = [words.change_words(group, span, then, i) for i in order]
    return pd.DataFrame(table).rename(columns={"": group.title if group.header else " "})


def group_table(group: Group, role: str, reading: Reading) -> Table:
    """A click narrows the pages if the column is the one that their filter goes by."""
    own = group.header == reading.report.columns.get(role, (None,))[0]
    frame = comparison_table(group, [group.main])
    return Table(
        f"by-{role}", frame.convert_dtypes().copy, f"By {role}", printed=(10, 4), narrows=role * own
    )


def worth_knowing(standing: Standing, reading: Reading) -> list[Link]:
    """Rises by the incidents that they add, then faults in the record, then falls."""
    whole, rises, falls = standing.whole, [], []
    latest = words.when(whole, whole.main)
    for group, role in ((standing.areas, "area"), (standing.offences, "offence")):
        if not group:
            continue
        own = group.header == reading.report.columns.get(role, (None,))[0]

        def link(
            name: str, said: str, group: Group = group, role: str = role, own: bool = own
        ) -> Link:
            called = words.area_name(name, group.header) if role == "area" else name
            narrowed = {role: name} if own else {"where": f"{group.header}={name}"}
            return Link(f"{called[:1].upper()}{called[1:]} {said}", "home", narrowed)

        for alert in group.alerts or ():
            said = (
                f"is unusually high: {alert.observed:,} in {latest}, against about "
                f"{figure(alert.expected)}."
            )
            rises.append((alert.observed - alert.expected, link(alert.area, said)))
        span = group.main
        if (then := _yardstick(group, span)) and span.count is not None:
            ago = "the period before" if then is span.before else "a year earlier"
            for row, name in enumerate(span.names):
                if is_named(name) and (
                    said := words.change_words(group, span, then, row)
                ).startswith("down"):
                    said = (
                        f"is {said}: {span.count[row]:,.0f} in {latest}, against "
                        f"{then.count[row]:,.0f} {ago}."
                    )
                    falls.append((then.count[row] - span.count[row], link(name, said)))
    if city := standing.areas and standing.areas.found and standing.areas.found.city_wide:
        said = (
            f"Incidents are high city-wide: {city.observed:,} in {latest}, against about "
            f"{figure(city.expected)} at the rate of the months before."
        )
        rises.append((city.observed - city.expected, Link(said, "trend")))
    since = whole.last_day - timedelta(BEARING_DAYS - 1)
    faults = bearing_faults(whole.incidents, since) if whole.incidents else []
    ranked = [
        [link for _, link in sorted(each, key=lambda pair: -pair[0])] for each in (rises, falls)
    ]
    if not any(group.alerts for group in standing.parts):
        ranked[0].append(Link(_calm(standing), "brief"))
    return [*ranked[0], *(Link(fault.found, "data") for fault in faults[-1:]), *ranked[1]]


def _calm(standing: Standing) -> str:
    tested = [
        role
        for role, group in (("area", standing.areas), ("offence", standing.offences))
        if group and group.alerts is not None and (not group.found or group.found.areas)
    ]
    if not tested:
        return words.describe_alerts(standing.areas or standing.whole)
    return (
        f"No {' or '.join(tested)} is unusually high in "
        f"{words.when(standing.whole, standing.whole.main)}."
    )


def leaders(now: Standing) -> list[Link]:
    """What there is most of, for a list that would otherwise be short."""
    links = []
    for group in now.parts[::-1]:
        span = group.main
        if (
            span.count is not None
            and len(span.names) > 1
            and (counts := np.nan_to_num(span.count)).any()
        ):
            name = span.names[counts.argmax()]
            called = words.area_name(name, group.header) if group is now.areas else name
            said = (
                f"{called[:1].upper()}{called[1:]} had the most in {words.when(group, span)}: "
                f"{counts.max():,.0f} of {counts.sum():,.0f}."
            )
            links += [Link(said, "home", {"where": f"{group.header}={name}"})] * is_named(name)
    return links

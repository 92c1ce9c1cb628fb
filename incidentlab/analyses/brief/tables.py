"""The familiar tables: each offence or area by 7 days, 28 days and the year to date."""

import re
from dataclasses import replace
from functools import partial

import pandas as pd

from engine.inputs.narrowing import only
from incidentlab.analyses.brief.house_style import HouseStyle
from incidentlab.analyses.brief.numbers import alerts_table
from incidentlab.analyses.report import Figure, Item, Row, Run, Section, Table
from incidentlab.analyses.standing import items, words
from incidentlab.analyses.standing.groups import (
    YEAR,
    Group,
    Standing,
    group_of,
    is_named,
    standing_of,
)
from incidentlab.words.dates import day_name

MOST_OFFENCES, MOST_AREAS = 25, 15


def spans_table(name: str, title: str, *groups: tuple[Group, int | None]) -> Table:
    """Each group's busiest rows, one group under another."""
    frames = [items.comparison_table(group, list(group.spans), rows) for group, rows in groups]
    first = frames[-1].columns[0]
    named = [
        frame.rename(columns={frame.columns[0]: first}).reindex(columns=frames[-1].columns)
        for frame in frames
    ]
    group, rows = groups[-1]
    if rows and (count := len(group.main.names)) > rows:
        title = f"{title}: the top {rows} of {count} (the workbook has all)"
    return Table(name, pd.concat(named, ignore_index=True).convert_dtypes().copy, title)


def offence_tables(run: Run, now: Standing, style: HouseStyle) -> list[Item]:
    whole, offences, rename = now.whole, now.offences, style.grouping()
    listed = [(offences, MOST_OFFENCES)] if offences else []
    parts: list[Item] = [
        spans_table("offences", "By offence" if offences else "", (whole, None), *listed)
    ]
    if offences and rename:
        grouped = group_of(run.reading, offences.header, "Group", rename)
        members = pd.Series(offences.main.names).groupby(pd.Series(offences.main.names).map(rename))
        said = [
            f"{name}: {', '.join(names[:12])}{' and more' * (len(names) > 12)}."
            for name, names in members
        ]
        parts += [spans_table("groups", "By group", (grouped, None)), " ".join(said)]
    short = [span for span in whole.spans if span.count is None]
    return [
        *parts,
        *(
            f"The history is too short for the {span.span.lower()}, from {day_name(span.first)}."
            for span in short
        ),
        words.MARKS
        + (
            " The year to date is set against the same days of last year."
            * any(span.span == YEAR and bool(span.last_year) for span in whole.spans)
        ),
    ]


def area_tables(areas: Group) -> list[Item]:
    return [
        words.describe_alerts(areas),
        Table("alerts", partial(alerts_table, areas), "Unusually high") if areas.alerts else None,
        spans_table("areas", "By area", (areas, MOST_AREAS)),
        words.ALERTS if areas.alerts is not None else None,
    ]


def area_pages(run: Run, areas: Group, wanted: list[str]) -> list[Section]:
    def page(name: str) -> list[Item]:
        now = standing_of(only(run.reading, str(areas.header), name), areas.header)
        figures, incidents = items.figures(now.whole), now.whole.incidents
        alerted = any(alert.area == name for alert in areas.alerts or ())
        # Every area gets a page, so its rises are judged as in the table of all areas.
        figures = [each if alerted or each.direction < 1 else _as_chance(each) for each in figures]
        listed = (now.offences, MOST_OFFENCES) if now.offences else None
        weeks = incidents and incidents.days >= 14 and items.weekly_chart(incidents)
        return [
            "This area is unusually high." if alerted else None,
            Row(figures) if figures else None,
            weeks or None,
            spans_table(f"offences-{name}", "By offence", listed) if listed else None,
        ]

    names = [
        name for name in areas.main.names if is_named(name) and (name in wanted or "all" in wanted)
    ]
    titles = {name: words.area_name(name, areas.header) for name in names}
    return [
        Section(title[:1].upper() + title[1:], partial(page, name), new_page=True)
        for name, title in titles.items()
    ]


def _as_chance(figure: Figure) -> Figure:
    change = re.sub(r"(now )?\bup( [\d.,]+(%| times))?", "no clear change", figure.change)
    return replace(figure, direction=0, change=change)

from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

from engine import InputError
from engine.datasets import Incidents
from engine.geography import has_coordinates
from incidentlab.analyses.hotspots import report as hotspots
from incidentlab.analyses.hotspots.options import HotspotOptions
from incidentlab.analyses.options import NextWeek
from incidentlab.analyses.overview.beside import side_by_side, small_heatmap
from incidentlab.analyses.overview.options import OverviewOptions
from incidentlab.analyses.patrol import report as patrol
from incidentlab.analyses.patrol.options import PatrolOptions
from incidentlab.analyses.report import SURE, Item, Link, Report, Row, Run, Section, counts_of
from incidentlab.analyses.standing import items, words
from incidentlab.analyses.standing.groups import Standing, standing_of
from incidentlab.analyses.weeks import next_week
from incidentlab.charts.chart import Chart
from incidentlab.charts.map import Labels, Map
from incidentlab.charts.periods import observed_chart
from incidentlab.words.dates import span_name

PARTS, BESIDE = "Areas and offences", "Side by side"
MOST_WORTH, MAP_LABELS, MAP_PIXELS = 5, 5, (330, 190)


def report(run: Run, options: OverviewOptions, standing: Standing | None = None) -> Report:
    reading, data = run.reading, run.reading.data
    now = standing or standing_of(reading, options.by)
    figures, incidents = items.figures(now.whole), now.whole.incidents
    timed = isinstance(data, Incidents) and bool(data.has_clock.any())
    located = isinstance(data, Incidents) and has_coordinates(data)
    spots = cache(lambda: hotspots.report(run, HotspotOptions()))

    def line() -> list[Item]:
        if not incidents or incidents.days < 14:
            return [replace(observed_chart(counts_of(run)), small=True)]
        ahead = None
        with suppress(InputError):
            ahead = next_week(run, NextWeek(by=now.areas.header if now.areas else None))[1].weekly
        return [items.weekly_chart(incidents, ahead)]

    @cache
    def worth() -> list[Link]:
        standing_facts = []
        with suppress(InputError):
            if timed:
                standing_facts.append(
                    Link(patrol.report(run, PatrolOptions()).sentences[0], "patrol")
                )
        with suppress(InputError):
            if located:
                standing_facts.append(Link(spots().sentences[0], "hotspots"))
        return [*items.worth_knowing(now, reading), *standing_facts, *items.leaders(now)][
            :MOST_WORTH
        ]

    def answer() -> list[Item]:
        drawn = [Section("", line)]
        drawn += [Section("", lambda: [small_map(spots().chart("hot-spots"))])] * located
        drawn += [Section("", lambda: [small_heatmap(run)])] * timed
        return [Row(figures) if figures else None, Row(drawn), Section("Worth knowing", worth)]

    def parts() -> list[Item]:
        groups = {"area": now.areas, "offence": now.offences}
        tables = [
            items.group_table(group, role, reading) for role, group in groups.items() if group
        ]
        return [Row(tables), words.MARKS] if tables else ["These data have no areas or offences."]

    def document() -> dict[str, Any]:
        return {
            "finding": finding,
            "figures": [
                {key: vars(each)[key] for key in ("label", "value", "change")} for each in figures
            ],
            "worth_knowing": [link.words for link in worth()],
        }

    span = span_name(reading.report.first, reading.report.last)
    brief = (
        f"{reading.report.rows_used:,} incidents, {span}: too few days to compare with any before."
    )
    finding = next(iter(words.describe_totals(now.whole, [now.whole.main])), brief)
    sections = [
        Section("", answer),
        Section(PARTS, parts),
        Section(BESIDE, partial(side_by_side, run, options.beside or []), bool(options.beside)),
        Section(SURE, lambda: [words.ALERTS, words.LIMITS]),
    ]
    return Report([finding], sections, document)


def small_map(chart: Chart) -> Chart:
    (drawn,) = chart.layers
    assert isinstance(drawn, Map)
    marks = [
        Labels(*(part[:MAP_LABELS] for part in vars(mark).values()))
        if isinstance(mark, Labels)
        else mark
        for mark in drawn.marks
    ]
    layer = replace(drawn, marks=marks, small=True, width=MAP_PIXELS[0], height=MAP_PIXELS[1])
    return replace(chart, title="Hot spots", layers=[layer], note="", small=True)

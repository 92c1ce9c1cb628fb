"""What the brief takes from the reports of other analyses."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import pandas as pd

from engine import InputError
from engine.datasets import Incidents
from engine.geography import has_coordinates
from incidentlab.analyses.brief.options import BriefOptions
from incidentlab.analyses.forecast import report as forecast
from incidentlab.analyses.forecast.options import ForecastOptions
from incidentlab.analyses.hotspots import report as hotspots
from incidentlab.analyses.hotspots.options import HotspotOptions
from incidentlab.analyses.overview import report as overview
from incidentlab.analyses.overview.options import OverviewOptions
from incidentlab.analyses.patrol import report as patrol
from incidentlab.analyses.patrol.options import PatrolOptions
from incidentlab.analyses.plan import report as plan
from incidentlab.analyses.plan.options import PlanOptions
from incidentlab.analyses.repeats import report as repeats
from incidentlab.analyses.report import Figure, File, Item, Report, Row, Run, Section, Table
from incidentlab.analyses.standing import items
from incidentlab.analyses.standing.groups import Standing
from incidentlab.charts.chart import Chart

AREAS_FORECAST, SPOTS, CHANGES = 10, 5, 5


class Parts:
    def __init__(self, run: Run, options: BriefOptions, now: Standing) -> None:
        self._run, self._now, data = run, now, run.reading.data
        self.timed = isinstance(data, Incidents) and bool(data.has_clock.any())
        self.located = isinstance(data, Incidents) and has_coordinates(data)
        self._by = by = now.areas.header if now.areas else None
        size = PlanOptions(shift_hours=options.shift_hours, shifts=options.shifts)
        self._patrol = cache(lambda: patrol.report(run, PatrolOptions()))
        self._forecast = cache(lambda: forecast.report(run, ForecastOptions(by=by)))
        self._plan = cache(lambda: plan.report(run, size))
        self._spots = cache(lambda: hotspots.report(run, HotspotOptions()))

    def page_one(self, comment: str) -> list[Item]:
        """The figures, what changed, and when and where to be next week."""
        lead = overview.report(self._run, OverviewOptions(), self._now).section("").flat()
        figures = [item for item in lead if isinstance(item, Figure)]
        line, *drawn = [item for item in lead if isinstance(item, Chart)]
        changed = [*items.worth_knowing(self._now, self._run.reading), *items.leaders(self._now)][
            :CHANGES
        ]
        ahead: list[Item] = [
            part.sentences[0] for part in self._able(self._forecast, self._timed_week)
        ]
        for spots in self._able(self._spots) if self.located else ():
            top = spots.table("top-spots").head(SPOTS)
            ahead.append(Table("top-spots", top.drop(columns=["Expected"], errors="ignore").copy))
        return [
            Row(figures) if figures else None,
            Section("The analyst's comments", comment.splitlines) if comment.strip() else None,
            Row([Section("What changed", changed.copy), line]),
            Section(
                "When and where to be next week", lambda: [*ahead, Row(drawn) if drawn else None]
            )
            if ahead or drawn
            else None,
        ]

    def next_week(self) -> list[Item]:
        part = self._forecast()
        top = part.table("areas").head(AREAS_FORECAST).iloc[:, :5].round().convert_dtypes()
        most = (
            Table("forecast-areas", top.copy, "Areas with the most expected") if self._by else None
        )
        return [*part.finding[:2], *part.section("").items, most]

    def shifts(self) -> list[Item]:
        part = self._plan()
        shown = [item for item in part.items() if not isinstance(item, File)]
        return [
            *part.finding,
            *(replace(item, note="") if isinstance(item, Chart) else item for item in shown),
        ]

    def expect_chains(self) -> None:
        repeats.expect_chains(self._run)

    def chains(self) -> list[Item]:
        return repeats.chains_for_brief(self._run) or ["No chain of near repeats stands out."]

    def summary(self) -> list[str]:
        return [part.sentences[0] for part in self._able(self._forecast, self._timed_plan)]

    def notes(self) -> list[str]:
        return [note for part in self._able(self._timed_week) for note in part.notes]

    def sheets(self) -> dict[str, pd.DataFrame]:
        sheets = {}
        for part in self._able(self._timed_week):
            sheets["Weekly pattern"] = part.chart("heatmap").table
        tabled: list[tuple[str, Callable[[], Report | None], str]] = [
            ("Forecast", self._forecast, "areas"),
            ("Shifts", self._timed_plan, "shift-times"),
        ]
        for sheet, make, table in tabled + [("Hot spots", self._spots, "spots")] * self.located:
            for part in self._able(make):
                sheets[sheet] = part.table(table)
        return sheets

    def _timed_week(self) -> Report | None:
        return self._patrol() if self.timed else None

    def _timed_plan(self) -> Report | None:
        return self._plan() if self.timed else None

    def _able(self, *makers: Callable[[], Report | None]) -> list[Report]:
        """The reports that the data can feed."""
        made = []
        for make in makers if isinstance(self._run.reading.data, Incidents) else ():
            with suppress(InputError):
                made.append(make())
        return list(filter(None, made))

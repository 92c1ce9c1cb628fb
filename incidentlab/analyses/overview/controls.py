"""The home page: the overview of the chosen data, with the upload beside it."""

from datetime import date, timedelta

import streamlit as st

from engine import InputError
from engine.inputs.kinds.recognise import KINDS
from incidentlab.analyses.overview.options import OverviewOptions
from incidentlab.analyses.overview.report import BESIDE, report
from incidentlab.analyses.registry import ANALYSES
from incidentlab.dashboard import navigation
from incidentlab.dashboard.choosing import upload_control
from incidentlab.dashboard.chosen import chosen_dataset
from incidentlab.dashboard.controls import remembered_area
from incidentlab.dashboard.filters import narrow_days, show_filters
from incidentlab.dashboard.page import Page, open_page
from incidentlab.dashboard.sidebar import show_dataset
from incidentlab.dashboard.text import for_browser, show_finding
from incidentlab.dashboard.workspace import Workspace

PERIODS = "period"


def show() -> None:
    with open_page("Incident Lab"):
        upload_control(compact=True)
    try:
        workspace = Workspace(chosen_dataset())
        show_dataset(workspace)
        page = Page("home", workspace, show_filters(workspace, "home"))
    except InputError as error:
        st.error(for_browser(error))
        st.page_link(navigation.page("data"), label="Put it right on the Data page")
        return
    if page.kind not in ANALYSES["overview"].kinds or getattr(page.data, "rate", None) is not None:
        _show_questions(page)
        return

    def week_clicked(middle: str) -> None:
        day = date.fromisoformat(middle[:10])
        if day <= page.reading.report.last:
            narrow_days(workspace, day - timedelta(3), day + timedelta(3))

    page.on_click["weeks"] = week_clicked
    beside = _chosen_sides(page) if page.section == BESIDE else None
    options = OverviewOptions(by=remembered_area(page), beside=beside)
    page.show(report, options, controls={BESIDE: _sides})


def _show_questions(page: Page) -> None:
    show_finding(f"These data are {KINDS[page.kind].what}.", "They can answer these questions.")
    for each in ANALYSES.values():
        if each.title and each.address != "home" and page.kind in (each.kinds or KINDS):
            st.page_link(navigation.page(each.address), label=f"**{each.title}**: {each.question}")


def _ways(page: Page) -> list[str]:
    return [*page.workspace.filter_items, PERIODS]


def _halves(page: Page) -> dict[str, date]:
    """The two periods' first and last days, by the names that they are remembered under."""
    first, last = page.reading.report.first, page.reading.report.last
    middle = first + (last - first) / 2
    usual = {
        "1 from": first,
        "1 to": middle,
        "2 from": min(middle + timedelta(1), last),
        "2 to": last,
    }
    return {f"side {name}": page.memory.day(f"side {name}") or day for name, day in usual.items()}


def _values(page: Page, role: str) -> list[str]:
    names, kept = page.workspace.choices(role), page.memory.values
    chosen = [kept.get(f"side {number} {role}") for number in (1, 2)]
    return [name if name in names else names[i % len(names)] for i, name in enumerate(chosen)]


def _chosen_sides(page: Page) -> list[str]:
    way = page.memory.values.get("side by side")
    if (way := way if way in _ways(page) else _ways(page)[0]) == PERIODS:
        days = list(_halves(page).values())
        return [f"{days[0]}..{days[1]}", f"{days[2]}..{days[3]}"]
    return [f"{page.reading.report.columns[way][0]}={name}" for name in _values(page, way)]


def _sides(page: Page) -> None:
    memory = page.memory
    with st.container(horizontal=True):
        way = memory.choice("Compare two", "side by side", _ways(page), format_func="{}s".format)
        if way == PERIODS:
            labels = ("First from", "First to", "Second from", "Second to")
            for label, (item, day) in zip(labels, _halves(page).items(), strict=True):
                memory.date(label, item, day)
            return
        for number, (label, name) in enumerate(
            zip(("First", "Second"), _values(page, way), strict=True), 1
        ):
            memory.choice(label, f"side {number} {way}", page.workspace.choices(way), default=name)

"""Controls that several pages have."""

import streamlit as st

from engine.datasets.periods import MONTHS_IN
from incidentlab.analyses.options import PatrolHours
from incidentlab.dashboard.page import Page


def period_control(page: Page) -> None:
    """Sets the page's period."""
    own = "day" if page.kind == "incidents" else getattr(page.data, "period", "year")
    periods = [
        p
        for p in (*MONTHS_IN, "week")
        if own in ("day", p) or MONTHS_IN.get(p, 0) > MONTHS_IN.get(own, 99)
    ]
    page.period = (
        page.memory.choice(
            "Count by",
            "period",
            ["", *periods],
            format_func=lambda period: period.capitalize() or "Automatic",
            width=200,
        )
        or None
    )


def remembered_area(page: Page) -> str | None:
    """The header of the column of areas: the one chosen, else the reader's."""
    usual = page.reading.report.columns.get("area", ("",))[0]
    chosen = page.memory.values.get("areas by", usual)
    return (chosen if chosen in ("", *page.reading.headers) else usual) or None


def area_control(page: Page) -> str | None:
    page.memory.choice(
        "Areas by", "areas by", ["", *page.reading.headers], default=remembered_area(page),
        format_func=lambda header: header or "No areas", width=220,
    )  # fmt: skip
    return remembered_area(page)


def hours_slider(page: Page) -> None:
    hint = "The busiest hours are chosen first, and are outlined on the heatmap."
    page.control(PatrolHours, "hours", draw=st.slider, width=520, help=hint)

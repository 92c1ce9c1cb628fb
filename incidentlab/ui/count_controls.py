"""Choosing the period to count by, and a population."""

import streamlit as st

from engine.datasets import Counts, as_counts
from engine.datasets.periods import MONTHS_IN
from engine.inputs import Source, read_population
from incidentlab.provenance import flags
from incidentlab.ui.choosing import side_file
from incidentlab.ui.page import Page


def period_control(page: Page, automatic: str = "Automatic") -> str | None:
    own = "day" if page.kind == "incidents" else getattr(page.data, "period", "year")
    periods = [
        p
        for p in (*MONTHS_IN, "week")
        if own in ("day", p) or MONTHS_IN.get(p, 0) > MONTHS_IN.get(own, 99)
    ]
    chosen = page.memory.choice(
        "Count by",
        "period",
        ["", *periods],
        format_func=lambda period: period.capitalize() or automatic,
        width=260,
    )
    return chosen or None


def count_controls(
    page: Page, automatic: str = "Automatic"
) -> tuple[Counts, str | None, tuple[str, ...]]:
    """The counts, the period if the user chose one, and both choices as command-line options."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        period = period_control(page, automatic)
        file: Source | None = side_file(
            page.memory,
            "Population",
            "A table of year and population. With it, the rate per person is tested.",
        )
    counts = as_counts(page.data, period, read_population(file) if file else None)
    return counts, period, flags(period=period, population=file and file.name)

"""The controls of the question that Severity and State risk share."""

from engine.severity.columns import number_columns, size_columns
from incidentlab.analyses.options import LargeIncident
from incidentlab.dashboard.page import Page


def size_controls(page: Page) -> str | None:
    """Draws the size column and the size asked about, and gives the column."""
    likely = size_columns(page.reading)
    headers = [*(likely or [""]), *number_columns(page.reading)]
    size = page.control(LargeIncident, "size", {h: h or "Choose a column" for h in headers})
    page.control(LargeIncident, "at_least", placeholder="The largest seen", width=190, format="%g")
    return size or None

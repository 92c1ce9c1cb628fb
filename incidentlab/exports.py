"""Charts and tables as files."""

import io
import re
from collections.abc import Sequence
from importlib import import_module

import pandas as pd

from incidentlab.charts.chart import Chart
from incidentlab.provenance import Provenance

CHART_FORMATS = ("png", "svg", "pdf", "csv", "xlsx")
MEDIA_TYPES = {
    "html": "text/html",
    "geojson": "application/geo+json",
    "gpkg": "application/geopackage+sqlite3",
    "kml": "application/vnd.google-earth.kml+xml",
    "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "ics": "text/calendar",
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_FORMULA = re.compile(r"[=@\t\r]|[-+](?![\d.,]*$)")


def chart_files(chart: Chart, provenance: Provenance, formats: Sequence[str]) -> dict[str, bytes]:
    """By name: the chart as pictures, and its numbers as tables."""
    drawn = [kind for kind in formats if kind not in ("csv", "xlsx")]
    files = dict(zip(drawn, pictures(chart, provenance.footer(), drawn), strict=True))
    about = {"Chart": chart.title, "Note": chart.note}
    return {
        f"{chart.name}.{kind}": files.get(kind) or table_file(chart.table, provenance, kind, about)
        for kind in formats
    }


def chart_file(chart: Chart, provenance: Provenance, kind: str) -> bytes:
    return chart_files(chart, provenance, [kind])[f"{chart.name}.{kind}"]


def pictures(
    chart: Chart, footer: list[str], formats: Sequence[str], *size: tuple[float, float]
) -> list[bytes]:
    """matplotlib is slow to load, so it waits for the first picture."""
    if not formats:
        return []
    return import_module("incidentlab.charts.in_file").pictures(chart, footer, formats, *size)


def table_file(
    table: pd.DataFrame,
    provenance: Provenance,
    file_format: str,
    about: dict[str, str] | None = None,
) -> bytes:
    """A CSV stays one plain table, so its provenance is the first cell of a last column."""
    facts = provenance.facts()
    if file_format == "xlsx":
        return xlsx_file({"Numbers": table}, (about or {}) | facts)
    source = [" | ".join(f"{name}: {value}" for name, value in facts.items()), *[""] * len(table)]
    simulated = {"Simulated": True} if provenance.reading.source.simulated else {}
    return csv_file(table.assign(**simulated, **{"About this file": source[: len(table)]}))


def csv_file(table: pd.DataFrame) -> bytes:
    """UTF-8 that Excel recognises. Text that a spreadsheet would run gets a leading apostrophe."""

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

    safe = table.apply(lambda c: c if pd.api.types.is_numeric_dtype(c) else c.map(inert))
    text = safe.rename(columns=inert).to_csv(index=False, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def xlsx_file(sheets: dict[str, pd.DataFrame], about: dict[str, str]) -> bytes:
    content = io.BytesIO()
    plain = {"options": {"strings_to_formulas": False, "strings_to_urls": False}}
    described = {**sheets, "About": pd.DataFrame(about.items(), columns=["Item", "Value"])}
    with pd.ExcelWriter(content, engine="xlsxwriter", engine_kwargs=plain) as writer:
        for name, table in described.items():
            table.to_excel(writer, sheet_name=name, index=False, freeze_panes=(1, 0))
            writer.sheets[name].autofit()
    return content.getvalue()

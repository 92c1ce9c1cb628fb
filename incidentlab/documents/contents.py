"""What the HTML, PDF and slides of a report have in common."""

import io
import math
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real

import pandas as pd
from PIL import Image

from engine import InputError
from engine.inputs import Source
from incidentlab.analyses.report import Table
from incidentlab.charts.chart import Chart
from incidentlab.exports import pictures
from incidentlab.provenance import Provenance
from incidentlab.words.dates import span_name
from incidentlab.words.hours import TWELVE_HOUR
from incidentlab.words.numbers import amount

MOST_LOGO_PIXELS = 40_000_000
DIRECTION_COLOURS = {1: "#B34A00", 0: "#555555", -1: "#00694D"}
HEADER_FILL = "#EEF3F7"


@dataclass(frozen=True)
class Letterhead:
    """`logo` is a PNG, as `read_logo` makes it."""

    department: str = ""
    logo: bytes | None = None


def read_logo(source: Source) -> bytes:
    try:
        with Image.open(io.BytesIO(source.content), formats=("PNG", "JPEG")) as image:
            if image.width * image.height > MOST_LOGO_PIXELS:
                raise ValueError("too large")
            logo = image.convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(
            f'The logo "{source.name}" must be a PNG or JPEG picture of at most 40 megapixels.'
        ) from error
    logo.thumbnail((720, 240))
    content = io.BytesIO()
    logo.save(content, "PNG")
    return content.getvalue()


def png_size(png: bytes) -> tuple[int, int]:
    return Image.open(io.BytesIO(png)).size


def chart_png(chart: Chart, inches: float) -> bytes:
    """Drawn larger than its width in `inches`, so that its type is the size of the small print."""
    return _drawn(chart, round(2.7 * inches) / 2, TWELVE_HOUR.get())


@lru_cache(maxsize=12)
def _drawn(chart: Chart, width: float, twelve_hour: bool) -> bytes:
    """The PDF and the web page share their pictures."""
    return pictures(chart, [], ["png"], (width, min(0.68 * width, 3.3)))[0]


def byline(provenance: Provenance) -> str:
    facts, report = provenance.facts(), provenance.reading.report
    filters = "" if facts["Filters"] == "none" else f" Only {facts['Filters']}."
    return f"{facts['Data']}, {span_name(report.first, report.last)}.{filters}"


def small_print(provenance: Provenance) -> str:
    return " ".join(f"{name}: {value}." for name, value in provenance.facts().items())


def written(table: Table) -> tuple[list[list[str]], list[bool]]:
    """The header and rows as text, and which columns hold numbers."""

    def cell(value: object) -> str:
        if isinstance(value, Real) and not isinstance(value, bool):
            return amount(float(value)) if math.isfinite(value) else "–"
        return "–" if value is None or value is pd.NA else printable(str(value))

    frame = table.frame()
    rows = [list(map(cell, row)) for row in (frame.columns, *frame.itertuples(index=False))]
    return rows, [
        kind.kind in "iuf" or str(name).startswith("Change") for name, kind in frame.dtypes.items()
    ]


def direction_of(cell: str) -> int:
    """A change that is more than chance is written "up ..." or "down ..."."""
    return {"up": 1, "down": -1}.get(cell.partition(" ")[0].rstrip(","), 0)


def printable(text: str) -> str:
    """XML cannot hold control characters."""
    return "".join(mark if mark.isprintable() else " " for mark in text)

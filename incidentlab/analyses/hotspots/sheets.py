"""A printed page for each spot, to take along."""

import io
import textwrap
from collections.abc import Sequence
from dataclasses import replace

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from engine.hotspots import Hotspots, Spot
from incidentlab.analyses.hotspots import charts, tables, words
from incidentlab.charts.in_file import draw_chart, drawing
from incidentlab.charts.map import Backdrop, Dots, Map
from incidentlab.charts.map_in_file import draw_map
from incidentlab.provenance import Provenance

# As wide as A4 and as high as US Letter, so that it prints on either.
PAGE_INCHES = (8.27, 11)
LOCATOR_DOTS = 6000


def spot_sheets(
    found: Hotspots, spots: Sequence[Spot], backdrop: Backdrop, provenance: Provenance
) -> bytes:
    content = io.BytesIO()
    with drawing(), PdfPages(content) as pages:
        for spot in spots:
            pages.savefig(_sheet(found, spot, backdrop, provenance), dpi=150)
    return content.getvalue()


def _sheet(found: Hotspots, spot: Spot, backdrop: Backdrop, provenance: Provenance) -> Figure:
    figure = Figure(figsize=PAGE_INCHES)

    def write(top: float, paragraphs: Sequence[str], letters: int, **look: object) -> None:
        lines = [line for text in paragraphs for line in textwrap.wrap(text, letters, max_lines=2)]
        figure.text(0.07, top, "\n".join(lines), va="top", linespacing=1.45, **look)  # type: ignore[arg-type]

    facts = [f"Spot {spot.rank} of {len(found.spots)}", spot.area, f"{spot.area_km2:.3g} km²"]
    if found.plane:
        longitude, latitude = tables.centres(found)[spot.rank - 1]
        facts.append(f"centre at {latitude:.4f}, {longitude:.4f}")
    write(0.96, [textwrap.shorten(spot.name, 52)], 52, size=16, weight="bold")
    write(0.93, ["  |  ".join(filter(None, facts))], 110, size=9.5, color="#444444")
    write(0.9, words.describe_spot(found, spot), 98, size=10)

    draw_map(
        figure.add_axes((0.07, 0.335, 0.56, 0.42), anchor="NW"),
        charts.around(found, spot, backdrop),
    )
    here = Dots("This spot", tables.middles(found)[[spot.rank - 1]], radius=6)
    light = replace(backdrop, dots=backdrop.dots[:LOCATOR_DOTS])
    draw_map(
        figure.add_axes((0.66, 0.335, 0.28, 0.42), anchor="NE"), Map(light, [here], small=True)
    )
    if week := charts.spot_week(found, spot):
        draw_chart(figure.add_axes((0.14, 0.115, 0.8, 0.15)), week)
    write(0.062, [backdrop.sources, *provenance.footer()], 150, size=6.5, color="#444444")
    return figure

"""A report as PowerPoint slides, whose text, tables and charts can be edited."""

import io
from collections.abc import Sequence
from typing import Any

from pptx import Presentation
from pptx.util import Inches

from incidentlab.analyses.report import Figure, Item, Link, Report, Section, Table, Text, flatten
from incidentlab.charts.chart import Chart
from incidentlab.charts.palette import ACCENT
from incidentlab.documents import contents, deck_shapes
from incidentlab.documents.contents import Letterhead
from incidentlab.documents.deck_shapes import Box, write
from incidentlab.provenance import Provenance

WIDTH, HEIGHT, MARGIN, TOP, BOTTOM = 13.333, 7.5, 0.5, 1.15, 6.95
INNER = WIDTH - 2 * MARGIN
TITLE_ONLY = 5
ROWS_A_SLIDE, LINE_LETTERS, LINE_INCHES, LINES_A_SLIDE, LINES_ABOVE = 14, 120, 0.28, 14, 3


def report_deck(
    report: Report, provenance: Provenance, letterhead: Letterhead | None = None
) -> bytes:
    """The first sentence is the title. Each chart, and each slideful of a table, has a slide."""
    deck = _Deck(provenance, letterhead or Letterhead())
    title, *finding = report.sentences
    for section in report.sections:
        if section.wanted:
            deck.add_section(section.title or title, [*finding, *section.attempted])
            finding = []
    deck.slides.core_properties.title = contents.printable(title)[:250]
    content = io.BytesIO()
    deck.slides.save(content)
    return content.getvalue()


class _Deck:
    def __init__(self, provenance: Provenance, letterhead: Letterhead) -> None:
        self.slides: Any = Presentation()
        self.slides.slide_width, self.slides.slide_height = Inches(WIDTH), Inches(HEIGHT)
        about = self.slides.core_properties
        about.author = about.last_modified_by = about.comments = ""
        self._provenance, self._letterhead = provenance, letterhead

    def add_section(self, title: str, items: Sequence[Item]) -> None:
        """Text stays above what follows it, if there is room. Parts with titles follow."""
        parts = [item for item in items if isinstance(item, Section) and item.title]
        flat = list(flatten([item for item in items if not any(item is part for part in parts)]))
        said = [getattr(i, "words", i) for i in flat if isinstance(i, str | Text | Link)]
        if figures := [item for item in flat if isinstance(item, Figure)]:
            slide, top = self._slide(title, said[:2])
            each, said = INNER / len(figures), said[2:]
            for number, figure in enumerate(figures):
                deck_shapes.add_figure(
                    slide, figure, Box(MARGIN + number * each, top + 0.4, each - 0.3, 3.6)
                )
        shown = [i for i in flat if isinstance(i, Chart) or (isinstance(i, Table) and i.shown)]
        while said and (not shown or _lines(said) > LINES_ABOVE):
            count = max(1, sum(_lines(said[: n + 1]) <= LINES_A_SLIDE for n in range(len(said))))
            self._slide(title, said[:count])
            said = said[count:]
        for item in shown:
            if isinstance(item, Chart):
                slide, top = self._slide(item.title, said)
                deck_shapes.add_chart(slide, item, Box(MARGIN, top, INNER, BOTTOM - top))
            else:
                (header, *rows), numeric = contents.written(item)
                for first in range(0, len(rows), ROWS_A_SLIDE):
                    slide, top = self._slide(item.title or title, [] if first else said)
                    some = [header, *rows[first : first + ROWS_A_SLIDE]]
                    deck_shapes.add_table(
                        slide, some, numeric, Box(MARGIN, top, INNER, 0.3 * len(some))
                    )
            said = []
        for part in parts:
            self.add_section(part.title, part.attempted)

    def _slide(self, title: str, said: Sequence[Any]) -> tuple[Any, float]:
        """A new slide, and how far down its free room starts."""
        slide = self.slides.slides.add_slide(self.slides.slide_layouts[TITLE_ONLY])
        heading = slide.shapes.title
        heading.left, heading.top, heading.width, heading.height = Box(
            MARGIN, 0.3, INNER - 2, 0.8
        ).emu
        write(heading, [title[:160]], 26 if len(title) < 55 else 18, ACCENT, bold=True)
        foot = " · ".join(
            filter(None, (self._letterhead.department, contents.byline(self._provenance)))
        )
        write(
            slide.shapes.add_textbox(*Box(MARGIN, BOTTOM + 0.1, INNER, 0.3).emu),
            [foot[:220]],
            10,
            "#555555",
        )
        slide.notes_slide.notes_text_frame.text = contents.printable(
            contents.small_print(self._provenance)
        )
        if logo := self._letterhead.logo:
            deck_shapes.add_picture(slide, logo, Box(WIDTH - MARGIN - 1.8, 0.3, 1.8, 0.7), "Logo")
        height = LINE_INCHES * _lines(said) + 0.1 * len(said)
        if said:
            write(slide.shapes.add_textbox(*Box(MARGIN, TOP, INNER, height).emu), said, 16)
        return slide, TOP + height + 0.05


def _lines(said: Sequence[Any]) -> int:
    return sum(-(-len(text) // LINE_LETTERS) for text in said)

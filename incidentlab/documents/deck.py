"""A report as PowerPoint slides, whose text, tables and charts can be edited."""

import io
from collections.abc import Sequence
from typing import Any

from pptx import Presentation
from pptx.util import Inches

from incidentlab.analyses.report import (
    Figure,
    Item,
    Link,
    Report,
    Row,
    Section,
    Table,
    Text,
    flatten,
)
from incidentlab.charts.chart import Chart
from incidentlab.charts.palette import ACCENT
from incidentlab.documents import contents, deck_shapes
from incidentlab.documents.contents import Letterhead
from incidentlab.documents.deck_shapes import Box, write
from incidentlab.provenance import Provenance

WIDTH, HEIGHT, MARGIN, TOP, BOTTOM = 13.333, 7.5, 0.5, 1.15, 6.95
INNER = WIDTH - 2 * MARGIN
TITLE_ONLY = 5
ROWS_A_SLIDE, LINE_LETTERS, LINE_INCHES, LINES_A_SLIDE = 15, 100, 0.28, 15
LINES_ABOVE, NOTE_LETTERS = 3, 420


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
        items = [each for i in items for each in (i.items if isinstance(i, Row) else [i])]
        parts = [item for item in items if isinstance(item, Section) and item.title]
        flat = list(flatten([item for item in items if not any(item is part for part in parts)]))
        shown = [i for i in flat if isinstance(i, Chart) or (isinstance(i, Table) and i.shown)]
        lead = next((n for n, item in enumerate(flat) if shown and item is shown[0]), len(flat))
        said, after = _texts(flat[:lead]), _texts(flat[lead:])
        if figures := [item for item in flat if isinstance(item, Figure)]:
            slide, top = self._slide(title, said[:2])
            each, said = INNER / len(figures), said[2:]
            for number, figure in enumerate(figures):
                deck_shapes.add_figure(
                    slide, figure, Box(MARGIN + number * each, top + 0.5, each - 0.3, 3.6)
                )
        if not shown or _lines(said) > LINES_ABOVE:
            self._add_text(title, said)
            said = []
        for item in shown:
            if isinstance(item, Chart):
                slide, top = self._slide(item.title, said)
                deck_shapes.add_chart(slide, item, Box(MARGIN, top, INNER, BOTTOM - top))
            else:
                slide = self._add_table(item, item.title or title, said)
                if item is shown[-1] and len(" ".join(after)) < NOTE_LETTERS:
                    note = slide.shapes.add_textbox(*Box(MARGIN, BOTTOM - 0.5, INNER, 0.5).emu)
                    write(note, [" ".join(after)], 10, "#555555")
                    after = []
            said = []
        self._add_text(title, after)
        for part in parts:
            self.add_section(part.title, part.attempted)

    def _add_text(self, title: str, said: list[str]) -> None:
        while said:
            count = max(1, sum(_lines(said[: n + 1]) <= LINES_A_SLIDE for n in range(len(said))))
            self._slide(title, said[:count])
            said = said[count:]

    def _add_table(self, table: Table, title: str, said: list[str]) -> Any:
        """Gives the last of its slides."""
        (header, *rows), numeric = contents.written(table)
        while True:
            slide, top = self._slide(title, said)
            room = min(ROWS_A_SLIDE, int((BOTTOM - 1.0 - top) / 0.27))
            some, rows, said = [header, *rows[:room]], rows[room:], []
            height = min(0.45 * len(some), BOTTOM - 0.7 - top)
            deck_shapes.add_table(slide, some, numeric, Box(MARGIN, top, INNER, height))
            if not rows:
                return slide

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


def _texts(items: Sequence[Item]) -> list[str]:
    return [i if isinstance(i, str) else i.words for i in items if isinstance(i, str | Text | Link)]


def _lines(said: Sequence[Any]) -> int:
    return sum(-(-len(text) // LINE_LETTERS) for text in said)

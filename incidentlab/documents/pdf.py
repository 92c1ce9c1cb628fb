"""A report as a PDF, by reportlab. Users' text is escaped, since paragraphs read markup."""

import io
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab import platypus
from reportlab.graphics.shapes import Drawing, PolyLine
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from incidentlab.analyses.report import Figure, Item, Link, Report, Row, Section, Table, Text
from incidentlab.charts.chart import Chart
from incidentlab.charts.palette import ACCENT
from incidentlab.charts.spark import ARROWS
from incidentlab.documents import contents
from incidentlab.documents.contents import Letterhead
from incidentlab.provenance import Provenance

# A4's width and Letter's height, so that it prints unscaled on either.
PAGE, MARGIN, GAP = (595, 792), 36, 10
WIDTH, HEIGHT = PAGE[0] - 2 * MARGIN - 12, PAGE[1] - 2 * MARGIN - 16
BARE = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
Flowables = list[Any]


def report_pdf(
    report: Report, provenance: Provenance, title: str = "", letterhead: Letterhead | None = None
) -> bytes:
    """Without a `title`, the first sentence is one. The untitled section stays on page one."""
    _load_fonts()
    heading, *finding = [title, *report.sentences] if title else report.sentences
    sections = [section for section in report.sections if section.wanted]
    first = [_masthead(heading, provenance, letterhead or Letterhead())]
    first += [_words(sentence, 10, bold=not number) for number, sentence in enumerate(finding)]
    first += _flow([section for section in sections if not section.title], WIDTH)
    story = [platypus.KeepInFrame(WIDTH, HEIGHT, first, mode="shrink")]
    for section in sections:
        if section.title:
            flow = _flow([section], WIDTH)
            story += (
                [platypus.PageBreak(), *flow] if section.new_page else [platypus.KeepTogether(flow)]
            )
    story.append(_words(contents.small_print(provenance), 6.5, "#555555", spaceBefore=8))

    def foot(canvas: Any, document: Any) -> None:
        canvas.setFont("Body", 7)
        canvas.setFillColor(HexColor("#555555"))
        simulated = " (simulated data)" if provenance.reading.source.simulated else ""
        canvas.drawString(MARGIN + 6, 22, contents.printable(heading)[:100] + simulated)
        canvas.drawRightString(PAGE[0] - MARGIN - 6, 22, f"Page {document.page}")

    content = io.BytesIO()
    margins = {f"{side}Margin": MARGIN for side in ("left", "right", "top", "bottom")}
    about = {"title": heading, "creator": "Incident Lab", "author": "", "subject": "", "lang": "en"}
    document = platypus.SimpleDocTemplate(content, pagesize=PAGE, invariant=1, **margins, **about)
    document.build(story, onFirstPage=foot, onLaterPages=foot)
    return content.getvalue()


@cache
def _load_fonts() -> None:
    """The charts' own, which has far more letters than a PDF's built-in fonts."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    for name, file in (("Body", "DejaVuSans.ttf"), ("Bold", "DejaVuSans-Bold.ttf")):
        pdfmetrics.registerFont(TTFont(name, str(folder / file)))


def _words(
    text: str, size: float = 8.5, colour: str = "#1A1A1A", bold: bool = False, **look: Any
) -> Any:
    bullet = look.pop("bullet", None)
    look = {"spaceAfter": 3, "leading": 1.3 * size, "bulletFontName": "Body", **look}
    style = ParagraphStyle(
        "", fontName="Bold" if bold else "Body", fontSize=size, textColor=HexColor(colour), **look
    )
    return platypus.Paragraph(escape(contents.printable(text)), style, bullet)


def _masthead(title: str, provenance: Provenance, letterhead: Letterhead) -> Any:
    words = [
        _words(letterhead.department[:200], 10, ACCENT, bold=True),
        _words(title, 16, bold=True),
    ]
    words.append(_words(contents.byline(provenance), 7.5, "#555555"))
    logo = _picture(letterhead.logo, 110, 44) if letterhead.logo else ""
    style = [*BARE, ("VALIGN", (0, 0), (-1, -1), "TOP"), ("ALIGN", (1, 0), (1, 0), "RIGHT")]
    return platypus.Table([[words, logo]], [WIDTH - 115, 115], style=style, spaceAfter=7)


def _picture(png: bytes, width: float, height: float = 0.8 * HEIGHT) -> Any:
    across, down = contents.png_size(png)
    scale = min(width / across, height / down)
    return platypus.Image(io.BytesIO(png), scale * across, scale * down)


def _flow(items: Sequence[Item], width: float) -> Flowables:
    story: Flowables = []
    for item in items:
        match item:
            case str():
                story.append(_words(item))
            case Text():
                story.append(_words(item.words))
            case Link():
                story.append(_words(item.words, leftIndent=12, bullet="•"))
            case Figure():
                story += _figure(item, width)
            case Chart():
                story.append(_picture(contents.chart_png(item, width / 72), width))
            case Table(shown=True):
                story += _table(item, width)
            case Section():
                heading = _words(
                    item.title, 11, ACCENT, bold=True, spaceBefore=8, keepWithNext=True
                )
                story += [heading] * bool(item.title) + _flow(item.attempted, width)
            case Row():
                each = (width + GAP) / len(item.items)
                cells = [_flow([part], each - GAP) for part in item.items]
                widths = [each] * (len(cells) - 1) + [each - GAP]
                style = [*BARE, ("VALIGN", (0, 0), (-1, -1), "TOP")]
                story.append(
                    platypus.Table([cells], widths, style=style, spaceBefore=5, spaceAfter=4)
                )
    return story


def _figure(figure: Figure, width: float) -> Flowables:
    change = ARROWS[figure.direction] + figure.change
    parts = [
        platypus.HRFlowable("100%", 1.2, color=HexColor(ACCENT), spaceAfter=3),
        _words(figure.label, 7.5, spaceAfter=0),
        _words(figure.value, 17, bold=True, spaceAfter=0),
        _words(change, 7.5, contents.DIRECTION_COLOURS[figure.direction]),
    ]
    if len(values := figure.spark) > 1:
        top, step = max(values) or 1, width / (len(values) - 1)
        points = [at for i, value in enumerate(values) for at in (i * step, 16 * value / top)]
        parts.insert(3, Drawing(width, 18, PolyLine(points, strokeColor=HexColor(ACCENT))))
    return parts


def _table(table: Table, width: float) -> Flowables:
    rows, numeric = contents.written(table)

    def cell(text: str, row: int, column: int) -> Any:
        direction = contents.direction_of(text) if row and column else 0
        colour = contents.DIRECTION_COLOURS[direction] if direction else "#1A1A1A"
        return _words(
            text[:300], 7, colour, bool(direction) or not row, alignment=2 * numeric[column]
        )

    # A header may wrap between its words; a cell should not.
    needs = [
        min(42, 4 + max(1.2 * len(max(column[0].split(" "), key=len)), *map(len, column[1:]), 0))
        for column in zip(*rows, strict=True)
    ]
    style = [
        ("BACKGROUND", (0, 0), (-1, 0), HexColor(contents.HEADER_FILL)),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, HexColor("#DDDDDD")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 4) for side in ("LEFT", "RIGHT")),
    ]
    cells = [[cell(text, i, j) for j, text in enumerate(row)] for i, row in enumerate(rows)]
    widths = [width * need / sum(needs) for need in needs]
    caption = [_words(table.title, bold=True, spaceBefore=4, keepWithNext=True)] * bool(table.title)
    return [*caption, platypus.Table(cells, widths, style=style, repeatRows=1, spaceAfter=6)]

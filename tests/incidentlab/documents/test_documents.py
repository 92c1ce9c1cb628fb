import io
import zipfile

import pytest
from PIL import Image
from pptx import Presentation
from pypdf import PdfReader

SHORT = ("sample:city", "--to", "2024-03-31", "--sections", "offences,forecast")
MARKUP = '<b>R&D</b> <img src="x"/> =1+1 Łódź'


@pytest.fixture
def logo(tmp_path):
    Image.new("RGB", (90, 30), "navy").save(tmp_path / "logo.png")
    return tmp_path / "logo.png"


def test_the_pdf_and_the_deck_keep_users_text_and_the_house_style_is_saved(
    document, tmp_path, logo
):
    style = ("--department", MARKUP, "--comment", f"Note: {MARKUP}", "--logo", logo, "--save")
    groups = ("--group", "Cars=Auto theft;Theft from vehicle", "--group", "usual")
    document(
        "brief",
        *SHORT,
        *style,
        *groups,
        "--area-pages",
        "101",
        "--out",
        tmp_path,
        "--formats",
        "xlsx",
    )
    found = document("brief", *SHORT[:3], "--out", tmp_path, "--formats", "pdf,pptx")
    assert [name.rpartition(".")[2] for name in found["files"]] == ["pdf", "pptx"]

    pages = [
        " ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "brief.pdf").pages
    ]
    recent = found["comparisons"][2]
    assert recent["span"] == "Last 28 days"
    for words in (
        MARKUP,
        f"Note: {MARKUP}",
        f"{recent['observed']:,}",
        "What changed",
        "When and where to be",
        "simulated",
    ):
        assert words in pages[0]
    assert "Cars: Auto theft, Theft from vehicle." in pages[1] and "Violent" in pages[1]
    assert "Beat 101" in pages[-1] and not any("Shift plan" in page for page in pages)

    shapes = [
        shape for slide in Presentation(tmp_path / "brief.pptx").slides for shape in slide.shapes
    ]
    assert any(shape.has_text_frame and f"Note: {MARKUP}" in shape.text for shape in shapes)
    assert any(
        shape.has_table and shape.table.cell(1, 0).text == "All incidents" for shape in shapes
    )
    weekly = next(s.chart for s in shapes if s.has_chart and s.chart.has_legend)
    assert len(list(filter(None, weekly.series[0].values))) == 13
    with zipfile.ZipFile(tmp_path / "brief.pptx") as deck:
        books = [
            zipfile.ZipFile(io.BytesIO(deck.read(n)))
            for n in deck.namelist()
            if n.endswith(".xlsx")
        ]
        assert books and not any(b"<f>" in book.read("xl/worksheets/sheet1.xml") for book in books)


def test_out_writes_the_formats_asked_for_and_an_index_of_them(document, tmp_path):
    document("patrol", *SHORT[:3], "--out", tmp_path / "out", "--formats", "csv,SVG", "--12-hour")
    names = {path.name for path in (tmp_path / "out").iterdir()} - {"index.html"}
    index = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert {name.rpartition(".")[2] for name in names} == {"csv", "svg"}
    assert {"heatmap.svg", "arc.csv"} <= names and all(f'href="{name}"' in index for name in names)
    assert "6 pm" in (tmp_path / "out/heatmap.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--formats", "png"), "Choose --formats from: pdf, pptx, html, xlsx"),
        (("--logo", "sample:city"), "must be a PNG or JPEG"),
        (("--group", "Violent"), "Name=Offence"),
        (("--sections", "weather"), "offences"),
    ],
)
def test_a_wrong_choice_names_its_remedy(command, tmp_path, options, message):
    status, _, err = command(
        "brief", "sample:city", "--to", "2024-01-31", "--out", tmp_path, *options
    )
    assert status == 2 and message in err

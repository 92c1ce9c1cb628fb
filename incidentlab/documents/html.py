"""A report as one self-contained HTML file. Its first sentence is the title."""

from base64 import b64encode
from typing import Any

from jinja2 import Environment, PackageLoader

from incidentlab.analyses.report import Report
from incidentlab.charts.spark import ARROWS, spark_points
from incidentlab.documents import contents
from incidentlab.documents.contents import Letterhead
from incidentlab.provenance import Provenance


def report_html(
    report: Report, provenance: Provenance, letterhead: Letterhead | None = None
) -> bytes:
    return render("report.html", report=report, provenance=provenance, letterhead=letterhead)


def render(template: str, **values: Any) -> bytes:
    pages = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.globals |= {
        "contents": contents,
        "address": _address,
        "spark": spark_points,
        "arrows": ARROWS,
    }
    pages.filters["kind"] = lambda item: type(item).__name__
    pages.tests["picture"] = lambda name: name.endswith((".png", ".svg"))
    return pages.get_template(template).render(values).encode()


def _address(png: bytes) -> str:
    return f"data:image/png;base64,{b64encode(png).decode()}"

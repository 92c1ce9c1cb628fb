"""A report as one self-contained HTML file. Its first sentence is the title."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader

from incidentlab.analyses.report import Report
from incidentlab.charts.chart import Chart
from incidentlab.exports import picture
from incidentlab.provenance import Provenance


def report_html(report: Report, provenance: Provenance) -> bytes:
    def image(chart: Chart) -> str:
        return f"data:image/png;base64,{b64encode(picture(chart, [], 'png', height=3.6)).decode()}"

    pages = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = pages.get_template("report.html")
    return page.render(report=report, facts=provenance.facts(), image=image).encode()

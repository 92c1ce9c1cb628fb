"""The brief as one self-contained HTML file, and as a workbook."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader

from incidentlab.brief.contents import Brief
from incidentlab.charts.chart import Chart
from incidentlab.exports import xlsx_file


def brief_html(brief: Brief) -> bytes:
    from incidentlab.charts.in_file import picture

    def image(chart: Chart) -> str:
        return f"data:image/png;base64,{b64encode(picture(chart, [], 'png', height=3.6)).decode()}"

    pages = Environment(
        loader=PackageLoader("incidentlab.brief", "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return (
        pages.get_template("brief.html")
        .render(brief=brief, facts=brief.provenance.facts(), image=image)
        .encode()
    )


def brief_workbook(brief: Brief) -> bytes:
    return xlsx_file(
        brief.numbers,
        {"Brief": brief.title, "Summary": " ".join(brief.summary), **brief.provenance.facts()},
    )

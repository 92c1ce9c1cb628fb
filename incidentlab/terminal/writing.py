"""A report's charts, tables and files, written to a folder."""

from pathlib import Path

from engine import InputError
from incidentlab.analyses.report import File, Report, Table
from incidentlab.charts.chart import Chart
from incidentlab.exports import CHART_FORMATS, chart_file, table_file
from incidentlab.provenance import Provenance


def write_report(report: Report, provenance: Provenance, folder: Path) -> list[str]:
    """Gives the names of the files written."""
    files: dict[str, bytes] = {}
    for item in report.downloads or report.items():
        match item:
            case Chart():
                files |= {
                    f"{item.name}.{kind}": chart_file(item, provenance, kind)
                    for kind in CHART_FORMATS
                }
            case Table():
                files[f"{item.name}.csv"] = table_file(item.frame(), provenance, "csv")
            case File():
                files[item.name] = item.content(provenance)
    write_files(files, folder)
    return list(files)


def write_files(files: dict[str, bytes], folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(
            f'Cannot write to "{error.filename or folder}": {error.strerror}. Close the file if it '
            "is open, or choose another --out folder."
        ) from error

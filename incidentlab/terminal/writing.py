"""A report's charts, tables and files, written to a folder with an index of them."""

from collections.abc import Sequence
from pathlib import Path

from engine import InputError
from incidentlab.analyses.report import File, Item, Report, Table
from incidentlab.charts.chart import Chart
from incidentlab.exports import CHART_FORMATS, chart_files, table_file
from incidentlab.provenance import Provenance

INDEX = "index.html"


def write_report(
    report: Report, provenance: Provenance, folder: Path, formats: Sequence[str] | None
) -> list[str]:
    """Write each item as soon as it is made. Gives the names, without the index."""
    from incidentlab.documents.html import render

    items, written = list(report.downloads or report.items()), []
    offered = dict.fromkeys(kind for item in items for kind in _formats(item))
    formats = formats and [kind.lower().lstrip(".") for kind in formats]
    if unknown := [kind for kind in formats or () if kind not in offered]:
        raise InputError(
            f'This command writes no "{unknown[0]}". Choose --formats from: {", ".join(offered)}.'
        )
    for item in items:
        if kinds := [kind for kind in _formats(item) if not formats or kind in formats]:
            caption, files = _files(item, provenance, kinds)
            write_files(files, folder)
            written.append((caption, list(files)))
    write_files(
        {INDEX: render(INDEX, report=report, provenance=provenance, written=written)}, folder
    )
    return list(dict.fromkeys(name for _, names in written for name in names))


def _formats(item: Item) -> Sequence[str]:
    if isinstance(item, File):
        return [item.name.rpartition(".")[2]]
    return CHART_FORMATS if isinstance(item, Chart) else ["csv"] * isinstance(item, Table)


def _files(
    item: Item, provenance: Provenance, kinds: Sequence[str]
) -> tuple[str, dict[str, bytes]]:
    """The item's caption in the index, and its files by name."""
    if isinstance(item, Chart):
        return item.title, chart_files(item, provenance, kinds)
    if isinstance(item, Table):
        caption = item.title or item.name.replace("-", " ").capitalize()
        return caption, {f"{item.name}.csv": table_file(item.frame(), provenance, "csv")}
    assert isinstance(item, File)
    return item.label, {item.name: item.content(provenance)}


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

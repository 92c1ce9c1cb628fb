"""A report's charts, tables and files, written to a folder with an index of them."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path

from engine import InputError
from incidentlab.analyses.report import File, Item, Report, Table
from incidentlab.charts.chart import Chart
from incidentlab.exports import CHART_FORMATS, chart_files, table_file
from incidentlab.provenance import Provenance
from incidentlab.terminal.meanwhile import can_copy, meanwhile

INDEX = "index.html"


def write_report(
    report: Report, provenance: Provenance, folder: Path, formats: Sequence[str] | None
) -> list[str]:
    """Write each item as soon as it is made. Gives the names, without the index."""

    items = list(report.downloads or report.items())
    offered = dict.fromkeys(kind for item in items for kind in _formats(item))
    formats = formats and [kind.lower().lstrip(".") for kind in formats]
    if unknown := [kind for kind in formats or () if kind not in offered]:
        raise InputError(
            f'This command writes no "{unknown[0]}". Choose --formats from: {", ".join(offered)}.'
        )
    tasks = [(item, [k for k in _formats(item) if not formats or k in formats]) for item in items]
    tasks = [task for task in tasks if task[1]]

    def write(item: Item, kinds: Sequence[str]) -> None:
        write_files(_files(item, provenance, kinds), folder)

    def write_all(some: list[tuple[Item, list[str]]]) -> None:
        for task in some:
            write(*task)

    shared = [task for task in tasks if isinstance(task[0], Chart)][1::2]
    if shared and can_copy():
        # A copy of this process draws every second chart, with matplotlib loaded once for both.
        import_module("incidentlab.charts.in_file")
        wait = meanwhile(partial(write_all, shared))
        write_all([task for task in tasks if not any(task is other for other in shared)])
        wait()
    else:
        write_all(tasks)
    written = [_listed(*task) for task in tasks]
    render = import_module("incidentlab.documents.html").render
    write_files(
        {INDEX: render(INDEX, report=report, provenance=provenance, written=written)}, folder
    )
    return list(dict.fromkeys(name for _, names in written for name in names))


def _formats(item: Item) -> Sequence[str]:
    if isinstance(item, File):
        return [item.name.rpartition(".")[2]]
    return CHART_FORMATS if isinstance(item, Chart) else ["csv"] * isinstance(item, Table)


def _listed(item: Item, kinds: Sequence[str]) -> tuple[str, list[str]]:
    """The item's caption in the index, and its files' names."""
    if isinstance(item, File):
        return item.label, [item.name]
    assert isinstance(item, Chart | Table)
    caption = item.title or item.name.replace("-", " ").capitalize()
    return caption, [f"{item.name}.{kind}" for kind in kinds]


def _files(item: Item, provenance: Provenance, kinds: Sequence[str]) -> dict[str, bytes]:
    if isinstance(item, Chart):
        return chart_files(item, provenance, kinds)
    if isinstance(item, Table):
        return {f"{item.name}.csv": table_file(item.frame(), provenance, "csv")}
    assert isinstance(item, File)
    return {item.name: item.content(provenance)}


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

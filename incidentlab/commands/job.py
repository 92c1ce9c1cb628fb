"""One run of an analysis command: read the source, fit or load, print and write."""

import json
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from engine import InputError
from engine.datasets import Counts, as_counts
from engine.datasets.periods import check_period
from engine.inputs import ReadOptions, Source, read, read_population
from engine.inputs.kinds.recognise import require_kind
from engine.samples import open_sample
from engine.store import Store
from incidentlab.charts.chart import Chart
from incidentlab.commands.options import CommonOptions
from incidentlab.commands.progress import progress_bar
from incidentlab.exports import MEDIA_TYPES, chart_file, table_file
from incidentlab.provenance import Provenance, flags

Result = TypeVar("Result")


@dataclass(frozen=True)
class Output:
    """What a command found. `charts` and `tables` are built only if they are to be written.

    So are other `files`. They go to `folder` if the user names none.
    """

    summary: Sequence[str | None]
    document: dict[str, Any]
    warnings: Sequence[str] = ()
    charts: Callable[[], Sequence[Chart]] = tuple
    tables: dict[str, Callable[[], pd.DataFrame]] = field(default_factory=dict)
    settings: tuple[str, ...] = ()
    files: Callable[[], dict[str, bytes]] = dict
    folder: Path | None = None


class Job:
    def __init__(self, options: CommonOptions, kinds: tuple[str, ...] = ()) -> None:
        self.options = options
        self.store = None if options.no_cache else Store()
        self.seed = options.seed
        self._said: set[str] = set()
        self.period = options.period and check_period(options.period)
        self.reading = read(
            open_source(options.source), replace(_read_options(options), prefer=kinds)
        )
        require_kind(self.reading.report.kind, kinds, self.reading.source.name)

    def counts(self, population: str | None = None) -> Counts:
        """The data by period, with the population in a file if one is named."""
        return as_counts(
            self.reading.data,
            self.period,
            read_population(open_source(population)) if population else None,
        )

    def fitted(self, fit: Callable[..., Result], data: Any, settings: Any) -> Result:
        with progress_bar() as progress:
            if not self.store:
                return fit(data, settings, self.options.seed, progress)
            fitted = self.store.fits.fitted(
                fit, data, settings, self.options.seed, progress, self.reading.source
            )
        notice = fitted.notice or ("Loaded from the store." if fitted.from_store else "")
        if notice and notice not in self._said:
            self._said.add(notice)
            print(notice, file=sys.stderr)
        return fitted.result

    def provenance(self, settings: tuple[str, ...] = ()) -> Provenance:
        return Provenance(self.reading, settings, self.seed)

    def deliver(self, output: Output) -> None:
        provenance = self.provenance((*flags(period=self.period), *output.settings))
        folder = self.options.out or output.folder
        files = _write(output, provenance, folder) if folder else []
        warnings = list(dict.fromkeys([*self.reading.report.warnings, *output.warnings]))
        source = self.reading.source
        if self.options.json:
            document = {**output.document, "simulated": source.simulated, "warnings": warnings}
            if output.folder:
                document["files"] = [str(folder / name) for name in files] if folder else []
            print(json.dumps(_plain(document), allow_nan=False))
        else:
            lines = [provenance.facts()["Data"], *output.summary]
            lines += [f"Warning: {warning}" for warning in warnings]
            print("\n".join(filter(None, lines)))
        if files:
            print(f"Wrote {len(files)} files to {folder}", file=sys.stderr)


def open_source(text: str) -> Source:
    """A file, sample:NAME, or stored:NAME."""
    if text.startswith("stored:"):
        return Store().datasets.open(Store().datasets.find(text.removeprefix("stored:")))
    if text.startswith("sample:"):
        return open_sample(text.removeprefix("sample:"))
    return Source.from_path(text)


def _read_options(options: CommonOptions) -> ReadOptions:
    if options.day_first and options.month_first:
        raise InputError("Pass --day-first or --month-first, not both.")
    columns: dict[str, list[str]] = {}
    for role, header in _pairs(options.column, "--column ROLE=HEADER"):
        columns.setdefault(role.replace("offense", "offence"), []).append(header)
    rules = dict(_pairs(options.rule, "--rule NAME=CHOICE"))
    return ReadOptions(
        columns=columns,
        where=tuple(options.where or ()),
        date_from=parse_day(options.date_from, "--from"),
        date_to=parse_day(options.date_to, "--to"),
        timezone=options.timezone,
        day_first=options.day_first if options.day_first or options.month_first else None,
        rules=rules | ({"heaped": options.heaped} if options.heaped else {}),
        encoding=options.encoding,
        separator=options.separator,
        header_row=options.header_row,
        sheet=options.sheet,
        kind=options.kind,
    )


def _pairs(texts: list[str] | None, form: str) -> list[tuple[str, str]]:
    split = [text.partition("=") for text in texts or ()]
    for name, sign, _ in split:
        if not sign:
            raise InputError(f'"{name}" needs the form {form}.')
    return [(name.strip().lower(), value.strip()) for name, _, value in split]


def parse_day(text: str | None, flag: str) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError as error:
        raise InputError(f'{flag} needs a date such as 2024-01-31, not "{text}".') from error


def _write(output: Output, provenance: Provenance, folder: Path) -> list[str]:
    files = {
        f"{name}.csv": table_file(table(), provenance, "csv")
        for name, table in output.tables.items()
    }
    files |= output.files()
    for chart in output.charts():
        files |= {
            f"{chart.name}.{kind}": chart_file(chart, provenance, kind) for kind in MEDIA_TYPES
        }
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


def _plain(value: Any) -> Any:
    """JSON's own types, with null for what is not a finite number."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.datetime64) and value.dtype.kind == "M":
        return value.astype(str).tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value.isoformat() if isinstance(value, date) else value

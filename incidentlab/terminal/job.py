"""One run of an analysis command: read the source, make the report, print and write it."""

import json
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any

import numpy as np

from engine.datasets.periods import check_period
from engine.inputs import Source
from engine.inputs.kinds.recognise import require_kind
from engine.parallel import on_cluster
from engine.store import Store
from engine.store.fits import FitShelf
from incidentlab.analyses.options import Options, listed
from incidentlab.analyses.registry import Analysis
from incidentlab.analyses.report import SURE, Figure, Link, Report, Result, Table, Text
from incidentlab.provenance import Provenance, flags
from incidentlab.terminal.meanwhile import can_copy, meanwhile
from incidentlab.terminal.options import CommonOptions
from incidentlab.terminal.progress import progress_bar
from incidentlab.terminal.sources import open_source, read_options
from incidentlab.terminal.surroundings import read_in_place
from incidentlab.terminal.writing import write_report
from incidentlab.words.hours import TWELVE_HOUR
from incidentlab.words.numbers import figure


class Job:
    def __init__(self, source: str, options: CommonOptions, kinds: tuple[str, ...] = ()) -> None:
        self.store = None if options.no_cache else Store()
        self.seed = options.seed
        self._said: set[str] = set()
        self._held: dict[str, Any] = {}
        self._started: dict[str, Callable[..., Any]] = {}
        self.period = options.period and check_period(options.period)
        how = replace(read_options(options), prefer=kinds)
        self.reading, self.surroundings = read_in_place(
            open_source(source), how, options, self.store
        )
        require_kind(self.reading.report.kind, kinds, self.reading.source.name)

    def open(self, name: str) -> Source:
        return open_source(name)

    def fitted(self, fit: Callable[..., Result], data: Any, settings: Any) -> Result:
        """A report may ask for one fit twice, and it is made once, with a store or without."""
        key = FitShelf.key(fit, data, settings, self.seed)
        if key not in self._held:
            self._held[key] = self._fit(self._started.pop(key, fit), data, settings)
        return self._held[key]

    def expect(self, fit: Callable[..., Any], data: Any, settings: Any) -> None:
        key = FitShelf.key(fit, data, settings, self.seed)
        if can_copy() and not (self.store and self.store.fits.holds(key)):
            wait = meanwhile(lambda: fit(data, settings, self.seed))
            self._started[key] = wraps(fit)(lambda *_: wait())

    def _fit(self, fit: Callable[..., Result], data: Any, settings: Any) -> Result:
        with progress_bar() as progress:
            if not self.store:
                return fit(data, settings, self.seed, progress)
            fitted = self.store.fits.fitted(
                fit, data, settings, self.seed, progress, self.reading.source
            )
        notice = fitted.notice or ("Loaded from the store." if fitted.from_store else "")
        if notice and notice not in self._said:
            self._said.add(notice)
            print(notice, file=sys.stderr)
        return fitted.result


def run(analysis: Analysis, source: str, options: Options, common: CommonOptions) -> None:
    TWELVE_HOUR.set(common.twelve_hour)
    job = Job(source, common, options.kinds or analysis.kinds)
    provenance = Provenance(job.reading, flags(period=job.period) + options.flags(), job.seed)
    with on_cluster(common.cluster):
        report: Report = analysis.report(job, options)
        folder = common.out or (Path(options.command) if report.downloads else None)
        files = write_report(report, provenance, folder, listed(common.formats)) if folder else []
        warnings = list(dict.fromkeys([*job.reading.report.warnings, *report.notes]))
        if common.json:
            document = report.document() | {
                "simulated": job.reading.source.simulated,
                "warnings": warnings,
            }
            if report.downloads and folder:
                document["files"] = [str(folder / name) for name in files]
            print(json.dumps(_plain(document), allow_nan=False))
        else:
            said = [provenance.facts()["Data"], *report.sentences, *_sections(report)]
            print("\n".join([*said, *(f"Warning: {warning}" for warning in warnings)]))
    if files:
        print(
            f"Wrote {len(files)} files to {folder}. Open index.html there to see them.",
            file=sys.stderr,
        )


def _sections(report: Report) -> Iterator[str]:
    for section in report.sections:
        if not section.wanted or (report.downloads and section.title):
            continue
        if section.title == SURE:
            yield f"\n{SURE}"
        for item in section.flat():
            match item:
                case str():
                    yield item
                case Text() | Link():
                    yield item.words
                case Figure():
                    yield f"{item.label}: {item.value}" + f" ({item.change})" * bool(item.change)
                case Table(printed=(rows, columns)) if len(frame := item.frame()):
                    yield frame.iloc[:rows, :columns].to_string(
                        index=False,
                        float_format=lambda value: figure(value, 3),
                        na_rep="not applicable",
                    )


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

"""From a reading to a part of it, and to the rows behind it."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from engine.arrays import IntArray
from engine.datasets import Incidents
from engine.inputs.reader import interpret
from engine.inputs.report import Reading


def only(reading: Reading, header: str, value: str) -> Reading:
    """The same reading with one value of a column, in place of any values chosen for it before."""
    others = [text for text in reading.options.where if not text.startswith(f"{header}=")]
    options = replace(reading.options, where=(*others, f"{header}={value}"))
    return interpret(reading.source, reading._ledger.table, options)


def between(reading: Reading, first: date, last: date) -> Reading:
    options = replace(reading.options, date_from=first, date_to=last)
    return interpret(reading.source, reading._ledger.table, options)


def rows_used(reading: Reading, days: tuple[date, date] | None = None) -> IntArray:
    """Positions in the file's table: all that are used, or those of these days."""
    data, ledger = reading.data, reading._ledger
    entries = data if isinstance(data, Incidents) else getattr(data, "cells", None)
    if days is None or entries is None:
        return np.flatnonzero(ledger.kept)
    day, (first, last) = entries.start.astype("datetime64[D]"), np.array(days, "datetime64[D]")
    return np.unique(ledger.incident_rows[(day >= first) & (day <= last)])


def as_written(reading: Reading, rows: IntArray) -> pd.DataFrame:
    return reading._ledger.table.frame(rows)

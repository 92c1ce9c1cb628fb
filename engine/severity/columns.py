"""The column that holds each incident's size."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.errors import InputError
from engine.inputs import Reading
from engine.inputs.cells.values import numbers

# What a size's header may say, the gravest first.
_SIZE_WORDS = (
    r"kill|fatal|death|dead|murder",
    r"victim|casualt",
    r"injur|wound|shot",
    r"loss|damage|stolen|value|amount|cost|size",
)
SAMPLED = 5000
_NO_SIZE = r"(?<![a-z])(age|id|code|zip|flag|year)(?![a-z])"


def number_columns(reading: Reading) -> list[str]:
    """The columns that have no other role and could be sizes, being mostly numbers that vary."""
    if not isinstance(reading.data, Incidents):
        return []
    taken = {header for headers in reading.report.columns.values() for header in headers}
    return [h for h in reading.headers if h not in taken and _could_be_sizes(reading.column(h))]


def size_columns(reading: Reading) -> list[str]:
    """Those of the `number_columns` whose headers speak of a size, the likeliest first."""
    headers = [h for h in number_columns(reading) if not re.search(_NO_SIZE, h.casefold())]
    named = (h for words in _SIZE_WORDS for h in headers if re.search(words, h.casefold()))
    return list(dict.fromkeys(named))


def size_header(reading: Reading, column: str | None = None) -> str:
    """The header that `column` means, or else the likeliest of the `size_columns`."""
    if not isinstance(reading.data, Incidents):
        raise InputError("Severity needs a row for each incident, with its date and its size.")
    column = column or next(iter(size_columns(reading)), None)
    if column is None:
        raise InputError(
            "Severity needs a column with each incident's size, such as the number killed or the "
            "loss, and none here is named like one. Choose the size column, or export one."
        )
    return str(reading.column(column).name)


def with_sizes(reading: Reading, column: str | None = None) -> Incidents:
    """The incidents, with a column's numbers as their `size`. It is NaN where there is none."""
    column = size_header(reading, column)
    sizes = _sizes(reading.column(column))
    if np.isnan(sizes).all():
        raise InputError(f'"{column}" holds no numbers. Choose another size column.')
    return replace(reading.data, details=reading.data.details.assign(size=sizes))


def _could_be_sizes(cells: pd.Series) -> bool:
    sample = cells.iloc[:: 1 + len(cells) // SAMPLED]
    sizes = _sizes(sample[sample != ""])
    return 2 * (sizes >= 0).sum() > len(sizes) and len(np.unique(sizes[sizes > 0])) > 1


def _sizes(cells: pd.Series) -> FloatArray:
    """Amounts of money lose their sign, and "10+" counts as 10."""
    text = cells.fillna("").str.replace(r"^[$£€]\s*|\s*[$£€+]$", "", regex=True)
    return numbers(pa.array(text.to_numpy(object), pa.string()))

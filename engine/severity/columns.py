"""The column that holds each incident's size."""

import re
from dataclasses import replace

import numpy as np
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
_NO_SIZE = r"(?<![a-z])(age|id|code|zip|flag|year)(?![a-z])"


def size_columns(reading: Reading) -> list[str]:
    """The columns of numbers whose headers speak of a size, the likeliest first."""
    if not isinstance(reading.data, Incidents):
        return []
    taken = {header for headers in reading.report.columns.values() for header in headers}
    named = dict.fromkeys(
        header
        for words in _SIZE_WORDS
        for header in reading.headers
        if re.search(words, header.casefold()) and not re.search(_NO_SIZE, header.casefold())
    )
    return [
        header
        for header in named
        if header not in taken and len(np.unique((s := _sizes(reading, header))[s > 0])) > 1
    ]


def with_sizes(reading: Reading, column: str | None = None) -> Incidents:
    """The incidents, with a column's numbers as their `size`. It is NaN where there is none."""
    if not isinstance(reading.data, Incidents):
        raise InputError("Severity needs a row for each incident, with its date and its size.")
    column = column or next(iter(size_columns(reading)), None)
    if column is None:
        raise InputError(
            "Severity needs a column with each incident's size, such as the number killed or the "
            "loss, and none here is named like one. Choose the size column, or export one."
        )
    sizes = _sizes(reading, column)
    if np.isnan(sizes).all():
        raise InputError(f'"{column}" holds no numbers. Choose another size column.')
    return replace(reading.data, details=reading.data.details.assign(size=sizes))


def _sizes(reading: Reading, column: str) -> FloatArray:
    """Amounts of money lose their sign, and "10+" counts as 10."""
    text = reading.column(column).fillna("").str.replace(r"^[$£€]\s*|\s*[$£€+]$", "", regex=True)
    return numbers(pa.array(text.to_numpy(object), pa.string()))

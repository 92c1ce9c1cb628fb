"""Small tables for tests to read."""

import numpy as np

from engine.datasets import Counts
from engine.inputs import ReadOptions, Source, read
from engine.samples import open_sample


def sample(name):
    return read(open_sample(name)).data


def monthly(values):
    return Counts.of(values, "2020-01-01", "month")


def dated(days, first="2020-01-01"):
    """Incidents on days counted from `first`, read as a file."""
    return read_text(csv_of("id,date", enumerate(np.datetime64(first) + np.asarray(days), 1))).data


def read_text(text, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return read(Source("test.csv", content), ReadOptions(**options))


def windows(reading):
    """Each incident's start and end, to the minute."""
    data = reading.data
    start, end = (times.astype("datetime64[m]").astype(str) for times in (data.start, data.end))
    return [(a.replace("T", " "), b.replace("T", " ")) for a, b in zip(start, end, strict=True)]


def csv_of(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"

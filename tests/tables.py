"""Small tables for tests to read."""

from engine.inputs import ReadOptions, Source, read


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

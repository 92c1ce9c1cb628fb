"""One simulated export of 40 incidents, and ways to save it."""

import io
import struct
import zipfile

import numpy as np
import pandas as pd

from tests.tables import read_text

_RANDOM = np.random.default_rng(7)
FRAME = pd.DataFrame(
    {
        "case_no": [f"25-{i:04}" for i in range(40)],
        "occurred": pd.date_range("2025-01-13 09:17", periods=40, freq="3797min").astype(str),
        "offense": _RANDOM.choice(["Burglary", "Robbery", "Theft à la tire"], 40),
        "longitude": np.round(_RANDOM.normal(-90.24, 0.02, 40), 5),
        "latitude": np.round(_RANDOM.normal(38.63, 0.02, 40), 5),
    }
)
FIELDS = FRAME.iloc[:, :3].to_dict("records")
POINTS = FRAME.iloc[:, 3:].to_numpy().tolist()
FEATURES = [
    {"type": "Feature", "id": 1, "geometry": {"type": "Point", "coordinates": p}, "properties": f}
    for f, p in zip(FIELDS, POINTS, strict=True)
]


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, held in files.items():
            archive.writestr(name, held)
    return content.getvalue()


def assert_is_the_export(content, **options):
    reading = read_text(content, **options) if isinstance(content, str | bytes) else content
    details = reading.data.details
    assert list(pd.Series(reading.data.start).astype(str)) == list(FRAME["occurred"])
    assert list(details["offence"]) == list(FRAME["offense"])
    np.testing.assert_allclose(details[["longitude", "latitude"]], POINTS, atol=2e-5, rtol=0)
    return " ".join(reading.report.warnings)


def xls(cells):
    """An Excel 97 workbook from (row, column, value), after Microsoft's MS-XLS and MS-CFB."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def cell(row, column, value):
        at = struct.pack("<3H", row, column, 0)
        if isinstance(value, str):
            return record(0x204, at + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, at + struct.pack("<d", value))

    def entry(name, kind, child, start, size):
        spelt = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", spelt, len(spelt), kind, 1, -1, -1, child, start, size)

    book, sheet = (record(0x809, struct.pack("<HH12x", 0x600, kind)) for kind in (5, 16))
    book += record(0x85, struct.pack("<IHBB", len(book) + 17, 0, 1, 0) + b"A") + record(10)
    stream = book + sheet + b"".join(cell(*each) for each in cells) + record(10)
    sectors = max(9, len(stream) // 512 + 1)
    chain = [-3, -2, *range(3, sectors + 2), -2]
    head = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0
    )
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 512 * sectors)
    return (
        (head + bytes(4)).ljust(512, b"\xff")
        + struct.pack(f"<{len(chain)}i", *chain).ljust(512, b"\xff")
        + folder.ljust(512, b"\0")
        + stream.ljust(512 * sectors, b"\0")
    )

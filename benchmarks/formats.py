"""A million features as GeoJSON beside the same rows as CSV, and files made to fill the memory."""

import gzip
import io
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

FEATURES = 1_000_000
_READ = """
import resource, sys, time
if sys.argv[2] == "capped":
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from engine import InputError
from engine.inputs import read
started = time.process_time()
try:
    report = read(sys.argv[1]).report
    said = f"{report.rows_used:,} used, {report.located:,} located"
except InputError as error:
    said = "refused: " + str(error).partition(". ")[0]
seconds = time.process_time() - started
with open("/proc/self/status") as status:
    peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
print(f"{seconds:.1f} CPU s, peak {peak / 1024:,.0f} MB; {said}")
"""


def simulated_rows() -> pd.DataFrame:
    random = np.random.default_rng(0)
    minutes = np.sort(random.integers(0, 3 * 365 * 1440, FEATURES))
    occurred = np.datetime64("2022-01-01T00:00:00") + minutes * 60
    return pd.DataFrame(
        {
            "case_no": [f"C{number:08}" for number in range(FEATURES)],
            "occurred": occurred.astype(str),
            "reported": (occurred + random.integers(600, 90_000, FEATURES)).astype(str),
            "offense": random.choice(["Burglary", "Robbery", "Theft from vehicle"], FEATURES),
            "beat": random.integers(100, 180, FEATURES),
            "address": [f"{n}00 Block of Main Street" for n in random.integers(1, 999, FEATURES)],
            "longitude": random.normal(-90.24, 0.04, FEATURES).round(6),
            "latitude": random.normal(38.63, 0.04, FEATURES).round(6),
        }
    )


def write_geojson(rows: pd.DataFrame, path: Path) -> None:
    fields = rows.iloc[:, :-2].to_json(orient="records", lines=True).splitlines()
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type": "FeatureCollection", "features": [')
        for i, (own, x, y) in enumerate(zip(fields, rows.longitude, rows.latitude, strict=True)):
            point = f'{{"type": "Point", "coordinates": [{x}, {y}]}}'
            file.write(
                f'{"," * (i > 0)}{{"type": "Feature", "geometry": {point}, "properties": {own}}}\n'
            )
        file.write("]}")


def _zipped(files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, held in files.items():
            archive.writestr(name, held)
    return content.getvalue()


def hostile_files() -> Iterator[tuple[str, bytes]]:
    def repeated(opening: bytes, piece: bytes, megabytes: int) -> bytes:
        return gzip.compress(opening) + gzip.compress(piece * (2**20 // len(piece))) * megabytes

    yield "JSON nested without end", repeated(b"[", b"[", 100)
    yield "one endless JSON record", repeated(b'[{"a": [', b"[],", 300)
    yield "endless empty JSON records", repeated(b"[", b"{},", 300)
    yield "endless JSON keys", repeated(b"{", b'"a": [[]],', 300)
    yield "endless JSON text", repeated(b'[{"a": "', b"x", 600)
    yield (
        "ever new JSON fields",
        str([{f"k{i}": 1} for i in range(10**5)]).replace("'", '"').encode(),
    )
    part = repeated(b"date\n", b"2024-01-01\n", 300)
    yield "large archives in an archive", _zipped({f"{i}.csv.gz": part for i in range(9)})
    yield "100,000 files", _zipped({f"{i}.csv": b"" for i in range(100_000)})


def _measure(what: str, path: Path, cap: str = "") -> None:
    ended = subprocess.run([sys.executable, "-c", _READ, path, cap], capture_output=True, text=True)
    print(f"{what}: {ended.stdout.strip() or 'FAILED ' + ended.stderr[-300:]}", flush=True)


def main() -> None:
    if sys.platform != "linux":
        print("Skipped: memory is measured in Linux's way.")
        return
    with tempfile.TemporaryDirectory() as folder:
        path, rows = Path(folder) / "file", simulated_rows()
        rows.to_csv(path, index=False)
        _measure("A million rows of CSV", path)
        write_geojson(rows, path)
        _measure(f"The same as GeoJSON, {path.stat().st_size / 1e6:.0f} MB", path)
        for what, content in hostile_files():
            path.write_bytes(content)
            _measure(f"Under a 2 GB cap, {what}", path, "capped")

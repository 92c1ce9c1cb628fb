"""Damage small simulated files at random. Each must be read or refused, never crash."""

import gzip
import json
import random
import traceback
import warnings
from collections import Counter

from engine.errors import InputError
from engine.inputs import ReadOptions, Source, read
from tests.engine.inputs import test_coordinates, test_count_tables, test_json
from tests.engine.inputs.exports import zipped

TRIALS = 3000
PIECES = (
    *(bytes([mark]) for mark in b'[]{}",:;\n-.09\\\xff\0 '),
    *(b"null", b"1e999", b"\\ud800", b"Total", b"<5", b"Jan", b"2024", b"2019/20", b"Q1", b"[]"),
    *(b"{}", b"POINT (", b"-99", b"inf", "٣²°".encode(), b"9" * 30, b",,,,", b"\n\n"),
)


def specimens() -> list[bytes]:
    tables = [make() for make in test_count_tables.FORMS.values()]
    points = [
        test_coordinates.table(**columns)
        for columns in test_coordinates.FORMS.values()
        if all(hasattr(cells, "__len__") for cells in columns.values())
    ]
    texts = [text for text in tables + points if isinstance(text, str)]
    shortened = ["\n".join(text.split("\n")[:25]) for text in texts]
    return [text.encode() for text in (*shortened, *map(json.dumps, test_json.SHAPES.values()))]


def damaged(content: bytes, chance: random.Random) -> bytes:
    for _ in range(chance.randint(1, 4)):
        at, piece = chance.randrange(len(content) + 1), chance.choice(PIECES)
        if chance.random() < 0.4:
            # One word changed everywhere keeps the file well formed, and so reaches further.
            words = content.replace(b'"', b",").replace(b"\n", b",").split(b",")
            content = content.replace(chance.choice(words) or b"\1", piece)
        else:
            content = content[:at] + piece + content[at + chance.choice((0, 1, 5, 40)) :]
    return content


def main(trials: int = TRIALS, seed: int = 0) -> None:
    warnings.simplefilter("error", RuntimeWarning)
    chance, files = random.Random(seed), specimens()
    outcomes: Counter[str] = Counter()
    for trial in range(trials):
        whole = chance.choice(files)
        content = damaged(whole, chance)
        if (packing := chance.random()) < 0.15:
            content = zipped({"1.csv": whole, "2.csv": content})
        elif packing < 0.2:
            content = damaged(zipped({"1.csv.gz": gzip.compress(whole, mtime=0)}), chance)
        options = ReadOptions(prefer=("units",) * (trial % 7 == 0), units=(None, "m")[trial % 2])
        try:
            read(Source("file", content), options)
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
        except Exception as error:
            ours = [f for f in traceback.extract_tb(error.__traceback__) if "engine" in f.filename]
            outcomes[f"CRASHED in {ours[-1].name}, line {ours[-1].lineno}: {error!r:.90}"] += 1
    for outcome, times in outcomes.most_common():
        print(f"{times:,} {outcome}")

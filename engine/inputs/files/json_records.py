"""Records of any shape, gathered into columns of text."""

import json
import re
from collections.abc import Iterable
from typing import Any

import pyarrow as pa

from engine.inputs.files.grid import CELLS_AT_ONCE
from engine.inputs.files.json_stream import too_deep
from engine.limits import DEEPEST_JSON, MOST_CELLS, MOST_WORKBOOK_CELLS, check_shape

# Keys under which portals keep a record's own fields.
ENVELOPES = ("properties", "attributes", "fields", "_source", "record")
EAST, NORTH, SHAPE = "geometry.longitude", "geometry.latitude", "geometry"
_DECIMAL = re.compile(r"-?\d+\.\d+")
_DATE = re.compile(r"\d{4}-\d\d|\d\d?[-/.]\d\d?[-/.]\d\d")


class Records:
    """One list's entries. A nested field is named like "location.latitude".

    An entry that is a list has the keys 0, 1, ... and a plain one has the key "". With `shapes`,
    a feature's geometry is kept whole, as GeoJSON, and otherwise only if it is a point.
    """

    def __init__(self, name: str, file_size: int, shapes: bool = False) -> None:
        self.name, self.shapes, self.rows = name, shapes, 0
        # Records with ever new keys would make far more cells than the file has bytes.
        self._most_cells = min(MOST_CELLS, max(MOST_WORKBOOK_CELLS, file_size))
        self._pieces: dict[Any, list[pa.Array]] = {}
        self._waiting: list[dict] = []
        self._waiting_cells = 0

    def __len__(self) -> int:
        return self.rows + len(self._waiting)

    def extend(self, entries: Iterable[Any]) -> "Records":
        for entry in entries:
            self.add(entry)
        return self

    def add(self, entry: Any, shared: dict | None = None) -> None:
        row: dict = dict(shared) if shared else {}
        if type(entry) is dict:
            if shared is None and (key := _group_key(entry)):
                self._spread({k: v for k, v in entry.items() if k != key}, "", row, 1)
                for inner in entry[key]:
                    self.add(inner, row)
                return
            self._record(entry, row)
        elif type(entry) is list:
            check_shape(self.name, 1, len(entry))
            for position, cell in enumerate(entry):
                row[position] = cell if type(cell) is str else self._spelt(cell, "")
        else:
            row[""] = self._spelt(entry, "")
        self._waiting.append(row)
        self._waiting_cells += len(row) + 4
        if self._waiting_cells > CELLS_AT_ONCE:
            self._flush()

    def _record(self, entry: dict, row: dict) -> None:
        # A feature's own id only numbers it within its file.
        feature = entry.get("type") == "Feature"
        if self.shapes and not feature and "coordinates" in entry:
            row[SHAPE] = _as_geojson(entry)
            return
        for key, value in entry.items():
            if type(value) is str:
                if not feature:
                    row.setdefault(key, value)
            elif type(value) is dict and key in ENVELOPES:
                self._spread(value, "", row, 2)
            elif key == SHAPE and type(value) is dict and self.shapes:
                row[SHAPE] = _as_geojson(value)
            elif key == SHAPE and type(value) is dict and "x" in value:
                row[EAST], row[NORTH] = (self._spelt(value.get(axis), "") for axis in "xy")
            elif key == SHAPE and type(value) is dict and not {"lat", "latitude"} & set(value):
                self._point(value, "geometry.", row)
            elif not feature:
                self._spread({key: value}, "", row, 1)

    def _spread(self, fields: dict, prefix: str, row: dict, depth: int) -> None:
        if depth > DEEPEST_JSON:
            raise too_deep(self.name)
        for key, value in fields.items():
            if type(value) is str:
                row[prefix + key] = value
                continue
            if type(value) is list and value and type(value[0]) is dict:
                value = value[0]
            if type(value) is not dict:
                if value is not None:
                    row[prefix + key] = self._spelt(value, key)
            elif "coordinates" in value and "type" in value:
                self._point(value, f"{prefix}{key}.", row)
            else:
                inner = prefix if key in ENVELOPES and not prefix else f"{prefix}{key[:200]}."
                self._spread(value, inner, row, depth + 1)

    def _point(self, shape: dict, prefix: str, row: dict) -> None:
        point = shape.get("coordinates")
        if shape.get("type") == "MultiPoint" and type(point) is list and point:
            point = point[0]
        if type(point) is list and len(point) > 1 and type(point[0]) is type(point[1]) is str:
            row[prefix + "longitude"], row[prefix + "latitude"] = point[:2]

    def _spelt(self, value: Any, key: str) -> str:
        if type(value) is dict:
            row: dict = {}
            self._spread(value, "", row, DEEPEST_JSON // 2)
            return ", ".join(f"{inner}: {text}" for inner, text in row.items())
        if type(value) is not list:
            return "" if value is None else value if type(value) is str else str(value).lower()
        texts = [item for item in value[:200] if type(item) is str]
        if len(pair := [text for text in texts if _DECIMAL.fullmatch(text)]) != 2:
            return "; ".join(texts)
        return "POINT ({} {})".format(*pair) if key == "coordinates" else "({}, {})".format(*pair)

    def _flush(self) -> None:
        rows, self._waiting, self._waiting_cells = self._waiting, [], 0
        keys = dict.fromkeys(self._pieces)
        for row in rows:
            keys.update(row)
        check_shape(self.name, self.rows + len(rows), len(keys), self._most_cells)
        for key in keys:
            pieces = self._pieces.setdefault(key, [pa.repeat("", self.rows)])
            pieces.append(_texts([row.get(key, "") for row in rows]))
        self.rows += len(rows)

    def keys(self) -> list[Any]:
        self._flush()
        return list(self._pieces)

    def columns(self) -> dict[Any, pa.Array]:
        for key in self.keys():
            self._pieces[key] = [pa.concat_arrays(self._pieces[key])]
        return {key: pieces[0] for key, pieces in self._pieces.items()}


def _group_key(entry: dict) -> str | None:
    """Where an undated entry, such as a district or a page, lists dated records of its own."""
    for key, value in entry.items():
        if type(value) is list and value and type(value[0]) is dict:
            return key if key == "features" or (_dated(value[0]) and not _dated(entry)) else None
    return None


def _dated(record: dict) -> bool:
    return any(type(value) is str and _DATE.match(value) for value in record.values())


def _as_geojson(shape: dict) -> str:
    return re.sub(r'"(-?\d[\d.eE+-]*)"', r"\1", json.dumps(shape))


def _texts(cells: list[str]) -> pa.Array:
    try:
        return pa.array(cells, pa.string())
    except UnicodeError:
        return pa.array([cell.encode(errors="replace").decode() for cell in cells], pa.string())

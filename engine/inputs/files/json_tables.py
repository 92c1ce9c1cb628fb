"""Finding the table in a JSON document: a list, one record a line, or a portal's wrapper."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from engine.cautions import COUNTS, about
from engine.errors import InputError
from engine.inputs.cells.values import numbers
from engine.inputs.files.encoding import to_utf8
from engine.inputs.files.grid import Grid
from engine.inputs.files.json_cubes import read_cube
from engine.inputs.files.json_records import EAST, NORTH, Records
from engine.inputs.files.json_stream import TOO_LONG, JsonStream, too_deep
from engine.inputs.files.point_columns import point_columns
from engine.inputs.options import ReadOptions
from engine.limits import DEEPEST_JSON, LARGEST_RECORD_BYTES, TooLargeError

ABOUT_THE_DATA = ("meta", "metadata", "fields", "columns", "schema", "links", "crs", "index")
MOST_LISTS, MOST_PARTS = 2000, 25_000_000


@dataclass(frozen=True)
class JsonTable:
    """`crs` is the system that the document names for its geometry."""

    columns: dict[str, pa.Array]
    crs: str | None
    notes: tuple[str, ...]


def read_json(name: str, content: bytes, options: ReadOptions) -> Grid:
    content = to_utf8(name, content, options.encoding)[0]
    if cube := read_cube(name, content):
        return cube
    table = find_table(name, content)
    columns, notes = dict(table.columns), table.notes
    if table.crs and EAST in columns:
        placed, doubts = point_columns(numbers(columns[EAST]), numbers(columns[NORTH]), table.crs)
        columns, notes = columns | placed, notes + doubts
    return Grid(list(columns), list(columns.values()), first_row=1, notes=notes)


def find_table(name: str, content: bytes, shapes: bool = False) -> JsonTable:
    """The longest list of records, with every other list that has the same fields."""
    if content.count(b"{") + (0 if shapes else content.count(b"[")) > MOST_PARTS:
        raise TooLargeError(
            f'"{name}" has more nested parts than the limit of {MOST_PARTS:,}. Export fewer years, '
            "or export it as CSV."
        )
    document = _Document(name, content, shapes)
    lists = [entry for entry in document.lists(document.root, (), {}) if entry[1].keys()]
    if not lists:
        said = _lookup(document.root, "error", "message") or _lookup(document.root, "message")
        why = f' It says: "{said[:200]}".' if isinstance(said, str) else ""
        raise InputError(f'"{name}" is JSON with no records in it.{why} Export it again.')
    _, longest, holder = max(lists, key=lambda entry: len(entry[1]) * len(entry[1].keys()))
    fields = set(longest.keys())
    alike = [
        e for e in lists if len(fields & set(e[1].keys())) > 0.6 * len(fields | {*e[1].keys()})
    ]
    parts = [_named(records.columns(), around, document.root) for _, records, around in alike]
    if len(parts) > 1:
        for part, (path, records, _) in zip(parts, alike, strict=True):
            part.setdefault("List", pa.repeat(_clean(".".join(path)), len(records)))
    columns = _stacked(parts)
    notes = _cut_short(holder, document.root, len(next(iter(columns.values()), ())))
    taken = {path for path, *_ in alike}
    if others := [".".join(path) for path, held, _ in lists if path not in taken and len(held) > 1]:
        notes += (f"Other lists in the file were passed over: {_clean(', '.join(others[:10]))}.",)
    return JsonTable(columns, _system(holder), notes)


class _Document:
    """`root` is the document as plain values, in which each long list has become `Records`."""

    def __init__(self, name: str, content: bytes, shapes: bool) -> None:
        self._stream, self._made_with = JsonStream(name, content), (name, len(content), shapes)
        self._held = self._lists = 0
        self.root = self._value(0)
        if self._stream.peek():
            self.root = self._lines(self.root)

    def _records(self) -> Records:
        self._lists += 1
        if self._lists > MOST_LISTS:
            raise self._too_loose()
        return Records(*self._made_with)

    def _too_loose(self) -> TooLargeError:
        return TooLargeError(
            f'"{self._stream.name}" is over the limit for JSON that is not one list of records. '
            "Export it as a list, or as CSV."
        )

    def _value(self, depth: int) -> Any:
        stream = self._stream
        if depth > DEEPEST_JSON:
            raise too_deep(stream.name)
        before = stream.position
        if (value := stream.short_value()) is TOO_LONG:
            if stream.peek() == "[":
                records = self._records()
                return records.extend(stream.value(records.shapes) for _ in stream.entries("[]"))
            if stream.peek() == "{":
                return {self._key(): self._value(depth + 1) for _ in stream.entries("{}")}
            value = stream.value()
        self._held += stream.position - before + 40
        if self._held > LARGEST_RECORD_BYTES:
            raise self._too_loose()
        return value

    def _key(self) -> str:
        key = str(self._stream.value())
        self._stream.take(":")
        return key

    def _lines(self, first: Any) -> Records:
        """One value after another: records, or whole pages of them."""
        if isinstance(first, dict) and any(
            isinstance(v, Records | dict) and _long(v) for v in first.values()
        ):
            raise self._too_loose()
        records = first if isinstance(first, Records) else self._records()
        value = [] if first is records else first
        while True:
            page = isinstance(value, list) and (not value or isinstance(value[0], dict))
            records.extend(value if page else [value])
            if self._stream.peek() == ",":
                self._stream.take(",")
            if not self._stream.peek():
                return records
            value = self._stream.value(records.shapes)

    def lists(self, node: Any, path: tuple[str, ...], holder: dict) -> Iterator[tuple]:
        """Whatever could be the table: its path, its records and the object that holds it."""
        if len(path) > DEEPEST_JSON:
            raise too_deep(self._stream.name)
        if isinstance(node, Records):
            if node.keys() != [""]:
                yield path, node, holder
        elif isinstance(node, list):
            if any(isinstance(entry, dict | list) for entry in node[:100]):
                yield path, self._records().extend(node), holder
        elif isinstance(node, dict):
            if (rows := _rows_of(node, top=not path)) is not None:
                yield path, self._records().extend(rows), node
                return
            for key, value in node.items():
                if key not in ABOUT_THE_DATA:
                    yield from self.lists(value, (*path, key), node)


def _long(node: Any) -> bool:
    return isinstance(node, Records) or (isinstance(node, dict) and any(map(_long, node.values())))


def _plain(value: Any) -> bool:
    return not isinstance(value, dict | list | Records)


def _rows_of(node: dict, top: bool) -> Iterator[dict] | None:
    """The records of an object that is itself a table: by column, by id, or a lone record."""
    values = list(node.values())
    if not values or "features" in node:
        return None
    if top and (node.get("type") == "Feature" or {"type", "coordinates"} <= set(node)):
        return None if _long(node) else iter([node])
    series = [
        v.columns()[""].to_pylist() if isinstance(v, Records) and v.keys() == [""] else v
        for v in values
    ]
    if all(isinstance(v, list) and len(v) == len(series[0]) > 1 for v in series):
        if all(_plain(v[0]) for v in series):
            return (dict(zip(node, row, strict=True)) for row in zip(*series, strict=True))
    elif len(values) > (not top) and all(
        isinstance(v, dict) and v and not _long(v) for v in values
    ):
        first = values[0]
        if all(key.isdecimal() and _plain(cell) for key, cell in first.items()):
            return ({name: column.get(key) for name, column in node.items()} for key in first)
        flat = sum(map(_plain, first.values())) > len(first) / 2
        if flat and len(values) > 1 and len(first.keys() & values[-1].keys()) > len(first) / 2:
            return ({"key": key} | record for key, record in node.items())
    return None


def _lookup(node: Any, *keys: str) -> Any:
    for key in keys:
        node = node.get(key) if isinstance(node, dict) else None
    return node


def _clean(text: object) -> str:
    return str(text).encode(errors="replace").decode()


def _named(columns: dict[Any, pa.Array], holder: dict, root: Any) -> dict[str, pa.Array]:
    """Give rows that are bare lists their header, and spell out fields declared as dates."""
    described = [
        holder.get("columns"),
        holder.get("fields"),
        _lookup(root, "meta", "view", "columns"),
    ]
    fields = next((each for each in described if isinstance(each, list)), [])
    if columns and all(isinstance(key, int) for key in columns):
        if not fields:
            return {
                _clean(cells[0].as_py() or f"Column {i + 1}"): cells[1:]
                for i, cells in columns.items()
            }
        names = {
            position: (field.get("name") or field.get("id")) if isinstance(field, dict) else field
            for position, field in enumerate(fields)
            # A portal's own columns tell when a row was loaded, and nothing of the incident.
            if not str(_lookup(field, "fieldName")).startswith(":")
        }
        return {_clean(names[i]): cells for i, cells in columns.items() if i in names}
    named = {_clean(key): cells for key, cells in columns.items()}
    for field in fields:
        if (
            _lookup(field, "type") == "esriFieldTypeDate"
            and (key := str(field.get("name"))) in named
        ):
            named[key] = _stamps(named[key])
    return named


def _stamps(cells: pa.Array) -> pa.Array:
    """Milliseconds since 1970, as UTC stamps."""
    whole = pc.match_substring_regex(cells, r"^-?\d{1,13}$")
    seconds = pc.divide(pc.if_else(whole, cells, None).cast(pa.int64()), 1000)
    spelt = pc.binary_join_element_wise(seconds.cast(pa.timestamp("s")).cast(pa.string()), "Z", "")
    return pc.coalesce(spelt, cells)


def _stacked(parts: list[dict[str, pa.Array]]) -> dict[str, pa.Array]:
    if len(parts) == 1:
        return parts[0]
    stacked = pa.concat_tables([pa.table(part) for part in parts], promote_options="default")
    return {name: pc.fill_null(stacked[name], "").combine_chunks() for name in stacked.column_names}


def _system(holder: dict) -> str | None:
    reference = holder.get("spatialReference")
    code = _lookup(reference, "latestWkid") or _lookup(reference, "wkid")
    named = code or _lookup(holder, "crs", "properties", "name")
    # Only a code is taken from the file, never a definition or a link.
    found = re.search(r"(?:^|:|/)(\d{4,6})$", named) if isinstance(named, str) else None
    return found[1] if found and found[1] != "4326" else None


def _cut_short(holder: dict, root: Any, rows: int) -> tuple[str, ...]:
    """A portal's answer is often one page of many."""
    totals = [holder.get(key) for key in ("total", "total_count", "nhits", "numberMatched")]
    total = next((int(t) for t in totals if isinstance(t, str) and re.fullmatch(r"\d{1,12}", t)), 0)
    flagged = holder.get("exceededTransferLimit") or _lookup(
        root, "properties", "exceededTransferLimit"
    )
    if total <= rows and not flagged:
        return ()
    share = f"{rows:,} of {total:,}" if total > rows else f"only the first {rows:,}"
    return tuple(
        about(
            COUNTS, [f"The file says that it holds {share} records, so counts from it are too low."]
        )
    )

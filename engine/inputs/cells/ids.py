"""Ids as numbers, equal where rows share an id."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import IntArray
from engine.inputs.cells.values import as_mask, is_missing

# Not an id: no digit, nothing but zeros, or a long number that a spreadsheet has rounded.
_NO_ID = r"^(\D*|[0.\- ]+|\d([.,]\d+)?[eE]\+\d\d)$"


def id_codes(column: pa.Array, *others: pa.Array) -> IntArray:
    """The same number for rows with the same id; -1 where a repeated cell holds no id.

    `others`, such as a station, tell equal ids apart.
    """
    codes = np.arange(len(column))
    rows = _may_repeat(column)
    encoded = pc.ascii_upper(column.take(rows)).dictionary_encode()
    empty = is_missing(encoded.dictionary)
    some = pc.unique(column[:: len(column) // 1000 + 1])
    if as_mask(pc.match_substring_regex(some, r"\d")).mean() >= 0.5:
        empty |= as_mask(pc.match_substring_regex(encoded.dictionary, _NO_ID))
    index = encoded.indices.to_numpy()
    same = index
    if others:
        same = row_codes([encoded.indices.cast(pa.string()), *(o.take(rows) for o in others)])
    first = np.unique(same, return_index=True)[1]
    codes[rows] = np.where(empty[index], -1, rows[first][same])
    return codes


def row_codes(columns: list[pa.Array]) -> IntArray:
    """The same number for rows that agree in all these columns."""
    whole = columns[0] if len(columns) == 1 else pc.binary_join_element_wise(*columns, "\x1f")
    return whole.dictionary_encode().indices.to_numpy().astype(np.int64)


def _may_repeat(column: pa.Array) -> IntArray:
    """The rows that end in the same 16 bytes as another, whatever their case.

    Most ids are unique, and sorting numbers shows that far sooner than hashing text.
    """
    _, offsets, data = column.buffers()
    edges = np.frombuffer(offsets, np.int32)[column.offset : column.offset + len(column) + 1]
    padded = np.zeros(edges[-1] + 16, np.uint8)
    if edges[-1]:
        padded[16:] = np.frombuffer(data, np.uint8)[: edges[-1]] | 0x20
    eights = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    lengths, key = np.diff(edges), np.zeros(len(column), np.uint64)
    for back in (0, 8):
        foreign_bits = (8 * (8 - np.clip(lengths - back, 0, 8))).astype(np.uint64)
        key = key * np.uint64(0x9E3779B97F4A7C15) + (eights[edges[1:] + 8 - back] >> foreign_bits)
    ordered = np.sort(key)
    twice = np.unique(ordered[1:][ordered[1:] == ordered[:-1]])
    if not len(twice):
        return np.zeros(0, np.int64)
    return np.flatnonzero(twice[np.searchsorted(twice, key).clip(max=len(twice) - 1)] == key)

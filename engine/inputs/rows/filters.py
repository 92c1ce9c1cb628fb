"""Filters such as "offence=Burglary" or "fatalities>=4"."""

import operator
import re
from collections import defaultdict

import numpy as np
import pandas as pd
import pyarrow as pa

from engine.arrays import BoolArray, FloatArray
from engine.errors import InputError
from engine.inputs.cells.dates import read_dates
from engine.inputs.cells.values import distinct, label_key, labels, numbers
from engine.inputs.files.table import Table
from engine.inputs.roles.choice import Roles

ORDERINGS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_SIGN = re.compile(r"!=|>=|<=|==|=|>|<")


def filter_masks(
    table: Table, where: tuple[str, ...], roles: Roles, day_first: bool
) -> list[BoolArray]:
    """The rows that pass each filter. Several "=" on one column mean any of those values."""
    wanted: dict[str, list[str]] = defaultdict(list)
    masks = []
    for text in where:
        header, sign, value = _parse(text, table, roles)
        if sign in ("=", "=="):
            wanted[header].append(value)
        elif sign == "!=":
            masks.append(~_equal(table.columns[header], value))
        else:
            masks.append(_ordered(table.columns[header], header, sign, value, day_first))
    for header, values in wanted.items():
        matches = [_equal(table.columns[header], value) for value in values]
        for value, rows in zip(values, matches, strict=True):
            if not rows.any():
                common = pd.Series(labels(table.columns[header])).value_counts().index[:12]
                raise InputError(
                    f'The filter matches no rows: "{header}" is never "{value}". '
                    f"Try one of its values: {', '.join(common)}."
                )
        masks.append(np.logical_or.reduce(matches))
    if masks and not np.logical_and.reduce(masks).any():
        raise InputError(f"No rows match the filter {' and '.join(where)}. Loosen or remove it.")
    return masks


def filtered_headers(table: Table, where: tuple[str, ...], roles: Roles) -> set[str]:
    """The columns whose names the filters choose among."""
    parsed = (_parse(text, table, roles) for text in where)
    return {header for header, sign, _ in parsed if sign not in ORDERINGS}


def _parse(text: str, table: Table, roles: Roles) -> tuple[str, str, str]:
    headers = {header.casefold() for header in table.columns}
    signs = list(_SIGN.finditer(text))
    if not signs:
        raise InputError(f'The filter "{text}" needs the form COLUMN=VALUE (or !=, >=, <=).')
    # A header may itself contain a sign.
    sign = next((s for s in signs if text[: s.start()].strip().casefold() in headers), signs[0])
    name = text[: sign.start()].strip()
    role = name.casefold().replace("offense", "offence")
    header = (
        roles[role][0] if name.casefold() not in headers and role in roles else table.header(name)
    )
    return header, sign[0], text[sign.end() :].strip()


def _equal(column: pa.Array, value: str) -> BoolArray:
    def key(text: str) -> str:
        # Spreadsheets drop the leading zeros of codes.
        return re.sub(r"^0+(?=\d+$)", "", label_key(text))

    spellings, index = distinct(column)
    return np.array([key(text) == key(value) for text in spellings])[index]


def _ordered(column: pa.Array, header: str, sign: str, value: str, day_first: bool) -> BoolArray:
    def as_days(cells: pa.Array) -> FloatArray:
        return read_dates(cells).days(day_first)

    for convert in (numbers, as_days):
        bound = convert(pa.array([value], pa.string()))[0]
        if not np.isnan(bound) and not np.isnan(values := convert(column)).all():
            return ORDERINGS[sign](values, bound)
    raise InputError(
        f'The filter {header}{sign}{value} needs numbers or dates on both sides. For text, use "=".'
    )

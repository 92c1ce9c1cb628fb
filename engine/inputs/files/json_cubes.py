"""JSON-stat, in which statistical offices publish a table as its dimensions and one list."""

import json
import math
from typing import Any

import numpy as np
import pyarrow as pa

from engine.errors import InputError
from engine.inputs.files.grid import Grid
from engine.limits import check_shape

LARGEST_BYTES = 30_000_000


def read_cube(name: str, content: bytes) -> Grid | None:
    """A row for each cell that has a figure, or None if the document is something else."""
    marks = (b'"dimension"', b'"category"', b'"size"', b'"value"')
    if len(content) > LARGEST_BYTES or not all(mark in content for mark in marks):
        return None
    try:
        root = json.loads(content)
    except (ValueError, RecursionError):
        return None
    # The first version wraps the table in its name, and lists the dimensions among them.
    if isinstance(root, dict) and len(root) == 1:
        (root,) = root.values()
    if not isinstance(root, dict) or not {"dimension", "value"} <= root.keys():
        return None
    try:
        return _rows(name, root)
    except InputError:
        raise
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        raise InputError(f'"{name}" is a damaged JSON-stat table. Export it again.') from error


def _rows(name: str, root: dict[str, Any]) -> Grid:
    keys = root.get("id") or root["dimension"]["id"]
    dimensions = [root["dimension"][key] for key in keys]
    labels = [_labels(dimension["category"]) for dimension in dimensions]
    sizes, values = list(map(len, labels)), root["value"]
    check_shape(name, len(values), len(keys) + 1)
    if isinstance(values, list) and len(values) != math.prod(sizes):
        raise ValueError("the figures do not fill the dimensions")
    pairs = values.items() if isinstance(values, dict) else enumerate(values)
    given = {int(at): str(value) for at, value in pairs if value is not None}
    places = np.unravel_index(np.fromiter(given, np.int64), sizes)
    columns = [pa.array(texts).take(at) for texts, at in zip(labels, places, strict=True)]
    header = [str(each.get("label", key)) for key, each in zip(keys, dimensions, strict=True)]
    return Grid([*header, "value"], [*columns, pa.array(given.values(), pa.string())], first_row=1)


def _labels(category: dict[str, Any]) -> list[str]:
    index = category.get("index") or list(category["label"])
    codes = sorted(index, key=index.get) if isinstance(index, dict) else index  # type: ignore[arg-type]
    return [str(category.get("label", {}).get(code, code))[:300] for code in codes]

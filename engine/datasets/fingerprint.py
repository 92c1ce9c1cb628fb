"""A SHA-256 over every value of a dataset."""

import dataclasses
import hashlib
from typing import Any

import numpy as np
import pandas as pd

# Metadata for a field added after its class was released. While the field holds its default it
# stays out of the hash, so that fits stored before it existed keep their keys.
ADDED_LATER = {"added_later": True}


def fingerprint(*values: Any) -> str:
    """Hash dataclasses, arrays, frames and plain values. Nothing is sampled."""
    digest = hashlib.sha256()

    def add(value: Any) -> None:
        if dataclasses.is_dataclass(value):
            add(type(value).__name__)
            for field in dataclasses.fields(value):
                item = getattr(value, field.name)
                if not _unused(field, item):
                    add(field.name)
                    add(item)
        elif isinstance(value, pd.DataFrame):
            for name in value.columns:
                add(name)
                add(pd.util.hash_pandas_object(value[name], index=False).to_numpy())
        elif isinstance(value, np.ndarray):
            add((value.dtype.str, value.shape))
            digest.update(value.tobytes())
        elif isinstance(value, dict):
            add(tuple(value.items()))
        elif isinstance(value, tuple | list):
            add(len(value))
            for item in value:
                add(item)
        else:
            digest.update(repr(value).encode() + b"\0")

    add(values)
    return digest.hexdigest()


def _unused(field: dataclasses.Field, item: Any) -> bool:
    return (
        field.metadata == ADDED_LATER
        and type(item) is type(field.default)
        and item == field.default
    )

"""Frozen results to and from JSON and plain arrays, with no pickle."""

import dataclasses
import typing
from datetime import date
from typing import Any

import numpy as np


def encode(value: Any, arrays: dict[str, np.ndarray]) -> Any:
    """A JSON tree for `value`. Its arrays are added to `arrays` and referred to by name."""
    if dataclasses.is_dataclass(value):
        fields = {f.name: encode(getattr(value, f.name), arrays) for f in dataclasses.fields(value)}
        return {"class": type(value).__name__, "fields": fields}
    if isinstance(value, np.ndarray):
        name = f"array{len(arrays)}"
        arrays[name] = value
        return {"array": name}
    if isinstance(value, dict):
        return {"items": [encode(pair, arrays) for pair in value.items()]}
    if isinstance(value, tuple):
        return [encode(item, arrays) for item in value]
    if type(value) is date:
        return {"date": value.isoformat()}
    if isinstance(value, np.number | np.bool_):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"A stored result cannot hold a {type(value).__name__}.")


def decode(tree: Any, arrays: typing.Mapping[str, np.ndarray], result_type: type) -> Any:
    """Undo `encode`. Only classes that `result_type` declares, at any depth, can be built."""
    classes = _classes_in(result_type, {})

    def build(node: Any) -> Any:
        match node:
            case {"class": name, "fields": fields}:
                return classes[name](**{key: build(item) for key, item in fields.items()})
            case {"array": name}:
                return arrays[name]
            case {"items": pairs}:
                return dict(map(build, pairs))
            case {"date": text}:
                return date.fromisoformat(text)
            case list():
                return tuple(map(build, node))
        return node

    return build(tree)


def _classes_in(hint: Any, found: dict[str, type]) -> dict[str, type]:
    inner = list(typing.get_args(hint))
    if isinstance(hint, type) and dataclasses.is_dataclass(hint) and hint.__name__ not in found:
        found[hint.__name__] = hint
        inner += typing.get_type_hints(hint).values()
    for part in inner:
        _classes_in(part, found)
    return found

"""What a download asks of any portal."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

import pandas as pd

from engine.errors import InputError

PAGE_ROWS = 10_000


@dataclass(frozen=True)
class Address:
    """`path` is unquoted, with no last slash. `query` has only the parameters that have a value."""

    whole: str
    root: str
    path: str
    query: tuple[tuple[str, str], ...]

    @classmethod
    def parse(cls, text: str) -> "Address":
        try:
            parts = urlsplit(text)
        except ValueError:
            parts = urlsplit("")
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.username:
            raise InputError(
                "Give a preset's name, or an address that starts with https:// and has no password "
                "in it."
            )
        root, path = f"{parts.scheme}://{parts.netloc}", unquote(parts.path).rstrip("/")
        return cls(text, root, path, tuple(parse_qsl(parts.query)))

    @property
    def host(self) -> str:
        return self.root.partition("//")[2]

    def get(self, name: str) -> str | None:
        return next((value for key, value in self.query if key.lower() == name.lower()), None)

    def kept(self, *names: str) -> dict[str, str]:
        return {name: value for name in names if (value := self.get(name))}


@dataclass(frozen=True)
class Page:
    """`rows` are text. `following` is where the next page starts; None if this is the last."""

    rows: pd.DataFrame
    following: int | None


class Service(ABC):
    """A table at a portal, with the filter that its address carried.

    `key` tells rows apart and `changed` dates their last edit, where there are such columns.
    `zone` is the time zone that the portal declares. `codes` stands for its tables of coded values.
    """

    name: str
    key: str | None = None
    changed: str | None = None
    zone: str | None = None
    codes: str | None = None

    @abstractmethod
    def count(self, conditions: list[str]) -> int: ...

    @abstractmethod
    def page(self, conditions: list[str], start: int | None, size: int = PAGE_ROWS) -> Page:
        """`start` is None for the first page. A portal may send more or fewer rows than `size`."""

    def sample(self, size: int) -> pd.DataFrame:
        return self.page([], None, size).rows.head(size)

    def quoted(self, column: str) -> str:
        return column

    def day(self, column: str, day: date) -> str | None:
        """A day as the portal compares it with `column`; None unless that is of a date type."""
        return None

    def is_text(self, column: str) -> bool:
        """Whether `column` is text that the portal can compare, and match with LIKE."""
        return False

    def changed_since(self, stamp: str) -> str:
        raise NotImplementedError


def as_text(records: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    def text(cell: Any) -> str:
        return "" if cell is None or cell != cell else str(cell)

    return pd.DataFrame(list(records), dtype=object).map(text).astype(str)


def all_of(conditions: Iterable[str | None]) -> str | None:
    """Each is bracketed, so that an OR in one cannot reach into another."""
    return " AND ".join(f"({each})" for each in conditions if each) or None


def unquoted_part(statement: str) -> str:
    """The statement with blanks for whatever is in quotes, so that only keywords are found."""
    return re.sub(r"""('[^']*'|"[^"]*"|`[^`]*`)""", lambda found: "_" * len(found[0]), statement)


def cannot_carry(what: str) -> InputError:
    return InputError(
        f"This address has a filter or a summary ({what[:80]}) that cannot be carried over, so the "
        "rows would not be those that you saw. Take it out of the address, and filter after the "
        "download."
    )


def several(what: str, choices: Mapping[str, str]) -> InputError:
    """`choices` are addresses, with their titles."""
    listed = [f"{title[:60]} ({address})" for address, title in list(choices.items())[:30]]
    return InputError(
        f"This address holds {len(choices)} {what}. Give the address of one: {'; '.join(listed)}."
        if choices
        else f"This address holds no {what}. Give the address of a table."
    )

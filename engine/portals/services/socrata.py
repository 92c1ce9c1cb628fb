"""Socrata's SODA 2.1. Rows have no order unless asked, come 1,000 unless asked, and omit nulls."""

import json
import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from engine.portals.client import Client
from engine.portals.services.base import (
    PAGE_ROWS,
    Address,
    Page,
    Service,
    all_of,
    as_text,
    cannot_carry,
    unquoted_part,
)

_ID = r"(?P<id>[a-z\d]{4}-[a-z\d]{4})"
_VIEW = r"(/(about|about_data|data|data_preview|explore(/.*)?))?"
RESOURCE = re.compile(rf"/(resource|api/id)/{_ID}(\.\w+)?")
EXPORT = re.compile(rf"/api/(v3/views|views|odata/v4)/{_ID}(\.json|/(rows|query|export)\.\w+)?")
PAGE = re.compile(rf"(/[^/]+){{1,3}}/{_ID}{_VIEW}", re.DOTALL)
DATE_TYPES = ("floating_timestamp", "fixed_timestamp", "calendar_date", "date")
# These choose columns, order, paging or format. Every row and column is fetched anyway.
PRESENTATION = ("$select", "$order", "$limit", "$offset", "$format", "$top", "$skip", "$jsonp")


def find(address: Address, client: Client) -> Service | None:
    found = RESOURCE.fullmatch(address.path) or EXPORT.fullmatch(address.path)
    # Any site may have a folder named like 2023-2024 or july-2024, so the server is asked.
    page = None if found else PAGE.fullmatch(address.path)
    if page and client.has_json(f"{address.root}/resource/{page['id']}.json", {"$limit": 0}):
        found = page
    return Socrata(client.with_token(), address, found["id"]) if found else None


class Socrata(Service):
    key, changed = ":id", ":updated_at"

    def __init__(self, client: Client, address: Address, dataset: str) -> None:
        self._client, self._address = client, f"{address.root}/resource/{dataset}.json"
        self._types: dict[str, str] = {}
        self._where, self._filters = _filters(address)
        own = next(part for part in address.path.split("/")[::-1] if part.startswith(dataset))
        self.name = f"{address.host} {own}"

    def quoted(self, column: str) -> str:
        return f"`{column}`"

    def day(self, column: str, day: date) -> str | None:
        return f"'{day}'" if self._type(column) in DATE_TYPES else None

    def is_text(self, column: str) -> bool:
        return self._type(column) == "text"

    def _type(self, column: str) -> str:
        # Asked for alone, since the headers are left out for a wide table.
        if column not in self._types:
            self._client.json(self._address, {"$select": self.quoted(column), "$limit": 1})
            self._types[column] = json.loads(self._client.headers.get("X-SODA2-Types", '[""]'))[0]
        return self._types[column]

    def changed_since(self, stamp: str) -> str:
        return f":updated_at >= '{stamp.removesuffix('Z')}'"

    def _query(self, conditions: list[str], query: dict[str, Any]) -> Any:
        where = {"$where": all_of([*self._where, *conditions])}
        return self._client.json(self._address, self._filters | where | query)

    def count(self, conditions: list[str]) -> int:
        return int(self._query(conditions, {"$select": "count(*) AS n"})[0]["n"])

    def page(self, conditions: list[str], start: int | None, size: int = PAGE_ROWS) -> Page:
        query = {"$select": ":*, *", "$order": ":id", "$limit": size, "$offset": start or 0}
        rows = as_text(dict(self._cells(row)) for row in self._query(conditions, query))
        return Page(rows, (start or 0) + len(rows) if len(rows) else None)

    def _cells(self, row: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for name, value in row.items():
            if isinstance(value, dict):
                longitude, latitude = (
                    value["coordinates"][:2]
                    if value.get("type") == "Point"
                    else (value.get("longitude"), value.get("latitude"))
                )
                if latitude:
                    yield f"{name}_latitude", latitude
                    yield f"{name}_longitude", longitude
            elif not name.startswith(":") or name in (self.key, self.changed):
                yield name, value


def _filters(address: Address) -> tuple[list[str], dict[str, str]]:
    """The conditions in a pasted address, and its other parameters that choose rows."""
    where, others = [], {}
    if explored := re.search(r"/explore/query/(.*?)(/page/\w+)?$", address.path, re.DOTALL):
        where += _conditions_in(explored[1])
    for name, value in address.query:
        if name == "$where":
            where.append(value)
        elif name in ("$query", "query"):
            where += _conditions_in(value)
        elif name == "$q" or (RESOURCE.fullmatch(address.path) and not name.startswith("$")):
            others[name] = value
        elif name.startswith("$") and not name.startswith(("$$", *PRESENTATION)):
            raise cannot_carry(name)
    return where, others


def _conditions_in(statement: str) -> list[str]:
    bare = unquoted_part(statement)
    if beyond := re.search(r"(?i)\b(group\s+by|having|search|join|union|distinct)\b|\|>", bare):
        raise cannot_carry(beyond[0])
    where = re.search(r"(?is)\bwhere\b(.*?)(\b(order\s+by|limit|offset)\b|$)", bare)
    return [statement[where.start(1) : where.end(1)].strip()] if where else []

"""Carto's SQL API, version 2. A pasted query is kept whole, and paged from outside."""

import re
from datetime import date
from typing import Any

import pandas as pd

from engine.errors import InputError
from engine.portals.client import Client
from engine.portals.services.base import (
    PAGE_ROWS,
    Address,
    Page,
    Service,
    all_of,
    as_text,
    unquoted_part,
)

API = re.compile(r"(.*)/api/v[12]/sql")
PAGE = re.compile(r"((?:/u/[^/]+)?)/tables/(\w+)/public(?:/\w+)?")
KEY = "cartodb_id"


def find(address: Address, client: Client) -> Service | None:
    if page := PAGE.fullmatch(address.path):
        return Carto(client, address, page[1], f"SELECT * FROM {page[2]}")
    api = API.fullmatch(address.path)
    if not api:
        return None
    query = (address.get("q") or "").strip().rstrip(";")
    if not re.match(r"(?i)(select|with)\b", query) or ";" in unquoted_part(query):
        raise InputError("A Carto address needs one query, such as ?q=SELECT * FROM incidents.")
    return Carto(client, address, api[1], query)


class Carto(Service):
    def __init__(self, client: Client, address: Address, prefix: str, query: str) -> None:
        self._client, self._address = client, f"{address.root}{prefix}/api/v2/sql"
        self._table, self._access = f"({query}\n) AS pasted", address.kept("api_key")
        table = re.search(r'(?i)\bfrom\s+"?([\w.]+)', query)
        self.name = f"{address.host} {table[1] if table else 'query'}"
        fields = self._select("*", [], "LIMIT 0")["fields"]
        self._types = {name: about["type"] for name, about in fields.items()}
        # A join may repeat ids, and a query may leave them out. It then comes in one answer.
        if KEY in fields:
            repeats = self._select(f"count(*) - count(DISTINCT {KEY}) AS n", [])["rows"][0]["n"]
            self.key = None if int(repeats) else KEY

    def quoted(self, column: str) -> str:
        return f'"{column}"'

    def day(self, column: str, day: date) -> str | None:
        return f"'{day}'" if self._types.get(column) == "date" else None

    def is_text(self, column: str) -> bool:
        return self._types.get(column) == "string"

    def _select(self, what: str, conditions: list[str], ending: str = "") -> Any:
        query = f"SELECT {what} FROM {self._table} WHERE {all_of(conditions) or 'true'} {ending}"
        return self._client.json(self._address, self._access | {"q": query})

    def count(self, conditions: list[str]) -> int:
        return int(self._select("count(*) AS n", conditions)["rows"][0]["n"])

    def sample(self, size: int) -> pd.DataFrame:
        return self._rows([], f"LIMIT {size}")

    def page(self, conditions: list[str], start: int | None, size: int = PAGE_ROWS) -> Page:
        if not self.key:
            return Page(self._rows(conditions, ""), None)
        after = [] if start is None else [f"{KEY} > {start}"]
        rows = self._rows(conditions + after, f"ORDER BY {KEY} LIMIT {size}")
        return Page(rows, int(rows[KEY].iloc[-1]) if len(rows) else None)

    def _rows(self, conditions: list[str], ending: str) -> pd.DataFrame:
        rows = as_text(self._select("*", conditions, ending)["rows"])
        return rows.drop(columns="the_geom_webmercator", errors="ignore")

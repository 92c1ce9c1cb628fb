"""Opendatasoft's Explore API 2.1. Paging stops at 10,000 rows, so the table comes as one export."""

import io
import re
from datetime import date
from typing import Any

import pandas as pd

from engine.portals.client import Client
from engine.portals.services.base import PAGE_ROWS, Address, Page, Service, all_of, cannot_carry

PAGE = re.compile(r"/explore/(?:embed/)?(?:dataset|assets)/([\w@-]+)(?:/(?!download)\w+)?")
API = re.compile(r"/api/(?:explore/)?v2(?:\.\d)?/catalog/datasets/([\w@-]+)(?:/records)?")
OLD_API = "/api/records/1.0/search"


def find(address: Address, client: Client) -> Service | None:
    found = PAGE.fullmatch(address.path) or API.fullmatch(address.path)
    dataset = found[1] if found else address.path == OLD_API and address.get("dataset")
    return Opendatasoft(client, address, dataset) if dataset else None


class Opendatasoft(Service):
    def __init__(self, client: Client, address: Address, dataset: str) -> None:
        self._client, self.name = client, f"{address.host} {dataset}"
        self._address = f"{address.root}/api/explore/v2.1/catalog/datasets/{dataset}"
        self._where = [value for name, value in address.query if name == "where"]
        self._filters: dict[str, Any] = {"refine": [], "exclude": []}
        for name, value in address.query:
            kind, _, facet = name.partition(".")
            if kind in ("refine", "exclude"):
                self._filters[kind].append(f"{facet}:{value}" if facet else value)
            elif kind in ("q", "geofilter", "group_by"):
                raise cannot_carry(name)
        about = client.json(self._address, address.kept("apikey"))
        self._types = {field["name"]: field["type"] for field in about["fields"]}
        zone = about.get("metas", {}).get("default", {}).get("timezone")
        self.zone = address.get("timezone") or (None if zone == "UTC" else zone)
        self._filters |= address.kept("apikey") | {"timezone": self.zone}

    def quoted(self, column: str) -> str:
        return f"`{column}`"

    def day(self, column: str, day: date) -> str | None:
        return f"date'{day}'" if self._types.get(column) in ("date", "datetime") else None

    def _query(self, conditions: list[str], limit: int) -> dict[str, Any]:
        return self._filters | {"where": all_of([*self._where, *conditions]), "limit": limit}

    def count(self, conditions: list[str]) -> int:
        answer = self._client.json(f"{self._address}/records", self._query(conditions, 1))
        return int(answer["total_count"])

    def sample(self, size: int) -> pd.DataFrame:
        return self._export([], size)

    def page(self, conditions: list[str], start: int | None, size: int = PAGE_ROWS) -> Page:
        return Page(self._export(conditions, -1), None)

    def _export(self, conditions: list[str], limit: int) -> pd.DataFrame:
        query = self._query(conditions, limit) | {"delimiter": ";", "use_labels": "false"}
        content = self._client.content(f"{self._address}/exports/csv", query)
        return pd.read_csv(io.BytesIO(content), sep=";", dtype=str, keep_default_na=False)

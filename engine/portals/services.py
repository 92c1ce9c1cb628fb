"""What Socrata and ArcGIS each need in order to count, filter and page through a table."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from typing import Any
from urllib.parse import urlsplit

from engine.errors import InputError
from engine.portals.client import Client

Rows = list[dict[str, Any]]
SOCRATA_PAGE = 10_000


class Socrata:
    """SODA 2.1. Rows have no order unless asked, come 1,000 unless asked, and omit their nulls."""

    key, changed = ":id", ":updated_at"

    def __init__(self, client: Client, root: str, dataset: str) -> None:
        self._client, self._address = client, f"{root}/resource/{dataset}.json"

    def on_or_after(self, column: str, day: date) -> str:
        # A bare date compares rightly with floating timestamps, and with dates kept as ISO text.
        return f"`{column}` >= '{day}'"

    def before(self, column: str, day: date) -> str:
        return f"`{column}` < '{day}'"

    def changed_since(self, stamp: str) -> str:
        return f":updated_at >= '{stamp.removesuffix('Z')}'"

    def count(self, conditions: list[str]) -> int:
        answer = self._client.json(
            self._address, {"$select": "count(*) AS n", "$where": " AND ".join(conditions) or None}
        )
        return int(answer[0]["n"])

    def pages(self, conditions: list[str], size: int = SOCRATA_PAGE) -> Iterator[Rows]:
        query = {
            "$select": ":*, *",
            "$where": " AND ".join(conditions) or None,
            "$order": ":id",
            "$limit": size,
        }
        offset = 0
        while rows := self._client.json(self._address, query | {"$offset": offset}):
            yield [dict(self._cells(row)) for row in rows]
            offset += len(rows)

    def _cells(self, row: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for name, value in row.items():
            if isinstance(value, dict):
                longitude, latitude = (
                    value["coordinates"][:2]
                    if value.get("type") == "Point"
                    else (value.get("longitude"), value.get("latitude"))
                )
                yield from (
                    {f"{name}_latitude": latitude, f"{name}_longitude": longitude}.items()
                    if latitude
                    else ()
                )
            elif not name.startswith(":") or name in (self.key, self.changed):
                yield name, value


class ArcGis:
    """A feature layer. It caps each answer, and gives dates as milliseconds since 1970 in UTC."""

    def __init__(self, client: Client, layer: str) -> None:
        self._client, self._address = client, f"{layer}/query"
        about = client.json(layer, {"f": "json"})
        types = {field["name"]: field["type"] for field in about["fields"]}
        self._dates = {name for name, kind in types.items() if kind == "esriFieldTypeDate"}
        ids = [name for name, kind in types.items() if kind == "esriFieldTypeOID"]
        self.key = about.get("objectIdField") or ids[0]
        self.changed = (about.get("editFieldsInfo") or {}).get("editDateField")

    def _day(self, column: str, day: date) -> str:
        return (
            f"TIMESTAMP '{day} 00:00:00'"
            if column.casefold() in map(str.casefold, self._dates)
            else f"'{day}'"
        )

    def on_or_after(self, column: str, day: date) -> str:
        return f"{column} >= {self._day(column, day)}"

    def before(self, column: str, day: date) -> str:
        return f"{column} < {self._day(column, day)}"

    def changed_since(self, stamp: str) -> str:
        # A layer may read the stamp in its own time zone, so ask for a day more.
        return self.on_or_after(str(self.changed), date.fromisoformat(stamp[:10]) - timedelta(1))

    def _query(self, conditions: list[str], **query: Any) -> Any:
        return self._client.json(
            self._address, {"f": "json", "where": " AND ".join(conditions) or "1=1", **query}
        )

    def count(self, conditions: list[str]) -> int:
        return int(self._query(conditions, returnCountOnly="true")["count"])

    def pages(self, conditions: list[str], size: int | None = None) -> Iterator[Rows]:
        """By rising object id, which needs no support for offsets and survives edits meanwhile."""
        after: list[str] = []
        while features := self._query(
            conditions + after, outFields="*", orderByFields=self.key, outSR=4326
        )["features"]:
            yield [self._cells(feature) for feature in features]
            after = [f"{self.key} > {int(features[-1]['attributes'][self.key])}"]

    def _cells(self, feature: dict[str, Any]) -> dict[str, Any]:
        cells = dict(feature["attributes"])
        point = feature.get("geometry") or {}
        for name in self._dates:
            if cells.get(name) is not None:
                cells[name] = (
                    datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=float(cells[name]))
                ).strftime("%Y-%m-%dT%H:%M:%SZ")
        placed = "x" in point and "latitude" not in map(str.casefold, cells)
        return cells | ({"longitude": point["x"], "latitude": point["y"]} if placed else {})


def service_at(address: str, client: Client) -> Socrata | ArcGis | None:
    """The service that an address belongs to, or None for a plain file."""
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.username:
        raise InputError(
            "Give a preset's name, or an address that starts with https:// and has no password "
            "in it."
        )
    root = f"{parts.scheme}://{parts.netloc}"
    if layer := re.match(r"(?i)(.*/(?:Feature|Map)Server)(/\d+)?", parts.path):
        return ArcGis(client, root + layer[1] + (layer[2] or "/0"))
    if dataset := re.search(
        r"/([a-z\d]{4}-[a-z\d]{4})(/|$)|/resource/([a-z\d]{4}-[a-z\d]{4})\.", parts.path
    ):
        return Socrata(client, root, dataset[1] or dataset[3])
    return None

"""CKAN. A resource is a table in its DataStore, which has no ranges, or else a link to a file."""

import re
from typing import Any

from engine.portals.client import Client
from engine.portals.services.base import (
    PAGE_ROWS,
    Address,
    Page,
    Service,
    as_text,
    cannot_carry,
    several,
)

PAGE = re.compile(r"(.*)/dataset/([\w-]+)(?:/resource/([\w-]+))?")
SEARCH = re.compile(r"(.*)/api(?:/3)?/action/datastore_search(_sql)?")
TABLES = ("csv", "xlsx", "xls", "geojson", "arcgis geoservices rest api", "esri rest")


def find(address: Address, client: Client) -> Service | str | None:
    if search := SEARCH.fullmatch(address.path):
        if search[2] or (address.get("distinct") or "").lower() == "true":
            raise cannot_carry("sql" if search[2] else "distinct")
        resource = address.get("resource_id") or address.get("id") or ""
        filters = address.kept("filters", "q", "plain", "language", "full_text")
        name = f"{address.host} {resource}"
        return Ckan(client, f"{address.root}{search[1]}/api/3/action", resource, name, filters)
    page = PAGE.fullmatch(address.path)
    api = f"{address.root}{page[1]}/api/3/action" if page else ""
    if not page or not client.has_json(f"{api}/package_show", {"id": page[2]}):
        return None
    if address.get("filters"):
        raise cannot_carry("filters")
    package = client.json(f"{api}/package_show", {"id": page[2]})["result"]
    wanted = [each for each in package["resources"] if page[3] in (None, each["id"])]
    tables = wanted if page[3] else _tables(wanted)
    if len(tables) != 1:
        own = f"{address.root}{page[1]}/dataset/{page[2]}/resource"
        raise several("tables", {f"{own}/{each['id']}": str(each.get("name")) for each in tables})
    if not _in_datastore(table := tables[0]):
        return table["url"]
    return Ckan(client, api, table["id"], f"{address.host} {table.get('name') or page[2]}", {})


def _in_datastore(resource: dict[str, Any]) -> bool:
    return str(resource.get("datastore_active")).lower() == "true"


def _tables(resources: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A dataset may have a file for each year, and only some in the DataStore, so all count."""
    return [
        each
        for each in resources
        if _in_datastore(each) or str(each.get("format")).lower() in TABLES
    ]


class Ckan(Service):
    key = "_id"

    def __init__(
        self, client: Client, api: str, resource: str, name: str, filters: dict[str, str]
    ) -> None:
        self._client, self._address, self.name = client, f"{api}/datastore_search", name
        self._query = filters | {"resource_id": resource}

    def count(self, conditions: list[str]) -> int:
        return int(self._client.json(self._address, self._query | {"limit": 0})["result"]["total"])

    def page(self, conditions: list[str], start: int | None, size: int = PAGE_ROWS) -> Page:
        query = self._query | {"sort": "_id", "limit": size, "offset": start or 0}
        rows = as_text(self._client.json(self._address, query)["result"]["records"])
        rows = rows.drop(columns="_full_text", errors="ignore")
        return Page(rows, (start or 0) + len(rows) if len(rows) else None)

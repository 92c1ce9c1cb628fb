"""An ArcGIS layer. It caps each answer, and gives dates as milliseconds since 1970 in UTC."""

import re
from datetime import date, datetime, timedelta
from typing import Any

from engine.portals.client import Client
from engine.portals.services.arcgis_layer import CodedValues, declared_zone, has_no_zone
from engine.portals.services.base import (
    PAGE_ROWS,
    Address,
    Page,
    Service,
    all_of,
    as_text,
    cannot_carry,
    several,
)

SERVICE = re.compile(r"(?i)(.*/(?:Feature|Map)Server)(?:/(\d+))?(?:/query|/layers)?")
FILTERS = (
    *("objectIds", "time", "fullText", "gdbVersion", "historicMoment"),
    *("rangeValues", "parameterValues"),
)
PLACE = ("geometry", "geometryType", "inSR", "spatialRel", "relationParam", "distance", "units")
SUMMARIES = ("outStatistics", "groupByFieldsForStatistics", "returnDistinctValues", "layerDefs")
LITERALS = {
    "esriFieldTypeDate": "TIMESTAMP '{} 00:00:00'",
    "esriFieldTypeDateOnly": "DATE '{}'",
    "esriFieldTypeTimestampOffset": "TIMESTAMP '{} 00:00:00 +00:00'",
}


def find(address: Address, client: Client) -> Service | None:
    found = SERVICE.fullmatch(address.path)
    if not found:
        return None
    service = address.root + found[1]
    return ArcGis(client, address, f"{service}/{found[2] or _only_layer(client, service)}")


def _only_layer(client: Client, service: str) -> str:
    about = client.json(service, {"f": "json"})
    layers = [*(about.get("layers") or ()), *(about.get("tables") or ())]
    layers = [layer for layer in layers if not layer.get("subLayerIds")]
    if len(layers) != 1:
        raise several("layers", {f"{service}/{each['id']}": each["name"] for each in layers})
    return str(layers[0]["id"])


class ArcGis(Service):
    key: str

    def __init__(self, client: Client, address: Address, layer: str) -> None:
        for name in SUMMARIES:
            if address.get(name) not in (None, "false"):
                raise cannot_carry(name)
        self._client, self._address, self._where = client, f"{layer}/query", address.get("where")
        self._filters = address.kept(*FILTERS, *(PLACE if address.get("geometry") else ()))
        self.name = " ".join([address.host, *re.sub(r"/query$", "", address.path).split("/")[-3:]])
        about = client.json(layer, {"f": "json"})
        self._types = {field["name"]: field["type"] for field in about["fields"]}
        self._dates = [name for name, kind in self._types.items() if kind == "esriFieldTypeDate"]
        ids = [name for name, kind in self._types.items() if kind == "esriFieldTypeOID"]
        self.key = about.get("objectIdField") or ids[0]
        self.changed = (about.get("editFieldsInfo") or {}).get("editDateField")
        self._coded = CodedValues(about)
        self.zone, self.codes = declared_zone(about), self._coded.fingerprint
        self._mark = "" if has_no_zone(about) else "Z"
        self._points = about.get("geometryType", "esriGeometryPoint") == "esriGeometryPoint"
        if has_no_zone(about):
            self._filters["timeReferenceUnknownClient"] = "true"

    def day(self, column: str, day: date) -> str | None:
        literal = LITERALS.get(self._types.get(column, ""))
        return literal and literal.format(day)

    def is_text(self, column: str) -> bool:
        return self._types.get(column) == "esriFieldTypeString"

    def changed_since(self, stamp: str) -> str:
        # A layer may read the stamp in its own time zone, so ask for a day more.
        before = date.fromisoformat(stamp[:10]) - timedelta(1)
        return f"{self.changed} >= TIMESTAMP '{before} 00:00:00'"

    def _query(self, conditions: list[str], **query: Any) -> Any:
        where = all_of([self._where, *conditions]) or "1=1"
        return self._client.json(
            self._address, {"f": "json", "where": where, **self._filters, **query}
        )

    def count(self, conditions: list[str]) -> int:
        return int(self._query(conditions, returnCountOnly="true")["count"])

    def page(self, conditions: list[str], start: int | None, size: int = PAGE_ROWS) -> Page:
        """By rising object id, which needs no support for offsets and survives edits meanwhile."""
        features = self._query(
            conditions + ([] if start is None else [f"{self.key} > {start}"]),
            outFields="*",
            orderByFields=self.key,
            returnGeometry=str(self._points).lower(),
            outSR=4326,
        )["features"]
        last = max((int(each["attributes"][self.key]) for each in features), default=None)
        return Page(as_text(map(self._cells, features)), last)

    def _cells(self, feature: dict[str, Any]) -> dict[str, Any]:
        cells = self._coded.named(feature["attributes"])
        point = feature.get("geometry") or {}
        for name in self._dates:
            if cells.get(name) is not None:
                moment = datetime(1970, 1, 1) + timedelta(milliseconds=float(cells[name]))
                cells[name] = moment.isoformat(timespec="seconds") + self._mark
        placed = point.get("x") not in (None, "NaN") and "latitude" not in map(str.casefold, cells)
        return cells | ({"longitude": point["x"], "latitude": point["y"]} if placed else {})

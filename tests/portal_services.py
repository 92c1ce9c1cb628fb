"""What each kind of portal answers, as its own documents say. SQLite evaluates the filters."""

import contextlib
import csv
import io
import json
import re
import sqlite3
import struct
from datetime import UTC, datetime
from functools import cache
from zoneinfo import ZoneInfo

ITEM = "0123456789abcdef" * 2
POINT = (-84.5, 39.1)
MOST_IN_AN_ANSWER = 1200
ROUTES = {
    r"/resource/abcd-1234\.json": "_socrata",
    r"/rest/services/\w+/FeatureServer": "_service",
    r".*/rest/services/\w+/FeatureServer/3": "_layer",
    r".*/rest/services/\w+/FeatureServer/3/query": "_features",
    rf"/api/v3/datasets(/{ITEM}(_3)?)?|/api/feed/.*|/sharing/rest/content/items/{ITEM}": "_hub",
    r"/api/3/action/(package_show|datastore_search)": "_ckan",
    r"/api/v2/sql": "_carto",
    r"/api/explore/v2\.1/catalog/datasets/crime(/records|/exports/csv)?": "_opendatasoft",
}


class Services:
    """`spelling` writes the dates as text. `about` is merged into the ArcGIS layer's description.

    `declares_zone` is whether ArcGIS and Opendatasoft say what `zone` is.
    """

    zone, declares_zone, spelling, sent = "UTC", False, None, 0
    about = domain = layers = resources = None

    def answer(self, path, pairs):
        self.headers, self.pairs = {}, pairs
        route = next((name for known, name in ROUTES.items() if re.fullmatch(known, path)), None)
        if not route:
            return 404, b"Not found", {}
        try:
            return 200, getattr(self, route)(path, dict(pairs)), self.headers
        except (sqlite3.Error, ValueError) as error:
            return 400, {"error": True, "message": str(error)}, {}

    def _select(self, sql, key, written_in=None, stamp="%Y-%m-%dT%H:%M:%S.000"):
        """Over the table `crime`, whose stamps are in the zone `written_in`, or local."""

        def written(row):
            if self.spelling:
                return self.spelling(row["date_from"])
            return _written(row["date_from"], self.zone, written_in or self.zone, stamp)

        with contextlib.closing(sqlite3.connect(":memory:")) as base:
            base.row_factory = sqlite3.Row
            base.execute(f"CREATE TABLE crime ({key}, date_from, edited, offense)")
            base.executemany(
                "INSERT INTO crime VALUES (?, ?, ?, ?)",
                [
                    (r["id"], written(r), _written(r["edited"], "UTC", "UTC", stamp), r["offense"])
                    for r in self.rows
                ],
            )
            found = base.execute(sql)
            self.selected = [column[0] for column in found.description]
            return [dict(row) for row in found]

    def _instant(self, row):
        return row["date_from"].replace(tzinfo=ZoneInfo(self.zone)).astimezone(UTC)

    def _page(self, rows, ordered, offset, limit):
        """With no order asked for, it is another each time."""
        turn = 0 if ordered else len(self.requests)
        page = (rows[turn:] + rows[:turn])[int(offset) :][: min(int(limit), MOST_IN_AN_ANSWER)]
        self.sent += len(page)
        return page

    def _socrata(self, path, query):
        where = query.get("$where", "1").replace(":updated_at", "edited")
        if "LIKE" in where and not self.spelling:
            raise ValueError("Type mismatch for op$like")
        equal = "".join(f" AND `{k}` = '{v}'" for k, v in query.items() if k[0] != "$")
        if (selected := query.get("$select", "")).startswith("`"):
            self._select(f"SELECT {selected} FROM crime", "id")
            dated = selected == "`date_from`" and not self.spelling
            self.headers = {
                "X-SODA2-Types": json.dumps(["floating_timestamp" if dated else "text"])
            }
            return []
        rows = self._select(f"SELECT * FROM crime WHERE ({where}){equal}", "id")
        if "count(*)" in selected:
            return [{"n": str(len(rows))}]
        return [
            {
                ":id": f"row-{row['id']:05}",
                ":updated_at": row["edited"] + "Z",
                "incident_no": str(row["id"]),
                "date_from": row["date_from"],
                "offense": row["offense"],
                **({} if row["id"] % 2 else {"point": {"type": "Point", "coordinates": POINT}}),
            }
            for row in self._page(
                rows, "$order" in query, query.get("$offset", 0), query.get("$limit", 1000)
            )
        ]

    def _service(self, path, query):
        return {"layers": self.layers or [{"id": 3, "name": "Crime"}], "tables": []}

    def _layer(self, path, query):
        types = {"date_from": "String" if self.spelling else "Date", "edited": "Date"}
        fields = [{"name": name, "type": f"esriFieldType{kind}"} for name, kind in types.items()]
        reference = {"timeZone": "Pacific Standard Time", "respectsDaylightSaving": True}
        return {
            "objectIdField": "OBJECTID",
            "maxRecordCount": 700,
            "editFieldsInfo": {"editDateField": "edited"},
            "dateFieldsTimeReference": reference if self.declares_zone else None,
            "fields": [
                *fields,
                {"name": "OBJECTID", "type": "esriFieldTypeOID"},
                {"name": "offense", "type": "esriFieldTypeString", "domain": self.domain},
            ],
        } | (self.about or {})

    def _features(self, path, query):
        """A bound is read in the layer's declared zone, or else in UTC. Answers are in UTC."""
        sql = (
            f"SELECT OBJECTID, date_from FROM crime WHERE {query['where'].replace('TIMESTAMP', '')}"
        )
        zone = None if self.declares_zone else "UTC"
        found = self._select(sql, "OBJECTID", zone, "%Y-%m-%d %H:%M:%S")
        if "returnCountOnly" in query:
            return {"count": len(found)}
        rows = {row["id"]: row for row in self.rows}

        def feature(selected):
            row = rows[selected["OBJECTID"]]
            cells = {"edited": _milliseconds(row["edited"].replace(tzinfo=UTC))}
            cells |= {} if self.spelling else {"date_from": _milliseconds(self._instant(row))}
            attributes = selected | cells | {"offense": row["offense"]}
            return {"attributes": attributes, "geometry": dict(zip("xy", POINT, strict=True))}

        page = self._page(found, "orderByFields" in query, 0, 700)
        return {"features": list(map(feature, page)), "exceededTransferLimit": len(found) > 700}

    def _hub(self, path, query):
        service = self.arcgis.removesuffix("/3")
        if "/feed/" in path:
            ways = [{"title": "ArcGIS GeoService", "accessURL": self.arcgis}]
            page = f"{self.root}/datasets/city::crime"
            return {"dataset": [{"landingPage": page, "distribution": ways}]}
        if "/sharing/" in path:
            return {"url": service}
        if ITEM in path:
            return {"data": {"attributes": {"url": self.arcgis if "_3" in path else service}}}
        # The API searches every organisation's datasets, whichever site it is asked through.
        ours = query.get("filter[slug]") == "city::crime"
        return {"data": [{"attributes": {"url": self.arcgis if ours else f"{service}/9"}}]}

    def _ckan(self, path, query):
        if path.endswith("package_show"):
            table = {"id": "r-1", "name": "Crime", "format": "CSV", "datastore_active": True}
            notes = {"id": "r-0", "name": "Dictionary", "format": "PDF", "datastore_active": False}
            return {
                "success": True,
                "result": {"resources": [notes, table, *(self.resources or ())]},
            }
        filters = json.loads(query.get("filters", "{}")).items()
        where = "".join(f" AND {name} = '{value}'" for name, value in filters)
        sql = f"SELECT _id, date_from, offense FROM crime WHERE 1{where}"
        rows = self._select(sql, "_id", None, "%Y-%m-%dT%H:%M:%S")
        page = self._page(rows, "sort" in query, query.get("offset", 0), query.get("limit", 100))
        return {"success": True, "result": {"total": len(rows), "records": page}}

    def _carto(self, path, query):
        rows = self._select(query["q"], "cartodb_id", "UTC", "%Y-%m-%dT%H:%M:%SZ")
        types = {"date_from": "string" if self.spelling else "date", "cartodb_id": "number"}
        if "date_from" in self.selected:
            self.sent += len(rows)
            point = "0101000020E6100000" + struct.pack("<2d", *POINT).hex().upper()
            rows = [row | {"the_geom": point, "the_geom_webmercator": "01"} for row in rows]
            rows = [{k: v for k, v in row.items() if k != "edited"} for row in rows]
        fields = {name: {"type": types.get(name, "string")} for name in self.selected}
        return {"rows": rows, "fields": fields, "total_rows": len(rows)}

    def _opendatasoft(self, path, query):
        if path.endswith("crime"):
            field = {"name": "date_from", "type": "text" if self.spelling else "datetime"}
            zone = self.zone if self.declares_zone else None
            return {"fields": [field], "metas": {"default": {"timezone": zone}}}
        where = query.get("where", "1").replace("date'", "'")
        for name, value in self.pairs:
            if sign := {"refine": "=", "exclude": "!="}.get(name):
                where += " AND {} {sign} '{}'".format(*value.split(":"), sign=sign)
        sql = f"SELECT id, date_from, offense FROM crime WHERE {where}"
        rows = self._select(sql, "id", query.get("timezone", "UTC"), "%Y-%m-%dT%H:%M:%S%z")
        limit = int(query.get("limit", -1))
        if path.endswith("records"):
            if limit > 100:
                raise ValueError("Invalid value for limit")
            return {"total_count": len(rows)}
        rows = rows if limit == -1 else rows[:limit]
        self.sent += len(rows)
        text = io.StringIO()
        writer = csv.writer(text, delimiter=query.get("delimiter", ";"))
        writer.writerow(["id", "date_from", "offense", "geo_point_2d"])
        for row in rows:
            when = row["date_from"]
            when = when if self.spelling else datetime.fromisoformat(when).isoformat()
            writer.writerow([row["id"], when, row["offense"], f"{POINT[1]}, {POINT[0]}"])
        return text.getvalue().encode("utf-8-sig")


@cache
def _written(moment, zone, wanted, stamp):
    return moment.replace(tzinfo=ZoneInfo(zone)).astimezone(ZoneInfo(wanted)).strftime(stamp)


def _milliseconds(moment):
    return int(moment.timestamp() * 1000)

"""A local stand-in for Socrata and ArcGIS, which pages, throttles and fails as they document."""

import json
import operator
import re
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

SIGNS = {">=": operator.ge, ">": operator.gt, "<": operator.lt}
LAYER = {
    "objectIdField": "OBJECTID",
    "maxRecordCount": 700,
    "editFieldsInfo": {"editDateField": "edited"},
    "fields": [{"name": name, "type": "esriFieldTypeDate"} for name in ("date_from", "edited")],
}


class Portal:
    """`faults` are used up one a request: a status, "cut", "arcgis", or None for a sound answer."""

    def __init__(self, rows=2500):
        self.rows, self.faults, self.requests, self.sent = [], [], [], 0
        for _ in range(rows):
            self.add()
        portal = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                portal.requests.append((self.path, self.headers.get("X-App-Token")))
                fault = portal.faults.pop(0) if portal.faults else None
                parts = urlsplit(self.path)
                if isinstance(fault, int):
                    document = {
                        "error": True,
                        "message": f"Refused {self.headers.get('X-App-Token')}",
                    }
                elif fault == "arcgis":
                    document = {"error": {"code": 400, "message": "Unable to complete operation."}}
                else:
                    document = portal.answer(parts.path, dict(parse_qsl(parts.query)))
                body = json.dumps(document).encode()
                self.send_response(fault if isinstance(fault, int) else 200)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body[:5] if fault == "cut" else body)

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()
        root = f"http://127.0.0.1:{self.server.server_port}"
        self.socrata = f"{root}/Safety/Crime/abcd-1234"
        self.arcgis = f"{root}/rest/services/Crime/FeatureServer/0"

    def add(self):
        number = max((row["id"] for row in self.rows[-1:]), default=0) + 1
        start = datetime(2024, 1, 1) + timedelta(minutes=97 * number)
        self.rows.append(
            {"id": number, "date_from": start, "edited": start + timedelta(1), "offense": "Theft"}
        )

    def answer(self, path, query):
        if path.endswith("/0"):
            return LAYER
        rows = self.rows
        for name, sign, value in re.findall(
            r"`?([:\w]+)`? (>=|>|<) (?:TIMESTAMP )?'?([\dT:. -]*\d)",
            query.get("$where") or query.get("where", ""),
        ):
            field = {":updated_at": "edited", "OBJECTID": "id"}.get(name, name)
            bound = int(value) if field == "id" else datetime.fromisoformat(value)
            rows = [row for row in rows if SIGNS[sign](row[field], bound)]
        if "returnCountOnly" in query:
            return {"count": len(rows)}
        if "count(*)" in query.get("$select", ""):
            return [{"n": str(len(rows))}]
        if not query.get("$order", query.get("orderByFields")):
            rows = rows[len(self.requests) :] + rows[: len(self.requests)]
        limit = (
            LAYER["maxRecordCount"]
            if "where" in query
            else min(int(query.get("$limit", 1000)), 1200)
        )
        page = rows[int(query.get("$offset", 0)) :][:limit]
        self.sent += len(page)
        if "where" in query:
            return {
                "features": list(map(_feature, page)),
                "exceededTransferLimit": len(rows) > limit,
            }
        return list(map(_record, page))


def _record(row):
    stamps = {
        name: row[name].isoformat(timespec="milliseconds") for name in ("date_from", "edited")
    }
    record = {
        ":id": f"row-{row['id']:05}",
        ":updated_at": stamps["edited"] + "Z",
        "incident_no": str(row["id"]),
        "date_from": stamps["date_from"],
    }
    point = {"point": {"type": "Point", "coordinates": [-84.5, 39.1]}} if row["id"] % 2 == 0 else {}
    return {**record, "offense": row["offense"], **point}


def _feature(row):
    stamps = {
        name: int(row[name].replace(tzinfo=UTC).timestamp() * 1000)
        for name in ("date_from", "edited")
    }
    return {
        "attributes": {"OBJECTID": row["id"], **stamps, "offense": row["offense"]},
        "geometry": {"x": -84.5, "y": 39.1},
    }

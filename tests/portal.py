"""A local stand-in for five kinds of portal, which throttles and fails as they do."""

import json
import threading
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.portal_services import Services

QUOTA = "API calls quota exceeded (6001 request units)! Retry after 60 sec."


class Portal(Services):
    """Simulated incidents. `rows` hold local times in `zone`.

    `faults` are used up one for each page of rows: a status, "cut", "arcgis", "carto", or None for
    a sound answer. Until `clock` reaches `throttled_until`, every request is refused.
    """

    def __init__(self, rows=2500):
        self.rows, self.faults, self.requests, self.files = [], [], [], {}
        self.clock, self.throttled_until, self.retry_after = 0, 0, None
        for _ in range(rows):
            self.add()
        portal = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                token = self.headers.get("X-App-Token")
                portal.requests.append((self.path, token))
                status, document, headers, whole = portal.respond(self.path, token)
                raw = isinstance(document, bytes)
                body = document if raw else json.dumps(document).encode()
                self.send_response(status)
                kind = "text/plain" if raw else "application/json"
                for header in (
                    {"Content-Length": len(body), "Content-Type": kind} | headers
                ).items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body if whole else body[:5])

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()
        self.root = root = f"http://127.0.0.1:{self.server.server_port}"
        self.socrata = f"{root}/Safety/Crime/abcd-1234"
        self.arcgis = f"{root}/rest/services/Crime/FeatureServer/3"
        self.hub = f"{root}/datasets/city::crime/explore?location=39.1,-84.5,11"
        self.ckan = f"{root}/dataset/crime/resource/r-1"
        self.carto = f"{root}/api/v2/sql?q=SELECT * FROM crime"
        self.opendatasoft = f"{root}/explore/dataset/crime/table/"

    def add(self):
        number = max((row["id"] for row in self.rows[-1:]), default=0) + 1
        start = datetime(2024, 1, 1) + timedelta(minutes=97 * number)
        self.rows.append(
            {"id": number, "date_from": start, "edited": start + timedelta(1), "offense": "Theft"}
        )

    def sleep(self, seconds):
        self.clock += seconds

    def respond(self, target, token):
        parts, sent = urlsplit(target), self.sent
        if self.clock < self.throttled_until:
            if "Server" in parts.path:
                error = {"code": 429, "message": "Too many requests.", "details": [QUOTA]}
                return 200, {"error": error}, {}, True
            return 429, {}, {"Retry-After": self.retry_after} if self.retry_after else {}, True
        if parts.path in self.files:
            return 200, self.files[parts.path], {}, True
        status, document, headers = self.answer(parts.path, parse_qsl(parts.query))
        fault = self.faults.pop(0) if self.faults and self.sent > sent else None
        if fault:
            self.sent = sent
        if isinstance(fault, int):
            return fault, {"error": True, "message": f"Refused {token}"}, {}, True
        if fault == "arcgis":
            document = {"error": {"code": 400, "message": "Unable to complete operation."}}
        if fault == "carto":
            document = {"rows": document["rows"][:3], "error": ["canceling statement"]}
        return status, document, headers, fault != "cut"

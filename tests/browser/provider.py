"""An OpenID Connect provider on loopback: discovery, the code flow, and signed ID tokens."""

import json
import secrets
import threading
import time
from base64 import b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

CLIENT, SECRET = "incidentlab", "test-secret"


class Provider:
    """It signs in whoever `person` names, with no form."""

    def __init__(self):
        self.person, self.codes = None, {}
        self.key = RSAKey.generate_key(2048, {"kid": "only"})
        provider = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                parts = urlsplit(self.path)
                if parts.path == "/authorize":
                    self.answer(302, {}, Location=provider.authorize(dict(parse_qsl(parts.query))))
                elif parts.path == "/keys":
                    self.answer(200, {"keys": [provider.key.as_dict(private=False)]})
                else:
                    self.answer(200, provider.description())

            def do_POST(self):
                form = dict(
                    parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode())
                )
                known = "Basic " + b64encode(f"{CLIENT}:{SECRET}".encode()).decode()
                if self.headers["Authorization"] == known:
                    self.answer(200, provider.tokens(form["code"]))
                else:
                    self.answer(401, {"error": "invalid_client"})

            def answer(self, status, document, **headers):
                self.send_response(status)
                for header in ({"Content-Type": "application/json"} | headers).items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(json.dumps(document).encode())

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.issuer = f"http://127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, args=(0.05,), daemon=True).start()

    def description(self):
        return {
            "issuer": self.issuer,
            "authorization_endpoint": f"{self.issuer}/authorize",
            "token_endpoint": f"{self.issuer}/token",
            "jwks_uri": f"{self.issuer}/keys",
            "id_token_signing_alg_values_supported": ["RS256"],
        }

    def authorize(self, query):
        code = secrets.token_hex(8)
        self.codes[code] = {"sub": self.person, "name": self.person, "nonce": query["nonce"]}
        return f"{query['redirect_uri']}?{urlencode({'code': code, 'state': query['state']})}"

    def tokens(self, code):
        now = int(time.time())
        claims = {"iss": self.issuer, "aud": CLIENT, "iat": now, "exp": now + 600}
        signed = jwt.encode(
            {"alg": "RS256", "kid": "only"}, claims | self.codes.pop(code), self.key
        )
        return {"access_token": "unused", "token_type": "Bearer", "id_token": signed}

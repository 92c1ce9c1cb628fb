"""Asking a server, patiently. The token goes in a header, and into no message or file."""

import json
import math
import re
import time
from collections.abc import Callable, Mapping
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import urlsplit

import requests

from engine.errors import InputError
from engine.limits import LARGEST_BYTES, check_size

TIMEOUT_SECONDS = (10, 120)
# The waits double, and add up to over two minutes, since throttles are counted by the minute.
TRIES, FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 8, 1.0, 300
# A server that has never answered is more likely a misspelt name than a busy one.
TRIES_UNANSWERED = 3
# Socrata answers 202 while it is still working on a query, and 429 when it throttles.
PASSING = {202, 408, 429, 500, 502, 503, 504}
ABSENT = {400, 404, 405, 410}


class InterruptedDownloadError(InputError):
    """The portal stopped answering, and the same request may work later."""


class _Session(requests.Session):
    def rebuild_auth(self, prepared_request: Any, response: Any) -> None:
        super().rebuild_auth(prepared_request, response)
        if self.should_strip_auth(response.request.url, prepared_request.url):
            prepared_request.headers.pop("X-App-Token", None)


class _PassingError(Exception):
    """A failure that may not happen again, and the seconds that the server asked us to wait."""

    def __init__(self, cause: str, seconds: float = 0) -> None:
        self.cause, self.seconds = cause, seconds


class _RefusedError(InputError):
    status: Any = None


class Client:
    """`headers` are those of the last answer. The token is sent only after `with_token`."""

    def __init__(self, token: str | None = None, waiting: Callable[[str], None] = print) -> None:
        self._session, self._token, self._waiting = _Session(), (token or "").strip(), waiting
        self._answered = False
        self.headers: Mapping[str, str] = {}

    def with_token(self) -> "Client":
        if not (self._token.isascii() and self._token.isprintable()):
            raise InputError("The app token has characters that no token has. Copy it again.")
        if self._token:
            self._session.headers["X-App-Token"] = self._token
        return self

    def content(self, address: str, query: dict[str, Any] | None = None) -> bytes:
        return self._get(address, query or {}, lambda body: body)

    def json(self, address: str, query: dict[str, Any]) -> Any:
        return self._get(address, query, self._document)

    def has_json(self, address: str, query: dict[str, Any]) -> bool:
        """Whether an API lives here. One that wants a token says so in JSON."""
        try:
            return self._get(address, query, lambda body: body.lstrip()[:1] in (b"[", b"{"))
        except _RefusedError as error:
            return error.status not in ABSENT and "json" in self.headers.get("Content-Type", "")

    def _document(self, body: bytes) -> Any:
        try:
            document = json.loads(body, parse_float=str)
        except ValueError as error:
            raise _PassingError("its answer was not JSON") from error
        # ArcGIS reports errors in the body, under status 200. So does Carto, once it has begun.
        if isinstance(document, dict) and (failure := document.get("error")):
            self._refuse(failure.get("code") if isinstance(failure, dict) else 400, _message(body))
        return document

    def _refuse(self, status: Any, message: str) -> None:
        if status in PASSING:
            cause = "it is limiting requests" if status == 429 else f"status {status}"
            raise _PassingError(cause, _asked_wait(self.headers.get("Retry-After", ""), message))
        message = message.replace(self._token, "…") if self._token else message
        remedy = (
            "Check the app token, and that the data are public."
            if status in (401, 403, 498, 499)
            else "Check the address and the date column."
        )
        error = _RefusedError(
            f"The portal refused (status {status}: {message[:200]}). {remedy} Nothing was stored."
        )
        error.status = status
        raise error

    def _get(self, address: str, query: dict[str, Any], parse: Callable[[bytes], Any]) -> Any:
        host = urlsplit(address).hostname
        for attempt in range(1, TRIES + 1):
            wait = FIRST_WAIT_SECONDS * 2 ** (attempt - 1)
            try:
                return parse(self._ask(address, query))
            except _PassingError as error:
                cause, wait = error.cause, max(wait, error.seconds)
            except requests.RequestException as error:
                if "CERTIFICATE_VERIFY_FAILED" in str(error):
                    raise InputError(_certificate_fault(str(host), str(error))) from error
                cause = _connection_fault(error)
            if wait > LONGEST_WAIT_SECONDS:
                raise InterruptedDownloadError(
                    f"{host} asks for a wait of {math.ceil(wait / 60):,} minutes ({cause}). "
                    "Nothing was stored. Try again then."
                )
            if attempt == (TRIES if self._answered else TRIES_UNANSWERED):
                break
            self._wait(wait, cause)
        remedy = "Try later." if self._answered else "Check the address and the connection."
        raise InterruptedDownloadError(
            f"{host} did not answer in {attempt} tries ({cause}). Nothing was stored. {remedy}"
        )

    def _wait(self, seconds: float, cause: str) -> None:
        """A second at a time, since a page can be stopped only when it is told of progress."""
        while seconds > 0:
            self._waiting(f"Asking the portal again in {math.ceil(seconds)} s: {cause}")
            time.sleep(min(seconds, 1))
            seconds -= 1

    def _ask(self, address: str, query: dict[str, Any]) -> bytes:
        with self._session.get(
            address, params=query, timeout=TIMEOUT_SECONDS, stream=True
        ) as response:
            self._answered, self.headers = True, response.headers
            declared = response.headers.get("Content-Length", "")
            check_size("The download", int(declared) if declared.isdecimal() else 0, LARGEST_BYTES)
            body = bytearray()
            for piece in response.iter_content(1 << 20):
                body += piece
                check_size("The download", len(body), LARGEST_BYTES)
        if response.status_code != 200:
            self._refuse(response.status_code, _message(bytes(body)) or response.reason)
        return bytes(body)


def _message(body: bytes) -> str:
    """Each portal has its own place for the reason."""
    try:
        document = json.loads(body)
        failure = document.get("error")
        if isinstance(failure, list):
            return " ".join(map(str, failure))
        about = failure if isinstance(failure, dict) else document
        return " ".join(
            map(str, [about.get("message") or failure or "", *about.get("details", ())])
        )
    except (ValueError, AttributeError, TypeError):
        return ""


def _asked_wait(header: str, message: str) -> float:
    """Retry-After is seconds or a date. ArcGIS puts the seconds in its message instead."""
    if seconds := re.fullmatch(r"(\d{1,9})", header) or re.search(r"after (\d{1,9}) sec", message):
        return int(seconds[1])
    try:
        return parsedate_to_datetime(header).timestamp() - time.time()
    except ValueError:
        return 0


def _connection_fault(error: requests.RequestException) -> str:
    if isinstance(error, requests.Timeout):
        return "it timed out"
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy in HTTPS_PROXY or the system's settings did not pass it on"
    if isinstance(error, requests.exceptions.SSLError):
        return "no secure connection could be made"
    return "its name is not known" if "NameResolution" in str(error) else "the connection failed"


def _certificate_fault(host: str, said: str) -> str:
    if "has expired" in said or "not yet valid" in said:
        return (
            f"The certificate of {host} has expired or is not valid yet. Check this computer's "
            "date, and tell the portal if that is right."
        )
    if "mismatch" in said:
        return f"The certificate of {host} was issued for another name. Check the address."
    return (
        f"The certificate of {host} is signed by nobody that Incident Lab trusts. This is usual "
        "on a network that inspects traffic: ask for its certificate file, and set "
        "REQUESTS_CA_BUNDLE to that file's path."
    )

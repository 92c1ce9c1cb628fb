"""Asking a server, patiently. The token goes in a header, and into no message or file."""

import json
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

import requests

from engine.errors import InputError
from engine.limits import LARGEST_BYTES

TIMEOUT_SECONDS = (10, 120)
TRIES, FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 5, 1.0, 60
# Socrata answers 202 while it is still working on a query, and 429 when it throttles.
PASSING = {202, 408, 429, 500, 502, 503, 504}


class _Session(requests.Session):
    def rebuild_auth(self, prepared_request: Any, response: Any) -> None:
        super().rebuild_auth(prepared_request, response)
        if self.should_strip_auth(response.request.url, prepared_request.url):
            prepared_request.headers.pop("X-App-Token", None)


class _PassingError(Exception):
    """A failure that may not happen again, and the seconds that the server asked us to wait."""

    def __init__(self, cause: str, seconds: int = 0) -> None:
        self.cause, self.seconds = cause, seconds


class Client:
    def __init__(self, token: str | None = None, waiting: Callable[[str], None] = print) -> None:
        self._session, self._token = _Session(), (token or "").strip()
        self._waiting, self._bytes = waiting, 0
        if self._token and not (self._token.isascii() and self._token.isprintable()):
            raise InputError("The app token has characters that no token has. Copy it again.")
        if self._token:
            self._session.headers["X-App-Token"] = self._token

    def content(self, address: str) -> bytes:
        return self._get(address, {}, lambda body: body)

    def json(self, address: str, query: dict[str, Any]) -> Any:
        return self._get(address, query, self._document)

    def _document(self, body: bytes) -> Any:
        try:
            document = json.loads(body, parse_float=str)
        except ValueError as error:
            raise _PassingError("its answer was not JSON") from error
        # ArcGIS reports errors in the body, under status 200.
        if isinstance(document, dict) and isinstance(error_part := document.get("error"), dict):
            self._refuse(error_part.get("code"), str(error_part.get("message")), "")
        return document

    def _refuse(self, status: Any, message: str, retry_after: str) -> None:
        if status in PASSING:
            seconds = int(retry_after[:9]) if retry_after.isdecimal() else 0
            raise _PassingError(f"status {status}", seconds)
        message = message.replace(self._token, "…") if self._token else message
        remedy = (
            "Check the app token."
            if status in (401, 403, 498, 499)
            else "Check the address and the date column."
        )
        raise InputError(
            f"The portal refused (status {status}: {message[:200]}). {remedy} Nothing was stored."
        )

    def _get(self, address: str, query: dict[str, Any], parse: Callable[[bytes], Any]) -> Any:
        for attempt in range(TRIES):
            wait = FIRST_WAIT_SECONDS * 2**attempt
            try:
                with self._session.get(
                    address, params=query, timeout=TIMEOUT_SECONDS, stream=True
                ) as response:
                    body = self._read(response)
                if response.status_code != 200:
                    self._refuse(
                        response.status_code,
                        _message(body) or response.reason,
                        response.headers.get("Retry-After", ""),
                    )
                return parse(body)
            except _PassingError as error:
                cause, wait = error.cause, max(wait, error.seconds)
            except requests.RequestException as error:
                cause = (
                    "it timed out"
                    if isinstance(error, requests.Timeout)
                    else "the connection failed"
                )
            if attempt < TRIES - 1:
                self._waiting(f"Trying again: {cause}")
                time.sleep(min(wait, LONGEST_WAIT_SECONDS))
        raise InputError(
            f"{urlsplit(address).hostname} did not answer in {TRIES} tries ({cause}). Nothing was "
            "stored. Try later."
        )

    def _read(self, response: requests.Response) -> bytes:
        pieces = []
        for piece in response.iter_content(1 << 20):
            pieces.append(piece)
            self._bytes += len(piece)
            if self._bytes > 2 * LARGEST_BYTES:
                raise InputError("The download is too large. Choose a shorter range of dates.")
        return b"".join(pieces)


def _message(body: bytes) -> str:
    try:
        return str(json.loads(body)["message"])
    except (ValueError, KeyError, TypeError):
        return ""

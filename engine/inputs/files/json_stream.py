"""JSON read through a moving window, so that a long list is never in memory as objects."""

import codecs
import json
import re
from collections.abc import Iterator
from typing import Any

from engine.errors import InputError
from engine.limits import DEEPEST_JSON, LARGEST_RECORD_BYTES, TooLargeError

WINDOW = 1 << 21
TOO_LONG = object()
_SPACE = re.compile(r"[ \t\r\n\x1e]*")
# Numbers stay as they were written, like the cells of any other format.
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=lambda _: None, strict=False
)


def too_deep(name: str) -> TooLargeError:
    return TooLargeError(
        f'"{name}" is nested past the limit of {DEEPEST_JSON} levels. Export it as plain records.'
    )


class JsonStream:
    """A place in a UTF-8 document. Numbers are given as text."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self._content = name, content
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._text, self._at, self._taken, self._dropped = "", 0, 0, 0

    @property
    def position(self) -> int:
        return self._dropped + self._at

    def _fill(self, size: int) -> None:
        """Have `size` characters ahead, or all that is left."""
        while len(self._text) - self._at < size and self._taken < len(self._content):
            piece = self._content[self._taken : self._taken + 2 * size]
            self._taken += len(piece)
            self._dropped += self._at
            self._text, self._at = self._text[self._at :] + self._decoder.decode(piece), 0

    def peek(self) -> str:
        """The next character that is no space; empty at the end."""
        while True:
            self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._text) or self._taken == len(self._content):
                return self._text[self._at : self._at + 1]
            self._fill(WINDOW)

    def take(self, marks: str) -> str:
        if not (mark := self.peek()) or mark not in marks:
            raise self._broken(self._at)
        self._at += 1
        return mark

    def short_value(self, size: int = WINDOW) -> Any:
        """The next value, or `TOO_LONG` if it does not end within the window."""
        self.peek()
        self._fill(size)
        whole = self._taken == len(self._content)
        try:
            value, end = _DECODER.raw_decode(self._text, self._at)
        except RecursionError:
            raise too_deep(self.name) from None
        except json.JSONDecodeError as error:
            cut = error.pos > len(self._text) - 16 or error.msg.startswith("Unterminated")
            if whole or not cut:
                raise self._broken(error.pos) from error
            return TOO_LONG
        self._at = end
        return value

    def value(self, shapes: bool = False) -> Any:
        """Only a boundary's `shapes` may be longer than the window."""
        for size in (WINDOW, LARGEST_RECORD_BYTES // 3)[: 1 + shapes]:
            if (value := self.short_value(size)) is not TOO_LONG:
                return value
        raise TooLargeError(
            f'"{self.name}" has one record of many megabytes, which is over the limit. Export it '
            "as plain records, or with simpler shapes."
        )

    def entries(self, brackets: str) -> Iterator[None]:
        """Step through a list or an object. The caller reads each entry."""
        self.take(brackets[0])
        if self.peek() == brackets[1]:
            self.take(brackets[1])
            return
        yield
        while self.take("," + brackets[1]) == ",":
            yield

    def _broken(self, at: int) -> InputError:
        if at >= len(self._text) and self._taken == len(self._content):
            return InputError(f'"{self.name}" is JSON that stops short. Download it again.')
        near = " ".join(self._text[max(0, at - 20) : at + 20].split())
        return InputError(
            f'"{self.name}" is not valid JSON at character {self._dropped + at + 1:,}, near '
            f"{near!r}. Export it again."
        )

"""Turning text in any common encoding into UTF-8."""

import codecs
import re

from engine.errors import InputError
from engine.inputs.files.formats import EXPORT_AGAIN

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Bytes that are not UTF-8 decode to these surrogates; each maps to its Windows-1252 letter.
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


def to_utf8(name: str, content: bytes, encoding: str | None) -> tuple[bytes, str]:
    """The text as UTF-8 with no byte-order mark, and the encoding that it was in."""
    chosen = encoding or _detect(content)
    try:
        if chosen == "utf-8" and not encoding and _is_utf8(content):
            text = content
        elif chosen == "utf-8" and not encoding:
            text = content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES).encode()
        else:
            text = content.decode(chosen, "strict" if encoding else "replace").encode()
    except LookupError as error:
        raise InputError(f'"{chosen}" is not an encoding. Try utf-8, utf-16 or cp1252.') from error
    except UnicodeError as error:
        raise InputError(f'"{name}" is not {chosen} text. Choose another encoding.') from error
    head = text[:65536]
    if len(_CONTROL.findall(head)) > max(2, len(head) // 25):
        raise InputError(f'"{name}" holds binary data, not a table. {EXPORT_AGAIN}')
    return text.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"").rstrip(b"\x1a"), chosen


def _detect(content: bytes) -> str:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes) > 0:
            return encoding
    if _is_utf8(content):
        return "utf-8"

    lines = b"\n".join(line for line in content.split(b"\n", 200_000)[:-1] if not line.isascii())
    lines = (lines or content)[:200_000]
    runs = re.findall(rb"[\x80-\xff]+", lines)
    if sum(map(_is_utf8, runs)) > len(runs) / 2:
        return "utf-8"
    # Western text has accents one or two at a time. Detectors often mistake its code page.
    if sum(len(run) > 2 for run in runs) <= len(runs) / 5:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(re.findall(rb"[^,;\t\n]*[\x80-\xff][^,;\t\n]*", lines))).best()
    return best.encoding if best and not best.encoding.startswith("utf") else "cp1252"


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeDecodeError:
        return False

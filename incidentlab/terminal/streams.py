"""Output for a pipe or console whose encoding, such as Windows's cp1252, lacks a character."""

import codecs
import io
import sys
import unicodedata

PLAIN = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "’": "'",
    "“": '"',
    "”": '"',
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "±": "+/-",
    "→": "->",
    "▲": "up",
    "▼": "down",
    "∞": "infinity",
}


def spell_out_missing_characters() -> None:
    codecs.register_error("plain", _plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plain")


def _plain(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_nearest, error.object[error.start : error.end])), error.end


def _nearest(character: str) -> str:
    if character in PLAIN:
        return PLAIN[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[3].lower()
    # A superscript stays apart from its base, or 10⁴ would read as 104.
    parts = "".join(PLAIN.get(part, part) for part in unicodedata.normalize("NFKD", character))
    base = parts.encode("ascii", "ignore").decode()
    return (f"^{base}" if "SUPERSCRIPT" in name else base) or "?"

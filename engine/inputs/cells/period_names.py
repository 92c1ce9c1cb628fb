"""The ways that a period is named, in a cell or in a header."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.inputs.cells.calendar_words import MONTHS, plain
from engine.inputs.cells.dates import LAST_YEAR_OF_THIS_CENTURY, as_days

_YEAR = r"(?P<year>1[7-9]\d\d|2[01]\d\d)"
_QUARTER = r"(?:q|t|qtr|quarter|trim|trimestre|kw)\W?(?P<part>[1-4])"
_SPELLINGS = [
    (period, re.compile(pattern))
    for period, pattern in (
        ("year", rf"(?:[fc]y ?)?{_YEAR}(?:[.,]0+|jj00)?\*?"),
        ("quarter", rf"{_YEAR}\W*(?:q|t|qtr|quarter|kw0)\W?(?P<part>[1-4])"),
        ("quarter", rf"(?:q|t|qtr|quarter)\W?(?P<part>[1-4])\W*{_YEAR}"),
        (
            "quarter",
            rf"(?P<part>[1-4])(?:st|nd|rd|th|o)?\W*(?:q|t|qtr|quarter|trimestre)\W*{_YEAR}",
        ),
        ("week", rf"{_YEAR}\W?w(?P<part>\d\d?)"),
        ("month", rf"{_YEAR}(?:\W?mm?|[\W_]|(?=\d\d))(?P<part>\d\d?)"),
        ("month", rf"(?P<part>\d\d?)[\W_]{_YEAR}"),
        ("month", rf"{_YEAR}[\W_]*(?P<part>[a-z]{{3,10}})\.?"),
        ("month", r"(?P<part>[a-z]{3,10}?)(?: de |[\W_]*)(?P<year>\d{4}|\d\d)"),
        ("month", r"(?P<year>\d\d)-(?P<part>[a-z]{3})"),
    )
]
_SPLIT_YEAR = re.compile(rf"(?:fy ?)?{_YEAR} ?[-/–_] ?(?:\d\d)?(?P<next>\d\d)")
_DAY = re.compile(r"x?(\d{4})[-/.](\d\d)[-/.](\d\d)(?:[ t]00:00:00)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}")
_FOOTNOTE = re.compile(r"\s*(\[[^\]]*\]|\((?!\d{4})[^)]{1,12}\)|[*†‡]+)$")


def month_number(text: str) -> int:
    """1 to 12 for a month's name, whole or short, in seven languages; otherwise 0."""
    return MONTHS.get(re.sub(r"^\d\d?\W+|\.$", "", plain(text.strip())), 0)


def quarter_number(text: str) -> int:
    text = plain(text)
    found = re.fullmatch(_QUARTER, text) or re.fullmatch(
        r"(?P<part>[1-4])(st|nd|rd|th|o)?\W*(q|t|qtr|quarter|trimestre)", text
    )
    return int(found["part"]) if found else 0


def names_years(header: str) -> bool:
    return plain(header) in ("year", "yr", "ano", "anio", "anno", "annee", "jahr", "jaar")


def split_year(text: str) -> int:
    """The first year of one such as 2019/20; otherwise 0."""
    found = _SPLIT_YEAR.fullmatch(_FOOTNOTE.sub("", plain(text.strip())))
    follows = found and (int(found["year"]) + 1) % 100 == int(found["next"])
    return int(found["year"]) if found and follows else 0


def parse_period(text: str) -> tuple[str, float]:
    """The kind of period that a text names and its first day, or "" and NaN."""
    text = _FOOTNOTE.sub("", plain(text[:60]))
    for period, spelling in _SPELLINGS:
        if found := spelling.fullmatch(text):
            year, word = int(found["year"]), found.groupdict().get("part", "1")
            if year < 100:
                year += 2000 if year <= LAST_YEAR_OF_THIS_CENTURY else 1900
            part = int(word) if word.isdecimal() else MONTHS.get(word, 0)
            try:
                if period == "week":
                    return period, as_days(date.fromisocalendar(year, part, 1))
                return period, as_days(date(year, 3 * part - 2 if period == "quarter" else part, 1))
            except ValueError:
                break
    return "", np.nan


@dataclass(frozen=True)
class Heading:
    """A header that names a period: its kind, the period alone, and any other words."""

    kind: str
    period: str
    rest: str = ""


def heading(header: str) -> Heading | None:
    """Such as "202501", "X2019", "Jan", "Q1", "2019/20" or "Robbery_2019"."""
    text = _FOOTNOTE.sub("", header.strip())
    if not text or len(text) > 80:
        return None
    if month_number(text):
        return Heading("month name", text)
    if quarter_number(text):
        return Heading("quarter name", text)
    if _DAY.fullmatch(text.lower()):
        return Heading("day", text.lstrip("xX"))
    edges = [m.start() for m in re.finditer(r"(?<![^\W_])\w|(?<=[^\W\d])\d", text)][:12]
    ends = [m.end() for m in re.finditer(r"\d(?=[\W_])", text)][:4]
    cuts = [(text[at:], text[:at]) for at in edges]
    cuts += [(text[:at], text[at:]) for at in reversed(ends)]
    for period, rest in cuts:
        kind = parse_period(period)[0]
        if split_year(period) and kind != "month":
            kind = "year"
        if kind:
            words = rest.strip(" _-.:/")
            return Heading(kind, period, words if len(words) > 1 else "")
    return None

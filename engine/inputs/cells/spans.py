"""A window written in one cell: "1/5/25 2200 - 1/6/25 0700", "Between 6 and 8 pm"."""

import re

import numpy as np
import pyarrow as pa

from engine.inputs.cells.calendar_words import MONTHS, WEEKDAYS, plain
from engine.inputs.cells.values import distinct

_MONTH = "(?:" + "|".join(sorted(MONTHS, key=len, reverse=True)) + r")\.?"
_DAY = r"\d{1,2}(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?:\d{4}|\d\d)(?![\d:])"
_DATE = (
    rf"\d{{4}}(?P<a>[-/.])\d\d?(?P=a)\d\d?|\d\d?(?P<b>[-/.])\d\d?(?P=b){_YEAR}"
    rf"|\b{_MONTH} ?{_DAY},? \d{{4}}|{_DAY}[- ](?:de )?{_MONTH}[- ,]+(?:de )?{_YEAR}"
)
_TIME = (
    r"\d\d:?\d\d(?=\d\d/\d\d/)|"  # with the line break lost before the next date
    r"(?:\d{1,2}[:.h]\d\d(?::\d\d(?:\.\d+)?)?|\d{1,4})(?!\d)(?: ?[ap]\.? ?m\b\.?|[ap]\b)?"
    r"|noon|midnight"
)
_TOKEN = re.compile(rf"(?P<date>{_DATE})|(?P<time>{_TIME})|(?P<word>[a-z]+|\d+)")
_LINKING = (
    "between betw btwn from to and thru through until till til at on about around approx "
    "approximately sometime time times of hours hour hrs hr h hs t unknown unk am pm "
    "por volta aproximadamente partir min vers gegen circa ca rond verso entre de del desde hasta "
    "a al y las la el horas e as ate das du au et le heures von vom bis zwischen und um uhr van "
    "tot tussen en om uur tra dal dalle alle ore"
)
_LINKS = frozenset(_LINKING.split())
_HALF = re.compile(r"([ap])\.? ?m?\.?$")
_OFFSET = re.compile(r"\d:\d\d(?:\.\d+)? ?([-+](?:0\d|1[0-4])(?::?(?:00|30|45))?)$")
MOST_OFFSETS = 4


def split_spans(column: pa.Array, dated: bool) -> tuple[pa.Array, pa.Array]:
    """Each cell's first moment and its last. The last is blank where there is only one.

    A last moment without a date of its own is a bare time. Cells that are no window, nor a
    moment among linking words, come back as written.
    """
    spellings, index = distinct(column)
    zoned = not offsets_are_ends(spellings)
    halves = [
        (text, "") if zoned and _OFFSET.search(text) and dated else _split(text, dated)
        for text in spellings
    ]
    first, last = (pa.array([pair[i] for pair in halves], pa.string()) for i in (0, 1))
    return first.take(index), last.take(index)


def offsets_are_ends(spellings: list[str]) -> bool:
    """In "08:00-09:00" the tail could be an offset from UTC, but a file has few of those."""
    tails = {found[1] for text in spellings if (found := _OFFSET.search(text))}
    return len(tails) > MOST_OFFSETS


def span_share(column: pa.Array, dated: bool) -> float:
    """The share of cells that hold a window."""
    last = split_spans(column, dated)[1].to_numpy(zero_copy_only=False)
    return float(np.mean(last != "")) if len(last) else 0.0


def _split(text: str, dated: bool) -> tuple[str, str]:
    if len(text) > 200:
        return text, ""
    dates: list[str] = []
    times: list[str] = []
    dates_before_time = 0
    for token in _TOKEN.finditer(plain(text)):
        if token["date"]:
            dates.append(token["date"])
        elif token["time"]:
            times.append(token["time"])
            dates_before_time = len(dates)
        elif token["word"] not in _LINKS and token["word"] not in WEEKDAYS:
            return text, ""
    if len(dates) > 2 and len(set(dates)) == len(set(times)) == 1:
        # One moment, written again for each of the incident's offences.
        dates, times, dates_before_time = dates[:1], times[:1], 1
    if len(dates) > 2 or len(times) > 2 or bool(dates) != dated:
        return text, ""
    if len(times) == 2:
        times[0] = _with_half(*times)
    elif not dated:
        # "About 14h30" is a time, where "about 14" could be anything.
        return times[0] if times and re.search(r"[:h]\d\d", times[0]) else text, ""
    elif any(len(time) < 3 for time in times):
        return text, ""
    elif len(dates) == 2 and dates_before_time == 2:
        times.insert(0, "")
    dates, times = [*dates, "", ""], [*times, "", ""]
    if dated and not dates[1]:
        # Among dates, a bare time is known by its colon.
        times[1] = _with_colon(times[1])
    return f"{dates[0]} {times[0]}".strip(), f"{dates[1]} {times[1]}".strip()


def _with_colon(time: str) -> str:
    time = {"noon": "12:00", "midnight": "00:00"}.get(time, time)
    if ":" in time or not (found := re.match(r"(\d{1,2}?)[.h]?(\d\d)?(?!\d)(.*)", time)):
        return time
    return f"{found[1]}:{found[2] or '00'}{found[3]}"


def _with_half(first: str, last: str) -> str:
    """In "6 - 8 pm" the first time is in the evening too; in "11 - 1 pm" it is not."""
    half = _HALF.search(last)
    hours = [re.match(r"(\d{1,2})(?![\d])", time) for time in (first, last)]
    if not half or _HALF.search(first) or not hours[0] or not hours[1] or int(hours[0][1]) > 12:
        return first
    same = int(hours[0][1]) % 12 <= int(hours[1][1]) % 12
    return f"{first} {'p' if (half[1] == 'p') == same else 'a'}m"

"""Times of day, in every spelling that records systems use."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa

from engine.arrays import BoolArray, FloatArray
from engine.inputs.cells.values import MISSING, distinct, numbers, tidy

DAY_SECONDS = 86400.0
HOUR_SECONDS = 3600.0

_CLOCK = re.compile(
    r"(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}[ T]|0 days )?"  # a dummy date, as Access and Excel add
    r"(?:T|['~@] ?|(?:at|about|around|approx\w*\.?|a las?|[aà]s?|um|om|ore) )?"
    r"(?P<hour>\d{1,2})(?:(?:[:.hu]| ?h |: )?(?P<minute>\d\d|(?<=[: ])\d)"
    r"(?:(?:[:.]|m )?(?P<second>\d\d|(?<=[: ])\d)(?:[.,:]\d+)?s?)?)?"
    r" ?(?:(?P<half>[ap])\.?(?: ?m\.?)?|noon|(?:h|hs|hrs?|hours?|horas?|heures?|uhr|uur|u)\.?)?"
    r" ?(?:(?P<zero>z|utc|gmt)?(?P<offset>[-+](?:0\d|1[0-4])(?::?\d\d)?)?|\(?[a-z]{1,3}t\)?)"
    r"(?: \([a-z ]+\))?'?",
    re.I,
)
_NAMED = {"noon": "12:00", "midnight": "00:00", "12 midnight": "00:00", "12:00 midnight": "00:00"}
_NO_TIME = re.compile(
    r"9999|99:99(:99)?|[x*?_:\s-]+|s/?[di]|n/?[di]|(time )?(unk\w*|redacted|withheld)( time)?\.?"
    r"|tbd|not \w+|various|all day|overnight|morning|afternoon|evening|night"
    r"|(sin|sem|no|n[aã]o|non) [^\W\d]+|desconocid[oa]|ignorad[oa]|inconnue?|unbekannt|onbekend",
    re.I,
)
_UNIT = re.compile(r"^'?(\d+) ?(?:h|hs|hrs?|hours?|horas?|uhr|uur)?\.?'?$", re.I)
_HALF = re.compile(r"([ap])\.? ?m\.?|([ap])", re.I)


@dataclass(frozen=True)
class Clock:
    """Seconds after midnight (NaN where blank or `bad`), and which values were bare hours."""

    seconds: FloatArray
    bad: BoolArray
    bare_hour: BoolArray


@lru_cache(maxsize=1 << 14)
def parse_time(text: str) -> tuple[float, float]:
    """Seconds after midnight and seconds ahead of UTC; NaN for what the text does not give."""
    text = tidy(text)
    found = _CLOCK.fullmatch(_NAMED.get(text.lower(), text))
    if not found:
        return np.nan, np.nan
    hour = int(found["hour"])
    minute = int(found["minute"] or 0)
    second = int(found["second"] or 0)
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    seconds = hour * HOUR_SECONDS + minute * 60 + second
    if minute > 59 or second > 60 or seconds > DAY_SECONDS:
        return np.nan, np.nan
    if offset := found["offset"]:
        ahead = int(offset[1:3]) * HOUR_SECONDS + int(offset[3:].lstrip(":") or 0) * 60
        return seconds, -ahead if offset[0] == "-" else ahead
    return seconds, 0.0 if found["zero"] else np.nan


def says_no_time(text: str) -> bool:
    """Whether a cell is blank, or says in words that the time is not known."""
    return text.lower() in MISSING or bool(_NO_TIME.fullmatch(text))


def afternoons(column: pa.Array) -> FloatArray | None:
    """1 for p.m., 0 for a.m. and otherwise NaN, if that is what the column holds."""
    spellings, index = distinct(column)
    if len(spellings) > 12:
        return None
    found = [_HALF.fullmatch(text) for text in spellings]
    halves = np.array([float(f[0][0] in "pP") if f else np.nan for f in found])[index]
    filled = np.array([not says_no_time(text) for text in spellings], bool)[index]
    return halves if (~np.isnan(halves)).sum() > 0.9 * filled.sum() else None


def with_halves(clock: Clock, halves: FloatArray) -> Clock:
    """Times on a 12-hour clock, placed by `afternoons`. One that lacks its half is unknown."""
    open_to_both = (clock.seconds >= HOUR_SECONDS) & (clock.seconds < 13 * HOUR_SECONDS)
    placed = clock.seconds % (DAY_SECONDS / 2) + halves * DAY_SECONDS / 2
    seconds = np.where(open_to_both, placed, clock.seconds)
    return Clock(seconds, clock.bad, clock.bare_hour & ~np.isnan(seconds))


def read_clock(column: pa.Array) -> Clock:
    """Read a column of times. Whether "9" or "0.5" is an hour is decided by the whole column."""
    spellings, index = distinct(column)
    blank = np.array([says_no_time(text) for text in spellings], bool)
    # "14h" and "0930 hours" are numbers too, and a spreadsheet may keep its quotation mark.
    spellings = [_UNIT.sub(r"\1", text) for text in spellings]
    value = numbers(pa.array(spellings, pa.string()))
    numeric = ~np.isnan(value) & ~blank
    seconds = np.array(
        [np.nan if n else parse_time(text)[0] for text, n in zip(spellings, numeric, strict=True)]
    )
    bare = np.zeros(len(spellings), bool)
    if numeric.any():
        texts = [text for text, n in zip(spellings, numeric, strict=True) if n]
        uses = np.bincount(index)[numeric]
        seconds[numeric], bare[numeric] = _from_numbers(value[numeric], texts, uses)
    return Clock(seconds[index], (np.isnan(seconds) & ~blank)[index], bare[index])


def _from_numbers(value: FloatArray, texts: list[str], uses: np.ndarray) -> tuple[FloatArray, bool]:
    def share(flags: BoolArray) -> float:
        return float(np.average(flags, weights=uses))

    whole = value == np.floor(value)
    fraction = ~whole & (value < 1)
    padded = np.array([bool(re.fullmatch(r"0\d{2,}", text)) for text in texts])
    hours, rest = np.divmod(value, 100)
    bare = False
    if fraction.any() and share(value <= 1) > 0.9:
        seconds = value * DAY_SECONDS
        # A fraction rounded to a few decimals must not push 10:00 into the hour before.
        minutes = np.round(seconds / 60) * 60
        seconds = np.where(np.abs(seconds - minutes) <= 5, minutes, seconds)
    elif share(~whole & (value > 1)) > 0.05:
        dotted = all(re.fullmatch(r"\d{1,2}([.,][0-5]\d?)?", text) for text in texts)
        dotted = dotted and any(re.search(r"[.,]\d\d", text) for text in texts)
        minutes = value % 1 * (100 if dotted else 60)
        seconds = np.floor(value) * HOUR_SECONDS + minutes * 60
    elif share(whole & (value <= 24) & ~padded) > 0.9:
        seconds, bare = np.where(whole, value * HOUR_SECONDS, np.nan), True
    elif share(value > 2400) > 0.5:
        clock = hours // 100 * HOUR_SECONDS + hours % 100 * 60 + rest
        readable = (rest < 60) & (hours % 100 < 60)
        seconds = np.where(readable, clock, np.nan) if share(readable) > 0.95 else value
    else:
        clock = np.where(whole & (rest < 60), hours * HOUR_SECONDS + rest * 60, np.nan)
        seconds = np.where(fraction, value * DAY_SECONDS, clock)
    return np.where((seconds >= 0) & (seconds <= DAY_SECONDS), np.round(seconds), np.nan), bare

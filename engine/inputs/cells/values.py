"""Labels and numbers from cells of text. Each distinct spelling is looked at once."""

import contextlib
import re
import unicodedata
from collections import Counter

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray, FloatArray, IntArray

MISSING = (
    *("", "-", "--", ".", "?", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "(null)"),
    *("<null>", "none", "unk", "unknown", "(blank)", "\\n", "nan nan", "na na", "null null"),
)
_PLAIN_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?$"


def distinct(column: pa.Array) -> tuple[list[str], IntArray]:
    """The distinct spellings, normalised, and each row's index among them."""
    encoded = column.dictionary_encode()
    spellings = [tidy(text) for text in encoded.dictionary.to_pylist()]
    return spellings, encoded.indices.to_numpy().astype(np.int64)


def tidy(text: str) -> str:
    return " ".join((text if text.isascii() else unicodedata.normalize("NFKC", text)).split())


def is_missing(column: pa.Array) -> BoolArray:
    return as_mask(pc.is_in(pc.ascii_lower(column), pa.array(MISSING)))


def as_mask(flags: pa.Array) -> BoolArray:
    return flags.to_numpy(zero_copy_only=False)


def label_key(text: str) -> str:
    """What two spellings of one label share: "Burglary" and "BURGLARY", or "5" and "5.0"."""
    key = tidy(text).casefold()
    return "" if key in MISSING else re.sub(r"^(\d+)\.0+$", r"\1", key)


def labels(column: pa.Array) -> pd.Categorical:
    """Categories in which each label has its commonest spelling, and blanks are missing."""
    spellings, index = distinct(column)
    uses: Counter[str] = Counter()
    for spelling, count in zip(spellings, np.bincount(index), strict=True):
        uses[re.sub(r"^(\d+)\.0+$", r"\1", spelling)] += count
    commonest = {label_key(text): text for text in sorted(uses, key=lambda s: (uses[s], s))}
    keys = sorted(key for key in commonest if key)
    code = {key: i for i, key in enumerate(keys)}
    codes = np.array([code.get(label_key(text), -1) for text in spellings], np.int64)
    return pd.Categorical.from_codes(codes[index], [commonest[key] for key in keys])


def numbers(column: pa.Array, whole: bool = False) -> FloatArray:
    """Numbers with a decimal point or comma and any thousands mark; NaN for anything else.

    The column as a whole decides which mark is the decimal one. With no sign either way,
    "1,234" is over a thousand and "1.234" is not, unless the numbers must be `whole`. "45%" is 45.
    """
    if not whole:
        with contextlib.suppress(pa.ArrowInvalid):
            cast = pc.if_else(pc.equal(column, ""), None, column).cast(pa.float64())
            values = cast.to_numpy(zero_copy_only=False)
            return np.where(np.abs(values) < 1e100, values, np.nan)
    encoded = column.dictionary_encode()
    text = pc.utf8_rtrim(pc.replace_substring(encoded.dictionary, "−", "-"), "% \u00a0\u202f")
    if not pc.all(pc.match_substring_regex(text, r"^[^, '\x{80}-\x{10ffff}]*$")).as_py():
        text = pc.utf8_normalize(text, "NFKC")
        # Neighbouring groups share a digit, so one pass joins only every other one.
        for _ in range(2):
            text = pc.replace_substring_regex(text, r"(\d)[ '’](\d{3})", r"\1\2")
    # Accountants write a negative number as (12) or 12-.
    text = pc.replace_substring_regex(text, r"^(?:\(([\d.,]+)\)|([\d.,]+)-)$", r"-\1\2")
    grouped = pc.match_substring_regex(text, r"^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$")
    with_comma = pc.match_substring_regex(text, r"^[-+]?[\d.]*\d,\d+([eE][-+]?\d+)?$")
    two_points = pc.match_substring_regex(text, r"^[-+]?[1-9]\d{0,2}(\.\d{3}){2,}$")
    if whole:
        two_points = pc.match_substring_regex(text, r"^[1-9]\d{0,2}(\.\d{3})+$")
        two_points = pc.and_not(two_points, pc.match_substring_regex(text, r"^\d+\.000$"))
    if pc.any(pc.or_(pc.and_not(with_comma, grouped), two_points)).as_py():
        thousands = pc.match_substring_regex(text, r"^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$")
        text = pc.if_else(thousands, pc.replace_substring(text, ".", ""), text)
        text = pc.replace_substring(text, ",", ".")
    else:
        text = pc.if_else(grouped, pc.replace_substring(text, ",", ""), text)
    plain = pc.if_else(pc.match_substring_regex(text, _PLAIN_NUMBER), text, None)
    values = pc.utf8_ltrim(plain, "+").cast(pa.float64()).to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)[encoded.indices.to_numpy()]

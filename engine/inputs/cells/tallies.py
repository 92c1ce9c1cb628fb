"""What published tables write in place of a label or a count."""

import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray
from engine.inputs.cells.values import as_mask

_SUM = r"((grand|sub)[ -]?)?(total(e|es|i|s)?|totaal|totaux|(ins)?gesamt|summe)"
_ALL = r"sum|alle?|overall|ensemble|tod[oa]s|both|(city|state|nation|county|force|system)[ -]?wide"
_ANYTHING = (
    r"of|de|general|geral|recorded|reported|offen[cs]es?|crimes?|incidents?|violations|types|"
    r"categories|areas|districts|zones|beats|precincts|wards|boroughs|regions|agencies|ages|"
    r"persons|sexes|delitos|misdrijven|straftaten|delitti|\d+"
)
# "All other larceny" and "All theft not listed" are categories, so "all" needs a general noun.
_GRAND = rf"(?i)^\W*(({_ANYTHING})\W+)*({_SUM}|{_ALL})(\W+({_ANYTHING}|{_SUM}|{_ALL}))*\W*$"
_TOTAL = rf"{_GRAND}|^\W*{_SUM}\b|\b{_SUM}\W*$"
_SUPPRESSED = (
    r"(?i)^([<≤]=? ?\d+|\d ?(-|to) ?\d|\*+|x+|\.{2,3}|…|:|s|c|ds|n\.?[pdr]\.?|n\.a\.?|"
    r"\[[a-z]{1,3}\]|\([a-z]{1,2}\)|suppressed|redacted|withheld|confidential|"
    r"not (available|published|reported))$"
)


def _matches(column: pa.Array, pattern: str) -> BoolArray:
    encoded = column.dictionary_encode()
    return as_mask(pc.match_substring_regex(encoded.dictionary, pattern).take(encoded.indices))


def is_total(column: pa.Array) -> BoolArray:
    """Labels such as "Total", "Robbery total" and "All offences"."""
    return _matches(column, _TOTAL)


def is_grand_total(column: pa.Array) -> BoolArray:
    """Totals of everything, which "Robbery total" and "Subtotal" are not."""
    return _matches(column, _GRAND) & ~_matches(column, r"(?i)\bsub")


def is_suppressed(column: pa.Array) -> BoolArray:
    """Counts that the publisher withheld, such as "<5", "*" and ".."."""
    return _matches(column, _SUPPRESSED)

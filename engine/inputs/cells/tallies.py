"""What published tables write in place of a label or a count."""

import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import BoolArray
from engine.inputs.cells.values import as_mask

_TOTAL = (
    r"(?i)^\W*((grand|sub)[ -]?)?(total[es]?|totales|totaal|totali|totaux|(ins)?gesamt|summe)\b"
    r"|\b((sub-?)?totals?|totaal|insgesamt)\W*$|"
    r"^\W*(sum|all|overall|ensemble|todos|todas|alle|both)\W*$"
    r"|^all [a-z]|^(city|state|nation|county|force|system)[ -]?wide$"
)
_EVERYTHING = (
    r"(?i)^\W*((grand|total[es]?|totales|totaal|totali|totaux|insgesamt|gesamt|summe?|all|alle|"
    r"overall|ensemble|tod[oa]s|both|(city|state|nation|county|force|system)[ -]?wide|of|de|general|"
    r"geral|recorded|reported|offen[cs]es?|crimes?|incidents?|violations|types|categories|areas|"
    r"districts|zones|beats|precincts|wards|boroughs|regions|agencies|ages|persons|sexes|delitos|"
    r"misdrijven|straftaten|delitti|\d+)\b\W*)+$"
)
# "All other larceny" is one more category.
_REMAINDER = r"(?i)^all (other|else|remaining|saints)"
_SUPPRESSED = (
    r"(?i)^([<≤]=? ?\d+|\d ?(-|to) ?\d|\*+|x+|\.{2,3}|…|:|s|c|ds|n\.?[pdr]\.?|n\.a\.?|"
    r"\[[a-z]{1,3}\]|"
    r"\([a-z]{1,2}\)|suppressed|redacted|withheld|confidential|not (available|published|reported))$"
)


def is_total(column: pa.Array) -> BoolArray:
    """Labels such as "Total", "Robbery total" and "All offences"."""
    encoded = column.dictionary_encode()
    total, remainder = (
        pc.match_substring_regex(encoded.dictionary, p) for p in (_TOTAL, _REMAINDER)
    )
    return as_mask(pc.and_not(total, remainder))[encoded.indices.to_numpy()]


def is_grand_total(column: pa.Array) -> BoolArray:
    """Totals of everything, which "Robbery total" is not."""
    return is_total(column) & as_mask(pc.match_substring_regex(column, _EVERYTHING))


def is_suppressed(column: pa.Array) -> BoolArray:
    """Counts that the publisher withheld, such as "<5", "*" and ".."."""
    return as_mask(pc.match_substring_regex(column, _SUPPRESSED))

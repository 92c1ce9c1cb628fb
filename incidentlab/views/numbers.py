"""Numbers as they read in a sentence."""

import math


def figure(value: float, digits: int = 2) -> str:
    """A number to about `digits` significant digits, never in exponent form."""
    if abs(value) < 1e-6:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

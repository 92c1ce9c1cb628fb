"""Numbers as they read in a sentence, a table or JSON."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.draws import Interval

if TYPE_CHECKING:
    from engine.patrol.holdout import Gain


def figure(value: float, digits: int = 2) -> str:
    """A number to about `digits` significant digits, never in exponent form."""
    if abs(value) < 1e-6:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def chance(probability: float) -> str:
    """A probability as a percentage that never claims certainty."""
    if probability > 0.995:
        return "over 99%"
    return "under 1%" if probability < 0.005 else f"{probability:.0%}"


def odds(probability: float, beside: float = 1.0) -> str:
    """A chance under 1%, or one shown `beside` such a chance, as "1 in 20,000"."""
    if min(probability, beside) >= 0.01 or probability > 0.3:
        return chance(probability) if probability >= 0.1 else f"{probability:.1%}"
    return (
        "under 1 in a billion"
        if probability < 1e-9
        else f"1 in {float(format(1 / probability, '.2g')):,.0f}"
    )


def likely(estimate: Interval, at: Any = ()) -> str:
    """A chance with its 95% interval, such as "52% (likely 40% to 63%)"."""
    figures = [float(np.asarray(each)[at]) for each in vars(estimate).values()]
    # All three read one way: as percentages, or as "1 in" so many.
    value, lower, upper = (
        odds(each, figures[0]) if figures[0] < 0.01 or each >= 0.01 else "under 1%"
        for each in figures
    )
    return value if lower == upper else f"{value} (likely {lower} to {upper})"


def signed(percent: float) -> str:
    if percent > 1e5:
        return "over +100,000%"
    return f"{'+' if percent >= 0 else '−'}{figure(abs(percent)) if abs(percent) >= 0.005 else 0}%"


def ranged(estimate: Interval, write: Callable[[float], str] = figure, at: Any = ()) -> str:
    """Such as "6.1 (95% interval 2.0 to 12)". `at` picks an entry of an array."""
    value, lower, upper = (
        write(float(np.asarray(x)[at])) for x in (estimate.value, estimate.lower, estimate.upper)
    )
    if lower == upper == "over 99%":
        return value
    return f"{value} (95% interval {lower} to {upper})"


def amount(value: float) -> str:
    """A count: whole if it is whole."""
    return f"{value:,.0f}" if value == round(value) else figure(value)


def bounds(estimate: Interval, name: str = "mean") -> dict[str, Any]:
    """An estimate under JSON keys."""
    return {name: estimate.value, "lower": estimate.lower, "upper": estimate.upper}


def columns(estimate: Interval, name: str) -> dict[str, Any]:
    """An estimate as the columns of a table."""
    return {
        name: estimate.value,
        f"{name}, lower 95%": estimate.lower,
        f"{name}, upper 95%": estimate.upper,
    }


def gain_words(gain: "Gain") -> str:
    if abs(gain.p_value - 0.5) < 0.475:
        return "about as well as"
    return "better than" if gain.mean > 0 else "worse than"

"""Public holidays, which enter a forecast only if they would have improved earlier ones."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.observed.lulls import dispersion

AUTOMATIC, NONE = "auto", "none"
TRIED = ("US", "CA", "GB-ENG", "AU", "DE")
FEWEST_DAYS, MOST_DAYS, NEAR_WEEKS = 120, 8 * 365, (-3, -2, -1, 1, 2, 3)
# How far a holiday is thought to differ from its weekday: all of them alike, and each on its own.
SHARED_SPREAD, OWN_SPREAD = 0.08, 0.2
# The gain in log likelihood, over past holidays, that shows them to help.
CONVINCING = 3.0


@dataclass(frozen=True, eq=False)
class Holidays:
    """`factor` is 1 on ordinary days. `gain` is from forecasting `tested` past holidays."""

    country: str
    factor: FloatArray
    names: dict[int, str]
    gain: float
    tested: int


@lru_cache(maxsize=32)
def holiday_names(country: str, first_year: int, last_year: int) -> dict[date, str]:
    """For a code such as US, or GB-SCT with a subdivision."""
    import holidays

    code, _, part = country.upper().partition("-")
    try:
        years = range(first_year, last_year + 1)
        return dict(holidays.country_holidays(code, part or None, years, language="en_US"))
    except NotImplementedError as error:
        raise InputError(
            f'There is no calendar of holidays for "{country}". Give a country code such as US or '
            f"GB-SCT, or {AUTOMATIC} or {NONE}."
        ) from error


def helpful_holidays(
    counts: FloatArray, exposure: FloatArray, first: date, ahead: int, country: str
) -> Holidays | None:
    """The calendar that best foretold the past holidays among daily `counts`, if any helped."""
    if country == NONE or (country == AUTOMATIC and len(counts) < FEWEST_DAYS):
        return None
    tried = [
        _backtest(counts, exposure, first, ahead, each)
        for each in (TRIED if country == AUTOMATIC else (country,))
    ]
    best = max(tried, key=lambda each: each.gain)
    return best if best.gain > CONVINCING else None


def _backtest(
    counts: FloatArray, exposure: FloatArray, first: date, ahead: int, country: str
) -> Holidays:
    """Each holiday is forecast from those before it, against the same weekday in weeks nearby."""
    days = len(counts)
    last = first + timedelta(days + ahead)
    calendar = holiday_names(country, max(first.year, last.year - 9), last.year)
    names = {
        index: name
        for day, name in sorted(calendar.items())
        if max(0, days - MOST_DAYS) <= (index := (day - first).days) < days + ahead
    }
    recent = slice(-52 * 7, None)
    alike = [
        (counts[recent][d::7][i : i + 6], exposure[recent][d::7][i : i + 6])
        for d in range(7)
        for i in range(0, 52, 6)
    ]
    scatter = dispersion(alike, 1)
    past: dict[str, FloatArray] = defaultdict(lambda: np.zeros(2))
    total = np.zeros(2)

    def learnt(name: str) -> float:
        own = past.get(name, np.zeros(2))
        seen, due = total - own
        # However many incidents other holidays had, each is only one sample of a holiday.
        worth = (scatter + due / max(len(past), 1) * OWN_SPREAD**2) / SHARED_SPREAD**2
        shared = (seen + worth) / (due + worth)
        worth = scatter / OWN_SPREAD**2
        return float((own[0] + worth * shared) / (own[1] + worth))

    gain, tested = 0.0, 0
    for index, name in names.items():
        near = index + 7 * np.array(NEAR_WEEKS)
        near = [day for day in near if 0 <= day < days and day not in names]
        if index >= days or exposure[index] < 0.8 or exposure[near].sum() < 2:
            continue
        due = (counts[near].sum() + 0.5) / exposure[near].sum() * exposure[index]
        factor = learnt(name)
        gain += (counts[index] * np.log(factor) - due * (factor - 1)) / scatter
        tested += 1
        past[name] += (counts[index], due)
        total += (counts[index], due)
    factors = np.ones(days + ahead)
    factors[list(names)] = [learnt(name) for name in names.values()]
    return Holidays(country, factors, names, float(gain), tested)

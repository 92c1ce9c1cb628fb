"""A date that is spread over columns for the year, the month and the day."""

from collections.abc import Iterator

import numpy as np

from engine.inputs.cells.calendar_words import MONTHS, plain
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.roles.stages import likeness, stage

UNITS = frozenset({"year", "month", "day", "week", "hour"})
MOST_YEARS = 10


def date_parts(profiles: list[Profile]) -> Iterator[tuple[str, ...]]:
    """Each year column with its month, and with its day if there is one."""
    years = [p for p in profiles if p.words & UNITS == {"year"} and _within(p, 1700, 2200)]
    months, days = (list(filter(holds, profiles)) for holds in (_holds_months, _holds_days))
    if not months:
        return

    def fit(part: Profile, year: Profile) -> float:
        return likeness(part.header, year.header)

    for year in years[:MOST_YEARS]:
        parts = [year]
        for found in (months, days):
            alike = {p: fit(p, year) for p in found if stage(p.header) == stage(year.header)}
            if not alike:
                break
            parts.append(max(alike, key=alike.__getitem__))
        # The year of a vehicle's make does not take the incident's month.
        if len(parts) > 1 and fit(parts[1], year) >= max(fit(parts[1], other) for other in years):
            yield tuple(part.header for part in parts)


def _within(profile: Profile, low: int, high: int) -> bool:
    return mostly((profile.numbers >= low) & (profile.numbers <= high))


def _holds_months(profile: Profile) -> bool:
    if profile.words & UNITS not in ({"month"}, {"month", "year"}):
        return False
    return _within(profile, 1, 12) or mostly(np.array([plain(t) in MONTHS for t in profile.texts]))


def _holds_days(profile: Profile) -> bool:
    named = profile.words & UNITS in ({"day"}, {"day", "month"}) or profile.words == {"date"}
    # The days of the week are numbered too.
    return named and _within(profile, 1, 31) and not _are_weekdays(profile)


def _are_weekdays(profile: Profile) -> bool:
    return bool(
        len(profile.values) >= 20 and np.nanmax(profile.numbers) <= 7 and profile.variety >= 6
    )

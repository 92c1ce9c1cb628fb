"""Which spot to visit at which time of the week."""

from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.hotspots.hours import BY_HOUR
from engine.hotspots.result import Hotspots

TRAVEL_MINUTES, RETURN_MINUTES, LONGEST_MINUTES = 10, 120, 240
DAY_MINUTES = 1440


@dataclass(frozen=True)
class VisitSettings:
    """So many `visits` a week of so many `minutes`, between two `hours` of the clock.

    The hours may pass midnight, as in (18, 2).
    """

    visits: int = 21
    minutes: int = 15
    hours: tuple[int, int] = (0, 24)

    def __post_init__(self) -> None:
        if self.visits < 1 or not 1 <= self.minutes <= LONGEST_MINUTES:
            raise InputError(f"Plan at least one visit a week, of 1 to {LONGEST_MINUTES} minutes.")
        if not all(0 <= hour <= 24 for hour in self.hours):
            raise InputError("The hours for visits must be from 0 to 24, as in 18-2.")


@dataclass(frozen=True)
class Visit:
    """`day` 0 is Monday. `minute` counts from midnight, and is None where no hours are known."""

    rank: int
    day: int
    minute: int | None


def plan_visits(hotspots: Hotspots, settings: VisitSettings | None = None) -> tuple[Visit, ...]:
    """A week of visits for one team, in order of time.

    Each visit goes to the spot and time with the highest rate of incidents, divided by one more
    than the visits that the spot has had that week, and again by those that day. So spots share
    the visits in proportion to their incidents. A day that is filling up counts for less. No
    spot is revisited within two hours, and ten minutes are left for travel.
    """
    settings = settings or VisitSettings()
    first, last = settings.hours
    on_duty = 60 * ((last - first) % 24 or 24)
    slot = -(-(settings.minutes + TRAVEL_MINUTES) // 15) * 15
    spare = on_duty - (slot if on_duty == DAY_MINUTES else settings.minutes)
    starts = np.add.outer(np.arange(7) * DAY_MINUTES, 60 * first + np.arange(0, spare + 1, slot))
    starts = np.sort(starts.ravel() % (7 * DAY_MINUTES))
    day, middle = starts // DAY_MINUTES, (starts + settings.minutes // 2) // 60 % 168
    rate = np.array([spot.expected * spot.week[middle] for spot in hotspots.spots])
    weekly, daily = np.ones((len(rate), 1)), np.ones((len(rate), 7))
    on_day = np.zeros(7)
    planned = []
    for done in range(settings.visits):
        worth = rate / weekly / daily[:, day] / np.sqrt(1 + 7 * on_day[day] / settings.visits)
        if not worth.size or worth.max() <= 0:
            raise InputError(
                f"One team can make only {done} such visits a week in those hours. Plan fewer or "
                "shorter visits, or allow more hours."
            )
        spot, when = np.unravel_index(worth.argmax(), worth.shape)
        planned.append((int(starts[when]), int(spot) + 1))
        apart = np.abs(starts - starts[when])
        apart = np.minimum(apart, 7 * DAY_MINUTES - apart)
        rate[spot, apart < RETURN_MINUTES + settings.minutes] = rate[:, when] = 0
        weekly[spot] += 1
        daily[spot, day[when]] += 1
        on_day[day[when]] += 1
    timed = hotspots.timing == BY_HOUR
    return tuple(
        Visit(rank, start // DAY_MINUTES, start % DAY_MINUTES if timed else None)
        for start, rank in sorted(planned)
    )

"""Every moment that a table's columns give, and what its values show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import BoolArray, FloatArray
from engine.inputs.cells.clock import HOUR_SECONDS, afternoons
from engine.inputs.cells.date_order import likeliest_order
from engine.inputs.cells.moments import Moments, read_moments, read_times
from engine.inputs.cells.spans import span_share
from engine.inputs.cells.stamps import read_stamps
from engine.inputs.cells.zones import is_zone_gap, steady_shift
from engine.inputs.roles.date_parts import date_parts
from engine.inputs.roles.profile import Profile, mostly
from engine.inputs.roles.stages import AS_START, likeness, stage, topic, wording
from engine.inputs.roles.vocabulary import meanings

ENOUGH = 20
MOST_CANDIDATES = 40
Headers = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A date with its time, read on the sampled rows."""

    dates: Headers
    times: Headers
    moments: Moments

    @property
    def name(self) -> str:
        """The header that says most about which moment this is."""
        return self.times[0] if self.times and not topic(self.dates[0]) else self.dates[0]

    @property
    def stage(self) -> str:
        return stage(self.name)

    @cached_property
    def known(self) -> BoolArray:
        return ~np.isnan(self.moments.day)

    @property
    def filled(self) -> float:
        return float(self.known.mean())

    @cached_property
    def clock(self) -> FloatArray:
        """The times of day that are given to the minute."""
        return self.moments.seconds[self.moments.timed & ~self.moments.bare_hour]

    @property
    def remembered(self) -> bool:
        """People round to the hour or half hour; a machine lands there one time in thirty."""
        return len(self.clock) >= ENOUGH and np.mean(self.clock % 1800 == 0) > 0.15

    @property
    def stamped(self) -> bool:
        """Only a machine writes seconds."""
        return bool(len(self.clock) >= ENOUGH and np.mean(self.clock % 60 > 0) > 0.8)

    @cached_property
    def days(self) -> int:
        return len(pd.unique(self.moments.day[self.known]))

    @property
    def in_utc(self) -> bool:
        return bool(self.moments.utc.any()) or "utc" in meanings(self.dates[0])

    def after(self, other: "Candidate") -> FloatArray:
        """Seconds by which this follows the other, where both are known; 0 if they overlap."""
        ours, theirs = self.moments, other.moments
        gap = ours.earliest - theirs.earliest
        overlap = (gap < np.maximum(theirs.precision, 60)) & (-gap < np.maximum(ours.precision, 60))
        # Seconds order two stamps, but not a stamp and a time that was cut to the minute.
        exact = self.stamped and other.stamped
        return np.where(overlap & (not exact), 0, gap)[self.known & other.known]

    def zone_apart(self, other: "Candidate") -> bool:
        """Whether the two are one moment in two time zones."""
        ours, theirs = self.moments, other.moments
        if self.stage != other.stage and not (
            self.in_utc != other.in_utc or "plain" in (self.stage, other.stage)
        ):
            return False
        if ours.timed.any() and theirs.timed.any():
            step = HOUR_SECONDS if ours.bare_hour.any() or theirs.bare_hour.any() else 60
            gaps = (ours.earliest // step - theirs.earliest // step) * step
            return "end" not in {self.stage} ^ {other.stage} and is_zone_gap(
                gaps[ours.timed & theirs.timed]
            )
        stamp, day = (self, other) if ours.timed.any() else (other, self)
        both = self.known & other.known
        since = (stamp.moments.earliest - day.moments.earliest)[both] / HOUR_SECONDS
        if not stamp.in_utc or both.sum() < ENOUGH:
            return False
        low, high = np.quantile(since, (0.01, 0.99))
        return bool(high - low <= 25 and low > -14 and high < 36)

    def same_as(self, other: "Candidate") -> bool:
        gaps = self.after(other)
        return (len(gaps) > 0 and np.mean(gaps == 0) > 0.98) or self.zone_apart(other)


class Timeline:
    """The columns of a table that hold dates and times."""

    def __init__(self, profiles: list[Profile], day_first: bool | None) -> None:
        self.profiles = {profile.header: profile for profile in profiles}
        self.cells = {profile.header: profile.cells for profile in profiles}
        dated = [profile for profile in profiles if profile.is_date or profile.is_month]
        # A spreadsheet gives a bare time the day on which it was typed.
        spans_days = any(_days_in(profile) > 6 for profile in dated)
        typed = [p for p in dated if spans_days and _days_in(p) == 1 and _is_varied_time(p)]
        dated = [profile for profile in dated if profile not in typed]
        self.times = [profile for profile in profiles if profile.is_time] + typed
        self._known: dict[tuple[Headers, Headers], Candidate] = {}
        self.day_first = likeliest_order([p.dates for p in dated], day_first)
        self.dates = [(p.header,) for p in dated[:MOST_CANDIDATES]] + list(date_parts(profiles))

    @cached_property
    def candidates(self) -> list[Candidate]:
        return [self.candidate(dates) for dates in self.dates]

    def candidate(self, dates: Headers, times: Headers | None = None) -> Candidate:
        """Without `times`, the date takes the time column that belongs to it, if it needs one."""
        alone = self._read(dates, ())
        if times is None:
            times = () if alone.moments.by_month else self._time_for(alone)
        return self._read(dates, times) if times else alone

    def completed(self, times: Headers) -> Headers:
        """A time column with its minutes and its a.m. or p.m., where those stand apart."""
        if len(times) != 1:
            return times
        time, others = self.profiles[times[0]], self.profiles.values()
        if time.clock.bare_hour.any():
            minutes = [
                p.header
                for p in others
                if (p.says("minute") or p.header.lower() in ("min", "mm"))
                and p is not time
                and (topic(p.header) == topic(time.header) or len(p.header) <= 3)
                and mostly((p.numbers >= 0) & (p.numbers < 60))
            ]
            times += tuple(minutes[:1])
        return times + self._half_for(time.header, time.clock.seconds)

    def holds_windows(self, header: str, dated: bool) -> bool:
        profile = self.profiles[header]
        return not profile.is_numeric and span_share(profile.values, dated) > 0

    def _read(self, dates: Headers, times: Headers) -> Candidate:
        if (dates, times) not in self._known:
            stamps = read_stamps(self.cells, dates)
            moments = read_moments(self.cells, stamps, self.day_first, times)
            self._known[dates, times] = Candidate(dates, times, moments)
        return self._known[dates, times]

    def _half_for(self, header: str, seconds: FloatArray) -> Headers:
        if not mostly(~np.isnan(seconds)) or np.mean(seconds >= 13 * HOUR_SECONDS) > 0.02:
            return ()
        halves = [
            p.header
            for p in self.profiles.values()
            if p.variety <= 12
            and afternoons(p.values) is not None
            # A lone "A" or "P" could be anything.
            and (max(map(len, p.texts)) > 1 or {"A", "P"} <= set(map(str.upper, p.texts)))
            and stage(p.header) in (stage(header), "plain")
        ]
        return (max(halves, key=lambda half: likeness(half, header)),) if halves else ()

    def _time_for(self, date: Candidate) -> Headers:
        header = date.dates[0]
        times = [time for time in self.times if time.header not in date.dates]
        if date.moments.timed.any():
            better = [time for time in times if self._mends(date, time)]
            if not better:
                return self._half_for(header, date.moments.seconds[date.known])
            times = better
        elif not (times := self._belonging(header, times)):
            return ()

        def merit(time: Profile) -> float:
            return (
                likeness(time.header, header)
                + (AS_START[stage(time.header)] if not topic(header) else 0)
                + 2 * time.filled
                + 0.6 * min(1, time.variety / 50)
                - 0.1 * time.says("hour")
            )

        return self.completed((max(times, key=merit).header,))

    def _belonging(self, header: str, times: list[Profile]) -> list[Profile]:
        """The time columns of a date's own stage; or else those that have no date of their own."""
        own = [time for time in times if stage(time.header) == stage(header)]
        others = [dates[0] for dates in self.dates if dates[0] != header]

        def claimed(time: Profile) -> bool:
            fit = likeness(time.header, header)
            return any(
                likeness(time.header, other) > max(fit, 0)
                and (fit < 0 or wording(other) == wording(time.header) != wording(header))
                for other in others
            )

        if stage(header) == "end" and not others:
            own = [time for time in times if stage(time.header) == "start"] or own
        if own := [time for time in own if not claimed(time)]:
            return own
        if stage(header) in ("end", "edited", "born") and others:
            return []
        stages = {stage(other) for other in others}
        leads = all(AS_START[other] <= AS_START[stage(header)] for other in stages)
        return [
            time
            for time in times
            if leads
            and not claimed(time)
            and (stage(time.header) == "plain" or stage(time.header) not in stages)
            and stage(time.header) not in ("end", "closed", "edited")
            and not self._is_clock_of_another(time, header)
        ]

    def _is_clock_of_another(self, time: Profile, header: str) -> bool:
        """Whether a time column only repeats the time in the stamp of another stage."""
        clock = self._read((header,), (time.header,)).moments
        step = np.where(clock.bare_hour, HOUR_SECONDS, 60)
        for dates in self.dates:
            if stage(dates[0]) not in (stage(header), "plain", "start"):
                seconds = self._read(dates, ()).moments.seconds
                if np.mean(seconds // step == clock.seconds // step) > 0.9:
                    return True
        return False

    def _mends(self, date: Candidate, time: Profile) -> bool:
        """Whether a time column gives what a stamp's own time gets wrong."""
        if stage(time.header) not in (date.stage, "plain") or date.known.sum() < ENOUGH:
            return False
        written = date.moments.seconds
        clock = read_times([time.cells])
        if np.mean(written == 0) > 0.5 and np.mean(clock.seconds > 0) > 0.7:
            return True
        if steady_shift(written, clock) is not None:
            # The clock is the local one of the two, unless it is clearly the busier before dawn.
            own, other = dawn_share(clock.seconds), dawn_share(written)
            return date.in_utc or own - other < 2 * np.sqrt((own + other) / len(written))
        return bool(
            np.nanmax(written) < 13 * HOUR_SECONDS
            and np.mean((clock.seconds - written) // 60 % 720 == 0) > 0.9
            and np.mean(clock.seconds >= 13 * HOUR_SECONDS) > 0.1
        )


def dawn_share(seconds: FloatArray) -> float:
    """Everywhere, least happens between three and seven in the morning."""
    hours = seconds / HOUR_SECONDS
    return float(np.mean((hours >= 3) & (hours < 7)))


def _days_in(profile: Profile) -> int:
    dates = profile.dates
    return len(pd.unique(dates.year * 10_000 + dates.month * 100 + dates.day))


def _is_varied_time(profile: Profile) -> bool:
    named = profile.says("time", "hour") and not profile.says("date", "edited")
    return named and profile.variety >= ENOUGH

"""Faults in the whole record's calendar: gaps, part days and bulk entries on one date."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import FloatArray, IntArray
from engine.observed.faults import Fault, Shortfall, day_of, spoken, spoken_span
from engine.observed.lulls import chance_of_so_few, dispersion, find_lulls, runs

LEAK, NEAR = 0.2, 14
BULK_RATIO, BULK_EXCESS, BULK_ERRORS = 2.5, 20, 7
# The incidents that a silence must have cost: beside a gap or an end of the file, and elsewhere.
EDGE_SILENCE, INNER_SILENCE, FEWEST_SILENT_HOURS = 7.0, 22.0, 3
UNOBSERVED = "That time counts as not observed, so it lowers no rate."


@dataclass(frozen=True, eq=False)
class Series:
    """`counts` of the periods between `edges`, in days since 1970; `known` of each is reported."""

    edges: IntArray
    counts: FloatArray
    known: FloatArray

    @property
    def daily(self) -> bool:
        return int(self.edges[-1] - self.edges[0]) == len(self.counts)

    @property
    def flank(self) -> int:
        return 28 if self.daily else 8

    @cached_property
    def exposure(self) -> FloatArray:
        """Allowing for the weekday, since some records close at weekends."""
        if not self.daily or len(self.counts) < 14:
            return self.known
        capped = np.minimum(self.counts, max(np.quantile(self.counts, 0.93), 3))
        weekday = np.arange(len(self.counts)) % 7
        # A week with a gap in it says nothing of which weekdays are quiet.
        week = (len(self.counts) - 1 - np.arange(len(self.counts))) // 7
        quiet = np.bincount(week, capped < 0.2 * capped.mean() * self.known)
        whole = (quiet <= np.median(quiet))[week] | (capped.mean() < 5)
        totals, days = (np.bincount(weekday, a * whole) for a in (capped, self.known))
        usual = max(totals.sum(), 1) / max(days.sum(), 1e-9)
        return self.known * ((totals + 1) / (days * usual + 1))[weekday]

    def level(self, exposure: FloatArray) -> FloatArray:
        """Each period's rate per unit of exposure, from its neighbours but not from itself."""
        counts = self.counts * (exposure > 0)
        near_count, near_exposure = (
            np.convolve(a, np.ones(2 * NEAR + 1))[NEAR:-NEAR] - a for a in (counts, exposure)
        )
        return near_count / np.maximum(near_exposure, 1e-9)

    def clear_of(self, faults: list[Fault]) -> FloatArray:
        """The exposure, with none in the periods that `faults` touch."""
        exposure = self.exposure.copy()
        for short in (short for fault in faults for short in fault.shortfalls):
            exposure[(self.edges[1:] > short.opens) & (self.edges[:-1] < short.closes)] = 0
        return exposure


def find_gaps(series: Series) -> list[Fault]:
    faults = []
    for lull in find_lulls(series.counts[None], series.exposure, LEAK, series.flank):
        opens, closes = (int(series.edges[i]) for i in (lull.first, lull.stop))
        first, last = day_of(opens), day_of(closes - 1)
        faults.append(
            Fault(
                "part-day" if first == last and lull.observed > 0.05 * lull.expected else "gap",
                first,
                last,
                f"{held(lull.observed)} {spoken_span(first, last)}, where about "
                f"{lull.expected:,.0f} would be usual.",
                UNOBSERVED,
                shortfalls=(Shortfall(opens, closes, None if lull.observed else 0.0),),
            )
        )
    return faults


def held(count: float, of: str = "") -> str:
    if count > 1:
        return f"Only {count:,.0f} incidents{of} are recorded"
    return f"{'Only one' if count else 'No'} incident{of} is recorded"


def find_bulk(series: Series, gaps: list[Fault]) -> list[Fault]:
    """Single days far above their neighbours, unless that date is high in other years too."""
    exposure, counts = series.clear_of(gaps), series.counts
    expected = series.level(exposure) * exposure
    usable = expected > 0
    if not series.daily or usable.sum() < NEAR or np.count_nonzero(counts) < NEAR:
        return []
    excess = counts - expected
    residuals = np.abs(excess[usable]) / np.sqrt(expected[usable])
    spread = max(1.0, np.quantile(residuals, 0.8) / 1.28) * np.sqrt(expected)
    beside = np.maximum(np.r_[0, excess[:-1]], np.r_[excess[1:], 0])
    high = usable & (counts > BULK_RATIO * expected) & (beside < excess / 2)
    faults = []
    for index in np.flatnonzero(high & (excess > np.maximum(BULK_EXCESS, BULK_ERRORS * spread))):
        years = index + np.round(365.25 * np.r_[-10:0, 1:11]).astype(np.int64)
        years = years[(years > 0) & (years < len(counts) - 1)]
        again = np.max([excess[years + shift] for shift in (-1, 0, 1)], axis=0, initial=0)
        if len(years) and np.median(again) > excess[index] / 3:
            continue
        number = int(series.edges[index])
        day = day_of(number)
        faults.append(
            Fault(
                "bulk",
                day,
                day,
                f"{counts[index]:,.0f} incidents are dated {spoken(day)}, where about "
                f"{expected[index]:,.0f} would be usual: a batch of entries, or one extraordinary "
                "day.",
                "They are counted, but that day does not move any rate, comparison or forecast.",
                shortfalls=(Shortfall(number, number + 1, None, surplus=True),),
            )
        )
    return faults


def find_silent_hours(series: Series, hourly: FloatArray, known: list[Fault]) -> list[Fault]:
    """Hours on end with no incident, in a record busy enough to tell. `hourly` is (days, 24)."""
    exposure = series.clear_of(known)
    shape = hourly[exposure > 0].sum(axis=0) + 1
    if len(hourly) >= 28:
        # Nights differ through the week, so each weekday has its own, steadied by the others.
        weekday = np.arange(len(hourly)) % 7
        own = np.array([hourly[(weekday == d) & (exposure > 0)].sum(axis=0) for d in range(7)])
        shape = (own + 100 * shape / shape.sum())[weekday]
    expected = (series.level(exposure) * exposure)[:, None] * shape / shape.sum(-1, keepdims=True)
    running = np.r_[0, expected.cumsum()]
    closed = np.repeat(exposure == 0, 24)
    _, first, stop = runs(((hourly.ravel() == 0) & ~closed)[None])
    size = running[stop] - running[first]
    # Rows that come in clusters leave longer silences than lone ones do.
    tail = size[(size > 2) & (size < INNER_SILENCE)] - 2
    scale = max(1.0, (tail.sum() + 10) / (len(tail) + 10))
    beside_gap = np.r_[True, np.repeat((exposure == 0) & (series.counts == 0), 24), True]
    edge = beside_gap[first] | beside_gap[stop + 1]
    silent = size > scale * np.where(edge, EDGE_SILENCE, INNER_SILENCE)
    silent &= stop - first >= FEWEST_SILENT_HOURS
    return [
        silence(series.edges[0] + a / 24, series.edges[0] + b / 24, due)
        for a, b, due in zip(first[silent], stop[silent], size[silent], strict=True)
    ]


def silence(opens: float, closes: float, expected: float) -> Fault:
    first, last = day_of(opens), day_of(closes - 1e-6)
    since, until = (f"{round(24 * (t % 1)):02}:00" for t in (opens, closes))
    until = until.replace("00:00", "midnight")
    when = (
        f"from {since} to {until} on {spoken(first)}"
        if first == last
        else f"from {since} on {spoken(first)} to {until} on {spoken(last)}"
    )
    return Fault(
        "part-day" if closes - opens < 1 else "gap",
        first,
        last,
        f"No incident is recorded {when}, where about {expected:,.0f} would be usual.",
        UNOBSERVED,
        shortfalls=(Shortfall(float(opens), float(closes)),),
    )


def find_thin_ends(series: Series, known: list[Fault]) -> list[Fault]:
    """A first or last day with under half its usual count: the export began or ended in it."""
    exposure, counts = series.clear_of(known), series.counts
    if not series.daily or len(counts) < NEAR:
        return []
    faults = []
    for index, near in ((0, slice(1, NEAR + 1)), (len(counts) - 1, slice(-NEAR - 1, -1))):
        seen = counts[near] * (exposure[near] > 0)
        due = exposure[index] * seen.sum() / max(exposure[near].sum(), 1e-9)
        if counts[index] >= due / 2:
            continue
        scatter = dispersion([(seen, exposure[near])], 1)
        if chance_of_so_few(counts[index], due, seen.sum(), scatter) < 0.001:
            number = int(series.edges[index])
            day = day_of(number)
            faults.append(
                Fault(
                    "part-day",
                    day,
                    day,
                    f"{held(counts[index])} on {spoken(day)}, the {'last' if index else 'first'} "
                    f"day, where about {due:,.0f} would be usual.",
                    "It counts as only part of a day.",
                    shortfalls=(Shortfall(number, number + 1, None),),
                )
            )
    return faults

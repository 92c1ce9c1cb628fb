"""Incidents as days on one time line, and what was known of them at each origin."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import BoolArray, FloatArray, IntArray, TimeArray
from engine.datasets import Incidents
from engine.errors import InputError
from engine.inputs.cells.values import label_key

FEWEST_INCIDENTS, FEWEST_DAYS = 50, 21
FEWEST_BEFORE, FEWEST_AFTER, PERIOD_INCIDENTS = 15, 5, 25
BULK = 1.01
LEARNING_PERIODS, PAST_DAYS = 4, 365


@dataclass(frozen=True)
class Periods:
    """Spans of `length` days: the horizon, or less for a short history, or more for a thin one.

    Spots are picked at each of `origins`, oldest first, and those at `tested` are reported.
    """

    length: int
    origins: list[int]
    tested: list[int]

    @property
    def remembered(self) -> int:
        """How many earlier origins each one learns from."""
        return max(LEARNING_PERIODS, len(self.tested))


@dataclass(frozen=True, eq=False)
class History:
    """Days count from the first observed. An origin is the first day that is forecast.

    `rows` index the incidents. `known` is the day by which each had ended and been reported.
    `exposure` is the share of each day's incidents that the file holds.
    """

    rows: IntArray
    day: IntArray
    known: IntArray
    target: BoolArray
    exposure: FloatArray

    @classmethod
    def of(cls, incidents: Incidents, offences: tuple[str, ...], seed: int) -> "History":
        def days(times: TimeArray) -> IntArray:
            whole = np.where(np.isnat(times), incidents.start, times).astype("datetime64[D]")
            return (whole - np.datetime64(incidents.first_day)).astype(np.int64)

        day = days(incidents.start)
        ended = np.maximum(day, days(incidents.end - np.timedelta64(1, "s")))
        # Left on the 1st, a month's incidents would all fall on one side of an origin.
        if (undated := ~incidents.has_day).any():
            last = np.minimum(ended[undated], incidents.days - 1)
            day[undated] = np.random.default_rng(seed).integers(day[undated], last + 1)
            ended[undated] = day[undated]
        known = ended
        # A column that trails most incidents by months dates an edit or the export, not a report.
        if (
            incidents.reported is not None
            and np.quantile(days(incidents.reported) - ended, 0.75) < 60
        ):
            known = np.maximum(ended, days(incidents.reported))
        exposure = incidents.daily_exposure().copy()
        if incidents.precision != "month":
            exposure[incidents.days - incidents.provisional_days() :] = 0
        # A day of bulk entries says nothing of when, and its places are not today's.
        bulk = exposure > BULK
        known, exposure = np.where(bulk[day], incidents.days, known), exposure * ~bulk
        return cls(np.arange(len(day)), day, known, target_of(incidents, offences), exposure)

    @property
    def days(self) -> int:
        return len(self.exposure)

    def part(self, kept: BoolArray) -> "History":
        return replace(
            self,
            rows=self.rows[kept],
            day=self.day[kept],
            known=self.known[kept],
            target=self.target[kept],
        )

    def placed(self, has_place: BoolArray) -> "History":
        """With days counting as less observed where unusually many incidents lack a place.

        Geocoding often trails the records by weeks, and that is no fall in crime.
        """
        every, placed = (
            np.bincount(self.day[rows], minlength=self.days) for rows in (self.day >= 0, has_place)
        )
        week = (self.days - 1 - np.arange(self.days)) // 7
        total, found = np.bincount(week, every), np.bincount(week, placed)
        usual = np.quantile(found[total > 0] / total[total > 0], 0.9)
        lacking = usual * total - found
        short = (lacking > 0.25 * total) & (lacking > 3 * np.sqrt(total * (1 - usual) + 1))
        share = np.where(short, found / np.maximum(usual * total, 1e-9), 1)
        return replace(self, exposure=self.exposure * share[week])

    def before(self, origin: int) -> BoolArray:
        return self.known < origin

    def during(self, origin: int, length: int) -> BoolArray:
        """The target's incidents in a period."""
        return self.target & (self.day >= origin) & (self.day < origin + length)

    def faded(self, origin: int, half_life: float, among: BoolArray) -> FloatArray:
        """Weights that sum to 1 and halve with each `half_life` days of age. Unknown is zero."""
        by_day = 0.5 ** (np.clip(origin - np.arange(self.days), 0, 900 * half_life) / half_life)
        weights = by_day[self.day] * (among & self.before(origin))
        return weights / (weights.sum() or 1)

    def periods(self, horizon: int) -> Periods:
        """The earlier periods to learn from and test on. Raises if there are none."""
        if (count := int(self.target.sum())) < FEWEST_INCIDENTS or self.days < FEWEST_DAYS:
            raise InputError(
                f"Hot spots need at least {FEWEST_INCIDENTS} incidents with a place, over at least "
                f"{FEWEST_DAYS} days, and there are {count:,} over {self.days:,}. Widen the dates, "
                "or choose more offences."
            )
        length = max(horizon, min(self.days // 4, PERIOD_INCIDENTS * self.days // count))
        length = length if self.days >= 1.5 * length else self.days // 3
        while length <= self.days * 2 / 3:
            tests = int(np.clip(364 // length, 4, 12))
            tested = self._usable(length, length, length // 2)[:tests]
            # A short history is cut finer, so that each origin has some before it to learn from.
            step = length / int(np.clip(10 * length // self.days, 1, min(3, max(1, length // 3))))
            if tested:
                origins = self._usable(length, step, max(1, length // 4))
                earlier = [origin for origin in origins if origin < tested[-1]][:LEARNING_PERIODS]
                later = [origin for origin in origins if origin > tested[-1]]
                return Periods(length, sorted({*earlier, *later, *tested}), tested[::-1])
            length *= 2
        raise InputError(
            "The incidents are bunched in too few days to test hot spots on later ones. Choose "
            "dates over which they were recorded steadily."
        )

    def _usable(self, length: int, step: float, earliest: int) -> list[int]:
        """Origins `step` days apart with enough incidents on each side, latest first."""
        known, came = (
            np.r_[0, np.bincount(days[self.target], minlength=self.days).cumsum()]
            for days in (self.known.clip(max=self.days), self.day)
        )
        origins = self.days - np.round(step * np.arange(1, 60)).astype(np.int64)
        origins = origins[origins >= earliest]
        after = came[np.minimum(origins + length, self.days)] - came[origins]
        return origins[(known[origins] >= FEWEST_BEFORE) & (after >= FEWEST_AFTER)].tolist()


def target_of(incidents: Incidents, offences: tuple[str, ...]) -> BoolArray:
    """Which incidents are of these offences, however they are capitalised."""
    if not offences:
        return np.ones(len(incidents), bool)
    if "offence" not in incidents.details:
        raise InputError("The data have no offence column. Choose one, or target all incidents.")
    column = incidents.details["offence"].astype("category")
    present = column.value_counts()[lambda counts: counts > 0].index
    wanted = {label_key(name): name for name in offences}
    for key in sorted(wanted.keys() - {label_key(str(name)) for name in present}):
        raise InputError(
            f'No incident has the offence "{wanted[key]}". '
            f"Choose from: {', '.join(map(str, present[:15]))}."
        )
    return column.isin([name for name in present if label_key(str(name)) in wanted]).to_numpy()

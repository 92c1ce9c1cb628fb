"""How bad may an incident be, and how likely is one that bad?"""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import ndtr

from engine.arrays import FloatArray, IntArray, Progress, TimeArray, silent
from engine.datasets import Incidents
from engine.draws import Interval
from engine.errors import InputError
from engine.severity.rate import Rate, coming_rate
from engine.severity.tails import DRAWS, Tail, Tails, fit_tails
from engine.severity.threshold import ThresholdChange, threshold_change

FEWEST_INCIDENTS, FEWEST_SIZES, FEWEST_DAYS = 30, 4, 28
# Among thousands of small sizes, a curve through them all would say little about the largest.
TAIL_INCIDENTS = 200
# A Pareto tail may have no mean at all, so totals count no incident above this many records.
CAP_IN_RECORDS = 10
MOST_YEARS = 100
UNSURPRISING, INCREDIBLE = 0.1, 0.02


@dataclass(frozen=True)
class SeveritySettings:
    """`threshold` is the least size that counts. By default the data show it."""

    threshold: float | None = None

    def __post_init__(self) -> None:
        if self.threshold is not None and not 0 < self.threshold < math.inf:
            raise InputError("The threshold must be a number above zero.")


@dataclass(frozen=True)
class SizeTrend:
    """Spearman's correlation of size with date, and how the halves of the record compare.

    `early` and `late` are the shares of incidents before and from `split` of `large` or more.
    """

    correlation: float
    p: float
    split: date
    large: float
    early: float
    late: float


@dataclass(frozen=True, eq=False)
class Severity:
    """`sizes` are the distinct sizes from `threshold` up, and `times` how often each was seen.

    Below `tails.start` the sizes' own shares are used: `reached` (draws, marks) holds draws of the
    share of incidents at each of `marks` or more, and the last mark is that start.
    """

    TITLE = "Severity"
    VERSION = 1

    threshold: float
    sizes: FloatArray
    times: IntArray
    marks: FloatArray
    reached: FloatArray
    tails: Tails
    without_largest: Tails
    rate: Rate
    trend: SizeTrend
    change: ThresholdChange | None
    first_day: date
    last_day: date
    warnings: tuple[str, ...]

    def exceedance(
        self, sizes: FloatArray, model: Tail | None = None, tails: Tails | None = None
    ) -> FloatArray:
        """The chance that an incident is of each size or more, shape (draws, sizes)."""
        mark = np.minimum(np.searchsorted(self.marks, sizes), len(self.marks) - 1)
        return self.reached[:, mark] * (tails or self.tails).survival(sizes, model)

    def chance(
        self,
        at_least: float,
        years: float,
        share: FloatArray | float = 1.0,
        model: Tail | None = None,
        tails: Tails | None = None,
        steady: bool = False,
    ) -> FloatArray:
        """Draws of the chance of one or more incidents of `at_least` within `years` of the data.

        `share` is the part of all incidents that one place gets: a number, or draws of it. If
        `steady`, the rate stays at the coming year's.
        """
        self._check(at_least)
        if not 0 < years <= MOST_YEARS:
            raise InputError(f"The years ahead must be above 0 and at most {MOST_YEARS}.")
        expected = self.rate.now * years if steady else self.rate.expected(years)
        each = self.exceedance(np.array([at_least]), model, tails)[:, 0]
        return -np.expm1(-expected * np.resize(share, DRAWS) * each)

    def return_period(self, at_least: float, share: FloatArray | float = 1.0) -> Interval:
        """The mean years between incidents of `at_least`, at the coming year's rate."""
        self._check(at_least)
        each = self.exceedance(np.array([at_least]))[:, 0]
        yearly = self.rate.now * np.resize(share, DRAWS) * each
        return Interval.about_median(1 / np.maximum(yearly, 1e-300))

    def yearly_total(self, share: FloatArray | float = 1.0) -> Interval:
        """The expected sum of the sizes in the coming year. One year's own sum varies far more."""
        step, start = self.tails.step, self.tails.start
        below = self.sizes < start
        small = self.sizes[below] @ self.times[below] / max(self.times[below].sum(), 1)
        grid = np.unique(np.round(np.geomspace(start, self.cap, 300) / step)) * step
        above = self.tails.survival(grid)
        # The mean is start + step × the sum of P(size ≥ k) over every k above it.
        large = start + np.trapezoid(above, grid) - step * (above[:, 0] - above[:, -1]) / 2
        mean = small + self.reached[:, -1] * (large - small)
        return Interval.about_median(self.rate.now * np.resize(share, DRAWS) * mean)

    @property
    def cap(self) -> float:
        return CAP_IN_RECORDS * float(self.sizes[-1])

    def _check(self, at_least: float) -> None:
        if not self.threshold <= at_least < math.inf:
            raise InputError(
                f"The data count only incidents of {self.threshold:,g} or more, so they say "
                f"nothing about a size of {at_least:,g}. Ask about {self.threshold:,g} or more."
            )


def fit_severity(
    incidents: Incidents,
    settings: SeveritySettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Severity:
    """`incidents.details` needs a `size` column, which `with_sizes` adds."""
    settings = settings or SeveritySettings()
    if "size" not in incidents.details:
        raise InputError("Severity needs each incident's size, such as the number killed.")
    size = incidents.details["size"].to_numpy(float)
    known = np.isfinite(size) & (size >= 0)
    step = 1.0 if (size[known] == size[known].round()).all() else 0.01
    size = np.round(size / step) * step
    order = np.argsort(incidents.start, kind="stable")
    order = order[known[order]]
    _require(size[order][size[order] > 0], incidents.days, "above zero")
    change = threshold_change(incidents.start[order], size[order])
    least = size[order][size[order] > 0].min()
    threshold = settings.threshold or max(least, change.level if change else 0)
    threshold = max(math.ceil(threshold / step - 1e-9) * step, least)
    order = order[size[order] >= threshold]
    counted = size[order]
    _require(counted, incidents.days, f"of {threshold:,g} or more")

    rng = np.random.default_rng(seed)
    progress(0, "Fitting the tails")
    sizes, times = np.unique(counted, return_counts=True)
    # Where the largest incidents are too many for the curves, the small ones have misled them.
    for start in _tail_starts(sizes, times):
        tails = fit_tails(counted, start, step, rng)
        if (chance := tails.chance_of_largest(counted)) >= UNSURPRISING:
            break
    marks, reached = _shares_below(sizes, times, start, rng)
    rate = coming_rate(incidents.part(known & (size >= threshold)), seed, progress)
    return Severity(
        threshold=float(threshold),
        sizes=sizes,
        times=times,
        marks=marks,
        reached=reached,
        tails=tails,
        without_largest=fit_tails(np.sort(counted)[:-1], start, step, rng),
        rate=rate,
        trend=_size_trend(incidents.start[order], counted),
        change=change,
        first_day=incidents.first_day,
        last_day=incidents.last_day,
        warnings=tuple(_warnings(known, sizes, times, chance >= INCREDIBLE)),
    )


def _require(sizes: FloatArray, days: int, which: str) -> None:
    if len(sizes) < FEWEST_INCIDENTS or days < FEWEST_DAYS:
        raise InputError(
            f"Severity needs at least {FEWEST_INCIDENTS} incidents with a size {which}, over "
            f"{FEWEST_DAYS} days, and there are {len(sizes):,} over {days:,}. Widen the dates or "
            "the filters, or choose another size column."
        )
    if (distinct := len(np.unique(sizes))) < FEWEST_SIZES:
        raise InputError(
            f"The sizes {which} take only {distinct} different values, too few to show a tail. "
            "Choose another size column, or a lower threshold."
        )


def _tail_starts(sizes: FloatArray, times: IntArray) -> list[float]:
    """The usual start, then starts that leave half as many incidents each time."""
    at_least = np.cumsum(times[::-1])[::-1]
    usual = min(max(TAIL_INCIDENTS, 2 * np.sqrt(at_least[0])), at_least[0])
    kept = np.maximum(usual / 2 ** np.arange(5), FEWEST_INCIDENTS)
    last = (at_least >= kept[:, None]).sum(axis=1) - 1
    return np.unique(sizes[np.clip(last, 0, len(sizes) - FEWEST_SIZES)]).tolist()


def _shares_below(
    sizes: FloatArray, times: IntArray, start: float, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Up to 300 sizes from the threshold to the tail's start, and draws of the share at each."""
    at_least = np.cumsum(times[::-1])[::-1][sizes <= start]
    wanted = np.geomspace(at_least[0], at_least[-1], 300)
    picked = np.unique(np.searchsorted(-at_least, -wanted - 1e-6))
    if len(at_least) <= 300:
        picked = np.arange(len(at_least))
    drawn = rng.dirichlet(-np.diff(np.r_[at_least[picked], 0]), DRAWS)
    return sizes[picked], np.cumsum(drawn[:, ::-1], axis=1)[:, ::-1]


def _size_trend(start: TimeArray, sizes: FloatArray) -> SizeTrend:
    ranks = pd.DataFrame({"time": start, "size": sizes}).rank()
    correlation = float(np.nan_to_num(ranks["time"].corr(ranks["size"]))) if np.ptp(start) else 0.0
    half = len(sizes) // 2
    large = max(np.quantile(sizes, 0.75, method="higher"), np.unique(sizes)[1])
    return SizeTrend(
        correlation=correlation,
        p=float(2 * ndtr(-abs(correlation) * np.sqrt(len(sizes) - 1))),
        split=start[half].astype("datetime64[D]").item(),
        large=float(large),
        early=float((sizes[:half] >= large).mean()),
        late=float((sizes[half:] >= large).mean()),
    )


def _warnings(known: np.ndarray, sizes: FloatArray, times: IntArray, explained: bool) -> list[str]:
    warnings = []
    if not explained:
        warnings.append(
            "The largest incidents on record are larger than any of the curves can explain, so "
            "the chance of more like them is probably too low."
        )
    if blank := int((~known).sum()):
        warnings.append(
            f"Left out, because their size is blank, negative or no number: {blank:,} of "
            f"{len(known):,} incidents. If some were large, the chances here are too low."
        )
    largest = sizes[-1]
    if set(f"{largest:.0f}") == {"9"} and largest >= max(99, 3 * sizes[-2]):
        warnings.append(
            f"The largest size, {largest:,.0f}, looks like a code for unknown. If it is one, "
            "filter it out: it makes the tail far too heavy."
        )
    elif times[-1] >= max(5, 3 * times[-2]):
        warnings.append(
            f"The largest size, {largest:,g}, occurs {times[-1]:,} times, so it may be a ceiling "
            "of the records. Larger incidents would then be more likely than shown."
        )
    return warnings

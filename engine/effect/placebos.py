"""The method tried where and when nothing was done, and what its mistakes there imply."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.arrays import FloatArray
from engine.effect.prediction import CRITICAL, Prediction, Window
from engine.effect.units import Units

MOST_DATES = 10
FEWEST_TO_WIDEN = 20
# The model's own variance counts for as much as this many placebo dates.
TRUST_IN_DATES = 6.0
NARROWEST = 0.9
# The fit is poor if placebo dates miss by this many standard deviations, as a root mean square.
POOR_FIT = 2.5


@dataclass(frozen=True, eq=False)
class Placebos:
    """Each placebo's ratio and score, before any widening. Dates also have their first days."""

    ratios: FloatArray
    scores: FloatArray
    days: tuple[date, ...] = ()

    @classmethod
    def of(cls, predictions: list[Prediction], days: tuple[date, ...] = ()) -> "Placebos":
        ratios = np.array([p.observed / max(p.expected, 1e-12) for p in predictions])
        return cls(ratios, np.array([p.score for p in predictions]), days)

    @property
    def trials(self) -> int:
        return len(self.scores)

    @property
    def worked(self) -> int:
        """How many seemed to fall or to rise."""
        return int((np.abs(self.scores) > CRITICAL).sum())


@dataclass(frozen=True, eq=False)
class SelfCheck:
    """`widening` multiplies the standard deviation. `spike` is the ratio of a run-up to the start.

    `misfit` is the placebo dates' root-mean-square score, without any such spike.
    """

    units: Placebos
    dates: Placebos
    widening: float
    misfit: float
    spike: float | None

    @property
    def poor_fit(self) -> bool:
        return self.misfit > POOR_FIT


def placebo_windows(units: Units, exposure: FloatArray, window: Window) -> list[Window]:
    """Earlier windows, latest first, as long as the real one if the past has room for that."""
    start, stop = window
    first = int(np.argmax(exposure > 0))
    length = max(min(stop - start, (start - first) // 3), 1)
    earliest = first + max(min(round(units.per_year), (start - first) // 3), 2)
    earliest = max(earliest, first + min(length, (start - first) // 3))
    step = max(min(length, (start - length - earliest) // (MOST_DATES - 1)), (length + 1) // 2)
    windows = [(begin, begin + length) for begin in range(start - length, earliest - 1, -step)]
    covered = units.exposure[units.control].sum(axis=0) > 0 if units.control.any() else exposure > 0
    usable = (exposure > 0) & covered
    return [w for w in windows if usable[slice(*w)].mean() >= 0.5 and usable[: w[0]].any()][
        :MOST_DATES
    ]


def check(
    units: Units, placebo_units: list[Prediction], windows: list[Window], dates: list[Prediction]
) -> SelfCheck:
    """Intervals widen by as much as the placebos missed. Steady dates narrow them a little."""
    places = Placebos.of(placebo_units)
    times = Placebos.of(dates, tuple(units.edges[first].item() for first, _ in windows))
    widening = 1.0
    if places.trials >= FEWEST_TO_WIDEN:
        widening = max(float(np.quantile(np.abs(places.scores), 0.95)) / CRITICAL, 1.0)
    if not windows:
        return SelfCheck(places, times, widening, 0.0, None)

    # Areas are often picked for a spike. That is no fault of the fit, so it is not held against it.
    first, stop = np.array(windows).T
    spiked = (stop > first[0]) & (times.scores > CRITICAL)
    spike = float(times.ratios[spiked].max()) if spiked.any() else None
    scores = times.scores[~spiked]
    if not len(scores):
        return SelfCheck(places, times, widening, 0.0, spike)
    square = float(np.mean(scores**2))
    apart = len(scores) / len(windows) * (stop.max() - first.min()) / (stop[0] - first[0])
    apart = min(apart, len(scores))
    variance = (TRUST_IN_DATES * widening**2 + apart * square) / (TRUST_IN_DATES + apart)
    widening = max(NARROWEST * widening, float(np.sqrt(variance)))
    return SelfCheck(places, times, widening, float(np.sqrt(square)), spike)

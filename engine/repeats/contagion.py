"""A self-exciting model in time alone, over a background with trend, season and weekday."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import cho_factor, cho_solve
from scipy.signal import lfilter
from scipy.special import xlogy

from engine.arrays import BoolArray, FloatArray, Progress, silent
from engine.repeats.share import Aftermath, HeldOut, TriggeredShare
from engine.repeats.weekdays import weekday_factor

DELAYS = (1.0, 2.0, 4.0, 8.0, 16.0)
SHARES = np.array([0, 0.04, 0.1, 0.18, 0.28, 0.38, 0.48, 0.58, 0.68, 0.78, 0.88, 0.96])
# Prior standard deviations of the log rate: of the trend's slowest wave, and of the season's.
ROUGHNESS, SEASONS = (0.03, 0.15, 0.6, 2.4), (0.01, 0.3)
MOST_WAVES, FASTEST_WAVE_DAYS, HARMONICS, MOST_BINS = 48, 45, 4, 400
HOPELESS = 14.0
HELD_OUT_DAYS = 14
DAYS_AFTER = ((1, 3), (4, 7), (8, 14), (15, 21), (22, 28))


def fit_contagion(
    counts: FloatArray, exposure: FloatArray, progress: Progress = silent, scored: bool = True
) -> TriggeredShare:
    """`counts` and `exposure` are by day. `scored` adds the held-out score, and doubles the work.

    Only earlier days trigger a day, so rows of one event add scatter but no contagion. The
    background is integrated out: fitting it would use up some of the clustering.
    """
    series = _Series(counts, exposure)
    every = exposure > 0
    dispersion = series.dispersion()
    evidence, fits = series.weigh(every, dispersion, progress)
    fine = np.linspace(0, SHARES[-1], 481)
    density = np.exp(_between(evidence - evidence.max(), fine)).sum(axis=1)
    by_share = density.sum(axis=0)
    # Beforehand, none at all is as likely as some.
    p_none = by_share[0] / (by_share[0] + by_share.mean())
    some = np.cumsum(by_share) / by_share.sum()
    lower, value = np.interp((np.array([0.025, 0.5]) - p_none) / (1 - p_none), some, fine, left=0)
    # The upper bound takes some contagion as given, so that thin data cannot rule it out.
    upper = np.interp(0.975, some, fine)
    days = np.log(2) * np.exp(np.average(np.log(DELAYS), weights=density.sum(axis=1)))
    best = np.unravel_index(evidence.argmax(), evidence.shape)
    return TriggeredShare(
        float(value),
        float(lower),
        float(upper),
        float(days) if lower > 0 else None,
        None,
        int(counts.sum()),
        _held_out(series, every, dispersion, progress) if scored else None,
        _aftermath(counts, series.mean(fits[best], DELAYS[0], 0.0)),
    )


def _aftermath(counts: FloatArray, background: FloatArray) -> tuple[Aftermath, ...]:
    usual = background * counts.sum() / background.sum()
    excess = counts - usual
    dispersion = max(excess @ excess / usual.sum(), 1)
    found = []
    for first, last in DAYS_AFTER:
        together, apart = (
            sum(each[lag:] @ each[:-lag] for lag in range(first, last + 1))
            for each in (excess, usual)
        )
        ratio, margin = max(1 + together / apart, 0), 1.96 * dispersion / np.sqrt(apart)
        found.append(Aftermath(first, last, float(ratio), float(margin)))
    return tuple(found)


def _between(evidence: FloatArray, shares: FloatArray) -> FloatArray:
    """A log evidence is close to a parabola in the share, so a spline through the grid is close."""
    curves = np.full((*evidence.shape[:2], len(shares)), -np.inf)
    for index in np.ndindex(evidence.shape[:2]):
        if (known := np.isfinite(evidence[index])).sum() > 1:
            inside = shares <= SHARES[known][-1]
            curves[index][inside] = CubicSpline(SHARES[known], evidence[index][known])(
                shares[inside]
            )
    return curves - curves.max()


def _held_out(
    series: "_Series", every: BoolArray, dispersion: float, progress: Progress
) -> HeldOut | None:
    """Hide every fourth fortnight, and score its days one ahead, with and without triggering."""
    block = np.arange(len(every)) // HELD_OUT_DAYS
    hidden = every & (block % 4 == 3)
    counts = series.counts[hidden]
    if not counts.sum() or counts.sum() == series.counts.sum():
        return None
    evidence, fits = series.weigh(every & ~hidden, dispersion, progress)
    scores = []
    for choices in (evidence, evidence[:, :, :1]):
        delay, prior, share = np.unravel_index(choices.argmax(), choices.shape)
        mean = series.mean(fits[delay, prior, share], DELAYS[delay], SHARES[share])[hidden]
        scores.append(xlogy(counts, mean) - mean)
    return HeldOut.of(scores[0] - scores[1], block[hidden], int(counts.sum()))


@dataclass(frozen=True, eq=False)
class _Seen:
    """The days in use. `size` is summed by bin; the rest are for the days that hold incidents."""

    size: FloatArray
    busy: BoolArray
    counts: FloatArray
    bins: np.ndarray


class _Series:
    def __init__(self, counts: FloatArray, exposure: FloatArray) -> None:
        days = len(counts)
        self.counts = counts
        self._size = exposure * weekday_factor(counts, exposure)
        self._bin = np.arange(days) // max(-(-days // MOST_BINS), 2)
        middle = np.bincount(self._bin, np.arange(days) + 0.5) / np.bincount(self._bin)
        self._waves = np.arange(1, np.clip(days // FASTEST_WAVE_DAYS, 2, MOST_WAVES) + 1)
        turns = 2 * np.pi * np.outer(middle / 365.25, np.arange(1, HARMONICS + 1))
        self._design = np.column_stack(
            [
                np.ones(len(middle)),
                middle / days - 0.5,
                np.cos(np.pi * np.outer(middle / days, self._waves)),
                np.cos(turns),
                np.sin(turns),
            ]
        )
        self._level = counts.sum() / self._size.sum()
        # Incidents that went unrecorded still trigger, and so do those before the first day.
        self._usual = counts[:90].sum() / max(self._size[:90].sum(), 1e-9)
        self._filled = counts + (1 - np.minimum(exposure, 1)) * self._level
        self._echoes = {delay: self._echo(delay) for delay in DELAYS}

    def _echo(self, delay: float) -> FloatArray:
        """For each day, the mean of the earlier days' counts, weighted by an exponential delay."""
        fade = np.exp(-1 / delay)
        return lfilter([0, 1 - fade], [1, -fade], self._filled, zi=[self._usual])[0]

    def mean(self, fit: FloatArray, delay: float, share: float) -> FloatArray:
        background = self._level * np.exp(self._design @ fit)[self._bin]
        return self._size * (background + _from_earlier_days(share, delay) * self._echoes[delay])

    def dispersion(self) -> float:
        """The variance of a day's count over its mean, about a lenient fit."""
        every = self._size > 0
        precision = self._precision(ROUGHNESS[2], SEASONS[1])
        start = np.zeros(len(precision))
        scatter = []
        for share in (0.0, 0.5):
            fit = self._fit(self._seen(every), every, precision, 1.0, 4.0, share, start)[1]
            mean = self.mean(fit, 4.0, share)
            scatter.append(((self.counts - mean) ** 2).sum() / mean.sum())
        return max(min(scatter), 1.0)

    def weigh(
        self, used: BoolArray, dispersion: float, progress: Progress
    ) -> tuple[FloatArray, FloatArray]:
        """Log evidence by (delay, prior of the background, share), and each one's background."""
        priors = [self._precision(*prior) for prior in product(ROUGHNESS, SEASONS)]
        evidence = np.full((len(DELAYS), len(priors), len(SHARES)), -np.inf)
        fits = np.zeros((*evidence.shape, self._design.shape[1]))
        seen = self._seen(used)
        for (p, precision), (d, delay) in product(enumerate(priors), enumerate(DELAYS)):
            progress(0, "Fitting the self-exciting model")
            fit, line = fits[0, p, 0].copy(), evidence[d, p]
            for s, share in enumerate(SHARES):
                line[s], fit = self._fit(seen, used, precision, dispersion, delay, share, fit)
                fits[d, p, s] = fit
                if s > 1 and line[s] < min(line[s - 1], evidence.max() - HOPELESS):
                    break
        return evidence, fits

    def _precision(self, roughness: float, season: float) -> FloatArray:
        harmonics = season / np.arange(1, HARMONICS + 1) ** 1.5
        return np.r_[5, 2, roughness / self._waves**1.25, harmonics, harmonics] ** -2.0

    def _seen(self, used: BoolArray) -> _Seen:
        busy = used & (self.counts > 0)
        size = np.bincount(self._bin, self._size * used).astype(float)
        return _Seen(size, busy, self.counts[busy], self._bin[busy])

    def _fit(
        self,
        seen: _Seen,
        used: BoolArray,
        precision: FloatArray,
        dispersion: float,
        delay: float,
        share: float,
        fit: FloatArray,
    ) -> tuple[float, FloatArray]:
        """Laplace's approximation to the quasi-Poisson evidence, and the background at its mode."""
        echo = _from_earlier_days(share, delay) * self._echoes[delay]
        triggered, echo = (self._size * used) @ echo, echo[seen.busy]
        design, bins = self._design, len(seen.size)
        for _ in range(50):
            rate = self._level * np.exp(design @ fit)
            mean = rate[seen.bins] + echo
            chance = rate[seen.bins] / mean
            slope = np.bincount(seen.bins, seen.counts * chance, bins) - seen.size * rate
            # The information expected about a background that explains only part of the count.
            weight = seen.size * rate * (seen.counts @ chance**2) / (seen.counts @ chance)
            curvature = (design.T * (weight / dispersion)) @ design + np.diag(precision)
            root = cho_factor(curvature, check_finite=False)
            slope = design.T @ slope / dispersion - precision * fit
            step = cho_solve(root, slope, check_finite=False)
            gain = 0.5 * slope @ step
            if gain < 0.03:
                break
            fit = fit + step / max(np.abs(design @ step).max(), 1)
        likelihood = (seen.counts @ np.log(mean) - seen.size @ rate - triggered) / dispersion
        volume = 0.5 * np.log(precision).sum() - np.log(np.diag(root[0])).sum()
        return float(likelihood + gain - 0.5 * precision @ fit**2 + volume), fit


def _from_earlier_days(share: float, delay: float) -> float:
    """The part of a day's count owed to earlier days, when some delays end on their own day."""
    same_day = 1 + delay * np.expm1(-1 / delay)
    return share * (1 - same_day) / (1 - share * same_day)

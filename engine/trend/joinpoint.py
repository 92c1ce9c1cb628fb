"""Where a trend bends: joinpoint regression, averaged over models by BIC (Tian 2024, ch. 2)."""

from dataclasses import dataclass, field
from itertools import chain, combinations
from math import comb

import numpy as np
from scipy.special import chdtrc, softmax, stdtrit

from engine.arrays import FloatArray, IntArray, Progress, TimeArray, silent
from engine.datasets import Counts, Polls
from engine.draws import Interval, resample
from engine.errors import InputError
from engine.threads import one_thread
from engine.trend.broken_line import Observations, design, fit_exactly, screen
from engine.trend.noise import EVIDENT, measure_noise

FEWEST, MOST_JOINPOINTS, MOST_MODELS = 6, 6, 250_000
MOST_POLL_CELLS = 20_000_000
GEOMETRIC = 0.4
DRAWS = 1000


@dataclass(frozen=True)
class JoinpointSettings:
    """`most` joinpoints (up to 4 by default), `step` days (polls; 7) or periods (1) apart."""

    most: int | None = None
    step: int | None = None

    def __post_init__(self) -> None:
        if not 0 <= (self.most or 0) <= MOST_JOINPOINTS or (
            self.step is not None and self.step < 1
        ):
            raise InputError(f"Choose 0 to {MOST_JOINPOINTS} joinpoints, and a step of 1 or more.")


@dataclass(frozen=True, eq=False)
class BestLine:
    """The best model with some number of joinpoints. `positions` count days or periods from 1.

    `percent_change` is each segment's annual percent change (APC), taking the dates as known.
    `ratios` are the rate at each segment's end over that at its start.
    """

    bic: float
    positions: IntArray
    dates: TimeArray
    percent_change: Interval
    curve: FloatArray
    ratios: FloatArray = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True, eq=False)
class Joinpoints:
    """`p_count[k]` is the probability of k joinpoints, and `p_date` of one at each of `candidates`.

    `curve` (at `days`) and `average_change` (AAPC, percent a year) average over all models, as
    does `total_change`, in percent over the record.
    """

    TITLE = "Joinpoints"
    VERSION = 3

    best: tuple[BestLine, ...]
    p_count: FloatArray
    candidates: TimeArray
    p_date: FloatArray
    days: TimeArray
    curve: Interval
    average_change: Interval
    p_increase: float
    models: int
    warnings: tuple[str, ...]
    total_change: Interval | None = None


@dataclass(frozen=True, eq=False)
class Search:
    """Observations on a calendar: position p (from 0) starts on `starts[p]`."""

    data: Observations
    starts: TimeArray
    days: TimeArray
    size: FloatArray
    years: float
    step: int
    margin: int
    notes: tuple[str, ...]

    def candidates(self, step: int) -> IntArray:
        positions = np.arange(step - 1, len(self.starts) - self.margin, step)
        return positions[positions >= self.margin]


def prepare(data: Polls | Counts) -> Search:
    if len(data) < FEWEST:
        raise InputError(
            f"Joinpoints need at least {FEWEST} periods or polls, and there are {len(data)}."
        )
    if isinstance(data, Polls):
        days = np.arange(data.start.min(), data.end.max() + 1)
        if len(days) < 14 or len(days) * len(data) > MOST_POLL_CELLS:
            raise InputError(
                f"Polls must span at least 14 days, and polls × days at most {MOST_POLL_CELLS:,}. "
                "Change the dates."
            )
        inside = (days >= data.start[:, None]) & (days <= data.end[:, None])
        seen = Observations(
            np.linspace(0, 1, len(days)),
            data.count,
            data.size,
            inside / inside.sum(axis=1, keepdims=True),
        )
        return Search(seen, days, days, np.ones(len(days)), (len(days) - 1) / 365.25, 7, 1, ())
    index = data.index
    notes: tuple[str, ...] = ()
    if data.rate is not None and data.standard_error is not None:
        size = np.ones(len(data))
        seen = Observations(
            index / index[-1],
            np.log(data.rate),
            size,
            weight=(data.rate / data.standard_error) ** 2,
        )
    else:
        noise = measure_noise(data)
        size, notes = noise.size(data, index), noise.notes
        seen = Observations(
            index / index[-1], data.count, size * data.observed, dispersion=noise.dispersion
        )
    return Search(
        seen,
        data.starts(np.arange(index[-1] + 1)),
        data.middles(index),
        size,
        index[-1] / data.per_year,
        1,
        2,
        notes,
    )


def fit_joinpoints(
    data: Polls | Counts,
    settings: JoinpointSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Joinpoints:
    settings, search = settings or JoinpointSettings(), prepare(data)
    seen, warnings = search.data, list(search.notes)
    most = min(4, (len(data) - 2) // 4) if settings.most is None else settings.most
    step = wanted = settings.step or search.step
    while sum(comb(len(search.candidates(step)), k) for k in range(most + 1)) > MOST_MODELS:
        step += 1 + step // 20
    if step > wanted:
        unit = "day" if isinstance(data, Polls) else data.period
        warnings.append(
            f"The joinpoint search was coarsened to every {step} {unit}s, to stay under "
            f"{MOST_MODELS:,} models."
        )
    positions = search.candidates(step)
    if (possible := min(len(positions), (len(data) - 4) // 2)) < most:
        most = possible
        warnings.append(f"These data and this step leave room for at most {most} joinpoints.")
    candidates = positions / (len(search.starts) - 1)

    levels, best, log_rate = [], [], np.zeros(len(seen.time))
    with one_thread():
        for k in range(most + 1):
            progress(k / (most + 1), f"Searching models with {k} joinpoints")
            models = np.fromiter(
                chain.from_iterable(combinations(range(len(candidates)), k)), np.int64
            ).reshape(comb(len(candidates), k), k)
            bic, log_rate = _rank(seen, candidates, models, log_rate)
            levels.append((models, -bic / 2 + k * np.log(1 - GEOMETRIC) - np.log(len(models))))
            best.append(_best_line(search, positions[models[bic.argmin()]], float(bic.min())))
        chances = np.split(
            softmax(np.concatenate([weight for _, weight in levels])),
            np.cumsum([len(m) for m, _ in levels])[:-1],
        )
        curves = _draw_curves(
            seen, candidates, [m for m, _ in levels], chances, np.random.default_rng(seed)
        )

    if isinstance(data, Polls) and seen.share is not None:
        mean = data.size * (seen.share @ best[-1].curve)
        if chdtrc(len(data) - most - 2, ((data.count - mean) ** 2 / mean).sum()) < EVIDENT:
            warnings.append(
                "The polls differ by more than sampling explains, so some joinpoints may be only "
                "pollsters' differences."
            )
    p_date = sum(
        np.bincount(m.ravel(), np.repeat(p, m.shape[1]), len(candidates))
        for (m, _), p in zip(levels, chances, strict=True)
    )
    return Joinpoints(
        best=tuple(best),
        p_count=np.array([p.sum() for p in chances]),
        candidates=search.starts[positions],
        p_date=np.asarray(p_date, float),
        days=search.days,
        curve=Interval.about_median(search.size * np.exp(curves.clip(max=40))),
        average_change=Interval.about_median(
            _percent((curves[:, -1] - curves[:, 0]) / search.years)
        ),
        p_increase=float((curves[:, -1] > curves[:, 0]).mean()),
        models=sum(len(m) for m, _ in levels),
        warnings=tuple(warnings),
        total_change=Interval.about_median(_percent(curves[:, -1] - curves[:, 0])),
    )


def _percent(slope: FloatArray) -> FloatArray:
    return 100 * np.expm1(slope.clip(max=50))


def _rank(
    seen: Observations, candidates: FloatArray, models: IntArray, log_rate: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Every model's BIC, and the best one's log rate. The leaders' are exact, the rest close."""
    leaders = int(np.clip(250_000 / len(seen.time), 50, 1500))
    misfit, exact = np.zeros(len(models)), np.zeros(len(models), bool)
    for _ in range(2):
        rough = screen(seen, candidates, models, log_rate) if len(models) > leaders else 0 * misfit
        top = np.argsort(rough)[:leaders]
        if len(new := top[~exact[top]]):
            misfit[new], exact[new] = fit_exactly(seen, candidates[models[new]])[0], True
        winner = np.flatnonzero(exact)[misfit[exact].argmin()]
        knots = candidates[models[[winner]]]
        log_rate = design(seen.time, knots)[0] @ fit_exactly(seen, knots)[1][0]
    shifted = rough + np.median((misfit - rough)[top[len(top) // 2 :]])
    return seen.bic(
        np.where(exact, misfit, np.maximum(shifted, misfit[winner] + 1e-6)), models.shape[1]
    ), log_rate


def _best_line(search: Search, positions: IntArray, bic: float) -> BestLine:
    seen, knots = search.data, positions[None] / (len(search.starts) - 1)
    _, coefficients, covariance = (each[0] for each in fit_exactly(seen, knots))
    adding = np.tri(len(positions) + 1) / search.years
    slope = adding @ coefficients[1:]
    error = np.sqrt(np.abs(np.diag(adding @ covariance[1:, 1:] @ adding.T)))
    estimated = seen.weight is not None or seen.dispersion > 1
    reach = stdtrit(len(seen.value) - 2 * len(positions) - 2 if estimated else 10**6, 0.975) * error
    curve = search.size * np.exp((design(seen.time, knots)[0] @ coefficients).clip(max=40))
    change = Interval(*(_percent(slope + side * reach) for side in (0, -1, 1)))
    ratios = 1 + _percent(slope * search.years * np.diff(np.r_[0, knots[0], 1])) / 100
    return BestLine(bic, positions + 1, search.starts[positions], change, curve, ratios)


def _draw_curves(
    seen: Observations,
    candidates: FloatArray,
    levels: list[IntArray],
    chances: list[FloatArray],
    rng: np.random.Generator,
) -> FloatArray:
    """Log rates of models drawn by their probability, each with its own uncertainty."""
    curves = []
    for models, chance in zip(levels, chances, strict=True):
        if draws := round(DRAWS * chance.sum()):
            distinct, which = np.unique(
                resample(rng, np.log(chance + 1e-300), draws), return_inverse=True
            )
            _, coefficients, covariance = (
                a[which] for a in fit_exactly(seen, candidates[models[distinct]])
            )
            values, vectors = np.linalg.eigh(covariance)
            noise = (
                vectors @ (np.sqrt(values.clip(0)) * rng.standard_normal(values.shape))[..., None]
            )
            curves.append(
                (
                    design(seen.time, candidates[models[distinct[which]]])
                    @ (coefficients[..., None] + noise)
                )[..., 0]
            )
    return np.concatenate(curves)

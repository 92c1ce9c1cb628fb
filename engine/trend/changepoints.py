"""Poisson processes with up to two change points (Lei 2022, chapter 2), weighed together."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from engine.arrays import FloatArray, Progress, TimeArray, silent
from engine.datasets import Counts, Incidents, Population, RegionPanel, as_counts
from engine.draws import Interval, draw_counts
from engine.errors import check_choice
from engine.threads import one_thread
from engine.trend.average import probabilities
from engine.trend.course import Course, CourseSettings, Draws, fit_course, tell_course
from engine.trend.noise import Noise, measure_noise
from engine.trend.paths import Steps
from engine.trend.process import (
    DRAWS,
    END_SHARE,
    Posterior,
    Process,
    deviance_criterion,
    draw_posterior,
    mean_counts,
    rate_steps,
)
from engine.trend.rates import RATES, Prior
from engine.trend.record import MOST_CELLS, Record, binned_record, event_record
from engine.trend.segments import weigh_segments
from engine.trend.stan import BACKENDS, sample_process
from engine.trend.timeline import finest_timeline, has_days, require_enough, trend_counts

LARGEST_ERROR = 0.3


@dataclass(frozen=True, eq=False)
class ChangePointSettings:
    """With a `period`, incidents are counted by it; otherwise their dates are used.

    `priors` is "default" or "paper". `horizon` is how many coming periods to forecast.
    """

    period: str | None = None
    population: Population | None = None
    priors: str = "default"
    backend: str = "native"
    rates: tuple[str, ...] = tuple(RATES)
    change_points: tuple[int, ...] = (0, 1, 2)
    horizon: int = 5

    def __post_init__(self) -> None:
        check_choice(self.priors, ("default", "paper"), "set of priors")
        check_choice(self.backend, BACKENDS, "back end")
        for rate in self.rates or ("",):
            check_choice(rate, RATES, "rate function")
        for changes in self.change_points or ("",):
            check_choice(changes, (0, 1, 2), "number of change points")


@dataclass(frozen=True, eq=False)
class ChangePoints:
    """`counts` are the data by period. `fitted` is their mean, averaged over all models.

    `course` has the verdict and the changes. Under our priors the `models` compete there with a
    level that wanders, and share out its probabilities of 0, 1 and 2 steps.

    `coming` are the first days of the periods forecast. If the first is the data's unfinished last
    period, its forecast starts from the `so_far` incidents already seen.
    """

    TITLE = "Change points"
    VERSION = 3

    models: tuple[Process, ...]
    counts: Counts
    binned: bool
    noise: Noise
    fitted: Interval
    coming: TimeArray
    so_far: float
    seed: int
    warnings: tuple[str, ...]
    course: Course | None = None

    def p_changes(self, changes: int) -> float:
        return sum(model.probability for model in self.models if model.change_points == changes)

    @property
    def p_constant(self) -> float:
        return sum(model.probability for model in self.models if model.steady)

    def averaged(self, what: str, changes: int | None = None) -> np.ndarray:
        """Draws of one of a model's arrays, mixed over all models or those with `changes`."""
        models = [m for m in self.models if changes in (None, m.change_points)]
        return _mixed([getattr(m, what) for m in models], [m.probability for m in models])

    def forecast(self, model: Process | None = None) -> FloatArray:
        """Draws of the coming counts by one model or by all, shape (draws, periods)."""
        if self.course and not model:
            return self.course.forecast()
        expected = np.tile(model.expected if model else self.averaged("expected"), (5, 1)) + 1e-12
        drawn = draw_counts(
            np.random.default_rng(self.seed), expected, (self.noise.dispersion - 1) / expected
        )
        drawn[:, 0] += self.so_far
        return drawn


def _mixed(draws: list[np.ndarray], weights: list[float]) -> np.ndarray:
    total = np.cumsum(np.array(weights) + 1e-300)
    owner = np.searchsorted(total, (np.arange(DRAWS) + 0.5) / DRAWS * total[-1])
    return np.concatenate([each[owner == i] for i, each in enumerate(draws)])


def fit_change_points(
    data: Incidents | Counts | RegionPanel,
    settings: ChangePointSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> ChangePoints:
    """Fit every rate function with every number of change points, and give the verdict.

    With the paper's priors, or only some of the models, nothing else competes.
    """
    settings = settings or ChangePointSettings()
    fit, fitted = _fit(data, settings, seed, progress)
    if settings.priors == "paper" or len(fit.models) < 3 * len(RATES):
        return replace(fit, course=_own_course(data, settings, fit, fitted))
    course = fit_course(
        data, CourseSettings(settings.period, settings.population, settings.horizon), seed
    )
    steady = course.chances["steady"]
    classes = np.array([m.change_points + (not m.steady) for m in fit.models])
    evidence, chances = np.array([m.log_evidence for m in fit.models]), np.zeros(len(classes))
    shares = steady, max(course.p_steps[0] - steady, 0), *course.p_steps[1:]
    for each, chance in enumerate(shares):
        chances[classes == each] = chance * softmax(evidence[classes == each])
    models = (replace(m, probability=float(p)) for m, p in zip(fit.models, chances, strict=True))
    return replace(fit, models=tuple(models), fitted=course.fitted, course=course)


def weigh_processes(
    data: Incidents | Counts | RegionPanel,
    settings: ChangePointSettings,
    seed: int,
    progress: Progress = silent,
) -> ChangePoints:
    """The paper's models averaged among themselves, with no rival; there is no `course`."""
    return _fit(data, settings, seed, progress)[0]


def _own_course(
    data: Incidents | Counts | RegionPanel,
    settings: ChangePointSettings,
    fit: ChangePoints,
    fitted: FloatArray,
) -> Course:
    counts = fit.counts
    line = finest_timeline(data, counts, settings.period)
    p_steps = np.array([fit.p_changes(changes) for changes in range(3)])
    steps = tuple(
        Steps(
            line.position(fit.averaged("dates", changes)).round().astype(np.int64),
            np.log(fit.averaged("steps", changes)),
        )
        if p_steps[changes]
        else None
        for changes in (1, 2)
    )
    expected = fit.averaged("expected")
    draws = Draws(
        np.array([fit.p_constant, max(p_steps[0] - fit.p_constant, 0), 0, p_steps[1:].sum()]),
        p_steps,
        steps,
        np.log(fitted / fit.noise.size(counts, counts.index) + 1e-12),
        np.c_[fitted, expected],
        np.full(DRAWS, fit.noise.dispersion),
        len(fit.noise.waves) > 0,
    )
    course = tell_course(line, counts, draws, fit.seed)
    return replace(course, expected=expected, growth=fit.averaged("growth"))


def _fit(
    data: Incidents | Counts | RegionPanel,
    settings: ChangePointSettings,
    seed: int,
    progress: Progress,
) -> tuple[ChangePoints, FloatArray]:
    """Also gives the draws of the fitted means."""
    from joblib import Parallel, delayed

    paper = settings.priors == "paper"
    dated = isinstance(data, Incidents) and not settings.period and has_days(data)
    counts = (as_counts if paper and dated else trend_counts)(
        data, settings.period, settings.population
    )
    require_enough(data, counts, dated)
    index = np.r_[counts.index, counts.coming(settings.horizon)]
    noise = measure_noise(counts)
    if dated and isinstance(data, Incidents):
        record = event_record(data.settled(), counts, noise, index, paper)
        size = noise.size(replace(counts, by_day=False), index)
    else:
        record = binned_record(counts, noise, index, paper)
        size = noise.size(counts, index)
    if not record.binned:
        # The first period may open before the record does; its mean is that of a whole one.
        size[0] *= (counts.starts(index[:1] + 1) - counts.start[0]).astype(float)[0] / max(
            np.diff(record.period_edges[:, 0])[0], 0.5
        )
    size[len(counts)] *= 1 - counts.observed[-1] * counts.unfinished[-1]

    def fit_rate(rate: str) -> list[tuple[Process, np.ndarray]]:
        rng = np.random.default_rng([seed, list(RATES).index(rate)])
        prior = Prior(RATES[rate], paper, record.total, record.span)
        segments = weigh_segments(record, prior, max(settings.change_points), rng)
        fits = []
        for changes in settings.change_points:
            posterior, *evidence = draw_posterior(segments, changes, rng)
            if settings.backend == "stan":
                posterior = sample_process(record, prior, rate, posterior, rng)
            means = mean_counts(record, prior, posterior, record.period_edges) * size
            process = _process(rate, record, prior, posterior, evidence, means, counts, rng)
            fits.append((process, means[:, : len(counts)].astype(np.float32)))
        return fits

    models, fitted = [], []
    progress(0, "Fitting change points")
    # Stan runs its own chains side by side.
    threads = Parallel(1 if settings.backend == "stan" else -1, "threading", return_as="generator")
    with one_thread():
        for done, fits in enumerate(threads(map(delayed(fit_rate), settings.rates)), 1):
            models += [process for process, _ in fits]
            fitted += [means for _, means in fits]
            progress(done / len(settings.rates), "Fitting change points")

    kinds = [(model.rate, model.change_points) for model in models]
    chances = probabilities(kinds, [model.log_evidence for model in models])
    models = [replace(m, probability=float(p)) for m, p in zip(models, chances, strict=True)]
    draws = _mixed(fitted, list(chances)).astype(float)
    fit = ChangePoints(
        models=tuple(models),
        counts=counts,
        binned=record.binned,
        noise=noise,
        fitted=Interval.about_mean(draws),
        coming=counts.starts(index[len(counts) :]),
        so_far=float(counts.count[-1] * counts.unfinished[-1]),
        seed=seed,
        warnings=(*noise.notes, *_warnings(models, record, counts, paper)),
    )
    return fit, draws


def _process(
    rate: str, record: Record, prior: Prior, posterior: Posterior, evidence: list[float],
    means: FloatArray, counts: Counts, rng: np.random.Generator,
) -> Process:  # fmt: skip
    inner = posterior.bounds[:, 1:-1]
    times = record.edges[inner]
    if not record.binned:
        # An edge stands for the times around it.
        times = times + record.width[inner] * rng.uniform(-0.5, 0.5, times.shape)
    ends = (
        mean_counts(
            record, prior, posterior, record.span * np.array([[0, 1 - END_SHARE], [END_SHARE, 1]])
        )
        + 1e-12
    )
    fitted = means[:, : len(counts)].mean(axis=0)
    dic, sound = deviance_criterion(record, prior, posterior)
    return Process(
        rate=rate,
        change_points=inner.shape[1],
        log_evidence=evidence[0],
        evidence_error=evidence[1],
        probability=np.nan,
        dic=dic,
        dic_sound=sound,
        rss=float(((counts.count - fitted * counts.observed) ** 2).sum()),
        parameters=np.concatenate(prior.parameters(posterior.scores), axis=-1),
        times=times,
        dates=record.dates(times),
        steps=rate_steps(record, prior, posterior),
        growth=ends[:, 1] / ends[:, 0],
        fitted=fitted,
        expected=means[:, len(counts) :],
        diagnostics=posterior.diagnostics,
    )


def _warnings(models: list[Process], record: Record, counts: Counts, paper: bool) -> list[str]:
    warnings = [*{model.diagnostics.notice for model in models} - {""}]
    # Under our priors the verdict and the forecast do not rest on these models' own draws.
    poor = [
        m.title
        for m in models
        if m.probability > 0.05
        and (
            m.evidence_error > LARGEST_ERROR
            or (m.diagnostics.poor and (paper or m.diagnostics.r_hat))
        )
    ]
    if poor:
        warnings.append(
            f"The sampler did poorly for: {'; '.join(poor)}. See if another seed agrees."
        )
    if record.binned and len(record.count) <= counts.index[-1]:
        warnings.append(f"The search was coarsened to at most {MOST_CELLS} possible change dates.")
    if paper:
        warnings.append(
            "The paper's priors suit only rare events, and let a late change leave the last "
            "segment almost unknown. Forecast means can then be wild, so medians are shown."
        )
    return warnings

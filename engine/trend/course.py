"""The course of a rate: steady, wandering, gradual, or broken by a sudden change."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import FloatArray, IntArray, Progress, TimeArray, silent
from engine.datasets import Counts, Incidents, Population, RegionPanel
from engine.draws import Interval, draw_counts
from engine.threads import one_thread
from engine.trend.cells import Cells, make_cells, waves_over
from engine.trend.paths import PathSampler, Steps
from engine.trend.rivals import log_sum, weigh_rivals
from engine.trend.story import Change, plain_changes, plain_course, stretch
from engine.trend.timeline import Level, Timeline, finest_timeline, trend_counts, weekday

VERDICTS = ("steady", "gradual", "wandering", "break")
CLAIMED, POSSIBLE = 2 / 3, 1 / 3
END_SHARE = 0.1
FORECAST_DRAWS = 10_000


@dataclass(frozen=True, eq=False)
class CourseSettings:
    """With a `period`, incidents are counted by it; otherwise their dates are used."""

    period: str | None = None
    population: Population | None = None
    horizon: int = 5


@dataclass(frozen=True, eq=False)
class Course:
    """`verdict` is one of `VERDICTS`, and `chances` has the probability of each.

    `changes` are the sudden changes of a "break". Under another verdict, `possible` may hold some
    that are not established. `levels` are plain counts at the start, at any turns and at the end,
    if the rate clearly moved between them; lines through them explain `explained` of its variance.
    `usual` is the whole record's level and `latest` its last stretch's. `odd` are one-offs, which
    were given little weight.

    `p_steps` is the probability of 0, 1 and 2 steps, and `p_date` that of a step in each
    period from the first to the last. `growth` holds draws of the rate in the record's last tenth
    over that in its first.

    `fitted` is the mean of each of the `counts`, were it whole. `expected` (draws, periods) is that
    of what is still to come in the `coming` periods, whose variance is `dispersion` times as much.
    """

    TITLE = "Course of the rate"
    VERSION = 2

    counts: Counts
    unit: str
    verdict: str
    chances: dict[str, float]
    changes: tuple[Change, ...]
    possible: tuple[Change, ...]
    levels: tuple[Level, ...]
    explained: float
    usual: Level
    latest: Level
    odd: tuple[Level, ...]
    seasonal: bool
    p_steps: FloatArray
    p_date: FloatArray
    growth: FloatArray
    fitted: Interval
    coming: TimeArray
    expected: FloatArray
    dispersion: FloatArray
    so_far: float
    seed: int

    def forecast(self) -> FloatArray:
        """Draws of the coming counts, shape (draws, periods)."""
        rows = np.arange(FORECAST_DRAWS) % len(self.expected)
        expected = self.expected[rows] + 1e-12
        extra = (self.dispersion[rows, None] - 1) / expected
        drawn = draw_counts(np.random.default_rng(self.seed), expected, extra)
        drawn[:, 0] += self.so_far
        return drawn


@dataclass(frozen=True, eq=False)
class Draws:
    """What any family of models hands over to have its course told; see `Course`.

    `log_rate` is free of season, and `mean` is not. Both are (draws, periods), the coming ones
    last. `steps` are the draws given one step, and given two; None where that is ruled out.
    """

    chances: FloatArray
    p_steps: FloatArray
    steps: tuple[Steps | None, ...]
    log_rate: FloatArray
    mean: FloatArray
    dispersion: FloatArray
    seasonal: bool
    odd: tuple[Level, ...] = ()


def fit_course(
    data: Incidents | Counts | RegionPanel,
    settings: CourseSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Course:
    """Let sudden changes compete with a level that is flat, curves or wanders."""
    settings = settings or CourseSettings()
    progress(0, "Looking for changes")
    counts = trend_counts(data, settings.period, settings.population)
    line = finest_timeline(data, counts, settings.period)
    index = np.r_[counts.index, counts.coming(settings.horizon)]
    with one_thread():
        cells = make_cells(line)
        draws = _draw(cells, counts, index, np.random.default_rng(seed))
        return tell_course(cells.without_odd(), counts, draws, seed)


def _spans(line: Timeline, counts: Counts, index: IntArray) -> FloatArray:
    return np.array([line.position(counts.starts(index + side)) for side in (0, 1)])


def _draw(cells: Cells, counts: Counts, index: IntArray, rng: np.random.Generator) -> Draws:
    line, known = cells.timeline, len(counts)
    accounts, weighed = weigh_rivals(cells, rng)
    total = log_sum(np.concatenate([each.log_weight for each in weighed]))
    weights = [np.exp(each.log_weight - total) for each in weighed]
    p_steps = np.array([each.sum() for each in weights])
    # What is still to come of an unfinished period lies at its end.
    spans = _spans(line, counts, index)
    spans[0, known] = min(max(spans[0, known], len(line) - 1), spans[1, known] - 1e-3)
    sampler, paths, steps = PathSampler(cells, spans, rng), [], []
    for cases, chance in zip(weighed, p_steps, strict=True):
        drawn, dated = sampler.draw(accounts, cases, chance) if chance > 0.005 else ([], None)
        paths += drawn
        steps.append(dated)
    log_rate, waves, dispersion = (
        np.concatenate([getattr(path, name) for path in paths])
        for name in ("log_rate", "waves", "dispersion")
    )
    season = waves_over(counts.starts(index), counts.starts(index + 1), waves.shape[1])
    mean = np.exp((log_rate + waves @ season.T).clip(max=30)) * counts.size(index)
    if counts.period == "day":
        mean *= line.weekdays[weekday(counts.starts(index))]
    # The mean of a normal log rate overstates a quiet series, so it is held to the total of the
    # periods that have no one-off.
    firsts, ends = cells.first[cells.odd, None], cells.end[cells.odd, None]
    plain = ~((spans[0, :known] < ends) & (spans[1, :known] > firsts)).any(axis=0)
    if plain.any():
        fitted = mean[:, :known].mean(axis=0) * counts.observed
        mean *= max(counts.count @ plain, 0.5) / (fitted @ plain)
    seasonal = sum(
        weight @ (accounts.season[cases.account] > 0)
        for weight, cases in zip(weights, weighed, strict=True)
    )
    return Draws(
        np.r_[np.bincount(accounts.kind, weights[0], 3), p_steps[1:].sum()],
        p_steps,
        tuple(steps[1:]),
        log_rate,
        mean,
        dispersion,
        bool(seasonal > 0.75),
        tuple(map(line.level, cells.first[cells.odd], cells.end[cells.odd])),
    )


def tell_course(line: Timeline, counts: Counts, draws: Draws, seed: int) -> Course:
    known, broken = len(counts), draws.chances[-1]
    spans = _spans(line, counts, counts.index).clip(0, len(line))
    changes = _changes(line, draws) if broken >= POSSIBLE else ()
    claimed = bool(changes) and broken >= CLAIMED
    levels, explained = plain_course(line, spans, draws.log_rate[:, :known], draws.seasonal)
    every = _spans(line, counts, np.arange(counts.index[-1] + 1))[0]
    p_date = np.zeros(len(every))
    for steps, chance in zip(draws.steps, draws.p_steps[1:], strict=True):
        if steps:
            period = (np.searchsorted(every, steps.positions.ravel() + 1e-6) - 1).clip(0)
            p_date += chance * np.bincount(period, minlength=len(every)) / len(steps.positions)
    ends = max(1, round(END_SHARE * known))
    rate = np.exp(draws.log_rate[:, :known].clip(-60, 60))
    expected = draws.mean[:, known:].copy()
    expected[:, 0] *= 1 - counts.observed[-1] * counts.unfinished[-1]
    return Course(
        counts=counts,
        unit=line.period,
        verdict="break" if claimed else _unbroken(draws.chances),
        chances=dict(zip(VERDICTS, map(float, draws.chances), strict=True)),
        changes=changes if claimed else (),
        possible=() if claimed else changes,
        levels=levels,
        explained=explained,
        usual=line.level(0, len(line)),
        latest=line.level(len(line) - stretch(line, draws.seasonal), len(line)),
        odd=draws.odd,
        seasonal=draws.seasonal,
        p_steps=draws.p_steps,
        p_date=p_date,
        growth=rate[:, -ends:].sum(axis=1) / rate[:, :ends].sum(axis=1),
        fitted=Interval.about_mean(draws.mean[:, :known]),
        coming=counts.starts(counts.coming(expected.shape[1])),
        expected=expected,
        dispersion=draws.dispersion,
        so_far=float(counts.count[-1] * counts.unfinished[-1]),
        seed=seed,
    )


def _unbroken(chances: FloatArray) -> str:
    """The likeliest account that has no sudden change; steady only if it leads them all."""
    steady, gradual, wandering, _ = chances
    if steady >= 0.5 or (steady >= 0.35 and steady == chances.max()):
        return "steady"
    return "gradual" if gradual >= wandering else "wandering"


def _changes(line: Timeline, draws: Draws) -> tuple[Change, ...]:
    """Two where two are likely enough to claim, and otherwise the one that stands out."""
    one, two = draws.steps
    both = two if draws.p_steps[2] >= CLAIMED or not one else None
    told = (plain_changes(line, steps, draws.seasonal) for steps in (both, one) if steps)
    return next(filter(None, told), ())

"""A self-exciting model in place and time: the share of events that follow from an earlier one."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import brentq

from engine.arrays import BoolArray, FloatArray, Progress, silent
from engine.repeats.events import DAY_SECONDS, Events
from engine.repeats.mixture import amount_bound, fit_amounts, log_likelihood
from engine.repeats.pairs import count_near
from engine.repeats.settings import RepeatSettings
from engine.repeats.shapes import DELAYS, DRIFTS, REACH, SAME_EVENT_DELAYS, SPREADS, Layout, Shapes
from engine.repeats.share import HeldOut, TriggeredShare
from engine.repeats.weekdays import weekday_factor

MOST_EVENTS, MOST_PAIRS = 20_000, 3_000_000
ROUNDS = 3
# Log-likelihoods. Two dozen shapes that can only add each pick up some noise, so both are above
# the 1.92 of one free parameter.
GAIN_TO_CLAIM, DROP_AT_BOUND = 6.0, 3.0
GAIN_TO_KEEP = 2.0
# A repeat later or further than any shape is missed, which the likelihood cannot know.
BEYOND_THE_SHAPES = 1.05
HELD_OUT_SHARE = 0.25


def fit_hawkes(
    events: Events,
    exposure: FloatArray,
    settings: RepeatSettings,
    rng: np.random.Generator,
    progress: Progress = silent,
) -> TriggeredShare:
    """`exposure` is the share of each day's incidents that the data hold."""
    spreads = np.r_[SPREADS[0], SPREADS[1:] * max(settings.distances[-1] / 500, 1)]
    events = events[~events.copies()][-MOST_EVENTS:]
    while (pairs := count_near(events.xy, REACH * spreads[-1])) > MOST_PAIRS:
        events = events[-int(0.98 * len(events) * np.sqrt(MOST_PAIRS / pairs)) :]
    layout = _layout(events, exposure, spreads, max(settings.days[-1] / 28, 1), rng)
    shapes = Shapes(layout, rng)
    following = shapes.following(np.r_[layout.delays, layout.same_event])
    broad = shapes.broad(np.ones(len(events), bool))
    repeats = len(layout.delays) * len(spreads)

    # Stochastic declustering (Zhuang, Ogata and Vere-Jones 2002): a repeat must not also raise
    # the background of its own neighbourhood.
    weights, amounts = np.ones(len(events)), None
    for _ in range(ROUNDS):
        progress(0, "Fitting the self-exciting model")
        table = np.hstack([following, shapes.background(weights), broad])
        amounts = fit_amounts(table, start=amounts)
        weights = 1 - following @ amounts[: following.shape[1]] / (table @ amounts)
    assert amounts is not None
    index = np.arange(table.shape[1])
    triggered, background = index < repeats, index >= following.shape[1]

    def share(fit: FloatArray) -> float:
        return float(fit[triggered].sum() / fit[triggered | background].sum())

    best = log_likelihood(table, amounts)
    upper = share(amount_bound(table, amounts, triggered, best - DROP_AT_BOUND, True))
    upper = min(upper * BEYOND_THE_SHAPES, 1.0)
    held_out = _held_out(shapes, following, repeats)
    if best - log_likelihood(table, _refit(table, amounts, ~triggered)) < GAIN_TO_CLAIM:
        return TriggeredShare(0.0, 0.0, upper, None, None, len(events), held_out)
    lower = share(amount_bound(table, amounts, triggered, best - DROP_AT_BOUND, False))
    amounts = _without_noise(table, amounts, triggered, background)
    value = share(amounts)
    by_shape = amounts[triggered].reshape(len(layout.delays), len(spreads))
    days = _median(by_shape.sum(axis=1), layout.delays, 1)
    metres = _median(by_shape.sum(axis=0), np.sqrt(2) * spreads, 2)
    return TriggeredShare(
        value, min(lower, value), max(upper, value), days, metres, len(events), held_out
    )


def _layout(
    events: Events,
    exposure: FloatArray,
    spreads: FloatArray,
    stretch: float,
    rng: np.random.Generator,
) -> Layout:
    """Draw each time within its window, on a clock that absorbs trend, season and weekday."""
    half = np.maximum(events.half, 30)
    days = (events.middle + half * rng.uniform(-1, 1, len(events))) / DAY_SECONDS
    first = int(events.days[0])
    exposure = exposure[first:]
    days = np.clip(days - first, 0, len(exposure) - 1e-6)
    counts = np.bincount(days.astype(int), minlength=len(exposure)).astype(float)
    size = np.maximum(exposure, 0.02) * weekday_factor(counts, exposure) + 1e-6
    rate = _city_rate(counts, size)
    clock = np.r_[0, np.cumsum(rate)] * len(rate) / rate.sum()
    time = np.interp(days, np.arange(len(clock)), clock)
    order = np.argsort(time)
    # Rows of one event with wide windows are drawn hours apart.
    blurred = (0.4,) if np.mean(events.half >= DAY_SECONDS / 4) > 0.25 else ()
    # A delay or a drift as long as the record cannot be told from the standing map.
    delays, drifts = stretch * DELAYS, stretch * DRIFTS
    return Layout(
        xy=events.xy[order],
        time=time[order],
        end=float(clock[-1]),
        spreads=spreads,
        delays=delays[: max((delays < clock[-1] / 8).sum(), 2)],
        same_event=np.array([*SAME_EVENT_DELAYS, *blurred]),
        drifts=drifts[drifts < clock[-1]],
    )


def _city_rate(counts: FloatArray, size: FloatArray) -> FloatArray:
    """Smooth, except on a day so busy everywhere that it can only be a cause of its own."""
    # Wide enough to hold about a hundred events, so that one bunch of repeats does not bend it.
    width = max(4.0, 40 * len(counts) / counts.sum())
    usual = np.ones(len(counts), bool)
    for _ in range(3):
        level = gaussian_filter1d(counts * usual, width)
        rate = size * level / (gaussian_filter1d(size * usual, width) + 1e-9)
        usual = counts <= 3 * rate + 10
    return np.where(usual, rate, counts) + 1e-9


def _refit(table: FloatArray, amounts: FloatArray, kept: BoolArray) -> FloatArray:
    fit = np.zeros(len(amounts))
    fit[kept] = fit_amounts(table[:, kept], start=amounts[kept])
    return fit


def _without_noise(
    table: FloatArray, amounts: FloatArray, triggered: BoolArray, background: BoolArray
) -> FloatArray:
    """Drop the following shapes that earn too little: an amount can only err upwards from zero."""
    kept = amounts > 0.05
    # The widest map gives every event some rate.
    kept[-1] = True
    while (kept & triggered).sum() > 1:
        candidates = np.flatnonzero(kept & ~background)
        scaled = table[:, kept] / (table @ amounts)[:, None]
        curvature = scaled.T @ scaled
        curvature += np.diag(1e-6 * np.diag(curvature) + 1e-30)
        variance = np.zeros(len(amounts))
        variance[kept] = np.diag(np.linalg.inv(curvature))
        trial = kept.copy()
        trial[candidates[np.argmin(amounts[candidates] ** 2 / variance[candidates])]] = False
        smaller = _refit(table, amounts, trial)
        if log_likelihood(table, amounts) - log_likelihood(table, smaller) > GAIN_TO_KEEP:
            break
        amounts, kept = smaller, trial
    return amounts


def _median(amounts: FloatArray, scales: FloatArray, power: int) -> float:
    """Of a mixture whose parts have the survival functions exp(-(x / scale) ** power)."""
    weights = amounts / amounts.sum()
    return brentq(lambda x: weights @ np.exp(-((x / scales) ** power)) - 0.5, 0, 5 * scales.max())


def _held_out(shapes: Shapes, following: FloatArray, repeats: int) -> HeldOut | None:
    """Fit on the earlier events; score where each of the last quarter fell, given all before it."""
    layout = shapes.layout
    size = len(layout.time)
    later = np.arange(size) >= (1 - HELD_OUT_SHARE) * size
    # The first events have too little past to make a map from.
    fitted = ~later & (np.arange(size) >= size / 4)
    table = np.hstack([following, shapes.past_background(), shapes.broad(~later)])
    mass = np.full(table.shape, 1 / layout.end)
    delays = np.r_[layout.delays, layout.same_event]
    mass[:, : following.shape[1]] = shapes.mass_following(delays)
    start, stop = layout.time[fitted][[0, -1]]
    cost = np.full(table.shape[1], (stop - start) / layout.end)
    cost[: following.shape[1]] = shapes.share_following(delays, start, stop)
    cost += 1e-9
    scores = []
    for first in (0, repeats):
        amounts = fit_amounts((table[fitted] / cost)[:, first:]) / cost[first:]
        amounts[-1] += 1
        scores.append(np.log(table[later, first:] @ amounts / (mass[later, first:] @ amounts)))
    groups = np.arange(later.sum()) * 20 // later.sum()
    return HeldOut.of(scores[0] - scores[1], groups, int(later.sum()))

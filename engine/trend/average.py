"""The paper's processes averaged into one forecast, with nothing worked out beyond that."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from engine.arrays import FloatArray
from engine.datasets import Counts
from engine.draws import draw_counts
from engine.threads import one_thread
from engine.trend.noise import measure_noise
from engine.trend.process import DRAWS, draw_posterior, mean_counts, process_title
from engine.trend.rates import RATES, Prior
from engine.trend.record import binned_record
from engine.trend.segments import weigh_segments
from engine.trend.timeline import FEWEST_PERIODS

# Beforehand: a steady rate 1/2, a smooth trend 1/4, one break 1/6 and two breaks 1/12.
STEADY, PRIOR_BY_CHANGES = 1 / 2, (1 / 4 / 5, 1 / 6 / 6, 1 / 12 / 6)


def probabilities(models: Sequence[tuple[str, int]], log_evidence: Sequence[float]) -> FloatArray:
    """Of some pairs of a rate function and a number of change points, among themselves."""
    before = [STEADY if each == ("constant", 0) else PRIOR_BY_CHANGES[each[1]] for each in models]
    return softmax(np.log(before) + log_evidence)


def average_forecast(
    counts: Counts, rates: Sequence[str], horizon: int, seed: int
) -> tuple[FloatArray, FloatArray, str]:
    """Draws of the counts after some whole periods, the fitted means, and the likeliest model."""
    counts.require(FEWEST_PERIODS, "A search for changes")
    index, noise = np.r_[counts.index, counts.coming(horizon)], measure_noise(counts)
    record = binned_record(counts, noise, index, paper=False)
    priors = {rate: Prior(RATES[rate], False, record.total, record.span) for rate in rates}
    models = [(rate, changes) for rate in rates for changes in range(3)]
    rng, means = np.random.default_rng(seed), []
    with one_thread():
        segments = {rate: weigh_segments(record, priors[rate], 2, rng) for rate in rates}
        chances = probabilities(models, [segments[r].log_evidence(k) for r, k in models])
        for (rate, changes), draws in zip(models, np.round(DRAWS * chances), strict=True):
            if draws:
                whole, rows = draw_posterior(segments[rate], changes, rng)[0], slice(int(draws))
                part = replace(whole, bounds=whole.bounds[rows], scores=whole.scores[rows])
                means.append(mean_counts(record, priors[rate], part, record.period_edges))
    fitted, coming = np.split(np.concatenate(means) * noise.size(counts, index), [len(counts)], 1)
    expected = np.tile(coming, (5, 1)) + 1e-12
    return (
        draw_counts(rng, expected, (noise.dispersion - 1) / expected),
        fitted.mean(axis=0),
        process_title(*models[chances.argmax()]),
    )

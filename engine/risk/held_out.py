"""Testing the state models on years that they have not seen."""

from collections import defaultdict

import numpy as np

from engine.arrays import FloatArray, Progress
from engine.risk.pooled import fit_pooled
from engine.risk.record import StateRecord, as_shares, in_year

HELD_OUT_YEARS = 8


def held_out_scores(
    data: StateRecord, parts: tuple | None, progress: Progress
) -> tuple[dict[str, FloatArray], FloatArray]:
    """Leave out each late year in turn, and predict where its incidents fell."""
    columns = np.flatnonzero(data.follows & data.count.any(axis=0))[-HELD_OUT_YEARS:]
    if len(data.years) < 3 or not len(columns):
        return {}, np.zeros(0)
    scores: dict[str, list[FloatArray]] = defaultdict(list)
    for done, column in enumerate(columns):
        progress(0.3 + 0.6 * done / len(columns), "Testing on held-out years")
        others = np.arange(len(data.years)) != column
        known = data.known[:, column]
        pooled = fit_pooled(data.count * others, data.people * data.time * others)
        people = data.people[:, column]
        predicted = {"population": people, "pooled": people * pooled.shape / pooled.rate}
        fit = parts and data.zero_inflated(parts, data.lagged, others & data.follows, starts=4)
        if fit and fit.coefficients.any():
            predicted["zip"] = fit.shares(in_year(data.lagged, column))
        for name, amounts in predicted.items():
            scores[name].append(np.log(as_shares(amounts[known]).clip(1e-12)))
    complete = {
        name: np.concatenate(each) for name, each in scores.items() if len(each) == len(columns)
    }
    return complete, data.count.T[columns][data.known.T[columns]]

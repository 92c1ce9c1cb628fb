"""How many incidents a span will hold once all its reports are in."""

import numpy as np
from scipy.special import nbdtrik

from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.draws import Interval


def likely_counts(
    incidents: Incidents, count: FloatArray, known: FloatArray, days: int
) -> Interval:
    """`count` of the last `days` days is the share `known` of the final one.

    The reports to come are negative binomial. Their spread allows for how much they varied at
    earlier cut-offs, and for the delays being estimates.
    """
    delays = incidents.arrivals.own
    odds = np.maximum(1 / known - 1, 1e-9)
    pending = (count + 0.5) * odds
    scatter, learnt_from = (delays.scatter(days), len(delays.lag)) if delays else (1.0, 1e9)
    variance = scatter * pending * (1 + odds) + pending**2 / np.maximum(
        learnt_from * (1 - known), 4
    )
    chance = np.minimum(pending / variance, 1 - 1e-9)
    size = pending * chance / (1 - chance)
    lower, upper = (np.ceil(np.nan_to_num(nbdtrik(q, size, chance))) for q in (0.025, 0.975))
    value, settled = count / known, odds < 1e-6
    return Interval(
        value,
        np.where(settled, count, np.minimum(count + lower, value)),
        np.where(settled, count, np.maximum(count + upper, value)),
    )

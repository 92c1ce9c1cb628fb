"""How each area's week departs from the city's, shrunk toward it by empirical Bayes.

A departure multiplies the city's pattern by exp(SHAPES @ θ). The θ of ordinary areas share a normal
prior, whose spread is learnt from how much they really differ. An exceptional area has a wide one,
or twenty like areas would hide the one that is unlike them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtrc

from engine.arrays import FloatArray, IntArray
from engine.parallel import spread
from engine.patrol.coverage import Coverage
from engine.patrol.hours import HOURS

EXCEPTIONAL_SHARE, EXCEPTIONAL_VARIANCE = 0.02, 0.1
_HOUR = np.arange(HOURS) + 0.5
_WEEKEND = (_HOUR >= 120) - 2 / 7


def _waves(*cycles_a_week: int) -> list[FloatArray]:
    return [wave(2 * np.pi * n * _HOUR / HOURS) for n in cycles_a_week for wave in (np.sin, np.cos)]


# Shapes in one family share a prior variance.
_FAMILIES = (
    _waves(7),
    _waves(14, 21),
    [_WEEKEND, *_waves(1)],
    [_WEEKEND * w for w in _waves(7, 14)],
)
SHAPES = np.column_stack([shape for family in _FAMILIES for shape in family])
_FAMILY = np.repeat(np.arange(len(_FAMILIES)), [len(family) for family in _FAMILIES])


@dataclass(frozen=True, eq=False)
class Departures:
    """`patterns` (areas, 168) average 1. `p_value` tests that an area's week is the city's."""

    patterns: FloatArray
    p_value: FloatArray


def _derivatives(
    coverage: Coverage, rate: FloatArray, exposure: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The score for θ, and its information as the incidents' own scores show it."""
    centred = SHAPES - np.average(SHAPES, axis=0, weights=rate * exposure)
    scores = (coverage.edges @ np.cumsum(centred * rate[:, None], axis=0)) / coverage.mass(rate)[
        :, None
    ]
    return coverage.counts @ scores, (scores.T * coverage.counts) @ scores


def _fit_area(
    coverage: Coverage,
    city: FloatArray,
    exposure: FloatArray,
    typical: FloatArray,
    precision: FloatArray,
) -> FloatArray:
    theta = np.zeros(len(precision))
    for _ in range(12):
        score, own = _derivatives(coverage, city * np.exp(SHAPES @ theta), exposure)
        step = np.linalg.solve(
            (own + coverage.counts.sum() * typical) / 2 + precision, score - precision @ theta
        )
        theta += step / max(1, np.abs(SHAPES @ step).max())
        if np.abs(step).max() < 3e-3:
            break
    return city * np.exp(SHAPES @ theta)


def fit_departures(
    coverage: Coverage, area: IntArray, areas: int, city: FloatArray, exposure: FloatArray
) -> Departures:
    """`city` is the pooled intensity and `exposure` how often each hour was observed, (168,)."""
    if areas == 1:
        return Departures(city[None] / city.mean(), np.ones(1))
    sizes = np.bincount(area, minlength=areas)
    parts = [
        coverage.subset(rows)
        for rows in np.split(np.argsort(area, kind="stable"), sizes.cumsum()[:-1])
    ]
    scores = np.array([_derivatives(part, city, exposure)[0] for part in parts])
    typical = _derivatives(coverage, city, exposure)[1] / len(area) + 1e-6 * np.eye(len(_FAMILY))
    root = np.linalg.cholesky(typical)
    # Under the city's pattern these are standard normal, less the area's own pull on the city.
    others = np.maximum(sizes * (1 - sizes / len(area)), 1e-9)[:, None]
    white = np.linalg.solve(root, scores.T).T / np.sqrt(others)

    def priors(logs: FloatArray) -> FloatArray:
        """The variances of θ, for an ordinary area and for an exceptional one."""
        return np.exp(logs)[_FAMILY] + [[0], [EXCEPTIONAL_VARIANCE]]

    def evidence(logs: FloatArray) -> FloatArray:
        """Each area's log probability with each prior, (areas, 2)."""
        values, vectors = np.linalg.eigh((root.T * priors(logs)[:, None]) @ root)
        variance = 1 + others * values[:, None]
        fits = -(np.log(variance) + (white @ vectors) ** 2 / variance).sum(axis=2) / 2
        return fits.T + np.log([1 - EXCEPTIONAL_SHARE, EXCEPTIONAL_SHARE])

    logs = minimize(
        lambda logs: -np.logaddexp(*evidence(logs).T).sum(),
        np.full(len(_FAMILIES), -4.0),
        bounds=[(-12, 0)] * len(_FAMILIES),
    ).x
    variances = priors(logs)[evidence(logs).argmax(axis=1)]
    tasks = [
        (part, city, exposure, typical, np.diag(1 / variance))
        for part, variance in zip(parts, variances, strict=True)
    ]
    patterns = np.array(spread(_fit_area, tasks, light=True))
    return Departures(
        patterns / patterns.mean(axis=1, keepdims=True),
        chdtrc(len(_FAMILY), (white**2).sum(axis=1)),
    )

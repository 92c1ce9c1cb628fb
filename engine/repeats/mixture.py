"""Maximum likelihood for a rate that is a sum of known shapes with unknown amounts."""

import numpy as np
from scipy.optimize import brentq, nnls

from engine.arrays import BoolArray, FloatArray

MOST_STEPS, CLOSE_ENOUGH = 60, 1e-3


def fit_amounts(
    shapes: FloatArray, cost: FloatArray | None = None, start: FloatArray | None = None
) -> FloatArray:
    """Maximise sum(log(shapes @ amounts)) - cost @ amounts over amounts of zero or more.

    `shapes` is (events, shapes): each shape's density at each event. A shape integrates to one, so
    at the usual cost of one its amount is the events that it explains. The problem is convex, and
    each step solves its quadratic approximation (Kim, Carbonetto, Stephens and Anitescu's mix-SQP).
    """
    events, size = shapes.shape
    cost = np.ones(size) if cost is None else cost
    amounts = np.full(size, events / size) if start is None else start + 1e-3
    for _ in range(8 if start is None else 1):
        amounts = amounts * ((1 / (shapes @ amounts)) @ shapes) / cost
    for _ in range(MOST_STEPS):
        rate = shapes @ amounts
        scaled = shapes / rate[:, None]
        slope = scaled.sum(axis=0) - cost
        curvature = scaled.T @ scaled
        unit = np.sqrt(np.diag(curvature)) + 1e-9
        curvature = curvature / np.outer(unit, unit) + 1e-7 * np.eye(size)
        root = np.linalg.cholesky(curvature)
        target = np.linalg.solve(root, slope / unit + curvature @ (amounts * unit))
        step = nnls(root.T, target, maxiter=50 * size)[0] / unit - amounts
        if slope @ step < CLOSE_ENOUGH:
            break
        change = scaled @ step
        # No event may lose almost all its rate in one step, or the next steps crawl back.
        length = min(1.0, 0.9 / max(-change.min(), 1e-9))
        while np.log1p(length * change).sum() < length * (cost @ step + 0.01 * slope @ step):
            length /= 2
        amounts = amounts + length * step
    return np.maximum(amounts, 0)


def log_likelihood(shapes: FloatArray, amounts: FloatArray) -> float:
    return float(np.log(shapes @ amounts).sum() - amounts.sum())


def amount_bound(
    shapes: FloatArray, amounts: FloatArray, chosen: BoolArray, floor: float, upper: bool
) -> FloatArray:
    """The fit with the most, or least, in the `chosen` shapes whose log-likelihood is `floor`.

    Making them cheaper or dearer traces the profile likelihood, as a Lagrange multiplier does.
    """
    latest = [amounts]

    def slack(push: float) -> float:
        cost = np.where(chosen, np.exp(-push if upper else push), 1.0)
        found = fit_amounts(shapes, cost, latest[0])
        latest[0] = found * len(shapes) / found.sum()
        return log_likelihood(shapes, latest[0]) - floor

    near, far = 0.0, 4 / np.sqrt(len(shapes))
    while slack(far) > 0:
        if far > 8:
            return latest[0]
        near, far = far, 2 * far
    if slack(near) > 0:
        slack(brentq(slack, near, far, rtol=0.02, xtol=1e-5))
    return latest[0]

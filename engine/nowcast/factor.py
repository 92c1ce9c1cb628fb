"""The single-factor model's likelihood and its exact gradient (Ramallo and others, eq. 1 to 12).

Each series is its loading times the factor, plus a part of its own; all are autoregressions. A
quarterly series loads on the sum of three months. statsmodels does the Kalman recursions. Fisher's
identity turns one smoothing pass into the whole gradient, where differences would need a pass for
each parameter.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize

from engine.arrays import BoolArray, FloatArray

# Bounds on the inverse tanh of a partial autocorrelation, and on a shock's log deviation.
PERSISTENCE, LOG_DEVIATION = (-3.2, 3.2), (-4.0, 1.5)
LEAD_IN, FLAT_ENOUGH, LOG_VARIANCE = 2, 0.3, 10


@dataclass(frozen=True, eq=False)
class FactorFit:
    """`parameters` has a row for the factor and for each series.

    A row holds the loading, the shock's log deviation and the inverse tanh of each partial
    autocorrelation. The factor's first two are fixed at zero, so its shocks have variance 1.
    """

    parameters: FloatArray
    log_likelihood: float
    converged: bool

    @property
    def loadings(self) -> FloatArray:
        return self.parameters[1:, 0]


def whitening(rows: FloatArray) -> FloatArray:
    """Durbin-Levinson: row k turns k + 1 values, oldest first, into the last one's unit shock."""
    partial = np.tanh(rows[..., 2:])
    order = partial.shape[-1]
    matrix = np.zeros((*rows.shape[:-1], order + 1, order + 1))
    matrix[..., 0, 0] = 1
    for k in range(order):
        matrix[..., k + 1, 1 : k + 2] = matrix[..., k, : k + 1]
        matrix[..., k + 1, : k + 1] -= partial[..., k, None] * matrix[..., k, k::-1]
    kept = np.cumprod(
        np.concatenate([1 - partial**2, np.ones_like(rows[..., :1])], axis=-1)[..., ::-1], axis=-1
    )[..., ::-1]
    return matrix * (np.sqrt(kept) * np.exp(-rows[..., 1:2]))[..., None]


class FactorModel:
    """`values` is (months, series), with NaN where unknown."""

    def __init__(self, values: FloatArray, quarterly: BoolArray, order: int = 2) -> None:
        from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

        self.values = np.pad(values, ((LEAD_IN, 0), (0, 0)), constant_values=np.nan)
        self.order = order
        series, width = values.shape[1], order + 1 + 2 * bool(quarterly.any())
        # The state holds one lag more than the filter needs, for the gradient's sake.
        self._blocks = np.r_[0, width + np.arange(series) * (order + 1)][:, None] + np.arange(
            order + 1
        )
        self._size, self._width = width + series * (order + 1), width
        lag = np.arange(width) - np.arange(order + 1)[:, None]
        self._sums = ((lag >= 0) & (lag < np.where(quarterly, 3, 1)[:, None, None])).astype(float)
        self._filter = KalmanSmoother(series, self._size, series + 1, tolerance=0)
        self._filter.bind(np.ascontiguousarray(self.values))
        self._filter["selection"] = np.eye(self._size)[:, self._blocks[:, 0]]
        self._filter.initialize_stationary()

    def matrices(self, parameters: FloatArray) -> dict[str, FloatArray]:
        shocks, heads = whitening(parameters)[:, -1], self._blocks[:, 0]
        transition = np.eye(self._size, k=-1)
        design = np.eye(self._size)[heads[1:]]
        transition[heads] = 0
        transition[heads[:, None], self._blocks[:, :-1]] = -shocks[:, -2::-1] / shocks[:, -1:]
        design[:, : self._width] = parameters[1:, :1] * self._sums[:, 0]
        return {
            "design": design,
            "transition": transition,
            "state_cov": np.diag(np.exp(2 * parameters[:, 1])),
        }

    def smooth(self, parameters: FloatArray) -> Any:
        return self._set(parameters).smooth(smoother_output=3)

    def _set(self, parameters: FloatArray) -> Any:
        for name, matrix in self.matrices(parameters).items():
            self._filter[name] = matrix
        return self._filter

    def expected(self, parameters: FloatArray) -> FloatArray:
        """Every series' expected value in every month, given the data."""
        self._set(parameters)._filter()
        state = np.asarray(self._filter._smooth(1).smoothed_state)
        return (self._filter["design"] @ state).T[LEAD_IN:]

    def likelihood(self, parameters: FloatArray) -> tuple[float, FloatArray]:
        """The log likelihood, and its gradient in the shape of `parameters`."""
        # The public `smooth` copies every matrix of every month, which takes twice the work's time.
        filtered = self._set(parameters)._filter()
        smoothed = self._filter._smooth(3)
        blocks = self._blocks
        state = np.asarray(smoothed.smoothed_state)
        covariance = np.asarray(smoothed.smoothed_state_cov)
        own = blocks[:, ::-1, None], blocks[:, None, ::-1]
        first = (covariance[..., 0] + np.outer(state[:, 0], state[:, 0]))[own]
        total = (covariance.sum(axis=-1) + state @ state.T)[own]

        steps = 1e-6 * np.eye(parameters.shape[1])[1:, None]
        nudged = whitening(parameters + np.array([steps, -steps]))
        logs = np.log(np.diagonal(nudged, axis1=-2, axis2=-1))
        start = nudged[..., :-1, :]
        shock = nudged[..., -1, :]
        complete = logs[..., :-1].sum(axis=-1) + state.shape[1] * logs[..., -1]
        complete -= (
            ((start @ first) * start).sum(axis=(-2, -1))
            + ((shock[..., None, :] @ total)[..., 0, :] * shock).sum(axis=-1)
        ) / 2

        # Where a series is observed, a change in its loading moves its own part the other way.
        shock = whitening(parameters)[1:, -1, ::-1]
        gradient = np.zeros_like(parameters)
        seen = np.pad(np.isfinite(self.values), ((self.order, 0), (0, 0)))
        seen = np.array(
            [seen[self.order - lag :][: len(self.values)] for lag in range(self.order + 1)]
        )
        with_factor = np.einsum("ij,ijwt->iwt", shock, covariance[blocks[1:], : self._width])
        with_factor += (
            np.einsum("ij,ijt->it", shock, state[blocks[1:]])[:, None] * state[: self._width]
        )
        gradient[1:, 0] = np.einsum("ik,kti,ikt->i", shock, seen, self._sums @ with_factor)
        gradient[:, 1:] = (complete[0] - complete[1]).T / 2e-6
        gradient[0, 1] = 0
        return float(np.sum(filtered.loglikelihood)), gradient

    def starts(self) -> list[FloatArray]:
        """Two guesses: that the factor is the series' average, and that it is the target."""
        filled, known = np.nan_to_num(self.values), np.isfinite(self.values)
        signs = np.where(filled.T @ filled[:, 0] < 0, -1, 1)
        guesses = []
        for proxy, spread in (
            (filled @ signs / known.sum(axis=1).clip(1), 2.5),
            (filled[:, 0], 1.5),
        ):
            explained = (
                filled.T @ proxy / np.sqrt((known.T @ proxy**2) * (filled**2).sum(axis=0) + 1e-12)
            ).clip(-0.9, 0.9)
            guess = np.zeros((len(signs) + 1, self.order + 2))
            guess[0, 2], guess[1:, 2] = np.arccosh(spread), 0.3
            guess[1:, 0], guess[1:, 1] = (
                explained / spread / self._sums[:, 0].sum(axis=1),
                np.log(1 - explained**2) / 2,
            )
            guesses.append(guess)
        return guesses

    def fit(self, start: FloatArray | None = None) -> FactorFit:
        """From the first start that converges. The sign makes the target's loading positive."""
        for guess in (*([] if start is None else [start]), *self.starts()):
            if (best := self._climb(guess)).converged:
                break
        best.parameters[:, 0] *= np.sign(best.loadings[0]) or 1
        return best

    def _climb(self, start: FloatArray) -> FactorFit:
        bounds = np.array(
            [[(-5, 5), LOG_DEVIATION, *[PERSISTENCE] * self.order]] * len(start), float
        )
        bounds[0, :2] = 0
        # Loadings are known far more sharply than the rest, so they are searched in finer units.
        units = np.tile(np.r_[0.3, np.ones(self.order + 1)], len(start))

        def loss(scaled: FloatArray) -> tuple[float, FloatArray]:
            parameters = (scaled * units).reshape(start.shape)
            # Several roots near 1 at once make the filter lose all precision, so hold short of
            # that.
            excess = (
                2 * np.log(np.cosh(parameters[:, 2:])).sum(axis=1, keepdims=True) - LOG_VARIANCE
            ).clip(0)
            height, gradient = (
                self.likelihood(parameters)
                if excess.max() < 3
                else (-10.0 * self.values.size, 0 * parameters)
            )
            height -= 10 * float((excess**2).sum())
            gradient[:, 2:] -= 40 * excess * np.tanh(parameters[:, 2:])
            return (
                (-height, -gradient.ravel() * units)
                if np.isfinite(height + gradient.sum())
                else (1e12, 0 * scaled)
            )

        limits = bounds.reshape(-1, 2) / units[:, None]
        found = minimize(
            loss,
            start.ravel() / units,
            jac=True,
            bounds=limits,
            options={"maxiter": 400, "maxcor": 40, "gtol": 5e-3, "ftol": 1e-10},
        )
        slope = np.abs((found.x - found.jac).clip(*limits.T) - found.x).max()
        return FactorFit(
            (found.x * units).reshape(start.shape),
            float(-found.fun),
            bool(slope < FLAT_ENOUGH and found.fun < 1e12),
        )

    def loading_errors(self, parameters: FloatArray) -> FloatArray:
        """Standard errors, from the observed information of the parameters not at a bound."""
        free = np.ones(parameters.shape, bool)
        free[:, 1], free[:, 2:] = (
            parameters[:, 1] > LOG_DEVIATION[0] + 1e-3,
            np.abs(parameters[:, 2:]) < PERSISTENCE[1] - 1e-3,
        )
        free[0, :2] = False
        steps = 1e-4 * np.eye(parameters.size)[free.ravel()]
        here = self.likelihood(parameters)[1]
        information = (
            np.array(
                [
                    (here - self.likelihood(parameters + step.reshape(free.shape))[1])[free]
                    for step in steps
                ]
            )
            / 1e-4
        )
        values, vectors = np.linalg.eigh((information + information.T) / 2)
        errors = np.zeros(parameters.shape)
        errors[free] = np.sqrt(vectors**2 @ (1 / values.clip(0.05)))
        return errors[1:, 0]

"""Zero-inflated Poisson regression, and the paper's Algorithm 1 for sharing incidents out."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.special import chdtrc, expit

from engine.arrays import FloatArray

STARTS = 10
# Beyond these, on standardised covariates, the likelihood is flat out to infinity.
LARGEST_COEFFICIENT, LARGEST_ERROR = 25, 25
_LOG_TIMES = np.linspace(-12, 32, 150)


@dataclass(frozen=True, eq=False)
class ZeroInflated:
    """`coefficients` are the zero part's, then the count part's, each led by its intercept.

    The zero part is the log odds that a state can have no incident. `problem` says why a fit must
    not be used.
    """

    zero: tuple[str, ...]
    count: tuple[str, ...]
    coefficients: FloatArray
    covariance: FloatArray
    log_likelihood: float
    problem: str | None

    @property
    def errors(self) -> FloatArray:
        return np.sqrt(self.covariance.diagonal())

    @property
    def wald_p(self) -> FloatArray:
        """The Wald test of the reduced model that lacks each term."""
        return chdtrc(1, (self.coefficients / self.errors) ** 2)

    def shares(
        self, variables: dict[str, FloatArray], coefficients: FloatArray | None = None
    ) -> FloatArray:
        """Each state's chance of getting an incident, from its values of the `variables`."""
        zero, count = (_design(variables, names) for names in (self.zero, self.count))
        odds, rates = np.split(
            self.coefficients if coefficients is None else coefficients, [zero.shape[1]]
        )
        log_rate = count @ rates
        return candidate_shares(
            expit(-(zero @ odds).clip(-200, 200)), np.exp((log_rate - log_rate.max()).clip(-25))
        )


def _design(variables: dict[str, FloatArray], names: tuple[str, ...]) -> FloatArray:
    return np.column_stack(
        [np.ones(len(variables["population"])), *(variables[name] for name in names)]
    )


def candidate_shares(candidate: FloatArray, rate: FloatArray) -> FloatArray:
    """The chance that Algorithm 1 picks each state, exactly.

    It makes each state a candidate at random and picks among those by `rate`, which is a race
    of exponential clocks. One integral over the winning time gives each state's chance of winning.
    Scaling the chances to sum to 1 is drawing again when there is no candidate.
    """
    elapsed = np.exp(_LOG_TIMES)[:, None] * rate / rate.max()
    log_waiting = np.log1p(np.minimum(candidate, 1 - 1e-15) * np.expm1(-elapsed))
    wins = (
        candidate * elapsed * np.exp(log_waiting.sum(axis=1, keepdims=True) - log_waiting - elapsed)
    ).sum(axis=0)
    return wins / wins.sum()


def share_out(totals: FloatArray, shares: FloatArray, rng: np.random.Generator) -> np.ndarray:
    """Algorithm 1 for all national draws at once; shape (draws, states)."""
    return rng.multinomial(totals.astype(np.int64), shares)


def share_out_plainly(
    totals: FloatArray, candidate: FloatArray, rate: FloatArray, rng: np.random.Generator
) -> np.ndarray:
    """Algorithm 1 one incident at a time, kept as the reference."""
    counts = np.zeros((len(totals), len(rate)), np.int64)
    for draw, total in enumerate(totals):
        for _ in range(int(total)):
            while not (candidates := rng.random(len(rate)) < candidate).any():
                pass
            reach = np.cumsum(rate * candidates)
            counts[draw, np.searchsorted(reach, rng.random() * reach[-1])] += 1
    return counts


def fit_zero_inflated(
    counts: FloatArray, exposure: FloatArray, variables: dict[str, FloatArray],
    zero: tuple[str, ...], count: tuple[str, ...], starts: int = STARTS,
) -> ZeroInflated:  # fmt: skip
    """Each array has one entry for each state and year. The best of several starts is kept."""
    from statsmodels.discrete.count_model import ZeroInflatedPoisson

    size = len(zero) + len(count) + 2

    def failed(problem: str, log_likelihood: float = np.nan) -> ZeroInflated:
        return ZeroInflated(zero, count, np.zeros(size), np.eye(size), log_likelihood, problem)

    if np.count_nonzero(counts) < size + 2 or counts.all():
        return failed("it needs more states with incidents, and some with none")
    if same := [name for name in (*zero, *count) if np.ptp(variables[name]) == 0]:
        return failed(f'"{same[0]}" never varies')
    scalings = []
    for names in (zero, count):
        design = _design(variables, names)
        scaling = np.diag(1 / np.r_[1, design[:, 1:].std(axis=0)])
        scaling[0, 1:] = -design[:, 1:].mean(axis=0) * scaling.diagonal()[1:]
        scalings.append(scaling)
    model = ZeroInflatedPoisson(
        counts,
        _design(variables, count) @ scalings[1],
        _design(variables, zero) @ scalings[0],
        exposure=exposure,
    )
    rng, centre = np.random.default_rng(0), np.zeros(size)
    centre[len(zero) + 1] = np.log(counts.sum() / exposure[counts > 0].sum())
    spread = np.r_[np.full(len(zero) + 1, 2.0), np.full(len(count) + 1, 0.3)]
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        fits = [
            model.fit(
                centre + bool(i) * rng.normal(0, spread),
                "bfgs",
                300,
                disp=False,
                gtol=1e-7,
                skip_hessian=True,
            )
            for i in range(starts)
        ]
        best = max(fits, key=lambda fit: np.nan_to_num(fit.llf, nan=-np.inf))
        # The library's own Hessian leaves out the block between the two parts.
        steps = 1e-5 * np.eye(size)
        information = (
            np.array([model.score(best.params - h) - model.score(best.params + h) for h in steps])
            / 2e-5
        )
        if not np.isfinite(information).all() or np.abs(
            model.score(best.params)
        ).max() > 1e-3 * len(counts):
            return failed("it did not converge", float(best.llf))
    values, vectors = np.linalg.eigh((information + information.T) / 2)
    separated = values[0] < LARGEST_ERROR**-2 or np.abs(best.params).max() > LARGEST_COEFFICIENT
    problem = "it separates: the data cannot pin its coefficients down" if separated else None
    unscale = block_diag(*scalings)
    covariance = (vectors / values.clip(1e-9)) @ vectors.T
    return ZeroInflated(
        zero,
        count,
        unscale @ best.params,
        unscale @ covariance @ unscale.T,
        float(best.llf),
        problem,
    )

"""The tests of Ramallo and others' Table 3: are the residuals normal and uncorrelated?"""

import numpy as np
from scipy import stats

from engine.arrays import FloatArray

TESTS = (
    "Kolmogorov-Smirnov",
    "Lilliefors",
    "Vasicek",
    "Shapiro-Francia",
    "Box-Pierce",
    "Ljung-Box",
)
SIMULATIONS = 2000


def residual_tests(residuals: FloatArray, rng: np.random.Generator) -> FloatArray:
    """The p-value of each of `TESTS`. The last two are at lag 1, as in the paper."""
    from statsmodels.stats.diagnostic import acorr_ljungbox, lilliefors

    values = residuals[np.isfinite(residuals)]
    scores = stats.zscore(values, ddof=1)
    serial = acorr_ljungbox(values, [1], boxpierce=True).iloc[0]
    normal = [
        stats.kstest(scores, "norm").pvalue,
        lilliefors(values)[1],
        vasicek(scores, rng),
        shapiro_francia(values),
    ]
    return np.array([*normal, serial["bp_pvalue"], serial["lb_pvalue"]])


def vasicek(scores: FloatArray, rng: np.random.Generator) -> float:
    """For its variance, the normal distribution has the most entropy. The p-value is simulated."""
    ordered = np.sort(np.r_[[scores], rng.standard_normal((SIMULATIONS, len(scores)))], axis=1)
    reach = int(np.sqrt(len(scores)) + 0.5)
    padded = np.pad(ordered, ((0, 0), (reach, reach)), "edge")
    # Vasicek's estimate up to a constant, as in scipy.stats, which is several times slower.
    with np.errstate(divide="ignore"):
        spacings = np.log(padded[:, 2 * reach :] - padded[:, : -2 * reach], dtype=np.float32)
    entropy = spacings.mean(axis=1) - np.log(ordered.std(axis=1))
    return float((entropy <= entropy[0]).mean())


def shapiro_francia(values: FloatArray) -> float:
    """With Royston's (1993) normal approximation."""
    n = len(values)
    fit = (
        np.corrcoef(np.sort(values), stats.norm.ppf((np.arange(1, n + 1) - 0.375) / (n + 0.25)))[
            0, 1
        ]
        ** 2
    )
    u, v = np.log(n), np.log(np.log(n))
    return float(
        stats.norm.sf(np.log1p(-fit), -1.2725 + 1.0521 * (v - u), 1.0308 - 0.26758 * (v + 2 / u))
    )

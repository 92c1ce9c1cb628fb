import numpy as np
import pytest
from scipy import stats

from engine import quantiles


@pytest.mark.parametrize("level", [0.025, 0.5, 0.975])
def test_negative_binomial_quantiles_equal_scipys(level):
    rng = np.random.default_rng(0)
    mean, size = 10 ** rng.uniform(-9, 6, 3000), 10 ** rng.uniform(-2, 9, 3000)
    expected = stats.nbinom.ppf(level, size, size / (size + mean))
    assert (quantiles.negative_binomial(level, mean, size) == expected).all()


@pytest.mark.parametrize("mean", [0.01, 6.05, 40_000])
def test_poisson_quantiles_equal_scipys(mean):
    levels = (np.arange(4000) + 0.5) / 4000
    assert (quantiles.poisson(levels, mean) == stats.poisson.ppf(levels, mean)).all()

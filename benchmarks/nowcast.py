"""The factor model's speed against statsmodels, and its December backcasts against every rival."""

import warnings

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measure import REAL_DATA, print_ratio, timed
from engine.datasets import Indicators
from engine.inputs import read
from engine.nowcast import NowcastSettings, Treatment, VintageSettings, backtest_vintages
from engine.nowcast.factor import FactorModel


def december_vintages(data: Indicators) -> VintageSettings:
    """2009 to 2020, with the delays of the paper's Table 1."""
    delays = dict.fromkeys(data.names, Treatment(delay=0))
    delays |= {"Quarterly": Treatment(delay=10), data.names[1]: Treatment(delay=12, yearly=True)}
    return VintageSettings(NowcastSettings(treatments=delays), years=12, step=12)


def main() -> None:
    from statsmodels.tsa.statespace.dynamic_factor import DynamicFactor

    data = read(REAL_DATA / "counts" / "homicide_model_input_2021_12.csv").data
    monthly = data.values[:, 1:]
    monthly = (monthly - np.nanmean(monthly, axis=0)) / np.nanstd(monthly, axis=0, ddof=1)
    # The library's own starting values raise an error on these series, so it gets plain ones.
    start = np.r_[[0.3] * 5, [0.4] * 5, 0.5, 0.3, [0.2, 0.1] * 5]
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        library = DynamicFactor(monthly, k_factors=1, factor_order=2, error_order=2)
        theirs, baseline = timed(
            lambda: library.fit(start, maxiter=1000, disp=False, cov_type="none")
        )
        ours, seconds = timed(lambda: FactorModel(monthly, np.zeros(5, bool)).fit())
    print_ratio("Five monthly series", seconds, "statsmodels' DynamicFactor", baseline)
    print(f"Log likelihood {ours.log_likelihood:.3f}; statsmodels {theirs.llf:.3f}")

    test = backtest_vintages(data, december_vintages(data))
    print("| Model | MAE | 2009 to 2019 | HLN p | PT p |")
    for model in sorted(test.estimates, key=lambda name: test.errors(name).mean()):
        errors = test.errors(model)
        print(
            f"| {model} | {errors.mean():.4f} | {errors[:-12].mean():.4f} | "
            f"{test.p_equal_accuracy(model):.2f} | {test.p_direction(model):.3f} |"
        )

"""Which forecast of period counts should be trusted? (Lei and MacKenzie 2023)"""

from engine.compare.backtest import Backtest, BacktestSettings, run_backtest
from engine.compare.comparison import Comparison, ComparisonSettings, compare_forecasters, what_if
from engine.compare.forecast import Forecast
from engine.compare.registry import FORECASTERS

__all__ = [
    "FORECASTERS",
    "Backtest",
    "BacktestSettings",
    "Comparison",
    "ComparisonSettings",
    "Forecast",
    "compare_forecasters",
    "run_backtest",
    "what_if",
]

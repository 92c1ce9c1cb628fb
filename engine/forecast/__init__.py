"""Next week, hour by hour and area by area, from censored incidents (Tian 2024, chapter 4)."""

from engine.forecast.backtest import WeeklyBacktest, WeeklyBacktestSettings, backtest_weeks
from engine.forecast.deep import Network, NetworkSettings, train_network
from engine.forecast.models import MODELS, ForecastSettings, forecast_week
from engine.forecast.week import WeekForecast

__all__ = [
    "MODELS",
    "ForecastSettings",
    "Network",
    "NetworkSettings",
    "WeekForecast",
    "WeeklyBacktest",
    "WeeklyBacktestSettings",
    "backtest_weeks",
    "forecast_week",
    "train_network",
]

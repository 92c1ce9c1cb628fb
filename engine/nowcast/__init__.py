"""Estimating the months that official figures have not reached (Ramallo and others 2023)."""

from engine.nowcast.backtest import VintageBacktest, VintageSettings, backtest_vintages
from engine.nowcast.estimate import Nowcast, fit_nowcast
from engine.nowcast.news import News, NewsSettings, explain_revision
from engine.nowcast.selection import Selection, select_indicators
from engine.nowcast.settings import NowcastSettings, Treatment

__all__ = [
    "News",
    "NewsSettings",
    "Nowcast",
    "NowcastSettings",
    "Selection",
    "Treatment",
    "VintageBacktest",
    "VintageSettings",
    "backtest_vintages",
    "explain_revision",
    "fit_nowcast",
    "select_indicators",
]

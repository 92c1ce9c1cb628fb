"""When in the week incidents happen, and which patrol hours cover the most (Tian 2024, ch. 3)."""

from engine.patrol.analysis import PatrolAnalysis, analyse_patrol
from engine.patrol.holdout import Holdout
from engine.patrol.settings import PatrolSettings
from engine.patrol.simulate import simulate_incidents
from engine.patrol.week import WeekFit, aoristic_weights, fit_week

__all__ = [
    "Holdout",
    "PatrolAnalysis",
    "PatrolSettings",
    "WeekFit",
    "analyse_patrol",
    "aoristic_weights",
    "fit_week",
    "simulate_incidents",
]

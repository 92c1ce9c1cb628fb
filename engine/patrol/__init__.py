"""When in the week incidents happen, and which patrol hours cover the most (Tian 2024, ch. 3)."""

from engine.patrol.analysis import PatrolAnalysis, analyse_patrol
from engine.patrol.areas import AreaWeeks, fit_areas
from engine.patrol.holdout import Holdout
from engine.patrol.plan import Plan, PlanSettings, plan_shifts
from engine.patrol.settings import PatrolSettings
from engine.patrol.shifts import Shift, ShiftRules, best_shifts
from engine.patrol.simulate import simulate_incidents
from engine.patrol.week import WeekFit, aoristic_weights, fit_week

__all__ = [
    "AreaWeeks",
    "Holdout",
    "PatrolAnalysis",
    "PatrolSettings",
    "Plan",
    "PlanSettings",
    "Shift",
    "ShiftRules",
    "WeekFit",
    "analyse_patrol",
    "aoristic_weights",
    "best_shifts",
    "fit_areas",
    "fit_week",
    "plan_shifts",
    "simulate_incidents",
]

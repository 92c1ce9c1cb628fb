"""The effect of an intervention: what was seen, against what would have been expected."""

from engine.effect.design import Design
from engine.effect.evaluation import EffectSettings, Evaluation, evaluate
from engine.effect.gather import gather_units
from engine.effect.planning import Outlook, PlanningSettings, plan_evaluation
from engine.effect.units import Units

__all__ = [
    "Design",
    "EffectSettings",
    "Evaluation",
    "Outlook",
    "PlanningSettings",
    "Units",
    "evaluate",
    "gather_units",
    "plan_evaluation",
]

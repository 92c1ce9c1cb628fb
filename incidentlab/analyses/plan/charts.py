"""A shift plan as charts."""

import numpy as np

from engine.patrol import Plan
from engine.patrol.hours import HOURS
from engine.patrol.shifts import on_duty
from incidentlab.analyses.plan.words import shifts_table
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Bars, Chart, Layer, Line
from incidentlab.charts.week import HOUR_NAMES, HOUR_OF_WEEK, week_heatmap


def plan_charts(plan: Plan) -> list[Chart]:
    versions = {"plan": ("The shift plan", plan.shifts)}
    if plan.other_shifts:
        versions["plan-heaps"] = (
            "The plan with heaped times treated the other way",
            plan.other_shifts,
        )
    charts = []
    for name, (title, shifts) in versions.items():
        duty, table = on_duty(shifts), shifts_table(shifts)
        if plan.rules.minimum_on_duty is None:
            charts.append(week_heatmap(name, title, plan.intensity, duty > 0, "On shift", table))
            continue
        x = np.arange(HOURS) + 0.5
        even = plan.intensity / plan.intensity.mean() * duty.mean()
        layers: list[Layer] = [
            Bars("On duty", x, duty, palette.SKY, 1),
            Line("In proportion to incidents", x, even, palette.ORANGE, 2, HOUR_NAMES),
        ]
        charts.append(
            Chart(
                name, title, HOUR_OF_WEEK, Axis("Officers on duty", from_zero=True), layers, table
            )
        )
    return charts

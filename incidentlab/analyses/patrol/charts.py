"""The patrol analysis as charts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.patrol import Holdout, PatrolAnalysis, WeekFit
from engine.patrol.hours import DAY_NAMES, DAYS, HOURS, busiest_hours
from incidentlab.analyses.patrol.words import other_treatment
from incidentlab.charts import palette
from incidentlab.charts.chart import Axis, Band, Bars, Chart, Line, Marker
from incidentlab.charts.week import HOUR_NAMES, HOUR_OF_DAY, HOUR_OF_WEEK, week_heatmap
from incidentlab.words.hours import group_name

UNIT = "Incidents per hour (average week)"
REFEREE = (
    "Each incident is scored by estimates made without it (five folds) and, for every curve "
    "alike, spread evenly over its time window."
)


def other_heatmap(analysis: PatrolAnalysis, hours: int) -> Chart | None:
    """The week with heaped times treated the other way, where the user chose a treatment."""
    if not analysis.other_week:
        return None
    title = f"When incidents happen, with heaped times {other_treatment(analysis)}"
    return replace(heatmap(analysis.other_week, hours), name="heatmap-heaps", title=title)


def heatmap(week: WeekFit, hours: int) -> Chart:
    chosen = np.isin(np.arange(HOURS), busiest_hours(week.intensity, hours))
    table = _week_table(week).assign(**{"Patrol hour": chosen})
    return week_heatmap(
        "heatmap",
        "When incidents happen",
        week.intensity,
        chosen,
        f"The best {hours} patrol hours",
        table,
        week.intensity.max(),
        UNIT,
    )


def _week_table(week: WeekFit) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Day": np.repeat(DAYS, 24),
            "Hour": np.tile(np.arange(24), 7),
            "Incidents per hour": week.intensity,
            "Lower 95%": week.lower,
            "Upper 95%": week.upper,
            "Aoristic": week.aoristic,
            "Midpoint": week.midpoint,
        }
    )


def weekly_curve(week: WeekFit) -> Chart:
    x = np.arange(HOURS) + 0.5
    return Chart(
        "weekly-curve",
        "The week, hour by hour",
        HOUR_OF_WEEK,
        Axis(UNIT, from_zero=True),
        [
            Band("95% band", x, week.lower, week.upper, palette.MODEL),
            Line("Midpoint", x, week.midpoint, palette.MIDPOINT, 1, HOUR_NAMES),
            Line("Aoristic", x, week.aoristic, palette.AORISTIC, 1.3, HOUR_NAMES),
            Line("Model", x, week.intensity, palette.MODEL, 2.4, HOUR_NAMES),
        ],
        _week_table(week),
        "Aoristic spreads each incident evenly over its time window. Midpoint puts it in the "
        "middle. The model leans each window towards the hours that other incidents show are busy.",
    )


def day_groups_chart(week: WeekFit) -> Chart:
    by_day, hours = week.intensity.reshape(7, 24), np.arange(24)
    means = {group_name(group): by_day[list(group)].mean(axis=0) for group in week.day_groups}
    styled = zip(means.items(), palette.SERIES, strict=False)
    return Chart(
        "day-groups",
        "The average day in each group",
        HOUR_OF_DAY,
        Axis("Incidents per hour", from_zero=True),
        [Line(name, hours + 0.5, mean, style) for (name, mean), style in styled],
        pd.DataFrame({"Hour": hours, **means}),
    )


def arc_curve(holdout: Holdout, hours: int) -> Chart:
    x = np.arange(HOURS + 1)
    model = holdout.model_arc
    aoristic = holdout.aoristic_arc
    return Chart(
        "arc",
        "What each extra hour covers (ARC)",
        Axis("Patrol hours a week", {h: str(h) for h in range(0, HOURS + 1, 24)}, (0, HOURS)),
        Axis("Incidents covered", span=(0, 1), percent=True),
        [
            Line("Our hours", x, model.share, palette.MODEL),
            Band("Likely range", x, model.lower, model.upper, palette.MODEL),
            Line("Usual method (aoristic)", x, aoristic.share, palette.AORISTIC),
            Line("Even patrol", x, x / HOURS, palette.BASELINE),
            Marker(f"{hours} hours: {model.share[hours]:.1%}", hours),
        ],
        pd.DataFrame(
            {
                "Patrol hours": x,
                "Model": model.share,
                "Lower 95%": model.lower,
                "Upper 95%": model.upper,
                "Aoristic": aoristic.share,
                "Even patrol": x / HOURS,
            }
        ),
        "A higher curve covers more. Covering an incident's hour does not mean preventing it.",
        hint=f"The share of incidents that fall within each number of patrol hours. {REFEREE}",
    )


def daily_arcs(holdout: Holdout) -> Chart:
    x = np.arange(25)
    shares = dict(zip(DAY_NAMES, holdout.model_arc.by_day, strict=True))
    styled = zip(shares.items(), palette.SERIES, strict=True)
    return Chart(
        "arc-by-day",
        "Incidents covered by each day's best hours",
        Axis("Patrol hours on that day", {h: str(h) for h in range(0, 25, 4)}, (0, 24)),
        Axis("Share of the week's held-out incidents", percent=True, from_zero=True),
        [Line(day, x, share, style) for (day, share), style in styled],
        pd.DataFrame({"Patrol hours": x, **shares}),
        f"An extra hour covers the most on the day whose curve is steepest there. {REFEREE}",
    )


def weekdays(week: WeekFit) -> Chart:
    """All that dates with no times can show."""
    by_day = week.intensity.reshape(7, 24).sum(axis=1)
    return Chart(
        "heatmap",
        "Incidents by day of the week",
        Axis("Day", dict(enumerate(DAY_NAMES))),
        Axis("Incidents on an average day", from_zero=True),
        [Bars("", np.arange(7), by_day, palette.MODEL)],
        pd.DataFrame({"Day": DAYS, "Incidents": by_day}),
    )

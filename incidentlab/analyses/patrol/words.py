"""The patrol analysis in plain sentences, and as JSON."""

from dataclasses import asdict
from typing import Any

import numpy as np

from engine.patrol import PatrolAnalysis, WeekFit
from engine.patrol.hours import DAYS, HOURS, busiest_hours, busiest_stretch
from incidentlab.words.hours import clock, days_name, group_name, heaped_peak, hour_name
from incidentlab.words.numbers import figure

SIGNIFICANT = 0.05
HELD_OUT = (
    "Held-out incidents were hidden from the fit, as next month's would be. Aoristic is the usual "
    "method: it spreads each incident evenly over its time window."
)
GAIN = (
    "A gain of 0.01 nats makes the times really seen about 1% more probable, each. A small p means "
    "that chance alone would rarely give such a gain."
)
TUNING = (
    "Penalties set how smooth the pattern is. Degrees of freedom count how many separate numbers "
    "it really uses. AIC compares fits to the same data: lower is better."
)
FAVOURS = " This count spreads each incident evenly, as aoristic does, so it favours aoristic."


def describe_busiest(analysis: PatrolAnalysis, offence: str | None = None) -> str:
    """`offence` is the only one among the incidents, if one is."""
    if analysis.timed_share == 0:
        return "This file has no times of day, so it cannot say at which hours incidents happen."
    if analysis.holdout.over_flat.p_value > SIGNIFICANT:
        return (
            "These incidents show no clear weekly pattern, so treat the busiest hours as a weak "
            "hint."
        )
    days, first, hours, factor = busiest_stretch(analysis.week.intensity)
    subject = f"{offence.capitalize()} is" if offence else "Incidents are"
    said = (
        f"{subject} most common {days_name(days)} from {clock(first)} to "
        f"{clock((first + hours) % 24)}, at {factor:.1f} times the average rate."
    )
    kept = analysis.heaps if analysis.other_week and not analysis.heaps_unknown else ()
    return f"{said} {heaped_peak(int(analysis.week.intensity.argmax()), kept)}".strip()


def describe_peak(analysis: PatrolAnalysis) -> str | None:
    if analysis.timed_share == 0:
        return None
    week, peak = analysis.week, int(analysis.week.intensity.argmax())
    return (
        f"The single busiest hour is {hour_name(peak)}, at about {figure(week.intensity[peak])} "
        f"incidents each week (95% band {figure(week.lower[peak])} to {figure(week.upper[peak])})."
    )


def describe_choice(analysis: PatrolAnalysis, hours: int) -> str | None:
    if analysis.timed_share == 0:
        return None
    return (
        f"The best {hours} patrol hours a week should cover about "
        f"{analysis.holdout.model_arc.share[hours]:.0%} of incidents, against "
        f"{hours / HOURS:.0%} for hours spread evenly."
    )


def describe_excess(analysis: PatrolAnalysis) -> str | None:
    """What the default did with heaped times, if there are any."""
    if analysis.other_week or not analysis.heaps:
        return None
    return (
        f"Times are heaped on {' and '.join(heap.stamp for heap in analysis.heaps)}, which often "
        'means "time unknown". The excess over nearby times is taken as unknown, so it makes no '
        "peak. The aoristic curve uses them as written."
    )


def describe_heaps(analysis: PatrolAnalysis, hours: int) -> str | None:
    """What treating heaped times the other way would change; None if nothing."""
    if analysis.other_week is None:
        return None
    ours, other = analysis.week.intensity, analysis.other_week.intensity
    moved = len(set(busiest_hours(ours, hours)) - set(busiest_hours(other, hours)))
    if not moved and ours.argmax() == other.argmax():
        return None
    verb = "stays on" if ours.argmax() == other.argmax() else "moves to"
    return (
        f"With the heaped times {other_treatment(analysis)}, the peak {verb} "
        f"{hour_name(int(other.argmax()))} and {moved} of the {hours} patrol hours change."
    )


def other_treatment(analysis: PatrolAnalysis) -> str:
    return "used as written" if analysis.heaps_unknown else "treated as unknown"


def describe_coverage(analysis: PatrolAnalysis, hours: int) -> str:
    model = analysis.holdout.model_arc
    aoristic = analysis.holdout.aoristic_arc
    return (
        f"The best {hours} patrol hours a week covered {model.share[hours]:.1%} of held-out "
        f"incidents (95% interval {model.lower[hours]:.1%} to {model.upper[hours]:.1%}), against "
        f"{aoristic.share[hours]:.1%} for aoristic hours and {hours / HOURS:.1%} for even patrol. "
        f"The areas under their ARC curves are {model.area:.3f}, {aoristic.area:.3f} and 0.5."
    ) + (FAVOURS if aoristic.share[hours] > model.share[hours] else "")


def describe_gain(analysis: PatrolAnalysis) -> str:
    gain = analysis.holdout.over_aoristic
    if gain.p_value < SIGNIFICANT:
        verdict = "better than the aoristic method"
    elif gain.p_value > 1 - SIGNIFICANT:
        verdict = "worse than the aoristic method, so prefer aoristic here"
    else:
        verdict = "no better than the aoristic method, as far as these data can tell"
    p_value = "p < 0.001" if gain.p_value < 0.001 else f"p = {gain.p_value:.3f}"
    return (
        f"On incidents that it had not seen, the model predicts times {verdict}. Its information "
        f"gain is {gain.mean:+.4f} nats per incident (standard error {gain.standard_error:.4f}; "
        f"one-sided paired t-test, {p_value})."
    )


def describe_groups(week: WeekFit) -> str:
    if len(week.day_groups) == 1:
        return "All seven days share one daily pattern."
    return f"Days that share a daily pattern: {' / '.join(map(group_name, week.day_groups))}."


def describe_tuning(week: WeekFit) -> str:
    return (
        f"Hour-to-hour penalty {figure(week.smoothness)}, day-to-day penalty "
        f"{figure(week.likeness)}; {week.effective_parameters:.1f} effective degrees of freedom "
        f"out of 168; AIC {week.aic:,.1f}."
    )


def patrol_document(analysis: PatrolAnalysis, hours: int, finding: str) -> dict[str, Any]:
    week = analysis.week
    holdout = analysis.holdout
    other = analysis.other_week

    def choice(fit: WeekFit) -> dict[str, Any]:
        chosen = np.sort(busiest_hours(fit.intensity, hours))
        return {
            "intensity": fit.intensity,
            "peak_hour": fit.intensity.argmax(),
            "patrol_hours": chosen,
        }

    arcs = {"model": holdout.model_arc, "aoristic": holdout.aoristic_arc}
    return {
        "finding": finding,
        "incidents": week.incidents,
        "weeks": week.weeks,
        **choice(week),
        **{
            key: getattr(week, key)
            for key in ("lower", "upper", "aoristic", "midpoint", "exposure")
        },
        "day_groups": [[DAYS[day] for day in group] for group in week.day_groups],
        "effective_parameters": week.effective_parameters,
        "aic": week.aic,
        "holdout": {
            "log_gain_over_aoristic": holdout.over_aoristic.mean,
            "standard_error": holdout.over_aoristic.standard_error,
            "p_value": holdout.over_aoristic.p_value,
            "log_gain_over_flat": holdout.over_flat.mean,
            "arc": {name: arc.share for name, arc in arcs.items()},
            "arc_area": {name: arc.area for name, arc in arcs.items()},
            "coverage": {name: arc.share[hours] for name, arc in arcs.items()},
        },
        "heaps": [asdict(heap) for heap in analysis.heaps],
        "other_heap_treatment": other and choice(other),
    }

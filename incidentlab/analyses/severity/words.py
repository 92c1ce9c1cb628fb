"""What Severity says of the sizes' course, and of how sure it is."""

from engine.draws import Interval
from incidentlab.analyses.size_words import interval_between, size_verdict
from incidentlab.analyses.sizes import Question, number
from incidentlab.words.dates import month_name
from incidentlab.words.numbers import figure, odds


def size_trend(question: Question) -> str:
    trend, verdict = question.fit.trend, size_verdict(question.fit)
    said = "There is no clear sign that sizes have changed."
    if verdict != "none":
        said = f"Incidents have become {'slightly ' * (abs(trend.correlation) < 0.1)}{verdict}."
    return (
        f"{said} Before {month_name(trend.split)}, {trend.early:.0%} had "
        f"{question.sized(trend.large)}; since then, {trend.late:.0%}."
    )


def checks(question: Question) -> list[str]:
    fit = question.fit
    now, trend = Interval.about_median(fit.rate.now), fit.trend
    rate = (
        f"The rate is the one that Trend finds, carried on for up to "
        f"{interval_between(fit.rate.marks[-1])} and then held"
        if fit.rate.trended
        else "The record is too short for a trend, so the rate is taken as steady"
    )
    return [
        f"Three curves were fitted to the {fit.tails.count:,} incidents of "
        f"{number(fit.tails.start)} or more, and weighed by how well each predicts an incident "
        'left out of its fit. "Likely" ranges are 95% intervals, and hold the doubt about the '
        "curve, its shape and the rate.",
        f"{rate}: {figure(float(now.value))} incidents in the coming year (likely "
        f"{figure(float(now.lower))} to {figure(float(now.upper))}). If it stayed there, the "
        f"chance would be {odds(float(question.chance(steady=True).value))}.",
        f"Size against date has a rank correlation of {trend.correlation:+.2f} "
        f"(p = {max(trend.p, 0.001):.3f}). The yearly total counts no incident above "
        f"{number(fit.cap)}, since a heavy tail may have no average.",
    ]

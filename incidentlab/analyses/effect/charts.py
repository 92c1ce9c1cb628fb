import numpy as np
import pandas as pd

from engine.effect import Evaluation
from engine.effect.methods import Outcome
from incidentlab.analyses.effect import checks, words
from incidentlab.charts.chart import Axis, Band, Bars, Chart, Line, Marker, Points
from incidentlab.charts.palette import BLUE, GREY, OBSERVED, ORANGE

WEEKS_SHOWN_BEFORE = 104
WEEKS_TOGETHER = 4


def over_time(found: Evaluation, outcome: Outcome, group: str) -> Chart:
    periods = len(outcome.seen)
    first, step = 0, 1
    if found.period == "week":
        first = max(found.start - max(WEEKS_SHOWN_BEFORE, 2 * (periods - found.start)), 0)
        step = WEEKS_TOGETHER if periods - first > 60 and periods - found.start >= 12 else 1
    cuts = np.arange(first + (found.start - first) % step, periods, step)
    if step > 1 and periods - cuts[-1] == 1:
        cuts = cuts[:-1]
    days = np.diff(found.edges).astype(float)
    whole = (days / 7 if found.period == "week" else np.ones(periods)) * np.isfinite(outcome.seen)
    length = np.add.reduceat(whole, cuts) * (outcome.units if found.is_rate else 1)
    seen, expected = (
        np.add.reduceat(np.nan_to_num(line), cuts) / np.where(length > 0, length, np.nan)
        for line in (outcome.seen, outcome.path)
    )
    edges = found.edges[[*cuts, periods]]
    middles, what = edges[:-1] + np.diff(edges) // 2, words.measured(found.measure).capitalize()
    where = words.who(found) if group == "treated" else "the surroundings"
    return Chart(
        f"{group}-over-time",
        f"Seen and expected in {where}",
        Axis("Date"),
        Axis(what if found.is_rate else f"{what} a {found.period}", from_zero=True),
        [
            Line("Seen", middles, seen, BLUE),
            Line("Expected with no intervention", middles, expected, ORANGE),
            Marker("Start", found.edges[found.start]),
        ],
        pd.DataFrame({"From": edges[:-1].astype(str), "Seen": seen, "Expected": expected}),
        "Before the start, the lines should move together. After it, the gap is the change."
        + (f" Each point averages about {step} weeks." if step > 1 else ""),
    )


def running_difference(found: Evaluation) -> Chart:
    own, after = found.treated, slice(found.start, None)
    each = own.units if found.is_rate else 1
    seen, due = (np.append(0, np.nancumsum(line[after])) for line in (own.seen, own.path))
    lower, upper = (np.array([own.prediction.usual_range(e) for e in due]).T - due) / each
    days, difference = found.edges[after], (seen - due) / each
    table = {"Up to": days.astype(str), "Seen less expected": difference}
    return Chart(
        "running-difference",
        "The running difference",
        Axis("Date"),
        Axis(f"{words.measured(found.measure).capitalize()}, seen less expected"),
        [
            Band("Range with no effect (95%)", days, lower, upper, GREY),
            Line("Seen less expected, added up", days, difference, BLUE),
        ],
        pd.DataFrame(table | {"No effect, lower 95%": lower, "No effect, upper 95%": upper}),
        "A line that keeps sinking is a lasting fall, and one that levels off has worn out. Only "
        "its end is the test: on the way it may leave the band by chance.",
    )


def placebo_charts(found: Evaluation) -> list[Chart]:
    checked = found.treated.checked
    return [
        *([_among_units(found)] if checked.units.trials else []),
        *([_among_dates(found)] if checked.dates.trials else []),
    ]


def _among_units(found: Evaluation) -> Chart:
    changes, own = found.treated.checked.units.ratios - 1, found.ratio.value - 1
    reach = 1.1 * max(np.quantile(np.abs(changes), 0.99), abs(own), 0.05)
    edges = np.linspace(max(-reach, -1.05), reach, 42 if len(changes) > 100 else 22)
    counts = np.histogram(np.clip(changes, edges[0], edges[-1]), edges)[0]
    middles, width = (edges[:-1] + edges[1:]) / 2, edges[1] - edges[0]
    return Chart(
        "placebo-units",
        "The result among untreated places",
        Axis("Change against what was expected", percent=True),
        Axis("Placebos", from_zero=True),
        [
            Bars("Placebos, where nothing was done", middles, counts, OBSERVED, 0.9 * width),
            Points("Treated", [own], [0.04 * counts.max()], BLUE),
            Marker(f"      Treated: {words.percent(own + 1)}", own),
        ],
        pd.DataFrame({"Change": middles, "Placebos": counts}),
        "A real effect lies outside the heap of placebos.",
        hint="A placebo is the same test, run where or when nothing was done.",
    )


def _among_dates(found: Evaluation) -> Chart:
    dates = found.treated.checked.dates
    days, start = np.array(dates.days, "datetime64[D]"), found.edges[found.start : found.start + 1]
    return Chart(
        "placebo-dates",
        "The result among earlier dates",
        Axis("Start, pretended or real"),
        Axis("Change against what was expected", percent=True),
        [
            Line("No change", np.append(days.min(), start), [0, 0], GREY, width=1),
            Points("Pretended starts", days, dates.ratios - 1, OBSERVED, hollow=True),
            Points("The real start", start, [found.ratio.value - 1], BLUE),
        ],
        checks.dates_table(found),
        "The pretended starts should scatter around no change.",
    )

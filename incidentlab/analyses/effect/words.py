"""The finding, the surroundings and the usual tests, in words and tables."""

import numpy as np
import pandas as pd

from engine.effect import Evaluation
from engine.effect.methods import Outcome
from engine.effect.prediction import CRITICAL, Prediction
from incidentlab.words.dates import day_name, span_name
from incidentlab.words.numbers import figure

RESULTS = {"fell": "Fell", "rose": "Rose", "unclear": "No clear change"}
WHY_THEY_DIFFER = (
    "Before and after credits the intervention with the season and the city's trend. The weighted "
    "displacement difference (WDD) takes off the change in similar areas, but assumes that counts "
    "vary only by chance and that a spike would have lasted. Where they disagree with this "
    "evaluation, go by the evaluation."
)
_PLAIN_MEASURES = ("count", "counts", "n", "total", "value", "number")


def counted(number: int, noun: str) -> str:
    """Such as "3 beats" or "1 county"."""
    many = noun if noun == "series" else noun[:-1] + "ies" if noun.endswith("ty") else f"{noun}s"
    return f"{number:,} {noun if number == 1 else many}"


def measured(measure: str) -> str:
    return "incidents" if measure.casefold() in _PLAIN_MEASURES else measure.replace("_", " ")


def percent(ratio: float) -> str:
    if (change := round(100 * (ratio - 1))) > 1000:
        return "over +1,000%"
    return f"{'+' if change > 0 else '−' if change < 0 else ''}{abs(change):,}%"


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 or value == round(value) else figure(value)


def interval(prediction: Prediction) -> str:
    ratio = prediction.ratio
    return f"{percent(ratio.lower)} to {percent(ratio.upper)}"


def who(found: Evaluation) -> str:
    if found.noun == "series":
        return "the series"
    if found.treated_names == ("Everywhere",):
        return "the whole area"
    if found.cell:
        return "the treated places"
    name = found.treated_names[0]
    if found.treated.units > 1:
        return f"the {counted(found.treated.units, f'treated {found.noun}')}"
    return name if name[0].isalpha() and len(name) > 2 else f"{found.noun} {name}"


def divisor(found: Evaluation, outcome: Outcome) -> float:
    """Rates are spoken of as averages, since their sum over units and periods means nothing."""
    periods = np.isfinite(outcome.seen[found.start :]).sum()
    return float(outcome.units * periods) if found.is_rate else 1.0


def finding(found: Evaluation) -> list[str | None]:
    prediction, each = found.treated.prediction, divisor(found, found.treated)
    seen, due = (
        figure(value / each, 3) if found.is_rate else number(value)
        for value in (found.observed, found.expected)
    )
    what = f"{'averaged' if found.is_rate else 'had'} {seen} {measured(found.measure)}"
    if not any(word.endswith("s") for word in measured(found.measure).casefold().split()):
        what = f'{"averaged" if found.is_rate else "had"} {seen} in "{measured(found.measure)}"'
    facts = f"from {span_name(found.first_day, found.last_day)}, {who(found)} {what}"
    if found.treated.checked.poor_fit:
        return [
            f"No answer can be given: {facts}, but the method could not predict the time before "
            "the start, so it cannot say what to expect after it.",
            "Look in the chart for a break or a drift before the start. Check the start date, "
            "leave out the time before a change in recording, or choose other controls.",
        ]
    opening = {"fell": "A clear fall", "rose": "A clear rise", "unclear": "No clear effect"}
    return [
        f"{opening[found.verdict]}: {facts} against {due} expected, a change of "
        f"{percent(prediction.ratio.value)} (very likely {interval(prediction)}).",
        smallest(found) if found.verdict == "unclear" else None,
        weaker(found),
        displacement(found),
    ]


def smallest(found: Evaluation) -> str:
    if found.smallest_detectable >= 0.995:
        return (
            "There are too few incidents to show even a complete stop. Wait longer, or count more "
            "areas or offences."
        )
    return (
        f"The smallest fall that these data would reliably show is {found.smallest_detectable:.0%}."
        " A smaller one may be real and still go unseen."
    )


def weaker(found: Evaluation) -> str | None:
    if found.controls:
        return None
    return (
        "With no control, this is much weaker evidence: anything else that changed around "
        f"{day_name(found.first_day)} would look the same, and a fall must reach "
        f"{found.smallest_detectable:.0%} to show reliably. Add a series or areas that were not "
        "treated."
    )


def displacement(found: Evaluation) -> str | None:
    if not (nearby := found.nearby):
        return None
    if nearby.checked.poor_fit:
        return "Displacement cannot be judged: the surroundings' past could not be predicted."
    opening = {
        "fell": "The surroundings fell",
        "rose": "The surroundings rose",
        "unclear": "No clear displacement or spread",
    }[nearby.verdict]
    if found.verdict == "fell" and nearby.verdict != "unclear":
        opening += {
            "fell": " too, so the benefit may have spread",
            "rose": ", so incidents may have been displaced",
        }[nearby.verdict]
    own, each = nearby.prediction, divisor(found, nearby)
    return (
        f"{opening}: {'the surroundings' if nearby.verdict == 'unclear' else 'they'} "
        f"{'averaged' if found.is_rate else 'had'} {number(own.observed / each)} against "
        f"{number(own.expected / each)} expected, {percent(own.ratio.value)} ({interval(own)})."
    )


def no_surroundings(found: Evaluation) -> str:
    if found.noun == "series" or not found.controls:
        return "A single series has no surroundings, so displacement was not checked."
    return (
        "Displacement was not checked, because no surroundings are known. Name the nearby units, "
        "or use incidents with coordinates and a buffer. If incidents moved into the controls, "
        "the fall is overstated."
    )


def groups_table(found: Evaluation) -> pd.DataFrame:
    groups = {"Treated": found.treated, "Surroundings": found.nearby, "Both": found.together}
    return pd.DataFrame(
        {
            "Where": name,
            "Seen": number(outcome.prediction.observed / divisor(found, outcome)),
            "Expected": number(outcome.prediction.expected / divisor(found, outcome)),
            "Change": percent(outcome.prediction.ratio.value),
            "95% interval": interval(outcome.prediction),
            "Result": _result(outcome),
        }
        for name, outcome in groups.items()
        if outcome and not outcome.checked.poor_fit
    )


def _result(outcome: Outcome) -> str:
    return "No answer" if outcome.checked.poor_fit else RESULTS[outcome.verdict]


def _difference(value: float) -> str:
    return f"{'−' if value < 0 else '+'}{number(abs(value))}"


def usual_table(found: Evaluation) -> pd.DataFrame:
    own, plain, each = found.treated.prediction, found.before_after, divisor(found, found.treated)
    change = percent(plain.after / plain.before) if plain.before else "up from none"
    scaled = " (scaled to the same length)" if abs(plain.stretch - 1) > 0.01 else ""
    rows = [
        (
            "This evaluation",
            f"{_difference((own.observed - own.expected) / each)}, or {percent(own.ratio.value)} "
            f"({interval(own)})",
            _result(found.treated),
        ),
        (
            "Before and after",
            f"{number(plain.before / each)}{scaled} to {number(plain.after / each)}, or {change}",
            "Not a test",
        ),
    ]
    if found.treated.checked.poor_fit:
        rows[0] = ("This evaluation", "None can be given", "No answer")
    if (wdd := found.wdd) and wdd.standard_error is not None:
        reach = CRITICAL * wdd.standard_error
        rows.append(
            (
                "WDD, with surroundings" if "nearby" in wdd.parts else "WDD",
                f"{_difference(wdd.estimate)} ({_difference(wdd.estimate - reach)} to "
                f"{_difference(wdd.estimate + reach)})",
                RESULTS[wdd.verdict],
            )
        )
    elif wdd:
        rows.append(("WDD", _difference(wdd.estimate / each), "Not a test, for rates"))
    return pd.DataFrame(rows, columns=["Method", "Change (95% interval)", "Result"])

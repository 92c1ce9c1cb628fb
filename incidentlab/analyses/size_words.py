"""The chance of a large incident in plain sentences, for Severity and State risk."""

import pandas as pd

from engine.draws import Interval
from engine.severity import Severity
from incidentlab.analyses.report import Table
from incidentlab.analyses.sizes import Question, listed_sizes, number
from incidentlab.words.dates import day_name, month_name
from incidentlab.words.numbers import figure, likely, odds

BASE_RATE = "These are base rates from past incidents. They are no assessment of any threat."
LONGEST_PERIOD = 10_000


def interval_between(years: float) -> str:
    if years >= LONGEST_PERIOD:
        return f"{LONGEST_PERIOD:,} years or more"
    for unit, length in (("years", 1), ("months", 12), ("days", 365.25), ("hours", 8766)):
        if years * length >= 2:
            return f"{float(f'{years * length:.2g}'):,g} {unit}"
    return f"{figure(years * 525_960)} minutes"


def _range_between(period: Interval) -> str:
    short, long = (interval_between(float(each)) for each in (period.lower, period.upper))
    count, _, unit = short.partition(" ")
    return short if short == long else f"{count if long.split()[1] == unit else short} to {long}"


def finding(question: Question) -> list[str]:
    fit, where = question.fit, f" in {question.place}" if question.place else ""
    period = fit.return_period(question.at_least, question.share)
    usual, between = interval_between(float(period.value)), _range_between(period)
    without = question.chance(tails=fit.without_largest).value
    return [
        f"The chance of an incident with {question.sized(question.at_least)}{where} in the "
        f"{question.span} after {day_name(fit.last_day)} is {likely(question.chance())}.",
        f"At the latest rate, one comes about every {usual} (likely {between}). Without the "
        f"largest incident on record ({number(fit.sizes[-1])}), the chance would be "
        f"{odds(float(without))}.",
    ]


def yearly_total(question: Question) -> str:
    total = question.fit.yearly_total(question.share)
    value, lower, upper = (figure(float(f"{each:.2g}")) for each in vars(total).values())
    what = question.people or f'in total "{question.column}"'
    least = question.fit.threshold
    counted = f" in incidents of {number(least)} or more" if least > 1 else ""
    return (
        f"At the latest rate, an average year has about {value} {what} (likely {lower} to "
        f"{upper}){counted}. One year can be far above that."
    )


def size_verdict(fit: Severity) -> str:
    if fit.trend.p > 0.05:
        return "none"
    return "larger" if fit.trend.correlation > 0 else "smaller"


def notes(question: Question) -> list[str]:
    fit, said = question.fit, list(question.fit.warnings)
    if change := fit.change:
        when = " and ".join(dict.fromkeys(map(month_name, (change.earliest, change.latest))))
        done = (
            f"So only incidents of {number(fit.threshold)} or more are counted, in every year."
            if fit.threshold >= change.level
            else "With the threshold that you chose, the rate and the sizes mix the two rules."
        )
        said.append(
            f"The threshold for inclusion seems to have {'risen' if change.rose else 'fallen'} "
            f"{'between' if ' and ' in when else 'in'} {when}: sizes under {number(change.level)} "
            f"are all but absent {'after' if change.rose else 'before'} then. {done}"
        )
    if size_verdict(fit) != "none" and abs(fit.trend.correlation) >= 0.1:
        bias = "low" if fit.trend.correlation > 0 else "high"
        said.append(
            f"Incidents have become {size_verdict(fit)}, and the chances here pool all the years, "
            f"so they may be too {bias}. Try recent years alone."
        )
    if question.at_least > 2 * fit.sizes[-1]:
        said.append(
            f"{number(question.at_least)} is far beyond the largest size on record, "
            f"{number(fit.sizes[-1])}, so the answer rests on the curves' shapes and not on data."
        )
    if question.years > (record := question.incidents.days / 365.25):
        said.append(
            f"The data cover only {interval_between(record)}, less than the time asked about. The "
            "answer assumes that nothing changes."
        )
    return said


def _periods(question: Question) -> pd.DataFrame:
    fit, rows = question.fit, []
    for size in listed_sizes(question):
        period = fit.return_period(size, question.share)
        row = {"Size, at least": int(size) if fit.tails.step == 1 else size}
        row |= {} if question.place else {"Seen so far": int(fit.times[fit.sizes >= size].sum())}
        rows.append(
            row
            | {
                "About every": interval_between(float(period.value)),
                "Likely range": _range_between(period),
                f"One or more in the next {question.span}": likely(question.chance(size)),
            }
        )
    return pd.DataFrame(rows)


def periods_table(question: Question) -> Table:
    hints = {"About every": "The average time between such incidents, at the latest rate."}
    return Table("return-periods", lambda: _periods(question), hints=hints, printed=(12, 5))

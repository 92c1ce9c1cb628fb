"""The question that Severity and State risk share: how likely is an incident this large?"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import FloatArray
from engine.datasets import Incidents
from engine.draws import Interval
from engine.severity import Severity, SeveritySettings, fit_severity, with_sizes
from engine.severity.columns import size_header
from incidentlab.analyses.options import LargeIncident
from incidentlab.analyses.report import Run
from incidentlab.words.numbers import bounds

# Headers that read as a number of people, and the word for them.
PEOPLE = {r"kill|fatal|death|dead": "killed", r"injur|wound": "injured", r"victim": "victims"}


@dataclass(frozen=True, eq=False)
class Question:
    """A fit, and what is asked of it. `share` is one `place`'s part of all incidents."""

    fit: Severity
    incidents: Incidents
    column: str
    at_least: float
    years: float
    share: FloatArray | float = 1.0
    place: str = ""

    def chance(self, at_least: float | None = None, **how: Any) -> Interval:
        draws = self.fit.chance(
            self.at_least if at_least is None else at_least, self.years, self.share, **how
        )
        return Interval.about_mean(draws)

    @property
    def people(self) -> str | None:
        header = self.column.casefold()
        found = [word for pattern, word in PEOPLE.items() if re.search(pattern, header)]
        return "victims" if {"killed", "injured"} <= set(found) else next(iter(found), None)

    def sized(self, size: float) -> str:
        if self.people:
            return f"{number(size)} or more {self.people}"
        return f'"{self.column}" of {number(size)} or more'

    @property
    def span(self) -> str:
        return "year" if self.years == 1 else f"{self.years:g} years"


def usual_years(days: int) -> float:
    return 10.0 if days >= 5 * 365 else 1.0


def number(size: float) -> str:
    return f"{size:,.2f}".removesuffix(".00")


def ask(
    run: Run, options: LargeIncident, years: float | None, threshold: float | None = None
) -> Question:
    column = size_header(run.reading, options.size)
    incidents = with_sizes(run.reading, column)
    fit = run.fitted(fit_severity, incidents, SeveritySettings(threshold))
    return Question(
        fit,
        incidents,
        column,
        float(fit.sizes[-1]) if options.at_least is None else options.at_least,
        usual_years(incidents.days) if years is None else years,
    )


def round_sizes(least: float, largest: float, most: int = 8) -> FloatArray:
    """Sizes like 5, 10, 20 and 50 in a range, as finely as `most` of them allow."""
    for digits in ((1, 2, 3, 4, 5, 6, 8), (1, 2, 5), (1,)):
        sizes = np.outer(10.0 ** np.arange(-2, 16), digits).ravel()
        sizes = sizes[(sizes >= least) & (sizes <= largest)]
        if len(sizes) <= most:
            break
    return sizes


def listed_sizes(question: Question) -> FloatArray:
    fit = question.fit
    return np.unique(
        np.r_[fit.threshold, round_sizes(fit.threshold, 2 * fit.sizes[-1]), question.at_least]
    )


def answer(question: Question) -> dict[str, Any]:
    fit = question.fit
    return {
        "size": question.column,
        "at_least": question.at_least,
        "years": question.years,
        "after": fit.last_day,
        "p_at_least_one": bounds(question.chance(), "value"),
        "without_largest": bounds(question.chance(tails=fit.without_largest), "value"),
        "return_period_years": bounds(
            fit.return_period(question.at_least, question.share), "value"
        ),
        "total_a_year": bounds(fit.yearly_total(question.share), "value"),
    }

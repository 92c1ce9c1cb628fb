"""Before an intervention: what it would take to see a fall."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from engine.effect import Outlook
from incidentlab.analyses.effect.checks import METHODS
from incidentlab.analyses.effect.words import counted
from incidentlab.analyses.report import SURE, Report, Section, Table
from incidentlab.charts.chart import Axis, Chart, Line
from incidentlab.charts.palette import GREY, SERIES
from incidentlab.words.numbers import plural

HOW = (
    "The evaluation was rehearsed on the latest records, for each length and number of areas. "
    '"Reliably" means four times in five. Added areas are those nearest in size to the chosen ones.'
    " Time helps less than one would think, since an area also drifts further from its past."
)


def report(outlook: Outlook, fall: float, notes: Sequence[str]) -> Report:
    table = Table("smallest-falls", lambda: _table(outlook), printed=(9, 9))
    return Report(
        finding(outlook, fall),
        [
            Section("", lambda: [_chart(outlook, fall), table]),
            Section(SURE, lambda: [HOW, METHODS[outlook.method]]),
        ],
        lambda: _document(outlook, fall),
        notes,
    )


def finding(outlook: Outlook, fall: float) -> list[str | None]:
    def option(row: int, periods: int) -> str:
        places = "" if not outlook.controls or outlook.noun == "series" else " in "
        return plural(periods, outlook.period) + (
            places and places + counted(outlook.areas[row], outlook.noun)
        )

    needed = [outlook.periods_needed(fall, row) for row in range(len(outlook.areas))]
    wider = [
        option(row, periods)
        for row, periods in enumerate(needed)
        if row and periods and periods < min(filter(None, needed[:row]), default=np.inf)
    ]
    if needed[0]:
        first = f"To see a fall of {fall:.0%} reliably, allow {option(0, needed[0])}."
        return [first, f"With more of them: {', or '.join(wider)}." if wider else None]
    best = int(outlook.detectable[0].argmin())
    least = outlook.detectable[0, best]
    return [
        f"A fall of {fall:.0%} would not show reliably, even after "
        f"{option(0, outlook.lengths[-1])}.",
        f"The smallest that would is {least:.0%}, after "
        f"{plural(outlook.lengths[best], outlook.period)}."
        if least < 0.995
        else "There are too few incidents to show even a complete stop.",
        f"To see {fall:.0%} would take {', or '.join(wider)}."
        if wider
        else "Count more offences together, or treat more or busier areas.",
    ]


def _table(outlook: Outlook) -> pd.DataFrame:
    columns = {
        plural(length, outlook.period): [f"{v:.0%}" if v < 0.995 else "none" for v in falls]
        for length, falls in zip(outlook.lengths, outlook.detectable.T, strict=True)
    }
    treated = [counted(areas, outlook.noun) for areas in outlook.areas]
    return pd.DataFrame({"Smallest fall seen in": treated} | columns)


def _chart(outlook: Outlook, fall: float) -> Chart:
    lengths = list(outlook.lengths)
    lines = [
        Line(counted(areas, outlook.noun), lengths, falls, style)
        for areas, falls, style in zip(outlook.areas, outlook.detectable, SERIES, strict=False)
    ]
    return Chart(
        "planning",
        "The smallest fall that would show",
        Axis(f"{outlook.period.capitalize()}s of intervention", {n: str(n) for n in lengths}),
        Axis("Fall", percent=True, from_zero=True),
        [*lines, Line(f"The fall sought, {fall:.0%}", lengths, [fall] * len(lengths), GREY, 1)],
        _table(outlook),
        "A plan is large enough where its line is below the fall sought.",
    )


def _document(outlook: Outlook, fall: float) -> dict[str, Any]:
    return {
        "fall": fall,
        "period": outlook.period,
        "periods_needed": outlook.periods_needed(fall),
        "method": outlook.method,
        "options": [
            {
                "units": outlook.areas[row],
                "periods": outlook.lengths[column],
                "expected": outlook.expected[row, column],
                "smallest_detectable": outlook.detectable[row, column],
            }
            for row, column in np.ndindex(outlook.detectable.shape)
        ],
    }

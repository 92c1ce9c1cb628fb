"""The latest spans against earlier ones, for the whole and for each area and offence.

Incidents with dates are compared by the day. Tables of counts, and incidents known only to the
month, are compared by whole periods.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine import InputError
from engine.brief import Alert, Alerts, Change, compare_spans, find_alerts
from engine.brief.changes import Earlier
from engine.brief.monthly import monthly_tally
from engine.brief.tabled import (
    Against,
    TableAlert,
    TableChange,
    Tally,
    compare_periods,
    table_alerts,
)
from engine.datasets import Counts, Incidents
from engine.datasets.incidents import NO_AREA
from engine.inputs import Reading
from engine.limits import MOST_AREAS

YEAR = "Year to date"
Span = Change | TableChange
Then = Earlier | Against


@dataclass(frozen=True, eq=False)
class Group:
    """One way of dividing the data, by the column `header`; the whole has none.

    `alerts` is None where the history is too short. Either `incidents` and what was `found` in
    them are given, or the `tally` of whole periods.
    """

    title: str
    header: str | None
    spans: Sequence[Span]
    alerts: Sequence[Alert | TableAlert] | None
    incidents: Incidents | None = None
    found: Alerts | None = None
    tally: Tally | None = None

    @property
    def main(self) -> Span:
        """The span that alerts are about: 28 days, or the last month, quarter or year."""
        short = not self.tally or self.tally.period in ("day", "week")
        longer = short and len(self.spans) > 1 and self.spans[1].count is not None
        return self.spans[int(longer and self.spans[1].span != YEAR)]

    @property
    def last_day(self) -> date:
        span = self.spans[0]
        if isinstance(span, TableChange):
            return span.last.astype(date)
        assert self.incidents
        return self.incidents.last_day

    def direction(self, span: Span, then: Then, row: int) -> int:
        """1 for up, -1 for down, and 0 where chance could explain the change.

        Among many rows, some leave their 95% range by chance. So a row is up only if it is an
        alert too, and other changes must stand out by as much as the number of rows asks.
        """
        lower, upper = then.ratio.lower[row], then.ratio.upper[row]
        way = int(lower > 1) - int(upper < 1)
        if not way or not self.header:
            return way
        if way > 0 and span.span != YEAR:
            return int(any(alert.area == span.names[row] for alert in self.alerts or ()))
        if lower <= 0 or np.isinf(upper):
            return way * int(lower > 3 or upper < 1 / 3)
        errors = 1.96 * abs(np.log(lower * upper)) / np.log(upper / lower)
        return way * int(errors > ndtri(1 - 0.025 / len(span.names)))


@dataclass(frozen=True)
class Standing:
    whole: Group
    areas: Group | None
    offences: Group | None

    @property
    def parts(self) -> list[Group]:
        return [group for group in (self.areas, self.offences) if group]


def standing_of(reading: Reading, by: str | None) -> Standing:
    """`by` names the column of areas, by default the reader's."""
    roles = reading.report.columns
    by, offence = by or roles.get("area", (None,))[0], roles.get("offence", (None,))[0]
    return Standing(
        group_of(reading, None, "All incidents"),
        group_of(reading, by, by[:1].upper() + by[1:]) if by else None,
        group_of(reading, offence, "Offence") if offence and offence != by else None,
    )


def group_of(
    reading: Reading, header: str | None, title: str, rename: Callable[[str], str] | None = None
) -> Group:
    """`rename` joins the column's values into fewer."""
    if isinstance(reading.data, Counts):
        tally = _tally_table(reading, header, rename)
    else:
        incidents = reading.grouped(header)
        if rename:
            areas = incidents.details["area"].map(rename, na_action="ignore").astype("category")
            incidents = replace(incidents, details=incidents.details.assign(area=areas))
        if incidents.precision != "month":
            found = find_alerts(incidents)
            alerts = found.alerts if found.usual_days else None
            return Group(title, header, compare_spans(incidents), alerts, incidents, found)
        tally = monthly_tally(incidents)
    if not (spans := compare_periods(tally)):
        raise InputError("This needs at least a week of counts. Use a longer stretch of dates.")
    return Group(title, header, spans, table_alerts(tally), tally=tally)


def _tally_table(
    reading: Reading, header: str | None, rename: Callable[[str], str] | None
) -> Tally:
    counts: Counts = reading.data
    counts.require(1, "A comparison with earlier periods")
    if not header:
        return Tally.of(counts)
    names = reading.column(header).replace("", None) if counts.cells else pd.Series()
    if counts.cells is None or names.nunique() > MOST_AREAS:
        raise InputError(
            f'The table cannot be divided by "{header}". Choose a column of up to {MOST_AREAS:,} '
            "labels, such as districts."
        )
    labels = pd.DataFrame({"area": names.map(rename, na_action="ignore") if rename else names})
    sums = replace(counts.cells, labels=labels).by("area")
    return Tally.of(counts, sums.reindex(pd.Index(counts.start)))


def is_named(name: str) -> bool:
    return name not in (NO_AREA, "(none)")

"""The last 7 days, 28 days and the year to date, against the span before and last year."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.special import betaincinv

from engine.arrays import FloatArray
from engine.brief.daily import Daily
from engine.brief.pending import likely_counts
from engine.datasets import Incidents
from engine.draws import Interval

LONGEST_DAYS = 2 * 366
# A period with less than this share on record is not compared.
LEAST_SEEN = 0.25


@dataclass(frozen=True, eq=False)
class Earlier:
    """Each group's earlier `count`, and the `ratio` of the recent rate to the earlier one.

    The ratio is NaN where either period has too little on record. `usual` is the count that the
    earlier period, from `first`, would have had if it were whole.
    """

    count: FloatArray
    ratio: Interval
    first: date | None = None
    usual: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class Change:
    """One span, from `first` to the last day, for each of `names`.

    `count` is None, and so are `before` and `last_year`, where the history is too short. `known` is
    the share of each one's reports expected to be in, which the ratios allow for. With
    `provisional`, a fall may be only late reporting. `likely` is the count once all reports are
    in, and `recorded` the share of the span that faults leave of it.
    """

    span: str
    first: date
    names: tuple[str, ...]
    count: FloatArray | None
    known: FloatArray
    provisional: bool
    before: Earlier | None
    last_year: Earlier | None
    likely: Interval | None = None
    recorded: FloatArray | None = None


def compare_spans(incidents: Incidents) -> list[Change]:
    """By the incidents' areas. Last year's 7 and 28 days are the same days of the week."""
    incidents.require_days("A comparison of the last 7 and 28 days")
    daily, last = Daily.of(incidents, LONGEST_DAYS), incidents.last_day
    held, year_days = daily.days, last.timetuple().tm_yday
    dispersion = daily.dispersion(slice(-26 * 7, -7), 7, drifting=True)
    provisional = incidents.provisional_days() > 0
    blanks = [f for f in incidents.faults if f.kind == "unassigned" and f.treated]

    def earlier(days: int, back: int) -> Earlier | None:
        if days + back > held:
            return None
        first = last - timedelta(days + back - 1)
        now, exposure = daily.total(slice(-days, None))
        then, earlier_exposure = daily.total(slice(held - days - back, held - back))
        seen = np.minimum(exposure, earlier_exposure) >= LEAST_SEEN * days
        if any(fault.overlaps(first, last) for fault in blanks):
            seen &= daily.named
        scale = np.where(seen, earlier_exposure / np.maximum(exposure, 1e-9), np.nan)
        usual = np.where(seen, then * days / np.maximum(earlier_exposure, 1e-9), np.nan)
        return Earlier(then, _rate_ratio(now, then, scale, dispersion), first, usual)

    def change(span: str, days: int, back: int) -> Change:
        recent = slice(-days, None)
        count, known = daily.total(recent)[0], daily.reported(recent)
        return Change(
            span,
            last - timedelta(days - 1),
            daily.names,
            count if days <= held else None,
            known,
            provisional,
            earlier(days, days),
            earlier(days, back),
            likely_counts(incidents, count, known, days) if days <= held else None,
            daily.final[:, recent].mean(axis=1),
        )

    last_year_days = (date(last.year, 1, 1) - date(last.year - 1, 1, 1)).days
    return [
        change("Last 7 days", 7, 364),
        change("Last 28 days", 28, 364),
        change("Year to date", year_days, max(last_year_days, year_days)),
    ]


def _rate_ratio(
    now: FloatArray, then: FloatArray, scale: FloatArray, dispersion: FloatArray
) -> Interval:
    """The exact interval for two Poisson counts, each worth less by the `dispersion`."""
    x, y = now / dispersion, then / dispersion
    with np.errstate(divide="ignore", invalid="ignore"):
        low = np.where(x > 0, betaincinv(x, y + 1, 0.025), 0)
        high = np.where(y > 0, betaincinv(x + 1, y, 0.975), 1)
        return Interval(scale * now / then, scale * low / (1 - low), scale * high / (1 - high))

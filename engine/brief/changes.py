"""The last 7 days, 28 days and the year to date, against the span before and last year."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.special import betaincinv

from engine.arrays import FloatArray
from engine.brief.daily import Daily
from engine.datasets import Incidents
from engine.draws import Interval

LONGEST_DAYS = 2 * 366


@dataclass(frozen=True, eq=False)
class Earlier:
    """Each group's earlier `count`, and the `ratio` of the recent rate to the earlier one."""

    count: FloatArray
    ratio: Interval


@dataclass(frozen=True, eq=False)
class Change:
    """One span, from `first` to the last day, for each of `names`.

    `count` is None, and so are `before` and `last_year`, where the history is too short. `known` is
    the share of each one's reports expected to be in, which the ratios allow for. With
    `provisional`, a fall may be only late reporting.
    """

    span: str
    first: date
    names: tuple[str, ...]
    count: FloatArray | None
    known: FloatArray
    provisional: bool
    before: Earlier | None
    last_year: Earlier | None


def compare_spans(incidents: Incidents) -> list[Change]:
    """By the incidents' areas. Last year's 7 and 28 days are the same days of the week."""
    daily, last = Daily.of(incidents, LONGEST_DAYS), incidents.last_day
    held, year_days = daily.days, last.timetuple().tm_yday
    dispersion = daily.dispersion(slice(-26 * 7, -7), 7, drifting=True)

    def earlier(days: int, back: int) -> Earlier | None:
        if days + back > held:
            return None
        now, exposure = daily.total(slice(-days, None))
        then, earlier_exposure = daily.total(slice(held - days - back, held - back))
        x = now / dispersion
        y = then / dispersion
        scale = earlier_exposure / np.maximum(exposure, 1e-9)
        with np.errstate(divide="ignore", invalid="ignore"):
            low = np.where(x > 0, betaincinv(x, y + 1, 0.025), 0)
            high = np.where(y > 0, betaincinv(x + 1, y, 0.975), 1)
            return Earlier(
                then,
                Interval(scale * now / then, scale * low / (1 - low), scale * high / (1 - high)),
            )

    last_year_days = (date(last.year, 1, 1) - date(last.year - 1, 1, 1)).days
    spans = {
        "Last 7 days": (7, 364),
        "Last 28 days": (28, 364),
        "Year to date": (year_days, max(last_year_days, year_days)),
    }
    return [
        Change(
            span,
            last - timedelta(days - 1),
            daily.names,
            daily.total(slice(-days, None))[0] if days <= held else None,
            daily.known[:, -days:].mean(axis=1),
            incidents.provisional_days() > 0,
            earlier(days, days),
            earlier(days, back),
        )
        for span, (days, back) in spans.items()
    ]

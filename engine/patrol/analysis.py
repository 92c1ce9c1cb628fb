"""The whole patrol analysis: the fit, its test on held-out incidents, and its sensitivities."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Progress, silent
from engine.datasets import Incidents
from engine.observed.heaps import Heap, find_heaps, other_treatment, without_heaps
from engine.patrol.holdout import Holdout, cross_validate, deal_folds
from engine.patrol.hours import DAY_NAMES, second_of_week
from engine.patrol.plan import Demand
from engine.patrol.settings import PatrolSettings
from engine.patrol.week import WeekFit, fit_week

ROUGH_BELOW = 200


@dataclass(frozen=True, eq=False)
class PatrolAnalysis:
    """`week` takes the excess on `heaps` as unknown, unless the reading rules say otherwise.

    Where they keep heaps, or take them as wholly unknown (`heaps_unknown`), `other_week` is the
    fit the other way. `timed_share` is the share of incidents that have a time of day.
    """

    TITLE = "Patrol hours"
    VERSION = 2

    week: WeekFit
    holdout: Holdout
    heaps: tuple[Heap, ...]
    heaps_unknown: bool
    other_week: WeekFit | None
    timed_share: float
    warnings: tuple[str, ...]

    def demand(self, incidents: Incidents) -> Demand:
        """What a shift plan needs, given the incidents that were analysed."""
        incidents = without_heaps(incidents)
        week, folds = self.week, deal_folds(incidents, self.holdout.seed)
        other = self.other_week.intensity if self.other_week else None
        return Demand(
            week.intensity,
            self.holdout.estimates,
            incidents.start,
            incidents.end,
            folds,
            week.exposure,
            other,
        )


def analyse_patrol(
    incidents: Incidents,
    settings: PatrolSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> PatrolAnalysis:
    """Fit the week and test it. `seed` only deals the incidents into folds."""
    settings = settings or PatrolSettings()
    progress(0.0, "Fitting the weekly pattern")
    week = fit_week(incidents, settings)
    written = incidents.as_written
    heaps = find_heaps(written or incidents)
    other = fit_week(flipped, settings) if (flipped := other_treatment(incidents)) else None
    holdout = cross_validate(
        without_heaps(incidents),
        settings,
        seed,
        lambda x, step: progress(0.3 + 0.7 * x, step),
        np.log(week.intensity),
    )
    timed_share = float(incidents.has_clock.mean())
    return PatrolAnalysis(
        week, holdout, heaps, written is not None, other, timed_share, _warnings(incidents)
    )


def _warnings(incidents: Incidents) -> tuple[str, ...]:
    warnings = []
    dates = len(np.unique(incidents.start.astype("datetime64[D]")))
    weekdays = np.unique(second_of_week(incidents.start) // 86400)
    if dates < 14 and len(weekdays) < 7:
        names = ", ".join(DAY_NAMES[day] for day in weekdays)
        warnings.append(
            f"All incidents start on only {dates} dates ({names}), so this is no reliable weekly "
            "pattern. Export every day of several weeks."
        )
    elif incidents.days < 28:
        warnings.append(
            f"The data cover only {incidents.days} days, so one unusual day can shape the pattern."
        )
    if len(incidents) < ROUGH_BELOW:
        warnings.append(
            f"With only {len(incidents)} incidents the pattern is rough: look at its band."
        )
    if (untimed := 1 - incidents.has_clock.mean()) > 0.5:
        warnings.append(
            f"{untimed:.0%} of incidents have no time of day, so they inform days but not hours."
        )
    return tuple(warnings)

"""Where the incidents have areas and no coordinates: the areas, ranked."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from engine.arrays import FloatArray, IntArray, Progress, silent
from engine.datasets import Incidents
from engine.datasets.incidents import NO_AREA
from engine.errors import InputError
from engine.hotspots.baselines import COUNTS
from engine.hotspots.calibration import TrackRecord
from engine.hotspots.cautions import enforcement_warning
from engine.hotspots.history import PAST_DAYS, History
from engine.hotspots.level import daily_forecast
from engine.hotspots.settings import HotspotSettings

HALF_LIVES = (180, 45, 90, 365, 1500)
TOP_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class RankedAreas:
    """Areas by their expected incidents in `settings.horizon` days, with 95% intervals.

    `hit_rate` is the share of later incidents that the `top` areas held in `periods` earlier
    periods, and `baselines` the same for areas ranked by plain counts.
    """

    TITLE = "Areas ranked"
    VERSION = 1

    settings: HotspotSettings
    first_day: date
    names: tuple[str, ...]
    expected: FloatArray
    lower: IntArray
    upper: IntArray
    past: IntArray
    top: int
    periods: int
    hit_rate: float
    baselines: dict[str, float]
    warnings: tuple[str, ...]


def rank_areas(
    incidents: Incidents,
    settings: HotspotSettings | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> RankedAreas:
    """Each area's share is that of its past incidents, faded as earlier periods suggest."""
    settings = settings or HotspotSettings()
    names, area = incidents.areas()
    history = History.of(incidents, settings.offences, seed)
    named = history.target & (np.array(names) != NO_AREA)[area]
    history = history.part(named & history.before(history.days))
    present, area = np.unique(area[history.rows], return_inverse=True)
    if len(present) < 2:
        raise InputError(
            "Hot spots need to know where incidents happened: columns of latitude and longitude "
            "(or x and y) for a map, or of at least two areas for a ranking. Choose them on the "
            "Data page, or export them."
        )
    periods = history.periods(settings.horizon)
    top = max(1, round(TOP_SHARE * len(present)))
    scores, hits = np.zeros(len(HALF_LIVES)), np.zeros(1 + len(COUNTS))
    picked, weights, total = {}, {}, 0
    tried: list[tuple[int, FloatArray]] = []

    def counted(rows: np.ndarray) -> np.ndarray:
        return np.bincount(area, rows, len(present))

    for origin in (*periods.origins, history.days):
        progress(origin / history.days, "Testing the ranking on earlier periods")
        known = history.before(origin)
        faded = np.array([counted(history.faded(origin, days, known)) for days in HALF_LIVES])
        shares = (faded * known.sum() + 0.5) / (known.sum() + 0.5 * len(present))
        scores[:] = 0
        for start, logs in tried[-periods.remembered :]:
            scores += logs @ counted(history.during(start, periods.length) & known)
        tried.append((origin, np.log(shares)))
        share, later = shares[scores.argmax()], history.during(origin, periods.length)
        weights[origin] = np.eye(len(HALF_LIVES))[scores.argmax()]
        if origin < history.days:
            picked[origin] = shares.T, area[later]
        if origin in periods.tested:
            usual = [counted(known & (history.day >= origin - days)) for days in COUNTS.values()]
            hits += [counted(later)[np.argsort(-by)[:top]].sum() for by in (share, *usual)]
            total += int(later.sum())

    order = np.argsort(-share, kind="stable")
    calibration = TrackRecord(
        history, periods, picked, weights, dict.fromkeys(weights, 1.0)
    ).calibration(history.days)
    city = daily_forecast(history, history.days, settings.horizon).sum()
    return RankedAreas(
        settings,
        incidents.last_day + timedelta(1),
        tuple(names[index] for index in present[order]),
        *calibration.counts(share[order], city),
        counted(history.day >= history.days - PAST_DAYS)[order].astype(np.int64),
        top,
        len(periods.tested),
        float(hits[0] / total),
        dict(zip(COUNTS, (hits[1:] / total).tolist(), strict=True)),
        tuple(enforcement_warning(incidents, history.rows)),
    )

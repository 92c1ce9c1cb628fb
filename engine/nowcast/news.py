"""What moved the estimate between two vintages."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import FloatArray, Progress, TimeArray, silent
from engine.datasets import Indicators
from engine.errors import InputError
from engine.nowcast.estimate import converged_fit, response
from engine.nowcast.factor import FactorModel
from engine.nowcast.prepare import prepare
from engine.nowcast.settings import NowcastSettings, completed, parse_month, vintage
from engine.threads import one_thread

LONGEST_GAP = 24


@dataclass(frozen=True)
class NewsSettings:
    """`since` is the earlier vintage; by default, the month before."""

    nowcast: NowcastSettings
    since: str | None = None


@dataclass(frozen=True, eq=False)
class News:
    """The estimate for `month` went from `before` to `after`, in the target's units.

    Each new value of `series` for one of `months` had a `surprise`, in that series' standard
    deviations, and an `effect`. The effects and `refitting` add up to the whole revision.
    """

    TITLE = "What moved the nowcast"
    VERSION = 2

    month: str
    since: str
    before: float
    after: float
    series: tuple[str, ...]
    months: TimeArray
    surprise: FloatArray
    effect: FloatArray
    refitting: float


def explain_revision(
    data: Indicators, settings: NewsSettings, seed: int = 0, progress: Progress = silent
) -> News:
    now = completed(data, settings.nowcast)
    as_of = parse_month(str(now.as_of))
    since = parse_month(settings.since) if settings.since else as_of - 1
    if (
        not 0 < (gap := int((as_of - since).astype(np.int64))) <= LONGEST_GAP
        or since < data.months[0]
    ):
        raise InputError(f"The earlier vintage must be 1 to {LONGEST_GAP} months before {as_of}.")
    then = replace(now, as_of=str(since), horizon=now.horizon + gap)
    earlier = vintage(data, then)
    panel = prepare(vintage(data, now), now)
    old_panel = prepare(earlier, then)
    row = int(np.searchsorted(panel.months, as_of))
    known = np.isfinite(panel.values)
    lags = np.array([panel.treatments[name].lag for name in panel.names])
    latest = np.array(
        [
            earlier.months[np.isfinite(earlier.series(name))].max(initial=panel.months[0] - 1)
            for name in panel.names
        ]
    )
    new = known & (panel.months[:, None] - lags > latest)
    with one_thread():
        progress(0.1, "Fitting both vintages")
        (model, fit), (old_model, old_fit) = (
            converged_fit(each, now.order) for each in (panel, old_panel)
        )
        expected = FactorModel(
            np.where(new, np.nan, panel.values), panel.quarterly, now.order
        ).expected(fit.parameters)
        rows, columns = np.nonzero(new)
        weights = np.array(
            [
                response(panel, known, cell, fit.parameters)[row]
                for cell in zip(rows, columns, strict=True)
            ]
        )
        before = old_panel.in_units(old_model.expected(old_fit.parameters)[:, 0])[
            old_panel.months == as_of
        ][0]
        after = panel.in_units(model.expected(fit.parameters)[:, 0])[row]
    surprise = (panel.values - expected)[new]
    return News(
        str(as_of), str(since), float(before), float(after), tuple(panel.names[i] for i in columns),
        panel.months[rows] - lags[columns], surprise, panel.scale[row] * weights * surprise,
        float(panel.in_units(expected[:, 0])[row] - before),
    )  # fmt: skip
